//! Text to tokens, following include directives.

use crate::diagnostic::Diagnostic;
use crate::limits::{MAX_ERRORS, MAX_INCLUDES, MAX_SOURCE_BYTES, MAX_TOKENS};
use crate::sources::{Loader, Role, Sources, Span};
use crate::token::Token;

/// A token between its start and end offsets.
pub type Spanned = (u32, Token, u32);

enum Piece {
    Token(Token),
    Blank,
    Include(String),
    Error(String),
}

/// The tokens of a file and of all that it includes.
pub fn tokens(
    sources: &mut Sources,
    file: usize,
    loader: &mut dyn Loader,
) -> Result<Vec<Spanned>, Vec<Diagnostic>> {
    let (mut tokens, mut errors) = (Vec::new(), Vec::new());
    let mut includes = Includes {
        loader,
        count: 0,
        bytes: sources.files()[file].bytes.len(),
    };
    // The files being read, outermost first, each with the offset reached.
    let mut open = vec![(file, 0)];
    while let Some((index, offset)) = open.last_mut() {
        let file = &sources.files()[*index];
        let rest = &file.text[*offset..];
        if rest.is_empty() || errors.len() >= MAX_ERRORS {
            open.pop();
            continue;
        }
        let (piece, length) = next_piece(rest);
        let start = file.base + *offset as u32;
        let end = start + length as u32;
        let span = Span { start, end };
        *offset += length;
        match piece {
            Piece::Token(_) if tokens.len() == MAX_TOKENS => {
                let message = format!("the program has more than {MAX_TOKENS} tokens");
                return Err(vec![Diagnostic::new("limit", span, message)]);
            }
            Piece::Token(token) => tokens.push((start, token, end)),
            Piece::Blank => {}
            Piece::Error(message) => errors.push(Diagnostic::new("syntax", span, message)),
            Piece::Include(name) => match includes.follow(sources, &open, &name, span) {
                Ok(included) => open.push((included, 0)),
                Err(error) => return Err(vec![error]),
            },
        }
    }
    if errors.is_empty() {
        Ok(tokens)
    } else {
        Err(errors)
    }
}

struct Includes<'a> {
    loader: &'a mut dyn Loader,
    count: usize,
    bytes: usize,
}

impl Includes<'_> {
    /// A name starts from the folder of the file that holds the directive. A file gets new offsets
    /// each time it is included, so that a span names one construct.
    fn follow(
        &mut self,
        sources: &mut Sources,
        open: &[(usize, usize)],
        name: &str,
        span: Span,
    ) -> Result<usize, Diagnostic> {
        let from = &sources.files()[sources.range(span).0].path;
        let folder = from.rfind('/').filter(|_| !name.starts_with('/'));
        let path = format!("{}{name}", folder.map_or("", |slash| &from[..=slash]));
        let earlier = sources
            .files()
            .iter()
            .find(|f| f.role == Role::Include && f.path == path);
        let loaded = earlier.map_or_else(|| self.loader.load(&path), |file| Ok(file.bytes.clone()));
        let bytes = loaded.map_err(|cause| {
            Diagnostic::new("include", span, format!("cannot include `{name}`: {cause}"))
        })?;
        let repeats = open
            .iter()
            .filter(|&&(file, _)| sources.files()[file].bytes == bytes);
        // Equal files in different folders may include different things, so one repeat is no proof.
        let repeats: Vec<&str> = repeats
            .map(|&(file, _)| &*sources.files()[file].path)
            .collect();
        if repeats.contains(&&*path) || repeats.len() > 8 {
            let message = format!("`{name}` includes itself, directly or through other files");
            return Err(Diagnostic::new("include", span, message));
        }
        self.count += 1;
        self.bytes += bytes.len();
        if self.count > MAX_INCLUDES || self.bytes > MAX_SOURCE_BYTES {
            let megabytes = MAX_SOURCE_BYTES >> 20;
            let message = format!("the program passes {MAX_INCLUDES} includes or {megabytes} MiB");
            return Err(Diagnostic::new("limit", span, message));
        }
        Ok(sources.add(Role::Include, &path, bytes))
    }
}

