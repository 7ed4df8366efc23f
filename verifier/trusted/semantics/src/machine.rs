//! The limits of the machine that runs the program.

use crate::types::{Format, Int};

/// Everything that depends on the target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Machine {
    /// The width of a two's-complement `integer`.
    pub integer_bits: u32,
}

impl Machine {
    /// The least and greatest `integer`.
    pub fn integers(self) -> (Int, Int) {
        Format::signed(self.integer_bits).bounds()
    }
}
