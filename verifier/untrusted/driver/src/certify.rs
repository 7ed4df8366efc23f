//! Writing a certificate's bytes, and having the checker accept them.

use std::path::PathBuf;

use pasaudit::render::hex;
use pascheck::{Certificate, Event, Fault};
use pasver_certificates::{Claim, PackedProof, Source, Unit, write_certificate};
use rayon::prelude::*;

use crate::verdict::Stop;

/// Bytes in which the checker has found no bad step.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Certified {
    /// The `.pcert` file.
    pub bytes: Vec<u8>,
    /// The statement digest, in hexadecimal.
    pub digest: String,
    /// How many goals have no proof. Unless there is none, the certificate is incomplete.
    pub open_goals: usize,
    /// Where it has been saved.
    pub path: Option<PathBuf>,
}

/// Nothing counts as proved until the checker has accepted it. `open` is the number of goals that
/// the prover says it has not proved.
pub fn certify(claim: &Claim, proofs: &[PackedProof], open: usize) -> Result<Certified, Stop> {
    let bytes = write_certificate(claim, proofs);
    let certificate = Certificate::read(&bytes).map_err(refusal)?;
    let units = (0..certificate.units.len()).into_par_iter();
    let counts: Vec<_> = units.map(|index| open_goals(&certificate, index)).collect();
    let counted: Result<usize, _> = counts.into_iter().sum();
    if counted.map_err(refusal)? != open {
        return Err(Stop::fault("the prover left out a proof".to_owned()));
    }
    let digest = hex(&certificate.digest);
    Ok(Certified {
        bytes,
        digest,
        open_goals: open,
        path: None,
    })
}

pub fn refusal(error: pascheck::Error) -> Stop {
    match error.fault {
        Fault::Limit => {
            let message = format!("the certificate would pass a limit of the checker: {error}");
            Stop::rejected("limit", message)
        }
        _ => Stop::fault(format!("the checker refuses the prover's proof: {error}")),
    }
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

pub fn open_goals(certificate: &Certificate, unit: usize) -> Result<usize, pascheck::Error> {
    let mut open = 0;
    certificate.check_unit(unit, |_, event| {
        open += usize::from(matches!(event, Event::Goal(_, _, false)))
    })?;
    Ok(open)
}

/// Whether the checker refuses the proof for its size alone.
pub fn passes_a_limit(unit: &Unit, proof: &PackedProof) -> bool {
    pascheck::check(&alone(unit, proof)).is_err_and(|error| error.fault == Fault::Limit)
}
