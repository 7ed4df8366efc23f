//! The types of operators.

use pasver_syntax::ast::{self, ExprKind as Tree, Operator};
use pasver_syntax::{Diagnostic, Span};

use super::{Elaborator, Result};
use crate::pascal_f::{self, Operation};
use crate::tree::{Arithmetic, Comparison, Expr, ExprKind, Logic, Unary};
use crate::types::{Type, TypeId};

impl Elaborator<'_> {
    pub(super) fn binary(
        &mut self,
        operator: Operator,
        left: Expr,
        right: Expr,
        span: Span,
    ) -> Result<Expr> {
        match pascal_f::operation(operator) {
            Operation::Arithmetic(op) => self.arithmetic(op, left, right, span),
            Operation::Quotient => self.quotient(left, right, span),
            Operation::Logic(op) => self.logic(op, left, right, span),
            Operation::Compare(op) => self.compare(op, left, right, span),
            Operation::Membership => self.membership(left, right, span),
        }
    }

    /// In most languages `a div -b * c` is `(a div -b) * c`. Only among products is that the same.
    pub(super) fn warn_of_wide_sign(&mut self, operator: Operator, right: &ast::Expr) {
        use Operator::{Div, Mod, Slash, Times};
        let (mut term, mut operators) = (right, vec![operator]);
        while let Tree::Negate(operand) | Tree::Identity(operand) = &*term.kind {
            term = operand;
        }
        let is_signed = term.span != right.span;
        while let (true, Tree::Binary(inner, left, _)) = (is_signed, &*term.kind) {
            operators.push(*inner);
            term = left;
        }
        if matches!(operator, Times | Slash | Div | Mod)
            && operators.len() > 1
            && operators.iter().any(|&it| it != Times)
        {
            let message = "this sign covers the whole term after it, not just the next factor";
            let warning = Diagnostic::new("sign", right.span, message);
            let help = "put parentheses around what the sign is meant to cover, and itself";
            self.program.warnings.push(warning.help(help));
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

    /// The same for the arms of a conditional, where a string may stand beside an array.
    pub(super) fn unify_arms(&mut self, yes: Expr, no: Expr) -> Result<(Expr, Expr, TypeId)> {
        let ty = no.ty;
        match self.text_as(&yes, ty) {
            Some(text) => Ok((text, no, ty)),
            None => self.unify(yes, no),
        }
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
                return Ok(self.node(kind, ty, span));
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
        Ok(self.node(
            ExprKind::Arithmetic(op, left.into(), right.into()),
            ty,
            span,
        ))
    }

    /// On two scalars that are taken as integers, whatever their types.
    pub(super) fn integer_operation(&self, op: Arithmetic, a: Expr, b: Expr, span: Span) -> Expr {
        let kind = ExprKind::Arithmetic(op, a.into(), b.into());
        self.unfolded(kind, TypeId::INTEGER, span)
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
        let kind = ExprKind::Logic(op, left.into(), right.into());
        Ok(self.node(kind, TypeId::BOOLEAN, span))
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
        let kind = ExprKind::Compare(op, left.into(), right.into());
        Ok(self.node(kind, TypeId::BOOLEAN, span))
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
        Ok(self.node(kind, TypeId::BOOLEAN, span))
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
        self.node(ExprKind::Unary(op, operand.into()), ty, span)
    }

    /// `+e`, or rounding an integer. It computes nothing, and `e` is an operand all the same.
    pub(super) fn identity(&self, operand: Expr, span: Span) -> Expr {
        Expr::identity(&self.program, operand)
            .folded(&self.program)
            .at(span)
    }
}
