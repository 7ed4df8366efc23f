//! Loops, cut at their STATE.
//!
//! One copy of the body serves every circuit. A new Boolean chooses between entering the loop and
//! resuming at the cut with all that the loop changes forgotten. Both ways lead through the test
//! and the first part of the body to the cut, where the path proves STATE and stops.

use pasver_certificates::{Sort, Term};
use pasver_semantics::{
    BlockKind, Boundary, Expr, Loop, LoopKind, StatementKind, Time, VariableId,
};
use pasver_syntax::Span;

use super::Lowerer;
use super::context::Context;
use crate::jcode::Label;
use crate::observer::{BranchKind, Event, Moment, Obligation, Subject};
use crate::reason::Reason;

/// A FOR loop whose bounds have been evaluated, as integers.
#[derive(Clone, Copy)]
struct Counter {
    variable: VariableId,
    first: Term,
    last: Term,
    is_upward: bool,
}

impl Lowerer<'_> {
    pub(super) fn looping(&mut self, it: &Loop) {
        let (own, clauses) = (
            &mut Context::default(),
            &mut Context::of_loop(self.code.values()),
        );
        let (counter, region) = (self.counter(it), self.code.open());
        let [mut entering, mut top, mut end] = <[Label; 3]>::default();
        let resumes = self.logic().table.constant("resumes", Sort::BOOL);
        self.jump_unless(BranchKind::Resume, it.keyword, resumes, &mut entering);
        let effects = self.program.circuit_effects(it);
        self.forget(self.changed_by(&effects), Some(&effects), own);
        if let Some(counter) = counter {
            self.resume_counting(counter);
        }
        let last_measure = self.assume_state(it, clauses);
        self.statements(&it.after);
        self.tell(Event::Step);
        match &it.kind {
            LoopKind::While(test) => {
                self.code.jump(&mut top);
                self.code.land(entering);
                self.code.land(top);
                self.throws_of(&test.calls(), None);
                let holds = self.scalar(test, own);
                self.jump_unless(BranchKind::Test, test.span, holds, &mut end);
            }
            LoopKind::Repeat(test) => {
                self.throws_of(&test.calls(), None);
                let holds = self.scalar(test, own);
                self.tell(Event::Branch(BranchKind::Test, test.span, holds));
                self.code.jump_unless(!holds, &mut end);
                self.code.jump(&mut top);
                self.code.land(entering);
                self.code.land(top);
            }
            LoopKind::For { .. } => {
                let counter = counter.expect("a FOR loop counts");
                self.count(counter, entering, &mut end, it.keyword);
            }
        }
        self.statements(&it.before);
        self.require_state(it, resumes, last_measure, clauses);
        self.code.stop();
        self.code.land(end);
        self.code.close(region);
        if let Some(counter) = counter {
            self.control_variables.pop();
            self.undefine(counter.variable);
        }
    }

    fn counter(&mut self, it: &Loop) -> Option<Counter> {
        let LoopKind::For {
            variable,
            ref first,
            is_upward,
            ref last,
        } = it.kind
        else {
            return None;
        };
        self.throws_of(&[first.calls(), last.calls()].concat(), None);
        let [first, last] = self.both([first, last], |it, bound| {
            it.ordinal(bound, &Context::default())
        });
        self.control_variables.push(variable);
        Some(Counter {
            variable,
            first,
            last,
            is_upward,
        })
    }

    /// That `a` does not come after `b`, in the loop's direction.
    fn is_in_order(&mut self, counter: Counter, a: Term, b: Term) -> Term {
        if counter.is_upward {
            self.logic().at_most(a, b)
        } else {
            self.logic().at_most(b, a)
        }
    }

    fn count_so_far(&mut self, counter: Counter) -> Term {
        let word = self.all_words(counter.variable, Time::Now, &Context::default())[0];
        self.integer_of(word)
    }

    fn set_count(&mut self, counter: Counter, count: Term) {
        let word = self.scalar_of(count, self.program[counter.variable].ty);
        self.assign(counter.variable, 0, &[word, Term::TRUE]);
    }

    fn resume_counting(&mut self, counter: Counter) {
        self.assume_wholly_defined(counter.variable, &mut Context::default());
        let value = self.count_so_far(counter);
        let bounds = [
            self.is_in_order(counter, counter.first, value),
            self.is_in_order(counter, value, counter.last),
        ];
        let fact = self.logic().all(bounds);
        self.code.assume(fact);
    }

    /// Leads the resumed and the entering path to the top of the body, or to the loop's end.
    fn count(&mut self, counter: Counter, entering: Label, end: &mut Label, span: Span) {
        let (mut again, mut top) = (Label::default(), Label::default());
        let value = self.count_so_far(counter);
        let is_done = self.is_in_order(counter, counter.last, value);
        self.jump_unless(BranchKind::Count, span, !is_done, end);
        let next = self
            .logic()
            .offset(value, if counter.is_upward { 1 } else { -1 });
        self.set_count(counter, next);
        self.code.jump(&mut again);

        self.code.land(entering);
        let runs = self.is_in_order(counter, counter.first, counter.last);
        self.jump_unless(BranchKind::Count, span, runs, end);
        self.set_count(counter, counter.first);
        self.code.jump(&mut top);
        self.code.land(again);
        self.code.land(top);
    }

    /// Returns the measure's value at the cut.
    fn assume_state(&mut self, it: &Loop, context: &mut Context) -> Option<Term> {
        self.tell(Event::Step);
        self.assume_all(it.any_state(), context);
        self.probe(Boundary::Cut(it.keyword), Moment::Assumed, context);
        let (_, measure) = it.any_measure()?;
        let value = self.assertion(measure.value(), context);
        let is_bounded = self.logic().is_natural(value);
        self.require_of_measure(is_bounded, Reason::MeasureBounded, value, it);
        Some(value)
    }

    fn require_state(
        &mut self,
        it: &Loop,
        resumes: Term,
        last_measure: Option<Term>,
        context: &Context,
    ) {
        self.tell(Event::Step);
        self.probe(Boundary::Cut(it.keyword), Moment::Required, context);
        for (index, clause) in it.inferred_state.iter().enumerate() {
            self.require_all(
                std::slice::from_ref(clause),
                Reason::InferredState(index),
                None,
                context,
            );
        }
        self.require_all(&it.state, Reason::State, None, context);
        if let (Some((_, measure)), Some(last)) = (it.any_measure(), last_measure) {
            let value = self.scalar(measure.checked(), context);
            let (in_range, is_less) = (
                self.is_measure(value, measure.value()),
                self.logic().less(value, last),
            );
            let falls = self.logic().implies(resumes, is_less);
            self.require_of_measure(in_range, Reason::MeasureRange, value, it);
            self.require_of_measure(falls, Reason::MeasureFalls, value, it);
        } else if it.must_end {
            self.require(!resumes, Obligation::new(Reason::NoMeasure, it.keyword));
        }
        // Callers rely on the invariant of a monitor whose process may never wait again.
        let always_waits = it
            .before
            .iter()
            .chain(&it.after)
            .any(|s| matches!(s.kind, StatementKind::Wait(_)));
        if it.is_infinite && self.program[self.block].kind == BlockKind::Monitor && !always_waits {
            self.require_invariant(self.block, it.keyword);
        }
    }

    /// No machine integer bounds the size of a list or tree.
    pub(super) fn is_measure(&mut self, value: Term, text: &Expr) -> Term {
        let (places, greatest) = (text.places(), self.program.machine.integers().1);
        match places.iter().any(|it| self.program.is_heap(it.variable)) {
            true => self.logic().is_natural(value),
            false => self.logic().within(value, (0, greatest)),
        }
    }

    fn require_of_measure(&mut self, fact: Term, reason: Reason, value: Term, it: &Loop) {
        let (span, measure) = it.any_measure().expect("the loop has a measure");
        let subject = Subject::Value(value, measure.value().ty);
        self.require(fact, Obligation::new(reason, span).about(subject));
    }
}
