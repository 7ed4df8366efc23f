//! The work on one text, from the cheapest step to the costliest.
//!
//! 1. The kept clauses are tried. A unit that then fails gets new ones for its loops, if cheap ones
//!    prove it. Clauses that still fail are dropped, so that the errors fall on what the user wrote.
//! 2. The search for bugs runs. No clause can help a check that a run fails.
//! 3. The groups around the other failures are inferred afresh, unless nothing in them has changed.
//! 4. Clauses are sought that the user could add.

use std::collections::BTreeSet;
use std::sync::Arc;

use pasver_infer::{Inference, loops_of};
use pasver_semantics::BlockId;
use pasver_vcgen::Input;
use rayon::prelude::*;

use super::analysis::{Analysis, Stage};
use super::attempt::{Attempt, Subject};
use super::kept::{self, Kept, Placed};
use super::memory::{History, Memory};
use super::proposals::{self, Proposal};
use crate::cache::Cache;
use crate::control::Control;
use crate::finding::{Finding, Severity};
use crate::load::Program;
use crate::report::Report;
use crate::settings::Settings;
use crate::units::UnitResult;
use crate::verdict::Stop;
use crate::{bugs, inference};

/// Dropping a clause may make others fail. After so many rounds, that is left to inference.
const MOST_WEAKENINGS: usize = 8;

type Findings = Vec<(BlockId, Finding)>;

/// None if the program is rejected; `report` then says why.
pub fn run(
    program: &Program,
    settings: &Settings,
    control: &Control,
    memory: &mut Memory,
    publish: &(dyn Fn(Analysis) + Sync),
    report: &mut Report,
) -> Result<Option<Analysis>, Stop> {
    control.stop_if_cancelled()?;
    let mut input = Input::default();
    let Some(bare) = program.load(report, |bare, read, _| {
        input = read.clone();
        bare
    })?
    else {
        return Ok(None);
    };
    let (bare, history) = (&Arc::new(bare), &mut memory.history);
    let inferring = inference::settings_for(bare, settings);
    if history.settings != inferring {
        *history = History::default();
        history.settings = inferring.clone();
    }
    memory.proofs.start_run();
    let mut revision = Revision {
        subject: Subject {
            program,
            bare,
            input: &input,
            settings,
            control,
            proofs: &memory.proofs,
        },
        inference: Inference::new(bare).cancelled_by(control.cancel.clone()),
        inferring,
        cache: &memory.inferred,
        history,
        inferred_units: BTreeSet::new(),
        read: report,
        publish,
    };
    revision.complete().map(Some)
}

struct Revision<'a> {
    subject: Subject<'a>,
    inference: Inference<'a>,
    inferring: pasver_infer::Settings,
    cache: &'a Cache,
    history: &'a mut History,
    /// Those that have been through all of inference with this text.
    inferred_units: BTreeSet<BlockId>,
    /// The report as it stands once the text is read.
    read: &'a Report,
    publish: &'a (dyn Fn(Analysis) + Sync),
}

