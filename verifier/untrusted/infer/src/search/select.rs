//! Keeping only the clauses that the proof needs.
//!
//! Starting from none, each check that fails takes on a known clause that its counter-model
//! violates, as in Neider and others' Sorcar. That clause becomes one more thing to prove, here or in
//! other units. Then each clause is tried for whether the others do without it.

use std::collections::{BTreeSet, VecDeque};

use pasver_certificates::{Op, Term};
use pasver_prover::Outcome;
use pasver_semantics::Boundary;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::group::Group;
use super::member::{Member, Pass};
use crate::expressions::build;
use crate::questions::examination::{
    Addition, Examination, Moment, Request, is_proved, model_of, within,
};
use crate::questions::sandbox::Sandbox;
use crate::sites::Site;
use crate::sites::clause::Clause;

/// The steps that the last trimming of a unit may take.
const TRIMMING_STEPS: u64 = 2_000_000;
/// In a long unit, so many terms of a formula are searched for constants.
const NEAREST_TERMS: usize = 200;

/// A known clause, as one unit sees it.
struct Offer {
    /// Among the unit's loops and then its contracts, and among the clauses there.
    site: usize,
    clause: usize,
    assumptions: Vec<Addition>,
    goals: Vec<Addition>,
    /// The constants that the assumptions speak of.
    constants: BTreeSet<Term>,
    is_taken: bool,
    /// The goal that it was taken for.
    cause: Option<Addition>,
}

/// Less for a clause that is plainer to read.
pub fn intricacy(site: &Site, clause: &Clause) -> impl Ord + use<> {
    let expr = clause.expr(site).expect("what is known can be written");
    let parts = expr.places().iter().map(|it| it.path.len()).sum::<usize>();
    (
        build::size(&expr) > 40,
        clause.guard.is_some(),
        build::has_quantifier(&expr),
        clause.is_about_elements(site),
        build::has_entry(&expr),
        !clause.is_about_definedness(site),
        clause.atoms().len() + parts,
        build::size(&expr),
    )
}

/// Puts the plainest clauses first.
fn sort(site: &mut Site) {
    let mut known = std::mem::take(&mut site.known);
    known.sort_by_cached_key(|clause| intricacy(site, clause));
    site.known = known;
}

/// A lowering with none of the known clauses, in which any may be assumed or asked for.
fn examination(member: &mut Member, contracts: &[&Site]) -> Examination {
    let request = |site: &Site| Request {
        atoms: site.known.iter().flat_map(Clause::atoms).collect(),
        ..Request::default()
    };
    let mut requests = Vec::from_iter(member.loops.iter().map(|it| request(it)));
    for (request, site) in requests.iter_mut().zip(&member.loops) {
        request.annotation.measure = site.measure.clone();
    }
    requests.extend(contracts.iter().map(|it| request(it)));
    Examination::with_contracts(&mut member.sandbox, &member.loops, contracts, requests)
}

/// Drops each clause that follows from the plainer ones at its loop. Where they contradict each
/// other, as no run gets to the cut without failing a check, `false` takes their place.
fn drop_implied(member: &mut Member) {
    let (mut exam, mut questions) = (examination(member, &[]), Vec::new());
    for site in member.loops.iter_mut() {
        let index = site.index;
        site.known.retain(|_| exam.reaches(index));
        questions.extend(
            site.known
                .iter()
                .map(|it| exam.clauses_at(index, Moment::Assumed, [it])),
        );
        if !site.known.is_empty() {
            questions.push(exam.aside(index, Term::TRUE, Term::FALSE));
        }
    }
    let mut outcomes = exam.ask(&mut member.sandbox, &[], &questions).into_iter();
    let mut is_next_proved = || outcomes.next().is_some_and(|it| is_proved(&it));
    for site in member.loops.iter_mut().filter(|it| !it.known.is_empty()) {
        site.known.retain(|_| !is_next_proved());
        if is_next_proved()
            && let Some(never) = site.atom(build::truth(false))
        {
            (site.known, site.measure) = (vec![Clause::fact(None, never)], None);
        }
    }
}

