//! What a log says of each kind of diagnostic.

use std::collections::BTreeSet;

use serde_json::{Value, json};

/// A line for each kind of `docs/diagnostics.md`: its name, a title, what it means and what to do.
const TABLE: &str = include_str!("rules.txt");

/// Every rule, so that the list is the same for all programs. A kind in use is never left out.
pub fn all(mut used: BTreeSet<&str>) -> Vec<Value> {
    let mut rules = Vec::new();
    for line in TABLE.lines() {
        let fields = Vec::from_iter(line.split(" | ")).try_into();
        let [kind, title, meaning, advice] = fields.expect("each line has four fields");
        used.remove(kind);
        rules.push(rule(kind, title, meaning, advice));
    }
    let unlisted = |kind| rule(kind, kind, "The message says what is wrong.", "");
    rules.extend(used.into_iter().map(unlisted));
    rules
}

fn rule(kind: &str, title: &str, meaning: &str, advice: &str) -> Value {
    let help = format!("{meaning} {advice}\n\nSee `{kind}` in pasver's docs/diagnostics.md.");
    json!({
        "id": kind,
        "shortDescription": { "text": title },
        "fullDescription": { "text": meaning },
        "help": { "text": help, "markdown": help },
    })
}