impl Revision<'_> {
    fn complete(&mut self) -> Result<Analysis, Stop> {
        let mut attempt = self.first_attempt()?;
        let mut findings = attempt.findings();
        if attempt.open_checks() > 0 {
            self.tell(Stage::Proved, &attempt, &findings);
        }
        while attempt.open_checks() > 0 {
            self.search(&attempt, &mut findings)?;
            self.tell(Stage::Searched, &attempt, &findings);
            match self.improved(&attempt, &findings)? {
                Some(better) => (findings, attempt) = (better.findings(), better),
                None => break,
            }
        }
        let proposals = self.propose(&attempt, &mut findings)?;
        self.remember(&attempt, &findings);
        Ok(Analysis::new(
            Stage::Done,
            self.read,
            &attempt,
            findings,
            proposals,
        ))
    }

    fn first_attempt(&mut self) -> Result<Attempt, Stop> {
        let Some((latest, _)) = &self.history.latest else {
            (self.publish)(Analysis::unproved(self.read, self.subject.bare));
            let attempt = self.infer(self.subject.bare.units(), Placed::new())?;
            self.adopt(&attempt);
            return Ok(attempt);
        };
        let mut attempt = self.mended(latest)?;
        if let Some((spare, _)) = &self.history.spare
            && attempt.open_checks() > 0
        {
            let other = self.mended(spare)?;
            if other.open_checks() < attempt.open_checks() {
                attempt = other;
            }
        }
        // Otherwise the clauses that were dropped stay in memory: the next edit may need them again.
        if attempt.open_checks() == 0 {
            self.adopt(&attempt);
        }
        Ok(attempt)
    }

    fn adopt(&mut self, attempt: &Attempt) {
        let clauses = Kept::new(self.subject.bare, kept::inferred_in(&attempt.loaded, &[]));
        self.history.adopt(clauses, attempt.open_checks());
    }

    fn is_new_failure(&self, attempt: &Attempt, block: BlockId) -> bool {
        !self.history.failed_units.contains(&attempt.keys[&block])
    }

    fn new_failures<'r>(&self, attempt: &'r Attempt) -> impl Iterator<Item = &'r UnitResult> {
        attempt
            .failures()
            .filter(|it| self.is_new_failure(attempt, it.block))
    }

    fn mended(&self, kept: &Kept) -> Result<Attempt, Stop> {
        let subject = &self.subject;
        let placed = kept.place(subject.bare, &self.inference, &self.inferring);
        let mut attempt = subject.prove(subject.annotated(&placed))?;
        if let Some(placed) = self.with_new_loops(&attempt) {
            attempt = subject.prove(subject.annotated(&placed))?;
        }
        for _ in 0..MOST_WEAKENINGS {
            let findings = self.new_failures(&attempt).flat_map(|it| &it.findings);
            let blamed = Vec::from_iter(findings.filter_map(|it| attempt.blamed(it)));
            if blamed.is_empty() {
                break;
            }
            let weaker = kept::inferred_in(&attempt.loaded, &blamed);
            attempt = subject.prove(subject.annotated(&weaker))?;
        }
        Ok(attempt)
    }

    /// Infers the loops of each failing unit alone, under the contracts as they are. None if that
    /// proves no unit.
    fn with_new_loops(&self, attempt: &Attempt) -> Option<Placed> {
        let Subject { bare, control, .. } = self.subject;
        let mut units = Vec::from_iter(self.new_failures(attempt).map(|it| it.block));
        units.retain(|&it| {
            !loops_of(bare, it).is_empty() && self.inference.is_needed(it, &self.inferring)
        });
        if units.is_empty() {
            return None;
        }
        let mut placed = kept::inferred_in(&attempt.loaded, &[]);
        let mut cleared = placed.clone();
        for &unit in &units {
            cleared.entry(unit).or_default().loops.clear();
        }
        let loaded = self.subject.annotated(&cleared);
        let inference = Inference::new(&loaded).cancelled_by(control.cancel.clone());
        let (cache, settings) = (Some(self.cache), &self.inferring);
        let alone = |&unit: &BlockId| {
            let clauses = inference::alone(cache, &inference, &loaded, unit, settings, control)??;
            Some((unit, clauses.loops))
        };
        let found: Vec<_> = units.par_iter().filter_map(alone).collect();
        let has_helped = !found.is_empty();
        for (unit, loops) in found {
            placed.entry(unit).or_default().loops = loops;
        }
        has_helped.then_some(placed)
    }

    /// Infers these units afresh. The others keep their clauses.
    fn infer(&mut self, units: Vec<BlockId>, mut others: Placed) -> Result<Attempt, Stop> {
        let subject = &self.subject;
        let loaded = inference::complete_through(
            Some(self.cache),
            subject.bare,
            units.clone(),
            subject.input,
            &mut |path: &str| subject.include(path),
            subject.settings,
            subject.control,
        );
        subject.control.stop_if_cancelled()?;
        let mut loaded = loaded.map_or_else(|| subject.bare.clone(), Arc::new);
        others.retain(|unit, clauses| !units.contains(unit) && *clauses != Default::default());
        if !others.is_empty() {
            let mut placed = kept::inferred_in(&loaded, &[]);
            placed.extend(others);
            loaded = subject.annotated(&placed);
        }
        self.inferred_units.extend(units);
        subject.prove(loaded)
    }

    fn may_lack_clauses(&self, block: BlockId, finding: &Finding) -> bool {
        finding.severity == Severity::Error
            && finding.run.is_none()
            && self.inference.is_needed(block, &self.inferring)
    }

    fn doubtful_groups(&self, findings: &Findings) -> Vec<Vec<BlockId>> {
        let doubtful = findings
            .iter()
            .filter(|it| self.may_lack_clauses(it.0, &it.1));
        let units = Vec::from_iter(doubtful.map(|it| it.0));
        match units.is_empty() {
            true => Vec::new(),
            false => self.inference.groups(&units, &self.inferring),
        }
    }

    /// None if inference has nothing more to try, or does worse than the kept clauses.
    fn improved(
        &mut self,
        attempt: &Attempt,
        findings: &Findings,
    ) -> Result<Option<Attempt>, Stop> {
        let mut groups = self.doubtful_groups(findings);
        groups.retain(|group| {
            !self
                .history
                .exhausted_groups
                .contains(&attempt.key_of(group))
                && !group.iter().all(|it| self.inferred_units.contains(it))
        });
        if groups.is_empty() {
            return Ok(None);
        }
        let mut units = groups.concat();
        let fresh = loop {
            let fresh = self.infer(units.clone(), kept::inferred_in(&attempt.loaded, &[]))?;
            // A caller outside the groups may have rested on an EXIT that is gone now.
            let had_failed = |block| attempt.failures().any(|it| it.block == block);
            let mut harmed = Vec::from_iter(fresh.failures().map(|it| it.block));
            harmed.retain(|&it| !units.contains(&it) && !had_failed(it));
            if harmed.is_empty() {
                break fresh;
            }
            units = self
                .inference
                .groups(&[units, harmed].concat(), &self.inferring)
                .concat();
        };
        let has_stale_clause = findings.iter().any(|it| attempt.blamed(&it.1).is_some());
        let is_better = has_stale_clause || fresh.open_checks() <= attempt.open_checks();
        self.adopt(if is_better { &fresh } else { attempt });
        Ok(is_better.then_some(fresh))
    }

    fn search(&self, attempt: &Attempt, findings: &mut Findings) -> Result<(), Stop> {
        let Subject { bare, control, .. } = self.subject;
        bugs::search(
            &self.inference,
            bare,
            &attempt.loaded,
            findings,
            &self.inferring,
            control,
        );
        control.stop_if_cancelled()
    }

    fn propose(&self, attempt: &Attempt, findings: &mut Findings) -> Result<Vec<Proposal>, Stop> {
        let Subject { bare, control, .. } = self.subject;
        if attempt.open_checks() == 0 {
            return Ok(Vec::new());
        }
        let runner = self.inference.runner(&self.inferring);
        let may_ask = |it: BlockId| bare.program[it].is_routine() && runner.stands_alone(it);
        let mut open = Vec::from_iter(findings.iter_mut().filter(|(_, it)| {
            it.ending.is_some() && it.kind != "unsupported" && it.missing.is_empty()
        }));
        bugs::advise(&self.inference, &self.inferring, bare, &mut open, &may_ask);
        let mut all = proposals::for_contracts(bare, findings);
        all.extend(proposals::for_states(&self.subject, self.cache, attempt));
        control.stop_if_cancelled().map(|()| all)
    }

    fn remember(&mut self, attempt: &Attempt, findings: &Findings) {
        let groups = self.doubtful_groups(findings);
        self.history.exhausted_groups = groups.iter().map(|it| attempt.key_of(it)).collect();
        self.history.failed_units = attempt
            .failures()
            .map(|it| attempt.keys[&it.block])
            .collect();
    }

    fn tell(&self, stage: Stage, attempt: &Attempt, findings: &Findings) {
        let mut findings = findings.clone();
        for (block, finding) in &mut findings {
            finding.is_provisional = self.may_lack_clauses(*block, finding)
                && self.is_new_failure(attempt, *block)
                && !self.inferred_units.contains(block);
        }
        (self.publish)(Analysis::new(
            stage,
            self.read,
            attempt,
            findings,
            Vec::new(),
        ));
    }
}
