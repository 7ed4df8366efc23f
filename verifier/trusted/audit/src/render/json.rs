//! The report for programs, and the in-toto Statement that wraps it.

use pasver_certificates::Position;
use serde_json::{Value, json};

use super::marks::{Mark, Marked, by_kind_and_mark};
use super::meaning::{self, Remark};
use super::{findings, hex, is_outside, summary, visible_json};
use crate::output::Kind;
use crate::report::{Check, Report, Verdict, by_kind};

const STATEMENT_TYPE: &str = "https://in-toto.io/Statement/v1";
const PREDICATE_TYPE: &str = "urn:pasver:audit:1";

/// The kind of file that [`attestation`](super::attestation) gives.
pub const ATTESTATION: Kind = Kind {
    name: "the attestation of an audit",
    // The type stands after the predicate.
    examined_bytes: pascheck::MAX_FILE_BYTES as u64,
    recognises: |bytes| {
        serde_json::from_slice(bytes).is_ok_and(|it: Value| it["predicateType"] == PREDICATE_TYPE)
    },
};

/// The report on the certificate called `name`, as one object on one line.
pub fn json(name: &str, marked: &Marked) -> String {
    let mut object = fields(marked);
    object["file"] = name.into();
    visible_json(&object.to_string())
}

/// The Statement that the sources have passed this audit. Only a valid certificate has one.
pub fn attestation(marked: &Marked) -> Option<String> {
    let report = marked.report;
    if report.verdict != Verdict::Valid {
        return None;
    }
    let subjects = report.files.iter();
    let subjects =
        subjects.map(|file| json!({"name": file.name, "digest": {"sha256": hex(&file.digest)}}));
    let statement = json!({
        "_type": STATEMENT_TYPE,
        "subject": Value::from_iter(subjects),
        "predicateType": PREDICATE_TYPE,
        "predicate": fields(marked),
    });
    Some(visible_json(&format!("{statement:#}")))
}

fn fields(marked: &Marked) -> Value {
    let report = marked.report;
    let mut object = json!({
        "verdict": report.verdict.word(),
        "detail": summary(report),
        "tools": {"auditor": crate::VERSION, "checker": pascheck::VERSION},
    });
    if report.refusal.is_some() {
        return object;
    }
    let ([mut established, unknown], tally) = (findings(report), report.tally());
    established.extend(
        meaning::stack_bounds(report)
            .0
            .into_iter()
            .map(str::to_owned),
    );
    let remark = |it: Remark| {
        let mut remark = json!({"kind": it.kind, "text": it.text});
        if let Some(lines) = it.lines {
            remark["last_line"] = lines.last.into();
        }
        placed(remark, report, it.lines.map(|it| it.start))
    };
    object["proved"] = each(meaning::proved(marked), remark);
    object["not_proved"] = each(meaning::not_proved(marked), remark);
    object["caveats"] = each(meaning::caveats(marked), remark);
    object["marks"] = marks(marked.checks());
    object["tools"]["generator"] = report.generator.clone().into();
    object["tools"]["regenerator"] = report.own_generator.into();
    object["established"] = established.into();
    object["not_established"] = unknown.into();
    object["digest"] = hex(&report.statement_digest).into();
    object["certificate_sha256"] = hex(&report.certificate_digest).into();
    object["language"] = report.language.clone().into();
    object["obligations"] = json!({"total": tally.total, "proved": tally.proved});
    object["kinds"] = kinds(report.checks());
    object["options"] = each(
        &report.options,
        |(name, value)| json!({"name": name, "value": value}),
    );
    object["differences"] = each(
        &report.differences,
        |it| json!({"kind": it.kind, "message": it.message}),
    );
    object["units"] = each(report.units.iter().zip(&marked.units), |(unit, checks)| {
        let marks = marks(checks.iter().copied());
        json!({"name": unit.name, "kinds": kinds(&unit.checks), "marks": marks})
    });
    object["open"] = each(report.checks().filter(|check| !check.is_proved), |check| {
        placed(json!({"kind": check.kind}), report, Some(check.position))
    });
    object["assumptions"] = each(&report.assumptions, |it| {
        placed(
            json!({"kind": it.kind, "text": it.text}),
            report,
            it.position,
        )
    });
    object["annotations"] = each(&report.annotations, |it| {
        placed(json!({"text": it.text}), report, Some(it.position))
    });
    object["sources"] = each(&report.files, |file| {
        json!({
            "role": file.role,
            "name": file.name,
            "sha256": hex(&file.digest),
            "same_as_given": file.is_same,
            "outside_folder": is_outside(file),
        })
    });
    object
}

fn each<T>(entries: impl IntoIterator<Item = T>, value: impl Fn(T) -> Value) -> Value {
    entries.into_iter().map(value).collect()
}

fn kinds<'a>(checks: impl IntoIterator<Item = &'a Check>) -> Value {
    let kinds = by_kind(checks).into_iter();
    let counts =
        kinds.map(|(kind, tally)| (kind, json!({"total": tally.total, "proved": tally.proved})));
    counts.collect()
}

/// For each kind, how many goals have each mark.
fn marks<'a>(checks: impl IntoIterator<Item = (&'a Check, Mark)>) -> Value {
    let kinds = by_kind_and_mark(checks).into_iter().map(|(kind, marks)| {
        let counts = marks.into_iter().map(|(mark, count)| (mark.word(), count));
        (kind, Value::from_iter(counts))
    });
    kinds.collect()
}

fn placed(mut object: Value, report: &Report, position: Option<Position>) -> Value {
    if let Some(at) = position {
        object["file"] = report.file_name(at).into();
        object["line"] = at.line.into();
        object["column"] = at.column.into();
    }
    object
}
