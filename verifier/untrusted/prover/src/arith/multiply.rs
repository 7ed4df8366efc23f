//! New products, for goals that lemmas on the given ones do not settle.
//!
//! A true equation on one factor is multiplied by the other factor, which is a step of Buchberger's
//! algorithm. Two products without a common factor get a mixed one, through which they can be ordered.

use std::collections::BTreeMap;

use pasver_certificates::{Op, Table, Term};
use rustc_hash::FxHashSet;

use super::polynomial::degree;
use super::{Linear, Side, is_unknown};
use crate::context::Terms;
use crate::number::Int;
use crate::proof::Rule;
use crate::solver::Solver;
use crate::tuning::products::{
    HIGHEST_NEW_DEGREE, MOST_EQUATIONS, MOST_MULTIPLES, MOST_NEW_PRODUCTS, PATIENCE,
};

#[derive(Default)]
pub struct Multiplier {
    pub rounds: u32,
    /// How many rounds after the first were of no use to remainders.
    pub idle_rounds: u32,
    pub substitutions: usize,
    multiplied: FxHashSet<(Term, Term)>,
    added: FxHashSet<Term>,
}

/// The unknowns of a product in normal form; none if it has another form.
fn monomial_factors(table: &Table, mut product: Term) -> Vec<Term> {
    let mut factors = Vec::new();
    while let (Op::Multiply, &[left, right]) = (table.op(product), table.arguments(product)) {
        factors.push(right);
        product = left;
    }
    factors.push(product);
    factors.reverse();
    let is_plain = |&factor: &Term| is_unknown(table, factor) && table.op(factor) != Op::Multiply;
    let is_normal =
        factors.len() <= HIGHEST_NEW_DEGREE && factors.is_sorted() && factors.iter().all(is_plain);
    if is_normal { factors } else { Vec::new() }
}

impl Solver {
    /// Counts a round in which some of these products have wrong values, and after every few adds
    /// new ones. Returns whether it has been that long.
    pub(super) fn add_products(&mut self, products: &[Term]) -> bool {
        self.arith.multiplier.rounds += 1;
        if !self.arith.multiplier.rounds.is_multiple_of(PATIENCE) {
            return false;
        }
        self.factor_out(products);
        let progress = self.progress;
        for &product in products {
            let [left, right] = self.cx.table.parts(product);
            for (factor, other) in [(left, right), (right, left)] {
                for equation in self.equations_on(factor) {
                    self.multiply_equation(equation, other);
                }
            }
        }
        if self.progress == progress {
            self.mix_products(products);
        }
        true
    }

    /// Where three multiples of one unknown add up to less than it but not to 0, their sum must be
    /// seen as one multiple.
    fn factor_out(&mut self, products: &[Term]) {
        let mut multiples: BTreeMap<Term, Vec<(Term, Int)>> = BTreeMap::new();
        for &product in products {
            let (table, arith) = (&mut self.cx.table, &mut self.arith);
            let factors = monomial_factors(table, product);
            for (position, &factor) in factors.iter().enumerate() {
                let rest = [&factors[..position], &factors[position + 1..]].concat();
                let cofactor = rest
                    .into_iter()
                    .reduce(|a, b| table.make(Op::Multiply, &[a, b]));
                let list = multiples.entry(factor).or_default();
                if let Some(cofactor) = cofactor.filter(|&c| list.iter().all(|known| known.0 != c))
                {
                    list.push((cofactor, arith.value(table, product)));
                }
            }
        }
        for (factor, mut list) in multiples {
            list.truncate(MOST_MULTIPLES);
            let size = self.arith.value(&self.cx.table, factor).abs();
            let pairs = (0..list.len()).flat_map(|k| (0..k).map(move |j| (j, k)));
            for triple in pairs.flat_map(|(j, k)| (0..j).map(move |i| [i, j, k])) {
                for signs in [[1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]] {
                    let parts = triple
                        .map(|i| &list[i])
                        .into_iter()
                        .zip(signs.map(Int::Small));
                    let total = (parts.clone())
                        .fold(Int::ZERO, |sum, (part, sign)| &sum + &(&part.1 * &sign));
                    if !total.is_zero() && total.abs() < size {
                        let sum =
                            Linear::from_terms(parts.map(|(part, sign)| (part.0, sign)), Int::ZERO);
                        let sum = sum.to_term(&mut self.cx.table);
                        self.add_product([factor, sum], MOST_NEW_PRODUCTS);
                    }
                }
            }
        }
    }

    fn add_product(&mut self, factors: [Term; 2], most: usize) {
        if self.arith.multiplier.added.len() < most {
            let product = self.cx.table.make(Op::Multiply, &factors);
            self.arith.multiplier.added.insert(product);
            self.encode(product);
            self.add_root(Term::TRUE, product);
        }
    }

    /// The true equations that mention an unknown.
    fn equations_on(&self, unknown: Term) -> Vec<Term> {
        let bounds = &self.arith.bounds;
        let Some(var) = self.arith.existing_unknown(unknown) else {
            return Vec::new();
        };
        let holders = bounds.variable(var).uses.iter().copied().chain([var]);
        let fixed = holders.filter(|&holder| bounds.is_fixed(holder));
        let ends = fixed.flat_map(|v| [Side::Lower, Side::Upper].map(|s| bounds.tightest(v, s)));
        let literals = ends.map(|index| bounds.stack[index as usize].literal);
        literals
            .filter(|&l| self.cx.table.op(l) == Op::Equal)
            .collect()
    }

    fn multiply_equation(&mut self, equation: Term, factor: Term) {
        let (table, arith) = (&mut self.cx.table, &mut self.arith);
        let done = &mut arith.multiplier.multiplied;
        if done.len() >= MOST_EQUATIONS || done.contains(&(equation, factor)) {
            return;
        }
        let sides: [Term; 2] = table.parts(equation);
        let [left, right] = sides.map(|side| table.make(Op::Multiply, &[side, factor]));
        let is_low = |side| {
            degree(table, &mut arith.linearizer, side).is_some_and(|d| d <= HIGHEST_NEW_DEGREE)
        };
        if ![left, right].into_iter().all(is_low) {
            return;
        }
        done.insert((equation, factor));
        let conclusion = table.equal(left, right);
        self.add_lemma(Rule::Congruence, &[!equation, conclusion], [left, right]);
        self.add_root(equation, conclusion);
    }

    fn mix_products(&mut self, products: &[Term]) {
        let table = &self.cx.table;
        let plain = products
            .iter()
            .filter(|p| !self.arith.multiplier.added.contains(p));
        let mut pairs: Vec<Vec<Term>> = plain.map(|&p| monomial_factors(table, p)).collect();
        pairs.retain(|pair| pair.len() == 2 && pair[0] != pair[1]);
        for (position, one) in pairs.iter().enumerate() {
            for other in pairs[..position]
                .iter()
                .filter(|o| !o.iter().any(|f| one.contains(f)))
            {
                // One factor with each of the other's covers both ways to pair the factors up.
                for &factor in other {
                    self.add_product(
                        [one[0].min(factor), one[0].max(factor)],
                        MOST_NEW_PRODUCTS / 2,
                    );
                }
            }
        }
    }
}
