//! Types.

use std::ops::Index;

use rustc_hash::FxHashMap;

use crate::dialect::Dialect;
use crate::ratio::Ratio;
use crate::sequence::{Sequence, SequenceKind};

/// Any scalar value. It has room for every machine integer, signed or not.
pub type Int = i128;

/// The bounds of a fixed-point intermediate result's type, which nothing is checked against.
pub(crate) const UNBOUNDED: (Int, Int) = (i64::MIN as Int, i64::MAX as Int);

/// The width and sign with which the machine keeps an ordinal type's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Format {
    /// From 1 to 64.
    pub bits: u32,
    /// Whether it is two's complement.
    pub is_signed: bool,
}

impl Format {
    /// Two's complement of this width.
    pub const fn signed(bits: u32) -> Format {
        let is_signed = true;
        Format { bits, is_signed }
    }

    /// The least and greatest value.
    pub fn bounds(self) -> (Int, Int) {
        let count: Int = 1 << self.bits;
        let low = if self.is_signed { -count / 2 } else { 0 };
        (low, low + count - 1)
    }

    /// Whether it has room for the value.
    pub fn holds(self, value: Int) -> bool {
        self.wrap(value) == value
    }

    /// The value of this format that has the same low bits.
    pub fn wrap(self, value: Int) -> Int {
        let (count, (_, high)) = (1 << self.bits, self.bounds());
        let low_bits = value.rem_euclid(count);
        if low_bits > high {
            low_bits - count
        } else {
            low_bits
        }
    }
}

/// An index into [`Types`]. Two types are identical exactly when their indices are equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TypeId(u32);

impl TypeId {
    /// `integer`; also the type of arithmetic results, which may lie outside it.
    pub const INTEGER: TypeId = TypeId(0);
    /// `boolean`.
    pub const BOOLEAN: TypeId = TypeId(1);
    /// `char`.
    pub const CHAR: TypeId = TypeId(2);
    /// `signal`.
    pub const SIGNAL: TypeId = TypeId(3);
    /// `exception`.
    pub const EXCEPTION: TypeId = TypeId(4);
}

/// Ordinal types of one family differ only in their ranges.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Family {
    /// Integers.
    Integer,
    /// False is 0 and true is 1.
    Boolean,
    /// Latin-1 codes.
    Char,
    /// The enumeration with this index; its constants count from 0.
    Enumeration(u32),
}

/// Every ordinal or fixed-point value is an integer from `low` to `high`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Type {
    Ordinal {
        family: Family,
        low: Int,
        high: Int,
        format: Format,
    },
    /// The integer counts multiples of the precision.
    Fixed {
        precision: Ratio,
        low: Int,
        high: Int,
    },
    /// A floating-point number of so many bits.
    Real {
        bits: u32,
    },
    /// Pointers to the cells of one type, by a serial number. The type of `nil` has the number 0, and
    /// `nil` is the value 0.
    Pointer(u32),
    /// A computed set has the whole family as its base; `[]` has none.
    Set {
        base: Option<TypeId>,
    },
    Array {
        index: TypeId,
        element: TypeId,
    },
    Record {
        fields: Vec<Field>,
        is_device: bool,
        /// Makes it a string, a dynamic array or an open array.
        sequence: Option<Sequence>,
    },
    Signal,
    Exception,
}

/// A field of a record.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Field {
    /// As declared.
    pub name: String,
    /// Its type.
    pub ty: TypeId,
    /// Whether it is EXTRA.
    pub is_ghost: bool,
    /// The variants that it lies in, outermost first: the tag's field index and the labels.
    pub guards: Vec<(usize, Vec<Int>)>,
}

#[derive(Clone, Debug)]
struct Entry {
    ty: Type,
    name: Option<String>,
    depth: usize,
    width: usize,
    parts: usize,
    has_variants: bool,
    is_counted: bool,
}

/// All types of a program.
#[derive(Clone, Debug)]
pub struct Types {
    entries: Vec<Entry>,
    structural: FxHashMap<Type, TypeId>,
    enumerations: Vec<(TypeId, Vec<String>)>,
}

impl Index<TypeId> for Types {
    type Output = Type;

    fn index(&self, id: TypeId) -> &Type {
        &self.entry(id).ty
    }
}

/// Making types.
impl Types {
    /// The types that every program has.
    pub fn new(dialect: &dyn Dialect) -> Types {
        let mut types = Types {
            entries: Vec::new(),
            structural: FxHashMap::default(),
            enumerations: Vec::new(),
        };
        types.ordinal(dialect, Family::Integer, dialect.machine().integers());
        types.ordinal(dialect, Family::Boolean, (0, 1));
        types.ordinal(dialect, Family::Char, (0, 255));
        types.add(Type::Signal);
        types.add(Type::Exception);
        let names = ["integer", "boolean", "char", "signal", "exception"];
        for (entry, name) in types.entries.iter_mut().zip(names) {
            entry.name = Some(name.to_owned());
        }
        types
    }

