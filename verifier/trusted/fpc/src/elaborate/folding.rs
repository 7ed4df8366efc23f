//! What the compiler may take for a constant where this front end does not.
//!
//! A constant has the type of its value, and that decides the type of the operation around it. So
//! an operand of which it is not known whether it is one stands only where that cannot matter.

use pasver_fpc_syntax::ast::Operator;
use pasver_semantics::{
    Arithmetic, Comparison, Expr, ExprKind, Int, Origin, TypeId, Unary, VariableKind,
};
use pasver_syntax::Span;

use super::{Elaborator, Mode, Result, unmodelled};
use crate::integers::QWORD;

const DOUBTFUL: &str = "operand that the compiler may fold or retype";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Nature {
    /// An ordinal of known value and type; or a real, string or set that reads no variable.
    Fixed,
    /// An ordinal that may be a constant, or whose type is not known.
    Doubtful,
    Varying,
}

impl Elaborator<'_> {
    pub(super) fn is_doubtful(&self, value: &Expr) -> bool {
        self.mode == Mode::Code && self.nature(value) == Nature::Doubtful
    }

    pub(super) fn is_never_folded(&self, value: &Expr) -> bool {
        self.nature(value) == Nature::Varying && !self.may_be_substituted(value)
    }

    /// The same integer, as a doubtful one. Nothing else applies `Ord` to an integer.
    pub(super) fn of_unknown_type(&self, value: Expr, ty: TypeId) -> Expr {
        let span = value.span;
        self.node(ExprKind::Unary(Unary::Ord, value.into()), ty, span)
    }

    pub(super) fn require_certain(&self, value: &Expr) -> Result<()> {
        match self.is_doubtful(value) {
            true => unmodelled(DOUBTFUL, value.span),
            false => Ok(()),
        }
    }

    /// An operation with a doubtful operand has to be computed in Int64, whatever type that has.
    pub(super) fn require_settled(
        &self,
        op: Operator,
        operands: [&Expr; 2],
        span: Span,
    ) -> Result<()> {
        if !operands.iter().any(|it| self.is_doubtful(it)) {
            return Ok(());
        }
        let is_signed = |it: &&Expr| self.format(it).is_signed && !self.is_doubtful(it);
        // Beside a constant 0 or 1, the compiler drops the other operand.
        let may_be_dropped = operands.iter().any(|it| self.has_effect(it));
        let is_settled = match op {
            _ if operands.iter().any(|it| self.format(it) == QWORD) => false,
            Operator::Plus => operands.iter().any(is_signed),
            Operator::Times => operands.iter().any(is_signed) && !may_be_dropped,
            Operator::Div | Operator::Mod => !may_be_dropped,
            Operator::Minus | Operator::Equal => true,
            _ => false,
        };
        match is_settled {
            true => Ok(()),
            false => unmodelled(DOUBTFUL, span),
        }
    }

    /// Whether the compiler may know that a set is empty.
    pub(super) fn may_be_empty_constant(&self, set: &Expr) -> bool {
        !has_member(set) && self.nature(set) != Nature::Varying
    }

    fn nature(&self, value: &Expr) -> Nature {
        let (value, types) = (value.bare(), &self.program.types);
        let parts = Vec::from_iter(value.parts().into_iter().map(|it| self.nature(it)));
        let (has_varying, has_doubt) = (
            parts.contains(&Nature::Varying),
            parts.contains(&Nature::Doubtful),
        );
        let is_ordinal = types.family(value.ty).is_some();
        let varies = match &value.kind {
            ExprKind::Constant(_) => return Nature::Fixed,
            ExprKind::Unary(Unary::Ord, inner) if self.is_integer(inner.ty) => false,
            ExprKind::Read(place) => {
                has_varying || !matches!(self.program[place.variable].kind, VariableKind::Text(_))
            }
            ExprKind::Call(call) => {
                let is_own = !matches!(self.program[call.callee].origin, Origin::Library);
                is_own || parts.is_empty() || has_varying && !has_doubt
            }
            _ if has_doubt && is_ordinal => false,
            ExprKind::Compare(op, a, b) => has_varying && !self.may_be_decided(*op, a, b),
            ExprKind::In(_, set) if parts[0] == Nature::Varying => {
                parts[1] == Nature::Varying || has_member(set)
            }
            ExprKind::In(element, set) => has_varying && self.is_possible_member(element, set),
            ExprKind::Conditional(..) => {
                parts[0] == Nature::Varying && parts[1..].contains(&Nature::Varying)
            }
            ExprKind::Logic(..) => parts.iter().all(|&it| it == Nature::Varying),
            _ => has_varying,
        };
        match (varies, is_ordinal) {
            (true, _) => Nature::Varying,
            (false, true) => Nature::Doubtful,
            (false, false) => Nature::Fixed,
        }
    }

    /// Whether the types of the operands, or of any parts that they may shrink to, give the answer.
    fn may_be_decided(&self, op: Comparison, a: &Expr, b: &Expr) -> bool {
        let (Some((a, b)), Some((c, d))) = (self.narrowest(a), self.narrowest(b)) else {
            return false;
        };
        match op {
            Comparison::Equal | Comparison::NotEqual => b < c || d < a || a == b && c == d,
            Comparison::Less | Comparison::AtLeast => b < c || d <= a,
            Comparison::Greater | Comparison::AtMost => b <= c || d < a,
        }
    }

    /// The greatest lower and the least upper bound among the types of an ordinal and of its parts.
    fn narrowest(&self, value: &Expr) -> Option<(Int, Int)> {
        let value = value.bare();
        let own = self.program.types.range(value.ty)?;
        Some(match value.kind {
            ExprKind::Constant(number) => (number, number),
            ExprKind::Read(_) | ExprKind::Call(_) => own,
            _ => {
                let parts = value.parts().into_iter();
                let parts = parts.filter(|it| it.constant().is_none());
                let ranges = parts.filter_map(|it| self.narrowest(it));
                ranges.fold(own, |(a, b), (c, d)| (a.max(c), b.min(d)))
            }
        })
    }
}

fn has_member(set: &Expr) -> bool {
    match &set.bare().kind {
        ExprKind::Set(ranges) => ranges.iter().any(|(low, high)| {
            high.as_ref().is_none_or(|high| {
                let ends = low.constant().zip(high.constant());
                ends.is_some_and(|(low, high)| low <= high)
            })
        }),
        ExprKind::SetOperation(Arithmetic::Add, a, b) => has_member(a) || has_member(b),
        _ => false,
    }
}
