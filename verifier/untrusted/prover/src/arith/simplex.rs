//! The general simplex method of Dutertre and de Moura, over the stack of bounds.
//!
//! A sum has a row only while it needs one: the row is made when the sum gets a bound, and is
//! dropped, not updated, if a pivot meets it while it has none.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::bounds::{Bounds, Side, Var};
use super::farkas::Farkas;
use super::tableau::Tableau;
use crate::context::Context;
use crate::number::Int;
use crate::proof::Fact;

/// The basic variables that may be out of bounds.
#[derive(Default)]
struct Suspects {
    list: Vec<Var>,
    is_listed: Vec<bool>,
}

impl Suspects {
    #[inline]
    fn push(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_listed[var as usize], true) {
            self.list.push(var);
        }
    }
}

#[derive(Default)]
pub struct Simplex {
    pub tableau: Tableau,
    /// By variable: whether it is a sum that is neither a row nor a column just now.
    is_dormant: Vec<bool>,
    suspects: Suspects,
    /// How many bounds of the stack have been taken in.
    height: usize,
    others: Vec<Var>,
}

impl Simplex {
    pub fn backtrack(&mut self, height: usize) {
        self.height = self.height.min(height);
    }

    /// The value of a variable that is not dormant, rounded down.
    pub fn floor(&self, var: Var) -> Int {
        match self.tableau.rows.get(var as usize) {
            None => Int::ZERO,
            Some(row) if row.entries.is_empty() => self.tableau.column(var).value.clone(),
            Some(row) => row.numerator.div_floor(&row.denominator),
        }
    }

    /// What `floor` leaves off.
    pub fn fraction(&self, var: Var) -> f64 {
        let Some(row) = self
            .tableau
            .rows
            .get(var as usize)
            .filter(|row| !row.entries.is_empty())
        else {
            return 0.0;
        };
        row.numerator.mod_floor(&row.denominator).approximate() / row.denominator.approximate()
    }

    /// The value of a sum of unknowns, as a numerator and a positive denominator.
    pub fn exact(&self, sum: &[(Var, Int)]) -> (Int, Int) {
        let (mut numerator, mut denominator) = (Int::ZERO, Int::ONE);
        for (var, coefficient) in sum {
            if !self.tableau.is_basic(*var) {
                numerator += &(&(coefficient * &self.floor(*var)) * &denominator);
                continue;
            }
            let row = self.tableau.row(*var);
            if !denominator.is_multiple_of(&row.denominator) {
                let factor = row
                    .denominator
                    .div_floor(&row.denominator.gcd(&denominator));
                (numerator, denominator) = (&numerator * &factor, &denominator * &factor);
            }
            let scale = denominator.div_floor(&row.denominator);
            numerator += &(&(coefficient * &row.numerator) * &scale);
        }
        (numerator, denominator)
    }

    /// Gives these unknowns new values, which must keep every sum within its bounds.
    pub fn move_to(&mut self, bounds: &Bounds, point: Vec<(Var, Int)>) {
        self.take_in_bounds(bounds);
        let mut changes: FxHashMap<Var, Int> = point.into_iter().collect();
        let mut sums: Vec<Var> = changes
            .keys()
            .flat_map(|&v| bounds.variable(v).uses.clone())
            .collect();
        sums.sort_unstable();
        sums.dedup();
        sums.retain(|&sum| self.has(sum));
        for sum in sums {
            let parts = bounds.variable(sum).definition.iter();
            let value = parts.fold(Int::ZERO, |total, (var, coefficient)| {
                let part = changes
                    .get(var)
                    .cloned()
                    .unwrap_or_else(|| self.floor(*var));
                &total + &(coefficient * &part)
            });
            changes.insert(sum, value);
        }
        let mut changes: Vec<(Var, Int)> = changes.into_iter().collect();
        changes.sort_unstable();
        for (var, value) in changes {
            if !self.tableau.is_basic(var) {
                self.set_value(var, value);
            }
        }
    }

    pub fn approximate(&self, var: Var) -> f64 {
        match self.tableau.rows.get(var as usize) {
            Some(row) if !row.entries.is_empty() => {
                row.numerator.approximate() / row.denominator.approximate()
            }
            _ => self.floor(var).approximate(),
        }
    }

    /// Whether the variable is in the tableau, which a dormant sum is not.
    pub fn has(&self, var: Var) -> bool {
        self.is_dormant.get(var as usize) == Some(&false)
    }

    /// Moves a variable outside the basis. The next check repairs the rows.
    pub fn set_value(&mut self, var: Var, value: Int) {
        let suspects = &mut self.suspects;
        (self.tableau).set_value(var, value, |basic| suspects.push(basic));
    }

    fn take_in_bounds(&mut self, bounds: &Bounds) {
        let fresh = &bounds.variables[self.is_dormant.len()..];
        if !fresh.is_empty() {
            (self.is_dormant).extend(fresh.iter().map(|v| !v.definition.is_empty()));
            self.tableau.grow(bounds.variables.len());
            self.suspects
                .is_listed
                .resize(bounds.variables.len(), false);
        }
        for bound in &bounds.stack[self.height..] {
            let var = bound.var;
            if std::mem::take(&mut self.is_dormant[var as usize]) {
                self.tableau.define(var, &bounds.variable(var).definition);
            }
            if self.tableau.is_basic(var) {
                self.suspects.push(var);
            } else if (bound.side).is_tighter(&bound.value, &self.tableau.column(var).value) {
                self.set_value(var, bound.value.clone());
            }
        }
        self.height = bounds.stack.len();
    }

