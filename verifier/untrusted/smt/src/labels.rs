//! The formulas that make the assertions true in a model, for Boogie's `labels`.
//!
//! Boogie reads a path through the program from them, so a formula that is true by chance must
//! stay out. A quantifier has no value here, and is taken to have whichever one is needed.

use pasver_certificates::{Op, Sort, Table, Term};
use pasver_prover::{Model, Value};
use rustc_hash::{FxHashMap, FxHashSet};

struct Truths<'a> {
    table: &'a Table,
    model: &'a Model,
    known: FxHashMap<Term, Option<bool>>,
}

/// The literals of one reason why all the `roots` hold.
pub fn decisive_literals(table: &Table, model: &Model, roots: &[Term]) -> FxHashSet<Term> {
    let known = FxHashMap::default();
    let mut truths = Truths {
        table,
        model,
        known,
    };
    roots.iter().for_each(|&root| truths.evaluate(root));
    let (mut decisive, mut todo) = (FxHashSet::default(), roots.to_vec());
    while let Some(literal) = todo.pop() {
        if decisive.insert(literal) {
            todo.extend(truths.reasons(literal));
        }
    }
    decisive
}

impl Truths<'_> {
    fn parts(&self, term: Term) -> &[Term] {
        match (self.table.op(term), self.table.arguments(term)) {
            (Op::And | Op::Equal | Op::Ite, parts @ [.., last])
                if self.table.sort(*last) == Sort::BOOL =>
            {
                parts
            }
            _ => &[],
        }
    }

    fn of(&self, literal: Term) -> Option<bool> {
        Some(self.known[&literal.positive()]? != literal.is_negated())
    }

    fn evaluate(&mut self, root: Term) {
        let mut todo = vec![(root.positive(), false)];
        while let Some((term, is_ready)) = todo.pop() {
            if is_ready {
                self.known.insert(term, self.combined(term));
            } else if !self.known.contains_key(&term) {
                todo.push((term, true));
                todo.extend(self.parts(term).iter().map(|it| (it.positive(), false)));
            }
        }
    }

    fn combined(&self, term: Term) -> Option<bool> {
        match (self.table.op(term), self.parts(term)) {
            (Op::Forall { .. }, _) => None,
            (_, []) => Some(self.model.evaluate(self.table, term)? == Value::Bool(true)),
            (Op::Equal, &[left, right]) => Some(self.of(left)? == self.of(right)?),
            (Op::Ite, &[test, yes, no]) => self.of(if self.of(test)? { yes } else { no }),
            (_, parts) if parts.iter().any(|&it| self.of(it) == Some(false)) => Some(false),
            (_, parts) => parts.iter().try_fold(true, |_, &it| self.of(it)),
        }
    }

    /// The one of the literals that is most likely to hold.
    fn best(&self, literals: impl Iterator<Item = Term>) -> Option<Term> {
        literals.min_by_key(|&literal| self.of(literal).map_or(1, |holds| 2 * u8::from(!holds)))
    }

    fn reasons(&self, literal: Term) -> Vec<Term> {
        let is_negated = literal.is_negated();
        match (self.table.op(literal), self.parts(literal)) {
            (Op::Equal, &[left, right]) => {
                let right = right.negated_if(is_negated);
                let holds = self.of(left).or(self.of(right)).unwrap_or(true);
                vec![left.negated_if(!holds), right.negated_if(!holds)]
            }
            (Op::Ite, &[test, yes, no]) => match self.of(test).unwrap_or(true) {
                true => vec![test, yes.negated_if(is_negated)],
                false => vec![!test, no.negated_if(is_negated)],
            },
            (_, parts) if is_negated => Vec::from_iter(self.best(parts.iter().map(|&it| !it))),
            (_, parts) => parts.to_vec(),
        }
    }
}
