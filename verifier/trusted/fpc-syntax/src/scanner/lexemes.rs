//! Where each piece of a text ends. Nothing here has a state, or obeys a directive.

/// The kinds of piece.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lexeme {
    /// White space, or anything that does not count where it stands.
    Blank,
    /// `{ … }` or `(* … *)`, directives and contracts included.
    Comment,
    /// `// …`, without the end of its line.
    LineComment,
    Word,
    EscapedWord,
    Integer,
    Real,
    /// Quoted text, `#n` and `^c`, with nothing between them.
    Text,
    /// With the spelling that stands for its synonyms.
    Symbol(&'static str),
    /// With the reason.
    Invalid(&'static str),
}

/// What kind of text is being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Context {
    Code,
    /// Code in which `^` is a dereference.
    AfterOperand,
    Assembler,
    /// A branch of a conditional that is not taken.
    Skipped,
}

/// Longer ones come first. `(.` and `.)` are looked for apart.
const SYMBOLS: [&str; 29] = [
    ":=", "..", "<>", "<=", ">=", "<<", ">>", "><", "**", "+=", "-=", "*=", "/=", "+", "-", "*",
    "/", "=", "<", ">", "(", ")", "[", "]", ",", ";", ":", ".", "@",
];

/// The first piece of a text that is not empty, and its length, which is not 0.
pub fn first(text: &str, context: Context, do_comments_nest: bool) -> (Lexeme, usize) {
    let bytes = text.as_bytes();
    match bytes {
        [b'{', ..] => comment(bytes, b"{", b"}", do_comments_nest),
        [b'(', b'*', ..] => comment(bytes, b"(*", b"*)", do_comments_nest),
        [b'/', b'/', ..] => (Lexeme::LineComment, run(bytes, 0, |byte| byte != b'\n')),
        [byte, ..] if is_blank(*byte) => (Lexeme::Blank, run(bytes, 0, is_blank)),
        _ => match context {
            Context::Code | Context::AfterOperand => code(text, context),
            Context::Assembler => assembler(text),
            Context::Skipped => (Lexeme::Blank, skipped(text)),
        },
    }
}

pub fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

pub fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn is_letter(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || byte == b'_'
}

/// The text without its leading white space.
pub fn after_blanks(text: &str) -> &str {
    &text[run(text.as_bytes(), 0, is_blank)..]
}

/// The letters, digits and `_` that a text starts with, and the rest.
pub fn split_word(text: &str) -> (&str, &str) {
    text.split_at(run(text.as_bytes(), 0, is_in_word))
}

/// What stands between the delimiters of a [`Lexeme::Comment`].
pub fn inside(comment: &str) -> &str {
    let width = if comment.starts_with('{') { 1 } else { 2 };
    &comment[width..comment.len() - width]
}

/// The end of the bytes from `start` on that belong.
fn run(bytes: &[u8], start: usize, belongs: impl Fn(u8) -> bool) -> usize {
    let rest = bytes[start..].iter();
    start + rest.take_while(|&&byte| belongs(byte)).count()
}

fn character_length(text: &str) -> usize {
    text.chars().next().map_or(1, char::len_utf8)
}

fn comment(bytes: &[u8], opener: &[u8], closer: &[u8], do_nest: bool) -> (Lexeme, usize) {
    let (mut depth, mut has_inner) = (1, false);
    let mut at = opener.len();
    while at < bytes.len() {
        let rest = &bytes[at..];
        if rest.starts_with(closer) {
            at += closer.len();
            depth -= 1;
            if depth == 0 {
                return (Lexeme::Comment, at);
            }
        } else if do_nest && rest.starts_with(opener) && !rest.starts_with(b"(*)") {
            at += opener.len();
            depth += 1;
            has_inner = true;
        } else {
            at += 1;
        }
    }
    let reason = if has_inner {
        "the comment does not end; in this mode each comment inside it must end too"
    } else {
        "the comment does not end"
    };
    (Lexeme::Invalid(reason), bytes.len())
}

fn code(text: &str, context: Context) -> (Lexeme, usize) {
    let bytes = text.as_bytes();
    match bytes {
        [byte, ..] if is_letter(*byte) => (Lexeme::Word, run(bytes, 0, is_in_word)),
        [b'&', byte, ..] if is_letter(*byte) => (Lexeme::EscapedWord, run(bytes, 1, is_in_word)),
        [b'0'..=b'9', ..] => decimal(bytes),
        [b'$' | b'&' | b'%', ..] => match integer_end(bytes, 0) {
            Some(end) => (Lexeme::Integer, end),
            None => (Lexeme::Invalid("the number has no digits"), 1),
        },
        [b'\'' | b'#', ..] => string(bytes),
        [b'^', ..] if context == Context::Code && opens_string(bytes) => string(bytes),
        [b'^', ..] => (Lexeme::Symbol("^"), 1),
        [b'(', b'.', ..] => (Lexeme::Symbol("["), 2),
        [b'.', b')', ..] => (Lexeme::Symbol("]"), 2),
        _ => match SYMBOLS.iter().find(|symbol| text.starts_with(**symbol)) {
            Some(symbol) => (Lexeme::Symbol(symbol), symbol.len()),
            None => (
                Lexeme::Invalid("this character can stand only in a string or a comment"),
                character_length(text),
            ),
        },
    }
}

