//! What the names in an expression stand for. The default is their meaning in the block's own code.

use std::rc::Rc;

use pasver_semantics::{Time, VariableId};
use rustc_hash::FxHashMap;

use super::Words;
use crate::jcode::Values;

pub type Bindings = FxHashMap<VariableId, Words>;

#[derive(Clone, Default)]
pub struct Context {
    /// Quantified variables, and the parameters of a law or definition. They need not lie in their
    /// types.
    pub bound: Bindings,
    /// In a callee's contract: its parameters and its result.
    pub formals: Bindings,
    /// In a callee's contract: its parameters and everything else, just before the call.
    pub before_call: Option<Rc<(Bindings, Values)>>,
    /// In a STATE or MEASURE: everything just before the loop.
    pub before_loop: Option<Rc<Values>>,
    /// Overrides the time of every read.
    pub pinned: Option<Time>,
    /// Whether a quantifier encloses the expression.
    pub is_quantified: bool,
    /// Whether it is the contract of a function that an assertion calls.
    pub is_consulted: bool,
}

impl Context {
    /// That of a callee's contract, made just before the call.
    pub fn of_call(formals: Bindings, values: &Values) -> Context {
        Context {
            before_call: Some(Rc::new((formals.clone(), values.clone()))),
            formals,
            ..Context::default()
        }
    }

    /// That of a loop's clauses, made just before the loop.
    pub fn of_loop(values: &Values) -> Context {
        Context {
            before_loop: Some(Rc::new(values.clone())),
            ..Context::default()
        }
    }

    /// With every variable read at one time, unless an outer expression has fixed it.
    pub fn at(&self, time: Time) -> Context {
        Context {
            pinned: self.pinned.or(Some(time)),
            ..self.clone()
        }
    }

    pub fn binding(&self, values: impl IntoIterator<Item = (VariableId, Words)>) -> Context {
        let mut inner = self.clone();
        inner.bound.extend(values);
        inner
    }
}
