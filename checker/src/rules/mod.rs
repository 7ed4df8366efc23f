//! The rules of `spec/logic.md`, one function each.
//!
//! A rule returns `Ok` only if the step's literals are a clause that holds. Only `define` changes
//! them, to the clause that it derives.

mod arithmetic;
mod boolean;
mod congruence;
mod quantifier;
mod shape;

use crate::clauses::Clauses;
use crate::error::{Fault::Invalid, Result};
use crate::limits::Work;
use crate::step::Step;
use crate::terms::{Ref, Terms};

/// What a rule may look at.
pub(crate) struct Context<'a> {
    pub terms: &'a Terms,
    pub clauses: Clauses,
    work: Work,
    classes: congruence::Classes,
}

impl<'a> Context<'a> {
    pub fn new(terms: &'a Terms, work: Work) -> Self {
        Context {
            terms,
            clauses: Clauses::new(terms.code_count()),
            work,
            classes: congruence::Classes::new(terms.code_count()),
        }
    }
}

/// What follows a step's literals in the file.
#[derive(Clone, Copy)]
pub(crate) enum Fields {
    None,
    Hints,
    Index,
    Pairs,
    Weights,
    Witness,
}

type Rule = fn(&mut Context, &mut Step) -> Result;

/// Every rule there is, at the index of its code.
pub(crate) const RULES: [(&str, Fields, Rule); 15] = [
    ("resolve", Fields::Hints, boolean::resolve),
    ("define", Fields::Index, boolean::define),
    ("congruence", Fields::Pairs, congruence::congruence),
    ("residue", Fields::Weights, arithmetic::residue),
    ("choose", Fields::None, shape::choose),
    ("antisymmetry", Fields::None, shape::antisymmetry),
    ("divide", Fields::None, shape::divide),
    ("read_store", Fields::None, shape::read_store),
    ("read_fill", Fields::None, shape::read_fill),
    ("extensionality", Fields::None, shape::extensionality),
    ("expand", Fields::None, arithmetic::expand),
    ("product", Fields::None, arithmetic::product),
    ("instantiate", Fields::None, quantifier::instantiate),
    ("witness", Fields::Witness, quantifier::witness),
    ("induct", Fields::Witness, quantifier::induct),
];

fn exactly<const COUNT: usize>(step: &Step) -> Result<[Ref; COUNT]> {
    let literals = step.literals.as_slice().try_into();
    literals.or(Err(Invalid.because("the number of literals is wrong")))
}
