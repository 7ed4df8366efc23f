//! `NAME_d/p3-vcs`: the goals that were not proved, as the prover saw them.

use std::path::Path;

use pasaudit::formula::Printer;
use pascheck::Certificate;

use crate::report::{Origin, Report};
use crate::units::UnitResult;
use crate::verdict::Stop;
use crate::{certify, save};

const LEGEND: &str = "\
Each unit with a failure follows, up to its last failed goal. A goal may use every line above it.
`x?` is true when x is defined. A name gets a new number each time its value is forgotten.
";

/// The formulas of the units that have a goal without a proof.
pub fn formulas(results: &[UnitResult]) -> String {
    let has_failure = |result: &&UnitResult| {
        result.summary.origin != Origin::Skipped && result.is_proved.contains(&false)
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

/// Replaces `p3-vcs` in the folder, so that it never shows the failures of an earlier run.
/// `report_text` comes first, and then [`Report::failed_goals`].
pub fn write_log(folder: &Path, report_text: &str, report: &Report) -> Result<(), Stop> {
    let text = match &*report.failed_goals {
        "" => report_text.to_owned(),
        formulas => format!("{report_text}\n{LEGEND}{formulas}"),
    };
    save::make_folder(folder)?;
    save::file(
        &folder.join("p3-vcs"),
        text.as_bytes(),
        &save::LOG,
        &report.texts.paths,
    )
}