    /// Each array and record type is new; others are identical if they are written alike.
    pub fn add(&mut self, ty: Type) -> TypeId {
        let id = TypeId(self.entries.len() as u32);
        let (parts, own_width) = match &ty {
            Type::Array { element, .. } => (vec![*element], 0),
            Type::Record { fields, .. } => (fields.iter().map(|field| field.ty).collect(), 0),
            _ if let Some(&known) = self.structural.get(&ty) => return known,
            other => {
                self.structural.insert(other.clone(), id);
                let members = match *other {
                    Type::Set { base: Some(base) } => self.count(base),
                    _ => 1,
                };
                (Vec::new(), members as usize + 1)
            }
        };
        let parts = || parts.iter().map(|&part| self.entry(part));
        let is_variant = |field: &Field| !field.guards.is_empty();
        self.entries.push(Entry {
            name: None,
            is_counted: false,
            depth: parts().map(|part| part.depth + 1).max().unwrap_or(0),
            width: own_width + parts().map(|part| part.width).sum::<usize>(),
            parts: own_width.max(1) + parts().map(|part| part.parts).sum::<usize>(),
            has_variants: parts().any(|part| part.has_variants)
                || matches!(&ty, Type::Record { fields, .. } if fields.iter().any(is_variant)),
            ty,
        });
        id
    }

    /// An ordinal type, with the width and sign that the dialect gives these bounds.
    pub fn ordinal(
        &mut self,
        dialect: &dyn Dialect,
        family: Family,
        (low, high): (Int, Int),
    ) -> TypeId {
        let format = dialect.format((low, high));
        self.add(Type::Ordinal {
            family,
            low,
            high,
            format,
        })
    }

    /// A new family.
    pub fn enumeration(&mut self, dialect: &dyn Dialect, names: Vec<String>) -> TypeId {
        let family = Family::Enumeration(self.enumerations.len() as u32);
        let id = self.ordinal(dialect, family, (0, names.len() as Int - 1));
        self.enumerations.push((id, names));
        id
    }

    /// Gives any type the name that messages use.
    pub fn rename(&mut self, id: TypeId, name: &str) {
        self.entries[id.0 as usize].name = Some(name.to_owned());
    }

    /// Makes a pointer type that of a shared dynamic array.
    pub fn count_references(&mut self, id: TypeId) {
        self.entries[id.0 as usize].is_counted = true;
    }

    /// Structural types keep no name, since other declarations may share them.
    pub fn christen(&mut self, id: TypeId, name: &str) {
        let is_own = matches!(self[id], Type::Array { .. } | Type::Record { .. });
        if is_own
            || self
                .family(id)
                .is_some_and(|family| self.whole(family) == id)
        {
            self.entries[id.0 as usize]
                .name
                .get_or_insert_with(|| name.to_owned());
        }
    }
}

/// Asking about types.
impl Types {
    fn entry(&self, id: TypeId) -> &Entry {
        &self.entries[id.0 as usize]
    }

    /// The family, if the type is ordinal.
    pub fn family(&self, id: TypeId) -> Option<Family> {
        match self[id] {
            Type::Ordinal { family, .. } => Some(family),
            _ => None,
        }
    }

    /// Whether the type is `boolean` or a subrange of it.
    pub fn is_boolean(&self, id: TypeId) -> bool {
        self.family(id) == Some(Family::Boolean)
    }

    /// The type that holds a whole family.
    pub fn whole(&self, family: Family) -> TypeId {
        match family {
            Family::Integer => TypeId::INTEGER,
            Family::Boolean => TypeId::BOOLEAN,
            Family::Char => TypeId::CHAR,
            Family::Enumeration(index) => self.enumerations[index as usize].0,
        }
    }

    /// The least and greatest value, if the type is ordinal or fixed-point.
    pub fn range(&self, id: TypeId) -> Option<(Int, Int)> {
        match self[id] {
            Type::Ordinal { low, high, .. } | Type::Fixed { low, high, .. } => Some((low, high)),
            _ => None,
        }
    }

    /// The least and greatest value of a type that is known to be scalar.
    pub fn bounds(&self, id: TypeId) -> (Int, Int) {
        self.range(id).expect("the type is scalar")
    }

    /// Whether a value lies in a scalar type.
    pub fn holds(&self, id: TypeId, value: Int) -> bool {
        self.range(id)
            .is_some_and(|(low, high)| (low..=high).contains(&value))
    }

    /// The width and sign of an ordinal type.
    pub fn format(&self, id: TypeId) -> Format {
        match self[id] {
            Type::Ordinal { format, .. } => format,
            _ => unreachable!("the type is ordinal"),
        }
    }

