//! Keeping only the clauses that the proof needs.
//!
//! Starting from none, each check that fails takes on a known clause that its counter-model
//! violates, as in Neider and others' Sorcar. That clause becomes one more thing to prove. Then
//! each clause is tried for whether the others do without it.

use std::collections::BTreeSet;

use pasver_certificates::{Op, Table, Term};
use pasver_prover::Outcome;
use pasver_semantics::TypeId;

use crate::build;
use crate::clause::Clause;
use crate::site::Site;
use crate::stages::Check;
use crate::trial::{Addition, Moment, Request, Trial, is_proved, model_of};
use crate::workbench::Workbench;

/// The steps that the last trimming may take.
const TRIMMING_STEPS: u64 = 2_000_000;

struct Offer {
    site: usize,
    clause: Clause,
    assumption: Addition,
    goal: Addition,
    /// The constants that the assumption speaks of.
    constants: BTreeSet<Term>,
    is_taken: bool,
    /// The goal that it was taken for.
    cause: Option<Addition>,
}

/// Less for a clause that is plainer to read.
fn intricacy(site: &Site, clause: &Clause) -> impl Ord + use<> {
    let expr = clause.expr(site).expect("what is known can be written");
    let parts = expr.places().iter().map(|it| it.path.len()).sum::<usize>();
    (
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
pub fn sort(site: &mut Site) {
    let mut known = std::mem::take(&mut site.known);
    known.sort_by_cached_key(|clause| intricacy(site, clause));
    site.known = known;
}

fn trial(bench: &mut Workbench, sites: &[Site]) -> Trial {
    let request = |site: &Site| {
        let mut request = Request::default();
        request.annotation.measure = site.measure.clone();
        request
            .atoms
            .extend(site.known.iter().flat_map(Clause::atoms));
        request
    };
    Trial::new(bench, sites, sites.iter().map(request).collect())
}

/// Drops each clause that follows from the plainer ones at its loop. Where they contradict each
/// other, as no run gets to the cut without failing a check, `false` takes their place.
pub fn drop_implied(bench: &mut Workbench, sites: &mut [Site]) {
    let (mut trial, mut questions) = (trial(bench, sites), Vec::new());
    for site in sites.iter_mut() {
        site.known.retain(|_| trial.reaches(site.index));
        let each = site
            .known
            .iter()
            .map(|it| trial.clauses_at(site.index, Moment::Assumed, [it]));
        questions.extend(each);
        if !site.known.is_empty() {
            questions.push(trial.aside(site.index, Term::TRUE, Term::FALSE));
        }
    }
    let mut outcomes = trial.ask(bench, &[], &questions).into_iter();
    let mut is_next_proved = || outcomes.next().is_some_and(|it| is_proved(&it));
    for site in sites.iter_mut().filter(|it| !it.known.is_empty()) {
        site.known.retain(|_| !is_next_proved());
        if is_next_proved()
            && let Some(never) = site.atom(build::constant(0, TypeId::BOOLEAN))
        {
            (site.known, site.measure) = (vec![Clause::fact(None, never)], None);
        }
    }
}

/// Leaves at each loop what the checks need, apart from those that fail anyway. The loops that
/// `is_kept` names keep all.
pub fn keep_needed(
    bench: &mut Workbench,
    sites: &mut [Site],
    failures: &[Check],
    is_kept: &dyn Fn(usize) -> bool,
) {
    let (mut trial, mut offers) = (trial(bench, sites), Vec::new());
    for site in sites.iter() {
        for clause in &site.known {
            if !trial.reaches(site.index) {
                break;
            }
            let fact = trial.clause(site.index, Moment::Assumed, clause);
            offers.push(Offer {
                site: site.index,
                clause: clause.clone(),
                assumption: trial.at(site.index, Moment::Assumed, fact),
                goal: trial.clauses_at(site.index, Moment::Required, [clause]),
                constants: constants(&trial.table, fact, true),
                is_taken: is_kept(site.index),
                cause: None,
            });
        }
    }
    // A loop with a written STATE is the last resort.
    offers.sort_by_cached_key(|offer| {
        let site = &sites[offer.site];
        (site.is_closed, intricacy(site, &offer.clause))
    });
    let Some(start) = offers.iter().map(|it| it.assumption.position).min() else {
        return;
    };
    let entries = trial.entries.iter().enumerate().skip(start);
    let checks: Vec<Addition> = entries
        .filter(|(_, entry)| entry.check.is_some_and(|it| !failures.contains(&it)))
        .map(|(position, entry)| Addition::new(position, entry.formula))
        .collect();
    let mut selection = Selection {
        bench,
        trial,
        offers,
    };
    if selection.grow(&checks) {
        selection.trim(&checks);
        for site in sites {
            let is_taken = |it: &Offer, clause: &Clause| {
                it.is_taken && it.site == site.index && it.clause == *clause
            };
            site.known
                .retain(|clause| selection.offers.iter().any(|it| is_taken(it, clause)));
        }
    }
}

struct Selection<'a, 'b> {
    bench: &'a mut Workbench<'b>,
    trial: Trial,
    offers: Vec<Offer>,
}

impl Selection<'_, '_> {
    fn taken(&self) -> impl Iterator<Item = &Offer> {
        self.offers.iter().filter(|it| it.is_taken)
    }

    fn check(&mut self, goals: &[Addition]) -> Vec<Outcome> {
        let assumed: Vec<Addition> = self.taken().map(|it| it.assumption).collect();
        self.trial.check(self.bench, &assumed, goals)
    }

    /// Returns whether everything was proved.
    fn grow(&mut self, checks: &[Addition]) -> bool {
        let mut open = checks.to_vec();
        open.extend(self.taken().map(|it| it.goal));
        while !open.is_empty() && !self.bench.is_exhausted() {
            let (outcomes, mut new) = (self.check(&open), Vec::new());
            let mut still_open = Vec::new();
            for (goal, outcome) in open
                .into_iter()
                .zip(outcomes)
                .filter(|it| !is_proved(&it.1))
            {
                let remedies = self.remedies(goal, &outcome);
                if remedies.is_empty() {
                    return false;
                }
                still_open.push(goal);
                for remedy in remedies {
                    self.offers[remedy].cause.get_or_insert(goal);
                    new.push(remedy);
                }
            }
            for index in new {
                if !std::mem::replace(&mut self.offers[index].is_taken, true) {
                    still_open.push(self.offers[index].goal);
                }
            }
            open = still_open;
        }
        open.is_empty()
    }

    /// The violated clause that is closest to the goal; if none is violated, all that may help.
    fn remedies(&self, goal: Addition, outcome: &Outcome) -> Vec<usize> {
        let (table, offers) = (&self.trial.table, &self.offers);
        let available = (0..offers.len())
            .filter(|&it| !offers[it].is_taken && offers[it].assumption.position <= goal.position);
        let is_violated = |&index: &usize| {
            let value =
                model_of(outcome).map(|it| self.trial.value(it, offers[index].assumption.formula));
            value == Some(Some(0))
        };
        let claim = match (table.op(goal.formula), table.arguments(goal.formula)) {
            (Op::And, &[_path, denial]) if goal.formula.is_negated() => denial,
            _ => goal.formula,
        };
        let (near, far) = (
            constants(table, claim, false),
            constants(table, goal.formula, true),
        );
        let mut ranked: Vec<usize> = available.collect();
        ranked.sort_by_cached_key(|&it| {
            [&near, &far].map(|cone| offers[it].constants.is_disjoint(cone))
        });
        match ranked.iter().copied().find(is_violated) {
            Some(remedy) => vec![remedy],
            None => ranked,
        }
    }

    /// Tries the least plain clauses first.
    fn trim(&mut self, checks: &[Addition]) {
        let limit = self.bench.spent + TRIMMING_STEPS;
        for index in (0..self.offers.len()).rev() {
            let Some(cause) = self.offers[index]
                .cause
                .filter(|_| self.bench.spent < limit)
            else {
                continue;
            };
            self.offers[index].is_taken = false;
            let start = self.offers[index].assumption.position;
            let mut goals: Vec<Addition> = self.taken().map(|it| it.goal).collect();
            goals.extend(checks);
            goals.retain(|goal| goal.position >= start);
            let is_still_wanted = goals.iter().any(|it| it.formula == cause.formula);
            let is_needed = (is_still_wanted && !is_proved(&self.check(&[cause])[0]))
                || !self.check(&goals).iter().all(is_proved);
            self.offers[index].is_taken = is_needed;
        }
    }
}

/// The constants within a term, with or without those that only choose between values.
fn constants(table: &Table, root: Term, with_conditions: bool) -> BTreeSet<Term> {
    let (mut seen, mut pending) = (rustc_hash::FxHashSet::default(), vec![root.positive()]);
    let mut constants = BTreeSet::new();
    while let Some(term) = pending.pop() {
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
