//! The name `pasver-smt`, and the arguments that clients give to other solvers.

use std::ffi::OsString;
use std::path::Path;

/// They choose the language and the incremental mode, of which there is only one here.
const WITHOUT_EFFECT: [&str; 9] = [
    "-smt2",
    "-st",
    "-nw",
    "--incremental",
    "--lang=smt2",
    "--lang=smt",
    "--produce-models",
    "--no-strict-parsing",
    "--no-condense-function-values",
];
const TAKING_VALUES: [&str; 5] = ["-o", "--output", "--budget", "--query-time", "--total-time"];

/// Turns a solver's command line into one for `pasver smt`. Any other stays as it is.
pub fn translate(words: &mut Vec<OsString>) {
    let program = words.first().and_then(|it| Path::new(it).file_stem());
    if program.is_some_and(|name| name == "pasver-smt") {
        words.insert(1, "smt".into());
    }
    if words.get(1).is_none_or(|word| word != "smt") {
        return;
    }
    let mut rest = words.split_off(2).into_iter();
    while let Some(word) = rest.next() {
        let text = word.to_str().unwrap_or_default();
        if text == "--" {
            words.extend([word].into_iter().chain(&mut rest));
        } else if TAKING_VALUES.contains(&text) {
            words.extend([word].into_iter().chain(rest.next()));
        } else if let Some(own) = own_word(text) {
            words.push(own.into());
        } else if !WITHOUT_EFFECT.contains(&text) && !is_parameter(text) {
            words.push(word);
        }
    }
}

fn own_word(word: &str) -> Option<String> {
    match word.split_once([':', '=']).unwrap_or((word, "")) {
        ("-T", seconds) => Some(format!("--total-time={seconds}")),
        ("-t" | "--tlimit-per", milliseconds) => Some(format!("--query-time={milliseconds}")),
        // Boogie takes any text on standard error for a failure.
        ("-in", "") => Some("--quiet".to_owned()),
        ("-version", "") => Some("--version".to_owned()),
        _ => None,
    }
}

/// A setting of z3, such as `smt.random_seed=42`, unless a file has that name.
fn is_parameter(word: &str) -> bool {
    let is_name = |name: &str| {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || c == '_' || c == '.';
        !name.is_empty() && name.chars().all(is_allowed)
    };
    word.split_once('=').is_some_and(|it| is_name(it.0))
        && !word.ends_with(".smt2")
        && !Path::new(word).exists()
}
