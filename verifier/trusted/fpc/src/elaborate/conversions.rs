//! Converting a value for the place that receives it, and casts.

use pasver_fpc_syntax::ast;
use pasver_semantics::{Expr, ExprKind, Family, Primitive, Real, RealOperation, SequenceKind};
use pasver_semantics::{SequenceOperation, Type, TypeId, Unary, Value, VariableKind};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::{Elaborator, Mode, Result, unmodelled};
use crate::integers::{BYTE, LONG_INT};

pub fn real_constant(value: &Expr) -> Option<Real> {
    match value.bare().kind {
        ExprKind::Apply(Primitive::Real(RealOperation::Constant(it)), _) => Some(it),
        _ => None,
    }
}

impl Elaborator<'_> {
    /// The type of every computed real, whatever its precision.
    pub(super) fn extended(&mut self) -> TypeId {
        self.program.types.add(Type::Real { bits: 80 })
    }

    pub(super) fn real(&mut self, value: Real, span: Span) -> Expr {
        let (op, ty) = (
            Primitive::Real(RealOperation::Constant(value)),
            self.extended(),
        );
        self.node(ExprKind::Apply(op, Vec::new()), ty, span)
    }

    pub(super) fn stored(&mut self, value: Value, ty: TypeId, span: Span) -> Expr {
        let id = self.new_variable("constant", span, ty, VariableKind::Text(value));
        Expr::read(&self.program, self.whole(id, span))
    }

    pub(super) fn zero(&mut self, ty: TypeId, span: Span) -> Expr {
        self.stored(self.program.types.zero(ty), ty, span)
    }

    /// Whatever receives the result checks its range.
    pub(super) fn converted(&mut self, value: Expr, ty: TypeId) -> Result<Expr> {
        let (types, span) = (&self.program.types, value.span);
        match (&types[value.ty], &types[ty]) {
            _ if self.mode.is_executed() && self.holds_file(ty) => {
                unmodelled("copy of a file", span)
            }
            (Type::Ordinal { family: a, .. }, &Type::Ordinal { family, format, .. })
                if *a == family =>
            {
                // The compiler trusts a subrange, so its check stays.
                let is_full = family == Family::Integer && types.bounds(ty) == format.bounds();
                Ok(if is_full {
                    self.operand(value, format)
                } else {
                    value
                })
            }
            (&Type::Real { bits: from }, &Type::Real { bits })
                if from > bits && real_constant(&value).is_none() =>
            {
                Ok(self.node(
                    ExprKind::Apply(Primitive::Real(RealOperation::Narrow), vec![value]),
                    ty,
                    span,
                ))
            }
            (Type::Real { .. }, Type::Real { .. }) => Ok(value),
            (
                Type::Ordinal {
                    family: Family::Integer,
                    ..
                },
                Type::Real { .. },
            ) => Ok(match value.constant() {
                Some(number) => self.real(Real::of_integer(number), span),
                None => self.node(
                    ExprKind::Apply(Primitive::Real(RealOperation::FromInteger), vec![value]),
                    ty,
                    span,
                ),
            }),
            (Type::Set { base: a }, Type::Set { base: Some(b) })
                if a.is_none_or(|a| types.family(a) == types.family(*b)) =>
            {
                Ok(value)
            }
            _ if value.ty == ty => Ok(value),
            (_, Type::Pointer(_)) if self.is_nil(&value) => Ok(Expr::literal(0, ty, span)),
            (
                _,
                Type::Record {
                    sequence: Some(it), ..
                },
            ) if it.is_string() && self.is_text(value.ty) => self.as_string(value, ty),
            (
                _,
                &Type::Record {
                    sequence: Some(it), ..
                },
            ) if it.kind == SequenceKind::Open => {
                if value.ty != it.element && types.is_counted(value.ty) {
                    self.opened(value).and_then(|it| self.converted(it, ty))
                } else if self.has_items_of(value.ty, ty) && self.text_of(&value).is_none() {
                    self.sequence(SequenceOperation::Recast, vec![value], ty, span)
                } else if value.place().is_some_and(|it| self.may_be_smaller(it)) {
                    unmodelled("constant short string as an open array", span)
                } else if value.ty == it.element {
                    self.sequence(SequenceOperation::Elements, vec![value], ty, span)
                } else {
                    self.mismatch(span, &format!("`{}`", types.show(ty)), value.ty)
                }
            }
            (
                Type::Array { .. },
                Type::Record {
                    sequence: Some(it), ..
                },
            ) if it.kind == SequenceKind::Dynamic && self.has_items_of(value.ty, ty) => {
                self.sequence(SequenceOperation::Recast, vec![value], ty, span)
            }
            (_, Type::Array { .. }) if let Some(constant) = self.constant_as(&value, ty) => {
                Ok(self.stored(constant, ty, span))
            }
            (Type::Array { .. }, _) if types.sequence(ty).is_some_and(|it| it.is_string()) => {
                match self.textual(value)? {
                    text if self.is_text(text.ty) => self.as_string(text, ty),
                    _ => unmodelled("array of characters as a string", span),
                }
            }
            (
                Type::Array {
                    element: TypeId::CHAR,
                    ..
                },
                _,
            )
            | (
                _,
                Type::Array {
                    element: TypeId::CHAR,
                    ..
                },
            ) => unmodelled("array of characters as a string", span),
            _ => self.mismatch(span, &format!("`{}`", types.show(ty)), value.ty),
        }
    }

    /// An ordinal's number, in the type that `ord` gives it.
    pub(super) fn position(&mut self, value: Expr) -> Expr {
        let (format, span) = match self.program.types.family(value.ty) {
            Some(Family::Integer) => return value,
            Some(Family::Enumeration(_)) => (LONG_INT, value.span),
            _ => (BYTE, value.span),
        };
        let ty = self.base(format);
        self.folded(ExprKind::Unary(Unary::Ord, value.into()), ty, span)
    }

    /// A cast to a whole integer type or to Char keeps the low bits. The compiler trusts any other
    /// ordinal type, so the value has to lie in it.
    pub(super) fn cast(
        &mut self,
        tree: &ast::Expr,
        ty: TypeId,
        narrowing: Narrowing,
        span: Span,
    ) -> Result<Expr> {
        let types = &self.program.types;
        // The compiler erases a cast to the operand's own type.
        let value = match types.family(ty).is_some() && types.format(ty).bits == 64 {
            true => self.narrowed(tree, narrowing)?,
            false => self.expr_for(tree, ty)?,
        };
        let types = &self.program.types;
        let result = match (&types[value.ty], &types[ty]) {
            (Type::Ordinal { .. }, &Type::Ordinal { family, format, .. }) => {
                let is_full = matches!(family, Family::Integer | Family::Char)
                    && types.bounds(ty) == format.bounds();
                let number = self.position(value).at(span);
                match (is_full, family) {
                    (true, Family::Integer) => self.wrapped(number, format),
                    (true, _) => {
                        Ok(self.wrapped(number, format)).map(|it| self.checked_as(it, ty))?
                    }
                    _ => self.checked_as(number, ty),
                }
            }
            // Between an integer and a real, some modes convert and others keep the bits.
            (Type::Real { .. }, Type::Real { .. }) if real_constant(&value).is_some() => value,
            (Type::Real { .. }, Type::Real { .. }) => {
                let op = Primitive::Real(RealOperation::Narrow);
                self.node(ExprKind::Apply(op, vec![value]), ty, span)
            }
            (
                _,
                Type::Record {
                    sequence: Some(it), ..
                },
            ) if it.is_string() && self.is_text(value.ty) && self.text_of(&value).is_none() => {
                // `Length` looks through a cast, so that must not change the value.
                let may_cut = it.kind == SequenceKind::ShortString && self.is_long(&value);
                let (capacity, is_compiled) = (it.capacity, self.mode == Mode::Code);
                match may_cut && is_compiled {
                    true => self
                        .uncut(value, capacity)
                        .and_then(|it| self.converted(it, ty))?,
                    false => self.viewed(value, ty)?,
                }
            }
            (Type::Pointer(_), _) | (_, Type::Pointer(_)) => {
                return unmodelled("pointer cast", span);
            }
            _ => return unmodelled("cast of this kind", span),
        };
        Ok(result.at(span))
    }
}
