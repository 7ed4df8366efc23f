//! From rational values to integers.
//!
//! Every step here is a case split on a new inequality, which needs no proof. No one kind of split
//! suits all problems, so the kinds take turns, and the turns get longer. Where one side of a split
//! is infeasible, clause learning keeps the other as a cut.

use pasver_certificates::Term;

use super::bounds::{Side, Var};
use super::region::{Direction, Survey};
use super::{Arith, Linear};
use crate::context::Budget;
use crate::number::Int;
use crate::solver::Solver;
use crate::tuning::integers::{FEW_VALUES, FEWEST_SPLITS, FIRST_TURNS, RADII, WIDEST_SPLIT};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// Branch and bound.
    Unknowns,
    /// The coordinates of a reduced lattice basis.
    Lattice,
    /// The disjunctions from which Gomory's cuts are derived.
    Rows,
}

/// In the order of their turns.
const KINDS: [Kind; 3] = [Kind::Unknowns, Kind::Lattice, Kind::Rows];

#[derive(Default)]
pub struct Branching {
    turn: usize,
    /// The steps spent when the turn began, and the splits made in it.
    began: u64,
    splits: Vec<Term>,
    count: usize,
    /// This turn's directions, once it has looked for them.
    directions: Option<Vec<Direction>>,
}

impl Arith {
    /// A sum of variables, with the definitions among them written out.
    pub(super) fn in_unknowns(
        &self,
        parts: impl IntoIterator<Item = (Var, Int)>,
        constant: Int,
    ) -> Linear {
        let mut terms = Vec::new();
        for (var, factor) in parts {
            let variable = self.bounds.variable(var);
            if variable.definition.is_empty() {
                terms.push((variable.term, factor));
                continue;
            }
            for (part, coefficient) in &variable.definition {
                terms.push((self.bounds.variable(*part).term, coefficient * &factor));
            }
        }
        Linear::from_terms(terms, constant)
    }

    fn fractional_unknowns(&self) -> Vec<Var> {
        let tableau = &self.simplex.tableau;
        let is_fractional = |&var: &Var| {
            tableau.is_basic(var)
                && self.bounds.variable(var).definition.is_empty()
                && !tableau.row(var).is_integral()
        };
        (0..tableau.rows.len() as Var)
            .filter(is_fractional)
            .collect()
    }

    /// The distance between a variable's bounds, if it has both.
    pub(super) fn span(&self, var: Var) -> Option<Int> {
        Some(self.bounds.limit(var, Side::Upper)? - self.bounds.limit(var, Side::Lower)?)
    }

    /// The row's basic variable less the nearest integer multiples of the others, less its floor.
    fn row_split(&self, basic: Var) -> Option<Linear> {
        let tableau = &self.simplex.tableau;
        let row = tableau.row(basic);
        let mut floor = self.simplex.floor(basic);
        let mut parts = vec![(basic, Int::ONE)];
        for (var, coefficient) in &row.entries {
            let multiple = -&coefficient.div_round(&row.denominator);
            floor += &(&multiple * &tableau.column(*var).value);
            parts.push((*var, multiple));
        }
        let split = self.in_unknowns(parts, -&floor);
        let widest = WIDEST_SPLIT * (1 + self.branching.turn / KINDS.len()).min(16) as u64;
        let is_narrow = split.terms.iter().all(|t| t.1.width() <= widest);
        is_narrow.then_some(split)
    }

    /// The first direction with a fractional value, and whether its middle lies below that value.
    fn lattice_split(&self, budget: &mut Budget) -> Option<(Linear, bool)> {
        self.branching
            .directions
            .iter()
            .flatten()
            .find_map(|direction| {
                budget.spend(4 * direction.sum.len());
                let (numerator, denominator) = self.simplex.exact(&direction.sum);
                if numerator.is_multiple_of(&denominator) {
                    return None;
                }
                let floor = numerator.div_floor(&denominator);
                let is_below = direction.middle < floor.approximate() + 0.5;
                Some((self.in_unknowns(direction.sum.clone(), -&floor), is_below))
            })
    }

    /// A sum that the current values put strictly between 0 and 1, and whether to try "at most 0"
    /// first. There is none if the values have been made integers instead.
    fn choose_split(&mut self, fractional: &[Var], budget: &mut Budget) -> Option<(Linear, bool)> {
        let Branching { turn, count, .. } = self.branching;
        let narrowest = fractional
            .iter()
            .filter_map(|&v| Some((self.span(v)?, v)))
            .min();
        let few = narrowest.filter(|entry| entry.0 < Int::Small(FEW_VALUES));
        let var = few
            .as_ref()
            .map_or(fractional[count / 2 % fractional.len()], |entry| entry.1);
        let kind = KINDS[turn % KINDS.len()];
        if kind == Kind::Lattice && self.branching.directions.is_none() {
            let radius = RADII[turn / KINDS.len() % RADII.len()];
            let directions = match self.survey(var, radius, budget) {
                Survey::Solved => return None,
                Survey::Directions(directions) => directions,
                Survey::TooLarge => Vec::new(),
            };
            self.branching.directions = Some(directions);
            self.branching.began = budget.spent;
        }
        let is_below = self.simplex.fraction(var) < 0.5;
        let special = match kind {
            Kind::Lattice => self.lattice_split(budget),
            Kind::Rows => self.row_split(var).map(|split| (split, is_below)),
            Kind::Unknowns => None,
        };
        let plain = || self.in_unknowns([(var, Int::ONE)], -&self.simplex.floor(var));
        Some(special.unwrap_or_else(|| (plain(), is_below)))
    }
}

impl Solver {
    /// Returns false if all values are integers, and otherwise takes a step towards that.
    pub fn branch_on_fraction(&mut self) -> bool {
        if !self.arith.uses_simplex() {
            return false;
        }
        self.cx.budget.spend(self.arith.bounds.variables.len() / 2);
        let fractional = self.arith.fractional_unknowns();
        if fractional.is_empty() {
            return false;
        }
        let branching = &mut self.arith.branching;
        if branching.splits.is_empty() {
            branching.began = self.cx.budget.spent;
        }
        let (round, kind) = (branching.turn / KINDS.len(), branching.turn % KINDS.len());
        let length = FIRST_TURNS[kind] << round.min(32);
        if branching.splits.len() > FEWEST_SPLITS && self.cx.budget.spent - branching.began > length
        {
            self.start_next_turn();
            return true;
        }
        branching.count += 1;
        if let Some((split, is_below)) = self.arith.choose_split(&fractional, &mut self.cx.budget) {
            let literal = split.at_most_zero(&mut self.cx.table);
            self.encode(literal);
            self.order.prefer(literal.negated_if(!is_below));
            self.arith.branching.splits.push(literal);
        }
        true
    }

    /// The last turn's splits would only keep the search where it failed.
    fn start_next_turn(&mut self) {
        self.backtrack(0);
        let branching = &mut self.arith.branching;
        branching.turn += 1;
        branching.directions = None;
        for split in branching.splits.drain(..) {
            if !self.focus.is_active(split) {
                self.order.dismiss(split);
            }
        }
    }
}