/// Whether a `^` cannot open a pointer type. The parser decides about a lone `^M`.
fn opens_string(bytes: &[u8]) -> bool {
    match bytes[1..] {
        [letter, b'\'' | b'#' | b'^', ..] if is_letter(letter) => true,
        [byte, ..] => byte.is_ascii_graphic() && !is_letter(byte) && !b"{(/&".contains(&byte),
        [] => false,
    }
}

/// The radix that a number's first byte gives it, and the length of that prefix.
pub fn radix(first: u8) -> (u32, usize) {
    match first {
        b'$' => (16, 1),
        b'&' => (8, 1),
        b'%' => (2, 1),
        _ => (10, 0),
    }
}

/// The end of the integer at `start`, if there is one.
pub fn integer_end(bytes: &[u8], start: usize) -> Option<usize> {
    let (radix, prefix) = radix(*bytes.get(start)?);
    let digits = start + prefix;
    let end = run(bytes, digits, |byte| char::from(byte).is_digit(radix));
    (end > digits).then_some(end)
}

fn decimal(bytes: &[u8]) -> (Lexeme, usize) {
    let digits = |start| run(bytes, start, |byte| byte.is_ascii_digit());
    let whole = digits(0);
    let fraction = match bytes[whole..] {
        [b'.', b'.' | b')', ..] => whole,
        // As in `1.ToString`.
        [b'.', byte, ..] if is_letter(byte) && !b"eE".contains(&byte) => whole,
        [b'.', ..] => digits(whole + 1),
        _ => whole,
    };
    let exponent = match bytes[fraction..] {
        [b'e' | b'E', b'+' | b'-', ..] => fraction + 2,
        [b'e' | b'E', ..] => fraction + 1,
        _ if fraction == whole => return (Lexeme::Integer, whole),
        _ => return (Lexeme::Real, fraction),
    };
    match digits(exponent) {
        end if end > exponent => (Lexeme::Real, end),
        end => (Lexeme::Invalid("the exponent has no digits"), end),
    }
}

fn string(bytes: &[u8]) -> (Lexeme, usize) {
    let mut at = 0;
    loop {
        at = match bytes[at..] {
            [b'\'', ..] => match quote_end(bytes, at) {
                Ok(end) => end,
                Err(end) => return (Lexeme::Invalid("the string does not end on its line"), end),
            },
            [b'#', ..] => match integer_end(bytes, at + 1) {
                Some(end) => end,
                None => return (Lexeme::Invalid("`#` needs a number"), at + 1),
            },
            [b'^', byte, ..] if byte.is_ascii_graphic() => at + 2,
            [b'^', ..] => return (Lexeme::Invalid("`^` needs a visible character"), at + 1),
            _ => return (Lexeme::Text, at),
        };
    }
}

/// The place after the quote that matches the one at `start`, or else the end of the line.
fn quote_end(bytes: &[u8], start: usize) -> Result<usize, usize> {
    let quote = bytes[start];
    let end = run(bytes, start + 1, |byte| byte != quote && byte != b'\n');
    if bytes.get(end) == Some(&quote) {
        Ok(end + 1)
    } else {
        Err(end)
    }
}

/// Only words count. `@end` and `.end` are labels, which do not end the block.
fn assembler(text: &str) -> (Lexeme, usize) {
    let bytes = text.as_bytes();
    match bytes[0] {
        byte if is_letter(byte) => (Lexeme::Word, run(bytes, 0, is_in_word)),
        b'@' | b'.' | b'&' if bytes.get(1).copied().is_some_and(is_letter) => {
            (Lexeme::EscapedWord, run(bytes, 1, is_in_word))
        }
        b'0'..=b'9' | b'%' => (Lexeme::Blank, run(bytes, 1, is_in_word)),
        b'"' => (Lexeme::Blank, quote_end(bytes, 0).unwrap_or_else(|end| end)),
        _ => (Lexeme::Blank, skipped(text)),
    }
}

/// Quotes hide comments even here, but the end of the line closes them.
fn skipped(text: &str) -> usize {
    match text.as_bytes() {
        bytes @ [b'\'', ..] => quote_end(bytes, 0).unwrap_or_else(|end| end),
        _ => character_length(text),
    }
}
