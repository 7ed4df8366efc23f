//! Dynamic arrays whose type is shared: each value is a counted reference to a cell.

use pasver_semantics::{Expr, Place, SequenceKind, Statement, StatementKind, TypeId};
use pasver_semantics::{VariableKind, With};
use pasver_syntax::Span;

use super::{Elaborator, Result, unmodelled};
use crate::restrictions::is_shared;

impl Elaborator<'_> {
    /// The type that this text builds.
    pub(super) fn dynamic_array(&mut self, element: TypeId, text: Span) -> Result<TypeId> {
        let array = self.array_type(SequenceKind::Dynamic, element);
        if !self.shared.contains(&text) {
            self.facts
                .sharing
                .texts
                .entry(array)
                .or_default()
                .push(text);
            return Ok(array);
        }
        // Giving such an array a new cell would copy its items, where the compiler shares theirs.
        if self.program.types.has_sequence(element, is_shared) {
            self.facts.sharing.copied.push(element);
            return unmodelled("shared dynamic array", text);
        }
        Ok(self.reference_to(array, text))
    }

    /// The type of the array behind a reference; any other type as it is.
    pub(super) fn opened_type(&self, ty: TypeId) -> TypeId {
        match self.program.types.is_counted(ty) {
            true => self.program.cell_types(self.program.heaps[&ty]).1,
            false => ty,
        }
    }

    /// The array behind a reference; any other place as it is.
    pub(super) fn opened_place(&self, place: Place) -> Result<Place> {
        match self.program.types.is_counted(place.ty) {
            true => self.cell(Expr::read(&self.program, place.clone()), place.span),
            false => Ok(place),
        }
    }

    /// The same for a value. A function's result has no name that would keep its array.
    pub(super) fn opened(&self, value: Expr) -> Result<Expr> {
        match value.place() {
            _ if !self.program.types.is_counted(value.ty) => Ok(value),
            Some(place) => Ok(Expr::read(&self.program, self.opened_place(place.clone())?)),
            None => unmodelled("shared dynamic array that has no name", value.span),
        }
    }

    /// Assigns a reference to a new cell with these contents.
    pub(super) fn allocation(
        &mut self,
        target: Place,
        value: Expr,
        span: Span,
    ) -> Result<Statement> {
        let mut subscripts = target.subscripts().peekable();
        let has_subscripts = subscripts.peek().is_some();
        if has_subscripts && self.has_effect(&value) || subscripts.any(|it| self.has_effect(it)) {
            return unmodelled("calls in both a target and its value", span);
        }
        drop(subscripts);
        let pointer = self.new_variable("(new)", span, target.ty, VariableKind::Subscript);
        let (heap, contents) = (self.program.heaps[&target.ty], Some(value));
        let reference = Expr::read(&self.program, self.whole(pointer, span));
        let body = vec![
            self.step(
                StatementKind::New {
                    heap,
                    pointer,
                    contents,
                },
                span,
            ),
            self.step(StatementKind::Assign(target, reference), span),
        ];
        let (subscripts, records) = (Vec::new(), Vec::new());
        Ok(self.step(
            StatementKind::With(With {
                subscripts,
                records,
                body,
            }),
            span,
        ))
    }
}
