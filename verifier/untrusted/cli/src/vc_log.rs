//! `NAME_d/p3-vcs`: the goals that were not proved, as the prover saw them.

use std::path::Path;

use pasaudit::formula::Printer;
use pascheck::Certificate;

use crate::report::{self, Report};
use crate::units::{Origin, UnitResult};
use crate::{certify, files};

const LEGEND: &str = "\
Each unit with a failure follows, up to its last failed goal. A goal may use every line above it.
`x?` is true when x is defined. A name gets a new number each time its value is forgotten.
";

/// The formulas of the units that have a goal without a proof.
pub fn formulas(results: &[UnitResult]) -> String {
    let has_failure = |result: &&UnitResult| {
        result.origin != Origin::Skipped && result.is_proved.contains(&false)
    };
    results.iter().filter(has_failure).map(unit_text).collect()
}

fn unit_text(result: &UnitResult) -> String {
    let bytes = certify::alone(&result.unit, &result.proof);
    let read = Certificate::read(&bytes).and_then(|it| Ok((it.statement(&it.units[0])?, it.names)));
    let mut text = format!("\nunit {}\n", result.unit.name);
    let ((terms, items), names) = match read {
        Ok(read) => read,
        Err(error) => return format!("{text}  the checker cannot read it: {error}\n"),
    };
    let mut printer = Printer::new(&terms, &names);
    let mut failures = result.is_proved.iter().filter(|&&it| !it).count();
    let mut outcomes = result.is_proved.iter();
    for item in items {
        let role = match item.goal {
            Some(goal) => {
                let is_proved = outcomes.next() == Some(&true);
                failures -= usize::from(!is_proved);
                let verdict = if is_proved { "proved" } else { "NOT PROVED" };
                format!(
                    "{verdict} ({}, line {})",
                    names[goal.kind as usize], goal.line
                )
            }
            None => "assume".to_owned(),
        };
        text += &format!("  {role}: {}\n", printer.text(item.literal));
        text.extend(
            printer
                .definitions()
                .iter()
                .map(|definition| format!("      where {definition}\n")),
        );
        if failures == 0 {
            break;
        }
    }
    text
}

/// Replaces the log, so that it never shows the failures of an earlier run.
pub fn write(folder: &Path, report: &Report, formulas: &str) -> Result<(), String> {
    let legend = if formulas.is_empty() {
        String::new()
    } else {
        format!("\n{LEGEND}")
    };
    let text = report::plain_text(report) + &legend + formulas;
    files::make_folder(folder)?;
    files::write_atomically(&folder.join("p3-vcs"), text.as_bytes())
}
