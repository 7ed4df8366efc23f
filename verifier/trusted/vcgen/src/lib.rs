//! Typed program to statement. Trusted: `spec/language.md` says what it proves and assumes.
//!
//! `lower` turns each block into J-code, a few loop-free instructions that know nothing of
//! Pascal; `jcode` turns those into assumptions and goals as they come. The statement depends only
//! on the [`Input`] and its includes. Nothing here searches, and no file is touched.
//!
//! Later releases keep [`generate`] and its [`Input`]. The rest is internal.

mod assumptions;
mod claim;
mod jcode;
mod layout;
mod logic;
mod lower;
mod observer;
mod reason;
mod stack;

pub use assumptions::{Assumption, assumptions};
pub use claim::{
    GENERATOR, Generated, LANGUAGE, Loaded, Rejected, generate, generate_with, recorded_input,
};
pub use observer::{BranchKind, CheckpointKind, Draft, Event, Moment, NEGATIVE_MOD};
pub use observer::{Obligation, Observer, Point, Probes, Subject};
pub use pasver_semantics::{FrontEnd, Input, NamedFile, PascalFrontEnd};
pub use reason::Reason;
pub use stack::{Bound, Bounded, STACK_BOUND, StackClaims};
