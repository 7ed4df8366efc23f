//! No result may depend on the order in which operands are evaluated.

use pasver_syntax::{Diagnostic, Span};

use super::Checker;
use crate::effects::{Effects, Variables};
use crate::program::BlockId;
use crate::tree::{Expr, ExprKind};
use crate::tree::{Statement, StatementKind};

impl Checker<'_> {
    pub(super) fn evaluation_order(&mut self, block: BlockId) {
        for statement in Statement::all_within(&self.program[block].body) {
            let operands = statement.operands();
            let mut calls = operands.iter().flat_map(|operand| operand.calls());
            if calls.any(|call| self.program.changes_anything(call)) {
                // Whether a variant's field may be assigned depends on its tag, and an item on the length.
                let mut own = Effects::default();
                if let StatementKind::Assign(target, _) = &statement.kind
                    && (self.program.is_in_variant(target)
                        || self.program.sequences_along(target) > 0)
                {
                    own.relies.insert(target.variable);
                }
                self.unordered(&operands, own, statement.span);
                // A cell is found to be live before the subscripts within it are evaluated.
                if let StatementKind::Assign(target, _) = &statement.kind
                    && self.program.is_heap(target.variable)
                {
                    let mut cell = Effects::default();
                    cell.relies.insert(target.variable);
                    let within = Vec::from_iter(target.subscripts().skip(1));
                    self.unordered(&within, cell, statement.span);
                }
            }
        }
    }

    /// Checks operands that may run in any order, beside something that has the effects `beside`.
    fn unordered(&mut self, operands: &[&Expr], beside: Effects, span: Span) {
        let (mut touched, mut written) = (Variables::from_iter(beside.touched()), beside.writes);
        for operand in operands {
            let mut effects = Effects::default();
            self.program.add_expr(operand, &mut effects);
            // A call proves the calling routine's invariant, and those of the modules that it leaves.
            for call in operand.calls() {
                let own = Some(call.caller).filter(|&it| self.program[it].is_routine());
                for block in self.program.modules_yielded_by(call).chain(own) {
                    let invariant = self.program[block].contract.invariant.iter();
                    effects
                        .relies
                        .extend(invariant.flat_map(|clause| self.program.mentions(clause)));
                }
            }
            let overwritten = (&effects.writes & &touched).first().copied();
            if let Some(variable) =
                overwritten.or_else(|| effects.touched().find(|v| written.contains(v)))
            {
                let name = &self.program[variable].name;
                let message = format!(
                    "the result depends on the order of evaluation: one operand changes `{name}`, and another uses it"
                );
                let error = Diagnostic::new("side-effect", span, message);
                return self.report(error.help("call the function in an assignment of its own"));
            }
            touched.extend(effects.touched());
            written.extend(effects.writes);
            self.within(operand);
        }
    }

    fn within(&mut self, expr: &Expr) {
        let mut own = Effects::default();
        match &expr.kind {
            ExprKind::Check(check) => return self.within(&check.value),
            ExprKind::Read(place) => own.reads.extend([place.variable]),
            // The condition runs first, and then only one arm.
            ExprKind::Conditional(..) => {
                return expr.parts().into_iter().for_each(|part| self.within(part));
            }
            _ => {}
        }
        self.unordered(&expr.parts(), own, expr.span);
    }
}
