//! The report as one page that loads nothing and runs nothing.

use std::collections::BTreeMap;

use pasver_certificates::Position;

use super::kinds::requirement_of;
use super::listing::listings;
use super::marks::{Mark, Marked, by_kind_and_mark};
use super::markup::{escaped, list, section, sentence, table, tag, tags};
use super::meaning::{self, Remark};
use super::{
    CAVEATS, description, distinct_files, findings, goals_heading, hex, provenance, summary,
};
use crate::output::Kind;
use crate::report::Report;

const STYLE: &str = include_str!("page.css");
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'";

/// The kind of file that [`html`](super::html) gives.
pub const PAGE: Kind = Kind {
    name: "the page of an audit",
    examined_bytes: 1024,
    recognises: |start| {
        let head = String::from_utf8_lossy(start);
        let marks = [POLICY, "<title>Audit of "];
        head.starts_with("<!DOCTYPE html>") && marks.iter().all(|mark| head.contains(mark))
    },
};

pub fn html(name: &str, marked: &Marked) -> String {
    let (name, verdict) = (escaped(name), marked.report.verdict.word());
    let summary = sentence(&summary(marked.report));
    let body = match marked.report.refusal {
        None => sections(marked),
        Some(_) => {
            "<p>Nothing is proved, and nothing in the certificate is shown.</p>\n".to_owned()
        }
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

fn sections(marked: &Marked) -> String {
    let (report, caveats) = (marked.report, meaning::caveats(marked));
    let placed = |at: Option<Position>, text: &str| match at {
        Some(at) => {
            let (place, text) = (escaped(&report.place(at)), sentence(text));
            format!(
                "<a href=\"#s{}-{}\">{place}</a>: {text}",
                at.source, at.line
            )
        }
        None => sentence(text),
    };
    let remarks = |all: &[Remark]| {
        list(
            all.iter()
                .map(|it| placed(it.lines.map(|it| it.start), &it.text)),
        )
    };
    let reservation =
        meaning::reservation(marked).map(|it| format!("<p class=\"reservation\">{it}</p>\n"));
    let differences = report.differences.iter().map(|it| sentence(&it.message));
    let open = report.checks().filter(|check| !check.is_proved);
    let open = open.map(|check| placed(Some(check.position), &check.kind));
    let assumed = report
        .assumptions
        .iter()
        .map(|it| placed(it.position, &it.text));
    let [established, unknown] = findings(report).map(|all| list(all.iter().map(|it| escaped(it))));
    [
        reservation.unwrap_or_default(),
        section("differences", "Differences", &list(differences)),
        section(
            "proved",
            "What is proved",
            &remarks(&meaning::proved(marked)),
        ),
        section(
            "not-proved",
            "What is not proved",
            &remarks(&meaning::not_proved(marked)),
        ),
        section("open", "Open", &list(open)),
        section("caveats", CAVEATS, &remarks(&caveats)),
        section("assumed", "Assumed", &list(assumed)),
        section("kinds", "Goals by kind", &totals(marked)),
        section("legend", "Legend", &legend(marked)),
        section("units", goals_heading(report), &units(marked)),
        section("established", "Established by this audit", &established),
        section("not-established", "Not established by this audit", &unknown),
        section("digests", "Digests (SHA-256) and tools", &digests(report)),
        listings(marked, &caveats),
    ]
    .concat()
}

/// A row for each kind, and a column for each mark that is in use.
fn totals(marked: &Marked) -> String {
    let totals = marked.totals();
    if totals.is_empty() {
        return "<p>There is no goal.</p>\n".to_owned();
    }
    let row = |kind: &str, requirement: &str, marks: &BTreeMap<Mark, usize>| {
        let count = |mark| marks.get(mark).map_or("–".to_owned(), usize::to_string);
        let cells = String::from_iter(totals.keys().map(|it| format!("<td>{}</td>", count(it))));
        format!(
            "<tr><th scope=\"row\">{}</th><td>{requirement}</td>{cells}</tr>\n",
            escaped(kind)
        )
    };
    let column = |mark: &Mark| format!("<th scope=\"col\">{}</th>", tag(*mark, mark.word()));
    let columns = String::from_iter(totals.keys().map(column));
    let kinds = by_kind_and_mark(marked.checks());
    let rows = String::from_iter(
        kinds
            .iter()
            .map(|(kind, marks)| row(kind, requirement_of(kind), marks)),
    );
    format!(
        "<table class=\"totals\">
<thead><tr><th scope=\"col\">Kind</th><th scope=\"col\">Requires that</th>{columns}</tr></thead>
<tbody>\n{rows}{}</tbody>\n</table>\n",
        row("All", "", &totals)
    )
}

fn legend(marked: &Marked) -> String {
    let report = marked.report;
    let marks = marked.totals().into_keys();
    let mut rows =
        Vec::from_iter(marks.map(|mark| (tag(mark, mark.word()), mark.meaning().to_owned())));
    let mut add = |applies: bool, label: &str, meaning: &str| {
        rows.extend(applies.then(|| (label.to_owned(), meaning.to_owned())));
    };
    let is_program = report.verdict.is_bound() && report.language != pasver_smtlib::LANGUAGE;
    add(
        report.assumptions.iter().any(|it| it.position.is_some()),
        "<span class=\"assumed\">assumed</span>",
        "Taken on trust. If it is false, the proofs may not apply.",
    );
    add(
        !report.annotations.is_empty(),
        "<span class=\"inferred\">inferred</span>",
        "A clause that a tool has proposed. It has goals, as a written one has.",
    );
    add(
        is_program,
        "<span class=\"barred\">a dashed bar</span>",
        "Lines that never run or are not verified, wholly or in part. The note at the first says which.",
    );
    add(
        true,
        "no mark",
        match is_program {
            true => {
                "The line has no goal of its own: it needs no check, or types and constants settle it, \
                or its checks stand at the line where their expression or clause starts. Code that is left \
                out by a directive, unsupported, or plainly dead has none either. The lack of a mark proves nothing."
            }
            false => "The certificate has no goal at this line.",
        },
    );
    table(rows)
}

fn units(marked: &Marked) -> String {
    let units = marked.report.units.iter().zip(&marked.units);
    table(units.map(|(unit, checks)| match checks.is_empty() {
        true => (escaped(&unit.name), "no goals".to_owned()),
        false => (escaped(&unit.name), tags(checks.iter().copied())),
    }))
}

fn digests(report: &Report) -> String {
    let files = distinct_files(report).map(|file| {
        let (digest, description) = (hex(&file.digest), escaped(&description(file)));
        (
            escaped(&file.name),
            format!("<code>{digest}</code> {description}"),
        )
    });
    let provenance = provenance(report).into_iter();
    let provenance = provenance
        .map(|(label, value)| (label.into(), format!("<code>{}</code>", escaped(&value))));
    table(files.chain(provenance))
}
