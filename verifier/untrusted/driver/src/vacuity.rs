//! Warnings about proofs that hold only because nothing can reach them.

use pasver_certificates::{Goal, Item, Op, Sort, Unit};
use pasver_notes::Lowered;
use pasver_prover::{Cancel, Outcome, Settings};
use pasver_vcgen::CheckpointKind;

use crate::finding::{Finding, Severity};

/// A contradiction that a user writes by mistake is nearly always a shallow one.
const BUDGET: u64 = 200_000;

/// Asks of each checkpoint whether it is provably out of reach. Call it only for a unit whose
/// goals are all proved: a false goal, once assumed, cuts off all that follows it.
pub fn warnings(Lowered { unit, notes }: &Lowered, cancel: &Cancel) -> Vec<Finding> {
    if notes.checkpoints.is_empty() {
        return Vec::new();
    }
    let (mut importer, mut items, mut copied) = (notes.import(unit), Vec::new(), 0);
    for point in &notes.checkpoints {
        let earlier = unit.items[copied..point.items]
            .iter()
            .filter(|item| item.goal.is_none());
        items.extend(earlier.cloned());
        copied = point.items;
        // Each question is assumed once it has been asked; its own guard makes that harmless.
        let parts = [
            importer.table.constant("asked", Sort::BOOL),
            importer.term(point.path),
        ];
        let goal = Some(Goal {
            kind: "reach".into(),
            position: Default::default(),
        });
        items.push(Item {
            formula: !importer.table.make(Op::And, &parts),
            goal,
        });
    }
    let probe = Unit {
        name: unit.name.clone(),
        table: importer.table,
        items,
    };
    let settings = Settings {
        budget: BUDGET,
        plain_models: false,
        has_proved_laws: false,
    };
    let attempt = pasver_prover::prove_unless(cancel, &probe, &settings);
    let outcomes = attempt.map(|it| it.outcomes).unwrap_or_default();

    let mut findings = Vec::new();
    for (point, _) in notes
        .checkpoints
        .iter()
        .zip(outcomes)
        .filter(|(_, it)| matches!(it, Outcome::Proved))
    {
        let message = match point.kind {
            CheckpointKind::Invariant => format!(
                "the invariant is contradictory, so all of `{}` is proved vacuously",
                unit.name
            ),
            CheckpointKind::Entry => format!(
                "the ENTRY of `{}` is contradictory, so it can never be called",
                unit.name
            ),
            CheckpointKind::Assertion => {
                "this assertion cannot be reached, so it is proved vacuously".to_owned()
            }
        };
        findings.push(Finding::new(
            Severity::Warning,
            "vacuous",
            Some(point.span),
            message,
        ));
        if point.kind != CheckpointKind::Assertion {
            break;
        }
    }
    findings
}
