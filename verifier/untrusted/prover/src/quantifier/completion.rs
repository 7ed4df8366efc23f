//! Matching without triggers, against a snapshot.
//!
//! Every part of the first kind may start a match, and other parts then bind what is left. A
//! variable that no part binds is tried at the earliest terms of its sort. As a last resort that
//! goes for all variables, and the values pick out the instances that they falsify.

use std::collections::VecDeque;

use pasver_certificates::{Sort, Term};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::index::{Ground, Head};
use super::matcher::{Goal, Match, Matcher};
use super::pattern::Pattern;
use super::schema::{Kind, Part, Schema};
use crate::combine::Key;
use crate::tuning::aside::LATE_LIMITS;
use crate::tuning::matching::{
    COST_OF_LIMITS, FEWEST_GUESSES, MOST_GUESSES, MOST_PARTIAL_MATCHES, MOST_TUPLES,
};

/// What else a match may use.
#[derive(Clone, Copy, Default)]
pub struct Extras<'a> {
    /// Values to try for the variables that are still open.
    pub defaults: Option<&'a [Term]>,
    /// Whether to try terms that no part suggests.
    pub enumerates: bool,
}

fn open_count(schema: &Schema, it: &Match) -> usize {
    let values = it.slots[schema.bound.clone()].iter();
    values.filter(|value| value.is_none()).count()
}

impl<'a> Matcher<'a> {
    /// The matches that extend `start` to all bound variables, one for each tuple of values.
    pub fn completions(&mut self, schema: &'a Schema, start: Match, extras: Extras) -> Vec<Match> {
        self.is_lenient = true;
        let mut todo = VecDeque::from([start]);
        let (mut seen, mut whole) = (FxHashSet::default(), Vec::new());
        while let Some(partial) = todo.pop_front() {
            if open_count(schema, &partial) == 0 {
                whole.push(partial);
                continue;
            }
            if seen.len() > MOST_PARTIAL_MATCHES || self.solver.cx.budget.is_exhausted() {
                continue;
            }
            let mut extended = self.extend(schema, &partial, extras.enumerates);
            if let Some(defaults) = extras.defaults {
                let mut filled = partial;
                for (slot, &default) in schema.bound.clone().zip(defaults) {
                    filled.slots[slot].get_or_insert(self.ground(default));
                }
                extended.push(filled);
            }
            extended.sort_by_key(|it| it.generation);
            for mut next in extended {
                next.slots[schema.bound.end..].fill(None);
                let values = next.slots[schema.bound.clone()].iter();
                let keys = values.map(|it| it.map(|it| self.solver.key(it.term)));
                if seen.insert(keys.collect::<SmallVec<[Option<Key>; 4]>>()) {
                    // Going deep first leaves whole matches even if the limit is reached.
                    match extras.enumerates && seen.len() > MOST_PARTIAL_MATCHES / 8 {
                        true => todo.push_front(next),
                        false => todo.push_back(next),
                    }
                }
            }
        }
        self.is_lenient = false;
        whole
    }

