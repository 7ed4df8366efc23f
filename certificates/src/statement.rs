//! What a certificate claims: the statement, and where it came from.

use crate::table::Table;
use crate::term::Term;

/// Everything that the statement digest covers.
#[derive(Clone, Debug, Default)]
pub struct Claim {
    /// The VC generator's name and version.
    pub generator: String,
    /// `pascal-f` or `smt-lib`.
    pub language: String,
    /// The settings that the statement depends on, as names and values.
    pub options: Vec<(String, String)>,
    /// Every file that the statement depends on; the main one comes first.
    pub sources: Vec<Source>,
    /// Clauses that were inferred, not written.
    pub annotations: Vec<Annotation>,
    /// The statement.
    pub units: Vec<Unit>,
}

/// An embedded file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// `main`, `include` or `rules`.
    pub role: String,
    /// The file's name; never an absolute path.
    pub name: String,
    /// The file's bytes as they were saved.
    pub content: Vec<u8>,
}

/// Source text that an untrusted tool proposed for a place in the program.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    /// Where the annotated construct starts.
    pub position: Position,
    /// The clauses, in the source language.
    pub text: String,
}

/// A place in an embedded file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Position {
    /// An index into [`Claim::sources`].
    pub source: u32,
    /// Counted from 1.
    pub line: u32,
    /// Counted from 1, in characters.
    pub column: u32,
}

/// An independent part of a statement, such as one routine's verification conditions.
#[derive(Clone, Debug, Default)]
pub struct Unit {
    /// For people only.
    pub name: String,
    /// The terms that the items cite.
    pub table: Table,
    /// A goal may use the items before it, and no others.
    pub items: Vec<Item>,
}

/// An assumption or a goal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Item {
    /// A closed literal.
    pub formula: Term,
    /// Absent for an assumption.
    pub goal: Option<Goal>,
}

/// Why a formula must be proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Goal {
    /// The kind of check, such as `range`.
    pub kind: std::borrow::Cow<'static, str>,
    /// Where a failure is reported.
    pub position: Position,
}

impl Unit {
    /// The goals, in order.
    pub fn goals(&self) -> impl Iterator<Item = &Goal> {
        self.items.iter().filter_map(|item| item.goal.as_ref())
    }
}
