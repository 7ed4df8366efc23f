//! `--format json`. Fields may be added; none is removed or changes its meaning.

use pasaudit::render::visible_json;
use pasver_driver::{Certified, Finding, Report};
use serde_json::{Value, json};

use super::verdict;

pub fn render(report: &Report) -> String {
    let diagnostics: Vec<Value> = report
        .findings
        .iter()
        .map(|finding| diagnostic(report, finding))
        .collect();
    let object = json!({
        "file": report.texts.place(None).path.display().to_string(),
        "verdict": verdict::word(report),
        "obligations": {
            "total": report.checks.total,
            "proved": report.checks.proved,
            "by_kind": report.checks_by_kind,
        },
        "whole_program": report.only_unit.is_none(),
        "language": report.language, "mode": report.mode, "units": report.units,
        "unsupported": Vec::from_iter(report.unsupported.iter().map(|(construct, units)| json!({ "construct": construct, "units": units }))),
        "project": report.project.as_ref().map(|it| json!({ "file": it.file.display().to_string(), "arguments": it.arguments })),
        "baseline": report.baseline,
        "certificate": report.certificate.as_ref().map(certificate),
        "diagnostics": diagnostics,
    });
    visible_json(&object.to_string())
}

fn certificate(certificate: &Certified) -> Value {
    json!({
        "path": certificate.path.as_ref().map(|path| path.display().to_string()),
        "bytes": certificate.bytes.len(),
        "digest": certificate.digest,
        "open_goals": certificate.open_goals,
    })
}

fn diagnostic(report: &Report, finding: &Finding) -> Value {
    let remark = |(span, message): &(_, String)| {
        let place = report.texts.place(Some(*span));
        json!({ "file": place.path.display().to_string(), "line": place.line, "column": place.column, "message": message })
    };
    let place = report.texts.place(finding.span);
    json!({
        "severity": finding.severity,
        "kind": finding.kind,
        "file": place.path.display().to_string(),
        "line": place.line,
        "column": place.column,
        "message": finding.message,
        "reason": Some(&finding.label).filter(|label| !label.is_empty()),
        "related": finding.related.as_ref().map(remark),
        "unit": finding.unit,
        "outcome": finding.ending,
        "run": finding.run,
        "stdin": finding.stdin,
        "inputs": finding.inputs,
        "path": finding.path.iter().map(remark).collect::<Vec<_>>(),
        "values": finding.values,
        "notes": finding.notes,
        "help": finding.help,
    })
}
