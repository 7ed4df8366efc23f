//! Collecting errors by phase. Later phases rely on earlier ones, so only the first to fail is shown.

use pasver_syntax::Diagnostic;
use pasver_syntax::limits::MAX_ERRORS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Phase {
    NamesAndTypes,
    Usage,
    Contracts,
    Statements,
}

/// Evidence that an error has been recorded.
#[derive(Clone, Copy, Debug)]
pub struct Reported;

#[derive(Default)]
pub struct Errors(Vec<(Phase, Diagnostic)>);

impl Errors {
    pub fn add(&mut self, phase: Phase, error: Diagnostic) -> Reported {
        self.0.push((phase, error));
        Reported
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Fails with the errors of the first phase that has any, if that is `last` or comes before it.
    pub fn up_to(&self, last: Phase) -> Result<(), Vec<Diagnostic>> {
        let first = self.0.iter().map(|(phase, _)| *phase).min();
        let Some(first) = first.filter(|&first| first <= last) else {
            return Ok(());
        };
        let of_phase = self.0.iter().filter(|(phase, _)| *phase == first);
        let mut errors: Vec<&Diagnostic> = of_phase.map(|(_, error)| error).collect();
        errors.sort_by_key(|error| error.span.start);
        errors.dedup_by_key(|error| (error.span, &error.message));
        Err(errors.into_iter().take(MAX_ERRORS).cloned().collect())
    }
}
