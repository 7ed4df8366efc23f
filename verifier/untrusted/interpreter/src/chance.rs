//! What the seed decides.

use std::hash::{BuildHasher, Hash};

use fastrand::Rng;
use pasver_semantics::{Int, Type, TypeId, Types};
use rustc_hash::FxBuildHasher;

use crate::value::Value;

/// A generator that depends only on the seed and the key, for choices that must be repeatable.
pub fn keyed(seed: u64, key: impl Hash) -> Rng {
    Rng::with_seed(FxBuildHasher.hash_one((seed, key)))
}

fn any_between(low: Int, high: Int, random: &mut Rng) -> Int {
    let width = u64::try_from(high - low).expect("a scalar has at most 64 bits");
    low + Int::from(random.u64(0..=width))
}

/// Errors gather at the ends of a range and around zero, so those are favoured.
fn any_scalar(low: Int, high: Int, random: &mut Rng) -> Int {
    let value = match random.u8(..10) {
        0 | 1 => low + Int::from(random.u64(0..3)) / 2,
        2 | 3 => high - Int::from(random.u64(0..3)) / 2,
        4 | 5 => random.i64(-3..=10).into(),
        _ => any_between(low, high, random),
    };
    match (low..=high).contains(&value) {
        true => value,
        false => any_between(low, high, random),
    }
}

/// A value of the type in which each scalar or set is undefined with the chance `gaps`.
pub fn any_value(types: &Types, ty: TypeId, gaps: f32, random: &mut Rng) -> Value {
    match &types[ty] {
        &Type::Array { element, .. } if types.is_cell(element) => Value::Undefined,
        Type::Array { index, element } => {
            let (low, high) = types.bounds(*index);
            let part = |key| (key, any_value(types, *element, gaps, random));
            (low..=high).map(part).collect()
        }
        Type::Record { fields, .. } => {
            let mut record = Value::from_iter([]);
            for (key, field) in (0..).zip(fields) {
                if record.has_field(field) {
                    let part = any_value(types, field.ty, gaps, random);
                    record.parts_mut(&mut 0).insert(key, part);
                }
            }
            record
        }
        _ if random.f32() < gaps => Value::Undefined,
        Type::Set { base } => {
            let (low, high) = base.map_or((1, 0), |base| types.bounds(base));
            Value::Set((low..=high).filter(|_| random.bool()).collect())
        }
        Type::Ordinal { low, high, .. } | Type::Fixed { low, high, .. } => {
            Value::Scalar(any_scalar(*low, *high, random))
        }
        Type::Real { .. } => Value::Scalar(crate::primitives::code_of(random.i16(..).into())),
        Type::Pointer(_) => Value::Scalar(0),
        Type::Signal | Type::Exception => Value::Undefined,
    }
}

/// How many parts [`any_value`] makes at most.
pub fn size_of(types: &Types, ty: TypeId) -> u64 {
    match &types[ty] {
        Type::Array { index, element } if !types.is_pointer(*index) => {
            size_of(types, *element).saturating_mul(types.count(*index) as u64)
        }
        _ => types
            .fields(ty)
            .iter()
            .fold(1, |sum, field| sum.saturating_add(size_of(types, field.ty))),
    }
}
