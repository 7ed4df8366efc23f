//! Expressions, and fitting their values to the places that receive them.

use pasver_certificates::{Sort, Term};
use pasver_semantics::{Comparison, Expr, ExprKind, Logic, Quantified, Type, TypeId, Unary};
use pasver_syntax::Span;

use super::{Lowerer, Words};
use crate::notes::Reason;

impl Lowerer<'_> {
    pub(super) fn assertion(&mut self, clause: &Expr) -> Term {
        self.unchecked(|it| it.scalar(clause))
    }

    /// A Boolean has the sort `Bool`; every other scalar is an integer.
    pub(super) fn scalar(&mut self, expr: &Expr) -> Term {
        match &expr.kind {
            ExprKind::Constant(value) => self.literal(*value, expr.ty),
            ExprKind::Read(place) => self.read(place)[0],
            ExprKind::Call(call) if call.is_executed => {
                self.call(call).expect("a function has a result")
            }
            ExprKind::Call(call) => self.mention(call),
            ExprKind::Unary(op, operand) => self.unary(*op, operand, expr),
            ExprKind::Arithmetic(op, left, right) => self.arithmetic(*op, left, right, expr),
            ExprKind::Compare(op, left, right) => self.compare(*op, left, right),
            ExprKind::Logic(op, left, right) => {
                let (left, right) = (self.scalar(left), self.scalar(right));
                match op {
                    Logic::And => self.logic().all([left, right]),
                    Logic::Or => self.logic().any([left, right]),
                    Logic::Implies => self.logic().implies(left, right),
                }
            }
            ExprKind::Conditional(test, yes, no) => {
                let (test, yes, no) = self.conditional(test, [yes, no], Self::scalar);
                self.logic().ite(test, yes, no)
            }
            ExprKind::Rescale(operand, factor, rounding) => {
                self.rescale(operand, *factor, *rounding)
            }
            ExprKind::Quotient(left, right, factor) => {
                self.fixed_quotient(left, right, *factor, expr.span)
            }
            ExprKind::In(element, set) => {
                let (element, set) = (self.integer_operand(element), self.set(set));
                self.is_member(element, &set)
            }
            ExprKind::Defined(place, range) => {
                self.unchecked(|it| it.defined(place, range.as_deref()))
            }
            ExprKind::Quantified(quantified) => self.unchecked(|it| it.quantified(quantified)),
            ExprKind::Component(component) => self.component(component)[0],
            ExprKind::Set(_) | ExprKind::SetOperation(..) => unreachable!("a set is not scalar"),
        }
    }

    pub(super) fn ordinal(&mut self, expr: &Expr) -> Term {
        let value = self.scalar(expr);
        self.integer_of(value)
    }

    pub(super) fn integer_of(&mut self, value: Term) -> Term {
        let logic = self.logic();
        if logic.table.sort(value) != Sort::BOOL {
            return value;
        }
        let (one, zero) = (logic.number(1), logic.number(0));
        logic.ite(value, one, zero)
    }

    pub(super) fn scalar_of(&mut self, value: Term, ty: TypeId) -> Term {
        if self.types.is_boolean(ty) {
            !self.logic().is_zero(value)
        } else {
            value
        }
    }

    pub(super) fn literal(&mut self, value: i64, ty: TypeId) -> Term {
        let value = self.logic().number(value);
        self.scalar_of(value, ty)
    }

    /// The test and both arms. In code each arm is evaluated only on its own path.
    pub(super) fn conditional<T>(
        &mut self,
        test: &Expr,
        arms: [&Expr; 2],
        evaluate: impl Fn(&mut Self, &Expr) -> T,
    ) -> (Term, T, T) {
        let holds = self.scalar(test);
        let (yes, no) = if self.is_checking {
            self.branch(test.span, holds, |it, is_first| {
                evaluate(it, arms[usize::from(!is_first)])
            })
        } else {
            (evaluate(self, arms[0]), evaluate(self, arms[1]))
        };
        (holds, yes, no)
    }

    fn compare(&mut self, op: Comparison, left: &Expr, right: &Expr) -> Term {
        if matches!(self.types[left.ty], Type::Set { .. }) {
            return self.compare_sets(op, left, right);
        } else if self.types.range(left.ty).is_none() {
            return self.are_equal([left, right]);
        }
        let (left, right) = (self.operand(left), self.operand(right));
        if let Comparison::Equal | Comparison::NotEqual = op {
            return self
                .logic()
                .equal(left, right)
                .negated_if(op == Comparison::NotEqual);
        }
        let (left, right, logic) = (self.integer_of(left), self.integer_of(right), self.logic());
        match op {
            Comparison::Less => logic.less(left, right),
            Comparison::AtMost => logic.at_most(left, right),
            Comparison::Greater => logic.less(right, left),
            _at_least => logic.at_most(right, left),
        }
    }

    fn quantified(&mut self, it: &Quantified) -> Term {
        let body = |me: &mut Self| me.scalar(&it.body).negated_if(!it.is_universal);
        self.for_each(it, body).negated_if(!it.is_universal)
    }

    /// That `body` holds for each value of a quantifier's variable.
    pub(super) fn for_each(
        &mut self,
        it: &Quantified,
        body: impl FnOnce(&mut Self) -> Term,
    ) -> Term {
        let (low, high, marker) = (
            self.ordinal(&it.low),
            self.ordinal(&it.high),
            self.logic().marker(),
        );
        let value = self.scalar_of(marker, self.program[it.variable].ty);
        self.constants.insert(it.variable, vec![value, Term::TRUE]);
        self.quantifiers += 1;
        let body = body(self);
        self.quantifiers -= 1;
        self.logic().for_all(marker, low, high, body)
    }

    /// The range that the expression's own obligations, or its variable's type, already ensure.
    pub(super) fn ensured_range(&self, expr: &Expr) -> Option<(i64, i64)> {
        let is_ensured = match &expr.kind {
            ExprKind::Constant(value) => return Some((*value, *value)),
            ExprKind::Unary(Unary::Ord, operand) => return self.ensured_range(operand),
            // In an assertion, nothing checks what is bound to these.
            ExprKind::Read(place) => {
                self.is_checking || !self.constants.contains_key(&place.variable)
            }
            ExprKind::Call(call) => call.is_executed,
            ExprKind::Unary(Unary::Convert | Unary::Succ | Unary::Pred | Unary::Negate, _)
            | ExprKind::Arithmetic(pasver_semantics::Arithmetic::Div, ..) => {
                self.is_checking && !self.types.is_fixed(expr.ty)
            }
            _ => self.types.is_boolean(expr.ty),
        };
        self.types.range(expr.ty).filter(|_| is_ensured)
    }

    /// In code, requires that a value lies in a type; `ensured` is what is known already.
    pub(super) fn require_within(
        &mut self,
        value: Term,
        ensured: Option<(i64, i64)>,
        ty: TypeId,
        reason: Reason,
        span: Span,
    ) {
        if !self.is_checking {
            return;
        }
        let ((low, high), value) = (self.types.bounds(ty), self.integer_of(value));
        let (least, greatest) = ensured.unwrap_or((i64::MIN, i64::MAX));
        let logic = self.logic();
        let (from, to) = (logic.number(low), logic.number(high));
        let above = (least < low).then(|| logic.at_most(from, value));
        let below = (greatest > high).then(|| logic.at_most(value, to));
        let fact = logic.all(above.into_iter().chain(below));
        if let Some(note) = self.require(fact, reason, span) {
            note.subject = Some((value, ty));
        }
    }

    /// A scalar that, in code, must lie in a type.
    pub(super) fn fitting(&mut self, expr: &Expr, ty: TypeId, reason: Reason, span: Span) -> Term {
        let value = self.scalar(expr);
        self.require_within(value, self.ensured_range(expr), ty, reason, span);
        value
    }

    /// A value of any type, as a place of type `ty` receives it.
    pub(super) fn value(&mut self, expr: &Expr, ty: TypeId, span: Span) -> Words {
        match (&self.types[ty], &expr.kind) {
            (Type::Set { .. }, _) => {
                let set = self.set(expr);
                self.words_of_set(&set, ty, span)
            }
            (Type::Ordinal { .. } | Type::Fixed { .. }, _) => {
                vec![self.fitting(expr, ty, Reason::Range(ty), span), Term::TRUE]
            }
            (_, ExprKind::Read(place)) => self.read(place),
            (_, ExprKind::Component(component)) => self.component(component),
            (_, ExprKind::Unary(Unary::Convert, operand)) => self.value(operand, ty, span),
            (_, ExprKind::Conditional(test, yes, no)) => {
                let (test, yes, no) =
                    self.conditional(test, [yes, no], |it, arm| it.value(arm, ty, span));
                yes.into_iter()
                    .zip(no)
                    .map(|(a, b)| self.logic().ite(test, a, b))
                    .collect()
            }
            _ => unreachable!("no other expression yields an array or record"),
        }
    }
}
