//! Typed program to statement. Trusted: `spec/language.md` says what it proves and assumes.
//!
//! `lower` turns each block into J-code, a few loop-free instructions that know nothing of
//! Pascal; `jcode` turns those into assumptions and goals as they come. The statement depends only
//! on the [`Input`] and its includes. Nothing here searches, and no file is touched.

mod assumptions;
mod claim;
mod jcode;
mod layout;
mod logic;
mod lower;
mod notes;

pub use assumptions::{Assumption, assumptions};
pub use claim::{GENERATOR, Generated, LANGUAGE, Loaded, Rejected, generate, recorded_input};
pub use notes::{
    Branch, BranchKind, Checkpoint, CheckpointKind, Importer, Lowered, NEGATIVE_MOD, Note, Notes,
    Observation, Reason,
};
pub use pasver_semantics::{Input, NamedFile};
