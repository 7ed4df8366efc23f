//! Candidate elimination, after Flanagan and Leino's Houdini.
//!
//! The top rung of every ladder is assumed on one side of its boundary, and asked for on the other. A
//! counter-model moves each ladder that it falsifies down to the first rung that it satisfies.
//! When a whole round is proved, the rungs that are left hold together by induction.
//!
//! A long unit is settled one window after another. A rung that is given up may take one in each later
//! loop with it, and rounds over the whole would find that out loop by loop.
//!
//! Each unit goes down its own copy of a contract's ladders. Then all take the lowest, and go on.

use std::ops::Range;

use pasver_prover::{Model, Outcome, Reason};
use rayon::prelude::*;

use super::group::Group;
use super::member::Member;
use super::rations::{Pace, Plan};
use crate::questions::examination::{Examination, Moment, Request, is_proved};
use crate::questions::sandbox::Sandbox;
use crate::sites::Site;
use crate::sites::clause::{self, Clause, Proposals};
use crate::sites::loops::LoopSite;

/// How many numeric candidates make one question.
const GROUP: usize = 8;

/// The candidates for each loop of each member, and for each contract.
pub struct Candidates {
    pub loops: Vec<Vec<Proposals>>,
    pub contracts: Vec<Proposals>,
}

#[derive(Clone, Copy)]
struct Ladder<'c> {
    /// Those that are left.
    rungs: &'c [Clause],
    /// Whether it is asked for alone, since the prover may not decide it.
    is_hard: bool,
    /// Whether it has moved since it was last proved.
    has_moved: bool,
}

/// The work in one unit. Its sites are its loops, and then its contracts.
struct Elimination<'c> {
    exam: Examination,
    ladders: Vec<Vec<Ladder<'c>>>,
    /// The answers from this position on rest on a rung that has been given up.
    stale_from: Option<usize>,
    is_numeric: bool,
}

/// Lowers the unit with what is known at each loop, or with only what that says of values.
pub fn requests(sites: &[LoopSite], is_numeric: bool) -> Vec<Request> {
    requests_for(sites, |site, it| {
        !is_numeric || !it.is_about_definedness(site)
    })
}

/// Lowers the unit with some of what is known at each loop.
pub fn requests_for(
    sites: &[LoopSite],
    is_chosen: impl Fn(&Site, &Clause) -> bool,
) -> Vec<Request> {
    let request = |site: &LoopSite| {
        let mut known = site.known.clone();
        known.retain(|it| is_chosen(site, it));
        let mut request = Request::default();
        request.annotation.state = clause::state(site, &known);
        request
    };
    sites.iter().map(request).collect()
}

/// Adds to what is known at each site. No value depends on definedness, and quantifiers make
/// models costly, so the numeric candidates go first and by themselves.
pub fn establish(group: &mut Group, candidates: &Candidates) {
    for is_numeric in [true, false] {
        let mut plan = Plan::new(group, group.steps_for_elimination());
        let of_contracts = group.contracts.iter().zip(&candidates.contracts);
        let mut shared =
            Vec::from_iter(of_contracts.map(|(site, it)| ladders(site, it, is_numeric)));
        let start = |(member, proposals): (&mut Member, _)| {
            Elimination::new(member, proposals, &group.contracts, &shared, is_numeric)
        };
        let members = group.members.par_iter_mut().zip(&candidates.loops);
        let mut work: Vec<Option<Elimination>> = members.map(start).collect();
        let mut has_moved = true;
        while std::mem::take(&mut has_moved) || work.iter().flatten().any(Elimination::is_stale) {
            for (member, it) in group.members.iter().zip(&mut work) {
                it.iter_mut().for_each(|it| it.take_over(member, &shared));
            }
            plan.share_out(group, |at| work[at].iter().any(Elimination::is_stale));
            group
                .members
                .par_iter_mut()
                .zip(&mut work)
                .for_each(|(member, it)| {
                    it.iter_mut().for_each(|it| it.settle(member));
                });
            for (member, it) in group.members.iter().zip(&work) {
                let own = it.iter().flat_map(|it| &it.ladders[member.loops.len()..]);
                for (&contract, own) in member.contracts.iter().zip(own) {
                    for (shared, own) in shared[contract].iter_mut().zip(own) {
                        if own.rungs.len() < shared.rungs.len() {
                            (*shared, has_moved) = (*own, true);
                        }
                    }
                }
            }
        }
        for (member, it) in group.members.iter_mut().zip(work) {
            let ladders = it.into_iter().flat_map(|it| it.ladders);
            member
                .loops
                .iter_mut()
                .zip(ladders)
                .for_each(|(site, it)| learn(site, &it));
        }
        group
            .contracts
            .iter_mut()
            .zip(&shared)
            .for_each(|(site, it)| learn(site, it));
        group.amend();
    }
}

