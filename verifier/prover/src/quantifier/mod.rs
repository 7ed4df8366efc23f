//! Quantifiers: witnesses for the false ones, and instances of the true ones.
//!
//! The search calls `register`, `start_goal`, `add_witnesses`, `instantiate_quantifiers` and
//! `instantiate_at`. This module answers only through `add_lemma` and `add_root`.
//!
//! Instances are made when everything else in focus is consistent, so the current values can guide
//! them: a candidate is skipped if its value is outside the quantifier's range, or is that of an
//! earlier instance. Each round takes only the candidates that the fewest instances led to.

mod substitute;
mod trigger;

use std::rc::Rc;

use pasver_certificates::{BigInt, Op, Scope, Shape, Sort, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::combine::Key;
use crate::focus::Relevant;
use crate::model::range_of;
use crate::number::Int;
use crate::proof::Rule;
use crate::solver::Solver;
use substitute::substitute;
use trigger::{Ground, Occurrence};

/// How many of the latest quantifiers are tried even though they are outside the focus.
const RECENT_QUANTIFIERS: usize = 64;
/// The most instances of one quantifier in one round.
const MOST_INSTANCES: usize = 200;
/// The ends of a range are tried after the terms of the statement and of first instances.
const GENERATION_OF_LIMITS: u32 = 2;

/// What is worked out once about a closed quantifier.
struct Analysis {
    variable_count: usize,
    occurrences: Vec<Occurrence>,
    /// The closed ends of the range, if it binds one variable within a range.
    range: Option<[Term; 2]>,
}

/// Values for the bound variables, and how many instances it took to get their terms.
struct Candidate {
    values: Vec<Term>,
    generation: u32,
}

#[derive(Default)]
pub struct Quantifiers {
    all: Vec<Term>,
    analyses: FxHashMap<Term, Rc<Analysis>>,
    /// The values at which each quantifier has been instantiated for this goal.
    instances: FxHashMap<Term, Vec<Vec<Term>>>,
    /// The false quantifiers that have their witnesses in focus for this goal.
    witnessed: FxHashSet<Term>,
    /// By term; those of the statement, and any past the end, have generation 0.
    generations: Vec<u32>,
}

impl Quantifiers {
    /// Takes note of a closed quantifier that has been encoded.
    pub fn register(&mut self, quantifier: Term) {
        self.all.push(quantifier);
    }

    pub fn start_goal(&mut self) {
        self.instances.clear();
        self.witnessed.clear();
    }

    fn generation(&self, term: Term) -> u32 {
        self.generations.get(term.index()).copied().unwrap_or(0)
    }
}

impl Solver {
    /// A quantifier's scope, body and captured arguments.
    fn open_quantifier(&self, quantifier: Term) -> (Scope, Term, Vec<Term>) {
        let Op::Forall { scope, body } = self.cx.table.op(quantifier) else {
            unreachable!("only quantifiers are passed");
        };
        (scope, body, self.cx.table.arguments(quantifier).to_vec())
    }

    /// The body at these values of all variables. Its new terms get this generation.
    fn make_instance(&mut self, body: Term, values: &[Term], generation: u32) -> Term {
        let before = self.cx.table.term_count();
        let instance = substitute(&mut self.cx.table, body, values);
        let generations = &mut self.quantifiers.generations;
        generations.resize(before, 0);
        generations.resize(self.cx.table.term_count(), generation);
        self.cx.budget.spend(100);
        instance
    }

    /// Gives each relevant false quantifier its counterexample.
    pub fn add_witnesses(&mut self, relevant: &Relevant) {
        for &literal in &relevant.quantifiers {
            if !literal.is_negated() || !self.quantifiers.witnessed.insert(literal) {
                continue;
            }
            let (scope, body, captured) = self.open_quantifier(literal);
            let table = &mut self.cx.table;
            let (measure, mut values) = (table.numeral(0), captured.clone());
            for position in captured.len() as u32..table.scope_sorts(scope).len() as u32 {
                let op = Op::Witness {
                    scope,
                    body,
                    measure,
                    position,
                };
                values.push(table.make(op, &captured));
            }
            let instance = self.make_instance(body, &values, self.quantifiers.generation(literal));
            self.add_lemma(Rule::Witness, &[!literal, !instance], values.pop());
            self.add_root(literal, instance);
        }
    }

    /// Instantiates a quantifier where evaluation in a model has found it false.
    pub fn instantiate_at(&mut self, quantifier: Term, value: BigInt) {
        let candidate = Candidate {
            values: vec![self.cx.table.numeral(value)],
            generation: GENERATION_OF_LIMITS,
        };
        self.instantiate(quantifier, candidate);
    }

    fn instantiate(&mut self, quantifier: Term, candidate: Candidate) {
        let (_, body, mut values) = self.open_quantifier(quantifier);
        values.extend(&candidate.values);
        let instance = self.make_instance(body, &values, candidate.generation + 1);
        self.add_axiom(Shape::Instantiate, &[!quantifier, instance]);
        self.add_root(quantifier, instance);
        let instances = self.quantifiers.instances.entry(quantifier).or_default();
        instances.push(candidate.values);
    }

    /// One round of instances for the true quantifiers.
    pub fn instantiate_quantifiers(&mut self, relevant: &Relevant) {
        let mut quantifiers = relevant.quantifiers.clone();
        if !self.focus.is_complete() {
            let recent = self.quantifiers.all.iter().rev().take(RECENT_QUANTIFIERS);
            quantifiers.extend(recent.filter(|&&q| !self.focus.is_active(q)));
        }
        quantifiers.retain(|&q| !q.is_negated() && self.cx.trail.is_true(q));
        if quantifiers.is_empty() {
            return;
        }
        let mut ground = Ground::new(self, relevant);
        (self.cx.budget).spend(10 * (relevant.reads.len() + relevant.stores.len()));
        let mut found = Vec::new();
        for quantifier in quantifiers {
            let candidates = self.candidates(quantifier, &mut ground);
            found.extend(candidates.into_iter().map(|c| (quantifier, c)));
        }
        let Some(lowest) = found.iter().map(|entry| entry.1.generation).min() else {
            return;
        };
        // A narrow focus more likely lacks an item than a long chain of instances.
        if lowest < GENERATION_OF_LIMITS || self.focus.is_complete() {
            found.retain(|entry| entry.1.generation == lowest);
            for (quantifier, candidate) in found {
                self.instantiate(quantifier, candidate);
            }
        }
    }

    fn analysis(&mut self, quantifier: Term) -> Rc<Analysis> {
        if let Some(known) = self.quantifiers.analyses.get(&quantifier) {
            return Rc::clone(known);
        }
        let (scope, body, captured) = self.open_quantifier(quantifier);
        let table = &mut self.cx.table;
        let positions = captured.len() as u32..table.scope_sorts(scope).len() as u32;
        let variables = positions.map(|position| table.make(Op::Variable(scope, position), &[]));
        let variables: Vec<Term> = variables.collect();
        let range = range_of(table, table.op(quantifier), captured.len());
        let range = range.map(|(low, high)| [low, high].map(|l| substitute(table, l, &captured)));
        let range = range.filter(|limits| !limits.iter().any(|&limit| table.is_open(limit)));
        let body = substitute(table, body, &captured);
        let analysis = Rc::new(Analysis {
            variable_count: variables.len(),
            occurrences: self.occurrences(body, &variables),
            range,
        });
        self.grow();
        (self.quantifiers.analyses).insert(quantifier, Rc::clone(&analysis));
        analysis
    }

    /// The tuples of matching terms whose values have no instance yet.
    fn candidates(&mut self, quantifier: Term, ground: &mut Ground) -> Vec<Candidate> {
        let analysis = self.analysis(quantifier);
        let mut tuples = vec![(Vec::new(), Vec::new(), 0)];
        for variable in 0..analysis.variable_count {
            let matches = self.matches(&analysis, variable, ground);
            let extended = tuples.iter().flat_map(|(keys, values, generation)| {
                matches.iter().map(move |(key, value, own)| {
                    let keys = [keys, std::slice::from_ref(key)].concat();
                    (keys, [values, &[*value][..]].concat(), *own.max(generation))
                })
            });
            tuples = extended.take(50 * MOST_INSTANCES).collect();
            self.cx.budget.spend(10 * tuples.len());
        }
        if tuples.is_empty() {
            return Vec::new();
        }
        let earlier = self.quantifiers.instances.get(&quantifier).cloned();
        let mut covered: FxHashSet<Vec<Key>> = FxHashSet::default();
        for values in earlier.unwrap_or_default() {
            covered.insert(values.iter().map(|&value| self.key(value)).collect());
        }
        tuples.retain(|tuple| !covered.contains(&tuple.0));
        tuples.sort_by_key(|tuple| tuple.2);
        let tuples = tuples.into_iter().take(MOST_INSTANCES);
        (tuples.map(|(_, values, generation)| Candidate { values, generation })).collect()
    }

    /// For each value in range that a matching term has: the earliest such term and its generation.
    fn matches(
        &mut self,
        analysis: &Analysis,
        variable: usize,
        ground: &mut Ground,
    ) -> Vec<(Key, Term, u32)> {
        let mut terms = Vec::new();
        for occurrence in (analysis.occurrences.iter()).filter(|o| o.variable == variable) {
            let (holders, position) = ground.terms_at(self, occurrence.place).unwrap_or_default();
            for &holder in holders {
                let is_read = self.cx.table.op(holder) == Op::Select;
                let is_implicit = is_read && self.is_written_element(holder);
                let generation = self.quantifiers.generation(holder) + u32::from(is_implicit);
                let held = self.cx.table.arguments(holder)[position];
                terms.push((self.solve_for_variable(occurrence, held), generation));
            }
        }
        terms.extend((analysis.range.iter().flatten()).map(|&end| (end, GENERATION_OF_LIMITS)));
        self.grow();
        let range = analysis.range.map(|ends| ends.map(|end| self.key(end)));
        let keyed = terms.into_iter().map(|(t, age)| (self.key(t), t, age));
        let mut matches: Vec<(Key, Term, u32)> = keyed.collect();
        if let Some([low, high]) = range {
            matches.retain(|entry| low <= entry.0 && entry.0 <= high);
        }
        matches.sort_by(|a, b| (&a.0, a.2, a.1).cmp(&(&b.0, b.2, b.1)));
        matches.dedup_by(|later, earlier| later.0 == earlier.0);
        matches
    }

    fn solve_for_variable(&mut self, occurrence: &Occurrence, held: Term) -> Term {
        let Occurrence { sign, offset, .. } = occurrence;
        let is_bare = sign.is_one() && offset.terms.is_empty() && offset.constant.is_zero();
        if is_bare || self.cx.table.sort(held) != Sort::INT {
            return held;
        }
        let mut value = crate::arith::Linear::default();
        value.add(&self.arith.linearizer.of(&self.cx.table, held), sign);
        value.add(offset, &(sign * &Int::MINUS_ONE));
        value.to_term(&mut self.cx.table)
    }
}
