//! From a program's files to its meaning, or to a report of why it has none.

use std::path::{Path, PathBuf};

use pasver_syntax::Loader;
use pasver_vcgen::{Input, Loaded};

use crate::arguments::Format;
use crate::files::{self, Reader};
use crate::finding::Finding;
use crate::report::{Printer, Report};
use crate::{Stop, terminal};

/// Yields nothing if the program is rejected; the report then says why. `complete` may add
/// inferred clauses.
pub fn program(
    path: &Path,
    rules: &[PathBuf],
    reader: &mut Reader,
    report: &mut Report,
    complete: impl FnOnce(Loaded, &Input, &mut dyn Loader) -> Loaded,
) -> Result<Option<Loaded>, Stop> {
    let input = reader
        .input(path, rules)
        .map_err(|message| Stop::rejected("io", message))?;
    let mut includes = reader.includes(path);
    match Loaded::new(&input, &mut includes) {
        Ok(loaded) => {
            let loaded = complete(loaded, &input, &mut includes);
            report.paths = files::paths_of(&loaded.sources, path, rules);
            Ok(Some(loaded))
        }
        Err(rejected) => {
            report.findings = rejected.errors.into_iter().map(Finding::from).collect();
            report.paths = files::paths_of(&rejected.sources, path, rules);
            report.sources = rejected.sources;
            Ok(None)
        }
    }
}

/// The same for a subcommand, which prints a refusal as text at once.
pub fn or_refuse(
    path: &Path,
    rules: &[PathBuf],
    complete: impl FnOnce(Loaded, &Input, &mut dyn Loader) -> Loaded,
) -> Option<(Loaded, Report)> {
    let mut report = Report::new(path);
    match program(path, rules, &mut Reader::default(), &mut report, complete) {
        Ok(Some(loaded)) => return Some((loaded, report)),
        Ok(None) => Printer::new(Format::Text).add(&report),
        Err(stop) => {
            terminal::fail(stop.status, &stop.message);
        }
    }
    None
}
