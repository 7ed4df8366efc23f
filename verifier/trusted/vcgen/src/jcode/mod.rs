//! J-code: the loop-free language between a front end and the statement.
//!
//! Its instructions are `declare`, `assign`, `assume`, `require`, and forward jumps to labels.
//! Variables hold terms of any sort, maps included. Each instruction is translated as it is issued,
//! and paths merge, so the statement is linear in the code.
//!
//! Every assumption and goal is guarded by the condition of its path. Different paths have
//! conditions that exclude each other, so nothing assumed on one says anything about another.

mod control;

use std::collections::BTreeSet;

use pasver_certificates::{Copier, Goal, Item, Term, Unit};
use rustc_hash::FxHashSet;

use crate::logic::Logic;
use crate::observer::{Draft, Point};
pub use control::Label;
use control::Path;

/// A J-code variable.
pub type Slot = usize;

/// The values of the variables at some moment. Those declared later have their initial values.
#[derive(Clone, Default)]
pub struct Values(Vec<Term>);

struct Entry {
    item: Item,
    /// For a fact that limits one new term: that term.
    subject: Option<Term>,
}

#[derive(Default)]
pub struct JCode {
    pub logic: Logic,
    initial: Vec<Term>,
    current: Path,
    /// Assumptions that come before all entries.
    laws: Vec<Term>,
    entries: Vec<Entry>,
    assumed: FxHashSet<Term>,
    /// Terms whose constants keep their limits although no item uses them.
    kept: Vec<Term>,
    /// How many jumps there have been, and which of them have not landed.
    jumps: usize,
    pending: BTreeSet<usize>,
}

/// Variables.
impl JCode {
    /// Declares variables that have had these values from the start, and returns the first.
    pub fn declare(&mut self, initial: &[Term]) -> Slot {
        self.initial.extend(initial);
        self.initial.len() - initial.len()
    }

    pub fn values(&self) -> &Values {
        &self.current.values
    }

    pub fn value_in(&self, values: &Values, slot: Slot) -> Term {
        values.0.get(slot).copied().unwrap_or(self.initial[slot])
    }

    pub fn assign(&mut self, slot: Slot, value: Term) {
        let values = &mut self.current.values.0;
        values.extend(&self.initial[values.len()..]);
        values[slot] = value;
    }
}

/// Assumptions and goals.
impl JCode {
    pub fn assume(&mut self, fact: Term) {
        let formula = self.logic.implies(self.current.condition, fact);
        self.add_assumption(formula, None);
    }

    /// Limits a new term on all paths. Some value of it must satisfy the fact, whatever those of
    /// older terms are. The fact is left out of the statement if nothing uses the term.
    pub fn constrain(&mut self, subject: Term, fact: Term) {
        self.add_assumption(fact, Some(subject));
    }

    /// Assumes facts from the start of the code, on all paths.
    pub fn presuppose(&mut self, facts: impl IntoIterator<Item = Term>) {
        self.laws.extend(facts);
    }

    fn add_assumption(&mut self, formula: Term, subject: Option<Term>) {
        if formula != Term::TRUE && self.assumed.insert(formula) {
            let item = Item {
                formula,
                goal: None,
            };
            self.entries.push(Entry { item, subject });
        }
    }

    /// Proves a fact, which is known from then on.
    pub fn require(&mut self, fact: Term, goal: Goal) {
        let formula = self.logic.implies(self.current.condition, fact);
        self.assumed.insert(formula);
        let item = Item {
            formula,
            goal: Some(goal),
        };
        self.entries.push(Entry {
            item,
            subject: None,
        });
    }

    pub fn keep(&mut self, terms: &[Term]) {
        self.kept.extend(terms);
    }

    pub fn point(&self) -> Point {
        Point {
            path: self.current.condition,
            mark: self.entries.len(),
        }
    }
}

/// The statement.
impl JCode {
    fn used_terms(&self) -> Vec<bool> {
        let table = &self.logic.table;
        let mut is_used = vec![false; table.term_count()];
        let mark = |is_used: &mut [bool], mut pending: Vec<Term>| {
            while let Some(term) = pending.pop() {
                if !std::mem::replace(&mut is_used[term.index()], true) {
                    pending.extend(table.arguments(term));
                }
            }
        };
        let plain = self.entries.iter().filter(|entry| entry.subject.is_none());
        let roots = plain
            .map(|entry| &entry.item.formula)
            .chain(&self.laws)
            .chain(&self.kept);
        mark(&mut is_used, roots.copied().collect());
        for entry in self.entries.iter().rev() {
            if entry.subject.is_some_and(|term| is_used[term.index()]) {
                mark(&mut is_used, vec![entry.item.formula]);
            }
        }
        is_used
    }

    /// The unit, without the terms and constants that nothing uses.
    pub fn finish(self, name: String) -> (Unit, Draft) {
        assert!(self.pending.is_empty(), "every jump lands");
        let table = &self.logic.table;
        let is_used = self.used_terms();
        let (mut unit, mut copier, mut marks) = (
            Unit {
                name,
                ..Unit::default()
            },
            Copier::default(),
            vec![self.laws.len()],
        );
        for &law in &self.laws {
            let formula = copier.term(table, &mut unit.table, law);
            unit.items.push(Item {
                formula,
                goal: None,
            });
        }
        for Entry { item, subject } in &self.entries {
            if subject.is_none_or(|term| is_used[term.index()]) {
                let formula = copier.term(table, &mut unit.table, item.formula);
                unit.items.push(Item {
                    formula,
                    goal: item.goal.clone(),
                });
            }
            marks.push(unit.items.len());
        }
        (
            unit,
            Draft {
                table: self.logic.table,
                copier,
                items_before: marks,
            },
        )
    }
}
