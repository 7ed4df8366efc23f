//! Verifying a certificate's embedded sources again, with this release.
//!
//! Nothing else of the old certificate is believed, and no source is read from the disk. Its
//! inferred clauses are tried first, since this release might not find them again.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pasaudit::output::is_same_file;
use pascheck::Certificate;
use pasver_certificates::{Annotation, Position, Source};
use pasver_fpc::FreePascal;
use pasver_infer::loops_of;
use pasver_prover::Reason;
use pasver_semantics::{BlockId, FrontEnd, PascalFrontEnd};
use pasver_syntax::{Location, Sources, recorded_name};
use pasver_vcgen::{Input, Loaded};

use crate::certify::Certified;
use crate::control::Control;
use crate::finding::{Ending, Finding, Severity};
use crate::report::{Origin, Report, UnitSummary};
use crate::settings::Settings;
use crate::smt::Answer;
use crate::texts::Texts;
use crate::verdict::{Stop, Verdict};
use crate::{inference, load, save, smt, threads, verify};

/// Verifies the sources in the certificate `bytes`, which messages call `path`. The file at that
/// path is never replaced. Findings name the files as the certificate does.
///
/// A renewal covers the whole program and has no open goal, whatever the settings. It may take
/// several rounds, each with its own events.
pub fn renew(path: &Path, bytes: &[u8], settings: &Settings, control: &Control) -> Report {
    let settings = &Settings {
        only_unit: None,
        allows_open_goals: false,
        ..settings.clone()
    };
    let mut report = Report::new(path);
    let work = || fill(path, bytes, settings, control, &mut report);
    if let Err(stop) = threads::in_parallel(settings.jobs, work) {
        report.stop(stop);
    }
    report
}

fn fill(
    path: &Path,
    bytes: &[u8],
    settings: &Settings,
    control: &Control,
    report: &mut Report,
) -> Result<(), Stop> {
    let shown = path.display();
    if settings
        .output
        .as_ref()
        .is_some_and(|output| is_same_file(output, path))
    {
        let message = format!("the new certificate would replace `{shown}`; choose another name");
        return Err(Stop::rejected("io", message));
    }
    let refuse =
        |why: String| Stop::rejected("certificate", format!("cannot renew `{shown}`: {why}"));
    let old = Certificate::read(bytes).map_err(|error| refuse(error.to_string()))?;
    let Some(main) = old.sources.first().filter(|source| source.role == "main") else {
        return Err(refuse("it embeds no main file".to_owned()));
    };
    let certified = match old.language {
        pasver_vcgen::LANGUAGE | pasver_fpc::LANGUAGE => program(&old, settings, control, report)?,
        pasver_smtlib::LANGUAGE => script(main, settings, control, report)?,
        other => return Err(refuse(format!("the language \"{other:.40}\" is unknown"))),
    };
    if let Some(certified) = certified {
        report.certificate = Some(save::certificate(certified, &[], settings, control)?);
    }
    Ok(())
}

fn script(
    main: &pascheck::Source,
    settings: &Settings,
    control: &Control,
    report: &mut Report,
) -> Result<Option<Certified>, Stop> {
    let path = Path::new(main.name);
    *report = Report::new(path);
    let script = smt::read(path, main.content)?;
    let answer = smt::answer(&script, settings, control)?;
    let (unit, is_proved) = (script.unit(), [matches!(answer, Answer::Unsat(_))]);
    let summary = UnitSummary::new(unit, &Default::default(), Origin::Prover, &is_proved);
    report.units.total = 1;
    report.count(summary, unit, &is_proved);
    let (ending, message) = match answer {
        Answer::Unsat(certified) => {
            report.verdict = Verdict::Verified;
            return Ok(Some(certified));
        }
        Answer::Sat(_) => (None, "the script is satisfiable: its answer is sat"),
        Answer::Unknown(reason) => {
            let ending = match reason {
                Reason::Budget => Ending::OutOfBudget,
                Reason::Incomplete => Ending::Undecided,
            };
            (
                Some(ending),
                "cannot prove that the script is unsatisfiable",
            )
        }
    };
    let finding = Finding::new(Severity::Error, "unsat", None, message.to_owned());
    report.findings.push(Finding { ending, ..finding });
    report.verdict = Verdict::Failed;
    Ok(None)
}

