//! From rational values to integers.
//!
//! Every step here is a case split on a new inequality, which needs no proof. The split is on one
//! unknown, or on the integer combination of a row from which Gomory's cut is derived.

use super::bounds::Var;
use super::{Arith, Linear};
use crate::number::Int;
use crate::solver::Solver;

impl Arith {
    /// A sum of variables, with the definitions among them written out.
    fn in_unknowns(&self, parts: impl IntoIterator<Item = (Var, Int)>, constant: Int) -> Linear {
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

    /// The row's basic variable less the nearest integer multiples of the others, less its floor.
    fn row_split(&self, basic: Var) -> Linear {
        let tableau = &self.simplex.tableau;
        let row = tableau.row(basic);
        let mut floor = self.simplex.floor(basic);
        let mut parts = vec![(basic, Int::ONE)];
        for (var, coefficient) in &row.entries {
            let multiple = -&coefficient.div_round(&row.denominator);
            floor += &(&multiple * &tableau.column(*var).value);
            parts.push((*var, multiple));
        }
        self.in_unknowns(parts, -&floor)
    }
}

impl Solver {
    /// Returns false if all values are integers, and otherwise prepares a split that excludes them.
    pub fn branch_on_fraction(&mut self) -> bool {
        let arith = &mut self.arith;
        if !arith.uses_simplex() {
            return false;
        }
        self.cx.budget.spend(arith.bounds.variables.len() / 2);
        let fractional = arith.fractional_unknowns();
        if fractional.is_empty() {
            return false;
        }
        arith.branchings += 1;
        let var = fractional[arith.branchings as usize / 2 % fractional.len()];
        let split = if arith.branchings.is_multiple_of(2) {
            arith.row_split(var)
        } else {
            arith.in_unknowns([(var, Int::ONE)], -&arith.simplex.floor(var))
        };
        let literal = split.at_most_zero(&mut self.cx.table);
        self.encode(literal);
        self.order.prefer(literal);
        true
    }
}
