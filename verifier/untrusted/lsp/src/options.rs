//! The client's settings.

use std::path::{Path, PathBuf};
use std::time::Duration;

use pasver_driver::{Files, Mode, Program, ProjectChoice, Report, Settings};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

/// Longer than the time between two keys of a word.
const USUAL_DELAY: Duration = Duration::from_millis(200);

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// Relative paths start here, or else beside the program.
    pub workspace: Option<PathBuf>,
    project: PathBuf,
    build_mode: String,
    no_project: bool,
    mode: Option<Mode>,
    long_strings: bool,
    defines: Vec<String>,
    unit_paths: Vec<PathBuf>,
    include_paths: Vec<PathBuf>,
    pub rules: Vec<PathBuf>,
    termination: bool,
    leaks: bool,
    modular: bool,
    infer: bool,
    budget: Option<u64>,
    delay: Option<u16>,
}

/// Null restores the default.
fn assign<T: DeserializeOwned + Default>(option: &mut T, value: &Value) -> Result<(), String> {
    let read = Option::<T>::deserialize(value).map_err(|error| error.to_string())?;
    *option = read.unwrap_or_default();
    Ok(())
}

impl Options {
    /// Takes the settings that an object has. Returns a sentence on each that is left as it was.
    pub fn update(&mut self, settings: &Value) -> Vec<String> {
        let entries = settings.as_object().into_iter().flatten();
        let complaint = |(name, value): (&String, &Value)| {
            let cause = self.set(name, value).err()?;
            Some(format!("pasver ignores the setting `{name}`: {cause}"))
        };
        entries.filter_map(complaint).collect()
    }

    fn set(&mut self, name: &str, value: &Value) -> Result<(), String> {
        match name {
            "mode" if value.is_null() || value == "" => self.mode = None,
            "mode" => {
                let mode = value.as_str().and_then(Mode::named);
                self.mode = Some(mode.ok_or("the modes are fpc, objfpc, delphi, tp and iso")?);
            }
            "project" => assign(&mut self.project, value)?,
            "buildMode" => assign(&mut self.build_mode, value)?,
            "noProject" => assign(&mut self.no_project, value)?,
            "longStrings" => assign(&mut self.long_strings, value)?,
            "defines" => assign(&mut self.defines, value)?,
            "unitPaths" => assign(&mut self.unit_paths, value)?,
            "includePaths" => assign(&mut self.include_paths, value)?,
            "rules" => assign(&mut self.rules, value)?,
            "termination" => assign(&mut self.termination, value)?,
            "leaks" => assign(&mut self.leaks, value)?,
            "modular" => assign(&mut self.modular, value)?,
            "infer" => assign(&mut self.infer, value)?,
            "budget" => assign(&mut self.budget, value)?,
            "delay" => assign(&mut self.delay, value)?,
            _ => return Err("there is none of that name".to_owned()),
        }
        Ok(())
    }

    /// How long a text has to rest before it is verified.
    pub fn delay(&self) -> Duration {
        self.delay
            .map_or(USUAL_DELAY, |it| Duration::from_millis(it.into()))
    }

    pub fn settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings.budget = self.budget;
        settings.is_modular = self.modular;
        settings.strengthens = self.infer;
        settings
    }

    fn start<'a>(&'a self, main: &'a Path) -> &'a Path {
        self.workspace.as_deref().or(main.parent()).unwrap_or(main)
    }

    /// What the paths of a setting mean for a program.
    pub fn paths(&self, paths: &[PathBuf], main: &Path) -> Vec<PathBuf> {
        paths.iter().map(|it| self.start(main).join(it)).collect()
    }

    /// With the options of its project. An error is the report on a project that cannot be read.
    pub fn program(&self, main: &Path, files: Files) -> Result<Program, Box<Report>> {
        let found = |paths| self.paths(paths, main);
        let mut program = Program::new(main, files);
        program.rules = found(&self.rules);
        program.compiler.mode = self.mode;
        program.compiler.defines = self.defines.clone();
        program.compiler.unit_paths = found(&self.unit_paths);
        program.compiler.include_paths = found(&self.include_paths);
        program.compiler.proves_termination = self.termination;
        program.compiler.forbids_leaks = self.leaks;
        program.compiler.has_long_strings = self.long_strings;
        if self.no_project {
            return Ok(program);
        }
        let mut choice = ProjectChoice::default();
        choice.file = (self.project != Path::new("")).then(|| self.start(main).join(&self.project));
        choice.build_mode = Some(self.build_mode.clone()).filter(|it| !it.is_empty());
        program.in_project(&choice)
    }
}
