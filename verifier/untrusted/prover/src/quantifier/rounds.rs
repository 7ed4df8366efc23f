//! Instances that the present values guide, made when everything else in focus is consistent.
//!
//! A candidate is dropped if the values satisfy its instance, or are those of an earlier one, and
//! goes ahead if they falsify it. Each round takes only the most urgent, so no quantifier starves
//! another. These instances stay relevant for the rest of the search.
//!
//! Candidates come from ever costlier sources: the matches that wait, the triggers matched by
//! values, `completion`, and enumeration.

use std::rc::Rc;

use pasver_certificates::Term;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Candidate;
use super::completion::Extras;
use super::index::Index;
use super::matcher::{Match, Matcher};
use super::peek::Peek;
use super::schema::Schema;
use super::snapshot::{Keys, Snapshot};
use crate::relevance::Relevant;
use crate::solver::Solver;
use crate::tuning::instances::{
    LEAD_OF_CONFLICTS, MOST_INSTANCES, MOST_NOVELTY, NARROW_FOCUS_LIMIT, PACE_OF_COMPUTATION,
    RECENT_QUANTIFIERS, SOURCE_SHARE,
};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Source {
    Triggers,
    Completion,
    Enumeration,
}

/// What a source has done in this search.
#[derive(Clone, Copy, Default)]
pub struct Effort {
    /// The urgency of its last candidates.
    floor: u32,
    steps: u64,
}

struct Round {
    snapshot: Snapshot,
    /// By quantifier: the values of its instances, and of its candidates so far.
    covered: FxHashMap<Term, FxHashSet<Keys>>,
    /// The candidates with the lowest urgency so far, and that urgency.
    best: Vec<Candidate>,
    urgency: u32,
}

impl Solver {
    /// The true quantifiers that a round looks at.
    fn true_quantifiers(&self, relevant: &Relevant) -> Vec<Term> {
        let mut quantifiers = relevant.quantifiers.clone();
        let mut others = self.quantifiers.laws.all.clone();
        if !self.focus.is_complete() {
            let recent = self.quantifiers.all.iter().rev().take(RECENT_QUANTIFIERS);
            others.extend(recent.filter(|&&it| !self.focus.is_active(it)));
        }
        quantifiers.extend(others.iter().filter(|&&it| !self.relevance.contains(it)));
        let mut seen = FxHashSet::default();
        quantifiers.retain(|&it| !it.is_negated() && self.cx.trail.is_true(it) && seen.insert(it));
        quantifiers
    }

    /// One round, from the sources up to this one.
    pub fn instantiate_quantifiers(&mut self, relevant: &Relevant, last: Source) {
        let quantifiers = self.true_quantifiers(relevant);
        let hypothesis = self.quantifiers.hypothesis();
        if (quantifiers.is_empty() && hypothesis.is_none()) || self.match_incrementally() {
            return;
        }
        self.extend_generations();
        let index = std::mem::take(&mut self.quantifiers.index);
        let mut round = Round {
            snapshot: Snapshot::new(self, relevant),
            covered: FxHashMap::default(),
            best: Vec::new(),
            urgency: self.quantifiers.strategy.last_generation,
        };
        if last == Source::Enumeration {
            self.gather(&mut round, &index, &quantifiers, Source::Enumeration);
        } else {
            let mut waiting = Vec::from_iter(&index.waiting);
            waiting.sort_by_key(|it| it.generation);
            self.cx.budget.spend(waiting.len());
            for candidate in waiting {
                self.judge(&mut round, candidate);
            }
            self.gather_more(&mut round, &index, &quantifiers, last);
        }
        if self.quantifiers.strategy.follows_witnesses {
            let seeds = self.seeds();
            for &quantifier in &quantifiers {
                for candidate in self.seeded(quantifier, &seeds) {
                    self.judge(&mut round, &candidate);
                }
            }
        }
        if let Some(hypothesis) = hypothesis {
            self.gather_hypothesis(&mut round, &index, hypothesis);
        }
        self.quantifiers.index = index;
        // A narrow focus more likely lacks an item than a long chain of instances.
        if round.urgency < NARROW_FOCUS_LIMIT || self.focus.is_complete() {
            let mut counts: FxHashMap<Term, usize> = FxHashMap::default();
            for candidate in round.best {
                let count = counts.entry(candidate.quantifier).or_default();
                *count += 1;
                if *count <= MOST_INSTANCES {
                    self.instantiate(candidate);
                    // Even if the instance was there, the next round goes on to others.
                    self.progress += 1;
                }
            }
        }
    }

