//! Fixed-point types and values. A value is a whole count of its type's precision.

use num_integer::Integer;
use pasver_syntax::{Diagnostic, Span, ast};

use super::{Elaborator, Result};
use crate::ratio::Ratio;
use crate::tree::{Arithmetic, Expr, ExprKind, Rounding};
use crate::types::{Int, Type, TypeId, UNBOUNDED};

impl Elaborator<'_> {
    fn exact(&mut self, ratio: Option<Ratio>, span: Span) -> Result<Ratio> {
        ratio.ok_or_else(|| {
            self.error(
                "limit",
                span,
                "this needs a precision or value beyond 63 bits",
            )
        })
    }

    pub(super) fn precision(&mut self, expr: &Expr) -> Result<Ratio> {
        let precision = self.program.types.precision(expr.ty);
        precision.ok_or_else(|| self.mismatch(expr.span, "a number", expr.ty))
    }

    /// The type of intermediate results, which are exact and have no bounds.
    pub(super) fn unbounded(&mut self, precision: Option<Ratio>, span: Span) -> Result<TypeId> {
        let (precision, (low, high)) = (self.exact(precision, span)?, UNBOUNDED);
        Ok(self.program.types.add(Type::Fixed {
            precision,
            low,
            high,
        }))
    }

    pub(super) fn fraction(&mut self, value: Option<Ratio>, span: Span) -> Result<Expr> {
        let value = self.exact(value, span)?;
        let ty = self.unbounded(Ratio::new(1, value.denominator.into()), span)?;
        Ok(Expr::literal(value.numerator.into(), ty, span))
    }

    fn constant_value(&self, count: Int, ty: TypeId) -> Option<Ratio> {
        Ratio::new(count, 1)?.times(self.program.types.precision(ty)?)
    }

    /// The type holds the multiples of the precision that lie between the bounds.
    pub(super) fn fixed_type(&mut self, trees: [&ast::Expr; 3], span: Span) -> Result<TypeId> {
        let values = self.each(trees, |it, tree| {
            let (count, ty) = it.constant(tree)?;
            it.precision(&Expr::literal(count, ty, tree.span))?;
            it.exact(it.constant_value(count, ty), tree.span)
        })?;
        let precision = values[2];
        if precision.numerator <= 0 {
            return Err(self.error("type", trees[2].span, "a precision is positive"));
        }
        let (low, high) = (
            self.exact(values[0].over(precision), span)?,
            self.exact(values[1].over(precision), span)?,
        );
        let low = Int::from(Integer::div_ceil(&low.numerator, &low.denominator));
        let high = Int::from(Integer::div_floor(&high.numerator, &high.denominator));
        let (least, greatest) = self.program.machine.integers();
        if low > high {
            return Err(self.error(
                "type",
                span,
                "no multiple of the precision lies in the range",
            ));
        }
        if low < least || high > greatest + 1 {
            let message = format!("a bound is more than {} times the precision", greatest + 1);
            return Err(self.error("type", span, message));
        }
        Ok(self.program.types.add(Type::Fixed {
            precision,
            low,
            high,
        }))
    }

    /// The number as a count of the precision of `ty`, which it may be already.
    pub(super) fn rescale(&mut self, expr: Expr, ty: TypeId, rounding: Rounding) -> Result<Expr> {
        let (span, types) = (expr.span, &self.program.types);
        let (from, to) = (types.precision(expr.ty), types.precision(ty));
        if from == to && types.is_fixed(expr.ty) == types.is_fixed(ty) {
            return Ok(expr);
        }
        let factor = self.exact(from.zip(to).and_then(|(from, to)| from.over(to)), span)?;
        Ok(self.node(ExprKind::Rescale(expr.into(), factor, rounding), ty, span))
    }

    /// A quotient that is assigned is rounded once, to the destination's precision.
    pub(super) fn for_destination(&mut self, expr: Expr, precision: Ratio) -> Result<Expr> {
        if let ExprKind::Quotient(left, right, _) = &expr.kind {
            // The new quotient gets a check of its divisor again.
            let ExprKind::Check(divisor) = &right.kind else {
                unreachable!("a divisor is checked");
            };
            let (left, right) = ((**left).clone(), divisor.value.clone());
            return self.rounded_quotient(left, right, Some(precision), expr.span);
        }
        let ty = self.unbounded(Some(precision), expr.span)?;
        self.rescale(expr, ty, Rounding::Either)
    }

    pub(super) fn at_common_precision(
        &mut self,
        left: Expr,
        right: Expr,
    ) -> Result<(Expr, Expr, TypeId)> {
        let precision = self
            .precision(&left)?
            .common_measure(self.precision(&right)?);
        let ty = self.unbounded(precision, left.span.to(right.span))?;
        Ok((
            self.rescale(left, ty, Rounding::Either)?,
            self.rescale(right, ty, Rounding::Either)?,
            ty,
        ))
    }

    fn make_fixed(&mut self, expr: Expr) -> Result<Expr> {
        let precision = self.precision(&expr)?;
        let ty = self.unbounded(Some(precision), expr.span)?;
        self.rescale(expr, ty, Rounding::Either)
    }

    pub(super) fn fixed_factors(
        &mut self,
        left: Expr,
        right: Expr,
    ) -> Result<(Expr, Expr, TypeId)> {
        let precision = self.precision(&left)?.times(self.precision(&right)?);
        let ty = self.unbounded(precision, left.span.to(right.span))?;
        Ok((self.make_fixed(left)?, self.make_fixed(right)?, ty))
    }

    /// Division by a constant is an exact product with its reciprocal.
    pub(super) fn quotient(&mut self, left: Expr, right: Expr, span: Span) -> Result<Expr> {
        let precision = self
            .precision(&left)?
            .common_measure(self.precision(&right)?);
        if !self.program.types.is_fixed(left.ty) && !self.program.types.is_fixed(right.ty) {
            let error = Diagnostic::new("type", span, "`/` needs a fixed-point operand");
            return Err(self.report(error.help("use `div` to divide integers")));
        }
        let Some(count) = right.constant().filter(|&count| count != 0) else {
            return self.rounded_quotient(left, right, precision, span);
        };
        let divisor = self.constant_value(count, right.ty);
        let reciprocal = self.fraction(divisor.and_then(|it| Ratio::ONE.over(it)), right.span)?;
        self.arithmetic(Arithmetic::Multiply, left, reciprocal, span)
    }

    fn rounded_quotient(
        &mut self,
        left: Expr,
        right: Expr,
        precision: Option<Ratio>,
        span: Span,
    ) -> Result<Expr> {
        let ty = self.unbounded(precision, span)?;
        let units = self.precision(&left)?.over(self.precision(&right)?);
        let factor = self.exact(
            units.zip(precision).and_then(|(units, to)| units.over(to)),
            span,
        )?;
        let kind = ExprKind::Quotient(
            self.make_fixed(left)?.into(),
            self.make_fixed(right)?.into(),
            factor,
        );
        Ok(self.node(kind, ty, span))
    }
}
