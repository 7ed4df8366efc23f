//! The result for one program, and its formats.

mod json;
mod sarif;
mod text;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pasver_syntax::{Sources, Span};
use serde::Serialize;

use crate::arguments::Format;
use crate::finding::{Finding, Severity};
use crate::units::{Origin, UnitResult};
use crate::{Status, Stop, terminal};

pub use text::findings;

#[derive(Clone, Copy, Default, Serialize)]
pub struct Tally {
    pub total: usize,
    pub proved: usize,
}

/// How many units there are, and where their results come from.
#[derive(Clone, Copy, Default, Serialize)]
pub struct UnitCounts {
    pub total: usize,
    /// Given to the prover in this run.
    pub reproved: usize,
    pub cached: usize,
    pub skipped: usize,
}

/// A certificate that has been checked and saved.
#[derive(Serialize)]
pub struct Written {
    pub path: String,
    pub bytes: usize,
    pub digest: String,
    pub open_goals: usize,
}

pub struct Report {
    pub status: Status,
    pub sources: Sources,
    /// The path of each source; that of the program is there even if it could not be read.
    pub paths: Vec<PathBuf>,
    pub findings: Vec<Finding>,
    pub checks: Tally,
    pub checks_by_kind: BTreeMap<String, Tally>,
    pub units: UnitCounts,
    /// Where `--unit` limits the verdict to a part of the program.
    pub only_unit: Option<String>,
    pub certificate: Option<Written>,
}

/// A place as the user would name it. Line 0 stands for the whole file.
#[derive(Serialize)]
struct Place {
    file: String,
    line: u32,
    column: u32,
}

impl Report {
    pub fn new(path: &Path) -> Report {
        Report {
            status: Status::Rejected,
            sources: Sources::default(),
            paths: vec![path.to_owned()],
            findings: Vec::new(),
            checks: Tally::default(),
            checks_by_kind: BTreeMap::new(),
            units: UnitCounts::default(),
            only_unit: None,
            certificate: None,
        }
    }

    pub fn stop(&mut self, stop: Stop) {
        let finding = Finding::new(Severity::Error, stop.kind, None, stop.message);
        self.findings.push(finding);
        self.status = stop.status;
    }

    pub fn count(&mut self, result: &UnitResult) {
        self.units.total += 1;
        match result.origin {
            Origin::Prover => self.units.reproved += 1,
            Origin::Cache => self.units.cached += 1,
            Origin::Skipped => return self.units.skipped += 1,
        }
        for (goal, &is_proved) in result.unit.goals().zip(&result.is_proved) {
            if !self.checks_by_kind.contains_key(&*goal.kind) {
                self.checks_by_kind
                    .insert(goal.kind.to_string(), Tally::default());
            }
            for tally in self
                .checks_by_kind
                .get_mut(&*goal.kind)
                .into_iter()
                .chain([&mut self.checks])
            {
                tally.total += 1;
                tally.proved += usize::from(is_proved);
            }
        }
    }

    /// Puts the findings in the order of the source, and drops repeats.
    pub fn sort_findings(&mut self) {
        let sources = &self.sources;
        self.findings
            .sort_by_key(|finding| finding.span.map(|span| sources.locate(span)));
        self.findings
            .dedup_by(|a, b| (a.span, &a.message, &a.related) == (b.span, &b.message, &b.related));
    }

    fn verdict(&self) -> &'static str {
        match self.status {
            Status::Verified => "verified",
            Status::Failed | Status::Fault => "failed",
            Status::Rejected => "rejected",
        }
    }

    fn place(&self, span: Option<Span>) -> Place {
        let location = span.map(|span| self.sources.locate(span));
        let (file, line, column) = location.map_or((0, 0, 0), |at| (at.file, at.line, at.column));
        Place {
            file: self.paths[file].display().to_string(),
            line,
            column,
        }
    }
}

/// The text report without styles.
pub fn plain_text(report: &Report) -> String {
    anstream::adapter::strip_str(&text::render(report)).to_string()
}

/// Prints reports as they come, or for SARIF all at the end.
pub struct Printer {
    format: Format,
    sarif: sarif::Log,
    outcome: std::io::Result<()>,
}

impl Printer {
    pub fn new(format: Format) -> Printer {
        Printer {
            format,
            sarif: sarif::Log::default(),
            outcome: Ok(()),
        }
    }

    pub fn add(&mut self, report: &Report) {
        match self.format {
            Format::Text => self.print(&text::render(report)),
            Format::Json => self.print(&json::render(report)),
            Format::Sarif => self.sarif.add(report),
        }
    }

    /// Fails if anything could not be printed.
    pub fn finish(mut self) -> std::io::Result<()> {
        if self.format == Format::Sarif {
            self.print(&self.sarif.render());
        }
        self.outcome
    }

    fn print(&mut self, text: &str) {
        if self.outcome.is_ok() {
            self.outcome = terminal::try_print(text);
        }
    }
}
