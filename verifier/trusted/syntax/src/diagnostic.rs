//! A reason to reject a program.

use crate::sources::Span;

/// An error in the source, found before any proof is tried.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// A stable name, with an entry in `docs/diagnostics.md`.
    pub kind: &'static str,
    /// Where the error is.
    pub span: Span,
    /// What is wrong.
    pub message: String,
    /// Another place that explains it.
    pub related: Option<(Span, String)>,
    /// How to mend it.
    pub help: Option<String>,
}

impl Diagnostic {
    /// An error with no further remarks.
    pub fn new(kind: &'static str, span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic {
            kind,
            span,
            message: message.into(),
            related: None,
            help: None,
        }
    }

    /// Adds another place.
    pub fn related(mut self, span: Span, label: impl Into<String>) -> Diagnostic {
        self.related = Some((span, label.into()));
        self
    }

    /// Adds advice.
    pub fn help(mut self, advice: impl Into<String>) -> Diagnostic {
        self.help = Some(advice.into());
        self
    }
}
