//! What tells one finding from another, whatever lines they move to.

use std::collections::HashMap;

use pasver_syntax::{Role, Sources, Span};
use serde::{Deserialize, Serialize};

use crate::finding::Finding;

/// The most characters of a check's text that a mark holds.
const TEXT_CHARACTERS: usize = 120;
/// The most bytes on each side of a check that count as its surroundings.
const SURROUNDING_BYTES: usize = 400;

/// A check, described without its position.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Mark {
    unit: String,
    kind: String,
    /// What is checked, and the clause or second place that it is checked against.
    text: String,
    /// A digest of the line.
    line: String,
    /// A digest of the lines before and after it, which only decides between twins.
    near: String,
}

/// What is left of a text if its layout and letter case are changed at will.
fn essence(text: &str) -> String {
    let words = text.split_whitespace().flat_map(str::chars);
    words.flat_map(char::to_lowercase).collect()
}

fn digest(parts: &[&str]) -> String {
    let hash = blake3::hash(essence(&parts.join("\0")).as_bytes());
    hash.to_hex()[..16].to_owned()
}

fn excerpt(sources: &Sources, span: Span) -> String {
    // An inferred clause changes with edits elsewhere.
    if let Role::Annotation(_) = sources.files()[sources.range(span).0].role {
        return "(inferred)".to_owned();
    }
    let words = sources.text(span).split_whitespace().take(TEXT_CHARACTERS);
    let line = Vec::from_iter(words).join(" ");
    line.chars().take(TEXT_CHARACTERS).collect()
}

/// The digests of the line on which a span starts, and of the nearest other lines that hold text.
fn surroundings(sources: &Sources, span: Span) -> (String, String) {
    let (file, range) = sources.range(sources.written(span));
    let (text, at) = (&sources.files()[file].text, range.start);
    let before = &text[text.floor_char_boundary(at.saturating_sub(SURROUNDING_BYTES))..at];
    let after = &text[at..text.floor_char_boundary(at + SURROUNDING_BYTES)];
    let (mut before, mut after) = (before.rsplit('\n'), after.split('\n'));
    let line = [before.next(), after.next()].map(Option::unwrap_or_default);
    let has_text = |line: &&str| !line.trim().is_empty();
    let near = [before.find(has_text), after.find(has_text)].map(Option::unwrap_or_default);
    (digest(&line), digest(&near))
}

impl Mark {
    pub(crate) fn of(sources: &Sources, finding: &Finding) -> Mark {
        // A routine is unsupported as a whole, whichever construct comes first in it.
        let span = finding.span.filter(|_| finding.kind != "unsupported");
        let places = span
            .into_iter()
            .chain(finding.related.as_ref().map(|it| it.0));
        let (line, near) = span.map(|it| surroundings(sources, it)).unwrap_or_default();
        Mark {
            unit: finding.unit.clone().unwrap_or_default(),
            kind: finding.kind.to_owned(),
            text: Vec::from_iter(places.map(|it| excerpt(sources, it))).join(" / "),
            line,
            near,
        }
    }

    /// The same after any edit that leaves the check's routine and line as they are.
    pub(crate) fn fingerprint(&self) -> String {
        digest(&[&self.unit, &self.kind, &self.text, &self.line])
    }

    /// What two marks of one check share, from the best evidence to the least: nothing near has
    /// changed; the line has moved; the line was edited; the line has moved to another routine.
    fn likenesses(&self) -> [Option<String>; 4] {
        let (unit, kind, text, line) = (&*self.unit, &*self.kind, &*self.text, &*self.line);
        [
            Some(digest(&[unit, kind, text, line, &self.near])),
            Some(self.fingerprint()),
            Some(digest(&[unit, kind, text])),
            (!line.is_empty()).then(|| digest(&[kind, text, line])),
        ]
    }
}

/// For each present mark, whether a recorded one stands for it. Each stands for at most one.
pub fn recognise(recorded: &[Mark], present: &[Mark]) -> Vec<bool> {
    let [recorded, present] =
        [recorded, present].map(|all| Vec::from_iter(all.iter().map(Mark::likenesses)));
    let (mut is_taken, mut is_known) = (vec![false; recorded.len()], vec![false; present.len()]);
    for level in 0..4 {
        let mut free: HashMap<&str, Vec<usize>> = HashMap::new();
        for (at, likenesses) in recorded.iter().enumerate().rev() {
            if let (Some(likeness), false) = (&likenesses[level], is_taken[at]) {
                free.entry(likeness).or_default().push(at);
            }
        }
        for (likenesses, is_known) in present.iter().zip(&mut is_known) {
            let likeness = likenesses[level].as_deref().filter(|_| !*is_known);
            if let Some(at) = likeness.and_then(|it| free.get_mut(it)?.pop()) {
                (is_taken[at], *is_known) = (true, true);
            }
        }
    }
    is_known
}
