//! The CBOR envelope of `spec/format.md`.

use rustc_hash::FxHashMap;
use serde::Serialize;
use serde_bytes::{ByteBuf, Bytes};
use sha2::{Digest, Sha256};

use crate::pack::{pack_items, pack_tables};
use crate::statement::Claim;

const MAGIC: &str = "pcert";
const FORMAT_VERSION: u32 = 1;

/// One unit's proof as bytes. It depends on the unit's terms and items, not on names or positions.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PackedProof {
    /// What the proof adds to the unit's tables.
    pub tables: Vec<u8>,
    /// The steps of each goal.
    pub goals: Vec<u8>,
}

/// The SHA-256 of some bytes.
pub fn digest_of(bytes: &[u8]) -> [u8; 32] {
    Sha256::digest(bytes).into()
}

/// The bytes of the certificate for a claim, given a proof for each unit.
pub fn write_certificate(claim: &Claim, proofs: &[PackedProof]) -> Vec<u8> {
    let proofs: Vec<_> = proofs
        .iter()
        .map(|proof| (Bytes::new(&proof.tables), Bytes::new(&proof.goals)))
        .collect();
    let mut bytes = Vec::new();
    ciborium::into_writer(
        &(MAGIC, FORMAT_VERSION, packed_claim(claim), proofs),
        &mut bytes,
    )
    .expect("writing to memory cannot fail");
    bytes
}

fn packed_claim(claim: &Claim) -> impl Serialize {
    let mut names: Vec<String> = Vec::new();
    let mut indices: FxHashMap<String, usize> = FxHashMap::default();
    let mut name_index = |name: &str| {
        indices.get(name).copied().unwrap_or_else(|| {
            indices.insert(name.to_owned(), names.len());
            names.push(name.to_owned());
            names.len() - 1
        })
    };
    let mut units = Vec::new();
    for unit in &claim.units {
        let tables = ByteBuf::from(pack_tables(&unit.table, &mut name_index));
        let items = ByteBuf::from(pack_items(unit, &mut name_index));
        units.push((&unit.name, tables, items));
    }
    let mut sources = Vec::new();
    for source in &claim.sources {
        let (digest, content) = (digest_of(&source.content), Bytes::new(&source.content));
        sources.push((&source.role, &source.name, ByteBuf::from(digest), content));
    }
    let mut annotations = Vec::new();
    for annotation in &claim.annotations {
        let at = annotation.position;
        annotations.push((at.source, at.line, at.column, &annotation.text));
    }
    (
        &claim.generator,
        &claim.language,
        &claim.options,
        sources,
        annotations,
        names,
        units,
    )
}
