//! Integer and fixed-point arithmetic.

use pasver_certificates::{Op, Sort, Term};
use pasver_semantics::{Arithmetic, Expr, ExprKind, Format, Int, Ratio, Rounding, TypeId, Unary};

use super::Lowerer;
use super::checks::Scalar;
use super::context::Context;
use crate::logic::Logic;
use crate::observer::NEGATIVE_MOD;

impl Lowerer<'_> {
    pub(super) fn unary(
        &mut self,
        op: Unary,
        operand: &Expr,
        ty: TypeId,
        context: &Context,
    ) -> Scalar {
        let a = match op {
            Unary::Not | Unary::Convert => self.operand(operand, context),
            _ => self.number(operand, context),
        };
        let logic = &mut self.code.logic;
        let term = match op {
            Unary::Ord => return Scalar::new(a.term, a.range),
            Unary::Convert => {
                if self.program.dialect.adds_ranges() {
                    return a;
                }
                let is_checked = matches!(operand.kind, ExprKind::Check(_));
                let range = self.types.range(ty).filter(|&it| a.lies_within(it));
                return Scalar::new(
                    a.term,
                    range.filter(|_| is_checked && !self.types.is_fixed(ty)),
                );
            }
            Unary::Wrap => return wrapped(logic, a, self.types.format(ty)),
            Unary::Not => !a.term,
            Unary::Succ => logic.offset(a.term, 1),
            Unary::Pred => logic.offset(a.term, -1),
            Unary::Negate => logic.negate(a.term),
            Unary::Abs => magnitude(logic, a.term),
            Unary::Sqr => logic.multiply(a.term, a.term),
            Unary::Odd => {
                let two = logic.number(2);
                let remainder = logic.modulo(a.term, two);
                !logic.is_zero(remainder)
            }
        };
        let range = match op {
            Unary::Negate => range_of(Arithmetic::Subtract, Some((0, 0)), a.range),
            Unary::Sqr => range_of(Arithmetic::Multiply, a.range, a.range).map(|it| (0, it.1)),
            _ => None,
        };
        self.with_range(term, range)
    }

    fn with_range(&self, term: Term, range: Option<(Int, Int)>) -> Scalar {
        match range {
            Some(_) if self.program.dialect.adds_ranges() => Scalar::new(term, range),
            _ => self.any_scalar(term),
        }
    }

    pub(super) fn arithmetic(&mut self, op: Arithmetic, [a, b]: [Scalar; 2], ty: TypeId) -> Scalar {
        let logic = self.logic();
        let term = match op {
            Arithmetic::Add => logic.add(a.term, b.term),
            Arithmetic::Subtract => logic.subtract(a.term, b.term),
            Arithmetic::Multiply => logic.multiply(a.term, b.term),
            Arithmetic::Min | Arithmetic::Max => {
                let takes_first = logic
                    .at_most(a.term, b.term)
                    .negated_if(op == Arithmetic::Max);
                let result = logic.ite(takes_first, a.term, b.term);
                self.scalar_of(result, ty)
            }
            Arithmetic::Div => return self.quotient(a, b, ty),
            Arithmetic::Mod => self.remainder(a, b),
        };
        let mut result = self.with_range(term, range_of(op, a.range, b.range));
        if let Arithmetic::Add | Arithmetic::Multiply = op {
            result.is_natural |= a.is_natural && b.is_natural;
        }
        result
    }

    /// With a positive divisor, it lies between 0 and the dividend.
    fn quotient(&mut self, a: Scalar, b: Scalar, ty: TypeId) -> Scalar {
        let is_natural = self.is_natural(a);
        let term = truncated(self.logic(), a.term, is_natural, b.term);
        let is_positive = self.is_natural(b) == Term::TRUE && b.is_nonzero;
        if let (Some((low, high)), true) =
            (a.range, b.is_nonzero && self.program.dialect.adds_ranges())
        {
            let most = low.saturating_abs().max(high.saturating_abs());
            let range = if is_positive {
                (low.min(0), high.max(0))
            } else {
                (-most, most)
            };
            return Scalar::new(term, Some(range));
        }
        let bounds = self.types.bounds(ty);
        let fits = is_positive && a.lies_within(bounds) && self.types.holds(ty, 0);
        Scalar::new(term, fits.then_some(bounds))
    }

    fn remainder(&mut self, a: Scalar, b: Scalar) -> Term {
        let signs = [self.is_natural(a), self.is_natural(b)];
        let logic = &mut self.code.logic;
        let declare = || {
            logic
                .table
                .declare(NEGATIVE_MOD, &[Sort::INT; 2], Sort::INT)
        };
        let function = *self.negative_mod.get_or_insert_with(declare);
        let unspecified = logic.table.make(Op::Apply(function), &[a.term, b.term]);
        let (is_specified, remainder) = (logic.all(signs), logic.modulo(a.term, b.term));
        logic.ite(is_specified, remainder, unspecified)
    }

    pub(super) fn is_natural(&mut self, scalar: Scalar) -> Term {
        if scalar.is_natural {
            Term::TRUE
        } else {
            self.logic().is_natural(scalar.term)
        }
    }

    pub(super) fn rescale(&mut self, count: Term, factor: Ratio, rounding: Rounding) -> Term {
        let (top, bottom) = (
            self.logic().scale(factor.numerator, count),
            self.logic().number(factor.denominator),
        );
        if factor.denominator == 1 {
            top
        } else {
            rounded(self.logic(), [top, bottom], rounding, None)
        }
    }

    pub(super) fn fixed_quotient(&mut self, [a, b]: [Scalar; 2], factor: Ratio) -> Term {
        let (is_natural, logic) = (self.is_natural(b), self.logic());
        let (top, bottom) = (
            logic.scale(factor.numerator, a.term),
            logic.scale(factor.denominator, b.term),
        );
        let (negated_top, negated_bottom) = (logic.negate(top), logic.negate(bottom));
        let (top, bottom) = (
            logic.ite(is_natural, top, negated_top),
            logic.ite(is_natural, bottom, negated_bottom),
        );
        let sign = Some(is_natural).filter(|&it| it.positive() != Term::TRUE.positive());
        rounded(logic, [top, bottom], Rounding::Either, sign)
    }
}

