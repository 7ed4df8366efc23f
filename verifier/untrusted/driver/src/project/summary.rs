//! What a program keeps of its project.

use std::path::PathBuf;

use crate::files::Snapshot;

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
    pub(crate) warnings: Vec<String>,
    pub(crate) snapshot: Snapshot,
}
