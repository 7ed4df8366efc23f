//! Expressions.

use super::{Name, Node, Type};

pub type Expr = Node<ExprKind>;

/// The forms of an expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// From −2⁶³ to 2⁶⁴ − 1. A minus sign is part of the literal where the compiler makes it so,
    /// and a literal with `$`, `&` or `%` and bit 63 is negative.
    Integer(i128),
    /// Decimal text with an optional fraction and exponent. An integer that does not fit 64 bits is
    /// a real too, and only it can have a sign.
    Real(String),
    /// A string, as the bytes of the file. Exactly one byte is a character.
    Text(Vec<u8>),
    /// A string or character that the compiler holds in UTF-16.
    WideText(Vec<TextPiece>),
    Nil,
    /// Also `true`, `self`, `result`, `exit` and `break`: none of them is reserved.
    Name(Name),
    /// `string` or `file`, as in a cast or `sizeof`.
    Type(Type),
    /// `inherited`, or `inherited name`.
    Inherited(Option<Name>),
    /// `e.name`.
    Field(Expr, Name),
    /// `e[a, b]`.
    Index(Expr, Vec<Expr>),
    /// `e(a, b)`: a call or a cast.
    Call(Expr, Vec<Expr>),
    /// `e^`.
    Dereference(Expr),
    /// `specialize e<T>`, or in mode `delphi` `e<T>`. There `a < b > (c)` is read this way too, so
    /// a consumer must refuse arguments that are not types.
    Specialize(Expr, Vec<Type>),
    Unary(UnaryOperator, Expr),
    Binary(Operator, Expr, Expr),
    /// `[a, b..c]`: a set or an array.
    Brackets(Vec<Expr>),
    /// `a..b`: only in `Brackets`, in an index and as a CASE label.
    Range(Expr, Expr),
    /// `(e)`. In an initial value it may be an array of one element.
    Parenthesised(Expr),
    /// `()` or `(a, b)`: only in an initial value.
    List(Vec<Expr>),
    /// `(x: a; y: b)`: only in an initial value.
    Record(Vec<(Name, Expr)>),
    /// `value:width:precision`: only as an argument.
    Formatted {
        value: Expr,
        width: Expr,
        precision: Option<Expr>,
    },
    /// `name := value`: only as an argument, of a call through a variant.
    NamedArgument(Name, Expr),
    /// `{$I %name%}`: a string or number that depends on the compilation.
    Inserted(String),

    // The rest stand only in contracts.
    /// `return`.
    Return,
    /// `e.old`.
    Old(Expr),
    /// `e.entry`.
    AtLoopEntry(Expr),
    /// `defined(a, …)`.
    Defined(Vec<Expr>),
    /// `if a then b else c`.
    Conditional(Expr, Expr, Expr),
    /// `for variable: range all body`, or `some`.
    Quantified {
        variable: Name,
        range: Type,
        is_universal: bool,
        body: Expr,
    },
}

/// A part of a string.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextPiece {
    /// A byte between quotes, in the file's code page.
    Quoted(u8),
    /// `#n` or `^c`.
    Code(u32),
}

/// What stands before one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOperator {
    Plus,
    Minus,
    Not,
    /// `@`.
    Address,
}

/// What stands between two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    /// `**`.
    Power,
    Times,
    Slash,
    Div,
    Mod,
    And,
    /// Also `<<`.
    Shl,
    /// Also `>>`.
    Shr,
    As,
    Is,
    /// `><`.
    SymmetricDifference,
    Plus,
    Minus,
    Or,
    Xor,
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
    In,
    /// Only in contracts.
    Implies,
}
