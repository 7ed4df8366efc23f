//! Typed expressions.

use pasver_syntax::Span;

use super::Sealed;
use super::check::Check;
use super::place::{Place, Selector, Time};
use super::primitive::Primitive;
use crate::program::{BlockId, VariableId};
use crate::ratio::Ratio;
use crate::types::{Int, TypeId};

/// An expression with its checks.
pub type Expr = Sealed<ExprNode>;

/// What an [`Expr`] holds.
#[derive(Clone, Debug)]
pub struct ExprNode {
    /// What it computes.
    pub kind: ExprKind,
    /// Its type. Only a check says that the value lies in the type's range.
    pub ty: TypeId,
    /// Its text.
    pub span: Span,
}

/// The forms of expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A scalar.
    Constant(Int),
    /// A value that has to meet a condition.
    Check(Box<Check>),
    /// A variable or part of one. `defined(module)` reads the module's `started` variable.
    Read(Place),
    /// A function call.
    Call(Call),
    /// An operator or built-in function with one operand.
    Unary(Unary, Box<Expr>),
    /// On two integers, or two fixed-point values. Only a product's precisions may differ.
    Arithmetic(Arithmetic, Box<Expr>, Box<Expr>),
    /// On two scalars of one family or precision, or (not `Less`) on two sets. An event may
    /// also equate arrays or records.
    Compare(Comparison, Box<Expr>, Box<Expr>),
    /// Both operands are evaluated.
    Logic(Logic, Box<Expr>, Box<Expr>),
    /// `if … then … else …`.
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// The operand's count times the factor, rounded: a change between precisions, or to or from
    /// an integer.
    Rescale(Box<Expr>, Ratio, Rounding),
    /// The quotient of the two counts times the factor, rounded to either neighbour.
    Quotient(Box<Expr>, Box<Expr>, Ratio),
    /// A set of these elements and ranges.
    Set(Vec<(Expr, Option<Expr>)>),
    /// Union (`Add`), difference (`Subtract`) or intersection (`Multiply`).
    SetOperation(Arithmetic, Box<Expr>, Box<Expr>),
    /// `element in set`.
    In(Box<Expr>, Box<Expr>),
    /// `defined(v)`, or `defined(a, low, high)`.
    Defined(Place, Option<Box<(Expr, Expr)>>),
    /// `for x: low..high all P` or `… some P`.
    Quantified(Box<Quantified>),
    /// Only in a definition or rule.
    Component(Box<Component>),
    /// An operation on bits, reals or sequences.
    Apply(Primitive, Vec<Expr>),
}

/// Operations with one operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Unary {
    Not,
    Negate,
    Abs,
    Sqr,
    Odd,
    Ord,
    Succ,
    Pred,
    /// `T(e)` or `chr(e)`: the same value in the expression's type.
    Convert,
    /// The integer of the expression's width and sign that has the same low bits.
    Wrap,
}

/// Operations on two numbers. `Min` and `Max` also take two values of any ordinal family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    /// Truncates toward zero.
    Div,
    /// Unspecified if an operand is negative.
    Mod,
    Min,
    Max,
}

/// Comparisons. On sets, `AtMost` and `AtLeast` mean inclusion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// Connectives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Logic {
    And,
    Or,
    Implies,
}

/// How an inexact result is brought to a whole count.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    /// To either neighbour.
    Either,
    /// `floor`.
    Down,
    /// `ceil`.
    Up,
    /// `trunc`.
    TowardZero,
    /// `round`: to the nearest, and halves away from zero.
    Nearest,
}

/// A quantifier: over a range, or over all pointers of a type, with `nil` for both ends.
#[derive(Clone, Debug)]
pub struct Quantified {
    /// The bound variable.
    pub variable: VariableId,
    /// Its least value.
    pub low: Expr,
    /// Its greatest value.
    pub high: Expr,
    /// `all`, not `some`.
    pub is_universal: bool,
    /// The quantified condition.
    pub body: Expr,
}

/// A part of an array or record that need not be a variable, or the whole with that part replaced.
#[derive(Clone, Debug)]
pub struct Component {
    /// The array or record.
    pub whole: Expr,
    /// Which part.
    pub selector: Selector,
    /// The part's new value.
    pub replacement: Option<Expr>,
}

/// A call of a procedure or function.
#[derive(Clone, Debug)]
pub struct Call {
    /// The block in which the call stands.
    pub caller: BlockId,
    /// The routine.
    pub callee: BlockId,
    /// One for each parameter. That of a VAR parameter is a `Read`.
    pub arguments: Vec<Expr>,
    /// False in an assertion or measure, where no body runs.
    pub is_executed: bool,
    /// Whether it stands in ghost code.
    pub is_ghost: bool,
    /// When a module's abstraction function looks at the module.
    pub time: Time,
    /// Its text.
    pub span: Span,
}

impl ExprKind {
    /// The direct subexpressions, subscripts and arguments included, from left to right.
    pub fn parts(&self) -> Vec<&Expr> {
        let mut parts = Vec::new();
        self.each_part(|part| parts.push(part));
        parts
    }

