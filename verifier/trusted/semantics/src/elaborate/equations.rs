//! What holds of a definition in either notation: its result, its measures and its group.

use pasver_syntax::{Diagnostic, Span};

use super::{Elaborator, Result};
use crate::program::{BlockId, VariableId, VariableKind};
use crate::theory::{self, Equation, Law};
use crate::tree::{Arithmetic, Assertion, Expr, ExprKind, Unary};
use crate::types::{Family, TypeId};

/// The most measures that a definition without DEPTH is given.
const MOST_DEFAULT_DEPTHS: usize = 24;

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
        let value = Assertion::from(value);
        let has_depth = !depths.is_empty();
        let depths = match has_depth {
            true => depths,
            false => self.default_depths(&parameters, &value, heading),
        };
        let stated = |depth: Vec<Expr>| depth.into_iter().map(Assertion::from).collect();
        let depths = depths.into_iter().map(stated).collect();
        self.program.laws.push(Law::Definitions(vec![Equation {
            function,
            parameters,
            value,
            depths,
            has_depth,
            heading,
        }]));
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

    /// Each ordinal parameter and its magnitude, their sum, and the differences between the sides
    /// of each comparison that has no call and no bound variable. One is proved to fall.
    fn default_depths(&self, parameters: &[VariableId], value: &Expr, at: Span) -> Vec<Vec<Expr>> {
        let types = &self.program.types;
        let is_counted = |it: &Expr| types.range(it.ty).is_some() && !types.is_boolean(it.ty);
        let read = |&parameter: &VariableId| self.value_of(parameter, at);
        let counters = parameters.iter().map(read).filter(is_counted);
        let counters: Vec<Expr> = counters.take(MOST_DEFAULT_DEPTHS / 3).collect();
        let mut depths = counters.clone();
        let sum = |left, right| self.integer_operation(Arithmetic::Add, left, right, at);
        depths.extend(counters.iter().cloned().reduce(sum));
        for counter in counters {
            depths.push(self.unary(Unary::Abs, counter, TypeId::INTEGER, at));
        }
        value.walk(&mut |part| {
            let is_bound = |v: VariableId| self.program[v].kind == VariableKind::Bound;
            if let ExprKind::Compare(_, left, right) = &part.kind
                && depths.len() < MOST_DEFAULT_DEPTHS
                && is_counted(left)
                && part.calls().is_empty()
                && !part.places().iter().any(|place| is_bound(place.variable))
            {
                for (a, b) in [(left, right), (right, left)] {
                    let (a, b) = (*a.clone(), *b.clone());
                    depths.push(self.integer_operation(Arithmetic::Subtract, a, b, at));
                }
            }
        });
        depths.into_iter().map(|depth| vec![depth]).collect()
    }

    /// Groups the definitions, once all are known.
    pub(super) fn finish_laws(&mut self) {
        let written = std::mem::take(&mut self.program.laws);
        let laws = theory::group(written, self.program.blocks.len());
        for law in &laws {
            for equation in law.equations() {
                let mut calls = equation.depths.iter().flatten().flat_map(|it| it.calls());
                if let Some(call) = calls.find(|call| law.defines(call.callee)) {
                    let message = "a DEPTH cannot depend on the function that it measures";
                    self.error("recursion", call.span, message);
                } else if law.equations().len() > 1 && !equation.has_depth {
                    let name = &self.program[equation.function].name;
                    let message = format!("`{name}` is mutually recursive and has no DEPTH");
                    self.error("recursion", equation.heading, message);
                }
            }
        }
        self.program.laws = laws;
    }
}
