//! Run-time checks.

use pasver_syntax::Span;

use super::expr::Expr;
use crate::program::VariableId;
use crate::types::{Int, TypeId};

/// A value that has to meet a condition. The value itself passes through unchanged.
#[derive(Clone, Debug)]
pub struct Check {
    /// What is required.
    pub condition: Condition,
    /// Of what.
    pub value: Expr,
    /// Where a failure is reported.
    pub at: Span,
}

/// What a [`Check`] requires.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Condition {
    /// Every part of the place that is read has been assigned.
    Defined,
    /// A scalar lies in the type; a set has no member outside the type's base.
    Within(TypeId, Fit),
    /// A divisor is not zero.
    NotZero,
    /// A pointer is `nil`, or one of these cells that is live. Any other may share its address.
    Comparable(VariableId),
    /// A CASE selector lies in one of these ranges.
    Among(Vec<(Int, Int)>),
}

/// Why a value has to lie in a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fit {
    /// The machine computes in that type.
    Overflow,
    /// The value is assigned, passed or converted to it.
    Range,
    /// It is an array's index type.
    Subscript,
}
