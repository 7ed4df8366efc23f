//! Why a certificate is refused. Every check is a condition and a short reason.

use core::fmt;

pub(crate) type Result<T = ()> = core::result::Result<T, Error>;

/// The kind of a refusal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The file is well formed, and its proof or one of its digests is wrong.
    Invalid,
    /// The file is not a certificate of a known version.
    Malformed,
    /// The file is past a published limit.
    Limit,
}

/// A refusal, with its place as far as it is known. Places count from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error {
    /// The kind of refusal.
    pub fault: Fault,
    /// The condition that does not hold.
    pub reason: &'static str,
    /// The unit.
    pub unit: Option<usize>,
    /// The item within the unit.
    pub item: Option<usize>,
    /// The step within the goal's proof, and its rule.
    pub step: Option<(usize, &'static str)>,
}

impl Fault {
    pub(crate) const fn because(self, reason: &'static str) -> Error {
        Error {
            fault: self,
            reason,
            unit: None,
            item: None,
            step: None,
        }
    }

    pub(crate) fn unless(self, holds: bool, reason: &'static str) -> Result {
        holds.then_some(()).ok_or(self.because(reason))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        if let Some(unit) = self.unit {
            write!(out, "unit {unit}: ")?;
        }
        if let Some(item) = self.item {
            write!(out, "item {item}: ")?;
        }
        if let Some((step, rule)) = self.step {
            write!(out, "step {step} ({rule}): ")?;
        }
        out.write_str(self.reason)
    }
}

impl core::error::Error for Error {}
