//! The stack of open texts: the module's file, its includes, and macros.

use super::lexemes::{Lexeme, after_blanks, is_blank};
use super::{Fatal, Scanner};
use crate::limits::{MAX_INCLUDES, MAX_OPEN_TEXTS, MAX_SOURCE_BYTES};
use crate::reading::CaveatKind;
use crate::token::{Token, TokenKind};
use pasver_syntax::{Diagnostic, Role, Span};
use std::rc::Rc;

pub struct OpenText {
    pub text: Rc<str>,
    pub position: usize,
    pub is_single_byte: bool,
    origin: Origin,
}

#[derive(Clone, Copy)]
enum Origin {
    /// An index into the sources.
    File(usize),
    /// The place where it is used.
    Macro(Span),
}

impl OpenText {
    fn rest(&self) -> &str {
        &self.text[self.position..]
    }

    fn file(&self) -> Option<usize> {
        match self.origin {
            Origin::File(index) => Some(index),
            Origin::Macro(_) => None,
        }
    }
}

impl Scanner<'_> {
    pub(super) fn open_file(&mut self, index: usize, span: Span) -> Result<(), Fatal> {
        let file = &self.sources.files()[index];
        // These are the beginnings that the sources decode as UTF-16 or UTF-32.
        if let [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] | [_, 0, ..] = file.bytes[..] {
            let message = format!("`{}` is in UTF-16 or UTF-32", file.path);
            let help = "the compiler does not read that either; save the file as UTF-8";
            return Err(Diagnostic::new("syntax", span, message).help(help));
        }
        self.result.is_utf8 |= file.bytes.starts_with(b"\xEF\xBB\xBF");
        // A Ctrl-Z ends a file wherever it stands.
        let end = file.text.find('\u{1a}').unwrap_or(file.text.len());
        let open = OpenText {
            text: file.text[..end].into(),
            position: 0,
            is_single_byte: str::from_utf8(&file.bytes).is_err(),
            origin: Origin::File(index),
        };
        self.open(open, file.bytes.len(), span)
    }

    pub(super) fn open_macro(
        &mut self,
        name: &str,
        text: Rc<str>,
        span: Span,
    ) -> Result<(), Fatal> {
        self.findings.caveat(CaveatKind::Macro, name, span);
        let size = name.len() + text.len();
        let open = OpenText {
            text,
            position: 0,
            is_single_byte: false,
            origin: Origin::Macro(span),
        };
        self.open(open, size, span)
    }

    fn open(&mut self, text: OpenText, size: usize, span: Span) -> Result<(), Fatal> {
        self.check_room(size, span)?;
        if self.texts.len() > MAX_OPEN_TEXTS {
            let message = format!("includes and macros are nested more than {MAX_OPEN_TEXTS} deep");
            return Err(Diagnostic::new("limit", span, message));
        }
        self.bytes_opened += size;
        self.has_changed_text = true;
        self.texts.push(text);
        Ok(())
    }

    fn check_room(&self, size: usize, span: Span) -> Result<(), Fatal> {
        // Other modules share the offsets, and decoding can make three bytes of one.
        let offsets_used = self.sources.files().last().map_or(0, |file| file.base);
        if self.bytes_opened + size > MAX_SOURCE_BYTES || offsets_used > u32::MAX / 2 {
            let mebibytes = MAX_SOURCE_BYTES >> 20;
            let message = format!("the text, with includes and macros, is over {mebibytes} MiB");
            return Err(Diagnostic::new("limit", span, message));
        }
        Ok(())
    }

    /// Moves past the next bytes of the innermost text, and gives their place.
    pub(super) fn advance(&mut self, length: usize) -> Span {
        let open = self.texts.last_mut().expect("a lexeme has a text");
        open.position += length;
        match open.origin {
            Origin::Macro(span) => span,
            Origin::File(index) => {
                let end = self.sources.files()[index].base + open.position as u32;
                let start = end - length as u32;
                Span { start, end }
            }
        }
    }

    /// Whether the innermost text is a macro, whose tokens have no places of their own.
    pub(super) fn is_in_macro(&self) -> bool {
        self.texts.last().is_some_and(|open| open.file().is_none())
    }

    /// A macro may stand for `//`, which then hides the rest of the line where it is used.
    pub(super) fn finish_line_comment(&mut self) {
        while self.is_in_macro() && self.texts.last().is_some_and(|open| open.rest().is_empty()) {
            self.texts.pop();
            self.has_changed_text = true;
            if let Some(outer) = self.texts.last_mut() {
                outer.position += outer.rest().find('\n').unwrap_or(outer.rest().len());
            }
        }
    }

    /// The compiler lets a token or `//` run on from the end of an include. That is refused.
    pub(super) fn check_seam(&self, lexeme: Lexeme, text: &str, span: Span) -> Result<(), Fatal> {
        let is_at_end = (self.texts.last()).is_some_and(|open| open.rest().is_empty());
        if !is_at_end || text.bytes().all(is_blank) {
            return Ok(());
        }
        let following = (self.texts.iter().rev()).flat_map(|open| open.rest().chars());
        let joined: String = text.chars().chain(following.take(3)).collect();
        if self.first_lexeme(&joined) == (lexeme, text.len()) {
            return Ok(());
        }
        let message = "this runs on past the end of the included file or macro";
        Err(Diagnostic::new("include", span, message).help("end it with a new line"))
    }

    /// `{$I name}`.
    pub(super) fn include(&mut self, argument: &str, span: Span) -> Result<(), Fatal> {
        let name = file_name(argument).replace('\\', "/");
        if name.starts_with('%') {
            self.findings.caveat(CaveatKind::Insert, &name, span);
            self.push(Token::new(TokenKind::Inserted, &name, span));
            return Ok(());
        }
        self.includes_followed += 1;
        if self.includes_followed > MAX_INCLUDES {
            let message = format!("the module has more than {MAX_INCLUDES} includes");
            return Err(Diagnostic::new("limit", span, message));
        }
        let (path, bytes) = match self.find(&name) {
            Ok(found) => found,
            Err(cause) => {
                let message = format!("cannot include `{name}`: {cause}");
                let error = Diagnostic::new("include", span, message);
                self.findings.error(error);
                return Ok(());
            }
        };
        // A file may include itself under a conditional, so one repeat is no proof of a cycle.
        let repeats = self.open_paths().filter(|&open| open == path);
        if repeats.count() > 2 {
            let message = format!("`{name}` includes itself, directly or through other files");
            return Err(Diagnostic::new("include", span, message));
        }
        self.check_room(bytes.len(), span)?;
        let index = self.sources.add(Role::Include, &path, bytes);
        self.open_file(index, span)
    }

    /// From the innermost file outwards.
    fn open_paths(&self) -> impl Iterator<Item = &str> {
        let files = self.texts.iter().rev().filter_map(OpenText::file);
        files.map(|index| &*self.sources.files()[index].path)
    }

    fn find(&mut self, name: &str) -> Result<(String, Vec<u8>), String> {
        // The saved bytes of other names are in doubt, and the compiler cuts long ones short.
        if name.is_empty() || !name.is_ascii() || name.len() > 200 {
            return Err("the name must have from 1 to 200 characters, all of ASCII".to_owned());
        }
        if !is_plain_path(name) {
            return Err("the name may have only letters, digits, spaces and `/._-+`".to_owned());
        }
        let mut first_cause = None;
        for path in candidates(name, self.including_folder()?, &self.options.include_paths) {
            match self.loader.load(&path) {
                Ok(bytes) => return Ok((path, bytes)),
                Err(cause) if cause.starts_with(pasver_syntax::ABSENT) => {
                    first_cause = first_cause.or(Some(cause))
                }
                Err(cause) => return Err(cause),
            }
        }
        Err(first_cause.unwrap_or_default())
    }

    fn including_folder(&self) -> Result<&str, String> {
        let folder = self.open_paths().next().map_or("", folder_of);
        // With nothing after the directive, the compiler has already left the file.
        let is_at_end = (self.texts.last()).is_some_and(|open| open.rest().is_empty());
        if is_at_end && self.open_paths().any(|path| folder_of(path) != folder) {
            return Err("a new line must follow the directive, to settle the folder".to_owned());
        }
        Ok(folder)
    }
}

