//! The functions that the compiler has built in.

use pasver_fpc_syntax::ast::{self, ExprKind as Tree, Operator};
use pasver_semantics::{
    Arithmetic, Expr, ExprKind, Family, Int, Primitive, RealOperation, SequenceKind, Type, TypeId,
    Unary,
};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};
use crate::integers::{BYTE, CARDINAL, INT_64, LONG_INT, WORD};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Function {
    Abs,
    Assigned,
    Chr,
    Concat,
    Copy,
    Default,
    Eof,
    Eoln,
    FilePos,
    FileSize,
    Hi,
    High,
    Length,
    Lo,
    Low,
    Odd,
    Ord,
    Pred,
    Round,
    SizeOf,
    Sqr,
    Succ,
    Trunc,
    /// That of the unit SysUtils.
    Format,
    /// Only in contracts.
    Max,
    Min,
}

pub const ALL: [(&str, Function); 23] = {
    use Function::*;
    [
        ("abs", Abs),
        ("assigned", Assigned),
        ("chr", Chr),
        ("concat", Concat),
        ("copy", Copy),
        ("default", Default),
        ("eof", Eof),
        ("eoln", Eoln),
        ("filepos", FilePos),
        ("filesize", FileSize),
        ("hi", Hi),
        ("high", High),
        ("length", Length),
        ("lo", Lo),
        ("low", Low),
        ("odd", Odd),
        ("ord", Ord),
        ("pred", Pred),
        ("round", Round),
        ("sizeof", SizeOf),
        ("sqr", Sqr),
        ("succ", Succ),
        ("trunc", Trunc),
    ]
};

