//! A module's text to its tokens, with directives obeyed.
//!
//! This file has the loop. `lexemes` cuts the text, `texts` opens includes and macros, `directives`
//! has the table of directives, and `obey` and `conditionals` carry them out.

mod condition;
mod conditionals;
mod contracts;
pub mod directives;
mod lexemes;
pub mod literals;
mod obey;
pub mod symbols;
mod texts;

pub use contracts::annotation_tokens;
pub use texts::is_plain_path;

use crate::limits::MAX_TOKENS;
use crate::mode::{Dialect, Feature};
use crate::reading::CaveatKind;
use crate::reading::{Findings, Options};
use crate::switches::{Settings, Switches};
use crate::token::{Stream, Token, TokenKind};
use conditionals::Conditional;
use lexemes::{Context, Lexeme};
use literals::Encoding;
use pasver_syntax::{Diagnostic, Loader, Sources, Span};
use symbols::Symbols;
use texts::OpenText;

/// What scanning gives.
pub struct Scanned {
    pub stream: Stream,
    pub dialect: Dialect,
    pub declares_mode: bool,
    /// Whether the heading has been read in another mode.
    pub has_late_mode: bool,
    pub is_utf8: bool,
    pub switches: Switches,
}

/// An error after which nothing more is scanned.
type Fatal = Diagnostic;

struct Scanner<'a> {
    sources: &'a mut Sources,
    loader: &'a mut dyn Loader,
    options: &'a Options,
    findings: &'a mut Findings,
    result: Scanned,
    /// The module's file, and the includes and macros that are being read within it.
    texts: Vec<OpenText>,
    conditionals: Vec<Conditional>,
    symbols: Symbols,
    are_macros_on: bool,
    settings: Settings,
    /// What `{$push}` saved.
    saved_settings: Vec<Settings>,
    /// Whether no token has followed the latest `{$pop}`.
    is_after_pop: bool,
    /// How many tokens the module's heading has, once that is known.
    heading_length: Option<usize>,
    is_in_assembler: bool,
    /// Whether a text was opened or closed, or a switch was flushed, since the latest token.
    has_changed_text: bool,
    /// These three count towards limits.
    bytes_opened: usize,
    includes_followed: usize,
    contract_tokens: usize,
}

pub fn scan(
    sources: &mut Sources,
    file: usize,
    loader: &mut dyn Loader,
    options: &Options,
    findings: &mut Findings,
) -> Scanned {
    let start = sources.files()[file].base;
    let start = Span { start, end: start };
    let mut scanner = Scanner {
        sources,
        loader,
        options,
        findings,
        result: Scanned {
            stream: Stream::default(),
            dialect: Dialect::new(options.mode),
            declares_mode: false,
            has_late_mode: false,
            is_utf8: false,
            switches: Switches::default(),
        },
        texts: Vec::new(),
        conditionals: Vec::new(),
        symbols: Symbols::new(options),
        are_macros_on: false,
        settings: Settings::default(),
        saved_settings: Vec::new(),
        is_after_pop: false,
        heading_length: None,
        is_in_assembler: false,
        has_changed_text: false,
        bytes_opened: 0,
        includes_followed: 0,
        contract_tokens: 0,
    };
    scanner.obey_command_line(options);
    match scanner.open_file(file, start).and_then(|()| scanner.run()) {
        Ok(()) => scanner.check_conditionals_closed(),
        Err(error) => scanner.findings.error(error),
    }
    let last = scanner.result.stream.tokens.last();
    let end = last.map_or(start.end, |token| token.span.end);
    scanner.push(Token::new(TokenKind::End, "", Span { start: end, end }));
    scanner.result
}

