//! The typed tree, in which every run-time check and every conversion is a node.
//!
//! Anyone may look at an [`Expr`], a [`Place`] or a [`Statement`], but only the constructors in
//! `build` make one, and they put in the checks that each form needs. A front end therefore cannot
//! forget a check. This does not compile:
//!
//! ```compile_fail,E0560
//! use pasver_semantics::{Arithmetic, Expr, ExprKind};
//! fn unchecked_sum(a: Expr, b: Expr) -> Expr {
//!     let (ty, span) = (a.ty, a.span);
//!     Expr { kind: ExprKind::Arithmetic(Arithmetic::Add, a.into(), b.into()), ty, span }
//! }
//! ```
//!
//! Nor can a finished node be changed:
//!
//! ```compile_fail,E0594
//! use pasver_semantics::{Expr, Place, Statement, StatementKind};
//! fn unchecked_assignment(statement: &mut Statement, target: Place, value: Expr) {
//!     statement.kind = StatementKind::Assign(target, value);
//! }
//! ```
//!
//! An [`Assertion`] is an expression whose checks have been erased on purpose.

mod assertion;
mod build;
mod check;
mod expr;
mod fold;
mod place;
mod primitive;
mod statement;
pub mod unsealed;

use std::fmt;
use std::ops::Deref;

pub use assertion::{Assertion, Measure};
pub use check::{Check, Condition, Fit};
pub use expr::{Arithmetic, Call, Comparison, Component, Expr, ExprKind, ExprNode, Logic};
pub use expr::{Quantified, Rounding, Unary};
pub use place::{Place, PlaceNode, Selector, Tag, Time};
pub use primitive::{Bitwise, HeapQuery, Primitive, Real, RealOperation, SequenceOperation};
pub use statement::{
    Arm, Codes, Label, Loop, LoopKind, OTHERWISE, Statement, StatementKind, StatementNode, Throw,
    Try, With,
};

/// A node that has its checks. It can be read, and not made or changed, outside this module.
#[derive(Clone)]
pub struct Sealed<Node>(Node);

impl<Node> Deref for Sealed<Node> {
    type Target = Node;

    fn deref(&self) -> &Node {
        &self.0
    }
}

impl<Node: fmt::Debug> fmt::Debug for Sealed<Node> {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}
