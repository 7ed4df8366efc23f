//! Integer and fixed-point arithmetic.

use pasver_certificates::{Op, Sort, Term};
use pasver_semantics::{Arithmetic, Expr, ExprKind, Family, Ratio, Rounding, TypeId, Unary};
use pasver_syntax::Span;

use super::Lowerer;
use crate::logic::Logic;
use crate::notes::{NEGATIVE_MOD, Reason};

impl Lowerer<'_> {
    /// An operand of arithmetic or of a comparison. In code, an integer one must fit the machine.
    pub(super) fn operand(&mut self, expr: &Expr) -> Term {
        match self.types.family(expr.ty) {
            Some(Family::Integer) => {
                self.fitting(expr, TypeId::INTEGER, Reason::Overflow, expr.span)
            }
            _ => self.scalar(expr),
        }
    }

    pub(super) fn integer_operand(&mut self, expr: &Expr) -> Term {
        let value = self.operand(expr);
        self.integer_of(value)
    }

    fn require_divisor(&mut self, divisor: Term, span: Span) {
        if self.is_checking {
            let is_zero = self.logic().is_zero(divisor);
            self.require(!is_zero, Reason::Divisor, span);
        }
    }

    pub(super) fn unary(&mut self, op: Unary, operand: &Expr, expr: &Expr) -> Term {
        let value = match op {
            Unary::Not => return !self.scalar(operand),
            Unary::Ord => return self.ordinal(operand),
            Unary::Convert => {
                return self.fitting(operand, expr.ty, Reason::Range(expr.ty), expr.span);
            }
            _ => self.integer_operand(operand),
        };
        let logic = self.logic();
        let (result, reason) = match op {
            Unary::Succ => (logic.offset(value, 1), Reason::Range(expr.ty)),
            Unary::Pred => (logic.offset(value, -1), Reason::Range(expr.ty)),
            Unary::Negate => (logic.negate(value), Reason::Overflow),
            Unary::Abs => return magnitude(logic, value),
            Unary::Sqr => return logic.multiply(value, value),
            _odd => {
                let two = logic.number(2);
                let remainder = logic.modulo(value, two);
                return !logic.is_zero(remainder);
            }
        };
        if !self.types.is_fixed(expr.ty) {
            self.require_within(result, None, expr.ty, reason, expr.span);
        }
        let value = self.scalar_of(result, expr.ty);
        if self.is_checking || !self.types.is_boolean(expr.ty) {
            return value;
        }
        // A Boolean's word has no room for what lies beyond its ends.
        let logic = self.logic();
        let exists = logic.within(result, (0, 1));
        let unknown = logic.table.constant("beyond", Sort::BOOL);
        logic.ite(exists, value, unknown)
    }

    pub(super) fn arithmetic(
        &mut self,
        op: Arithmetic,
        left: &Expr,
        right: &Expr,
        expr: &Expr,
    ) -> Term {
        let (a, b) = (self.integer_operand(left), self.integer_operand(right));
        let logic = self.logic();
        match op {
            Arithmetic::Add => logic.add(a, b),
            Arithmetic::Subtract => logic.subtract(a, b),
            Arithmetic::Multiply => logic.multiply(a, b),
            Arithmetic::Min | Arithmetic::Max => {
                let takes_first = logic.at_most(a, b).negated_if(op == Arithmetic::Max);
                let result = logic.ite(takes_first, a, b);
                self.scalar_of(result, expr.ty)
            }
            Arithmetic::Div => {
                self.require_divisor(b, expr.span);
                let is_natural = self.is_natural(left, a);
                let quotient = truncated(self.logic(), a, is_natural, b);
                // With both operands in range, only a negative divisor can make it overflow.
                if self.is_natural(right, b) != Term::TRUE {
                    self.require_within(
                        quotient,
                        None,
                        TypeId::INTEGER,
                        Reason::Overflow,
                        expr.span,
                    );
                }
                quotient
            }
            Arithmetic::Mod => {
                self.require_divisor(b, expr.span);
                let signs = [self.is_natural(left, a), self.is_natural(right, b)];
                let logic = &mut self.code.logic;
                let declare = || {
                    logic
                        .table
                        .declare(NEGATIVE_MOD, &[Sort::INT; 2], Sort::INT)
                };
                let function = *self.negative_mod.get_or_insert_with(declare);
                let unspecified = logic.table.make(Op::Apply(function), &[a, b]);
                let (is_specified, remainder) = (logic.all(signs), logic.modulo(a, b));
                logic.ite(is_specified, remainder, unspecified)
            }
        }
    }

    /// That `value`, which is that of `expr`, is not negative.
    fn is_natural(&mut self, expr: &Expr, value: Term) -> Term {
        if self.is_natural_by_type(expr) {
            Term::TRUE
        } else {
            self.logic().is_natural(value)
        }
    }

    fn is_natural_by_type(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Multiply, left, right) => {
                self.is_natural_by_type(left) && self.is_natural_by_type(right)
            }
            _ => self.ensured_range(expr).is_some_and(|(low, _)| low >= 0),
        }
    }

    pub(super) fn rescale(&mut self, operand: &Expr, factor: Ratio, rounding: Rounding) -> Term {
        let count = self.operand(operand);
        let (top, bottom) = (
            self.logic().scale(factor.numerator, count),
            self.logic().number(factor.denominator),
        );
        if factor.denominator == 1 {
            top
        } else {
            rounded(self.logic(), top, bottom, rounding)
        }
    }

    pub(super) fn fixed_quotient(
        &mut self,
        left: &Expr,
        right: &Expr,
        factor: Ratio,
        span: Span,
    ) -> Term {
        let (a, b) = (self.operand(left), self.operand(right));
        self.require_divisor(b, span);
        let (is_natural, logic) = (self.is_natural(right, b), self.logic());
        let (top, bottom) = (
            logic.scale(factor.numerator, a),
            logic.scale(factor.denominator, b),
        );
        let (negated_top, negated_bottom) = (logic.negate(top), logic.negate(bottom));
        let (top, bottom) = (
            logic.ite(is_natural, top, negated_top),
            logic.ite(is_natural, bottom, negated_bottom),
        );
        rounded(logic, top, bottom, Rounding::Either)
    }
}

fn magnitude(logic: &mut Logic, value: Term) -> Term {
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
fn truncated(logic: &mut Logic, top: Term, is_natural: Term, bottom: Term) -> Term {
    let (plain, mirrored) = (logic.div(top, bottom), mirrored_div(logic, top, bottom));
    logic.ite(is_natural, plain, mirrored)
}

/// `top / bottom` as an integer, where `bottom` is positive.
fn rounded(logic: &mut Logic, top: Term, bottom: Term, rounding: Rounding) -> Term {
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
            let choice = logic
                .table
                .declare("rounds up", &[Sort::INT; 2], Sort::BOOL);
            let (down, remainder) = (logic.div(top, bottom), logic.modulo(top, bottom));
            let conditions = [
                !logic.is_zero(remainder),
                logic.table.make(Op::Apply(choice), &[top, bottom]),
            ];
            let (goes_up, up) = (logic.all(conditions), logic.offset(down, 1));
            logic.ite(goes_up, up, down)
        }
    }
}
