//! Lowering a unit with clauses on trial, and asking the prover about it.

mod asking;
mod dialogue;
pub mod examination;
mod excerpt;
pub mod optimise;
pub mod sandbox;
mod stretches;
