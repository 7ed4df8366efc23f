//! What definitions and rules need in any language: their restrictions, measures and groups.

use pasver_syntax::{Diagnostic, Span};

use crate::program::{BlockId, BlockKind, Program, VariableId, VariableKind};
use crate::theory::{self, Equation, Law};
use crate::tree::{Arithmetic, Assertion, Expr, ExprKind, Place, Unary};
use crate::types::TypeId;

/// The most measures that a definition without DEPTH is given.
const MOST_DEFAULT_DEPTHS: usize = 24;

impl Program {
    /// A law must mean the same in every unit, and at every moment. This is the first part of an
    /// expression of `law` that does not, and why.
    pub fn untimely_part(&self, expr: &Expr, law: BlockId) -> Option<(Span, String)> {
        let mut problem = None;
        expr.walk(&mut |part| {
            let found = match &part.kind {
                ExprKind::Read(place) => match &self[place.variable].kind {
                    VariableKind::Constant(_) | VariableKind::Text(_) | VariableKind::Bound => {
                        return;
                    }
                    VariableKind::ValueParameter if self[place.variable].owner == law => return,
                    _ => format!("name the variable `{}`", self[place.variable].name),
                },
                ExprKind::Call(call)
                    if self[call.callee].kind != BlockKind::Rule || self[call.callee].is_rule() =>
                {
                    format!(
                        "call `{}`, which is not a RULE function",
                        self[call.callee].name
                    )
                }
                ExprKind::Defined(..) => "use `defined`".to_owned(),
                _ => return,
            };
            problem.get_or_insert((part.span, found));
        });
        let rounding = (expr.span, "round a value".to_owned());
        let (span, act) = problem.or(self.stability(expr, law).rounds.then_some(rounding))?;
        Some((span, format!("a definition or rule cannot {act}")))
    }

    /// Adds a definition, with the default measures if it has none.
    pub fn add_definition(
        &mut self,
        function: BlockId,
        parameters: Vec<VariableId>,
        value: Assertion,
        mut depths: Vec<Vec<Assertion>>,
        heading: Span,
    ) {
        let has_depth = !depths.is_empty();
        if !has_depth {
            let defaults = self
                .default_depths(&parameters, &value, heading)
                .into_iter();
            depths = defaults.map(|depth| vec![depth.into()]).collect();
        }
        let equation = Equation {
            function,
            parameters,
            value,
            depths,
            has_depth,
            heading,
        };
        self.laws.push(Law::Definitions(vec![equation]));
    }

    /// Each ordinal parameter and its magnitude, their sum, and the differences between the sides
    /// of each comparison that has no call and no bound variable. One is proved to fall.
    fn default_depths(&self, parameters: &[VariableId], value: &Expr, at: Span) -> Vec<Expr> {
        let types = &self.types;
        let node = |kind| Expr::new(self, kind, TypeId::INTEGER, at);
        let operation = |op, a: Expr, b: Expr| node(ExprKind::Arithmetic(op, a.into(), b.into()));
        let is_counted = |it: &Expr| types.range(it.ty).is_some() && !types.is_boolean(it.ty);
        let read = |&parameter: &VariableId| Expr::read(self, Place::whole(self, parameter, at));
        let counters = parameters.iter().map(read).filter(is_counted);
        let counters: Vec<Expr> = counters.take(MOST_DEFAULT_DEPTHS / 3).collect();
        let mut depths = counters.clone();
        depths.extend(
            counters
                .iter()
                .cloned()
                .reduce(|a, b| operation(Arithmetic::Add, a, b)),
        );
        depths.extend(
            counters
                .into_iter()
                .map(|it| node(ExprKind::Unary(Unary::Abs, it.into()))),
        );
        value.walk(&mut |part| {
            let is_bound = |v: VariableId| self[v].kind == VariableKind::Bound;
            if let ExprKind::Compare(_, left, right) = &part.kind
                && depths.len() < MOST_DEFAULT_DEPTHS
                && is_counted(left)
                && part.calls().is_empty()
                && !part.places().iter().any(|place| is_bound(place.variable))
            {
                for (a, b) in [(left, right), (right, left)] {
                    depths.push(operation(Arithmetic::Subtract, *a.clone(), *b.clone()));
                }
            }
        });
        depths
    }

    /// Groups the definitions, once all are known, and gives the faults of their measures.
    pub fn group_laws(&mut self) -> Vec<Diagnostic> {
        self.laws = theory::group(std::mem::take(&mut self.laws), self.blocks.len());
        let mut errors = Vec::new();
        for law in &self.laws {
            for equation in law.equations() {
                let mut calls = equation.depths.iter().flatten().flat_map(|it| it.calls());
                if let Some(call) = calls.find(|call| law.defines(call.callee)) {
                    let message = "a DEPTH cannot depend on the function that it measures";
                    errors.push(Diagnostic::new("recursion", call.span, message));
                } else if law.equations().len() > 1 && !equation.has_depth {
                    let name = &self[equation.function].name;
                    let message = format!("`{name}` is mutually recursive and has no DEPTH");
                    errors.push(Diagnostic::new("recursion", equation.heading, message));
                }
            }
        }
        errors
    }
}
