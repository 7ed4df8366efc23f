//! What inlining and `-O2` may do to a program, and what is demanded so that it cannot matter.

use pasver_fpc_syntax::ast::Passing;
use pasver_semantics::{BlockId, Expr, ExprKind, Primitive, SequenceOperation};
use pasver_semantics::{Statement, StatementKind, Unary, VariableId, VariableKind};
use pasver_syntax::Span;

use super::{Elaborator, Mode, Result, refusal, unmodelled};
use crate::restrictions::holds_managed;

impl Elaborator<'_> {
    pub(super) fn is_inline(&self, routine: BlockId) -> bool {
        self.program[routine].is_inline
    }

    /// Whether inlining may put a constant, or any other expression, for a part of the value.
    pub(super) fn may_be_substituted(&self, value: &Expr) -> bool {
        let is_parameter = |id: VariableId| {
            let variable = &self.program[id];
            variable.kind == VariableKind::ValueParameter && self.is_inline(variable.owner)
        };
        self.mode == Mode::Code
            && self.has_inline_routines
            && (value.calls().iter().any(|it| self.is_inline(it.callee))
                || value.places().iter().any(|it| is_parameter(it.variable)))
    }

    /// Inlining leaves out the code that copies, cuts and empties what is not scalar.
    pub(super) fn require_inlinable(&self, locals: &[VariableId]) -> Result<()> {
        let (block, types) = (&self.program[self.block], &self.program.types);
        let is_var = |id: &&VariableId| self.facts.passing.get(id) == Some(&Passing::Var);
        let passed = block.parameters.iter().chain(&block.result);
        let unfit = passed
            .filter(|id| {
                !is_var(id) && (!types.is_scalar(self.program[**id].ty) || self.holds_managed(**id))
            })
            .chain(locals.iter().filter(|&&id| self.holds_managed(id)));
        match unfit.map(|&id| &self.program[id]).next() {
            Some(it) if self.is_inline(self.block) => refusal(
                "`inline` with strings or structures",
                it.span,
                format!("inlining may not copy, cut or empty `{}`", it.name),
            ),
            _ => Ok(()),
        }
    }

    /// The compiler loses sight of a call within an inlined body: it may take it for a tail call, or
    /// keep reals in registers across it.
    pub(super) fn require_inlinable_call(&self, callee: BlockId, span: Span) -> Result<()> {
        let is_leaf = self.is_model(callee)
            || self.is_inline(callee)
                && self.program[callee].end != self.program[callee].heading
                && !self.program.encloses(callee, self.block);
        match self.mode == Mode::Code && self.is_inline(self.block) && !is_leaf {
            true => unmodelled("`inline` routine that calls one which is not inlined", span),
            false => Ok(()),
        }
    }

    fn holds_managed(&self, id: VariableId) -> bool {
        let types = &self.program.types;
        holds_managed(types, self.program[id].ty)
    }

    /// A routine's call of itself may become a jump to its first statement, which keeps its locals
    /// and its result.
    pub(super) fn allow_tail_calls(
        &mut self,
        body: &[Statement],
        locals: &[VariableId],
    ) -> Result<()> {
        let (id, mut may_jump) = (self.block, false);
        let block = &self.program[id];
        for statement in Statement::all_within(body) {
            may_jump |= match &statement.kind {
                StatementKind::Call(call) if call.callee == id && block.result.is_some() => {
                    return unmodelled("function that discards its own result", call.span);
                }
                StatementKind::Call(call) => call.callee == id,
                StatementKind::Assign(target, value) => {
                    block.result == Some(target.variable)
                        && value.calls().iter().any(|it| it.callee == id)
                }
                _ => false,
            };
        }
        for &local in locals {
            if may_jump && self.holds_managed(local) {
                self.program[local].initial = None;
            }
        }
        Ok(())
    }

    /// Whether the compiler surely skips the right operand of `and` or `or` where the left one
    /// decides. It evaluates both if both are plain values and the right one is cheap.
    pub(super) fn surely_short_circuits(&self, left: &Expr, right: &Expr) -> bool {
        self.is_test(right)
            || !right.calls().is_empty() && self.is_never_folded(right)
            || self.is_test(left)
    }

    /// Whether a Boolean ends up in the processor's flags, as a jump, or as a constant.
    fn is_test(&self, value: &Expr) -> bool {
        match &value.bare().kind {
            ExprKind::Constant(_)
            | ExprKind::In(..)
            | ExprKind::Apply(Primitive::Sequence(SequenceOperation::Equal), _) => true,
            ExprKind::Compare(_, a, _) => {
                !self.program.types.is_boolean(a.ty) && !self.is_set(a.ty)
            }
            ExprKind::Unary(Unary::Not, inner) => self.is_test(inner),
            ExprKind::Conditional(a, b, c) => {
                let tests = Vec::from_iter([c, b, a].into_iter().filter(|it| self.is_test(it)));
                tests.len() == 3 || tests.iter().any(|it| self.is_never_folded(it))
            }
            _ => false,
        }
    }
}
