//! How a piece of work can end.

use std::fmt;

/// The outcome for one program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every check is proved, and the checker has accepted the proofs.
    Verified,
    /// Some check is not proved.
    Failed,
    /// The input has no statement, or a file could not be read or written.
    Rejected,
    /// The verifier has gone wrong. Nothing is claimed.
    Fault,
    /// The work was cancelled. Nothing is claimed.
    Cancelled,
}

/// A reason to stop that belongs to no line.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Stop {
    /// The verdict that follows from it.
    pub verdict: Verdict,
    /// A stable name, with an entry in `docs/diagnostics.md`.
    pub kind: &'static str,
    /// A sentence for people.
    pub message: String,
}

impl Stop {
    /// A refusal of the input, or of a place to write to.
    pub fn rejected(kind: &'static str, message: String) -> Stop {
        Stop::new(Verdict::Rejected, kind, message)
    }

    pub(crate) fn fault(message: String) -> Stop {
        Stop::new(Verdict::Fault, "internal", message)
    }

    pub(crate) fn cancelled() -> Stop {
        let message = "the work was cancelled".to_owned();
        Stop::new(Verdict::Cancelled, "cancelled", message)
    }

    fn new(verdict: Verdict, kind: &'static str, message: String) -> Stop {
        Stop {
            verdict,
            kind,
            message,
        }
    }
}

impl fmt::Display for Stop {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.message)
    }
}

impl std::error::Error for Stop {}
