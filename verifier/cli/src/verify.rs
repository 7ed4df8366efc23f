//! One program: from its sources to a report and a certificate.

use std::path::Path;

use pasver_certificates::{Claim, PackedProof};
use pasver_vcgen::Loaded;

use crate::arguments::Verify;
use crate::cache::Cache;
use crate::certify::certify;
use crate::files::{self, Reader};
use crate::finding::{Finding, Severity};
use crate::report::{Report, Written};
use crate::{Status, inference, units, vc_log};

/// An error that belongs to no line: its status, kind and message.
type Stop = (Status, &'static str, String);

pub fn program(path: &Path, options: &Verify, reader: &mut Reader) -> Report {
    let (mut report, mut formulas) = (Report::new(path), String::new());
    let outcome = load(path, options, reader, &mut report).and_then(|loaded| match loaded {
        Some(loaded) => prove(path, loaded, options, &mut report, &mut formulas),
        None => Ok(()),
    });
    if let Err((status, kind, message)) = outcome {
        report = report.end(status, kind, message);
    }
    if options.logs_vcs()
        && let Err(message) = vc_log::write(&files::named_after(path, "_d"), &report, &formulas)
    {
        report
            .findings
            .push(Finding::new(Severity::Warning, "io", None, message));
    }
    report
}

/// Yields nothing if the program is rejected; the report then says why.
fn load(
    path: &Path,
    options: &Verify,
    reader: &mut Reader,
    report: &mut Report,
) -> Result<Option<Loaded>, Stop> {
    let rules = &options.rules;
    let input = reader
        .input(path, rules)
        .map_err(|message| (Status::Rejected, "io", message))?;
    let mut includes = reader.includes(path);
    match Loaded::new(&input, &mut includes) {
        Ok(loaded) => {
            let cache = cache(path, options);
            let loaded =
                inference::complete(loaded, &input, &mut includes, options, cache.as_ref());
            if options.print_inferred {
                report.findings.extend(inference::listing(&loaded));
            }
            report.paths = files::paths_of(&loaded.sources, path, rules);
            Ok(Some(loaded))
        }
        Err(rejected) => {
            report
                .findings
                .extend(rejected.errors.into_iter().map(Finding::from));
            report.paths = files::paths_of(&rejected.sources, path, rules);
            report.sources = rejected.sources;
            Ok(None)
        }
    }
}

fn cache(path: &Path, options: &Verify) -> Option<Cache> {
    let folder = options
        .cache
        .clone()
        .unwrap_or_else(|| files::named_after(path, "_d"));
    (!options.no_cache).then(|| Cache::new(&folder))
}

fn prove(
    path: &Path,
    loaded: Loaded,
    options: &Verify,
    report: &mut Report,
    formulas: &mut String,
) -> Result<(), Stop> {
    if let Some(name) = options
        .unit
        .as_ref()
        .filter(|name| units::named(&loaded, name).is_empty())
    {
        let known: Vec<String> = loaded
            .units()
            .iter()
            .map(|&unit| loaded.program.qualified_name(unit))
            .collect();
        return Err((
            Status::Rejected,
            "usage",
            format!(
                "there is no unit `{name}`; the units are {:.400}",
                known.join(", ")
            ),
        ));
    }
    let results = units::prove_all(&loaded, options, cache(path, options).as_ref());
    if options.logs_vcs() {
        *formulas = vc_log::formulas(&results);
    }
    let (mut claim, mut proofs, mut open) = (loaded.empty_claim(), Vec::new(), 0);
    for result in results {
        report.count(&result);
        open += result
            .is_proved
            .iter()
            .filter(|&&is_proved| !is_proved)
            .count();
        report.findings.extend(result.findings);
        claim.units.push(result.unit);
        proofs.push(result.proof);
    }
    report.sources = loaded.sources;
    report.only_unit = options.unit.clone();
    report.sort_findings();
    let has_failed = report.checks.proved < report.checks.total;
    report.status = if has_failed {
        Status::Failed
    } else {
        Status::Verified
    };
    if has_failed && !options.partial {
        return Ok(());
    }
    let target =
        (options.unit.is_none() || options.partial).then(|| options.certificate_path(path));
    check_and_save(&claim, &proofs, open, target.as_deref(), report)
}

/// Nothing counts as proved until the checker has accepted it, whether or not it is saved.
fn check_and_save(
    claim: &Claim,
    proofs: &[PackedProof],
    open: usize,
    target: Option<&Path>,
    report: &mut Report,
) -> Result<(), Stop> {
    let certified = certify(claim, proofs).map_err(|error| match error.fault {
        pascheck::Fault::Limit => (
            Status::Rejected,
            "limit",
            format!("the certificate would pass a limit of the checker: {error}"),
        ),
        _ => (
            Status::Fault,
            "internal",
            format!("the checker refuses the prover's proof: {error}"),
        ),
    })?;
    if certified.open_goals != open {
        return Err((
            Status::Fault,
            "internal",
            "the prover left out a proof".to_owned(),
        ));
    }
    let Some(target) = target else {
        return Ok(());
    };
    let written = if report
        .paths
        .iter()
        .any(|source| files::is_same_file(source, target))
    {
        Err("it is one of the sources".to_owned())
    } else {
        files::write_atomically(target, &certified.bytes).map_err(|error| files::cause(&error))
    };
    written.map_err(|cause| {
        (
            Status::Rejected,
            "io",
            format!("cannot write `{}`: {cause}", target.display()),
        )
    })?;
    let (path, bytes) = (target.display().to_string(), certified.bytes.len());
    report.certificate = Some(Written {
        path,
        bytes,
        digest: certified.digest,
        open_goals: open,
    });
    Ok(())
}
