//! Findings as diagnostics.

use std::collections::BTreeMap;

use pasaudit::render::visible;
use pasver_driver::{Ending, Finding, NamedValue, Severity, Verdict};
use serde_json::{Value, json};

use crate::documents::{Documents, FileId};
use crate::places::Places;
use crate::programs::Programs;
use crate::protocol::Location;
use crate::text::Encoding;

/// For each URI, its diagnostics.
pub type Diagnostics = BTreeMap<String, Vec<Value>>;

/// A file that is verified by itself shows only that result, whatever else reads it.
pub fn all(programs: &Programs, documents: &Documents, encoding: Encoding) -> Diagnostics {
    let mut all = Diagnostics::new();
    for (id, program) in &programs.all {
        let Some(outcome) = &program.latest else {
            continue;
        };
        let places = Places::new(outcome, documents, encoding);
        for (file, uri, diagnostic) in of_program(&places) {
            if file == id || !programs.all.contains_key(file) {
                let list = all.entry(uri).or_default();
                list.extend((!list.contains(&diagnostic)).then_some(diagnostic));
            }
        }
    }
    all
}

fn of_program<'a>(places: &Places<'a>) -> Vec<(&'a FileId, String, Value)> {
    let report = &places.analysis.report;
    let placed = |finding: &Finding| {
        let (file, location) = place(places, finding)?;
        let diagnostic = diagnostic(places, finding, &location);
        Some((file, location.uri, diagnostic))
    };
    let mut all = Vec::from_iter(report.findings.iter().filter_map(placed));
    // Otherwise the program would look clean, though none of it has been verified.
    if report.verdict == Verdict::Rejected
        && let (Some((main, top)), Some(first)) = (places.top(), report.findings.first())
        && let Some((file, cause)) = place(places, first)
        && file != main
    {
        let name = report
            .texts
            .place(first.span)
            .path
            .file_name()
            .unwrap_or_default();
        let message = format!(
            "nothing is verified, since `{}` has an error",
            name.display()
        );
        let diagnostic = json!({
            "range": top.range, "severity": 1, "code": first.kind, "source": "pasver",
            "message": visible(&message),
            "relatedInformation": [{ "location": cause, "message": visible(&first.message) }],
        });
        all.push((main, top.uri, diagnostic));
    }
    all
}

pub fn place<'a>(places: &Places<'a>, finding: &Finding) -> Option<(&'a FileId, Location)> {
    match finding
        .span
        .and_then(|span| Some((places.file(span)?, span)))
    {
        Some((file, span)) => Some((file, places.marked(span)?)),
        None => places.top(),
    }
}

pub fn diagnostic(places: &Places, finding: &Finding, location: &Location) -> Value {
    let remark = |(span, message): &(_, String)| {
        Some(json!({ "location": places.marked(*span)?, "message": visible(message) }))
    };
    let related = Vec::from_iter(
        finding
            .related
            .iter()
            .chain(&finding.path)
            .filter_map(remark),
    );
    let severity = match finding.severity {
        Severity::Error if !finding.is_provisional => 1,
        Severity::Error | Severity::Warning => 2,
        Severity::Note => 3,
    };
    json!({
        "range": location.range, "severity": severity, "code": finding.kind, "source": "pasver",
        "message": message(finding), "relatedInformation": related,
    })
}

fn message(finding: &Finding) -> String {
    let mut lines = vec![finding.message.clone(), finding.label.clone()];
    if finding.is_provisional {
        lines[0] = lines[0].replacen("cannot prove that", "not yet proved that", 1);
        lines.push("inference is still at work".to_owned());
    } else {
        lines.extend(case(finding));
        lines.extend(finding.notes.iter().map(|it| format!("note: {it}")));
        lines.extend(finding.help.iter().map(|it| format!("help: {it}")));
    }
    lines.retain(|it| !it.is_empty());
    Vec::from_iter(lines.iter().map(|it| visible(it))).join("\n")
}

/// How a check fails. The branches are left to the related places.
fn case(finding: &Finding) -> Vec<String> {
    let row = |(place, values): (&str, &Vec<NamedValue>)| {
        let values = Vec::from_iter(
            values
                .iter()
                .map(|it| format!("{} = {}", it.name, it.value)),
        );
        (!values.is_empty()).then(|| format!("  {place}: {}", values.join(", ")))
    };
    let rows = [("on entry", &finding.inputs), ("here", &finding.values)];
    let mut lines = Vec::from_iter(rows.into_iter().filter_map(row));
    if let Some(run) = &finding.run {
        return [vec![format!("this fails: {run}")], lines].concat();
    }
    let (outcome, lead) = match finding.ending {
        None => return lines,
        Some(Ending::Counterexample) if lines.is_empty() => return lines,
        Some(Ending::Counterexample) => ("counterexample", ":"),
        Some(Ending::Possible) => (
            "either the code is wrong or too little was inferred",
            "; what is known allows this case:",
        ),
        Some(Ending::OutOfBudget) => (
            "the prover ran out of budget, so this may still be true",
            "; its last, unconfirmed case:",
        ),
        Some(Ending::Undecided) => (
            "the prover could not decide this, so it may still be true",
            "; its last, unconfirmed case:",
        ),
    };
    lines.insert(
        0,
        [outcome, if lines.is_empty() { "" } else { lead }].concat(),
    );
    lines
}
