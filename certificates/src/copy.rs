//! Copying terms from one table to another, which leaves behind what they do not use.

use crate::table::Table;
use crate::term::{Op, Scope, Sort, SortKind, Symbol, Term};

/// Remembers what has been copied from one source table to one target table.
#[derive(Clone, Debug, Default)]
pub struct Copier {
    terms: Vec<Option<Term>>,
    symbols: Vec<Option<Symbol>>,
    sorts: Vec<Sort>,
}

impl Copier {
    /// The copy of `term`, made now if there is none yet.
    pub fn term(&mut self, source: &Table, target: &mut Table, term: Term) -> Term {
        self.terms.resize(source.term_count(), None);
        self.symbols.resize(source.signatures().len(), None);
        let mut pending = vec![term];
        let mut arguments = Vec::new();
        while let Some(&next) = pending.last() {
            if self.terms[next.index()].is_some() {
                pending.pop();
                continue;
            }
            let height = pending.len();
            let parts = source.arguments(next).iter().rev().copied();
            let parts = parts.chain(source.op(next).inner_terms());
            pending.extend(parts.filter(|part| self.terms[part.index()].is_none()));
            if pending.len() > height {
                continue;
            }
            let copy = if let Some(value) = source.as_numeral(next) {
                target.numeral(value.clone())
            } else {
                let op = self.op(source, target, source.op(next));
                arguments.clear();
                arguments.extend(source.arguments(next).iter().map(|&a| self.copied(a)));
                target.make(op, &arguments)
            };
            self.terms[next.index()] = Some(copy);
        }
        self.copied(term)
    }

    fn copied(&self, term: Term) -> Term {
        let copy = self.terms[term.index()].expect("parts are copied before the whole");
        copy.negated_if(term.is_negated())
    }

    fn op(&mut self, source: &Table, target: &mut Table, op: Op) -> Op {
        match op {
            Op::Fill(sort) => Op::Fill(self.sort(source, target, sort)),
            Op::Apply(symbol) => Op::Apply(self.symbol(source, target, symbol)),
            Op::Variable(scope, position) => {
                Op::Variable(self.scope(source, target, scope), position)
            }
            Op::Forall { scope, body } => Op::Forall {
                scope: self.scope(source, target, scope),
                body: self.copied(body),
            },
            Op::Witness {
                scope,
                body,
                measure,
                position,
            } => Op::Witness {
                scope: self.scope(source, target, scope),
                body: self.copied(body),
                measure: self.copied(measure),
                position,
            },
            other => other,
        }
    }

    fn symbol(&mut self, source: &Table, target: &mut Table, symbol: Symbol) -> Symbol {
        if let Some(copy) = self.symbols[symbol.0 as usize] {
            return copy;
        }
        let signature = source.signature(symbol);
        let arguments = self.sorts(source, target, &signature.arguments);
        let result = self.sort(source, target, signature.result);
        let copy = target.declare(&signature.name, &arguments, result);
        self.symbols[symbol.0 as usize] = Some(copy);
        copy
    }

    fn scope(&mut self, source: &Table, target: &mut Table, scope: Scope) -> Scope {
        let sorts = self.sorts(source, target, source.scope_sorts(scope));
        target.scope(&sorts)
    }

    fn sorts(&mut self, source: &Table, target: &mut Table, sorts: &[Sort]) -> Vec<Sort> {
        let copy = |&sort: &Sort| self.sort(source, target, sort);
        sorts.iter().map(copy).collect()
    }

    /// Sorts are few, so all up to the wanted one are copied, in order and without recursion.
    fn sort(&mut self, source: &Table, target: &mut Table, sort: Sort) -> Sort {
        while self.sorts.len() <= sort.0 as usize {
            let copy = match &source.sorts()[self.sorts.len()] {
                SortKind::Bool => Sort::BOOL,
                SortKind::Int => Sort::INT,
                SortKind::Named(name) => target.declare_sort(name),
                SortKind::Array(index, element) => {
                    target.array_sort(self.sorts[index.0 as usize], self.sorts[element.0 as usize])
                }
            };
            self.sorts.push(copy);
        }
        self.sorts[sort.0 as usize]
    }
}
