//! Candidate elimination, after Flanagan and Leino's Houdini.
//!
//! The top rung of every ladder is assumed where its loop resumes, and asked for at the cut. A
//! counter-model moves each ladder that it falsifies down to the first rung that it satisfies.
//! When a whole round is proved, the rungs that are left hold together by induction.

use std::collections::VecDeque;

use pasver_prover::Outcome;

use crate::clause::{self, Clause, Proposals};
use crate::site::Site;
use crate::trial::{Moment, Request, Trial, is_proved, model_of};
use crate::workbench::Workbench;

/// How many numeric candidates make one question.
const GROUP: usize = 8;

struct Ladder {
    rungs: VecDeque<Clause>,
    /// Whether it is asked for alone, since the prover may not decide it.
    is_hard: bool,
    /// Whether it has moved since it was last proved.
    has_moved: bool,
}

/// Lowers the unit with what is known at each loop, or with only what that says of values.
pub fn requests(sites: &[Site], is_numeric: bool) -> Vec<Request> {
    let request = |site: &Site| {
        let mut known = site.known.clone();
        known.retain(|it| !is_numeric || !it.is_about_definedness(site));
        let mut request = Request::default();
        request.annotation.state = clause::state(site, &known);
        request
    };
    sites.iter().map(request).collect()
}

/// Adds to what is known at each loop. No value depends on definedness, and quantifiers make
/// models costly, so the numeric candidates go first and by themselves.
pub fn establish(bench: &mut Workbench, sites: &mut [Site], proposals: Vec<Proposals>) {
    let (mut numeric, mut others) = (Vec::new(), Vec::new());
    for (site, proposals) in sites.iter().zip(proposals) {
        let ladder = |rungs: Vec<Clause>| Ladder {
            is_hard: !rungs[0].is_numeric(site),
            rungs: rungs.into(),
            has_moved: true,
        };
        let ladders = proposals.ladders.into_iter().map(ladder);
        let (hard, easy): (Vec<_>, Vec<_>) = ladders.partition(|it| it.is_hard);
        numeric.push(easy);
        others.push(hard);
    }
    eliminate(bench, sites, numeric, true);
    eliminate(bench, sites, others, false);
}

fn eliminate(
    bench: &mut Workbench,
    sites: &mut [Site],
    mut ladders: Vec<Vec<Ladder>>,
    is_numeric: bool,
) {
    if ladders.iter().all(Vec::is_empty) || bench.is_exhausted() {
        return;
    }
    let mut requests = requests(sites, is_numeric);
    for (request, ladders) in requests.iter_mut().zip(&ladders) {
        let rungs = ladders.iter().flat_map(|ladder| &ladder.rungs);
        request.atoms.extend(rungs.flat_map(Clause::atoms));
    }
    let mut trial = Trial::new(bench, sites, requests);
    if is_numeric {
        trial.ignore_definedness();
    }
    for (site, ladders) in ladders.iter_mut().enumerate() {
        ladders.retain(|_| trial.reaches(site));
    }
    // Nothing that happens to a loop matters to those whose cuts come before its resumption.
    let mut first_open = 0;
    while first_open < sites.len() && !bench.is_exhausted() {
        let is_whole = ladders.iter().flatten().all(|it| !it.has_moved)
            || ladders[first_open..]
                .iter()
                .flatten()
                .all(|it| it.has_moved);
        let first_moved = round(bench, &mut trial, &mut ladders, first_open, is_whole);
        if is_whole {
            let survey = sites[0].survey;
            let outward = std::iter::successors(first_moved, |&it| survey.loops[it].parent);
            first_open = outward.last().unwrap_or(sites.len());
        }
    }
    for (site, ladders) in sites.iter_mut().zip(ladders).take(first_open) {
        for mut ladder in ladders {
            learn(
                site,
                ladder.rungs.pop_front().expect("empty ladders are gone"),
            );
        }
    }
}

/// Records a clause that has been shown to hold.
pub fn learn(site: &mut Site, clause: Clause) {
    if site.known.iter().any(|known| known.subsumes(&clause)) || !clause.is_printable(site) {
        return;
    }
    let place = site.known.iter().position(|known| clause.subsumes(known));
    site.known.retain(|known| !clause.subsumes(known));
    site.known.insert(place.unwrap_or(site.known.len()), clause);
}

/// Asks for every open ladder, or for those that have moved. Returns the first loop with a failure.
fn round(
    bench: &mut Workbench,
    trial: &mut Trial,
    ladders: &mut [Vec<Ladder>],
    first_open: usize,
    is_whole: bool,
) -> Option<usize> {
    let (mut assumed, mut questions, mut groups) = (Vec::new(), Vec::new(), Vec::new());
    for (site, ladders) in ladders.iter_mut().enumerate().filter(|it| !it.1.is_empty()) {
        let tops = ladders.iter().map(|ladder| &ladder.rungs[0]);
        assumed.push(trial.clauses_at(site, Moment::Assumed, tops));
        let asked = (0..ladders.len())
            .filter(|&it| site >= first_open && (is_whole || ladders[it].has_moved));
        let (hard, easy): (Vec<usize>, Vec<usize>) = asked.partition(|&it| ladders[it].is_hard);
        for group in easy.chunks(GROUP).chain(hard.chunks(1)) {
            let tops = group.iter().map(|&it| &ladders[it].rungs[0]);
            questions.push(trial.clauses_at(site, Moment::Required, tops));
            groups.push((site, group.to_vec()));
        }
        ladders.iter_mut().for_each(|it| it.has_moved = false);
    }
    let mut first_failure = None;
    for ((site, group), outcome) in groups.iter().zip(trial.ask(bench, &assumed, &questions)) {
        if !is_proved(&outcome) {
            first_failure.get_or_insert(*site);
            descend(trial, *site, &mut ladders[*site], group, &outcome);
        }
    }
    for ladders in ladders {
        ladders.retain(|ladder| !ladder.rungs.is_empty());
    }
    first_failure
}

/// Makes sure that the same question is not asked again.
fn descend(trial: &Trial, site: usize, ladders: &mut [Ladder], group: &[usize], outcome: &Outcome) {
    if let (Outcome::Refuted(_), Some(model)) = (outcome, model_of(outcome)) {
        let mut judge = trial.judge(site, Moment::Required, model);
        for ladder in ladders.iter_mut() {
            while ladder
                .rungs
                .front()
                .is_some_and(|it| judge(it) == Some(false))
            {
                ladder.rungs.pop_front();
                ladder.has_moved = true;
            }
        }
    }
    if group.iter().any(|&it| ladders[it].has_moved) {
        return;
    }
    for &member in group {
        let ladder = &mut ladders[member];
        if ladder.is_hard {
            ladder.rungs.pop_front();
        }
        (ladder.is_hard, ladder.has_moved) = (true, true);
    }
}
