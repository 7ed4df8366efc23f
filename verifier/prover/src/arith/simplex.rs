//! The general simplex method of Dutertre and de Moura, over the stack of bounds.
//!
//! A sum has a row only while it needs one: the row is made when the sum gets a bound, and is
//! dropped, not updated, if a pivot meets it while it has none.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::bounds::{Bounds, Farkas, Side, Var};
use super::tableau::Tableau;
use crate::context::Context;
use crate::number::Int;
use crate::proof::Fact;

/// The basic variables that may be out of bounds, lowest first.
#[derive(Default)]
struct Suspects {
    heap: BinaryHeap<Reverse<Var>>,
    is_listed: Vec<bool>,
}

impl Suspects {
    #[inline]
    fn push(&mut self, var: Var) {
        if !std::mem::replace(&mut self.is_listed[var as usize], true) {
            self.heap.push(Reverse(var));
        }
    }

    fn pop(&mut self) -> Option<Var> {
        let Reverse(var) = self.heap.pop()?;
        self.is_listed[var as usize] = false;
        Some(var)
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

    fn approximate(&self, var: Var) -> f64 {
        match self.tableau.rows.get(var as usize) {
            Some(row) if !row.entries.is_empty() => {
                row.numerator.approximate() / row.denominator.approximate()
            }
            _ => self.floor(var).approximate(),
        }
    }

    /// Whether the value is nearer to being at most `limit` than above it. A heuristic.
    pub fn is_at_most(&self, var: Var, definition: &[(Var, Int)], limit: &Int) -> bool {
        let is_dormant = self.is_dormant.get(var as usize) != Some(&false);
        let value = if is_dormant && !definition.is_empty() {
            let parts = definition.iter();
            (parts.map(|(part, c)| c.approximate() * self.approximate(*part))).sum()
        } else {
            self.approximate(var)
        };
        value < limit.approximate() + 0.5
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

    /// Pivots until all bounds hold, a row shows that they cannot, or the budget ends.
    pub fn check(
        &mut self,
        cx: &mut Context,
        bounds: &Bounds,
        farkas: &mut Farkas,
    ) -> Result<(), Fact> {
        self.take_in_bounds(bounds);
        let mut pivots = 0;
        loop {
            cx.budget.spend(1 + std::mem::take(&mut self.tableau.work));
            if cx.budget.is_exhausted() {
                return Ok(());
            }
            let Some(var) = self.suspects.pop() else {
                return Ok(());
            };
            let Some(side) = self.violation(bounds, var) else {
                continue;
            };
            // Bland's rule ensures an end, but is slow, so it is the last resort.
            let follows_bland = pivots > 100 + bounds.variables.len();
            let Some(entering) = self.choose_entering(bounds, var, side, follows_bland) else {
                self.suspects.push(var);
                return Err(self.explain(cx, bounds, farkas, var, side));
            };
            let limit = bounds.limit(var, side).expect("it is violated").clone();
            self.pivot(bounds, var, entering, limit);
            pivots += 1;
        }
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
        let cost = |(var, coefficient): &&(Var, Int)| {
            let column = tableau.column(*var);
            (!bounds.is_free(*var), column.count, coefficient.width())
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
        farkas.finish(cx)
    }
}
