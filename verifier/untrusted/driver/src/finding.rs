//! One message to the user, before it is given a format.

use pasver_semantics::BlockId;
use pasver_syntax::{Diagnostic, Span};
use serde::Serialize;

use crate::mark::Mark;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The program is not verified.
    #[default]
    Error,
    /// The verdict stands, but may mean less than it seems.
    Warning,
    /// Something that was asked for.
    Note,
}

/// How the search for a proof ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Ending {
    /// The values shown have been confirmed to break the goal.
    Counterexample,
    /// They break the goal, but rest on inferred clauses, which may say too little.
    Possible,
    /// The steps ran out.
    OutOfBudget,
    /// The prover had nothing more to try.
    Undecided,
}

/// A variable, or a part of one, with its value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct NamedValue {
    /// As the source writes it.
    pub name: String,
    /// As the source would write it.
    pub value: String,
}

impl NamedValue {
    /// The value that is read at this text. What `High` reads is a length.
    pub(crate) fn read_at(text: String, value: String) -> NamedValue {
        let is_high = |(word, _): &(&str, &str)| word.trim().eq_ignore_ascii_case("high");
        let name = match text.split_once('(').filter(is_high) {
            Some((_, rest)) => format!("Length({rest}"),
            None => text,
        };
        NamedValue { name, value }
    }
}

/// An error, a warning or a note.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Finding {
    /// How much it matters.
    pub severity: Severity,
    /// A stable name, with an entry in `docs/diagnostics.md`.
    pub kind: &'static str,
    /// None where the whole file is meant.
    pub span: Option<Span>,
    /// What is wrong.
    pub message: String,
    /// Why the condition is required.
    pub label: String,
    /// A second place, with its remark.
    pub related: Option<(Span, String)>,
    /// The unit that it belongs to.
    pub unit: Option<String>,
    /// For a check that is not proved, why not.
    pub ending: Option<Ending>,
    /// If the check has failed in a run of the interpreter: what starts that run, in words.
    pub run: Option<String>,
    /// Standard input on which the compiled program stops here, if its checks are on.
    pub stdin: Option<String>,
    /// The unit's inputs at its entry.
    pub inputs: Vec<NamedValue>,
    /// The branches taken, in order.
    pub path: Vec<(Span, String)>,
    /// What the failing text reads.
    pub values: Vec<NamedValue>,
    /// Further remarks.
    pub notes: Vec<String>,
    /// How to mend it.
    pub help: Option<String>,
    /// Whether [`reverify`](crate::reverify) may yet find clauses that prove the check.
    pub is_provisional: bool,
    /// The clauses that the help proposes, each with the block after whose heading it belongs.
    pub(crate) missing: Vec<(BlockId, String)>,
    /// Those of the notes and the help that name a pitfall, and so also fit a run that fails.
    pub(crate) pitfalls: Vec<String>,
    /// For an open check, as it was before any run reworded it.
    pub(crate) mark: Option<Mark>,
}

impl Finding {
    pub(crate) fn new(
        severity: Severity,
        kind: &'static str,
        span: Option<Span>,
        message: String,
    ) -> Finding {
        Finding {
            severity,
            kind,
            span,
            message,
            ..Finding::default()
        }
    }
}

impl From<Diagnostic> for Finding {
    fn from(error: Diagnostic) -> Finding {
        Finding {
            related: error.related,
            help: error.help,
            ..Finding::new(Severity::Error, error.kind, Some(error.span), error.message)
        }
    }
}
