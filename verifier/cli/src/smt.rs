//! `pasver smt`: decides an SMT-LIB script, and certifies `unsat`.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use pasver_certificates::{UnitProof, write_certificate};
use pasver_prover::{Outcome, Reason, Settings};
use pasver_smtlib::{MAX_SCRIPT_BYTES, Script};

use crate::{Status, files, terminal};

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

/// Why there is no answer.
struct Failure(Status, String);

pub fn command(options: &Smt) -> Status {
    decide(options).unwrap_or_else(|Failure(status, message)| {
        // A tool that drives a solver looks for errors where it looks for answers.
        if !io::stdout().is_terminal() {
            print_error(&message);
        }
        terminal::fail(status, &message)
    })
}

fn print_error(message: &str) {
    let text = terminal::printable(message).replace('"', "\"\"");
    terminal::print(&format!("(error \"{text}\")\n"));
}

fn decide(options: &Smt) -> Result<Status, Failure> {
    let file = options.file.as_deref().filter(|file| *file != "-");
    let path = file.unwrap_or(Path::new("stdin"));
    let output = (options.output.clone()).unwrap_or_else(|| files::named_after(path, ".pcert"));
    let rejected = |message: String| Failure(Status::Rejected, message);
    if file.is_some_and(|file| files::is_same_file(file, &output)) {
        return Err(rejected(format!(
            "the certificate would overwrite `{}`",
            path.display()
        )));
    }
    let bytes = read_bytes(file).map_err(|error| {
        rejected(format!(
            "cannot read `{}`: {}",
            path.display(),
            files::cause(&error)
        ))
    })?;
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
            certify(&script, &attempt.proof, &output)?;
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

/// Reads one byte more than the limit at most, which the reader then refuses.
fn read_bytes(file: Option<&Path>) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = match file {
        Some(path) => Box::new(File::open(path)?),
        None => Box::new(io::stdin()),
    };
    let mut bytes = Vec::new();
    source
        .take(MAX_SCRIPT_BYTES as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Writes the certificate, once the checker has accepted it.
fn certify(script: &Script, proof: &UnitProof, output: &Path) -> Result<(), Failure> {
    let bytes = write_certificate(&script.claim, &[proof.pack(script.unit())]);
    let (status, message) = match pascheck::check(&bytes) {
        Ok(report) if report.open.is_empty() => match files::write_atomically(output, &bytes) {
            Ok(()) => return Ok(()),
            Err(error) => (
                Status::Rejected,
                format!(
                    "cannot write `{}`: {}",
                    output.display(),
                    files::cause(&error)
                ),
            ),
        },
        Ok(_) => (Status::Fault, "the prover left out the proof".to_owned()),
        Err(error) if error.fault == pascheck::Fault::Limit => (
            Status::Rejected,
            format!("the certificate would pass a limit of the checker: {error}"),
        ),
        Err(error) => (
            Status::Fault,
            format!("the checker refuses the prover's proof: {error}"),
        ),
    };
    Err(Failure(status, message))
}
