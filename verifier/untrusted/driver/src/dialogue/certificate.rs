//! The certificate of a dialogue, which grows with each `unsat`.

use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use pasaudit::output;
use pascheck::Certificate;
use pasver_certificates::{PackedProof, Unit, write_certificate};
use pasver_smtlib::{MAX_CLAIM_SIZE, Query, claim_of};

use super::setup::{Destination, Dialogue};
use crate::certify::{open_goals, refusal};
use crate::files::cause;
use crate::load::file_name;
use crate::save;
use crate::verdict::Stop;

/// In a folder, a certificate may be left for a new one once it has this size. Writing it again
/// for every answer would take quadratic time.
pub const LARGE_BYTES: usize = 1 << 20;

pub struct Growing<'a> {
    dialogue: &'a Dialogue,
    numbers: Vec<usize>,
    units: Vec<Unit>,
    proofs: Vec<PackedProof>,
    size: u64,
    /// How many of the units the checker has accepted.
    checked: usize,
    /// The lengths of the certificate, and of the script in it, when it was last written.
    written: (usize, usize),
    /// The file that this run has created.
    own_file: Option<PathBuf>,
    /// The bytes for a pipe or a device, which cannot be written twice.
    postponed: Option<Vec<u8>>,
}

impl<'a> Growing<'a> {
    pub fn new(dialogue: &'a Dialogue) -> Growing<'a> {
        Growing {
            dialogue,
            numbers: Vec::new(),
            units: Vec::new(),
            proofs: Vec::new(),
            size: 0,
            checked: 0,
            written: (0, 0),
            own_file: None,
            postponed: None,
        }
    }

    pub fn has_unchecked(&self) -> bool {
        self.checked < self.units.len()
    }

    /// Whether `pasaudit` would refuse a further unit.
    pub fn is_full(&self) -> bool {
        self.size > MAX_CLAIM_SIZE
    }

    /// Whether most of a large file is units, which a new certificate would not repeat.
    pub fn is_unwieldy(&self) -> bool {
        self.written.0 > LARGE_BYTES + 2 * self.written.1
    }

    pub fn add(&mut self, query: Query, proof: PackedProof) {
        self.size += query.size();
        self.numbers.push(query.number);
        self.units.push(query.unit);
        self.proofs.push(proof);
    }

    /// Has the checker accept the new units in the very bytes that are then saved.
    pub fn update(&mut self, script: &[u8]) -> Result<(), Stop> {
        let (name, units) = (
            file_name(&self.dialogue.path),
            std::mem::take(&mut self.units),
        );
        let claim = claim_of(&name, script, &self.numbers, units);
        let bytes = write_certificate(&claim, &self.proofs);
        self.units = claim.units;
        let certificate = Certificate::read(&bytes).map_err(refusal)?;
        for unit in self.checked..self.units.len() {
            if open_goals(&certificate, unit).map_err(refusal)? > 0 {
                return Err(Stop::fault("the prover left out a proof".to_owned()));
            }
        }
        let written = (bytes.len(), script.len());
        self.save(bytes)?;
        (self.checked, self.written) = (self.units.len(), written);
        Ok(())
    }

    /// Embeds all of the script, so that it is the same as the auditor's copy.
    pub fn finish(&mut self, script: &[u8]) -> Result<(), Stop> {
        if !self.units.is_empty() && (self.has_unchecked() || self.written.1 != script.len()) {
            self.update(script)?;
        }
        match (&self.dialogue.destination, self.postponed.take()) {
            (Destination::File(path), Some(bytes)) => self.replace(path, &bytes),
            _ => Ok(()),
        }
    }

    fn save(&mut self, bytes: Vec<u8>) -> Result<(), Stop> {
        let path = match (&self.own_file, &self.dialogue.destination) {
            (_, Destination::Nowhere) => return Ok(()),
            (Some(path), _) => path.clone(),
            (None, Destination::Folder(folder)) => {
                save::make_folder(folder)?;
                folder.join(unique_name(&self.dialogue.path))
            }
            (None, Destination::File(path))
                if path != "-" && fs::symlink_metadata(path).is_err() =>
            {
                path.clone()
            }
            (None, Destination::File(path)) => {
                if fs::metadata(path).is_ok_and(|it| !it.is_file() && !it.is_dir()) {
                    self.postponed = Some(bytes);
                    return Ok(());
                }
                self.replace(path, &bytes)?;
                self.own_file = path.canonicalize().ok();
                return Ok(());
            }
        };
        // No older work is at stake here, so there is no waiting for the disk.
        output::replace(&path, &bytes).map_err(|it| save::cannot_write(&path, &cause(&it)))?;
        self.own_file = Some(path);
        Ok(())
    }

    fn replace(&self, path: &Path, bytes: &[u8]) -> Result<(), Stop> {
        save::file(path, bytes, &save::CERTIFICATE, &[])
    }
}

/// The time and the process tell apart the runs on one machine, and 64 random bits those on several.
fn unique_name(script: &Path) -> String {
    let stem = script.file_stem().unwrap_or_default().to_string_lossy();
    let time = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
    let (process, random) = (std::process::id(), RandomState::new().hash_one(time));
    let microseconds = time.as_micros();
    format!("{stem:.48}-{microseconds}-{process}-{random:016x}.pcert")
}
