//! One program: from its sources to a report and a certificate.

use std::path::{Path, PathBuf};

use pasver_vcgen::Loaded;

use crate::arguments::Verify;
use crate::cache::Cache;
use crate::certify::{Certified, certify};
use crate::files::{self, Reader};
use crate::finding::{Finding, Severity};
use crate::report::{Report, Written};
use crate::{Status, Stop, inference, load, units, vc_log};

pub fn program(path: &Path, options: &Verify, reader: &mut Reader) -> Report {
    let (mut report, mut formulas) = (Report::new(path), String::new());
    if let Err(stop) = verify(path, options, reader, &mut report, &mut formulas) {
        report.stop(stop);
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

fn cache(path: &Path, options: &Verify) -> Option<Cache> {
    let folder = options
        .cache
        .clone()
        .unwrap_or_else(|| files::named_after(path, "_d"));
    (!options.no_cache).then(|| Cache::new(&folder))
}

/// Fills the report, and `formulas` with the log of what is not proved.
fn verify(
    path: &Path,
    options: &Verify,
    reader: &mut Reader,
    report: &mut Report,
    formulas: &mut String,
) -> Result<(), Stop> {
    let mut opened = None;
    let loaded = load::program(
        path,
        &options.rules,
        reader,
        report,
        |loaded, input, includes| {
            opened = cache(path, options);
            inference::complete(loaded, input, includes, options, opened.as_ref())
        },
    );
    let Some(loaded) = loaded? else {
        return Ok(());
    };
    if let Some(name) = &options.unit {
        require_unit(&loaded, name)?;
    }
    if options.print_inferred {
        report.findings.extend(inference::listing(&loaded));
    }
    let results = units::prove_all(&loaded, options, opened.as_ref());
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
    let certified = certify(&claim, &proofs, open)?;
    if options.unit.is_none() || options.partial {
        save(certified, open, &options.certificate_path(path), report)?;
    }
    Ok(())
}

fn require_unit(loaded: &Loaded, name: &str) -> Result<(), Stop> {
    if !units::named(loaded, name).is_empty() {
        return Ok(());
    }
    let name_of = |unit| loaded.program.qualified_name(unit);
    let known = Vec::from_iter(loaded.units().into_iter().map(name_of)).join(", ");
    let message = format!("there is no unit `{name}`; the units are {known:.400}");
    Err(Stop::rejected("usage", message))
}

fn save(
    Certified { bytes, digest }: Certified,
    open_goals: usize,
    target: &Path,
    report: &mut Report,
) -> Result<(), Stop> {
    let is_target = |source: &PathBuf| files::is_same_file(source, target);
    let written = match report.paths.iter().any(is_target) {
        true => Err(files::cannot("write", target, "it is one of the sources")),
        false => files::write_atomically(target, &bytes),
    };
    written.map_err(|message| Stop::rejected("io", message))?;
    report.certificate = Some(Written {
        path: target.display().to_string(),
        bytes: bytes.len(),
        digest,
        open_goals,
    });
    Ok(())
}
