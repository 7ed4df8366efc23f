//! When to restart, and when to delete learned clauses.

const RESTART_UNIT: u64 = 100;
const FIRST_CLAUSE_LIMIT: usize = 2000;
const CLAUSE_LIMIT_STEP: usize = 300;

/// Restarts follow Luby's sequence, by Knuth's "reluctant doubling".
pub struct Restarts {
    conflicts: u64,
    pair: (u64, u64),
    clause_limit: usize,
}

impl Default for Restarts {
    fn default() -> Restarts {
        Restarts {
            conflicts: 0,
            pair: (1, 1),
            clause_limit: FIRST_CLAUSE_LIMIT,
        }
    }
}

impl Restarts {
    /// Starts the sequence again, for a new goal.
    pub fn reset(&mut self) {
        (self.conflicts, self.pair) = (0, (1, 1));
    }

    pub fn note_conflict(&mut self) {
        self.conflicts += 1;
    }

    pub fn take_restart(&mut self) -> bool {
        let (count, length) = self.pair;
        if self.conflicts < length * RESTART_UNIT {
            return false;
        }
        self.conflicts = 0;
        self.pair = match count & count.wrapping_neg() == length {
            true => (count + 1, 1),
            false => (count, 2 * length),
        };
        true
    }

    pub fn wants_reduction(&self, learned: usize) -> bool {
        learned > self.clause_limit
    }

    pub fn note_reduction(&mut self, learned: usize) {
        self.clause_limit = (self.clause_limit + CLAUSE_LIMIT_STEP).max(learned + learned / 4);
    }
}
