//! The search for one unit: ever costlier kinds of candidate, until every check is proved.

use pasver_syntax::Span;
use pasver_vcgen::Reason;

use crate::candidates::relations::{self, Numbers};
use crate::candidates::{assertions, contents, definedness, searched};
use crate::clause::Proposals;
use crate::eliminate::{establish, requests};
use crate::site::Site;
use crate::trial::{Addition, Trial, is_proved};
use crate::workbench::Workbench;
use crate::{links, measure};

/// A check of the program. Those with one reason and place stand or fall together.
pub type Check = (Reason, Span);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    Definedness,
    Ranges,
    Rates,
    Relations,
    Contents,
    Searched,
    Paths,
}

/// A stage comes again because it may gain from those between. Rates go out one loop at a time.
const STAGES: [Stage; 15] = {
    use Stage::*;
    [
        Definedness,
        Ranges,
        Rates,
        Rates,
        Rates,
        Relations,
        Rates,
        Contents,
        Rates,
        Searched,
        Rates,
        Paths,
        Rates,
        Ranges,
        Contents,
    ]
};

pub struct Task<'a> {
    /// The loops that may get clauses, in order.
    pub open: &'a [usize],
    /// The loops that may get measures.
    pub measured: &'a [usize],
    /// The checks to prove.
    pub is_wanted: &'a dyn Fn(Check) -> bool,
}

/// Adds to what is known at the loops, and returns the checks that still fail.
pub fn run(bench: &mut Workbench, sites: &mut [Site], task: &Task) -> Vec<Check> {
    let needs_measures = task.measured.iter().any(|&it| sites[it].needs_measure());
    // Most variables are plainly defined throughout, and then their parts need no candidates.
    let mut wholes: Vec<Proposals> = sites.iter().map(|_| Proposals::default()).collect();
    for &index in task.open {
        definedness::variables(&mut sites[index], &mut wholes[index]);
    }
    establish(bench, sites, wholes);
    let mut failures: Option<Vec<Check>> = None;
    // The stages that have run since something was last learnt.
    let mut fruitless = Vec::new();
    for stage in STAGES {
        if (stage == Stage::Definedness && needs_measures) || fruitless.contains(&stage) {
            continue;
        }
        let open = bearing_on(sites, task.open, failures.as_deref());
        if open.is_empty() || bench.is_exhausted() {
            break;
        }
        let before: Vec<_> = sites.iter().map(|site| site.known.clone()).collect();
        let proposals = propose(bench, sites, &open, stage, failures.as_deref());
        establish(bench, sites, proposals);
        let has_learnt = sites.iter().zip(before).any(|(site, it)| site.known != it);
        if has_learnt {
            fruitless.clear();
        } else {
            fruitless.push(stage);
        }
        if has_learnt || failures.is_none() {
            measure::find(bench, sites, task.measured);
            let is_asked = |check| match &failures {
                Some(failures) => failures.contains(&check),
                None => (task.is_wanted)(check),
            };
            let failed = failing(bench, sites, &is_asked);
            let involved = sites[0].survey.involved_in(failed.iter().map(|it| it.1));
            sites.iter_mut().for_each(|site| site.attend_to(&involved));
            failures = Some(failed);
        }
    }
    failures.unwrap_or_else(|| failing(bench, sites, task.is_wanted))
}

/// The loops that are linked to a failing check, and that control can have been in before one.
fn bearing_on(sites: &[Site], open: &[usize], failures: Option<&[Check]>) -> Vec<usize> {
    let (Some(failures), Some(survey)) = (failures, sites.first().map(|it| it.survey)) else {
        return open.to_vec();
    };
    let checks: Vec<Span> = failures.iter().map(|it| it.1).collect();
    let is_linked = links::loops_linked_to(survey, &checks);
    // A check that is reported outside the body belongs to the contract.
    let body = survey.steps[0].statement.span.start;
    let bears = |&index: &usize| {
        let outward = std::iter::successors(Some(index), |&it| survey.loops[it].parent);
        let start = sites[outward.last().unwrap_or(index)].it.keyword.start;
        is_linked[index] && checks.iter().any(|it| it.start >= start || it.start < body)
    };
    open.iter().copied().filter(bears).collect()
}

