//! Implies atoms from bounds: on the same variable, and across the definition of a sum.
//!
//! Only atoms that exist are implied, so propagation ends. Explanations are made on demand, from
//! the bounds that were on the stack at the time.

use pasver_certificates::Term;

use super::Arith;
use super::bounds::{Atom, Bounds, NONE, Side, Var};
use crate::context::Context;
use crate::number::Int;
use crate::proof::Fact;
use crate::sat::Cause;
use crate::tuning::bounds::MOST_USES;

/// Wider numbers take no part in propagation across definitions, so that `i128` cannot overflow.
const WIDEST_COEFFICIENT: u64 = 40;

/// A bound on `target` that follows from the definition of `sum`.
#[derive(Clone, Copy)]
pub struct Deduction {
    sum: Var,
    target: Var,
    side: Side,
    /// The height of the bound stack at the time.
    height: u32,
}

/// The terms of `definition − sum = 0`.
fn row(bounds: &Bounds, sum: Var) -> impl Iterator<Item = (Var, &Int)> {
    let parts = bounds.variable(sum).definition.iter();
    let parts = parts.map(|(var, coefficient)| (*var, coefficient));
    parts.chain([(sum, &Int::MINUS_ONE)])
}

/// The end of `coefficient × var` on this side, if it is known and fits the fast path.
#[inline]
fn extreme(bounds: &Bounds, var: Var, coefficient: &Int, side: Side) -> Option<i128> {
    let limit = bounds.limit(var, side.times(coefficient))?.small()?;
    let small = coefficient.small()?;
    (coefficient.width() <= WIDEST_COEFFICIENT).then(|| i128::from(small) * i128::from(limit))
}

/// The literal of an atom that a bound on its variable makes true.
#[inline]
fn implied_literal(atom: &Atom, side: Side, value: &Int) -> Option<Term> {
    if side == Side::Upper && !atom.is_equation {
        (*value <= atom.constant).then_some(atom.literal)
    } else {
        (side.is_tighter(value, &atom.constant)).then_some(!atom.literal)
    }
}

/// The atoms with constants from a new bound to the current one, inclusive.
#[inline]
fn atoms_passed<'a>(bounds: &'a Bounds, var: Var, side: Side, value: &Int) -> &'a [u32] {
    let atoms = &bounds.variable(var).atoms;
    let constant = |index: u32| &bounds.atoms[index as usize].constant;
    let from = |low: &Int| atoms.partition_point(|&index| constant(index) < low);
    let to = |high: &Int| atoms.partition_point(|&index| constant(index) <= high);
    let old = bounds.limit(var, side);
    match side {
        Side::Lower => &atoms[old.map_or(0, from)..to(value)],
        Side::Upper => &atoms[from(value)..old.map_or(atoms.len(), to)],
    }
}

impl Arith {
    /// To be called just before the bound with this index goes on the stack.
    pub(super) fn imply_by_bound(
        &mut self,
        cx: &mut Context,
        var: Var,
        side: Side,
        value: &Int,
        bound: u32,
    ) {
        let passed = atoms_passed(&self.bounds, var, side, value);
        cx.budget.spend(4 + passed.len());
        for atom in passed.iter().map(|&i| &self.bounds.atoms[i as usize]) {
            if let Some(literal) = implied_literal(atom, side, value) {
                cx.imply(literal, Cause::Bound(bound));
            } else if atom.is_equation && !cx.trail.is_true(atom.literal) {
                let is_pinned = self.bounds.limit(var, side.opposite()) == Some(value);
                if (is_pinned || cx.trail.is_false(atom.literal)) && !atom.is_split.replace(true) {
                    self.wanted_splits.push(atom.literal);
                }
            }
        }
    }

    pub(super) fn imply_new_atom(&mut self, cx: &mut Context, index: u32) {
        let atom = &self.bounds.atoms[index as usize];
        let var = atom.var;
        for side in [Side::Lower, Side::Upper] {
            let limit = self.bounds.limit(var, side);
            if let Some(literal) = limit.and_then(|value| implied_literal(atom, side, value)) {
                cx.imply(literal, Cause::Bound(self.bounds.tightest(var, side)));
            }
        }
        if !self.bounds.variable(var).definition.is_empty() {
            self.touch(var);
        }
    }

    #[inline]
    pub(super) fn touch(&mut self, sum: Var) {
        if !std::mem::replace(&mut self.is_touched[sum as usize], true) {
            self.touched.push(sum);
        }
    }

