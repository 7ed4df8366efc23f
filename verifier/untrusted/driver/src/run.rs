//! Executing a program with every check on, with the result in the source's terms.

use std::io::{BufRead, empty};

use pasver_interpreter::{Ending, Event, Interpreter, Settings, Trap};
use pasver_syntax::Span;

use crate::finding::{Finding, NamedValue, Severity};
use crate::load::Program;
use crate::report::Report;
use crate::texts::Texts;
use crate::threads;

/// At most this many of a trap's active calls are listed.
const LISTED_CALLS: usize = 8;

/// What a run did.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Execution {
    /// Why it ended.
    pub ending: Ending,
    /// The steps that it took.
    pub steps: u64,
    /// How often an assertion or measure had no known value, and so did not trap.
    pub undecided: u64,
    /// The last values of the main program's variables.
    pub globals: Vec<NamedValue>,
    /// Whether the program has standard input and output, as one in Free Pascal does.
    pub has_console: bool,
    /// The check that failed.
    pub trap: Option<Finding>,
    /// What its spans refer to.
    pub texts: Texts,
}

/// The standard streams of a program.
pub struct Console<'a> {
    /// What it reads.
    pub input: &'a mut (dyn BufRead + Send),
    /// Gets what it writes, and whether that is for standard error.
    pub output: &'a mut (dyn FnMut(&[u8], bool) + Send),
}

/// Runs a program with no input, and drops its output. `trace` gets a line for each use of a device, and for each process that goes
/// on after WAIT. An error is the report on a program that could not be run.
pub fn run(
    program: &Program,
    settings: Settings,
    trace: Option<&mut (dyn FnMut(&str) + Send)>,
) -> Result<Execution, Box<Report>> {
    let (input, output) = (&mut empty(), &mut |_: &[u8], _| {});
    run_on(Console { input, output }, program, settings, trace)
}

/// The same with standard streams.
pub fn run_on(
    console: Console,
    program: &Program,
    settings: Settings,
    mut trace: Option<&mut (dyn FnMut(&str) + Send)>,
) -> Result<Execution, Box<Report>> {
    let mut report = Report::new(&program.main);
    let executed = threads::alone(|| {
        let Some(loaded) = program.load(&mut report, |loaded, _, _| loaded)? else {
            return Ok(None);
        };
        let (typed, texts) = (&loaded.program, &report.texts);
        let run = Interpreter::new(typed).run_on(console.input, settings, &mut |event| match (
            event, &mut trace,
        ) {
            (Event::Output { bytes, is_error }, _) => (console.output)(bytes, is_error),
            (event, Some(trace)) => trace(&describe(typed, texts, event)),
            (_, None) => {}
        });
        let globals = run.globals.iter().map(|(variable, value)| NamedValue {
            name: typed[*variable].name.clone(),
            value: value.show(&typed.types, typed[*variable].ty),
        });
        Ok(Some(Execution {
            globals: globals.collect(),
            has_console: typed.mode.is_some(),
            trap: match &run.ending {
                Ending::Trapped(trap) => Some(finding(texts, trap)),
                _ => None,
            },
            ending: run.ending,
            steps: run.steps,
            undecided: run.undecided,
            texts: texts.clone(),
        }))
    });
    report.unless_done(executed)
}

fn place(texts: &Texts, span: Span) -> String {
    let at = texts.place(Some(span));
    format!("{}:{}", at.path.display(), at.line)
}

fn describe(program: &pasver_semantics::Program, texts: &Texts, event: Event) -> String {
    let (span, verb, ty, value) = match event {
        Event::Read(span, ty, value) => (span, "gives", ty, value),
        Event::Write(span, ty, value) => (span, ":=", ty, value),
        Event::Output { .. } => unreachable!("output is not traced"),
        Event::Resume(monitor) => return format!("{} resumes", program[monitor].name),
    };
    let (text, value) = (texts.sources.text(span), value.show(&program.types, ty));
    format!("{}: {text} {verb} {value}", place(texts, span))
}

fn finding(texts: &Texts, trap: &Trap) -> Finding {
    let message = trap.message.clone();
    let mut finding = Finding::new(Severity::Error, trap.kind, Some(trap.span), message);
    finding.related = trap.related.map(|span| (span, "checked here".to_owned()));
    let mut values = Vec::new();
    for (span, value) in &trap.values {
        let text = format!("{} = {value}", texts.sources.text(*span));
        if !values.contains(&text) {
            values.push(text);
        }
    }
    let notes = &mut finding.notes;
    notes.extend((!values.is_empty()).then(|| values.join(", ")));
    let calls = trap.calls.iter().take(LISTED_CALLS);
    notes.extend(calls.map(|&call| format!("called from {}", place(texts, call))));
    if trap.calls.len() > LISTED_CALLS {
        notes.push(format!("and {} more", trap.calls.len() - LISTED_CALLS));
    }
    finding
}
