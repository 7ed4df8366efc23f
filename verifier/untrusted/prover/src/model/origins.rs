//! Moving a model from the table of an excerpt to the table that it was taken from.

use pasver_certificates::{Op, Symbol, Table, Term};
use rustc_hash::FxHashMap;

use super::{Model, Value};

/// What the parts of an excerpt are in the whole. Both have the same sorts.
#[derive(Default)]
pub struct Origins {
    /// The symbols that were copied.
    pub symbols: FxHashMap<Symbol, Symbol>,
    /// The constants that stand for terms.
    pub constants: Vec<(Symbol, Term)>,
    /// The quantified formulas, among which are the definitions of functions.
    pub laws: FxHashMap<Term, Term>,
}

impl Model {
    /// Makes it a model for `whole`. A term that a constant stood for has that constant's value,
    /// whatever its parts have.
    pub fn move_to(&mut self, whole: &Table, excerpt: &Table, origins: &Origins) {
        for &(symbol, term) in &origins.constants {
            let value = self.points(symbol).next().map(|it| it.1.clone());
            let plain = || Value::plain(excerpt, excerpt.signature(symbol).result);
            self.given.insert(term, value.unwrap_or_else(plain));
        }
        let original = |op| match op {
            Op::Apply(symbol) => origins.symbols.get(&symbol).map(|&it| Op::Apply(it)),
            Op::Div | Op::Mod => Some(op),
            _ => None,
        };
        let functions = std::mem::take(&mut self.functions).into_iter();
        self.functions
            .extend(functions.filter_map(|(op, points)| Some((original(op)?, points))));
        let definitions = std::mem::take(&mut self.definitions).into_iter();
        self.definitions
            .extend(definitions.filter_map(|(symbol, law)| {
                Some((*origins.symbols.get(&symbol)?, *origins.laws.get(&law)?))
            }));
        self.symbol_count = whole.signatures().len();
    }
}
