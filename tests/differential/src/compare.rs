//! Soundness: no run traps where the verifier has proved everything.
//!
//! Up to its first trap a run has passed every check, so all that the verifier assumed on the way
//! is true. The trap must therefore lie at a goal that is not proved, even in a program that fails
//! elsewhere.

use fastrand::Rng;
use pasver_interpreter::{Ending, Interpreter, Run, Settings, Trap, Trial, Value, any_value};
use pasver_semantics::{BlockId, Program, VariableKind};

use crate::Tally;
use crate::verdict::Verdict;

const WHOLE_RUNS: usize = 4;
const TRIALS_PER_ROUTINE: usize = 6;
pub const STEPS: u64 = 3_000;

pub fn runs(verdict: &Verdict, random: &mut Rng, tally: &mut Tally) -> Result<(), String> {
    let program = &verdict.loaded.program;
    let interpreter = Interpreter::new(program);
    let settings = |seed| Settings { seed, steps: STEPS };
    for _ in 0..WHOLE_RUNS {
        let seed = random.u64(..1000);
        let run = interpreter.run(settings(seed), &mut |_| {});
        judge(verdict, &run, tally).map_err(|it| format!("{it}, with seed {seed}"))?;
    }
    let blocks = verdict.units.iter().map(|unit| unit.block);
    for routine in blocks.filter(|&block| program[block].is_routine()) {
        for _ in 0..TRIALS_PER_ROUTINE {
            let trial = any_trial(program, routine, random);
            let run = interpreter.try_block(&trial, settings(random.u64(..1000)));
            judge(verdict, &run, tally).map_err(|it| format!("{it}, {}", show(program, &trial)))?;
        }
    }
    Ok(())
}

/// A routine's proof covers every state that meets its preconditions, reachable or not.
fn any_trial(program: &Program, block: BlockId, random: &mut Rng) -> Trial {
    let gaps = if random.u8(..4) == 0 { 0.15 } else { 0.0 };
    let mut inputs = Vec::new();
    for id in program.variable_ids() {
        let variable = &program[id];
        let mut any = |gaps| any_value(&program.types, variable.ty, gaps, random);
        let value = match variable.kind {
            VariableKind::Started(_) => Value::Scalar(1),
            VariableKind::ValueParameter => any(0.0),
            VariableKind::VarParameter => any(gaps),
            VariableKind::Plain if variable.owner != block => any(gaps),
            _ => continue,
        };
        inputs.push((id, value));
    }
    Trial {
        block,
        inputs,
        device_reads: Vec::new(),
        assumes_all_invariants: true,
    }
}

pub fn show(program: &Program, trial: &Trial) -> String {
    let inputs = trial.inputs.iter().map(|(id, value)| {
        let (name, ty) = (&program[*id].name, program[*id].ty);
        format!("{name} = {}", value.show(&program.types, ty))
    });
    let inputs = Vec::from_iter(inputs).join(", ");
    format!("in `{}` from [{inputs}]", program[trial.block].name)
}

fn judge(verdict: &Verdict, run: &Run, tally: &mut Tally) -> Result<(), String> {
    tally.add("runs", usize::from(run.ending != Ending::Excluded));
    let Ending::Trapped(trap) = &run.ending else {
        return Ok(());
    };
    tally.add(&format!("traps: {}", trap.kind), 1);
    // A clause that the run could not decide may be false, and is assumed afterwards.
    let is_excused = run.undecided > 0 && verdict.failures().next().is_some();
    let has_consulted = run.open_choices > run.arbitrary_results;
    if is_excused || has_consulted && has_doubtful_function(verdict) || is_foreseen(verdict, trap) {
        return Ok(());
    }
    let (kind, line) = (trap.kind, verdict.line(trap.span));
    Err(format!(
        "unforeseen trap `{kind}` on line {line}: {}",
        trap.message
    ))
}

/// Whether some function's EXIT rests on a goal that is not proved. A proof assumes that EXIT where
/// an assertion calls the function, and a run does not check it there.
fn has_doubtful_function(verdict: &Verdict) -> bool {
    let program = &verdict.loaded.program;
    let promises =
        |&it: &BlockId| program[it].result.is_some() && !program[it].contract.exit.is_empty();
    let mut reached = Vec::from_iter(program.block_ids().filter(promises));
    let mut next = 0;
    while let Some(&block) = reached.get(next) {
        let mut callees = program.blocks_run_by(block);
        callees.retain(|it| !reached.contains(it));
        reached.extend(callees);
        next += 1;
    }
    verdict.failures().any(|it| reached.contains(&it.0))
}

/// The checks of one line, of one call and of one block's end come in no fixed order, and one
/// that fails may hide the others.
fn is_foreseen(verdict: &Verdict, trap: &Trap) -> bool {
    let program = &verdict.loaded.program;
    let sites = |span, related: Option<_>| {
        let site = |span| {
            let ends_block = program.blocks.iter().find(|block| block.heading == span);
            verdict.line(ends_block.map_or(span, |block| block.end))
        };
        [site(span), site(related.unwrap_or(span))]
    };
    let own = sites(trap.span, trap.related);
    verdict.failures().any(|(block, note)| {
        let mut theirs = sites(note.span, note.related).to_vec();
        if matches!(note.reason.kind(), "exit" | "effect" | "invariant" | "init") {
            theirs.push(verdict.line(program[block].end));
        }
        theirs.iter().any(|line| own.contains(line))
    })
}
