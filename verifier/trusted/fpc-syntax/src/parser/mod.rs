//! Tokens to a tree, by recursive descent with no backtracking.
//!
//! This file has the cursor, the limit on depth and the recovery from errors. Each of the others
//! has one part of the grammar.

mod contracts;
mod declarations;
mod expressions;
mod generics;
mod modifiers;
mod modules;
mod operands;
mod routines;
mod statements;
mod structures;
mod types;

use crate::ast::{Inferred, Module, Name, Node};
use crate::limits::{MAX_ERRORS, MAX_NESTING};
use crate::mode::Dialect;
use crate::reading::Findings;
use crate::token::{Contract, Stream, Token, TokenKind};
use pasver_syntax::{Diagnostic, Span};
use std::collections::VecDeque;

/// An error was reported.
struct Failed;

type Parsed<T> = Result<T, Failed>;

/// Where a node starts.
#[derive(Clone, Copy)]
struct Mark {
    position: usize,
    start: u32,
    /// How many entries `heights` had.
    nodes: usize,
}

struct Parser<'a> {
    /// The module's, or while a contract is parsed its own. The last is an `End`.
    tokens: Vec<Token>,
    position: usize,
    /// Those that no place has taken yet.
    contracts: VecDeque<Contract>,
    is_in_contract: bool,
    /// Whether parentheses may hold the components of an array or record.
    is_in_initial_value: bool,
    dialect: Dialect,
    words: Vec<Name>,
    /// The heights of the finished nodes that have no parent yet.
    heights: Vec<u32>,
    /// The depth of recursion.
    depth: u32,
    /// Whether a limit was passed, after which every token reads as the end.
    has_given_up: bool,
    findings: &'a mut Findings,
}

pub fn module(stream: Stream, dialect: Dialect, findings: &mut Findings) -> Module {
    let mut parser = Parser::new(stream, dialect, findings);
    let mut module = Module::default();
    let mark = parser.mark();
    // What was read before an error stays in the tree.
    if parser.module(&mut module).is_ok() {
        parser.refuse_contracts_before(usize::MAX);
    }
    module.span = parser.span_from(mark);
    module.words = parser.words;
    module
}

pub fn annotation(tokens: Vec<Token>, dialect: Dialect, findings: &mut Findings) -> Inferred {
    let contracts = vec![Contract { before: 0, tokens }];
    let tokens = vec![Token::new(TokenKind::End, "", Span::default())];
    let mut parser = Parser::new(Stream { tokens, contracts }, dialect, findings);
    let mut contract = Vec::new();
    // A fault has been reported.
    let _ = parser.clauses_after_heading(&mut contract);
    let cut = parser.contract_statements();
    Inferred { contract, cut }
}

impl<'a> Parser<'a> {
    fn new(stream: Stream, dialect: Dialect, findings: &'a mut Findings) -> Self {
        Parser {
            tokens: stream.tokens,
            position: 0,
            contracts: stream.contracts.into(),
            is_in_contract: false,
            is_in_initial_value: false,
            dialect,
            words: Vec::new(),
            heights: Vec::new(),
            depth: 0,
            has_given_up: false,
            findings,
        }
    }

    // The cursor

    fn peek(&self, ahead: usize) -> &Token {
        let last = self.tokens.len() - 1;
        if self.has_given_up {
            return &self.tokens[last];
        }
        &self.tokens[last.min(self.position + ahead)]
    }

    fn token(&self) -> &Token {
        self.peek(0)
    }

    fn at(&self, fixed: &str) -> bool {
        self.token().is(fixed)
    }

    fn at_word(&self, word: &str) -> bool {
        self.token().is_word(word)
    }

    fn at_end(&self) -> bool {
        self.token().kind == TokenKind::End
    }

    fn advance(&mut self) {
        if self.token().is_name() && !self.is_in_contract {
            self.words.push(self.token_as_name());
        }
        if !self.at_end() {
            self.position += 1;
        }
    }

    fn advance_if(&mut self, is_wanted: bool) -> bool {
        if is_wanted {
            self.advance();
        }
        is_wanted
    }

    fn accept(&mut self, fixed: &str) -> bool {
        self.advance_if(self.at(fixed))
    }

