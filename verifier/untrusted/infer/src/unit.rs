//! Inference for one unit, from its loops to the text of their clauses.

use pasver_vcgen::Reason;

use crate::clause::Clause;
use crate::site::{Site, needs_measure};
use crate::stages::{self, Check, Task};
use crate::workbench::Workbench;
use crate::{LoopClauses, Settings, clause, measure, select};

pub fn infer(bench: &mut Workbench, sites: &mut [Site], settings: &Settings) -> Vec<LoopClauses> {
    for site in sites.iter_mut() {
        site.is_closed = site.it.state_span.is_some() && !settings.strengthen;
    }
    let is_open = |site: &Site| !site.is_closed;
    let indices = |is_chosen: &dyn Fn(&Site) -> bool| -> Vec<usize> {
        sites
            .iter()
            .filter(|it| is_chosen(it))
            .map(|it| it.index)
            .collect()
    };
    let open = indices(&is_open);
    let closed = indices(&|it| !is_open(it) && needs_measure(it.it));
    let either = indices(&|it| is_open(it) || needs_measure(it.it));
    let keywords: Vec<_> = sites.iter().map(|site| site.it.keyword).collect();
    let ends_closed = |(_, span): Check| closed.iter().any(|&it| keywords[it] == span);

    let is_own = |check: Check| check.0 == Reason::NoMeasure || !keywords.contains(&check.1);
    let is_wanted = |check| is_own(check) && !ends_closed(check);
    let task = Task {
        open: &open,
        measured: &open,
        is_wanted: &is_wanted,
    };
    let mut failures = stages::run(bench, sites, &task);
    let has_failed = !failures.is_empty();
    if !closed.is_empty() {
        let is_wanted = |check| is_own(check) && ends_closed(check);
        let task = Task {
            open: &either,
            measured: &closed,
            is_wanted: &is_wanted,
        };
        failures.extend(stages::run(bench, sites, &task));
    }

    bench.renew();
    measure::tighten(bench, sites);
    sites.iter_mut().for_each(select::sort);
    // All that is known makes for a truer counterexample, and is shown with it.
    let is_kept = |site| has_failed && open.contains(&site);
    let measures: Vec<_> = sites.iter().map(|site| site.measure.clone()).collect();
    let all: Vec<_> = sites.iter().map(|site| site.known.clone()).collect();
    if has_failed {
        select::drop_implied(bench, sites);
    }
    if !either.iter().all(|&it| is_kept(it)) {
        select::keep_needed(bench, sites, &failures, &is_kept);
    }
    // The selection also knew the ranges of the elements that dropped clauses read.
    let reads_element = |(site, all): (&Site, &Vec<Clause>)| {
        let dropped = all.iter().filter(|it| !site.known.contains(it));
        let mut places = dropped
            .flat_map(Clause::atoms)
            .flat_map(|it| site[it].places());
        places.any(|place| place.subscripts().count() > 0)
    };
    if sites.iter().zip(&all).any(reads_element)
        && !stages::failing(bench, sites, &|it| !failures.contains(&it)).is_empty()
    {
        for ((site, known), measure) in sites.iter_mut().zip(all).zip(measures) {
            (site.known, site.measure) = (known, measure);
        }
    }
    sites.iter().filter_map(text).collect()
}

fn text(site: &Site) -> Option<LoopClauses> {
    let state = clause::state(site, &site.known);
    let clauses = LoopClauses {
        ordinal: site.index,
        state: state.iter().filter_map(|it| site.scope.text(it)).collect(),
        measure: site.measure.as_ref().and_then(|it| site.scope.text(it)),
    };
    (!clauses.state.is_empty() || clauses.measure.is_some()).then_some(clauses)
}
