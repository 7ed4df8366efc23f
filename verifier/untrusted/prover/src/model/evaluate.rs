//! Evaluation of terms in a model. It shares nothing with the search, so it confirms its answers.
//!
//! A value may be unknown, as in Kleene's logic: a conjunction with a false part is still false.

use std::sync::Arc;

use num_traits::{Euclid, Zero};
use pasver_certificates::{BigInt, Op, Sort, Table, Term};
use rustc_hash::FxHashMap;

use super::unfold::without_measure;
use super::{ArrayValue, Model, Value};
use crate::cancel::Cancel;
use crate::tuning::models::{DEEPEST_QUANTIFIER, STEPS_PER_TERM, WIDEST_PRODUCT};

type Memo = FxHashMap<Term, Option<Value>>;

/// The values of a scope's variables, and of the open terms seen so far.
#[derive(Default)]
pub(super) struct Frame<'a> {
    /// Closed terms for the first variables, evaluated only when they are used: a definition
    /// captures its own calls that have constant arguments.
    deferred: &'a [Term],
    /// The values of the others.
    variables: Vec<Value>,
    open: Memo,
    depth: usize,
}

impl<'a> Frame<'a> {
    pub(super) fn of(variables: Vec<Value>) -> Frame<'a> {
        Frame::of_call(&[], variables)
    }

    pub(super) fn of_call(deferred: &'a [Term], variables: Vec<Value>) -> Frame<'a> {
        Frame {
            deferred,
            variables,
            ..Frame::default()
        }
    }
}

/// What going through a quantifier's range has shown.
enum Sweep {
    Holds,
    FailsAt(BigInt),
    Unknown,
}

pub(crate) struct Evaluator<'a> {
    pub(super) model: &'a Model,
    pub(super) table: &'a Table,
    /// The values of defined functions, by law and arguments.
    pub(super) calls: FxHashMap<(Term, Vec<Value>), Option<Value>>,
    pub(super) call_depth: usize,
    closed: Memo,
    /// For each closed quantifier that was found false, the first value at which it fails.
    pub counterexamples: FxHashMap<Term, BigInt>,
    pub steps: u64,
    /// Quantifiers are unknown once `steps` has passed this.
    limit: u64,
    pub cancel: Option<&'a Cancel>,
}