/// Leaves at each site what the checks need, apart from those that fail anyway. A unit with such a
/// check keeps all at its open loops, and the bounds on what that check reads: that makes for a
/// truer counterexample, and is shown with it.
pub fn keep_needed(group: &mut Group) {
    let loops = group.members.iter_mut().flat_map(|it| &mut it.loops);
    loops
        .map(|it| &mut **it)
        .chain(&mut group.contracts)
        .for_each(sort);
    let all = Vec::from_iter(group.sites().map(|it| it.known.clone()));
    let measures = Vec::from_iter(
        group
            .members
            .iter()
            .flat_map(|it| &it.loops)
            .map(|it| it.measure.clone()),
    );
    let contracts = &group.contracts;
    let mut work: Vec<Selection> = group
        .members
        .par_iter_mut()
        .map(|it| Selection::new(it, contracts))
        .collect();
    let mut taken = Vec::from_iter(contracts.iter().map(|it| vec![false; it.known.len()]));
    let mut has_grown = true;
    while std::mem::take(&mut has_grown) {
        let members = group.members.par_iter_mut().zip(&mut work);
        members.for_each(|(member, it)| it.settle(member, &taken));
        for (member, it) in group.members.iter().zip(&work) {
            for offer in it.taken().filter(|it| it.site >= member.loops.len()) {
                let contract = member.contracts[offer.site - member.loops.len()];
                has_grown |= !std::mem::replace(&mut taken[contract][offer.clause], true);
            }
        }
    }
    let mut drops_element = false;
    let mut keep = |site: &mut Site, is_kept: &dyn Fn(usize) -> bool| {
        for (at, clause) in std::mem::take(&mut site.known).into_iter().enumerate() {
            let mut places = clause.atoms().into_iter().flat_map(|it| site[it].places());
            drops_element |= !is_kept(at) && places.any(|place| place.subscripts().count() > 0);
            drop(places);
            site.known.extend(is_kept(at).then_some(clause));
        }
    };
    for (member, it) in group.members.iter_mut().zip(&work) {
        let taken = BTreeSet::from_iter(it.taken().map(|it| (it.site, it.clause)));
        for (index, site) in member.loops.iter_mut().enumerate() {
            keep(site, &|at| taken.contains(&(index, at)));
        }
    }
    for (site, taken) in group.contracts.iter_mut().zip(&taken) {
        keep(site, &|at| taken[at]);
    }
    group.amend();
    // The selection also knew the ranges of the elements that dropped clauses read.
    let is_spoilt = |member: &mut Member| {
        let unproved = member.unproved();
        !member.failing(&|_, it| !unproved.contains(&it)).is_empty()
    };
    if drops_element
        && group
            .members
            .par_iter_mut()
            .map(is_spoilt)
            .reduce(|| false, |a, b| a || b)
    {
        let loops = group.members.iter_mut().flat_map(|it| &mut it.loops);
        let sites = loops.zip(measures).map(|(site, measure)| {
            site.measure = measure;
            &mut **site
        });
        sites
            .chain(&mut group.contracts)
            .zip(all)
            .for_each(|(site, known)| site.known = known);
    }
}

struct Selection {
    exam: Examination,
    offers: Vec<Offer>,
    /// The position of each assumption, with its offer, in order.
    assumed_at: Vec<(usize, usize)>,
    /// The checks of the program that are to stay proved.
    checks: Vec<Addition>,
    /// The goals that have not been proved from what is taken.
    open: Vec<Addition>,
}

