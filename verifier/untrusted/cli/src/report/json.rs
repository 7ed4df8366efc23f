//! `--format json`. Fields may be added; none is removed or changes its meaning.

use pasaudit::render::visible_json;
use serde_json::{Value, json};

use super::Report;
use crate::finding::Finding;

pub fn render(report: &Report) -> String {
    let diagnostics: Vec<Value> = report
        .findings
        .iter()
        .map(|finding| diagnostic(report, finding))
        .collect();
    let object = json!({
        "file": report.place(None).file,
        "verdict": report.verdict(),
        "obligations": {
            "total": report.checks.total,
            "proved": report.checks.proved,
            "by_kind": report.checks_by_kind,
        },
        "whole_program": report.only_unit.is_none(),
        "units": report.units,
        "certificate": report.certificate,
        "diagnostics": diagnostics,
    });
    visible_json(&object.to_string())
}

fn diagnostic(report: &Report, finding: &Finding) -> Value {
    let remark = |(span, message): &(_, String)| {
        let place = report.place(Some(*span));
        json!({ "file": place.file, "line": place.line, "column": place.column, "message": message })
    };
    let place = report.place(finding.span);
    json!({
        "severity": finding.severity,
        "kind": finding.kind,
        "file": place.file,
        "line": place.line,
        "column": place.column,
        "message": finding.message,
        "reason": Some(&finding.label).filter(|label| !label.is_empty()),
        "related": finding.related.as_ref().map(remark),
        "unit": finding.unit,
        "outcome": finding.ending,
        "inputs": finding.inputs,
        "path": finding.path.iter().map(remark).collect::<Vec<_>>(),
        "values": finding.values,
        "notes": finding.notes,
        "help": finding.help,
    })
}
