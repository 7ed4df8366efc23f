//! Puts together the weighted sums of bounds that the rule `residue` checks.
//!
//! A sum often contradicts by more than it must. That margin is spent on older, weaker bounds in
//! place of recent ones, which makes the lemma more general and the jump back longer.

use pasver_certificates::Term;

use super::bounds::{Bounds, Side};
use crate::context::Context;
use crate::number::Int;
use crate::proof::Fact;

#[derive(Default)]
pub struct Farkas {
    literals: Vec<Term>,
    weights: Vec<Int>,
    /// Bounds that may yet be weakened, with their weights.
    cited: Vec<(u32, Int)>,
    /// The constant that remains of the sum so far; it must end up positive.
    total: Int,
    /// Set if `total` leaves out some literal.
    is_partial: bool,
}

impl Farkas {
    /// Adds any literal to the clause, with its weight as the rule reads it.
    pub fn list(&mut self, literal: Term, weight: Int) {
        self.is_partial = true;
        self.literals.push(literal);
        self.weights.push(weight);
    }

    fn list_atom(&mut self, bounds: &Bounds, literal: Term, side: Side, weight: &Int) {
        let atom = bounds.atom(literal).expect("a bound comes from an atom");
        let is_negative = atom.is_equation && atom.is_reversed == (side == Side::Upper);
        self.literals.push(!literal);
        self.weights.push(weight.negated_if(is_negative));
    }

    /// Supposes an atom's literal, as a bound on this side, with a positive weight.
    pub fn suppose(&mut self, bounds: &Bounds, literal: Term, side: Side, weight: &Int) {
        let atom = bounds.atom(literal).expect("a bound comes from an atom");
        let value = &atom.constant + &Int::Small((atom.literal != literal).into());
        self.total += &(weight * &value.negated_if(side == Side::Upper));
        self.list_atom(bounds, literal, side, weight);
    }

    /// Supposes the bound with this index, or one that it replaced.
    pub fn cite(&mut self, bounds: &Bounds, index: u32, weight: &Int) {
        let bound = &bounds.stack[index as usize];
        self.total += &(weight * &bound.value.negated_if(bound.side == Side::Upper));
        self.cited.push((index, weight.clone()));
    }

    fn weaken(&mut self, bounds: &Bounds) {
        self.cited
            .sort_unstable_by_key(|entry| std::cmp::Reverse(entry.0));
        for (index, weight) in &mut self.cited {
            let mut bound = &bounds.stack[*index as usize];
            while let Some(older) = bounds.stack.get(bound.previous as usize) {
                let rest = &self.total - &(&*weight * &(&bound.value - &older.value).abs());
                if !rest.is_positive() {
                    break;
                }
                (self.total, *index, bound) = (rest, bound.previous, older);
            }
        }
    }

    pub fn finish(&mut self, cx: &mut Context, bounds: &Bounds) -> Fact {
        if !self.is_partial && self.total > Int::ONE {
            self.weaken(bounds);
        }
        while let Some((index, weight)) = self.cited.pop() {
            let bound = &bounds.stack[index as usize];
            self.list_atom(bounds, bound.literal, bound.side, &weight);
        }
        cx.budget.spend(4 + 3 * self.literals.len());
        let fact = cx.log.residue(&self.literals, &self.weights);
        self.literals.clear();
        self.weights.clear();
        (self.total, self.is_partial) = (Int::ZERO, false);
        fact
    }
}
