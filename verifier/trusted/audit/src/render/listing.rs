//! The embedded sources on the page, with each line's checks in the margin.

use std::collections::{BTreeMap, BTreeSet};

use pasver_certificates::Position;
use pasver_syntax::decode;

use super::marks::{Mark, Marked};
use super::markup::{escaped, section, sentence, tags};
use super::meaning::Remark;
use crate::report::File;

/// A source's index and a line.
type Line = (u32, u32);

#[derive(Default)]
struct Margin {
    notes: BTreeMap<Line, String>,
    /// The lines that some caveat is about.
    barred: BTreeSet<Line>,
}

fn line_of(at: Position) -> Line {
    (at.source, at.line)
}

pub fn listings(marked: &Marked, caveats: &[Remark]) -> String {
    let (margin, mut listed) = (margin(marked, caveats), BTreeSet::new());
    let files = (0..).zip(&marked.report.files);
    let listing = |(index, file): (u32, &File)| {
        let is_first = listed.insert(file.name.clone());
        let how = if is_first {
            "as embedded"
        } else {
            "included again"
        };
        let heading = format!("{}, {how}", escaped(&file.name));
        section(&format!("s{index}"), &heading, &table(index, file, &margin))
    };
    files.map(listing).collect()
}

fn margin(marked: &Marked, caveats: &[Remark]) -> Margin {
    let (report, mut margin) = (marked.report, Margin::default());
    let mut checks: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for (check, mark) in marked.checks() {
        checks
            .entry(line_of(check.position))
            .or_default()
            .push((check, mark));
    }
    margin.notes.extend(
        checks
            .into_iter()
            .map(|(line, checks)| (line, tags(checks))),
    );
    let mut note = |class: &str, at: Position, text: &str| {
        *margin.notes.entry(line_of(at)).or_default() += &format!(
            "<div class=\"note {class}\"><b>{class}</b> {}</div>",
            sentence(text)
        );
    };
    for caveat in caveats {
        let Some(lines) = caveat.lines else { continue };
        note(caveat.kind, lines.start, &caveat.text);
        if caveat.kind != Mark::Conditional.word() {
            margin
                .barred
                .extend((lines.start.line..=lines.last).map(|it| (lines.start.source, it)));
        }
    }
    for assumption in &report.assumptions {
        assumption
            .position
            .inspect(|&at| note("assumed", at, &assumption.text));
    }
    for annotation in &report.annotations {
        note("inferred", annotation.position, &annotation.text);
    }
    margin
}

fn table(index: u32, file: &File, margin: &Margin) -> String {
    let mut rows = String::new();
    for (number, line) in (1..).zip(decode(&file.content).lines()) {
        let code = Vec::from_iter(line.split('\t').map(escaped)).join("\t");
        let notes = margin
            .notes
            .get(&(index, number))
            .map_or("", String::as_str);
        let class = match margin.barred.contains(&(index, number)) {
            true => " class=\"barred\"",
            false => "",
        };
        rows += &format!(
            "<tr id=\"s{index}-{number}\"{class}><td>{number}</td><td>{code}</td><td>{notes}</td></tr>\n"
        );
    }
    format!("<table class=\"source\">\n{rows}</table>\n")
}