fn ladders<'c>(site: &Site, proposals: &'c Proposals, is_numeric: bool) -> Vec<Ladder<'c>> {
    let chosen = proposals
        .ladders
        .iter()
        .filter(|it| it[0].is_numeric(site) == is_numeric);
    let ladder = |rungs: &'c Vec<Clause>| Ladder {
        rungs,
        is_hard: !is_numeric,
        has_moved: true,
    };
    chosen.map(ladder).collect()
}

fn learn(site: &mut Site, ladders: &[Ladder]) {
    tops(ladders).for_each(|it| site.learn(it.clone()));
}

fn tops<'c>(ladders: &[Ladder<'c>]) -> impl Iterator<Item = &'c Clause> {
    ladders.iter().filter_map(|it| it.rungs.first())
}

impl<'c> Elimination<'c> {
    /// None if the unit has nothing to try.
    fn new(
        member: &mut Member,
        proposals: &'c Vec<Proposals>,
        contracts: &[Site],
        shared: &[Vec<Ladder<'c>>],
        is_numeric: bool,
    ) -> Option<Elimination<'c>> {
        let own = member.loops.iter().zip(proposals);
        let mut ladders = Vec::from_iter(own.map(|(site, it)| ladders(site, it, is_numeric)));
        ladders.extend(member.contracts.iter().map(|&it| shared[it].clone()));
        if ladders.iter().all(Vec::is_empty) {
            return None;
        }
        let mut requests = requests(&member.loops, is_numeric);
        requests.resize_with(ladders.len(), Request::default);
        for (request, ladders) in requests.iter_mut().zip(&ladders) {
            let rungs = ladders.iter().flat_map(|ladder| ladder.rungs);
            request.atoms.extend(rungs.flat_map(Clause::atoms));
        }
        let contracts = Vec::from_iter(member.contracts.iter().map(|&it| &contracts[it]));
        let mut exam =
            Examination::with_contracts(&mut member.sandbox, &member.loops, &contracts, requests);
        if is_numeric {
            exam.ignore_definedness();
        }
        for (site, ladders) in ladders.iter_mut().enumerate().take(member.loops.len()) {
            ladders.retain(|_| exam.reaches(site));
        }
        Some(Elimination {
            exam,
            ladders,
            stale_from: Some(0),
            is_numeric,
        })
    }

    fn note_move(&mut self, site: usize) {
        let earliest = self.exam.earliest(site);
        self.stale_from = self.stale_from.into_iter().chain(earliest).min();
    }

    fn is_stale(&self) -> bool {
        self.stale_from.is_some()
    }

