//! Finding values for a law's variables by matching its patterns against the relevant terms.
//!
//! Terms match when their present values are equal, and `j + 1` is matched by solving for `j`.
//! Every pattern of the first kind may start a match, and others then bind what is left, so no
//! trigger has to be chosen. `laws` discards the matches that the present values already satisfy.

use pasver_certificates::{Op, Sort, Term};
use rustc_hash::FxHashSet;

use super::schema::{Kind, Pattern, Schema, open_parts};
use super::snapshot::{Peek, Snapshot};
use super::trigger::{Ground, Place};
use crate::combine::Key;
use crate::number::Int;
use crate::solver::Solver;

/// The most partial matches of one law that a round goes on with.
const MOST_MATCHES: usize = 3000;
/// How many stores and reads within each other are matched.
const DEEPEST_PATTERN: usize = 6;
/// How many terms are tried for a variable that no pattern binds.
const MOST_GUESSES: usize = 16;

#[derive(Clone)]
pub struct Match {
    pub values: Vec<Option<Term>>,
    /// The latest generation among the matched terms.
    pub generation: u32,
}

impl Match {
    fn with(&self, position: usize, value: Term, generation: u32) -> Match {
        let mut extended = self.clone();
        extended.values[position] = Some(value);
        extended.generation = self.generation.max(generation);
        extended
    }
}

pub struct Matcher<'a> {
    pub solver: &'a mut Solver,
    pub snapshot: &'a Snapshot,
    pub ground: &'a mut Ground,
    pub schema: &'a Schema,
}

