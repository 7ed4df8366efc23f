//! When to restart, and when to delete learned clauses.
//!
//! Two modes alternate. One restarts whenever recent clauses span more levels than usual, which
//! suits refutations. The steady one follows Luby's sequence, which leaves time to reach a model.

use crate::tuning::sat::{
    CLAUSE_LIMIT_STEP, FEWEST_CONFLICTS, FIRST_CLAUSE_LIMIT, FIRST_MODE_LENGTH, FIRST_RESTART,
    LUBY_UNIT, RECENT, RESTART_MARGIN, USUAL,
};

pub struct Restarts {
    /// Conflicts for this goal, at the last restart, and at the next change of mode.
    conflicts: u64,
    restarted_at: u64,
    mode_ends_at: u64,
    is_steady: bool,
    /// The state of Knuth's "reluctant doubling", which yields Luby's sequence.
    pair: (u64, u64),
    recent_glue: f64,
    usual_glue: f64,
    clause_limit: usize,
}

impl Default for Restarts {
    fn default() -> Restarts {
        Restarts {
            conflicts: 0,
            restarted_at: 0,
            mode_ends_at: FIRST_MODE_LENGTH,
            is_steady: false,
            pair: (1, 1),
            recent_glue: 0.0,
            usual_glue: 0.0,
            clause_limit: FIRST_CLAUSE_LIMIT,
        }
    }
}

impl Restarts {
    /// Starts again for a new goal. The learned clauses stay, and so does their limit.
    pub fn reset(&mut self) {
        *self = Restarts {
            clause_limit: self.clause_limit,
            ..Restarts::default()
        };
    }

    pub fn note_conflict(&mut self, glue: u32) {
        self.conflicts += 1;
        let (glue, samples) = (f64::from(glue), self.conflicts as f64);
        self.recent_glue += (glue - self.recent_glue) / samples.min(RECENT);
        self.usual_glue += (glue - self.usual_glue) / samples.min(USUAL);
        if self.conflicts > self.mode_ends_at {
            self.mode_ends_at += FIRST_MODE_LENGTH + self.conflicts / 2;
            self.is_steady = !self.is_steady;
        }
    }

    pub fn take_restart(&mut self) -> bool {
        let ((count, length), since) = (self.pair, self.conflicts - self.restarted_at);
        let is_due = match self.is_steady {
            true => since >= length * LUBY_UNIT,
            false if self.restarted_at == 0 => since >= FIRST_RESTART,
            false => {
                since >= FEWEST_CONFLICTS && self.recent_glue > RESTART_MARGIN * self.usual_glue
            }
        };
        if is_due {
            self.restarted_at = self.conflicts;
        }
        if is_due && self.is_steady {
            self.pair = match count & count.wrapping_neg() == length {
                true => (count + 1, 1),
                false => (count, 2 * length),
            };
        }
        is_due
    }

    pub fn wants_reduction(&self, learned: usize) -> bool {
        learned > self.clause_limit
    }

    pub fn note_reduction(&mut self, learned: usize) {
        self.clause_limit = (self.clause_limit + CLAUSE_LIMIT_STEP).max(learned + learned / 4);
    }
}
