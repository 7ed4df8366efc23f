//! Hashes that are equal for formulas which differ only in the order and nesting of conjunctions,
//! and in the direction of equations.

use std::hash::BuildHasher;

use pasver_certificates::{Op, Sort, Table, Term};
use rustc_hash::FxBuildHasher;

/// By term. That of a conjunction is the sum for its parts.
#[derive(Default)]
pub struct Shapes(Vec<u64>);

fn mix(word: u64) -> u64 {
    let word = (word ^ word >> 31).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (word ^ word >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9) ^ 1
}

impl Shapes {
    /// The shapes that the terms would have with `images` in the place of `constants`.
    pub fn renaming(table: &Table, constants: &[Term], images: &[Term]) -> Shapes {
        let mut shapes = Shapes::default();
        shapes.extend_with(table, |term| {
            let position = constants.iter().position(|&it| it == term);
            position.map_or(term, |at| images[at])
        });
        shapes
    }

    /// Takes in the terms that the table has gained.
    pub fn extend(&mut self, table: &Table) {
        self.extend_with(table, |term| term);
    }

    fn extend_with(&mut self, table: &Table, rename: impl Fn(Term) -> Term) {
        for term in (self.0.len()..table.term_count()).map(Term::at) {
            let (op, arguments) = (table.op(term), table.arguments(term));
            let parts = arguments.iter().map(|&part| self.of(part));
            let shape = match (op, arguments) {
                (Op::And, _) => parts.fold(0, u64::wrapping_add),
                (_, []) => mix(u64::from(rename(term).code()) + 2),
                (Op::Equal, &[side, _]) if table.sort(side) != Sort::BOOL => {
                    mix(parts.fold(0, u64::wrapping_add))
                }
                _ => parts.fold(FxBuildHasher.hash_one(op), |hash, part| {
                    mix(mix(hash) ^ part)
                }),
            };
            self.0.push(shape);
        }
    }

    pub fn of(&self, literal: Term) -> u64 {
        match literal.is_negated() {
            true => mix(!self.0[literal.index()]),
            false => self.0[literal.index()],
        }
    }
}