impl Selection {
    fn new(member: &mut Member, contracts: &[Site]) -> Selection {
        let unproved = member.unproved();
        let failed = Vec::from_iter(
            unproved
                .iter()
                .filter(|&&it| member.is_wanted(Pass::Open, it))
                .map(|it| it.1),
        );
        if !failed.is_empty() {
            drop_implied(member);
        }
        let contracts = Vec::from_iter(member.contracts.iter().map(|&it| &contracts[it]));
        for amendment in &mut member.sandbox.amendments {
            [amendment.entry, amendment.exit, amendment.abrupt] = Default::default();
        }
        let (mut exam, involved) = (
            examination(member, &contracts),
            member.outline.involved_in(failed.iter().copied()),
        );
        let sites = Vec::from_iter(member.loops.iter().map(|it| &**it).chain(contracts));
        let is_shown = |site: &Site, clause: &Clause| match (site.boundary, &clause.atoms()[..]) {
            // Facts about all cells are too many to read, and to prove together.
            (Boundary::Cut(_), _) => {
                !failed.is_empty() && !site.is_closed && !clause.is_about_all_cells(site)
            }
            (Boundary::Entry(routine), &[atom]) if routine == member.outline.block => site[atom]
                .place()
                .is_some_and(|it| involved.contains(&it.variable)),
            _ => false,
        };
        let mut offers = Vec::new();
        for (index, site) in sites.iter().enumerate() {
            let [assumed, required] =
                [Moment::Assumed, Moment::Required].map(|it| exam.points(index, it));
            for (at, clause) in site
                .known
                .iter()
                .enumerate()
                .filter(|_| assumed.len() + required.len() > 0)
            {
                let [assumptions, goals] =
                    [(&assumed, Moment::Assumed), (&required, Moment::Required)].map(
                        |(points, moment)| {
                            Vec::from_iter(
                                points
                                    .iter()
                                    .map(|&it| exam.clauses_at(it, moment, [clause])),
                            )
                        },
                    );
                offers.push(Offer {
                    site: index,
                    clause: at,
                    constants: assumptions
                        .iter()
                        .flat_map(|it| constants(&exam, it.claim, true))
                        .collect(),
                    assumptions,
                    goals,
                    is_taken: is_shown(site, clause),
                    cause: None,
                });
            }
        }
        // A loop with a written STATE is the last resort.
        offers.sort_by_cached_key(|offer| {
            let site = sites[offer.site];
            (site.is_closed, intricacy(site, &site.known[offer.clause]))
        });
        let mut assumed_at = Vec::new();
        for (index, offer) in offers.iter().enumerate() {
            assumed_at.extend(offer.assumptions.iter().map(|it| (it.position, index)));
        }
        assumed_at.sort_unstable();
        let start = assumed_at.first().map(|it| it.0);
        let entries = exam
            .entries
            .iter()
            .enumerate()
            .skip(start.unwrap_or(usize::MAX));
        let checks =
            entries.filter(|(_, entry)| entry.check.is_some_and(|it| !unproved.contains(&it)));
        let checks = Vec::from_iter(checks.map(|(position, entry)| Addition {
            claim: entry.claim,
            ..Addition::new(position, entry.formula)
        }));
        let goals = offers
            .iter()
            .filter(|it| it.is_taken)
            .flat_map(|it| it.goals.iter().copied());
        Selection {
            open: checks.iter().copied().chain(goals).collect(),
            exam,
            offers,
            assumed_at,
            checks,
        }
    }

    fn taken(&self) -> impl Iterator<Item = &Offer> {
        self.offers.iter().filter(|it| it.is_taken)
    }

    fn take(&mut self, index: usize) {
        if !std::mem::replace(&mut self.offers[index].is_taken, true) {
            self.open.extend(&self.offers[index].goals);
        }
    }

    fn check(&self, sandbox: &mut Sandbox, goals: &[Addition]) -> Vec<Outcome> {
        let assumed = Vec::from_iter(self.taken().flat_map(|it| it.assumptions.iter().copied()));
        self.exam.check(sandbox, &assumed, goals)
    }

    /// Takes what other units have taken of the contracts, and whatever it needs to prove its part.
    fn settle(&mut self, member: &mut Member, taken: &[Vec<bool>]) {
        for index in 0..self.offers.len() {
            let Offer { site, clause, .. } = self.offers[index];
            if site
                .checked_sub(member.loops.len())
                .is_some_and(|it| taken[member.contracts[it]][clause])
            {
                self.take(index);
            }
        }
        let is_useful = |it: &Offer| !it.is_taken && !it.assumptions.is_empty();
        if self.offers.iter().any(is_useful) && !self.open.is_empty() {
            match self.grow(&mut member.sandbox) {
                true => self.trim(&mut member.sandbox),
                false => self
                    .offers
                    .iter_mut()
                    .for_each(|it| it.is_taken |= is_useful(it)),
            }
        }
        self.open.clear();
        self.offers.iter_mut().for_each(|it| it.cause = None);
    }

    /// Returns whether everything was proved.
    fn grow(&mut self, sandbox: &mut Sandbox) -> bool {
        while !self.open.is_empty() && !sandbox.is_exhausted() {
            let (open, mut new) = (std::mem::take(&mut self.open), Vec::new());
            let answers = open.iter().copied().zip(self.check(sandbox, &open));
            let (failed, outcomes): (Vec<_>, Vec<_>) =
                answers.filter(|it| !is_proved(&it.1)).unzip();
            if !sandbox.program().heaps.is_empty() && !failed.is_empty() {
                let all = self
                    .offers
                    .iter()
                    .flat_map(|it| it.assumptions.iter().copied());
                self.exam.check(sandbox, &Vec::from_iter(all), &failed);
            }
            for (goal, outcome) in failed.into_iter().zip(outcomes) {
                let remedies = self
                    .used_for(goal)
                    .unwrap_or_else(|| self.remedies(goal, &outcome));
                if remedies.is_empty() {
                    return false;
                }
                self.open.push(goal);
                for remedy in remedies {
                    self.offers[remedy].cause.get_or_insert(goal);
                    new.push(remedy);
                }
            }
            new.into_iter().for_each(|it| self.take(it));
        }
        self.open.is_empty()
    }

