//! The report for people.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use pasaudit::render::{is_hidden, visible};
use pasver_driver::{Ending, Finding, NamedValue, Report, Severity, Span, Texts, Verdict};

use super::verdict;

/// Only this many bytes on each side of a span are shown, so a huge line costs nothing.
const CONTEXT_BYTES: usize = 400;
const LISTED_CONSTRUCTS: usize = 8;

pub fn render(report: &Report) -> String {
    let findings = report.findings.iter().map(|it| finding(&report.texts, it));
    findings.collect::<String>() + &table(report) + &visible(&conclusion(report)) + "\n"
}

/// The same without styles.
pub fn plain(report: &Report) -> String {
    anstream::adapter::strip_str(&render(report)).to_string()
}

pub fn finding(texts: &Texts, finding: &Finding) -> String {
    Renderer::styled().render(&[group(texts, finding)]) + "\n\n"
}

fn group<'a>(texts: &Texts, finding: &'a Finding) -> Group<'a> {
    let level = match finding.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let mut group = Group::with_title(
        level
            .primary_title(visible(&finding.message))
            .id(finding.kind),
    );
    if let Some(span) = finding.span {
        let related = finding
            .related
            .iter()
            .map(|(span, label)| (AnnotationKind::Context, *span, &**label));
        for (kind, span, label) in [(AnnotationKind::Primary, span, &*finding.label)]
            .into_iter()
            .chain(related)
        {
            let (mut snippet, range, is_cut) = excerpt(texts, span);
            let place = texts.place(Some(span));
            let file = visible(&place.path.to_string_lossy());
            // A snippet counts its column from the start of what it shows.
            if is_cut {
                let origin = Origin::path(file).line(place.line as usize);
                group = group.element(origin.char_column(place.column as usize));
            } else {
                snippet = snippet.path(file);
            }
            snippet = snippet.line_start(place.line as usize);
            let label = Some(visible(label)).filter(|label| !label.is_empty());
            group = group.element(snippet.annotation(kind.span(range).label(label)));
        }
    }
    if let Some(story) = story(texts, finding) {
        group = group.element(Level::NOTE.message(story));
    }
    let notes = finding
        .notes
        .iter()
        .map(|note| Level::NOTE.message(visible(note)));
    group.elements(
        notes.chain(
            finding
                .help
                .iter()
                .map(|help| Level::HELP.message(visible(help))),
        ),
    )
}

/// The line on which a span starts, the span's part of it, and whether the line's start is left out.
fn excerpt<'a>(
    texts: &Texts,
    span: Span,
) -> (
    Snippet<'a, annotate_snippets::Annotation<'a>>,
    Range<usize>,
    bool,
) {
    let (file, range) = texts.sources.range(texts.sources.written(span));
    let text = &texts.sources.files()[file].text;
    let near_start = text.floor_char_boundary(range.start.saturating_sub(CONTEXT_BYTES));
    let near_end = text.floor_char_boundary(range.start + 2 * CONTEXT_BYTES);
    let start = text[near_start..range.start]
        .rfind('\n')
        .map_or(near_start, |at| near_start + at + 1);
    let end = text[range.start..near_end]
        .find('\n')
        .map_or(near_end, |at| range.start + at);
    let harmless = |part: &str| {
        part.replace('\u{c}', " ")
            .replace(|c| c != '\t' && is_hidden(c), "\u{fffd}")
    };
    let marked_end = range.end.min(end);
    let [before, marked, after] = [start..range.start, range.start..marked_end, marked_end..end]
        .map(|part| harmless(&text[part]));
    let range = before.len()..before.len() + marked.len();
    let is_cut = start > 0 && !text[..start].ends_with('\n');
    (Snippet::source(before + &marked + &after), range, is_cut)
}

