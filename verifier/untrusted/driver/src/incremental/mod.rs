//! Verifying one program again and again, as it is edited.
//!
//! The clauses that were inferred for the last text are tried on the new one. They are source text
//! like any other, so a clause that no longer fits costs only time. `revision` has the order of the
//! work, and `analysis` what a client gets.

mod analysis;
mod attempt;
mod describe;
mod kept;
mod memory;
mod proofs;
mod proposals;
mod revision;

pub use analysis::{Analysis, Stage, UnitState, UnitStatus};
pub use describe::{Clause, Description};
pub use memory::Memory;
pub use proposals::Proposal;

use crate::control::Control;
use crate::load::Program;
use crate::report::Report;
use crate::settings::Settings;
use crate::threads;

/// Verifies a program with the help of what earlier calls have left in `memory`, and returns when that
/// is done or cancelled. `publish` gets each result on the way.
///
/// It covers the whole program, writes no file and makes no certificate. Of the settings it heeds
/// `budget`, `jobs`, `strengthens` and `is_modular`. A unit counts as proved once the checker has
/// accepted a proof of its formulas.
pub fn reverify(
    program: &Program,
    settings: &Settings,
    control: &Control,
    memory: &mut Memory,
    publish: &(dyn Fn(Analysis) + Sync),
) -> Analysis {
    let settings = &Settings {
        budget: settings.budget,
        jobs: settings.jobs,
        strengthens: settings.strengthens,
        is_modular: settings.is_modular,
        ..Settings::default()
    };
    let mut report = Report::new(&program.main);
    let work = || revision::run(program, settings, control, memory, publish, &mut report);
    match threads::in_parallel(settings.jobs, work) {
        Ok(Some(analysis)) => return analysis,
        Ok(None) => {}
        Err(stop) => report.stop(stop),
    }
    report.into()
}
