//! Candidates for the ENTRY and the EXIT of a routine.

use pasver_semantics::{
    Boundary, Comparison, Expr, Int, Logic, Place, StatementKind, Type, VariableId,
};

use super::thresholds::Thresholds;
use crate::expressions::build;
use crate::sites::clause::Proposals;
use crate::sites::linear::{Atom, Linear};
use crate::sites::samples::Witnesses;
use crate::sites::{Site, leaves};

/// The most scalars that are related in pairs, of those that are forgotten and of the others.
const MOST_PAIRED: usize = 8;
/// The most conditions that guard candidates, and the most values that a result is equated with.
const MOST_GUARDS: usize = 4;
const MOST_VALUES: usize = 6;
const NEAR: [Int; 5] = [-2, -1, 0, 1, 2];

pub fn ranges(
    site: &mut Site,
    guard: Option<Atom>,
    thresholds: &Thresholds,
    seen: &mut Witnesses,
    out: &mut Proposals,
) {
    // A Boolean result can tell of the arguments.
    let given = guard
        .filter(|&it| site.changes(&site[it]))
        .map(|_| site.given_scalars());
    for atom in [site.scalars.clone(), given.unwrap_or_default()].concat() {
        if site.is_boolean(atom) {
            let (value, denial) = (site[atom].clone(), build::not(site.program, &site[atom]));
            if guard != Some(atom) {
                [value, denial]
                    .into_iter()
                    .for_each(|it| out.facts(site, guard, [it]));
            }
            continue;
        }
        let extremes = seen
            .extremes(site, &atom.into())
            .filter(|_| guard.is_none());
        out.between(site, guard, &atom.into(), &thresholds.around(extremes));
        let zero = build::constant(0, site[atom].ty);
        if guard.is_none() && extremes.is_none_or(|it| it.0 < 0 && it.1 > 0) {
            out.facts(
                site,
                None,
                [build::compare(
                    Comparison::NotEqual,
                    site[atom].clone(),
                    zero,
                )],
            );
        }
    }
}

/// Differences of two scalars. At the end they also say what is unchanged, and what has only grown.
pub fn relations(site: &mut Site, guard: Option<Atom>, out: &mut Proposals) {
    let (mut own, mut given) = (site.numbers(), site.given_scalars());
    given.retain(|&it| !site.is_boolean(it));
    let past = |site: &mut Site, atom: Atom| {
        site.atom(site.at_start(&site[atom]))
            .filter(|&it| it != atom)
    };
    for atom in site.scalars.clone().into_iter().filter(|_| guard.is_none()) {
        if let Some(past) = past(site, atom) {
            out.between(site, None, &Linear::from(atom).minus(&past.into()), &NEAR);
        }
    }
    own.truncate(MOST_PAIRED);
    given.truncate(MOST_PAIRED);
    let types = &site.program.types;
    for (position, &atom) in own.iter().enumerate() {
        for &other in own[position + 1..].iter().chain(&given) {
            if types.family(site[atom].ty) == types.family(site[other].ty) {
                out.between(site, guard, &Linear::from(atom).minus(&other.into()), &NEAR);
            }
        }
    }
    // What the body compares or adds is what it needs to know of.
    let operands = site.outline.steps.iter().flat_map(|it| &it.operands);
    let sums = operands
        .flat_map(build::parts)
        .filter(|_| !site.scope.is_exit);
    for sum in Vec::from_iter(sums) {
        if let Some(form) = site.linear(sum).filter(|it| it.terms.len() == 2)
            && form.atoms().all(|it| own.contains(&it))
        {
            let form = form.without_constant();
            out.between(site, guard, &form, &NEAR);
            for &other in own.iter().filter(|&&it| form.coefficient(it) == 0) {
                out.at_most(site, guard, &form.minus(&other.into()), &NEAR);
            }
        }
    }
}

/// That an output is what the body assigns it, under the conditions around that assignment.
pub fn values(site: &mut Site, out: &mut Proposals) {
    for output in site
        .wholes()
        .into_iter()
        .filter(|it| site.program.types.range(it.ty).is_some())
    {
        let mut equations = Vec::new();
        for step in &site.outline.steps {
            let [(target, Some(value))] = &step.writes[..] else {
                continue;
            };
            let is_plain =
                |it: &&Expr| it.calls().is_empty() && site.scope.text(&site.at_start(it)).is_some();
            if target.variable == output.variable
                && is_plain(&value)
                && equations.len() < MOST_VALUES
            {
                let equation = build::compare(
                    Comparison::Equal,
                    build::read(output.clone()),
                    site.at_start(value),
                );
                let conditions = step
                    .conditions
                    .iter()
                    .filter(is_plain)
                    .map(|it| site.at_start(it));
                equations.push((build::conjunction(conditions), equation));
            }
        }
        let mut options = Vec::new();
        for (condition, equation) in equations {
            let guard = condition.clone().and_then(|it| site.atom(it));
            out.facts(site, guard, [equation.clone()]);
            options.extend(build::conjunction(condition.into_iter().chain([equation])));
        }
        if options.len() > 1 {
            out.facts(
                site,
                None,
                options
                    .into_iter()
                    .reduce(|a, b| build::logic(Logic::Or, a, b)),
            );
        }
    }
}