    /// A source is passed over while the candidates so far are more urgent than its last were, or
    /// while it has had more than its share of the steps.
    fn gather_more(
        &mut self,
        round: &mut Round,
        index: &Index,
        quantifiers: &[Term],
        last: Source,
    ) {
        if !self.focus.follows_relevance {
            return self.gather(round, index, quantifiers, Source::Completion);
        }
        for source in [Source::Triggers, Source::Completion, Source::Enumeration] {
            let (effort, start) = (
                self.quantifiers.efforts[source as usize],
                self.cx.budget.spent,
            );
            let is_due = match round.best.is_empty() {
                _ if source > Source::Triggers && last == Source::Triggers => false,
                true => source != Source::Enumeration,
                false => {
                    round.urgency > effort.floor.max(self.delay_of(source))
                        && effort.steps * SOURCE_SHARE <= start
                }
            };
            if is_due {
                self.gather(round, index, quantifiers, source);
                self.quantifiers.efforts[source as usize] = Effort {
                    floor: round.urgency * u32::from(!round.best.is_empty()),
                    steps: effort.steps + self.cx.budget.spent - start,
                };
            }
        }
    }

    fn delay_of(&self, source: Source) -> u32 {
        let strategy = &self.quantifiers.strategy;
        match source {
            Source::Triggers => 0,
            Source::Completion => strategy.delay_of_completion,
            Source::Enumeration => strategy.delay_of_enumeration,
        }
    }

    fn gather(&mut self, round: &mut Round, index: &Index, quantifiers: &[Term], source: Source) {
        for &quantifier in quantifiers {
            let schema = self.schema(quantifier, false);
            let defined = self.defined_term(quantifier);
            let is_skipped = match source {
                Source::Triggers => false,
                Source::Completion => schema.is_guided,
                Source::Enumeration => schema.is_guided && !round.best.is_empty(),
            };
            if is_skipped || self.cx.budget.is_exhausted() {
                continue;
            }
            let start = Match {
                slots: self.captured_slots(quantifier, &schema).into(),
                generation: self.generation(quantifier),
            };
            let delay = self.delay_of(source);
            // Cells have no arithmetic, so the e-graph knows which are equal, and it has an index.
            let snapshot = (!schema.is_law_of_cells).then_some(&round.snapshot);
            let mut matcher = Matcher::new(self, index, snapshot);
            let (mut matches, mut moduli) = (Vec::new(), Vec::new());
            if matcher.solver.quantifiers.strategy.follows_witnesses {
                matcher.start(&schema, &start.slots, 0);
                moduli = matcher.moduli(&schema);
            }
            if source == Source::Triggers {
                for trigger in &schema.triggers {
                    matcher.start(&schema, &start.slots, start.generation);
                    matcher.match_all(&schema, &trigger.patterns, None);
                    for it in matcher.found.drain(..) {
                        let values = &it.slots[schema.bound.clone()];
                        if (matcher.solver).admits(index, &schema, trigger.guard, values, true) {
                            matches.push((it, trigger.cost - 1));
                        }
                    }
                }
            } else if let Some(term) = defined.filter(|_| source == Source::Completion) {
                let head = schema.parts.iter().find(|it| it.term == term);
                matcher.start(&schema, &start.slots, 0);
                if let Some(head) = head {
                    matcher.match_all(&schema, &head.patterns, None);
                }
                matches.extend(matcher.found.drain(..).map(|it| (it, 0)));
            } else {
                let extras = Extras {
                    enumerates: source == Source::Enumeration,
                    defaults: None,
                };
                let found = matcher.completions(&schema, start, extras);
                matches.extend(found.into_iter().map(|it| (it, delay)));
            }
            matches.sort_by_key(|(it, delay)| it.generation + delay);
            for (it, delay) in matches {
                let values = &it.slots[schema.bound.clone()];
                let is_new = !self.focus.follows_relevance
                    || !index.has_match(self.fingerprint(quantifier, values));
                if is_new && !values.contains(&None) {
                    let candidate = Candidate {
                        quantifier,
                        values: values.iter().flatten().map(|it| it.term).collect(),
                        generation: it.generation + delay,
                    };
                    for &modulus in &moduli {
                        if let Some(turned) = self.turned(&candidate, modulus) {
                            self.judge(round, &turned);
                        }
                    }
                    self.judge(round, &candidate);
                }
            }
        }
    }

