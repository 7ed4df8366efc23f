//! Floating-point numbers, of which little is known.
//!
//! A real's word is an integer *code*. Codes are in the order of their reals, and a negated real has
//! the negated code. A multiple of 2⁻¹⁶ has that value times 2⁹⁶ as its code. Between two of those
//! there are 2⁸⁰ codes, which is enough for all the reals that the machine has.

use pasver_certificates::{BigInt, Op, Sort, Term};
use pasver_semantics::{Expr, ExprKind, Primitive, Real, RealOperation};

use super::Lowerer;
use super::arithmetic::{magnitude, truncated};
use super::checks::Scalar;
use crate::logic::Logic;

/// The code of 1 is 2 to this.
const ONE: u32 = 96;
/// The code of 2⁻¹⁶ is 2 to this. A code is less than that away from its real times the code of 1.
const STEP: u32 = 80;
/// Every real type holds the integers up to 2 to this.
const SIGNIFICANT: u32 = 24;
/// A rounding, of the result or of a constant, is off by less than one part in 2 to this.
const ACCURACY: u32 = 20;

fn power(logic: &mut Logic, exponent: u32) -> Term {
    logic.number(BigInt::from(1) << exponent)
}

/// That `result` is `value` but for rounding, where `value` comes from parts of this total size
/// whose codes are off by at most `slack`.
fn is_near(logic: &mut Logic, result: Term, value: Term, size: Term, slack: Term) -> Term {
    let (parts, error) = (power(logic, ACCURACY), logic.subtract(result, value));
    let (error, slack) = (logic.multiply(parts, error), logic.multiply(parts, slack));
    let allowed = logic.add(size, slack);
    let least = logic.negate(allowed);
    logic.between(least, error, allowed)
}

/// Premises, and what follows from each, about an operation's operands and its result.
type Facts = fn(&mut Logic, &[Term], Term) -> Vec<(Term, Term)>;

impl Lowerer<'_> {
    pub(super) fn real(&mut self, op: RealOperation, operands: &[Expr], values: &[Scalar]) -> Term {
        let terms: Vec<Term> = values.iter().map(|it| it.term).collect();
        let one = power(self.logic(), ONE);
        match (op, &terms[..]) {
            (RealOperation::Constant(value), []) => self.real_constant(value),
            (RealOperation::FromInteger, &[n]) => {
                let exact = self.logic().multiply(one, n);
                let is_small = self
                    .logic()
                    .within(n, (-(1 << SIGNIFICANT), 1 << SIGNIFICANT));
                let rounded = self.rounded(&[exact], narrowing);
                self.logic().ite(is_small, exact, rounded)
            }
            (RealOperation::Narrow, [_]) => self.rounded(&terms, narrowing),
            (RealOperation::Add, [_, _]) => self.rounded(&terms, sum),
            (RealOperation::Multiply, &[a, b]) => {
                let result = self.rounded(&terms, product);
                self.scale_by(&operands[1], |it| it, a, result);
                self.scale_by(&operands[0], |it| it, b, result);
                result
            }
            (RealOperation::Divide, &[a, _]) => {
                let result = self.rounded(&terms, quotient);
                self.scale_by(&operands[1], f64::recip, a, result);
                result
            }
            (RealOperation::Truncate, &[a]) => {
                let is_natural = self.logic().is_natural(a);
                truncated(self.logic(), a, is_natural, one)
            }
            (RealOperation::Round, [_]) => self.rounded(&terms, nearest),
            _ => unreachable!("an operation on reals has its number of operands"),
        }
    }

    pub(super) fn real_constant(&mut self, Real { nearly, is_exact }: Real) -> Term {
        let logic = self.logic();
        let steps = nearly.abs() * f64::from(1 << (ONE - STEP));
        // The conversion saturates, which leaves a true lower bound.
        let whole = steps as u128;
        let is_short = whole.checked_shr(whole.trailing_zeros()).unwrap_or(0) >> SIGNIFICANT == 0;
        let code = if is_exact && is_short && whole as f64 == steps {
            logic.number(BigInt::from(whole) << STEP)
        } else {
            let (code, error) = (
                logic.table.constant("real", Sort::INT),
                (whole >> ACCURACY) + 1,
            );
            // A very small constant may be rounded to zero.
            let least = BigInt::from(whole.saturating_sub(error)) << STEP;
            let least = logic.number(least.max(u8::from(nearly.abs() > 1e-30).into()));
            let greatest = logic.number((BigInt::from(whole) + error + 1) << STEP);
            let fact = match whole {
                u128::MAX => logic.at_most(least, code),
                _ => logic.between(least, code, greatest),
            };
            self.code.constrain(code, fact);
            code
        };
        if nearly < 0.0 {
            self.logic().negate(code)
        } else {
            code
        }
    }

    /// A new function for each place, since each may have a precision of its own.
    fn rounded(&mut self, operands: &[Term], facts: Facts) -> Term {
        let logic = self.logic();
        let function = logic
            .table
            .declare("real", &vec![Sort::INT; operands.len()], Sort::INT);
        let result = logic.table.make(Op::Apply(function), operands);
        let rules = facts(logic, operands, result).into_iter();
        let rules: Vec<Term> = rules
            .map(|(premise, fact)| logic.implies(premise, fact))
            .collect();
        let fact = logic.all(rules);
        self.code.constrain(result, fact);
        result
    }

    /// If one operand is a constant of moderate size, the result is near a multiple of the other.
    fn scale_by(&mut self, constant: &Expr, factor: fn(f64) -> f64, other: Term, result: Term) {
        let ExprKind::Apply(Primitive::Real(RealOperation::Constant(value)), _) =
            constant.bare().kind
        else {
            return;
        };
        let factor = factor(value.nearly);
        if !(1e-9..1e9).contains(&factor.abs()) {
            return;
        }
        let (logic, scaled) = (self.logic(), (factor * 2f64.powi(64)) as i128);
        let (numerator, denominator) = (logic.number(scaled), power(logic, 64));
        let (value, left) = (
            logic.multiply(numerator, other),
            logic.multiply(denominator, result),
        );
        let size = magnitude(logic, value);
        let slack = logic.number(BigInt::from(scaled.abs() + (1 << 64)) << (STEP + 1));
        let fact = is_near(logic, left, value, size, slack);
        self.code.constrain(result, fact);
    }
}

