//! Candidates drawn from what the block has to prove: its contract, its assertions and the
//! contracts of what it calls, as they stand and with the loop's limit replaced by its counter.

use pasver_semantics::{Comparison, Expr, ExprKind, Int, Logic, LoopKind, Time, unsealed};

use super::motion::counters;
use crate::expressions::build;
use crate::sites::clause::Proposals;
use crate::sites::linear::{Atom, Linear};
use crate::sites::loops::LoopSite;

/// The most assertions that one loop draws on.
const MOST_ASSERTIONS: usize = 48;

/// The conjuncts that bear on what the loop changes or goes through, as they would read at the loop.
fn goals(site: &LoopSite) -> Vec<Expr> {
    let (outline, program) = (site.outline, site.program);
    let own = outline.loops[site.index].steps.clone();
    let steps = outline.steps[own.start..]
        .iter()
        .chain(&outline.steps[..own.start]);
    let asserted = steps.flat_map(|step| &step.assertions);
    let yielded = program
        .modules_around(outline.block)
        .flat_map(|it| &program[it].contract.invariant);
    let clauses = outline
        .contract
        .iter()
        .copied()
        .chain(asserted)
        .chain(yielded.map(|it| &**it));
    let mut goals = Vec::new();
    for clause in clauses.flat_map(Expr::conjuncts) {
        if !program.types.is_boolean(clause.ty) {
            continue;
        }
        let mut moved = clause.clone();
        for (target, value) in outline.steps[own.end..]
            .iter()
            .rev()
            .flat_map(|it| &it.writes)
        {
            if target.path.is_empty()
                && !site.changed.contains(&target.variable)
                && build::size(&moved) < 100
            {
                moved = build::substitute(&moved, |it| {
                    value.as_ref().filter(|_| it == target.variable)
                });
            }
        }
        for goal in [clause, &moved] {
            let goal = without_old(site, &site.localised(goal));
            if (site.changes(&goal) || build::has_quantifier(&goal))
                && goals.len() < MOST_ASSERTIONS
            {
                goals.push(goal);
            }
        }
    }
    goals
}

/// A STATE cannot say `.old`; the value before the loop is the nearest thing.
fn without_old(site: &LoopSite, expr: &Expr) -> Expr {
    build::rewrite(expr, &mut |part| match &mut unsealed::open(part).kind {
        ExprKind::Read(place) | ExprKind::Defined(place, _) if place.time == Time::Old => {
            let is_changed = site.changed.contains(&place.variable);
            unsealed::open(place).time = if is_changed {
                Time::LoopEntry
            } else {
                Time::Now
            };
        }
        ExprKind::Call(call) if call.time == Time::Old => call.time = Time::LoopEntry,
        _ => {}
    })
}

pub fn as_they_stand(site: &mut LoopSite, guard: Option<Atom>, out: &mut Proposals) {
    let measure = site
        .it
        .measure
        .as_ref()
        .map(|it| site.localised(it.1.value()));
    if let Some(form) = measure.and_then(|it| site.linear(&it)) {
        out.at_most(site, guard, &form.times(-1), &[-1, 0]);
    }
    for goal in goals(site) {
        if site.changes(&goal) {
            propose(site, guard, &goal, out);
        }
    }
}

fn propose(site: &mut LoopSite, guard: Option<Atom>, goal: &Expr, out: &mut Proposals) {
    let count = out.ladders.len();
    match &goal.kind {
        ExprKind::Compare(op, ..) if !build::has_quantifier(goal) => {
            for difference in site.differences(goal).iter().take(1) {
                out.between(site, guard, difference, &[-1, 0, 1]);
            }
            // The ladders hold the comparison itself, in a tidier form.
            if *op != Comparison::NotEqual && out.ladders.len() > count {
                return;
            }
        }
        ExprKind::Logic(Logic::Implies, premise, conclusion) if guard.is_none() => {
            let premise = site.atom((**premise).clone());
            for conjunct in conclusion
                .conjuncts()
                .into_iter()
                .filter(|_| premise.is_some())
            {
                propose(site, premise, conjunct, out);
            }
        }
        _ => {}
    }
    out.facts(site, guard, [goal.clone()]);
}

/// What is wanted of the whole, said of the part that has been done.
pub fn so_far(site: &mut LoopSite, guard: Option<Atom>, out: &mut Proposals) {
    let mut limits: Vec<Expr> = Vec::new();
    if let LoopKind::For { .. } = site.it.kind {
        limits.push(site.localised(&site.steps()[0].operands[1]));
    }
    for test in site.test() {
        let sides = build::comparisons(&test)
            .into_iter()
            .flat_map(|it| [it.0, it.1]);
        limits.extend(sides.filter(|it| !site.changes(it)).cloned());
    }
    let limits: Vec<String> = limits.iter().filter_map(|it| site.scope.text(it)).collect();
    let mut goals = goals(site);
    // What is promised under a condition may hold of the part under another.
    let conclusions = goals.iter().filter_map(|goal| match &goal.kind {
        ExprKind::Logic(Logic::Implies | Logic::Or, _, conclusion) => Some((**conclusion).clone()),
        _ => None,
    });
    goals.extend(Vec::from_iter(conclusions));
    for counter in counters(site).into_iter().take(3) {
        let sign = counter.step.signum();
        let is_exact = site.is_control(counter.atom);
        let lags = if is_exact && site.it.after.is_empty() {
            0..1
        } else {
            0..2
        };
        for lag in lags {
            let edge = Linear::from(counter.atom).offset(-sign * lag);
            let Some(edge) = site.ordinal(&edge, site[counter.atom].ty) else {
                continue;
            };
            for goal in &goals {
                for variant in [
                    shortened(site, goal, &edge, sign),
                    replaced(site, goal, &limits, &edge),
                ] {
                    out.facts(site, guard, variant);
                }
            }
        }
    }
}

/// The goal with the far end of each outermost range moved to the edge.
fn shortened(site: &LoopSite, goal: &Expr, edge: &Expr, sign: Int) -> Option<Expr> {
    let (types, mut goal) = (&site.program.types, goal.clone());
    let end = match &mut unsealed::open(&mut goal).kind {
        ExprKind::Quantified(it) if sign > 0 => &mut it.high,
        ExprKind::Quantified(it) => &mut it.low,
        ExprKind::Defined(_, Some(range)) if sign > 0 => &mut range.1,
        ExprKind::Defined(_, Some(range)) => &mut range.0,
        ExprKind::Logic(_, left, right) | ExprKind::Compare(_, left, right) => {
            let [a, b] = [&**left, &**right].map(|it| shortened(site, it, edge, sign));
            let is_new = a.is_some() || b.is_some();
            (**left, **right) = (a.unwrap_or(*left.clone()), b.unwrap_or(*right.clone()));
            return is_new.then_some(goal);
        }
        _ => return None,
    };
    (types.family(end.ty) == types.family(edge.ty)).then(|| *end = edge.clone())?;
    Some(goal)
}

fn replaced(site: &LoopSite, goal: &Expr, limits: &[String], edge: &Expr) -> Option<Expr> {
    let (types, mut is_new) = (&site.program.types, false);
    let goal = build::rewrite(goal, &mut |part| {
        if types.family(part.ty) == types.family(edge.ty)
            && build::size(part) <= 5
            && site.scope.text(part).is_some_and(|it| limits.contains(&it))
        {
            (*part, is_new) = (edge.clone(), true);
        }
    });
    is_new.then_some(goal)
}