    /// The clauses that are not taken, and that a proof of the goal from all of them has used.
    fn used_for(&self, goal: Addition) -> Option<Vec<usize>> {
        let grounds = self.exam.grounds.borrow();
        let grounds = grounds.get(&goal.formula)?;
        let is_used = |&index: &usize| {
            let offer = &self.offers[index];
            !offer.is_taken
                && offer
                    .assumptions
                    .iter()
                    .any(|it| grounds.contains(&it.formula))
        };
        Some(Vec::from_iter((0..self.offers.len()).filter(is_used))).filter(|it| !it.is_empty())
    }

    /// The violated clause that is closest to the goal; if none is violated, all that may help.
    fn remedies(&self, goal: Addition, outcome: &Outcome) -> Vec<usize> {
        let (offers, seen) = (&self.offers, self.exam.seen_from(goal.position));
        let earlier = |index: usize| {
            offers[index]
                .assumptions
                .iter()
                .filter(|it| seen.iter().any(|seen| seen.contains(&it.position)))
        };
        let is_violated = |&index: &usize| {
            let model = model_of(outcome);
            earlier(index)
                .any(|it| model.is_some_and(|model| self.exam.value(model, it.formula) == Some(0)))
        };
        let (near, far) = (
            constants(&self.exam, goal.claim, false),
            constants(&self.exam, goal.formula, true),
        );
        let near_by = seen
            .iter()
            .flat_map(|seen| within(&self.assumed_at, seen, |it| it.0));
        let untaken = near_by.map(|it| it.1).filter(|&it| !offers[it].is_taken);
        let mut ranked = Vec::from_iter(BTreeSet::from_iter(untaken));
        ranked.sort_by_cached_key(|&it| {
            [&near, &far].map(|cone| offers[it].constants.is_disjoint(cone))
        });
        match ranked.iter().copied().find(is_violated) {
            Some(remedy) => vec![remedy],
            None => ranked,
        }
    }

    /// Tries the least plain clauses first.
    fn trim(&mut self, sandbox: &mut Sandbox) {
        let limit = sandbox.spent + TRIMMING_STEPS;
        for index in (0..self.offers.len()).rev() {
            let has_steps = sandbox.spent < limit && !sandbox.is_starved();
            let Some(cause) = self.offers[index].cause.filter(|_| has_steps) else {
                continue;
            };
            self.offers[index].is_taken = false;
            let start = self.offers[index]
                .assumptions
                .iter()
                .map(|it| it.position)
                .min();
            let mut goals = Vec::from_iter(self.taken().flat_map(|it| it.goals.iter().copied()));
            goals.extend(&self.checks);
            goals.retain(|goal| Some(goal.position) >= start);
            let is_still_wanted = goals.iter().any(|it| it.formula == cause.formula);
            self.offers[index].is_taken = (is_still_wanted
                && !is_proved(&self.check(sandbox, &[cause])[0]))
                || !self.check(sandbox, &goals).iter().all(is_proved);
        }
    }
}

/// The constants within a term, with or without those that only choose between values.
fn constants(exam: &Examination, root: Term, with_conditions: bool) -> BTreeSet<Term> {
    let (mut seen, mut pending) = (FxHashSet::default(), VecDeque::from([root.positive()]));
    let (table, mut constants) = (&exam.table, BTreeSet::new());
    while let Some(term) = pending.pop_front() {
        if exam.is_divided() && seen.len() == NEAREST_TERMS {
            break;
        }
        if seen.insert(term) {
            let skipped = usize::from(!with_conditions && table.op(term) == Op::Ite);
            pending.extend(
                table.arguments(term)[skipped..]
                    .iter()
                    .map(|it| it.positive()),
            );
            constants.extend(matches!(table.op(term), Op::Apply(_)).then_some(term));
        }
    }
    constants
}
