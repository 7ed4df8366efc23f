//! Which loops can have anything to do with some checks, by the variables that statements share.

use pasver_semantics::{LoopKind, StatementKind, Variables};
use pasver_syntax::Span;

use crate::survey::{Step, Survey};

/// What each step and the statements around it look at or change. Devices and the control variables
/// of FOR loops carry nothing from one statement to another.
fn variables_of_steps(survey: &Survey) -> Vec<Variables> {
    let (program, mut all) = (survey.program, Vec::new());
    let mut around: Vec<&Step> = Vec::new();
    for step in &survey.steps {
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

/// For each loop, whether a chain of statements or clauses that share variables leads from it to one
/// of the checks.
pub fn loops_linked_to(survey: &Survey, checks: &[Span]) -> Vec<bool> {
    let mut groups = variables_of_steps(survey);
    groups.extend(survey.contract.iter().map(|it| survey.program.mentions(it)));
    let mut is_linked = vec![false; groups.len()];
    let mut linked = Variables::new();
    for &check in checks {
        match survey.position_of(check) {
            Some(step) => is_linked[step] = true,
            // A check of the contract may rest on any loop.
            None => return vec![true; survey.loops.len()],
        }
    }
    let mut count = None;
    while count.replace(linked.len()) != Some(linked.len()) {
        for (variables, is_linked) in groups.iter().zip(&mut is_linked) {
            *is_linked |= !variables.is_disjoint(&linked);
            if *is_linked {
                linked.extend(variables);
            }
        }
    }
    let loops = survey.loops.iter();
    loops
        .map(|it| is_linked[it.steps.clone()].contains(&true))
        .collect()
}
