//! Interpretations of a unit's symbols, and the values of terms in them.

mod build;
mod evaluate;
mod origins;
mod unfold;

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::tuning::models::EVALUATION_STEPS;
use pasver_certificates::{BigInt, Op, Sort, SortKind, Symbol, Table, Term};
use rustc_hash::FxHashMap;

pub(crate) use evaluate::{Evaluator, range_of};
pub use origins::Origins;

/// A value of some sort.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Value {
    /// A truth value.
    Bool(bool),
    /// An integer.
    Int(BigInt),
    /// An array.
    Array(Arc<ArrayValue>),
    /// An element of a named sort. Every named sort has one element for each number.
    Element(u32),
}

/// An array that has one value at all but finitely many indices.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ArrayValue {
    /// The element at every index that `entries` lacks.
    pub default: Value,
    /// The elements that differ from the default, by index.
    pub entries: BTreeMap<Value, Value>,
}

impl ArrayValue {
    /// The element at an index.
    pub fn get(&self, index: &Value) -> &Value {
        self.entries.get(index).unwrap_or(&self.default)
    }

    pub(crate) fn filled(default: Value) -> ArrayValue {
        ArrayValue {
            default,
            entries: BTreeMap::new(),
        }
    }

    /// Keeps the form canonical, so that equal arrays compare equal.
    pub(crate) fn set(&mut self, index: Value, element: Value) {
        if index == Value::Bool(false) {
            let at_true = self.get(&Value::Bool(true)).clone();
            *self = ArrayValue::filled(element);
            self.set(Value::Bool(true), at_true);
        } else if element == self.default {
            self.entries.remove(&index);
        } else {
            self.entries.insert(index, element);
        }
    }
}

impl Value {
    /// The value that a model gives to whatever nothing constrains: false, 0, and arrays of these.
    pub fn plain(table: &Table, mut sort: Sort) -> Value {
        let mut depth = 0;
        let innermost = loop {
            match *table.sort_kind(sort) {
                SortKind::Bool => break Value::Bool(false),
                SortKind::Int => break Value::Int(BigInt::ZERO),
                SortKind::Named(_) => break Value::Element(0),
                SortKind::Array(_, element) => sort = element,
            }
            depth += 1;
        };
        (0..depth).fold(innermost, |element, _| {
            Value::Array(Arc::new(ArrayValue::filled(element)))
        })
    }
}

/// A total function for each symbol of a unit.
#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Symbols from this number on belong to later extensions of the table.
    pub(crate) symbol_count: usize,
    /// The listed points of each symbol, and of `div` and `mod` by zero.
    pub(crate) functions: FxHashMap<Op, BTreeMap<Vec<Value>, Value>>,
    /// The symbols that have their defined values instead, each with its law.
    pub(crate) definitions: FxHashMap<Symbol, Term>,
    /// Closed terms whose values do not come from their parts.
    pub(crate) given: FxHashMap<Term, Value>,
}

impl Model {
    /// The value of a closed term of `table`, which may be any extension of the unit's table.
    ///
    /// There is none if it depends on a later symbol, or on a quantifier whose range
    /// is too large to go through.
    pub fn evaluate(&self, table: &Table, term: Term) -> Option<Value> {
        self.evaluate_within(table, term, EVALUATION_STEPS)
    }

    /// The same, where a quantifier has no value once so many steps are spent.
    pub fn evaluate_within(&self, table: &Table, term: Term, steps: u64) -> Option<Value> {
        Evaluator::new(self, table, steps).value(term)
    }

    /// A symbol's listed arguments and results, in order. Elsewhere it has [`Value::plain`].
    pub fn points(&self, symbol: Symbol) -> impl Iterator<Item = (&[Value], &Value)> {
        let points = self.functions.get(&Op::Apply(symbol)).into_iter().flatten();
        points.map(|(arguments, result)| (arguments.as_slice(), result))
    }
}
