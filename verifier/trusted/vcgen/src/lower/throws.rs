//! Exceptions, and jumps out of routines. See `spec/control.md`.
//!
//! A call that throws ends its statement midway. So before the statement, one path for each such
//! call parts from the others. All checks stay on the path that goes on, where no EXIT helps to prove
//! one that may come before its call.

use pasver_certificates::{Sort, Term};
use pasver_semantics::{BlockId, Boundary, Call, Codes, Effects, Origin, Place};
use pasver_semantics::{Statement, StatementKind, Throw, Time, Try, VariableId};
use pasver_syntax::Span;

use super::Lowerer;
use super::context::Context;
use super::variables::Known;
use crate::jcode::Label;
use crate::observer::{BranchKind, Event, Moment, Obligation};
use crate::reason::Reason;

/// A TRY statement whose body is being lowered.
pub struct Handler {
    code: VariableId,
    handled: Codes,
    label: Label,
}

impl Lowerer<'_> {
    pub(super) fn attempt(&mut self, it: &Try, span: Span) {
        let (region, mut end) = (self.code.open(), Label::default());
        let arms = it.arms.iter().filter(|_| it.handles);
        self.handlers.push(Handler {
            code: it.code,
            handled: arms.flat_map(|arm| arm.0.clone()).collect(),
            label: Label::default(),
        });
        self.statements(&it.body);
        self.code.jump(&mut end);
        let handler = self.handlers.pop().expect("it was pushed");
        self.code.land(handler.label);
        let code = self.all_words(it.code, Time::Now, &Context::default())[0];
        it.spoilt.iter().for_each(|&it| self.undefine(it));
        if let Some(message) = it.message {
            let text = self.arbitrary("message", self.program[message].ty, Known::Defined);
            self.assign(message, 0, &text);
        }
        for (codes, body) in &it.arms {
            let (test, mut next) = (self.is_among(code, codes.iter().copied()), Label::default());
            let span = body.first().map_or(span, |first| first.span);
            self.jump_unless(BranchKind::Arm, span, test, &mut next);
            self.statements(body);
            self.code.jump(&mut end);
            self.code.land(next);
        }
        self.throw(code, span, false);
        self.code.land(end);
        self.code.close(region);
    }

    pub(super) fn throw_statement(&mut self, it: &Throw, span: Span) {
        let context = &Context::default();
        if let Some(message) = &it.message {
            self.value(message, message.ty, context);
        }
        let code = self.scalar(&it.code, context);
        self.throw(code, span, it.is_assumed_handled);
    }

    /// What will not be handled is reported here, where it starts.
    fn throw(&mut self, code: Term, span: Span, is_assumed_handled: bool) {
        if self.code.is_unreachable() {
            return;
        }
        let block = &self.program[self.block];
        let caught = Vec::from_iter(self.handlers.iter().flat_map(|it| it.handled.clone()));
        if is_assumed_handled {
            let is_handled = self.is_among(code, caught.iter().chain(&block.handled).copied());
            self.code.assume(is_handled);
            if is_handled == Term::FALSE {
                return self.code.stop();
            }
        }
        let is_allowed = self.is_among(code, caught.iter().chain(&block.escapes).copied());
        if !is_assumed_handled || is_allowed != Term::TRUE {
            self.require(is_allowed, Obligation::new(Reason::Handled, span));
        }
        match self.handlers.last().map(|it| it.code) {
            _ if is_allowed == Term::FALSE => {}
            Some(variable) => {
                self.assign(variable, 0, &[code, Term::TRUE]);
                let handler = self.handlers.last_mut().expect("there is one");
                self.code.jump(&mut handler.label);
            }
            None => self.escape(code, span),
        }
        self.code.stop();
    }

    /// What is defined after a throw, if it was at the call.
    fn kept_by_throws(&self, routine: BlockId) -> Vec<VariableId> {
        let automatic = self.program.automatic_conditions(routine);
        automatic.exit.iter().chain(automatic.kept).collect()
    }

    /// The clauses of a routine that hold when this code leaves it.
    fn abrupt_facts(
        &mut self,
        routine: BlockId,
        code: Term,
        context: &Context,
    ) -> Vec<(Term, Span)> {
        let clauses = self.program[routine].contract.abrupt.iter();
        let facts = clauses.map(|(codes, clause)| {
            let applies = self.is_among(code, codes.iter().copied());
            let holds = self.assertion(clause, context);
            (self.logic().implies(applies, holds), clause.span)
        });
        facts.collect()
    }

    fn escape(&mut self, code: Term, span: Span) {
        let context = &Context::default();
        for output in self.kept_by_throws(self.block) {
            self.require_kept(output, span);
        }
        for (fact, clause) in self.abrupt_facts(self.block, code, context) {
            self.require(
                fact,
                Obligation::new(Reason::Abrupt, clause).related(Some(span)),
            );
        }
        self.probe(Boundary::Escape(self.block), Moment::Required, context);
    }

    pub(super) fn throws_of_statement(&mut self, statement: &Statement) {
        let calls = statement.calls();
        let spoilt = match &statement.kind {
            StatementKind::Loop(_) => return,
            _ if calls.is_empty() => return,
            // The compiler may let a function build its result in the target.
            StatementKind::Assign(target, value) => {
                let is_plain = self.types.is_scalar(target.ty) && !self.types.is_counted(target.ty);
                let mut callees = value.calls().into_iter().map(|it| &self.program[it.callee]);
                callees
                    .any(|it| it.is_inline || !is_plain && !matches!(it.origin, Origin::Library))
                    .then_some(target)
            }
            _ => None,
        };
        self.throws_of(&calls, spoilt);
    }

    /// Lets a path leave for each of these calls that may throw. They are all that some operands make.
    pub(super) fn throws_of(&mut self, calls: &[&Call], spoilt: Option<&Place>) {
        let program = self.program;
        for &call in calls
            .iter()
            .filter(|it| !program[it.callee].escapes.is_empty())
        {
            let (throws, mut returns) = (
                self.logic().table.constant("throws", Sort::BOOL),
                Label::default(),
            );
            self.jump_unless(BranchKind::Throw, call.span, throws, &mut returns);
            self.forget_others(call, calls);
            let code = self.throwing_call(call);
            if let Some(target) = spoilt {
                self.forget([target.variable], None, &mut Context::default());
            }
            self.throw(code, call.span, false);
            self.code.stop();
            self.code.land(returns);
        }
    }

    /// Any call beside this one may have run. One that waits for its result has at most had its `out`
    /// arguments emptied.
    fn forget_others(&mut self, call: &Call, calls: &[&Call]) {
        let is_within = |inner: &Call, outer: &Call| {
            let mut all = outer.arguments.iter().flat_map(|it| it.calls());
            all.any(|it| std::ptr::eq(it, inner))
        };
        let mut effects = Effects::default();
        for &other in calls.iter().filter(|&&it| !std::ptr::eq(it, call)) {
            let waits =
                is_within(call, other) && self.program[other.callee].out_parameters.is_empty();
            if !waits && !is_within(other, call) {
                self.program.add_call(other, &mut effects);
            }
        }
        self.forget(
            effects.writes.clone(),
            Some(&effects),
            &mut Context::default(),
        );
    }

    /// Returns the code.
    fn throwing_call(&mut self, call: &Call) -> Term {
        let callee = &self.program[call.callee];
        self.is_repeating = true;
        let (arguments, locations) = self.arguments(call);
        let loans = self.lend_cells(call, &locations);
        let formals = callee.parameters.iter().copied().zip(arguments);
        let contract = &mut Context::of_call(formals.collect(), self.code.values());
        self.require_entry(call.callee, call.span, contract);
        self.is_repeating = false;
        self.tell(Event::Branch(
            BranchKind::Call(call.callee),
            call.span,
            Term::TRUE,
        ));
        self.forget(
            self.forgotten_by(call.callee),
            Some(&callee.effects),
            contract,
        );
        let code = match callee.escapes[..] {
            [(low, high)] if low == high => self.logic().number(low),
            _ => self.logic().table.constant("thrown", Sort::INT),
        };
        let is_possible = self.is_among(code, callee.escapes.iter().copied());
        self.code.assume(is_possible);
        for output in self.kept_by_throws(call.callee) {
            self.assume_kept(output, contract);
        }
        for (fact, _) in self.abrupt_facts(call.callee, code, contract) {
            self.code.assume(fact);
        }
        self.probe(Boundary::Escape(call.callee), Moment::Assumed, contract);
        self.take_back(&loans);
        self.copy_back(call, &locations, contract);
        code
    }
}
