//! Loops, and where they are cut.

use pasver_syntax::Span;
use pasver_syntax::ast::{self, StatementKind as Tree};

use super::scope::Entity;
use super::statements::flatten;
use super::{Elaborator, Mode, Result};
use crate::pascal_f;
use crate::program::{BlockKind, VariableId, VariableKind};
use crate::tree::{Loop, LoopKind, Measure, Place};
use crate::types::TypeId;

impl Elaborator<'_> {
    pub(super) fn looping(&mut self, tree: &ast::Statement) -> Result<Loop> {
        let (kind, keyword, body) = match &*tree.kind {
            Tree::While(test, body) => (
                self.typed(test, TypeId::BOOLEAN).map(LoopKind::While),
                "while",
                std::slice::from_ref(body),
            ),
            Tree::Repeat(body, test) => (
                self.typed(test, TypeId::BOOLEAN).map(LoopKind::Repeat),
                "repeat",
                &body[..],
            ),
            Tree::For {
                variable,
                first,
                is_upward,
                last,
                body,
            } => (
                self.counting(variable, first, *is_upward, last),
                "for",
                std::slice::from_ref(body),
            ),
            _ => unreachable!("the statement is a loop"),
        };
        let keyword = Span {
            end: tree.span.start + keyword.len() as u32,
            ..tree.span
        };
        let inferred = self
            .annotations
            .remove(&tree.span.start)
            .unwrap_or_default();
        let body = flatten(body);
        let is_clause =
            |tree: &&ast::Statement| matches!(*tree.kind, Tree::State(_) | Tree::Measure(_));
        let cut = body.iter().position(is_clause).unwrap_or(body.len());
        let (clauses, rest): (Vec<&ast::Statement>, Vec<_>) =
            body[cut..].iter().copied().partition(is_clause);
        let (before, after) = (
            self.flat_statements(&body[..cut]),
            self.flat_statements(&rest),
        );
        let kind = kind?;
        let is_infinite = match (&kind, &*tree.kind) {
            (LoopKind::While(test), Tree::While(text, _)) => {
                test.constant() == Some(1) && self.is_constant_on_purpose(text)
            }
            (LoopKind::Repeat(test), Tree::Repeat(_, text)) => {
                test.constant() == Some(0) && self.is_constant_on_purpose(text)
            }
            _ => false,
        };
        let mut it = Loop {
            must_end: !is_infinite && !matches!(kind, LoopKind::For { .. }),
            kind,
            is_infinite,
            keyword,
            before,
            after,
            state_span: None,
            state: Vec::new(),
            measure: None,
            inferred_state: Vec::new(),
            inferred_measure: None,
        };
        for (offset, clause) in clauses.into_iter().enumerate() {
            self.written_clause(&mut it, clause, std::ptr::eq(clause, body[cut + offset]))?;
        }
        self.each(flatten(&inferred), |this, clause| {
            this.inferred_clause(&mut it, clause)
        })?;
        let may_run_forever = matches!(
            self.program[self.block].kind,
            BlockKind::Program | BlockKind::Monitor
        );
        if is_infinite && !(may_run_forever && self.nesting == 1) {
            let message = "an infinite loop stands only at the top level of the main program or a monitor's body";
            self.restrict("infinite-loop", keyword, message);
        }
        Ok(it)
    }

    fn is_constant_on_purpose(&self, test: &ast::Expr) -> bool {
        pascal_f::is_constant_on_purpose(test, &|name| {
            let entity = self.scopes.find_value(&name.key());
            matches!(entity, Some(&Entity::Constant(_, ty)) if self.program.types.is_boolean(ty))
        })
    }

    fn written_clause(
        &mut self,
        it: &mut Loop,
        clause: &ast::Statement,
        is_at_cut: bool,
    ) -> Result<()> {
        let span = clause.span;
        match &*clause.kind {
            Tree::State(trees) => {
                it.state.extend(self.assertions(trees, Mode::LoopClause)?);
                if it.state_span.replace(span).is_some() {
                    self.restrict("loop", span, "a loop has only one STATE");
                } else if let Some((measure, _)) = it.measure {
                    self.restrict("loop", measure, "MEASURE directly follows STATE");
                }
            }
            Tree::Measure(tree) => {
                let measure = self.measure(it, tree, span)?;
                if it.measure.replace((span, measure)).is_some() {
                    self.restrict("loop", span, "a loop has only one MEASURE");
                } else if !is_at_cut {
                    self.restrict("loop", span, "MEASURE directly follows STATE");
                }
            }
            _ => unreachable!("the statement is a STATE or MEASURE"),
        }
        Ok(())
    }

    fn inferred_clause(&mut self, it: &mut Loop, clause: &ast::Statement) -> Result<()> {
        match &*clause.kind {
            Tree::State(trees) => it
                .inferred_state
                .extend(self.assertions(trees, Mode::LoopClause)?),
            Tree::Measure(tree) if it.measure.is_none() && it.inferred_measure.is_none() => {
                it.inferred_measure = Some(self.measure(it, tree, clause.span)?);
            }
            _ => {
                let message =
                    "only a STATE, and a MEASURE where the loop has none, can be inferred";
                return Err(self.error("annotation", clause.span, message));
            }
        }
        Ok(())
    }

    fn measure(&mut self, it: &Loop, tree: &ast::Expr, span: Span) -> Result<Measure> {
        if it.is_infinite || matches!(it.kind, LoopKind::For { .. }) {
            self.restrict(
                "loop",
                span,
                "a FOR loop or an infinite loop takes no MEASURE",
            );
        }
        self.in_mode(Mode::LoopClause, |this| this.number(tree))
            .map(Measure::from)
    }

    fn counting(
        &mut self,
        name: &ast::Name,
        first: &ast::Expr,
        is_upward: bool,
        last: &ast::Expr,
    ) -> Result<LoopKind> {
        let variable = self.control_variable(name)?;
        let ty = self.program[variable].ty;
        let (first, last) = (self.typed(first, ty), self.typed(last, ty));
        Ok(LoopKind::For {
            variable,
            first: first?,
            is_upward,
            last: last?,
        })
    }

    fn control_variable(&mut self, name: &ast::Name) -> Result<VariableId> {
        if let Entity::Variable(id) = self.resolve(name)? {
            let (variable, types) = (&self.program[id], &self.program.types);
            let counts = types.family(variable.ty).is_some() && !types.is_boolean(variable.ty);
            if counts && variable.kind == VariableKind::Plain && variable.owner == self.block {
                self.check_writable(&Place::whole(&self.program, id, name.span))?;
                return Ok(id);
            }
        }
        let message = "a control variable is an ordinal variable of the current block, and not a parameter or Boolean";
        Err(self.error("loop", name.span, message))
    }
}
