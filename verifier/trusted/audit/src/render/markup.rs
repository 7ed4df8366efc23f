//! The pieces of the page. Only [`escaped`] turns text into markup, and attributes hold nothing but
//! numbers and fixed words.

use super::marks::{Mark, by_kind_and_mark};
use super::visible;
use crate::report::Check;

pub fn escaped(text: &str) -> String {
    let text = visible(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;")
}

/// Sets what stands between backquotes as code.
pub fn sentence(text: &str) -> String {
    let parts = text.split('`').map(escaped).enumerate();
    let set = |(at, part)| match at % 2 {
        1 => format!("<code>{part}</code>"),
        _ => part,
    };
    parts.map(set).collect()
}

/// The label is markup.
pub fn tag(mark: Mark, label: &str) -> String {
    let (class, sign) = (mark.word(), mark.sign());
    format!("<span class=\"tag {class}\">{sign} {label}</span>")
}

/// A tag for each kind of check with each of its marks.
pub fn tags<'a>(checks: impl IntoIterator<Item = (&'a Check, Mark)>) -> String {
    let mut tags = Vec::new();
    for (kind, marks) in by_kind_and_mark(checks) {
        tags.extend(marks.into_iter().map(|(mark, count)| match count {
            1 => tag(mark, &escaped(kind)),
            _ => tag(mark, &format!("{} ×{count}", escaped(kind))),
        }));
    }
    tags.join(" ")
}

/// Nothing if there is no content.
pub fn section(id: &str, heading: &str, content: &str) -> String {
    match content {
        "" => String::new(),
        _ => format!("<section id=\"{id}\">\n<h2>{heading}</h2>\n{content}</section>\n"),
    }
}

/// Nothing if there is no entry.
pub fn list(entries: impl IntoIterator<Item = String>) -> String {
    let entries = entries.into_iter().map(|it| format!("<li>{it}</li>\n"));
    wrapped("ul", entries.collect())
}

/// Rows of a label and a value. Nothing if there is none.
pub fn table(rows: impl IntoIterator<Item = (String, String)>) -> String {
    let row = |(label, value)| format!("<tr><th scope=\"row\">{label}</th><td>{value}</td></tr>\n");
    wrapped("table", rows.into_iter().map(row).collect())
}

fn wrapped(element: &str, content: String) -> String {
    match content.is_empty() {
        true => content,
        false => format!("<{element}>\n{content}</{element}>\n"),
    }
}
