//! Writing a certificate's bytes, and having the checker accept them.

use pascheck::{Certificate, Event};
use pasver_certificates::{Claim, PackedProof, Source, Unit, write_certificate};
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

/// A certificate of one unit, whose sources are empty.
pub fn alone(unit: &Unit, proof: &PackedProof) -> Vec<u8> {
    let sources = unit
        .goals()
        .map(|goal| goal.position.source as usize + 1)
        .max()
        .unwrap_or(0);
    let blank = Source {
        role: String::new(),
        name: String::new(),
        content: Vec::new(),
    };
    let claim = Claim {
        sources: vec![blank; sources],
        units: vec![unit.clone()],
        ..Claim::default()
    };
    write_certificate(&claim, std::slice::from_ref(proof))
}

/// Whether the checker accepts the proof for every goal of the unit.
pub fn proves(unit: &Unit, proof: &PackedProof) -> bool {
    pascheck::check(&alone(unit, proof)).is_ok_and(|report| report.open.is_empty())
}

fn open_goals(certificate: &Certificate, unit: usize) -> Result<usize, pascheck::Error> {
    let mut open = 0;
    certificate.check_unit(unit, |_, event| {
        open += usize::from(matches!(event, Event::Goal(_, _, false)))
    })?;
    Ok(open)
}
