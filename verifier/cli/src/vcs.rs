//! `pasver vcs`: writes a program's goals as SMT-LIB, for a second opinion from another solver.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;
use pasver_vcgen::Loaded;

use crate::arguments::Format;
use crate::finding::Finding;
use crate::report::{Printer, Report};
use crate::{Status, files, terminal};

/// The most characters of a unit's name in a file's name.
const LONGEST_NAME: usize = 60;

#[derive(Args)]
pub struct Vcs {
    /// The program
    #[arg(value_name = "FILE")]
    file: PathBuf,

    /// A file of definitions and rules; may be repeated
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,

    /// The folder for the scripts, one for each unit; every check-sat should give unsat
    #[arg(long, value_name = "DIR")]
    smtlib: PathBuf,
}

pub fn command(options: &Vcs) -> Status {
    let path = &options.file;
    let mut reader = files::Reader::default();
    let input = match reader.input(path, &options.rules) {
        Ok(input) => input,
        Err(message) => return terminal::fail(Status::Rejected, &message),
    };
    let (mut includes, settings) = (reader.includes(path), Default::default());
    let loaded = Loaded::new(&input, &mut includes);
    match loaded.map(|it| pasver_infer::annotate(it, &input, &mut includes, &settings)) {
        Ok(loaded) => match export(&loaded, &options.smtlib) {
            Ok(()) => Status::Verified,
            Err(message) => terminal::fail(Status::Rejected, &message),
        },
        Err(rejected) => {
            let report = Report {
                status: Status::Rejected,
                findings: rejected.errors.into_iter().map(Finding::from).collect(),
                paths: files::paths_of(&rejected.sources, path, &options.rules),
                sources: rejected.sources,
                ..Report::new(path)
            };
            Printer::new(Format::Text).add(&report);
            report.status
        }
    }
}

fn export(loaded: &Loaded, folder: &Path) -> Result<(), String> {
    let cannot_write = |path: &Path, error| {
        format!(
            "cannot write `{}`: {}",
            path.display(),
            files::cause(&error)
        )
    };
    fs::create_dir_all(folder).map_err(|error| cannot_write(folder, error))?;
    let units = loaded.units();
    let (mut goals, width) = (0, units.len().to_string().len());
    for (number, &block) in (1..).zip(&units) {
        let unit = loaded.lower(block).unit;
        let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        let name: String = unit.name.chars().take(LONGEST_NAME).map(safe).collect();
        let path = folder.join(format!("{number:0width$}-{name}.smt2"));
        files::write_atomically(&path, pasver_smt::goals_script(&unit).as_bytes())
            .map_err(|error| cannot_write(&path, error))?;
        goals += unit.goals().count();
    }
    let folder = terminal::printable(&folder.to_string_lossy());
    terminal::print(&format!(
        "wrote to {folder}: units {}, goals {goals}\n",
        units.len()
    ));
    Ok(())
}
