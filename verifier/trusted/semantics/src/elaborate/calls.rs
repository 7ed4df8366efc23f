//! Calls and coercions.

use pasver_syntax::ast::{self, ExprKind as Tree};
use pasver_syntax::{Diagnostic, Span};

use super::scope::Entity;
use super::{Elaborator, Mode, Result};
use crate::errors::Reported;
use crate::program::{BlockId, BlockKind, VariableId, VariableKind};
use crate::stability::Volatility;
use crate::tree::StatementKind;
use crate::tree::{Call, Expr, ExprKind, Time, Unary};
use crate::types::{Type, TypeId};

impl Elaborator<'_> {
    pub(super) fn wrong_count(
        &mut self,
        name: &ast::Name,
        wanted: usize,
        found: usize,
        span: Span,
    ) -> Reported {
        let plural = if wanted == 1 { "" } else { "s" };
        self.error(
            "type",
            span,
            format!(
                "`{}` takes {wanted} argument{plural}, not {found}",
                name.text
            ),
        )
    }

    pub(super) fn procedure_call(
        &mut self,
        name: &ast::Name,
        arguments: &[ast::Expr],
        span: Span,
    ) -> Result<StatementKind> {
        match self.resolve(name)? {
            Entity::Routine(id) if self.program[id].kind == BlockKind::Procedure => self
                .call(name, id, arguments, span)
                .map(StatementKind::Call),
            Entity::Builtin(builtin) => self.builtin_procedure(name, builtin, arguments, span),
            other => Err(self.misuse(name, &other, "a procedure")),
        }
    }

    /// `name(arguments)` in an expression. `outer` has the parentheses around it too.
    pub(super) fn application(
        &mut self,
        name: &ast::Name,
        arguments: &[ast::Expr],
        span: Span,
        outer: Span,
    ) -> Result<Expr> {
        if self.is_store(name) {
            return self.store(name, arguments, outer);
        }
        match (self.resolve(name)?, arguments) {
            (Entity::Routine(id), _) if let Some(result) = self.program[id].result => {
                let kind = ExprKind::Call(self.call(name, id, arguments, span)?);
                Ok(self.node(kind, self.program[result].ty, outer))
            }
            (Entity::Builtin(builtin), _) => self.builtin_function(name, builtin, arguments, outer),
            (Entity::Type(ty, _), [operand]) => self.coercion(ty, operand, outer),
            (Entity::Type(..), _) => Err(self.wrong_count(name, 1, arguments.len(), span)),
            (other, _) => Err(self.misuse(name, &other, "a function")),
        }
    }

    pub(super) fn is_call(&self, tree: &ast::Expr) -> bool {
        let (Tree::Name(name) | Tree::Call(name, _)) = &*tree.kind else {
            return false;
        };
        matches!(self.scopes.find(&name.key()), Some(Entity::Routine(_)))
    }

    /// `f(…).old` or `f(…).entry`.
    pub(super) fn earlier_call(&mut self, tree: &ast::Expr, base: &ast::Expr) -> Result<Expr> {
        let (time, expr) = (self.time(tree)?, self.expr(base)?);
        if let ExprKind::Call(call) = &expr.kind
            && self.program[call.callee].definition.is_some()
        {
            let kind = ExprKind::Call(Call {
                time,
                ..call.clone()
            });
            return Ok(self.node(kind, expr.ty, tree.span));
        }
        let message = "only a variable or a module's abstraction function has an earlier value";
        let error = Diagnostic::new("old", tree.span, message);
        let help =
            "put the suffix on the arguments; a monitor's exports are no abstraction functions";
        Err(self.report(error.help(help)))
    }

    pub(super) fn call(
        &mut self,
        name: &ast::Name,
        callee: BlockId,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Call> {
        let parameters = self.program[callee].parameters.clone();
        if parameters.len() != trees.len() {
            return Err(self.wrong_count(name, parameters.len(), trees.len(), span));
        }
        if self.mode == Mode::Code && self.program[callee].is_ghost {
            let message = format!(
                "`{}` is EXTRA, so only assertions and PROOF statements can call it",
                name.text
            );
            return Err(self.error("ghost", span, message));
        }
        let arguments = self.each(
            parameters.into_iter().zip(trees),
            |it, (parameter, tree)| {
                let is_ghost = it.mode == Mode::Code && it.program[parameter].is_ghost;
                it.in_mode(if is_ghost { Mode::Ghost } else { it.mode }, |it| {
                    it.argument(parameter, tree)
                })
            },
        )?;
        Ok(self.new_call(callee, arguments, span))
    }

    pub(super) fn new_call(&self, callee: BlockId, arguments: Vec<Expr>, span: Span) -> Call {
        Call {
            caller: self.block,
            callee,
            arguments,
            is_executed: self.mode.is_executed(),
            is_ghost: self.mode == Mode::Ghost,
            time: Time::Now,
            span,
        }
    }

    fn argument(&mut self, parameter: VariableId, tree: &ast::Expr) -> Result<Expr> {
        let ty = self.program[parameter].ty;
        if self.program[parameter].kind == VariableKind::ValueParameter || !self.mode.is_executed()
        {
            return self.typed(tree, ty);
        }
        let place = self.source(tree)?;
        let types = &self.program.types;
        let problem = if place.ty != ty {
            let (wanted, found) = (types.show(ty), types.show(place.ty));
            format!("a VAR argument needs the identical type `{wanted}`, and this is `{found}`")
        } else if self.program[place.variable].volatility == Volatility::Device {
            "a device cannot be a VAR argument".to_owned()
        } else if !self.program.fields_tagged_by(&place).is_empty() {
            "a variant's tag cannot be a VAR argument".to_owned()
        } else {
            return Ok(Expr::read(&self.program, place));
        };
        Err(self.error("type", tree.span, problem))
    }

    fn coercion(&mut self, ty: TypeId, tree: &ast::Expr, span: Span) -> Result<Expr> {
        let operand = self.expr(tree)?;
        let operand = if self.is_like_shaped(operand.ty, ty) {
            operand
        } else {
            self.fit(operand, ty)?
        };
        Ok(self.unary(Unary::Convert, operand, ty, span))
    }

    /// Whether every array of the type `from` is also one of the type `to`.
    pub(super) fn is_like_shaped(&self, from: TypeId, to: TypeId) -> bool {
        let types = &self.program.types;
        let (
            &Type::Array {
                index: i,
                element: a,
            },
            &Type::Array {
                index: j,
                element: b,
            },
        ) = (&types[from], &types[to])
        else {
            return false;
        };
        let is_within = types.family(a).is_some()
            && types.family(a) == types.family(b)
            && types.bounds(b).0 <= types.bounds(a).0
            && types.bounds(a).1 <= types.bounds(b).1;
        types.bounds(i) == types.bounds(j) && (a == b || is_within || self.is_like_shaped(a, b))
    }
}
