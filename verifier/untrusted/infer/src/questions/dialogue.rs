//! A row of assumptions and questions, for one prover. Among cells, a proof is used again.

use pasver_certificates::{Table, Term};
use pasver_prover::{Outcome, Prover, Reason, Settings};
use rustc_hash::{FxHashMap, FxHashSet};

use super::sandbox::Sandbox;
use crate::search::rations::Pace;

/// For each question about cells that has been proved, the assumptions that its proof has used. They
/// do the work of counter-models, which such questions lack.
pub type Grounds = FxHashMap<Term, Vec<Term>>;

pub struct Dialogue<'d, 'a> {
    sandbox: &'d mut Sandbox<'a>,
    prover: Prover,
    settings: Settings,
    is_check: bool,
    /// Among cells, the assumptions so far.
    assumed: FxHashSet<Term>,
}

impl<'d, 'a> Dialogue<'d, 'a> {
    pub fn new(sandbox: &'d mut Sandbox<'a>, table: &Table, is_check: bool) -> Self {
        let (prover, settings) = sandbox.prover(table, is_check);
        Dialogue {
            sandbox,
            prover,
            settings,
            is_check,
            assumed: FxHashSet::default(),
        }
    }

    pub fn assume(&mut self, formula: Term) {
        self.prover.assume(formula);
        self.assumed
            .extend(self.prover.has_cells().then_some(formula));
    }

    pub fn ask(&mut self, formula: Term, grounds: &mut Grounds) -> Outcome {
        let left = self
            .sandbox
            .ration
            .dialogue
            .saturating_sub(self.prover.steps());
        if left == 0 && !self.is_check && self.sandbox.ration.pace == Pace::Last {
            return Outcome::Unknown {
                reason: Reason::Budget,
                candidate: None,
            };
        }
        let least = self.sandbox.least_steps(self.is_check);
        self.settings.budget = self.settings.budget.min((left / 4).max(least));
        if !self.prover.has_cells() {
            return self.prover.ask(&[], formula, &self.settings);
        }
        let is_assumed = |it| self.assumed.contains(it);
        if grounds
            .get(&formula)
            .is_some_and(|used| used.iter().all(is_assumed))
        {
            return Outcome::Proved;
        }
        let outcome = self.prover.ask(&[], formula, &self.settings);
        if matches!(outcome, Outcome::Proved) {
            grounds.insert(formula, self.prover.grounds(formula));
        }
        outcome
    }

    /// Charges the steps to the unit.
    pub fn end(self) {
        self.sandbox.spent += self.prover.steps();
    }
}
