//! Typed expressions.
//!
//! Range checks at subscripts, assignments and arguments, and overflow checks at operands, are
//! implied: `spec/language.md` lists them. Every change of precision is explicit.

use pasver_syntax::Span;

use crate::program::{BlockId, VariableId};
use crate::ratio::Ratio;

use crate::types::TypeId;

/// An expression. Constant parts are folded.
#[derive(Clone, Debug)]
pub struct Expr {
    /// What it computes.
    pub kind: ExprKind,
    /// Its type. Only constants, arithmetic and calls in assertions can leave the type's range.
    pub ty: TypeId,
    /// Its text.
    pub span: Span,
}

/// The forms of expression.
#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A scalar.
    Constant(i64),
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
    /// `T(e)` or `chr(e)`: the same value, which in code must lie in the expression's type.
    Convert,
}

/// Operations on two numbers. `Min` and `Max` also take two values of any ordinal family.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Div,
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

/// A bounded quantifier.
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

/// The moment at which a variable is read. Subscripts and arguments have their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    /// Where the expression stands.
    Now,
    /// `.old`: at entry to the routine.
    Old,
    /// `.entry`: just before the loop whose STATE or MEASURE this is.
    LoopEntry,
}

/// A variable or a part of one.
#[derive(Clone, Debug)]
pub struct Place {
    /// The whole variable.
    pub variable: VariableId,
    /// The way to the part.
    pub path: Vec<Selector>,
    /// When the whole variable is read.
    pub time: Time,
    /// The part's type.
    pub ty: TypeId,
    /// Its text.
    pub span: Span,
}

/// One step into an array or record.
#[derive(Clone, Debug)]
pub enum Selector {
    /// A subscript.
    Index(Expr),
    /// The field with this index.
    Field(usize),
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

impl Component {
    fn parts(&self) -> Vec<&Expr> {
        let index = match &self.selector {
            Selector::Index(index) => Some(index),
            Selector::Field(_) => None,
        };
        let parts = [Some(&self.whole), index, self.replacement.as_ref()];
        parts.into_iter().flatten().collect()
    }
}

impl Place {
    /// The subscripts on the path, in order.
    pub fn subscripts(&self) -> impl Iterator<Item = &Expr> {
        self.path.iter().filter_map(|selector| match selector {
            Selector::Index(index) => Some(index),
            Selector::Field(_) => None,
        })
    }

    /// The pairs of subscripts that decide whether two places overlap; `None` if they cannot.
    pub fn overlap<'a>(&'a self, other: &'a Place) -> Option<Vec<(&'a Expr, &'a Expr)>> {
        let mut pairs = Vec::new();
        for selectors in self.path.iter().zip(&other.path) {
            match selectors {
                (Selector::Index(a), Selector::Index(b)) => pairs.push((a, b)),
                (Selector::Field(a), Selector::Field(b)) if a == b => {}
                _ => return None,
            }
        }
        (self.variable == other.variable).then_some(pairs)
    }
}

impl Expr {
    /// The value, if the expression is a scalar constant.
    pub fn constant(&self) -> Option<i64> {
        match self.kind {
            ExprKind::Constant(value) => Some(value),
            _ => None,
        }
    }

    /// The place, if the expression just reads one.
    pub fn place(&self) -> Option<&Place> {
        match &self.kind {
            ExprKind::Read(place) => Some(place),
            _ => None,
        }
    }

    /// The direct subexpressions, subscripts and arguments included, from left to right.
    pub fn parts(&self) -> Vec<&Expr> {
        use ExprKind::*;
        match &self.kind {
            Constant(_) => Vec::new(),
            Read(place) | Defined(place, None) => place.subscripts().collect(),
            Defined(place, Some(range)) => place.subscripts().chain([&range.0, &range.1]).collect(),
            Call(call) => call.arguments.iter().collect(),
            Unary(_, a) | Rescale(a, ..) => vec![a],
            Arithmetic(_, a, b) | Compare(_, a, b) | Logic(_, a, b) => vec![a, b],
            Quotient(a, b, _) | SetOperation(_, a, b) | In(a, b) => vec![a, b],
            Conditional(a, b, c) => vec![a, b, c],
            Set(ranges) => ranges
                .iter()
                .flat_map(|(a, b)| [Some(a), b.as_ref()])
                .flatten()
                .collect(),
            Quantified(all) => vec![&all.low, &all.high, &all.body],
            Component(component) => component.parts(),
        }
    }

    /// Calls `visit` on this expression and on all within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expr)) {
        visit(self);
        self.parts().into_iter().for_each(|part| part.walk(visit));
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

    /// Whether the value can depend on which way a fixed-point result is rounded.
    pub fn may_round(&self) -> bool {
        let rounds = match self.kind {
            ExprKind::Rescale(_, factor, Rounding::Either) => factor.denominator != 1,
            ExprKind::Quotient(..) => true,
            _ => false,
        };
        rounds || self.parts().into_iter().any(Expr::may_round)
    }
}

impl From<Place> for Expr {
    fn from(place: Place) -> Expr {
        let (ty, span) = (place.ty, place.span);
        let kind = ExprKind::Read(place);
        Expr { kind, ty, span }
    }
}
