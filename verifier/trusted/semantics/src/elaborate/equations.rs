//! What holds of a definition in either notation: it is the only one, and its result is fit.

use pasver_syntax::{Diagnostic, Span};

use super::{Elaborator, Result};
use crate::program::{BlockId, VariableId};
use crate::tree::{Assertion, Expr};
use crate::types::Family;

impl Elaborator<'_> {
    pub(super) fn add_equation(
        &mut self,
        function: BlockId,
        parameters: Vec<VariableId>,
        value: Expr,
        depths: Vec<Vec<Expr>>,
        heading: Span,
    ) -> Result<()> {
        if let Some(first) = self.defined_at.insert(function, heading) {
            let message = format!("`{}` is defined twice", self.program[function].name);
            let error = Diagnostic::new("duplicate", heading, message);
            return Err(self.report(error.related(first, "first defined here")));
        }
        if let Some(error) = self.unfit_result(function, heading) {
            return Err(self.report(error));
        }
        self.unfinished.remove(&function);
        let stated = |depth: Vec<Expr>| depth.into_iter().map(Assertion::from).collect();
        let depths = depths.into_iter().map(stated).collect();
        self.program
            .add_definition(function, parameters, value.into(), depths, heading);
        Ok(())
    }

    /// The error for a RULE function whose result is neither integer nor Boolean.
    pub(super) fn unfit_result(&self, function: BlockId, heading: Span) -> Option<Diagnostic> {
        let result = self.program[function].result?;
        let family = self.program.types.family(self.program[result].ty);
        let message =
            "the result of a RULE function, or of a function with no body, is integer or Boolean";
        let fits = matches!(family, Some(Family::Integer | Family::Boolean));
        (!fits).then(|| Diagnostic::new("rule-function", heading, message))
    }
}
