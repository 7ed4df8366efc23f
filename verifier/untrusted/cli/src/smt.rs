//! `pasver smt`: decides an SMT-LIB script, and certifies `unsat`.

use std::io::{self, IsTerminal};
use std::path::Path;

use pasaudit::output::is_same_file;
use pasver_driver::{Answer, Control, Decision, Reason, Settings, Stop};
use pasver_smtlib::MAX_SCRIPT_BYTES;

use crate::arguments::Smt;
use crate::status::Status;
use crate::terminal::Output;
use crate::{paths, terminal};

pub fn command(options: &Smt, out: &mut Output) -> Status {
    let Decision {
        answer,
        model_requests,
        ..
    } = match decide(options) {
        Ok(decision) => decision,
        Err(stop) => {
            // A tool that drives a solver looks for errors where it looks for answers.
            if !io::stdout().is_terminal() {
                print_error(&stop.message, out);
            }
            return terminal::stop(&stop);
        }
    };
    out.say(match answer {
        Answer::Unsat(_) => "unsat",
        Answer::Sat(_) => "sat",
        Answer::Unknown(_) => "unknown",
    });
    for _ in 0..model_requests {
        match &answer {
            Answer::Sat(Some(model)) => out.print(model),
            _ => print_error("there is no model, as the answer is not sat", out),
        }
    }
    let why = match answer {
        Answer::Unsat(_) | Answer::Sat(_) => return Status::Success,
        Answer::Unknown(Reason::Budget) => {
            "the prover ran out of steps or memory; --budget gives it more steps"
        }
        Answer::Unknown(Reason::Incomplete) => {
            "the prover has no technique that decides this script"
        }
    };
    terminal::fail(Status::Failed, why)
}

fn print_error(message: &str, out: &mut Output) {
    let text = pasaudit::render::visible(message).replace('"', "\"\"");
    out.print(&format!("(error \"{text}\")\n"));
}

fn decide(options: &Smt) -> Result<Decision, Stop> {
    let file = options.file.as_deref().unwrap_or(Path::new("-"));
    let (path, bytes) = paths::read(file, MAX_SCRIPT_BYTES)?;
    let default = || paths::named_after(path, ".pcert");
    let output = options.output.clone().unwrap_or_else(default);
    if file != "-" && is_same_file(file, &output) {
        let message = format!("the certificate would overwrite `{}`", path.display());
        return Err(Stop::rejected("io", message));
    }
    let mut settings = Settings::default();
    settings.budget = Some(options.budget);
    settings.output = Some(output);
    pasver_driver::decide(path, &bytes, &settings, &Control::default())
}
