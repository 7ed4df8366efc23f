//! A program's texts, and places in them as the user would name them.

use std::path::{Path, PathBuf};

use pasver_syntax::{Sources, Span};

/// What the spans of findings refer to.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Texts {
    /// The texts as they were read.
    pub sources: Sources,
    /// The path of each. That of the program is there even if it could not be read.
    pub paths: Vec<PathBuf>,
}

/// A place as the user would name it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place<'a> {
    /// The file.
    pub path: &'a Path,
    /// Counted from 1; 0 stands for the whole file.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

impl Texts {
    pub(crate) fn unread(main: &Path) -> Texts {
        Texts {
            sources: Sources::default(),
            paths: vec![main.to_owned()],
        }
    }

    /// Where a span starts. Without one, the whole main file.
    pub fn place(&self, span: Option<Span>) -> Place<'_> {
        let location = span.map(|span| self.sources.locate(span));
        let (file, line, column) = location.map_or((0, 0, 0), |at| (at.file, at.line, at.column));
        let path = &self.paths[file];
        Place { path, line, column }
    }
}
