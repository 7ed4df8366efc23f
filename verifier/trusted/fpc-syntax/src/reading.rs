//! What the reader is told, and what it answers.

use crate::ast::Module;
use crate::mode::{Dialect, Mode};
use crate::switches::Switches;
use pasver_syntax::{Diagnostic, Span};

/// What the compiler's command line would say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// As `-M`. A `{$mode}` directive overrides it.
    pub mode: Mode,
    /// As `-d`: names, in any letter case.
    pub defines: Vec<String>,
    /// As `-Fi`: folders, in order, as the [`Loader`](pasver_syntax::Loader) understands them.
    pub include_paths: Vec<String>,
}

/// Tells `{$if}` what other units declare.
pub trait Units {
    /// What the interface of `unit` declares as `name`. Both are in lower case.
    fn lookup(&mut self, unit: &str, name: &str) -> Declared;
}

/// What a name is, as far as `{$if}` can ask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Declared {
    /// It may or may not be declared.
    Unknown,
    /// It is certainly not declared.
    Absent,
    /// An untyped integer constant, or a Boolean one as 0 or 1.
    Constant(i128),
    /// A type of this many bytes.
    Type(u32),
    /// It is declared, and no more is known.
    Other,
}

/// Knows nothing of any unit.
#[derive(Clone, Copy, Debug)]
pub struct UnknownUnits;

impl Units for UnknownUnits {
    fn lookup(&mut self, _: &str, _: &str) -> Declared {
        Declared::Unknown
    }
}

/// A module as it was read. The tree is the compiler's only if there are no errors and no caveats.
#[derive(Clone, Debug)]
pub struct Reading {
    /// The tree, or as much of it as could be read.
    pub module: Module,
    /// The mode and its features.
    pub dialect: Dialect,
    /// Whether a `{$mode}` directive chose the mode.
    pub declares_mode: bool,
    /// What the bytes of strings stand for.
    pub code_page: CodePage,
    /// The switches at each place.
    pub switches: Switches,
    /// Reasons why the module may not mean what the tree says. Any of them forbids `verified`.
    pub caveats: Vec<Caveat>,
    /// Of the kinds `syntax`, `include` and `limit`.
    pub errors: Vec<Diagnostic>,
    /// Of the kind `ignored`: text that looks like a contract or a directive and has no effect.
    pub warnings: Vec<Diagnostic>,
}

/// The encoding that a module states.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum CodePage {
    /// None: the bytes of a string are taken as they are.
    #[default]
    Unstated,
    /// By a byte-order mark or `{$codepage utf8}`. A string with other than ASCII is then wide.
    Utf8,
    /// By `{$codepage name}`; in lower case.
    Named(String),
}

/// Something in the text whose effect the reader does not vouch for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Caveat {
    /// What it is.
    pub kind: CaveatKind,
    /// The directive, macro or insert, in lower case.
    pub name: String,
    /// Where it is.
    pub span: Span,
}

/// The kinds of [`Caveat`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CaveatKind {
    /// A directive that is neither modelled nor known to be harmless.
    UnmodelledDirective,
    /// A condition that the text does not decide. The reader went on with one branch.
    UndecidedCondition,
    /// A use of a macro. The tokens that replace it all have its span.
    Macro,
    /// `{$I %name%}`.
    Insert,
}
