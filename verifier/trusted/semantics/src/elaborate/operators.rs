//! Operators: their types, and folding them on constants.
//!
//! An operation that would fail or be unspecified is not folded, so it keeps its obligation.

use pasver_syntax::ast::Operator;
use pasver_syntax::{Diagnostic, Span};

use super::build::constant;
use super::{Elaborator, Result};
use crate::expr::{Arithmetic, Comparison, Expr, ExprKind, Logic, Unary};
use crate::types::{Type, TypeId};

impl Elaborator<'_> {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Expr,
        right: Expr,
        span: Span,
    ) -> Result<Expr> {
        match operator {
            Operator::Plus => self.arithmetic(Arithmetic::Add, left, right, span),
            Operator::Minus => self.arithmetic(Arithmetic::Subtract, left, right, span),
            Operator::Times => self.arithmetic(Arithmetic::Multiply, left, right, span),
            Operator::Div => self.arithmetic(Arithmetic::Div, left, right, span),
            Operator::Mod => self.arithmetic(Arithmetic::Mod, left, right, span),
            Operator::Slash => self.quotient(left, right, span),
            Operator::And => self.logic(Logic::And, left, right, span),
            Operator::Or => self.logic(Logic::Or, left, right, span),
            Operator::Implies => self.logic(Logic::Implies, left, right, span),
            Operator::Equal => self.compare(Comparison::Equal, left, right, span),
            Operator::NotEqual => self.compare(Comparison::NotEqual, left, right, span),
            Operator::Less => self.compare(Comparison::Less, left, right, span),
            Operator::AtMost => self.compare(Comparison::AtMost, left, right, span),
            Operator::Greater => self.compare(Comparison::Greater, left, right, span),
            Operator::AtLeast => self.compare(Comparison::AtLeast, left, right, span),
            Operator::In => self.membership(left, right, span),
        }
    }

    /// Brings two values to one family or precision, and gives a type that holds both.
    pub(super) fn unify(&mut self, left: Expr, right: Expr) -> Result<(Expr, Expr, TypeId)> {
        let types = &self.program.types;
        if types.is_fixed(left.ty) || types.is_fixed(right.ty) {
            return self.at_common_precision(left, right);
        }
        if let Some(base) = self.common_set(left.ty, right.ty) {
            let ty = self.program.types.add(Type::Set { base });
            return Ok((left, right, ty));
        }
        let ty = self.widened(left.ty);
        Ok((left, self.fit(right, ty)?, ty))
    }

    /// The base of a set type that holds the values of both, if they are sets of one family.
    pub(super) fn common_set(&self, a: TypeId, b: TypeId) -> Option<Option<TypeId>> {
        let (Type::Set { base: a }, Type::Set { base: b }) =
            (&self.program.types[a], &self.program.types[b])
        else {
            return None;
        };
        let (a, b) = (a.map(|a| self.widened(a)), b.map(|b| self.widened(b)));
        (a.is_none() || b.is_none() || a == b).then_some(a.or(b))
    }

    fn is_set(&self, ty: TypeId) -> bool {
        matches!(self.program.types[ty], Type::Set { .. })
    }

    pub(super) fn arithmetic(
        &mut self,
        op: Arithmetic,
        left: Expr,
        right: Expr,
        span: Span,
    ) -> Result<Expr> {
        use Arithmetic::*;
        let types = &self.program.types;
        let is_fixed = types.is_fixed(left.ty) || types.is_fixed(right.ty);
        let (left, right, ty) = match op {
            Add | Subtract | Multiply if self.is_set(left.ty) => {
                let (left, right, ty) = self.unify(left, right)?;
                let kind = ExprKind::SetOperation(op, left.into(), right.into());
                return Ok(Expr { kind, ty, span });
            }
            Multiply if is_fixed => self.fixed_factors(left, right)?,
            Add | Subtract | Min | Max if is_fixed => self.unify(left, right)?,
            Min | Max if types.family(left.ty).is_some() => self.unify(left, right)?,
            _ => {
                let (left, right) = (
                    self.fit(left, TypeId::INTEGER),
                    self.fit(right, TypeId::INTEGER),
                );
                (left?, right?, TypeId::INTEGER)
            }
        };
        let folded = left
            .constant()
            .zip(right.constant())
            .and_then(|(a, b)| match op {
                Add => a.checked_add(b),
                Subtract => a.checked_sub(b),
                Multiply => a.checked_mul(b),
                Div => a.checked_div(b),
                Mod => (a >= 0 && b > 0).then(|| a % b),
                Min => Some(a.min(b)),
                Max => Some(a.max(b)),
            });
        let kind = folded.map_or_else(
            || ExprKind::Arithmetic(op, left.into(), right.into()),
            ExprKind::Constant,
        );
        Ok(Expr { kind, ty, span })
    }

    fn logic(&mut self, op: Logic, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        if let Some(operand) = [&left, &right]
            .into_iter()
            .find(|e| !self.program.types.is_boolean(e.ty))
        {
            let message = format!(
                "expected `boolean`, found `{}`",
                self.program.types.show(operand.ty)
            );
            let advice = "`and` and `or` bind more tightly than comparisons: put each comparison in parentheses";
            return Err(self.report(Diagnostic::new("type", operand.span, message).help(advice)));
        }
        let folded = left
            .constant()
            .zip(right.constant())
            .map(|(a, b)| match op {
                Logic::And => a & b,
                Logic::Or => a | b,
                Logic::Implies => (1 - a) | b,
            });
        let kind = folded.map_or_else(
            || ExprKind::Logic(op, left.into(), right.into()),
            ExprKind::Constant,
        );
        Ok(Expr {
            kind,
            ty: TypeId::BOOLEAN,
            span,
        })
    }

    fn compare(&mut self, op: Comparison, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        use Comparison::*;
        if self.program.types.range(left.ty).is_none()
            && (!self.is_set(left.ty) || matches!(op, Less | Greater))
        {
            let message = format!(
                "values of type `{}` cannot be compared this way",
                self.program.types.show(left.ty)
            );
            return Err(self.error("type", span, message));
        }
        let (left, right, _) = self.unify(left, right)?;
        let folded = left
            .constant()
            .zip(right.constant())
            .map(|(a, b)| match op {
                Equal => a == b,
                NotEqual => a != b,
                Less => a < b,
                AtMost => a <= b,
                Greater => a > b,
                AtLeast => a >= b,
            });
        let kind = folded.map(i64::from).map_or_else(
            || ExprKind::Compare(op, left.into(), right.into()),
            ExprKind::Constant,
        );
        Ok(Expr {
            kind,
            ty: TypeId::BOOLEAN,
            span,
        })
    }

    fn membership(&mut self, element: Expr, set: Expr, span: Span) -> Result<Expr> {
        let element = match self.program.types[set.ty] {
            Type::Set { base: Some(base) } => self.fit(element, base)?,
            Type::Set { base: None } if self.program.types.family(element.ty).is_some() => element,
            Type::Set { .. } => {
                return Err(self.mismatch(element.span, "an ordinal value", element.ty));
            }
            _ => return Err(self.mismatch(set.span, "a set", set.ty)),
        };
        let kind = ExprKind::In(element.into(), set.into());
        Ok(Expr {
            kind,
            ty: TypeId::BOOLEAN,
            span,
        })
    }

    /// Negation, `abs` or `sqr`.
    pub(super) fn numeric_unary(&mut self, op: Unary, operand: Expr, span: Span) -> Result<Expr> {
        let precision = self.precision(&operand)?;
        let ty = match op {
            _ if !self.program.types.is_fixed(operand.ty) => TypeId::INTEGER,
            Unary::Sqr => self.unbounded(precision.times(precision), span)?,
            _ => self.unbounded(Some(precision), span)?,
        };
        Ok(self.unary(op, operand, ty, span))
    }

    pub(super) fn unary(&self, op: Unary, operand: Expr, ty: TypeId, span: Span) -> Expr {
        let in_type = |value: &i64| {
            self.program
                .types
                .range(ty)
                .is_some_and(|(low, high)| (low..=high).contains(value))
        };
        let folded = operand.constant().and_then(|value| match op {
            Unary::Not => Some(1 - value),
            Unary::Negate => value.checked_neg(),
            Unary::Abs => value.checked_abs(),
            Unary::Sqr => value.checked_mul(value),
            Unary::Odd => Some(value & 1),
            Unary::Ord => Some(value),
            Unary::Succ => value.checked_add(1).filter(in_type),
            Unary::Pred => value.checked_sub(1).filter(in_type),
            Unary::Convert => Some(value).filter(in_type),
        });
        match folded {
            Some(value) => constant(value, ty, span),
            None => Expr {
                kind: ExprKind::Unary(op, operand.into()),
                ty,
                span,
            },
        }
    }
}
