//! Warnings about proofs that hold only because nothing can reach them.

use pasver_certificates::Term;
use pasver_notes::Lowered;
use pasver_prover::{Cancel, Outcome, Prover, Settings};
use pasver_vcgen::CheckpointKind;

use crate::finding::{Finding, Severity};
use crate::refutations::DeadPath;

/// A contradiction that a user writes by mistake is nearly always a shallow one.
const BUDGET: u64 = 200_000;

/// Call it only for a unit whose goals are all proved: a false goal, once assumed, cuts off all that
/// follows it.
pub fn warnings(lowered: &Lowered, cancel: &Cancel) -> (Vec<Finding>, Vec<DeadPath>) {
    let (numbers, paths): (Vec<_>, _) = out_of_reach(lowered, cancel).into_iter().unzip();
    (worded(lowered, &numbers), paths)
}

/// The checkpoints that provably cannot be reached, each by its number.
pub fn out_of_reach(Lowered { unit, notes }: &Lowered, cancel: &Cancel) -> Vec<(usize, DeadPath)> {
    if notes.checkpoints.is_empty() {
        return Vec::new();
    }
    let mut importer = notes.import(unit);
    let paths = Vec::from_iter(notes.checkpoints.iter().map(|it| importer.term(it.path)));
    let settings = Settings {
        budget: BUDGET,
        plain_models: false,
        has_proved_laws: false,
    };
    let (mut prover, mut assumed) = (Prover::new(importer.table, cancel), 0);
    let mut found = Vec::new();
    for (number, (point, path)) in notes.checkpoints.iter().zip(paths).enumerate() {
        let earlier = unit.items[assumed..point.items].iter();
        for item in earlier.filter(|item| item.goal.is_none()) {
            prover.assume(item.formula);
        }
        assumed = point.items;
        if !matches!(prover.ask(&[path], Term::FALSE, &settings), Outcome::Proved) {
            continue;
        }
        let (condition, items) = (path, point.items);
        found.push((number, DeadPath { condition, items }));
        if point.kind != CheckpointKind::Assertion {
            break;
        }
    }
    found
}

pub fn worded(Lowered { unit, notes }: &Lowered, out_of_reach: &[usize]) -> Vec<Finding> {
    let warning = |&number: &usize| {
        let point = &notes.checkpoints[number];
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
        Finding::new(Severity::Warning, "vacuous", Some(point.span), message)
    };
    out_of_reach.iter().map(warning).collect()
}
