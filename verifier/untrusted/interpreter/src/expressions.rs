//! Expressions, in code and in assertions.
//!
//! In an assertion a value can be unknown. The connectives are Kleene's, so an assertion is false
//! only if it is false whatever the unknown values are.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_traits::{Signed, ToPrimitive, Zero};
use pasver_semantics::{Arithmetic, Comparison, Expr, ExprKind, Int, Logic, Quantified};
use pasver_semantics::{Time, VariableId};

use crate::machine::{Machine, Result};
use crate::set::Set;
use crate::value::Value;

/// The value of an expression.
#[derive(Clone)]
pub enum Datum {
    Unknown,
    /// Any scalar; false is 0 and true is 1.
    Number(BigInt),
    Set(Set),
    /// An array or record.
    Whole(Value),
}

impl From<Option<bool>> for Datum {
    fn from(truth: Option<bool>) -> Datum {
        truth.map_or(Datum::Unknown, |it| Datum::Number(u8::from(it).into()))
    }
}

impl Datum {
    pub fn truth(&self) -> Option<bool> {
        match self {
            Datum::Number(number) => Some(!number.is_zero()),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Code,
    Assertion,
}

/// The values that some variables had at one moment.
pub type Snapshot = BTreeMap<VariableId, Value>;

/// How to evaluate an expression.
#[derive(Clone, Copy)]
pub struct View<'v> {
    pub mode: Mode,
    /// For `.old` in a contract, or `.entry` in a loop.
    pub earlier: &'v Snapshot,
    /// Within an abstraction function's definition, the moment at which everything is read.
    pub pinned: Option<Time>,
    /// Bound variables, and the parameters of that definition.
    pub locals: &'v [(VariableId, Datum)],
}

impl<'v> View<'v> {
    pub fn code() -> View<'v> {
        View {
            mode: Mode::Code,
            ..View::assertion()
        }
    }

    pub fn assertion() -> View<'v> {
        View::since(const { &Snapshot::new() })
    }

    /// That of an assertion that may look back.
    pub fn since(earlier: &'v Snapshot) -> View<'v> {
        View {
            mode: Mode::Assertion,
            earlier,
            pinned: None,
            locals: &[],
        }
    }

    pub fn local(self, variable: VariableId) -> Option<&'v Datum> {
        let found = self.locals.iter().find(|local| local.0 == variable);
        found.map(|local| &local.1)
    }
}

