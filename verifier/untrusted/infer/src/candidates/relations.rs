//! Ranges of scalars, and linear relations between them, plain or under a condition.

use pasver_semantics::{Arithmetic, Comparison, Expr, Int, Logic, Time, unsealed};
use pasver_syntax::Span;

use super::limits::{Hint, Limits, hints, limits};
use super::motion::{counters, motion};
use crate::expressions::build;
use crate::sites::clause::Proposals;
use crate::sites::linear::{Atom, Linear};
use crate::sites::loops::LoopSite;

/// The most scalars that are related in pairs, of those that change and of those that do not.
const MOST_PAIRED: usize = 8;
/// The most conditions that guard candidates.
const MOST_GUARDS: usize = 6;
/// The most counters that are related in threes.
const MOST_SHARING: usize = 4;
const NEAR: [Int; 3] = [-1, 0, 1];

/// What the text suggests about a loop's scalars.
pub struct Numbers {
    hints: Vec<Hint>,
    pub limits: Limits,
}

impl Numbers {
    pub fn new(site: &mut LoopSite) -> Numbers {
        let hints = hints(site);
        let limits = limits(site, &hints);
        Numbers { hints, limits }
    }

    /// Constant bounds, and how far the two sides of the loop's test can part.
    pub fn ranges(&self, site: &mut LoopSite, guard: Option<Atom>, out: &mut Proposals) {
        for (&atom, limits) in &self.limits {
            out.between(site, guard, &atom.into(), limits);
        }
        let mut gaps = NEAR.to_vec();
        for step in counters(site).iter().map(|counter| counter.step) {
            gaps.extend([step, -step, step - step.signum(), step.signum() - step]);
        }
        for test in site.outline.test_of(site.it).iter() {
            for difference in site.differences(test) {
                if difference.terms.len() > 1 || !self.is_scalar(&difference) {
                    out.between(site, guard, &difference, &gaps);
                }
            }
        }
    }

    fn is_scalar(&self, form: &Linear) -> bool {
        form.atoms().all(|atom| self.limits.contains_key(&atom))
    }

    /// Differences and sums of two scalars, and the forms that the text uses.
    pub fn relations(&self, site: &mut LoopSite, guard: Option<Atom>, out: &mut Proposals) {
        for hint in self
            .hints
            .iter()
            .filter(|it| it.form.terms.len() > 1 && !it.is_test)
        {
            let (low, high) = hint.range;
            out.at_most(site, guard, &hint.form.times(-1), &[-low, 1 - low]);
            out.at_most(site, guard, &hint.form, &[high, high + 1]);
        }
        for operand in site.steps()[1..].iter().flat_map(|step| &step.operands) {
            for difference in site.differences(operand) {
                if difference.terms.len() > 1 && is_of_whole_places(site, &difference) {
                    out.between(site, guard, &difference, &NEAR);
                }
            }
        }
        let mut changing = site.numbers();
        changing.truncate(MOST_PAIRED);
        let steady = steady_scalars(site);
        for (position, &atom) in changing.iter().enumerate() {
            let form = Linear::from(atom);
            for copy in motion(site, atom).copies {
                if !copy.terms.is_empty() && is_of_whole_places(site, &copy) {
                    out.between(site, guard, &form.minus(&copy), &[0]);
                }
            }
            for &other in changing[position + 1..].iter().chain(&steady) {
                let types = &site.program.types;
                if types.family(site[atom].ty) == types.family(site[other].ty) {
                    out.between(site, guard, &form.minus(&other.into()), &NEAR);
                }
            }
        }
    }
}

fn is_of_whole_places(site: &LoopSite, form: &Linear) -> bool {
    let is_whole = |atom| {
        site[atom]
            .place()
            .is_some_and(|it| it.subscripts().count() == 0)
    };
    form.atoms().all(is_whole)
}

/// Scalars that the loop leaves alone and reads, and then those that the block mentions nearby.
pub fn steady_scalars(site: &mut LoopSite) -> Vec<Atom> {
    let outline = site.outline;
    let steps: Vec<_> = site.steps().iter().chain(site.neighbours()).collect();
    let texts = steps
        .iter()
        .flat_map(|step| step.operands.iter().chain(&step.assertions));
    let mut steady = Vec::new();
    for place in texts
        .chain(outline.contract.iter().copied())
        .flat_map(Expr::places)
    {
        let mut place = place.clone();
        unsealed::open(&mut place).time = Time::Now;
        if steady.len() < MOST_PAIRED
            && !site.changed.contains(&place.variable)
            && site.program[place.variable].is_state()
            && place.subscripts().count() == 0
            && site.program.types.range(place.ty).is_some()
            && let Some(atom) = site.atom(build::read(place))
            && !site.is_boolean(atom)
            && !steady.contains(&atom)
        {
            steady.push(atom);
        }
    }
    steady
}

/// That a scalar has only risen, only fallen, or stayed as it was; that a flag is set or clear;
/// and what the loop's test says of things that do not change.
pub fn directions(site: &mut LoopSite, out: &mut Proposals) {
    for atom in site.scalars.clone() {
        if site.is_control(atom) {
            continue;
        }
        let (form, value) = (Linear::from(atom), site[atom].clone());
        if site.is_boolean(atom) {
            let before = site.expr_at_entry(&value);
            let facts = [
                build::not(site.program, &value),
                value.clone(),
                build::implies(before.clone(), value.clone()),
                build::implies(value, before),
            ];
            facts.into_iter().for_each(|it| out.facts(site, None, [it]));
        } else if let Some(before) = site.at_entry(&form) {
            out.at_most(site, None, &before.minus(&form), &[-1, 0]);
            out.at_most(site, None, &form.minus(&before), &[-1, 0]);
        }
    }
    if matches!(site.it.kind, pasver_semantics::LoopKind::While(_)) {
        for conjunct in site.test() {
            if !site.changes(&conjunct) {
                out.facts(site, None, [conjunct]);
            }
        }
    }
}

