//! Pascal-F's own decisions: its integers, its predeclared names, its limits, and the restrictions
//! that no proof relies on. Another language makes these differently and shares the rest.

mod predeclared;
mod restrictions;

use std::ops::RangeInclusive;

use pasver_syntax::Span;
use pasver_syntax::ast::{self, Operator};

use crate::dialect::{Dialect, Excess};
use crate::machine::Machine;
use crate::tree::{Arithmetic, Comparison, ExprKind, Fit, Logic, Unary};
use crate::types::{Format, Int, TypeId, Types};

pub use predeclared::predeclared;
pub use restrictions::restrict;

const MACHINE: Machine = Machine { integer_bits: 16 };
/// A subrange may be wider than `integer`, though its values cannot then be operands.
pub const WIDEST_SUBRANGE: Format = Format::signed(32);
pub const MAX_SET_MEMBERS: Int = 256;
pub const PRIORITIES: RangeInclusive<Int> = 0..=15;

#[derive(Debug)]
pub struct PascalF;

impl Dialect for PascalF {
    fn machine(&self) -> Machine {
        MACHINE
    }

    fn format(&self, (low, high): (Int, Int)) -> Format {
        let word = Format::signed(MACHINE.integer_bits);
        match word.holds(low) && word.holds(high) {
            true => word,
            false => WIDEST_SUBRANGE,
        }
    }

    fn word(&self, _: &Types, _: &ExprKind, _: TypeId) -> Option<TypeId> {
        Some(TypeId::INTEGER)
    }

    fn word_of(&self, _: &Types, _: TypeId) -> Option<TypeId> {
        Some(TypeId::INTEGER)
    }

    /// The result of any other operation need only fit its destination.
    fn excess(&self, operation: &ExprKind) -> Excess {
        match operation {
            ExprKind::Unary(Unary::Negate, _) | ExprKind::Arithmetic(Arithmetic::Div, ..) => {
                Excess::Traps(Fit::Overflow)
            }
            _ => Excess::Kept,
        }
    }

    fn constants(&self) -> (Int, Int) {
        Format::signed(64).bounds()
    }

    fn adds_ranges(&self) -> bool {
        false
    }

    fn calls_return(&self) -> bool {
        true
    }
}

pub fn width_of_integers() -> (&'static str, Option<Span>, String) {
    let (bits, (low, high)) = (MACHINE.integer_bits, MACHINE.integers());
    let rest = "The stack is large enough. Constant expressions are folded exactly.";
    (
        "integer-width",
        None,
        format!("Integers have {bits} bits: {low}..{high}. {rest}"),
    )
}

/// What every proof assumes of the compiler and the hardware.
pub fn conforming_compiler() -> (&'static str, Option<Span>, String) {
    let text = "The program is built from these sources by a compiler that does what the specification of Pascal-F says. The hardware raises no exception.";
    ("compiler", None, text.to_owned())
}

/// What an operator does.
pub enum Operation {
    Arithmetic(Arithmetic),
    /// Of fixed-point values.
    Quotient,
    Logic(Logic),
    Compare(Comparison),
    Membership,
}

/// No connective stops at its left operand, and `mod` leaves negative operands unspecified.
pub fn operation(operator: Operator) -> Operation {
    match operator {
        Operator::Plus => Operation::Arithmetic(Arithmetic::Add),
        Operator::Minus => Operation::Arithmetic(Arithmetic::Subtract),
        Operator::Times => Operation::Arithmetic(Arithmetic::Multiply),
        Operator::Div => Operation::Arithmetic(Arithmetic::Div),
        Operator::Mod => Operation::Arithmetic(Arithmetic::Mod),
        Operator::Slash => Operation::Quotient,
        Operator::And => Operation::Logic(Logic::And),
        Operator::Or => Operation::Logic(Logic::Or),
        Operator::Implies => Operation::Logic(Logic::Implies),
        Operator::Equal => Operation::Compare(Comparison::Equal),
        Operator::NotEqual => Operation::Compare(Comparison::NotEqual),
        Operator::Less => Operation::Compare(Comparison::Less),
        Operator::AtMost => Operation::Compare(Comparison::AtMost),
        Operator::Greater => Operation::Compare(Comparison::Greater),
        Operator::AtLeast => Operation::Compare(Comparison::AtLeast),
        Operator::In => Operation::Membership,
    }
}

/// Whether a loop's test, which is constant, was written to be so: it names nothing but Boolean
/// constants. `while limit > 0` has more likely taken a constant for a variable.
pub fn is_constant_on_purpose(test: &ast::Expr, is_truth: &impl Fn(&ast::Name) -> bool) -> bool {
    use ast::ExprKind::*;
    let is_plain = |part| is_constant_on_purpose(part, is_truth);
    match &*test.kind {
        Integer(_) | Fraction(..) | Text(_) => true,
        Name(name) => is_truth(name),
        Not(a) | Negate(a) | Identity(a) => is_plain(a),
        Binary(_, a, b) => is_plain(a) && is_plain(b),
        Conditional(a, b, c) => is_plain(a) && is_plain(b) && is_plain(c),
        Parenthesised(all) | Call(_, all) => all.iter().all(is_plain),
        _ => false,
    }
}
