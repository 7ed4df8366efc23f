//! `--format fpc`: lines like the compiler's, `file(line,column) Error: text`.

use pasaudit::render::visible;
use pasver_driver::{Finding, NamedValue, Report, Severity, Span, Texts};

use super::text;

pub fn render(report: &Report) -> String {
    let findings = report.findings.iter().map(|it| finding(&report.texts, it));
    findings.collect::<String>() + &visible(&text::conclusion(report)) + "\n"
}

fn finding(texts: &Texts, finding: &Finding) -> String {
    let level = match finding.severity {
        Severity::Error => "Error",
        Severity::Warning => "Warning",
        Severity::Note => "Note",
    };
    let list = |place: &str, values: &[NamedValue]| {
        let values = Vec::from_iter(
            values
                .iter()
                .map(|it| format!("{} = {}", it.name, it.value)),
        );
        (!values.is_empty()).then(|| format!("{place}: {}", values.join(", ")))
    };
    let story = text::story(texts, finding);
    let here = [
        Some(finding.label.clone()).filter(|it| !it.is_empty()),
        story.and_then(|it| it.lines().next().map(str::to_owned)),
        list("on entry", &finding.inputs),
        list("here", &finding.values),
    ];
    let advice = finding.notes.iter().chain(&finding.help).cloned();
    let mut text = line(
        texts,
        finding.span,
        level,
        &format!("{} [{}]", finding.message, finding.kind),
    );
    for remark in here.into_iter().flatten().chain(advice) {
        text += &line(texts, finding.span, "Note", &remark);
    }
    for (span, remark) in finding.related.iter().chain(&finding.path) {
        text += &line(texts, Some(*span), "Note", remark);
    }
    text
}

/// The path is absolute, since the window that shows it may not know the tool's folder.
fn line(texts: &Texts, span: Option<Span>, level: &str, message: &str) -> String {
    let place = texts.place(span);
    let path = std::path::absolute(place.path).unwrap_or_else(|_| place.path.to_owned());
    let (line, column) = (
        place.line.max(1),
        span.map_or(1, |it| column_in_bytes(texts, it)),
    );
    visible(&format!(
        "{}({line},{column}) {level}: {message}",
        path.display()
    )) + "\n"
}

/// Lazarus counts the bytes of a line in UTF-8.
fn column_in_bytes(texts: &Texts, span: Span) -> usize {
    let (file, range) = texts.sources.range(texts.sources.written(span));
    let before = &texts.sources.files()[file].text[..range.start];
    before.len() - before.rfind('\n').map_or(0, |it| it + 1) + 1
}
