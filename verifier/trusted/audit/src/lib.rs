//! Binds a certificate to its source. Trusted, and built from trusted crates alone.
//!
//! **The guarantee.** If [`audit`] says [`Verdict::Valid`], the checker has accepted a proof of
//! every goal, and the certificate's claim is byte for byte the one that this program generates
//! from the source, but for the generator's name.
//!
//! This file makes that decision; `inputs` and `regenerate` feed it. `differences` can only
//! refuse and explain; `formula` and `render` only print, and `output` only saves.

mod differences;
pub mod folders;
pub mod formula;
mod inputs;
pub mod output;
mod regenerate;
pub mod render;
mod report;

use std::thread;

use pascheck::{Certificate, Event, Fault};
use pasver_certificates::{PackedProof, digest_of, write_certificate};

use inputs::Inputs;
pub use inputs::{Demands, Given, Program};
pub use pasver_fpc::{FreePascal, Mode};
use regenerate::{Refusal, regenerate};
pub use report::{Assumption, Check, Difference, File, Report, Unit, Verdict};

/// This program's name and version.
pub const VERSION: &str = concat!("pasaudit ", env!("CARGO_PKG_VERSION"));

/// Audits a certificate against the given files, and against its embedded ones for the rest.
pub fn audit(bytes: &[u8], given: Given) -> Report {
    audit_demanding(bytes, given, &Demands::default())
}

/// As [`audit`]. A certificate that does not meet the demands is a mismatch.
pub fn audit_demanding(bytes: &[u8], given: Given, demands: &Demands) -> Report {
    let builder = thread::Builder::new().stack_size(pasver_syntax::limits::STACK_BYTES);
    thread::scope(
        |scope| match builder.spawn_scoped(scope, || examine(bytes, given, demands)) {
            Ok(worker) => worker
                .join()
                .unwrap_or_else(|_| Report::unreadable("the audit broke down")),
            Err(error) => Report::unreadable(&format!("there is no memory for a stack: {error}")),
        },
    )
}

fn examine(bytes: &[u8], given: Given, demands: &Demands) -> Report {
    let mut report = Report::new(digest_of(bytes));
    let checked = Certificate::read(bytes).and_then(|certificate| {
        let units = check_proofs(&certificate)?;
        Ok((certificate, units))
    });
    match checked {
        Ok((certificate, units)) => {
            report.describe(&certificate, units);
            report.verdict = bind(Inputs::new(&certificate, given, demands), &mut report);
        }
        Err(error) if error.fault == Fault::Invalid => report.refuse(Verdict::Invalid, &error),
        Err(error) => report.refuse(Verdict::Unreadable, &error),
    }
    report
}

fn check_proofs(certificate: &Certificate) -> Result<Vec<Unit>, pascheck::Error> {
    let mut units = Vec::new();
    for (index, unit) in certificate.units.iter().enumerate() {
        let mut checks = Vec::new();
        certificate.check_unit(index, |_, event| {
            if let Event::Goal(_, goal, is_proved) = event {
                checks.push(Check::new(certificate, goal, is_proved));
            }
        })?;
        let name = report::shortened(unit.name);
        units.push(Unit { name, checks });
    }
    Ok(units)
}

/// Regenerates the claim of a certificate whose proofs have passed, and compares.
fn bind(mut inputs: Inputs, report: &mut Report) -> Verdict {
    let certificate = inputs.certificate;
    let regenerated = regenerate(&mut inputs);
    differences::in_inputs(&inputs, report);
    let is_other_source = !report.differences.is_empty();
    let mut regenerated = match regenerated {
        Ok(regenerated) => regenerated,
        Err(Refusal { reason, .. }) if inputs.lacks_include && !is_other_source => {
            report.refusal = Some(reason);
            return Verdict::Unreadable;
        }
        Err(Refusal { generator, reason }) => {
            report.differ("regeneration", reason);
            let is_ours = generator == Some(certificate.generator);
            report.own_generator = generator;
            return failure(is_ours || is_other_source);
        }
    };
    report.own_generator = Some(regenerated.generator);
    // Another version that arrives at the same statement has made no difference.
    regenerated.claim.generator = certificate.generator.to_owned();
    let no_proofs = vec![PackedProof::default(); regenerated.claim.units.len()];
    let bytes = write_certificate(&regenerated.claim, &no_proofs);
    match Certificate::read(&bytes) {
        Ok(expected) if expected.digest == certificate.digest && !is_other_source => {
            report.assumptions = regenerated.assumptions;
            report.assumptions.sort_by_key(|it| it.position);
            let is_complete = report.checks().all(|check| check.is_proved);
            return match is_complete {
                true => Verdict::Valid,
                false => Verdict::Incomplete,
            };
        }
        Ok(expected) => differences::in_claims(certificate, &expected, report),
        Err(error) => report.differ("regeneration", error.to_string()),
    }
    failure(regenerated.generator == certificate.generator || is_other_source)
}

/// A difference that another generator may explain proves nothing either way.
fn failure(is_certain: bool) -> Verdict {
    match is_certain {
        true => Verdict::Mismatch,
        false => Verdict::Unconfirmed,
    }
}
