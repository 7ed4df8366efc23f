//! Searches for runs that fail a check. It is not trusted, and no verdict depends on it.
//! `docs/bugs.md` has the method and the code map.
//!
//! Nothing is called a bug until the interpreter has failed the check on the very input shown.

mod arguments;
mod compiled;
mod dictionary;
mod effort;
mod explore;
mod keyboard;
mod replay;
mod runner;
mod samples;
mod shrink;
mod solve;
mod stops;
mod tape;
mod unroll;

use pasver_interpreter::Trap;
use pasver_prover::Cancel;
use pasver_semantics::{BlockId, Int};
use pasver_syntax::Span;
use pasver_vcgen::Loaded;

pub use effort::Effort;
use explore::Explorer;
pub use replay::{Bug, Turn};
pub use runner::{Runner, Subject};
pub use samples::{Observed, Samples, observe, try_calls};

/// The interpreter's steps for the random runs of one subject.
const EXPLORING_STEPS: u64 = 400_000;
/// Those for the one run of a subject that has no input.
const CLOSED_STEPS: u64 = 1_500_000;
/// So many failures of one subject get all the steps for shrinking.
const FULLY_SHRUNK: u64 = 24;

/// A check of the program, as its goal is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Check {
    /// The block whose unit has the goal.
    pub block: BlockId,
    /// The goal's kind.
    pub kind: &'static str,
    /// Its place.
    pub span: Span,
    /// Its second place.
    pub related: Option<Span>,
}

/// The position of the check that a trap stands for. A trap marks the value, and a goal its use.
pub fn check_of(trap: &Trap, checks: &[Check]) -> Option<usize> {
    let is_within = |a: Span, b: Span| b.start <= a.start && a.end <= b.end;
    let is_at = |it: &Check| match trap.kind {
        "entry" => Some(it.span) == trap.related && it.related.is_none_or(|it| it == trap.span),
        // A value may have taken in its parentheses.
        _ => is_within(trap.span, it.span) || is_within(it.span, trap.span),
    };
    let positions = (0..checks.len()).filter(|&at| checks[at].kind == trap.kind);
    let fitting = positions.filter(|&at| is_at(&checks[at]));
    let distance = |it: Span| it.start.abs_diff(trap.span.start) + it.end.abs_diff(trap.span.end);
    fitting.min_by_key(|&at| distance(checks[at].span))
}

/// The subjects whose runs can show that these checks fail, the whole program first.
pub fn subjects(runner: &Runner, checks: &[Check]) -> Vec<Subject> {
    let all = checks.iter().flat_map(|it| runner.subjects_for(it.block));
    let mut subjects = Vec::from_iter(all);
    subjects.sort();
    subjects.dedup();
    subjects
}

/// For each check, a run of the subject that fails it, if one is found. `hints` are numbers that
/// may be worth trying.
///
/// `loaded` has no inferred clauses. The thread needs [`pasver_syntax::limits::STACK_BYTES`] of stack.
pub fn find(
    loaded: &Loaded,
    runner: &Runner,
    subject: Subject,
    checks: &[Check],
    hints: &[Int],
    effort: Effort,
    cancel: &Cancel,
) -> Vec<Option<Bug>> {
    let mut explorer = Explorer::new(runner, subject, hints);
    let is_wanted = |it: &Check| runner.subjects_for(it.block).contains(&subject);
    let wanted = Vec::from_iter(checks.iter().map(is_wanted));
    let unfailed = |explorer: &Explorer| {
        let mut open = wanted.clone();
        let failed = explorer.failures.iter();
        failed
            .filter_map(|it| check_of(&it.trap, checks))
            .for_each(|at| open[at] = false);
        Vec::from_iter(
            (0..checks.len())
                .filter(|&at| open[at])
                .map(|at| checks[at]),
        )
    };
    explorer.explore(effort.of(EXPLORING_STEPS), None, &|it| {
        cancel.is_cancelled() || unfailed(it).is_empty()
    });
    if explorer.is_closed {
        explorer.lengthen(effort.of(CLOSED_STEPS), None);
    } else {
        let open = unfailed(&explorer);
        for tape in solve::tapes(loaded, runner, subject, &open, effort, cancel) {
            explorer.follow(tape);
        }
    }
    let mut bugs: Vec<Option<Bug>> = checks.iter().map(|_| None).collect();
    let shrinking = effort.min(Effort::among(explorer.failures.len(), FULLY_SHRUNK));
    for failure in &explorer.failures {
        let Some(at) = check_of(&failure.trap, checks) else {
            continue;
        };
        if bugs[at].as_ref().is_none_or(|it| !it.stops) && !cancel.is_cancelled() {
            let shortest = shrink::shrunk(runner, subject, failure, shrinking);
            let replayed = |it| replay::replay(loaded, runner, subject, it);
            // A smaller input may fail the same check in a way that the compiled program passes.
            let found = [&shortest, failure].into_iter().filter_map(replayed);
            let found = bugs[at].take().into_iter().chain(found);
            bugs[at] = found.min_by_key(|it| !it.stops);
        }
    }
    if subject == Subject::Program && !cancel.is_cancelled() {
        compiled::add_stopping_inputs(loaded, runner, &explorer.failures, &mut bugs);
    }
    bugs
}
