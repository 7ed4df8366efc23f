//! `pasver run FILE`: executes a program with every check on.

use std::io::{BufReader, Write, stderr, stdin};
use std::sync::Mutex;

use pasver_driver::{Console, Execution, RunEnding, RunSettings};

use crate::arguments::Run;
use crate::report::text;
use crate::status::Status;
use crate::terminal::Output;
use crate::{paths, report, terminal};

pub fn command(options: &Run, out: &mut Output) -> Status {
    let program = match paths::program(&options.file, &options.rules, &options.compiler) {
        Ok(program) => program,
        Err(refused) => return report::refuse(&refused, out),
    };
    let settings = RunSettings {
        seed: options.seed,
        steps: options.steps,
    };
    let shared = Mutex::new(&mut *out);
    let lock = || {
        shared
            .lock()
            .expect("nothing fails while it holds the lock")
    };
    let trace: &mut (dyn FnMut(&str) + Send) = &mut |line| lock().say(line);
    // The output remembers a failure of its own, and standard error has nowhere to report one.
    let output = &mut |bytes: &[u8], is_error| {
        drop(if is_error {
            stderr().write_all(bytes)
        } else {
            lock().write_all(bytes)
        })
    };
    let console = Console {
        input: &mut BufReader::new(stdin()),
        output,
    };
    let run =
        match pasver_driver::run_on(console, &program, settings, options.trace.then_some(trace)) {
            Ok(run) => run,
            Err(refused) => return report::refuse(&refused, out),
        };
    let (status, conclusion) = conclusion(&run, options.seed);
    let conclusion = format!("{}: {conclusion}", options.file.display());
    // Standard output is the program's alone.
    if run.has_console {
        run.trap
            .iter()
            .for_each(|trap| terminal::log_styled(&text::finding(&run.texts, trap)));
        terminal::log(&conclusion);
        return status;
    }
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
    out.say(&conclusion);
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
