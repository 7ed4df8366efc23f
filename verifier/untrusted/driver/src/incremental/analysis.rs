//! What is known of one text at one moment.

use std::collections::BTreeSet;
use std::sync::Arc;

use pasver_semantics::{BlockId, Origin};
use pasver_syntax::Span;
use pasver_syntax::limits::STACK_BYTES;
use pasver_vcgen::Loaded;

use super::attempt::Attempt;
use super::describe::{self, Description};
use super::kept::written_units;
use super::proposals::{self, Proposal};
use crate::finding::Finding;
use crate::report::{Report, Tally};
use crate::verdict::Verdict;
use crate::{bugs, threads, verify, warnings};

/// How far the work on a text has come. `Searched` comes again after new inference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The text is legal, and nothing is known of its checks. Only a first run tells of this.
    Read,
    /// Every unit has a result, and some fail.
    Proved,
    /// The search for bugs has reworded the findings.
    Searched,
    /// Nothing more will come.
    Done,
}

/// How a unit stands.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitStatus {
    /// It has no result yet.
    Waiting,
    /// Its checks are proved, given the contracts of the other units.
    Verified,
    /// Some are not, and inference may yet change that.
    Inferring,
    /// Some are not.
    Failed,
    /// It uses this construct, which is not modelled.
    Unsupported(String),
}

/// A routine, a module, a rule or the main program.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct UnitState {
    /// Its dotted name.
    pub name: String,
    /// From its first keyword to its name.
    pub heading: Span,
    /// How it stands.
    pub status: UnitStatus,
    /// Its goals.
    pub checks: Tally,
}

/// A result of [`reverify`](crate::reverify). All its spans refer to the texts of its report.
#[derive(Debug)]
#[non_exhaustive]
pub struct Analysis {
    /// How far the work has come.
    pub stage: Stage,
    /// Until that is `Done`, the verdict is `Failed`. There is no certificate.
    pub report: Report,
    /// In the order of the statement. A text that is rejected has none.
    pub units: Vec<UnitState>,
    /// The edits that would mend findings.
    remedies: Vec<Proposal>,
    loaded: Option<Arc<Loaded>>,
}

/// The last word on a text that could not be read.
impl From<Report> for Analysis {
    fn from(report: Report) -> Analysis {
        Analysis {
            stage: Stage::Done,
            report,
            units: Vec::new(),
            remedies: Vec::new(),
            loaded: None,
        }
    }
}

impl Analysis {
    pub(super) fn unproved(read: &Report, loaded: &Arc<Loaded>) -> Analysis {
        let state = |block: BlockId| UnitState {
            name: loaded.program.qualified_name(block),
            heading: loaded.program[block].heading,
            status: match &loaded.program[block].origin {
                Origin::Unsupported(it) => UnitStatus::Unsupported(it.construct.clone()),
                _ => UnitStatus::Waiting,
            },
            checks: Tally::default(),
        };
        let (units, mut report) = (
            Vec::from_iter(written_units(loaded).map(state)),
            read.clone(),
        );
        report.verdict = Verdict::Failed;
        report.units.total = loaded.units().len();
        report.unsupported = verify::unsupported(loaded);
        report.units.unsupported = report.unsupported.iter().map(|it| it.1).sum();
        report.findings.extend(warnings::of(&loaded.program));
        Analysis {
            stage: Stage::Read,
            report,
            units,
            remedies: Vec::new(),
            loaded: Some(loaded.clone()),
        }
    }

    pub(super) fn new(
        stage: Stage,
        read: &Report,
        attempt: &Attempt,
        mut findings: Vec<(BlockId, Finding)>,
        remedies: Vec<Proposal>,
    ) -> Analysis {
        let mut analysis = Analysis::unproved(read, &attempt.loaded);
        (analysis.stage, analysis.remedies) = (stage, remedies);
        let provisional = findings.iter().filter(|it| it.1.is_provisional);
        let inferring = BTreeSet::from_iter(provisional.map(|it| it.0));
        let report = &mut analysis.report;
        for result in &attempt.results {
            report.count(result.summary.clone(), &result.unit, &result.is_proved);
        }
        let written = attempt
            .results
            .iter()
            .filter(|it| attempt.is_written(it.block));
        for (unit, result) in analysis.units.iter_mut().zip(written) {
            unit.checks = result.summary.checks;
            unit.status = match unit.status {
                UnitStatus::Unsupported(_) => continue,
                _ if unit.checks.proved == unit.checks.total => UnitStatus::Verified,
                _ if inferring.contains(&result.block) => UnitStatus::Inferring,
                _ => UnitStatus::Failed,
            };
        }
        // That a kept clause no longer fits is nothing to tell the user.
        findings.retain(|it| !it.1.is_provisional || attempt.blamed(&it.1).is_none());
        report.texts = attempt.texts.clone();
        report.findings.extend(findings.into_iter().map(|it| it.1));
        bugs::arrange(&attempt.loaded, report);
        if stage == Stage::Done && attempt.open_checks() == 0 {
            report.verdict = Verdict::Verified;
        }
        analysis
    }

    /// The variable, routine or loop whose name or first keyword is at this offset.
    pub fn describe(&self, offset: u32) -> Option<Description> {
        let loaded = self.loaded.as_ref()?;
        threads::alone(|| Ok(describe::describe(loaded, offset))).ok()?
    }

    /// The edits that would mend the findings that touch a span. There are none before the stage `Done`.
    pub fn remedies(&self, span: Span) -> Vec<Proposal> {
        let touches = |it: &Span| {
            let it = self.report.texts.sources.written(*it);
            it.start <= span.end && span.start <= it.end
        };
        let wanted = self
            .remedies
            .iter()
            .filter(|it| it.mends.iter().any(touches));
        wanted.cloned().collect()
    }

    /// The edits that write down what is inferred for the loop and the unit at an offset, if that unit
    /// is verified.
    pub fn inferred_at(&self, offset: u32) -> Vec<Proposal> {
        let at = Span {
            start: offset,
            end: offset,
        };
        let find = || {
            let loaded = self.loaded.as_ref()?;
            let block = describe::block_at(loaded, at);
            let (_, unit) = written_units(loaded)
                .zip(&self.units)
                .find(|it| it.0 == block)?;
            (unit.status == UnitStatus::Verified)
                .then(|| proposals::for_inferred(loaded, block, at))
        };
        threads::alone(|| Ok(find()))
            .ok()
            .flatten()
            .unwrap_or_default()
    }
}

/// The tree of a deep program may need more stack to drop than the client's thread has.
impl Drop for Analysis {
    fn drop(&mut self) {
        if let Some(last) = self.loaded.take().and_then(Arc::into_inner) {
            stacker::maybe_grow(STACK_BYTES / 2, STACK_BYTES, || drop(last));
        }
    }
}
