//! Statements other than loops and calls.

use pasver_certificates::Term;
use pasver_semantics::{Expr, Statement, StatementKind, VariableId, With};
use pasver_syntax::Span;

use super::Lowerer;
use crate::notes::{BranchKind, CheckpointKind, Reason};

impl Lowerer<'_> {
    pub(super) fn statements(&mut self, statements: &[Statement]) {
        statements
            .iter()
            .for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &Statement) {
        let span = statement.span;
        self.shown.clear();
        match &statement.kind {
            StatementKind::Assign(target, value) => {
                let words = self.value(value, target.ty, span);
                self.write(target, &words);
            }
            StatementKind::Call(call) => drop(self.call(call)),
            StatementKind::If(test, yes, no) => {
                let holds = self.scalar(test);
                self.branch(test.span, holds, |it, is_first| {
                    it.statements(if is_first { yes } else { no })
                });
            }
            StatementKind::Case(selector, arms) => self.case(selector, arms, span),
            StatementKind::Loop(it) => self.looping(it),
            StatementKind::With(With {
                subscripts, body, ..
            }) => {
                for (variable, subscript) in subscripts {
                    let index = self.program[*variable].ty;
                    let value =
                        self.fitting(subscript, index, Reason::Subscript(index), subscript.span);
                    self.constants.insert(*variable, vec![value, Term::TRUE]);
                }
                self.statements(body);
            }
            StatementKind::Proof(body) => self.statements(body),
            StatementKind::Assert(clauses) => {
                // `assert(false)` is how one says that a place cannot be reached.
                if clauses.iter().all(|clause| clause.constant() != Some(0)) {
                    self.checkpoint(CheckpointKind::Assertion, span);
                }
                self.require_all(clauses, Reason::Assert, None);
            }
            StatementKind::Summary(clauses) => self.summary(clauses, span),
            StatementKind::Init(module) => self.init(*module, span),
            StatementKind::Wait(_) => self.wait(span),
            StatementKind::Send(_) => {}
            StatementKind::Raise => drop(self.require(Term::FALSE, Reason::Raise, span)),
        }
    }

    /// Once some label is known to match, the last arm needs no test.
    fn case(&mut self, selector: &Expr, arms: &[(Vec<i64>, Vec<Statement>)], span: Span) {
        let value = self.ordinal(selector);
        let labels: Vec<i64> = arms
            .iter()
            .flat_map(|(labels, _)| labels)
            .copied()
            .collect();
        let matches = self.is_among(value, &labels);
        if let Some(note) = self.require(matches, Reason::Case, span.to(selector.span)) {
            note.subject = Some((value, selector.ty));
        }
        let mut finished = Vec::new();
        for (position, (labels, body)) in arms.iter().enumerate() {
            let origin = self.code.condition();
            let test = if position + 1 == arms.len() {
                Term::TRUE
            } else {
                self.is_among(value, labels)
            };
            let otherwise = self.fork(
                BranchKind::Arm,
                body.first().map_or(selector.span, |first| first.span),
                test,
            );
            self.statements(body);
            finished.push((self.code.switch(otherwise), test, origin));
        }
        for (arm, test, origin) in finished.into_iter().rev() {
            let later_arms = self.code.switch(arm);
            self.code.join(later_arms, test);
            self.code.rejoin(origin);
        }
    }

    /// Constants, control variables and which modules are initialised are not forgotten.
    fn summary(&mut self, clauses: &[Expr], span: Span) {
        self.require_all(clauses, Reason::Summary, None);
        self.note_branch(BranchKind::Forget, span, Term::TRUE);
        let is_forgotten = |id: &VariableId| {
            let variable = &self.program[*id];
            variable.is_state()
                && !variable.is_started_flag()
                && !self.control_variables.contains(id)
        };
        let variables: Vec<VariableId> = self.slots.keys().copied().filter(is_forgotten).collect();
        self.forget(variables);
        self.assume_all(clauses);
    }
}
