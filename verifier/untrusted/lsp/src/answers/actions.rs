//! Proposed clauses as code actions.

use std::collections::BTreeMap;

use pasaudit::render::visible;
use pasver_driver::{Finding, Proposal, Span};
use serde_json::{Value, json};

use super::diagnostics;
use crate::client::Abilities;
use crate::documents::{Documents, FileId};
use crate::places::Places;
use crate::protocol::{InRange, Position};

pub const MENDS: &str = "quickfix";
pub const WRITES_DOWN: &str = "refactor.rewrite";

/// The results must be those of the present text.
pub fn on_lines(
    places: &Places,
    documents: &Documents,
    file: &FileId,
    asked: &InRange,
    abilities: Abilities,
) -> Option<Vec<Value>> {
    // An editor shows a diagnostic for its whole line, so the cursor need not be on it.
    let ends = [
        (asked.range.start.line, 0),
        (asked.range.end.line, u32::MAX),
    ];
    let [start, end] =
        ends.map(|(line, character)| places.offset(file, Position { line, character }));
    let mut proposals = places.analysis.remedies(Span {
        start: start?,
        end: end?,
    });
    proposals.extend(
        places
            .analysis
            .inferred_at(places.offset(file, asked.range.start)?),
    );
    let action = |proposal: &Proposal| {
        let kind = if proposal.mends.is_empty() {
            WRITES_DOWN
        } else {
            MENDS
        };
        let covers = |it: &String| format!("{kind}.").starts_with(&format!("{it}."));
        if asked
            .context
            .only
            .as_ref()
            .is_some_and(|it| !it.iter().any(covers))
        {
            return None;
        }
        Some(json!({
            "title": visible(&proposal.title), "kind": kind, "isPreferred": kind == MENDS,
            "diagnostics": mended(places, proposal),
            "edit": edit(places, documents, proposal, abilities)?,
        }))
    };
    Some(proposals.iter().filter_map(action).collect())
}

fn mended(places: &Places, proposal: &Proposal) -> Vec<Value> {
    let diagnostic = |finding: &Finding| {
        finding.span.filter(|it| proposal.mends.contains(it))?;
        let (_, location) = diagnostics::place(places, finding)?;
        Some(diagnostics::diagnostic(places, finding, &location))
    };
    places
        .analysis
        .report
        .findings
        .iter()
        .filter_map(diagnostic)
        .collect()
}

fn edit(
    places: &Places,
    documents: &Documents,
    proposal: &Proposal,
    abilities: Abilities,
) -> Option<Value> {
    let mut changes = BTreeMap::<(String, Option<i64>), Vec<Value>>::new();
    for (span, text) in &proposal.insertions {
        let (location, open) = (places.exact(*span)?, documents.get(places.file(*span)?));
        let text = text.replace('\n', open.map_or("\n", |it| it.text.line_end));
        let edits = changes
            .entry((location.uri, open.and_then(|it| it.version)))
            .or_default();
        edits.push(json!({ "range": location.range, "newText": text }));
    }
    let changes = changes.into_iter();
    let versioned = |((uri, version), edits)| json!({ "textDocument": { "uri": uri, "version": version }, "edits": edits });
    Some(match abilities.checks_versions {
        true => json!({ "documentChanges": Vec::from_iter(changes.map(versioned)) }),
        false => {
            json!({ "changes": BTreeMap::from_iter(changes.map(|(key, edits)| (key.0, edits))) })
        }
    })
}
