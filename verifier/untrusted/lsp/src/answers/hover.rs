//! What is known of the variable, routine or loop under the pointer.

use pasaudit::render::visible;
use pasver_driver::{Clause, Description, Finding, NamedValue, Span};
use serde_json::{Value, json};

use super::states;
use crate::places::Places;

const MOST_CASES: usize = 4;

/// The user's text stands only in code, where nothing in it is markup.
enum Part {
    Prose(String),
    Code(Vec<String>),
}

pub fn at(places: &Places, offset: u32, is_current: bool, is_markdown: bool) -> Option<Value> {
    let found = places.analysis.describe(offset)?;
    let range = places.exact(found.span)?.range;
    let mut parts = Vec::new();
    if !found.declaration.is_empty() {
        let values = found.range.iter().map(|it| format!(" {{ {it} }}"));
        parts.push(Part::Code(vec![
            found.declaration.clone() + &String::from_iter(values),
        ]));
    }
    let mut units = places.analysis.units.iter();
    if let Some(unit) = units.find(|it| Some(it.heading) == found.heading) {
        parts.push(Part::Prose(states::of_unit(
            places.analysis,
            unit,
            is_current,
        )));
    }
    for same in found.clauses.chunk_by(|a, b| a.owner == b.owner) {
        parts.extend(clauses(places, same, found.variable.is_some()));
    }
    if is_current {
        parts.extend(cases(places, &found));
    } else if !found.clauses.is_empty() {
        parts.push(Part::Prose(
            "These are the clauses of an earlier text.".to_owned(),
        ));
    }
    if parts.is_empty() {
        return None;
    }
    let text = Vec::from_iter(parts.iter().map(|it| it.render(is_markdown))).join("\n\n");
    let kind = if is_markdown { "markdown" } else { "plaintext" };
    Some(json!({ "contents": { "kind": kind, "value": text }, "range": range }))
}

fn at_line(places: &Places, span: Span) -> String {
    let line = places.marked(span).map(|it| it.range.start.line + 1);
    line.map(|it| format!(" at line {it}")).unwrap_or_default()
}

/// The clauses of one routine or loop.
fn clauses(places: &Places, all: &[Clause], names_owner: bool) -> Vec<Part> {
    let owner = match all[0].word {
        _ if !names_owner => String::new(),
        "state" | "measure" => format!(" for the loop{}", at_line(places, all[0].owner)),
        _ => " for the routine".to_owned(),
    };
    let mut parts = Vec::new();
    for (origin, is_inferred) in [("Written", false), ("Inferred", true)] {
        let line = |it: &Clause| match it.word {
            "state" | "measure" => format!("{}({})", it.word, it.text),
            word => format!("{word} {}", it.text),
        };
        let lines = Vec::from_iter(
            all.iter()
                .filter(|it| it.is_inferred == is_inferred)
                .map(line),
        );
        if !lines.is_empty() {
            parts.extend([Part::Prose(format!("{origin}{owner}:")), Part::Code(lines)]);
        }
    }
    parts
}

/// The variable's values where checks of the unit fail.
fn cases(places: &Places, found: &Description) -> Vec<Part> {
    let Some((name, heading)) = &found.variable else {
        return Vec::new();
    };
    let unit = places
        .analysis
        .units
        .iter()
        .find(|it| it.heading == *heading);
    let is_part = |it: &&NamedValue| {
        it.name
            .split_at_checked(name.len())
            .is_some_and(|(start, rest)| {
                start.eq_ignore_ascii_case(name)
                    && (rest.is_empty() || rest.starts_with(['[', '.', '^']))
            })
    };
    let case = |finding: &Finding| {
        let mut lines = Vec::new();
        for (values, remark) in [(&finding.inputs, " { on entry }"), (&finding.values, "")] {
            let line = |it: &NamedValue| format!("{} = {}{remark}", it.name, it.value);
            lines.extend(values.iter().filter(is_part).map(line));
        }
        let case = match (&finding.run, finding.ending?) {
            (Some(_), _) => "run that fails",
            (_, pasver_driver::Ending::Counterexample) => "counterexample to",
            _ => "unconfirmed case against",
        };
        let title = format!(
            "In the {case} the {} check{}:",
            finding.kind,
            at_line(places, finding.span?)
        );
        (!lines.is_empty()).then_some([Part::Prose(title), Part::Code(lines)])
    };
    let findings = places.analysis.report.findings.iter();
    let own =
        findings.filter(|it| it.unit.as_ref() == unit.map(|it| &it.name) && !it.is_provisional);
    own.filter_map(case).take(MOST_CASES).flatten().collect()
}

impl Part {
    fn render(&self, is_markdown: bool) -> String {
        match self {
            Part::Prose(text) if is_markdown => {
                let escaped = |it| {
                    "\\`*_[]<>&~|#!$"
                        .contains(it)
                        .then_some('\\')
                        .into_iter()
                        .chain([it])
                };
                text.chars().flat_map(escaped).collect()
            }
            Part::Prose(text) => text.clone(),
            Part::Code(lines) => {
                let code = Vec::from_iter(lines.iter().map(|it| visible(it))).join("\n");
                let longest = code.split(|it| it != '`').map(str::len).max().unwrap_or(0);
                let fence = "`".repeat(longest.max(2) + 1);
                match is_markdown {
                    true => format!("{fence}pascal\n{code}\n{fence}"),
                    false => code,
                }
            }
        }
    }
}
