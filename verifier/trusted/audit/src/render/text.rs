//! The report for a terminal.

use std::collections::BTreeMap;

use pasver_certificates::Position;

use super::kinds::requirement_of;
use super::marks::{Mark, Marked, by_kind_and_mark};
use super::meaning::{self, Remark};
use super::{CAVEATS, description, distinct_files, findings, goals_heading, hex};
use super::{provenance, summary, visible};

/// Longer names push their own row out, and no other.
const MAX_COLUMN_CHARS: usize = 30;

pub fn text(name: &str, marked: &Marked) -> String {
    let report = marked.report;
    let mut lines = vec![format!(
        "{name}: {}: {}",
        report.verdict.word(),
        summary(report)
    )];
    lines.extend(meaning::reservation(marked));
    if report.refusal.is_none() {
        for (heading, entries) in sections(marked) {
            if !entries.is_empty() {
                lines.extend([String::new(), heading.to_owned()]);
                lines.extend(entries.iter().map(|entry| format!("  {entry}")));
            }
        }
    }
    lines.iter().map(|line| visible(line) + "\n").collect()
}

fn sections(marked: &Marked) -> Vec<(&'static str, Vec<String>)> {
    let report = marked.report;
    let placed = |at: Option<Position>, text: &str| match at {
        Some(at) => format!("{}: {text}", report.place(at)),
        None => text.to_owned(),
    };
    let remarks = |all: Vec<Remark>| {
        Vec::from_iter(
            all.iter()
                .map(|it| placed(it.lines.map(|it| it.start), &it.text)),
        )
    };
    let [established, unknown] = findings(report);
    let differences = report.differences.iter().map(|it| it.message.clone());
    let open = report.checks().filter(|check| !check.is_proved);
    let open = open.map(|check| placed(Some(check.position), &check.kind));
    let assumed = report
        .assumptions
        .iter()
        .map(|it| placed(it.position, &it.text));
    let inferred = report
        .annotations
        .iter()
        .map(|it| placed(Some(it.position), &it.text));
    let files = distinct_files(report)
        .map(|it| format!("{}  {} ({})", hex(&it.digest), it.name, description(it)));
    let provenance = provenance(report)
        .into_iter()
        .map(|(label, value)| format!("{label:<12}{value}"));
    let legend = marked
        .totals()
        .into_keys()
        .map(|mark| (mark.word(), mark.meaning().to_owned()));
    vec![
        ("Differences", differences.collect()),
        ("What is proved", remarks(meaning::proved(marked))),
        ("What is not proved", remarks(meaning::not_proved(marked))),
        ("Open", open.collect()),
        (CAVEATS, remarks(meaning::caveats(marked))),
        ("Assumed", assumed.collect()),
        ("Goals by kind", kinds(marked)),
        ("Legend", aligned(legend.collect())),
        (goals_heading(report), units(marked)),
        (
            "Inferred, and checked like written clauses",
            inferred.collect(),
        ),
        ("Established", established),
        ("Not established", unknown),
        ("Sources (SHA-256)", files.collect()),
        ("Digests (SHA-256) and tools", provenance.collect()),
    ]
}

fn aligned(rows: Vec<(&str, String)>) -> Vec<String> {
    let widest = rows.iter().map(|row| row.0.chars().count()).max();
    let width = widest.unwrap_or(0).min(MAX_COLUMN_CHARS);
    Vec::from_iter(
        rows.iter()
            .map(|(label, rest)| format!("{label:<width$}  {rest}")),
    )
}

/// Such as `2 proved, 1 open`.
fn counts(marks: &BTreeMap<Mark, usize>) -> String {
    let counts = marks
        .iter()
        .map(|(mark, count)| format!("{count} {}", mark.word()));
    Vec::from_iter(counts).join(", ")
}

fn kinds(marked: &Marked) -> Vec<String> {
    let row = |(kind, marks)| match requirement_of(kind) {
        "" => (kind, counts(&marks)),
        requirement => (kind, format!("{requirement}: {}", counts(&marks))),
    };
    aligned(
        by_kind_and_mark(marked.checks())
            .into_iter()
            .map(row)
            .collect(),
    )
}

fn units(marked: &Marked) -> Vec<String> {
    let mut rows = Vec::new();
    for (unit, checks) in marked.report.units.iter().zip(&marked.units) {
        let kinds = by_kind_and_mark(checks.iter().copied()).into_iter();
        let kinds = Vec::from_iter(kinds.map(|(kind, marks)| format!("{kind} {}", counts(&marks))));
        rows.push(match kinds.is_empty() {
            true => (&*unit.name, "no goals".to_owned()),
            false => (&*unit.name, kinds.join("; ")),
        });
    }
    aligned(rows)
}
