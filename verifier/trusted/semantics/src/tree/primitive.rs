//! Operations that Pascal-F does not have: on bits, reals, sequences and cells.

/// An operation on any number of operands.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Primitive {
    /// What is left by a quotient that truncates. Where that quotient overflows, so does this.
    Remainder,
    /// What is left by a quotient that rounds down, for a positive divisor.
    Modulo,
    /// On the bits of two integers, each extended by its sign without end.
    Bits(Bitwise),
    /// The first operand times 2 to the second, which is from 0 to 63.
    ShiftLeft,
    /// The first operand divided by 2 to the second, which is from 0 to 63, rounded down.
    ShiftRight,
    /// On floating-point numbers.
    Real(RealOperation),
    /// On strings, dynamic arrays and open arrays.
    Sequence(SequenceOperation),
    /// Only in an assertion. The first operand reads all cells of a type, and the others are pointers.
    Heap(HeapQuery),
}

/// What an assertion can ask about cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HeapQuery {
    /// The cell has been made, and is neither disposed of nor lent.
    Live,
    /// The links from the pointer form a list or a tree that ends.
    Acyclic,
    /// The first pointer is acyclic, and the second is one of its cells.
    Reach,
    /// The two reach no common cell.
    Apart,
    /// How many cells the pointer reaches.
    Size,
}

/// What happens to each pair of bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Bitwise {
    And,
    Or,
    Xor,
}

/// Each result is rounded to 24 significant bits or more. Reals are compared, negated and made
/// absolute by the nodes that do so for integers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum RealOperation {
    Constant(Real),
    FromInteger,
    /// To the precision of the result's type.
    Narrow,
    Add,
    Multiply,
    Divide,
    /// To an integer, toward zero.
    Truncate,
    /// To a nearest integer.
    Round,
}

/// A real constant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Real {
    /// A finite number that is off by less than one part in 2²¹.
    pub nearly: f64,
    /// Whether that is the value itself.
    pub is_exact: bool,
}

impl Eq for Real {}

impl Real {
    /// That of a machine integer.
    pub fn of_integer(value: i128) -> Real {
        Real {
            nearly: value as f64,
            is_exact: value.unsigned_abs() < 1 << 53,
        }
    }
}

/// A result that is a short string is cut to the capacity of its type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SequenceOperation {
    /// Of a value that is no place.
    Length,
    /// Whether two sequences of scalars have the same elements.
    Equal,
    /// The same elements, of a sequence or of an array, in the result's type.
    Recast,
    /// The sequence of the operands.
    Elements,
    /// One sequence after the other.
    Join,
    /// Of a sequence, after skipping so many elements, at most so many. Both are not negative.
    Slice,
    /// A place's value, defined or not, with new lengths for as many levels as there are further
    /// operands. New characters of a string are undefined, and other new elements are zero.
    Resize,
    /// A place's array or sequence, defined or not, in which from a subscript on so many items are
    /// replaced: all by one value, or by those of another such place from a subscript on. It checks
    /// that both stretches exist, and that the one which is copied is defined.
    Overwrite,
}
