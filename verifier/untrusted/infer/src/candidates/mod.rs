//! The proposers of candidates. A wrong guess costs time, and nothing else.

pub mod assertions;
pub mod cells;
pub mod contents;
pub mod contracts;
pub mod definedness;
mod limits;
mod motion;
pub mod observed;
pub mod passed;
pub mod relations;
pub mod searched;
mod segments;
mod shapes;
pub mod thresholds;
