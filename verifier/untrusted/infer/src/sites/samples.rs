//! What the states of real runs say of candidates. One that is false in a run needs no prover.

use std::cmp::Reverse;

use pasver_interpreter::{Evaluator, Sample, Value};
use pasver_semantics::{Expr, Int};
use rustc_hash::FxHashMap;

use super::Site;
use super::clause::{Claim, Clause, Proposals};
use super::linear::{Atom, Linear};
use crate::expressions::build;

/// So many samples judge a candidate; fewer if it speaks of many elements.
const JUDGES: usize = 48;
const JUDGES_OF_ELEMENTS: usize = 8;
/// So many more judge a fact about cells: those with the most cells. Short lists refute little, and
/// larger heaps than this take long, so they count as many elements.
const JUDGES_OF_CELLS: usize = 32;
const MOST_CELLS: Int = 24;
/// The interpreter's steps for one atom in one sample.
const STEPS: u64 = 1_200;

/// The values of one site's atoms in its samples.
pub struct Witnesses<'e, 'p> {
    evaluator: &'e mut Evaluator<'p>,
    values: FxHashMap<(Atom, usize), Option<Int>>,
    /// The samples that judge facts about cells, once they have been chosen.
    judges: Option<Vec<usize>>,
}

impl<'e, 'p> Witnesses<'e, 'p> {
    pub fn new(evaluator: &'e mut Evaluator<'p>) -> Self {
        let values = FxHashMap::default();
        Witnesses {
            evaluator,
            values,
            judges: None,
        }
    }

    pub fn value(&mut self, site: &Site, atom: Atom, sample: usize) -> Option<Int> {
        let state: &Sample = &site.samples.all[sample];
        let evaluate = || self.evaluator.value(&site[atom], state, STEPS);
        *self.values.entry((atom, sample)).or_insert_with(evaluate)
    }

    pub fn holds(&mut self, site: &Site, clause: &Clause, sample: usize) -> Option<bool> {
        clause.truth(|atom| self.value(site, atom, sample))
    }

    /// Whether a fact can be written at the site, and is false in none of many samples.
    pub fn may_hold(&mut self, site: &mut Site, fact: &Expr) -> bool {
        let Some(atom) = site.atom(fact.clone()) else {
            return false;
        };
        if let Some(&verdict) = site.verdicts.get(&atom) {
            return verdict;
        }
        let judges = self.judges.take().unwrap_or_else(|| judges_of_cells(site));
        let holds = judges
            .iter()
            .all(|&sample| self.value(site, atom, sample) != Some(0));
        self.judges = Some(judges);
        site.verdicts.insert(atom, holds);
        holds
    }

    /// The least and the greatest value that a form has had.
    pub fn extremes(&mut self, site: &Site, form: &Linear) -> Option<(Int, Int)> {
        let all = 0..site.samples.all.len();
        let values = all.filter_map(|sample| form.value(|atom| self.value(site, atom, sample)));
        values
            .map(|it| (it, it))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    /// Takes from each ladder the rungs that some run breaks.
    pub fn prune(&mut self, site: &Site, proposals: &mut Proposals) {
        let count = site.samples.all.len();
        for rungs in proposals.ladders.iter_mut().filter(|_| count > 0) {
            let is_large = |&atom: &Atom| build::size(&site[atom]) > 40;
            let is_costly = matches!(rungs[0].claim, Claim::Fact(_))
                && (rungs[0].is_about_elements(site) || rungs[0].atoms().iter().any(is_large));
            let judges = if is_costly {
                JUDGES_OF_ELEMENTS
            } else {
                JUDGES
            };
            // The first arrivals and the last differ most from the rest.
            let judges = (0..count)
                .step_by(count.div_ceil(judges))
                .chain([count - 1]);
            rungs.retain(|rung| {
                judges
                    .clone()
                    .all(|it| self.holds(site, rung, it) != Some(false))
            });
        }
        proposals.ladders.retain(|it| !it.is_empty());
    }
}

/// The samples with the most cells, then the first, and some from all over.
fn judges_of_cells(site: &Site) -> Vec<usize> {
    let all = &site.samples.all;
    let cells_in = |sample: usize| -> Int {
        let heaps = site.program.heaps.values();
        heaps
            .filter_map(|it| all[sample].now.get(it))
            .map(Value::cell_count)
            .sum()
    };
    let mut judges = Vec::from_iter((0..all.len()).filter(|&it| cells_in(it) <= MOST_CELLS));
    judges.sort_by_cached_key(|&it| Reverse(cells_in(it)));
    // Neighbours come from one run, and are alike.
    let stride = (judges.len() / (4 * JUDGES_OF_CELLS)).max(1);
    let richest = judges.into_iter().step_by(stride).take(JUDGES_OF_CELLS);
    let spread = (0..all.len()).step_by(all.len().div_ceil(JUDGES / 2).max(1));
    let others = (0..all.len().min(JUDGES / 2)).chain(spread);
    let (small, large): (Vec<_>, Vec<_>) = others.partition(|&it| cells_in(it) <= MOST_CELLS);
    let large = large
        .iter()
        .copied()
        .step_by(large.len().div_ceil(JUDGES_OF_ELEMENTS).max(1));
    richest.chain(small).chain(large).collect()
}
