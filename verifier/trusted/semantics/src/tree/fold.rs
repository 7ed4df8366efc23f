//! Folding constant expressions, as the compiler does.
//!
//! Folding is exact, so it drops the checks that constant operands fit the machine. Any other check
//! that fails, and any operation that is unspecified, leaves the expression as it is.

use super::check::{Condition, Fit};
use super::expr::{Arithmetic, Comparison, Expr, ExprKind, Logic, Unary};
use crate::program::Program;
use crate::types::{Int, Types};

impl Expr {
    /// A constant, if this is one operation on constants and the dialect has room for its result.
    pub fn folded(self, program: &Program) -> Expr {
        let (low, high) = program.dialect.constants();
        match passing(&program.types, &self, result) {
            Some(value) if (low..=high).contains(&value) => {
                Expr::literal(value, self.ty, self.span)
            }
            _ => self,
        }
    }
}

/// The value that `of_bare` finds beneath the checks, if it passes them.
fn passing(types: &Types, expr: &Expr, of_bare: fn(&Types, &Expr) -> Option<Int>) -> Option<Int> {
    let ExprKind::Check(check) = &expr.kind else {
        return of_bare(types, expr);
    };
    let value = passing(types, &check.value, of_bare)?;
    let passes = match &check.condition {
        Condition::Within(_, Fit::Overflow) => true,
        Condition::Within(ty, _) => types.holds(*ty, value),
        Condition::NotZero => value != 0,
        Condition::Among(labels) => labels
            .iter()
            .any(|&(low, high)| (low..=high).contains(&value)),
        Condition::Defined | Condition::Comparable(_) => false,
    };
    passes.then_some(value)
}

fn result(types: &Types, expr: &Expr) -> Option<Int> {
    let operand = |part: &Expr| passing(types, part, |_, bare| bare.constant());
    match &expr.kind {
        ExprKind::Constant(value) => Some(*value),
        ExprKind::Unary(Unary::Wrap, a) => {
            Some(types.format(expr.ty).wrap(passing(types, a, result)?))
        }
        ExprKind::Unary(op, a) => unary(*op, operand(a)?),
        ExprKind::Arithmetic(op, a, b) => arithmetic(*op, operand(a)?, operand(b)?),
        ExprKind::Compare(op, a, b) => Some(compare(*op, operand(a)?, operand(b)?).into()),
        ExprKind::Logic(op, a, b) => Some(connect(*op, operand(a)? == 1, operand(b)? == 1).into()),
        ExprKind::Conditional(test, yes, no) => {
            let (test, yes, no) = (operand(test)?, operand(yes)?, operand(no)?);
            Some(if test == 1 { yes } else { no })
        }
        ExprKind::Rescale(a, factor, _) => {
            let top = operand(a)?.checked_mul(factor.numerator.into())?;
            let bottom = Int::from(factor.denominator);
            (top % bottom == 0).then(|| top / bottom)
        }
        _ => None,
    }
}

fn unary(op: Unary, a: Int) -> Option<Int> {
    match op {
        Unary::Not => Some(1 - a),
        Unary::Negate => a.checked_neg(),
        Unary::Abs => a.checked_abs(),
        Unary::Sqr => a.checked_mul(a),
        Unary::Odd => Some(a & 1),
        Unary::Succ => a.checked_add(1),
        Unary::Pred => a.checked_sub(1),
        Unary::Ord | Unary::Convert => Some(a),
        Unary::Wrap => None,
    }
}

fn arithmetic(op: Arithmetic, a: Int, b: Int) -> Option<Int> {
    match op {
        Arithmetic::Add => a.checked_add(b),
        Arithmetic::Subtract => a.checked_sub(b),
        Arithmetic::Multiply => a.checked_mul(b),
        Arithmetic::Div => a.checked_div(b),
        Arithmetic::Mod => (a >= 0 && b > 0).then(|| a % b),
        Arithmetic::Min => Some(a.min(b)),
        Arithmetic::Max => Some(a.max(b)),
    }
}

fn compare(op: Comparison, a: Int, b: Int) -> bool {
    match op {
        Comparison::Equal => a == b,
        Comparison::NotEqual => a != b,
        Comparison::Less => a < b,
        Comparison::AtMost => a <= b,
        Comparison::Greater => a > b,
        Comparison::AtLeast => a >= b,
    }
}

fn connect(op: Logic, a: bool, b: bool) -> bool {
    match op {
        Logic::And => a && b,
        Logic::Or => a || b,
        Logic::Implies => !a || b,
    }
}
