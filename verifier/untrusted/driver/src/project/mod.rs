//! The compiler's options as a Lazarus project or a configuration file gives them.
//!
//! These are a convenience. A certificate records the options themselves, and an auditor gives their own.

mod build;
mod configuration;
mod lazarus;
mod options;
mod search;
pub mod summary;

use std::collections::BTreeSet;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use build::{Reader, folder_of};
pub use search::ProjectChoice;
use summary::Project;

use crate::files::{Files, Snapshot};
use crate::load::Program;
use crate::report::Report;
use crate::verdict::Stop;

impl Program {
    /// The program with the options of its project added to its own, if it has a project. Its own mode
    /// wins. A `.lpi` file as `main` stands for the main file of that project.
    pub fn in_project(mut self, choice: &ProjectChoice) -> Result<Program, Box<Report>> {
        let mut reader = Reader {
            files: &self.files,
            snapshot: Snapshot::default(),
            defines: &self.compiler.defines,
            includes: 0,
        };
        let found = search::project(&mut reader, &self.main, choice);
        let snapshot = reader.snapshot;
        let (file, mut build) = match found {
            Ok(Some(found)) => found,
            Ok(None) => return Ok(self),
            Err(message) => {
                let mut report = Report::stopped(&self.main, Stop::rejected("project", message));
                report.snapshot = snapshot;
                return Err(report.into());
            }
        };
        if let Some(main) = build.main.as_ref().filter(|_| file == self.main) {
            self.main = main.clone();
        }
        let compiler = &mut self.compiler;
        // For the compiler too, a later mode undoes an earlier `-Sh`.
        compiler.has_long_strings |= build.has_long_strings && compiler.mode.is_none();
        compiler.mode = compiler.mode.or(build.mode);
        compiler.defines = build.defines;
        // The compiler first searches the folder in which it runs, and for units that of the main file.
        let own = folder_of(&self.main);
        let is_other = |it: &PathBuf| self.files.key(it) != self.files.key(own);
        let current = Some(folder_of(&file).to_owned()).filter(is_other);
        let of_main = build.main.as_ref().map(|it| folder_of(it).to_owned());
        let of_main = of_main.filter(|it| is_other(it) && Some(it) != current.as_ref());
        compiler.unit_paths.extend(
            current
                .iter()
                .cloned()
                .chain(of_main)
                .chain(build.unit_paths),
        );
        compiler.include_paths.splice(..0, current.clone());
        compiler.include_paths.extend(build.include_paths);
        if current.is_some() {
            let others = compiler.include_paths.iter().filter(|it| is_other(it));
            build
                .warnings
                .extend(others.filter_map(|it| namesake(&self.files, own, it)));
        }
        self.project = Some(Project {
            file,
            main: build.main,
            arguments: compiler.arguments(),
            warnings: build.warnings,
            snapshot,
        });
        Ok(self)
    }
}

/// We look for any include in the main file's folder too, and a compiler that runs elsewhere does not.
fn namesake(files: &Files, own: &Path, other: &Path) -> Option<String> {
    let name = |path: &PathBuf| path.file_name().map(OsStr::to_ascii_lowercase);
    let names = BTreeSet::from_iter(files.list(other).iter().map(name));
    let mut twins = files.list(own).into_iter();
    let twin = twins.find(|it| search::is_source(it) && names.contains(&name(it)))?;
    Some(format!(
        "`{}` has a namesake in `{}`, which the compiler may include instead",
        twin.display(),
        Path::new(".").join(other).display()
    ))
}
