//! One unit of a group: its loops, its budget, and the checks that it still fails.

use pasver_vcgen::Reason;

use super::eliminate::requests;
use crate::outline::Outline;
use crate::questions::examination::{Addition, Check, Examination, is_proved};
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
        let mut lowering = requests(&self.loops, false);
        for (request, site) in lowering.iter_mut().zip(&self.loops) {
            request.annotation.measure = site.measure.clone();
        }
        let exam = Examination::new(&mut self.sandbox, &self.loops, lowering);
        let (mut questions, mut checks) = (Vec::new(), Vec::new());
        for (position, entry) in exam.entries.iter().enumerate() {
            if let Some(check) = entry.check.filter(|&it| is_asked(self, it)) {
                questions.push(Addition::new(position, entry.formula));
                checks.push(check);
            }
        }
        let answers = checks
            .into_iter()
            .zip(exam.check(&mut self.sandbox, &[], &questions));
        answers
            .filter(|it| !is_proved(&it.1))
            .map(|it| it.0)
            .collect()
    }

    /// All checks that are not proved.
    pub fn unproved(&self) -> Vec<Check> {
        [&self.lost[..], self.failures.as_deref().unwrap_or_default()].concat()
    }
}
