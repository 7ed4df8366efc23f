//! Expressions, and fitting a value to the type that its place wants.

use pasver_syntax::ast::{self, ClauseKind, ExprKind as Tree, TypeKind};
use pasver_syntax::{Diagnostic, Span};

use super::build::{conditional, constant};
use super::scope::Entity;
use super::{Elaborator, Mode, Result};
use crate::expr::{Expr, ExprKind, Quantified, Unary};
use crate::program::{Value, VariableKind};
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
        let span = tree.span;
        match &*tree.kind {
            Tree::Integer(value) => Ok(constant(*value, TypeId::INTEGER, span)),
            Tree::Fraction(top, bottom) => {
                self.fraction(crate::Ratio::new((*top).into(), (*bottom).into()), span)
            }
            Tree::Text(codes) if let [code] = codes[..] => {
                Ok(constant(code.into(), TypeId::CHAR, span))
            }
            Tree::Text(codes) => {
                let characters = codes.iter().map(|&code| Value::Scalar(code.into()));
                Ok(self.text(Value::Parts(characters.collect()), codes.len(), None, span))
            }
            Tree::Name(name) => match self.resolve(name)? {
                Entity::Constant(value, ty) => Ok(constant(value, ty, span)),
                Entity::Variable(_) | Entity::Field(..) => self.source(tree).map(Expr::from),
                Entity::Routine(_) | Entity::Builtin(_) => self.application(name, &[], span),
                other => Err(self.misuse(name, &other, "a value")),
            },
            Tree::Return => match (self.mode, self.program[self.block].result) {
                (
                    Mode::Contract(ClauseKind::Exit | ClauseKind::Effect) | Mode::LoopClause,
                    Some(result),
                ) => Ok(self.whole(result, span).into()),
                _ => Err(self.error(
                    "contract",
                    span,
                    "`return` stands only in a function's EXIT, EFFECT, STATE or MEASURE",
                )),
            },
            Tree::Call(name, arguments) => self.application(name, arguments, span),
            Tree::Old(base) | Tree::AtLoopEntry(base) if self.is_call(base) => {
                self.earlier_call(tree, base)
            }
            Tree::Index(..) | Tree::Field(..) | Tree::Old(_) | Tree::AtLoopEntry(_) => {
                self.source(tree).map(Expr::from)
            }
            Tree::Not(operand) => {
                let operand = self.typed(operand, TypeId::BOOLEAN)?;
                Ok(self.unary(Unary::Not, operand, TypeId::BOOLEAN, span))
            }
            Tree::Negate(operand) => {
                let operand = self.number(operand)?;
                self.numeric_unary(Unary::Negate, operand, span)
            }
            Tree::Identity(operand) => Ok(Expr {
                span,
                ..self.number(operand)?
            }),
            Tree::Binary(operator, left, right) => {
                let (left, right) = (self.expr(left), self.expr(right));
                self.binary(*operator, left?, right?, span)
            }
            Tree::Set(ranges) => self.set(ranges, span),
            Tree::Parenthesised(all) if let [only] = &all[..] => Ok(Expr {
                span,
                ..self.expr(only)?
            }),
            Tree::Parenthesised(_) => Err(self.error(
                "type",
                span,
                "a list of components stands only in a VALUE declaration",
            )),
            Tree::Conditional(condition, yes, no) => {
                let condition = self.typed(condition, TypeId::BOOLEAN);
                let (yes, no) = (self.expr(yes), self.expr(no));
                let (yes, no, ty) = self.unify(yes?, no?)?;
                let condition = condition?;
                if let (Some(choice), Some(a), Some(b)) =
                    (condition.constant(), yes.constant(), no.constant())
                {
                    return Ok(constant(if choice == 1 { a } else { b }, ty, span));
                }
                let value = conditional(condition, yes, no, span);
                Ok(Expr { ty, ..value })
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
        Ok(Expr {
            kind: ExprKind::Set(ranges),
            ty,
            span,
        })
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
                constant(low, ty, range.span),
                constant(high, ty, range.span),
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
        self.quantifiers += 1;
        let body = self.typed(body, TypeId::BOOLEAN);
        self.quantifiers -= 1;
        self.scopes.close();
        let all = Quantified {
            variable,
            low,
            high,
            is_universal,
            body: body?,
        };
        Ok(Expr {
            kind: ExprKind::Quantified(Box::new(all)),
            ty: TypeId::BOOLEAN,
            span,
        })
    }
}
