//! Writing a certificate's bytes, and having the checker accept them.

use pascheck::{Certificate, Event};
use pasver_certificates::{Claim, PackedProof, write_certificate};
use rayon::prelude::*;

/// Bytes in which the checker has found no bad step.
pub struct Certified {
    pub bytes: Vec<u8>,
    /// The statement digest, in hexadecimal.
    pub digest: String,
    /// The checker's own count of the goals without a proof.
    pub open_goals: usize,
}

pub fn certify(claim: &Claim, proofs: &[PackedProof]) -> Result<Certified, pascheck::Error> {
    let bytes = write_certificate(claim, proofs);
    let certificate = Certificate::read(&bytes)?;
    let units = (0..certificate.units.len()).into_par_iter();
    let open: Vec<_> = units.map(|index| open_goals(&certificate, index)).collect();
    Ok(Certified {
        digest: certificate
            .digest
            .map(|byte| format!("{byte:02x}"))
            .concat(),
        open_goals: open.into_iter().sum::<Result<_, _>>()?,
        bytes,
    })
}

/// Checks one unit.
pub fn open_goals(certificate: &Certificate, unit: usize) -> Result<usize, pascheck::Error> {
    let mut open = 0;
    certificate.check_unit(unit, |_, event| {
        open += usize::from(matches!(event, Event::Goal(_, _, false)))
    })?;
    Ok(open)
}
