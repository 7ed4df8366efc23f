//! Which statements can have anything to do with some checks, by the variables that they share.

use std::collections::{BTreeMap, BTreeSet};

use pasver_semantics::{LoopKind, StatementKind, VariableId, Variables};
use pasver_syntax::Span;

use super::{Outline, Step};

/// What each step and the statements around it look at or change. Devices and the control variables
/// of FOR loops carry nothing from one statement to another.
fn variables_of_steps(outline: &Outline) -> Vec<Variables> {
    let (program, mut all) = (outline.program, Vec::new());
    let mut around: Vec<&Step> = Vec::new();
    for step in &outline.steps {
        around.retain(|outer| outer.statement.span.holds(step.statement.span));
        around.push(step);
        let mut variables: Variables = around.iter().flat_map(|it| it.effects.touched()).collect();
        variables.retain(|&it| !program.types.is_device(program[it].ty));
        for outer in &around {
            if let StatementKind::Loop(it) = &outer.statement.kind
                && let LoopKind::For { variable, .. } = &it.kind
            {
                variables.remove(variable);
            }
        }
        all.push(variables);
    }
    all
}

/// For each step, whether control can have been there before one of the checks, and a chain of
/// statements or clauses that share variables leads from it to one.
pub fn steps_bearing_on(outline: &Outline, checks: &[Span]) -> Vec<bool> {
    let mut groups = variables_of_steps(outline);
    groups.extend(
        outline
            .contract
            .iter()
            .map(|it| outline.program.mentions(it)),
    );
    let places: Option<Vec<usize>> = checks.iter().map(|&it| outline.position_of(it)).collect();
    // A check of the contract may rest on anything.
    let Some(mut pending) = places else {
        return vec![true; outline.steps.len()];
    };
    let last = pending.iter().copied().max().unwrap_or(0);
    let mut users: BTreeMap<VariableId, Vec<usize>> = BTreeMap::new();
    for (index, variables) in groups.iter().enumerate() {
        variables
            .iter()
            .for_each(|&it| users.entry(it).or_default().push(index));
    }
    let mut is_linked = vec![false; groups.len()];
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_linked[index], true) {
            pending.extend(
                groups[index]
                    .iter()
                    .filter_map(|it| users.remove(it))
                    .flatten(),
            );
        }
    }
    let around = outline.loops.iter().find(|it| it.steps.contains(&last));
    is_linked.truncate(around.map_or(last + 1, |it| it.steps.end));
    is_linked.resize(outline.steps.len(), false);
    is_linked
}

/// Of these loops, the last `count` that start before each check, and those around them. A check of
/// the contract may be anywhere, and so may rest on any.
pub fn nearest_loops(
    outline: &Outline,
    loops: &[usize],
    checks: &[Span],
    count: usize,
) -> Vec<usize> {
    let mut nearest = BTreeSet::new();
    for &check in checks {
        let Some(position) = outline.position_of(check) else {
            return loops.to_vec();
        };
        let before =
            &loops[..loops.partition_point(|&it| outline.loops[it].steps.start <= position)];
        for &index in before.iter().rev().take(count) {
            nearest.extend(std::iter::successors(Some(index), |&it| {
                outline.loops[it].parent
            }));
        }
    }
    Vec::from_iter(loops.iter().copied().filter(|it| nearest.contains(it)))
}
