//! Proofs: a cheap log of every clause during search, and the trimmed steps made from it.

mod log;
mod trim;

pub use log::{Fact, Log, Rule};
pub use trim::Trimmer;
