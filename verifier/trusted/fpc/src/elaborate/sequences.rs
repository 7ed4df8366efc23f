//! Strings, dynamic arrays and open arrays.

use pasver_fpc_syntax::Switch;
use pasver_semantics::{
    Expr, ExprKind, Int, LENGTH, Primitive, Sequence, SequenceKind, SequenceOperation,
};
use pasver_semantics::{Type, TypeId, Value, VariableKind};
use pasver_syntax::Span;

use super::types::Shape;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};
use crate::integers::{BYTE, INT_64};

/// The greatest length of a long string or of an array that is not static.
pub const LONGEST: Int = i32::MAX as Int;
/// The library's sums of a position and a length overflow only beyond this.
const FARTHEST: Int = 1 << 62;
/// The longest constant that `+` builds.
const LONGEST_CONSTANT: usize = 1 << 16;

impl Elaborator<'_> {
    pub(super) fn short_string(&mut self, capacity: Int) -> TypeId {
        let (kind, element) = (SequenceKind::ShortString, TypeId::CHAR);
        self.shaped(Shape::Sequence(Sequence {
            kind,
            element,
            capacity,
        }))
    }

    pub(super) fn string_type(&mut self, kind: SequenceKind) -> TypeId {
        match kind {
            SequenceKind::ShortString => self.short_string(255),
            _ => self.array_type(kind, TypeId::CHAR),
        }
    }

    pub(super) fn array_type(&mut self, kind: SequenceKind, element: TypeId) -> TypeId {
        let capacity = LONGEST;
        self.shaped(Shape::Sequence(Sequence {
            kind,
            element,
            capacity,
        }))
    }

    /// Whether it is a string or a character.
    pub(super) fn is_text(&self, ty: TypeId) -> bool {
        self.is_char(ty)
            || self
                .program
                .types
                .sequence(ty)
                .is_some_and(|it| it.is_string())
    }

    /// Whether it is surely a long string, as no constant is.
    pub(super) fn is_long(&self, value: &Expr) -> bool {
        let sequence = self.program.types.sequence(value.ty);
        sequence.is_some_and(|it| it.kind == SequenceKind::LongString)
            && self.text_of(value).is_none()
    }

    /// The greatest length of a string or a character.
    fn longest(&self, value: &Expr) -> Int {
        match (self.text_of(value), self.program.types.sequence(value.ty)) {
            (Some(text), _) => text.len() as Int,
            (None, sequence) => sequence.map_or(1, |it| it.capacity),
        }
    }

    /// The same string, which has to fit the capacity.
    pub(super) fn uncut(&mut self, value: Expr, capacity: Int) -> Result<Expr> {
        let span = value.span;
        let arguments = vec![value, self.number(capacity, span)?];
        let call = self.runtime("UncutString", arguments, span)?;
        self.result_of(call)
    }

    /// Whether a value of the type `given` can be an open array of the type `open`.
    pub(super) fn has_items_of(&self, given: TypeId, open: TypeId) -> bool {
        let types = &self.program.types;
        let element = match (&types[given], types.sequence(given)) {
            (&Type::Array { index, element }, _) if types.count(index) <= LONGEST => element,
            (_, Some(it)) if !it.is_string() => it.element,
            _ => return false,
        };
        types.sequence(open).is_some_and(|it| it.element == element)
    }

    pub(super) fn text(&mut self, text: &[u8], span: Span) -> Expr {
        let characters = text.iter().map(|&it| Value::Scalar(it.into())).collect();
        let ty = self.string_type(SequenceKind::LongString);
        self.stored(Value::sequence(characters), ty, span)
    }

    /// The bytes of a constant string or character.
    pub(super) fn text_of(&self, value: &Expr) -> Option<Vec<u8>> {
        if !self.is_text(value.ty) {
            return None;
        } else if let Some(code) = value.constant() {
            return Some(vec![u8::try_from(code).ok()?]);
        }
        let place = value.place().filter(|it| it.path.is_empty())?;
        let VariableKind::Text(Value::Parts(parts)) = &self.program[place.variable].kind else {
            return None;
        };
        let Value::Parts(items) = parts.last()? else {
            return None;
        };
        items
            .iter()
            .map(|it| {
                if let Value::Scalar(code) = *it {
                    u8::try_from(code).ok()
                } else {
                    None
                }
            })
            .collect()
    }

    pub(super) fn sequence(
        &mut self,
        op: SequenceOperation,
        operands: Vec<Expr>,
        ty: TypeId,
        span: Span,
    ) -> Result<Expr> {
        let types = &self.program.types;
        let makes_array = match op {
            SequenceOperation::Join | SequenceOperation::Slice | SequenceOperation::Resize => true,
            SequenceOperation::Recast => {
                matches!(types[operands[0].ty], Type::Array { index, .. } if types.bounds(index).0 != 0)
            }
            _ => false,
        };
        if makes_array && self.is_bound {
            return refusal(
                MISMATCH,
                span,
                "a quantifier, definition or rule cannot build a string or an open array",
            );
        }
        Ok(self.node(ExprKind::Apply(Primitive::Sequence(op), operands), ty, span))
    }

    pub(super) fn as_string(&mut self, value: Expr, ty: TypeId) -> Result<Expr> {
        let span = value.span;
        match self.constant_as(&value, ty) {
            _ if value.ty == ty => Ok(value),
            Some(constant) => Ok(self.stored(constant, ty, span)),
            None if self.is_char(value.ty) => {
                self.sequence(SequenceOperation::Elements, vec![value], ty, span)
            }
            None => self.sequence(SequenceOperation::Recast, vec![value], ty, span),
        }
    }

    /// Converts a value that is not copied into storage. That may leave a string uncut, so it has to fit.
    pub(super) fn viewed(&mut self, value: Expr, ty: TypeId) -> Result<Expr> {
        let types = &self.program.types;
        let room = types
            .sequence(ty)
            .filter(|it| it.kind == SequenceKind::ShortString);
        let longest = match self.text_of(&value) {
            Some(text) => Some(text.len() as Int),
            None => types
                .sequence(value.ty)
                .filter(|it| it.is_string())
                .map(|it| it.capacity.min(255)),
        };
        let value = match room.zip(longest) {
            Some((room, longest)) if longest > room.capacity && self.mode == Mode::Code => {
                self.uncut(value, room.capacity)?
            }
            _ => value,
        };
        self.converted(value, ty)
    }

    pub(super) fn long_string(&mut self, value: Expr) -> Result<Expr> {
        let ty = self.string_type(SequenceKind::LongString);
        self.converted(value, ty)
    }

    /// The result is long if an operand surely is, and cut at 255 if neither can be. Otherwise it
    /// has to fit 255, so that its kind does not matter.
    pub(super) fn joined(&mut self, a: Expr, b: Expr, span: Span) -> Result<Expr> {
        let is_compiled = self.mode == Mode::Code && !self.is_library;
        let is_long = self.is_long(&a) || self.is_long(&b) || !is_compiled;
        let has_long_constant = |it: &Expr| {
            let mut places = it.places().into_iter();
            places.any(|it| self.long_constants.contains(&it.variable))
        };
        let may_be_long = is_long
            || self.is_on(Switch::LongStrings, self.checks.span)?
            || has_long_constant(&a)
            || has_long_constant(&b);
        if let (Some(a), Some(b)) = (self.text_of(&a), self.text_of(&b)) {
            if a.len() + b.len() > if may_be_long { LONGEST_CONSTANT } else { 255 } {
                return unmodelled("very long constant", span);
            }
            let sum = self.text(&[a, b].concat(), span);
            self.long_constants
                .extend(sum.place().filter(|_| may_be_long).map(|it| it.variable));
            return Ok(sum);
        }
        let longest = self.longest(&a) + self.longest(&b);
        let operands = vec![self.long_string(a)?, self.long_string(b)?];
        let (long, short) = (
            self.string_type(SequenceKind::LongString),
            self.short_string(longest.clamp(1, 255)),
        );
        if self.mode != Mode::Code {
            // No run builds this string, so nothing may be assumed of its length.
            let cut = self.short_string(LONGEST);
            let sum = self.sequence(SequenceOperation::Join, operands, cut, span)?;
            self.converted(sum, long)
        } else if is_long {
            self.sequence(SequenceOperation::Join, operands, long, span)
        } else if may_be_long && longest > 255 {
            let sum = self.sequence(SequenceOperation::Join, operands, long, span)?;
            self.uncut(sum, 255)
                .and_then(|it| self.converted(it, short))
        } else {
            self.sequence(SequenceOperation::Join, operands, short, span)
        }
    }

    /// Of a sequence. Only the length of a variable has to be defined.
    pub(super) fn length(&mut self, value: Expr, span: Span) -> Result<Expr> {
        let is_short = self
            .program
            .types
            .sequence(value.ty)
            .is_some_and(|it| it.kind == SequenceKind::ShortString);
        let ty = self.base(if is_short { BYTE } else { INT_64 });
        let length = match value.place() {
            Some(place) => Expr::read(
                &self.program,
                place.clone().field(&self.program.types, LENGTH, span),
            ),
            None => self.sequence(SequenceOperation::Length, vec![value], ty, span)?,
        };
        Ok(self.checked_as(length, ty))
    }

    /// Whether the value has the type that a variable or one of the program's functions declares.
    pub(super) fn is_declared(&self, value: &Expr) -> bool {
        match &value.bare().kind {
            ExprKind::Read(place) => {
                !matches!(self.program[place.variable].kind, VariableKind::Text(_))
            }
            ExprKind::Call(call) => !self.is_model(call.callee),
            _ => false,
        }
    }

    /// The type of `Length` shows whether a string is long, which is not known of a computed one.
    pub(super) fn written_length(&mut self, value: Expr, span: Span) -> Result<Expr> {
        let is_certain =
            self.mode != Mode::Code || !self.is_text(value.ty) || self.is_declared(&value);
        let length = self.length(value, span)?;
        Ok(match is_certain {
            true => length,
            false => {
                let ty = self.base(INT_64);
                self.of_unknown_type(length, ty)
            }
        })
    }

    /// `Copy`. On a string it clamps the position and count; on an array neither may be negative.
    pub(super) fn copy(
        &mut self,
        value: Expr,
        range: Option<[Expr; 2]>,
        span: Span,
    ) -> Result<Expr> {
        let value = self.opened(value)?;
        let natural = self.integer_type((0, INT_64.bounds().1), INT_64);
        let (value, ty, range) = match (self.program.types.sequence(value.ty), range) {
            (Some(it), None) if it.kind == SequenceKind::Dynamic => (
                value.clone(),
                value.ty,
                [self.number(0, span)?, self.number(LONGEST, span)?],
            ),
            (Some(it), Some(range)) if it.kind == SequenceKind::Dynamic => {
                (value.clone(), value.ty, range)
            }
            (Some(it), Some([index, count]))
                if it.is_string() && self.text_of(&value).is_none_or(|it| it.len() <= 255) =>
            {
                let ty = self.string_type(if self.is_long(&value) {
                    SequenceKind::LongString
                } else {
                    SequenceKind::ShortString
                });
                let moderate = self.integer_type((-FARTHEST, FARTHEST), INT_64);
                let index = self.checked_as(index, moderate);
                let range = [self.excess_over(index, 1)?, self.excess_over(count, 0)?];
                (self.long_string(value)?, ty, range)
            }
            _ => return self.mismatch(span, "a string or a dynamic array", value.ty),
        };
        let [skipped, most] = range.map(|it| self.checked_as(it, natural));
        self.sequence(
            SequenceOperation::Slice,
            vec![value, skipped, most],
            ty,
            span,
        )
    }

    /// By how much a value exceeds a floor, or else zero.
    fn excess_over(&mut self, value: Expr, floor: Int) -> Result<Expr> {
        use pasver_semantics::Arithmetic::{Max, Subtract};
        let (span, ty) = (value.span, TypeId::INTEGER);
        let floor = || Box::new(Expr::literal(floor, ty, span));
        let raised = self.node(ExprKind::Arithmetic(Max, value.into(), floor()), ty, span);
        Ok(self.node(
            ExprKind::Arithmetic(Subtract, raised.into(), floor()),
            ty,
            span,
        ))
    }
}