/// Rounding never passes a number that every real type holds.
fn narrowing(logic: &mut Logic, operands: &[Term], result: Term) -> Vec<(Term, Term)> {
    let (value, slack) = (operands[0], power(logic, STEP + 2));
    let size = magnitude(logic, value);
    let mut rules = vec![(Term::TRUE, is_near(logic, result, value, size, slack))];
    let zero = logic.number(0);
    let marks = [STEP, ONE, ONE + SIGNIFICANT].map(|it| power(logic, it));
    let negated = marks.map(|it| logic.negate(it));
    for mark in marks.into_iter().chain(negated).chain([zero]) {
        rules.push((logic.at_most(mark, value), logic.at_most(mark, result)));
        rules.push((logic.at_most(value, mark), logic.at_most(result, mark)));
    }
    rules
}

/// A sum is zero only if its operands cancel.
fn sum(logic: &mut Logic, operands: &[Term], result: Term) -> Vec<(Term, Term)> {
    let (a, b, slack) = (operands[0], operands[1], power(logic, STEP + 2));
    let (value, sizes) = (logic.add(a, b), [a, b].map(|it| magnitude(logic, it)));
    let (size, zero) = (logic.add(sizes[0], sizes[1]), logic.number(0));
    let mut rules = vec![
        (Term::TRUE, is_near(logic, result, value, size, slack)),
        (logic.less(zero, value), logic.less(zero, result)),
        (logic.less(value, zero), logic.less(result, zero)),
        (logic.is_zero(value), logic.is_zero(result)),
    ];
    for (one, other) in [(a, b), (b, a)] {
        rules.push((logic.at_most(zero, one), logic.at_most(other, result)));
        rules.push((logic.at_most(one, zero), logic.at_most(result, other)));
    }
    rules
}

/// A product or quotient has the sign of its operands together, or underflows to zero.
fn signs(logic: &mut Logic, operands: &[Term], result: Term) -> Vec<(Term, Term)> {
    let (zero, [a, b]) = (
        logic.number(0),
        [0, 1].map(|it| logic.is_natural(operands[it])),
    );
    let are_alike = logic.equal(a, b);
    vec![
        (are_alike, logic.at_most(zero, result)),
        (!are_alike, logic.at_most(result, zero)),
    ]
}

fn product(logic: &mut Logic, operands: &[Term], result: Term) -> Vec<(Term, Term)> {
    let (mut rules, one) = (signs(logic, operands, result), power(logic, ONE));
    let [a, b, size] = [operands[0], operands[1], result].map(|it| magnitude(logic, it));
    for (factor, other) in [(a, b), (b, a)] {
        rules.push((logic.at_most(factor, one), logic.at_most(size, other)));
        rules.push((logic.at_most(one, factor), logic.at_most(other, size)));
    }
    rules
}

fn quotient(logic: &mut Logic, operands: &[Term], result: Term) -> Vec<(Term, Term)> {
    let (mut rules, one) = (signs(logic, operands, result), power(logic, ONE));
    let [a, b, size] = [operands[0], operands[1], result].map(|it| magnitude(logic, it));
    rules.extend([
        (logic.at_most(one, b), logic.at_most(size, a)),
        (logic.at_most(b, one), logic.at_most(a, size)),
        (logic.at_most(a, b), logic.at_most(size, one)),
        (logic.at_most(b, a), logic.at_most(one, size)),
        (logic.is_zero(a), logic.is_zero(result)),
    ]);
    let has_divisor = !logic.is_zero(b);
    let guarded = |(premise, fact)| (logic.all([has_divisor, premise]), fact);
    rules.into_iter().map(guarded).collect()
}

fn nearest(logic: &mut Logic, operands: &[Term], result: Term) -> Vec<(Term, Term)> {
    let (one, half) = (power(logic, ONE), power(logic, ONE - 1));
    let code = logic.multiply(one, result);
    let (least, greatest) = (logic.subtract(code, half), logic.add(code, half));
    vec![(Term::TRUE, logic.between(least, operands[0], greatest))]
}