    /// Queues the definitions that a new bound on this variable bears on. Of very many, it takes
    /// the latest, which keeps a goal's cost independent of the number of goals before it.
    pub(super) fn touch_definitions(&mut self, cx: &mut Context, var: Var) {
        let variable = self.bounds.variable(var);
        let uses = variable.uses.len().saturating_sub(MOST_USES)..variable.uses.len();
        cx.budget.spend(uses.len());
        if !variable.definition.is_empty() {
            self.touch(var);
        }
        for position in uses {
            self.touch(self.bounds.variable(var).uses[position]);
        }
    }

    /// Whether the literal bounds a sum and was deduced from that sum's parts. It adds nothing.
    #[inline]
    pub(super) fn follows_from_parts(&self, cx: &Context, literal: Term, var: Var) -> bool {
        let cause = cx.trail.cause(literal);
        matches!(cause, Cause::Row(index) if self.deductions[index as usize].sum == var)
    }

    /// Goes through the queued definitions until one implies something.
    pub fn propagate(&mut self, cx: &mut Context) -> Result<(), Fact> {
        let assigned = cx.trail.literals.len();
        while cx.trail.literals.len() == assigned
            && let Some(sum) = self.touched.pop()
        {
            self.is_touched[sum as usize] = false;
            self.propagate_row(cx, sum, Side::Lower)?;
            self.propagate_row(cx, sum, Side::Upper)?;
        }
        Ok(())
    }

    /// The row adds up to 0, so the ends of all other terms on `side` bound each term on the other.
    fn propagate_row(&mut self, cx: &mut Context, sum: Var, side: Side) -> Result<(), Fact> {
        let bounds = &self.bounds;
        let (mut total, mut unbounded) = (0, None);
        for (var, coefficient) in row(bounds, sum) {
            cx.budget.spend(1);
            match extreme(bounds, var, coefficient, side) {
                Some(end) => total += end,
                None if unbounded.is_none() => unbounded = Some(var),
                None => return Ok(()),
            }
        }
        let room = if side == Side::Lower { -total } else { total };
        if unbounded.is_none() && room < 0 {
            for (var, coefficient) in row(bounds, sum) {
                let bound = bounds.tightest(var, side.times(coefficient));
                self.farkas.cite(bounds, bound, &coefficient.abs());
            }
            return Err(self.farkas.finish(cx, &self.bounds));
        }
        for (target, coefficient) in row(bounds, sum) {
            if unbounded.is_some_and(|only| only != target) {
                continue;
            }
            let own = extreme(bounds, target, coefficient, side).unwrap_or(0);
            let product = Int::from(own - total);
            let side = side.times(coefficient).opposite();
            let value = side.divide(&product, coefficient);
            if (bounds.limit(target, side)).is_some_and(|old| !side.is_tighter(&value, old)) {
                continue;
            }
            let assigned = cx.trail.literals.len();
            let cause = Cause::Row(self.deductions.len() as u32);
            let passed = atoms_passed(bounds, target, side, &value);
            cx.budget.spend(3 + passed.len());
            let mut imply = |&index: &u32| {
                if let Some(literal) = implied_literal(&bounds.atoms[index as usize], side, &value)
                {
                    cx.imply(literal, cause);
                }
            };
            // The strongest comes first, and the weaker ones then never reach the stack.
            match side {
                Side::Lower => passed.iter().rev().for_each(&mut imply),
                Side::Upper => passed.iter().for_each(&mut imply),
            }
            if cx.trail.literals.len() > assigned {
                self.deductions.push(Deduction {
                    sum,
                    target,
                    side,
                    height: bounds.stack.len() as u32,
                });
            }
        }
        Ok(())
    }

    pub fn explain_by_bound(&mut self, cx: &mut Context, literal: Term, bound: u32) -> Fact {
        let side = self.bounds.stack[bound as usize].side.opposite();
        self.farkas.suppose(&self.bounds, !literal, side, &Int::ONE);
        self.farkas.cite(&self.bounds, bound, &Int::ONE);
        self.farkas.finish(cx, &self.bounds)
    }

    pub fn explain_by_row(&mut self, cx: &mut Context, literal: Term, deduction: u32) -> Fact {
        let (bounds, deduction) = (&self.bounds, self.deductions[deduction as usize]);
        let target = row(bounds, deduction.sum).find(|part| part.0 == deduction.target);
        let (_, coefficient) = target.expect("the target is in the row");
        let denied = deduction.side.opposite();
        (self.farkas).suppose(bounds, !literal, denied, &coefficient.abs());
        let side = denied.times(coefficient);
        for (var, coefficient) in row(bounds, deduction.sum) {
            if var != deduction.target {
                let mut bound = bounds.tightest(var, side.times(coefficient));
                while bound >= deduction.height {
                    debug_assert_ne!(bound, NONE);
                    bound = bounds.stack[bound as usize].previous;
                }
                self.farkas.cite(bounds, bound, &coefficient.abs());
            }
        }
        self.farkas.finish(cx, &self.bounds)
    }
}
