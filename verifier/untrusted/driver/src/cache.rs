//! Proofs and inferred clauses of unchanged units, kept between runs.
//!
//! An entry is a proof, never a verdict, and is checked before it is used. So whatever is in the
//! folder, or goes wrong with it, costs only time.

use std::collections::HashSet;
use std::fs;
use std::hash::{Hash, Hasher};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use pasaudit::output;
use pasver_certificates::{PackedProof, Term, Unit};
use pasver_prover::Settings;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::certify;

pub struct Cache {
    folder: PathBuf,
    /// The keys of the proofs that this run has found.
    kept: Mutex<HashSet<blake3::Hash>>,
}

/// The BLAKE3 of everything that a unit's proof depends on.
pub struct Key(blake3::Hash);

/// Collects what `Hash` feeds it.
#[derive(Default)]
struct Transcript(Vec<u8>);

impl Hasher for Transcript {
    fn write(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    fn finish(&self) -> u64 {
        unreachable!("the transcript itself is the result")
    }
}

impl Key {
    /// Names, kinds and positions are left out, so moving or renaming things keeps the key. The
    /// version and the budget are in, so that a cached proof is the one that a search would find.
    pub fn of(unit: &Unit, settings: &Settings) -> Key {
        let (table, out) = (&unit.table, &mut Transcript::default());
        // Settings are taken apart, so that a new one cannot be left out of the key unnoticed.
        let Settings {
            budget,
            plain_models,
            has_proved_laws,
        } = settings;
        ("proof", env!("CARGO_PKG_VERSION")).hash(out);
        (budget, plain_models, has_proved_laws).hash(out);
        (table.sorts(), table.scopes()).hash(out);
        (table.signatures().len(), table.term_count()).hash(out);
        for signature in table.signatures() {
            (&signature.arguments, signature.result).hash(out);
        }
        for term in (0..table.term_count()).map(Term::at) {
            (
                table.op(term),
                table.arguments(term),
                table.as_numeral(term),
            )
                .hash(out);
        }
        for item in &unit.items {
            (item.formula, item.goal.is_some()).hash(out);
        }
        Key(blake3::hash(&out.0))
    }

    /// The key of inferred clauses. `unit` is the one that they depend on, as it stands without them.
    pub fn of_clauses(
        unit: Option<&Unit>,
        digest: [u8; 32],
        settings: &pasver_infer::Settings,
    ) -> Key {
        let formulas = unit.map(|it| *Key::of(it, &Settings::default()).0.as_bytes());
        let out = &mut Transcript::default();
        (
            "clauses",
            env!("CARGO_PKG_VERSION"),
            formulas,
            digest,
            settings,
        )
            .hash(out);
        Key(blake3::hash(&out.0))
    }

    /// Damage could turn a proof into another valid one, and so change the certificate's bytes.
    fn seal(&self, content: &[u8]) -> blake3::Hash {
        blake3::keyed_hash(self.0.as_bytes(), content)
    }
}

impl Cache {
    pub fn new(folder: &Path) -> Cache {
        Cache {
            folder: folder.join("proofs"),
            kept: Mutex::default(),
        }
    }

    fn path(&self, key: &Key) -> PathBuf {
        self.folder.join(key.0.to_hex().as_str())
    }

    /// An entry's content, if its seal is whole.
    fn read(&self, key: &Key) -> Option<Vec<u8>> {
        let path = self.path(key);
        fs::metadata(&path)
            .ok()
            .filter(|it| it.is_file() && it.len() <= pascheck::MAX_FILE_BYTES as u64)?;
        let entry = fs::read(path).ok()?;
        let (seal, content) = entry.split_first_chunk::<32>()?;
        (key.seal(content) == *seal).then(|| content.to_vec())
    }

    fn write(&self, key: &Key, content: &[u8]) {
        let entry = [key.seal(content).as_bytes(), content].concat();
        let write = || output::replace(&self.path(key), &entry);
        // A cache that cannot be written is simply not used.
        let _ = write().or_else(|_| fs::create_dir_all(&self.folder).and_then(|()| write()));
    }

    /// A complete proof of the unit that the checker accepts, if there is one.
    pub fn find(&self, key: &Key, unit: &Unit) -> Option<PackedProof> {
        let content = self.read(key)?;
        let (length, streams) = content.split_first_chunk()?;
        let (tables, goals) = streams.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        let proof = PackedProof {
            tables: tables.to_vec(),
            goals: goals.to_vec(),
        };
        certify::proves(unit, &proof).then_some(proof)
    }

    /// An entry is its seal, the length of the first stream, and the proof's two streams.
    pub fn keep(&self, key: &Key, proof: &PackedProof) {
        self.kept().insert(key.0);
        let length = (proof.tables.len() as u32).to_le_bytes();
        self.write(key, &[&length[..], &proof.tables, &proof.goals].concat());
    }

    /// Whether an entry comes from this run, where two units can have the same formulas.
    pub fn is_fresh(&self, key: &Key) -> bool {
        self.kept().contains(&key.0)
    }

    fn kept(&self) -> MutexGuard<'_, HashSet<blake3::Hash>> {
        self.kept.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Clauses need no check here: they are parsed and proved like any others.
    pub fn find_clauses<T: DeserializeOwned>(&self, key: &Key) -> Option<T> {
        serde_json::from_slice(&self.read(key)?).ok()
    }

    pub fn keep_clauses(&self, key: &Key, clauses: &impl Serialize) {
        self.write(
            key,
            &serde_json::to_vec(clauses).expect("clauses are plain data"),
        );
    }
}
