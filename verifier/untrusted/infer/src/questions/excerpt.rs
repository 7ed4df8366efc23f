//! Some formulas of a unit in a table of their own, with a new constant for each term that is hidden.
//!
//! A [`Copier`](pasver_certificates::Copier) cannot leave terms out, and takes time with the size of
//! the table that it copies from.

use pasver_certificates::{Op, Scope, Sort, SortKind, Symbol, Table, Term};
use pasver_prover::{Origins, Outcome};
use rustc_hash::FxHashMap;

pub struct Excerpt<'a> {
    whole: &'a Table,
    pub table: Table,
    terms: FxHashMap<Term, Term>,
    symbols: FxHashMap<Symbol, Symbol>,
    /// The terms of the whole that have become constants.
    pub hidden: Vec<Term>,
    origins: Origins,
}

impl<'a> Excerpt<'a> {
    pub fn new(whole: &'a Table) -> Excerpt<'a> {
        // Sorts keep their numbers.
        let mut table = Table::default();
        for kind in whole.sorts() {
            match kind {
                SortKind::Bool | SortKind::Int => continue,
                SortKind::Named(name) => table.declare_sort(name),
                SortKind::Array(index, element) => table.array_sort(*index, *element),
            };
        }
        Excerpt {
            whole,
            table,
            terms: FxHashMap::default(),
            symbols: FxHashMap::default(),
            hidden: Vec::new(),
            origins: Origins::default(),
        }
    }

    pub fn copy(&mut self, root: Term, is_hidden: impl Fn(Term) -> bool) -> Term {
        let (whole, mut pending) = (self.whole, vec![root.positive()]);
        while let Some(&term) = pending.last() {
            if self.terms.contains_key(&term) {
                pending.pop();
            } else if is_hidden(term) && !whole.is_open(term) {
                self.hide(term, whole.sort(term));
            } else {
                let (height, parts) = (pending.len(), whole.arguments(term).iter().rev());
                let parts = parts.copied().chain(whole.op(term).inner_terms());
                let parts = parts.map(Term::positive);
                pending.extend(parts.filter(|it| !self.terms.contains_key(it)));
                if pending.len() == height {
                    self.rebuild(term);
                }
            }
        }
        self.copied(root)
    }

    pub fn copied(&self, term: Term) -> Term {
        self.terms[&term.positive()].negated_if(term.is_negated())
    }

    fn hide(&mut self, term: Term, sort: Sort) {
        let symbol = self.table.declare("hidden", &[], sort);
        self.terms
            .insert(term, self.table.make(Op::Apply(symbol), &[]));
        self.origins.constants.push((symbol, term));
        self.hidden.push(term);
    }

    fn rebuild(&mut self, term: Term) {
        let op = match self.whole.op(term) {
            Op::Numeral(numeral) => {
                let value = self.whole.numeral_value(numeral).clone();
                self.terms.insert(term, self.table.numeral(value));
                return;
            }
            Op::Apply(symbol) => Op::Apply(self.symbol(symbol)),
            Op::Variable(scope, position) => Op::Variable(self.scope(scope), position),
            Op::Forall { scope, body } => Op::Forall {
                scope: self.scope(scope),
                body: self.copied(body),
            },
            Op::Witness {
                scope,
                body,
                measure,
                position,
            } => Op::Witness {
                scope: self.scope(scope),
                body: self.copied(body),
                measure: self.copied(measure),
                position,
            },
            other => other,
        };
        let arguments = self.whole.arguments(term).iter();
        let arguments = Vec::from_iter(arguments.map(|&it| self.copied(it)));
        let copy = self.table.make(op, &arguments);
        if matches!(op, Op::Forall { .. }) {
            self.origins.laws.insert(copy, term);
        }
        self.terms.insert(term, copy);
    }

    fn symbol(&mut self, symbol: Symbol) -> Symbol {
        *self.symbols.entry(symbol).or_insert_with(|| {
            let it = self.whole.signature(symbol);
            let copy = self.table.declare(&it.name, &it.arguments, it.result);
            self.origins.symbols.insert(copy, symbol);
            copy
        })
    }

    fn scope(&mut self, scope: Scope) -> Scope {
        self.table.scope(self.whole.scope_sorts(scope))
    }

    /// The same outcome, with a model in which the terms of the whole can be evaluated.
    pub fn restore(&self, mut outcome: Outcome) -> Outcome {
        if let Outcome::Refuted(model)
        | Outcome::Unknown {
            candidate: Some(model),
            ..
        } = &mut outcome
        {
            model.move_to(self.whole, &self.table, &self.origins);
        }
        outcome
    }
}
