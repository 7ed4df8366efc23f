//! The clauses of routines, and the forms that only assertions have.

use pasver_fpc_syntax::ast::{self, ClauseKind, ExprKind as Tree, TypeKind};
use pasver_semantics::{
    Assertion, Codes, Expr, ExprKind, OTHERWISE, Place, Quantified, Time, Type, TypeId,
    VariableKind,
};

use super::arithmetic::Narrowing;
use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal};

impl Elaborator<'_> {
    pub(super) fn assertions(&mut self, trees: &[ast::Expr], mode: Mode) -> Result<Vec<Assertion>> {
        let trees = if self.skips_assertions { &[] } else { trees };
        self.in_contract(mode, |it| {
            trees
                .iter()
                .map(|tree| it.clause(tree, TypeId::BOOLEAN).map(Assertion::from))
                .collect()
        })
    }

    /// At a call, a result that stood before its time would be taken for the caller's.
    fn clause(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<Expr> {
        let value = self.typed(tree, ty)?;
        let is_early = |it: &&Place| {
            Some(it.variable) == self.program[self.block].result
                && (self.mode == Mode::Entry || it.time == Time::Old)
        };
        match value.places().into_iter().find(is_early) {
            Some(it) => refusal(MISMATCH, it.span, "a function has no result on entry"),
            None => Ok(value),
        }
    }

    /// It sees the parameters and what is outside the routine, but none of its locals.
    pub(super) fn contract(&mut self, clauses: &[ast::Clause]) -> Result<()> {
        let id = self.block;
        for clause in clauses {
            match (clause.kind, &clause.expressions[..]) {
                (ClauseKind::Entry, trees) => self
                    .assertions(trees, Mode::Entry)
                    .map(|it| self.program[id].contract.entry.extend(it))?,
                (ClauseKind::Exit, trees) => self
                    .assertions(trees, Mode::Exit)
                    .map(|it| self.program[id].contract.exit.extend(it))?,
                (ClauseKind::Depth, [tree]) if self.program[id].contract.depth.is_none() => {
                    let depth =
                        self.in_contract(Mode::Entry, |it| it.clause(tree, TypeId::INTEGER))?;
                    self.program[id].contract.depth = Some(depth.into());
                }
                (ClauseKind::Depth, _) => self.in_contract(Mode::Entry, |_| {
                    refusal(MISMATCH, clause.span, "a routine has only one DEPTH")
                })?,
                (ClauseKind::Raises, [classes, trees @ ..])
                    if let Tree::List(classes) = &*classes.kind =>
                {
                    let codes = self.in_contract(Mode::Exit, |it| it.classes(classes))?;
                    self.facts.raises.entry(id).or_default().extend(&codes);
                    self.abrupt_clauses(codes, trees)?;
                }
                (ClauseKind::Raises | ClauseKind::Abrupt, trees) => {
                    self.abrupt_clauses(vec![OTHERWISE], trees)?
                }
                (ClauseKind::Invariant, trees) => {
                    let clauses = self.assertions(trees, Mode::Entry)?;
                    self.program[id].contract.entry.extend(clauses);
                    self.assertions(trees, Mode::Exit)
                        .map(|it| self.program[id].contract.exit.extend(it))?;
                }
            }
        }
        Ok(())
    }

    fn abrupt_clauses(&mut self, codes: Codes, trees: &[ast::Expr]) -> Result<()> {
        for clause in self.assertions(trees, Mode::Exit)? {
            let block = &self.program[self.block];
            if let Some(result) = clause
                .places()
                .iter()
                .find(|it| Some(it.variable) == block.result)
            {
                let message = "a function that is left so has no result";
                return self.in_contract(Mode::Exit, |_| refusal(MISMATCH, result.span, message));
            }
            self.program[self.block]
                .contract
                .abrupt
                .push((codes.clone(), clause));
        }
        Ok(())
    }

    pub(super) fn contract_form(&mut self, tree: &ast::Expr) -> Result<Expr> {
        let span = tree.span;
        let kind = match &*tree.kind {
            Tree::Conditional(test, yes, no) => {
                let (test, yes, no) = (
                    self.typed(test, TypeId::BOOLEAN)?,
                    self.expr(yes)?,
                    self.expr(no)?,
                );
                return self.conditional(test, [yes, no], span);
            }
            _ if self.mode.is_executed() => {
                return refusal(MISMATCH, span, "this stands only in an assertion");
            }
            Tree::Defined(arguments) => self.defined(arguments, tree)?,
            Tree::Quantified {
                variable,
                range,
                is_universal,
                body,
            } => {
                let (low, high) = self.range(range)?;
                let types = &self.program.types;
                let ty = types.family(low.ty).map_or(low.ty, |it| types.whole(it));
                let id = self.new_variable(&variable.text, variable.span, ty, VariableKind::Bound);
                self.scopes.open("");
                self.declare(variable, Entity::Variable(id));
                let was_bound = std::mem::replace(&mut self.is_bound, true);
                let body = self.typed(body, TypeId::BOOLEAN);
                self.is_bound = was_bound;
                self.scopes.close();
                ExprKind::Quantified(
                    Quantified {
                        variable: id,
                        low,
                        high,
                        is_universal: *is_universal,
                        body: body?,
                    }
                    .into(),
                )
            }
            _ => unreachable!("the form is a contract's"),
        };
        Ok(self.node(kind, TypeId::BOOLEAN, span))
    }

    pub(super) fn conditional(
        &mut self,
        test: Expr,
        [yes, no]: [Expr; 2],
        span: pasver_syntax::Span,
    ) -> Result<Expr> {
        let types = &self.program.types;
        let ty = match types.family(yes.ty) {
            Some(family) if types.family(no.ty) == Some(family) => types.whole(family),
            _ => return self.mismatch(span, "two ordinal values of one kind", no.ty),
        };
        let [yes, no] = [yes, no].map(|it| self.checked_as(it, ty));
        Ok(self.node(
            ExprKind::Conditional(test.into(), yes.into(), no.into()),
            ty,
            span,
        ))
    }

    fn defined(&mut self, arguments: &[ast::Expr], tree: &ast::Expr) -> Result<ExprKind> {
        let place = arguments
            .first()
            .map(|it| self.place(it))
            .transpose()?
            .flatten();
        let Some(place) = place.filter(|_| self.mode != Mode::Law) else {
            return refusal(
                MISMATCH,
                tree.span,
                "`defined` takes a variable, and stands in no definition or rule",
            );
        };
        let index = match (&self.program.types[place.ty], &arguments[1..]) {
            (_, []) => return Ok(ExprKind::Defined(place, None)),
            (&Type::Array { index, .. }, [_, _]) => index,
            (
                Type::Record {
                    sequence: Some(_), ..
                },
                [_, _],
            ) => TypeId::INTEGER,
            _ => {
                return refusal(
                    MISMATCH,
                    tree.span,
                    "`defined` takes a variable, or an array and two subscripts",
                );
            }
        };
        let range = (
            self.typed(&arguments[1], index)?,
            self.typed(&arguments[2], index)?,
        );
        Ok(ExprKind::Defined(place, Some(range.into())))
    }

    fn range(&mut self, tree: &ast::Type) -> Result<(Expr, Expr)> {
        if let TypeKind::Subrange(low, high) = &*tree.kind {
            let low = self.ordinal(low, Narrowing::default())?;
            return Ok((low.clone(), self.typed(high, low.ty)?));
        }
        let (ty, types) = (self.ty(tree)?, &self.program.types);
        let (low, high) = match types.family(ty) {
            Some(_) => types.bounds(ty),
            None if types.is_pointer(ty) && self.mode != Mode::Law => (0, 0),
            None => return self.mismatch(tree.span, "an ordinal type or a pointer type", ty),
        };
        Ok((
            Expr::literal(low, ty, tree.span),
            Expr::literal(high, ty, tree.span),
        ))
    }
}
