//! J-code: the loop-free language between a front end and the statement.
//!
//! Its instructions are `declare`, `assign`, `assume`, `require`, and forward jumps (`fork`,
//! `switch`, `join`). Variables hold terms of any sort, maps included. Each instruction is
//! translated as it is issued, and paths merge, so the statement is linear in the code.
//!
//! Every assumption and goal is guarded by the condition of its path. Different paths have
//! conditions that exclude each other, so nothing assumed on one says anything about another.

use pasver_certificates::{Copier, Goal, Item, Op, Term, Unit};
use rustc_hash::FxHashSet;

use crate::logic::Logic;

/// A J-code variable.
pub type Slot = usize;

/// The values of the variables at some moment. Those declared later have their initial values.
#[derive(Clone, Default)]
pub struct Values(Vec<Term>);

/// A jump that has been taken and has not landed yet.
pub struct Path {
    condition: Term,
    values: Values,
}

struct Draft {
    item: Item,
    /// For a fact about one new constant: that constant.
    subject: Option<Term>,
}

pub struct JCode {
    pub logic: Logic,
    initial: Vec<Term>,
    current: Path,
    /// Assumptions that come before all drafts.
    laws: Vec<Term>,
    drafts: Vec<Draft>,
    assumed: FxHashSet<Term>,
}

impl Default for JCode {
    fn default() -> JCode {
        JCode {
            logic: Logic::default(),
            initial: Vec::new(),
            current: Path {
                condition: Term::TRUE,
                values: Values::default(),
            },
            laws: Vec::new(),
            drafts: Vec::new(),
            assumed: FxHashSet::default(),
        }
    }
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

    /// Limits a new constant on all paths. The fact must be satisfiable, and mention no other.
    pub fn constrain(&mut self, constant: Term, fact: Term) {
        self.add_assumption(fact, Some(constant));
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
            self.drafts.push(Draft { item, subject });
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
        self.drafts.push(Draft {
            item,
            subject: None,
        });
    }

    /// How many assumptions and goals there have been.
    pub fn mark(&self) -> usize {
        self.drafts.len()
    }
}

/// Control.
impl JCode {
    /// The condition under which control gets here.
    pub fn condition(&self) -> Term {
        self.current.condition
    }

    /// Goes on where `test` is true, and returns the jump that is taken where it is false.
    pub fn fork(&mut self, test: Term) -> Path {
        let origin = self.current.condition;
        self.current.condition = self.logic.all([origin, test]);
        Path {
            condition: self.logic.all([origin, !test]),
            values: self.current.values.clone(),
        }
    }

    /// Lands a jump, and returns the present path as another. Dropping that one ends it.
    pub fn switch(&mut self, path: Path) -> Path {
        std::mem::replace(&mut self.current, path)
    }

    /// Lands a jump on the present path. `test` is true on the present path and false on the other.
    pub fn join(&mut self, other: Path, test: Term) {
        let (mine, theirs) = (self.current.condition, other.condition);
        if theirs == Term::FALSE {
            return;
        } else if mine == Term::FALSE {
            self.current = other;
            return;
        }
        for slot in 0..self.initial.len() {
            let (a, b) = (
                self.value_in(self.values(), slot),
                self.value_in(&other.values, slot),
            );
            if a != b {
                let merged = self.logic.ite(test, a, b);
                self.assign(slot, merged);
            }
        }
        let table = &self.logic.table;
        let halves = |path: Term| {
            (table.op(path) == Op::And && !path.is_negated()).then(|| table.arguments(path))
        };
        self.current.condition = match (halves(mine), halves(theirs)) {
            (Some(&[origin, a]), Some(&[same, b])) if origin == same && a == !b => origin,
            _ => self.logic.any([mine, theirs]),
        };
    }

    /// Says that every path from `origin` has ended or has been joined to the present one. The
    /// present condition then follows from `origin`, which stands for it from here on.
    pub fn rejoin(&mut self, origin: Term) {
        let present = self.current.condition;
        if present != Term::FALSE {
            self.current.condition = origin;
            self.assume(present);
        }
    }
}

/// The statement.
impl JCode {
    /// The unit, without the terms and constants that nothing uses; the copier that made its
    /// table; and for each [`JCode::mark`], how many of its items come before.
    pub fn finish(&self, name: String) -> (Unit, Copier, Vec<usize>) {
        let table = &self.logic.table;
        let mut is_used = vec![false; table.term_count()];
        for draft in self.drafts.iter().filter(|draft| draft.subject.is_none()) {
            is_used[draft.item.formula.index()] = true;
        }
        self.laws.iter().for_each(|law| is_used[law.index()] = true);
        for term in (0..is_used.len()).rev().map(Term::at) {
            if is_used[term.index()] {
                table
                    .arguments(term)
                    .iter()
                    .for_each(|part| is_used[part.index()] = true);
            }
        }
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
        for Draft { item, subject } in &self.drafts {
            if subject.is_none_or(|constant| is_used[constant.index()]) {
                let formula = copier.term(table, &mut unit.table, item.formula);
                unit.items.push(Item {
                    formula,
                    goal: item.goal.clone(),
                });
            }
            marks.push(unit.items.len());
        }
        (unit, copier, marks)
    }
}
