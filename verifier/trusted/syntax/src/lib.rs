//! Pascal-F text to syntax tree. Trusted.
//!
//! This crate touches no file: includes come through a [`Loader`]. It knows no names or types.

pub mod ast;
mod decode;
mod diagnostic;
mod events;
mod expected;
mod lexer;
pub mod limits;
mod literal;
mod nesting;
mod parse;
mod sources;
mod token;

lalrpop_util::lalrpop_mod!(
    #[allow(missing_docs, clippy::all)]
    grammar
);

pub use decode::{decode, decode_characters, with_line_feeds};
pub use diagnostic::Diagnostic;
pub use events::{Form, FormKind};
pub use parse::{RuleFile, parse_annotation, parse_program, parse_rules};
pub use sources::{ABSENT, File, Loader, Location, Role, Sources, Span, recorded_name};
