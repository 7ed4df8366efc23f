//! The report as one page that loads nothing and runs nothing.
//!
//! Only [`escaped`] turns text into markup. Attributes hold nothing but numbers and fixed words.

use std::collections::BTreeMap;

use pasver_certificates::Position;
use pasver_syntax::decode;

use super::{comparison, count, findings, goals_heading, hex, provenance, summary, visible};
use crate::output::Kind;
use crate::report::{Check, File, Report, by_kind};

const STYLE: &str = include_str!("page.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

/// The kind of file that [`html`] gives.
pub const PAGE: Kind = Kind {
    name: "the page of an audit",
    examined_bytes: 1024,
    recognises: |start| {
        let head = String::from_utf8_lossy(start);
        let marks = [POLICY, "<title>Audit of "];
        head.starts_with("<!DOCTYPE html>") && marks.iter().all(|mark| head.contains(mark))
    },
};

/// The page for the certificate called `name`.
pub fn html(name: &str, report: &Report) -> String {
    let (name, verdict, summary) = (
        escaped(name),
        report.verdict.word(),
        escaped(&summary(report)),
    );
    let body = if report.refusal.is_none() {
        sections(report)
    } else {
        String::new()
    };
    format!(
        "<!DOCTYPE html>
<html lang=\"en\">
<head>
<meta charset=\"utf-8\">
<meta http-equiv=\"Content-Security-Policy\" content=\"{POLICY}\">
<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">
<title>Audit of {name}: {verdict}</title>
<style>
{STYLE}</style>
</head>
<body>
<h1>Audit of {name}</h1>
<p class=\"verdict {verdict}\"><strong>{verdict}</strong>: {summary}</p>
{body}</body>
</html>
"
    )
}

fn escaped(text: &str) -> String {
    let text = visible(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}

/// Sets what stands between backquotes as code.
fn sentence(text: &str) -> String {
    let parts = text.split('`').map(escaped).enumerate();
    let set = |(at, part)| {
        if at % 2 == 1 {
            format!("<code>{part}</code>")
        } else {
            part
        }
    };
    parts.map(set).collect()
}

fn list(heading: &str, entries: impl IntoIterator<Item = String>) -> String {
    let entries: String = entries
        .into_iter()
        .map(|it| format!("<li>{it}</li>\n"))
        .collect();
    match entries.is_empty() {
        true => entries,
        false => format!("<h2>{heading}</h2>\n<ul>\n{entries}</ul>\n"),
    }
}

fn table(heading: &str, rows: impl IntoIterator<Item = (String, String)>) -> String {
    let row = |(label, value)| format!("<tr><th scope=\"row\">{label}</th><td>{value}</td></tr>\n");
    let rows: String = rows.into_iter().map(row).collect();
    format!("<h2>{heading}</h2>\n<table>\n{rows}</table>\n")
}

fn sections(report: &Report) -> String {
    let [established, unknown] = findings(report);
    let placed = |at: Position, text: &str| {
        let (place, text) = (escaped(&report.place(at)), sentence(text));
        format!(
            "<a href=\"#s{}-{}\">{place}</a>: {text}",
            at.source, at.line
        )
    };
    let open = report.checks().filter(|check| !check.is_proved);
    let assumed = report
        .assumptions
        .iter()
        .map(|assumption| match assumption.position {
            Some(at) => placed(at, &assumption.text),
            None => sentence(&assumption.text),
        });
    let units = report
        .units
        .iter()
        .map(|unit| match unit.checks.is_empty() {
            true => (escaped(&unit.name), "nothing to prove".to_owned()),
            false => (escaped(&unit.name), tags(report, &unit.checks)),
        });
    let files = report.files.iter().map(|file| {
        let (digest, role, status) = (hex(&file.digest), escaped(&file.role), comparison(file));
        (
            escaped(&file.name),
            format!("<code>{digest}</code> {role}, {status}"),
        )
    });
    let provenance = provenance(report).into_iter();
    let provenance = provenance
        .map(|(label, value)| (label.into(), format!("<code>{}</code>", escaped(&value))));
    let mut page = [
        list(
            "Differences",
            report.differences.iter().map(|it| sentence(&it.message)),
        ),
        list("Established", established.iter().map(|it| escaped(it))),
        list("Not established", unknown.iter().map(|it| escaped(it))),
        list(
            "Open",
            open.map(|check| placed(check.position, &check.kind)),
        ),
        list("Assumed", assumed),
        table(goals_heading(report), units),
        table("Digests (SHA-256) and tools", files.chain(provenance)),
    ]
    .concat();
    let notes = notes(report);
    for (index, file) in (0..).zip(&report.files) {
        page += &listing(index, file, &notes);
    }
    page
}

/// A tag for each kind of check. Only a goal that is proved of this source gets a tick.
fn tags<'a>(report: &Report, checks: impl IntoIterator<Item = &'a Check>) -> String {
    let mut tags = String::new();
    for (kind, tally) in by_kind(checks) {
        let (class, mark) = match (tally.proved == tally.total, report.verdict.is_bound()) {
            (false, _) => ("open", "✗"),
            (true, true) => ("proved", "✓"),
            (true, false) => ("unbound", "?"),
        };
        let count = if tally.total == 1 {
            String::new()
        } else {
            format!(" ({})", count(tally))
        };
        tags += &format!(
            "<span class=\"tag {class}\">{mark} {}{count}</span> ",
            escaped(kind)
        );
    }
    tags
}

/// The markup for the margin, by source and line.
fn notes(report: &Report) -> BTreeMap<(u32, u32), String> {
    let line = |at: Position| (at.source, at.line);
    let mut checks: BTreeMap<_, Vec<&Check>> = BTreeMap::new();
    for check in report.checks() {
        checks.entry(line(check.position)).or_default().push(check);
    }
    let tagged = checks
        .into_iter()
        .map(|(line, checks)| (line, tags(report, checks)));
    let mut notes: BTreeMap<_, String> = tagged.collect();
    let assumed = report
        .assumptions
        .iter()
        .filter_map(|it| Some(("assumed", it.position?, &it.text)));
    let inferred = report
        .annotations
        .iter()
        .map(|it| ("inferred", it.position, &it.text));
    for (class, at, text) in assumed.chain(inferred) {
        let note = format!(
            "<div class=\"note {class}\"><b>{class}</b> {}</div>",
            sentence(text)
        );
        *notes.entry(line(at)).or_default() += &note;
    }
    notes
}

fn listing(index: u32, file: &File, notes: &BTreeMap<(u32, u32), String>) -> String {
    let mut rows = String::new();
    for (number, line) in (1..).zip(decode(&file.content).lines()) {
        let code: Vec<String> = line.split('\t').map(escaped).collect();
        let (code, notes) = (
            code.join("\t"),
            notes.get(&(index, number)).map_or("", String::as_str),
        );
        rows += &format!(
            "<tr id=\"s{index}-{number}\"><td>{number}</td><td>{code}</td><td>{notes}</td></tr>\n"
        );
    }
    let name = escaped(&file.name);
    format!("<h2>{name}, as embedded</h2>\n<table class=\"source\">\n{rows}</table>\n")
}
