//! Running the parser, and saying what it expected.

use lalrpop_util::ParseError;

use crate::ast::{Declaration, Expr, ExprKind, Name, Node, Program, Statement, Type, TypeKind};
use crate::diagnostic::Diagnostic;
use crate::events::{self, Form};
use crate::expected::{hint, summarise};
use crate::grammar::{DeclarationsParser, ProgramParser, StatementsParser};
use crate::lexer::{self, Spanned};
use crate::limits::MAX_ERRORS;
use crate::nesting::Nested;
use crate::sources::{Loader, Sources, Span};
use crate::token::Token;

type Failure = ParseError<u32, Token, Diagnostic>;
type Parsed<T> = Result<T, Failure>;

/// Parses the main file, which is the first of `sources`, and adds the files that it includes.
pub fn parse_program(
    sources: &mut Sources,
    loader: &mut dyn Loader,
) -> Result<Program, Vec<Diagnostic>> {
    let tokens = lexer::tokens(sources, 0, loader)?;
    run(sources, 0, tokens, |state, tokens| {
        ProgramParser::new().parse(state, tokens)
    })
}

/// Parses the inferred clauses in one of `sources`, as a list of statements.
pub fn parse_annotation(
    sources: &mut Sources,
    file: usize,
) -> Result<Vec<Statement>, Vec<Diagnostic>> {
    let mut no_files = |_: &str| Err("an inferred clause includes nothing".to_owned());
    let tokens = lexer::tokens(sources, file, &mut no_files)?;
    run(sources, file, tokens, |state, tokens| {
        StatementsParser::new().parse(state, tokens)
    })
}

/// A file of definitions and rules, in one of the two notations.
#[derive(Clone, Debug)]
pub enum RuleFile {
    /// Pascal-F.
    Declarations(Vec<Declaration>),
    /// The Rule Builder's.
    Events(Vec<Form>),
}

/// Parses the rule file that is one of `sources`. Its first character tells its notation.
pub fn parse_rules(sources: &mut Sources, file: usize) -> Result<RuleFile, Vec<Diagnostic>> {
    if events::is_event_file(&sources.files()[file].text) {
        let forms = events::read(&sources.files()[file]);
        return forms.map(RuleFile::Events).map_err(|error| vec![error]);
    }
    let mut no_files = |_: &str| Err("a rule file includes nothing; repeat `--rules`".to_owned());
    let tokens = lexer::tokens(sources, file, &mut no_files)?;
    run(sources, file, tokens, |state, tokens| {
        (DeclarationsParser::new().parse(state, tokens)).map(RuleFile::Declarations)
    })
}

fn run<T>(
    sources: &Sources,
    file: usize,
    tokens: Vec<Spanned>,
    parse: impl FnOnce(&mut State, Vec<Spanned>) -> Parsed<T>,
) -> Result<T, Vec<Diagnostic>> {
    let end = tokens
        .last()
        .map_or(sources.files()[file].base, |token| token.2);
    let mut state = State {
        sources,
        end: Span { start: end, end },
        errors: Vec::new(),
    };
    match parse(&mut state, tokens) {
        Ok(tree) if state.errors.is_empty() => return Ok(tree),
        Ok(_) => {}
        // After a skip, the end of the file often comes as a surprise that tells nothing new.
        Err(ParseError::UnrecognizedEof { .. }) if !state.errors.is_empty() => {}
        Err(failure) => state.errors.push(state.explain(failure)),
    }
    state
        .errors
        .dedup_by_key(|error| sources.locate(error.span).line);
    Err(state.errors)
}

/// What the grammar's actions share.
pub struct State<'a> {
    sources: &'a Sources,
    end: Span,
    errors: Vec<Diagnostic>,
}

impl State<'_> {
    pub fn node<Kind: Nested>(&self, start: u32, kind: Kind, end: u32) -> Parsed<Node<Kind>> {
        Ok(Node::new(kind, Span { start, end })?)
    }

    pub fn name(&self, start: u32, end: u32) -> Name {
        let span = Span { start, end };
        let text = self.sources.text(span).to_owned();
        Name { text, span }
    }

    pub fn literal(
        &mut self,
        span: Span,
        read: fn(&str) -> Result<ExprKind, String>,
    ) -> Parsed<ExprKind> {
        read(self.sources.text(span)).or_else(|message| {
            self.refuse(span, message)?;
            Ok(ExprKind::Integer(0))
        })
    }

    /// A type that starts like an expression and has no `..` is a name, perhaps with an address.
    pub fn named_type(&mut self, expr: Expr) -> Parsed<Type> {
        let kind = match &*expr.kind {
            ExprKind::Name(name) => TypeKind::Named(name.clone(), None),
            ExprKind::Index(base, address)
                if let (ExprKind::Name(name), [address]) = (&*base.kind, &address[..]) =>
            {
                TypeKind::Named(name.clone(), Some(address.clone()))
            }
            _ => {
                self.refuse(
                    expr.span,
                    "expected a type's name, or `..` and an upper bound",
                )?;
                TypeKind::Enumeration(Vec::new())
            }
        };
        Ok(Node::new(kind, expr.span)?)
    }

    /// `all` and `some` are not reserved, so the grammar takes any name in their place.
    pub fn is_universal(&mut self, word: &Name) -> Parsed<bool> {
        if !["all", "some"].contains(&&*word.key()) {
            self.refuse(
                word.span,
                format!("expected `all` or `some`, found `{}`", word.text),
            )?;
        }
        Ok(word.key() == "all")
    }

    pub fn refuse(&mut self, span: Span, message: impl Into<String>) -> Parsed<()> {
        self.record(Diagnostic::new("syntax", span, message))
    }

    pub fn recover(&mut self, failure: Failure) -> Parsed<()> {
        self.record(self.explain(failure))
    }

    fn record(&mut self, error: Diagnostic) -> Parsed<()> {
        if self.errors.len() + 1 >= MAX_ERRORS {
            return Err(error.into());
        }
        self.errors.push(error);
        Ok(())
    }

    fn explain(&self, failure: Failure) -> Diagnostic {
        let (span, expected) = match failure {
            ParseError::User { error } => return error,
            ParseError::UnrecognizedToken { token, expected } => {
                let (start, _, end) = token;
                (Span { start, end }, expected)
            }
            ParseError::ExtraToken {
                token: (start, _, end),
            } => (Span { start, end }, Vec::new()),
            ParseError::UnrecognizedEof { expected, .. } => (self.end, expected),
            ParseError::InvalidToken { .. } => unreachable!("the lexer yields only known tokens"),
        };
        let found = match self.sources.text(span) {
            "" => "the end of the file".to_owned(),
            text => format!("`{text:.40}`"),
        };
        let message = format!("expected {}, found {found}", summarise(&expected));
        let error = Diagnostic::new("syntax", span, message);
        let (file, range) = self.sources.range(span);
        let text = &self.sources.files()[file].text;
        match hint(
            &text[..range.start],
            &text[range.clone()],
            &text[range.end..],
            &expected,
        ) {
            Some(hint) => error.help(hint),
            None => error,
        }
    }
}
