//! Choosing the patterns that a quantifier is matched by as the search goes.
//!
//! Given patterns are taken as they are. Otherwise each smallest term that holds all variables is
//! one, unless the body has a larger instance of it, which would match again and again. Only if no
//! term holds them all are several combined. What these miss is left to `completion`.

use pasver_certificates::{Guide, Op, Sort, Table, Term};

use super::cells::Guard;
use super::pattern::{Pattern, Slots};
use super::schema::{Kind, Part, Schema};
use crate::context::conjuncts;
use crate::solver::Solver;
use crate::tuning::patterns::{
    COST_OF_CASES, COST_OF_COMBINATIONS, COST_OF_GUARDS, COST_OF_LOOPS, COST_OF_SUMS,
    MOST_COMBINATIONS, MOST_TRIGGERS,
};

pub struct Trigger {
    /// All must match. Each is an application, or a variable, which matches any term of its sort.
    pub patterns: Vec<Pattern>,
    /// How many generations later than the matched terms those of the instance are.
    pub cost: u32,
    /// Whether its instances wait until the values can judge them.
    pub is_patient: bool,
    pub guard: Guard,
}

/// The parts of one tier are used only if those of the earlier ones do not hold all variables.
fn tier(part: &Part) -> Option<u32> {
    let pattern = &part.patterns[0];
    let is_operation = |it: &Pattern| matches!(it, Pattern::Apply(it) if !is_plain(it.op));
    let is_inexact = |it: &Pattern| matches!(it, Pattern::Sum(_) | Pattern::Any);
    Some(match part.kind {
        Kind::Range | Kind::Limit => return None,
        Kind::Operation => 4,
        _ if part.is_inner => 2 + u32::from(pattern.any(is_inexact)),
        _ => u32::from(pattern.any(is_inexact) || pattern.any(is_operation)),
    })
}

/// Whether the body says that its variable equals one of several terms, as for a datatype.
fn lists_cases(table: &Table, body: Term) -> bool {
    let is_variable = |&side: &Term| matches!(table.op(side), Op::Variable(..));
    let is_case = |&it: &Term| {
        it.is_negated() && table.op(it) == Op::Equal && table.arguments(it).iter().any(is_variable)
    };
    conjuncts(table, &[!body])
        .into_iter()
        .filter(is_case)
        .count()
        > 1
}

fn is_plain(op: Op) -> bool {
    !matches!(op, Op::Multiply | Op::Div | Op::Mod)
}

/// Whether `special` is `general` with patterns in the place of its bound variables.
fn is_instance<'a>(
    schema: &Schema,
    general: &Pattern,
    special: &'a Pattern,
    values: &mut [Option<&'a Pattern>],
) -> bool {
    match (general, special) {
        (Pattern::Slot(slot), _) if *slot >= schema.bound.start => {
            *values[*slot].get_or_insert(special) == special
        }
        (Pattern::Apply(ours), Pattern::Apply(theirs)) if ours.op == theirs.op => {
            let mut pairs = ours.arguments.iter().zip(&theirs.arguments);
            pairs.all(|(ours, theirs)| is_instance(schema, ours, theirs, values))
        }
        (Pattern::Sum(_), Pattern::Sum(_) | Pattern::Slot(_)) => true,
        _ => general == special,
    }
}

/// Whether an instance holds a new term that matches the part again.
fn may_loop(schema: &Schema, part: &Part) -> bool {
    let others = schema.parts.iter().filter(|it| it.kind == part.kind);
    others
        .filter(|it| it.patterns != part.patterns)
        .any(|other| {
            let mut values = vec![None; schema.slot_count];
            let is_larger = |value: &&Pattern| {
                !matches!(value, Pattern::Slot(_)) && !value.slots(&schema.bound).is_empty()
            };
            let has_sum = part.patterns[0].any(|it| matches!(it, Pattern::Sum(_)));
            is_instance(schema, &part.patterns[0], &other.patterns[0], &mut values)
                && (has_sum || values.iter().flatten().any(is_larger))
        })
}

/// Whether `inner` stands within `outer`, and has the same variables.
fn makes_redundant(inner: &Part, outer: &Part) -> bool {
    inner.slots == outer.slots
        && inner.patterns != outer.patterns
        && outer.patterns[0].any(|it| *it == inner.patterns[0])
}

/// Sets of parts that hold all variables between them, each grown from another first part.
pub fn combinations<'a>(parts: &[&'a Part], variable_count: usize) -> Vec<Vec<&'a Part>> {
    let mut parts = parts.to_vec();
    parts.sort_by_key(|part| std::cmp::Reverse(part.slots.len()));
    let mut found: Vec<Vec<&Part>> = Vec::new();
    for &first in &parts {
        let is_used = |set: &Vec<&Part>| set.iter().any(|&it| std::ptr::eq(it, first));
        if found.len() >= MOST_COMBINATIONS || found.iter().any(is_used) {
            continue;
        }
        let (mut chosen, mut held) = (vec![first], first.slots.clone());
        while held.len() < variable_count {
            let fresh = |part: &Part| part.slots.iter().filter(|it| !held.contains(it)).count();
            // Shared variables keep the number of matches down.
            let merit = |part: &&&Part| (fresh(part), part.slots.len());
            let best = parts.iter().rev().max_by_key(merit);
            let Some(&best) = best.filter(|part| fresh(part) > 0) else {
                return found;
            };
            let added: Slots =
                (best.slots.iter().copied().filter(|it| !held.contains(it))).collect();
            held.extend(added);
            chosen.push(best);
        }
        found.push(chosen);
    }
    found
}

