//! How often the simplex method runs during search.
//!
//! Usually it runs at every propagation's end. On problems that are really propositional it finds
//! little at great cost, so it pauses after each run that was long, or while it finds few of the
//! conflicts. A final check always waits for a whole run.

use crate::tuning::simplex::{FAIR_SHARE, LONGEST_PAUSE, MEMORY, SLICE};

pub struct Pace {
    /// The share of recent conflicts that the simplex method found.
    share: f64,
    resume_at: u64,
    /// Whether the values may be out of bounds, because a run was put off.
    pub is_stale: bool,
    is_final: bool,
}

impl Default for Pace {
    fn default() -> Pace {
        Pace {
            share: 0.5,
            resume_at: 0,
            is_stale: false,
            is_final: false,
        }
    }
}

impl Pace {
    /// The step at which a run that starts now must end; none during a pause.
    pub fn deadline(&mut self, now: u64) -> Option<u64> {
        self.is_stale = true;
        if std::mem::take(&mut self.is_final) {
            return Some(u64::MAX);
        }
        (now >= self.resume_at).then_some(now + SLICE)
    }

    pub fn note_run(&mut self, start: u64, end: u64, found_conflict: bool) {
        self.share += f64::from(found_conflict) / MEMORY;
        let cost = end - start;
        if self.share < FAIR_SHARE || cost > SLICE / 2 {
            let factor = (FAIR_SHARE / self.share).min(LONGEST_PAUSE);
            self.resume_at = end + (cost as f64 * factor) as u64;
        }
    }

    pub fn note_conflict(&mut self) {
        self.share *= 1.0 - 1.0 / MEMORY;
    }

    /// Whether the values are up to date. If not, the next run will be a whole one.
    pub fn is_ready_for_final_check(&mut self) -> bool {
        self.is_final = self.is_stale;
        !self.is_stale
    }
}
