//! From a program's files to its meaning, or to findings that say why it has none.

use std::path::{Path, PathBuf};

use pasver_syntax::{Loader, Role, Sources};
use pasver_vcgen::{Input, Loaded, NamedFile};

use crate::encodings;
use crate::files::{Files, Snapshot};
use crate::finding::{Finding, Severity};
use crate::language::Compiler;
use crate::project::summary::Project;
use crate::report::Report;
use crate::texts::Texts;
use crate::verdict::Stop;

/// A program, and where its files are.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Program {
    /// The file that holds the program or unit. Includes are named from its folder.
    pub main: PathBuf,
    /// Files of definitions and rules, in order.
    pub rules: Vec<PathBuf>,
    /// Where these and the includes are read.
    pub files: Files,
    /// How to read it, if it is Free Pascal.
    pub compiler: Compiler,
    /// Where some of that has come from, after [`Program::in_project`].
    pub project: Option<Project>,
}

impl Program {
    /// The program at this path among the files, without rule files.
    pub fn new(main: impl Into<PathBuf>, files: Files) -> Program {
        Program {
            main: main.into(),
            rules: Vec::new(),
            files,
            compiler: Compiler::default(),
            project: None,
        }
    }

    /// A program that is this one text. Findings and the certificate call it `name`.
    pub fn from_text(name: &str, text: impl Into<Vec<u8>>) -> Program {
        let mut files = Files::memory();
        files.insert(name, text);
        Program::new(name, files)
    }

    /// The path of each of the sources, as the user would write it.
    pub(crate) fn texts(&self, sources: Sources) -> Texts {
        let mut rules = self.rules.iter().cloned();
        let path = |file: &pasver_syntax::File| match file.role {
            Role::Main => self.main.clone(),
            Role::Include => self.beside(&file.path),
            Role::Rules => rules.next().unwrap_or_else(|| file.path.clone().into()),
            Role::Library | Role::Annotation(_) => file.path.clone().into(),
        };
        let paths = sources.files().iter().map(path).collect();
        Texts { sources, paths }
    }

    fn beside(&self, path: &str) -> PathBuf {
        self.main.parent().unwrap_or(Path::new("")).join(path)
    }

    /// The main file and the rule files.
    fn input(&self, snapshot: &mut Snapshot) -> Result<Input, Stop> {
        let mut named = |path: &PathBuf| {
            let bytes = snapshot.read(&self.files, path).map_err(|cause| {
                Stop::rejected("io", format!("cannot read `{}`: {cause}", path.display()))
            })?;
            // A certificate knows such a file by its name alone.
            let name = file_name(path);
            Ok(NamedFile { name, bytes })
        };
        Ok(Input {
            main: named(&self.main)?,
            rules: self.rules.iter().map(named).collect::<Result<_, _>>()?,
            ..Input::default()
        })
    }

    /// Yields nothing if the program is rejected; the report then says why. `complete` may add
    /// inferred clauses.
    pub(crate) fn load(
        &self,
        report: &mut Report,
        complete: impl FnOnce(Loaded, &Input, &mut dyn Loader) -> Loaded,
    ) -> Result<Option<Loaded>, Stop> {
        if let Some(project) = &self.project {
            let warning =
                |text: &String| Finding::new(Severity::Warning, "project", None, text.clone());
            report.findings.extend(project.warnings.iter().map(warning));
            report.snapshot.extend(&project.snapshot);
            report.project = Some(project.clone());
        }
        let input = self.input(&mut report.snapshot)?;
        let mut includes = |path: &str| match self.beside(path) {
            // The compiler passes over a folder.
            path if self.files.is_special(&path) && path.is_dir() => Err(format!(
                "{}: it is not a regular file",
                pasver_syntax::ABSENT
            )),
            // Opening a pipe or a terminal would wait for ever.
            path if self.files.is_special(&path) => Err("it is not a regular file".to_owned()),
            path => report.snapshot.read(&self.files, &path),
        };
        let loaded = self
            .compiler
            .load(&self.main, &input, &mut includes)
            .map(|it| complete(it, &input, &mut includes));
        let is_pascal_f = loaded.as_ref().is_ok_and(|it| it.program.mode.is_none());
        if is_pascal_f && (self.compiler.proves_termination || self.compiler.forbids_leaks) {
            let message = "--termination and --leaks have no effect on Pascal-F".to_owned();
            report
                .findings
                .push(Finding::new(Severity::Warning, "ignored", None, message));
        }
        Ok(record(loaded, |sources| self.texts(sources), report))
    }
}

/// Gives the report the texts, and the errors of a program that is rejected.
pub fn record(
    loaded: Result<Loaded, pasver_vcgen::Rejected>,
    texts: impl FnOnce(Sources) -> Texts,
    report: &mut Report,
) -> Option<Loaded> {
    match loaded {
        Ok(loaded) => {
            (report.language, report.mode) =
                (Some(loaded.front_end.language()), loaded.program.mode);
            report.texts = texts(loaded.sources.clone());
            Some(loaded)
        }
        Err(mut rejected) => {
            encodings::blame(&rejected.sources, &mut rejected.errors);
            report
                .findings
                .extend(rejected.errors.into_iter().map(Finding::from));
            report.texts = texts(rejected.sources);
            None
        }
    }
}

pub fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}