/// The conditions under which the body throws: some holds where it is left so, and none at its end.
pub fn throws(site: &mut Site, out: &mut Proposals) {
    let (program, mut causes) = (site.program, Vec::new());
    for step in &site.outline.steps {
        let conditions = step.conditions.iter().filter(|it| it.calls().is_empty());
        let conditions = conditions.map(|it| site.at_start(it));
        let conditions = Vec::from_iter(conditions.filter(|it| site.scope.text(it).is_some()));
        if matches!(step.statement.kind, StatementKind::Throw(_)) {
            causes.push(build::conjunction(conditions));
        }
        for call in step
            .statement
            .calls()
            .into_iter()
            .filter(|it| !program[it.callee].escapes.is_empty())
        {
            let conditions = step.conditions.iter().filter(|it| it.calls().is_empty());
            let callee = &program[call.callee];
            let actual = |variable| {
                call.arguments
                    .get(callee.parameters.iter().position(|&it| it == variable)?)
            };
            let known = callee
                .contract
                .abrupt
                .iter()
                .map(|it| build::as_assertion(program, &build::substitute(&it.1, actual)));
            let all = conditions
                .cloned()
                .chain(known)
                .map(|it| site.at_start(&it));
            causes.push(build::conjunction(
                all.filter(|it| site.scope.text(it).is_some()),
            ));
        }
    }
    if matches!(site.boundary, Boundary::Escape(_)) {
        let any = causes.into_iter().collect::<Option<Vec<_>>>();
        let any = any.and_then(|it| it.into_iter().reduce(|a, b| build::logic(Logic::Or, a, b)));
        out.facts(site, None, [build::truth(false)].into_iter().chain(any));
    } else {
        for cause in causes.into_iter().flatten() {
            out.facts(site, None, [build::not(program, &cause)]);
        }
    }
}

/// Each Boolean either way, that an output is not the constant that stands for none, and the body's
/// conditions on its inputs.
pub fn guards(site: &mut Site, with_conditions: bool) -> Vec<Atom> {
    let (program, mut guards) = (site.program, Vec::new());
    for &flag in site.scalars.iter().filter(|&&it| site.is_boolean(it)) {
        guards.extend([site[flag].clone(), build::not(program, &site[flag])]);
    }
    for (target, value) in site.outline.steps.iter().flat_map(|it| &it.writes) {
        if let Some(none @ (-1 | 0)) = value.as_ref().and_then(Expr::constant)
            && site.routine().result == Some(target.variable)
            && program.types.precision(target.ty).is_some()
        {
            guards.push(build::compare(
                Comparison::NotEqual,
                build::read(target.clone()),
                build::number(none),
            ));
        }
    }
    let conditions = site
        .outline
        .steps
        .iter()
        .filter_map(|it| it.conditions.last());
    let conditions = conditions.filter(|it| with_conditions && it.calls().is_empty());
    guards.extend(conditions.map(|it| site.at_start(it)));
    let mut atoms = Vec::new();
    for atom in guards.into_iter().filter_map(|it| site.atom(it)) {
        if atoms.len() < MOST_GUARDS && !atoms.contains(&atom) {
            atoms.push(atom);
        }
    }
    atoms
}

/// What is defined beyond the `settled` variables: wholes, fields, and arrays as far as some scalar.
pub fn definedness(
    site: &mut Site,
    guard: Option<Atom>,
    settled: &[VariableId],
    out: &mut Proposals,
) {
    let program = site.program;
    let ends = [site.numbers(), site.given_scalars()].concat();
    for whole in site
        .wholes()
        .into_iter()
        .filter(|it| !settled.contains(&it.variable))
    {
        let is_defined = build::defined(program, whole.clone(), None);
        let is_kept = build::implies(site.at_start(&is_defined), is_defined.clone());
        let is_kept = Some(is_kept).filter(|_| site.scope.is_exit && guard.is_none());
        out.facts(site, guard, [is_defined].into_iter().chain(is_kept));
        for leaf in leaves(program, whole) {
            out.facts(site, guard, [build::defined(program, leaf.clone(), None)]);
            for &end in ends.iter().take(MOST_PAIRED) {
                let ladder = Vec::from_iter(stretches(site, &leaf, end));
                out.facts(site, guard, ladder);
            }
        }
    }
}

fn stretches(site: &Site, array: &Place, end: Atom) -> impl Iterator<Item = Expr> {
    let index = match site.program.types[array.ty] {
        Type::Array { index, .. } => Some(index),
        _ => None,
    };
    [(0, 0), (0, -1), (1, 0)]
        .into_iter()
        .filter_map(move |(skipped, short)| {
            let first = build::constant(site.program.types.bounds(index?).0 + skipped, index?);
            let last = site.ordinal(&Linear::from(end).offset(short), index?)?;
            Some(build::defined(
                site.program,
                array.clone(),
                Some((first, last)),
            ))
        })
}
