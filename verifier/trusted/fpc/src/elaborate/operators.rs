//! What each operator does, by the types of its operands.

use pasver_fpc_syntax::Switch;
use pasver_fpc_syntax::ast::{self, Operator, UnaryOperator};
use pasver_semantics::{
    Comparison, Expr, ExprKind, Family, Logic, Origin, Primitive, Real, RealOperation,
};
use pasver_semantics::{SequenceOperation, TypeId, Unary};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::conversions::real_constant;
use super::scope::Entity;
use super::{Elaborator, Mode, Result, unmodelled};
use crate::integers::INT_64;

fn comparison(op: Operator) -> Option<Comparison> {
    Some(match op {
        Operator::Equal => Comparison::Equal,
        Operator::NotEqual => Comparison::NotEqual,
        Operator::Less => Comparison::Less,
        Operator::AtMost => Comparison::AtMost,
        Operator::Greater => Comparison::Greater,
        Operator::AtLeast => Comparison::AtLeast,
        _ => return None,
    })
}

impl Elaborator<'_> {
    pub(super) fn unary(
        &mut self,
        op: UnaryOperator,
        tree: &ast::Expr,
        narrowing: Narrowing,
        span: Span,
    ) -> Result<Expr> {
        if op == UnaryOperator::Address {
            return unmodelled("`@`", span);
        }
        let value = self.narrowed(tree, narrowing)?;
        let (types, is_integer) = (&self.program.types, self.is_integer(value.ty));
        match op {
            UnaryOperator::Not if types.is_boolean(value.ty) => Ok(self.denied(value, span)),
            UnaryOperator::Not if is_integer => self.complement(value, span),
            UnaryOperator::Minus if is_integer => self.integer_unary(Unary::Negate, value, span),
            UnaryOperator::Minus if types.is_real(value.ty) => Ok(self.negated_real(value, span)),
            UnaryOperator::Plus
                if types.is_real(value.ty) || is_integer && value.constant().is_some() =>
            {
                Ok(value.at(span))
            }
            UnaryOperator::Plus if is_integer && self.format(&value).bits == 64 => {
                unmodelled("sign before 64 bits", span)
            }
            UnaryOperator::Plus if is_integer => {
                Ok(self.base(INT_64)).map(|ty| self.checked_as(value, ty).at(span))
            }
            _ => self.mismatch(tree.span, "an operand of this operator", value.ty),
        }
    }

    pub(super) fn denied(&self, value: Expr, span: Span) -> Expr {
        self.folded(
            ExprKind::Unary(Unary::Not, value.into()),
            TypeId::BOOLEAN,
            span,
        )
    }

    fn negated_real(&mut self, value: Expr, span: Span) -> Expr {
        match (real_constant(&value), value.ty) {
            (Some(it), _) => self.real(
                Real {
                    nearly: -it.nearly,
                    ..it
                },
                span,
            ),
            (None, ty) => self.node(ExprKind::Unary(Unary::Negate, value.into()), ty, span),
        }
    }

    pub(super) fn binary(
        &mut self,
        op: Operator,
        trees: [&ast::Expr; 2],
        narrowing: Narrowing,
        span: Span,
    ) -> Result<Expr> {
        let mut inner = match op {
            Operator::And => Narrowing {
                is_beneath_and: true,
                ..narrowing
            },
            Operator::In | Operator::Shl | Operator::Shr => Narrowing::possible(),
            _ if comparison(op).is_some() || op == Operator::Slash => Narrowing::default(),
            _ => narrowing,
        };
        let is_shift = matches!(op, Operator::Shl | Operator::Shr);
        let count = is_shift
            .then(|| self.narrowed(trees[1], inner))
            .transpose()?;
        if count.as_ref().is_some_and(|it| it.constant() == Some(0)) {
            inner = narrowing.through_identity();
        }
        let operands = [
            self.narrowed(trees[0], inner)?,
            count.map_or_else(|| self.narrowed(trees[1], inner), Ok)?,
        ];
        let has_known_sign = |side: usize| self.has_known_sign(trees[side], &operands[side]);
        let is_known = match op {
            Operator::Shl => has_known_sign(0),
            Operator::And | Operator::Or | Operator::Xor => has_known_sign(0) && has_known_sign(1),
            _ => true,
        };
        let result = self.operation(op, operands, narrowing, span)?;
        match result.constant() {
            Some(value) if !is_known && (value >> 63 > 0 || is_shift && value < 0) => {
                unmodelled("constant whose sign is doubtful", span)
            }
            _ => Ok(result),
        }
    }

    /// Beside its type, the compiler's constant has a mark that says whether its top bit is a sign. That
    /// passes through operators in ways that are not modelled.
    fn has_known_sign(&self, tree: &ast::Expr, value: &Expr) -> bool {
        let is_type = |it| matches!(self.named(it), Ok(Some((_, Entity::Type(_)))));
        value.constant().is_some_and(|it| it >> 63 != 0)
            || match &*tree.kind {
                ast::ExprKind::Call(head, _) => is_type(head),
                kind => matches!(kind, ast::ExprKind::Integer(_)),
            }
    }

    pub(super) fn operation(
        &mut self,
        op: Operator,
        [a, b]: [Expr; 2],
        narrowing: Narrowing,
        span: Span,
    ) -> Result<Expr> {
        let types = &self.program.types;
        let both = |test: &dyn Fn(TypeId) -> bool| test(a.ty) && test(b.ty);
        let is_number = |ty| self.is_integer(ty) || types.is_real(ty);
        if op == Operator::In {
            self.membership(a, b, span)
        } else if let Some(op) = comparison(op) {
            self.compare(op, a, b, span)
        } else if !both(&|ty| !types.is_pointer(ty)) {
            unmodelled("pointer arithmetic", span)
        } else if both(&|ty| self.is_integer(ty)) && op != Operator::Slash {
            self.integer_binary(op, [a, b], narrowing, span)
        } else if both(&is_number) {
            self.real_binary(op, a, b, span)
        } else if both(&|ty| types.is_boolean(ty)) {
            self.connective(op, a, b, span)
        } else if both(&|ty| self.is_text(ty)) && op == Operator::Plus {
            self.joined(a, b, span)
        } else if let Some(ty) = self.common_set(&a, &b) {
            self.set_operation(op, a, b, ty, span)
        } else {
            self.mismatch(span, "operands that this operator takes", b.ty)
        }
    }

    fn real_binary(&mut self, op: Operator, a: Expr, b: Expr, span: Span) -> Result<Expr> {
        let ty = self.extended();
        let (a, b) = (self.converted(a, ty)?, self.converted(b, ty)?);
        let (op, b) = match op {
            Operator::Plus => (RealOperation::Add, b),
            Operator::Minus => (RealOperation::Add, self.negated_real(b, span)),
            Operator::Times => (RealOperation::Multiply, b),
            Operator::Slash => (RealOperation::Divide, b),
            _ => return unmodelled("operator", span),
        };
        Ok(self.node(ExprKind::Apply(Primitive::Real(op), vec![a, b]), ty, span))
    }

    /// Whether the compiler would change the program by leaving the expression out, or by moving it.
    pub(super) fn has_effect(&self, value: &Expr) -> bool {
        let is_own = |call: &&pasver_semantics::Call| {
            let callee = &self.program[call.callee];
            !matches!(callee.origin, Origin::Library)
                || self.facts.raises.contains_key(&call.callee)
                || callee.name == "IOResult"
                || !self.program.var_arguments(call).is_empty()
        };
        self.mode == Mode::Code && value.calls().iter().any(is_own)
    }

    fn connective(&mut self, op: Operator, a: Expr, b: Expr, span: Span) -> Result<Expr> {
        let logic = match op {
            Operator::And => Logic::And,
            Operator::Or => Logic::Or,
            Operator::Implies => Logic::Implies,
            Operator::Xor => return self.compare(Comparison::NotEqual, a, b, span),
            _ => return self.mismatch(span, "numbers", a.ty),
        };
        let is_complete = self.is_on(Switch::CompleteBooleans, self.checks.span)?;
        if is_complete && (self.has_effect(&a) || self.has_effect(&b)) {
            return unmodelled("call under `{$B+}`", span);
        }
        let may_be_complete =
            self.mode == Mode::Code && !is_complete && !self.surely_short_circuits(&a, &b);
        if may_be_complete && !b.calls().is_empty() {
            return unmodelled("call that the optimiser may not skip", b.span);
        }
        let truth = |value| Box::new(Expr::literal(value, TypeId::BOOLEAN, span));
        let kind = match logic {
            _ if is_complete || may_be_complete || !self.mode.is_executed() => {
                ExprKind::Logic(logic, a.into(), b.into())
            }
            Logic::And => ExprKind::Conditional(a.into(), b.into(), truth(0)),
            Logic::Or => ExprKind::Conditional(a.into(), truth(1), b.into()),
            Logic::Implies => ExprKind::Conditional(a.into(), b.into(), truth(1)),
        };
        Ok(self.folded(kind, TypeId::BOOLEAN, span))
    }

    pub(super) fn compare(&mut self, op: Comparison, a: Expr, b: Expr, span: Span) -> Result<Expr> {
        let (a, b) = (self.textual(a)?, self.textual(b)?);
        let types = &self.program.types;
        let is_number = |it: &Expr| self.is_integer(it.ty) || types.is_real(it.ty);
        let is_strict = matches!(op, Comparison::Less | Comparison::Greater);
        let [a, b] = if self.is_integer(a.ty) && self.is_integer(b.ty) {
            self.require_settled(Operator::Equal, [&a, &b], span)?;
            self.comparable([a, b])
        } else if is_number(&a) && is_number(&b) {
            let ty = self.extended();
            [self.converted(a, ty)?, self.converted(b, ty)?]
        } else if types.family(a.ty).is_some() && types.family(a.ty) == types.family(b.ty) {
            // The compiler converts the right one to the type of the left, even to a subrange.
            let is_enumeration = matches!(types.family(a.ty), Some(Family::Enumeration(_)));
            let ty = a.ty;
            match is_enumeration && self.mode == Mode::Code && !self.surely_fits(&b, ty) {
                true => [a, self.checked_as(b, ty)],
                false => [a, b],
            }
        } else if types.is_pointer(a.ty) && types.is_pointer(b.ty) {
            if !matches!(op, Comparison::Equal | Comparison::NotEqual) {
                return unmodelled("pointer arithmetic", span);
            }
            self.same_pointers(a, b)?
        } else if self.is_text(a.ty) && self.is_text(b.ty) {
            return self.compare_strings(op, a, b, span);
        } else if self.common_set(&a, &b).is_some() && !is_strict {
            [a, b]
        } else {
            return self.mismatch(span, "values that can be compared", b.ty);
        };
        Ok(self.folded(
            ExprKind::Compare(op, a.into(), b.into()),
            TypeId::BOOLEAN,
            span,
        ))
    }

    fn compare_strings(&mut self, op: Comparison, a: Expr, b: Expr, span: Span) -> Result<Expr> {
        let is_short = |it: &Expr| !self.is_long(it);
        if is_short(&a)
            && is_short(&b)
            && [&a, &b]
                .iter()
                .any(|it| self.text_of(it).is_some_and(|it| it.len() > 255))
        {
            return unmodelled("long constant beside a short string", span);
        }
        let operands = vec![self.long_string(a)?, self.long_string(b)?];
        if let Comparison::Equal | Comparison::NotEqual = op {
            let equal = self.sequence(SequenceOperation::Equal, operands, TypeId::BOOLEAN, span)?;
            return Ok(if op == Comparison::Equal {
                equal
            } else {
                self.denied(equal, span)
            });
        }
        let order = self
            .runtime("StringOrder", operands, span)
            .and_then(|it| self.result_of(it))?;
        let zero = self.number(0, span)?;
        self.compare(op, order, zero, span)
    }
}
