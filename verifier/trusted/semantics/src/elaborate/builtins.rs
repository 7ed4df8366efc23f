//! The predeclared routines.

use pasver_syntax::Span;
use pasver_syntax::ast::{self, ClauseKind};

use super::scope::Entity;
use super::{Elaborator, Mode, Result};
use crate::program::{BlockKind, VariableKind};
use crate::tree::StatementKind;
use crate::tree::{Arithmetic, Expr, ExprKind, Rounding, Unary};
use crate::types::{Type, TypeId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    Unary(Unary),
    Binary(Arithmetic),
    Round(Rounding),
    Defined,
    Wait,
    Send,
    /// The language reserves the name, and nothing gives it a meaning.
    Unsupported,
}

impl Elaborator<'_> {
    pub(super) fn builtin_function(
        &mut self,
        name: &ast::Name,
        builtin: Builtin,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Result<Expr> {
        match (builtin, arguments) {
            (Builtin::Unary(op), [tree]) => self.builtin_unary(op, tree, span),
            (Builtin::Binary(op), [left, right]) => {
                let (left, right) = (self.expr(left), self.expr(right));
                self.arithmetic(op, left?, right?, span)
            }
            (Builtin::Round(rounding), [tree]) => {
                let operand = self.number(tree)?;
                match self.program.types.is_fixed(operand.ty) {
                    true => Ok(self.rescale(operand, TypeId::INTEGER, rounding)?.at(span)),
                    false => Ok(self.identity(operand, span)),
                }
            }
            (Builtin::Defined, _) if self.mode.is_executed() => {
                Err(self.error("type", span, "`defined` stands only in an assertion"))
            }
            (Builtin::Defined, [tree]) => self.defined(tree, None, span),
            (Builtin::Defined, [tree, low, high]) => self.defined(tree, Some((low, high)), span),
            (Builtin::Wait | Builtin::Send, _) => {
                Err(self.misuse(name, &Entity::Builtin(builtin), "a function"))
            }
            (Builtin::Unsupported, _) => Err(self.unsupported(name)),
            (Builtin::Defined, _) => Err(self.error(
                "type",
                span,
                "`defined` takes a variable, or an array and two bounds",
            )),
            (Builtin::Binary(_), _) => Err(self.wrong_count(name, 2, arguments.len(), span)),
            _ => Err(self.wrong_count(name, 1, arguments.len(), span)),
        }
    }

    fn unsupported(&mut self, name: &ast::Name) -> crate::errors::Reported {
        self.error(
            "unsupported",
            name.span,
            format!("the built-in `{}` is not supported", name.text),
        )
    }

    fn builtin_unary(&mut self, op: Unary, tree: &ast::Expr, span: Span) -> Result<Expr> {
        let (operand, ty) = match op {
            Unary::Odd => (self.typed(tree, TypeId::INTEGER)?, TypeId::BOOLEAN),
            Unary::Convert => (self.typed(tree, TypeId::INTEGER)?, TypeId::CHAR),
            Unary::Ord => (self.ordinal(tree)?, TypeId::INTEGER),
            Unary::Succ | Unary::Pred => {
                let operand = self.ordinal(tree)?;
                let ty = self.widened(operand.ty);
                (operand, ty)
            }
            _ => {
                let operand = self.number(tree)?;
                return self.numeric_unary(op, operand, span);
            }
        };
        Ok(self.unary(op, operand, ty, span))
    }

    fn defined(
        &mut self,
        tree: &ast::Expr,
        range: Option<(&ast::Expr, &ast::Expr)>,
        span: Span,
    ) -> Result<Expr> {
        let ty = TypeId::BOOLEAN;
        if let (ast::ExprKind::Name(name), None) = (&*tree.kind, range) {
            match self.resolve_value(name)? {
                Entity::Constant(..) => return Ok(Expr::literal(1, ty, span)),
                Entity::Module(module) => {
                    let is_own =
                        module == self.block && self.mode == Mode::Contract(ClauseKind::Invariant);
                    let flag = self.program[module].started.filter(|_| !is_own);
                    let read = |flag| self.value_of(flag, span);
                    return Ok(flag.map_or(Expr::literal(1, ty, span), read));
                }
                _ => {}
            }
        }
        let place = match *tree.kind {
            ast::ExprKind::Return => self
                .expr(tree)?
                .place()
                .expect("`return` is a variable")
                .clone(),
            _ => self.source(tree)?,
        };
        let range = match (range, &self.program.types[place.ty]) {
            (None, _) => None,
            (Some((low, high)), &Type::Array { index, .. }) => {
                let (low, high) = (self.typed(low, index), self.typed(high, index));
                Some(Box::new((low?, high?)))
            }
            (Some(_), _) => return Err(self.mismatch(place.span, "an array", place.ty)),
        };
        Ok(self.node(ExprKind::Defined(place, range), ty, span))
    }

    pub(super) fn builtin_procedure(
        &mut self,
        name: &ast::Name,
        builtin: Builtin,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Result<StatementKind> {
        let signal = match (builtin, arguments) {
            (Builtin::Wait | Builtin::Send, [tree]) => self.place(tree)?,
            (Builtin::Wait | Builtin::Send, _) => {
                return Err(self.wrong_count(name, 1, arguments.len(), span));
            }
            (Builtin::Unsupported, _) => return Err(self.unsupported(name)),
            _ => return Err(self.misuse(name, &Entity::Builtin(builtin), "a procedure")),
        };
        if !matches!(self.program[signal.variable].kind, VariableKind::Signal(_)) {
            return Err(self.mismatch(signal.span, "a signal", signal.ty));
        }
        if self.mode == Mode::Ghost {
            self.restrict("ghost", span, "ghost code cannot WAIT or SEND");
        }
        if builtin == Builtin::Send {
            return Ok(StatementKind::Send(signal.variable));
        }
        let block = &self.program[self.block];
        let is_in_monitor = self.program.monitor_of(self.block).is_some();
        if block.is_routine() || (is_in_monitor && block.kind != BlockKind::Monitor) {
            self.restrict(
                "wait",
                span,
                "WAIT cannot stand in a routine, or in a module within a monitor",
            );
        }
        Ok(StatementKind::Wait(signal.variable))
    }
}
