//! Inputs for the faults that Free Pascal never checks: those of `abs`, `sqr` and shifts.
//!
//! The compiled program goes on with a wrong value there. So this looks for an input that fails our
//! check, and on which that value then fails a check of the compiler's in the same statement.

use pasver_interpreter::Trap;
use pasver_semantics::{Expr, ExprKind, Primitive, Program, Statement, Unary};
use pasver_vcgen::Loaded;

use crate::effort::Effort;
use crate::explore::{Explorer, Failure};
use crate::replay::{Bug, around, replay};
use crate::runner::{Runner, Subject};
use crate::shrink::shrunk;
use crate::stops::has_part;

/// The interpreter's steps for the runs of this search.
const STEPS: u64 = 150_000;

/// Replaces each bug of the whole program that may not stop it by one that does, if that is found.
pub fn add_stopping_inputs(
    loaded: &Loaded,
    runner: &Runner,
    failures: &[Failure],
    bugs: &mut [Option<Bug>],
) {
    let program = &loaded.program;
    let mut bugs = Vec::from_iter(bugs.iter_mut().flatten());
    bugs.retain(|it| program.mode.is_some() && !it.stops && is_unchecked(program, &it.trap));
    if bugs.is_empty() {
        return;
    }
    let mut explorer = Explorer::new(runner, Subject::Compiled, &[]);
    for failure in failures {
        explorer.follow(failure.tape.clone());
    }
    explorer.explore(STEPS, None, &|_| false);
    for bug in bugs {
        let statement = around(program, bug.trap.span);
        let confirmed = |failure: Failure| {
            let compiled =
                replay(loaded, runner, Subject::Compiled, &failure).filter(|it| it.stops)?;
            let trap = bug.trap.clone();
            let found = replay(
                loaded,
                runner,
                Subject::Program,
                &Failure { trap, ..failure },
            )?;
            // The compiled program may have passed that fault, and read on to another.
            (found.input == compiled.input).then_some(found)
        };
        let near = explorer
            .failures
            .iter()
            .filter(|it| statement.holds(it.trap.span));
        let mut tried = near.flat_map(|it| {
            [
                shrunk(runner, Subject::Compiled, it, Effort::FULL),
                it.clone(),
            ]
        });
        if let Some(found) = tried.find_map(confirmed) {
            *bug = Bug {
                stops: true,
                ..found
            };
        }
    }
}

fn is_unchecked(program: &Program, trap: &Trap) -> bool {
    let is_it = |part: &Expr| match &part.kind {
        ExprKind::Unary(Unary::Abs | Unary::Sqr, _) => part.span == trap.span,
        ExprKind::Apply(Primitive::ShiftLeft | Primitive::ShiftRight, operands) => {
            operands[1].span == trap.span
        }
        _ => false,
    };
    let blocks = program.blocks.iter();
    let statements = blocks.flat_map(|it| Statement::all_within(&it.body));
    let mut operands = statements.flat_map(Statement::operands);
    operands.any(|it| has_part(it, is_it))
}
