//! Forms that the compiler is known to get wrong, and what is demanded so that they cannot occur.

use pasver_fpc_syntax::{Setting, Switch};
use pasver_semantics::{Arithmetic, Expr, ExprKind, Format, Primitive, Statement, StatementKind};
use pasver_semantics::{Int, Place, Selector, Type, TypeId, Unary, Variables};

use super::{Elaborator, Mode, Result, unmodelled};

/// From this count on, the mask that replaces a pair of shifts is computed in too few bits.
const LEAST_SPOILT_COUNT: u32 = 31;

/// From this bound on, the place of a CASE's table of jumps may not fit its instruction.
const LEAST_SPOILT_LABEL: Int = 1 << 28;

impl Elaborator<'_> {
    /// Anywhere in the module, since the compiler may look at the switch a word too early.
    pub(super) fn may_be_set(&self, switch: Switch) -> bool {
        let setting = (self.reading.switches).within(switch, self.reading.module.span);
        !matches!(
            setting,
            Some(Setting::CommandLine | Setting::Off | Setting::Bytes(0))
        )
    }

    /// A constant of all ones is cut short if its element lies across two bytes.
    pub(super) fn require_storable(&self, target: &Place, value: &Expr) -> Result<()> {
        let (Some(Selector::Index(subscript)), Some((low, high))) =
            (target.path.last(), self.program.types.range(target.ty))
        else {
            return Ok(());
        };
        let bits = Int::BITS - high.max(-1 - low).leading_zeros() + u32::from(low < 0);
        let may_be_ones = match value.bare().constant() {
            Some(number) => number == -1 || number + 1 == 1 << bits,
            None => !self.is_never_folded(value),
        };
        let is_spoilt = self.mode == Mode::Code
            && self.packed_elements.contains(&target.ty)
            && !bits.is_power_of_two()
            && subscript.bare().constant().is_none();
        match is_spoilt && may_be_ones {
            true => unmodelled("constant of all ones in a bit-packed array", value.span),
            false => Ok(()),
        }
    }

    /// An element whose type lies in 0..31 is not compared with the start of a packed set.
    pub(super) fn require_testable(&self, element: &Expr, set: &Expr) -> Result<()> {
        let types = &self.program.types;
        let (low, high) = types.bounds(element.ty);
        let is_small = low >= 0 && high < 32 || self.is_doubtful(element);
        let starts_low = self.is_declared(set)
            && matches!(types[set.ty], Type::Set { base: Some(it) } if types.bounds(it).0 < 8);
        let may_be_packed = self.has_packed_sets || self.may_be_set(Switch::PackSet);
        let is_exposed = self.mode == Mode::Code && element.constant().is_none() && is_small;
        match is_exposed && may_be_packed && !starts_low {
            true => unmodelled("small subrange `in` a packed set", element.span),
            false => Ok(()),
        }
    }

    pub(super) fn require_selectable(&self, selector: &Expr, labels: &[(Int, Int)]) -> Result<()> {
        // A label is cut to the selector's real type.
        if labels.iter().any(|&(low, high)| low < 0 || high > 127) {
            self.require_certain(selector)?;
        }
        let (low, high) = self.program.types.bounds(selector.ty);
        match low.abs() >= LEAST_SPOILT_LABEL && high - low < LEAST_SPOILT_LABEL {
            true => unmodelled("CASE on a subrange far from 0", selector.span),
            false => Ok(()),
        }
    }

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
