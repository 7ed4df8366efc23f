//! Proposing clauses. Nothing here needs to be right: every candidate is proved or dropped.

pub mod assertions;
pub mod contents;
pub mod definedness;
pub mod limits;
pub mod motion;
pub mod relations;
pub mod searched;
pub mod segments;
