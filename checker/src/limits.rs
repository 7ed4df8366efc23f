//! The limits of `spec/format.md`. Passing one is a refusal, never a default.

use core::cell::Cell;

use crate::error::{Fault::Limit, Result};

/// The size of the largest certificate.
pub const MAX_FILE_BYTES: usize = 1 << 30;
pub(crate) const MAX_NUMBER_BITS: u64 = 8192;
pub(crate) const MAX_DEGREE: usize = 64;
pub(crate) const MAX_MONOMIALS: usize = 4096;
/// A stored literal costs more than a visited one, which keeps memory near the file's size.
pub(crate) const WORK_PER_STORED_LITERAL: usize = 64;
const WORK_PER_BYTE: u64 = 1024;

/// The work that a unit may still cause.
pub(crate) struct Work(Cell<u64>);

impl Work {
    pub fn for_bytes(bytes: usize) -> Work {
        Work(Cell::new(bytes as u64 * WORK_PER_BYTE))
    }

    pub fn spend(&self, amount: usize) -> Result {
        let left = self.0.get().checked_sub(amount as u64);
        let left = left.ok_or(Limit.because("the unit needs too much work for its size"))?;
        self.0.set(left);
        Ok(())
    }
}
