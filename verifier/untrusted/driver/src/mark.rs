//! What tells one finding from another, whatever lines they move to.

use std::collections::{HashMap, HashSet};

use pasver_syntax::{Role, Sources, Span};
use serde::{Deserialize, Serialize};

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

/// What is left of a text if its layout and letter case are changed at will. Quoted text stays.
fn essence(text: &str) -> String {
    let plain = |(at, part): (usize, &str)| match at % 2 {
        0 => String::from_iter(part.split_whitespace()).to_lowercase(),
        _ => part.to_owned(),
    };
    Vec::from_iter(text.split('\'').enumerate().map(plain)).join("'")
}

fn digest(parts: &[&str]) -> String {
    let parts = Vec::from_iter(parts.iter().map(|it| essence(it)));
    let hash = blake3::hash(parts.join("\0").as_bytes());
    hash.to_hex()[..16].to_owned()
}

fn excerpt(sources: &Sources, span: Span) -> String {
    // An inferred clause changes with edits elsewhere.
    if let Role::Annotation(_) = sources.files()[sources.range(span).0].role {
        return "(inferred)".to_owned();
    }
    let text = sources.text(span);
    let line = Vec::from_iter(text.lines().map(str::trim)).join(" ");
    // The cut must not depend on the layout.
    match essence(&line).char_indices().nth(TEXT_CHARACTERS) {
        Some((end, _)) => format!(
            "{}… {}",
            &essence(&line)[..end].replace('\'', "\""),
            digest(&[&line])
        ),
        None => line,
    }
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
    (digest(&[&line.concat()]), digest(&near))
}

impl Mark {
    /// `places` starts with that of the check itself, if it has any.
    pub(crate) fn new(sources: &Sources, unit: &str, kind: &str, places: &[Span]) -> Mark {
        let (line, near) = places
            .first()
            .map(|&it| surroundings(sources, it))
            .unwrap_or_default();
        Mark {
            unit: unit.to_owned(),
            kind: kind.to_owned(),
            text: Vec::from_iter(places.iter().map(|&it| excerpt(sources, it))).join(" / "),
            line,
            near,
        }
    }

    /// The same after any edit that leaves the check's routine and line as they are.
    pub(crate) fn fingerprint(&self) -> String {
        digest(&[&self.unit, &self.kind, &self.text, &self.line])
    }

    /// What two marks of one check share, from the best evidence to the least: nothing near has
    /// changed; the line has moved; the line was edited; the routine was renamed.
    fn likenesses(&self, may_be_renamed: bool) -> [Option<String>; 4] {
        let (unit, kind, text, line) = (&*self.unit, &*self.kind, &*self.text, &*self.line);
        [
            Some(digest(&[unit, kind, text, line, &self.near])),
            Some(self.fingerprint()),
            Some(digest(&[unit, kind, text])),
            (may_be_renamed && !line.is_empty()).then(|| digest(&[kind, text, line])),
        ]
    }
}

/// How the open checks of a run compare with a baseline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// Open, and in the baseline. These have no finding.
    pub known: usize,
    /// Open, and not in the baseline.
    pub new: usize,
    /// In the baseline, and not among the open checks of this run.
    pub gone: usize,
}

/// For each present mark, whether a recorded one stands for it. Each stands for at most one.
/// `units` are the names that the program has now.
pub fn recognise(recorded: &[Mark], present: &[Mark], units: &[&str]) -> Vec<bool> {
    let units: HashSet<String> = units.iter().map(|it| it.to_lowercase()).collect();
    let is_gone = |it: &Mark| !units.contains(&it.unit.to_lowercase());
    let recorded = Vec::from_iter(recorded.iter().map(|it| it.likenesses(is_gone(it))));
    let present = Vec::from_iter(present.iter().map(|it| it.likenesses(true)));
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
