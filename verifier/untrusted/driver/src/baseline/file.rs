//! The file that holds a baseline.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use pasaudit::folders::seen_from;
use pasaudit::output::Kind;
use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::files::read_limited;
use crate::mark::Mark;
use crate::save;
use crate::verdict::Stop;

const MAX_BYTES: usize = 64 << 20;
const VERSION: u32 = 1;

const BASELINE: Kind = Kind {
    name: "a baseline",
    examined_bytes: 64,
    recognises: |start| String::from_utf8_lossy(start).contains("\"pasver-baseline\""),
};

#[derive(Deserialize)]
struct Content {
    #[serde(rename = "pasver-baseline")]
    version: u32,
    programs: BTreeMap<String, Vec<Mark>>,
}

/// The open checks that have been accepted for now, for any number of programs.
#[derive(Clone, Debug)]
pub struct Baseline {
    path: PathBuf,
    /// By each program's path from the baseline's folder.
    programs: BTreeMap<String, Vec<Mark>>,
}

fn lines<T: Serialize>(items: &[T]) -> String {
    Vec::from_iter(items.iter().map(|it| format!("\n    {}", json!(it)))).join(",")
}

impl Baseline {
    /// The baseline at this path.
    pub fn read(path: &Path) -> Result<Baseline, Stop> {
        let refuse = |cause: String| {
            let message = format!("cannot read the baseline `{}`: {cause}", path.display());
            Stop::rejected("io", message)
        };
        let bytes = read_limited(Some(path), MAX_BYTES).map_err(refuse)?;
        let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
        let Content { version, programs } =
            serde_json::from_slice(text).map_err(|error| refuse(error.to_string()))?;
        if version != VERSION {
            return Err(refuse(format!("its format {version} is not known")));
        }
        let path = path.to_owned();
        Ok(Baseline { path, programs })
    }

    /// The baseline at this path, or an empty one if nothing is there yet.
    pub fn read_or_start(path: &Path) -> Result<Baseline, Stop> {
        if path.metadata().is_ok_and(|it| it.len() > 0) {
            return Baseline::read(path);
        }
        let (path, programs) = (path.to_owned(), BTreeMap::new());
        Ok(Baseline { path, programs })
    }

    fn key(&self, program: &Path) -> String {
        seen_from(&self.path, program).replace(std::path::MAIN_SEPARATOR, "/")
    }

    /// What is recorded for the program with this main file, for [`Settings::known`](crate::Settings).
    pub fn of(&self, program: &Path) -> Vec<Mark> {
        let marks = self.programs.get(&self.key(program));
        marks.cloned().unwrap_or_default()
    }

    /// Replaces what is recorded for one program with the [open checks](crate::Report::open_checks) of a run.
    pub fn record(&mut self, program: &Path, open_checks: &[Mark]) {
        let mut marks = open_checks.to_vec();
        marks.sort();
        self.programs.insert(self.key(program), marks);
    }

    /// Writes the file, with a line for each check, so that a review shows what has changed.
    pub fn write(&self) -> Result<(), Stop> {
        let program = |(name, marks): (&String, &Vec<Mark>)| {
            format!("\n  {}: [{}\n  ]", json!(name), lines(marks))
        };
        let programs = Vec::from_iter(self.programs.iter().map(program)).join(",");
        let text = format!("{{\"pasver-baseline\": {VERSION}, \"programs\": {{{programs}\n}}}}\n");
        save::file(&self.path, text.as_bytes(), &BASELINE, &[])
    }
}
