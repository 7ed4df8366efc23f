//! What the reader is told, and what it answers.

use crate::ast::Module;
use crate::limits::MAX_ERRORS;
use crate::mode::{Dialect, Mode};
use crate::switches::Switches;
use pasver_syntax::{Diagnostic, Span};

/// What the compiler's command line would say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Options {
    /// As `-M`. A `{$mode}` directive overrides it.
    pub mode: Mode,
    /// As `-Sh` after that. A `{$mode}` directive undoes it.
    pub has_long_strings: bool,
    /// As `-d`: names, in any letter case.
    pub defines: Vec<String>,
    /// As `-Fi`: folders, in order, as the [`Loader`](pasver_syntax::Loader) understands them.
    pub include_paths: Vec<String>,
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
    /// Whether some of its heading stands before a directive that changes the mode.
    pub has_late_mode: bool,
    /// Whether a byte-order mark or `{$codepage utf8}` says that strings are in UTF-8.
    pub is_utf8: bool,
    /// The switches at each place.
    pub switches: Switches,
    /// Reasons why the module may not mean what the tree says. Each covers the whole module, and
    /// forbids `verified`.
    pub caveats: Vec<Caveat>,
    /// Of the kinds `syntax`, `include` and `limit`.
    pub errors: Vec<Diagnostic>,
    /// Of the kind `ignored`: text that looks like a contract or a directive and has no effect.
    pub warnings: Vec<Diagnostic>,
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

/// What the scanner and the parser have to report. Each list keeps its first [`MAX_ERRORS`].
#[derive(Default)]
pub(crate) struct Findings {
    pub errors: Vec<Diagnostic>,
    pub warnings: Vec<Diagnostic>,
    pub caveats: Vec<Caveat>,
}

impl Findings {
    pub fn error(&mut self, error: Diagnostic) {
        keep(&mut self.errors, error);
    }

    pub fn syntax_error(&mut self, span: Span, message: impl Into<String>) {
        self.error(Diagnostic::new("syntax", span, message));
    }

    pub fn ignored(&mut self, span: Span, message: impl Into<String>) {
        let warning = Diagnostic::new("ignored", span, message);
        keep(&mut self.warnings, warning);
    }

    pub fn caveat(&mut self, kind: CaveatKind, name: &str, span: Span) {
        let name = name.to_ascii_lowercase();
        keep(&mut self.caveats, Caveat { kind, name, span });
    }
}

fn keep<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if list.len() < MAX_ERRORS && list.last() != Some(&item) {
        list.push(item);
    }
}
