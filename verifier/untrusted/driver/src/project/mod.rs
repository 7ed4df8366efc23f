//! The compiler's options as a Lazarus project or a configuration file gives them.
//!
//! These are a convenience. A certificate records the options themselves, and an auditor gives their own.

mod configuration;
mod lazarus;
mod options;
mod search;

use std::collections::BTreeSet;
use std::ffi::OsStr;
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
#[derive(Clone, Default, PartialEq)]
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
    /// The user's own symbols. The compiler knows those of its command line when it reads a file.
    defines: &'a [String],
    /// How many `#INCLUDE`s the present project has had.
    includes: usize,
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
        self.includes = 0;
        let mut build = Build {
            defines: self.defines.to_vec(),
            ..Build::default()
        };
        match (has_extension(path, "lpi"), build_mode) {
            (true, _) => lazarus::obey(self, path, build_mode, &mut build)?,
            (false, None) => configuration::obey(self, path, folder_of(path), &mut build)?,
            (false, Some(_)) => return Err(format!("`{}` has no build modes", path.display())),
        }
        self.defines.iter().for_each(|it| build.define(it));
        Ok(build)
    }
}

const CONFIGURATION: &str = "fpc.cfg";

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
