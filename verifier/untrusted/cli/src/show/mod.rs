//! `pasver show`: a certificate's statement and proofs, for people.
//!
//! It prints only what has passed the checker, whose observer it is.

mod history;
mod steps;

use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::PathBuf;

use pasaudit::formula::Printer;
use pasaudit::render::{hex, visible};
use pascheck::{Certificate, Fault, Goal, MAX_FILE_BYTES};

use crate::{Status, files, terminal};
use history::{History, Origin};

#[derive(clap::Args, Debug)]
pub struct Arguments {
    /// A .pcert file, or - for standard input
    certificate: PathBuf,
    /// Show only the goals of this unit; the last part of a dotted name will do
    #[arg(long, value_name = "NAME")]
    unit: Option<String>,
    /// Show only the goals on this line, and what their proofs use
    #[arg(long, value_name = "N")]
    line: Option<u32>,
    /// Show only the goal with this number, and what its proof uses
    #[arg(long, value_name = "N")]
    goal: Option<usize>,
    /// Leave out the proofs
    #[arg(long)]
    statement: bool,
}

enum Failure {
    Output(io::Error),
    Input(Status, String),
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        Failure::Output(error)
    }
}

impl From<pascheck::Error> for Failure {
    fn from(error: pascheck::Error) -> Failure {
        let status = if error.fault == Fault::Invalid {
            Status::Failed
        } else {
            Status::Rejected
        };
        Failure::Input(status, error.to_string())
    }
}

/// Fails if the checker refuses a step. An open goal is only shown as such.
pub fn command(arguments: &Arguments) -> Status {
    let mut out = BufWriter::new(io::stdout().lock());
    let shown = show(arguments, &mut out);
    let (status, problem) = match shown.and(out.flush().map_err(Failure::Output)) {
        Ok(()) => return Status::Verified,
        Err(Failure::Output(error)) if error.kind() == ErrorKind::BrokenPipe => {
            return Status::Verified;
        }
        Err(Failure::Output(error)) => (Status::Rejected, format!("cannot write: {error}")),
        Err(Failure::Input(status, reason)) => (
            status,
            format!("{}: {reason}", arguments.certificate.display()),
        ),
    };
    terminal::fail(status, &problem)
}

fn show(arguments: &Arguments, out: &mut dyn Write) -> Result<(), Failure> {
    let file = Some(&*arguments.certificate).filter(|file| *file != "-");
    let bytes = files::read_limited(file, MAX_FILE_BYTES)
        .map_err(|cause| Failure::Input(Status::Rejected, cause))?;
    let certificate = &Certificate::read(&bytes)?;
    let mut page = Page {
        arguments,
        certificate,
        out,
        goals_before: 0,
        has_units: false,
    };
    page.line(&format!("statement {}", hex(&certificate.digest)))?;
    page.line("Clauses are numbered [n] within their unit; a | b is a clause of two cases.")?;
    for index in 0..certificate.units.len() {
        let (history, checked) = History::of(certificate, index);
        if let Some(history) = history {
            page.unit(certificate.units[index].name, &history)?;
        }
        checked?;
    }
    if !page.has_units && (arguments.unit.is_some() || arguments.picks_goals()) {
        return Err(Failure::Input(
            Status::Rejected,
            "no goal matches".to_owned(),
        ));
    }
    Ok(())
}

impl Arguments {
    fn picks_goals(&self) -> bool {
        self.line.is_some() || self.goal.is_some()
    }
}

struct Page<'a> {
    arguments: &'a Arguments,
    certificate: &'a Certificate<'a>,
    out: &'a mut dyn Write,
    /// Goals are numbered through all units.
    goals_before: usize,
    has_units: bool,
}

impl Page<'_> {
    fn line(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{}", visible(text))
    }

    /// The lines, and then the definitions of the long terms that they cite.
    fn block(&mut self, indent: usize, lines: &[String], printer: &mut Printer) -> io::Result<()> {
        let definitions = printer
            .definitions()
            .into_iter()
            .map(|it| format!("    where {it}"));
        let mut lines = lines.iter().cloned().chain(definitions);
        lines.try_for_each(|line| self.line(&format!("{:indent$}{line}", "")))
    }

    fn place(&self, goal: &Goal) -> String {
        let kind = self.certificate.names[goal.kind as usize];
        let file = self.certificate.sources[goal.source as usize].name;
        format!("{kind:.40} at {file:.200}:{}:{}", goal.line, goal.column)
    }

    fn unit(&mut self, name: &str, history: &History) -> io::Result<()> {
        let arguments = self.arguments;
        let goals: Vec<(usize, (usize, &Goal))> =
            (self.goals_before + 1..).zip(history.goals()).collect();
        self.goals_before += goals.len();
        let mut picked = goals.clone();
        picked.retain(|(number, (_, goal))| {
            arguments.goal.is_none_or(|wanted| wanted == *number)
                && arguments.line.is_none_or(|wanted| wanted == goal.line)
        });
        let short = name.rsplit('.').next().unwrap_or(name);
        let is_named = |unit: &String| [name, short].iter().any(|it| it.eq_ignore_ascii_case(unit));
        let is_other_unit = !arguments.unit.as_ref().is_none_or(is_named);
        if is_other_unit || (arguments.picks_goals() && picked.is_empty()) {
            return Ok(());
        }
        self.has_units = true;
        self.line("")?;
        self.line(&format!("unit {name}"))?;
        let picked: Vec<usize> = picked.iter().map(|(_, (clause, _))| *clause).collect();
        let is_used = history.used_by(&picked);
        let is_shown = |&clause: &usize| !arguments.picks_goals() || is_used[clause];
        let printer = &mut Printer::new(&history.terms, &self.certificate.names);
        let mut goals = goals.into_iter().peekable();
        let mut steps = Vec::new();
        for clause in (1..history.clauses.len()).filter(is_shown) {
            let literal = match &history.clauses[clause].origin {
                Origin::Step(_) => {
                    steps.extend((!arguments.statement).then_some(clause));
                    continue;
                }
                Origin::Truth => continue,
                Origin::Assumption(literal) | Origin::Goal(literal, ..) => *literal,
            };
            while goals.next_if(|(_, (at, _))| *at < clause).is_some() {}
            let Some((number, (_, goal))) = goals.next_if(|(_, (at, _))| *at == clause) else {
                self.steps(2, &mut steps, history, printer)?;
                let line = format!("[{clause}] assume {}", printer.text(literal));
                self.block(2, &[line], printer)?;
                continue;
            };
            let (place, text) = (self.place(goal), printer.text(literal));
            if picked.binary_search(&clause).is_ok() {
                self.block(2, &[format!("goal {number}, {place}: {text}")], printer)?;
                self.steps(4, &mut steps, history, printer)?;
                self.line(&format!(
                    "    [{clause}] {}",
                    steps::outcome(history, clause, arguments.statement)
                ))?;
            } else {
                self.steps(2, &mut steps, history, printer)?;
                self.block(
                    2,
                    &[format!("[{clause}] goal {number}, {place}: {text}")],
                    printer,
                )?;
            }
        }
        // What is left has passed, but belongs to a goal whose proof is refused.
        self.steps(4, &mut steps, history, printer)
    }

    fn steps(
        &mut self,
        indent: usize,
        clauses: &mut Vec<usize>,
        history: &History,
        printer: &mut Printer,
    ) -> io::Result<()> {
        for clause in clauses.drain(..) {
            let lines = steps::describe(history, clause, printer);
            self.block(indent, &lines, printer)?;
        }
        Ok(())
    }
}