impl Elaborator<'_> {
    pub(super) fn function(
        &mut self,
        function: Function,
        trees: &[ast::Expr],
        narrowing: Narrowing,
        span: Span,
    ) -> Result<Expr> {
        use Function::*;
        let value = match (function, trees) {
            (Eof | Eoln | FilePos | FileSize, _) => self.file_function(function, trees, span)?,
            (Low | High | Length | SizeOf | Default, [subject]) => {
                self.of_type(function, subject, span)?
            }
            (Assigned, [pointer]) => self.is_assigned(pointer, span)?,
            (Concat, [first, rest @ ..]) => {
                let mut value = self.expr(first)?;
                for tree in rest {
                    let operands = [value, self.expr(tree)?];
                    value = self.operation(Operator::Plus, operands, Narrowing::default(), span)?;
                }
                value
            }
            (Format, [pattern, arguments]) => self.format_call(pattern, arguments, span)?,
            (Copy, [subject]) => self
                .expr(subject)
                .and_then(|it| self.copy(it, None, span))?,
            (Copy, [subject, index, count]) => {
                let (value, range) = (
                    self.expr(subject)?,
                    [
                        self.typed(index, TypeId::INTEGER)?,
                        self.typed(count, TypeId::INTEGER)?,
                    ],
                );
                self.copy(value, Some(range), span)?
            }
            (Min | Max, [a, b]) => {
                let op = if function == Min {
                    Arithmetic::Min
                } else {
                    Arithmetic::Max
                };
                let (a, b) = (
                    self.typed(a, TypeId::INTEGER)?,
                    self.typed(b, TypeId::INTEGER)?,
                );
                self.node(
                    ExprKind::Arithmetic(op, a.into(), b.into()),
                    TypeId::INTEGER,
                    span,
                )
            }
            (Abs | Chr | Hi | Lo | Odd | Ord | Pred | Round | Sqr | Succ | Trunc, [operand]) => {
                // The compiler merges the step with a constant term, and so rewrites the operand.
                let checks = self.checks;
                if matches!(function, Pred | Succ) {
                    (self.checks.wraps_results, self.checks.wraps_conversions) = (false, false);
                }
                let value = self.narrowed(operand, narrowing.through_identity());
                self.checks = checks;
                self.of_value(function, value?, span)?
            }
            _ => return refusal(MISMATCH, span, "this number of arguments is not modelled"),
        };
        Ok(value.at(span))
    }

    fn of_value(&mut self, function: Function, value: Expr, span: Span) -> Result<Expr> {
        use Function::*;
        let (types, ty) = (&self.program.types, value.ty);
        let (is_integer, is_ordinal, is_real) = (
            self.is_integer(ty),
            types.family(ty).is_some(),
            types.is_real(ty),
        );
        if is_integer && matches!(function, Hi | Lo | Pred | Succ) {
            self.require_certain(&value)?;
        }
        let unary = |op, value: Expr| ExprKind::Unary(op, value.into());
        Ok(match function {
            Abs if is_integer => self.integer_unary(Unary::Abs, value, span)?,
            Sqr if is_integer => self.integer_unary(Unary::Sqr, value, span)?,
            Abs if is_real => self.node(unary(Unary::Abs, value), ty, span),
            Sqr if is_real => self
                .runtime("RealSquare", vec![value], span)
                .and_then(|it| self.result_of(it))?,
            Odd if is_integer => self.folded(unary(Unary::Odd, value), TypeId::BOOLEAN, span),
            Ord if is_ordinal => self.position(value),
            Chr if is_integer => {
                let code = self.operand(value.at(span), BYTE);
                self.checked_as(code, TypeId::CHAR)
            }
            Succ | Pred if is_integer && let Some(number) = value.constant() => {
                let next = number + if function == Succ { 1 } else { -1 };
                match types.holds(ty, next) {
                    true => self.number(next, span)?,
                    false => return unmodelled("constant that overflows", span),
                }
            }
            Succ if is_ordinal => self.folded(unary(Unary::Succ, value), ty, span),
            Pred if is_ordinal => self.folded(unary(Unary::Pred, value), ty, span),
            Lo | Hi if is_integer && value.constant().is_none() => {
                let half = match self.format(&value) {
                    WORD => BYTE,
                    CARDINAL | LONG_INT => WORD,
                    format if format.bits == 64 => CARDINAL,
                    _ => return unmodelled("half of a narrow or signed value", span),
                };
                let places = self.number(half.bits.into(), span)?;
                let value = if function == Hi {
                    self.integer_binary(Operator::Shr, [value, places], Narrowing::default(), span)?
                } else {
                    value
                };
                self.wrapped(value, half)
            }
            Trunc | Round if is_real || is_integer => {
                let (real, ty) = (self.extended(), self.base(INT_64));
                let op = if function == Trunc {
                    RealOperation::Truncate
                } else {
                    RealOperation::Round
                };
                let operands = vec![self.converted(value, real)?];
                self.node(ExprKind::Apply(Primitive::Real(op), operands), ty, span)
            }
            _ => return self.mismatch(span, "an argument that this function takes", ty),
        })
    }

    /// A type's name, or else a value with its type.
    pub(super) fn type_or_value(&mut self, tree: &ast::Expr) -> Result<(TypeId, Option<Expr>)> {
        match (self.named(tree)?, &*tree.kind) {
            (Some((_, Entity::Type(ty))), _) => Ok((ty, None)),
            (_, Tree::Type(ty)) => Ok((self.ty(ty)?, None)),
            _ => self.expr(tree).map(|it| (it.ty, Some(it))),
        }
    }

    /// The compiler does not evaluate an argument whose type gives the answer.
    fn of_type(&mut self, function: Function, tree: &ast::Expr, span: Span) -> Result<Expr> {
        use Function::*;
        let (ty, value) = match self.type_or_value(tree)? {
            (ty, Some(value)) if function != SizeOf => {
                (self.opened_type(ty), Some(self.opened(value)?))
            }
            other => other,
        };
        let text = value.as_ref().and_then(|it| self.text_of(it));
        let (types, kind) = (
            &self.program.types,
            self.program.types.sequence(ty).map(|it| it.kind),
        );
        let is_computed = value
            .as_ref()
            .is_some_and(|it| it.place().is_none() || text.is_some());
        let literal =
            |me: &mut Self, value: Int, format| Ok(Expr::literal(value, me.base(format), span));
        match (function, &types[ty], kind, value) {
            (Default, ..) if self.holds_file(ty) => unmodelled("copy of a file", span),
            (Default, _, _, None) if types.range(ty).is_some() => {
                Ok(self.checked_as(Expr::literal(0, ty, span), ty))
            }
            // The compiler finds the value by a name that it cuts short, so two types may get one.
            (Default, Type::Array { .. } | Type::Record { .. }, None, None)
                if self.mode == Mode::Code
                    && *self.defaulted.entry(self.block).or_insert(ty) != ty =>
            {
                unmodelled("`Default` of a second array or record type", span)
            }
            (Default, _, _, None) => Ok(self.zero(ty, span)),
            (Length, ..) if let Some(text) = text => literal(self, text.len() as Int, INT_64),
            (Length, _, Some(_), Some(value)) => self.written_length(value, span),
            (High, _, Some(SequenceKind::LongString), Some(value)) if text.is_none() => {
                match self.is_declared(&value) {
                    true => self.length(value, span),
                    false => unmodelled("bounds or size of a computed value", span),
                }
            }
            (High, _, Some(SequenceKind::Dynamic | SequenceKind::Open), Some(value)) => {
                let (length, one) = (self.length(value, span)?, self.number(1, span)?);
                Ok(self.node(
                    ExprKind::Arithmetic(Arithmetic::Subtract, length.into(), one.into()),
                    TypeId::INTEGER,
                    span,
                ))
            }
            _ if is_computed => unmodelled("bounds or size of a computed value", span),
            (_, _, _, Some(value)) if self.has_effect(&value) => {
                unmodelled("operation that the compiler drops", span)
            }
            (SizeOf, ..) => self
                .size_of(ty)
                .map_or(unmodelled("size of this type", span), |size| {
                    literal(self, size, INT_64)
                }),
            (Low, _, Some(SequenceKind::Dynamic), _) => literal(self, 0, LONG_INT),
            (Low, _, Some(SequenceKind::Open), _) => literal(self, 0, INT_64),
            (Low, _, Some(SequenceKind::LongString), _) => literal(self, 1, BYTE),
            (Low, _, Some(SequenceKind::ShortString), _) => literal(self, 0, BYTE),

            (
                High,
                &Type::Record {
                    sequence: Some(it), ..
                },
                Some(SequenceKind::ShortString),
                _,
            ) => literal(self, it.capacity, BYTE),
            (Length, &Type::Array { index, .. }, ..) if INT_64.holds(types.count(index)) => {
                literal(self, types.count(index), INT_64)
            }
            (Low | High, &Type::Array { index, .. }, ..) => {
                let end = self.end_of(index, function, span);
                Ok(match self.is_integer(index) {
                    true => end,
                    false => self.checked_as(end, index),
                })
            }
            (Low | High, &Type::Set { base: Some(ty) }, ..) => Ok(self.end_of(ty, function, span)),
            (Low | High, Type::Ordinal { .. }, ..) => Ok(self.end_of(ty, function, span)),
            _ => self.mismatch(span, "an argument that this function takes", ty),
        }
    }

    fn end_of(&mut self, ty: TypeId, function: Function, span: Span) -> Expr {
        let types = &self.program.types;
        let ((low, high), format) = (types.bounds(ty), types.format(ty));
        let ty = match types.family(ty) {
            Some(family @ Family::Enumeration(_)) => types.whole(family),
            // Only a range between an array's brackets is signed without need.
            Some(Family::Integer) if format.is_signed && low >= 0 => self.base(format),
            _ => ty,
        };
        Expr::literal(if function == Function::Low { low } else { high }, ty, span)
    }
}
