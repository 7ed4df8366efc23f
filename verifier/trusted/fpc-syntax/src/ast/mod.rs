//! The syntax tree, contracts included.
//!
//! It says what was written and resolves no name: a cast is a call, and a unit's name before a dot
//! is an operand. A span's ends may lie in different files, where a node crosses an include.

// A field that its name and type explain has no comment.
#![allow(missing_docs)]

mod declarations;
mod expressions;
mod statements;
mod types;

pub use declarations::*;
pub use expressions::*;
pub use statements::*;
pub use types::*;

use pasver_syntax::Span;

/// A construct that can hold others of its kind.
#[derive(Clone, Debug)]
pub struct Node<Kind> {
    pub kind: Box<Kind>,
    pub span: Span,
}

/// An identifier, or a label.
#[derive(Clone, Debug)]
pub struct Name {
    /// As written, without a leading `&`. A unit's name holds its dots.
    pub text: String,
    pub span: Span,
}

impl Name {
    /// The spelling by which names are compared.
    pub fn key(&self) -> String {
        self.text.to_ascii_lowercase()
    }
}

/// A program, library or unit.
#[derive(Clone, Debug, Default)]
pub struct Module {
    pub kind: ModuleKind,
    /// A program needs no heading.
    pub name: Option<Name>,
    /// As in `program p(input, output)`.
    pub parameters: Vec<Name>,
    pub modifiers: Vec<Modifier>,
    /// Empty unless this is a unit.
    pub interface: Section,
    /// A unit's private part, or all of a program or library.
    pub implementation: Section,
    /// The main block or a unit's initialization: a `Compound` or an `Asm`.
    pub body: Option<Statement>,
    /// A `Compound`.
    pub finalization: Option<Statement>,
    /// Every identifier outside contracts, in order, those in assembler blocks included.
    pub words: Vec<Name>,
    pub span: Span,
}

impl Module {
    /// Every identifier in a routine of this module, from its heading to its end.
    pub fn mentions(&self, routine: &Routine) -> &[Name] {
        &self.words[routine.words.clone()]
    }
}

/// What the heading says that a module is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ModuleKind {
    #[default]
    Program,
    Library,
    Unit,
}

/// Declarations, with the `uses` clause before them.
#[derive(Clone, Debug, Default)]
pub struct Section {
    pub uses: Vec<Use>,
    pub declarations: Vec<Declaration>,
}

/// `name` or `name in 'path'`.
#[derive(Clone, Debug)]
pub struct Use {
    pub name: Name,
    pub path: Option<Expr>,
}

/// A word that qualifies a declaration, with what follows it: `inline`, `deprecated 'why'`,
/// `absolute x`, `read getter`. `external 'c' name 'f'` is two of them.
///
/// Many change the meaning, so a consumer must refuse each one that it does not know.
#[derive(Clone, Debug)]
pub struct Modifier {
    pub name: Name,
    pub arguments: Vec<Expr>,
}
