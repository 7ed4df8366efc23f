//! Guessing the measure for an induction from the way the goal's functions recur.

use pasver_certificates::{Op, Sort, Term};
use rustc_hash::FxHashSet;

use super::schema::{Kind, Pattern, Schema, open_parts};
use super::substitute::substitute;
use crate::context::Terms;
use crate::number::Int;
use crate::solver::Solver;

/// The most measures that are tried for a goal.
const MOST_MEASURES: usize = 5;
/// How many definitions without recursion are looked through.
const DEEPEST_WRAPPER: usize = 3;

impl Solver {
    /// Terms over the goal's variables, the likeliest first, and whether a recursion suggests any.
    pub(super) fn measures(&mut self, goal: Term) -> (Vec<Term>, bool) {
        let schema = self.schema(goal);
        let mut measures = Vec::new();
        for pattern in schema.patterns.iter().filter(|it| !it.is_inner) {
            measures.extend(self.measures_at(pattern.op, &pattern.arguments, 0));
        }
        let (follows_recursion, table) = (!measures.is_empty(), &mut self.cx.table);
        let ranges = schema
            .patterns
            .iter()
            .filter(|it| it.kind == Kind::Range && !it.is_inner);
        let mut limits: Vec<Vec<Term>> = ranges.map(|it| it.arguments.clone()).collect();
        limits.retain(|ends| ends.iter().all(|&end| table.is_open(end)));
        let comparisons = open_parts(table, schema.body).into_iter();
        let comparisons = comparisons.filter(|&it| table.op(it) == Op::AtMost);
        let sides = comparisons.map(|it| table.arguments(it).to_vec());
        let between_variables =
            sides.filter(|sides| sides.iter().all(|&it| schema.position(it).is_some()));
        limits.splice(..0, between_variables);
        measures.extend(
            limits
                .iter()
                .map(|it| table.make(Op::Subtract, &[it[1], it[0]])),
        );
        measures.extend(
            schema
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
        let (schema, captured) = (self.schema(law), self.cx.table.arguments(law).to_vec());
        let is_call =
            |it: &&Pattern| !it.is_inner && (it.op != function || it.arguments != schema.variables);
        let calls = schema.patterns.iter().filter(is_call);
        let (own, others): (Vec<_>, Vec<_>) = calls.partition(|it| it.op == function);
        let mut measures = Vec::new();
        if !own.is_empty() {
            let calls = own.iter().map(|it| [&captured[..], &it.arguments].concat());
            measures = self.falling(&schema, captured.len(), &calls.collect::<Vec<_>>());
        } else if depth < DEEPEST_WRAPPER {
            for call in others.into_iter().take(MOST_MEASURES) {
                measures.extend(self.measures_at(call.op, &call.arguments, depth + 1));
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
    fn falling(&mut self, schema: &Schema, captured: usize, calls: &[Vec<Term>]) -> Vec<Term> {
        let mut measures = Vec::new();
        for test in open_parts(&self.cx.table, schema.body) {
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
            let is_parameter = |part: &(Term, Int)| schema.position(part.0).is_some();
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
        let parameters = schema.variables.iter().copied().enumerate();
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
