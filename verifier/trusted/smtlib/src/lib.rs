//! Reads an SMT-LIB 2.6 script, and gives each of its queries a unit with the one goal `false`.
//!
//! This crate is trusted. It translates each operator by its definition and simplifies nothing.
//! `spec/smt-lib.md` says what it accepts and what it assumes.
//!
//! [`Reader`] takes one command at a time, from a file or a dialogue. [`read_queries`] gives the
//! claim of a certificate, and [`read`] that of a script with one query.

mod approximate;
mod attributes;
mod axioms;
mod binders;
mod claim;
mod commands;
mod constructors;
mod context;
mod datatypes;
mod functions;
mod lexer;
mod operators;
mod query;
mod reader;
mod sorts;
mod stream;
mod terms;

use std::fmt;

use pasver_certificates::{Claim, Unit};

pub use attributes::Label;
pub use claim::{Coverage, claim_of, claimed_queries, read, read_queries};
pub use commands::Command;
pub use query::Query;
pub use reader::Reader;

/// The `language` of a claim that comes from a script.
pub const LANGUAGE: &str = "smt-lib";
/// The `generator` of such a claim.
pub const GENERATOR: &str = concat!("pasver-smtlib ", env!("CARGO_PKG_VERSION"));

/// The size of the largest script.
pub const MAX_SCRIPT_BYTES: usize = 1 << 28;
/// No query may follow in a claim whose queries have more than this [`Query::size`] in all.
pub const MAX_CLAIM_SIZE: u64 = 1 << 31;
/// The most arguments that all terms together may have, once `distinct` and definitions are expanded.
const MAX_ARGUMENTS: usize = 1 << 25;
/// The longest numeral; it fits the certificate's 8,192 bits.
const MAX_DIGITS: usize = 2000;
/// The most instances of datatypes since a `reset`.
const MAX_DATATYPES: usize = 10_000;
/// The most names in one sort, once `define-sort` is expanded.
const MAX_SORT_SIZE: usize = 63;

/// A script that has been read.
#[derive(Clone, Debug)]
pub struct Script {
    /// One unit: an assumption for each `assert`, then the goal `false`.
    pub claim: Claim,
    /// How many `get-model` commands follow `check-sat`.
    pub model_requests: usize,
}

impl Script {
    /// The claim's only unit.
    pub fn unit(&self) -> &Unit {
        &self.claim.units[0]
    }
}

/// Why a script is refused.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
    /// Control characters from the script are escaped in it.
    pub message: String,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}:{}: {}", self.line, self.column, self.message)
    }
}

impl std::error::Error for Error {}