/// A sum, difference or product lies between the results for the ends of its operands' ranges.
fn range_of(op: Arithmetic, a: Option<(Int, Int)>, b: Option<(Int, Int)>) -> Option<(Int, Int)> {
    let apply = match op {
        Arithmetic::Add => Int::checked_add,
        Arithmetic::Subtract => Int::checked_sub,
        Arithmetic::Multiply => Int::checked_mul,
        _ => return None,
    };
    let ((a, b), (c, d)) = (a?, b?);
    let ends = [apply(a, c)?, apply(a, d)?, apply(b, c)?, apply(b, d)?];
    Some((ends.into_iter().min()?, ends.into_iter().max()?))
}

fn wrapped(logic: &mut Logic, value: Scalar, format: Format) -> Scalar {
    let (low, high) = format.bounds();
    if value.lies_within((low, high)) {
        return value;
    }
    let (shifted, count) = (logic.offset(value.term, -low), logic.number(high - low + 1));
    let low_bits = logic.modulo(shifted, count);
    Scalar::new(logic.offset(low_bits, low), Some((low, high)))
}

pub fn magnitude(logic: &mut Logic, value: Term) -> Term {
    let (is_natural, negated) = (logic.is_natural(value), logic.negate(value));
    logic.ite(is_natural, value, negated)
}

/// `-((-top) div bottom)`, which rounds up when `bottom` is positive.
fn mirrored_div(logic: &mut Logic, top: Term, bottom: Term) -> Term {
    let negated = logic.negate(top);
    let quotient = logic.div(negated, bottom);
    logic.negate(quotient)
}

/// Euclidean division of a natural number truncates, whatever the divisor's sign.
pub fn truncated(logic: &mut Logic, top: Term, is_natural: Term, bottom: Term) -> Term {
    let (plain, mirrored) = (logic.div(top, bottom), mirrored_div(logic, top, bottom));
    logic.ite(is_natural, plain, mirrored)
}

/// `top / bottom` as an integer, where `bottom` is positive. `sign` tells whether it was so at first.
fn rounded(
    logic: &mut Logic,
    [top, bottom]: [Term; 2],
    rounding: Rounding,
    sign: Option<Term>,
) -> Term {
    let is_natural = logic.is_natural(top);
    match rounding {
        Rounding::Down => logic.div(top, bottom),
        Rounding::Up => mirrored_div(logic, top, bottom),
        Rounding::TowardZero => truncated(logic, top, is_natural, bottom),
        Rounding::Nearest => {
            let (twice_top, twice_bottom) = (logic.scale(2, top), logic.scale(2, bottom));
            let (raised, lowered) = (
                logic.add(twice_top, bottom),
                logic.subtract(twice_top, bottom),
            );
            let (up, down) = (
                logic.div(raised, twice_bottom),
                mirrored_div(logic, lowered, twice_bottom),
            );
            logic.ite(is_natural, up, down)
        }
        Rounding::Either => {
            // A new function for each place, so that no two places need round alike.
            let operands = Vec::from_iter([top, bottom].into_iter().chain(sign));
            let sorts = Vec::from_iter(operands.iter().map(|&it| logic.table.sort(it)));
            let choice = logic.table.declare("rounds up", &sorts, Sort::BOOL);
            let (down, remainder) = (logic.div(top, bottom), logic.modulo(top, bottom));
            let conditions = [
                !logic.is_zero(remainder),
                logic.table.make(Op::Apply(choice), &operands),
            ];
            let (goes_up, up) = (logic.all(conditions), logic.offset(down, 1));
            logic.ite(goes_up, up, down)
        }
    }
}
