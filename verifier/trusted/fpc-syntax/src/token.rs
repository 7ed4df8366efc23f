//! Tokens, and the words that each dialect reserves.

use crate::ast::TextPiece;
use crate::mode::{Dialect, Feature, Mode};
use pasver_syntax::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// An identifier, which in some places has a meaning of its own.
    Name,
    /// `&name`, which never has.
    EscapedName,
    /// A reserved word or a symbol. Its text is in lower case, and one of its synonyms.
    Fixed,
    Integer,
    Real,
    Text {
        pieces: Vec<TextPiece>,
        is_wide: bool,
    },
    /// `{$I %name%}`.
    Inserted,
    /// Text for which an error was reported.
    Invalid,
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: TokenKind,
    pub text: Box<str>,
    pub span: Span,
}

impl Token {
    pub fn new(kind: TokenKind, text: &str, span: Span) -> Token {
        let text = text.into();
        Token { kind, text, span }
    }

    /// Whether it is this reserved word or symbol.
    pub fn is(&self, fixed: &str) -> bool {
        self.kind == TokenKind::Fixed && *self.text == *fixed
    }

    pub fn is_any(&self, fixed: &[&str]) -> bool {
        fixed.iter().any(|fixed| self.is(fixed))
    }

    /// Whether it is this word, reserved or not.
    pub fn is_word(&self, word: &str) -> bool {
        matches!(self.kind, TokenKind::Name | TokenKind::Fixed)
            && self.text.eq_ignore_ascii_case(word)
    }

    pub fn is_any_word(&self, words: &[&str]) -> bool {
        words.iter().any(|word| self.is_word(word))
    }

    pub fn is_name(&self) -> bool {
        matches!(self.kind, TokenKind::Name | TokenKind::EscapedName)
    }

    pub fn is_text(&self) -> bool {
        matches!(self.kind, TokenKind::Text { .. })
    }
}

/// A module's tokens, and apart from them those of its contracts.
#[derive(Default)]
pub struct Stream {
    /// The last is an `End`.
    pub tokens: Vec<Token>,
    pub contracts: Vec<Contract>,
}

/// A `{@ … }` comment that starts with one of [`CONTRACT_WORDS`].
pub struct Contract {
    /// The index of the module's token that follows it.
    pub before: usize,
    /// The last is an `End`.
    pub tokens: Vec<Token>,
}

/// What a contract can start with. `effect` is here so that it gets an error, not a warning.
pub const CONTRACT_WORDS: [&str; 15] = [
    "abrupt",
    "assert",
    "depth",
    "effect",
    "entry",
    "exit",
    "extra",
    "invariant",
    "measure",
    "proof",
    "raises",
    "rule",
    "state",
    "summary",
    "var",
];

/// Whether a word in lower case is reserved.
pub fn is_reserved(word: &str, dialect: Dialect) -> bool {
    match word {
        "and" | "array" | "begin" | "case" | "const" | "div" | "do" | "downto" | "else" | "end"
        | "file" | "for" | "function" | "goto" | "if" | "in" | "label" | "mod" | "nil" | "not"
        | "of" | "or" | "packed" | "procedure" | "program" | "record" | "repeat" | "set"
        | "then" | "to" | "type" | "until" | "var" | "while" | "with" | "xor" => true,
        "asm" | "bitpacked" | "constructor" | "destructor" | "exports" | "implementation"
        | "inherited" | "interface" | "library" | "object" | "otherwise" | "resourcestring"
        | "shl" | "shr" | "string" | "threadvar" | "unit" | "uses" => dialect.mode != Mode::Iso,
        "cppclass" | "operator" => dialect.is_native(),
        "as" | "class" | "dispinterface" | "is" => dialect.has(Feature::Class),
        "except" | "finally" | "raise" | "try" => dialect.has(Feature::Exceptions),
        "finalization" | "initialization" => dialect.has(Feature::InitFinal),
        "property" => dialect.has(Feature::Properties),
        _ => false,
    }
}
