//! `pasver FILE…`: one round over the programs, or with `--watch` a round after each change.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::Duration;

use pasaudit::output::is_same_file;
use pasver_driver::{Baseline, Control, Files, Report, Settings, Verdict};

use crate::arguments::Verify;
use crate::progress::{self, Detail};
use crate::report::{Printer, text};
use crate::status::Status;
use crate::terminal::Output;
use crate::{paths, terminal};

/// Comparing contents at this interval works on every file system and with every editor.
const WATCH_INTERVAL: Duration = Duration::from_millis(200);

pub fn command(options: &Verify, out: &mut Output) -> Status {
    if !pasaudit::arithmetic::is_checked() {
        terminal::log(&format!("warning: {}", pasaudit::arithmetic::WARNING));
    }
    if let Err(problem) = distinct_certificates(options) {
        return terminal::fail(Status::Rejected, &problem);
    }
    let baseline = options.baseline.as_deref().map(Baseline::read);
    let draft = options
        .write_baseline
        .as_deref()
        .map(Baseline::read_or_start);
    let (baseline, mut draft) = match (baseline.transpose(), draft.transpose()) {
        (Ok(baseline), Ok(draft)) => (baseline, draft),
        (Err(stop), _) | (_, Err(stop)) => return terminal::fail(Status::Rejected, &stop.message),
    };
    loop {
        let mut printer = Printer::new(options.format, out);
        let (mut worst, mut snapshots) = (Status::Success, Vec::new());
        for program in &options.files {
            let mut report = verify(program, options, baseline.as_ref());
            let is_accepted = match &mut draft {
                Some(draft) => record(draft, &mut report),
                None => report.fails_only_as_known(),
            };
            if !is_accepted {
                worst = worst.max(report.verdict.into());
            }
            printer.add(&report);
            snapshots.push(report.snapshot);
        }
        printer.finish();
        if !options.watch || out.has_failed() {
            return worst;
        }
        terminal::log("Watching for changes; Ctrl-C ends.");
        while !snapshots.iter().any(|it| it.is_outdated(&Files::disk())) {
            std::thread::sleep(WATCH_INTERVAL);
        }
        // An editor may save in several steps.
        std::thread::sleep(WATCH_INTERVAL / 4);
    }
}

/// Enters a program's open checks in the baseline's file. A run that gave no result enters nothing.
fn record(baseline: &mut Baseline, report: &mut Report) -> bool {
    if !matches!(report.verdict, Verdict::Verified | Verdict::Failed) {
        return false;
    }
    let main = report.texts.place(None).path;
    baseline.record(main, &report.open_checks);
    let count = report.open_checks.len();
    let message = format!(
        "Open checks of {} now in the baseline: {count}",
        main.display()
    );
    match baseline.write() {
        Ok(()) => terminal::log(&message),
        Err(stop) => report.stop(stop),
    }
    report.verdict == Verdict::Failed && count > 0
}

fn certificate_path(program: &Path, options: &Verify) -> PathBuf {
    let default = || paths::named_after(program, ".pcert");
    options.output.clone().unwrap_or_else(default)
}

fn distinct_certificates(options: &Verify) -> Result<(), String> {
    let mut writers: BTreeMap<PathBuf, &PathBuf> = BTreeMap::new();
    for program in &options.files {
        let target = certificate_path(program, options);
        if let Some(other) = writers
            .insert(target.clone(), program)
            .filter(|&other| other != program && !is_same_file(other, program))
        {
            let (first, second, target) = (other.display(), program.display(), target.display());
            return Err(format!(
                "`{first}` and `{second}` would both write `{target}`; verify them one by one, with -o"
            ));
        }
    }
    Ok(())
}

fn verify(path: &Path, options: &Verify, baseline: Option<&Baseline>) -> Report {
    let program = match paths::program(path, &options.rules, &options.compiler) {
        Ok(program) => program,
        Err(report) => return *report,
    };
    crate::pages::suit(&program.main);
    let folder = paths::named_after(path, "_d");
    let detail = match (options.debug, options.log_vcs) {
        (true, _) => Detail::Figures,
        (false, true) => Detail::Names,
        (false, false) => Detail::Bar,
    };
    let mut settings = Settings::default();
    settings.budget = Some(options.budget);
    settings.jobs = options.jobs;
    settings.strengthens = options.infer;
    settings.is_modular = options.modular;
    settings.lists_inferred = options.print_inferred;
    settings.lists_failed_goals = detail != Detail::Bar;
    settings.only_unit = options.unit.clone();
    settings.allows_open_goals = options.partial;
    settings.known = baseline.map(|it| it.of(&program.main));
    if options.stack || !options.frames.is_empty() {
        let stack = settings.stack.insert(Default::default());
        (stack.frames, stack.limit) = (options.frames.clone(), options.stack_limit);
    }
    let cache = options.cache.as_ref().unwrap_or(&folder);
    settings.cache = (!options.no_cache).then(|| cache.clone());
    settings.output = Some(certificate_path(path, options));

    if options.write_inferred {
        let write = |control: &Control| pasver_driver::write_inferred(&program, &settings, control);
        match progress::during(detail, write) {
            Ok(0) => terminal::log(&format!("No clause to write in {}", path.display())),
            Ok(places) => terminal::log(&format!(
                "Wrote inferred clauses at {places} place{} in {}",
                if places == 1 { "" } else { "s" },
                path.display()
            )),
            Err(report) => return *report,
        }
    }
    let mut report = progress::during(detail, |control| {
        pasver_driver::verify(&program, &settings, control)
    });
    if settings.lists_failed_goals
        && let Err(mut stop) = pasver_driver::write_log(&folder, &text::plain(&report), &report)
    {
        if Status::from(report.verdict) > stop.verdict.into() {
            stop.verdict = report.verdict;
        }
        report.stop(stop);
    }
    report
}
