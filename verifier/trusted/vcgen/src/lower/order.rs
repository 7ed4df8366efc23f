//! Operands that may run in any order, where a call may halt or never return.
//!
//! The EXIT of such a call can exclude states, so it must not help to prove a check of another
//! operand, which may run first. Each operand is lowered under a new Boolean, "it has a value", and
//! all of those are assumed once the last is done.

use pasver_certificates::{Sort, Term};
use pasver_semantics::{Call, Expr, Origin};

use super::Lowerer;

/// What has been supposed of some operands.
#[derive(Default)]
#[must_use]
pub struct Supposed(Vec<Term>);

impl Lowerer<'_> {
    pub(super) fn unordered<'e, T>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        mut lower: impl FnMut(&mut Self, &'e Expr) -> T,
    ) -> Vec<T> {
        let mut supposed = Supposed::default();
        let each = |operand| self.apart(operand, &mut supposed, |it| lower(it, operand));
        let values = operands.into_iter().map(each).collect();
        self.gather(supposed);
        values
    }

    pub(super) fn both<'e, T>(
        &mut self,
        operands: [&'e Expr; 2],
        lower: impl FnMut(&mut Self, &'e Expr) -> T,
    ) -> [T; 2] {
        let mut values = self.unordered(operands, lower).into_iter();
        [(); 2].map(|()| values.next().expect("each operand has a value"))
    }

    pub(super) fn apart<T>(
        &mut self,
        operand: &Expr,
        supposed: &mut Supposed,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        if !self.has_promising_calls || !operand.calls().iter().any(|it| self.promises(it)) {
            return lower(self);
        }
        self.supposing(supposed, lower)
    }

    pub(super) fn supposing<T>(
        &mut self,
        supposed: &mut Supposed,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let has_value = self.logic().table.constant("returns", Sort::BOOL);
        supposed.0.push(has_value);
        let region = self.code.suppose(has_value);
        let outer = std::mem::replace(&mut self.is_supposing, true);
        let value = lower(self);
        self.is_supposing = outer;
        self.code.retract(region);
        value
    }

    pub(super) fn have_values(&mut self, supposed: &Supposed) -> Term {
        self.logic().all(supposed.0.iter().copied())
    }

    pub(super) fn gather(&mut self, supposed: Supposed) {
        supposed.0.into_iter().for_each(|it| self.code.assume(it));
    }

    /// Whether something is known after the call that would not hold if it did not return.
    pub(super) fn promises(&self, call: &Call) -> bool {
        let callee = &self.program[call.callee];
        let may_not_return =
            !matches!(callee.origin, Origin::Library) || !callee.escapes.is_empty();
        call.is_executed && may_not_return && callee.contract.clauses().next().is_some()
    }
}
