//! `pasver smt`: decides an SMT-LIB script, and certifies `unsat`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use clap::Args;
use pasver_prover::{Outcome, Reason, Settings};
use pasver_smtlib::MAX_SCRIPT_BYTES;

use crate::certify::certify;
use crate::{Status, Stop, files, terminal};

const AFTER_HELP: &str = "\
Exit status: 0 sat or unsat, 1 unknown, 2 the input is rejected, 3 internal fault.";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Smt {
    /// The script; `-` or none for standard input
    #[arg(value_name = "FILE")]
    file: Option<PathBuf>,

    /// Where to write the certificate for unsat [default: NAME.pcert in the current folder]
    #[arg(short, long, value_name = "CERT")]
    output: Option<PathBuf>,

    /// How many steps the prover may spend
    #[arg(long, value_name = "STEPS", default_value_t = 5_000_000_000)]
    budget: u64,
}

pub fn command(options: &Smt) -> Status {
    decide(options).unwrap_or_else(
        |Stop {
             status, message, ..
         }| {
            // A tool that drives a solver looks for errors where it looks for answers.
            if !io::stdout().is_terminal() {
                print_error(&message);
            }
            terminal::fail(status, &message)
        },
    )
}

fn print_error(message: &str) {
    let text = pasaudit::render::visible(message).replace('"', "\"\"");
    terminal::print(&format!("(error \"{text}\")\n"));
}

fn decide(options: &Smt) -> Result<Status, Stop> {
    let file = options.file.as_deref().filter(|file| *file != "-");
    let path = file.unwrap_or(Path::new("stdin"));
    let output = (options.output.clone()).unwrap_or_else(|| files::named_after(path, ".pcert"));
    let rejected = |message: String| Stop::rejected("io", message);
    if file.is_some_and(|file| files::is_same_file(file, &output)) {
        return Err(rejected(format!(
            "the certificate would overwrite `{}`",
            path.display()
        )));
    }
    let bytes = files::read_limited(file, MAX_SCRIPT_BYTES)
        .map_err(|cause| rejected(files::cannot("read", path, &cause)))?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let script = pasver_smtlib::read(&name, &bytes)
        .map_err(|error| rejected(format!("{}:{error}", path.display())))?;

    let settings = Settings {
        budget: options.budget,
        plain_models: false,
        has_proved_laws: false,
    };
    let attempt = pasver_prover::prove(script.unit(), &settings);
    let (answer, status) = match &attempt.outcomes[0] {
        Outcome::Proved => {
            let certified = certify(&script.claim, &[attempt.proof.pack(script.unit())], 0)?;
            files::write_atomically(&output, &certified.bytes).map_err(rejected)?;
            ("unsat\n", Status::Verified)
        }
        Outcome::Refuted(_) => ("sat\n", Status::Verified),
        Outcome::Unknown { .. } => ("unknown\n", Status::Failed),
    };
    terminal::print(answer);
    for _ in 0..script.model_requests {
        match &attempt.outcomes[0] {
            Outcome::Refuted(model) => {
                terminal::print(&pasver_smt::model_text(&script.unit().table, model))
            }
            _ => print_error("there is no model, as the answer is not sat"),
        }
    }
    if let Outcome::Unknown { reason, .. } = attempt.outcomes[0] {
        terminal::log(match reason {
            Reason::Budget => {
                "pasver: the prover ran out of steps or memory; --budget gives it more steps"
            }
            Reason::Incomplete => "pasver: the prover has no technique that decides this script",
        });
    }
    Ok(status)
}
