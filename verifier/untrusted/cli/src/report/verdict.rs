//! The verdict in the word that all formats use.

use pasver_driver::{Report, Verdict};

pub fn word(report: &Report) -> &'static str {
    match report.verdict {
        Verdict::Verified => "verified",
        Verdict::Failed | Verdict::Fault | Verdict::Cancelled => "failed",
        Verdict::Rejected => "rejected",
    }
}
