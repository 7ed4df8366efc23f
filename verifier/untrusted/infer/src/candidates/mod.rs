//! The proposers of candidates. A wrong guess costs time, and nothing else.

pub mod assertions;
pub mod cells;
pub mod contents;
pub mod contracts;
pub mod definedness;
mod fields;
mod limits;
mod motion;
pub mod observed;
mod owners;
pub mod passed;
pub mod relations;
pub mod searched;
mod segments;
mod shapes;
mod sizes;
mod tables;
pub mod thresholds;