    /// Gives up what other units have given up.
    fn take_over(&mut self, member: &Member, shared: &[Vec<Ladder<'c>>]) {
        for (site, &contract) in (member.loops.len()..).zip(&member.contracts) {
            for (at, theirs) in shared[contract].iter().enumerate() {
                if theirs.rungs.len() < self.ladders[site][at].rungs.len() {
                    (
                        self.ladders[site][at].rungs,
                        self.ladders[site][at].has_moved,
                    ) = (theirs.rungs, true);
                    self.note_move(site);
                }
            }
        }
    }

    /// Goes down until all is proved, or the unit has to wait for more steps.
    fn settle(&mut self, member: &mut Member) {
        let (mut is_first, mut window) = (true, 0..0);
        while self.is_stale() && !member.sandbox.has_to_wait() {
            let mut ladders = self.ladders.iter().flatten();
            let is_whole = std::mem::take(&mut is_first) || !ladders.any(|it| it.has_moved);
            let from = self.stale_from.take_if(|_| is_whole);
            if member.sandbox.is_exhausted() {
                self.give_up(from);
                continue;
            }
            if let Some(from) = from {
                window = self.exam.window_around(from);
                self.stale_from = Some(window.end).filter(|&it| it < usize::MAX);
            }
            self.round(&mut member.sandbox, from, window.clone());
        }
    }

    /// The ladders of a site that have to be asked for at a point.
    fn due(&self, site: usize, point: usize, from: Option<usize>) -> Vec<usize> {
        let is_stale = from.is_some_and(|from| self.exam.position(point, Moment::Required) >= from);
        let is_due = |it: &Ladder| !it.rungs.is_empty() && (is_stale || it.has_moved);
        let ladders = &self.ladders[site];
        (0..ladders.len())
            .filter(|&at| is_due(&ladders[at]))
            .collect()
    }

    /// Drops whatever would have to be asked for.
    fn give_up(&mut self, from: Option<usize>) {
        for site in 0..self.ladders.len() {
            for point in self.exam.points(site, Moment::Required) {
                for at in self.due(site, point, from) {
                    self.ladders[site][at].rungs = &[];
                    self.note_move(site);
                }
            }
            self.ladders[site]
                .iter_mut()
                .for_each(|it| it.has_moved = false);
        }
    }

    /// Within a window, asks for the ladders that have moved, and for all from some position on.
    fn round(&mut self, sandbox: &mut Sandbox, from: Option<usize>, window: Range<usize>) {
        let (seen, window) = (self.exam.seen_from(window.end - 1), [window]);
        let (mut assumed, mut questions, mut groups) = (Vec::new(), Vec::new(), Vec::new());
        let has_cells = !sandbox.program().heaps.is_empty();
        for site in 0..self.ladders.len() {
            let ladders = &self.ladders[site];
            for point in self.exam.points_within(site, Moment::Assumed, &seen) {
                // A proof is kept as long as each assumption that it has used is.
                let tops = Vec::from_iter(tops(ladders));
                let size = if has_cells { 1 } else { tops.len().max(1) };
                for together in tops.chunks(size).chain(tops.is_empty().then_some(&[][..])) {
                    assumed.push(self.exam.clauses_at(
                        point,
                        Moment::Assumed,
                        together.iter().copied(),
                    ));
                }
            }
            for point in self.exam.points_within(site, Moment::Required, &window) {
                let due = self.due(site, point, from).into_iter();
                let (hard, easy): (Vec<usize>, Vec<usize>) =
                    due.partition(|&it| ladders[it].is_hard);
                for group in easy.chunks(GROUP).chain(hard.chunks(1)) {
                    let tops = group.iter().map(|&it| &ladders[it].rungs[0]);
                    questions.push(self.exam.clauses_at(point, Moment::Required, tops));
                    groups.push((site, point, group.to_vec()));
                }
            }
            self.ladders[site]
                .iter_mut()
                .for_each(|it| it.has_moved = false);
        }
        let outcomes = self.exam.ask(sandbox, &assumed, &questions);
        for ((site, point, group), outcome) in groups.into_iter().zip(outcomes) {
            if !is_proved(&outcome) {
                let model = match &outcome {
                    Outcome::Refuted(model) => Some(model),
                    // Among cells no model is confirmed, but the last one will do for numbers.
                    Outcome::Unknown {
                        reason: Reason::Incomplete,
                        candidate,
                    } if has_cells && self.is_numeric => candidate.as_ref(),
                    _ => None,
                };
                self.descend(site, point, &group, model, sandbox.ration.pace);
                self.note_move(site);
            }
        }
    }

    /// Makes sure that the same question is not asked again.
    fn descend(
        &mut self,
        site: usize,
        point: usize,
        group: &[usize],
        model: Option<&Model>,
        pace: Pace,
    ) {
        let is_hasty = pace != Pace::Thorough;
        let ladders = &mut self.ladders[site];
        if let Some(model) = model {
            let mut judge = self.exam.judge(point, Moment::Required, model);
            for ladder in ladders.iter_mut() {
                while ladder
                    .rungs
                    .first()
                    .is_some_and(|it| judge(it) == Some(false))
                {
                    let skipped = if is_hasty { ladder.rungs.len() } else { 1 };
                    (ladder.rungs, ladder.has_moved) = (&ladder.rungs[skipped..], true);
                }
            }
        }
        if group.iter().any(|&it| ladders[it].has_moved) {
            return;
        }
        for &member in group {
            let ladder = &mut ladders[member];
            if ladder.is_hard {
                // A prover that cannot decide one bound seldom decides the next.
                let skipped = ladder.rungs.len().div_ceil(if is_hasty { 1 } else { 3 });
                ladder.rungs = &ladder.rungs[skipped..];
            }
            (ladder.is_hard, ladder.has_moved) = (true, true);
        }
    }
}
