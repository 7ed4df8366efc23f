//! Finding the sorts of an event's variables from their uses. `terms` then checks them.

use pasver_syntax::ast::Name;
use pasver_syntax::{Form, FormKind};
use rustc_hash::FxHashMap;

use super::terms::{Operands, is_name, operands};
use crate::elaborate::Elaborator;
use crate::elaborate::scope::Entity;
use crate::types::{Type, TypeId};

/// How often a term is gone through before the remaining variables get their default sorts.
const PASSES: usize = 4;

#[derive(Default)]
pub struct Sorts {
    /// In the order of their first use.
    names: Vec<Name>,
    types: FxHashMap<String, Option<TypeId>>,
    /// The function that is being declared; its parameters are the first names.
    function: Option<String>,
    pub result: Option<TypeId>,
    /// Whether an array about which nothing else is known is taken to hold integers.
    is_guessing: bool,
}

impl Sorts {
    pub fn of_function(name: &Name, parameters: &[Name]) -> Sorts {
        Sorts {
            names: parameters.to_vec(),
            types: parameters.iter().map(|it| (it.key(), None)).collect(),
            function: Some(name.key()),
            ..Sorts::default()
        }
    }

    pub fn type_of(&self, name: &str) -> TypeId {
        (self.types.get(name).copied().flatten()).unwrap_or(TypeId::INTEGER)
    }

    pub fn variables(&self) -> Vec<(Name, TypeId)> {
        let typed = |name: &Name| (name.clone(), self.type_of(&name.text));
        self.names.iter().map(typed).collect()
    }
}

impl Elaborator<'_> {
    pub(super) fn infer_sorts(&mut self, sorts: &mut Sorts, form: &Form, wanted: Option<TypeId>) {
        for pass in 0..2 * PASSES {
            sorts.is_guessing = pass >= PASSES;
            let found = self.infer(sorts, form, wanted.or(sorts.result));
            sorts.result = sorts.result.or(found);
        }
    }

    /// A variable of an event ranges over all integers, whatever parameter it is passed for.
    fn unbounded_sort(&mut self, ty: TypeId) -> TypeId {
        match self.program.types[ty] {
            _ if self.program.types.is_boolean(ty) => TypeId::BOOLEAN,
            Type::Ordinal { .. } | Type::Fixed { .. } => TypeId::INTEGER,
            _ => ty,
        }
    }

    fn infer(&mut self, sorts: &mut Sorts, form: &Form, wanted: Option<TypeId>) -> Option<TypeId> {
        let (head, parts) = match &form.kind {
            FormKind::Word(word) if is_name(word) => {
                if !sorts.types.contains_key(word) {
                    let (text, span) = (word.clone(), form.span);
                    sorts.names.push(Name { text, span });
                }
                let known = sorts.types.entry(word.clone()).or_default();
                *known = known.or(wanted.map(|ty| self.unbounded_sort(ty)));
                return *known;
            }
            FormKind::Word(word) if word == "t" || word == "f" => return Some(TypeId::BOOLEAN),
            FormKind::Word(_) => return Some(TypeId::INTEGER),
            FormKind::List(_) => form.application()?,
        };
        let (integer, boolean) = (Some(TypeId::INTEGER), Some(TypeId::BOOLEAN));
        match (head, parts) {
            ("if", [test, yes, no]) => {
                self.infer(sorts, test, boolean);
                self.infer_alike(sorts, [yes, no], wanted)
            }
            ("equal", [left, right]) => {
                self.infer_alike(sorts, [left, right], None);
                boolean
            }
            ("selecta!", [array, index]) => {
                self.infer(sorts, index, integer);
                let ty = self.infer_array(sorts, array, None, wanted)?;
                self.element_of(ty)
            }
            ("storea!", [array, index, value]) => {
                self.infer(sorts, index, integer);
                let ty = self.infer_array(sorts, array, wanted, None);
                self.infer(sorts, value, ty.and_then(|ty| self.element_of(ty)));
                ty
            }
            ("arraytrue!", [array, limits @ ..]) => {
                self.infer_array(sorts, array, None, boolean);
                self.infer_each(sorts, limits, std::iter::repeat(integer));
                boolean
            }
            ("selectr!" | "storer!", [record, field, value @ ..]) => {
                let ty = self.infer(sorts, record, wanted.filter(|_| !value.is_empty()));
                let field = ty.and_then(|ty| Some(self.field_named(ty, field)?.1));
                self.infer_each(sorts, value, std::iter::repeat(field));
                if value.is_empty() { field } else { ty }
            }
            _ if let Some((operands, result)) = operands(head) => {
                let ty = match operands {
                    Operands::Naturals(_) | Operands::Integers(_) => integer,
                    Operands::Truths => boolean,
                    Operands::Any => None,
                };
                self.infer_each(sorts, parts, std::iter::repeat(ty));
                Some(result)
            }
            _ if sorts.function.as_deref() == Some(head) => {
                let parameters = sorts.names.iter().take(parts.len());
                let types: Vec<_> = parameters.map(|name| sorts.types[&name.text]).collect();
                self.infer_each(sorts, parts, types);
                sorts.result
            }
            _ => {
                let &Entity::Routine(id) = self.scopes.find(head)? else {
                    return None;
                };
                let (types, result) = self.signature(id);
                self.infer_each(sorts, parts, types.into_iter().map(Some));
                Some(self.unbounded_sort(result))
            }
        }
    }

    fn infer_each(
        &mut self,
        sorts: &mut Sorts,
        forms: &[Form],
        types: impl IntoIterator<Item = Option<TypeId>>,
    ) {
        for (form, ty) in forms.iter().zip(types) {
            self.infer(sorts, form, ty);
        }
    }

    /// Only a variable is looked at twice, so the work stays linear.
    fn infer_alike(
        &mut self,
        sorts: &mut Sorts,
        [left, right]: [&Form; 2],
        wanted: Option<TypeId>,
    ) -> Option<TypeId> {
        let order = match right.word() {
            Some(_) => [right, left, right],
            None => [left, right, left],
        };
        let count = 2 + usize::from(order[2].word().is_some());
        let forms = order.into_iter().take(count);
        forms.fold(wanted, |ty, form| self.infer(sorts, form, ty).or(ty))
    }

    fn infer_array(
        &mut self,
        sorts: &mut Sorts,
        array: &Form,
        wanted: Option<TypeId>,
        element: Option<TypeId>,
    ) -> Option<TypeId> {
        let is_known = array
            .word()
            .is_some_and(|word| sorts.type_of(word) != TypeId::INTEGER);
        let guess = (sorts.is_guessing && !is_known && wanted.is_none()).then(|| {
            let (index, element) = (TypeId::INTEGER, element.unwrap_or(TypeId::INTEGER));
            self.program.types.add(Type::Array { index, element })
        });
        self.infer(sorts, array, wanted.or(guess))
    }

    pub(super) fn element_of(&self, ty: TypeId) -> Option<TypeId> {
        match self.program.types[ty] {
            Type::Array { element, .. } => Some(element),
            _ => None,
        }
    }

    /// The index and type of the record's field that this word names.
    pub(super) fn field_named(&self, record: TypeId, name: &Form) -> Option<(usize, TypeId)> {
        let Type::Record { fields, .. } = &self.program.types[record] else {
            return None;
        };
        let name = name.word()?;
        let index = (fields.iter()).position(|field| field.name.eq_ignore_ascii_case(name))?;
        Some((index, fields[index].ty))
    }
}
