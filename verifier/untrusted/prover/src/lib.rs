//! A proof-producing SMT solver. It is not trusted, and it knows no Pascal.
//!
//! [`prove`] takes a unit of a statement and gives each goal a proof, a counter-model or
//! "unknown". A [`Prover`] answers one question after another. `docs/prover.md` has the code map.

mod arith;
mod array;
mod aside;
mod cancel;
mod choices;
mod combine;
mod context;
mod egraph;
mod encode;
mod focus;
mod invariants;
mod lookup;
mod model;
mod number;
mod proof;
mod prover;
mod quantifier;
mod relevance;
mod sat;
mod search;
mod solver;
mod strategy;
mod symmetry;
mod tuning;

use pasver_certificates::{Guide, Unit, UnitProof};

pub use cancel::Cancel;
pub use model::{ArrayValue, Model, Origins, Value};
pub use prover::Prover;

/// What a caller may choose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The steps that each goal may take.
    pub budget: u64,
    /// Whether to search again for smaller values once a goal is refuted.
    pub plain_models: bool,
    /// Whether the assumed quantifiers without a range are definitions and rules that are proved
    /// elsewhere. A counter-model then gives each defined symbol its defined value and takes the
    /// rules for true. Evaluating definitions may take 4 MiB of stack.
    pub has_proved_laws: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            budget: 50_000_000,
            plain_models: true,
            has_proved_laws: false,
        }
    }
}

/// The result for one unit.
#[derive(Clone, Debug)]
pub struct Attempt {
    /// The steps that the proved goals need; the other goals are open.
    pub proof: UnitProof,
    /// One for each goal, in order.
    pub outcomes: Vec<Outcome>,
    /// The steps spent on the whole unit.
    pub steps: u64,
}

/// The result for one goal.
#[derive(Clone, Debug)]
pub enum Outcome {
    /// The goal follows from the items before it.
    Proved,
    /// Evaluation has shown that this model satisfies the earlier items and falsifies the goal.
    Refuted(Model),
    /// Neither a proof nor a counter-model was found.
    Unknown {
        /// Why the search ended.
        reason: Reason,
        /// The last assignment that was considered; it may violate a quantifier or a product.
        candidate: Option<Model>,
    },
}

/// Why a goal is unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The steps ran out.
    Budget,
    /// No technique had anything more to try.
    Incomplete,
}

/// Tries the goals in order. Every goal, proved or not, is assumed for the later ones.
pub fn prove(unit: &Unit, settings: &Settings) -> Attempt {
    solver::Solver::for_unit(unit, Cancel::default()).run(unit, settings)
}

/// As [`prove`], but gives up soon after `cancel` is set. An attempt that it returns is the one
/// that [`prove`] would make.
pub fn prove_unless(cancel: &Cancel, unit: &Unit, settings: &Settings) -> Option<Attempt> {
    prove_within(cancel, unit, settings, u64::MAX)
}

/// As [`prove_unless`], but once the goals that are not proved have taken `patience` steps, the later
/// ones get a small part of the budget. A unit whose goals are all proved gets the same proof.
pub fn prove_within(
    cancel: &Cancel,
    unit: &Unit,
    settings: &Settings,
    patience: u64,
) -> Option<Attempt> {
    if cancel.is_cancelled() {
        return None;
    }
    let attempt =
        solver::Solver::for_unit(unit, cancel.clone()).run_within(unit, settings, patience);
    (!cancel.is_cancelled()).then_some(attempt)
}

/// As [`prove_unless`], for the query of a script: a unit with one goal, whose items may all matter
/// and may have many axioms. The guides are advice on its quantifiers.
pub fn prove_guided(
    cancel: &Cancel,
    unit: &Unit,
    guides: &[Guide],
    settings: &Settings,
) -> Option<Attempt> {
    let attempt = strategy::prove_in_turns(cancel, unit, guides, settings);
    (!cancel.is_cancelled()).then_some(attempt)
}