impl Scanner<'_> {
    fn run(&mut self) -> Result<(), Fatal> {
        while let Some(open) = self.texts.last_mut() {
            let (whole, start) = (open.text.clone(), open.position);
            if start == whole.len() {
                self.texts.pop();
                self.has_changed_text = true;
                continue;
            }
            let (lexeme, length) = self.first_lexeme(&whole[start..]);
            let text = &whole[start..start + length];
            let is_token = !matches!(
                lexeme,
                Lexeme::Blank | Lexeme::Comment | Lexeme::LineComment
            );
            // The compiler obeys directives after the final dot, up to the next token.
            if is_token && self.is_after_final_dot() {
                self.check_tail(length);
                break;
            }
            let span = self.advance(length);
            if text.contains('\0') {
                return Err(Diagnostic::new("syntax", span, "this holds a zero byte"));
            }
            if lexeme == Lexeme::LineComment {
                self.finish_line_comment();
            }
            self.check_seam(lexeme, text, span)?;
            self.take(lexeme, text, span)?;
            if self.result.stream.tokens.len() + self.contract_tokens > MAX_TOKENS {
                let message = format!("the module has more than {MAX_TOKENS} tokens");
                return Err(Diagnostic::new("limit", span, message));
            }
        }
        Ok(())
    }

    /// The compiler may not take for a token what ends the reading, and then reads on.
    fn check_tail(&mut self, length: usize) {
        let may_direct = |open: &OpenText| {
            let rest = &open.text[open.position..];
            rest.contains("{$") || rest.contains("(*$")
        };
        if self.are_macros_on || self.texts.iter().any(may_direct) {
            let (kind, span) = (CaveatKind::UnmodelledDirective, self.advance(length));
            self.findings.caveat(kind, "after the end", span);
        }
    }

    fn first_lexeme(&self, text: &str) -> (Lexeme, usize) {
        let context = if self.is_skipping() {
            Context::Skipped
        } else if self.is_in_assembler {
            Context::Assembler
        } else {
            context_after(&self.result.stream.tokens)
        };
        let do_comments_nest = self.result.dialect.has(Feature::NestedComments);
        lexemes::first(text, context, do_comments_nest)
    }

    fn take(&mut self, lexeme: Lexeme, text: &str, span: Span) -> Result<(), Fatal> {
        if lexeme == Lexeme::Comment && lexemes::inside(text).starts_with('$') {
            return self.directive(text, span);
        }
        if self.is_skipping() && !matches!(lexeme, Lexeme::Invalid(_)) {
            self.check_skipped(text, span);
            return Ok(());
        }
        if matches!(lexeme, Lexeme::Comment | Lexeme::LineComment) {
            self.comment(text, span);
        } else if lexeme == Lexeme::Word
            && self.are_macros_on
            && let Some(replacement) = self.symbols.replacement(text)
        {
            self.open_macro(text, replacement, span)?;
        } else {
            let (dialect, encoding) = (self.result.dialect, self.encoding());
            let piece = (lexeme, text, span);
            if let Some(token) = literals::token(piece, dialect, encoding, self.findings) {
                self.push(token);
            }
        }
        Ok(())
    }

    fn encoding(&self) -> Encoding {
        Encoding {
            is_single_byte: self.texts.last().is_some_and(|open| open.is_single_byte),
            is_declared_utf8: self.result.is_utf8,
        }
    }

    fn push(&mut self, token: Token) {
        self.is_after_pop = false;
        let is_new_file = std::mem::take(&mut self.has_changed_text);
        let switches = &mut self.result.switches;
        switches.record(token.span.start, self.settings, is_new_file);
        if token.is_any(&["asm", "end"]) {
            self.is_in_assembler = token.is("asm");
        }
        let tokens = &mut self.result.stream.tokens;
        tokens.push(token);
        if self.heading_length.is_none() {
            self.heading_length = heading_length(tokens);
        }
    }

    /// Whether no token has followed the heading, so that directives for the whole module count.
    fn is_in_heading(&self) -> bool {
        let count = self.result.stream.tokens.len();
        self.heading_length.is_none_or(|length| count <= length)
    }

    fn is_after_final_dot(&self) -> bool {
        matches!(&self.result.stream.tokens[..], [.., end, dot] if dot.is(".") && end.is("end"))
    }
}

fn context_after(tokens: &[Token]) -> Context {
    match tokens.last() {
        Some(last) if last.is_name() || last.is_any(&[")", "]", "^", "nil"]) => {
            Context::AfterOperand
        }
        _ => Context::Code,
    }
}

/// The length of the heading, if the last of these tokens settles it.
fn heading_length(tokens: &[Token]) -> Option<usize> {
    let (first, last) = (tokens.first()?, tokens.last()?);
    if first.is("unit") {
        last.is("interface").then_some(tokens.len())
    } else if first.is_any(&["program", "library"]) {
        last.is(";").then_some(tokens.len())
    } else {
        Some(0)
    }
}
