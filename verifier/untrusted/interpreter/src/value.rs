//! What a variable holds.

use std::collections::BTreeMap;
use std::sync::Arc;

use pasver_semantics::{
    CONTENTS, Field, ITEMS, Int, LENGTH, LIVE, Sequence, Type, TypeId, Types, Variable,
    VariableKind,
};

use crate::primitives::{code_of, real_of};
use crate::set::Set;

/// At most this many parts of a value are shown.
const SHOWN_PARTS: usize = 40;

/// The contents of a variable or of a part of one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Value {
    /// Nothing has been assigned to any of it.
    #[default]
    Undefined,
    /// An ordinal value, or a count of a fixed-point precision.
    Scalar(Int),
    /// A set.
    Set(Set),
    /// Elements by subscript, or fields by index. A missing part is undefined or, if there is one, that with the key
    /// [`Value::OTHERS`], so an array costs
    /// only what has been assigned.
    Parts(Arc<BTreeMap<Int, Value>>),
}

impl FromIterator<(Int, Value)> for Value {
    fn from_iter<I: IntoIterator<Item = (Int, Value)>>(parts: I) -> Value {
        Value::Parts(Arc::new(parts.into_iter().collect()))
    }
}

/// The type of the element or field with this key.
pub fn part_type(types: &Types, ty: TypeId, key: Int) -> TypeId {
    match &types[ty] {
        Type::Array { element, .. } => *element,
        _ => types.fields(ty)[key as usize].ty,
    }
}

fn is_dead(types: &Types, ty: TypeId, value: &Value) -> bool {
    types.is_cell(ty) && *value.part(LIVE as Int) == Value::Scalar(0)
}

impl Value {
    /// The key of the part that stands for all that are missing.
    pub const OTHERS: Int = Int::MIN;

    pub(crate) fn sequence(length: Int, items: Value) -> Value {
        Value::from_iter([
            (LENGTH as Int, Value::Scalar(length)),
            (ITEMS as Int, items),
        ])
    }

    /// What a variable or a constant holds before the program runs.
    pub(crate) fn at_start(types: &Types, variable: &Variable) -> Value {
        match &variable.kind {
            VariableKind::Constant(it) | VariableKind::Text(it) => {
                Value::of_constant(types, variable.ty, it)
            }
            VariableKind::Started(_) => Value::Scalar(0),
            _ => Value::first_of(types, variable),
        }
    }

    pub(crate) fn first_of(types: &Types, variable: &Variable) -> Value {
        let initial = variable.initial.as_ref();
        initial.map_or(Value::Undefined, |it| {
            Value::of_constant(types, variable.ty, it)
        })
    }

    pub(crate) fn of_constant(types: &Types, ty: TypeId, it: &pasver_semantics::Value) -> Value {
        use pasver_semantics::Value as Constant;
        match it {
            Constant::Scalar(value) => Value::Scalar(*value),
            Constant::Set(members) => Value::Set(members.iter().copied().collect()),
            Constant::Absent | Constant::Undefined => Value::Undefined,
            Constant::Real(it) => Value::Scalar(code_of(it.nearly)),
            Constant::Every(part) => Value::from_iter([(
                Value::OTHERS,
                Value::of_constant(types, part_type(types, ty, 0), part),
            )]),
            Constant::Parts(parts) => {
                let first = match types[ty] {
                    Type::Array { index, .. } => types.bounds(index).0,
                    _ => 0,
                };
                let convert = |(key, part)| {
                    let ty = part_type(types, ty, key);
                    (key, Value::of_constant(types, ty, part))
                };
                (first..).zip(parts).map(convert).collect()
            }
        }
    }

    /// The element or field with this key.
    pub fn part(&self, key: Int) -> &Value {
        match self {
            Value::Parts(parts) => parts
                .get(&key)
                .or(parts.get(&Value::OTHERS))
                .unwrap_or(&Value::Undefined),
            _ => &Value::Undefined,
        }
    }

    /// The parts, for changing. `work` counts those that had to be copied first.
    pub(crate) fn parts_mut(&mut self, work: &mut u64) -> &mut BTreeMap<Int, Value> {
        if !matches!(self, Value::Parts(_)) {
            *self = Value::Parts(Arc::default());
        }
        let Value::Parts(parts) = self else {
            unreachable!("it has just been given parts");
        };
        if Arc::strong_count(parts) > 1 {
            *work += parts.len() as u64;
        }
        Arc::make_mut(parts)
    }

    /// Whether this record's tags select the field.
    pub fn has_field(&self, field: &Field) -> bool {
        field.guards.iter().all(|(tag, labels)| {
            matches!(self.part(*tag as Int), Value::Scalar(value) if labels.contains(value))
        })
    }

    /// The part at the end of a path; none if the path enters a variant that is not active or a
    /// cell that is not live, or passes a length.
    pub(crate) fn follow(&self, types: &Types, mut ty: TypeId, path: &[Int]) -> Option<&Value> {
        let mut value = self;
        let mut end = None;
        let is_counted = matches!(types[ty], Type::Array { index, .. } if types.is_counted(index));
        for &key in path {
            if end.take().is_some_and(|end| key >= end) {
                return None;
            } else if let Some(it) = types.sequence(ty).filter(|_| key == ITEMS as Int) {
                let Value::Scalar(length) = value.part(LENGTH as Int) else {
                    return None;
                };
                end = Some(it.first() + length);
            }
            if is_dead(types, ty, value) && !is_counted {
                return None;
            } else if let Type::Record { fields, .. } = &types[ty]
                && !value.has_field(&fields[key as usize])
            {
                return None;
            }
            (value, ty) = (value.part(key), part_type(types, ty, key));
        }
        Some(value)
    }

