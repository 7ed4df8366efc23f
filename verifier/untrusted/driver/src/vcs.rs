//! Writing a program's goals as SMT-LIB, for a second opinion from another solver.

use std::path::{Path, PathBuf};

use pasver_vcgen::Loaded;

use crate::control::Control;
use crate::load::Program;
use crate::report::Report;
use crate::settings::Settings;
use crate::verdict::Stop;
use crate::{inference, save, threads};

/// The most characters of a unit's name in a file's name.
const LONGEST_NAME: usize = 60;

/// How much has been written.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Exported {
    /// One script for each.
    pub units: usize,
    /// One `check-sat` for each.
    pub goals: usize,
}

/// Writes a script for each unit into the folder, with inferred clauses as in a verification.
/// An error is the report on a program that could not be read, or whose goals could not be saved.
pub fn export_goals(
    program: &Program,
    folder: &Path,
    settings: &Settings,
    control: &Control,
) -> Result<Exported, Box<Report>> {
    let mut report = Report::new(&program.main);
    let exported = threads::in_parallel(settings.jobs, || {
        let loaded = program.load(&mut report, |loaded, input, includes| {
            let blocks = loaded.units();
            inference::complete(&loaded, blocks, input, includes, settings, control)
                .unwrap_or(loaded)
        })?;
        control.stop_if_cancelled()?;
        loaded
            .map(|it| export(&it, folder, &report.texts.paths))
            .transpose()
    });
    report.unless_done(exported)
}

fn export(loaded: &Loaded, folder: &Path, inputs: &[PathBuf]) -> Result<Exported, Stop> {
    save::make_folder(folder)?;
    let units = loaded.units();
    let (mut goals, width) = (0, units.len().to_string().len());
    for (number, &block) in (1..).zip(&units) {
        let unit = loaded.lower(block);
        let safe = |c: char| if c.is_ascii_alphanumeric() { c } else { '_' };
        let name: String = unit.name.chars().take(LONGEST_NAME).map(safe).collect();
        let path = folder.join(format!("{number:0width$}-{name}.smt2"));
        let script = pasver_smt::goals_script(&unit);
        save::file(&path, script.as_bytes(), &save::GOALS, inputs)?;
        goals += unit.goals().count();
    }
    Ok(Exported {
        units: units.len(),
        goals,
    })
}
