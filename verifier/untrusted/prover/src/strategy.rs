//! How a search treats quantifiers, and the turns in which a script's query tries the ways.

use pasver_certificates::{Guide, Item, Op, Table, Term, Unit};

use crate::quantifier::has_cells;
use crate::solver::Solver;
use crate::symmetry::Symmetry;
use crate::tuning::strategies::{
    FOR_CELLS, FOR_PROGRAMS, GROWTH, LAST_RESORT, LAST_RESORT_EACH, WITH_QUANTIFIERS,
    WITHOUT_QUANTIFIERS,
};
use crate::tuning::symmetry::STEPS_PER_TERM;
use crate::{Attempt, Cancel, Outcome, Reason, Settings};

#[derive(Clone, Copy)]
pub struct Strategy {
    /// Whether to decide only what `relevance` calls for, and to match at every level.
    pub follows_relevance: bool,
    /// Whether to try ranges at witnesses before their ends, and to look for no model.
    pub follows_witnesses: bool,
    /// Matches of earlier generations get their instances at once: by given triggers, and by others.
    pub eager_limits: [u32; 2],
    /// How many generations later than its terms a match without a trigger counts as.
    pub delay_of_completion: u32,
    /// The same for a tuple of terms that nothing suggests.
    pub delay_of_enumeration: u32,
    /// Candidates that are less urgent than this are never taken.
    pub last_generation: u32,
}

impl Default for Strategy {
    fn default() -> Strategy {
        FOR_PROGRAMS
    }
}

impl Strategy {
    pub fn eager_limit(&self, is_guided: bool) -> u32 {
        self.eager_limits[usize::from(!is_guided)]
    }
}

/// No one strategy suits all scripts, so they take turns, with growing shares of the budget. With
/// quantifiers each turn starts afresh, since instances that did not help would only slow it.
pub fn prove_in_turns(
    cancel: &Cancel,
    unit: &Unit,
    guides: &[Guide],
    settings: &Settings,
) -> Attempt {
    let terms = (0..unit.table.term_count()).map(Term::at);
    let quantifiers = terms
        .filter(|&it| matches!(unit.table.op(it), Op::Forall { .. }))
        .count();
    let fresh = || Solver::for_script(unit, guides, cancel.clone());
    if quantifiers == 0 {
        return prove_ground(cancel, unit, settings);
    }
    let last_resort = match 2 * guides.len() > quantifiers {
        true => LAST_RESORT.start,
        false => (LAST_RESORT_EACH * quantifiers as u64).clamp(LAST_RESORT.start, LAST_RESORT.end),
    };
    let (mut spent, mut limit, mut last_candidate) = (0, settings.budget, None);
    let mut turns = turns(&WITH_QUANTIFIERS).zip((0..WITH_QUANTIFIERS.len()).cycle());
    let mut is_spent = WITH_QUANTIFIERS.map(|_| false);
    loop {
        let turn = turns.find(|&(_, position)| !is_spent[position]);
        let ((strategy, share), position) = turn.expect("the turns never end");
        let mut solver = fresh();
        solver.quantifiers.strategy = strategy;
        solver.last_resort = last_resort;
        let budget = share.min(limit - spent);
        let mut attempt = solver.run(
            unit,
            &Settings {
                budget,
                ..settings.clone()
            },
        );
        if let Some(steps) = solver.saturated_at {
            limit = limit.min(2 * (spent + steps) + last_resort);
        }
        spent += attempt.steps;
        attempt.steps = spent;
        let Some(Outcome::Unknown { reason, candidate }) = attempt.outcomes.last_mut() else {
            return attempt;
        };
        last_candidate = candidate.take().or(last_candidate);
        is_spent[position] = *reason == Reason::Incomplete;
        if spent >= limit && limit < settings.budget {
            *reason = Reason::Incomplete;
        }
        if !is_spent.contains(&false) || spent >= limit || cancel.is_cancelled() {
            *candidate = last_candidate;
            return attempt;
        }
    }
}

/// Justifying a broken symmetry costs a few times as much as reading the items, so a short search
/// without it comes first.
fn prove_ground(cancel: &Cancel, unit: &Unit, settings: &Settings) -> Attempt {
    let run = |unit: &Unit, budget: u64| {
        let settings = Settings {
            budget,
            ..settings.clone()
        };
        Solver::for_script(unit, &[], cancel.clone()).run(unit, &settings)
    };
    if let Some(symmetry) = Symmetry::find(unit) {
        let first = run(
            unit,
            settings
                .budget
                .min(STEPS_PER_TERM * unit.table.term_count() as u64),
        );
        if !matches!(first.outcomes[0], Outcome::Unknown { .. }) {
            return first;
        }
        let restricted = symmetry.restrict(unit);
        let mut attempt = run(&restricted, settings.budget);
        attempt.steps += first.steps;
        if !matches!(attempt.outcomes[0], Outcome::Proved) {
            return attempt;
        }
        if let Some(proof) = symmetry.justify(&restricted, attempt.proof) {
            return Attempt { proof, ..attempt };
        }
    }
    run(unit, settings.budget)
}

/// Each strategy with its share of steps, over and over, while the shares grow.
fn turns(strategies: &[(Strategy, u64)]) -> impl Iterator<Item = (Strategy, u64)> {
    (0..).flat_map(|round| {
        let grown = move |&(it, share): &(Strategy, u64)| {
            (it, share.saturating_mul(GROWTH.saturating_pow(round)))
        };
        strategies.iter().map(grown)
    })
}

impl Solver {
    /// For a program's unit, or for questions about one.
    pub fn for_program(table: Table, items: &[Item], cancel: Cancel) -> Solver {
        let mut solver = Solver::new(table, items, cancel);
        if has_cells(&solver.cx.table) {
            solver.quantifiers.strategy = FOR_CELLS;
            solver.quantifiers.nil = Some(solver.cx.table.numeral(0));
            solver.opaque.is_wanted = true;
            solver.grow();
        }
        solver
    }

    fn for_script(unit: &Unit, guides: &[Guide], cancel: Cancel) -> Solver {
        let mut solver = Solver::new(unit.table.clone(), &unit.items, cancel);
        solver.quantifiers.guide(guides);
        solver.opaque.is_wanted = solver.encoding.has_functions;
        solver.encoding.flattens_choices = true;
        solver.is_script = true;
        solver
    }

    /// Without quantifiers, all that one turn has learned serves the next.
    pub fn solve_in_turns(&mut self, goal: Term, settings: &Settings) -> Outcome {
        let end = self.cx.budget.spent.saturating_add(settings.budget);
        let mut turns = turns(&WITHOUT_QUANTIFIERS);
        loop {
            let (strategy, share) = turns.next().expect("the turns never end");
            self.quantifiers.strategy = strategy;
            let budget = share.min(end - self.cx.budget.spent);
            let outcome = self.solve(
                goal,
                &Settings {
                    budget,
                    ..settings.clone()
                },
            );
            let is_cut_short = matches!(
                outcome,
                Outcome::Unknown {
                    reason: Reason::Budget,
                    ..
                }
            );
            let is_over = self.cx.budget.spent >= end || self.cx.budget.cancel.is_cancelled();
            if !is_cut_short || is_over || self.cx.log.is_full() {
                return outcome;
            }
        }
    }
}
