//! Declarations, in a block or in a structure.

use super::{Expr, Modifier, Name, Node, Segment, Statement, Type};
use pasver_syntax::Span;
use std::ops::Range;

pub type Declaration = Node<DeclarationKind>;

/// The forms of a declaration. Each entry of a `const`, `type` or `var` part is one.
#[derive(Clone, Debug)]
pub enum DeclarationKind {
    Labels(Vec<Name>),
    Constant(Constant),
    /// It has no type.
    ResourceString(Constant),
    Type(TypeDeclaration),
    Variables(Variables),
    Routine(Routine),
    Property(Property),
    /// The entries of an `exports` clause, with `name`, `index` and `resident`.
    Exports(Vec<(Expr, Vec<Modifier>)>),
    /// `private`, `strict private` and so on; it holds for the members after it.
    Visibility {
        is_strict: bool,
        word: Name,
    },
    /// Text with a syntax error, which was reported.
    Invalid,
}

/// `name = value`, or the typed constant `name: ty = value`.
#[derive(Clone, Debug)]
pub struct Constant {
    pub name: Name,
    pub ty: Option<Type>,
    pub value: Expr,
    pub modifiers: Vec<Modifier>,
}

/// `name<generics> = ty`.
#[derive(Clone, Debug)]
pub struct TypeDeclaration {
    pub name: Name,
    pub generics: Vec<GenericParameters>,
    /// The span of the declaration ends with it.
    pub ty: Type,
    pub modifiers: Vec<Modifier>,
}

/// `T, U: constraints`.
#[derive(Clone, Debug)]
pub struct GenericParameters {
    pub names: Vec<Name>,
    /// `class`, `record` and `constructor` appear as named types.
    pub constraints: Vec<Type>,
}

/// Variables or fields of one type.
#[derive(Clone, Debug)]
pub struct Variables {
    pub kind: VariableKind,
    pub names: Vec<Name>,
    pub ty: Type,
    pub initial: Option<Expr>,
    /// `absolute`, `external`, `cvar`, `public`, `static` and the like, and hints.
    pub modifiers: Vec<Modifier>,
}

/// Where a variable lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Ordinary,
    /// `threadvar`.
    Thread,
    /// `class var`.
    Class,
    /// `class threadvar`.
    ClassThread,
    /// A ghost, declared in a contract.
    Extra,
}

/// A routine's heading, and its block if it stands here.
#[derive(Clone, Debug)]
pub struct Routine {
    pub role: RoutineRole,
    pub kind: RoutineKind,
    /// Whether `class` precedes it.
    pub is_class: bool,
    /// The parts of a method's name before the last dot.
    pub owner: Vec<Segment>,
    /// For an operator its symbol or word, such as `+`, `div` or `Implicit`.
    pub name: Name,
    pub generics: Vec<GenericParameters>,
    /// In some modes a heading that completes an earlier one may leave all of this out.
    pub signature: Signature,
    /// `procedure Interface.Method = name` has the modifier `=`.
    pub modifiers: Vec<Modifier>,
    /// From the first word to the name.
    pub heading: Span,
    /// The clauses after the heading and among the declarations, in order.
    pub contract: Vec<Clause>,
    /// Absent in an interface or a structure, and for `forward` and `external`.
    pub block: Option<Block>,
    /// Its part of `Module::words`.
    pub words: Range<usize>,
}

impl Routine {
    /// Whether it has this modifier, given in lower case.
    pub fn says(&self, modifier: &str) -> bool {
        self.modifiers.iter().any(|it| it.name.key() == modifier)
    }

    /// Whether its code lies outside the sources.
    pub fn is_external(&self) -> bool {
        let words = ["external", "internproc", "syscall", "weakexternal"];
        words.iter().any(|it| self.says(it))
    }
}

/// Whether a routine is code, or is declared in a contract.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineRole {
    Code,
    /// `extra procedure` or `extra function`.
    Extra,
    /// `rule function`, or `rule`, whose kind is `Procedure`.
    Rule,
}

/// The word that opens a routine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RoutineKind {
    Procedure,
    Function,
    Constructor,
    Destructor,
    Operator,
}

/// Parameters and result.
#[derive(Clone, Debug, Default)]
pub struct Signature {
    pub parameters: Vec<Parameters>,
    /// An operator may name its result.
    pub result_name: Option<Name>,
    pub result: Option<Type>,
}

/// Parameters of one type.
#[derive(Clone, Debug)]
pub struct Parameters {
    pub passing: Passing,
    pub names: Vec<Name>,
    /// Absent if they are untyped. ISO's `function f(x: T): U` has a routine type that is `nested`.
    pub ty: Option<Type>,
    pub default: Option<Expr>,
    pub span: Span,
}

/// The word before a parameter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    Value,
    Var,
    Const,
    ConstRef,
    Out,
}

/// What a routine declares and does.
#[derive(Clone, Debug)]
pub struct Block {
    pub declarations: Vec<Declaration>,
    /// A `Compound` or an `Asm`.
    pub body: Statement,
}

/// `entry a; b;` and the like.
#[derive(Clone, Debug)]
pub struct Clause {
    pub kind: ClauseKind,
    /// The place of its word.
    pub span: Span,
    pub expressions: Vec<Expr>,
}

/// What a tool has proposed for one routine or loop.
#[derive(Clone, Debug, Default)]
pub struct Inferred {
    pub contract: Vec<Clause>,
    /// What would stand at a loop's cut.
    pub cut: Vec<Statement>,
}

/// The word that opens a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseKind {
    Entry,
    Exit,
    Invariant,
    Depth,
    /// Its first expression is a list of classes, and the others are what holds if one is raised.
    Raises,
    Abrupt,
}

/// `property name[parameters]: ty read … write …`.
#[derive(Clone, Debug)]
pub struct Property {
    pub is_class: bool,
    pub name: Name,
    pub parameters: Vec<Parameters>,
    /// Absent if an inherited property is declared again.
    pub ty: Option<Type>,
    /// `read`, `write`, `index`, `default` and the rest.
    pub modifiers: Vec<Modifier>,
}
