//! From the spans of a result to the client's texts as they stand now, and back.

use std::borrow::Cow;
use std::cell::OnceCell;

use pasver_driver::{Analysis, Span};
use pasver_syntax::{Role, decode};

use crate::documents::{Documents, FileId, read_saved};
use crate::protocol::{Location, Position, Range};
use crate::text::{Encoding, Shift, Text};
use crate::uri;

/// An analysis, with the files that its texts came from.
pub struct Outcome {
    pub analysis: Analysis,
    /// For each text, unless the verifier has supplied it.
    files: Vec<Option<FileId>>,
}

impl Outcome {
    pub fn new(analysis: Analysis) -> Outcome {
        let texts = &analysis.report.texts;
        let id = |(index, path): (usize, &std::path::PathBuf)| {
            let role = texts.sources.files().get(index).map(|it| it.role);
            (!matches!(role, Some(Role::Library | Role::Annotation(_)))).then(|| FileId::of(path))
        };
        let files = texts.paths.iter().enumerate().map(id).collect();
        Outcome { analysis, files }
    }

    pub fn reads(&self, file: &FileId) -> bool {
        self.files.iter().flatten().any(|it| it == file)
    }
}

struct Present<'a> {
    uri: String,
    text: Cow<'a, Text>,
    /// From the text that was verified.
    shift: Shift,
}

pub struct Places<'a> {
    pub analysis: &'a Analysis,
    files: &'a [Option<FileId>],
    documents: &'a Documents,
    encoding: Encoding,
    present: Vec<OnceCell<Present<'a>>>,
}

impl<'a> Places<'a> {
    pub fn new(outcome: &'a Outcome, documents: &'a Documents, encoding: Encoding) -> Places<'a> {
        Places {
            analysis: &outcome.analysis,
            files: &outcome.files,
            documents,
            encoding,
            present: outcome.files.iter().map(|_| OnceCell::new()).collect(),
        }
    }

    fn present(&self, index: usize) -> Option<&Present<'a>> {
        let (id, texts) = (self.files[index].as_ref()?, &self.analysis.report.texts);
        let verified = texts.sources.files().get(index).map_or("", |it| &it.text);
        Some(self.present[index].get_or_init(|| {
            let (uri, text) = match self.documents.get(id) {
                Some(open) => (open.uri.clone(), Cow::Borrowed(&open.text)),
                // What was verified may have been a buffer that has been closed unsaved.
                None => {
                    let path = &texts.paths[index];
                    let saved = decode(&read_saved(path).unwrap_or_default());
                    (uri::from_path(path), Cow::Owned(Text::new(&saved)))
                }
            };
            // The verifier drops a final Ctrl-Z, and that is no edit.
            let rest = text.plain.strip_prefix(verified);
            let shift = match rest.is_some_and(|it| it.starts_with('\u{1a}')) {
                true => Shift::between(verified, verified),
                false => Shift::between(verified, &text.plain),
            };
            Present { uri, text, shift }
        }))
    }

    /// The file of a span, unless the user has no such file.
    pub fn file(&self, span: Span) -> Option<&'a FileId> {
        let sources = &self.analysis.report.texts.sources;
        self.files[sources.range(sources.written(span)).0].as_ref()
    }

    /// The start of the main file, for what has no better place.
    pub fn top(&self) -> Option<(&'a FileId, Location)> {
        let (uri, range) = (self.present(0)?.uri.clone(), Range::default());
        Some((self.files[0].as_ref()?, Location { uri, range }))
    }

    /// None if that text has been edited since.
    pub fn exact(&self, span: Span) -> Option<Location> {
        let (index, offsets) = self.analysis.report.texts.sources.range(span);
        let present = self.present(index)?;
        let offsets = present.shift.apply(offsets)?;
        let [start, end] =
            [offsets.start, offsets.end].map(|it| present.text.position(it, self.encoding));
        Some(Location {
            uri: present.uri.clone(),
            range: Range { start, end },
        })
    }

    /// What to underline: the span's part of its first line, or for an empty span the word there.
    pub fn marked(&self, span: Span) -> Option<Location> {
        let sources = &self.analysis.report.texts.sources;
        let start = sources.written(span).start;
        let (index, offsets) = sources.range(sources.written(span));
        let rest = sources.files()[index].text.get(offsets.start..)?;
        let length = match rest.get(..offsets.len())? {
            "" => rest
                .find(|it: char| !it.is_ascii_alphanumeric())
                .unwrap_or(rest.len()),
            text => text.lines().next().unwrap_or_default().trim_end().len(),
        };
        let end = start + length as u32;
        self.exact(Span { start, end })
    }

    /// The offset that a position had in the verified text.
    pub fn offset(&self, file: &FileId, position: Position) -> Option<u32> {
        let index = self.files.iter().position(|it| it.as_ref() == Some(file))?;
        let present = self.present(index)?;
        let offset = present.text.offset(position, self.encoding);
        let old = present.shift.reversed().apply(offset..offset)?;
        let verified = self.analysis.report.texts.sources.files().get(index)?;
        Some(verified.base + old.start.min(verified.text.len()) as u32)
    }
}
