//! The tables of cases in `../cases`.

use pascheck::Fault;

use super::assemble::assemble;
use super::expression::{Expression, parse};

pub const FILES: [(&str, &str); 10] = [
    ("arithmetic", include_str!("../cases/rules/arithmetic.txt")),
    ("boolean", include_str!("../cases/rules/boolean.txt")),
    ("congruence", include_str!("../cases/rules/congruence.txt")),
    ("quantifier", include_str!("../cases/rules/quantifier.txt")),
    ("shape", include_str!("../cases/rules/shape.txt")),
    ("envelope", include_str!("../cases/envelope.txt")),
    ("streams", include_str!("../cases/streams.txt")),
    ("terms", include_str!("../cases/terms.txt")),
    ("units", include_str!("../cases/units.txt")),
    ("proofs", include_str!("../cases/proofs.txt")),
];

pub struct Case {
    pub file: &'static str,
    pub verdict: String,
    pub label: String,
    /// Part of the checker's message; empty unless the case is refused.
    pub reason: String,
    /// The declarations above the case in its file.
    pub declarations: Vec<Expression>,
    pub body: Vec<Expression>,
}

impl Case {
    pub fn bytes(&self) -> Vec<u8> {
        let assembled = self.bytes_with(&self.body);
        assembled.unwrap_or_else(|problem| panic!("{}: {problem}", self.label))
    }

    pub fn bytes_with(&self, body: &[Expression]) -> Result<Vec<u8>, String> {
        assemble(&[&self.declarations, body].concat())
    }
}

pub fn all() -> Vec<Case> {
    let mut cases = Vec::new();
    for (file, text) in FILES {
        let mut declarations = Vec::new();
        for form in parse(text) {
            let (verdict, label, reason, body) = match form.form().unwrap() {
                (verdict @ ("valid" | "incomplete"), [label, body @ ..]) => {
                    (verdict, label, "", body)
                }
                (verdict @ ("invalid" | "unreadable"), [label, reason, body @ ..]) => {
                    (verdict, label, reason.atom().unwrap(), body)
                }
                _ => {
                    declarations.push(form.clone());
                    continue;
                }
            };
            cases.push(Case {
                file,
                verdict: verdict.to_owned(),
                label: label.to_string(),
                reason: reason.to_owned(),
                declarations: declarations.clone(),
                body: body.to_vec(),
            });
        }
    }
    cases
}

/// The verdict of `spec/format.md`, and the message of a refusal.
pub fn verdict(bytes: &[u8]) -> (&'static str, String) {
    match pascheck::check(bytes) {
        Ok(report) if report.open.is_empty() => ("valid", String::new()),
        Ok(_) => ("incomplete", String::new()),
        Err(error) if error.fault == Fault::Invalid => ("invalid", error.to_string()),
        Err(error) => ("unreadable", error.to_string()),
    }
}
