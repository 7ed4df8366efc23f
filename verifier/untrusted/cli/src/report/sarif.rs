//! `--format sarif`: SARIF 2.1.0, with one run for all the programs.

use std::collections::BTreeSet;
use std::path::Path;

use pasaudit::render::visible_json;
use pasver_driver::{Finding, Report, Span, Verdict};
use serde_json::{Value, json};

use super::text::story;
use super::verdict;

#[derive(Default)]
pub struct Log {
    kinds: BTreeSet<&'static str>,
    results: Vec<Value>,
    verdicts: Vec<Value>,
    has_fault: bool,
}

impl Log {
    pub fn add(&mut self, report: &Report) {
        self.kinds
            .extend(report.findings.iter().map(|finding| finding.kind));
        self.results.extend(
            report
                .findings
                .iter()
                .map(|finding| result(report, finding)),
        );
        self.verdicts.push(json!({
            "uri": uri(&report.texts.paths[0]),
            "verdict": verdict::word(report),
            "wholeProgram": report.only_unit.is_none(),
        }));
        self.has_fault |= report.verdict == Verdict::Fault;
    }

    pub fn render(&self) -> String {
        let rules: Vec<Value> = self
            .kinds
            .iter()
            .map(|kind| json!({ "id": kind, "shortDescription": message(summary_of(kind)) }))
            .collect();
        let log = json!({
            "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": { "name": "pasver", "version": env!("CARGO_PKG_VERSION"), "rules": rules } },
                "invocations": [{ "executionSuccessful": !self.has_fault }],
                "columnKind": "unicodeCodePoints",
                "results": self.results,
                "properties": { "programs": self.verdicts },
            }],
        });
        visible_json(&format!("{log:#}"))
    }
}

fn summary_of(kind: &str) -> String {
    format!("See `{kind}` in pasver's docs/diagnostics.md.")
}

/// In SARIF, braces mark placeholders and square brackets mark links.
fn message(text: String) -> Value {
    let escaped = text.replace('{', "{{").replace('}', "}}");
    json!({ "text": escaped.replace("](", "] (") })
}

fn result(report: &Report, finding: &Finding) -> Value {
    let reason = Some(finding.label.clone()).filter(|label| !label.is_empty());
    let details = reason
        .into_iter()
        .chain(story(&report.texts, finding))
        .chain(finding.notes.clone())
        .chain(finding.help.clone());
    let lines: Vec<String> = [finding.message.clone()]
        .into_iter()
        .chain(details)
        .collect();
    let mut result = json!({
        "ruleId": finding.kind,
        "level": finding.severity,
        "message": message(lines.join("\n")),
        "locations": [{ "physicalLocation": physical_location(report, finding.span) }],
    });
    let remark = |(span, text): &(Span, String)| json!({ "physicalLocation": physical_location(report, Some(*span)), "message": message(text.clone()) });
    if let Some(related) = &finding.related {
        result["relatedLocations"] = json!([remark(related)]);
    }
    if !finding.path.is_empty() {
        let steps: Vec<Value> = finding
            .path
            .iter()
            .map(|step| json!({ "location": remark(step) }))
            .collect();
        result["codeFlows"] = json!([{ "threadFlows": [{ "locations": steps }] }]);
    }
    result
}

fn physical_location(report: &Report, span: Option<Span>) -> Value {
    let Some(span) = span.map(|span| report.texts.sources.written(span)) else {
        return json!({ "artifactLocation": { "uri": uri(&report.texts.paths[0]) } });
    };
    let start = report.texts.sources.locate(span);
    let length = report.texts.sources.text(span).len() as u32;
    let end = report.texts.sources.locate(Span {
        start: span.start + length,
        end: span.start + length,
    });
    json!({
        "artifactLocation": { "uri": uri(&report.texts.paths[start.file]) },
        "region": { "startLine": start.line, "startColumn": start.column, "endLine": end.line, "endColumn": end.column },
    })
}

/// A relative path stays a relative reference, which is what code-scanning services expect.
fn uri(path: &Path) -> String {
    let encode = |&byte: &u8| match byte {
        _ if std::path::is_separator(byte.into()) => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    let encoded: String = path
        .as_os_str()
        .as_encoded_bytes()
        .iter()
        .map(encode)
        .collect();
    if path.is_absolute() {
        format!("file:///{}", encoded.trim_start_matches('/'))
    } else {
        encoded
    }
}