fn propose(
    bench: &mut Workbench,
    sites: &mut [Site],
    open: &[usize],
    stage: Stage,
    failures: Option<&[Check]>,
) -> Vec<Proposals> {
    let mut all: Vec<Proposals> = sites.iter().map(|_| Proposals::default()).collect();
    match stage {
        Stage::Rates => searched::rates(bench, sites, open, &mut all),
        Stage::Searched => searched::stable_ranges(bench, sites, open, &mut all),
        _ => {}
    }
    let is_numeric = |check: &Check| {
        use Reason::*;
        matches!(
            check.0,
            Subscript(_) | Item | Range(_) | Overflow(_) | Divisor | Case
        )
    };
    let lacks_definedness = failures.is_none_or(|it| !it.iter().all(is_numeric));
    let places: Vec<Span> = failures.into_iter().flatten().map(|it| it.1).collect();
    for &index in open {
        let out = &mut all[index];
        if stage == Stage::Searched {
            searched::by_circuit(bench, sites, index, out);
        }
        let guards = match stage {
            Stage::Relations => relations::plain_guards(&mut sites[index]),
            Stage::Paths => relations::path_guards(&mut sites[index], &places),
            _ => Vec::new(),
        };
        if lacks_definedness
            && stage != Stage::Searched
            && (stage != Stage::Rates || !out.ladders.is_empty())
        {
            definedness::places(&mut sites[index], None, out);
            definedness::segments(sites, index, out);
            if matches!(stage, Stage::Relations | Stage::Paths) {
                definedness::kept(&mut sites[index], out);
            }
            for &guard in &guards {
                definedness::places(&mut sites[index], Some(guard), out);
            }
            if stage == Stage::Paths {
                definedness::guarded_segments(&mut sites[index], &guards, out);
            }
        }
        propose_values(&mut sites[index], stage, &guards, out);
    }
    all
}

fn propose_values(
    site: &mut Site,
    stage: Stage,
    guards: &[crate::linear::Atom],
    out: &mut Proposals,
) {
    if stage == Stage::Contents {
        contents::propose(site, out);
        searched::products(site, out);
        assertions::as_they_stand(site, None, out);
        assertions::so_far(site, None, out);
        for guard in relations::plain_guards(site) {
            assertions::so_far(site, Some(guard), out);
        }
    }
    if !matches!(stage, Stage::Ranges | Stage::Relations | Stage::Paths) {
        return;
    }
    let numbers = Numbers::new(site);
    numbers.ranges(site, None, out);
    relations::directions(site, out);
    assertions::as_they_stand(site, None, out);
    if stage != Stage::Ranges {
        numbers.relations(site, None, out);
        relations::meanings_of_flags(site, out);
        relations::strides(site, out);
    }
    for &guard in guards {
        numbers.ranges(site, Some(guard), out);
        assertions::as_they_stand(site, Some(guard), out);
    }
    if stage == Stage::Paths {
        for guard in [guards, &relations::plain_guards(site)].concat() {
            numbers.relations(site, Some(guard), out);
        }
    }
}

/// Lowers the unit as it stands, and tries some of its checks.
pub fn failing(
    bench: &mut Workbench,
    sites: &[Site],
    is_asked: &dyn Fn(Check) -> bool,
) -> Vec<Check> {
    let mut lowering = requests(sites, false);
    for (request, site) in lowering.iter_mut().zip(sites) {
        request.annotation.measure = site.measure.clone();
    }
    let trial = Trial::new(bench, sites, lowering);
    let (mut questions, mut checks) = (Vec::new(), Vec::new());
    for (position, entry) in trial.entries.iter().enumerate() {
        if let Some(check) = entry.check.filter(|&it| is_asked(it)) {
            let formula = entry.formula;
            questions.push(Addition::new(position, formula));
            checks.push(check);
        }
    }
    let answers = checks.into_iter().zip(trial.check(bench, &[], &questions));
    answers
        .filter(|it| !is_proved(&it.1))
        .map(|it| it.0)
        .collect()
}
