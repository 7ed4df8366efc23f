//! How the prover has fared with each unit's formulas, failures included.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use pasver_notes::Lowered;
use pasver_prover::{Cancel, Outcome};

use crate::cache::{Key, locked};
use crate::report::Origin;
use crate::verdict::Stop;
use crate::{certify, vacuity};

/// An entry goes once so many runs have not used it. Until then, undoing an edit costs no proof.
const RUNS_KEPT: u64 = 64;

pub struct Tried {
    /// For each goal. If all are proved, the checker has accepted that.
    pub outcomes: Vec<Outcome>,
    /// The checkpoints that cannot be reached.
    pub out_of_reach: Vec<usize>,
    /// The run that called the prover.
    run: u64,
}

#[derive(Default)]
pub struct Proofs {
    /// Each with the last run that used it.
    entries: Mutex<HashMap<Key, (Arc<Tried>, u64)>>,
    run: u64,
}

impl Proofs {
    pub fn start_run(&mut self) {
        self.run += 1;
        locked(&self.entries).retain(|_, (_, used)| *used + RUNS_KEPT > self.run);
    }

    pub fn key(lowered: &Lowered, settings: &pasver_prover::Settings) -> Key {
        let points = lowered.notes.checkpoints.iter();
        let points = Vec::from_iter(points.map(|it| (it.kind as u8, it.items, it.path)));
        Key::of_value((Key::of(&lowered.unit, settings), points))
    }

    pub fn origin(&self, tried: &Tried) -> Origin {
        match tried.run == self.run {
            true => Origin::Prover,
            false => Origin::Cache,
        }
    }

    /// What is remembered under the key, or else what the prover finds.
    pub fn find_or_prove(
        &self,
        key: Key,
        lowered: &Lowered,
        (settings, patience): &(pasver_prover::Settings, u64),
        cancel: &Cancel,
    ) -> Result<Arc<Tried>, Stop> {
        if let Some((tried, used)) = locked(&self.entries).get_mut(&key) {
            *used = self.run;
            return Ok(tried.clone());
        }
        let unit = &lowered.unit;
        let attempt = pasver_prover::prove_within(cancel, unit, settings, *patience);
        let attempt = attempt.ok_or_else(Stop::cancelled)?;
        let mut out_of_reach = Vec::new();
        if attempt
            .outcomes
            .iter()
            .all(|it| matches!(it, Outcome::Proved))
        {
            let checked = pascheck::check(&certify::alone(unit, &attempt.proof.pack(unit)));
            if !checked.map_err(certify::refusal)?.open.is_empty() {
                return Err(Stop::fault("the prover left out a proof".to_owned()));
            }
            let dead = vacuity::out_of_reach(lowered, cancel);
            out_of_reach.extend(dead.into_iter().map(|it| it.0));
        }
        if cancel.is_cancelled() {
            return Err(Stop::cancelled());
        }
        let tried = Arc::new(Tried {
            outcomes: attempt.outcomes,
            out_of_reach,
            run: self.run,
        });
        locked(&self.entries).insert(key, (tried.clone(), self.run));
        Ok(tried)
    }
}
