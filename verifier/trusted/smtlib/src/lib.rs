//! Reads an SMT-LIB 2.6 script as a statement with the one goal `false`.
//!
//! This crate is trusted. It translates each operator by its definition and simplifies nothing.
//! `spec/smt-lib.md` says what it accepts and what it assumes.

mod commands;
mod lexer;
mod operators;
mod sorts;
mod terms;

use std::fmt;

use pasver_certificates::{Claim, Source, Unit};

/// The `language` of a claim that comes from a script.
pub const LANGUAGE: &str = "smt-lib";
/// The `generator` of such a claim.
pub const GENERATOR: &str = concat!("pasver-smtlib ", env!("CARGO_PKG_VERSION"));

/// The size of the largest script.
pub const MAX_SCRIPT_BYTES: usize = 1 << 28;
/// The most arguments that all terms together may have, once `distinct` and definitions are expanded.
const MAX_ARGUMENTS: usize = 1 << 25;
/// The longest numeral; it fits the certificate's 8,192 bits.
const MAX_DIGITS: usize = 2000;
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

/// Reads a script. `name` and `bytes` are embedded in the claim as its source.
pub fn read(name: &str, bytes: &[u8]) -> Result<Script, Error> {
    if bytes.len() > MAX_SCRIPT_BYTES {
        let message = format!("the script is larger than the limit of {MAX_SCRIPT_BYTES} bytes");
        return Err(lexer::Lexer::new("").error(0, message));
    }
    let text = pasver_syntax::decode_characters(bytes);
    // UTF-16 and UTF-32 have zero bytes, and can hold one script in the comments of another.
    if bytes.contains(&0) && bytes.windows(9).any(|word| word == b"check-sat") {
        let message = "the script mixes zero bytes with plain text, so solvers may read it in \
            different ways; save it as UTF-8, without U+0000";
        let at = text.find('\0').unwrap_or(0);
        return Err(lexer::Lexer::new(&text).error(at, message.to_owned()));
    }
    let (unit, model_requests) = commands::Reader::new(&text).script()?;
    let claim = Claim {
        generator: GENERATOR.to_owned(),
        language: LANGUAGE.to_owned(),
        sources: vec![Source {
            role: "main".to_owned(),
            name: name.to_owned(),
            content: bytes.to_vec(),
        }],
        units: vec![unit],
        ..Claim::default()
    };
    Ok(Script {
        claim,
        model_requests,
    })
}