    /// The goal's body is matched like a law, and counts wherever the measure is smaller.
    fn gather_hypothesis(&mut self, round: &mut Round, index: &Index, hypothesis: Term) {
        let induction = self.quantifiers.induction.clone();
        let induction = induction.expect("only an induction has a hypothesis");
        let schema = self.schema(!hypothesis, true);
        let start = Match {
            slots: self.captured_slots(!hypothesis, &schema).into(),
            generation: 0,
        };
        let extras = Extras {
            defaults: Some(&induction.witnesses),
            enumerates: false,
        };
        let mut matcher = Matcher::new(self, index, Some(&round.snapshot));
        let matches = matcher.completions(&schema, start, extras).into_iter();
        let values = |it: &Match| {
            let values = it.slots[schema.bound.clone()].iter().flatten();
            values.map(|it| it.term).collect()
        };
        let mut tuples = Vec::from_iter(matches.map(|it| (values(&it), it.generation)));
        let neighbours = self.neighbours(&induction.witnesses).into_iter();
        tuples.extend(neighbours.map(|values| (values, 1)));
        tuples.sort_by_key(|it| it.1);
        let measure = |solver: &mut Solver, round: &Round, values: &[Term]| {
            let values = schema.body_values(&solver.cx.table, hypothesis, values);
            Peek::new(solver, &round.snapshot, &values).integer(induction.measure)
        };
        let least = measure(self, round, &induction.witnesses);
        for (values, generation) in tuples {
            let own = measure(self, round, &values);
            if !matches!((&least, own), (Some(least), Some(own)) if own.is_negative() || own >= *least)
            {
                let candidate = Candidate {
                    quantifier: hypothesis,
                    values: values.into(),
                    generation,
                };
                self.judge(round, &candidate);
            }
        }
    }

    fn judge(&mut self, round: &mut Round, candidate: &Candidate) {
        let Candidate {
            quantifier,
            ref values,
            generation,
        } = *candidate;
        let is_unfolding = self.defined_term(quantifier).is_some();
        let is_computing = is_unfolding && values.iter().all(|&it| self.is_computable(it));
        let earliest = match is_computing {
            true => generation / PACE_OF_COMPUTATION,
            false => generation.saturating_sub(LEAD_OF_CONFLICTS),
        };
        if earliest > round.urgency || self.cx.budget.is_exhausted() {
            return;
        }
        let covered = round.covered.entry(quantifier).or_insert_with(|| {
            let earlier = self.quantifiers.lasting.get(&quantifier).cloned();
            let keys = |values: &super::Values| values.iter().map(|&it| self.key(it)).collect();
            earlier.unwrap_or_default().iter().map(keys).collect()
        });
        let keys: Keys = values.iter().map(|&it| self.key(it)).collect();
        if covered.contains(&keys) {
            return;
        }
        let schema: Rc<Schema> = self.schema(quantifier.positive(), quantifier.is_negated());
        let values = schema.body_values(&self.cx.table, quantifier, values);
        let is_plain = schema.has_range || quantifier.is_negated();
        let urgency = match is_unfolding && !self.focus.follows_relevance {
            _ if is_computing => Some(earliest),
            true => Some(generation),
            false => {
                let weighs_novelty = self.focus.follows_relevance;
                let mut peek = Peek::new(self, &round.snapshot, &values);
                match peek.truth(schema.body) {
                    Some(true) => None,
                    Some(false) if !schema.has_range => Some(earliest),
                    _ if weighs_novelty => Some(
                        generation
                            + match peek.is_familiar {
                                true => peek.novelty.min(MOST_NOVELTY),
                                false => MOST_NOVELTY * u32::from(peek.novelty > 0),
                            },
                    ),
                    _ => Some(generation + u32::from(!is_plain)),
                }
            }
        };
        if urgency.is_none_or(|urgency| urgency <= round.urgency) {
            covered.insert(keys);
        }
        if let Some(urgency) = urgency.filter(|&urgency| urgency <= round.urgency) {
            if std::mem::replace(&mut round.urgency, urgency) > urgency {
                round.best.clear();
            }
            round.best.push(candidate.clone());
        }
    }
}
