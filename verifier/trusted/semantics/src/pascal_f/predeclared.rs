//! The names that every program starts with. Any of them may be declared again.

use super::MACHINE;
use crate::elaborate::{Builtin, Entity};
use crate::tree::{Arithmetic, Rounding, Unary};
use crate::types::TypeId;

const ROUTINES: [(&str, Builtin); 19] = [
    ("abs", Builtin::Unary(Unary::Abs)),
    ("sqr", Builtin::Unary(Unary::Sqr)),
    ("odd", Builtin::Unary(Unary::Odd)),
    ("ord", Builtin::Unary(Unary::Ord)),
    ("chr", Builtin::Unary(Unary::Convert)),
    ("succ", Builtin::Unary(Unary::Succ)),
    ("pred", Builtin::Unary(Unary::Pred)),
    ("min", Builtin::Binary(Arithmetic::Min)),
    ("max", Builtin::Binary(Arithmetic::Max)),
    ("floor", Builtin::Round(Rounding::Down)),
    ("ceil", Builtin::Round(Rounding::Up)),
    ("trunc", Builtin::Round(Rounding::TowardZero)),
    ("round", Builtin::Round(Rounding::Nearest)),
    ("defined", Builtin::Defined),
    ("wait", Builtin::Wait),
    ("send", Builtin::Send),
    ("sqrt", Builtin::Unsupported),
    ("awaited", Builtin::Unsupported),
    ("enable", Builtin::Unsupported),
];

pub fn predeclared() -> impl Iterator<Item = (&'static str, Entity)> {
    let maxint = MACHINE.integers().1;
    let basics = [
        ("integer", Entity::Type(TypeId::INTEGER, None)),
        ("boolean", Entity::Type(TypeId::BOOLEAN, None)),
        ("char", Entity::Type(TypeId::CHAR, None)),
        ("signal", Entity::Type(TypeId::SIGNAL, None)),
        ("exception", Entity::Type(TypeId::EXCEPTION, None)),
        ("false", Entity::Constant(0, TypeId::BOOLEAN)),
        ("true", Entity::Constant(1, TypeId::BOOLEAN)),
        ("maxint", Entity::Constant(maxint, TypeId::INTEGER)),
    ];
    let routines = ROUTINES.map(|(name, builtin)| (name, Entity::Builtin(builtin)));
    basics.into_iter().chain(routines)
}
