//! The values that relevant terms have now, and what they say about an instance not yet made.

use pasver_certificates::{Op, Sort, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::schema::{Schema, ends_of};
use crate::combine::Key;
use crate::focus::Relevant;
use crate::number::Int;
use crate::solver::Solver;

/// Evaluation recurses, so deeper terms are unknown.
const DEEPEST_TERM: usize = 100;
/// Products of wider numbers are unknown.
const WIDEST_FACTOR: u64 = 256;

type Keys = SmallVec<[Key; 4]>;

#[derive(Default)]
pub struct Snapshot {
    /// One relevant term for each operator and values of its arguments: the earliest.
    pub terms: FxHashMap<Op, Vec<Term>>,
    /// The relevant quantifiers that have a range, with its ends.
    pub ranges: Vec<(Term, [Term; 2])>,
    /// The relevant constants, applications and reads, for variables that no pattern binds.
    pub others: Vec<Term>,
    points: FxHashMap<(Op, Keys), Key>,
}

impl Snapshot {
    pub fn new(solver: &mut Solver, relevant: &Relevant) -> Snapshot {
        let mut it = Snapshot::default();
        let quantifiers = relevant.quantifiers.iter().map(|it| it.positive());
        let mut terms = [
            &relevant.applications[..],
            &relevant.reads,
            &relevant.stores,
        ]
        .concat();
        terms.extend(quantifiers.clone());
        terms.sort_by_cached_key(|&term| (solver.generation(term), term));
        it.others = [&relevant.constants[..], &terms].concat();
        for term in terms {
            let arguments: SmallVec<[Term; 4]> = solver.cx.table.arguments(term).into();
            let keys = arguments.iter().map(|&part| solver.key(part)).collect();
            let op = solver.cx.table.op(term);
            if it.points.insert((op, keys), solver.key(term)).is_none() {
                it.terms.entry(op).or_default().push(term);
            }
        }
        for quantifier in quantifiers {
            let ends = ends_of(&mut solver.cx.table, quantifier);
            let ends = ends.filter(|ends| !ends.iter().any(|&end| solver.cx.table.is_open(end)));
            it.ranges.extend(ends.map(|ends| (quantifier, ends)));
        }
        solver.grow();
        it
    }

    pub fn with_op(&self, op: Op) -> &[Term] {
        self.terms.get(&op).map_or(&[], |terms| terms)
    }
}

/// Evaluates terms of a schema for some values of its variables, as far as the snapshot tells.
pub struct Peek<'a> {
    solver: &'a mut Solver,
    snapshot: &'a Snapshot,
    schema: &'a Schema,
    values: &'a [Option<Term>],
    memo: FxHashMap<Term, Option<Key>>,
    depth: usize,
}

impl<'a> Peek<'a> {
    pub fn new(
        solver: &'a mut Solver,
        snapshot: &'a Snapshot,
        schema: &'a Schema,
        values: &'a [Option<Term>],
    ) -> Peek<'a> {
        Peek {
            solver,
            snapshot,
            schema,
            values,
            memo: FxHashMap::default(),
            depth: 0,
        }
    }

    pub fn value(&mut self, term: Term) -> Option<Key> {
        let plain = term.positive();
        if self.depth < DEEPEST_TERM && !self.memo.contains_key(&plain) {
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

    fn compute(&mut self, term: Term) -> Option<Key> {
        let table = &self.solver.cx.table;
        let (op, sort, is_open) = (table.op(term), table.sort(term), table.is_open(term));
        let arguments: SmallVec<[Term; 4]> = table.arguments(term).into();
        let is_array = table.array_parts(sort).is_some();
        Some(match (op, &arguments[..]) {
            (Op::Variable(..), _) => self.solver.key(self.values[self.schema.position(term)?]?),
            (_, []) => self.solver.key(term),
            _ if is_array && !is_open => self.solver.key(term),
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
            (Op::Equal, &[left, right]) => match (self.value(left)?, self.value(right)?) {
                (Key::Class(a), Key::Class(b)) if a != b => return None,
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
                let keys: Keys = (parts.iter().map(|&it| self.value(it))).collect::<Option<_>>()?;
                match self.snapshot.points.get(&(op, keys.clone())) {
                    Some(known) => known.clone(),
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