impl Machine<'_> {
    pub fn number(&mut self, expr: &Expr, view: View) -> Result<Option<BigInt>> {
        Ok(match self.evaluate(expr, view)? {
            Datum::Number(number) => Some(number),
            _ => None,
        })
    }

    pub fn truth(&mut self, expr: &Expr, view: View) -> Result<Option<bool>> {
        Ok(self.evaluate(expr, view)?.truth())
    }

    pub fn evaluate(&mut self, expr: &Expr, view: View) -> Result<Datum> {
        let datum = self.unlimited(expr, view)?;
        // A Boolean has no room for what lies beyond its ends.
        Ok(match &datum {
            Datum::Number(number) if number.bits() > 1 || number.is_negative() => {
                match self.program.types.is_boolean(expr.ty) {
                    true => Datum::Unknown,
                    false => datum,
                }
            }
            _ => datum,
        })
    }

    /// A value as its checks see it: `succ(true)` is still 2.
    pub fn unlimited(&mut self, expr: &Expr, view: View) -> Result<Datum> {
        if let ExprKind::Check(check) = &expr.kind {
            return self.checked(check, view);
        }
        self.nested(|it| match &expr.kind {
            ExprKind::Check(_) => unreachable!("a check takes no step of its own"),
            ExprKind::Constant(value) => Ok(Datum::Number((*value).into())),
            ExprKind::Read(place) => it.read(place, view, view.mode == Mode::Code),
            ExprKind::Call(call) if call.is_executed => it.call(call),
            ExprKind::Call(call) => it.consult(call, view),
            ExprKind::Unary(op, operand) => it.unary(*op, operand, expr, view),
            ExprKind::Arithmetic(op, a, b) => it.arithmetic(*op, a, b, view),
            ExprKind::Compare(op, a, b) => it.compare(*op, a, b, view),
            ExprKind::Logic(op, a, b) => it.logic(*op, a, b, view),
            ExprKind::Conditional(test, yes, no) => match it.truth(test, view)? {
                Some(choice) => it.evaluate(if choice { yes } else { no }, view),
                None => Ok(Datum::Unknown),
            },
            ExprKind::Rescale(a, factor, rounding) => it.rescale(a, *factor, *rounding, view),
            ExprKind::Quotient(a, b, factor) => it.quotient(a, b, *factor, view),
            ExprKind::Set(ranges) => it.constructor(ranges, view),
            ExprKind::SetOperation(op, a, b) => it.set_operation(*op, a, b, view),
            ExprKind::In(element, set) => it.membership(element, set, view),
            ExprKind::Defined(place, range) => {
                Ok(it.defined(place, range.as_deref(), view)?.into())
            }
            ExprKind::Apply(op, operands) => it.primitive(*op, operands, expr.ty, view),
            ExprKind::Component(_) => Ok(Datum::Unknown),
            ExprKind::Quantified(all) => it.quantified(all, view),
        })
    }

    /// The language does not fix the order of operands, so odd seeds take the right one first.
    pub fn operands(&mut self, a: &Expr, b: &Expr, view: View) -> Result<(Datum, Datum)> {
        if self.settings.seed % 2 == 1 {
            let right = self.evaluate(b, view)?;
            return Ok((self.evaluate(a, view)?, right));
        }
        Ok((self.evaluate(a, view)?, self.evaluate(b, view)?))
    }

    fn logic(&mut self, op: Logic, a: &Expr, b: &Expr, view: View) -> Result<Datum> {
        let decisive = op != Logic::And;
        let (a, b) = if view.mode == Mode::Assertion && !b.is_executed() {
            // In a definition, the left operand may be what ends the recursion.
            let a = self.evaluate(a, view)?;
            if a.truth() == Some(op == Logic::Or) {
                return Ok(Some(decisive).into());
            }
            (a, self.evaluate(b, view)?)
        } else {
            self.operands(a, b, view)?
        };
        let a = a.truth().map(|a| a != (op == Logic::Implies));
        Ok(match (a, b.truth()) {
            (a, b) if a == Some(decisive) || b == Some(decisive) => Some(decisive).into(),
            (a, b) => a.and(b).into(),
        })
    }

    fn compare(&mut self, op: Comparison, a: &Expr, b: &Expr, view: View) -> Result<Datum> {
        let left = a.span;
        let (at_most, at_least) = match self.operands(a, b, view)? {
            (Datum::Number(a), Datum::Number(b)) => {
                self.tell(|it| {
                    if let Some((a, b)) = a.to_i128().zip(b.to_i128()) {
                        it.compared(left, a.saturating_sub(b));
                    }
                });
                (a <= b, a >= b)
            }
            (Datum::Set(a), Datum::Set(b)) => (a.is_within(&b), b.is_within(&a)),
            _ => return Ok(Datum::Unknown),
        };
        Ok(Datum::from(Some(match op {
            Comparison::Equal => at_most && at_least,
            Comparison::NotEqual => !(at_most && at_least),
            Comparison::Less => !at_least,
            Comparison::AtMost => at_most,
            Comparison::Greater => !at_most,
            Comparison::AtLeast => at_least,
        })))
    }

    fn member(&mut self, expr: &Expr, view: View) -> Result<Option<Int>> {
        Ok(match self.evaluate(expr, view)? {
            Datum::Number(number) => number.to_i128(),
            _ => None,
        })
    }

    fn constructor(&mut self, ranges: &[(Expr, Option<Expr>)], view: View) -> Result<Datum> {
        let mut set = Some(Set::default());
        for (low, high) in ranges {
            let low = self.member(low, view)?;
            let high = match high {
                Some(high) => self.member(high, view)?,
                None => low,
            };
            let range = low.zip(high).map(|(low, high)| Set::range(low, high));
            set = set.zip(range).map(|(a, b)| a.combine(&b, |a, b| a || b));
        }
        Ok(set.map_or(Datum::Unknown, Datum::Set))
    }

    fn set_operation(&mut self, op: Arithmetic, a: &Expr, b: &Expr, view: View) -> Result<Datum> {
        let (Datum::Set(a), Datum::Set(b)) = self.operands(a, b, view)? else {
            return Ok(Datum::Unknown);
        };
        Ok(Datum::Set(a.combine(&b, |a, b| match op {
            Arithmetic::Add => a || b,
            Arithmetic::Subtract => a && !b,
            _ => a && b,
        })))
    }

    fn membership(&mut self, element: &Expr, set: &Expr, view: View) -> Result<Datum> {
        let (Datum::Number(element), Datum::Set(set)) = self.operands(element, set, view)? else {
            return Ok(Datum::Unknown);
        };
        Ok(Some(element.to_i128().is_some_and(|it| set.contains(it))).into())
    }

    fn quantified(&mut self, all: &Quantified, view: View) -> Result<Datum> {
        let (low, high) = (self.number(&all.low, view)?, self.number(&all.high, view)?);
        let Some((mut next, high)) = low.zip(high) else {
            return Ok(Datum::Unknown);
        };
        let high = match self.program.types.is_pointer(all.low.ty) {
            true => self.last_pointer(all.low.ty, view).into(),
            false => high,
        };
        let mut locals = [&[(all.variable, Datum::Unknown)], view.locals].concat();
        let mut verdict = Some(all.is_universal);
        while next <= high {
            locals[0].1 = Datum::Number(next.clone());
            let locals = &locals;
            match self.truth(&all.body, View { locals, ..view })? {
                Some(truth) if truth != all.is_universal => return Ok(Some(truth).into()),
                Some(_) => {}
                None => verdict = None,
            }
            next += 1;
        }
        Ok(verdict.into())
    }
}
