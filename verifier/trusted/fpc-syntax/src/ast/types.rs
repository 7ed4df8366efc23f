//! Types.

use super::{Declaration, Expr, Modifier, Name, Node, Signature};
use pasver_syntax::Span;

pub type Type = Node<TypeKind>;

/// The forms of a type.
#[derive(Clone, Debug)]
pub enum TypeKind {
    /// `T`, `unit.T` or `specialize T<U>.V`: the parts between the dots.
    Named(Vec<Segment>),
    /// `type T`, or `type AnsiString(code page)`.
    Distinct(Type, Option<Expr>),
    Subrange(Expr, Expr),
    /// The names, each with its value if one is written.
    Enumeration(Vec<(Name, Option<Expr>)>),
    /// `string`, or `string[capacity]`.
    String(Option<Expr>),
    Pointer(Type),
    Set(Packing, Type),
    /// `file`, or `file of T`.
    File(Packing, Option<Type>),
    /// `array [indexes] of element`.
    Array {
        packing: Packing,
        indexes: Vec<Type>,
        element: Type,
    },
    /// `array of T`, except as a parameter's type.
    DynamicArray(Packing, Type),
    /// `array of T` as a parameter's type.
    OpenArray(Packing, Type),
    /// `array of const`.
    ArrayOfConst,
    /// `procedure (…)` or `function (…): T`.
    Routine {
        signature: Signature,
        /// `of object` is the modifier `object`, and `is nested` is `nested`.
        modifiers: Vec<Modifier>,
    },
    /// `class of T`.
    ClassReference(Type),
    /// `class;` or `interface;`, which a later declaration completes.
    Forward(StructureKind),
    Structure(Structure),
}

/// A name, with its generic arguments. In a routine's name these are its generic parameters.
#[derive(Clone, Debug)]
pub struct Segment {
    pub name: Name,
    pub arguments: Vec<Type>,
}

/// The word before a structured type. What `packed` does depends on `Switch::BitPacking`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Packing {
    Unpacked,
    Packed,
    BitPacked,
}

/// A type that has members.
#[derive(Clone, Debug)]
pub struct Structure {
    pub kind: StructureKind,
    pub packing: Packing,
    /// `abstract`, `sealed`, `external`.
    pub modifiers: Vec<Modifier>,
    /// The parent, and the interfaces.
    pub ancestors: Vec<Type>,
    /// The type after `helper … for`.
    pub helped: Option<Type>,
    pub guid: Option<Expr>,
    pub members: Members,
}

/// The word that opens a structure.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StructureKind {
    Record,
    Object,
    Class,
    CppClass,
    Interface,
    DispInterface,
    /// `class helper`, `record helper` or `type helper`.
    Helper,
}

/// What a structure or one of its variants holds.
#[derive(Clone, Debug, Default)]
pub struct Members {
    /// Fields are `Variables`. A plain record has nothing else.
    pub declarations: Vec<Declaration>,
    pub variants: Option<Variants>,
}

/// `case tag: ty of arms`.
#[derive(Clone, Debug)]
pub struct Variants {
    pub tag: Option<Name>,
    pub ty: Type,
    pub arms: Vec<Variant>,
    pub span: Span,
}

/// `labels: (members)`.
#[derive(Clone, Debug)]
pub struct Variant {
    pub labels: Vec<Expr>,
    pub members: Members,
    pub span: Span,
}