impl Solver {
    pub(super) fn choose_triggers(&mut self, schema: &mut Schema, variables: &[Pattern]) {
        let guide = self.quantifiers.guides.get(&schema.body).cloned();
        let guide = guide.unwrap_or_else(|| Guide::new(schema.body));
        for terms in &guide.patterns {
            let patterns = terms.iter().map(|&term| self.pattern(term, variables));
            let patterns: Vec<Pattern> = patterns.collect();
            let is_usable = |it: &Pattern| match it {
                Pattern::Slot(slot) => schema.bound.contains(slot),
                other => matches!(other, Pattern::Apply(_)),
            };
            let patterns = Vec::from_iter(patterns.into_iter().filter(is_usable));
            let is_held = |slot| {
                patterns
                    .iter()
                    .any(|it| it.any(|it| *it == Pattern::Slot(slot)))
            };
            if schema.bound.clone().all(is_held) {
                schema.triggers.push(Trigger {
                    patterns,
                    cost: guide.weight.max(1),
                    is_patient: false,
                    guard: Guard::None,
                });
            }
        }
        schema.is_guided = !schema.triggers.is_empty();
        if schema.bound.is_empty() {
            schema.triggers.push(Trigger {
                patterns: Vec::new(),
                cost: 1,
                is_patient: false,
                guard: Guard::None,
            });
        }
        for highest in 0..=4 {
            if schema.triggers.is_empty() {
                schema.triggers = self.infer_triggers(schema, &guide, highest);
            }
        }
        let is_plain = |slot: usize| ![Sort::INT, Sort::BOOL].contains(&schema.sorts[slot]);
        if schema.is_guided || schema.bound.len() != 1 || !is_plain(schema.bound.start) {
            return;
        }
        let is_sole = schema.triggers.is_empty();
        if is_sole || lists_cases(&self.cx.table, schema.body) {
            schema.triggers.push(Trigger {
                patterns: vec![Pattern::Slot(schema.bound.start)],
                cost: 1 + COST_OF_CASES * u32::from(!is_sole),
                is_patient: !is_sole,
                guard: Guard::None,
            });
        }
    }

    fn infer_triggers(&mut self, schema: &Schema, guide: &Guide, highest: u32) -> Vec<Trigger> {
        let is_allowed = |part: &&Part| {
            tier(part).is_some_and(|tier| tier <= highest)
                && (part.is_inner || !guide.non_patterns.contains(&part.term))
        };
        let parts: Vec<&Part> = schema.parts.iter().filter(is_allowed).collect();
        self.cx.budget.spend(parts.len() * parts.len());
        let calm = Vec::from_iter(parts.iter().copied().filter(|it| !may_loop(schema, it)));
        let is_whole = |part: &&Part| part.slots.len() == schema.bound.len();
        let smallest = |parts: &[&'_ Part]| -> Vec<usize> {
            let is_smallest = |&at: &usize| !parts.iter().any(|it| makes_redundant(it, parts[at]));
            (0..parts.len()).filter(is_smallest).collect()
        };
        let mut sets: Vec<Vec<&Part>> = Vec::new();
        let mut cost = guide.weight.max(1) + COST_OF_SUMS * (highest % 2);
        for (parts, is_single, extra) in [
            (&calm, true, 0),
            (&parts, true, COST_OF_LOOPS),
            (&calm, false, COST_OF_COMBINATIONS),
            (&parts, false, COST_OF_COMBINATIONS + COST_OF_LOOPS),
        ] {
            let parts = Vec::from_iter(smallest(parts).into_iter().map(|at| parts[at]));
            sets = match is_single {
                true => parts
                    .into_iter()
                    .filter(is_whole)
                    .map(|it| vec![it])
                    .collect(),
                false => combinations(&parts, schema.bound.len()),
            };
            if !sets.is_empty() {
                cost += extra;
                break;
            }
        }
        // A guard such as "has this type" holds of far more terms than the quantifier is about.
        let is_guard = |set: &Vec<&Part>| self.cx.table.sort(set[0].term) == Sort::BOOL;
        let has_other = !sets.iter().all(is_guard);
        let trigger = |set: &Vec<&Part>| Trigger {
            patterns: set.iter().map(|part| part.patterns[0].clone()).collect(),
            cost: cost + COST_OF_GUARDS * u32::from(has_other && is_guard(set)),
            is_patient: set.iter().any(|part| part.kind == Kind::Operation),
            guard: Guard::None,
        };
        sets.iter().take(MOST_TRIGGERS).map(trigger).collect()
    }
}
