//! What the elements of an array hold.

use pasver_semantics::{Arithmetic, Comparison, Expr, Int, Place, Selector, Time};

use super::limits::estimate;
use super::motion::counters;
use super::segments::{Range, covered, families, for_each, index_type, whole_range};
use crate::expressions::build;
use crate::sites::clause::Proposals;
use crate::sites::loops::LoopSite;

/// The most assignments to elements, and the most families of one variable, that are looked at.
const MOST_PLACES: usize = 8;
/// The most constants that an element is compared with, in each direction.
const MOST_LIMITS: usize = 6;

pub fn propose(site: &mut LoopSite, out: &mut Proposals) {
    let mut writes = site.writes();
    writes.retain(|(place, _)| place.subscripts().any(|it| site.changes(it)));
    for (place, value) in writes.iter().take(MOST_PLACES) {
        let Some(value) = value
            .as_ref()
            .filter(|_| site.program.types.range(place.ty).is_some())
        else {
            continue;
        };
        let limits = limits(site, place, value);
        bounds(site, place, None, &limits, out);
        growth(site, place, value, out);
        for position in 0..place.path.len() {
            for ranges in covered(site, place, position) {
                assigned(site, place, position, &ranges, value, out);
                untouched(site, place, position, &ranges, out);
                for range in ranges
                    .iter()
                    .take(2)
                    .filter(|it| !build::has_entry(&it.0) && !build::has_entry(&it.1))
                {
                    bounds(site, place, Some((position, range)), &limits, out);
                }
            }
        }
    }
    for variable in site.changed.clone() {
        let writes = site.writes_to(variable);
        let mut spared = families(site, build::whole(site.program, variable));
        spared.retain(|it| writes.iter().all(|write| write.0.overlap(it).is_none()));
        for family in spared.iter().take(MOST_PLACES) {
            let same = for_each(site, family, None, |it| {
                with_entry(site, Comparison::Equal, it)
            });
            out.facts(site, None, same);
        }
    }
}

fn with_entry(site: &LoopSite, op: Comparison, element: Place) -> Option<Expr> {
    site.program.types.range(element.ty)?;
    let before = element.clone().at(Time::LoopEntry, element.span);
    Some(build::compare(
        op,
        build::read(element),
        build::read(before),
    ))
}

/// The ends of the value's range, the constants that the array or the value is compared with, and
/// the numbers next to those.
fn limits(site: &LoopSite, place: &Place, value: &Expr) -> Vec<Int> {
    let (program, outline) = (site.program, site.outline);
    let (mut limits, mut neighbours) = (vec![0], Vec::new());
    limits.extend(
        estimate(program, value)
            .into_iter()
            .flat_map(|it| [it.0, it.1]),
    );
    let mut related = program.mentions(value);
    related.insert(place.variable);
    related.retain(|&it| Some(it) != site.control);
    let texts = outline
        .steps
        .iter()
        .flat_map(|it| it.operands.iter().chain(&it.assertions));
    for (left, right) in texts
        .chain(outline.contract.iter().copied())
        .flat_map(build::comparisons)
    {
        for (side, other) in [(left, right), (right, left)] {
            if side
                .place()
                .is_some_and(|it| related.contains(&it.variable))
            {
                limits.extend(other.constant());
                neighbours.extend(
                    other
                        .constant()
                        .into_iter()
                        .flat_map(|it| [-1, 1].map(|step| it.saturating_add(step))),
                );
            }
        }
    }
    for (target, value) in outline.steps.iter().flat_map(|step| &step.writes) {
        let range = value
            .as_ref()
            .filter(|_| related.contains(&target.variable));
        let range = range.and_then(|it| estimate(program, it));
        limits.extend(range.into_iter().flat_map(|it| [it.0, it.1]));
    }
    limits.extend(neighbours);
    let (low, high) = program.types.bounds(place.ty);
    let mut seen = std::collections::BTreeSet::new();
    limits.retain(|&it| low < it && it < high && seen.insert(it));
    limits.truncate(MOST_LIMITS);
    limits.sort_unstable();
    limits
}

