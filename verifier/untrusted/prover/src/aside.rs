//! A second search for a goal of a program on which the first has stalled among quantifiers.
//!
//! The first search looks for a model too, and so tries ranges at their ends and at numerals. The
//! second follows the goal's witnesses instead. It has a solver of its own, so that the first can go
//! on undisturbed if it fails.

use pasver_certificates::{Item, Step, Term};

use crate::solver::Solver;
use crate::tuning::aside::{SHARE, STALL};
use crate::tuning::strategies::FOR_WITNESSES;
use crate::{Outcome, Settings};

#[derive(Default)]
pub struct Aside {
    /// While the present goal may still have its second search: the step at which that is due, and
    /// its settings.
    plan: Option<(u64, Settings)>,
    pub proof: Option<Vec<Step>>,
}

impl Solver {
    /// As `solve_goal`, but the proof may be the one in `aside`.
    pub fn solve_with_aside(&mut self, goal: Term, settings: &Settings) -> Outcome {
        let own = Settings {
            budget: settings.budget / SHARE,
            ..settings.clone()
        };
        let due = self.cx.budget.spent.saturating_add(settings.budget / STALL);
        self.aside.plan = (!self.is_script).then_some((due, own));
        let outcome = self.solve_goal(goal, settings);
        match outcome {
            Outcome::Unknown { .. } if self.prove_aside(goal) => Outcome::Proved,
            _ => outcome,
        }
    }

    #[inline]
    pub fn is_aside_due(&self) -> bool {
        (self.aside.plan.as_ref()).is_some_and(|plan| self.cx.budget.spent > plan.0)
    }

    /// Runs the second search, unless it has been run. Its steps count against the goal's budget.
    pub fn prove_aside(&mut self, goal: Term) -> bool {
        let plan = self.aside.plan.take();
        let Some((_, settings)) = plan.filter(|_| self.quantifiers.is_in_use()) else {
            return false;
        };
        let items = Vec::from_iter(self.focus.items.iter().map(|&formula| Item {
            formula,
            goal: None,
        }));
        let mut other = Solver::new(self.cx.table.clone(), &items, self.cx.budget.cancel.clone());
        other.quantifiers = self.quantifiers.afresh(FOR_WITNESSES);
        other.cx.budget.spend(self.cx.table.term_count());
        (items.iter()).for_each(|item| other.assume_item(item.formula));
        let outcome = other.solve_goal(goal, &settings);
        self.cx.budget.spent += other.cx.budget.spent;
        if !matches!(outcome, Outcome::Proved) {
            return false;
        }
        other.trimmer.count = self.trimmer.count;
        self.aside.proof = Some(other.trimmed_proof(goal));
        self.trimmer.count = other.trimmer.count;
        // That table extends this one, so all terms keep their places.
        self.cx.table = other.cx.table;
        self.grow();
        true
    }
}
