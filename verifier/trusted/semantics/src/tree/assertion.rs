//! Expressions that are stated, not executed.

use std::ops::Deref;

use super::expr::{Expr, ExprKind};
use super::place::{Place, Selector, Tag};

/// An expression with no checks, whose calls run no body. Evaluating it requires nothing and
/// changes nothing.
#[derive(Clone, Debug)]
pub struct Assertion(pub(super) Expr);

impl From<Expr> for Assertion {
    fn from(mut expr: Expr) -> Assertion {
        expr.erase_checks();
        Assertion(expr)
    }
}

impl Deref for Assertion {
    type Target = Expr;

    fn deref(&self) -> &Expr {
        &self.0
    }
}

impl Assertion {
    /// The expression, as a part for another assertion.
    pub fn into_expr(self) -> Expr {
        self.0
    }
}

/// A loop's measure, in both of its uses.
#[derive(Clone, Debug)]
pub struct Measure {
    value: Assertion,
    checked: Expr,
}

impl From<Expr> for Measure {
    fn from(checked: Expr) -> Measure {
        assert!(checked.calls().iter().all(|call| !call.is_executed));
        let value = checked.clone().into();
        Measure { value, checked }
    }
}

impl Measure {
    /// What it is where the loop resumes.
    pub fn value(&self) -> &Assertion {
        &self.value
    }

    /// The same value with the checks that hold on arrival. Its calls run no body.
    pub fn checked(&self) -> &Expr {
        &self.checked
    }
}

impl Expr {
    pub(super) fn erase_checks(&mut self) {
        while let ExprKind::Check(check) = &mut self.0.kind {
            *self = check.value.take();
        }
        self.0.kind.erase_checks();
    }
}

impl ExprKind {
    /// Erases those of the parts.
    pub(super) fn erase_checks(&mut self) {
        match self {
            ExprKind::Read(place) | ExprKind::Defined(place, _) => place.ignore_tags(),
            ExprKind::Call(call) => call.is_executed = false,
            _ => {}
        }
        self.parts_mut().into_iter().for_each(Expr::erase_checks);
    }
}

impl Place {
    fn ignore_tags(&mut self) {
        for selector in &mut self.0.path {
            if let Selector::Field(_, tag) = selector {
                *tag = Tag::Ignored;
            }
        }
    }
}
