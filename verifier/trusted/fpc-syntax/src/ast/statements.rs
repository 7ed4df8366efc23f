//! Statements.

use super::{Expr, Name, Node, Operator, Type};
use pasver_syntax::Span;

pub type Statement = Node<StatementKind>;

/// The forms of a statement.
#[derive(Clone, Debug)]
pub enum StatementKind {
    /// Only where one statement must stand; lists leave it out.
    Empty,
    /// `target := value`.
    Assign(Expr, Expr),
    /// `target += value`, and likewise `-=`, `*=` and `/=`.
    Update(Operator, Expr, Expr),
    /// A call, with or without arguments.
    Call(Expr),
    /// `begin … end`. Also a lone statement together with the contracts beside it.
    Compound(Vec<Statement>),
    If(Expr, Statement, Option<Statement>),
    Case {
        selector: Expr,
        arms: Vec<CaseArm>,
        /// After `else` or `otherwise`.
        otherwise: Option<Vec<Statement>>,
    },
    While(Expr, Statement),
    Repeat(Vec<Statement>, Expr),
    For {
        variable: Expr,
        first: Expr,
        is_upward: bool,
        last: Expr,
        body: Statement,
    },
    ForIn {
        variable: Expr,
        collection: Expr,
        body: Statement,
    },
    With(Vec<Expr>, Statement),
    /// A numeric label is its digits, in mode `iso` without leading zeros.
    Labelled(Name, Statement),
    Goto(Name),
    /// `raise exception at address, frame`: as many of the three as are written.
    Raise(Vec<Expr>),
    TryFinally(Vec<Statement>, Vec<Statement>),
    TryExcept {
        body: Vec<Statement>,
        handlers: Vec<Handler>,
        /// After `else`, or all of an `except` part that has no `on`.
        otherwise: Option<Vec<Statement>>,
    },
    /// `asm … end ['rax']`. Its text is not parsed.
    Asm {
        words: Vec<Name>,
        registers: Vec<Expr>,
    },
    /// Text with a syntax error, which was reported.
    Invalid,

    // The rest stand only in contracts. An `assert` in code is a `Call`.
    Assert(Vec<Expr>),
    Summary(Vec<Expr>),
    State(Vec<Expr>),
    Measure(Expr),
    Proof(Statement),
}

/// `a, b..c: body`.
#[derive(Clone, Debug)]
pub struct CaseArm {
    pub labels: Vec<Expr>,
    pub body: Statement,
    pub span: Span,
}

/// `on variable: class do body`.
#[derive(Clone, Debug)]
pub struct Handler {
    pub variable: Option<Name>,
    pub class: Type,
    pub body: Statement,
    pub span: Span,
}
