//! Lexemes to tokens, and the values of literals.

use super::lexemes::{self, Lexeme};
use crate::ast::TextPiece;
use crate::limits::MAX_NAME_BYTES;
use crate::mode::Dialect;
use crate::reading::Findings;
use crate::token::{Token, TokenKind, is_reserved};
use pasver_syntax::{Diagnostic, Span, decode};
use std::sync::LazyLock;

/// How the characters of a decoded text map to the bytes of its strings.
#[derive(Clone, Copy)]
pub struct Encoding {
    /// Whether the file is not valid UTF-8, so that each character stands for one byte.
    pub is_single_byte: bool,
    /// Whether the module says that it is in UTF-8.
    pub is_declared_utf8: bool,
}

/// The token that a lexeme is, unless it is white space or a comment.
pub fn token(
    (lexeme, text, span): (Lexeme, &str, Span),
    dialect: Dialect,
    encoding: Encoding,
    findings: &mut Findings,
) -> Option<Token> {
    let lower = if lexeme == Lexeme::Word {
        text.to_ascii_lowercase()
    } else {
        String::new()
    };
    let (kind, text) = match lexeme {
        Lexeme::Blank | Lexeme::Comment | Lexeme::LineComment => return None,
        Lexeme::Word | Lexeme::EscapedWord | Lexeme::Integer | Lexeme::Real
            if text.len() > MAX_NAME_BYTES =>
        {
            let message = format!("the name or number has more than {MAX_NAME_BYTES} characters");
            findings.error(Diagnostic::new("limit", span, message));
            (TokenKind::Invalid, "")
        }
        Lexeme::Word if is_reserved(&lower, dialect) => (TokenKind::Fixed, &*lower),
        Lexeme::Word => (TokenKind::Name, text),
        Lexeme::EscapedWord => (TokenKind::EscapedName, &text[1..]),
        Lexeme::Integer => (TokenKind::Integer, text),
        Lexeme::Real => (TokenKind::Real, text),
        Lexeme::Symbol(symbol) => (TokenKind::Fixed, symbol),
        Lexeme::Text => match string(text, encoding) {
            Some(kind) => (kind, ""),
            None => {
                findings.syntax_error(span, "the code of a character is too great or too long");
                (TokenKind::Invalid, "")
            }
        },
        Lexeme::Invalid(reason) => {
            findings.syntax_error(span, reason);
            (TokenKind::Invalid, "")
        }
    };
    Some(Token::new(kind, text, span))
}

/// The value of a [`Lexeme::Integer`], if it fits 64 bits.
pub fn magnitude(text: &str) -> Option<u64> {
    let (radix, prefix) = lexemes::radix(*text.as_bytes().first()?);
    u64::from_str_radix(&text[prefix..], radix).ok()
}

/// The code of `^c`.
pub fn control_code(character: u8) -> u8 {
    character.to_ascii_uppercase() ^ 0x40
}

fn string(text: &str, encoding: Encoding) -> Option<TokenKind> {
    let mut pieces = Vec::new();
    let mut is_wide = encoding.is_declared_utf8 && !text.is_ascii();
    let mut rest = text;
    while let Some((opener, after)) = rest.split_at_checked(1) {
        if opener == "'" {
            let quoted;
            (quoted, rest) = after.split_once('\'')?;
            let bytes = saved_bytes(quoted, encoding)?;
            pieces.extend(bytes.into_iter().map(TextPiece::Quoted));
            if rest.starts_with('\'') {
                pieces.push(TextPiece::Quoted(b'\''));
            }
        } else if opener == "#" {
            let number;
            (number, rest) = after.split_at(lexemes::integer_end(after.as_bytes(), 0)?);
            let code = character_code(number)?;
            // The compiler goes by the length too: `#0065` and `#$041` are wide.
            is_wide |= code > 255 || number.len() > 3;
            pieces.push(TextPiece::Code(code));
        } else {
            pieces.push(TextPiece::Code(control_code(after.bytes().next()?).into()));
            rest = &after[1..];
        }
    }
    Some(TokenKind::Text { pieces, is_wide })
}

/// The compiler stops reading digits after some length, which these stay within.
fn character_code(number: &str) -> Option<u32> {
    let longest = if number.starts_with('%') { 17 } else { 6 };
    let code = u32::try_from(magnitude(number)?).ok()?;
    (number.len() <= longest && code <= 0x10_FFFF).then_some(code)
}

/// Undoes the decoding, since the compiler takes the bytes of a string as they were saved.
fn saved_bytes(text: &str, encoding: Encoding) -> Option<Vec<u8>> {
    static UPPER_HALF: LazyLock<Vec<char>> = LazyLock::new(|| {
        let bytes: Vec<u8> = (0x80..=0xFF).collect();
        decode(&bytes).chars().collect()
    });
    if !encoding.is_single_byte {
        return Some(text.into());
    }
    let byte = |character: char| {
        if character.is_ascii() {
            return Some(character as u8);
        }
        let index = UPPER_HALF.iter().position(|&other| other == character)?;
        Some(0x80 + index as u8)
    };
    text.chars().map(byte).collect()
}
