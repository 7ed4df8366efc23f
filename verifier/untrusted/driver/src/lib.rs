//! The verifier as a library: from sources to findings and a certificate.
//!
//! Nothing here is trusted. It says [`Verdict::Verified`] only after the checker has accepted the
//! bytes of the certificate. It prints nothing, and each call works on threads of its own, so any
//! thread may call it. `docs/library.md` is the guide.
//!
//! ```
//! use pasver_driver::{Control, Program, Settings, Verdict, verify};
//!
//! let program = Program::from_text("p.pf", "program p; begin assert(1 < 2) end.");
//! let report = verify(&program, &Settings::default(), &Control::default());
//! assert_eq!(report.verdict, Verdict::Verified);
//! ```

mod baseline;
mod bugs;
mod cache;
mod certify;
mod control;
mod dialogue;
mod embedded;
mod encodings;
mod explain;
mod files;
mod finding;
mod frames;
mod incremental;
mod inference;
mod language;
mod load;
mod mark;
mod project;
mod refutations;
mod renew;
mod report;
mod run;
mod save;
mod settings;
mod show;
mod slips;
mod smt;
mod stack;
mod texts;
mod threads;
mod units;
mod vacuity;
mod vc_log;
mod vcs;
mod verdict;
mod verify;
mod warnings;
mod write_back;

pub use baseline::Baseline;
pub use certify::Certified;
pub use control::{Control, Event};
pub use dialogue::{Destination, Dialogue, Input, Replies, converse};
pub use files::{Files, Snapshot, cause, read_limited};
pub use finding::{Ending, Finding, NamedValue, Severity};
pub use incremental::{
    Analysis, Clause, Description, Memory, Proposal, Stage, UnitState, UnitStatus, reverify,
};
pub use language::Compiler;
pub use load::Program;
pub use mark::{Comparison, Mark};
pub use pasver_fpc::Mode;
pub use pasver_interpreter::{Ending as RunEnding, Settings as RunSettings};
pub use pasver_prover::{Cancel, Reason};
pub use pasver_syntax::Span;
pub use project::ProjectChoice;
pub use project::summary::Project;
pub use renew::renew;
pub use report::{Origin, Report, Tally, UnitCounts, UnitSummary};
pub use run::{Console, Execution, run, run_on};
pub use settings::{PROGRAM_BUDGET, SCRIPT_BUDGET, Settings, Stack};
pub use show::{Selection, show};
pub use smt::{Answer, Decision, decide};
pub use texts::{Place, Texts};
pub use vc_log::write_log;
pub use vcs::{Exported, export_goals};
pub use verdict::{Stop, Verdict};
pub use verify::verify;
pub use write_back::write_inferred;

/// Has the guide's examples run as tests.
#[cfg(doctest)]
#[doc = include_str!("../../../../docs/library.md")]
struct Guide;
