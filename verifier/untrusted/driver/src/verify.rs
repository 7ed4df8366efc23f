//! One program: from its sources to a report and a certificate.

use std::collections::BTreeMap;

use pasver_semantics::{BlockId, Origin};
use pasver_vcgen::{Loaded, StackClaims};

use crate::cache::Cache;
use crate::certify::{Certified, certify};
use crate::control::Control;
use crate::load::Program;
use crate::report::Report;
use crate::settings::Settings;
use crate::verdict::{Stop, Verdict};
use crate::{
    baseline, bugs, embedded, explain, inference, save, stack, threads, units, vc_log, warnings,
};

/// Verifies a program, and returns when that is done or cancelled.
pub fn verify(program: &Program, settings: &Settings, control: &Control) -> Report {
    let mut report = Report::new(&program.main);
    let work = || fill(program, settings, control, &mut report);
    if let Err(stop) = threads::in_parallel(settings.jobs, work) {
        report.stop(stop);
    }
    report
}

fn fill(
    program: &Program,
    settings: &Settings,
    control: &Control,
    report: &mut Report,
) -> Result<(), Stop> {
    control.stop_if_cancelled()?;
    let (mut bare, mut claims, mut fault, mut tables) =
        (None, StackClaims::default(), None, Vec::new());
    for path in settings.stack.iter().flat_map(|it| &it.frames) {
        let refuse =
            |cause| Stop::rejected("io", format!("cannot read `{}`: {cause}", path.display()));
        tables.push((
            path,
            report.snapshot.read(&program.files, path).map_err(refuse)?,
        ));
    }
    let loaded = program.load(report, |mut loaded, input, includes| {
        for (path, text) in &tables {
            if let Err((line, cause)) = stack::with_frames(&mut claims, &loaded, text) {
                fault = Some(Stop::rejected(
                    "io",
                    format!("{}:{line}: {cause}", path.display()),
                ));
                return loaded;
            }
        }
        if settings.stack.is_some() {
            match stack::bounded(&loaded, &mut claims, (input, includes), settings, control) {
                Some(bounded) => loaded = bounded,
                None => {
                    fault = Some(Stop::fault(
                        "a source has changed while it was read".to_owned(),
                    ))
                }
            }
        }
        let blocks = chosen(&loaded, settings);
        let completed = inference::complete(&loaded, blocks, input, includes, settings, control);
        bare = completed.map(|it| std::mem::replace(&mut loaded, it));
        loaded
    })?;
    fault.map_or(Ok(()), Err)?;
    let Some(loaded) = loaded else {
        return Ok(());
    };
    let mut certified = prove(&loaded, bare.as_ref(), settings, control, report)?;
    if let Some(wanted) = settings
        .stack
        .as_ref()
        .filter(|_| settings.only_unit.is_none())
        && !stack::report(&loaded, &claims, wanted, report)
    {
        (report.verdict, certified) = (Verdict::Failed, None);
    }
    if let Some(certified) = certified {
        let saved = save::certificate(certified, &report.texts.paths, settings, control)?;
        report.certificate = Some(saved);
        report
            .findings
            .extend(embedded::notice(&report.texts, &program.files));
    }
    Ok(())
}

fn chosen(loaded: &Loaded, settings: &Settings) -> Vec<BlockId> {
    match &settings.only_unit {
        Some(name) => units::named(loaded, name),
        None => loaded.units(),
    }
}

/// Fills the report, which holds the program's texts, and returns the certificate that is due. `bare` is
/// the program without its inferred clauses, if it has any.
pub fn prove(
    loaded: &Loaded,
    bare: Option<&Loaded>,
    settings: &Settings,
    control: &Control,
    report: &mut Report,
) -> Result<Option<Certified>, Stop> {
    if let Some(name) = &settings.only_unit {
        require_unit(loaded, name)?;
    }
    report.only_unit = settings.only_unit.clone();
    report.units.total = loaded.units().len();
    report.unsupported = unsupported(loaded);
    report.units.unsupported = report.unsupported.iter().map(|it| it.1).sum();
    control.stop_if_cancelled()?;
    report.findings.extend(warnings::of(&loaded.program));
    if settings.lists_inferred {
        report.findings.extend(explain::inferred::listing(loaded));
    }
    let cache = settings.cache.as_deref().map(Cache::new);
    let results = units::prove_all(loaded, &report.texts, settings, cache.as_ref(), control);
    if settings.lists_failed_goals {
        report.failed_goals = vc_log::formulas(&results);
    }
    let (mut claim, mut proofs, mut open) = (loaded.empty_claim(), Vec::new(), 0);
    let mut findings = Vec::new();
    for result in results {
        open += result.summary.checks.total - result.summary.checks.proved;
        report.count(result.summary, &result.unit, &result.is_proved);
        findings.extend(result.findings.into_iter().map(|it| (result.block, it)));
        claim.units.push(result.unit);
        proofs.push(result.proof);
    }
    baseline::sift(&mut findings, settings, report);
    if !control.cancel.is_cancelled() {
        bugs::diagnose(
            bare.unwrap_or(loaded),
            loaded,
            &mut findings,
            settings,
            control,
        );
    }
    report.findings.extend(findings.into_iter().map(|it| it.1));
    bugs::arrange(loaded, report);
    control.stop_if_cancelled()?;
    if claim.units.len() != report.units.total {
        return Err(Stop::fault("a unit has no result".to_owned()));
    }
    let has_failed = report.checks.proved < report.checks.total;
    if has_failed && !settings.allows_open_goals {
        report.verdict = Verdict::Failed;
        return Ok(None);
    }
    let certified = certify(&claim, &proofs, open)?;
    control.stop_if_cancelled()?;
    report.verdict = if has_failed {
        Verdict::Failed
    } else {
        Verdict::Verified
    };
    Ok((settings.only_unit.is_none() || settings.allows_open_goals).then_some(certified))
}

pub fn unsupported(loaded: &Loaded) -> Vec<(String, usize)> {
    let mut counts = BTreeMap::new();
    for block in &loaded.program.blocks {
        if let Origin::Unsupported(it) = &block.origin {
            *counts.entry(it.construct.clone()).or_default() += 1;
        }
    }
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|it| std::cmp::Reverse(it.1));
    counts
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