/// Whether the compiler takes a path as it is, with no pattern, list, drive or variable in it.
pub fn is_plain_path(path: &str) -> bool {
    let is_plain = |it: char| it.is_alphanumeric() || "/._-+ ".contains(it);
    path.chars().all(is_plain) && path.trim() == path
}

/// The name is quoted, or ends at the first space.
fn file_name(argument: &str) -> &str {
    let argument = after_blanks(argument).trim_end_matches(' ');
    match argument.chars().next() {
        Some(quote @ ('\'' | '"')) => match argument[1..].split_once(quote) {
            Some((name, "")) => name,
            _ => "",
        },
        _ => argument.split(' ').next().unwrap_or_default(),
    }
}

fn folder_of(path: &str) -> &str {
    &path[..path.rfind('/').map_or(0, |slash| slash + 1)]
}

/// The paths at which the compiler looks for an include, in its order.
fn candidates(name: &str, including_folder: &str, include_paths: &[String]) -> Vec<String> {
    let (folders, name) = if name.starts_with('/') {
        (vec![folder_of(name)], &name[folder_of(name).len()..])
    } else {
        let searched = include_paths.iter().map(String::as_str);
        (
            [including_folder, ""].into_iter().chain(searched).collect(),
            name,
        )
    };
    let mut names = vec![name.to_owned()];
    if !name[folder_of(name).len()..].contains('.') {
        names.extend(["inc", "pp", "pas"].map(|extension| format!("{name}.{extension}")));
    } else if let Some(bare) = name.strip_suffix('.') {
        names.push(bare.to_owned());
    }
    let mut paths = Vec::new();
    for name in names {
        let spellings = [name.to_ascii_lowercase(), name.to_ascii_uppercase()];
        for folder in &folders {
            for spelling in std::iter::once(&name).chain(&spellings) {
                let path = joined(folder, spelling);
                if !paths.contains(&path) {
                    paths.push(path);
                }
            }
        }
    }
    paths
}

/// Drops `.` but keeps `..`, which a symbolic link can lead elsewhere.
fn joined(folder: &str, name: &str) -> String {
    let parts = folder.split('/').chain(name.split('/'));
    let parts: Vec<&str> = parts.filter(|part| !["", "."].contains(part)).collect();
    let root = if folder.starts_with('/') { "/" } else { "" };
    format!("{root}{}", parts.join("/"))
}
