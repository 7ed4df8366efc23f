//! The verdict on one certificate, as text and as JSON.

use std::io;
use std::path::Path;

use pascheck::{Certificate, Error, Fault};

#[derive(Default)]
pub struct Outcome {
    pub status: u8,
    file: String,
    verdict: &'static str,
    detail: String,
    /// The digest and the counts are known only if no step is refused.
    digest: String,
    goals: usize,
    open: Vec<String>,
}

impl Outcome {
    pub fn of(path: &Path, bytes: io::Result<Vec<u8>>, expected: Option<&str>) -> Outcome {
        let mut outcome = Outcome::default();
        let checked = bytes.map(|bytes| outcome.check(&bytes));
        let (goals, open) = (outcome.goals, outcome.open.len());
        (outcome.status, outcome.verdict, outcome.detail) = match checked {
            Err(error) => (2, "unreadable", error.to_string()),
            Ok(Err(error)) if error.fault == Fault::Invalid => (1, "invalid", error.to_string()),
            Ok(Err(error)) => (2, "unreadable", error.to_string()),
            Ok(Ok(())) if expected.is_some_and(|digest| digest != outcome.digest) => {
                (1, "invalid", "the statement is not the expected one".into())
            }
            Ok(Ok(())) if open > 0 => (1, "incomplete", format!("{open} of {goals} goals open")),
            Ok(Ok(())) => (0, "valid", format!("{goals} of {goals} goals proved")),
        };
        outcome.file = path.display().to_string();
        outcome
    }

    fn check(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let certificate = Certificate::read(bytes)?;
        let report = certificate.check()?;
        self.digest = report.digest.map(|byte| format!("{byte:02x}")).concat();
        self.goals = report.goals;
        for goal in report.open {
            let file = certificate.sources[goal.source as usize].name;
            let kind = certificate.names[goal.kind as usize];
            // Cut, because any number of goals may cite one long name.
            let place = format!("{file:.200}:{}:{}: {kind:.40}", goal.line, goal.column);
            self.open.push(place);
        }
        Ok(())
    }

    pub fn text(&self) -> String {
        let mut lines = vec![format!("{}: {}: {}", self.file, self.verdict, self.detail)];
        lines.extend(self.open.iter().map(|goal| format!("  open {goal}")));
        lines.extend((!self.digest.is_empty()).then(|| format!("  statement {}", self.digest)));
        let lines: Vec<String> = lines.iter().map(|line| escape(line, "")).collect();
        lines.join("\n")
    }

    pub fn json(&self) -> String {
        let quote = |text: &String| format!("\"{}\"", escape(text, "\"\\"));
        let (file, verdict, detail) = (quote(&self.file), self.verdict, quote(&self.detail));
        let mut fields = format!(r#""file":{file},"verdict":"{verdict}","detail":{detail}"#);
        if !self.digest.is_empty() {
            let open: Vec<String> = self.open.iter().map(quote).collect();
            let (digest, goals, open) = (&self.digest, self.goals, open.join(","));
            fields += &format!(r#","digest":"{digest}","goals":{goals},"open":[{open}]"#);
        }
        format!("{{{fields}}}")
    }
}

/// Control characters and marks that reorder text could forge a line of output.
fn escape(text: &str, special: &str) -> String {
    let reorders =
        |c| matches!(u32::from(c), 0x61c | 0x200e | 0x200f | 0x2028..=0x202e | 0x2066..=0x2069);
    let escape_one = |c: char| match c {
        _ if c.is_control() || reorders(c) => format!("\\u{:04x}", u32::from(c)),
        _ if special.contains(c) => format!("\\{c}"),
        _ => c.to_string(),
    };
    text.chars().map(escape_one).collect()
}
