//! What a loop knows of the elements that it has just passed, or that the loops around it have.

use pasver_semantics::{Expr, Int, LoopKind, Place};

use super::motion::counters;
use crate::expressions::build;
use crate::sites::clause::{Claim, Proposals};
use crate::sites::linear::{Atom, Linear};
use crate::sites::loops::LoopSite;

/// The most elements of one loop that are treated like scalars.
const MOST_ELEMENTS: usize = 4;
/// The most facts that a loop takes over from one around it.
const MOST_INHERITED: usize = 24;

/// The expression with a counter's variable moved by some steps.
fn shifted(site: &mut LoopSite, expr: &Expr, counter: Atom, by: Int) -> Option<Expr> {
    let variable = site[counter]
        .place()
        .filter(|it| it.path.is_empty())?
        .variable;
    let moved = site.ordinal(&Linear::from(counter).offset(by), site[counter].ty)?;
    let mut expr = build::substitute(expr, |it| (it == variable).then_some(&moved));
    // `a[i + 1 - 1]` is `a[i]`.
    expr = build::rewrite(&expr, &mut |part| {
        if site.program.types.precision(part.ty).is_some()
            && part.place().is_none()
            && let Some(plain) = site.linear(part).and_then(|it| site.ordinal(&it, part.ty))
        {
            *part = plain;
        }
    });
    Some(expr)
}

/// Where a FOR loop fills an array from its earlier elements: those that the next circuit reads.
pub fn frontier(site: &mut LoopSite) -> Vec<Atom> {
    let (LoopKind::For { is_upward, .. }, Some(&control)) = (
        &site.it.kind,
        site.scalars.iter().find(|&&it| site.is_control(it)),
    ) else {
        return Vec::new();
    };
    let (step, mut atoms) = (if *is_upward { 1 } else { -1 }, Vec::new());
    for (target, value) in site.writes() {
        let is_earlier = |it: &&Place| {
            it.variable == target.variable && it.subscripts().any(|index| site.changes(index))
        };
        let earlier = Vec::from_iter(
            value
                .iter()
                .flat_map(Expr::places)
                .filter(is_earlier)
                .cloned(),
        );
        let is_ordinal = site.program.types.range(target.ty).is_some();
        for place in earlier.into_iter().filter(|_| is_ordinal) {
            let is_itself = site.scope.text(&build::read(place.clone()))
                == site.scope.text(&build::read(target.clone()));
            let next = shifted(site, &build::read(place), control, step).filter(|_| !is_itself);
            atoms.extend(
                next.and_then(|it| site.atom(it))
                    .filter(|it| !atoms.contains(it)),
            );
        }
    }
    atoms.truncate(MOST_ELEMENTS);
    atoms
}

/// A search has found its test true of the element before the present one, and of all before that.
pub fn searches(site: &mut LoopSite, out: &mut Proposals) {
    let mut tests = site.test();
    tests.retain(|it| it.places().iter().any(|it| it.subscripts().count() > 0));
    for counter in counters(site).into_iter().filter(|it| it.step.abs() == 1) {
        let (Some(place), Some(&bound)) = (
            site[counter.atom].place().cloned(),
            site.outline.bound.first(),
        ) else {
            continue;
        };
        let each = build::read(build::whole(site.program, bound));
        let start = site.expr_at_entry(&site[counter.atom]);
        let last = site.ordinal(&Linear::from(counter.atom).offset(-counter.step), place.ty);
        let program = site.program;
        for test in tests
            .iter()
            .filter(|it| program.mentions(it).contains(&place.variable))
        {
            let before = shifted(site, test, counter.atom, -counter.step);
            out.facts(site, None, before);
            let general = build::substitute(test, |it| (it == place.variable).then_some(&each));
            let range = last.clone().map(|last| match counter.step > 0 {
                true => (start.clone(), last),
                false => (last, start.clone()),
            });
            let all = range.map(|it| build::for_all(bound, it, general));
            out.facts(site, None, all.filter(|_| place.path.is_empty()));
        }
    }
}

/// An inner loop has to keep what is proposed for the loops around it, as of their last circuit.
pub fn inherit(sites: &mut [LoopSite], proposals: &mut [Proposals], open: &[usize]) {
    for &index in open {
        let Some(outer) = sites[index].outline.loops[index].parent else {
            continue;
        };
        let claims = proposals[outer]
            .ladders
            .iter()
            .map(|it| &it[0])
            .filter(|it| it.guard.is_none());
        let facts = claims.filter_map(|it| match it.claim {
            Claim::Fact(atom) => Some(sites[outer][atom].clone()),
            Claim::Bound(_) => None,
        });
        let is_wanted = |it: &Expr| {
            build::has_quantifier(it) && !build::has_entry(it) && sites[index].changes(it)
        };
        let facts = Vec::from_iter(facts.filter(is_wanted).take(MOST_INHERITED));
        let count = match sites[outer].it.kind {
            LoopKind::For {
                variable,
                is_upward,
                ..
            } => Some((variable, if is_upward { -1 } else { 1 })),
            _ => None,
        };
        let (outline, site) = (sites[index].outline, &mut sites[index]);
        for fact in facts {
            let earlier = count.and_then(|(variable, back)| {
                let counter = site.atom(build::read(build::whole(outline.program, variable)))?;
                shifted(site, &fact, counter, back)
            });
            proposals[index].facts(site, None, [fact].into_iter().chain(earlier));
        }
    }
}
