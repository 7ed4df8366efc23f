//! Operations on integers.

use pasver_fpc_syntax::Feature;
use pasver_fpc_syntax::ast::Operator;
use pasver_semantics::{
    Arithmetic, Bitwise, Expr, ExprKind, Format, Int, Primitive, TypeId, Unary,
};
use pasver_syntax::Span;

use super::{Elaborator, Mode, Result, unmodelled};
use crate::integers::{self, CARDINAL, INT_64, LONG_INT, QWORD};

/// Without checks, the compiler computes some trees in 32 bits, and gets `div` and `mod` wrong there.
#[derive(Clone, Copy, Default)]
pub struct Narrowing {
    /// The tree's value goes to 32 bits or fewer.
    pub is_possible: bool,
    pub is_beneath_and: bool,
}

impl Narrowing {
    pub fn possible() -> Narrowing {
        Narrowing {
            is_possible: true,
            is_beneath_and: false,
        }
    }

    /// For a tree that inlining may put anywhere.
    pub fn anywhere() -> Narrowing {
        Narrowing {
            is_possible: true,
            is_beneath_and: true,
        }
    }

    /// For the operand of something that the compiler may erase, and else may narrow by itself.
    pub fn through_identity(self) -> Narrowing {
        Narrowing {
            is_possible: true,
            is_beneath_and: self.is_possible && self.is_beneath_and,
        }
    }
}

