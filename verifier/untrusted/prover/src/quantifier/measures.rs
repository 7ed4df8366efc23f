//! Guessing the measure for an induction from the way the goal's functions recur.

use pasver_certificates::{Op, Sort, Term};
use rustc_hash::FxHashSet;

use super::schema::{ends_of, open_parts};
use super::substitute::{bound_variables, substitute};
use crate::context::Terms;
use crate::number::Int;
use crate::solver::Solver;
use crate::tuning::induction::{DEEPEST_WRAPPER, MOST_MEASURES};

/// A quantifier with its captured variables replaced.
struct Opened {
    variables: Vec<Term>,
    body: Term,
    /// The operators and arguments of the body's open applications.
    calls: Vec<(Op, Vec<Term>)>,
}

impl Solver {
    fn opened(&mut self, quantifier: Term) -> Opened {
        let (scope, body, captured) = self.open_quantifier(quantifier);
        let table = &mut self.cx.table;
        let body = substitute(table, body, &captured);
        let parts = open_parts(table, body).into_iter();
        let calls = parts.filter(|&it| matches!(table.op(it), Op::Apply(_)));
        let calls = calls.map(|it| (table.op(it), table.arguments(it).to_vec()));
        Opened {
            calls: calls.collect(),
            variables: bound_variables(table, scope, captured.len()),
            body,
        }
    }

    /// Terms over the goal's variables, the likeliest first, and whether a recursion suggests any.
    pub(super) fn measures(&mut self, goal: Term) -> (Vec<Term>, bool) {
        let opened = self.opened(goal);
        let mut measures = Vec::new();
        for (function, arguments) in &opened.calls {
            measures.extend(self.measures_at(*function, arguments, 0));
        }
        let (follows_recursion, table) = (!measures.is_empty(), &mut self.cx.table);
        let parts = open_parts(table, opened.body).into_iter();
        let ranges = parts.filter_map(|it| ends_of(table, it));
        let mut limits: Vec<Vec<Term>> = ranges.map(Vec::from).collect();
        limits.retain(|ends| ends.iter().all(|&end| table.is_open(end)));
        let comparisons = open_parts(table, opened.body).into_iter();
        let comparisons = comparisons.filter(|&it| table.op(it) == Op::AtMost);
        let sides = comparisons.map(|it| table.arguments(it).to_vec());
        let between_variables =
            sides.filter(|sides| sides.iter().all(|it| opened.variables.contains(it)));
        limits.splice(..0, between_variables);
        measures.extend(
            limits
                .iter()
                .map(|it| table.make(Op::Subtract, &[it[1], it[0]])),
        );
        measures.extend(
            opened
                .variables
                .iter()
                .filter(|&&it| table.sort(it) == Sort::INT),
        );

        let mut shapes = FxHashSet::default();
        measures.retain(|&measure| {
            let shape = self.roughly(measure).terms;
            self.cx.table.is_open(measure) && shapes.insert(shape)
        });
        measures.truncate(MOST_MEASURES);
        let floored = measures.into_iter().map(|it| self.floored(it));
        (floored.collect(), follows_recursion)
    }

    /// One more, or 0 if that is not positive: a step may fall from a natural number to any integer.
    fn floored(&mut self, measure: Term) -> Term {
        let table = &mut self.cx.table;
        let (zero, one) = (table.numeral(0), table.numeral(1));
        let (is_natural, next) = (
            table.at_most(zero, measure),
            table.make(Op::Add, &[measure, one]),
        );
        table.make(Op::Ite, &[is_natural, next, zero])
    }

    /// What falls when an application of a defined function is unfolded.
    fn measures_at(&mut self, function: Op, arguments: &[Term], depth: usize) -> Vec<Term> {
        let definitions = &self.quantifiers.laws.definitions;
        let law = match function {
            Op::Apply(symbol) if let Some(&law) = definitions.get(&symbol) => law,
            _ => return Vec::new(),
        };
        let (opened, captured) = (self.opened(law), self.cx.table.arguments(law).to_vec());
        let is_call = |it: &&(Op, Vec<Term>)| it.0 != function || it.1 != opened.variables;
        let calls = opened.calls.iter().filter(is_call);
        let (own, others): (Vec<_>, Vec<_>) = calls.partition(|it| it.0 == function);
        let mut measures = Vec::new();
        if !own.is_empty() {
            let calls = own.iter().map(|it| [&captured[..], &it.1].concat());
            measures = self.falling(&opened, captured.len(), &calls.collect::<Vec<_>>());
        } else if depth < DEEPEST_WRAPPER {
            for call in others.into_iter().take(MOST_MEASURES) {
                measures.extend(self.measures_at(call.0, &call.1, depth + 1));
            }
        }
        let values = [&captured[..], arguments].concat();
        measures
            .into_iter()
            .map(|it| substitute(&mut self.cx.table, it, &values))
            .collect()
    }

    /// The differences between the sides of the definition's tests that calls move by a constant.
    /// If there are none, the sum of the parameters that calls change, and each of them.
    fn falling(&mut self, opened: &Opened, captured: usize, calls: &[Vec<Term>]) -> Vec<Term> {
        let mut measures = Vec::new();
        for test in open_parts(&self.cx.table, opened.body) {
            let table = &self.cx.table;
            let (Op::AtMost | Op::Equal, &[left, right]) = (table.op(test), table.arguments(test))
            else {
                continue;
            };
            if table.sort(left) != Sort::INT {
                continue;
            }
            let difference = self.cx.table.make(Op::Subtract, &[left, right]);
            let before = self.roughly(difference);
            let is_parameter = |part: &(Term, Int)| opened.variables.contains(&part.0);
            if !before.terms.iter().all(is_parameter) {
                continue;
            }
            for call in calls {
                let after = substitute(&mut self.cx.table, difference, call);
                let mut change = self.roughly(after);
                change.add(&before, &Int::MINUS_ONE);
                if change.terms.is_empty() && !change.constant.is_zero() {
                    let sides = if change.constant.is_negative() {
                        [left, right]
                    } else {
                        [right, left]
                    };
                    // A test between two parameters says more than a sign does.
                    measures.push((
                        before.terms.len() < 2,
                        self.cx.table.make(Op::Subtract, &sides),
                    ));
                }
            }
        }
        measures.sort_by_key(|entry| entry.0);
        if let Some(&(is_sign, _)) = measures.first() {
            measures.retain(|entry| entry.0 == is_sign);
            return measures.into_iter().map(|entry| entry.1).collect();
        }
        let table = &mut self.cx.table;
        let parameters = opened.variables.iter().copied().enumerate();
        let is_changed = |&(index, it): &(usize, Term)| {
            table.sort(it) == Sort::INT && calls.iter().any(|call| call[captured + index] != it)
        };
        let mut changed: Vec<Term> = parameters.filter(is_changed).map(|it| it.1).collect();
        changed.reverse();
        if let [last, before, ..] = changed[..] {
            let (sum, width) = (
                table.make(Op::Add, &changed),
                table.make(Op::Subtract, &[last, before]),
            );
            changed.splice(1..1, [sum, width]);
        }
        changed
    }
}