fn bounds(
    site: &mut LoopSite,
    place: &Place,
    chosen: Option<(usize, &Range)>,
    limits: &[Int],
    out: &mut Proposals,
) {
    let bound = |op, &limit: &Int| {
        let limit = build::constant(limit, place.ty);
        for_each(site, place, chosen, |it| {
            Some(build::compare(op, build::read(it), limit))
        })
    };
    let above = limits
        .iter()
        .rev()
        .filter_map(|it| bound(Comparison::AtLeast, it));
    let below = limits.iter().filter_map(|it| bound(Comparison::AtMost, it));
    for ladder in [Vec::from_iter(above), Vec::from_iter(below)] {
        out.facts(site, None, ladder);
    }
}

/// Each element that has been passed holds what it was assigned.
fn assigned(
    site: &mut LoopSite,
    place: &Place,
    position: usize,
    ranges: &[Range],
    value: &Expr,
    out: &mut Proposals,
) {
    let holds = |element: Place| {
        let pairs: Vec<_> = place.subscripts().zip(element.subscripts()).collect();
        let general = build::substitute(value, |variable| {
            let is_it = |it: &Expr| {
                it.place()
                    .is_some_and(|it| it.variable == variable && it.path.is_empty())
            };
            pairs.iter().find(|it| is_it(it.0)).map(|it| it.1)
        });
        let general = site.expr_at_entry(&general);
        Some(build::compare(
            Comparison::Equal,
            build::read(element.clone()),
            general,
        ))
    };
    let each = |range| for_each(site, place, Some((position, range)), holds);
    let ladder: Vec<Expr> = ranges.iter().filter_map(each).collect();
    out.facts(site, None, ladder);
}

/// The elements that lie ahead are as they were.
fn untouched(
    site: &mut LoopSite,
    place: &Place,
    position: usize,
    ranges: &[Range],
    out: &mut Proposals,
) {
    let (Some(index), Selector::Index(_)) =
        (index_type(site, place, position), &place.path[position])
    else {
        return;
    };
    let (first, last) = whole_range(site, index);
    let mut ladder = Vec::new();
    for (low, high) in ranges.iter().rev() {
        let (edge, step) = if site.changes(high) {
            (high, 1)
        } else {
            (low, -1)
        };
        let Some(next) = site
            .linear(edge)
            .and_then(|it| site.ordinal(&it.offset(step), index))
        else {
            continue;
        };
        let rest = if step > 0 {
            (next, last.clone())
        } else {
            (first.clone(), next)
        };
        let is_same = |it| with_entry(site, Comparison::Equal, it);
        ladder.extend(for_each(site, place, Some((position, &rest)), is_same));
    }
    out.facts(site, None, ladder);
}

/// An element that is added to, as in a histogram, gains a bounded amount in each circuit.
fn growth(site: &mut LoopSite, place: &Place, value: &Expr, out: &mut Proposals) {
    let pasver_semantics::ExprKind::Arithmetic(Arithmetic::Add, left, gain) = &value.kind else {
        return;
    };
    if left.place().is_none_or(|it| it.overlap(place).is_none())
        || site.program.types.is_fixed(place.ty)
    {
        return;
    }
    let rises = for_each(site, place, None, |it| {
        with_entry(site, Comparison::AtLeast, it)
    });
    out.facts(site, None, rises);
    let Some((least, most)) = estimate(site.program, gain) else {
        return;
    };
    for counter in counters(site).iter().take(2) {
        let Some(before) = site.at_entry(&counter.progress()) else {
            continue;
        };
        for (op, rate) in [
            (Comparison::AtMost, most),
            (Comparison::AtLeast, least.min(0)),
        ] {
            let gained = site.number(&counter.progress().minus(&before).times(rate));
            let bounded = for_each(site, place, None, |element| {
                let before = site.expr_at_entry(&build::read(element.clone()));
                let limit = build::arithmetic(Arithmetic::Add, before, gained?);
                Some(build::compare(op, build::read(element), limit))
            });
            out.facts(site, None, bounded.filter(|_| rate != 0));
        }
    }
}
