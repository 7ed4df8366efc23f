//! Forms that the compiler is known to get wrong, and what is demanded so that they cannot occur.

use pasver_semantics::{Arithmetic, Expr, ExprKind, Format, Primitive, Statement, StatementKind};
use pasver_semantics::{Type, TypeId, Unary, Variables};

use super::{Elaborator, Mode, Result, unmodelled};

/// From this count on, the mask that replaces a pair of shifts is computed in too few bits.
const LEAST_SPOILT_COUNT: u32 = 31;

impl Elaborator<'_> {
    /// The subscript, with what is required for the address to be that of its element.
    pub(super) fn addressable(&mut self, subscript: Expr, array: TypeId) -> Result<Expr> {
        if self.mode != Mode::Code {
            return Ok(subscript);
        }
        // A constant term moves into the address, and the rest is then extended by itself.
        let mut has_cast_sum = false;
        subscript.walk(&mut |part| {
            if let ExprKind::Unary(Unary::Wrap, inner) = &part.kind {
                has_cast_sum |= self.format(part).bits == 32 && self.may_be_sum(inner);
            }
        });
        if has_cast_sum {
            return unmodelled("sum that is cast to 32 bits in a subscript", subscript.span);
        }
        let types = &self.program.types;
        let starts_negative =
            matches!(types[array], Type::Array { index, .. } if types.bounds(index).0 < 0);
        if !starts_negative || !self.is_integer(subscript.ty) || subscript.constant().is_some() {
            return Ok(subscript);
        }
        // The subscript keeps its width, and takes the sign of the array's bounds.
        let bits = match self.format(&subscript) {
            _ if self.is_doubtful(&subscript) => 8,
            format if format.is_signed => return Ok(subscript),
            format => format.bits,
        };
        let is_signed = true;
        let signed = self.base(Format { bits, is_signed });
        Ok(self.checked_as(subscript, signed))
    }

    fn may_be_sum(&self, value: &Expr) -> bool {
        match &value.bare().kind {
            ExprKind::Constant(_) | ExprKind::Read(_) => self.may_be_substituted(value),
            ExprKind::Call(call) => self.is_inline(call.callee),
            ExprKind::Arithmetic(Arithmetic::Add | Arithmetic::Subtract, ..)
            | ExprKind::Unary(Unary::Succ | Unary::Pred, _) => true,
            ExprKind::Apply(Primitive::ShiftRight | Primitive::Remainder, _) => false,
            kind => kind.parts().into_iter().any(|it| self.may_be_sum(it)),
        }
    }

    /// A FOR loop counts from one step before its first value, and the compiler folds that step.
    pub(super) fn with_room_before(&mut self, first: Expr, counter: TypeId) -> Expr {
        let format = self.program.types.format(counter);
        if self.mode != Mode::Code || format.bits < 64 || self.is_never_folded(&first) {
            return first;
        }
        let (low, high) = format.bounds();
        let inner = match format.is_signed {
            true => (low + 1, high),
            false => (low, high - 1),
        };
        let inner = self.integer_type(inner, format);
        self.checked_as(first, inner)
    }

    /// A long shift to the right and one back become a mask, even in different statements.
    pub(super) fn require_unpaired_shifts(&self, body: &[Statement]) -> Result<()> {
        let statements = Statement::all_within(body);
        let mut raised = Vec::new();
        for operand in statements.iter().flat_map(|it| it.operands()) {
            operand.walk(&mut |part| raised.extend(self.is_far_raised(part).then_some(part)));
        }
        let (mut lowered, mut count) = (Variables::new(), None);
        while !raised.is_empty() && count.replace(lowered.len()) != Some(lowered.len()) {
            for statement in &statements {
                if let StatementKind::Assign(target, value) = &statement.kind
                    && self.may_be_lowered(value, &lowered)
                {
                    lowered.insert(target.variable);
                }
            }
        }
        match raised.iter().find(|it| self.may_be_lowered(it, &lowered)) {
            Some(it) => unmodelled("long shift of what was shifted right", it.span),
            None => Ok(()),
        }
    }

    fn is_far_raised(&self, value: &Expr) -> bool {
        let is_far = |count: &Expr| match count.bare().constant() {
            Some(count) => count >= LEAST_SPOILT_COUNT.into(),
            None => !self.is_never_folded(count),
        };
        let is_far_power = |factor: &Expr| {
            let factor = factor.bare().constant().unwrap_or(0).unsigned_abs();
            factor.is_power_of_two() && factor.trailing_zeros() >= LEAST_SPOILT_COUNT
        };
        match &value.kind {
            ExprKind::Apply(Primitive::ShiftLeft, it) => {
                self.format(&it[0]).bits == 64 && is_far(&it[1])
            }
            ExprKind::Arithmetic(Arithmetic::Multiply, a, b) => is_far_power(a) || is_far_power(b),
            _ => false,
        }
    }

    /// Whether a value may be the result of a shift to the right, which a quotient can end in too.
    fn may_be_lowered(&self, value: &Expr, lowered: &Variables) -> bool {
        let mut is_lowered = false;
        value.walk(&mut |part| {
            is_lowered |= match &part.kind {
                ExprKind::Apply(Primitive::ShiftRight, it) => self.format(&it[0]).bits == 64,
                ExprKind::Arithmetic(Arithmetic::Div, _, by) => !self.is_never_folded(by),
                ExprKind::Read(place) if lowered.contains(&place.variable) => true,
                ExprKind::Read(_) | ExprKind::Call(_) => {
                    self.is_integer(part.ty)
                        && self.format(part).bits == 64
                        && self.may_be_substituted(part)
                }
                _ => false,
            }
        });
        is_lowered
    }
}
