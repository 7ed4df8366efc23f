//! Binds a certificate to its source. Trusted, and built from trusted crates alone.
//!
//! **The guarantee.** If [`audit`] says [`Verdict::Valid`], the checker has accepted a proof of
//! every goal, and the certificate's claim is byte for byte the one that this program generates
//! from the source, but for the generator's name.
//!
//! This file makes that decision; `inputs` and `regenerate` feed it. `differences` can only
//! refuse and explain; `reach` only qualifies what is printed; `formula` and `render` only print,
//! and `output` only saves.

pub mod arithmetic;
mod differences;
pub mod folders;
pub mod formula;
mod inputs;
pub mod language;
pub mod output;
mod reach;
mod regenerate;
pub mod render;
mod report;

use std::panic::{self, AssertUnwindSafe};
use std::thread;

use pascheck::{Certificate, Event, Fault};
use pasver_certificates::{PackedProof, Source, digest_of, write_certificate};
use pasver_vcgen::Loaded;

use inputs::Inputs;
pub use inputs::{Demands, Given, Program};
pub use pasver_fpc::{FreePascal, Mode};
use reach::Reach;
use regenerate::{Refusal, Regenerated, regenerate};
pub use report::{Assumption, Check, Difference, File, Report, Unit, Verdict};

/// This program's name and version.
pub const VERSION: &str = concat!("pasaudit ", env!("CARGO_PKG_VERSION"));

/// Audits a certificate against the given files, and against its embedded ones for the rest.
pub fn audit(bytes: &[u8], given: Given) -> Report {
    audit_demanding(bytes, given, &Demands::default())
}

/// As [`audit`]. A certificate that does not meet the demands is a mismatch.
pub fn audit_demanding(bytes: &[u8], given: Given, demands: &Demands) -> Report {
    on_a_deep_stack(|| examine(bytes, given, demands, |_, _| None)).report
}

/// As [`audit_demanding`], and also finds the code that is shown never to run. The verdict is the same.
pub fn audit_in_full(bytes: &[u8], given: Given, demands: &Demands) -> Audit {
    // A fault in this only costs the report its detail.
    let find_reach: FindReach = |program, certificate| {
        panic::catch_unwind(AssertUnwindSafe(|| reach::examine(program, certificate))).ok()
    };
    on_a_deep_stack(|| examine(bytes, given, demands, find_reach))
}

/// A report, with what is known of the code that can run. Its methods are in [`render`].
#[derive(Clone, Debug)]
pub struct Audit {
    report: Report,
    /// Only for a program whose statement is the certificate's.
    reach: Option<Reach>,
}

impl Audit {
    /// The verdict and its details.
    pub fn report(&self) -> &Report {
        &self.report
    }
}

impl From<Report> for Audit {
    fn from(report: Report) -> Audit {
        Audit {
            report,
            reach: None,
        }
    }
}

fn on_a_deep_stack(work: impl FnOnce() -> Audit + Send) -> Audit {
    let builder = thread::Builder::new().stack_size(pasver_syntax::limits::STACK_BYTES);
    let failed = |reason: &str| Report::unreadable(reason).into();
    thread::scope(|scope| match builder.spawn_scoped(scope, work) {
        Ok(worker) => worker
            .join()
            .unwrap_or_else(|_| failed("the audit broke down")),
        Err(error) => failed(&format!("there is no memory for a stack: {error}")),
    })
}

type FindReach = fn(&Loaded, &Certificate) -> Option<Reach>;

fn examine(bytes: &[u8], given: Given, demands: &Demands, find_reach: FindReach) -> Audit {
    let (mut report, mut reach) = (Report::new(digest_of(bytes)), None);
    let checked = Certificate::read(bytes).and_then(|certificate| {
        let units = check_proofs(&certificate)?;
        Ok((certificate, units))
    });
    match checked {
        Ok((certificate, units)) => {
            report.describe(&certificate, units);
            let (verdict, program) = bind(Inputs::new(&certificate, given, demands), &mut report);
            report.verdict = verdict;
            reach = program.and_then(|it| find_reach(&it, &certificate));
        }
        Err(error) if error.fault == Fault::Invalid => report.refuse(Verdict::Invalid, &error),
        Err(error) => report.refuse(Verdict::Unreadable, &error),
    }
    Audit { report, reach }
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

/// Regenerates the claim of a certificate whose proofs have passed, and compares. Also returns the
/// program, if the claim is a program's.
fn bind(mut inputs: Inputs, report: &mut Report) -> (Verdict, Option<Loaded>) {
    let certificate = inputs.certificate;
    let regenerated = regenerate(&mut inputs);
    if let Ok(Regenerated { claim, .. }) = &regenerated {
        // The generator also opens files that it then has no use for.
        let is_used = |file: &Source| claim.sources.iter().any(|it| it.name == file.name);
        inputs
            .given_files
            .retain(|it| it.role != "include" || is_used(it));
    }
    differences::in_inputs(&inputs, report);
    let is_other_source = !report.differences.is_empty();
    let mut regenerated = match regenerated {
        Ok(regenerated) => regenerated,
        Err(Refusal { reason, .. }) if inputs.lacks_include && !is_other_source => {
            report.refusal = Some(reason);
            return (Verdict::Unreadable, None);
        }
        Err(Refusal { generator, reason }) => {
            report.differ("regeneration", reason);
            let is_ours = generator == Some(certificate.generator);
            report.own_generator = generator;
            return (failure(is_ours || is_other_source), None);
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
                true => (Verdict::Valid, regenerated.program),
                false => (Verdict::Incomplete, regenerated.program),
            };
        }
        Ok(expected) => differences::in_claims(certificate, &expected, report),
        Err(error) => report.differ("regeneration", error.to_string()),
    }
    let is_ours = regenerated.generator == certificate.generator;
    (failure(is_ours || is_other_source), None)
}

/// A difference that another generator may explain proves nothing either way.
fn failure(is_certain: bool) -> Verdict {
    match is_certain {
        true => Verdict::Mismatch,
        false => Verdict::Unconfirmed,
    }
}
