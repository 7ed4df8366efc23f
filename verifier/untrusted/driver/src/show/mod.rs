//! A certificate's statement and proofs, for people.
//!
//! It writes only what has passed the checker, whose observer it is.

mod history;
mod steps;

use std::io::{self, Write};

use pasaudit::formula::Printer;
use pasaudit::render::{hex, visible};
use pascheck::{Certificate, Fault, Goal};

use crate::threads;
use crate::verdict::{Stop, Verdict};
use history::{History, Origin};

/// The part of a certificate to show. The default is all of it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Selection {
    /// Only the goals of this unit; the last part of a dotted name will do.
    pub unit: Option<String>,
    /// Only the goals on this line, and what their proofs use.
    pub line: Option<u32>,
    /// Only the goal with this number, and what its proof uses.
    pub goal: Option<usize>,
    /// Whether to leave out the proofs.
    pub omits_proofs: bool,
}

/// Writes the selected part as text. It fails if the checker refuses a step, after showing what
/// came before. An open goal is only shown as such.
pub fn show(
    certificate: &[u8],
    selection: &Selection,
    out: &mut (dyn Write + Send),
) -> Result<(), Stop> {
    threads::alone(|| write_page(certificate, selection, out))
}

fn refusal(error: pascheck::Error) -> Stop {
    let verdict = match error.fault {
        Fault::Invalid => Verdict::Failed,
        _ => Verdict::Rejected,
    };
    Stop {
        verdict,
        ..Stop::rejected("certificate", error.to_string())
    }
}

fn write_page(bytes: &[u8], selection: &Selection, out: &mut dyn Write) -> Result<(), Stop> {
    let certificate = &Certificate::read(bytes).map_err(refusal)?;
    let lost = |error: io::Error| Stop::rejected("io", format!("cannot write: {error}"));
    let mut page = Page {
        selection,
        certificate,
        out,
        goals_before: 0,
        has_units: false,
    };
    page.line(&format!("statement {}", hex(&certificate.digest)))
        .map_err(lost)?;
    page.line("Clauses are numbered [n] within their unit; a | b is a clause of two cases.")
        .map_err(lost)?;
    for index in 0..certificate.units.len() {
        let (history, checked) = History::of(certificate, index);
        if let Some(history) = history {
            page.unit(certificate.units[index].name, &history)
                .map_err(lost)?;
        }
        checked.map_err(refusal)?;
    }
    if !page.has_units && (selection.unit.is_some() || selection.picks_goals()) {
        return Err(Stop::rejected("usage", "no goal matches".to_owned()));
    }
    Ok(())
}

impl Selection {
    fn picks_goals(&self) -> bool {
        self.line.is_some() || self.goal.is_some()
    }
}

struct Page<'a> {
    selection: &'a Selection,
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
        let selection = self.selection;
        let goals: Vec<(usize, (usize, &Goal))> =
            (self.goals_before + 1..).zip(history.goals()).collect();
        self.goals_before += goals.len();
        let mut picked = goals.clone();
        picked.retain(|(number, (_, goal))| {
            selection.goal.is_none_or(|wanted| wanted == *number)
                && selection.line.is_none_or(|wanted| wanted == goal.line)
        });
        let short = name.rsplit('.').next().unwrap_or(name);
        let is_named = |unit: &String| [name, short].iter().any(|it| it.eq_ignore_ascii_case(unit));
        let is_other_unit = !selection.unit.as_ref().is_none_or(is_named);
        if is_other_unit || (selection.picks_goals() && picked.is_empty()) {
            return Ok(());
        }
        self.has_units = true;
        self.line("")?;
        self.line(&format!("unit {name}"))?;
        let picked: Vec<usize> = picked.iter().map(|(_, (clause, _))| *clause).collect();
        let is_used = history.used_by(&picked);
        let is_shown = |&clause: &usize| !selection.picks_goals() || is_used[clause];
        let printer = &mut Printer::new(&history.terms, &self.certificate.names);
        let mut goals = goals.into_iter().peekable();
        let mut steps = Vec::new();
        for clause in (1..history.clauses.len()).filter(is_shown) {
            let literal = match &history.clauses[clause].origin {
                Origin::Step(_) => {
                    steps.extend((!selection.omits_proofs).then_some(clause));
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
                    steps::outcome(history, clause, selection.omits_proofs)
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
