//! Warnings that need no proof: text that is legal, and likely to mean other than it seems.

use pasver_semantics::{Program, Statement, StatementKind};

use crate::finding::{Finding, Severity};

pub fn of(program: &Program) -> Vec<Finding> {
    let of_reading = program.warnings.iter().map(|warning| Finding {
        severity: Severity::Warning,
        ..warning.clone().into()
    });
    let mut findings: Vec<Finding> = of_reading.collect();
    for block in &program.blocks {
        never_ends(&block.body, &mut findings);
    }
    findings
}

/// Whether control plainly cannot reach the end of these statements. Warns of the first that is
/// cut off, since all of its checks hold vacuously.
fn never_ends(statements: &[Statement], findings: &mut Vec<Finding>) -> bool {
    for (index, statement) in statements.iter().enumerate() {
        let bodies = statement.bodies().into_iter();
        let endless: Vec<bool> = bodies.map(|it| never_ends(it, findings)).collect();
        let is_endless = match &statement.kind {
            StatementKind::Loop(it) => it.is_infinite,
            StatementKind::Labelled(..) => false,
            _ => !endless.is_empty() && !endless.contains(&false),
        };
        if is_endless {
            let message = "this follows a loop that never ends, so it is proved vacuously";
            // An assertion gets a warning of its own.
            let next = statements
                .get(index + 1)
                .filter(|it| !matches!(it.kind, StatementKind::Assert(_)));
            findings.extend(next.map(|next| {
                Finding::new(
                    Severity::Warning,
                    "vacuous",
                    Some(next.span),
                    message.into(),
                )
            }));
            return true;
        }
    }
    false
}
