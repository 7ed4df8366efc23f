//! What the states of real runs say of candidates. One that is false in a run needs no prover.

use pasver_interpreter::{Evaluator, Sample};
use pasver_semantics::{Expr, Int};
use rustc_hash::FxHashMap;

use super::Site;
use super::clause::{Claim, Clause, Proposals};
use super::linear::{Atom, Linear};
use crate::expressions::build;

/// So many samples judge a candidate; fewer if it speaks of many elements.
const JUDGES: usize = 48;
const JUDGES_OF_ELEMENTS: usize = 8;
/// The interpreter's steps for one atom in one sample.
const STEPS: u64 = 1_200;

/// The values of one site's atoms in its samples.
pub struct Witnesses<'e, 'p> {
    evaluator: &'e mut Evaluator<'p>,
    values: FxHashMap<(Atom, usize), Option<Int>>,
}

impl<'e, 'p> Witnesses<'e, 'p> {
    pub fn new(evaluator: &'e mut Evaluator<'p>) -> Self {
        let values = FxHashMap::default();
        Witnesses { evaluator, values }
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
        let (Some(atom), count) = (site.atom(fact.clone()), site.samples.all.len()) else {
            return false;
        };
        let early = 0..count.min(JUDGES / 2);
        let mut judges = early.chain((0..count).step_by(count.div_ceil(JUDGES).max(1)));
        judges.all(|sample| self.value(site, atom, sample) != Some(0))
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
