//! What a client may choose.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::mark::Mark;

/// The prover's steps for each check of a program, unless the settings give a budget.
pub const PROGRAM_BUDGET: u64 = 50_000_000;
/// The same for an SMT-LIB script, which is one large goal.
pub const SCRIPT_BUDGET: u64 = 5_000_000_000;

/// How to verify. The default proves the whole program on all processors, and writes no file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The prover's steps for each check, and those of inference for each loop.
    pub budget: Option<u64>,
    /// How many units to prove at once. It changes no result.
    pub jobs: Option<NonZeroUsize>,
    /// Whether loops that have a written STATE get inferred clauses too.
    pub strengthens: bool,
    /// Whether each routine in Free Pascal is verified for any caller, with no inferred contract.
    pub is_modular: bool,
    /// Whether the inferred clauses are among the findings, as notes.
    pub lists_inferred: bool,
    /// Whether the report holds the formulas of the goals that are not proved.
    pub lists_failed_goals: bool,
    /// Verify only this routine or module, and all definitions and rules.
    pub only_unit: Option<String>,
    /// Whether to make a certificate even if some goals are open.
    pub allows_open_goals: bool,
    /// Open checks that get no finding. They are open all the same.
    pub known: Option<Vec<Mark>>,
    /// Whether to prove a bound on the stack too.
    pub stack: Option<Stack>,
    /// A folder in which to keep proofs and inferred clauses between runs.
    pub cache: Option<PathBuf>,
    /// Where to save the certificate. It replaces nothing but a certificate or an empty file.
    pub output: Option<PathBuf>,
}

/// What is wanted of the stack.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stack {
    /// Tables of the sizes of frames, or assembler listings.
    pub frames: Vec<PathBuf>,
    /// The most bytes that any process may take.
    pub limit: Option<u64>,
}

impl Settings {
    pub(crate) fn program_budget(&self) -> u64 {
        self.budget.unwrap_or(PROGRAM_BUDGET)
    }
}
