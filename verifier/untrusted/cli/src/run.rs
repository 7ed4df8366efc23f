//! `pasver run FILE`: executes a program with every check on.

use std::path::PathBuf;

use clap::Args;
use pasver_interpreter::{Ending, Event, Interpreter, Run, Settings, Trap};
use pasver_semantics::Program;
use pasver_syntax::Span;

use crate::finding::{Finding, Severity};
use crate::report::{self, Report};
use crate::terminal::say;
use crate::{Status, load, terminal};

/// At most this many of a trap's active calls are listed.
const LISTED_CALLS: usize = 8;

#[derive(Args)]
pub struct Options {
    /// The program to run
    #[arg(value_name = "FILE")]
    file: PathBuf,

    /// A file that defines RULE functions; may be repeated
    #[arg(long, value_name = "FILE")]
    rules: Vec<PathBuf>,

    /// Decides device values, rounding, the order of operands and when interrupts come
    #[arg(long, value_name = "N", default_value_t = Settings::default().seed)]
    seed: u64,

    /// Stop after this many steps; a step is about one statement or operation
    #[arg(long, value_name = "N", default_value_t = Settings::default().steps)]
    steps: u64,

    /// Print each use of a device, and each process that goes on after WAIT
    #[arg(long)]
    trace: bool,
}

pub fn command(options: &Options) -> Status {
    let path = &options.file;
    let Some((loaded, mut report)) = load::or_refuse(path, &options.rules, |loaded, _, _| loaded)
    else {
        return Status::Rejected;
    };
    let program = loaded.program;
    report.sources = loaded.sources;
    let settings = Settings {
        seed: options.seed,
        steps: options.steps,
    };
    let run = Interpreter::new(&program).run(settings, &mut |event| {
        if options.trace {
            say(&describe(&program, &report, event));
        }
    });
    if let Ending::Trapped(trap) = &run.ending {
        report.findings.push(finding(&report, trap));
        terminal::print(&report::findings(&report));
    } else {
        for (variable, value) in &run.globals {
            let (name, ty) = (&program[*variable].name, program[*variable].ty);
            say(&format!("{name} = {}", value.show(&program.types, ty)));
        }
    }
    if run.undecided > 0 {
        let count = run.undecided;
        say(&format!("clauses skipped for an unknown value: {count}"));
    }
    let (status, conclusion) = conclusion(&run, options.seed);
    say(&format!("{}: {conclusion}", path.display()));
    status
}

fn place(report: &Report, span: Span) -> String {
    let at = report.sources.locate(span);
    format!("{}:{}", report.paths[at.file].display(), at.line)
}

fn describe(program: &Program, report: &Report, event: Event) -> String {
    let (span, verb, ty, value) = match event {
        Event::Read(span, ty, value) => (span, "gives", ty, value),
        Event::Write(span, ty, value) => (span, ":=", ty, value),
        Event::Resume(monitor) => return format!("{} resumes", program[monitor].name),
    };
    let (text, value) = (report.sources.text(span), value.show(&program.types, ty));
    format!("{}: {text} {verb} {value}", place(report, span))
}

fn finding(report: &Report, trap: &Trap) -> Finding {
    let message = trap.message.clone();
    let mut finding = Finding::new(Severity::Error, trap.kind, Some(trap.span), message);
    finding.related = trap.related.map(|span| (span, "checked here".to_owned()));
    let mut values = Vec::new();
    for (span, value) in &trap.values {
        let text = format!("{} = {value}", report.sources.text(*span));
        if !values.contains(&text) {
            values.push(text);
        }
    }
    let notes = &mut finding.notes;
    notes.extend((!values.is_empty()).then(|| values.join(", ")));
    let calls = trap.calls.iter().take(LISTED_CALLS);
    notes.extend(calls.map(|&call| format!("called from {}", place(report, call))));
    if trap.calls.len() > LISTED_CALLS {
        notes.push(format!("and {} more", trap.calls.len() - LISTED_CALLS));
    }
    finding
}

fn conclusion(run: &Run, seed: u64) -> (Status, String) {
    let after = format!("after {} steps with seed {seed}", run.steps);
    let text = match &run.ending {
        Ending::Finished => format!("finished {after}"),
        Ending::Blocked => format!("no trap {after}; every process left waits for ever"),
        Ending::OutOfSteps => format!("no trap {after}; still running at the limit (--steps)"),
        Ending::Trapped(_) => return (Status::Failed, format!("trapped {after}")),
        Ending::Limit(limit) => {
            let text = format!("stopped {after}: the interpreter allows only {limit}");
            return (Status::Rejected, text);
        }
        Ending::Excluded => unreachable!("a whole program has no preconditions"),
    };
    (Status::Verified, text)
}
