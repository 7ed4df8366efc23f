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
use pasver_infer::{Inference, loops_of};
use pasver_prover::{Outcome, Reason};
use pasver_semantics::{BlockId, FrontEnd, PascalFrontEnd};
use pasver_syntax::{Location, Sources, recorded_name};
use pasver_vcgen::{Bounded, Input, Loaded, StackClaims};

use crate::certify::{Certified, certify};
use crate::control::Control;
use crate::finding::{Ending, Finding, Severity};
use crate::report::{Origin, Report, UnitSummary};
use crate::settings::Settings;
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
        pasver_smtlib::LANGUAGE => script(&old, main, settings, control, report)?,
        other => return Err(refuse(format!("the language \"{other:.40}\" is unknown"))),
    };
    if let Some(certified) = certified {
        report.certificate = Some(save::certificate(certified, &[], settings, control)?);
    }
    Ok(())
}

/// The same queries are claimed again.
fn script(
    old: &Certificate,
    main: &pascheck::Source,
    settings: &Settings,
    control: &Control,
    report: &mut Report,
) -> Result<Option<Certified>, Stop> {
    let path = Path::new(main.name);
    *report = Report::new(path);
    let malformed = || Stop::rejected("certificate", "the list of queries is malformed".to_owned());
    let numbers = pasver_smtlib::claimed_queries(&old.options).ok_or_else(malformed)?;
    let coverage = pasver_smtlib::read_queries(&load::file_name(path), main.content, &numbers);
    let coverage = coverage.map_err(|error| smt::refusal(path, &error))?;
    let (units, settings) = (&coverage.claim.units, smt::prover_settings(settings.budget));
    report.units.total = units.len();
    let mut proofs = Vec::new();
    for ((unit, guides), number) in units.iter().zip(&coverage.guides).zip(numbers) {
        let attempt = pasver_prover::prove_guided(&control.cancel, unit, guides, &settings);
        let attempt = attempt.ok_or_else(Stop::cancelled)?;
        let is_proved = [matches!(attempt.outcomes[0], Outcome::Proved)];
        let summary = UnitSummary::new(unit, &Default::default(), Origin::Prover, &is_proved);
        report.count(summary, unit, &is_proved);
        let ending = match attempt.outcomes[0] {
            Outcome::Proved => {
                proofs.push(attempt.proof.pack(unit));
                continue;
            }
            Outcome::Refuted(_) if !coverage.is_approximate => None,
            Outcome::Unknown {
                reason: Reason::Budget,
                ..
            } => Some(Ending::OutOfBudget),
            _ => Some(Ending::Undecided),
        };
        let subject = match coverage.queries {
            1 => "the script".to_owned(),
            _ => format!("query {number}"),
        };
        let message = match ending {
            None => format!("{subject} is satisfiable: its answer is sat"),
            Some(_) => format!("cannot prove that {subject} is unsatisfiable"),
        };
        let finding = Finding::new(Severity::Error, "unsat", None, message);
        report.findings.push(Finding { ending, ..finding });
    }
    if proofs.len() < units.len() {
        report.verdict = Verdict::Failed;
        return Ok(None);
    }
    let certified = certify(&coverage.claim, &proofs, 0)?;
    report.verdict = Verdict::Verified;
    Ok(Some(certified))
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
    let has_contracts = old.language == pasver_fpc::LANGUAGE;
    if !old.annotations.is_empty() {
        // They may have been inferred beside a written STATE, which is not done by default.
        let strengthened = Settings {
            strengthens: true,
            ..settings.clone()
        };
        rounds.insert(0, None);
        rounds.extend((has_contracts || !settings.strengthens).then_some(Some(strengthened)));
    }
    for (number, inference) in (1..).zip(&rounds) {
        // A kept contract may ask more of a failing caller than that can give.
        if has_contracts && number == rounds.len() {
            renewal.forget();
        }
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
        let mut bare = None;
        let loaded = Loaded::with(front_end(self.old), input, includes).map(|mut loaded| {
            let Some(settings) = inference else {
                return loaded;
            };
            let mut blocks = loaded.units();
            blocks.retain(|&block| !self.is_proved(&loaded, block));
            let completed =
                inference::complete(&loaded, blocks, input, includes, settings, control);
            bare = completed.map(|it| std::mem::replace(&mut loaded, it));
            loaded
        });
        let Some(loaded) = load::record(loaded, embedded_texts, report) else {
            self.forget();
            return Ok(None);
        };
        let certified = verify::prove(&loaded, bare.as_ref(), settings, control, report)?;
        let proved = report
            .finished
            .iter()
            .filter(|it| it.checks.proved == it.checks.total);
        self.proved = proved.map(|unit| unit.name.clone()).collect();
        self.keep_clauses_that_served(&loaded, settings);
        Ok(certified)
    }

    fn is_proved(&self, loaded: &Loaded, block: BlockId) -> bool {
        self.proved.contains(&loaded.program.qualified_name(block))
    }

    fn forget(&mut self) {
        self.input.annotations.clear();
        self.proved.clear();
    }

    /// A unit that is inferred together with a failing one gets new clauses too, so it keeps none.
    fn keep_clauses_that_served(&mut self, loaded: &Loaded, settings: &Settings) {
        let mut failed = loaded.units();
        failed.retain(|&it| !self.is_proved(loaded, it));
        let groups =
            Inference::new(loaded).groups(&failed, &inference::settings_for(loaded, settings));
        for block in groups.concat() {
            self.proved.remove(&loaded.program.qualified_name(block));
        }
        let proved = loaded
            .units()
            .into_iter()
            .filter(|&it| self.is_proved(loaded, it));
        let sites = proved.flat_map(|block| {
            let keywords = loops_of(loaded, block).into_iter().map(|it| it.keyword);
            keywords.chain([loaded.program[block].heading])
        });
        let places: BTreeSet<Location> = sites.map(|it| loaded.sources.locate(it)).collect();
        let mut annotations =
            pasver_vcgen::recorded_input(&[], &loaded.empty_claim().annotations).annotations;
        annotations.retain(|(place, _)| places.contains(place));
        self.input.annotations = annotations;
    }
}

fn front_end(old: &Certificate) -> Arc<dyn FrontEnd> {
    let plain: Arc<dyn FrontEnd> = match old.language {
        pasver_fpc::LANGUAGE => Arc::new(FreePascal::recorded(&old.options)),
        _ => Arc::new(PascalFrontEnd),
    };
    match StackClaims::recorded(&old.options) {
        Some(claims) => Arc::new(Bounded(plain, claims)),
        None => plain,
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
