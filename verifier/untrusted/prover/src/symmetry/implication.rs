//! Steps that derive a formula from one of the same shape, or a conjunction from a larger one.

use pasver_certificates::{Hint, Op, Step, Table, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::shapes::Shapes;
use crate::tuning::symmetry::DEEPEST_FORMULA;

/// A table, and steps about its terms.
pub struct Writer {
    pub table: Table,
    pub steps: Vec<Step>,
    shapes: Shapes,
    definitions: FxHashMap<(Term, usize), Hint>,
    implications: FxHashMap<(Term, Term), Hint>,
}

impl Writer {
    pub fn new(table: Table) -> Writer {
        Writer {
            table,
            steps: Vec::new(),
            shapes: Shapes::default(),
            definitions: FxHashMap::default(),
            implications: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, step: Step) -> Hint {
        self.steps.push(step);
        Hint::Step(self.steps.len() as u32 - 1)
    }

    /// A step even if there has been one, so that the checker draws what now follows from it.
    pub fn define(&mut self, conjunction: Term, index: usize) -> Hint {
        self.add(Step::Define(conjunction.positive(), index as u32))
    }

    fn definition(&mut self, conjunction: Term, index: usize) -> Hint {
        let known = self.definitions.get(&(conjunction, index)).copied();
        let hint = known.unwrap_or_else(|| self.define(conjunction, index));
        *self.definitions.entry((conjunction, index)).or_insert(hint)
    }

    /// The clause `¬premise, conclusion`. There is none if the shapes only looked alike.
    pub fn implication(&mut self, premise: Term, conclusion: Term) -> Option<Hint> {
        self.shapes.extend(&self.table);
        self.derive(premise, conclusion, 0)
    }

    fn derive(&mut self, premise: Term, conclusion: Term, depth: usize) -> Option<Hint> {
        if premise.is_negated() && conclusion.is_negated() {
            return self.derive(!conclusion, !premise, depth);
        }
        if let Some(&known) = self.implications.get(&(premise, conclusion)) {
            return Some(known);
        }
        let (table, clause) = (&self.table, vec![!premise, conclusion]);
        let step = match (table.op(premise), table.op(conclusion)) {
            _ if premise.is_negated() || conclusion.is_negated() || depth > DEEPEST_FORMULA => {
                return None;
            }
            (Op::And, Op::And) => Step::Resolve(clause, self.regroup(premise, conclusion, depth)?),
            (Op::Equal, Op::Equal) => {
                let reversed = table.arguments(premise).iter().rev();
                let is_reversed = reversed.eq(table.arguments(conclusion));
                is_reversed.then(|| Step::Congruence(clause, Vec::new()))?
            }
            _ => return None,
        };
        let hint = self.add(step);
        self.implications.insert((premise, conclusion), hint);
        Some(hint)
    }

    /// Hints that take one conjunction apart, and put the other together.
    fn regroup(&mut self, premise: Term, conclusion: Term, depth: usize) -> Option<Vec<Hint>> {
        let is_conjunction = |table: &Table, it: Term| !it.is_negated() && table.op(it) == Op::And;
        let (mut hints, mut known) = (Vec::new(), FxHashSet::from_iter([premise]));
        let (mut by_shape, mut todo) = (FxHashMap::default(), vec![premise]);
        while let Some(node) = todo.pop() {
            for position in 0..self.table.arguments(node).len() {
                let part = self.table.arguments(node)[position];
                if !known.insert(part) {
                    continue;
                }
                hints.push(self.definition(node, position + 1));
                match is_conjunction(&self.table, part) {
                    true => todo.push(part),
                    false => drop(by_shape.insert(self.shapes.of(part), part)),
                }
            }
        }
        let mut todo = vec![(conclusion, false)];
        while let Some((node, is_ready)) = todo.pop() {
            if is_ready {
                hints.push(self.definition(node, 0));
            } else if !known.insert(node) {
                continue;
            } else if is_conjunction(&self.table, node) {
                todo.push((node, true));
                todo.extend(self.table.arguments(node).iter().map(|&part| (part, false)));
            } else {
                let &twin = by_shape.get(&self.shapes.of(node))?;
                hints.push(self.derive(twin, node, depth + 1)?);
            }
        }
        Some(hints)
    }
}
