//! Which types of dynamic array are references to cells, and not values.
//!
//! Any choice is sound: where the type is a value, whatever would share an array is unsupported.

use std::collections::{BTreeMap, BTreeSet};

use pasver_fpc_syntax::ast::Passing;
use pasver_semantics::{Origin, Program, Type, TypeId};
use pasver_syntax::Span;

use crate::elaborate::Facts;

/// A routine is read only up to the first thing that is not modelled, so each reading may find more.
const MOST_READINGS: usize = 6;

/// The texts of the types that are shared.
pub type Shared = BTreeSet<Span>;

/// What one reading has found.
#[derive(Default)]
pub struct Sharing {
    /// For each type of dynamic array that is a value, the texts that build it.
    pub texts: BTreeMap<TypeId, Vec<Span>>,
    /// The types of the values that could not be assigned.
    pub copied: Vec<TypeId>,
}

/// `read` gives the program with these types shared, and without its assertions.
pub fn choose(mut read: impl FnMut(&Shared) -> (Program, Facts)) -> Shared {
    let (mut shared, mut best) = (Shared::new(), (usize::MAX, Shared::new()));
    for _ in 0..MOST_READINGS {
        let (program, facts) = read(&shared);
        let origins = program.blocks.iter().map(|it| &it.origin);
        let unsupported = origins
            .filter(|it| matches!(it, Origin::Unsupported(_)))
            .count();
        if unsupported < best.0 {
            best = (unsupported, shared.clone());
        }
        let more = wanted(&program, &facts);
        if more.is_empty() {
            break;
        }
        shared.extend(more);
    }
    best.1
}

/// The types that would have to be shared for more of the program to be modelled.
pub fn wanted(program: &Program, facts: &Facts) -> Shared {
    let mut pending = facts.sharing.copied.clone();
    for block in program.blocks.iter().filter(|it| !it.parameters.is_empty()) {
        let is_copy = |it| !matches!(facts.passing.get(it), Some(Passing::Var | Passing::Out));
        let is_array = |&it: &TypeId| {
            program
                .types
                .has_sequence(it, crate::restrictions::is_shared)
        };
        let copies = block
            .parameters
            .iter()
            .filter(|it| is_copy(*it) && is_array(&program[**it].ty));
        let written = copies.filter(|it| program.effects_of(&block.body).writes.contains(it));
        pending.extend(written.map(|&it| program[it].ty));
    }
    let (mut spans, mut seen) = (Shared::new(), BTreeSet::new());
    while let Some(ty) = pending.pop() {
        if seen.insert(ty) {
            spans.extend(facts.sharing.texts.get(&ty).into_iter().flatten());
            match &program.types[ty] {
                Type::Array { element, .. } => pending.push(*element),
                _ => pending.extend(program.types.fields(ty).iter().map(|it| it.ty)),
            }
        }
    }
    spans
}
