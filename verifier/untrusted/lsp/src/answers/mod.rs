//! Results in the protocol's terms.

pub mod actions;
pub mod diagnostics;
pub mod hover;
pub mod states;
