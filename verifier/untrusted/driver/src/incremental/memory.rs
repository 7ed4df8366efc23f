//! What one run leaves for the next.

use std::collections::HashSet;

use super::kept::Kept;
use super::proofs::Proofs;
use crate::cache::{Cache, Key};

/// What [`reverify`](crate::reverify) keeps of one program between calls. It may be dropped at any time.
pub struct Memory {
    pub(super) proofs: Proofs,
    /// What inference has given for single units.
    pub(super) inferred: Cache,
    pub(super) history: History,
}

impl Default for Memory {
    fn default() -> Memory {
        Memory {
            proofs: Proofs::default(),
            inferred: Cache::in_memory(),
            history: History::default(),
        }
    }
}

#[derive(Default)]
pub struct History {
    /// Those under which all of this was found.
    pub settings: pasver_infer::Settings,
    /// The clauses to try first, and how many checks they left open.
    pub latest: Option<(Kept, usize)>,
    /// Earlier ones that left fewer open. A fault makes inference find less, and is often undone.
    pub spare: Option<(Kept, usize)>,
    /// The units that failed at the end of the last complete run.
    pub failed_units: HashSet<Key>,
    /// The groups for which inference has done what it can.
    pub exhausted_groups: HashSet<Key>,
}

impl History {
    pub fn adopt(&mut self, clauses: Kept, open: usize) {
        let earlier = [self.latest.replace((clauses, open)), self.spare.take()];
        let better = earlier.into_iter().flatten().filter(|it| it.1 < open);
        self.spare = better.min_by_key(|it| it.1);
    }
}
