//! Rule Builder files: the parenthesised lists of the original's theorem prover.

use crate::diagnostic::Diagnostic;
use crate::limits::{MAX_NESTING, MAX_TOKENS};
use crate::sources::{File, Span};

/// A word, or a list in parentheses.
#[derive(Clone, Debug)]
pub struct Form {
    /// What it is.
    pub kind: FormKind,
    /// Its text.
    pub span: Span,
}

/// The kinds of [`Form`].
#[derive(Clone, Debug)]
pub enum FormKind {
    /// A name or a number, in lower case.
    Word(String),
    /// A list.
    List(Vec<Form>),
}

impl Form {
    /// The word, if it is one.
    pub fn word(&self) -> Option<&str> {
        match &self.kind {
            FormKind::Word(word) => Some(word),
            FormKind::List(_) => None,
        }
    }

    /// The members, if it is a list. `nil` is the empty one.
    pub fn list(&self) -> Option<&[Form]> {
        match &self.kind {
            FormKind::List(members) => Some(members),
            FormKind::Word(word) => (word == "nil").then_some(&[]),
        }
    }

    /// The first word of a list, and the other members.
    pub fn application(&self) -> Option<(&str, &[Form])> {
        let (head, rest) = self.list()?.split_first()?;
        Some((head.word()?, rest))
    }
}

/// Whether a text starts as no Pascal-F declaration or comment can, and as an event file does.
pub fn is_event_file(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with([';', '(']) && !text.starts_with("(*")
}

fn is_in_word(character: char) -> bool {
    character.is_ascii_graphic() && !"();'\"`,|\\#".contains(character)
}

/// The lists of a file. A comment runs from `;` to the end of its line.
pub fn read(file: &File) -> Result<Vec<Form>, Diagnostic> {
    // The lists that have not ended, each with its start and the forms that precede it.
    let mut open: Vec<(Span, Vec<Form>)> = Vec::new();
    let (mut forms, mut offset, mut count) = (Vec::new(), 0, 0);
    while let Some(first) = file.text[offset..].chars().next() {
        let rest = &file.text[offset..];
        let length = match first {
            ';' => rest.find('\n'),
            _ if is_in_word(first) => rest.find(|c| !is_in_word(c)),
            _ => Some(first.len_utf8()),
        };
        let length = length.unwrap_or(rest.len());
        let start = file.base + offset as u32;
        let end = start + length as u32;
        let span = Span { start, end };
        offset += length;
        if first == ';' || first.is_whitespace() {
            continue;
        }
        count += 1;
        let (kind, message) = match first {
            _ if count > MAX_TOKENS => (
                "limit",
                format!("the file has more than {MAX_TOKENS} tokens"),
            ),
            '(' if open.len() >= MAX_NESTING as usize => (
                "limit",
                format!("this is nested more than {MAX_NESTING} deep"),
            ),
            '(' => {
                open.push((span, std::mem::take(&mut forms)));
                continue;
            }
            ')' if let Some((opener, outer)) = open.pop() => {
                let kind = FormKind::List(std::mem::replace(&mut forms, outer));
                let span = opener.to(span);
                forms.push(Form { kind, span });
                continue;
            }
            ')' => ("syntax", "this `)` closes nothing".to_owned()),
            _ if is_in_word(first) => {
                let kind = FormKind::Word(rest[..length].to_ascii_lowercase());
                forms.push(Form { kind, span });
                continue;
            }
            _ => (
                "syntax",
                format!("`{}` may stand only in a comment", first.escape_debug()),
            ),
        };
        return Err(Diagnostic::new(kind, span, message));
    }
    match open.first() {
        Some(&(opener, _)) => Err(Diagnostic::new("syntax", opener, "this `(` is not closed")),
        None => Ok(forms),
    }
}
