//! The syntax tree. Variants and fields follow the grammar, where each is named.

#![allow(missing_docs)]

use crate::sources::Span;

/// A construct that can hold others of its kind.
#[derive(Clone, Debug)]
pub struct Node<Kind> {
    pub kind: Box<Kind>,
    pub span: Span,
    pub(crate) depth: u32,
}

pub type Expr = Node<ExprKind>;
pub type Statement = Node<StatementKind>;
pub type Type = Node<TypeKind>;
pub type Fields = Node<FieldList>;
pub type Block = Node<BlockParts>;

#[derive(Clone, Debug)]
pub struct Name {
    /// As written.
    pub text: String,
    pub span: Span,
}

impl Name {
    /// The spelling by which names are compared.
    pub fn key(&self) -> String {
        self.text.to_ascii_lowercase()
    }
}

#[derive(Clone, Debug)]
pub struct Program {
    pub name: Name,
    pub block: Block,
}

#[derive(Clone, Debug)]
pub struct BlockParts {
    pub declarations: Vec<Declaration>,
    pub body: Body,
}

#[derive(Clone, Debug)]
pub enum Body {
    Statements {
        statements: Vec<Statement>,
        /// Exception handlers are parsed and not kept.
        handlers: Vec<Span>,
        end: Span,
    },
    Forward(Span),
    Extern(Span),
}

#[derive(Clone, Debug)]
pub enum Declaration {
    Constant(Name, Expr),
    Type(Name, Type),
    /// `name = type(components)`.
    Value(Name, Name, Vec<Expr>),
    Variables(Group),
    Contract(ClauseKind, Span, Vec<Expr>),
    Routine(Routine),
    Module(Module),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKind {
    Entry,
    Exit,
    Effect,
    Invariant,
    Depth,
}

/// Variables, parameters or fields of one type.
#[derive(Clone, Debug)]
pub struct Group {
    pub names: Vec<Name>,
    pub is_extra: bool,
    pub ty: Type,
}

#[derive(Clone, Debug)]
pub struct Parameters {
    pub is_var: bool,
    pub group: Group,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineClass {
    Ordinary,
    Extra,
    Rule,
}

#[derive(Clone, Debug)]
pub struct Routine {
    pub class: RoutineClass,
    pub is_function: bool,
    pub name: Name,
    /// From the first keyword to the name.
    pub heading: Span,
    pub parameters: Vec<Parameters>,
    pub result: Option<Type>,
    pub block: Block,
}

#[derive(Clone, Debug)]
pub struct Module {
    pub name: Name,
    pub heading: Span,
    /// Present for a monitor.
    pub priority: Option<Expr>,
    pub exports: Vec<Name>,
    pub imports: Vec<Name>,
    pub block: Block,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// A type's name, with the address of a device or signal.
    Named(Name, Option<Expr>),
    Subrange(Expr, Expr),
    Enumeration(Vec<Name>),
    Fixed {
        low: Expr,
        high: Expr,
        precision: Expr,
    },
    Set(Type),
    Array(Vec<Type>, Type),
    Record(Fields),
    Device(Option<Expr>, Fields),
}

#[derive(Clone, Debug)]
pub struct FieldList {
    pub groups: Vec<Group>,
    pub variants: Option<Variants>,
}

#[derive(Clone, Debug)]
pub struct Variants {
    /// Has exactly one name.
    pub tag: Group,
    pub arms: Vec<(Vec<Expr>, Fields)>,
}

#[derive(Clone, Debug)]
pub enum StatementKind {
    Empty,
    Assign(Expr, Expr),
    Call(Name, Vec<Expr>),
    Compound(Vec<Statement>),
    If(Expr, Statement, Option<Statement>),
    Case(Expr, Vec<(Vec<Expr>, Statement)>),
    While(Expr, Statement),
    Repeat(Vec<Statement>, Expr),
    For {
        variable: Name,
        first: Expr,
        is_upward: bool,
        last: Expr,
        body: Statement,
    },
    With(Vec<Expr>, Statement),
    Proof(Statement),
    Assert(Vec<Expr>),
    Summary(Vec<Expr>),
    State(Vec<Expr>),
    Measure(Expr),
    Init(Name),
    Raise(Name),
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Integer(i64),
    /// A fixed-point literal, as numerator and denominator.
    Fraction(i64, i64),
    Text(Vec<u8>),
    Name(Name),
    Return,
    Call(Name, Vec<Expr>),
    Index(Expr, Vec<Expr>),
    Field(Expr, Name),
    /// `e.old`.
    Old(Expr),
    /// `e.entry`.
    AtLoopEntry(Expr),
    Not(Expr),
    Negate(Expr),
    Identity(Expr),
    Binary(Operator, Expr, Expr),
    /// Elements and ranges.
    Set(Vec<(Expr, Option<Expr>)>),
    /// Parentheses, which in a VALUE declaration hold a list of components.
    Parenthesised(Vec<Expr>),
    Conditional(Expr, Expr, Expr),
    Quantified {
        variable: Name,
        range: Type,
        is_universal: bool,
        body: Expr,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Times,
    Slash,
    Div,
    Mod,
    And,
    Plus,
    Minus,
    Or,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    Implies,
}
