//! What a language decides about its integers. The tree's constructors ask, and put the answers
//! into nodes, so that nothing after them knows the language.

use std::fmt::Debug;

use crate::machine::Machine;
use crate::tree::{ExprKind, Fit};
use crate::types::{Format, Int, TypeId, Types};

/// What becomes of an integer result that lies outside its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Excess {
    /// It is exact, and has only to pass the check of whatever uses it.
    Kept,
    /// It is an error.
    Traps(Fit),
}

/// The integer typing of one language on one target.
pub trait Dialect: Debug + Send + Sync {
    /// The target.
    fn machine(&self) -> Machine;

    /// The width and sign of an ordinal type with these bounds.
    fn format(&self, bounds: (Int, Int)) -> Format;

    /// The type that the integer operands of an operation with this result have to fit, if any.
    fn word(&self, types: &Types, operation: &ExprKind, result: TypeId) -> Option<TypeId>;

    /// The same for one operand alone, such as a CASE selector.
    fn word_of(&self, types: &Types, operand: TypeId) -> Option<TypeId>;

    /// What becomes of an operation's integer result if it lies outside its type.
    fn excess(&self, operation: &ExprKind) -> Excess;

    /// The least and greatest value that the compiler folds a constant expression to.
    fn constants(&self) -> (Int, Int);

    /// Whether the ranges of a sum's or product's operands may settle its check. That spares goals
    /// where every result is checked.
    fn adds_ranges(&self) -> bool;

    /// Whether a call is sure to return if the program is verified.
    fn calls_return(&self) -> bool;
}
