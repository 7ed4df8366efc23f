//! Quantifiers: witnesses for the false ones, and instances of the true ones.
//!
//! The solver calls `solve_goal`. The search calls `register`, `start_goal`, `add_witnesses`,
//! `instantiate_quantifiers` and `instantiate_at`, and is answered through `add_lemma` and
//! `add_root`. This file and `trigger` deal with ranges; `laws` with definitions and rules.
//!
//! Instances are made when everything else in focus is consistent, so the current values can guide
//! them: a candidate is skipped if its value is outside the quantifier's range, or is that of an
//! earlier instance. Each round takes only the candidates that the fewest instances led to.

mod induction;
mod laws;
mod matching;
mod measures;
mod schema;
mod snapshot;
mod substitute;
mod trigger;

use std::rc::Rc;

use pasver_certificates::{BigInt, Op, Scope, Shape, Sort, Symbol, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::combine::Key;
use crate::focus::Relevant;
use crate::model::range_of;
use crate::number::Int;
use crate::proof::Rule;
use crate::solver::Solver;
use induction::Induction;
use laws::Laws;
use schema::Schema;
pub use schema::is_unranged;
use snapshot::Snapshot;
use substitute::{bound_variables, substitute, substitute_noting};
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
    /// The lowest go first.
    urgency: u32,
}

impl Candidate {
    fn new(values: Vec<Term>, generation: u32) -> Candidate {
        Candidate {
            values,
            generation,
            urgency: generation,
        }
    }
}

#[derive(Default)]
pub struct Quantifiers {
    all: Vec<Term>,
    analyses: FxHashMap<Term, Rc<Analysis>>,
    /// The values at which each quantifier has been instantiated for this goal.
    instances: FxHashMap<Term, Vec<Vec<Term>>>,
    /// The false quantifiers that have their witnesses in focus for this goal.
    witnessed: FxHashSet<Term>,
    /// For the terms of this goal's instances. Those of the statement have generation 0.
    generations: FxHashMap<Term, u32>,
    /// How many terms the statement has, and its first numerals.
    statement_size: usize,
    numerals: Vec<Term>,
    schemas: FxHashMap<Term, Rc<Schema>>,
    laws: Laws,
    /// The induction that the present search may use.
    induction: Option<Rc<Induction>>,
    /// The one that the statement suggests, once it has been looked for.
    stated: Option<Option<Rc<Induction>>>,
}

impl Quantifiers {
    pub fn new(statement_size: usize) -> Quantifiers {
        Quantifiers {
            statement_size,
            ..Quantifiers::default()
        }
    }

    /// For each symbol that has one, the item that defines it.
    pub fn definitions(&self) -> &FxHashMap<Symbol, Term> {
        &self.laws.definitions
    }

    /// Takes note of a closed quantifier that has been encoded.
    pub fn register(&mut self, quantifier: Term) {
        self.all.push(quantifier);
    }

    pub fn start_goal(&mut self) {
        self.instances.clear();
        self.witnessed.clear();
        self.generations.clear();
    }
}

impl Solver {
    /// A read that an array lemma has made is as late as its index.
    fn generation(&self, term: Term) -> u32 {
        let known = |term: Term| self.quantifiers.generations.get(&term.positive()).copied();
        let of_index = || match self.cx.table.op(term) {
            Op::Select => known(self.cx.table.arguments(term)[1]),
            _ => None,
        };
        known(term).or_else(of_index).unwrap_or(0)
    }

    /// A quantifier's scope, body and captured arguments.
    fn open_quantifier(&self, quantifier: Term) -> (Scope, Term, Vec<Term>) {
        let Op::Forall { scope, body } = self.cx.table.op(quantifier) else {
            unreachable!("only quantifiers are passed");
        };
        (scope, body, self.cx.table.arguments(quantifier).to_vec())
    }

    /// The body at these values of all variables. Its new terms get this generation.
    fn make_instance(&mut self, body: Term, values: &[Term], generation: u32) -> Term {
        let Quantifiers {
            generations,
            statement_size,
            ..
        } = &mut self.quantifiers;
        substitute_noting(&mut self.cx.table, body, values, |made| {
            self.cx.budget.spend(10);
            if made.index() >= *statement_size {
                let known = generations.entry(made.positive()).or_insert(generation);
                *known = generation.min(*known);
            }
        })
    }

    /// Gives each relevant false quantifier its counterexample.
    pub fn add_witnesses(&mut self, relevant: &Relevant) {
        for &literal in &relevant.quantifiers {
            if !literal.is_negated() || !self.quantifiers.witnessed.insert(literal) {
                continue;
            }
            let induction = self.quantifiers.induction.as_ref();
            let measure = induction
                .filter(|it| it.quantifier == !literal)
                .map(|it| it.measure);
            let measure = measure.unwrap_or_else(|| self.cx.table.numeral(0));
            let (body, mut values) = (
                self.open_quantifier(literal).1,
                self.witnesses(literal, measure),
            );
            let instance = self.make_instance(body, &values, self.generation(literal));
            self.add_lemma(Rule::Witness, &[!literal, !instance], values.pop());
            self.add_root(literal, instance);
        }
    }

    /// Instantiates a quantifier where evaluation in a model has found it false.
    pub fn instantiate_at(&mut self, quantifier: Term, value: BigInt) {
        let values = vec![self.cx.table.numeral(value)];
        self.instantiate(quantifier, Candidate::new(values, GENERATION_OF_LIMITS));
    }

    /// A negated quantifier stands for the induction hypothesis.
    fn instantiate(&mut self, quantifier: Term, candidate: Candidate) {
        if quantifier.is_negated() {
            self.apply_hypothesis(&candidate);
        } else {
            let (_, body, mut values) = self.open_quantifier(quantifier);
            values.extend(&candidate.values);
            let instance = self.make_instance(body, &values, candidate.generation + 1);
            self.add_shaped_lemma(Shape::Instantiate, &[!quantifier, instance]);
            self.add_root(quantifier, instance);
            self.prefer_base_case(quantifier, &values);
        }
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
        let laws = &self.quantifiers.laws.all;
        quantifiers.retain(|q| !q.is_negated() && self.cx.trail.is_true(*q) && !laws.contains(q));
        let has_laws = !laws.is_empty() || self.quantifiers.induction.is_some();
        if quantifiers.is_empty() && !has_laws {
            return;
        }
        let mut ground = Ground::new(self, relevant);
        (self.cx.budget).spend(10 * (relevant.reads.len() + relevant.stores.len()));
        let mut found = Vec::new();
        for quantifier in quantifiers {
            let candidates = self.candidates(quantifier, &mut ground);
            found.extend(candidates.into_iter().map(|c| (quantifier, c)));
        }
        if has_laws {
            let snapshot = Snapshot::new(self, relevant);
            found.extend(self.law_candidates(&snapshot, &mut ground));
        }
        let Some(lowest) = found.iter().map(|entry| entry.1.urgency).min() else {
            return;
        };
        // A narrow focus more likely lacks an item than a long chain of instances.
        if lowest < GENERATION_OF_LIMITS || self.focus.is_complete() {
            found.retain(|entry| entry.1.urgency == lowest);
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
        let variables = bound_variables(table, scope, captured.len());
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
        let covered = self.covered(quantifier);
        tuples.retain(|tuple| !covered.contains(&tuple.0));
        tuples.sort_by_key(|tuple| tuple.2);
        let tuples = tuples.into_iter().take(MOST_INSTANCES);
        (tuples.map(|(_, values, generation)| Candidate::new(values, generation))).collect()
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
                let generation = self.generation(holder) + u32::from(is_implicit);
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
