//! Variables and their parts.

use pasver_syntax::Span;

use super::Sealed;
use super::expr::Expr;
use crate::program::{Program, VariableId};
use crate::sequence::{ITEMS, SequenceKind};
use crate::types::{Field, Type, TypeId, Types};

/// The moment at which a variable is read. Subscripts and arguments have their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    /// Where the expression stands.
    Now,
    /// `.old`: at entry to the routine.
    Old,
    /// `.entry`: just before the loop whose STATE or MEASURE this is.
    LoopEntry,
}

/// A variable or a part of one, with the checks on the way to it.
pub type Place = Sealed<PlaceNode>;

/// What a [`Place`] holds.
#[derive(Clone, Debug)]
pub struct PlaceNode {
    /// The whole variable.
    pub variable: VariableId,
    /// The way to the part.
    pub path: Vec<Selector>,
    /// When the whole variable is read.
    pub time: Time,
    /// The part's type.
    pub ty: TypeId,
    /// Its text.
    pub span: Span,
}

/// One step into an array or record.
#[derive(Clone, Debug)]
pub enum Selector {
    /// A subscript.
    Index(Expr),
    /// The field with this index.
    Field(usize, Tag),
}

/// Whether selecting a field checks that it exists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// Each tag above the field has to be defined, and to select it. For the items of a sequence:
    /// its length has to be defined, and to cover the subscript that follows. For the contents of a
    /// cell: it has to be live.
    Checked,
    /// The field lies in no variant, or is named in an assertion.
    Ignored,
}

impl Selector {
    /// The subscript, if this selects an element.
    pub fn subscript(&self) -> Option<&Expr> {
        match self {
            Selector::Index(index) => Some(index),
            Selector::Field(..) => None,
        }
    }

    pub(super) fn subscript_mut(&mut self) -> Option<&mut Expr> {
        match self {
            Selector::Index(index) => Some(index),
            Selector::Field(..) => None,
        }
    }
}

impl Place {
    /// The subscripts on the path, in order.
    pub fn subscripts(&self) -> impl Iterator<Item = &Expr> {
        self.path.iter().filter_map(Selector::subscript)
    }

    pub(super) fn subscripts_mut(&mut self) -> impl Iterator<Item = &mut Expr> {
        self.0.path.iter_mut().filter_map(Selector::subscript_mut)
    }

    /// The pairs of subscripts that decide whether two places overlap; `None` if they cannot.
    pub fn overlap<'a>(&'a self, other: &'a Place) -> Option<Vec<(&'a Expr, &'a Expr)>> {
        let mut pairs = Vec::new();
        for selectors in self.path.iter().zip(&other.path) {
            match selectors {
                (Selector::Index(a), Selector::Index(b)) => pairs.push((a, b)),
                (Selector::Field(a, _), Selector::Field(b, _)) if a == b => {}
                _ => return None,
            }
        }
        (self.variable == other.variable).then_some(pairs)
    }
}

impl Types {
    /// The type of the part that a selector picks from an array or record.
    pub fn selected(&self, container: TypeId, selector: &Selector) -> TypeId {
        match (selector, &self[container]) {
            (Selector::Field(index, _), Type::Record { fields, .. }) => fields[*index].ty,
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
                Selector::Field(index, _) => Some(&self.types.fields(record)[*index]),
                Selector::Index(_) => None,
            })
    }

    /// Whether a place is, or lies in, a variant's field.
    pub fn is_in_variant(&self, place: &Place) -> bool {
        self.fields_along(place)
            .any(|field| !field.guards.is_empty())
    }

    /// How many sequences a place is an item of, or lies in an item of.
    pub fn sequences_along(&self, place: &Place) -> usize {
        let is_items = |(container, selector): &(TypeId, &Selector)| {
            self.types.sequence(*container).is_some()
                && matches!(selector, Selector::Field(ITEMS, _))
        };
        self.steps(place).filter(is_items).count()
    }

    /// Whether a place is a character of a long string.
    pub fn is_in_long_string(&self, place: &Place) -> bool {
        let mut sequences = self.steps(place).filter_map(|it| self.types.sequence(it.0));
        sequences.any(|it| it.kind == SequenceKind::LongString)
    }

    /// Whether a place is, or lies in, an EXTRA variable or field.
    pub fn is_ghost(&self, place: &Place) -> bool {
        self[place.variable].is_ghost || self.fields_along(place).any(|field| field.is_ghost)
    }

    /// The indices of the fields that assigning to a place undefines; none unless it is a tag.
    pub fn fields_tagged_by(&self, place: &Place) -> Vec<usize> {
        let Some((record, Selector::Field(index, _))) = self.steps(place).last() else {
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