    /// Binds more variables, by the first kind of part that can.
    fn extend(&mut self, schema: &'a Schema, partial: &Match, enumerates: bool) -> Vec<Match> {
        let open = open_count(schema, partial);
        let is_useful = |part: &&Part| part.slots.iter().any(|&it| partial.slots[it].is_none());
        let (is_start, tries_all) = (open == schema.bound.len(), schema.has_range || enumerates);
        let mut found = Vec::new();
        for parts in schema.parts.chunk_by(|a, b| a.kind == b.kind) {
            let (kind, mut parts) = (parts[0].kind, parts.iter().filter(is_useful).peekable());
            let lacks_store = |it: &Part| it.kind == Kind::Store && is_useful(&it);
            if kind == Kind::Limit && !tries_all && schema.parts.iter().any(lacks_store) {
                return found;
            }
            if parts.peek().is_none() || (kind == Kind::Limit && is_start && !tries_all) {
                continue;
            }
            let delay = match kind {
                Kind::Limit if self.solver.quantifiers.strategy.follows_witnesses => LATE_LIMITS,
                Kind::Limit => COST_OF_LIMITS,
                Kind::Operation | Kind::Store | Kind::Range => u32::from(schema.has_range),
                Kind::Application | Kind::Read => 0,
            };
            for part in parts {
                self.start(schema, &partial.slots, partial.generation);
                self.match_part(schema, part);
            }
            let is_absent = self.found.is_empty();
            let advances = |it: &Match| open_count(schema, it) < open;
            found.extend(self.found.drain(..).filter(advances).map(|it| Match {
                generation: it.generation + delay,
                ..it
            }));
            let is_hopeless = is_start && is_absent && kind <= Kind::Operation;
            if !tries_all && (is_hopeless || (!found.is_empty() && kind != Kind::Limit)) {
                return found;
            }
        }
        // Scripts have many axioms that are of no use to the goal, and guesses would breed terms for all.
        if enumerates || (!is_start && !self.solver.focus.follows_relevance) {
            found.extend(self.guesses(schema, partial, open));
        }
        found
    }

    fn match_part(&mut self, schema: &Schema, part: &'a Part) {
        let snapshot = self.snapshot.expect("completion has a snapshot");
        match (part.kind, &part.patterns[..]) {
            (Kind::Range, [low, high]) => {
                let generation = self.current.generation;
                for &(quantifier, ends) in &snapshot.ranges {
                    self.current.generation = generation.max(self.solver.generation(quantifier));
                    let [first, last] = ends.map(|end| self.ground(end));
                    self.goals = vec![Goal::Equal(high, last), Goal::Equal(low, first)];
                    self.step();
                }
                self.goals.clear();
            }
            (Kind::Limit, [Pattern::Sum(sum)]) => {
                let zero = self.solver.cx.table.numeral(0);
                self.solver.grow();
                self.match_sum(sum, self.ground(zero));
            }
            (Kind::Limit, [left, right]) => {
                for (open, known) in [(left, right), (right, left)] {
                    if !self.is_bound(open) && self.is_bound(known) {
                        let value = self.build(known);
                        self.solver.grow();
                        self.goals.push(Goal::Equal(open, self.ground(value)));
                        self.step();
                        self.goals.clear();
                    }
                }
            }
            (_, patterns) => self.match_all(schema, patterns, None),
        }
    }

    /// Tries the earliest relevant terms of the right sort for the first variable that is left.
    fn guesses(&mut self, schema: &Schema, partial: &Match, open: usize) -> Vec<Match> {
        let mut slots = schema.bound.clone();
        let slot = slots.find(|&it| partial.slots[it].is_none());
        let slot = slot.expect("the match is partial");
        let is_few = |count: &usize| count.saturating_pow(open as u32) <= MOST_TUPLES;
        let most = (FEWEST_GUESSES..=MOST_GUESSES).rev().find(is_few);
        let pool = self.pool(schema.sorts[slot], most.unwrap_or(FEWEST_GUESSES));
        let guess = |ground: Ground| {
            let mut it = partial.clone();
            it.slots[slot] = Some(ground);
            it.generation = it.generation.max(self.solver.generation(ground.term)) + 1;
            it
        };
        pool.into_iter().map(guess).collect()
    }

    fn pool(&mut self, sort: Sort, most: usize) -> Vec<Ground> {
        let snapshot = self.snapshot.expect("completion has a snapshot");
        let mut terms = match sort {
            Sort::BOOL => vec![Term::TRUE, Term::FALSE],
            _ => snapshot.earliest(self.solver, sort, self.index.terms(Head::sort(sort)), most),
        };
        // Numerals get a share of their own.
        if sort == Sort::INT {
            terms.extend(self.solver.quantifiers.numerals.iter().take(most));
        }
        if terms.is_empty() {
            terms.push(self.solver.any_element(sort));
        }
        terms.into_iter().map(|term| self.ground(term)).collect()
    }
}