/// The piece that non-empty `text` starts with, and its length in bytes.
fn next_piece(text: &str) -> (Piece, usize) {
    let bytes = text.as_bytes();
    match bytes {
        [b'{', ..] => comment(text, "{", "}"),
        [b'(', b'*', ..] => comment(text, "(*", "*)"),
        [b'\'', ..] => string(text),
        [b'"', rest @ ..] => (
            Piece::Token(Token::Number),
            1 + run(rest, u8::is_ascii_hexdigit),
        ),
        [b'0'..=b'9', ..] => (Piece::Token(Token::Number), number_length(bytes)),
        [first, ..] if is_in_word(first) => {
            let length = run(bytes, is_in_word);
            (Piece::Token(Token::of_word(&text[..length])), length)
        }
        _ if let Some((token, length)) = Token::of_symbol(bytes) => (Piece::Token(token), length),
        _ => {
            let first = text.chars().next().expect("the text is not empty");
            if first.is_whitespace() || first == '\u{feff}' {
                return (Piece::Blank, first.len_utf8());
            }
            let (shown, code) = (first.escape_debug(), u32::from(first));
            let message = format!("`{shown}` (U+{code:04X}) may stand only in a comment");
            // One foreign word is one error.
            let rest = text[first.len_utf8()..].trim_start_matches(|c: char| !c.is_ascii());
            (Piece::Error(message), text.len() - rest.len())
        }
    }
}

fn is_in_word(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'_'
}

fn run(bytes: &[u8], belongs: fn(&u8) -> bool) -> usize {
    bytes.iter().take_while(|byte| belongs(byte)).count()
}

fn number_length(bytes: &[u8]) -> usize {
    let digits_from = |start: usize| start + run(&bytes[start..], u8::is_ascii_digit);
    let mut end = digits_from(0);
    match &bytes[end..] {
        [b'b' | b'B', rest @ ..] if !rest.first().is_some_and(is_in_word) => return end + 1,
        [b'.', b'0'..=b'9', ..] => end = digits_from(end + 1),
        _ => {}
    }
    match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => digits_from(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => digits_from(end + 2),
        _ => end,
    }
}

fn string(text: &str) -> (Piece, usize) {
    let mut end = 0;
    // A doubled quote reads like two strings that touch.
    while text[end..].starts_with('\'') {
        let inside = &text[end + 1..];
        let length = inside.find(['\'', '\n']).unwrap_or(inside.len());
        end += length + 1;
        if !text[end..].starts_with('\'') {
            return (
                Piece::Error("the string does not end on its line".into()),
                end,
            );
        }
        end += 1;
    }
    (Piece::Token(Token::Text), end)
}

fn comment(text: &str, opener: &str, closer: &str) -> (Piece, usize) {
    let Some((inside, _)) = text[opener.len()..].split_once(closer) else {
        let message = format!("the comment has no closing `{closer}`");
        return (Piece::Error(message), text.len());
    };
    let piece = if inside.contains(opener) {
        let hint = format!("is a `{closer}` missing?");
        Piece::Error(format!("the comment holds another `{opener}`; {hint}"))
    } else if let Some(options) = inside.strip_prefix('$') {
        directive(options)
    } else {
        Piece::Blank
    };
    (piece, opener.len() + inside.len() + closer.len())
}

/// A compiler acts on a comment that starts with `$`, so only what is known passes: one include, or
/// a list of switches such as `L+`.
fn directive(options: &str) -> Piece {
    let is_switch = |option: &str| matches!(option.as_bytes(), [letter, b'+' | b'-'] if letter.is_ascii_alphabetic());
    match options.as_bytes() {
        [b'I' | b'i', b':', ..] => Piece::Include(options[2..].trim().to_owned()),
        [b'I' | b'i', b' ', ..] => {
            Piece::Error("an include is written `{$I:file}`, with a colon".into())
        }
        _ if options.trim_ascii_end().split(',').all(is_switch) => Piece::Blank,
        _ => {
            let known = "switches, as in `{$L+,R-}`, or one include, as in `{$I:file}`";
            let advice = "to make it a comment, put a space before the `$`";
            Piece::Error(format!("a directive holds either {known}; {advice}"))
        }
    }
}
