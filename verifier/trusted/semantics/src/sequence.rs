//! Strings, dynamic arrays and open arrays. Each is a record of a length and an array of items.

use crate::dialect::Dialect;
use crate::program::Value;
use crate::types::{Family, Field, Int, Type, TypeId, Types};

/// The index of a sequence's length among its fields.
pub const LENGTH: usize = 0;
/// The index of its array of items. Those beyond the length do not exist.
pub const ITEMS: usize = 1;

/// How a sequence is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum SequenceKind {
    /// A string that is cut to its capacity.
    ShortString,
    /// A string that is assumed never to outgrow its capacity.
    LongString,
    /// A dynamic array.
    Dynamic,
    /// An open array, whose length never changes.
    Open,
}

/// A sequence type, taken apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sequence {
    /// How it is kept.
    pub kind: SequenceKind,
    /// The type of its items.
    pub element: TypeId,
    /// Its greatest length, which is at least 1.
    pub capacity: Int,
}

impl Sequence {
    /// Whether it is a string.
    pub fn is_string(self) -> bool {
        matches!(
            self.kind,
            SequenceKind::ShortString | SequenceKind::LongString
        )
    }

    /// The subscript of its first item.
    pub fn first(self) -> Int {
        self.is_string().into()
    }
}

impl Types {
    /// A new type for such a sequence.
    pub fn add_sequence(&mut self, dialect: &dyn Dialect, it: Sequence) -> TypeId {
        let length = self.ordinal(dialect, Family::Integer, (0, it.capacity));
        let subscripts = (it.first(), it.first() + it.capacity - 1);
        let index = self.ordinal(dialect, Family::Integer, subscripts);
        let element = it.element;
        let items = self.add(Type::Array { index, element });
        let field = |name: &str, ty| Field {
            name: name.to_owned(),
            ty,
            is_ghost: false,
            guards: Vec::new(),
        };
        self.add(Type::Record {
            fields: vec![field("length", length), field("items", items)],
            is_device: false,
            sequence: Some(it),
        })
    }

    /// The sequence, if the type is one.
    pub fn sequence(&self, id: TypeId) -> Option<Sequence> {
        match self[id] {
            Type::Record { sequence, .. } => sequence,
            _ => None,
        }
    }

    /// The type of the items, if the type is an array or a sequence.
    pub fn element(&self, id: TypeId) -> Option<TypeId> {
        match self[id] {
            Type::Array { element, .. } => Some(element),
            _ => self.sequence(id).map(|it| it.element),
        }
    }

    /// Whether the type, or a part of it, is a sequence of a kind that passes the test.
    pub fn has_sequence(&self, id: TypeId, test: fn(SequenceKind) -> bool) -> bool {
        match &self[id] {
            Type::Array { element, .. } => self.has_sequence(*element, test),
            Type::Record {
                fields, sequence, ..
            } => {
                sequence.is_some_and(|it| test(it.kind))
                    || fields.iter().any(|field| self.has_sequence(field.ty, test))
            }
            _ => false,
        }
    }

    /// The value whose bytes are all zero. A scalar whose type does not hold zero is undefined.
    pub fn zero(&self, id: TypeId) -> Value {
        match &self[id] {
            Type::Record {
                sequence: Some(_), ..
            } => Value::sequence(Vec::new()),
            Type::Record { fields, .. } => {
                let part = |field: &Field| {
                    let is_selected = |(tag, labels): &(usize, Vec<Int>)| {
                        labels.contains(&0) && self.holds(fields[*tag].ty, 0)
                    };
                    match field.guards.iter().all(is_selected) {
                        true => self.zero(field.ty),
                        false => Value::Undefined,
                    }
                };
                Value::Parts(fields.iter().map(part).collect())
            }
            Type::Array { element, .. } => Value::Every(self.zero(*element).into()),
            Type::Set { .. } => Value::Set(Vec::new()),
            Type::Real { .. } | Type::Pointer(_) => Value::Scalar(0),
            _ if self.holds(id, 0) => Value::Scalar(0),
            _ => Value::Undefined,
        }
    }
}

impl Value {
    /// The sequence of these items.
    pub fn sequence(items: Vec<Value>) -> Value {
        Value::Parts(vec![Value::Scalar(items.len() as Int), Value::Parts(items)])
    }
}
