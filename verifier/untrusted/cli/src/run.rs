//! `pasver run FILE`: executes a program with every check on.

use pasver_driver::{Execution, RunEnding, RunSettings};

use crate::arguments::Run;
use crate::report::text;
use crate::status::Status;
use crate::terminal::Output;
use crate::{paths, report};

pub fn command(options: &Run, out: &mut Output) -> Status {
    let program = paths::program(&options.file, &options.rules);
    let settings = RunSettings {
        seed: options.seed,
        steps: options.steps,
    };
    let trace: &mut (dyn FnMut(&str) + Send) = &mut |line| out.say(line);
    let run = match pasver_driver::run(&program, settings, options.trace.then_some(trace)) {
        Ok(run) => run,
        Err(refused) => return report::refuse(&refused, out),
    };
    if let Some(trap) = &run.trap {
        out.print(&text::finding(&run.texts, trap));
    } else {
        for global in &run.globals {
            out.say(&format!("{} = {}", global.name, global.value));
        }
    }
    if run.undecided > 0 {
        let count = run.undecided;
        out.say(&format!("clauses skipped for an unknown value: {count}"));
    }
    let (status, conclusion) = conclusion(&run, options.seed);
    out.say(&format!("{}: {conclusion}", options.file.display()));
    status
}

fn conclusion(run: &Execution, seed: u64) -> (Status, String) {
    let after = format!("after {} steps with seed {seed}", run.steps);
    let text = match &run.ending {
        RunEnding::Finished => format!("finished {after}"),
        RunEnding::Blocked => format!("no trap {after}; every process left waits for ever"),
        RunEnding::OutOfSteps => format!("no trap {after}; still running at the limit (--steps)"),
        RunEnding::Trapped(_) => return (Status::Failed, format!("trapped {after}")),
        RunEnding::Limit(limit) => {
            let text = format!("stopped {after}: the interpreter allows only {limit}");
            return (Status::Rejected, text);
        }
        RunEnding::Excluded => unreachable!("a whole program has no preconditions"),
    };
    (Status::Success, text)
}
