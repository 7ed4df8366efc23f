//! Sums and products of integers.
//!
//! Both kinds of sum are opened from the latest term backwards. A term's coefficient is then
//! complete when its turn comes, so a shared term is opened once, and not at all if it cancels.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use num_bigint::{BigInt, Sign};

use super::{Context, exactly};
use crate::error::Fault::{Invalid, Limit};
use crate::error::Result;
use crate::limits::{MAX_DEGREE, MAX_MONOMIALS, Work};
use crate::step::Step;
use crate::stream::within_width;
use crate::terms::{INT, Op, Ref};

/// The weighted sum of the negated literals is `c ≤ 0` for a positive constant `c`.
pub fn residue(context: &mut Context, step: &mut Step) -> Result {
    let (terms, work) = (context.terms, &context.work);
    let (mut sum, mut constant) = (BTreeMap::new(), BigInt::ZERO);
    for (&literal, weight) in step.literals.iter().zip(&step.weights) {
        let (less, more) = match (terms.term(literal), literal.is_negated(), weight.sign()) {
            ((Op::AtMost, &[s, t]), true, Sign::Plus) => (s, t),
            ((Op::AtMost, &[s, t]), false, Sign::Plus) => {
                constant += weight;
                (t, s)
            }
            ((Op::Equal, &[s, t]), true, Sign::Plus | Sign::Minus) if terms.sort(s) == INT => {
                (s, t)
            }
            _ => return Err(Invalid.because("a literal cannot take its weight")),
        };
        add(work, &mut sum, less, weight.clone())?;
        add(work, &mut sum, more, -weight)?;
    }
    while let Some((term, coefficient)) = sum.pop_last() {
        match terms.term(term) {
            _ if coefficient.sign() == Sign::NoSign => {}
            _ if let Some(value) = terms.numeral(term) => {
                constant += multiply(work, &coefficient, value)?;
            }
            (Op::Add, summands) => {
                for &summand in summands {
                    add(work, &mut sum, summand, coefficient.clone())?;
                }
            }
            (Op::Subtract, &[s, t]) => {
                add(work, &mut sum, t, -&coefficient)?;
                add(work, &mut sum, s, coefficient)?;
            }
            (Op::Multiply, &[s, t]) if let Some(factor) = terms.numeral(s) => {
                add(work, &mut sum, t, multiply(work, &coefficient, factor)?)?;
            }
            (Op::Multiply, &[s, t]) if let Some(factor) = terms.numeral(t) => {
                add(work, &mut sum, s, multiply(work, &coefficient, factor)?)?;
            }
            _ => return Err(Invalid.because("an unknown does not cancel")),
        }
    }
    Invalid.unless(constant.sign() == Sign::Plus, "the residue is not positive")
}

/// `s = t`, where both sides are the same polynomial.
pub fn expand(context: &mut Context, step: &mut Step) -> Result {
    let [equation] = exactly(step)?;
    match context.terms.positive(equation) {
        Some((Op::Equal, &[s, t])) if context.terms.sort(s) == INT => {
            require_zero(context, vec![(vec![s], 1), (vec![t], -1)])
        }
        _ => Err(Invalid.because("the literal is not an equation of integers")),
    }
}

/// `¬A, ¬B, C`, where the slack of `C` is the product of the slacks of `A` and `B`.
pub fn product(context: &mut Context, step: &mut Step) -> Result {
    let [not_a, not_b, c] = exactly(step)?;
    let mut polynomial = Vec::new();
    for (xs, m) in slack(context, !not_a)? {
        for (ys, n) in slack(context, !not_b)? {
            polynomial.push(([&xs[..], &ys[..]].concat(), m * n));
        }
    }
    polynomial.extend(slack(context, c)?.into_iter().map(|(zs, k)| (zs, -k)));
    require_zero(context, polynomial)
}

/// A sum of products of terms, each with a small coefficient.
type Polynomial = Vec<(Vec<Ref>, i32)>;

fn slack(context: &Context, inequality: Ref) -> Result<Polynomial> {
    match (context.terms.term(inequality), inequality.is_negated()) {
        ((Op::AtMost, &[s, t]), false) => Ok(vec![(vec![t], 1), (vec![s], -1)]),
        ((Op::AtMost, &[s, t]), true) => Ok(vec![(vec![s], 1), (vec![t], -1), (vec![], -1)]),
        _ => Err(Invalid.because("a literal is not an inequality")),
    }
}

/// Factors are listed latest first, so opening one yields only monomials that sort lower.
fn require_zero(context: &Context, polynomial: Polynomial) -> Result {
    let (terms, work) = (context.terms, &context.work);
    let add_monomial = |sum: &mut BTreeMap<_, _>, mut factors: Vec<Ref>, coefficient| {
        Limit.unless(
            factors.len() <= MAX_DEGREE,
            "a monomial's degree is too high",
        )?;
        work.spend(factors.len())?;
        factors.sort_unstable_by(|a, b| b.cmp(a));
        add(work, sum, factors, coefficient)?;
        Limit.unless(sum.len() <= MAX_MONOMIALS, "there are too many monomials")
    };
    let is_arithmetic = |&factor: &Ref| {
        let op = terms.term(factor).0;
        matches!(op, Op::Numeral(_) | Op::Add | Op::Subtract | Op::Multiply)
    };
    let sum = &mut BTreeMap::new();
    for (factors, coefficient) in polynomial {
        add_monomial(sum, factors, coefficient.into())?;
    }
    while let Some((mut factors, coefficient)) = sum.pop_last() {
        if coefficient.sign() == Sign::NoSign {
            continue;
        }
        let position = factors.iter().position(is_arithmetic);
        let opened = factors.remove(position.ok_or(Invalid.because("a monomial does not cancel"))?);
        let with = |more: &[Ref]| [&factors[..], more].concat();
        match terms.term(opened) {
            _ if let Some(value) = terms.numeral(opened) => {
                add_monomial(sum, with(&[]), multiply(work, &coefficient, value)?)?;
            }
            (Op::Multiply, both) => add_monomial(sum, with(both), coefficient)?,
            (Op::Subtract, &[s, t]) => {
                add_monomial(sum, with(&[t]), -&coefficient)?;
                add_monomial(sum, with(&[s]), coefficient)?;
            }
            (_add, summands) => {
                for &summand in summands {
                    add_monomial(sum, with(&[summand]), coefficient.clone())?;
                }
            }
        }
    }
    Ok(())
}

fn add<Key: Ord>(work: &Work, sum: &mut BTreeMap<Key, BigInt>, key: Key, more: BigInt) -> Result {
    let coefficient = sum.entry(key).or_default();
    *coefficient = within_width(more + &*coefficient)?;
    work.spend(words(coefficient))
}

fn multiply(work: &Work, a: &BigInt, b: &BigInt) -> Result<BigInt> {
    work.spend(words(a) * words(b))?;
    within_width(a * b)
}

fn words(number: &BigInt) -> usize {
    number.bits() as usize / 64 + 1
}
