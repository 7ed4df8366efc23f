//! What project files say, and the reading of their texts.

use std::path::{Path, PathBuf};

use pasver_fpc::Mode;

use crate::files::{Files, Snapshot};

/// What a project file says.
#[derive(Clone, Default, PartialEq)]
pub struct Build {
    pub main: Option<PathBuf>,
    /// The sources that it lists.
    pub members: Vec<PathBuf>,
    pub mode: Option<Mode>,
    pub has_long_strings: bool,
    pub defines: Vec<String>,
    pub unit_paths: Vec<PathBuf>,
    pub include_paths: Vec<PathBuf>,
    pub warnings: Vec<String>,
}

/// Reads project files, and remembers which.
pub struct Reader<'a> {
    pub files: &'a Files,
    pub snapshot: Snapshot,
    /// The user's own symbols. The compiler knows those of its command line when it reads a file.
    pub defines: &'a [String],
    /// How many `#INCLUDE`s the present project has had.
    pub includes: usize,
}

impl Reader<'_> {
    pub fn text(&mut self, path: &Path) -> Result<String, String> {
        let bytes = match self.files.is_special(path) {
            true => Err("it is not a regular file".to_owned()),
            false => self.snapshot.read(self.files, path),
        };
        let bytes = bytes.map_err(|cause| format!("cannot read `{}`: {cause}", path.display()))?;
        let text = String::from_utf8_lossy(&bytes);
        Ok(text.trim_start_matches('\u{feff}').to_owned())
    }
}

pub const CONFIGURATION: &str = "fpc.cfg";

pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension()
        .is_some_and(|it| it.eq_ignore_ascii_case(extension))
}

pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}
