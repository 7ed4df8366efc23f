//! The checker of `.pcert` certificates.
//!
//! **The guarantee.** If [`check`] returns a report with no open goal, then in every unit of the
//! certificate, every goal follows from the assumptions before it. `spec/logic.md` defines this,
//! and `spec/format.md` the bytes.
//!
//! Read in this order: `certificate` and `stream` decode the file, `terms` and `items` the
//! statement, `unit` walks a proof, `clauses` holds what is established, and `rules` has one
//! function for each rule. Nothing searches, builds a term or recurses on the input's depth.

#![no_std]
#![forbid(unsafe_code)]

extern crate alloc;

mod certificate;
mod clauses;
mod error;
mod items;
mod limits;
mod rules;
mod step;
mod stream;
mod terms;
mod unit;

use alloc::vec::Vec;

pub use certificate::{Annotation, Certificate, Source, Unit};
pub use error::{Error, Fault};
pub use items::{Goal, Item};
pub use limits::MAX_FILE_BYTES;
pub use step::Step;
pub use terms::{Op, Ref, Sort, Symbol, Terms};
pub use unit::Event;

/// The checker's name and version.
pub const VERSION: &str = concat!("pascheck ", env!("CARGO_PKG_VERSION"));

/// What a certificate without a bad step establishes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    /// The SHA-256 of the statement and of everything that says where it came from.
    pub digest: [u8; 32],
    /// How many units the statement has.
    pub units: usize,
    /// How many goals it has.
    pub goals: usize,
    /// The goals that have no proof. Unless there is none, the certificate is incomplete.
    pub open: Vec<Goal>,
}

/// Checks every step of a certificate.
pub fn check(bytes: &[u8]) -> Result<Report, Error> {
    Certificate::read(bytes)?.check()
}

impl Certificate<'_> {
    /// Checks every step.
    pub fn check(&self) -> Result<Report, Error> {
        let (mut goals, mut open) = (0, Vec::new());
        for index in 0..self.units.len() {
            self.check_unit(index, |_, event| {
                if let Event::Goal(_, goal, is_proved) = event {
                    goals += 1;
                    open.extend((!is_proved).then_some(*goal));
                }
            })?;
        }
        Ok(Report {
            digest: self.digest,
            units: self.units.len(),
            goals,
            open,
        })
    }
}
