//! Honest and forged certificates, all with proofs that the checker accepts.

// Each test program uses its own part of this.
#![allow(dead_code)]

use pasaudit::{Given, Program, Report, Verdict};
use pasver_certificates::{Annotation, Claim, Source, write_certificate};
use pasver_prover::{Settings, prove};

/// Goals that the prover cannot prove are left open.
pub fn certify(claim: &Claim) -> Vec<u8> {
    let settings = Settings::default();
    let proofs = claim
        .units
        .iter()
        .map(|unit| prove(unit, &settings).proof.pack(unit));
    write_certificate(claim, &proofs.collect::<Vec<_>>())
}

/// Audits against the embedded files.
pub fn audit(certificate: &[u8]) -> Report {
    pasaudit::audit(certificate, Given::default())
}

/// Audits against a copy of the program, whose includes are these files.
pub fn audit_against(certificate: &[u8], main: &[u8], includes: &[(&str, &str)]) -> Report {
    let mut includes = |path: &str| match includes.iter().find(|(name, _)| *name == path) {
        Some((_, text)) => Ok(text.as_bytes().to_vec()),
        None => Err("there is no such file".to_owned()),
    };
    let program = Some(Program {
        name: "copy".to_owned(),
        content: main.to_vec(),
        includes: &mut includes,
    });
    pasaudit::audit(
        certificate,
        Given {
            program,
            rules: Vec::new(),
        },
    )
}

pub fn kinds(report: &Report) -> Vec<&str> {
    report
        .differences
        .iter()
        .map(|difference| difference.kind)
        .collect()
}

/// The claim passes the checker in full and fails the audit. Returns the named difference.
pub fn exposed(claim: &Claim, kind: &str) -> String {
    let certificate = certify(claim);
    assert_eq!(pascheck::check(&certificate).unwrap().open, []);
    let report = audit(&certificate);
    assert_eq!(report.verdict, Verdict::Mismatch);
    assert!(report.assumptions.is_empty());
    let named = report
        .differences
        .iter()
        .find(|difference| difference.kind == kind);
    named
        .unwrap_or_else(|| panic!("{:?}", report.differences))
        .message
        .clone()
}

pub const PUMP: &str = include_str!("pump.pf");
pub const LIMITS: [(&str, &str); 1] = [("limits.inc", "const top = 100;\n")];

/// The claim of a program that may include [`LIMITS`].
pub fn claim_of(program: &[u8]) -> Claim {
    claim_with(program, &[])
}

pub fn claim_with(program: &[u8], annotations: &[Annotation]) -> Claim {
    let main = Source {
        role: "main".to_owned(),
        name: "pump.pf".to_owned(),
        content: program.to_vec(),
    };
    let input = pasver_vcgen::recorded_input(&[main], annotations);
    let mut includes = |_: &str| Ok(LIMITS[0].1.as_bytes().to_vec());
    let generated = pasver_vcgen::generate(&input, &mut includes);
    generated.map_err(|rejected| rejected.errors).unwrap().claim
}
