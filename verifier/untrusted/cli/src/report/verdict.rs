//! The verdict in words.

use std::fmt;

use pasver_driver::{Report, Severity, Verdict};
use serde::{Serialize, Serializer};

/// Serialized, it is one of the three words that go with the exit statuses. People may be told more.
pub struct Word {
    stable: &'static str,
    is_unsaved: bool,
}

pub fn word(report: &Report) -> Word {
    let stable = match report.verdict {
        Verdict::Verified => "verified",
        Verdict::Failed | Verdict::Fault | Verdict::Cancelled => "failed",
        Verdict::Rejected => "rejected",
    };
    let is_unsaved = is_unsaved(report);
    Word { stable, is_unsaved }
}

/// Once every unit is proved, the only file that is left to fail on is the certificate.
fn is_unsaved(report: &Report) -> bool {
    let mut findings = report.findings.iter();
    report.verdict == Verdict::Rejected
        && report.certificate.is_none()
        && report.only_unit.is_none()
        && !report.finished.is_empty()
        && report.checks.proved == report.checks.total
        && findings.all(|it| it.severity != Severity::Error || it.kind == "io")
}

impl fmt::Display for Word {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(match self.is_unsaved {
            true => "proved, not saved",
            false => self.stable,
        })
    }
}

impl Serialize for Word {
    fn serialize<S: Serializer>(&self, out: S) -> Result<S::Ok, S::Error> {
        out.serialize_str(self.stable)
    }
}
