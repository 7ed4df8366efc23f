//! `SizeOf`, and the plain uses of `FillChar` and `Move`.

use pasver_fpc_syntax::Switch;
use pasver_fpc_syntax::ast::{self, ExprKind as Tree, Operator, Packing, Passing};
use pasver_semantics::{
    Expr, ExprKind, Family, Int, Place, Primitive, SequenceKind, SequenceOperation,
};
use pasver_semantics::{Statement, StatementKind, Type, TypeId, Value};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::functions::Function;
use super::scope::Entity;
use super::{Elaborator, Mode, Result, unmodelled};
use crate::integers::{BYTE, INT_64};

/// A size in bytes, and the number of which an address is a multiple.
pub type Layout = (Int, Int);

impl Elaborator<'_> {
    /// None where a switch may bear on it.
    fn layout(&self, ty: TypeId) -> Option<Layout> {
        let types = &self.program.types;
        let scalar = |bits: u32| Some(((bits / 8).into(), (bits / 8).into()));
        match &types[ty] {
            Type::Ordinal {
                family: Family::Enumeration(_),
                ..
            } => None,
            Type::Ordinal { format, .. } => scalar(format.bits),
            Type::Real {
                bits: bits @ (32 | 64),
            } => scalar(*bits),
            Type::Array { index, element } if !self.has_packed_bits => {
                let (size, alignment) = self.layout(*element)?;
                Some((size.checked_mul(types.count(*index))?, alignment))
            }
            Type::Record {
                sequence: Some(it), ..
            } if it.kind == SequenceKind::ShortString => Some((it.capacity + 1, 1)),
            _ => self.layouts.get(&ty).copied(),
        }
    }

    pub(super) fn size_of(&self, ty: TypeId) -> Option<Int> {
        self.layout(ty)
            .map(|it| it.0)
            .filter(|&it| INT_64.holds(it))
    }

    /// Notes that of a record which has just been declared.
    pub(super) fn lay_out(&mut self, record: TypeId, it: &ast::Structure) {
        let is_usual = !self.may_be_set(Switch::PackRecords);
        let is_packed = match it.packing {
            Packing::Unpacked if is_usual => false,
            Packing::Packed if !self.is_iso() && !self.may_be_set(Switch::BitPacking) => true,
            _ => return,
        };
        let padded = |size: Int, alignment: Int| (size + alignment - 1) / alignment * alignment;
        let add = |(size, greatest): Layout, field: &pasver_semantics::Field| {
            let (own, alignment) = self
                .layout(field.ty)
                .filter(|it| INT_64.holds(it.0) && field.guards.is_empty())?;
            // How a packed record is aligned within another is not modelled.
            let is_plain = is_packed || self.is_flat(field.ty);
            let alignment = if is_packed { 1 } else { alignment };
            is_plain.then(|| (padded(size, alignment) + own, alignment.max(greatest)))
        };
        let layout = self
            .program
            .types
            .fields(record)
            .iter()
            .try_fold((0, 1), add);
        if let Some((size, alignment)) = layout
            .filter(|_| it.kind == ast::StructureKind::Record && it.members.variants.is_none())
        {
            self.layouts
                .insert(record, (padded(size, alignment), alignment));
        }
    }

    /// A short string that is passed as a constant keeps the storage of its argument.
    pub(super) fn may_be_smaller(&self, place: &Place) -> bool {
        let sequence = self.program.types.sequence(place.ty);
        let passing = self.facts.passing.get(&place.variable);
        place.path.is_empty()
            && sequence.is_some_and(|it| it.kind == SequenceKind::ShortString)
            && matches!(passing, Some(Passing::Const | Passing::ConstRef))
    }

    /// Whether it holds no record.
    fn is_flat(&self, ty: TypeId) -> bool {
        match &self.program.types[ty] {
            Type::Array { element, .. } => self.is_flat(*element),
            Type::Record { sequence, .. } => sequence.is_some(),
            _ => true,
        }
    }

    /// The value whose bytes are all this one. An ordinal that lies outside its type is undefined.
    fn filled(&self, ty: TypeId, byte: Int) -> Option<Value> {
        let types = &self.program.types;
        match &types[ty] {
            _ if self.holds_file(ty)
                || types.has_counted(ty)
                || types.has_sequence(ty, |it| it != SequenceKind::ShortString) =>
            {
                None
            }
            _ if byte == 0 => Some(types.zero(ty)),
            Type::Ordinal { format, .. }
                if self.layout(ty).is_some() && !self.packed_elements.contains(&ty) =>
            {
                let value = format.wrap(byte * 0x0101_0101_0101_0101);
                Some(if types.holds(ty, value) {
                    Value::Scalar(value)
                } else {
                    Value::Undefined
                })
            }
            Type::Array { element, .. } => Some(Value::Every(self.filled(*element, byte)?.into())),
            Type::Record {
                fields,
                sequence: None,
                ..
            } if self.layout(ty).is_some() => fields
                .iter()
                .map(|it| self.filled(it.ty, byte))
                .collect::<Option<_>>()
                .map(Value::Parts),
            _ => None,
        }
    }

    /// Whether the text is `SizeOf` of this place, or of a type that surely has its size.
    fn is_size_of(&mut self, size: &ast::Expr, place: &Place) -> Result<bool> {
        let Tree::Call(head, arguments) = &*size.kind else {
            return Ok(false);
        };
        let (Some((_, Entity::Function(Function::SizeOf))), [only]) =
            (self.named(head)?, &arguments[..])
        else {
            return Ok(false);
        };
        let (ty, value) = self.type_or_value(only)?;
        let is_itself = |it: &Place| {
            it.variable == place.variable && it.path.is_empty() && place.path.is_empty()
        };
        Ok(ty == place.ty
            && value
                .as_ref()
                .is_none_or(|it| it.place().is_some() && it.calls().is_empty())
            && (self.has_one_size(ty)
                || value.as_ref().and_then(Expr::place).is_some_and(is_itself)))
    }

    /// Types that are written alike are one here, though switches may give them different sizes.
    fn has_one_size(&self, ty: TypeId) -> bool {
        match self.program.types[ty] {
            Type::Set { .. }
            | Type::Ordinal {
                family: Family::Enumeration(_),
                ..
            } => false,
            Type::Array { element, .. } => !self.has_packed_bits && self.has_one_size(element),
            _ => true,
        }
    }

    /// The array in which the bytes from this place on lie, and the subscript of their first item. A
    /// whole dynamic array or string is only a reference, or starts with its length.
    fn stretch_from(&mut self, place: Place) -> Result<(Place, Expr)> {
        let (types, span) = (&self.program.types, place.span);
        let is_open = types
            .sequence(place.ty)
            .is_some_and(|it| it.kind == SequenceKind::Open);
        let (array, start) = match (
            &types[place.ty],
            place.path.last().and_then(|it| it.subscript()),
        ) {
            (&Type::Array { index, .. }, _) => {
                (place.clone(), self.number(types.bounds(index).0, span)?)
            }
            _ if is_open => (place, self.number(0, span)?),
            (_, Some(start)) => (
                self.prefix(&place, place.path.len() - 1),
                self.position(start.clone()),
            ),
            _ => return unmodelled("`FillChar` or `Move` of this kind", span),
        };
        let has_calls = array
            .subscripts()
            .chain([&start])
            .any(|it| !it.calls().is_empty());
        match has_calls || self.has_packed_bits {
            true => unmodelled("`FillChar` or `Move` of this kind", span),
            false => Ok((array, start)),
        }
    }

    /// How many items of an array so many bytes are, after the check that they are whole ones.
    fn count_of(
        &mut self,
        array: &Place,
        size: &ast::Expr,
        statements: &mut Vec<Statement>,
    ) -> Result<Expr> {
        let (bytes, span) = (self.typed(size, TypeId::INTEGER)?, size.span);
        let element = self
            .program
            .types
            .element(array.ty)
            .expect("it is an array");
        let (Some(each @ 1..), true) = (self.size_of(element), bytes.calls().is_empty()) else {
            return unmodelled("`FillChar` or `Move` of this kind", span);
        };
        let (bytes, each) = (
            self.checked_as(bytes, TypeId::INTEGER),
            Expr::literal(each, TypeId::INTEGER, span),
        );
        if each.constant() != Some(1) {
            statements.push(self.runtime_step(
                "CountItems",
                vec![bytes.clone(), each.clone()],
                span,
            )?);
        }
        self.integer_binary(Operator::Div, [bytes, each], Narrowing::default(), span)
    }

    /// `new` is one value, or another array and a subscript.
    pub(super) fn overwriting(
        &mut self,
        array: Place,
        [start, count]: [Expr; 2],
        new: Vec<Expr>,
        span: Span,
    ) -> Result<Statement> {
        self.require_writable(&array)?;
        let element = self
            .program
            .types
            .element(array.ty)
            .expect("it is an array");
        let types = &self.program.types;
        if self.mode != Mode::Code
            || self.holds_file(element)
            || crate::restrictions::holds_managed(types, element)
        {
            return unmodelled("copy of these items", span);
        }
        let operands = [
            vec![Expr::read(&self.program, array.clone()), start, count],
            new,
        ]
        .concat();
        let value = self.node(
            ExprKind::Apply(Primitive::Sequence(SequenceOperation::Overwrite), operands),
            array.ty,
            span,
        );
        Ok(self.step(StatementKind::Assign(array, value), span))
    }

    pub(super) fn fill(
        &mut self,
        [target, size, filler]: [&ast::Expr; 3],
        span: Span,
    ) -> Result<Vec<Statement>> {
        let unfit = || unmodelled("`FillChar` or `Move` of this kind", span);
        let (target, filler) = (
            self.target(target)?,
            self.ordinal(filler, Narrowing::possible())?,
        );
        let byte = filler.constant().filter(|&it| BYTE.holds(it));
        let is_whole =
            self.is_size_of(size, &target)? && self.program.fields_tagged_by(&target).is_empty();
        if let Some(value) = byte
            .filter(|_| is_whole)
            .and_then(|it| self.filled(target.ty, it))
        {
            let value = self.stored(value, target.ty, span);
            return Ok(vec![self.step(StatementKind::Assign(target, value), span)]);
        }
        let ((array, start), mut statements) = (self.stretch_from(target)?, Vec::new());
        let count = self.count_of(&array, size, &mut statements)?;
        let element = self
            .program
            .types
            .element(array.ty)
            .expect("it is an array");
        let value = match byte.map(|it| self.filled(element, it)) {
            Some(Some(value)) => self.stored(value, element, span),
            None if self.program.types.family(element).is_some()
                && self.size_of(element) == Some(1)
                && filler.calls().is_empty() =>
            {
                let (number, byte) = (self.position(filler), self.base(BYTE));
                self.checked_as(self.checked_as(number, byte), element)
            }
            _ => return unfit(),
        };
        statements.push(self.overwriting(array, [start, count], vec![value], span)?);
        Ok(statements)
    }

    pub(super) fn move_bytes(
        &mut self,
        [source, target, size]: [&ast::Expr; 3],
        span: Span,
    ) -> Result<Vec<Statement>> {
        let unfit = || unmodelled("`FillChar` or `Move` of this kind", span);
        let (Some(source), target) = (self.place(source)?, self.target(target)?) else {
            return unfit();
        };
        let is_plain = |me: &Self, it: &Place| {
            me.filled(it.ty, 0).is_some() && me.program.fields_tagged_by(it).is_empty()
        };
        let is_alike =
            source.ty == target.ty && self.has_one_size(target.ty) && is_plain(self, &target);
        // The compiler passes the address of a constant string's characters.
        if !self.program[source.variable].is_state() || self.may_be_smaller(&source) {
            return unfit();
        } else if is_alike && (self.is_size_of(size, &target)? || self.is_size_of(size, &source)?) {
            return Ok(vec![self.assignment(
                target,
                Expr::read(&self.program, source),
                span,
            )?]);
        }
        let ((source, from), (target, start)) =
            (self.stretch_from(source)?, self.stretch_from(target)?);
        if self.program.types.element(source.ty) != self.program.types.element(target.ty) {
            return unfit();
        }
        let mut statements = Vec::new();
        let count = self.count_of(&target, size, &mut statements)?;
        let new = vec![Expr::read(&self.program, source), from];
        statements.push(self.overwriting(target, [start, count], new, span)?);
        Ok(statements)
    }
}
