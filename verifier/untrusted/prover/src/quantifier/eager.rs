//! Matching as the search goes.
//!
//! Each call reads what has become relevant and what has merged since the last, and tries the
//! triggers only there. An early match gets its instance at once. The instance's clause stays for
//! good, but it is relevant only until the level is undone, so other branches do not match its terms.
//! A match that is late, or one of very many, waits for `rounds`.

use std::rc::Rc;

use pasver_certificates::{Sort, Term};

use super::Candidate;
use super::index::{Enabled, Ground, Heads, Index};
use super::matcher::{Match, Matcher};
use super::pattern::Pattern;
use super::schema::Schema;
use crate::egraph::NONE;
use crate::solver::Solver;
use crate::tuning::matching::{MOST_AT_ONCE, MOST_WAITING};

/// A match, with the positions of its enabled quantifier and its trigger.
type Found = (usize, usize, Match);

impl Solver {
    /// The slots of a closed quantifier, with only the captured ones filled.
    pub(super) fn captured_slots(&self, quantifier: Term, schema: &Schema) -> Vec<Option<Ground>> {
        let table = &self.cx.table;
        let ground = |&term: &Term| {
            let node = self.egraph.argument_node(table, term);
            Some(Ground { term, node })
        };
        let mut slots = Vec::from_iter(table.arguments(quantifier).iter().map(ground));
        slots.resize(schema.slot_count, None);
        slots
    }

    /// A hash of the quantifier and the classes of the values. A collision only loses an instance.
    pub(super) fn fingerprint(&self, quantifier: Term, values: &[Option<Ground>]) -> u64 {
        let class = |it: &Ground| match it.node {
            NONE => u64::from(it.term.code()) << 32,
            node => u64::from(self.egraph.root(node)),
        };
        let mix = |hash: u64, class: u64| {
            let hash = (hash ^ class).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            hash ^ hash >> 29
        };
        let seed = mix(1, quantifier.code().into());
        values.iter().flatten().map(class).fold(seed, mix)
    }

    /// Catches up with the search, which must have propagated. Returns whether that has given
    /// something to propagate or to mark.
    pub fn match_incrementally(&mut self) -> bool {
        self.update_relevance();
        let ends = Heads {
            terms: self.relevance.terms.len(),
            quantifiers: self.relevance.quantifiers.len(),
            merges: self.egraph.moved.len(),
            literals: self.cx.trail.literals.len() * usize::from(self.quantifiers.has_cells()),
        };
        let heads = self.quantifiers.index.heads;
        if !self.quantifiers.is_in_use() || heads == ends {
            return false;
        }
        let mut index = std::mem::take(&mut self.quantifiers.index);
        index.enter(self.cx.trail.level());
        index.heads = ends;
        self.extend_generations();
        let (progress, first_new) = (self.progress, index.enabled.len());
        index.grow(&self.egraph);
        let terms = &self.relevance.terms[heads.terms..];
        let moved = &self.egraph.moved[heads.merges..];
        let moved = if first_new == 0 { &[] } else { moved };
        self.cx.budget.spend(6 * terms.len() + 2 * moved.len());
        let literals = &self.cx.trail.literals[heads.literals..ends.literals];
        let mut anchors = index.assigned(&self.egraph, literals);
        anchors.extend(index.catch_up(&self.cx.table, &self.egraph, terms, moved));
        if self.quantifiers.has_cells() {
            for position in heads.terms..ends.terms {
                self.follow_read(self.relevance.terms[position]);
            }
        }
        for position in heads.quantifiers..ends.quantifiers {
            let literal = self.relevance.quantifiers[position];
            if !literal.is_negated() {
                self.enable(&mut index, literal);
            } else if self.focus.follows_relevance {
                let instance = self.witness_instance(literal);
                self.relevance.require(instance);
                self.progress += 1;
            }
        }
        let mut found: Vec<Found> = Vec::new();
        index.grow(&self.egraph);
        let mut matcher = Matcher::new(self, &index, None);
        let mut run = |position: usize, trigger: usize, anchor| {
            let enabled = &index.enabled[position];
            // Such a law has very many matches, and each round finds them anew.
            if enabled.schema.is_law_of_cells && enabled.schema.triggers[trigger].is_patient {
                return;
            }
            if found.len() >= MOST_AT_ONCE {
                return;
            }
            let (schema, generation) = (
                &enabled.schema,
                matcher.solver.generation(enabled.quantifier),
            );
            matcher.start(schema, &enabled.slots, generation);
            matcher.match_all(schema, &schema.triggers[trigger].patterns, anchor);
            let is_new = |it: &Match| {
                let values = &it.slots[schema.bound.clone()];
                !index.has_match(matcher.solver.fingerprint(enabled.quantifier, values))
            };
            let matches = matcher.found.drain(..).filter(is_new);
            found.extend(matches.map(|it| (position, trigger, it)));
        };
        for (head, ground) in anchors {
            for it in index
                .waiters(head)
                .iter()
                .filter(|it| it.enabled < first_new)
            {
                run(it.enabled, it.trigger, Some((it.pattern, ground)));
            }
        }
        for (position, enabled) in index.enabled.iter().enumerate().skip(first_new) {
            (0..enabled.schema.triggers.len()).for_each(|trigger| run(position, trigger, None));
        }
        self.use_matches(&mut index, found);
        self.quantifiers.index = index;
        self.progress += u64::from(self.egraph.has_work() || !self.clauses.is_settled(&self.cx));
        self.progress != progress
    }

