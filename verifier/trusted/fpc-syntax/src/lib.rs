//! Free Pascal 3.2.2 text to syntax tree. Trusted.
//!
//! This crate touches no file, and knows no names or types. It holds the tree, and the types that
//! a reader takes ([`Options`], [`Units`]) and gives ([`Reading`]).

// Until the scanner is here to call them.
#![allow(dead_code)]

pub mod ast;
mod mode;
mod reading;
mod switches;

pub use mode::{Dialect, Feature, Mode};
pub use reading::{Caveat, CaveatKind, CodePage, Declared, Options, Reading, Units, UnknownUnits};
pub use switches::{Setting, Switch, Switches};