impl<'a> Evaluator<'a> {
    pub fn new(model: &'a Model, table: &'a Table, limit: u64) -> Evaluator<'a> {
        Evaluator {
            model,
            table,
            calls: FxHashMap::default(),
            call_depth: 0,
            closed: Memo::default(),
            counterexamples: FxHashMap::default(),
            steps: 0,
            limit,
            cancel: None,
        }
    }

    pub(super) fn is_exhausted(&self) -> bool {
        self.steps > self.limit || self.cancel.is_some_and(Cancel::is_cancelled)
    }

    pub fn value(&mut self, term: Term) -> Option<Value> {
        self.value_in(term, &mut Frame::default())
    }

    pub(super) fn value_in(&mut self, root: Term, frame: &mut Frame) -> Option<Value> {
        let mut stack = vec![(root.positive(), 0)];
        while let Some((term, done)) = stack.pop() {
            if done == 0 && self.memo(term, frame).contains_key(&term) {
                continue;
            }
            if let Some(value) = self.model.given.get(&term) {
                self.closed.insert(term, Some(value.clone()));
                continue;
            }
            if let Some(argument) = self.next_argument(term, done, frame) {
                stack.extend([(term, done + 1), (argument.positive(), 0)]);
                continue;
            }
            self.steps += STEPS_PER_TERM;
            let value = self.combine(term, frame);
            if self.table.is_open(term) {
                frame.open.insert(term, value);
            } else {
                self.closed.insert(term, value);
            }
        }
        self.known(root, frame)
    }

    fn memo<'b>(&'b self, term: Term, frame: &'b Frame) -> &'b Memo {
        if self.table.is_open(term) {
            &frame.open
        } else {
            &self.closed
        }
    }

    fn known(&self, term: Term, frame: &Frame) -> Option<Value> {
        match self.memo(term, frame).get(&term.positive())?.as_ref()? {
            Value::Bool(truth) => Some(Value::Bool(*truth != term.is_negated())),
            other => Some(other.clone()),
        }
    }

    fn truth(&self, term: Term, frame: &Frame) -> Option<bool> {
        Some(self.known(term, frame)? == Value::Bool(true))
    }

    /// The argument to evaluate after `done` others, unless the term's value is settled.
    fn next_argument(&self, term: Term, done: usize, frame: &Frame) -> Option<Term> {
        let arguments = self.table.arguments(term);
        match (self.table.op(term), done) {
            (Op::And, 1..) if self.truth(arguments[done - 1], frame) == Some(false) => None,
            (Op::Ite, 1) => Some(arguments[2 - usize::from(self.truth(arguments[0], frame)?)]),
            (Op::Ite, 2) => None,
            _ => arguments.get(done).copied(),
        }
    }

    fn combine(&mut self, term: Term, frame: &Frame) -> Option<Value> {
        let arguments = self.table.arguments(term);
        match self.table.op(term) {
            Op::And => {
                let truths = || arguments.iter().map(|&part| self.truth(part, frame));
                if truths().any(|truth| truth == Some(false)) {
                    return Some(Value::Bool(false));
                }
                let is_settled = truths().all(|truth| truth.is_some());
                is_settled.then_some(Value::Bool(true))
            }
            Op::Ite => {
                let branch = 2 - usize::from(self.truth(arguments[0], frame)?);
                self.known(arguments[branch], frame)
            }
            Op::Variable(_, position) => {
                match (position as usize).checked_sub(frame.deferred.len()) {
                    Some(index) => frame.variables.get(index).cloned(),
                    None => self.value(frame.deferred[position as usize]),
                }
            }
            op => {
                let values = arguments.iter().map(|&part| self.known(part, frame));
                let values = values.collect::<Option<Vec<Value>>>()?;
                if !matches!(op, Op::Forall { .. }) {
                    return self.apply(term, values);
                }
                if range_of(self.table, op, values.len()).is_none() {
                    return self
                        .fails_at_witnesses(op, values)
                        .then_some(Value::Bool(false));
                }
                match self.sweep(op, values, frame.depth + 1) {
                    Sweep::Holds => Some(Value::Bool(true)),
                    Sweep::FailsAt(value) => {
                        self.counterexamples.insert(term, value);
                        Some(Value::Bool(false))
                    }
                    Sweep::Unknown => None,
                }
            }
        }
    }

    fn apply(&mut self, term: Term, values: Vec<Value>) -> Option<Value> {
        use Value::{Array, Bool, Int};
        let op = self.table.op(term);
        Some(match (op, values.as_slice()) {
            (Op::True, _) => Bool(true),
            (Op::Numeral(numeral), _) => Int(self.table.numeral_value(numeral).clone()),
            (Op::Equal, [left, right]) => {
                let sort = self.table.sort(self.table.arguments(term)[0]);
                Bool(self.is_canonical(sort).then_some(left == right)?)
            }
            (Op::Add, _) => Int(values.iter().map(integer).sum::<Option<BigInt>>()?),
            (Op::Subtract, [Int(left), Int(right)]) => Int(left - right),
            (Op::Multiply, [Int(left), Int(right)]) => {
                Int((left.bits() + right.bits() <= WIDEST_PRODUCT).then(|| left * right)?)
            }
            (Op::Div | Op::Mod, [_, Int(divisor)]) if divisor.is_zero() => {
                self.point(term, &values)
            }
            (Op::Div, [Int(dividend), Int(divisor)]) => Int(dividend.div_euclid(divisor)),
            (Op::Mod, [Int(dividend), Int(divisor)]) => Int(dividend.rem_euclid(divisor)),
            (Op::AtMost, [Int(left), Int(right)]) => Bool(left <= right),
            (Op::Select, [Array(array), index]) => array.get(index).clone(),
            (Op::Store, [Array(array), index, element]) => {
                self.steps += array.entries.len() as u64;
                let mut array = ArrayValue::clone(array);
                array.set(index.clone(), element.clone());
                Array(Arc::new(array))
            }
            (Op::Fill(_), [element]) => Array(Arc::new(ArrayValue::filled(element.clone()))),
            (Op::Witness { .. }, _) => self.point(term, &values),
            (Op::Apply(symbol), _) if let Some(&law) = self.model.definitions.get(&symbol) => {
                self.unfold(law, values)?
            }
            (Op::Apply(symbol), _) if (symbol.0 as usize) < self.model.symbol_count => {
                let sorts = &self.table.signature(symbol).arguments;
                let is_canonical = sorts.iter().all(|&sort| self.is_canonical(sort));
                is_canonical.then(|| self.point(term, &values))?
            }
            _ => return None,
        })
        .filter(|_| !matches!(op, Op::Select | Op::Store) || self.has_canonical_index(term))
    }

    fn has_canonical_index(&self, access: Term) -> bool {
        self.is_canonical(self.table.sort(self.table.arguments(access)[1]))
    }

    /// Whether equal values of the sort look alike. An array indexed by arrays may have finitely
    /// many indices, and then its default could be hidden by its entries.
    fn is_canonical(&self, mut sort: Sort) -> bool {
        while let Some((index, element)) = self.table.array_parts(sort) {
            if self.table.array_parts(index).is_some() {
                return false;
            }
            sort = element;
        }
        true
    }

    fn point(&self, term: Term, arguments: &[Value]) -> Value {
        let points = self
            .model
            .functions
            .get(&without_measure(self.table.op(term)));
        let listed = points.and_then(|points| points.get(arguments)).cloned();
        listed.unwrap_or_else(|| Value::plain(self.table, self.table.sort(term)))
    }

    fn sweep(&mut self, quantifier: Op, captured: Vec<Value>, depth: usize) -> Sweep {
        let Op::Forall { body, .. } = quantifier else {
            return Sweep::Unknown;
        };
        let Some((low, high)) = range_of(self.table, quantifier, captured.len()) else {
            return Sweep::Unknown;
        };
        if depth > DEEPEST_QUANTIFIER {
            return Sweep::Unknown;
        }
        let mut frame = Frame {
            depth,
            ..Frame::of(captured)
        };
        // The bound variable has no value yet, so a limit that depends on it is unknown.
        let limits = [low, high].map(|limit| self.value_in(limit, &mut frame));
        let [Some(Value::Int(mut next)), Some(Value::Int(last))] = limits else {
            return Sweep::Unknown;
        };
        let mut result = Sweep::Holds;
        while next <= last {
            if self.is_exhausted() {
                return Sweep::Unknown;
            }
            self.steps += 1;
            frame.open.clear();
            frame.variables.push(Value::Int(next.clone()));
            match self.value_in(body, &mut frame) {
                Some(Value::Bool(true)) => {}
                Some(_) => return Sweep::FailsAt(next),
                None => result = Sweep::Unknown,
            }
            frame.variables.pop();
            next += 1;
        }
        result
    }
}

fn integer(value: &Value) -> Option<&BigInt> {
    match value {
        Value::Int(integer) => Some(integer),
        _ => None,
    }
}

/// The limits of a quantifier that binds one variable `k`, in a body `¬and(low ≤ k, k ≤ high, …)`.
pub(crate) fn range_of(table: &Table, quantifier: Op, captured: usize) -> Option<(Term, Term)> {
    let Op::Forall { scope, body } = quantifier else {
        return None;
    };
    let binds_one = table.scope_sorts(scope).len() == captured + 1;
    if !binds_one || !body.is_negated() || table.op(body) != Op::And {
        return None;
    }
    let variable = Op::Variable(scope, captured as u32);
    let limit = |side: usize| {
        let guards = table.arguments(body).iter();
        guards
            .filter(|&&guard| !guard.is_negated() && table.op(guard) == Op::AtMost)
            .map(|&guard| table.arguments(guard))
            .find(|sides| table.op(sides[1 - side]) == variable)
            .map(|sides| sides[side])
    };
    Some((limit(0)?, limit(1)?))
}
