//! Loops, cut at their STATE.
//!
//! One copy of the body serves every circuit. A new Boolean chooses between entering the loop and
//! resuming at the cut with all that the loop changes forgotten. Both ways lead through the test
//! and the first part of the body to the cut, where the path proves STATE and ends.

use pasver_certificates::{Sort, Term};
use pasver_semantics::{BlockKind, Loop, LoopKind, StatementKind, VariableId};
use pasver_syntax::Span;

use super::Lowerer;
use crate::jcode::{Path, Values};
use crate::notes::{BranchKind, Reason};

/// A FOR loop whose bounds have been evaluated.
#[derive(Clone, Copy)]
struct Counter {
    variable: VariableId,
    first: Term,
    last: Term,
    is_upward: bool,
}

impl Lowerer<'_> {
    pub(super) fn looping(&mut self, it: &Loop) {
        let at_entry = self.code.values().clone();
        let (counter, origin) = (self.counter(it), self.code.condition());
        let resumes = self.logic().table.constant("resumes", Sort::BOOL);
        let entering = self.fork(BranchKind::Resume, it.keyword, resumes);
        self.forget(self.changed_by(self.program.circuit_effects(it)));
        counter
            .into_iter()
            .for_each(|counter| self.resume_counting(counter));
        let last_measure = self.assume_state(it, &at_entry);
        self.statements(&it.after);
        self.shown.clear();
        let leaving = match &it.kind {
            LoopKind::While(test) => {
                self.code.join(entering, resumes);
                let holds = self.scalar(test);
                self.fork(BranchKind::Test, test.span, holds)
            }
            LoopKind::Repeat(test) => {
                let holds = self.scalar(test);
                self.note_branch(BranchKind::Test, test.span, holds);
                let leaving = self.code.fork(!holds);
                self.code.join(entering, resumes);
                leaving
            }
            LoopKind::For { .. } => self.count(
                counter.expect("a FOR loop counts"),
                entering,
                resumes,
                it.keyword,
            ),
        };
        self.statements(&it.before);
        self.shown.clear();
        self.require_state(it, &at_entry, resumes, last_measure);
        self.code.switch(leaving);
        self.code.rejoin(origin);
        if let Some(counter) = counter {
            self.control_variables.pop();
            self.undefine(counter.variable);
        }
    }

    /// Both bounds must fit the control variable, even if the loop is empty.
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
        let ty = self.program[variable].ty;
        let [first, last] =
            [first, last].map(|bound| self.fitting(bound, ty, Reason::Range(ty), bound.span));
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
        self.all_words(counter.variable, pasver_semantics::Time::Now)[0]
    }

    fn resume_counting(&mut self, counter: Counter) {
        self.assume_wholly_defined(counter.variable);
        let value = self.count_so_far(counter);
        let bounds = [
            self.is_in_order(counter, counter.first, value),
            self.is_in_order(counter, value, counter.last),
        ];
        let fact = self.logic().all(bounds);
        self.code.assume(fact);
    }

    /// Leads the resumed and the entering path to the top of the body, and returns the way out.
    fn count(&mut self, counter: Counter, entering: Path, resumes: Term, span: Span) -> Path {
        let value = self.count_so_far(counter);
        let is_done = self.is_in_order(counter, counter.last, value);
        let done = self.fork(BranchKind::Count, span, !is_done);
        let next = self
            .logic()
            .offset(value, if counter.is_upward { 1 } else { -1 });
        self.set_words(counter.variable, 0, &[next, Term::TRUE]);
        let again = self.code.switch(entering);

        let runs = self.is_in_order(counter, counter.first, counter.last);
        let skipped = self.fork(BranchKind::Count, span, runs);
        self.set_words(counter.variable, 0, &[counter.first, Term::TRUE]);
        self.code.join(again, !resumes);

        let running = self.code.switch(done);
        self.code.join(skipped, resumes);
        self.code.switch(running)
    }

    /// Returns the measure's value at the cut.
    fn assume_state(&mut self, it: &Loop, at_entry: &Values) -> Option<Term> {
        self.at_loop_entry = at_entry.clone();
        self.assume_all(it.state.iter().chain(&it.inferred_state));
        self.shown.clear();
        let (_, measure) = it.any_measure()?;
        let value = self.assertion(measure);
        let is_bounded = self.logic().is_natural(value);
        self.require_of_measure(is_bounded, Reason::MeasureBounded, value, it);
        Some(value)
    }

    fn require_state(
        &mut self,
        it: &Loop,
        at_entry: &Values,
        resumes: Term,
        last_measure: Option<Term>,
    ) {
        self.at_loop_entry = at_entry.clone();
        for (index, clause) in it.inferred_state.iter().enumerate() {
            self.require_all(
                std::slice::from_ref(clause),
                Reason::InferredState(index),
                None,
            );
        }
        self.require_all(&it.state, Reason::State, None);
        if let (Some((_, measure)), Some(last)) = (it.any_measure(), last_measure) {
            let (value, greatest) = (self.scalar(measure), self.program.machine.integers().1);
            let (in_range, is_less) = (
                self.logic().within(value, (0, greatest)),
                self.logic().less(value, last),
            );
            let falls = self.logic().implies(resumes, is_less);
            self.require_of_measure(in_range, Reason::MeasureRange, value, it);
            self.require_of_measure(falls, Reason::MeasureFalls, value, it);
        } else if !it.is_infinite && !matches!(it.kind, LoopKind::For { .. }) {
            self.require(!resumes, Reason::NoMeasure, it.keyword);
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

    fn require_of_measure(&mut self, fact: Term, reason: Reason, value: Term, it: &Loop) {
        let (span, measure) = it.any_measure().expect("the loop has a measure");
        if let Some(note) = self.require(fact, reason, span) {
            note.subject = Some((value, measure.ty));
        }
    }
}
