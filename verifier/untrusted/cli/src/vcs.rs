//! `pasver vcs`: writes a program's goals as SMT-LIB, for a second opinion from another solver.

use std::path::{Path, PathBuf};

use clap::Args;
use pasver_vcgen::Loaded;

use crate::{Status, files, load, terminal};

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
    let loaded = load::or_refuse(&options.file, &options.rules, |loaded, input, includes| {
        pasver_infer::annotate(loaded, input, includes, &Default::default())
    });
    match loaded.map(|(loaded, _)| export(&loaded, &options.smtlib)) {
        Some(Ok(())) => Status::Verified,
        Some(Err(message)) => terminal::fail(Status::Rejected, &message),
        None => Status::Rejected,
    }
}

fn export(loaded: &Loaded, folder: &Path) -> Result<(), String> {
    files::make_folder(folder)?;
    let units = loaded.units();
    let (mut goals, width) = (0, units.len().to_string().len());
    for (number, &block) in (1..).zip(&units) {
        let unit = loaded.lower(block).unit;
        let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        let name: String = unit.name.chars().take(LONGEST_NAME).map(safe).collect();
        let path = folder.join(format!("{number:0width$}-{name}.smt2"));
        files::write_atomically(&path, pasver_smt::goals_script(&unit).as_bytes())?;
        goals += unit.goals().count();
    }
    let (folder, units) = (folder.display(), units.len());
    terminal::say(&format!("wrote to {folder}: units {units}, goals {goals}"));
    Ok(())
}
