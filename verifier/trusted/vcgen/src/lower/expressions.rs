//! Expressions.

use pasver_certificates::{Sort, Term};
use pasver_semantics::{Assertion, Comparison, Expr, ExprKind, Int, Logic, Primitive, Quantified};
use pasver_semantics::{Type, TypeId, Unary};

use super::checks::Scalar;
use super::context::Context;
use super::order::Supposed;
use super::{Lowerer, Words};
use crate::observer::Event;

impl Lowerer<'_> {
    pub(super) fn assertion(&mut self, clause: &Assertion, context: &Context) -> Term {
        self.tell(Event::Clause);
        let value = self.scalar(clause, context);
        self.tell(Event::ClauseEnd);
        value
    }

    /// A Boolean has the sort `Bool`; every other scalar is an integer.
    pub(super) fn scalar(&mut self, expr: &Expr, context: &Context) -> Term {
        self.operand(expr, context).term
    }

    /// The same, with what is known of it.
    pub(super) fn operand(&mut self, expr: &Expr, context: &Context) -> Scalar {
        let scalar = self.evaluate(expr, context);
        if !self.types.is_boolean(expr.ty) {
            let term = self.integer_of(scalar.term);
            return Scalar { term, ..scalar };
        } else if self.logic().table.sort(scalar.term) == Sort::BOOL {
            return scalar;
        }
        let term = self.scalar_of(scalar.term, expr.ty);
        if scalar.lies_within((0, 1)) {
            return Scalar { term, ..scalar };
        }
        // A Boolean's word has no room for what lies beyond its ends.
        let logic = self.logic();
        let exists = logic.within(scalar.term, (0, 1));
        let unknown = logic.table.constant("beyond", Sort::BOOL);
        Scalar::new(logic.ite(exists, term, unknown), None)
    }

    /// A scalar as its checks see it: `succ(true)` is still the integer 2.
    pub(super) fn evaluate(&mut self, expr: &Expr, context: &Context) -> Scalar {
        let term = match &expr.kind {
            ExprKind::Constant(value) => {
                return Scalar::new(self.literal(*value, expr.ty), Some((*value, *value)));
            }
            ExprKind::Check(check) => return self.checked_scalar(check, context),
            ExprKind::Read(place) => {
                let term = self.read(place, context)[0];
                return Scalar::new(term, self.range_of_read(expr, context));
            }
            ExprKind::Call(call) if call.is_executed => {
                let term = self.call(call)[0];
                return Scalar::new(term, self.types.range(expr.ty));
            }
            ExprKind::Call(call) => return Scalar::new(self.mention(call, context), None),
            ExprKind::Unary(op, operand) => return self.unary(*op, operand, expr.ty, context),
            ExprKind::Arithmetic(op, left, right) => {
                let operands = self.both([left, right], |it, operand| it.number(operand, context));
                return self.arithmetic(*op, operands, expr.ty);
            }
            ExprKind::Apply(op, operands) => {
                return self.primitive(*op, operands, expr.ty, context);
            }
            ExprKind::Compare(op, left, right) => self.compare(*op, left, right, context),
            ExprKind::Logic(op, left, right) => {
                let [left, right] =
                    self.both([left, right], |it, operand| it.scalar(operand, context));
                match op {
                    Logic::And => self.logic().all([left, right]),
                    Logic::Or => self.logic().any([left, right]),
                    Logic::Implies => self.logic().implies(left, right),
                }
            }
            ExprKind::Conditional(..) => {
                let (test, yes, no) = self.conditional(expr, context, Self::scalar);
                self.logic().ite(test, yes, no)
            }
            ExprKind::Rescale(operand, factor, rounding) => {
                let count = self.scalar(operand, context);
                self.rescale(count, *factor, *rounding)
            }
            ExprKind::Quotient(left, right, factor) => {
                let operands = self.both([left, right], |it, operand| it.number(operand, context));
                self.fixed_quotient(operands, *factor)
            }
            ExprKind::In(element, set) => {
                let mut supposed = Supposed::default();
                let element = self.apart(element, &mut supposed, |it| it.ordinal(element, context));
                let set = self.apart(set, &mut supposed, |it| it.set(set, context));
                self.gather(supposed);
                self.is_member(element, &set)
            }
            ExprKind::Defined(place, range) => self.defined(place, range.as_deref(), context),
            ExprKind::Quantified(quantified) => self.quantified(quantified, context),
            ExprKind::Component(component) => self.component(component, context)[0],
            ExprKind::Set(_) | ExprKind::SetOperation(..) => unreachable!("a set is not scalar"),
        };
        self.any_scalar(term)
    }

    /// A scalar of which only the sort is known.
    pub(super) fn any_scalar(&self, term: Term) -> Scalar {
        let is_truth = self.code.logic.table.sort(term) == Sort::BOOL;
        Scalar::new(term, is_truth.then_some((0, 1)))
    }

    /// A variable lies in its type. What a quantifier or a definition binds need not.
    pub(super) fn range_of_read(&self, read: &Expr, context: &Context) -> Option<(Int, Int)> {
        let place = read.place()?;
        let is_bound = context.bound.contains_key(&place.variable);
        self.types.range(place.ty).filter(|_| !is_bound)
    }

    /// Any scalar as an integer, with what is known of it.
    pub(super) fn number(&mut self, expr: &Expr, context: &Context) -> Scalar {
        let scalar = self.operand(expr, context);
        let term = self.integer_of(scalar.term);
        Scalar { term, ..scalar }
    }

    pub(super) fn ordinal(&mut self, expr: &Expr, context: &Context) -> Term {
        self.number(expr, context).term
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

    pub(super) fn literal(&mut self, value: Int, ty: TypeId) -> Term {
        let value = self.logic().number(value);
        self.scalar_of(value, ty)
    }

    /// The test and both arms. In code each arm is evaluated only on its own path.
    pub(super) fn conditional<T>(
        &mut self,
        expr: &Expr,
        context: &Context,
        evaluate: impl Fn(&mut Self, &Expr, &Context) -> T,
    ) -> (Term, T, T) {
        let ExprKind::Conditional(test, yes, no) = &expr.kind else {
            unreachable!("the expression is conditional");
        };
        let holds = self.scalar(test, context);
        let arm = |it: &mut Self, is_first| evaluate(it, if is_first { yes } else { no }, context);
        let (yes, no) = if expr.is_executed() {
            self.branch(test.span, holds, arm)
        } else {
            (arm(self, true), arm(self, false))
        };
        (holds, yes, no)
    }

    fn compare(&mut self, op: Comparison, left: &Expr, right: &Expr, context: &Context) -> Term {
        if matches!(self.types[left.ty], Type::Set { .. }) {
            let sets = self.both([left, right], |it, operand| it.set(operand, context));
            return self.compare_sets(op, sets);
        } else if !self.types.is_scalar(left.ty) {
            assert_eq!(op, Comparison::Equal, "arrays and records are only equated");
            return self.are_equal([left, right], context);
        }
        let [left, right] = self.both([left, right], |it, operand| it.scalar(operand, context));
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

    fn quantified(&mut self, it: &Quantified, context: &Context) -> Term {
        let body = |me: &mut Self, inner: &Context| {
            me.scalar(&it.body, inner).negated_if(!it.is_universal)
        };
        self.for_each(it, context, body)
            .negated_if(!it.is_universal)
    }

    /// That `body` holds for each value of a quantifier's variable.
    pub(super) fn for_each(
        &mut self,
        it: &Quantified,
        context: &Context,
        body: impl FnOnce(&mut Self, &Context) -> Term,
    ) -> Term {
        let (low, high) = (
            self.ordinal(&it.low, context),
            self.ordinal(&it.high, context),
        );
        let marker = self.logic().marker();
        let value = self.scalar_of(marker, self.program[it.variable].ty);
        let inner = Context {
            is_quantified: true,
            ..context.binding([(it.variable, vec![value, Term::TRUE])])
        };
        let body = body(self, &inner);
        match self.types.is_pointer(it.low.ty) {
            true => self.logic().bind(&[marker], body),
            false => self.logic().for_all(marker, low, high, body),
        }
    }

    /// A value of any type, in the words of a place of type `ty`.
    pub(super) fn value(&mut self, expr: &Expr, ty: TypeId, context: &Context) -> Words {
        match (&self.types[ty], &expr.kind) {
            (Type::Set { .. }, _) => {
                let set = self.set(expr, context);
                self.words_of_set(&set, ty)
            }
            (
                Type::Ordinal { .. } | Type::Fixed { .. } | Type::Real { .. } | Type::Pointer(_),
                _,
            ) => {
                vec![self.scalar(expr, context), Term::TRUE]
            }
            (_, ExprKind::Check(check)) => self.checked_read(check, context),
            (_, ExprKind::Read(place)) => self.read(place, context),
            (_, ExprKind::Call(call)) if call.is_executed => self.call(call),
            (_, &ExprKind::Apply(Primitive::Sequence(op), ref operands)) => {
                self.new_sequence(op, operands, expr.ty, context)
            }
            (_, ExprKind::Component(component)) => self.component(component, context),
            (_, ExprKind::Unary(Unary::Convert, operand)) => self.value(operand, ty, context),
            (_, ExprKind::Conditional(..)) => {
                let value =
                    |it: &mut Self, arm: &Expr, context: &Context| it.value(arm, ty, context);
                let (test, yes, no) = self.conditional(expr, context, value);
                let pairs = yes.into_iter().zip(no);
                pairs.map(|(a, b)| self.logic().ite(test, a, b)).collect()
            }
            _ => unreachable!("no other expression yields an array or record"),
        }
    }
}
