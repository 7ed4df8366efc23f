//! The texts of a program, and places in them.

use crate::decode::decode;

/// A stretch of text. All files share one range of offsets.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    /// The offset of the first byte.
    pub start: u32,
    /// The offset after the last byte.
    pub end: u32,
}

impl Span {
    /// Whether `inner` starts within this span.
    pub fn holds(self, inner: Span) -> bool {
        (self.start..self.end).contains(&inner.start)
    }

    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span {
            start: self.start,
            end: last.end,
        }
    }
}

/// What a text is to the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The file that starts with `program`.
    Main,
    /// A file that a directive includes, or the source of a used unit.
    Include,
    /// A file of definitions and rules.
    Rules,
    /// The model of a library unit. It is part of the generator, so no certificate embeds it.
    Library,
    /// Inferred clauses for the loop at this span. They come after all real files.
    Annotation(Span),
}

/// One text.
#[derive(Clone, Debug)]
pub struct File {
    /// What it is to the program.
    pub role: Role,
    /// For an include, its path from the main file's folder; otherwise just its name.
    pub path: String,
    /// The bytes as they were saved.
    pub bytes: Vec<u8>,
    /// The decoded text, with LF line ends.
    pub text: String,
    /// The offset of the text's first byte.
    pub base: u32,
    line_starts: Vec<u32>,
    is_ascii: bool,
}

/// A place as people count it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Location {
    /// An index into [`Sources::files`].
    pub file: usize,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

/// How the error of a [`Loader`] starts if no file is at the path. Only then does a search go on.
pub const ABSENT: &str = "No such file or directory";

/// Supplies included files.
pub trait Loader {
    /// The bytes of the file at `path`, which is absolute or starts from the main file's folder.
    /// An error says why there are none.
    fn load(&mut self, path: &str) -> Result<Vec<u8>, String>;
}

impl<F: FnMut(&str) -> Result<Vec<u8>, String>> Loader for F {
    fn load(&mut self, path: &str) -> Result<Vec<u8>, String> {
        self(path)
    }
}

/// The name under which a certificate embeds the file at `path`. It is never absolute.
pub fn recorded_name(path: &str) -> String {
    match path.strip_prefix('/') {
        Some(rest) => format!("(root)/{rest}"),
        None => path.to_owned(),
    }
}

/// All texts of a program; the main file is the first.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: Vec<File>,
}

impl Sources {
    /// Adds a text and returns its index. Callers keep the total within the limit on size.
    pub fn add(&mut self, role: Role, path: &str, bytes: Vec<u8>) -> usize {
        let text = decode(&bytes);
        let after_newlines = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        // The gap keeps the end of one file apart from the start of the next.
        let base = self
            .files
            .last()
            .map_or(0, |file| file.base + file.text.len() as u32 + 1);
        self.files.push(File {
            role,
            path: path.to_owned(),
            bytes,
            base,
            line_starts: std::iter::once(0).chain(after_newlines).collect(),
            is_ascii: text.is_ascii(),
            text,
        });
        self.files.len() - 1
    }

    /// The texts, in the order in which they were added.
    pub fn files(&self) -> &[File] {
        &self.files
    }

    /// The index of the file in which a span starts, and the span's part of that file's text.
    pub fn range(&self, span: Span) -> (usize, std::ops::Range<usize>) {
        let index = self.files.partition_point(|file| file.base <= span.start) - 1;
        let file = &self.files[index];
        let start = ((span.start - file.base) as usize).min(file.text.len());
        let end = span.end.saturating_sub(file.base) as usize;
        (index, start..end.clamp(start, file.text.len()))
    }

    /// The text of a span, as far as it lies in the file in which it starts.
    pub fn text(&self, span: Span) -> &str {
        let (index, range) = self.range(span);
        &self.files[index].text[range]
    }

    /// The span itself, or for an inferred clause that of its loop.
    pub fn written(&self, span: Span) -> Span {
        match self.files[self.range(span).0].role {
            Role::Annotation(anchor) => anchor,
            _ => span,
        }
    }

    /// Where a span starts. An inferred clause counts as standing at its loop.
    pub fn locate(&self, span: Span) -> Location {
        let (index, range) = self.range(self.written(span));
        let file = &self.files[index];
        let line = file
            .line_starts
            .partition_point(|&start| start as usize <= range.start);
        let before = &file.text[file.line_starts[line - 1] as usize..range.start];
        let width = if file.is_ascii {
            before.len()
        } else {
            before.chars().count()
        };
        Location {
            file: index,
            line: line as u32,
            column: width as u32 + 1,
        }
    }

    /// The empty span at a location, if there is such a place.
    pub fn span_at(&self, location: Location) -> Option<Span> {
        let file = self.files.get(location.file)?;
        let line_start = *file
            .line_starts
            .get((location.line as usize).checked_sub(1)?)?;
        let line = file.text[line_start as usize..].split('\n').next()?;
        let (offset, _) = line
            .char_indices()
            .nth((location.column as usize).checked_sub(1)?)?;
        let start = file.base + line_start + offset as u32;
        Some(Span { start, end: start })
    }
}
