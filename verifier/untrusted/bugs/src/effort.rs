//! How much of its usual steps a search gets, when there are many to make.

use crate::runner::Subject;

const WHOLE: u64 = 64;
/// With less, runs get too short to reach anything.
const LEAST: u64 = 8;

/// A part of the usual steps.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Effort(u64);

impl Effort {
    pub(crate) const FULL: Effort = Effort(WHOLE);

    /// For one of `count` searches that share the steps of `paid` full ones.
    pub(crate) fn among(count: usize, paid: u64) -> Effort {
        Effort((WHOLE.saturating_mul(paid) / count.max(1) as u64).clamp(LEAST, WHOLE))
    }

    /// For one of `count` subjects that share the steps of `paid`. The whole program gets its own.
    pub fn for_subject(subject: Subject, count: usize, paid: u64) -> Effort {
        match subject {
            Subject::Routine(_) => Effort::among(count, paid),
            Subject::Program | Subject::Compiled => Effort::FULL,
        }
    }

    pub(crate) fn of(self, steps: u64) -> u64 {
        steps * self.0 / WHOLE
    }
}
