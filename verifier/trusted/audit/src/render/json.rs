//! The report for programs, and the in-toto Statement that wraps it.

use pasver_certificates::Position;
use serde_json::{Value, json};

use super::{findings, hex, summary, visible_json};
use crate::output::Kind;
use crate::report::{Check, Report, Verdict, by_kind};

const STATEMENT_TYPE: &str = "https://in-toto.io/Statement/v1";
const PREDICATE_TYPE: &str = "urn:pasver:audit:1";

/// The kind of file that [`attestation`] gives.
pub const ATTESTATION: Kind = Kind {
    name: "the attestation of an audit",
    // The type stands after the predicate.
    examined_bytes: pascheck::MAX_FILE_BYTES as u64,
    recognises: |bytes| {
        serde_json::from_slice(bytes).is_ok_and(|it: Value| it["predicateType"] == PREDICATE_TYPE)
    },
};

/// The report on the certificate called `name`, as one object on one line.
pub fn json(name: &str, report: &Report) -> String {
    let mut object = fields(report);
    object["file"] = name.into();
    visible_json(&object.to_string())
}

/// The Statement that the sources have passed this audit. Only a valid certificate has one.
pub fn attestation(report: &Report) -> Option<String> {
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
        "predicate": fields(report),
    });
    Some(visible_json(&format!("{statement:#}")))
}

fn fields(report: &Report) -> Value {
    let mut object = json!({
        "verdict": report.verdict.word(),
        "detail": summary(report),
        "tools": {"auditor": crate::VERSION, "checker": pascheck::VERSION},
    });
    if report.refusal.is_some() {
        return object;
    }
    let ([established, unknown], tally) = (findings(report), report.tally());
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
    object["units"] = each(
        &report.units,
        |unit| json!({"name": unit.name, "kinds": kinds(&unit.checks)}),
    );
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

fn placed(mut object: Value, report: &Report, position: Option<Position>) -> Value {
    if let Some(at) = position {
        object["file"] = report.file_name(at).into();
        object["line"] = at.line.into();
        object["column"] = at.column.into();
    }
    object
}
