//! `pasver FILE`: from sources to a report and a certificate.

use std::path::Path;

use pasver_certificates::{PackedProof, Unit};
use pasver_prover::{Outcome, Settings};
use pasver_semantics::BlockId;
use pasver_syntax::limits::STACK_BYTES;
use pasver_vcgen::{Input, Loaded};
use rayon::prelude::*;

use crate::arguments::Verify;
use crate::certify::certify;
use crate::finding::{Finding, Severity};
use crate::report::{self, Report, Written};
use crate::{Status, explain, files, terminal, vacuity};

pub fn command(options: &Verify) -> Status {
    if options.output.is_some() && options.files.len() > 1 {
        return terminal::fail(
            Status::Rejected,
            "--output names one certificate, so it takes one program",
        );
    }
    let threads = options.jobs.map_or(0, usize::from);
    let pool = match rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .use_current_thread()
        .build()
    {
        Ok(pool) => pool,
        Err(error) => {
            return terminal::fail(Status::Rejected, &format!("cannot start threads: {error}"));
        }
    };
    let verify = |path: &Path| {
        let report = pool.install(|| verify_file(path, options));
        report::print(&report, options.format);
        report.status
    };
    options
        .files
        .iter()
        .map(|path| verify(path))
        .max()
        .unwrap_or(Status::Rejected)
}

fn verify_file(path: &Path, options: &Verify) -> Report {
    let mut report = Report::new(path);
    let input = match files::read_named(path) {
        Ok(main) => Input {
            main,
            ..Input::default()
        },
        Err(cause) => {
            return report.end(
                Status::Rejected,
                "io",
                format!("cannot read `{}`: {cause}", path.display()),
            );
        }
    };
    let loaded = match Loaded::new(&input, &mut files::include_loader(path)) {
        Ok(loaded) => loaded,
        Err(rejected) => {
            report
                .findings
                .extend(rejected.errors.into_iter().map(Finding::from));
            report.paths = files::paths_of(&rejected.sources, path, &[]);
            return Report {
                status: Status::Rejected,
                sources: rejected.sources,
                ..report
            };
        }
    };
    report.paths = files::paths_of(&loaded.sources, path, &[]);

    let settings = Settings {
        budget: options.budget,
        ..Settings::default()
    };
    let results: Vec<UnitResult> = loaded
        .units()
        .into_par_iter()
        .map(|block| prove_unit(&loaded, block, &settings))
        .collect();
    let (mut claim, mut proofs) = (loaded.empty_claim(), Vec::new());
    for result in results {
        report.count(&result.unit, &result.is_proved);
        report.findings.extend(result.findings);
        claim.units.push(result.unit);
        proofs.push(result.proof);
    }
    report.sources = loaded.sources;
    report.sort_findings();

    let open = report.checks.total - report.checks.proved;
    report.status = if open == 0 {
        Status::Verified
    } else {
        Status::Failed
    };
    if open > 0 && !options.partial {
        return report;
    }
    let certified = match certify(&claim, &proofs) {
        Ok(certified) if certified.open_goals == open => certified,
        Ok(_) => {
            return report.end(
                Status::Fault,
                "internal",
                "the prover left out a proof".to_owned(),
            );
        }
        Err(error) if error.fault == pascheck::Fault::Limit => {
            return report.end(
                Status::Rejected,
                "limit",
                format!("the certificate would pass a limit of the checker: {error}"),
            );
        }
        Err(error) => {
            return report.end(
                Status::Fault,
                "internal",
                format!("the checker refuses the prover's proof: {error}"),
            );
        }
    };
    let target = options
        .output
        .clone()
        .unwrap_or_else(|| files::named_after(path, ".pcert"));
    let written = if report
        .paths
        .iter()
        .any(|source| files::is_same_file(source, &target))
    {
        Err("it is one of the sources".to_owned())
    } else {
        files::write_atomically(&target, &certified.bytes).map_err(|error| files::cause(&error))
    };
    if let Err(cause) = written {
        return report.end(
            Status::Rejected,
            "io",
            format!("cannot write `{}`: {cause}", target.display()),
        );
    }
    let (path, bytes) = (target.display().to_string(), certified.bytes.len());
    report.certificate = Some(Written {
        path,
        bytes,
        digest: certified.digest,
    });
    report
}

struct UnitResult {
    unit: Unit,
    proof: PackedProof,
    /// For each goal.
    is_proved: Vec<bool>,
    findings: Vec<Finding>,
}

fn prove_unit(loaded: &Loaded, block: BlockId, settings: &Settings) -> UnitResult {
    let lowered = loaded.lower(block);
    let attempt = pasver_prover::prove(&lowered.unit, settings);
    let mut findings = explain::failures(loaded, &lowered, &attempt.outcomes);
    if findings
        .iter()
        .all(|finding| finding.severity != Severity::Error)
    {
        findings.extend(vacuity::warnings(&lowered));
    }
    UnitResult {
        proof: attempt.proof.pack(&lowered.unit),
        is_proved: attempt
            .outcomes
            .iter()
            .map(|outcome| matches!(outcome, Outcome::Proved))
            .collect(),
        unit: lowered.unit,
        findings,
    }
}