    /// The side on which a basic variable is out of bounds.
    #[inline]
    fn violation(&self, bounds: &Bounds, var: Var) -> Option<Side> {
        let row = self.tableau.row(var);
        let is_violated = |&side: &Side| {
            let limit = bounds.limit(var, side);
            limit.is_some_and(|limit| side.is_tighter(&(limit * &row.denominator), &row.numerator))
        };
        let sides = [Side::Lower, Side::Upper];
        (sides.into_iter().find(is_violated)).filter(|_| !row.entries.is_empty())
    }

    /// Pivots until all bounds hold, or a row shows that they cannot. Returns false if the budget
    /// or the deadline comes first.
    pub fn check(
        &mut self,
        cx: &mut Context,
        bounds: &Bounds,
        farkas: &mut Farkas,
        deadline: u64,
    ) -> Result<bool, Fact> {
        self.take_in_bounds(bounds);
        let mut pivots = 0;
        loop {
            cx.budget.spend(1 + std::mem::take(&mut self.tableau.work));
            if cx.budget.is_exhausted() || cx.budget.spent > deadline {
                return Ok(false);
            }
            // Bland's rule ensures an end, but is slow, so it is the last resort.
            let follows_bland = pivots > 100 + 4 * bounds.variables.len();
            let Some((var, side)) = self.choose_leaving(bounds, follows_bland) else {
                return Ok(true);
            };
            let Some(entering) = self.choose_entering(bounds, var, side, follows_bland) else {
                return Err(self.explain(cx, bounds, farkas, var, side));
            };
            let limit = bounds.limit(var, side).expect("it is violated").clone();
            self.pivot(bounds, var, entering, limit);
            pivots += 1;
        }
    }

    /// The row that is furthest out of bounds for its length: the dual steepest edge.
    fn choose_leaving(&mut self, bounds: &Bounds, follows_bland: bool) -> Option<(Var, Side)> {
        let mut suspects = std::mem::take(&mut self.suspects);
        let (mut best, mut work) = (None, suspects.list.len());
        suspects.list.retain(|&var| {
            let Some(side) = self.violation(bounds, var) else {
                suspects.is_listed[var as usize] = false;
                return false;
            };
            let row = self.tableau.row(var);
            let score = if follows_bland {
                -f64::from(var)
            } else {
                work += row.entries.len() / 4;
                let limit = bounds.limit(var, side).map_or(0.0, Int::approximate);
                let denominator = row.denominator.approximate();
                let excess = row.numerator.approximate() - limit * denominator;
                let squares = row
                    .entries
                    .iter()
                    .map(|entry| entry.1.approximate().powi(2));
                excess * excess / (squares.sum::<f64>() + denominator * denominator)
            };
            if best.is_none_or(|(_, _, best)| score > best) {
                best = Some((var, side, score));
            }
            true
        });
        self.suspects = suspects;
        self.tableau.work += work;
        best.map(|(var, side, _)| (var, side))
    }

    fn choose_entering(
        &mut self,
        bounds: &Bounds,
        basic: Var,
        side: Side,
        follows_bland: bool,
    ) -> Option<Var> {
        self.tableau.work += self.tableau.row(basic).entries.len();
        let tableau = &self.tableau;
        let mut movable = tableau.row(basic).entries.iter().filter(|(var, c)| {
            bounds.limit(*var, side.opposite().times(c)) != Some(&tableau.column(*var).value)
        });
        // A short column changes few rows, and a large coefficient moves the values least.
        let cost = |(var, coefficient): &&(Var, Int)| {
            let magnitude = Reverse(coefficient.approximate().abs().to_bits());
            (
                !bounds.is_free(*var),
                tableau.column(*var).count.ilog2(),
                magnitude,
            )
        };
        let choice = match follows_bland {
            true => movable.next(),
            false => movable.min_by_key(cost),
        };
        choice.map(|entry| entry.0)
    }

    pub fn pivot(&mut self, bounds: &Bounds, leaving: Var, entering: Var, value: Int) {
        self.others.clear();
        (self.others).extend_from_slice(self.tableau.rows_with(entering));
        self.others.retain(|&other| {
            if other == leaving {
                return false;
            }
            if !bounds.is_free(other) {
                self.suspects.push(other);
            } else if !bounds.variable(other).definition.is_empty() {
                self.tableau.remove_row(other);
                self.is_dormant[other as usize] = true;
                return false;
            }
            true
        });
        self.tableau.pivot(leaving, entering, value, &self.others);
        self.suspects.push(entering);
    }

    fn explain(
        &self,
        cx: &mut Context,
        bounds: &Bounds,
        farkas: &mut Farkas,
        basic: Var,
        side: Side,
    ) -> Fact {
        let row = self.tableau.row(basic);
        farkas.cite(bounds, bounds.tightest(basic, side), &row.denominator);
        for (var, coefficient) in &row.entries {
            let blocking = bounds.tightest(*var, side.opposite().times(coefficient));
            farkas.cite(bounds, blocking, &coefficient.abs());
        }
        farkas.finish(cx, bounds)
    }
}
