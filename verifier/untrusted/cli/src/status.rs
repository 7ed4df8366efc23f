//! The exit statuses.

use pasver_driver::Verdict;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Success = 0,
    Failed = 1,
    Rejected = 2,
    Fault = 3,
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Status {
        match verdict {
            Verdict::Verified => Status::Success,
            Verdict::Failed => Status::Failed,
            Verdict::Rejected => Status::Rejected,
            // The command cancels nothing.
            Verdict::Fault | Verdict::Cancelled => Status::Fault,
        }
    }
}
