//! Free Pascal 3.2.2 text to syntax tree. Trusted.
//!
//! [`read`] scans a whole module, obeying its directives, and then parses the tokens. It touches no
//! file: includes come through a [`Loader`]. It knows no names or types, so what depends on them
//! becomes a [`Caveat`]. `spec/free-pascal-text.md` gives the rules.
//!
//! A text that the compiler refuses may be accepted here. A text that it accepts must be read as it
//! reads it, or get an error or a caveat.

pub mod ast;
pub mod limits;
mod mode;
mod parser;
mod reading;
mod scanner;
mod switches;
mod token;

pub use mode::{Dialect, Feature, Mode};
pub use reading::{Caveat, CaveatKind, Options, Reading};
pub use scanner::directives::{DIRECTIVES, Treatment};
pub use scanner::is_plain_path;
pub use scanner::symbols::PREDEFINED;
pub use switches::{Setting, Switch, Switches};

use pasver_syntax::{Diagnostic, Loader, Sources};
use reading::Findings;

/// Reads the program, library or unit that is one of `sources`, and adds its includes to them.
///
/// The loader is asked for each path at which an include could be, and must give the same answer
/// whenever it is asked again. The thread needs a stack of [`limits::STACK_BYTES`].
pub fn read(
    sources: &mut Sources,
    file: usize,
    loader: &mut dyn Loader,
    options: &Options,
) -> Reading {
    let mut findings = Findings::default();
    let scanned = scanner::scan(sources, file, loader, options, &mut findings);
    let module = parser::module(scanned.stream, scanned.dialect, &mut findings);
    findings.errors.sort_by_key(|error| error.span);
    Reading {
        module,
        dialect: scanned.dialect,
        declares_mode: scanned.declares_mode,
        has_late_mode: scanned.has_late_mode,
        is_utf8: scanned.is_utf8,
        switches: scanned.switches,
        caveats: findings.caveats,
        errors: findings.errors,
        warnings: findings.warnings,
    }
}

/// Reads the inferred clauses in one of `sources`, as if they stood in `{@ … }`.
pub fn read_annotation(
    sources: &Sources,
    file: usize,
    dialect: Dialect,
) -> Result<ast::Inferred, Vec<Diagnostic>> {
    let mut findings = Findings::default();
    let file = &sources.files()[file];
    let tokens = scanner::annotation_tokens(file, dialect, &mut findings);
    let inferred = parser::annotation(tokens, dialect, &mut findings);
    if findings.errors.is_empty() {
        Ok(inferred)
    } else {
        Err(findings.errors)
    }
}
