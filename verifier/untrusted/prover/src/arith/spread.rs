//! Moves an unknown to another value, where two terms are equal only by accident.
//!
//! Unconstrained unknowns all start at 0. Deciding their equalities pair by pair would take
//! quadratic time or worse, while most can simply step aside within all their bounds.

use pasver_certificates::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Arith;
use super::bounds::{Side, Var};
use crate::context::Context;
use crate::number::Int;
use crate::tuning::bounds::{MOST_MOVES, NEAR};

#[derive(Default)]
pub struct Spread {
    moves: FxHashMap<Var, u32>,
    /// The values that moves have given, and the greatest of them.
    taken: FxHashSet<Int>,
    highest: Int,
}

/// The values that an unknown could take while all others keep theirs.
#[derive(Default)]
struct Freedom {
    limits: [Option<Int>; 2],
    /// The values at which a false equation would hold.
    forbidden: FxHashSet<Int>,
}

impl Freedom {
    fn admits(&self, value: &Int) -> bool {
        let excludes = |side: Side| {
            let limit = self.limits[side as usize].as_ref();
            limit.is_some_and(|limit| side.is_tighter(limit, value))
        };
        !excludes(Side::Lower) && !excludes(Side::Upper) && !self.forbidden.contains(value)
    }
}

impl Arith {
    fn freedom(&self, cx: &mut Context, var: Var) -> Freedom {
        let mut freedom = Freedom::default();
        for &holder in [var].iter().chain(&self.bounds.variable(var).uses) {
            let variable = self.bounds.variable(holder);
            cx.budget
                .spend(2 + variable.definition.len() + variable.atoms.len());
            let (mut coefficient, mut rest) = (&Int::ONE, Int::ZERO);
            for (part, factor) in &variable.definition {
                match *part == var {
                    true => coefficient = factor,
                    false => rest += &(factor * &self.variable_value(*part)),
                }
            }
            for side in [Side::Lower, Side::Upper] {
                let Some(limit) = self.bounds.limit(holder, side.times(coefficient)) else {
                    continue;
                };
                let limit = side.divide(&(limit - &rest), coefficient);
                let known = &mut freedom.limits[side as usize];
                if known
                    .as_ref()
                    .is_none_or(|old| side.is_tighter(&limit, old))
                {
                    *known = Some(limit);
                }
            }
            for atom in variable
                .atoms
                .iter()
                .map(|&i| &self.bounds.atoms[i as usize])
            {
                if atom.is_equation && cx.trail.is_false(atom.literal) {
                    freedom
                        .forbidden
                        .insert((&atom.constant - &rest).div_floor(coefficient));
                }
            }
        }
        freedom
    }

    /// Tries to change the difference of two integer terms. All values must be integers.
    pub fn separate(&mut self, cx: &mut Context, left: Term, right: Term) -> bool {
        let difference = self.linearizer.difference(&cx.table, left, right);
        let mut unknowns = difference.terms.iter().rev().take(4);
        unknowns.any(|&(unknown, _)| {
            let var = self.unknown(unknown);
            let moves = self.spread.moves.entry(var).or_default();
            *moves += 1;
            *moves <= MOST_MOVES && self.step_aside(cx, var)
        })
    }

    fn step_aside(&mut self, cx: &mut Context, var: Var) -> bool {
        let (freedom, old) = (self.freedom(cx, var), self.variable_value(var));
        let spread = &mut self.spread;
        let is_free =
            |value: &Int| *value != old && !spread.taken.contains(value) && freedom.admits(value);
        let near = (1..=NEAR)
            .flat_map(|step| [step, -step])
            .map(|step| &old + &Int::Small(step));
        let Some(value) = near.chain([&spread.highest + &Int::ONE]).find(is_free) else {
            return false;
        };
        spread.highest = value.clone().max(spread.highest.clone());
        spread.taken.insert(value.clone());
        match value.small().filter(|_| value.width() < 48) {
            _ if self.uses_simplex() => self.simplex.move_to(&self.bounds, vec![(var, value)]),
            Some(small) => self.loops.set_value(&self.bounds, var, small),
            None => return false,
        }
        true
    }
}
