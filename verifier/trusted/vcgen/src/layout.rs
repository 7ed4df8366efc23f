//! How a value is spread over terms.
//!
//! A scalar is two *words*: its value and whether it is defined. A set is a word for each possible
//! member, then whether it is defined. A record is its fields' words, one after another. An array
//! is its element's words, each turned into a map from the index. No size enters the layout.

use pasver_certificates::{Sort, Table};
use pasver_semantics::{LENGTH, Type, TypeId, Types};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Scalar(TypeId),
    Member,
    Defined,
}

pub struct Word {
    pub role: Role,
    /// The index types of the arrays around it, outermost first.
    pub indices: Vec<TypeId>,
    /// The fields that lead to it, for naming.
    pub fields: String,
    /// For the length of a sequence, or its flag: how many other sequences lie around that one.
    pub length_depth: Option<usize>,
}

impl Word {
    pub fn sort(&self, types: &Types, table: &mut Table) -> Sort {
        let leaf = match self.role {
            Role::Scalar(ty) => scalar_sort(types, ty),
            Role::Member | Role::Defined => Sort::BOOL,
        };
        self.indices
            .iter()
            .fold(leaf, |element, _| table.array_sort(Sort::INT, element))
    }
}

pub fn scalar_sort(types: &Types, ty: TypeId) -> Sort {
    if types.is_boolean(ty) {
        Sort::BOOL
    } else {
        Sort::INT
    }
}

pub fn words(types: &Types, ty: TypeId) -> Vec<Word> {
    let leaf = |role| Word {
        role,
        indices: Vec::new(),
        fields: String::new(),
        length_depth: None,
    };
    match &types[ty] {
        Type::Array { index, element } => {
            let mut all = words(types, *element);
            all.iter_mut()
                .for_each(|word| word.indices.insert(0, *index));
            all
        }
        Type::Record {
            fields, sequence, ..
        } => {
            let mut all = Vec::new();
            for (index, field) in fields.iter().enumerate() {
                let named = |word: Word| Word {
                    length_depth: match sequence {
                        Some(_) if index == LENGTH => Some(0),
                        Some(_) => word.length_depth.map(|depth| depth + 1),
                        None => word.length_depth,
                    },
                    fields: format!(".{}{}", field.name, word.fields),
                    ..word
                };
                all.extend(words(types, field.ty).into_iter().map(named));
            }
            all
        }
        Type::Set { .. } => (1..types.width(ty))
            .map(|_| leaf(Role::Member))
            .chain([leaf(Role::Defined)])
            .collect(),
        _ => vec![leaf(Role::Scalar(ty)), leaf(Role::Defined)],
    }
}

/// Where a field's words lie among its record's.
pub fn field_words(types: &Types, record: TypeId, index: usize) -> std::ops::Range<usize> {
    let fields = types.fields(record);
    let start = fields[..index]
        .iter()
        .map(|field| types.width(field.ty))
        .sum();
    start..start + types.width(fields[index].ty)
}