/// That two counters move in step, or share the steps of a third between them, as in a merge.
pub fn shares(site: &mut LoopSite, out: &mut Proposals) {
    let mut counters = counters(site);
    counters.retain(|it| it.step.abs() == 1);
    counters.truncate(MOST_SHARING);
    let mut forms = Vec::new();
    for (position, one) in counters.iter().enumerate() {
        for other in counters[position + 1..]
            .iter()
            .filter(|it| it.atom != one.atom)
        {
            forms.push(one.progress().minus(&other.progress()));
            let both = one.progress().plus(1, &other.progress());
            let thirds = counters.iter().filter(|it| both.coefficient(it.atom) == 0);
            forms.extend(thirds.map(|it| both.minus(&it.progress())));
        }
    }
    for form in forms {
        if let Some(before) = site.at_entry(&form) {
            out.between(site, None, &form.minus(&before), &[0]);
        }
    }
}

/// That a counter with a long step has moved by a multiple of it.
pub fn strides(site: &mut LoopSite, out: &mut Proposals) {
    for counter in counters(site) {
        if counter.step.abs() == 1 || site.program.types.is_fixed(site[counter.atom].ty) {
            continue;
        }
        let progress = counter.progress();
        let moved = site.at_entry(&progress).map(|it| progress.minus(&it));
        for form in [Linear::from(counter.atom)].into_iter().chain(moved) {
            let is_multiple = site.number(&form).map(|value| {
                let rest =
                    build::arithmetic(Arithmetic::Mod, value, build::number(counter.step.abs()));
                build::compare(Comparison::Equal, rest, build::number(0))
            });
            out.facts(site, None, is_multiple);
        }
    }
}

/// That the loop will go round again, and each flag either way.
pub fn plain_guards(site: &mut LoopSite) -> Vec<Atom> {
    let mut guards: Vec<Expr> = build::conjunction(site.test()).into_iter().collect();
    for &flag in site.scalars.iter().filter(|&&it| site.is_boolean(it)) {
        guards.extend([site[flag].clone(), build::not(site.program, &site[flag])]);
    }
    distinct_guards(site, guards)
}

/// The conditions on the way to the checks that fail, that the loop ends, and its own conditions.
pub fn path_guards(site: &mut LoopSite, failures: &[Span]) -> Vec<Atom> {
    let (outline, program) = (site.outline, site.program);
    let mut guards: Vec<Expr> = Vec::new();
    for failure in failures {
        let step = outline.step_at(*failure);
        let conditions = step.iter().flat_map(|it| it.conditions.iter().rev());
        guards.extend(conditions.flat_map(Expr::conjuncts).cloned());
    }
    guards.extend(build::conjunction(site.test()).map(|it| build::not(program, &it)));
    let conditions = site
        .steps()
        .iter()
        .filter_map(|step| step.conditions.last());
    for condition in conditions.flat_map(Expr::conjuncts) {
        guards.extend([condition.clone(), build::not(program, condition)]);
    }
    let reads_no_element = |it: &Expr| it.places().iter().all(|it| it.subscripts().count() == 0);
    guards.sort_by_key(|it| !reads_no_element(it));
    distinct_guards(site, guards)
}

fn distinct_guards(site: &mut LoopSite, guards: Vec<Expr>) -> Vec<Atom> {
    let mut atoms = Vec::new();
    for guard in guards {
        let guard = site.localised(&guard);
        if atoms.len() < MOST_GUARDS
            && site.changes(&guard)
            && let Some(atom) = site.atom(guard)
            && !atoms.contains(&atom)
        {
            atoms.push(atom);
        }
    }
    atoms
}

/// What a flag stands for: the condition that it is assigned, or under which it is set.
pub fn meanings_of_flags(site: &mut LoopSite, out: &mut Proposals) {
    let program = site.program;
    let outside = site.steps()[0].conditions.len();
    for step in site.steps() {
        let [(target, Some(value))] = &step.writes[..] else {
            continue;
        };
        if !program.types.is_boolean(target.ty) || target.subscripts().count() > 0 {
            continue;
        }
        let flag = build::read(target.clone());
        let (set, clear) = (flag.clone(), build::not(program, &flag));
        let conditions = step.conditions[outside..].iter().cloned();
        let meanings = match value.constant() {
            Some(0) => vec![(clear, conditions.collect())],
            Some(_) => vec![(set, conditions.collect())],
            None => vec![
                (set, vec![value.clone()]),
                (clear, vec![build::not(program, value)]),
            ],
        };
        for (state, facts) in meanings {
            for fact in facts.iter().flat_map(Expr::conjuncts) {
                let fact = site.localised(fact);
                let converse = build::logic(Logic::Implies, fact.clone(), state.clone());
                out.facts(site, None, [build::implies(state.clone(), fact)]);
                out.facts(site, None, [converse]);
            }
        }
    }
}
