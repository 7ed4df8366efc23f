//! One message to the user, before it is given a format.

use pasver_syntax::{Diagnostic, Span};
use serde::Serialize;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    #[default]
    Error,
    Warning,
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
    OutOfBudget,
    /// The prover had nothing more to try.
    Undecided,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub struct NamedValue {
    pub name: String,
    pub value: String,
}

#[derive(Clone, Debug, Default)]
pub struct Finding {
    pub severity: Severity,
    /// A stable name, with an entry in `docs/diagnostics.md`.
    pub kind: &'static str,
    /// None where the whole file is meant.
    pub span: Option<Span>,
    pub message: String,
    /// Why the condition is required.
    pub label: String,
    pub related: Option<(Span, String)>,
    pub unit: Option<String>,
    pub ending: Option<Ending>,
    /// The unit's inputs at its entry.
    pub inputs: Vec<NamedValue>,
    /// The branches taken, in order.
    pub path: Vec<(Span, String)>,
    /// What the failing text reads.
    pub values: Vec<NamedValue>,
    pub notes: Vec<String>,
    pub help: Option<String>,
}

impl Finding {
    pub fn new(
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