/// A unit keeps its embedded clauses if they still prove it, and otherwise gets new ones.
fn program(
    old: &Certificate,
    settings: &Settings,
    control: &Control,
    report: &mut Report,
) -> Result<Option<Certified>, Stop> {
    let mut renewal = Renewal {
        old,
        control,
        input: recorded_input(old),
        proved: BTreeSet::new(),
    };
    let mut rounds = vec![Some(settings.clone())];
    if !old.annotations.is_empty() {
        // They may have been inferred beside a written STATE, which is not done by default.
        let strengthened = Settings {
            strengthens: true,
            ..settings.clone()
        };
        rounds.insert(0, None);
        rounds.extend((!settings.strengthens).then_some(Some(strengthened)));
    }
    for inference in &rounds {
        *report = Report::new(Path::new(&renewal.input.main.name));
        if let Some(certified) = renewal.round(inference.as_ref(), settings, report)? {
            return Ok(Some(certified));
        }
    }
    Ok(None)
}

struct Renewal<'a> {
    old: &'a Certificate<'a>,
    control: &'a Control<'a>,
    /// The embedded files, with the clauses that are still to be tried or have served.
    input: Input,
    /// The units that an earlier round has proved.
    proved: BTreeSet<String>,
}

impl Renewal<'_> {
    /// Verifies the program once. With `inference`, the units that are not yet proved get new
    /// clauses first.
    fn round(
        &mut self,
        inference: Option<&Settings>,
        settings: &Settings,
        report: &mut Report,
    ) -> Result<Option<Certified>, Stop> {
        let (input, control) = (&self.input, self.control);
        let includes = &mut |path: &str| embedded_include(self.old, path);
        let loaded = Loaded::with(front_end(self.old), input, includes).map(|loaded| {
            let Some(settings) = inference else {
                return loaded;
            };
            let mut blocks = loaded.units();
            blocks.retain(|&block| !self.is_proved(&loaded, block));
            inference::complete(loaded, blocks, input, includes, settings, control)
        });
        let Some(loaded) = load::record(loaded, embedded_texts, report) else {
            self.input.annotations.clear();
            self.proved.clear();
            return Ok(None);
        };
        let certified = verify::prove(&loaded, settings, control, report)?;
        let proved = report
            .finished
            .iter()
            .filter(|it| it.checks.proved == it.checks.total);
        self.proved = proved.map(|unit| unit.name.clone()).collect();
        self.keep_clauses_that_served(&loaded);
        Ok(certified)
    }

    fn is_proved(&self, loaded: &Loaded, block: BlockId) -> bool {
        self.proved.contains(&loaded.program.qualified_name(block))
    }

    fn keep_clauses_that_served(&mut self, loaded: &Loaded) {
        let proved = loaded
            .units()
            .into_iter()
            .filter(|&it| self.is_proved(loaded, it));
        let loops = proved.flat_map(|block| loops_of(loaded, block));
        let places: BTreeSet<Location> =
            loops.map(|it| loaded.sources.locate(it.keyword)).collect();
        let mut annotations =
            pasver_vcgen::recorded_input(&[], &loaded.empty_claim().annotations).annotations;
        annotations.retain(|(place, _)| places.contains(place));
        self.input.annotations = annotations;
    }
}

fn front_end(old: &Certificate) -> Arc<dyn FrontEnd> {
    match old.language {
        pasver_fpc::LANGUAGE => Arc::new(FreePascal::recorded(&old.options)),
        _ => Arc::new(PascalFrontEnd),
    }
}

fn recorded_input(old: &Certificate) -> Input {
    let source = |source: &pascheck::Source| Source {
        role: source.role.to_owned(),
        name: source.name.to_owned(),
        content: source.content.to_vec(),
    };
    let annotation = |annotation: &pascheck::Annotation| {
        let [source, line, column] = annotation.position;
        Annotation {
            position: Position {
                source,
                line,
                column,
            },
            text: annotation.text.to_owned(),
        }
    };
    let mut input = pasver_vcgen::recorded_input(
        &Vec::from_iter(old.sources.iter().map(source)),
        &Vec::from_iter(old.annotations.iter().map(annotation)),
    );
    // A folder in the name would decide which of the embedded files an include means.
    input.main.name = load::file_name(Path::new(&input.main.name));
    input
}

fn embedded_include(old: &Certificate, path: &str) -> Result<Vec<u8>, String> {
    let name = recorded_name(path);
    let mut includes = old.sources.iter().filter(|source| source.role == "include");
    match includes.find(|source| source.name == name) {
        Some(source) => Ok(source.content.to_vec()),
        None => Err(format!(
            "{}: the certificate does not embed it",
            pasver_syntax::ABSENT
        )),
    }
}

fn embedded_texts(sources: Sources) -> Texts {
    let paths = sources
        .files()
        .iter()
        .map(|file| PathBuf::from(&file.path))
        .collect();
    Texts { sources, paths }
}
