//! Statements other than loops.

use pasver_syntax::ast::{self, StatementKind as Tree};
use pasver_syntax::{Diagnostic, Span};

use super::scope::Entity;
use super::{Elaborator, Mode, Result};
use crate::errors::Phase;
use crate::program::{VariableId, VariableKind};
use crate::tree::{Assertion, Expr, ExprKind, Place, Selector};
use crate::tree::{Statement, StatementKind, With};
use crate::types::{Family, Int, Type, TypeId};

/// The statements of a list, with `begin … end` opened and empty statements dropped.
pub fn flatten(trees: &[ast::Statement]) -> Vec<&ast::Statement> {
    let (mut flat, mut pending) = (Vec::new(), Vec::from_iter(trees.iter().rev()));
    while let Some(tree) = pending.pop() {
        match &*tree.kind {
            Tree::Empty => {}
            Tree::Compound(inner) => pending.extend(inner.iter().rev()),
            _ => flat.push(tree),
        }
    }
    flat
}

impl Elaborator<'_> {
    /// A statement with an error is left out.
    pub(super) fn statements(&mut self, trees: &[ast::Statement]) -> Vec<Statement> {
        self.flat_statements(&flatten(trees))
    }

    pub(super) fn flat_statements(&mut self, trees: &[&ast::Statement]) -> Vec<Statement> {
        let elaborate = |tree: &&ast::Statement| {
            self.nesting += 1;
            let kind = self.statement(tree);
            self.nesting -= 1;
            Some(Statement::new(&self.program, kind.ok()?, tree.span))
        };
        trees.iter().filter_map(elaborate).collect()
    }

    fn branch(&mut self, tree: &ast::Statement) -> Vec<Statement> {
        self.statements(std::slice::from_ref(tree))
    }

    fn statement(&mut self, tree: &ast::Statement) -> Result<StatementKind> {
        Ok(match &*tree.kind {
            Tree::Empty | Tree::Compound(_) => unreachable!("these are flattened away"),
            Tree::Assign(target, value) => match self.target(target) {
                Ok(target) => StatementKind::Assign(target.clone(), self.typed(value, target.ty)?),
                Err(reported) => return self.expr(value).and(Err(reported)),
            },
            Tree::Call(name, arguments) => self.procedure_call(name, arguments, tree.span)?,
            Tree::If(condition, yes, no) => {
                let condition = self.typed(condition, TypeId::BOOLEAN);
                let (yes, no) = (self.branch(yes), self.statements(no.as_slice()));
                StatementKind::If(condition?, yes, no)
            }
            Tree::Case(selector, arms) => {
                let bodies: Vec<_> = arms.iter().map(|(_, body)| self.branch(body)).collect();
                let selector = self.ordinal(selector)?;
                let trees = arms.iter().map(|(labels, _)| labels);
                let labels = self.labels(trees.clone(), selector.ty)?;
                self.require_comparable(selector.ty, labels.iter().flatten().zip(trees.flatten()));
                let ranges = |labels: Vec<_>| labels.into_iter().map(|it| (it, it)).collect();
                StatementKind::Case(
                    selector,
                    labels.into_iter().map(ranges).zip(bodies).collect(),
                )
            }
            Tree::While(..) | Tree::Repeat(..) | Tree::For { .. } => {
                StatementKind::Loop(Box::new(self.looping(tree)?))
            }
            Tree::With(records, body) => self.with(records, body)?,
            Tree::Proof(body) => {
                if self.mode == Mode::Ghost && !self.program[self.block].is_ghost {
                    self.error("ghost", tree.span, "PROOF does not nest");
                }
                StatementKind::Proof(self.in_mode(Mode::Ghost, |it| it.branch(body)))
            }
            Tree::Assert(clauses) => {
                StatementKind::Assert(self.assertions(clauses, Mode::Assertion)?)
            }
            Tree::Summary(clauses) => {
                StatementKind::Summary(self.assertions(clauses, Mode::Assertion)?)
            }
            Tree::State(_) | Tree::Measure(_) => {
                let message = "STATE and MEASURE stand only at the top level of a loop's body";
                return Err(self.errors.add(
                    Phase::Statements,
                    Diagnostic::new("loop", tree.span, message),
                ));
            }
            Tree::Init(name) => self.init(name, tree.span)?,
            Tree::Raise(name) => match self.scopes.find(&name.key()).cloned() {
                Some(Entity::Variable(v)) if self.program[v].kind == VariableKind::Exception => {
                    StatementKind::Raise
                }
                Some(other) => return Err(self.misuse(name, &other, "an exception")),
                None => StatementKind::Raise,
            },
        })
    }

    /// The machine compares a label with the selector, and would cut one that is too wide.
    fn require_comparable<'t>(
        &mut self,
        selector: TypeId,
        labels: impl Iterator<Item = (&'t Int, &'t ast::Expr)>,
    ) {
        if self.program.types.family(selector) != Some(Family::Integer) {
            return;
        }
        let Some(word) = self.program.dialect.word_of(&self.program.types, selector) else {
            return;
        };
        for (&label, tree) in labels {
            if !self.program.types.holds(word, label) {
                let range = self.program.types.show_range(word);
                self.restrict(
                    "constant",
                    tree.span,
                    format!("this label is outside {range}"),
                );
            }
        }
    }

    pub(super) fn assertions(&mut self, trees: &[ast::Expr], mode: Mode) -> Result<Vec<Assertion>> {
        self.in_mode(mode, |it| {
            it.each(trees, |it, tree| {
                it.typed(tree, TypeId::BOOLEAN).map(Assertion::from)
            })
        })
    }

    fn init(&mut self, name: &ast::Name, span: Span) -> Result<StatementKind> {
        let module = match self.resolve(name)? {
            Entity::Module(module) => module,
            other => return Err(self.misuse(name, &other, "a module or monitor")),
        };
        if self.mode == Mode::Ghost {
            self.restrict("ghost", span, "ghost code cannot INIT a module");
        } else if self.program[module].started.is_none() {
            self.restrict(
                "init",
                span,
                format!("`{}` has no body, so it takes no INIT", name.text),
            );
        } else if self.program[module].parent != Some(self.block) {
            let message = format!(
                "only the body of the block that declares `{}` may INIT it",
                name.text
            );
            return Err(self.error("init", span, message));
        }
        Ok(StatementKind::Init(module))
    }

    fn with(&mut self, trees: &[ast::Expr], body: &ast::Statement) -> Result<StatementKind> {
        let (mut subscripts, mut records) = (Vec::new(), Vec::new());
        let result = trees.iter().try_for_each(|tree| {
            let record = self.place(tree)?;
            if !matches!(self.program.types[record.ty], Type::Record { .. }) {
                return Err(self.mismatch(tree.span, "a record", record.ty));
            }
            let record = self.save_subscripts(&record, &mut subscripts);
            self.scopes.open();
            let fields = self.program.types.fields(record.ty).to_vec();
            for (index, field) in fields.into_iter().enumerate() {
                let (text, span) = (field.name, tree.span);
                self.declare(
                    &ast::Name { text, span },
                    Entity::Field(record.clone(), index),
                );
            }
            records.push(record);
            Ok(())
        });
        let body = result.map(|()| self.branch(body));
        records.iter().for_each(|_| self.scopes.close());
        Ok(StatementKind::With(With {
            subscripts,
            records,
            body: body?,
        }))
    }

    /// The place with a new variable for each subscript, which has the array's index type.
    fn save_subscripts(&mut self, place: &Place, saved: &mut Vec<(VariableId, Expr)>) -> Place {
        let span = place.span;
        let mut part = Place::whole(&self.program, place.variable, span);
        for selector in &place.path {
            part = match (selector, &self.program.types[part.ty]) {
                (Selector::Index(subscript), &Type::Array { index, .. }) => {
                    if let Some(call) = subscript.calls().first() {
                        self.restrict("with", call.span, "a WITH selector cannot call a function");
                    }
                    // The statement checks the subscript again, as it saves it.
                    let ExprKind::Check(check) = &subscript.kind else {
                        unreachable!("a subscript is checked");
                    };
                    let variable =
                        self.new_variable("with", subscript.span, index, VariableKind::Subscript);
                    saved.push((variable, check.value.clone()));
                    let read = self.value_of(variable, subscript.span);
                    part.element(&self.program.types, read, span)
                }
                (&Selector::Field(index, _), _) => part.field(&self.program.types, index, span),
                _ => unreachable!("only arrays have subscripts"),
            };
        }
        part
    }
}
