//! The limits of the machine that runs the program.

/// Everything that depends on the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Machine {
    /// The width of a two's-complement `integer`.
    pub integer_bits: u32,
}

impl Machine {
    /// The 16-bit target of Pascal-F.
    pub const PASCAL_F: Machine = Machine { integer_bits: 16 };

    /// The least and greatest `integer`.
    pub fn integers(self) -> (i64, i64) {
        let half = 1 << (self.integer_bits - 1);
        (-half, half - 1)
    }
}
