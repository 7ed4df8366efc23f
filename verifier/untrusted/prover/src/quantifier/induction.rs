//! Induction, for a goal that is a quantifier without a range.
//!
//! The goal's counterexample is taken to be least under a measure, so the goal's own body holds
//! wherever the measure is smaller. That hypothesis is instantiated like any rule. If the statement
//! has a witness with a measure, that one is used. Otherwise the measures that `measures` suggests
//! take turns, each with a growing share of the budget.

use std::rc::Rc;

use pasver_certificates::{Op, Sort, Term};

use super::schema::is_unranged;
use super::substitute::substitute;
use super::{Candidate, is_over_cells};
use crate::context::Terms;
use crate::number::Int;
use crate::proof::Rule;
use crate::solver::Solver;
use crate::tuning::induction::{MOST_NEIGHBOURS, MOST_NUMERALS, PASSES};
use crate::{Outcome, Reason, Settings};

/// A quantifier's least counterexample.
pub struct Induction {
    pub quantifier: Term,
    pub measure: Term,
    pub witnesses: Vec<Term>,
    /// The measure at the witnesses.
    pub least: Term,
}

impl Induction {
    /// The negated quantifier, unless the measure is a constant.
    pub fn hypothesis(&self) -> Option<Term> {
        (self.least != self.measure).then_some(!self.quantifier)
    }
}

impl Solver {
    /// Decides a goal, by induction if it calls for that.
    pub fn solve_goal(&mut self, goal: Term, settings: &Settings) -> Outcome {
        self.find_laws();
        let stated = self.stated_induction();
        self.quantifiers.induction = stated.clone();
        if self.is_script && !self.quantifiers.strategy.follows_relevance {
            return self.solve_in_turns(goal, settings);
        }
        let is_settled = stated.as_ref().is_some_and(|it| it.hypothesis().is_some());
        let is_about_cells = self.quantifiers.has_cells() && is_over_cells(&self.cx.table, goal);
        if is_settled || is_about_cells || !is_unranged(&self.cx.table, goal) {
            return self.solve(goal, settings);
        }
        let mut attempts = Vec::from_iter(stated);
        let (mut measures, follows_recursion) = self.measures(goal);
        if attempts.is_empty() && !follows_recursion {
            measures.insert(0, self.cx.table.numeral(0));
        }
        for measure in measures {
            attempts.push(self.induction(goal, measure));
        }
        if attempts.len() < 2 {
            self.quantifiers.induction = attempts.pop();
            return self.solve(goal, settings);
        }
        let mut unknown = None;
        for share in PASSES {
            let (total, others) = (
                settings.budget / 1000 * share,
                attempts.len().saturating_sub(1) as u64,
            );
            for (rank, attempt) in std::mem::take(&mut attempts).into_iter().enumerate() {
                // The likeliest attempt gets as much as all the others.
                let budget = match (rank, others) {
                    (_, 0) => total,
                    (0, _) => total / 2,
                    _ => total / 2 / others,
                };
                self.quantifiers.induction = Some(Rc::clone(&attempt));
                let outcome = self.solve(
                    goal,
                    &Settings {
                        budget,
                        ..settings.clone()
                    },
                );
                let Outcome::Unknown { reason, .. } = outcome else {
                    return outcome;
                };
                attempts.extend((reason == Reason::Budget).then_some(attempt));
                if reason == Reason::Budget || attempts.is_empty() {
                    unknown = Some(outcome);
                }
            }
        }
        unknown.expect("there has been an attempt")
    }

    /// The first witness of the statement. The first call also notes the statement's numerals.
    fn stated_induction(&mut self) -> Option<Rc<Induction>> {
        if let Some(known) = &self.quantifiers.stated {
            return known.clone();
        }
        let table = &mut self.cx.table;
        let terms = (0..self.quantifiers.statement_size).map(Term::at);
        let numerals = terms.clone().filter(|&it| table.as_numeral(it).is_some());
        self.quantifiers.numerals = numerals.take(MOST_NUMERALS).collect();
        let found = terms.into_iter().find_map(|term| match table.op(term) {
            Op::Witness {
                scope,
                body,
                measure,
                ..
            } if !table.is_open(term) => {
                let captured = table.arguments(term).to_vec();
                Some((table.make(Op::Forall { scope, body }, &captured), measure))
            }
            _ => None,
        });
        let stated = found.map(|(quantifier, measure)| self.induction(quantifier, measure));
        self.quantifiers.stated.insert(stated).clone()
    }

    fn induction(&mut self, quantifier: Term, measure: Term) -> Rc<Induction> {
        let values = self.witnesses(quantifier, measure);
        let table = &mut self.cx.table;
        let witnesses = &values[table.arguments(quantifier).len()..];
        let induction = Induction {
            quantifier,
            measure,

            witnesses: witnesses.to_vec(),
            least: substitute(table, measure, &values),
        };
        self.grow();
        Rc::new(induction)
    }

    /// The captured values of a quantifier, then its witnesses under a measure.
    pub(super) fn witnesses(&mut self, quantifier: Term, measure: Term) -> Vec<Term> {
        let (scope, body, captured) = self.open_quantifier(quantifier);
        let (table, mut values) = (&mut self.cx.table, captured.clone());
        for position in captured.len() as u32..table.scope_sorts(scope).len() as u32 {
            let op = Op::Witness {
                scope,
                body,
                measure,
                position,
            };
            values.push(table.make(op, &captured));
        }
        values
    }

    /// The tuples that differ from this one by 1 in one place. No term need suggest them.
    pub(super) fn neighbours(&mut self, values: &[Term]) -> Vec<Vec<Term>> {
        let mut tuples = Vec::new();
        for (position, &value) in values.iter().enumerate().take(MOST_NEIGHBOURS) {
            for step in [Int::MINUS_ONE, Int::ONE] {
                let table = &mut self.cx.table;
                if table.sort(value) == Sort::INT {
                    let (mut tuple, step) = (values.to_vec(), table.int(&step));
                    tuple[position] = table.make(Op::Add, &[value, step]);
                    tuples.push(tuple);
                }
            }
        }
        self.grow();
        tuples
    }

    /// Adds that the body holds at these values, if their measure is smaller and not negative.
    pub(super) fn apply_hypothesis(&mut self, candidate: &Candidate) {
        let induction = self.quantifiers.induction.clone();
        let induction = induction.expect("only an induction has a hypothesis");
        let (_, body, mut values) = self.open_quantifier(induction.quantifier);
        values.extend(&candidate.values);
        let instance = self.make_instance(body, &values, candidate.generation + 1);
        let measure = self.make_instance(induction.measure, &values, candidate.generation + 1);
        let (table, least) = (&mut self.cx.table, induction.least);
        let zero = table.numeral(0);
        let (is_natural, is_no_less) =
            (table.at_most(zero, measure), table.at_most(least, measure));
        let cited = induction.witnesses.last().copied();
        self.add_lemma(Rule::Induct, &[instance, !is_natural, is_no_less], cited);
        self.add_root(instance, instance);
        self.add_root(!instance, is_no_less);
    }
}
