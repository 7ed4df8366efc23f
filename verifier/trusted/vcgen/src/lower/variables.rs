//! Whole variables: their first values, their words at each time, and forgetting them.

use std::rc::Rc;

use pasver_certificates::Term;
use pasver_semantics::{Effects, Time, Type, TypeId, Value, VariableId, VariableKind, VariableSet};

use super::context::Context;
use super::{Lowerer, Words};
use crate::jcode::Slot;
use crate::layout::{self, Role, Word};
use crate::observer::Event;

/// What is known of whether a new value is defined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Known {
    Defined,
    Undefined,
    Nothing,
}

impl Lowerer<'_> {
    pub(super) fn layout(&mut self, ty: TypeId) -> Rc<[Word]> {
        self.layouts
            .entry(ty)
            .or_insert_with(|| layout::words(self.types, ty).into())
            .clone()
    }

    /// Any value of the type. A scalar is in range even if it is undefined; elements of arrays are
    /// too, which is assumed as they are read.
    pub(super) fn arbitrary(&mut self, name: &str, ty: TypeId, known: Known) -> Words {
        let layout = self.layout(ty);
        let word = |word: &Word| {
            if word.role == Role::Defined && known != Known::Nothing {
                return self
                    .logic()
                    .fill(Term::from_bool(known == Known::Defined), word.indices.len());
            }
            let sort = word.sort(self.types, &mut self.code.logic.table);
            let mark = if word.role == Role::Defined { "?" } else { "" };
            let constant = self
                .logic()
                .table
                .constant(&format!("{name}{}{mark}", word.fields), sort);
            if let (Role::Scalar(ty), []) = (word.role, &word.indices[..]) {
                let fact = self.is_in_type(constant, ty);
                self.code.constrain(constant, fact);
            }
            constant
        };
        layout.iter().map(word).collect()
    }

    pub(super) fn is_in_type(&mut self, value: Term, ty: TypeId) -> Term {
        if ty == TypeId::BOOLEAN || self.types.is_real(ty) || self.types.is_pointer(ty) {
            return Term::TRUE;
        }
        let (value, bounds) = (self.integer_of(value), self.types.bounds(ty));
        self.logic().within(value, bounds)
    }

    /// Sets every flag among the words of a value of this type.
    pub(super) fn mark_defined(&mut self, words: &mut [Term], ty: TypeId) {
        for (term, word) in words.iter_mut().zip(&*self.layout(ty)) {
            if word.role == Role::Defined {
                *term = self.logic().fill(Term::TRUE, word.indices.len());
            }
        }
    }

    /// Variables are declared on first use, so a unit's size does not depend on those it ignores.
    pub(super) fn slot(&mut self, id: VariableId) -> Slot {
        if let Some(&slot) = self.slots.get(&id) {
            return slot;
        }
        let variable = &self.program[id];
        let is_own = self.program.encloses(self.block, variable.owner);
        let words = match &variable.kind {
            VariableKind::Constant(value) | VariableKind::Text(value) => match self.twin_of(id) {
                Some(twin) => return twin,
                None => self.constant(&variable.name, value, variable.ty),
            },
            VariableKind::Cells if is_own => self.no_cells(id),
            VariableKind::Started(_) if is_own => vec![Term::FALSE, Term::TRUE],
            VariableKind::Plain if is_own && let Some(value) = &variable.initial => {
                self.constant(&variable.name, value, variable.ty)
            }
            VariableKind::Plain | VariableKind::Result if is_own => {
                self.arbitrary(&variable.name, variable.ty, Known::Undefined)
            }
            _ => self.unknown_value(id),
        };
        let slot = self.code.declare(&words);
        self.slots.insert(id, slot);
        slot
    }

    /// Equal constants share their words, so that a function gives both the same result.
    fn twin_of(&self, id: VariableId) -> Option<Slot> {
        let contents = |id: VariableId| match &self.program[id].kind {
            VariableKind::Constant(value) | VariableKind::Text(value) => {
                Some((self.program[id].ty, value))
            }
            _ => None,
        };
        let mut slots = self.slots.iter();
        slots.find_map(|(&other, &slot)| (contents(other) == contents(id)).then_some(slot))
    }

    fn unknown_value(&mut self, id: VariableId) -> Words {
        let variable = &self.program[id];
        if self.program.is_heap(id) {
            return self.any_cells(id);
        }
        let known = if variable.stays_defined || variable.is_started_flag() {
            Known::Defined
        } else {
            Known::Nothing
        };
        self.arbitrary(&variable.name, variable.ty, known)
    }

    pub(super) fn constant(&mut self, name: &str, value: &Value, ty: TypeId) -> Words {
        match (value, &self.types[ty]) {
            (Value::Scalar(value), _) => vec![self.literal(*value, ty), Term::TRUE],
            (&Value::Real(value), _) => vec![self.real_constant(value), Term::TRUE],
            (Value::Undefined, _) => self.arbitrary(name, ty, Known::Undefined),
            (Value::Every(value), &Type::Array { element, .. }) => {
                let words = self.constant(name, value, element).into_iter();
                words.map(|word| self.logic().fill(word, 1)).collect()
            }
            (Value::Set(members), &Type::Set { base: Some(base) }) => {
                let (low, high) = self.types.bounds(base);
                (low..=high)
                    .map(|k| Term::from_bool(members.contains(&k)))
                    .chain([Term::TRUE])
                    .collect()
            }
            (Value::Parts(parts), &Type::Array { index, element }) => {
                let mut array = self.arbitrary(name, ty, Known::Defined);
                for (position, part) in (self.types.bounds(index).0..).zip(parts) {
                    let (position, part) = (
                        self.logic().number(position),
                        self.constant(name, part, element),
                    );
                    for (word, value) in array.iter_mut().zip(part) {
                        *word = self.logic().store(*word, &[position], value);
                    }
                }
                array
            }
            (Value::Parts(parts), Type::Record { fields, .. }) => parts
                .iter()
                .zip(fields)
                .flat_map(|(part, field)| self.constant(name, part, field.ty))
                .collect(),
            // The flags of a variant that is not active are never looked at.
            _ => self.arbitrary(name, ty, Known::Defined),
        }
    }

    /// Some of a variable's words.
    pub(super) fn words_of(
        &mut self,
        id: VariableId,
        time: Time,
        part: std::ops::Range<usize>,
        context: &Context,
    ) -> Words {
        let time = context.pinned.unwrap_or(time);
        let before_call = context.before_call.as_deref().filter(|_| time == Time::Old);
        let formals = before_call.map_or(&context.formals, |(formals, _)| formals);
        if let Some(words) = context.bound.get(&id).or_else(|| formals.get(&id)) {
            return words[part].to_vec();
        }
        let slot = self.slot(id);
        let values = match (time, before_call) {
            (_, Some((_, values))) => values,
            // What the block never changes keeps its link to `.old` even through SUMMARY.
            (Time::Old, None) if self.written.contains(&id) => &self.at_entry,
            (Time::LoopEntry, None) => {
                let values = context.before_loop.as_deref();
                values.expect("`.entry` stands in a loop's clause")
            }
            _ => self.code.values(),
        };
        part.map(|offset| self.code.value_in(values, slot + offset))
            .collect()
    }

    pub(super) fn all_words(&mut self, id: VariableId, time: Time, context: &Context) -> Words {
        self.words_of(id, time, 0..self.types.width(self.program[id].ty), context)
    }

    /// Replaces a variable's words from `offset` on.
    pub(super) fn set_words(
        &mut self,
        id: VariableId,
        offset: usize,
        words: &[Term],
        context: &mut Context,
    ) {
        match context.formals.get_mut(&id) {
            Some(formal) => formal[offset..][..words.len()].copy_from_slice(words),
            None => self.assign(id, offset, words),
        }
    }

    /// The same, in the block's own code.
    pub(super) fn assign(&mut self, id: VariableId, offset: usize, words: &[Term]) {
        for (slot, &word) in (self.slot(id) + offset..).zip(words) {
            self.code.assign(slot, word);
        }
    }

    /// What the effects cannot have changed is kept: lengths of sequences, and parts of cells.
    pub(super) fn forget(
        &mut self,
        variables: impl IntoIterator<Item = VariableId>,
        effects: Option<&Effects>,
        context: &mut Context,
    ) {
        for id in variables {
            let mut words = self.unknown_value(id);
            for offset in effects.map_or(Vec::new(), |it| self.words_kept(id, it)) {
                words[offset] = self.words_of(id, Time::Now, offset..offset + 1, context)[0];
            }
            self.tell(Event::Unknown(&words));
            self.set_words(id, 0, &words, context);
        }
    }

    fn words_kept(&mut self, id: VariableId, effects: &Effects) -> Vec<usize> {
        let layout = self.layout(self.program[id].ty);
        let resized = effects.resizes.get(&id).copied().unwrap_or(usize::MAX);
        let parts = effects.cell_writes.iter().filter(|it| it.0 == id);
        let written = Vec::from_iter(parts.map(|it| self.words_of_part(id, it.1)));
        let is_kept = |&offset: &usize| {
            layout[offset].length_depth.is_some_and(|it| it < resized)
                || self.program.is_heap(id) && !written.iter().any(|it| it.contains(&offset))
        };
        (0..layout.len()).filter(is_kept).collect()
    }

    /// What can differ after code with these effects has run, other processes included.
    pub(super) fn changed_by(&self, effects: &Effects) -> VariableSet {
        let mut changed = effects.writes.clone();
        if effects.waits {
            changed.extend(self.program.shared_variables(self.block));
        }
        changed
    }
}
