//! The tokens of `{@ … }` comments, which the compiler does not see.

use super::lexemes::{self, Lexeme, after_blanks, split_word};
use super::literals::{self, Encoding};
use super::{Scanner, context_after};
use crate::limits::{MAX_SOURCE_BYTES, MAX_TOKENS};
use crate::mode::{Dialect, Feature};
use crate::reading::Findings;
use crate::token::{CONTRACT_WORDS, Contract, Token, TokenKind};
use pasver_syntax::{Diagnostic, File, Span};

impl Scanner<'_> {
    /// Takes a comment of any form that is no directive.
    pub(super) fn comment(&mut self, comment: &str, span: Span) {
        let inside = (comment.strip_prefix("//")).unwrap_or_else(|| lexemes::inside(comment));
        let Some(text) = after_blanks(inside).strip_prefix('@') else {
            return;
        };
        let word = split_word(after_blanks(text)).0.to_ascii_lowercase();
        let is_clause = CONTRACT_WORDS.contains(&&*word);
        match (comment.starts_with("{@"), is_clause) {
            (true, true) => self.contract(text, span),
            (true, false) => {
                let message = "this comment is no contract: it does not start with a clause";
                self.findings.ignored(span, message);
            }
            (false, true) => {
                let message = "this comment is no contract: it does not start with `{@`";
                self.findings.ignored(span, message);
            }
            (false, false) => {}
        }
    }

    fn contract(&mut self, text: &str, span: Span) {
        if self.is_in_macro() {
            let message = "a contract cannot stand in a macro";
            return self.findings.syntax_error(span, message);
        }
        let (dialect, encoding) = (self.result.dialect, self.encoding());
        let tokens = tokens(text, span.start + 2, dialect, encoding, self.findings);
        self.contract_tokens += tokens.len();
        let stream = &mut self.result.stream;
        let before = stream.tokens.len();
        stream.contracts.push(Contract { before, tokens });
    }
}

/// The tokens of a file of inferred clauses.
pub fn annotation_tokens(file: &File, dialect: Dialect, findings: &mut Findings) -> Vec<Token> {
    let encoding = Encoding {
        is_single_byte: false,
        is_declared_utf8: false,
    };
    tokens(&file.text, file.base, dialect, encoding, findings)
}

fn tokens(
    text: &str,
    base: u32,
    dialect: Dialect,
    encoding: Encoding,
    findings: &mut Findings,
) -> Vec<Token> {
    let mut tokens = Vec::new();
    let mut at = 0;
    let do_comments_nest = dialect.has(Feature::NestedComments);
    while at < text.len() {
        let (lexeme, length) =
            lexemes::first(&text[at..], context_after(&tokens), do_comments_nest);
        let piece = &text[at..at + length];
        let start = base + at as u32;
        let end = start + length as u32;
        let span = Span { start, end };
        if tokens.len() >= MAX_TOKENS || at > MAX_SOURCE_BYTES {
            findings.error(Diagnostic::new("limit", span, "the contract is too long"));
            break;
        }
        if lexeme == Lexeme::Comment && lexemes::inside(piece).starts_with(['$', '@']) {
            findings.syntax_error(span, "a contract can hold no directive or other contract");
        }
        let token = literals::token((lexeme, piece, span), dialect, encoding, findings);
        tokens.extend(token);
        at += length;
    }
    let end = base + at as u32;
    tokens.push(Token::new(TokenKind::End, "", Span { start: end, end }));
    tokens
}
