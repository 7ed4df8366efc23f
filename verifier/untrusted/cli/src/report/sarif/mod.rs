//! `--format sarif`: SARIF 2.1.0, with one run for all the programs, as GitHub's code scanning takes it.

mod rules;
mod uris;

use std::collections::{BTreeSet, HashMap};

use pasaudit::render::{visible, visible_json};
use pasver_driver::{Finding, Report, Severity, Span, Verdict};
use pasver_syntax::Role;
use serde_json::{Value, json};

use super::text::story;
use super::verdict;
use uris::Uris;

/// Code scanning refuses a log with more.
const MAX_RESULTS: usize = 25_000;
/// It shows no more of one result's flow.
const MAX_STEPS: usize = 1_000;
/// The only fingerprint that it reads.
const FINGERPRINT: &str = "primaryLocationLineHash";
/// The errors that are about the run, and say nothing of a program's text.
const FAILURES_TO_RUN: [&str; 5] = ["io", "include", "project", "usage", "limit"];

#[derive(Default)]
pub struct Log {
    uris: Uris,
    kinds: BTreeSet<&'static str>,
    results: Vec<(Severity, Value)>,
    /// By file and fingerprint, the results that have asked for it.
    claimants: HashMap<(String, String), Vec<Value>>,
    verdicts: Vec<Value>,
    notifications: Vec<Value>,
    has_failed_to_run: bool,
}

impl Log {
    pub fn add(&mut self, report: &Report) {
        let is_cut_short = matches!(report.verdict, Verdict::Fault | Verdict::Cancelled);
        self.has_failed_to_run |= is_cut_short;
        for (finding, fingerprint) in report.findings.iter().zip(report.fingerprints()) {
            let result = self.result(report, finding);
            if finding.severity == Severity::Error && FAILURES_TO_RUN.contains(&finding.kind) {
                self.has_failed_to_run = true;
                self.notifications
                    .push(json!({ "level": "error", "message": result["message"] }));
            }
            self.keep(finding, result, fingerprint);
        }
        self.verdicts.push(json!({
            "uri": self.uris.of(&report.texts.paths[0]),
            "verdict": verdict::word(report),
            "wholeProgram": report.only_unit.is_none(),
        }));
    }

    /// Programs may share a file. What they find alike is one alert, and what differs is two.
    fn keep(&mut self, finding: &Finding, mut result: Value, mut fingerprint: String) {
        let file = result["locations"][0]["physicalLocation"]["artifactLocation"].to_string();
        let earlier = self
            .claimants
            .entry((file, fingerprint.clone()))
            .or_default();
        if earlier.contains(&result) {
            return;
        }
        earlier.push(result.clone());
        if earlier.len() > 1 {
            fingerprint += &format!(":{}", earlier.len());
        }
        result["partialFingerprints"] = json!({ FINGERPRINT: fingerprint });
        self.kinds.insert(finding.kind);
        self.results.push((finding.severity, result));
    }

    pub fn render(mut self) -> String {
        if self.results.len() > MAX_RESULTS {
            self.results
                .sort_by_key(|it| (it.0 != Severity::Error, it.0 != Severity::Warning));
            let left_out = self.results.split_off(MAX_RESULTS).len();
            let text =
                format!("A log holds {MAX_RESULTS} results, and {left_out} more are left out.");
            self.notifications
                .push(json!({ "level": "warning", "message": message(&text) }));
        }
        let log = json!({
            "$schema": "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
            "version": "2.1.0",
            "runs": [{
                "tool": { "driver": { "name": "pasver", "version": env!("CARGO_PKG_VERSION"), "rules": rules::all(self.kinds) } },
                "invocations": [{ "executionSuccessful": !self.has_failed_to_run, "toolExecutionNotifications": self.notifications }],
                "columnKind": "unicodeCodePoints",
                "results": Value::from_iter(self.results.into_iter().map(|it| it.1)),
                "properties": { "programs": self.verdicts },
            }],
        });
        visible_json(&format!("{log:#}"))
    }

    fn result(&mut self, report: &Report, finding: &Finding) -> Value {
        let reason = Some(finding.label.clone()).filter(|label| !label.is_empty());
        let lines = [finding.message.clone()]
            .into_iter()
            .chain(reason)
            .chain(story(&report.texts, finding))
            .chain(finding.notes.clone())
            .chain(finding.help.clone());
        // Every location needs a region, even one that stands for the whole file.
        let place = finding.span.and_then(|span| self.location(report, span));
        let place =
            place.unwrap_or_else(|| physical(self.uris.of(&report.texts.paths[0]), [(1, 1); 2]));
        let mut result = json!({
            "ruleId": finding.kind,
            "level": finding.severity,
            "message": message(&Vec::from_iter(lines).join("\n")),
            "locations": [{ "physicalLocation": place }],
        });
        let mut remark = |(span, text): &(Span, String)| {
            let place = self.location(report, *span)?;
            Some(json!({ "physicalLocation": place, "message": message(text) }))
        };
        if let Some(related) = finding.related.as_ref().and_then(&mut remark) {
            result["relatedLocations"] = json!([related]);
        }
        // The steps nearest to the failure say the most.
        let steps = &finding.path[finding.path.len().saturating_sub(MAX_STEPS)..];
        let steps = Vec::from_iter(
            steps
                .iter()
                .filter_map(remark)
                .map(|it| json!({ "location": it })),
        );
        if !steps.is_empty() {
            result["codeFlows"] = json!([{ "threadFlows": [{ "locations": steps }] }]);
        }
        result
    }

    /// None within the model of a library routine, which is no file.
    fn location(&mut self, report: &Report, span: Span) -> Option<Value> {
        let sources = &report.texts.sources;
        let span = sources.written(span);
        let after = span.start + sources.text(span).len() as u32;
        let (start, end) = (
            sources.locate(span),
            sources.locate(Span {
                start: after,
                end: after,
            }),
        );
        let ends = [(start.line, start.column), (end.line, end.column)];
        let is_a_file = sources.files()[start.file].role != Role::Library;
        is_a_file.then(|| physical(self.uris.of(&report.texts.paths[start.file]), ends))
    }
}

fn physical(uri: String, [start, end]: [(u32, u32); 2]) -> Value {
    json!({
        "artifactLocation": { "uri": uri },
        "region": { "startLine": start.0, "startColumn": start.1, "endLine": end.0, "endColumn": end.1 },
    })
}

/// In SARIF, braces mark placeholders and square brackets mark links.
fn message(text: &str) -> Value {
    let text = Vec::from_iter(text.split('\n').map(visible)).join("\n");
    let escaped = text.replace('{', "{{").replace('}', "}}");
    json!({ "text": escaped.replace("](", "] (") })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_log_with_too_many_results_keeps_the_errors() {
        let mut results = vec![(Severity::Note, json!("note")); MAX_RESULTS + 1];
        results.push((Severity::Error, json!("error")));
        let log = Log {
            results,
            ..Log::default()
        };
        let run = serde_json::from_str::<Value>(&log.render()).unwrap()["runs"][0].take();
        assert_eq!(run["results"].as_array().unwrap().len(), MAX_RESULTS);
        assert_eq!(run["results"][0], "error");
        assert!(
            run["invocations"]
                .to_string()
                .contains("2 more are left out")
        );
    }
}