    /// The same without a list, for passes over a whole program.
    pub fn each_part<'a>(&'a self, mut visit: impl FnMut(&'a Expr)) {
        use ExprKind::*;
        match self {
            Constant(_) => {}
            Check(check) => visit(&check.value),
            Read(place) | Defined(place, None) => place.subscripts().for_each(visit),
            Defined(place, Some(range)) => place
                .subscripts()
                .chain([&range.0, &range.1])
                .for_each(visit),
            Call(call) => call.arguments.iter().for_each(visit),
            Apply(_, operands) => operands.iter().for_each(visit),
            Unary(_, a) | Rescale(a, ..) => visit(a),
            Arithmetic(_, a, b)
            | Compare(_, a, b)
            | Logic(_, a, b)
            | Quotient(a, b, _)
            | SetOperation(_, a, b)
            | In(a, b) => {
                visit(a);
                visit(b);
            }
            Conditional(a, b, c) => [&**a, b, c].into_iter().for_each(visit),
            Set(ranges) => {
                let ends = ranges.iter().flat_map(|(a, b)| [Some(a), b.as_ref()]);
                ends.flatten().for_each(visit);
            }
            Quantified(all) => [&all.low, &all.high, &all.body].into_iter().for_each(visit),
            Component(it) => {
                let parts = [
                    Some(&it.whole),
                    it.selector.subscript(),
                    it.replacement.as_ref(),
                ];
                parts.into_iter().flatten().for_each(visit);
            }
        }
    }

    pub(super) fn parts_mut(&mut self) -> Vec<&mut Expr> {
        use ExprKind::*;
        match self {
            Constant(_) => Vec::new(),
            Check(check) => vec![&mut check.value],
            Read(place) | Defined(place, None) => place.subscripts_mut().collect(),
            Defined(place, Some(range)) => {
                let (low, high) = &mut **range;
                place.subscripts_mut().chain([low, high]).collect()
            }
            Call(call) => call.arguments.iter_mut().collect(),
            Apply(_, operands) => operands.iter_mut().collect(),
            Unary(_, a) | Rescale(a, ..) => vec![a],
            Arithmetic(_, a, b) | Compare(_, a, b) | Logic(_, a, b) => vec![a, b],
            Quotient(a, b, _) | SetOperation(_, a, b) | In(a, b) => vec![a, b],
            Conditional(a, b, c) => vec![a, b, c],
            Set(ranges) => {
                let ends = ranges.iter_mut().flat_map(|(a, b)| [Some(a), b.as_mut()]);
                ends.flatten().collect()
            }
            Quantified(all) => vec![&mut all.low, &mut all.high, &mut all.body],
            Component(it) => {
                let index = it.selector.subscript_mut();
                let parts = [Some(&mut it.whole), index, it.replacement.as_mut()];
                parts.into_iter().flatten().collect()
            }
        }
    }
}

impl Expr {
    /// The direct subexpressions, from left to right.
    pub fn parts(&self) -> Vec<&Expr> {
        self.kind.parts()
    }

    /// What lies beneath the checks at the top, for asking what form the text has.
    pub fn bare(&self) -> &Expr {
        match &self.kind {
            ExprKind::Check(check) => check.value.bare(),
            _ => self,
        }
    }

    /// Whether evaluating it can fail a check or run a body.
    pub fn is_executed(&self) -> bool {
        match &self.kind {
            ExprKind::Check(_) => true,
            ExprKind::Call(call) => call.is_executed,
            _ => self.parts().into_iter().any(Expr::is_executed),
        }
    }

    /// The value, if the expression is a scalar constant.
    pub fn constant(&self) -> Option<Int> {
        match self.kind {
            ExprKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The place, if the expression just reads one.
    pub fn place(&self) -> Option<&Place> {
        match &self.bare().kind {
            ExprKind::Read(place) => Some(place),
            _ => None,
        }
    }

    /// Calls `visit` on this expression and on all within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.kind.each_part(|part| part.walk(visit));
    }

    /// The places that the expression reads or names in `defined`, at any depth.
    pub fn places(&self) -> Vec<&Place> {
        let mut places = Vec::new();
        self.walk(&mut |part| {
            if let ExprKind::Read(place) | ExprKind::Defined(place, _) = &part.kind {
                places.push(place);
            }
        });
        places
    }

    /// The calls in the expression, at any depth.
    pub fn calls(&self) -> Vec<&Call> {
        let mut calls = Vec::new();
        self.walk(&mut |part| {
            if let ExprKind::Call(call) = &part.kind {
                calls.push(call);
            }
        });
        calls
    }

    /// The operands of the `and`s at the top of the expression.
    pub fn conjuncts(&self) -> Vec<&Expr> {
        match &self.kind {
            ExprKind::Logic(Logic::And, a, b) => [a.conjuncts(), b.conjuncts()].concat(),
            _ => vec![self],
        }
    }
}