impl Matcher<'_> {
    /// Matches that bind every variable. `defaults` are values to try for what a first pattern
    /// leaves open.
    pub fn matches(&mut self, defaults: Option<&[Term]>) -> Vec<Match> {
        let mut todo = std::collections::VecDeque::from([Match {
            values: vec![None; self.schema.variables.len()],
            generation: 0,
        }]);
        let (mut seen, mut whole) = (FxHashSet::default(), Vec::new());
        while let Some(partial) = todo.pop_front() {
            if partial.values.iter().all(Option::is_some) {
                whole.push(partial);
                continue;
            } else if seen.len() > MOST_MATCHES || self.solver.cx.budget.is_exhausted() {
                continue;
            }
            let mut extended = self.extend(&partial);
            if let Some(defaults) = defaults {
                let values = partial.values.iter().zip(defaults);
                let values = values.map(|(own, &default)| own.or(Some(default)));
                extended.push(Match {
                    values: values.collect(),
                    ..partial
                });
            }
            extended.sort_by_key(|it| it.generation);
            for next in extended {
                let keys = next
                    .values
                    .iter()
                    .map(|it| it.map(|it| self.solver.key(it)));
                if seen.insert(keys.collect::<Vec<Option<Key>>>()) {
                    todo.push_back(next);
                }
            }
        }
        whole
    }

    /// Binds more variables, by the first kind of pattern that has any left.
    fn extend(&mut self, partial: &Match) -> Vec<Match> {
        let unbound = |it: &Match| it.values.iter().filter(|value| value.is_none()).count();
        let is_useful = |it: &&Pattern| it.variables.iter().any(|&v| partial.values[v].is_none());
        let schema = self.schema;
        let is_start = unbound(partial) == partial.values.len();
        let mut found = Vec::new();
        for patterns in schema.patterns.chunk_by(|a, b| a.kind == b.kind) {
            let patterns: Vec<&Pattern> = patterns.iter().filter(is_useful).collect();
            for pattern in &patterns {
                if self.solver.cx.budget.is_exhausted() {
                    return Vec::new();
                }
                self.match_pattern(pattern, partial, &mut found);
            }
            let count = found.len();
            found.retain(|it| unbound(it) < unbound(partial));
            let is_absent = count == 0 && !patterns.is_empty();
            if !found.is_empty() || (is_start && is_absent && patterns[0].kind <= Kind::Operation) {
                return found;
            }
        }
        let is_store = |it: &&Pattern| it.kind == Kind::Store;
        if is_start
            || schema
                .patterns
                .iter()
                .filter(is_store)
                .any(|it| is_useful(&it))
        {
            return Vec::new();
        }
        self.guesses(partial)
    }

    /// Tries the earliest relevant terms of the right sort for the first variable that is left.
    fn guesses(&mut self, partial: &Match) -> Vec<Match> {
        let position = partial.values.iter().position(Option::is_none);
        let position = position.expect("the match is partial");
        let sort = self.solver.cx.table.sort(self.schema.variables[position]);
        let mut pool = vec![Term::TRUE, Term::FALSE];
        pool.extend(
            self.snapshot
                .others
                .iter()
                .chain(&self.solver.quantifiers.numerals),
        );
        pool.retain(|&term| self.solver.cx.table.sort(term) == sort);
        // Numerals come last, and get a share of their own.
        let numerals = pool.partition_point(|&it| self.solver.cx.table.as_numeral(it).is_none());
        pool.drain(MOST_GUESSES.min(numerals)..numerals);
        let guess = |term| partial.with(position, term, self.solver.generation(term));
        let later = |it: Match| Match {
            generation: it.generation + 1,
            ..it
        };
        pool.into_iter().map(guess).map(later).collect()
    }

    fn match_pattern(&mut self, pattern: &Pattern, partial: &Match, found: &mut Vec<Match>) {
        let snapshot = self.snapshot;
        if pattern.kind == Kind::Range {
            for (quantifier, ends) in &snapshot.ranges {
                let generation = self.solver.generation(*quantifier).max(partial.generation);
                let start = Match {
                    generation,
                    ..partial.clone()
                };
                found.extend(self.unify_all(&pattern.arguments, ends, start, 0));
            }
        } else if pattern.kind == Kind::Read
            && let Some((array, depth)) = self.array_under(pattern.arguments[0], partial)
        {
            // An index matters if any array that stores connect with this one is read there.
            let reads = self
                .ground
                .terms_at(self.solver, Place::Index(array, depth));
            for read in reads.map(|it| it.0.to_vec()).unwrap_or_default() {
                let mut start = partial.clone();
                start.generation = start.generation.max(self.solver.generation(read));
                let index = self.solver.cx.table.arguments(read)[1];
                found.extend(self.unify(pattern.arguments[1], index, start, 0));
            }
        } else {
            for &term in snapshot.with_op(pattern.op) {
                found.extend(self.unify_with(&pattern.arguments, term, partial, 0));
            }
        }
    }

    /// The closed array that stores and reads lead to, and how many reads that takes.
    fn array_under(&self, mut array: Term, partial: &Match) -> Option<(Term, usize)> {
        let (table, mut depth) = (&self.solver.cx.table, 0);
        while table.is_open(array) {
            depth += usize::from(table.op(array) == Op::Select);
            array = match table.op(array) {
                Op::Select | Op::Store => table.arguments(array)[0],
                _ => partial.values[self.schema.position(array)?]?,
            };
        }
        Some((array, depth))
    }

    fn unify_with(
        &mut self,
        parts: &[Term],
        term: Term,
        partial: &Match,
        depth: usize,
    ) -> Vec<Match> {
        let arguments = self.solver.cx.table.arguments(term).to_vec();
        let mut start = partial.clone();
        start.generation = start.generation.max(self.solver.generation(term));
        self.unify_all(parts, &arguments, start, depth)
    }

    /// Variables go first, since they may leave a sum with one unknown.
    fn unify_all(
        &mut self,
        parts: &[Term],
        terms: &[Term],
        start: Match,
        depth: usize,
    ) -> Vec<Match> {
        let mut pairs: Vec<(Term, Term)> =
            parts.iter().copied().zip(terms.iter().copied()).collect();
        pairs.sort_by_key(|pair| self.schema.position(pair.0).is_none());
        pairs
            .into_iter()
            .fold(vec![start], |matches, (part, term)| {
                let unify = |partial| self.unify(part, term, partial, depth);
                matches.into_iter().flat_map(unify).collect()
            })
    }

    fn unify(&mut self, part: Term, term: Term, partial: Match, depth: usize) -> Vec<Match> {
        self.solver.cx.budget.spend(10 + partial.values.len());
        if self.solver.cx.budget.is_exhausted() {
            return Vec::new();
        }
        let (table, schema) = (&self.solver.cx.table, self.schema);
        let (op, sort) = (table.op(part), table.sort(part));
        if sort != table.sort(term) {
            return Vec::new();
        }
        let is_unbound = |&it: &Term| {
            schema
                .position(it)
                .is_some_and(|v| partial.values[v].is_none())
        };
        if let Some(position) = schema.position(part.positive()) {
            let term = term.negated_if(part.is_negated());
            return match partial.values[position] {
                None => vec![partial.with(position, term, 0)],
                Some(value) if value == term => vec![partial],
                Some(value) if self.solver.key(value) == self.solver.key(term) => vec![partial],
                Some(_) => Vec::new(),
            };
        }
        let is_bound = !open_parts(table, part).iter().any(is_unbound);
        let (parts, key) = (table.arguments(part).to_vec(), self.solver.key(term));
        if is_bound {
            let value = Peek::new(self.solver, self.snapshot, schema, &partial.values).value(part);
            let may_be_equal =
                value.map_or(sort == Sort::INT || sort == Sort::BOOL, |it| it == key);
            return Vec::from_iter(may_be_equal.then_some(partial));
        }
        if matches!(
            op,
            Op::Store | Op::Select | Op::Apply(_) | Op::Div | Op::Mod
        ) && depth < DEEPEST_PATTERN
        {
            let mut found = Vec::new();
            for &other in self.snapshot.with_op(op) {
                if self.solver.key(other.negated_if(part.is_negated())) == key {
                    found.extend(self.unify_with(&parts, other, &partial, depth + 1));
                }
            }
            return found;
        }
        let solved = (sort == Sort::INT).then(|| self.solve(part, term, &partial));
        vec![solved.flatten().unwrap_or(partial)]
    }

    /// Binds the one variable that is left in a sum, so that the sum equals `term`.
    fn solve(&mut self, sum: Term, term: Term, partial: &Match) -> Option<Match> {
        let sum = self.solver.roughly(sum);
        let Solver { cx, arith, .. } = &mut *self.solver;
        let (mut rest, mut unknown) = (arith.linearizer.of(&cx.table, term), None);
        rest.constant = &rest.constant - &sum.constant;
        for (part, factor) in &sum.terms {
            let value = match self.schema.position(*part) {
                None if cx.table.is_open(*part) => return None,
                None => *part,
                Some(position) if let Some(value) = partial.values[position] => value,
                Some(position) if unknown.is_none() && factor.is_unit() => {
                    unknown = Some((position, factor));
                    continue;
                }
                Some(_) => return None,
            };
            rest.add(
                &arith.linearizer.of(&cx.table, value),
                &(factor * &Int::MINUS_ONE),
            );
        }
        let (position, sign) = unknown?;
        let mut value = crate::arith::Linear::default();
        value.add(&rest, sign);
        let value = value.to_term(&mut cx.table);
        self.solver.grow();
        // A difference of matched terms is a new quantity, and each would breed more.
        let is_derived = sum.terms.len() > 1;
        Some(partial.with(
            position,
            value,
            partial.generation + 2 * u32::from(is_derived),
        ))
    }
}