    fn accept_word(&mut self, word: &str) -> bool {
        self.advance_if(self.at_word(word))
    }

    fn expect(&mut self, fixed: &str) -> Parsed<()> {
        if self.accept(fixed) {
            return Ok(());
        }
        self.expected(&format!("`{fixed}`"))
    }

    fn token_as_name(&self) -> Name {
        let Token { text, span, .. } = self.token();
        let (text, span) = (text.to_string(), *span);
        Name { text, span }
    }

    /// Takes any token as a name.
    fn word(&mut self) -> Name {
        let name = self.token_as_name();
        self.advance();
        name
    }

    fn name(&mut self) -> Parsed<Name> {
        if !self.token().is_name() {
            return self.expected("a name");
        }
        Ok(self.word())
    }

    /// One item or more.
    fn separated<T>(
        &mut self,
        separator: &str,
        item: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.accept(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The item after a reserved word or symbol, if that comes next.
    fn after<T>(
        &mut self,
        fixed: &str,
        item: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<Option<T>> {
        self.accept(fixed).then(|| item(self)).transpose()
    }

    // Nodes and their depth

    fn mark(&self) -> Mark {
        Mark {
            position: self.position,
            start: self.token().span.start,
            nodes: self.heights.len(),
        }
    }

    fn span_from(&self, mark: Mark) -> Span {
        let start = mark.start;
        let end = if self.position > mark.position {
            self.tokens[self.position - 1].span.end
        } else {
            start
        };
        Span { start, end }
    }

    /// Finishes a node, whose children are those finished since the mark.
    fn node<Kind>(&mut self, mark: Mark, kind: Kind) -> Parsed<Node<Kind>> {
        let height = self.heights.drain(mark.nodes..).max().unwrap_or(0) + 1;
        self.heights.push(height);
        if height > MAX_NESTING {
            return self.too_deep();
        }
        let (kind, span) = (Box::new(kind), self.span_from(mark));
        Ok(Node { kind, span })
    }

    /// Every cycle of the grammar passes through here, which bounds the stack.
    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth >= MAX_NESTING {
            return self.too_deep();
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    fn too_deep<T>(&mut self) -> Parsed<T> {
        let message = format!("this is nested more than {MAX_NESTING} deep");
        self.report(Diagnostic::new("limit", self.token().span, message));
        self.has_given_up = true;
        Err(Failed)
    }

    // Errors

    fn report(&mut self, error: Diagnostic) {
        let latest = self.findings.errors.last();
        if !self.has_given_up && latest.is_none_or(|latest| latest.span != error.span) {
            self.findings.error(error);
        }
        self.has_given_up |= self.findings.errors.len() >= MAX_ERRORS;
    }

    fn refuse<T>(&mut self, message: impl Into<String>) -> Parsed<T> {
        self.refuse_at(self.token().span, message)
    }

    fn refuse_at<T>(&mut self, span: Span, message: impl Into<String>) -> Parsed<T> {
        self.report(Diagnostic::new("syntax", span, message));
        Err(Failed)
    }

    fn expected<T>(&mut self, wanted: &str) -> Parsed<T> {
        let token = self.token();
        let found = match token.kind {
            TokenKind::End if self.is_in_contract => "the end of the contract".to_owned(),
            // An earlier error is the cause.
            TokenKind::Invalid | TokenKind::End if !self.findings.errors.is_empty() => {
                return Err(Failed);
            }
            TokenKind::End => "the end of the text".to_owned(),
            TokenKind::Text { .. } => "a string".to_owned(),
            _ => format!("`{}`", token.text),
        };
        self.refuse(format!("expected {wanted}, found {found}"))
    }

    /// Skips to one of `stops` that lies outside every block opened on the way, or to the end.
    fn skip_to(&mut self, stops: &[&str]) {
        let mut open = 0_usize;
        while !(self.at_end() || open == 0 && self.token().is_any(stops)) {
            let token = self.token();
            if token.is_any(&["begin", "case", "try", "asm", "repeat", "record"]) {
                open += 1;
            } else if token.is_any(&["end", "until"]) {
                open = open.saturating_sub(1);
            }
            self.advance();
        }
        // The contracts that were passed may well have been in their places.
        self.drop_contracts_before(self.position);
    }
}
