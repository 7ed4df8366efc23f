//! The compiler's options as a Lazarus project or a configuration file gives them.
//!
//! These are a convenience. A certificate records the options themselves, and an auditor gives their own.

mod configuration;
mod lazarus;
mod options;
mod search;

use std::path::{Path, PathBuf};

use pasver_fpc::Mode;

use crate::files::{Files, Snapshot};
use crate::finding::{Finding, Severity};
use crate::load::Program;
use crate::report::Report;
use crate::verdict::Stop;

/// Which project a program takes its options from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ProjectChoice {
    /// A `.lpi` file or a configuration file. Without one, the nearest that holds the program.
    pub file: Option<PathBuf>,
    /// A build mode of a Lazarus project, instead of its default one.
    pub build_mode: Option<String>,
}

/// A project file that has been read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Project {
    /// Its path.
    pub file: PathBuf,
    /// Its main file, if it names one.
    pub main: Option<PathBuf>,
    /// The options that the program has with it, as `pasver` and `pasaudit` take them.
    pub arguments: Vec<String>,
    /// What it asks of the compiler that the proof does not cover.
    warnings: Vec<String>,
    snapshot: Snapshot,
}

/// What a project file says.
#[derive(Default)]
struct Build {
    main: Option<PathBuf>,
    /// The sources that it lists.
    members: Vec<PathBuf>,
    mode: Option<Mode>,
    has_long_strings: bool,
    defines: Vec<String>,
    unit_paths: Vec<PathBuf>,
    include_paths: Vec<PathBuf>,
    warnings: Vec<String>,
}

/// Reads project files, and remembers which.
struct Reader<'a> {
    files: &'a Files,
    snapshot: Snapshot,
}

impl Reader<'_> {
    fn text(&mut self, path: &Path) -> Result<String, String> {
        let bytes = match self.files.is_special(path) {
            true => Err("it is not a regular file".to_owned()),
            false => self.snapshot.read(self.files, path),
        };
        let bytes = bytes.map_err(|cause| format!("cannot read `{}`: {cause}", path.display()))?;
        let text = String::from_utf8_lossy(&bytes);
        Ok(text.trim_start_matches('\u{feff}').to_owned())
    }

    fn build(&mut self, path: &Path, build_mode: Option<&str>) -> Result<Build, String> {
        match (has_extension(path, "lpi"), build_mode) {
            (true, _) => lazarus::read(self, path, build_mode),
            (false, None) => configuration::read(self, path),
            (false, Some(_)) => Err(format!("`{}` has no build modes", path.display())),
        }
    }
}

fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

impl Program {
    /// The program with the options of its project added to its own, if it has a project. Its own mode
    /// wins. A `.lpi` file as `main` stands for the main file of that project.
    pub fn in_project(mut self, choice: &ProjectChoice) -> Result<Program, Box<Report>> {
        let mut reader = Reader {
            files: &self.files,
            snapshot: Snapshot::default(),
        };
        let found = search::project(&mut reader, &self.main, choice);
        let snapshot = reader.snapshot;
        let (file, build) = match found {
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
        compiler.has_long_strings |=
            build.has_long_strings && compiler.mode.is_none_or(|it| Some(it) == build.mode);
        compiler.mode = compiler.mode.or(build.mode);
        compiler.defines.extend(build.defines);
        // The compiler runs in the project's folder, and looks there and beside the main file anyway.
        let own = self.files.key(folder_of(&self.main));
        let implied = [Some(&file), build.main.as_ref()].map(|it| Some(folder_of(it?).to_owned()));
        let mut implied = Vec::from_iter(implied.into_iter().flatten());
        implied.dedup();
        implied.retain(|it| self.files.key(it) != own);
        compiler.unit_paths.extend(implied.iter().cloned());
        compiler.unit_paths.extend(build.unit_paths);
        compiler.include_paths.extend(build.include_paths);
        compiler.include_paths.extend(implied);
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

impl Project {
    /// Tells a report that it rests on this project.
    pub(crate) fn enter(&self, report: &mut Report) {
        let warning =
            |text: &String| Finding::new(Severity::Warning, "project", None, text.clone());
        report.findings.extend(self.warnings.iter().map(warning));
        report.snapshot.extend(&self.snapshot);
        report.project = Some(self.clone());
    }
}