    /// How many values an ordinal type has.
    pub fn count(&self, id: TypeId) -> Int {
        let (low, high) = self.bounds(id);
        high - low + 1
    }

    /// What 1 stands for, if the type is integer or fixed-point.
    pub fn precision(&self, id: TypeId) -> Option<Ratio> {
        match self[id] {
            Type::Fixed { precision, .. } => Some(precision),
            _ => (self.family(id) == Some(Family::Integer)).then_some(Ratio::ONE),
        }
    }

    /// Whether the type is floating-point.
    pub fn is_real(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Real { .. })
    }

    /// Whether a value of the type is one number.
    pub fn is_scalar(&self, id: TypeId) -> bool {
        self.range(id).is_some() || self.is_real(id) || self.is_pointer(id)
    }

    /// Whether it is a pointer whose cell lasts as long as it has a name. `nil` has an empty one.
    pub fn is_counted(&self, id: TypeId) -> bool {
        self.entry(id).is_counted
    }

    /// Whether the type is fixed-point.
    pub fn is_fixed(&self, id: TypeId) -> bool {
        matches!(self[id], Type::Fixed { .. })
    }

    /// A record's fields; none for any other type.
    pub fn fields(&self, id: TypeId) -> &[Field] {
        match &self[id] {
            Type::Record { fields, .. } => fields,
            _ => &[],
        }
    }

    /// Whether the type is a device.
    pub fn is_device(&self, id: TypeId) -> bool {
        matches!(
            self[id],
            Type::Record {
                is_device: true,
                ..
            }
        )
    }

    /// Whether some part of the type is a variant record.
    pub fn has_variants(&self, id: TypeId) -> bool {
        self.entry(id).has_variants
    }

    /// How many words describe a value if an array counts as one element: for each scalar its
    /// value, for each set its possible members, and for both whether they are defined.
    pub fn width(&self, id: TypeId) -> usize {
        self.entry(id).width
    }

    /// The width, plus one for each array and record within the type.
    pub fn parts(&self, id: TypeId) -> usize {
        self.entry(id).parts
    }

    /// How many arrays and records lie within each other in the type.
    pub fn depth(&self, id: TypeId) -> usize {
        self.entry(id).depth
    }

    /// The names of an enumeration's constants; none for any other type.
    pub fn constant_names(&self, id: TypeId) -> &[String] {
        match self.family(id) {
            Some(Family::Enumeration(index)) => &self.enumerations[index as usize].1,
            _ => &[],
        }
    }

    /// A scalar value as the source would write it.
    pub fn show_value(&self, id: TypeId, value: Int) -> String {
        let name = usize::try_from(value)
            .ok()
            .and_then(|i| self.constant_names(id).get(i));
        match (&self[id], self.family(id), value) {
            _ if let Some(name) = name => name.clone(),
            (Type::Fixed { precision, .. }, ..) => precision.show_multiple(value),
            (Type::Pointer(_), _, 0) => "nil".to_owned(),
            (Type::Pointer(_), ..) => format!("@{value}"),
            (_, Some(Family::Boolean), 0 | 1) => (value == 1).to_string(),
            (_, Some(Family::Char), 39) => "''''".to_owned(),
            (_, Some(Family::Char), 32..127) => format!("'{}'", value as u8 as char),
            (_, Some(Family::Char), _) => format!("chr({value})"),
            _ => value.to_string(),
        }
    }

    /// A scalar type's range as the source would write it.
    pub fn show_range(&self, id: TypeId) -> String {
        let (low, high) = self.bounds(id);
        format!(
            "{}..{}",
            self.show_value(id, low),
            self.show_value(id, high)
        )
    }

    /// The type's name, or else how the source would write it.
    pub fn show(&self, id: TypeId) -> String {
        match self[id] {
            _ if let Some(name) = &self.entry(id).name => name.clone(),
            Type::Fixed { low, .. } if low == UNBOUNDED.0 => "fixed".to_owned(),
            Type::Fixed { precision, .. } => {
                let (range, precision) = (self.show_range(id), precision.show_multiple(1));
                format!("fixed {range} precision {precision}")
            }
            Type::Set { base: Some(base) } => format!("set of {}", self.show(base)),
            Type::Set { base: None } => "set".to_owned(),
            Type::Array { index, element } => {
                format!("array [{}] of {}", self.show(index), self.show(element))
            }
            Type::Real { .. } => "real".to_owned(),
            Type::Record {
                sequence: Some(it), ..
            } => match it.kind {
                SequenceKind::ShortString => format!("string[{}]", it.capacity),
                SequenceKind::LongString => "string".to_owned(),
                _ => format!("array of {}", self.show(it.element)),
            },
            Type::Record { is_device, .. } => {
                if is_device { "device" } else { "record" }.to_owned()
            }
            _ => self.show_range(id),
        }
    }
}
