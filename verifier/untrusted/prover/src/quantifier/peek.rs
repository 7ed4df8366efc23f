//! What the present values say about an instance that has not been made.

use pasver_certificates::{Op, Sort, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::snapshot::{Keys, Snapshot};
use crate::combine::Key;
use crate::number::Int;
use crate::solver::Solver;
use crate::tuning::instances::{DEEPEST_PEEK, WIDEST_FACTOR};

/// Evaluates open terms for these values of their variables, as far as the snapshot tells.
pub struct Peek<'a> {
    solver: &'a mut Solver,
    snapshot: &'a Snapshot,
    values: &'a [Term],
    memo: FxHashMap<Term, Option<Key>>,
    depth: usize,
    /// How many applications were met that no relevant term equals.
    pub novelty: u32,
    /// Whether some open application was met that a relevant term equals.
    pub is_familiar: bool,
}

impl<'a> Peek<'a> {
    pub fn new(solver: &'a mut Solver, snapshot: &'a Snapshot, values: &'a [Term]) -> Peek<'a> {
        Peek {
            solver,
            snapshot,
            values,
            memo: FxHashMap::default(),
            depth: 0,
            novelty: 0,
            is_familiar: false,
        }
    }

    pub fn value(&mut self, term: Term) -> Option<Key> {
        let plain = term.positive();
        if self.depth < DEEPEST_PEEK && !self.memo.contains_key(&plain) {
            self.depth += 1;
            self.solver.cx.budget.spend(6);
            let value = self.compute(plain);
            self.memo.insert(plain, value);
            self.depth -= 1;
        }
        match self.memo.get(&plain)?.clone()? {
            Key::Truth(truth) => Some(Key::Truth(truth != term.is_negated())),
            Key::Alone(_) => None,
            key => Some(key),
        }
    }

    pub fn truth(&mut self, term: Term) -> Option<bool> {
        Some(self.value(term)? == Key::Truth(true))
    }

    pub fn integer(&mut self, term: Term) -> Option<Int> {
        match self.value(term)? {
            Key::Int(value) => Some(value),
            _ => None,
        }
    }

    fn defines(&self, variable: Term, value: Term) -> bool {
        let op = self.solver.cx.table.op(variable);
        matches!(op, Op::Variable(_, at) if self.values[at as usize] == value && !variable.is_negated())
    }

    fn is_array(&self, term: Term) -> bool {
        let table = &self.solver.cx.table;
        table.array_parts(table.sort(term)).is_some()
    }

    fn compute(&mut self, term: Term) -> Option<Key> {
        let table = &self.solver.cx.table;
        let (op, sort, is_open) = (table.op(term), table.sort(term), table.is_open(term));
        let arguments: SmallVec<[Term; 4]> = table.arguments(term).into();

        Some(match (op, &arguments[..]) {
            (Op::Variable(_, position), _) => match self.values[position as usize] {
                definition if table.is_open(definition) => self.value(definition)?,
                // A quotient that matching has just made has no value in the search.
                value if table.op(value) == Op::Div => self.value(value)?,
                value => self.solver.key(value),
            },
            (_, []) => self.solver.key(term),
            (Op::Witness { .. }, _) if !is_open => self.solver.key(term),
            _ if !is_open && self.is_array(term) => self.solver.key(term),
            (Op::And, parts) => {
                let mut is_known = true;
                for &part in parts {
                    match self.truth(part) {
                        Some(false) => return Some(Key::Truth(false)),
                        truth => is_known &= truth.is_some(),
                    }
                }
                is_known.then_some(Key::Truth(true))?
            }
            (Op::Ite, &[test, yes, no]) => {
                let branch = if self.truth(test)? { yes } else { no };
                self.value(branch)?
            }
            (Op::Equal, &[left, right])
                if self.defines(left, right) || self.defines(right, left) =>
            {
                Key::Truth(true)
            }
            (Op::Equal, &[left, right]) => match (self.value(left)?, self.value(right)?) {
                // Arrays of two classes may still have the same elements.
                (Key::Class(a), Key::Class(b)) if a != b && self.is_array(left) => return None,
                (a, b) => Key::Truth(a == b),
            },
            (Op::AtMost, &[left, right]) => Key::Truth(self.integer(left)? <= self.integer(right)?),
            (Op::Add, parts) => {
                let add = |sum: Int, &part: &Term| Some(&sum + &self.integer(part)?);
                Key::Int(parts.iter().try_fold(Int::ZERO, add)?)
            }
            (Op::Subtract, &[left, right]) => {
                Key::Int(&self.integer(left)? - &self.integer(right)?)
            }
            (_, parts) => {
                let keys = SmallVec::<[_; 4]>::from_iter(parts.iter().map(|&it| self.value(it)));
                self.novelty += 1;
                let keys: Keys = keys.into_iter().collect::<Option<_>>()?;
                match self.snapshot.points.get(&(op, keys.clone())) {
                    Some(known) => {
                        self.novelty -= 1;
                        self.is_familiar |= is_open;
                        known.clone()
                    }
                    None if sort == Sort::INT => Key::Int(operation(op, &keys)?),
                    None => return None,
                }
            }
        })
    }
}

fn operation(op: Op, operands: &[Key]) -> Option<Int> {
    let [Key::Int(a), Key::Int(b)] = operands else {
        return None;
    };
    match op {
        Op::Multiply if a.width().max(b.width()) <= WIDEST_FACTOR => Some(a * b),
        Op::Div if b.is_positive() => Some(a.div_floor(b)),
        Op::Mod if b.is_positive() => Some(a.mod_floor(b)),
        _ => None,
    }
}
