//! Bounds on how far an `ite` is from what its branches have in common.
//!
//! After `n` choices between `c` and `c + 1`, case splits need `2ⁿ` cases to compare the result with
//! the start. With `0 ≤ ite − c ≤ 1` for each choice, one residue does it. Few goals need these
//! bounds, so they are derived only once a search has had to restart.

use pasver_certificates::{Op, Term};
use rustc_hash::FxHashMap;

use super::{Linear, Side};
use crate::context::Terms;
use crate::number::Int;
use crate::proof::Fact;
use crate::solver::Solver;
use crate::tuning::bounds::MOST_INNER_CHOICES;

/// A choice is its base plus an amount within these limits, each with its level-0 literal.
struct Offset {
    base: Linear,
    limits: [(Int, Term); 2],
}

#[derive(Default)]
pub struct Offsets {
    /// The choices that have not been looked at, with the lemma `choose` for each branch.
    pub pending: Vec<(Term, [Fact; 2])>,
    known: FxHashMap<Term, Offset>,
}

/// A branch as a sum, plus multiples of the offsets of the choices that were taken out of it.
struct Branch {
    sum: Linear,
    offsets: Vec<(Term, Int)>,
}

impl Offsets {
    /// Replaces choices by their bases, latest first, for as long as the branches differ in one.
    fn bring_together(&self, branches: &mut [Branch; 2]) {
        for _ in 0..MOST_INNER_CHOICES {
            let mut difference = branches[0].sum.clone();
            difference.add(&branches[1].sum, &Int::MINUS_ONE);
            let Some((choice, offset)) =
                (difference.terms.last()).and_then(|latest| self.known.get_key_value(&latest.0))
            else {
                return;
            };
            for branch in branches.iter_mut() {
                if let Some(at) = branch.sum.terms.iter().position(|t| t.0 == *choice) {
                    let (_, factor) = branch.sum.terms.remove(at);
                    branch.sum.add(&offset.base, &factor);
                    branch.offsets.push((*choice, factor));
                }
            }
        }
    }
}

impl Solver {
    /// The level must be 0.
    pub fn derive_offsets(&mut self) {
        for (term, lemmas) in std::mem::take(&mut self.arith.offsets.pending) {
            if !self.propagate_facts() {
                return;
            }
            if let Some(offset) = self.derive_offset(term, lemmas) {
                self.arith.offsets.known.insert(term, offset);
            }
        }
    }

    fn derive_offset(&mut self, term: Term, lemmas: [Fact; 2]) -> Option<Offset> {
        self.cx.budget.spend(50);
        let [_, first, second] = self.cx.table.parts(term);
        let mut branches = [first, second].map(|branch| Branch {
            sum: self.arith.linearizer.of(&self.cx.table, branch),
            offsets: Vec::new(),
        });
        self.arith.offsets.bring_together(&mut branches);
        let mut common = branches[0].sum.terms.clone();
        common.retain(|part| branches[1].sum.terms.binary_search(part).is_ok());
        if common.is_empty() {
            return None;
        }
        let base = Linear::from_terms(common, Int::ZERO);
        (branches.iter_mut()).for_each(|branch| branch.sum.add(&base, &Int::MINUS_ONE));
        let ends = |side: Side| {
            let [first, second] = [&branches[0], &branches[1]].map(|b| self.branch_end(b, side));
            Some((first?, second?))
        };
        let (low, high) = (ends(Side::Lower)?, ends(Side::Upper)?);
        let base_term = base.to_term(&mut self.cx.table);
        let distance = self.cx.table.make(Op::Subtract, &[term, base_term]);
        let limits = [
            (Side::Lower, low.0.min(low.1)),
            (Side::Upper, high.0.max(high.1)),
        ];
        let limits = limits.map(|(side, limit)| {
            let literal = self.bound_literal(distance, side, &limit);
            let mut hints = Vec::new();
            for (branch, lemma) in branches.iter().zip(lemmas) {
                for (choice, factor) in &branch.offsets {
                    let limits = &self.arith.offsets.known[choice].limits;
                    (self.arith.farkas).list(!limits[side.times(factor) as usize].1, factor.abs());
                }
                hints.extend([
                    self.bound_branch(term, lemma, &branch.sum, side, literal),
                    lemma,
                ]);
            }
            self.add_resolvent(&[literal], &hints);
            (limit, literal)
        });
        Some(Offset { base, limits })
    }

    fn branch_end(&self, branch: &Branch, side: Side) -> Option<Int> {
        let mut end = self.arith.extreme(&branch.sum, side)?;
        for (choice, factor) in &branch.offsets {
            let limits = &self.arith.offsets.known[choice].limits;
            end += &(factor * &limits[side.times(factor) as usize].0);
        }
        Some(end)
    }
}
