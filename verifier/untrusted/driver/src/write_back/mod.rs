//! Putting the inferred clauses into the text of a program.
//!
//! The editor finds its places by a rough reading of the text. So the edited program is verified in
//! memory, and replaces the file only if every unit that was proved still is.

pub mod editor;
pub mod tokens;

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;

use pasver_semantics::BlockId;
use pasver_vcgen::Loaded;

use crate::cache::Cache;
use crate::control::Control;
use crate::files::{Files, cause};
use crate::load::Program;
use crate::report::Report;
use crate::save::cannot_write;
use crate::settings::Settings;
use crate::verdict::Stop;
use crate::{inference, threads, units};
use editor::Editor;

/// With clauses written, inference may prove more units, whose clauses are then written too.
const MOST_ROUNDS: usize = 4;

/// Infers clauses, and adds to the main file on disk those of the units in it that are proved. Nothing
/// else in the file changes, but that a loop's body may get a `begin` and an `end`. Returns how many
/// loops and routines got any. An error is the report on a program that is left as it was.
pub fn write_inferred(
    program: &Program,
    settings: &Settings,
    control: &Control,
) -> Result<usize, Box<Report>> {
    let mut report = Report::new(&program.main);
    let work = || write(program, settings, control, &mut report);
    let written = threads::in_parallel(settings.jobs, work);
    report.unless_done(written)
}

/// None if the program is rejected.
fn write(
    program: &Program,
    settings: &Settings,
    control: &Control,
    report: &mut Report,
) -> Result<Option<usize>, Stop> {
    let path = &program.main;
    let Some((mut loaded, mut proved)) = proved_units(program, settings, control, report)? else {
        return Ok(None);
    };
    let mut places = BTreeSet::new();
    for _ in 0..MOST_ROUNDS {
        let mut editor = Editor::new(&loaded, 0);
        proved.iter().for_each(|&block| editor.block(block));
        if editor.places.is_empty() {
            break;
        }
        let bytes = editor.bytes();
        let bytes = bytes.ok_or_else(|| cannot_write(path, "save it as UTF-8 first"))?;
        places.extend(editor.places);
        let mut edited = program.clone();
        edited.files.insert(path, bytes);
        let again = proved_units(&edited, settings, control, &mut Report::new(path))?;
        let cause = "some clause does not serve once it is written; see --print-inferred";
        (loaded, proved) = again
            .filter(|it| it.0.program.mode == loaded.program.mode && it.1.is_superset(&proved))
            .ok_or_else(|| cannot_write(path, cause))?;
    }
    if places.is_empty() {
        return Ok(Some(0));
    } else if report.snapshot.is_outdated(&Files::disk()) {
        return Err(cannot_write(path, "the disk holds another text by now"));
    }
    let bytes = &loaded.sources.files()[0].bytes;
    replace(path, bytes).map_err(|error| cannot_write(path, &cause(&error)))?;
    Ok(Some(places.len()))
}

/// The program with its inferred clauses, and the units whose checks are all proved.
fn proved_units(
    program: &Program,
    settings: &Settings,
    control: &Control,
    report: &mut Report,
) -> Result<Option<(Loaded, BTreeSet<BlockId>)>, Stop> {
    let loaded = program.load(report, |loaded, input, includes| {
        inference::complete(&loaded, loaded.units(), input, includes, settings, control)
            .unwrap_or(loaded)
    })?;
    let Some(loaded) = loaded else {
        return Ok(None);
    };
    let cache = settings.cache.as_deref().map(Cache::new);
    let mut results = units::prove_all(&loaded, &report.texts, settings, cache.as_ref(), control);
    control.stop_if_cancelled()?;
    results.retain(|it| !it.is_proved.contains(&false));
    Ok(Some((loaded, results.iter().map(|it| it.block).collect())))
}

/// Replaces the file that the path leads to in one step, and keeps its permissions.
fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = path.canonicalize()?;
    let found = fs::metadata(&target)?;
    if !found.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    } else if found.permissions().readonly() {
        return Err(io::Error::other("it is read-only"));
    }
    let mut draft = target.clone().into_os_string();
    draft.push(format!(".{}.part", std::process::id()));
    let mut file = File::create_new(&draft)?;
    file.set_permissions(found.permissions())
        .and_then(|()| file.write_all(bytes))
        .and_then(|()| file.sync_data())
        .and_then(|()| fs::rename(&draft, &target))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}
