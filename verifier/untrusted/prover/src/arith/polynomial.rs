//! Products multiplied out, so that equal polynomials become equal sums of the same monomials.

use std::collections::BTreeMap;

use pasver_certificates::{Op, Shape, Table, Term};

use super::linear::is_unknown;
use super::{Definition, Linear, Linearizer};
use crate::context::Terms;
use crate::number::Int;
use crate::solver::Solver;
use crate::tuning::products::{DEEPEST_PRODUCT, HIGHEST_DEGREE, MOST_MONOMIALS};

/// Coefficients by monomial, which is a sorted list of factors.
pub type Polynomial = BTreeMap<Vec<Term>, Int>;

/// The term multiplied out, unless that is too large. `depth` bounds the recursion.
pub fn expand(
    table: &Table,
    sums: &mut Linearizer,
    term: Term,
    depth: usize,
) -> Option<Polynomial> {
    let sum = sums.of(table, term);
    let mut result = Polynomial::from([(Vec::new(), sum.constant)]);
    for (unknown, factor) in sum.terms {
        if table.op(unknown) != Op::Multiply {
            *result.entry(vec![unknown]).or_default() += &factor;
            continue;
        }
        let [left, right] = table.parts(unknown);
        let left = expand(table, sums, left, depth.checked_sub(1)?)?;
        let right = expand(table, sums, right, depth - 1)?;
        for ((a, p), (b, q)) in left.iter().flat_map(|l| right.iter().map(move |r| (l, r))) {
            let mut monomial = [a.as_slice(), b].concat();
            monomial.sort_unstable();
            if monomial.len() > HIGHEST_DEGREE || result.len() > MOST_MONOMIALS {
                return None;
            }
            *result.entry(monomial).or_default() += &(&(p * q) * &factor);
        }
    }
    result.retain(|_, coefficient| !coefficient.is_zero());
    Some(result)
}

/// The term's degree, if the checker can multiply it out within its limits, and soon.
pub fn degree(table: &Table, sums: &mut Linearizer, term: Term) -> Option<usize> {
    let polynomial = expand(table, sums, term, DEEPEST_PRODUCT)?;
    Some(polynomial.keys().map(Vec::len).max().unwrap_or(0))
}

pub fn to_term(table: &mut Table, polynomial: &Polynomial) -> Term {
    let mut constant = Int::ZERO;
    let mut terms = Vec::new();
    for (factors, coefficient) in polynomial {
        let multiply = |left, right| table.make(Op::Multiply, &[left, right]);
        match factors.iter().copied().reduce(multiply) {
            Some(monomial) => terms.push((monomial, coefficient.clone())),
            None => constant = coefficient.clone(),
        }
    }
    Linear::from_terms(terms, constant).to_term(table)
}

impl Solver {
    /// Equates a product with its normal form.
    pub fn encode_product(&mut self, term: Term) {
        let table = &mut self.cx.table;
        debug_assert!(is_unknown(table, term));
        let Some(polynomial) = expand(table, &mut self.arith.linearizer, term, DEEPEST_PRODUCT)
        else {
            return;
        };
        self.cx.budget.spend(50 * polynomial.len());
        let normal = to_term(table, &polynomial);
        self.definitions.push(Definition::Product(term));
        if normal != term {
            let equation = self.cx.table.equal(term, normal);
            self.add_definition(Shape::Expand, &[equation]);
            self.add_companion(term, normal);
            self.definitions.push(Definition::Equation(equation));
        }
    }
}
