//! The result for one program.

use std::collections::BTreeMap;
use std::path::Path;

use pasver_certificates::{PackedProof, Unit};
use serde::Serialize;

use crate::certify::Certified;
use crate::files::Snapshot;
use crate::finding::{Finding, Severity};
use crate::mark::{Comparison, Mark};
use crate::project::Project;
use crate::texts::Texts;
use crate::verdict::{Stop, Verdict};

/// A count of checks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
pub struct Tally {
    /// How many there are.
    pub total: usize,
    /// How many of them are proved.
    pub proved: usize,
}

/// How many units there are, and where their results come from. A cancelled run has fewer results
/// than units.
#[derive(Clone, Copy, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct UnitCounts {
    /// All units of the program.
    pub total: usize,
    /// Given to the prover in this run.
    pub reproved: usize,
    /// Proved by an earlier run.
    pub cached: usize,
    /// Left out by the settings.
    pub skipped: usize,
    /// Not analysed, for something that is not modelled.
    pub unsupported: usize,
}

/// Where a unit's proof comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// This run.
    Prover,
    /// An earlier run.
    Cache,
    /// The settings name another unit, so every goal is open.
    Skipped,
}

/// The figures of a finished unit.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnitSummary {
    /// Its dotted name.
    pub name: String,
    /// Where its proof comes from.
    pub origin: Origin,
    /// Its goals.
    pub checks: Tally,
    /// How many assumptions and goals its statement has.
    pub items: usize,
    /// How many terms its statement has.
    pub terms: usize,
    /// The size of its proof.
    pub proof_bytes: usize,
}

impl UnitSummary {
    pub(crate) fn new(
        unit: &Unit,
        proof: &PackedProof,
        origin: Origin,
        is_proved: &[bool],
    ) -> Self {
        UnitSummary {
            name: unit.name.clone(),
            origin,
            checks: Tally {
                total: is_proved.len(),
                proved: is_proved.iter().filter(|&&it| it).count(),
            },
            items: unit.items.len(),
            terms: unit.table.term_count(),
            proof_bytes: proof.tables.len() + proof.goals.len(),
        }
    }
}

/// All that a run has found. After cancelling, it covers the units that had finished.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The outcome.
    pub verdict: Verdict,
    /// The language, as a certificate names it, once the program has been read.
    pub language: Option<&'static str>,
    /// The main file's mode, in Free Pascal.
    pub mode: Option<&'static str>,
    /// The project that has given options.
    pub project: Option<Project>,
    /// What is not modelled, each with how many units it keeps from being analysed, the costliest first.
    pub unsupported: Vec<(String, usize)>,
    /// What the spans of the findings refer to.
    pub texts: Texts,
    /// Errors, warnings and notes, in the order of the source, but with those first that a run shows.
    pub findings: Vec<Finding>,
    /// The checks of the units that were examined.
    pub checks: Tally,
    /// The same by kind.
    pub checks_by_kind: BTreeMap<String, Tally>,
    /// Each check that is not proved, for a baseline.
    pub open_checks: Vec<Mark>,
    /// How those compare with the checks that the settings give as known.
    pub baseline: Option<Comparison>,
    /// How many units there are.
    pub units: UnitCounts,
    /// The units that have a result, in the order of the statement.
    pub finished: Vec<UnitSummary>,
    /// Where the settings limit the verdict to a part of the program.
    pub only_unit: Option<String>,
    /// The certificate, if one was made and, where the settings ask for that, saved.
    pub certificate: Option<Certified>,
    /// If the settings ask for it, each goal that is not proved, with its hypotheses.
    pub failed_goals: String,
    /// What was read, to tell when the report is out of date.
    pub snapshot: Snapshot,
}

impl Report {
    /// The report on a file of which nothing is known yet; it counts as rejected.
    pub(crate) fn new(path: &Path) -> Report {
        Report {
            verdict: Verdict::Rejected,
            language: None,
            mode: None,
            project: None,
            unsupported: Vec::new(),
            texts: Texts::unread(path),
            findings: Vec::new(),
            checks: Tally::default(),
            checks_by_kind: BTreeMap::new(),
            open_checks: Vec::new(),
            baseline: None,
            units: UnitCounts::default(),
            finished: Vec::new(),
            only_unit: None,
            certificate: None,
            failed_goals: String::new(),
            snapshot: Snapshot::default(),
        }
    }

    /// The report on a file for which the work could not start.
    pub fn stopped(path: &Path, stop: Stop) -> Report {
        let mut report = Report::new(path);
        report.stop(stop);
        report
    }

    /// Takes its verdict from the stop, and records the cause as a finding.
    pub fn stop(
        &mut self,
        Stop {
            verdict,
            kind,
            message,
        }: Stop,
    ) {
        let severity = match verdict {
            Verdict::Cancelled => Severity::Note,
            _ => Severity::Error,
        };
        self.findings
            .push(Finding::new(severity, kind, None, message));
        self.verdict = verdict;
    }

    /// The result of work on this report's program, or else the report, with the reason.
    pub(crate) fn unless_done<T>(
        mut self,
        result: Result<Option<T>, Stop>,
    ) -> Result<T, Box<Report>> {
        match result {
            Ok(Some(done)) => return Ok(done),
            Ok(None) => {}
            Err(stop) => self.stop(stop),
        }
        Err(Box::new(self))
    }

    /// Adds a finished unit. `is_proved` has an entry for each of its goals.
    pub(crate) fn count(&mut self, summary: UnitSummary, unit: &Unit, is_proved: &[bool]) {
        let origin = summary.origin;
        self.finished.push(summary);
        match origin {
            Origin::Prover => self.units.reproved += 1,
            Origin::Cache => self.units.cached += 1,
            Origin::Skipped => return self.units.skipped += 1,
        }
        for (goal, &is_proved) in unit.goals().zip(is_proved) {
            if !self.checks_by_kind.contains_key(&*goal.kind) {
                self.checks_by_kind
                    .insert(goal.kind.to_string(), Tally::default());
            }
            let of_kind = self.checks_by_kind.get_mut(&*goal.kind);
            for tally in of_kind.into_iter().chain([&mut self.checks]) {
                tally.total += 1;
                tally.proved += usize::from(is_proved);
            }
        }
    }

    /// Puts the findings in the order of the source, and drops repeats.
    pub(crate) fn sort_findings(&mut self) {
        let sources = &self.texts.sources;
        self.findings
            .sort_by_key(|finding| finding.span.map(|span| sources.locate(span)));
        self.findings
            .dedup_by(|a, b| (a.span, &a.message, &a.related) == (b.span, &b.message, &b.related));
    }
}