/// How a goal fails: the inputs, the branches taken and the values read.
pub fn story(texts: &Texts, finding: &Finding) -> Option<String> {
    let has_case =
        !(finding.inputs.is_empty() && finding.path.is_empty() && finding.values.is_empty());
    let mut lines = vec![match (finding.ending?, has_case) {
        (Ending::Counterexample, true) => "counterexample:",
        (Ending::Counterexample, false) => "it is false whenever this point is reached",
        (Ending::Possible, _) => "either the code is wrong or too little was inferred; what is known allows this case:",
        (Ending::OutOfBudget, true) => "the prover ran out of budget, so this may still be true; its last, unconfirmed case:",
        (Ending::OutOfBudget, false) => "the prover ran out of budget, so this may still be true",
        (Ending::Undecided, true) => "the prover could not decide this, so it may still be true; its last, unconfirmed case:",
        (Ending::Undecided, false) => "the prover could not decide this, so it may still be true",
    }.to_owned()];
    if let Some(run) = &finding.run {
        lines = vec![visible(&format!("this fails: {run}"))];
    }
    let mut rows = Vec::new();
    let list = |values: &[NamedValue]| {
        values
            .iter()
            .map(|it| format!("{} = {}", it.name, it.value))
            .collect::<Vec<_>>()
            .join(", ")
    };
    if !finding.inputs.is_empty() {
        rows.push(("on entry".to_owned(), list(&finding.inputs)));
    }
    let here = texts.place(finding.span);
    for (span, event) in &finding.path {
        let place = texts.place(Some(*span));
        let file = if place.path == here.path {
            "line ".to_owned()
        } else {
            format!("{}:", place.path.display())
        };
        rows.push((format!("{file}{}", place.line), event.clone()));
    }
    if !finding.values.is_empty() {
        rows.push(("here".to_owned(), list(&finding.values)));
    }
    let width = rows
        .iter()
        .map(|(place, _)| place.chars().count())
        .max()
        .unwrap_or(0);
    lines.extend(
        rows.iter()
            .map(|(place, event)| visible(&format!("  {place:width$}  {event}"))),
    );
    Some(lines.join("\n"))
}

fn table(report: &Report) -> String {
    if report.checks.total == 0 {
        return coverage(report);
    }
    let mut text = format!("{:<12} {:>7} {:>7}\n", "check", "proved", "total");
    for (kind, tally) in &report.checks_by_kind {
        text += &format!("{kind:<12} {:>7} {:>7}\n", tally.proved, tally.total);
    }
    text + &coverage(report)
}

/// The language, how much was analysed, and what kept the most from it.
fn coverage(report: &Report) -> String {
    let Some(mode) = report.mode else {
        let is_evident = report
            .texts
            .place(None)
            .path
            .extension()
            .is_some_and(|it| it.eq_ignore_ascii_case("pf"));
        return match report.language {
            Some(_) if !is_evident => {
                "Pascal-F, in which the file is legal; --mode reads it as Free Pascal\n".to_owned()
            }
            _ => String::new(),
        };
    };
    let (total, unsupported) = (report.units.total, report.units.unsupported);
    let mut text = format!(
        "Free Pascal, mode {mode}: {} of {} analysed\n",
        total - unsupported,
        counted(total, "unit")
    );
    if let Some(project) = &report.project {
        let words = Vec::from_iter(project.arguments.iter().map(|it| for_shell(it))).join(" ");
        text += &(visible(&format!("Options from {}: {words}", project.file.display())) + "\n");
    }
    for (construct, count) in report.unsupported.iter().take(LISTED_CONSTRUCTS) {
        text += &(visible(&format!("{count:>6} unsupported for: {construct}")) + "\n");
    }
    text
}

/// So that it can be pasted after `pasaudit`.
fn for_shell(word: &str) -> String {
    match word
        .chars()
        .all(|it| it.is_alphanumeric() || "/._-+".contains(it))
    {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn conclusion(report: &Report) -> String {
    let (checks, units) = (counted(report.checks.total, "check"), report.units);
    let errors = report
        .findings
        .iter()
        .filter(|finding| finding.severity == Severity::Error)
        .count();
    let file = report.texts.place(None).path.display();
    let mut text = match (report.verdict, &report.only_unit) {
        (Verdict::Rejected | Verdict::Fault | Verdict::Cancelled, _) => {
            return format!(
                "{file}: {}: {}",
                verdict::word(report),
                counted(errors, "error")
            );
        }
        (Verdict::Failed, _) => format!(
            "{file}: failed: {} of {checks} not proved",
            report.checks.total - report.checks.proved
        ),
        (Verdict::Verified, Some(name)) => format!("{file}: only `{name}` is proved: {checks}"),
        (Verdict::Verified, None) => format!(
            "{file}: verified: {checks} in {}",
            counted(units.total, "unit")
        ),
    };
    if let Some(it) = report.baseline {
        text += &format!("; {} new, {} in the baseline", it.new, it.known);
        if it.gone > 0 && report.only_unit.is_none() {
            text += &format!(", and {} that it no longer needs", it.gone);
        }
    }
    if units.cached > 0 {
        text += &format!(" ({} from the cache)", counted(units.cached, "unit"));
    }
    if units.skipped > 0 {
        text += &format!("; {} not examined", counted(units.skipped, "other unit"));
    }
    if let Some(certificate) = &report.certificate
        && let Some(path) = &certificate.path
    {
        let state = if certificate.open_goals > 0 {
            "the incomplete "
        } else {
            ""
        };
        text += &format!("; wrote {state}{}", path.display());
    }
    text
}