impl Elaborator<'_> {
    pub(super) fn format(&self, value: &Expr) -> Format {
        self.program.types.format(value.ty)
    }

    pub(super) fn surely_fits(&self, value: &Expr, ty: TypeId) -> bool {
        let types = &self.program.types;
        let (low, high) = value
            .constant()
            .map_or(types.bounds(value.ty), |it| (it, it));
        types.holds(ty, low) && types.holds(ty, high)
    }

    /// The same value, which has to lie in the type.
    pub(super) fn checked_as(&self, value: Expr, ty: TypeId) -> Expr {
        let span = value.span;
        self.folded(ExprKind::Unary(Unary::Convert, value.into()), ty, span)
    }

    /// The value's low bits.
    pub(super) fn wrapped(&mut self, value: Expr, format: Format) -> Expr {
        let (ty, span) = (self.base(format), value.span);
        match value.constant() {
            Some(number) => Expr::literal(format.wrap(number), ty, span),
            None => self.node(ExprKind::Unary(Unary::Wrap, value.into()), ty, span),
        }
    }

    /// An operand, which the operation will check unless the source turns that off.
    pub(super) fn operand(&mut self, value: Expr, format: Format) -> Expr {
        let ty = self.base(format);
        match self.checks.wraps_conversions && !self.surely_fits(&value, ty) {
            true => self.wrapped(value, format),
            false => value,
        }
    }

    /// An operation whose result is checked, unless the source turns that off.
    fn computed(
        &mut self,
        format: Format,
        operands: Vec<Expr>,
        make: impl FnOnce(Vec<Expr>) -> ExprKind,
        span: Span,
    ) -> Expr {
        let ty = self.base(format);
        let mut operands = Vec::from_iter(operands.into_iter().map(|it| self.operand(it, format)));
        if !self.checks.wraps_results {
            return self.node(make(operands), ty, span);
        }
        operands = operands
            .into_iter()
            .map(|it| {
                if self.surely_fits(&it, ty) {
                    it
                } else {
                    self.checked_as(it, ty)
                }
            })
            .collect();
        Expr::wrapping(make(operands), ty, span)
    }

    /// A folded constant has the type of its value. A contract's need not fit the operation's.
    fn exactly(&mut self, value: Option<Int>, format: Format, span: Span) -> Result<Expr> {
        match value {
            Some(value) if format.holds(value) || !self.mode.is_executed() => {
                self.number(value, span)
            }
            _ => unmodelled("constant that overflows", span),
        }
    }

    pub(super) fn integer_unary(&mut self, op: Unary, value: Expr, span: Span) -> Result<Expr> {
        let (format, own) = match op {
            Unary::Abs => (
                integers::of_abs(self.format(&value)),
                Int::checked_abs as fn(Int) -> _,
            ),
            Unary::Sqr => (
                integers::of_sqr(self.format(&value)),
                (|it: Int| it.checked_mul(it)) as fn(Int) -> _,
            ),
            _ => (INT_64, Int::checked_neg as fn(Int) -> _),
        };
        if op != Unary::Negate || self.format(&value) == QWORD {
            self.require_certain(&value)?;
        }
        if op != Unary::Negate {
            // The compiler chooses among its forms by the bounds.
            if self.is_subrange(value.ty) && self.format(&value) == CARDINAL {
                return unmodelled("`abs` or `sqr` of an unsigned subrange of 32 bits", span);
            }
        }
        if let Some(number) = value.constant() {
            let folded = self.exactly(
                own(number).filter(|_| INT_64.holds(number) || !self.mode.is_executed()),
                if op == Unary::Abs { format } else { INT_64 },
                span,
            )?;
            return Ok(if op == Unary::Abs && self.mode.is_executed() {
                self.wrapped(folded, format)
            } else {
                folded
            });
        }
        let checks = self.checks;
        if self.may_become_constant(&value) {
            (self.checks.wraps_results, self.checks.wraps_conversions) = (false, false);
        }
        let make = |mut it: Vec<Expr>| ExprKind::Unary(op, it.remove(0).into());
        let result = self.computed(format, vec![value], make, span);
        self.checks = checks;
        Ok(result)
    }

    /// Nothing wraps in an operation on such a value, since the compiler may fold that.
    fn may_become_constant(&self, value: &Expr) -> bool {
        self.is_doubtful(value) || self.may_be_substituted(value)
    }

    pub(super) fn complement(&mut self, value: Expr, span: Span) -> Result<Expr> {
        self.require_certain(&value)?;
        let mut format = self.format(&value);
        if let Some(number) = value.constant() {
            format = if format == QWORD { QWORD } else { INT_64 };
            return Ok(Expr::literal(format.wrap(!number), self.base(format), span));
        }
        if self.is_subrange(value.ty) {
            return unmodelled("`not` of a subrange", span);
        }
        let ty = self.base(format);
        let ones = Expr::literal(format.wrap(-1), ty, span);
        Ok(self.node(
            ExprKind::Arithmetic(Arithmetic::Subtract, ones.into(), value.into()),
            ty,
            span,
        ))
    }

    pub(super) fn integer_binary(
        &mut self,
        op: Operator,
        [a, b]: [Expr; 2],
        narrowing: Narrowing,
        span: Span,
    ) -> Result<Expr> {
        self.require_settled(op, [&a, &b], span)?;
        let is_absorbing = match op {
            Operator::Times | Operator::And => [&a, &b].iter().any(|it| it.constant() == Some(0)),
            Operator::Mod => {
                b.constant() == Some(1) || self.may_be_substituted(&b) && self.has_effect(&a)
            }
            Operator::Shl | Operator::Shr => a.constant() == Some(0),
            _ => false,
        };
        if is_absorbing && a.constant().and(b.constant()).is_none() && self.mode == Mode::Code {
            return unmodelled("operation that the compiler drops", span);
        }
        // The compiler rewrites `x + 0` or `x * 1`, and then goes by the type of `x` alone.
        let may_be_neutral = |it: &Expr| match it.constant() {
            Some(1 | -1) => matches!(op, Operator::Times | Operator::Div),
            Some(value) => value == 0,
            None => self.may_become_constant(it),
        };
        let (checks, operand_types) = (self.checks, [a.ty, b.ty]);
        // `0 - x` becomes `-x`, which is an Int64.
        let may_be_negation = op == Operator::Minus && may_be_neutral(&a);
        if (checks.wraps_results || checks.wraps_conversions)
            && (may_be_neutral(&a) || may_be_neutral(&b))
        {
            (self.checks.wraps_results, self.checks.wraps_conversions) = (false, false);
        }
        let result = match op {
            Operator::Plus => self.sum(Arithmetic::Add, a, b, span),
            Operator::Minus => self.sum(Arithmetic::Subtract, a, b, span),
            Operator::Times => self.sum(Arithmetic::Multiply, a, b, span),
            Operator::Div | Operator::Mod => self.quotient(op, a, b, narrowing, span),
            Operator::And => self.bitwise(Bitwise::And, a, b, span),
            Operator::Or => self.bitwise(Bitwise::Or, a, b, span),
            Operator::Xor => self.bitwise(Bitwise::Xor, a, b, span),
            Operator::Shl | Operator::Shr => self.shift(op, a, b, span),
            _ => unmodelled("operator", span),
        };
        self.checks = checks;
        let result = self.beside_subranges(op, result?, operand_types)?;
        let ty = result.ty;
        Ok(match may_be_negation && self.format(&result) == QWORD {
            true if self.mode == Mode::Code => self.of_unknown_type(result, ty),
            _ => result,
        })
    }

    /// Whether it lacks some values of its width and sign, where the compiler can go by that.
    fn is_subrange(&self, ty: TypeId) -> bool {
        let types = &self.program.types;
        self.mode == Mode::Code && types.bounds(ty) != types.format(ty).bounds()
    }

    /// An operation on bits takes its type from the bounds of a subrange. If it does not convert
    /// that operand it keeps the subrange, and the compiler trusts the result to lie in it.
    fn beside_subranges(
        &self,
        op: Operator,
        mut result: Expr,
        [a, b]: [TypeId; 2],
    ) -> Result<Expr> {
        let (ty, format) = (result.ty, self.format(&result));
        let is_kept = |it: &TypeId| self.program.types.format(*it) == format;
        let mut subranges = match op {
            _ if result.constant().is_some() => return Ok(result),
            Operator::And | Operator::Or | Operator::Xor => vec![a, b],
            Operator::Shl | Operator::Shr if is_kept(&a) => vec![a],
            _ => return Ok(result),
        };
        subranges.retain(|&it| self.is_subrange(it));
        if subranges.is_empty() {
            return Ok(result);
        }
        for subrange in subranges.into_iter().filter(is_kept) {
            if self.is_unsigned_subrange(subrange) {
                return unmodelled("operation on bits that may keep a subrange", result.span);
            }
            result = self.checked_as(result, subrange);
        }
        Ok(self.of_unknown_type(result, ty))
    }

    fn sum(&mut self, op: Arithmetic, a: Expr, b: Expr, span: Span) -> Result<Expr> {
        let format = integers::of_sum(self.format(&a), self.format(&b), op == Arithmetic::Subtract);
        if let (Some(a), Some(b)) = (a.constant(), b.constant()) {
            let value = match op {
                Arithmetic::Add => a.checked_add(b),
                Arithmetic::Subtract => a.checked_sub(b),
                _ => a.checked_mul(b),
            };
            return self.exactly(
                value.filter(|_| format.holds(a) && format.holds(b)),
                format,
                span,
            );
        }
        let make =
            |mut it: Vec<Expr>| ExprKind::Arithmetic(op, it.remove(0).into(), it.remove(0).into());
        Ok(self.computed(format, vec![a, b], make, span))
    }

    fn quotient(
        &mut self,
        op: Operator,
        a: Expr,
        b: Expr,
        narrowing: Narrowing,
        span: Span,
    ) -> Result<Expr> {
        let described = |it: &Expr| {
            (
                self.format(it),
                it.constant()
                    .map_or(!self.format(it).is_signed, |it| it >= 0),
            )
        };
        let format = integers::of_quotient(described(&a), described(&b));
        let is_iso = op == Operator::Mod && self.reading.dialect.has(Feature::IsoMod);
        match (a.constant(), b.constant()) {
            (_, Some(1)) if op == Operator::Div => return Ok(a.at(span)),
            (Some(_), Some(1)) => {
                let ty = self.base(self.format(&a));
                return Ok(Expr::literal(0, ty, span));
            }
            (Some(a), Some(b))
                if b != 0 && format.holds(a) && format.holds(b) && !(is_iso && b < 0) =>
            {
                let value = if op == Operator::Div {
                    a / b
                } else if is_iso {
                    a.rem_euclid(b)
                } else {
                    a % b
                };
                return self.exactly(Some(value), format, span);
            }
            (Some(_), Some(b)) if b != 0 && !(is_iso && b < 0) && self.mode == Mode::Code => {
                return unmodelled("constant that overflows", span);
            }
            _ => {}
        }
        // A constant may first be converted to the type of the other operand.
        let is_wide_variable = |it: &Expr| self.format(it) == QWORD && self.is_never_folded(it);
        let may_be_signed = format == QWORD
            && self.mode == Mode::Code
            && ![&a, &b].into_iter().any(is_wide_variable);
        let ty = self.base(format);
        // Inlining puts a function's tree into its caller's, which has switches of its own.
        let is_exposed = self.mode == Mode::Code && self.is_inline(self.block);
        let may_narrow = self.checks.may_narrow && narrowing.is_possible;
        // An unsigned `mod` by a power of two becomes `and`, beneath which no leaf keeps a tree wide.
        let may_be_mask = match b.constant() {
            Some(divisor) => divisor.count_ones() == 1,
            None => !self.is_never_folded(&b),
        };
        if op == Operator::Mod
            && (may_narrow || is_exposed)
            && may_be_mask
            && (!self.format(&a).is_signed || !self.is_never_folded(&a))
            && (self.stays_wide(&a) || !self.is_never_folded(&a))
            && self.may_divide(&a)
        {
            return unmodelled("quotient beneath a `mod` that may become `and`", span);
        }
        let safe = if may_narrow && narrowing.is_beneath_and {
            Some((0, LONG_INT.bounds().1))
        } else if (may_narrow || is_exposed) && ![&a, &b].iter().any(|it| self.stays_wide(it)) {
            // A tree that has a quotient and may be negative is not narrowed.
            Some((format.bounds().0, CARDINAL.bounds().1))
        } else {
            None
        };
        let (of_a, of_b) = (a.ty, b.ty);
        let operands = [self.drawn_to(a, of_b), self.drawn_to(b, of_a)];
        let [mut a, mut b] = operands.map(|it| self.operand(it, format));
        if let Some(bounds) = safe {
            let safe = self.integer_type(bounds, format);
            [a, b] = [a, b].map(|it| self.checked_as(it, safe));
        }
        let kind = if op == Operator::Div {
            ExprKind::Arithmetic(Arithmetic::Div, a.into(), b.into())
        } else if !is_iso {
            // The sign changes no remainder, and -1 could make one overflow.
            if !self.mode.is_executed() && b.constant().is_none_or(|it| it < 0) {
                b = self.node(ExprKind::Unary(Unary::Abs, b.into()), ty, span);
            }
            ExprKind::Apply(Primitive::Remainder, vec![a, b])
        } else if self.mode == Mode::Code && !(a.calls().is_empty() && b.calls().is_empty()) {
            return unmodelled("call in an operand that is evaluated twice", span);
        } else {
            let (low, high) = format.bounds();
            let (negatable, positive) = (
                self.integer_type((low.max(-high), high), format),
                self.integer_type((1, high), format),
            );
            ExprKind::Apply(
                Primitive::Modulo,
                vec![self.checked_as(a, negatable), self.checked_as(b, positive)],
            )
        };
        let value = self.node(kind, ty, span);
        Ok(match may_be_signed {
            true => self.of_unknown_type(value, ty),
            false => value,
        })
    }

    /// Whether it is a subrange that the compiler stores without a sign, as it does only if it must.
    fn is_unsigned_subrange(&self, ty: TypeId) -> bool {
        let (types, bits) = (&self.program.types, self.program.types.format(ty).bits);
        self.is_subrange(ty) && types.bounds(ty).1 >> (bits - 1) > 0
    }

    /// Beside such a subrange, the other operand of `div` or `mod` may be converted to it.
    fn drawn_to(&self, value: Expr, other: TypeId) -> Expr {
        let (types, own) = (&self.program.types, self.format(&value));
        let is_drawn = match value.constant() {
            Some(number) if (0..=types.bounds(other).1).contains(&number) => true,
            None if !self.is_never_folded(&value) => true,
            _ => !own.is_signed && own.bits <= types.format(other).bits,
        };
        match is_drawn && self.is_unsigned_subrange(other) {
            true => self.checked_as(value, other),
            false => value,
        }
    }

    /// Whether a tree of operators has a `div` or `mod`, or may get one by inlining.
    fn may_divide(&self, tree: &Expr) -> bool {
        match &tree.bare().kind {
            ExprKind::Arithmetic(Arithmetic::Div, ..)
            | ExprKind::Apply(Primitive::Remainder | Primitive::Modulo, _) => true,
            ExprKind::Read(_) => false,
            ExprKind::Call(call) => self.is_inline(call.callee),
            _ => tree
                .bare()
                .parts()
                .into_iter()
                .any(|it| self.may_divide(it)),
        }
    }

    /// Whether a tree has a leaf that surely keeps a quotient in 64 bits: a signed or a wide one.
    fn stays_wide(&self, tree: &Expr) -> bool {
        let (tree, format) = (tree.bare(), self.format(tree.bare()));
        match &tree.kind {
            ExprKind::Constant(value) => !CARDINAL.holds(*value),
            _ if !format.is_signed && format.bits <= 32 || !self.is_never_folded(tree) => false,
            ExprKind::Read(_) | ExprKind::Call(_) | ExprKind::Apply(Primitive::Real(_), _) => true,
            ExprKind::Unary(Unary::Wrap, inner) if self.format(inner) != format => true,
            // The compiler may merge a step with a constant, and cancel one `not` against another.
            ExprKind::Unary(Unary::Succ | Unary::Pred, _) => false,
            ExprKind::Arithmetic(Arithmetic::Subtract, ones, _)
                if ones.bare().constant() == Some(format.wrap(-1)) =>
            {
                false
            }
            _ => {
                let mut parts = tree.parts().into_iter();
                parts.any(|it| self.is_integer(it.ty) && self.stays_wide(it))
            }
        }
    }

    fn bitwise(&mut self, op: Bitwise, a: Expr, b: Expr, span: Span) -> Result<Expr> {
        let format = integers::of_bitwise(op, self.format(&a), self.format(&b));
        let ty = self.base(format);
        let cast = |value: Expr| match op == Bitwise::And && !self.surely_fits(&value, ty) {
            true => self.wrapped(value, format),
            false => self.operand(value, format),
        };
        let operands = [a, b].map(cast);
        if let [Some(a), Some(b)] = operands.each_ref().map(Expr::constant) {
            let value = match op {
                Bitwise::And => a & b,
                Bitwise::Or => a | b,
                Bitwise::Xor => a ^ b,
            };
            return self.exactly(
                Some(value).filter(|_| format.holds(a) && format.holds(b)),
                format,
                span,
            );
        }
        Ok(self.node(
            ExprKind::Apply(Primitive::Bits(op), operands.into()),
            ty,
            span,
        ))
    }

    /// A shift loses bits without an error, but its count has to be less than the width.
    fn shift(&mut self, op: Operator, value: Expr, count: Expr, span: Span) -> Result<Expr> {
        let own = self.format(&value);
        if let (Some(number), Some(count)) = (value.constant(), count.constant()) {
            let bits = u32::try_from(count).ok().filter(|&it| it < 64);
            let shifted = bits.map(|by| {
                if op == Operator::Shl {
                    (number as u64) << by
                } else {
                    number as u64 >> by
                }
            });
            // Whether the compiler takes the top bit for a sign is known only for some operands.
            let format = if own == QWORD { QWORD } else { INT_64 };
            let is_known = |it: &u64| it >> 63 == 0 || own == QWORD || own.is_signed;
            return self.exactly(
                shifted.filter(is_known).map(|it| format.wrap(it.into())),
                format,
                span,
            );
        }
        let format = integers::of_shift(own);
        if count.constant() == Some(0) {
            return Ok(self.wrapped(value, format).at(span));
        }
        let (ty, counts) = (
            self.base(format),
            self.integer_type((0, (format.bits - 1).into()), integers::BYTE),
        );
        let count = self.checked_as(count, counts);
        if op == Operator::Shl {
            return Ok(Expr::wrapping(
                ExprKind::Apply(Primitive::ShiftLeft, vec![value, count]),
                ty,
                span,
            ));
        }
        let unsigned = Format {
            is_signed: false,
            ..format
        };
        let (bits, bits_type) = (self.wrapped(value, unsigned), self.base(unsigned));
        let shifted = self.node(
            ExprKind::Apply(Primitive::ShiftRight, vec![bits, count]),
            bits_type,
            span,
        );
        Ok(self.wrapped(shifted, format))
    }

    /// A QWord is compared with a signed value in one of their types.
    pub(super) fn comparable(&mut self, operands: [Expr; 2]) -> [Expr; 2] {
        let [a, b] = operands.each_ref().map(|it| self.format(it));
        let is_fitting = |one: usize| {
            let (value, other) = (operands[one].constant(), operands[1 - one].ty);
            value.is_some_and(|it| self.program.types.holds(other, it))
        };
        let is_mixed = a == QWORD && b.is_signed || b == QWORD && a.is_signed;
        if !is_mixed || is_fitting(0) || is_fitting(1) {
            return operands;
        }
        let format = integers::of_sum(a, b, false);
        let ty = self.base(format);
        // The compiler may fold such a comparison, so no switch makes it wrap.
        operands.map(|it| self.checked_as(it, ty))
    }
}