    /// Whether all of it, apart from inactive variants, is defined. `work` counts the parts seen.
    pub(crate) fn is_defined(&self, types: &Types, ty: TypeId, work: &mut u64) -> bool {
        *work += 1;
        match &types[ty] {
            &Type::Array { index, element } => {
                self.are_defined(types, types.bounds(index), element, work)
            }
            Type::Record {
                sequence: Some(it), ..
            } => match *self.part(LENGTH as Int) {
                Value::Scalar(length) => self.part(ITEMS as Int).are_defined(
                    types,
                    (it.first(), it.first() + length - 1),
                    it.element,
                    work,
                ),
                _ => false,
            },
            Type::Record { fields, .. } => (0..).zip(fields).all(|(key, field)| {
                !self.has_field(field) || self.part(key).is_defined(types, field.ty, work)
            }),
            _ => *self != Value::Undefined,
        }
    }

    fn are_defined(
        &self,
        types: &Types,
        (low, high): (Int, Int),
        element: TypeId,
        work: &mut u64,
    ) -> bool {
        let mut is_defined = |part: &Value| part.is_defined(types, element, work);
        let (Value::Parts(parts), true) = (self, low <= high) else {
            return high < low || is_defined(self);
        };
        // Only a record without fields is defined before it is assigned.
        let is_full = parts.range(low..=high).count() as Int == high - low + 1;
        (is_full || is_defined(self.part(Value::OTHERS)))
            && parts.range(low..=high).all(|it| is_defined(it.1))
    }

    /// The value as a VALUE declaration would write it, with `?` for what is undefined. A large
    /// one is cut short.
    pub fn show(&self, types: &Types, ty: TypeId) -> String {
        self.show_within(types, ty, &mut { SHOWN_PARTS })
    }

    fn show_sequence(&self, types: &Types, it: Sequence, room: &mut usize) -> String {
        let (items, &Value::Scalar(length)) = (self.part(ITEMS as Int), self.part(LENGTH as Int))
        else {
            return "?".to_owned();
        };
        let count = length.min(*room as Int);
        *room -= count as usize;
        let items = (it.first()..it.first() + count).map(|key| items.part(key));
        let rest = match count < length {
            true => format!("… of {length}"),
            false => String::new(),
        };
        if !it.is_string() {
            let shown = items.map(|item| item.show_within(types, it.element, room));
            return format!("[{}{rest}]", Vec::from_iter(shown).join(", "));
        }
        let character = |item: &Value| match *item {
            Value::Scalar(39) => "''".to_owned(),
            Value::Scalar(code @ 32..127) => char::from(code as u8).to_string(),
            Value::Scalar(code) => format!("'#{code}'"),
            _ => "'?'".to_owned(),
        };
        format!("'{}'{rest}", String::from_iter(items.map(character)))
    }

    /// The live ones, each with its pointer.
    fn show_cells(&self, types: &Types, cell: TypeId, room: &mut usize) -> String {
        let (ty, mut shown) = (part_type(types, cell, CONTENTS as Int), Vec::new());
        for pointer in (1..=self.cell_count()).filter(|&it| self.has_cell(it)) {
            if *room == 0 {
                shown.push("…".to_owned());
                break;
            }
            *room -= 1;
            let contents = self.part(pointer).part(CONTENTS as Int);
            shown.push(format!(
                "@{pointer}: {}",
                contents.show_within(types, ty, room)
            ));
        }
        format!("[{}]", shown.join(", "))
    }

    fn show_within(&self, types: &Types, ty: TypeId, room: &mut usize) -> String {
        let keys: Box<dyn Iterator<Item = Int>> = match (self, &types[ty]) {
            (Value::Scalar(code), Type::Real { .. }) => return real_of(*code).to_string(),
            (Value::Parts(_), _) if let Some(it) = types.sequence(ty) => {
                return self.show_sequence(types, it, room);
            }
            (Value::Scalar(value), _) => return types.show_value(ty, *value),
            (Value::Set(set), Type::Set { base }) => {
                let show = |member| types.show_value(base.unwrap_or(TypeId::INTEGER), member);
                let runs = set.runs().map(|(low, high)| match low == high {
                    true => show(low),
                    false => format!("{}..{}", show(low), show(high)),
                });
                return format!("[{}]", Vec::from_iter(runs).join(", "));
            }
            (Value::Parts(_), &Type::Array { element, .. }) if types.is_cell(element) => {
                return self.show_cells(types, element, room);
            }
            (Value::Parts(_), Type::Array { index, .. }) => {
                let (low, high) = types.bounds(*index);
                Box::new(low..=high)
            }
            (Value::Parts(_), Type::Record { fields, .. }) => {
                let active = (0..).zip(fields).filter(|(_, it)| self.has_field(it));
                Box::new(active.map(|(key, _)| key))
            }
            _ => return "?".to_owned(),
        };
        let mut parts = Vec::new();
        for key in keys {
            if *room == 0 {
                parts.push("…".to_owned());
                break;
            }
            *room -= 1;
            let ty = part_type(types, ty, key);
            parts.push(self.part(key).show_within(types, ty, room));
        }
        format!("({})", parts.join(", "))
    }
}
