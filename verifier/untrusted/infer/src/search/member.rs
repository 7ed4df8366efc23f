//! One unit of a group: its loops, its budget, and the checks that it still fails.

use pasver_prover::Outcome;
use pasver_vcgen::Reason;

use super::eliminate::{requests, requests_for};
use crate::outline::Outline;
use crate::questions::examination::{Addition, Check, Examination, Request, is_proved};
use crate::questions::sandbox::Sandbox;
use crate::sites::loops::{LoopSite, needs_measure};

/// Which checks are worked on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pass {
    /// All but those below, with clauses for the loops that are open to them.
    Open,
    /// That the loops with a written STATE end, with whatever their measures need.
    Closed,
}

pub struct Member<'a> {
    pub outline: &'a Outline<'a>,
    /// What its part of the group's steps goes by.
    pub size: u64,
    pub sandbox: Sandbox<'a>,
    pub loops: Vec<LoopSite<'a>>,
    /// The group's contracts that it assumes or has to prove: its own, and those of what it calls.
    pub contracts: Vec<usize>,
    /// Those of the present pass that are not proved; none until they have been tried.
    pub failures: Option<Vec<Check>>,
    /// Those that a run has failed, or that an earlier pass has left.
    pub lost: Vec<Check>,
}

impl Member<'_> {
    fn indices(&self, is_chosen: impl Fn(&LoopSite) -> bool) -> Vec<usize> {
        let chosen = self.loops.iter().filter(|it| is_chosen(it));
        chosen.map(|it| it.index).collect()
    }

    /// The loops that may get clauses, in order.
    pub fn open(&self, pass: Pass) -> Vec<usize> {
        self.indices(|it| !it.is_closed || pass == Pass::Closed && needs_measure(it.it))
    }

    /// The loops that may get measures.
    pub fn measured(&self, pass: Pass) -> Vec<usize> {
        self.indices(|it| it.is_closed == (pass == Pass::Closed) && needs_measure(it.it))
    }

    /// Whether a check is the program's own, and belongs to the pass.
    pub fn is_wanted(&self, pass: Pass, (reason, span): Check) -> bool {
        match self.loops.iter().find(|it| it.it.keyword == span) {
            Some(site) => reason == Reason::NoMeasure && site.is_closed == (pass == Pass::Closed),
            None => pass == Pass::Open,
        }
    }

    /// Lowers the unit as it stands, and tries some of its checks.
    pub fn failing(&mut self, is_asked: &dyn Fn(&Self, Check) -> bool) -> Vec<Check> {
        let failures = self.failures_under(requests(&self.loops, false), is_asked);
        failures.into_iter().map(|it| it.0).collect()
    }

    /// The same, but a check that is not decided is tried again with only the plain clauses. The
    /// others can drown the prover, and selection will leave them out.
    pub fn failing_at_best(&mut self, is_asked: &dyn Fn(&Self, Check) -> bool) -> Vec<Check> {
        let mut failures = self.failures_under(requests(&self.loops, false), is_asked);
        let is_plain = |site: &LoopSite| site.known.iter().all(|it| it.is_plain(site));
        let is_refuted = |check| {
            let mut failures = failures.iter();
            failures.any(|it| it.0 == check && matches!(it.1, Outcome::Refuted(_)))
        };
        let undecided =
            Vec::from_iter(failures.iter().map(|it| it.0).filter(|&it| !is_refuted(it)));
        if !undecided.is_empty() && !self.loops.iter().all(is_plain) {
            let plain = requests_for(&self.loops, |site, it| it.is_plain(site));
            let left = self.failures_under(plain, &|_, it| undecided.contains(&it));
            failures
                .retain(|it| !undecided.contains(&it.0) || left.iter().any(|left| left.0 == it.0));
        }
        failures.into_iter().map(|it| it.0).collect()
    }

    fn failures_under(
        &mut self,
        mut lowering: Vec<Request>,
        is_asked: &dyn Fn(&Self, Check) -> bool,
    ) -> Vec<(Check, Outcome)> {
        for (request, site) in lowering.iter_mut().zip(&self.loops) {
            request.annotation.measure = site.measure.clone();
        }
        let mut exam = Examination::new(&mut self.sandbox, &self.loops, lowering);
        let (mut questions, mut checks) = (Vec::new(), Vec::new());
        for (position, entry) in exam.entries.iter().enumerate() {
            if let Some(check) = entry.check.filter(|&it| is_asked(self, it)) {
                questions.push(Addition::new(position, entry.formula));
                checks.push(check);
            }
        }
        let mut outcomes = exam.check(&mut self.sandbox, &[], &questions);
        if exam.unite() {
            retry(&exam, &mut self.sandbox, &questions, &mut outcomes);
        }
        let answers = checks.into_iter().zip(outcomes);
        answers.filter(|it| !is_proved(&it.1)).collect()
    }

    /// All checks that are not proved.
    pub fn unproved(&self) -> Vec<Check> {
        [&self.lost[..], self.failures.as_deref().unwrap_or_default()].concat()
    }
}

/// An excerpt may lack what a check needs, so those that have failed are put to the whole unit. There
/// each failure is costly, so they go in ever larger batches until one gains nothing.
fn retry(
    exam: &Examination,
    sandbox: &mut Sandbox,
    questions: &[Addition],
    outcomes: &mut [Outcome],
) {
    let failed = Vec::from_iter((0..questions.len()).filter(|&it| !is_proved(&outcomes[it])));
    let (mut rest, mut count) = (&failed[..], 1);
    while let Some(batch) = rest
        .split_off(..count.min(rest.len()))
        .filter(|it| !it.is_empty())
    {
        let again = Vec::from_iter(batch.iter().map(|&it| questions[it]));
        for (&at, outcome) in batch.iter().zip(exam.check(sandbox, &[], &again)) {
            outcomes[at] = outcome;
        }
        if !batch.iter().any(|&it| is_proved(&outcomes[it])) {
            break;
        }
        count *= 2;
    }
}
