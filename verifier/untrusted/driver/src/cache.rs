//! Proofs and inferred clauses of unchanged units, kept between runs.
//!
//! An entry is a proof, never a verdict, and is checked before it is used. So whatever is in the
//! folder, or goes wrong with it, costs only time.

use std::collections::{HashMap, HashSet};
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

/// A cache in memory starts again at this many entries.
const MOST_IN_MEMORY: usize = 50_000;

enum Store {
    Folder(PathBuf),
    Memory(Mutex<HashMap<Key, Vec<u8>>>),
}

pub struct Cache {
    store: Store,
    /// The keys of the proofs that this run has found.
    kept: Mutex<HashSet<blake3::Hash>>,
}

/// The BLAKE3 of everything that a unit's proof depends on.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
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

    /// The key of anything else.
    pub fn of_value(value: impl Hash) -> Key {
        let out = &mut Transcript::default();
        value.hash(out);
        Key(blake3::hash(&out.0))
    }

    fn path_in(&self, folder: &Path) -> PathBuf {
        folder.join(self.0.to_hex().as_str())
    }

    /// Damage could turn a proof into another valid one, and so change the certificate's bytes.
    fn seal(&self, content: &[u8]) -> blake3::Hash {
        blake3::keyed_hash(self.0.as_bytes(), content)
    }
}

/// A panic leaves no entry half made, so it need not spoil the others.
pub fn locked<T>(entries: &Mutex<T>) -> MutexGuard<'_, T> {
    entries.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    pub fn new(folder: &Path) -> Cache {
        Cache {
            store: Store::Folder(folder.join("proofs")),
            kept: Mutex::default(),
        }
    }

    pub fn in_memory() -> Cache {
        Cache {
            store: Store::Memory(Mutex::default()),
            kept: Mutex::default(),
        }
    }

    /// An entry's content, if its seal is whole.
    fn read(&self, key: &Key) -> Option<Vec<u8>> {
        let path = match &self.store {
            Store::Folder(folder) => key.path_in(folder),
            Store::Memory(entries) => return locked(entries).get(key).cloned(),
        };
        fs::metadata(&path)
            .ok()
            .filter(|it| it.is_file() && it.len() <= pascheck::MAX_FILE_BYTES as u64)?;
        let entry = fs::read(path).ok()?;
        let (seal, content) = entry.split_first_chunk::<32>()?;
        (key.seal(content) == *seal).then(|| content.to_vec())
    }

    fn write(&self, key: &Key, content: &[u8]) {
        let folder = match &self.store {
            Store::Folder(folder) => folder,
            Store::Memory(entries) => {
                let mut entries = locked(entries);
                if entries.len() >= MOST_IN_MEMORY {
                    entries.clear();
                }
                entries.insert(*key, content.to_vec());
                return;
            }
        };
        let entry = [key.seal(content).as_bytes(), content].concat();
        let write = || output::replace(&key.path_in(folder), &entry);
        // A cache that cannot be written is simply not used.
        let _ = write().or_else(|_| fs::create_dir_all(folder).and_then(|()| write()));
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
        locked(&self.kept).insert(key.0);
        let length = (proof.tables.len() as u32).to_le_bytes();
        self.write(key, &[&length[..], &proof.tables, &proof.goals].concat());
    }

    /// Whether an entry comes from this run, where two units can have the same formulas.
    pub fn is_fresh(&self, key: &Key) -> bool {
        locked(&self.kept).contains(&key.0)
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
