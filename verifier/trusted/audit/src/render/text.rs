//! The report for a terminal.

use super::{comparison, count, findings, goals_heading, hex, provenance, summary, visible};
use crate::report::{Report, Unit, by_kind};

/// The report on the certificate called `name`.
pub fn text(name: &str, report: &Report) -> String {
    let mut lines = vec![format!(
        "{name}: {}: {}",
        report.verdict.word(),
        summary(report)
    )];
    if report.refusal.is_none() {
        for (heading, entries) in sections(report) {
            if !entries.is_empty() {
                lines.extend([String::new(), heading.to_owned()]);
                lines.extend(entries.iter().map(|entry| format!("  {entry}")));
            }
        }
    }
    lines.iter().map(|line| visible(line) + "\n").collect()
}

fn sections(report: &Report) -> [(&'static str, Vec<String>); 9] {
    let [established, unknown] = findings(report);
    let differences = report
        .differences
        .iter()
        .map(|difference| difference.message.clone());
    let open = report.checks().filter(|check| !check.is_proved);
    let open = open.map(|check| format!("{}: {}", report.place(check.position), check.kind));
    let assumed = report
        .assumptions
        .iter()
        .map(|assumption| match assumption.position {
            Some(at) => format!("{}: {}", report.place(at), assumption.text),
            None => assumption.text.clone(),
        });
    let inferred = report.annotations.iter();
    let inferred = inferred.map(|it| format!("{}: {}", report.place(it.position), it.text));
    let files = report.files.iter().map(|file| {
        let (digest, status) = (hex(&file.digest), comparison(file));
        format!("{digest}  {} ({}, {status})", file.name, file.role)
    });
    let provenance = provenance(report).into_iter();
    [
        ("Differences", differences.collect()),
        ("Established", established),
        ("Not established", unknown),
        (goals_heading(report), units(&report.units)),
        ("Open", open.collect()),
        ("Assumed", assumed.collect()),
        (
            "Inferred, and checked like written clauses",
            inferred.collect(),
        ),
        ("Sources (SHA-256)", files.collect()),
        (
            "Digests (SHA-256) and tools",
            provenance
                .map(|(label, value)| format!("{label:<12}{value}"))
                .collect(),
        ),
    ]
}

fn units(units: &[Unit]) -> Vec<String> {
    let width = units
        .iter()
        .map(|unit| unit.name.chars().count())
        .max()
        .unwrap_or(0)
        .min(30);
    let line = |unit: &Unit| {
        let kinds = by_kind(&unit.checks).into_iter();
        let kinds: Vec<_> = kinds
            .map(|(kind, tally)| format!("{kind} {}", count(tally)))
            .collect();
        let kinds = if kinds.is_empty() {
            "nothing to prove".to_owned()
        } else {
            kinds.join(", ")
        };
        format!("{:<width$}  {kinds}", unit.name)
    };
    units.iter().map(line).collect()
}