    /// The closed terms of the triggers get nodes, so that congruence can reach them.
    fn enable(&mut self, index: &mut Index, quantifier: Term) {
        let schema = self.schema(quantifier, false);
        let mut closed = Vec::new();
        for pattern in schema.triggers.iter().flat_map(|it| &it.patterns) {
            pattern.walk(&mut |part| match part {
                Pattern::Closed(term) => closed.push(*term),
                Pattern::Slot(slot) if *slot < schema.bound.start => {
                    closed.push(self.cx.table.arguments(quantifier)[*slot]);
                }
                _ => {}
            });
        }
        self.cx.budget.spend(10 + 4 * closed.len());
        closed.retain(|&term| self.cx.table.sort(term) != Sort::BOOL);
        let mut compared = Vec::new();
        for term in closed {
            if self.focus.follows_relevance {
                self.encode(term);
                self.egraph.argument(&self.cx.table, term);
            }
            compared.extend(Some(self.egraph.node(term)).filter(|&node| node != NONE));
        }
        index.grow(&self.egraph);
        let enabled = Enabled {
            quantifier,
            slots: self.captured_slots(quantifier, &schema),
            schema,
        };
        index.enable(enabled, &compared);
    }

    fn use_matches(&mut self, index: &mut Index, mut found: Vec<Found>) {
        let cost = |index: &Index, (enabled, trigger, it): &Found| {
            it.generation + index.enabled[*enabled].schema.triggers[*trigger].cost
        };
        found.sort_by_key(|it| cost(index, it));
        for (position, trigger, it) in found {
            self.cx.budget.spend(6);
            let enabled = &index.enabled[position];
            let (quantifier, schema) = (enabled.quantifier, Rc::clone(&enabled.schema));
            let (trigger, values) = (&schema.triggers[trigger], &it.slots[schema.bound.clone()]);
            if values.contains(&None)
                || !self.admits(index, &schema, trigger.guard, values, false)
                || !index.note_match(self.fingerprint(quantifier, values))
            {
                continue;
            }
            let candidate = Candidate {
                quantifier,
                values: values.iter().flatten().map(|it| it.term).collect(),
                generation: it.generation + trigger.cost - 1,
            };
            let crowding = index.crowding(&schema);
            let limit = self.quantifiers.strategy.eager_limit(schema.is_guided);
            let is_early = !trigger.is_patient && candidate.generation + crowding < limit;
            if is_early && !self.cx.budget.is_exhausted() {
                index.note_instance(&schema);
                let instance = self.instance(&candidate);
                self.relevance.require(instance);
                self.progress += 1;
            } else if index.waiting.len() < MOST_WAITING {
                index.waiting.push(candidate);
            }
        }
    }
}
