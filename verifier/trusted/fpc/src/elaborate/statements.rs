//! Statements other than loops and jumps.

use pasver_fpc_syntax::ast::{self, ExprKind as Tree, StatementKind as Written};
use pasver_semantics::{
    Expr, ExprKind, Int, OTHERWISE, Place, Primitive, SequenceOperation, Statement,
};
use pasver_semantics::{StatementKind, Type, TypeId, VariableKind, With};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};
use crate::restrictions::is_shared;

impl Elaborator<'_> {
    pub(super) fn branch(&mut self, tree: &ast::Statement) -> Result<Vec<Statement>> {
        self.statements(&[tree])
    }

    pub(super) fn list(&mut self, trees: &[ast::Statement]) -> Result<Vec<Statement>> {
        self.statements(&Vec::from_iter(trees))
    }

    /// One statement, without its labels.
    pub(super) fn statement(&mut self, tree: &ast::Statement) -> Result<Vec<Statement>> {
        let outer = std::mem::take(&mut self.prelude);
        let statements = self.own_statements(tree);
        let mut all = std::mem::replace(&mut self.prelude, outer);
        all.extend(statements?);
        Ok(all)
    }

    fn own_statements(&mut self, tree: &ast::Statement) -> Result<Vec<Statement>> {
        let span = tree.span;
        let kind = match &*tree.kind {
            Written::Empty => return Ok(Vec::new()),
            Written::Compound(trees) => return self.list(trees),
            Written::Labelled(_, inner) => return self.statement(inner),
            Written::Assign(target, value) => {
                self.heed_switches(span);
                if let Some(file) = self.text_buffer(target)? {
                    self.require_no_result_first(target)?;
                    return self.fill_buffer(file, value, span);
                }
                let target = self.assigned(target)?;
                let value = self.expr_for(value, target.ty)?;
                return self.assignment(target, value, span).map(|it| vec![it]);
            }
            Written::Update(op, target, value) => {
                self.heed_switches(span);
                let (target, narrowing) = (self.assigned(target)?, Narrowing::possible());
                if target.subscripts().any(|it| !it.calls().is_empty()) {
                    return unmodelled("call in an operand that is evaluated twice", span);
                }
                let operands = [
                    Expr::read(&self.program, target.clone()),
                    self.narrowed(value, narrowing)?,
                ];
                let value = self.operation(*op, operands, narrowing, span)?;
                return self.assignment(target, value, span).map(|it| vec![it]);
            }
            Written::Call(call) => return self.call_statement(call, span),
            Written::If(test, yes, no) => StatementKind::If(
                self.condition(test)?,
                self.branch(yes)?,
                self.list(no.as_slice())?,
            ),
            Written::Case {
                selector,
                arms,
                otherwise,
            } => self.case(selector, arms, otherwise.as_deref())?,
            Written::While(..)
            | Written::Repeat(..)
            | Written::For { .. }
            | Written::ForIn { .. } => return self.looping(tree),
            Written::With(records, body) => return self.with(records, body, span),
            Written::Goto(label) => return self.goto(label, span),
            Written::Assert(clauses) => {
                StatementKind::Assert(self.assertions(clauses, Mode::Assertion)?)
            }
            Written::Summary(clauses) => {
                StatementKind::Summary(self.assertions(clauses, Mode::Assertion)?)
            }
            Written::Proof(inner) => StatementKind::Proof(
                self.in_contract(Mode::Ghost, |it| it.without_jumps(|it| it.branch(inner)))?,
            ),
            Written::State(_) | Written::Measure(_) => {
                return self.in_contract(Mode::LoopClause, |_| {
                    refusal(
                        MISMATCH,
                        span,
                        "STATE and MEASURE stand together at the top level of a loop's body",
                    )
                });
            }
            Written::Raise(trees) => return self.raise(trees, span).map(|it| vec![it]),
            Written::TryFinally(body, cleanup) => return self.try_finally(body, cleanup, span),
            Written::TryExcept {
                body,
                handlers,
                otherwise,
            } => {
                return self
                    .try_except(body, handlers, otherwise.as_deref(), span)
                    .map(|it| vec![it]);
            }
            Written::Asm { .. } => return unmodelled("assembler", span),
            Written::Invalid => return refusal(MISMATCH, span, "this is no statement"),
        };
        Ok(vec![self.step(kind, span)])
    }

    pub(super) fn assignment(
        &mut self,
        target: Place,
        value: Expr,
        span: Span,
    ) -> Result<Statement> {
        let types = &self.program.types;
        let is_new = types.is_counted(target.ty) && !types.is_pointer(value.ty);
        let ty = if is_new {
            self.opened_type(target.ty)
        } else {
            target.ty
        };
        let value = self.converted(value, ty)?;
        self.require_storable(&target, &value)?;
        let is_open = self
            .program
            .types
            .sequence(target.ty)
            .is_some_and(|it| it.kind == pasver_semantics::SequenceKind::Open);
        if is_open {
            return refusal(MISMATCH, span, "an open array cannot be assigned");
        } else if !self.is_unshared(&value)
            && (is_new || !self.is_handed_over(&target, &value, span))
        {
            self.facts.sharing.copied.push(value.ty);
            let message = "this makes two names for one dynamic array, which is not modelled";
            return refusal("shared dynamic array", span, message);
        }
        let mut body = self.activations(&target)?;
        body.extend(self.keeping_variant(&target, value.clone())?);
        let assignment = match is_new {
            true => self.allocation(target, value, span)?,
            false => self.step(StatementKind::Assign(target, value), span),
        };
        if body.is_empty() {
            return Ok(assignment);
        }
        body.push(assignment);
        let (subscripts, records) = (Vec::new(), Vec::new());
        Ok(self.step(
            StatementKind::With(With {
                subscripts,
                records,
                body,
            }),
            span,
        ))
    }

    /// Whether no variable refers to a dynamic array in the value.
    fn is_unshared(&self, value: &Expr) -> bool {
        let types = &self.program.types;
        let has_inner = || {
            types
                .sequence(value.ty)
                .is_some_and(|it| types.has_sequence(it.element, is_shared))
        };
        match &value.bare().kind {
            _ if !types.has_sequence(value.ty, is_shared) => true,
            ExprKind::Call(_)
            | ExprKind::Apply(Primitive::Sequence(SequenceOperation::Resize), _) => true,
            ExprKind::Apply(
                Primitive::Sequence(SequenceOperation::Slice | SequenceOperation::Recast),
                _,
            ) => !has_inner(),
            ExprKind::Apply(Primitive::Sequence(SequenceOperation::Elements), items) => {
                items.iter().all(|it| self.is_unshared(it))
            }
            ExprKind::Read(place) => {
                matches!(self.program[place.variable].kind, VariableKind::Text(_))
            }
            _ => false,
        }
    }

    /// A function's last act may be to make one of its own variables the result.
    fn is_handed_over(&self, target: &Place, value: &Expr, span: Span) -> bool {
        let is_local = |place: &Place| {
            self.program[place.variable].kind == VariableKind::Plain
                && self.program[place.variable].owner == self.block
        };
        self.jumps.last_act == span
            && self.jumps.cleanups.is_empty()
            && self.program[self.block].result == Some(target.variable)
            && target.path.is_empty()
            && value.place().is_some_and(is_local)
    }

    fn call_statement(&mut self, tree: &ast::Expr, span: Span) -> Result<Vec<Statement>> {
        self.heed_switches(span);
        let (head, arguments) = match &*tree.kind {
            Tree::Call(head, arguments) => (head, &arguments[..]),
            _ => (tree, &[][..]),
        };
        self.require_no_result_first(tree)?;
        // There a bare name may be the result, which does nothing.
        let is_result =
            |me: &mut Self| Ok(matches!(*tree.kind, Tree::Name(_)) && me.place(tree)?.is_some());
        if let Some(call) = self.indirect_call(head, arguments, span)? {
            return match is_result(self)? {
                true => unmodelled("function's own name as a statement", span),
                false => Ok(vec![self.step(StatementKind::Call(call), span)]),
            };
        }
        match self.named(head)? {
            Some((_, Entity::Procedure(procedure))) => self.procedure(procedure, arguments, span),
            Some((name, Entity::Routines(all))) => {
                if is_result(self)? {
                    return unmodelled("function's own name as a statement", span);
                }
                let call = self.call(head, name, all, arguments, span)?;
                Ok(vec![self.step(StatementKind::Call(call), span)])
            }
            _ => self
                .expr(tree)
                .and(unmodelled("expression as a statement", span)),
        }
    }

    /// With no label that matches, nothing happens, though in mode `iso` that is an error.
    fn case(
        &mut self,
        selector: &ast::Expr,
        trees: &[ast::CaseArm],
        otherwise: Option<&[ast::Statement]>,
    ) -> Result<StatementKind> {
        self.heed_switches(selector.span);
        let (selector, mut arms) = (self.expr(selector)?, Vec::new());
        if self.program.types.family(selector.ty).is_none() {
            return unmodelled("CASE on a string", selector.span);
        }
        for arm in trees {
            let labels: Vec<_> = arm
                .labels
                .iter()
                .map(|it| self.label(it, selector.ty))
                .collect::<Result<_>>()?;
            self.require_selectable(&selector, &labels)?;
            arms.push((labels, self.branch(&arm.body)?));
        }
        if otherwise.is_some() || !self.is_iso() || arms.is_empty() {
            arms.push((vec![OTHERWISE], self.list(otherwise.unwrap_or_default())?));
        }
        Ok(StatementKind::Case(selector, arms))
    }

    /// The compiler may cut a label that lies outside the selector's type.
    pub(super) fn label(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<(Int, Int)> {
        let (low, high) = match &*tree.kind {
            Tree::Range(low, high) => (self.ordinal_constant(low)?, self.ordinal_constant(high)?),
            _ => self.ordinal_constant(tree).map(|it| (it, it))?,
        };
        let types = &self.program.types;
        let fits = |(value, own)| types.family(own) == types.family(ty) && types.holds(ty, value);
        if !fits(low) || !fits(high) || low.0 > high.0 {
            return unmodelled("label outside its type", tree.span);
        }
        Ok((low.0, high.0))
    }

    fn with(
        &mut self,
        records: &[ast::Expr],
        body: &ast::Statement,
        span: Span,
    ) -> Result<Vec<Statement>> {
        let [first, rest @ ..] = records else {
            return self.branch(body);
        };
        self.heed_switches(first.span);
        let is_record = |me: &Self, it: &Place| {
            matches!(me.program.types[it.ty], Type::Record { sequence: None, .. })
        };
        let Some(record) = self.place(first)?.filter(|it| is_record(self, it)) else {
            return self
                .expr(first)
                .and(unmodelled("WITH on a computed value", first.span));
        };
        let mut subscripts = Vec::new();
        let record = self.saved(&record, &mut subscripts)?;
        self.open_members(
            record.ty,
            Some(record.clone().at(record.time, first.span)),
            false,
        );
        let body = self.with(rest, body, span);
        self.scopes.close();
        let with = With {
            subscripts,
            records: vec![record],
            body: body?,
        };
        Ok(vec![self.step(StatementKind::With(with), span)])
    }
}
