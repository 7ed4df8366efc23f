//! Expressions, and fitting a value to the type that its place wants.

use pasver_syntax::ast::{self, ClauseKind, ExprKind as Tree, TypeKind};
use pasver_syntax::{Diagnostic, Span};

use super::scope::Entity;
use super::{Elaborator, Mode, Result};
use crate::program::VariableKind;
use crate::tree::{Expr, ExprKind, Quantified, Unary};
use crate::types::{Type, TypeId};

impl Elaborator<'_> {
    /// An expression whose value could be assigned to a place of type `ty`, if it is in range.
    pub(super) fn typed(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<Expr> {
        let expr = self.expr(tree)?;
        self.fit(expr, ty)
    }

    pub(super) fn fit(&mut self, expr: Expr, ty: TypeId) -> Result<Expr> {
        let types = &self.program.types;
        let (found, wanted) = (&types[expr.ty], &types[ty]);
        let expected = match (found, wanted) {
            _ if expr.ty == ty => return Ok(expr),
            (Type::Ordinal { family: a, .. }, Type::Ordinal { family: b, .. }) if a == b => {
                return Ok(expr);
            }
            (_, Type::Fixed { precision, .. }) if types.precision(expr.ty).is_some() => {
                return self.for_destination(expr, *precision);
            }
            (Type::Set { .. }, Type::Set { .. }) if self.common_set(expr.ty, ty).is_some() => {
                return Ok(expr);
            }
            (_, Type::Ordinal { family, .. }) => types.show(types.whole(*family)),
            _ => types.show(ty),
        };
        if let Some(text) = self.text_as(&expr, ty) {
            return Ok(text);
        }
        let types = &self.program.types;
        let found = types.show(expr.ty);
        let mut error = Diagnostic::new(
            "type",
            expr.span,
            format!("expected `{expected}`, found `{found}`"),
        );
        if self.is_like_shaped(expr.ty, ty) || found == expected {
            error = error.help("each array or record declaration makes a type of its own; declare one named type for both");
        } else if types.is_fixed(expr.ty) && types.precision(ty).is_some() {
            error = error.help("use `trunc` or `round` to make an integer");
        }
        Err(self.report(error))
    }

    pub(super) fn ordinal(&mut self, tree: &ast::Expr) -> Result<Expr> {
        let expr = self.expr(tree)?;
        match self.program.types.family(expr.ty) {
            Some(_) => Ok(expr),
            None => Err(self.mismatch(expr.span, "an ordinal value", expr.ty)),
        }
    }

    /// An integer or fixed-point expression.
    pub(super) fn number(&mut self, tree: &ast::Expr) -> Result<Expr> {
        let expr = self.expr(tree)?;
        self.precision(&expr).map(|_| expr)
    }

    /// The type of all values of an ordinal type's family.
    pub(super) fn widened(&self, ty: TypeId) -> TypeId {
        let types = &self.program.types;
        types.family(ty).map_or(ty, |family| types.whole(family))
    }

    pub(super) fn expr(&mut self, tree: &ast::Expr) -> Result<Expr> {
        self.expr_at(tree, tree.span)
    }

    /// `span` has the parentheses around the expression too.
    fn expr_at(&mut self, tree: &ast::Expr, span: Span) -> Result<Expr> {
        let read = |it: &Self, place| Expr::read(&it.program, place).at(span);
        match &*tree.kind {
            Tree::Integer(value) => Ok(Expr::literal((*value).into(), TypeId::INTEGER, span)),
            Tree::Fraction(top, bottom) => {
                self.fraction(crate::Ratio::new((*top).into(), (*bottom).into()), span)
            }
            Tree::Text(codes) if let [code] = codes[..] => {
                Ok(Expr::literal(code.into(), TypeId::CHAR, span))
            }
            Tree::Text(codes) => Ok(self.text(codes, span)),
            Tree::Name(name) => match self.resolve_value(name)? {
                Entity::Constant(value, ty) => Ok(Expr::literal(value, ty, span)),
                Entity::Variable(_) | Entity::Field(..) => {
                    self.source(tree).map(|place| read(self, place))
                }
                Entity::Routine(_) | Entity::Builtin(_) => {
                    self.application(name, &[], tree.span, span)
                }
                other => Err(self.misuse(name, &other, "a value")),
            },
            Tree::Return => match (self.mode, self.program[self.block].result) {
                (
                    Mode::Contract(ClauseKind::Exit | ClauseKind::Effect) | Mode::LoopClause,
                    Some(result),
                ) => Ok(self.value_of(result, span)),
                _ => Err(self.error(
                    "contract",
                    span,
                    "`return` stands only in a function's EXIT, EFFECT, STATE or MEASURE",
                )),
            },
            Tree::Call(name, arguments) => self.application(name, arguments, tree.span, span),
            Tree::Old(base) | Tree::AtLoopEntry(base) if self.is_call(base) => {
                Ok(self.earlier_call(tree, base)?.at(span))
            }
            Tree::Index(..) | Tree::Field(..) | Tree::Old(_) | Tree::AtLoopEntry(_) => {
                self.source(tree).map(|place| read(self, place))
            }
            Tree::Not(operand) => {
                let operand = self.typed(operand, TypeId::BOOLEAN)?;
                Ok(self.unary(Unary::Not, operand, TypeId::BOOLEAN, span))
            }
            Tree::Negate(operand) => {
                let operand = self.number(operand)?;
                self.numeric_unary(Unary::Negate, operand, span)
            }
            Tree::Identity(operand) => {
                let operand = self.number(operand)?;
                Ok(self.identity(operand, span))
            }
            Tree::Binary(operator, left, right) => {
                self.warn_of_wide_sign(*operator, right);
                let (left, right) = (self.expr(left), self.expr(right));
                self.binary(*operator, left?, right?, span)
            }
            Tree::Set(ranges) => self.set(ranges, span),
            Tree::Parenthesised(all) if let [only] = &all[..] => self.expr_at(only, span),
            Tree::Parenthesised(_) => Err(self.error(
                "type",
                span,
                "a list of components stands only in a VALUE declaration",
            )),
            Tree::Conditional(condition, yes, no) => {
                let condition = self.typed(condition, TypeId::BOOLEAN);
                let (yes, no) = (self.expr(yes), self.expr(no));
                let (yes, no, ty) = self.unify_arms(yes?, no?)?;
                let kind = ExprKind::Conditional(condition?.into(), yes.into(), no.into());
                Ok(self.node(kind, ty, span))
            }
            Tree::Quantified {
                variable,
                range,
                is_universal,
                body,
            } => self.quantified(variable, range, *is_universal, body, span),
        }
    }

    fn set(&mut self, trees: &[(ast::Expr, Option<ast::Expr>)], span: Span) -> Result<Expr> {
        let mut base = None;
        let ranges = self.each(trees, |it, (low, high)| {
            let low = it.ordinal(low)?;
            let family = *base.get_or_insert(it.widened(low.ty));
            Ok((
                it.fit(low, family)?,
                high.as_ref()
                    .map(|high| it.typed(high, family))
                    .transpose()?,
            ))
        })?;
        let ty = self.program.types.add(Type::Set { base });
        Ok(self.node(ExprKind::Set(ranges), ty, span))
    }

    fn quantified(
        &mut self,
        name: &ast::Name,
        range: &ast::Type,
        is_universal: bool,
        body: &ast::Expr,
        span: Span,
    ) -> Result<Expr> {
        if self.mode.is_executed() {
            return Err(self.error("type", span, "a quantifier stands only in an assertion"));
        }
        let (low, high) = if let TypeKind::Subrange(low, high) = &*range.kind {
            let low = self.ordinal(low)?;
            let high = self.typed(high, low.ty)?;
            (low, high)
        } else {
            let ty = self.ordinal_type(range)?;
            let (low, high) = self.program.types.bounds(ty);
            (
                Expr::literal(low, ty, range.span),
                Expr::literal(high, ty, range.span),
            )
        };
        let variable = self.new_variable(
            &name.text,
            name.span,
            self.widened(low.ty),
            VariableKind::Bound,
        );
        self.scopes.open();
        self.declare(name, Entity::Variable(variable));

        let body = self.typed(body, TypeId::BOOLEAN);

        self.scopes.close();
        let body = body?;
        // One constant stands for a read, and would do so for every value of the variable.
        if let Some(read) = self.program.stability(&body, self.block).device {
            return Err(self.error("type", read, "a quantifier cannot read a device"));
        }
        let all = Quantified {
            variable,
            low,
            high,
            is_universal,
            body,
        };
        Ok(self.node(ExprKind::Quantified(Box::new(all)), TypeId::BOOLEAN, span))
    }
}
