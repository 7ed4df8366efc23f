//! Clauses that the user could write, as insertions into the text.

use pasver_infer::{Inference, loops_of};
use pasver_semantics::{BlockId, Statement, StatementKind};
use pasver_syntax::Span;
use pasver_vcgen::Loaded;

use super::attempt::{Attempt, Subject};
use super::kept::Placed;
use crate::cache::Cache;
use crate::finding::Finding;
use crate::inference;
use crate::write_back::editor::Editor;

/// An edit that adds clauses, and changes nothing else but that a loop may get a `begin` and an `end`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proposal {
    /// What it does, as a command.
    pub title: String,
    /// Each text with the empty span where it goes. Lines end in LF.
    pub insertions: Vec<(Span, String)>,
    /// The spans of the findings that it is meant to mend. None if it writes down what is inferred.
    pub mends: Vec<Span>,
}

fn editor_for(loaded: &Loaded, block: BlockId) -> Editor<'_> {
    Editor::new(loaded, loaded.sources.range(loaded.program[block].end).0)
}

/// Those that the findings name.
pub fn for_contracts(bare: &Loaded, findings: &[(BlockId, Finding)]) -> Vec<Proposal> {
    let mut all: Vec<Proposal> = Vec::new();
    for (_, finding) in findings.iter().filter(|it| !it.1.missing.is_empty()) {
        let (mut insertions, mut parts) = (Vec::new(), Vec::new());
        for (block, clauses) in &finding.missing {
            let mut editor = editor_for(bare, *block);
            editor.for_callers(*block, clauses);
            insertions.extend(editor.into_insertions());
            parts.push(format!("`{clauses}` to `{}`", bare.program[*block].name));
        }
        match all.iter_mut().find(|it| it.insertions == insertions) {
            Some(same) => same.mends.extend(finding.span),
            None if insertions.len() < parts.len() => {}
            None => all.push(Proposal {
                title: format!("Add {}", parts.join(" and ")),
                insertions,
                mends: Vec::from_iter(finding.span),
            }),
        }
    }
    all
}

/// Where a written STATE is left as it is: the further clauses with which its unit is proved.
pub fn for_states(subject: &Subject, cache: &Cache, attempt: &Attempt) -> Vec<Proposal> {
    let Subject { bare, control, .. } = *subject;
    let mut settings = inference::settings_for(bare, subject.settings);
    if std::mem::replace(&mut settings.strengthen, true) {
        return Vec::new();
    }
    let inference = Inference::new(bare).cancelled_by(control.cancel.clone());
    let has_state = |block| {
        loops_of(bare, block)
            .iter()
            .any(|it| it.state_span.is_some())
    };
    let mut placed = Placed::new();
    for block in attempt
        .failures()
        .map(|it| it.block)
        .filter(|&it| has_state(it))
    {
        let found = inference::alone(Some(cache), &inference, bare, block, &settings, control);
        placed.extend(found.flatten().map(|clauses| (block, clauses)));
    }
    let loaded = subject.annotated(&placed);
    let proposal = |result: &crate::units::UnitResult| {
        let (block, loops) = (result.block, loops_of(bare, result.block));
        let is_written = |ordinal: usize| loops[ordinal].state_span.is_some();
        let added = placed
            .get(&block)?
            .loops
            .iter()
            .filter(|it| is_written(it.ordinal));
        let added = Vec::from_iter(added.flat_map(|it| &it.state).map(|it| &**it)).join(", ");
        let mut editor = editor_for(&loaded, block);
        editor.parts(block, &|place| place.is_some_and(is_written));
        let insertions = editor.into_insertions();
        (!added.is_empty() && !insertions.is_empty()).then(|| Proposal {
            title: format!("Add `{added}` to the STATE"),
            insertions,
            mends: result.findings.iter().filter_map(|it| it.span).collect(),
        })
    };
    attempt.failures().filter_map(proposal).collect()
}

/// The inferred clauses of the innermost loop at a place that has any, of the block's contract, and all
/// of the block's.
pub fn for_inferred(loaded: &Loaded, block: BlockId, at: Span) -> Vec<Proposal> {
    let routine = &loaded.program[block];
    let mut loops = Statement::all_within(&routine.body);
    loops.retain(|it| matches!(it.kind, StatementKind::Loop(_)));
    let mut whole = editor_for(loaded, block);
    whole.block(block);
    let mut ordinals = whole.places.iter().filter_map(|it| it.1);
    let innermost = ordinals.find(|&it| loops[it].span.holds(at));
    let mut all = Vec::new();
    let mut add = |title: String, editor: Editor| {
        let insertions = editor.into_insertions();
        if !insertions.is_empty() && all.iter().all(|it: &Proposal| it.insertions != insertions) {
            all.push(Proposal {
                title,
                insertions,
                mends: Vec::new(),
            });
        }
    };
    let part = |wanted: Option<usize>| {
        let mut editor = editor_for(loaded, block);
        editor.parts(block, &|place| place == wanted);
        editor
    };
    if innermost.is_some() {
        add(
            "Write the inferred clauses of this loop".to_owned(),
            part(innermost),
        );
    }
    add(
        format!("Write the inferred contract of `{}`", routine.name),
        part(None),
    );
    add(
        format!("Write all inferred clauses of `{}`", routine.name),
        whole,
    );
    all
}
