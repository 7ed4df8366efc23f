//! The run-time checks of the typed tree.
//!
//! Code also traps wherever it could not go on: on an undefined value, a zero divisor, a missing
//! element or label, or a value that its place cannot hold. So a check that a front end has left out
//! shows as a verified program that traps.

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use pasver_semantics::{Check, Condition, Expr, ExprKind, Fit, Int, Type, TypeId, Unary};
use pasver_syntax::Span;

use crate::expressions::{Datum, View};
use crate::machine::{Machine, Result, trap};
use crate::set::Set;

impl Machine<'_> {
    /// In a measure, a value that is unknown passes.
    pub fn checked(&mut self, check: &Check, view: View) -> Result<Datum> {
        let value = &check.value;
        if let (Condition::Defined, ExprKind::Read(place)) = (&check.condition, &value.kind) {
            self.spend(1)?;
            return self.read(place, view, true);
        }
        let datum = self.unlimited(value, view)?;
        if self.is_as_compiled
            && let ExprKind::Unary(Unary::Abs | Unary::Sqr, _) = value.kind
            && let (Condition::Within(ty, Fit::Overflow), Datum::Number(number)) =
                (&check.condition, &datum)
        {
            return Ok(Datum::Number(self.wrapped(number.clone(), *ty)));
        }
        if let (Some(watcher), Datum::Number(number)) = (&mut self.watcher, &datum) {
            let number = saturated(number);
            match check.condition {
                Condition::Within(ty, _) if let Some(bounds) = self.program.types.range(ty) => {
                    watcher.bounded(value.span, number, bounds)
                }
                Condition::NotZero => watcher.compared(check.at, number),
                _ => {}
            }
        }
        match (&check.condition, &datum) {
            (Condition::Within(ty, fit), _) => {
                let kind = match fit {
                    Fit::Overflow => "overflow",
                    Fit::Range => "range",
                    Fit::Subscript => "subscript",
                };
                self.require_within(&datum, *ty, kind, value.span)?;
            }
            (Condition::NotZero, Datum::Number(number)) if number.is_zero() => {
                return zero_divisor(value.span);
            }
            (&Condition::Comparable(heap), Datum::Number(number)) if !number.is_zero() => {
                self.require_cell(heap, number.to_i128().unwrap_or(0), value.span)?;
            }
            (Condition::Among(labels), Datum::Number(number)) if !is_among(number, labels) => {
                return self.no_label(value, number);
            }
            _ => {}
        }
        Ok(datum)
    }

    pub fn require_within(&self, it: &Datum, ty: TypeId, kind: &'static str, span: Span) -> Result {
        let types = &self.program.types;
        match (it, &types[ty]) {
            (_, Type::Real { .. } | Type::Pointer(_)) => Ok(()),
            (Datum::Number(number), _) => match number.to_i128() {
                Some(value) if types.holds(ty, value) => Ok(()),
                _ => self.out_of_range(kind, span, number, ty),
            },
            (Datum::Set(set), &Type::Set { base: Some(base) }) => {
                let (low, high) = types.bounds(base);
                let outside = set.combine(&Set::range(low, high), |a, b| a && !b);
                match outside.runs().next() {
                    None => Ok(()),
                    Some((member, _)) => self.out_of_range(kind, span, &member.into(), base),
                }
            }
            _ => Ok(()),
        }
    }

    pub fn out_of_range<T>(
        &self,
        kind: &'static str,
        span: Span,
        value: &BigInt,
        ty: TypeId,
    ) -> Result<T> {
        let (shown, range) = (self.shown(value, ty), self.program.types.show_range(ty));
        trap(kind, span, format!("{shown} is outside {range}"))
    }

    pub fn no_label<T>(&self, selector: &Expr, value: &BigInt) -> Result<T> {
        let shown = self.shown(value, selector.ty);
        trap("case", selector.span, format!("no label matches {shown}"))
    }

    fn shown(&self, value: &BigInt, ty: TypeId) -> String {
        let shown = value
            .to_i128()
            .map(|it| self.program.types.show_value(ty, it));
        shown.unwrap_or_else(|| "the value".to_owned())
    }
}

pub fn saturated(value: &BigInt) -> Int {
    let farthest = if value.is_negative() {
        Int::MIN
    } else {
        Int::MAX
    };
    value.to_i128().unwrap_or(farthest)
}

pub fn is_among(value: &BigInt, labels: &[(Int, Int)]) -> bool {
    value
        .to_i128()
        .is_some_and(|it| labels.iter().any(|&(low, high)| (low..=high).contains(&it)))
}

pub fn zero_divisor<T>(divisor: Span) -> Result<T> {
    trap("divisor", divisor, "the divisor is zero")
}
