//! Statements other than loops and calls.

use pasver_certificates::Term;
use pasver_semantics::{
    Arm, Assertion, Expr, ExprKind, Primitive, Statement, StatementKind, VariableId, Variables,
};
use pasver_syntax::Span;

use super::Lowerer;
use super::context::Context;
use super::order::Supposed;
use crate::jcode::Label;
use crate::observer::{BranchKind, CheckpointKind, Event, Obligation};
use crate::reason::Reason;

impl Lowerer<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        let (span, context) = (statement.span, &Context::default());
        self.tell(Event::Step);
        self.throws_of_statement(statement);
        match &statement.kind {
            StatementKind::Assign(target, value) => self.assignment(target, value),
            StatementKind::Call(call) => drop(self.call(call)),
            StatementKind::If(test, yes, no) => {
                let holds = self.scalar(test, context);
                self.branch(test.span, holds, |it, is_first| {
                    it.statements(if is_first { yes } else { no })
                });
            }
            StatementKind::Case(selector, arms) => self.case(selector, arms),
            StatementKind::Loop(it) => self.looping(it),
            StatementKind::With(with) => {
                let subscripts = with.subscripts.iter().map(|(_, subscript)| subscript);
                let mut variables = with.subscripts.iter().map(|(variable, _)| *variable);
                self.unordered(subscripts, |it, subscript| {
                    let value = it.scalar(subscript, context);
                    let variable = variables.next().expect("each subscript has a variable");
                    it.assign(variable, 0, &[value, Term::TRUE]);
                });
                for record in &with.records {
                    self.locate(record, context);
                }
                self.statements(&with.body);
            }
            StatementKind::Labelled(name, body) => {
                let region = self.code.open();
                self.labels.push((*name, Label::default()));
                self.statements(body);
                let (_, end) = self.labels.pop().expect("it was pushed");
                self.code.land(end);
                self.code.close(region);
            }
            StatementKind::Leave(name) => {
                let around = self.labels.iter_mut().rfind(|(it, _)| it == name);
                self.code
                    .jump(&mut around.expect("a jump lies within its label").1);
            }
            StatementKind::Proof(body) => self.statements(body),
            StatementKind::Assert(clauses) => {
                // `assert(false)` is how one says that a place cannot be reached.
                if clauses.iter().all(|clause| clause.constant() != Some(0)) {
                    self.tell(Event::Checkpoint(CheckpointKind::Assertion, span));
                }
                self.require_all(clauses, Reason::Assert, None, context);
            }
            StatementKind::Summary(clauses) => self.summary(clauses, span),
            StatementKind::Init(module) => self.init(*module, span),
            StatementKind::Wait(_) => self.wait(span),
            StatementKind::Send(_) => {}
            StatementKind::Require(condition) => self.optional_check(condition),
            StatementKind::New {
                heap,
                pointer,
                contents,
            } => self.new_cell(*heap, *pointer, contents.as_ref()),
            StatementKind::Dispose(cell) => self.dispose(cell),
            StatementKind::Throw(it) => self.throw_statement(it, span),
            StatementKind::Try(it) => self.attempt(it, span),
            StatementKind::Return => {
                self.leave(span, true);
                self.code.stop();
            }
            StatementKind::Stop => self.code.stop(),
            StatementKind::Raise => self.require(Term::FALSE, Obligation::new(Reason::Raise, span)),
        }
    }

    /// If the compiler leaves the condition out, its calls promise nothing, and it needs no memory.
    fn optional_check(&mut self, condition: &Expr) {
        let check = |it: &mut Self| {
            let holds = it.scalar(condition, &Context::default());
            it.require(holds, Obligation::new(Reason::Assert, condition.span));
        };
        // Nothing says that the condition has a value, so what is supposed of it is never assumed.
        let mut may_assume = false;
        condition.walk(&mut |part| {
            may_assume |= matches!(
                part.kind,
                ExprKind::Call(_) | ExprKind::Apply(Primitive::Sequence(_), _)
            );
        });
        match may_assume {
            true => self.supposing(&mut Supposed::default(), check),
            false => check(self),
        }
    }

    /// The selector's check is that some label matches, so the last arm needs no test.
    fn case(&mut self, selector: &Expr, arms: &[Arm]) {
        let value = self.ordinal(selector, &Context::default());
        let mut ends = Vec::new();
        for (position, (labels, body)) in arms.iter().enumerate() {
            let (region, mut next, mut end) =
                (self.code.open(), Label::default(), Label::default());
            let test = if position + 1 == arms.len() {
                Term::TRUE
            } else {
                self.is_among(value, labels.iter().copied())
            };
            let span = body.first().map_or(selector.span, |first| first.span);
            self.jump_unless(BranchKind::Arm, span, test, &mut next);
            self.statements(body);
            self.code.jump(&mut end);
            self.code.land(next);
            ends.push((end, region));
        }
        for (end, region) in ends.into_iter().rev() {
            self.code.land(end);
            self.code.close(region);
        }
    }

    /// Constants, control variables and which modules are initialised are not forgotten.
    fn summary(&mut self, clauses: &[Assertion], span: Span) {
        let context = &mut Context::default();
        self.require_all(clauses, Reason::Summary, None, context);
        self.tell(Event::Branch(BranchKind::Forget, span, Term::TRUE));
        let is_forgotten = |id: &VariableId| {
            let variable = &self.program[*id];
            variable.is_state()
                && !variable.is_started_flag()
                && !self.control_variables.contains(id)
        };
        let known = self.slots.keys().copied().chain(&self.passed);
        let variables: Variables = known.filter(is_forgotten).collect();
        self.forget(variables, None, context);
        self.assume_all(clauses, context);
    }
}
