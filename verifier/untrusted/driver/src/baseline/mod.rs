//! Telling the open checks that were there before from new ones.
//!
//! A baseline only chooses what is reported. It has no way to a verdict, a count or a certificate.

mod file;

use std::collections::HashMap;

use pasver_semantics::BlockId;

pub use file::Baseline;

use crate::finding::{Finding, Severity};
use crate::mark::{self, Comparison, Mark};
use crate::report::Report;
use crate::settings::Settings;
use crate::texts::Texts;
use crate::verdict::Verdict;

fn mark_of(finding: &Finding, texts: &Texts) -> Mark {
    let places = [finding.span, finding.related.as_ref().map(|it| it.0)].into_iter();
    // A routine is unsupported as a whole, whichever construct comes first in it.
    let places = Vec::from_iter(places.flatten().filter(|_| finding.kind != "unsupported"));
    let unit = finding.unit.as_deref().unwrap_or_default();
    Mark::new(&texts.sources, unit, finding.kind, &places)
}

/// Marks the findings, of which each open check has one, and drops those that are known. This comes
/// before findings are reworded or merged, so that no new check hides behind a known one.
pub fn sift(findings: &mut Vec<(BlockId, Finding)>, settings: &Settings, report: &mut Report) {
    for (_, finding) in findings.iter_mut() {
        if finding.severity == Severity::Error {
            let mark = mark_of(finding, &report.texts);
            report.open_checks.push(mark.clone());
            finding.mark = Some(mark);
        }
    }
    let Some(recorded) = &settings.known else {
        return;
    };
    let units = Vec::from_iter(report.finished.iter().map(|it| &*it.name));
    let is_known = mark::recognise(recorded, &report.open_checks, &units);
    let known = is_known.iter().filter(|&&it| it).count();
    report.baseline = Some(Comparison {
        known,
        new: report.checks.total - report.checks.proved - known,
        gone: recorded.len() - known,
    });
    let mut is_known = is_known.into_iter();
    findings.retain(|it| it.1.mark.is_none() || is_known.next() == Some(false));
}

impl Report {
    /// For each finding, a name that survives edits elsewhere in the program. No two are equal.
    pub fn fingerprints(&self) -> Vec<String> {
        let mark = |it: &Finding| match &it.mark {
            Some(mark) => mark.fingerprint(),
            None => mark_of(it, &self.texts).fingerprint(),
        };
        let mut fingerprints = Vec::from_iter(self.findings.iter().map(mark));
        // Twins are numbered as the source has them, whichever of them a run shows.
        let mut order = Vec::from_iter(0..fingerprints.len());
        order.sort_by_key(|&at| self.findings[at].span.map(|it| it.start));
        let mut twins: HashMap<String, usize> = HashMap::new();
        for at in order {
            let count = twins.entry(fingerprints[at].clone()).or_default();
            *count += 1;
            fingerprints[at] += &format!(":{count}");
        }
        fingerprints
    }

    /// Whether the program fails for no reason but open checks that the baseline has.
    pub fn fails_only_as_known(&self) -> bool {
        self.verdict == Verdict::Failed
            && self.baseline.is_some_and(|it| it.new == 0)
            && self
                .findings
                .iter()
                .all(|it| it.severity != Severity::Error)
    }
}
