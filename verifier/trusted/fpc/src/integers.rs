//! The types in which the compiler computes with integers, on x86-64.

use pasver_semantics::{Bitwise, Dialect, Excess, ExprKind, Fit, Format, Int, Machine};
use pasver_semantics::{Primitive, RealOperation, TypeId, Types, Unary};

const fn unsigned(bits: u32) -> Format {
    let is_signed = false;
    Format { bits, is_signed }
}

pub const BYTE: Format = unsigned(8);
pub const WORD: Format = unsigned(16);
pub const LONG_INT: Format = Format::signed(32);
pub const CARDINAL: Format = unsigned(32);
pub const INT_64: Format = Format::signed(64);
pub const QWORD: Format = unsigned(64);

/// In the order in which a constant takes the first that holds it.
const FORMATS: [Format; 8] = [
    Format::signed(8),
    BYTE,
    Format::signed(16),
    WORD,
    LONG_INT,
    CARDINAL,
    INT_64,
    QWORD,
];

/// That of a constant, of a literal range of subscripts, or of two operands together.
pub fn least_format((low, high): (Int, Int)) -> Option<Format> {
    FORMATS
        .into_iter()
        .find(|it| it.holds(low) && it.holds(high))
}

fn holding(a: Format, b: Format) -> Option<Format> {
    let (a, b) = (a.bounds(), b.bounds());
    least_format((a.0.min(b.0), a.1.max(b.1)))
}

/// For `+`, `*` and, with `is_difference`, `-`.
pub fn of_sum(a: Format, b: Format, is_difference: bool) -> Format {
    match [a, b] {
        both if both.contains(&INT_64) => INT_64,
        both if both.contains(&QWORD) => QWORD,
        _ if a.is_signed || b.is_signed || is_difference => INT_64,
        _ => QWORD,
    }
}

/// Each operand comes with whether it is unsigned or a constant that is not negative.
pub fn of_quotient((a, a_is_natural): (Format, bool), (b, b_is_natural): (Format, bool)) -> Format {
    if a == QWORD && b_is_natural || b == QWORD && a_is_natural {
        QWORD
    } else {
        INT_64
    }
}

pub fn of_bitwise(op: Bitwise, a: Format, b: Format) -> Format {
    let is_mask = |one: Format, other: Format| !one.is_signed && one.bits >= other.bits.max(32);
    match op {
        Bitwise::And if is_mask(a, b) => a,
        Bitwise::And if is_mask(b, a) => b,
        Bitwise::And => holding(a, b).unwrap_or(INT_64),
        _ if a.is_signed == b.is_signed && a.bits.max(b.bits) < 64 => {
            holding(a, b).unwrap_or(INT_64)
        }
        _ => of_sum(a, b, false),
    }
}

pub fn of_shift(left: Format) -> Format {
    Format {
        bits: left.bits.max(32),
        ..left
    }
}

pub fn of_abs(operand: Format) -> Format {
    if holding(operand, LONG_INT) == Some(LONG_INT) {
        LONG_INT
    } else {
        INT_64
    }
}

pub fn of_sqr(operand: Format) -> Format {
    match operand {
        CARDINAL | QWORD => QWORD,
        _ => of_abs(operand),
    }
}

/// Each operation is computed in the type of its result, and each result is checked.
#[derive(Debug)]
pub struct Integers;

impl Dialect for Integers {
    fn machine(&self) -> Machine {
        Machine { integer_bits: 64 }
    }

    /// A type is unsigned if it has no negative value.
    fn format(&self, (low, high): (Int, Int)) -> Format {
        let fits = |it: &Format| it.is_signed == (low < 0) && it.holds(low) && it.holds(high);
        FORMATS.into_iter().find(fits).unwrap_or(INT_64)
    }

    fn word(&self, _: &Types, operation: &ExprKind, result: TypeId) -> Option<TypeId> {
        use Primitive::{Bits, Modulo, Remainder};
        let is_computed = matches!(
            operation,
            ExprKind::Arithmetic(..)
                | ExprKind::Unary(Unary::Negate | Unary::Abs | Unary::Sqr, _)
                | ExprKind::Apply(Remainder | Modulo | Bits(_), _)
        );
        is_computed.then_some(result)
    }

    fn word_of(&self, _: &Types, _: TypeId) -> Option<TypeId> {
        None
    }

    fn excess(&self, operation: &ExprKind) -> Excess {
        match operation {
            ExprKind::Apply(Primitive::Real(RealOperation::Truncate | RealOperation::Round), _) => {
                Excess::Traps(Fit::Range)
            }
            ExprKind::Arithmetic(..)
            | ExprKind::Unary(Unary::Negate | Unary::Abs | Unary::Sqr, _)
            | ExprKind::Apply(Primitive::Remainder | Primitive::ShiftLeft, _) => {
                Excess::Traps(Fit::Overflow)
            }
            _ => Excess::Kept,
        }
    }

    fn constants(&self) -> (Int, Int) {
        (INT_64.bounds().0, QWORD.bounds().1)
    }

    fn adds_ranges(&self) -> bool {
        true
    }

    fn calls_return(&self) -> bool {
        false
    }
}
