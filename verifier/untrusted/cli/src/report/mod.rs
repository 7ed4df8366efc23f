//! Printing a program's report in the chosen format.

mod fpc;
mod json;
mod sarif;
pub mod text;
mod verdict;

use pasver_driver::Report;

use crate::arguments::Format;
use crate::status::Status;
use crate::terminal::{self, Output};

/// Prints reports as they come, or for SARIF all at the end.
pub struct Printer<'a> {
    format: Format,
    sarif: sarif::Log,
    out: &'a mut Output,
}

impl Printer<'_> {
    pub fn new(format: Format, out: &mut Output) -> Printer<'_> {
        let sarif = sarif::Log::default();
        Printer { format, sarif, out }
    }

    pub fn add(&mut self, report: &Report) {
        match self.format {
            Format::Text => self.out.print(&text::render(report)),
            Format::Fpc => self.out.print(&fpc::render(report)),
            Format::Json => self.out.print(&json::render(report)),
            Format::Sarif => self.sarif.add(report),
        }
    }

    pub fn finish(self) {
        if self.format == Format::Sarif {
            self.out.print(&self.sarif.render());
        }
    }
}

/// Says why a subcommand cannot use a program: on standard error, unless the fault has a place.
pub fn refuse(report: &Report, out: &mut Output) -> Status {
    let status = report.verdict.into();
    match &report.findings[..] {
        [only] if only.span.is_none() => terminal::fail(status, &only.message),
        _ => {
            out.print(&text::render(report));
            status
        }
    }
}
