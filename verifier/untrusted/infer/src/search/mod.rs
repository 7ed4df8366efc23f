//! From candidates to the clauses that a proof needs.

pub mod eliminate;
pub mod group;
mod measure;
pub mod member;
pub mod rations;
mod select;
pub mod stages;
