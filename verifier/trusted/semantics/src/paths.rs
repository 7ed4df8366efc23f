//! The types and fields along a place's path.

use crate::expr::{Place, Selector};
use crate::program::Program;
use crate::types::{Field, Type, TypeId, Types};

impl Types {
    /// The type of the part that a selector picks from an array or record.
    pub fn selected(&self, container: TypeId, selector: &Selector) -> TypeId {
        match (selector, &self[container]) {
            (Selector::Field(index), Type::Record { fields, .. }) => fields[*index].ty,
            (Selector::Index(_), Type::Array { element, .. }) => *element,
            _ => unreachable!("a selector fits its container"),
        }
    }
}

impl Program {
    /// Each selector of a place, with the type of the array or record that it selects from.
    pub fn steps<'a>(&'a self, place: &'a Place) -> impl Iterator<Item = (TypeId, &'a Selector)> {
        place
            .path
            .iter()
            .scan(self[place.variable].ty, |ty, selector| {
                Some((
                    std::mem::replace(ty, self.types.selected(*ty, selector)),
                    selector,
                ))
            })
    }

    /// The record fields on a place's path.
    pub fn fields_along<'a>(&'a self, place: &'a Place) -> impl Iterator<Item = &'a Field> {
        self.steps(place)
            .filter_map(|(record, selector)| match selector {
                Selector::Field(index) => Some(&self.types.fields(record)[*index]),
                Selector::Index(_) => None,
            })
    }

    /// Whether a place is, or lies in, a variant's field.
    pub fn is_in_variant(&self, place: &Place) -> bool {
        self.fields_along(place)
            .any(|field| !field.guards.is_empty())
    }

    /// Whether a place is, or lies in, an EXTRA variable or field.
    pub fn is_ghost(&self, place: &Place) -> bool {
        self[place.variable].is_ghost || self.fields_along(place).any(|field| field.is_ghost)
    }

    /// The indices of the fields that assigning to a place undefines; none unless it is a tag.
    pub fn fields_tagged_by(&self, place: &Place) -> Vec<usize> {
        let Some((record, Selector::Field(index))) = self.steps(place).last() else {
            return Vec::new();
        };
        let is_tagged = |field: &Field| field.guards.iter().any(|(tag, _)| tag == index);
        let fields = self.types.fields(record).iter().enumerate();
        fields
            .filter(|(_, field)| is_tagged(field))
            .map(|(index, _)| index)
            .collect()
    }
}
