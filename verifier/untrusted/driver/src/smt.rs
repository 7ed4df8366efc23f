//! Deciding an SMT-LIB script of one query, and certifying `unsat`.

use std::path::Path;

use pasver_prover::{Outcome, Reason};
use pasver_smtlib::Script;

use crate::certify::{Certified, certify};
use crate::control::Control;
use crate::load::file_name;
use crate::settings::{SCRIPT_BUDGET, Settings};
use crate::verdict::Stop;
use crate::{save, threads};

/// The answer to a script's `check-sat`.
#[derive(Clone, Debug)]
pub enum Answer {
    /// The assertions cannot all hold, as this certificate shows.
    Unsat(Certified),
    /// They have all been evaluated in a model. It is given, as SMT-LIB, if the script asks.
    Sat(Option<String>),
    /// Neither was shown.
    Unknown(Reason),
}

/// All that a script asks for.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decision {
    /// The answer to `check-sat`.
    pub answer: Answer,
    /// How many `get-model` commands follow it.
    pub model_requests: usize,
}

/// Decides the script that messages and the certificate call `path`. Of the settings, it uses
/// the budget and the output. It takes what [`pasver_smtlib::read`] does; for any other script there
/// is [`converse`](crate::converse).
pub fn decide(
    path: &Path,
    bytes: &[u8],
    settings: &Settings,
    control: &Control,
) -> Result<Decision, Stop> {
    threads::alone(|| {
        let script = read(path, bytes)?;
        let answer = match answer(&script, settings, control)? {
            Answer::Unsat(certified) => Answer::Unsat(save::certificate(
                certified,
                &[path.into()],
                settings,
                control,
            )?),
            other => other,
        };
        Ok(Decision {
            answer,
            model_requests: script.model_requests,
        })
    })
}

fn read(path: &Path, bytes: &[u8]) -> Result<Script, Stop> {
    pasver_smtlib::read(&file_name(path), bytes).map_err(|error| refusal(path, &error))
}

pub fn refusal(path: &Path, error: &pasver_smtlib::Error) -> Stop {
    Stop::rejected("syntax", format!("{}:{error}", path.display()))
}

/// The certificate for `unsat` is checked, and not yet saved.
fn answer(script: &Script, settings: &Settings, control: &Control) -> Result<Answer, Stop> {
    let unit = script.unit();
    let settings = prover_settings(settings.budget);
    let attempt = pasver_prover::prove_unless(&control.cancel, unit, &settings);
    let attempt = attempt.ok_or_else(Stop::cancelled)?;
    Ok(match &attempt.outcomes[0] {
        Outcome::Proved => Answer::Unsat(certify(&script.claim, &[attempt.proof.pack(unit)], 0)?),
        Outcome::Refuted(model) => {
            let text = || pasver_smt::model_text(&unit.table, model);
            Answer::Sat((script.model_requests > 0).then(text))
        }
        Outcome::Unknown { reason, .. } => Answer::Unknown(*reason),
    })
}

pub fn prover_settings(budget: Option<u64>) -> pasver_prover::Settings {
    pasver_prover::Settings {
        budget: budget.unwrap_or(SCRIPT_BUDGET),
        plain_models: false,
        has_proved_laws: false,
    }
}
