//! A report as text, JSON, a web page and an attestation. All four say the same sentences.

mod html;
mod json;
mod kinds;
mod listing;
mod marks;
mod markup;
mod meaning;
mod text;

use std::collections::BTreeSet;

pub use html::PAGE;
pub use json::ATTESTATION;

use crate::Audit;
use crate::report::{File, Report, Tally, Verdict, shortened};
use marks::Marked;

impl Audit {
    /// The report on the certificate called `name`, for a terminal.
    pub fn text(&self, name: &str) -> String {
        text::text(name, &self.marked())
    }

    /// The same as one JSON object on one line.
    pub fn json(&self, name: &str) -> String {
        json::json(name, &self.marked())
    }

    /// The same as a page.
    pub fn html(&self, name: &str) -> String {
        html::html(name, &self.marked())
    }

    /// The Statement that the sources have passed this audit. Only a valid certificate has one.
    pub fn attestation(&self) -> Option<String> {
        json::attestation(&self.marked())
    }

    fn marked(&self) -> Marked<'_> {
        Marked::new(&self.report, self.reach.as_ref())
    }
}

/// As [`Audit::text`], with nothing known of the code that can run.
pub fn text(name: &str, report: &Report) -> String {
    text::text(name, &Marked::new(report, None))
}

/// As [`Audit::json`], likewise.
pub fn json(name: &str, report: &Report) -> String {
    json::json(name, &Marked::new(report, None))
}

/// As [`Audit::html`], likewise. So no check of a program is green.
pub fn html(name: &str, report: &Report) -> String {
    html::html(name, &Marked::new(report, None))
}

/// As [`Audit::attestation`], likewise.
pub fn attestation(report: &Report) -> Option<String> {
    json::attestation(&Marked::new(report, None))
}

/// Bytes in lower-case hexadecimal, as `sha256sum` prints a digest.
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

/// Whether a character could forge a line of output, or hide or reorder text.
pub fn is_hidden(character: char) -> bool {
    let is_mark = matches!(
        u32::from(character),
        0x61c | 0x200b..=0x200f | 0x2028..=0x202e | 0x2060..=0x2069 | 0xfeff
    );
    character.is_control() || is_mark
}

/// The text with such characters written as `\u001b`, which is also their form in JSON.
pub fn visible(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match is_hidden(character) {
            true => shown += &format!("\\u{:04x}", u32::from(character)),
            false => shown.push(character),
        }
    }
    shown
}

/// The same for JSON text, whose own line breaks stay.
pub fn visible_json(json: &str) -> String {
    json.lines().map(|line| visible(line) + "\n").collect()
}

/// The verdict in a sentence.
fn summary(report: &Report) -> String {
    let Tally { proved, total } = report.tally();
    match report.verdict {
        Verdict::Valid => format!("{proved} of {total} goals proved, and they are the source's"),
        Verdict::Incomplete => format!("{} of the source's {total} goals open", total - proved),
        Verdict::Mismatch => "the certificate is not this source's".to_owned(),
        Verdict::Unconfirmed => match (&report.generator, report.own_generator) {
            (theirs, Some(ours)) => format!(
                "{theirs} made the statement, and {ours} does not reproduce it; \
                 verify the embedded sources again with `pasver renew`"
            ),
            (theirs, None) => {
                format!("{theirs} made the statement, for a language that this program lacks")
            }
        },
        Verdict::Invalid | Verdict::Unreadable => report.refusal.clone().unwrap_or_default(),
    }
}

/// What the audit could establish, and what it could not.
fn findings(report: &Report) -> [Vec<String>; 2] {
    let [mut established, mut unknown] = [Vec::new(), Vec::new()];
    if report.refusal.is_some() {
        return [established, unknown];
    }
    let Tally { proved, total } = report.tally();
    established.push(format!(
        "The checker accepts a proof of {proved} of the certificate's {total} goals."
    ));
    established.push("Each embedded file has its recorded digest.".to_owned());
    if proved < total {
        unknown
            .push("That the open goals hold. Later goals of their units assume them.".to_owned());
    }
    let (theirs, ours) = (
        &report.generator,
        report.own_generator.unwrap_or("this program"),
    );
    if report.verdict.is_bound() {
        established.push(format!(
            "The statement is exactly the one that {ours} generates from those files."
        ));
        established.push(format!(
            "Those files are read as the language {}.",
            report.language
        ));
        if theirs != ours {
            unknown.push(format!(
                "That {theirs} made it, as the certificate says. The verdict does not depend on that."
            ));
        }
    } else {
        unknown.push(
            "That the statement is the source's, and so anything about the source.".to_owned(),
        );
    }
    if report.verdict == Verdict::Unconfirmed {
        unknown.push(format!(
            "Whether {theirs} generates this statement. Even if it does, an older release may \
             leave out a check that this one makes."
        ));
    }
    let named = |is_same| {
        distinct_files(report)
            .filter(|file| file.is_same == is_same)
            .map(|file| shortened(&file.name))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let (same, uncompared) = (named(Some(true)), named(None));
    if !same.is_empty() {
        established.push(format!("These are your files, byte for byte: {same}."));
    }
    if !uncompared.is_empty() {
        unknown.push(format!(
            "That these are your files: {uncompared}. Name your copies, or compare the digests."
        ));
    }
    [established, unknown]
}

/// A file is embedded each time that it is included.
fn distinct_files(report: &Report) -> impl Iterator<Item = &File> {
    let mut listed = BTreeSet::new();
    let files = report.files.iter();
    files.filter(move |&file| listed.insert((&file.role, &file.name, &file.digest, file.is_same)))
}

fn is_outside(file: &File) -> bool {
    file.role == "include" && crate::folders::is_outside(&file.name)
}

/// A file's role, and how it compares with the auditor's.
fn description(file: &File) -> String {
    let comparison = match file.is_same {
        Some(true) => "same as your copy",
        Some(false) => "differs from your copy",
        None => "embedded only",
    };
    let place = if is_outside(file) {
        ", from outside the program's folder"
    } else {
        ""
    };
    format!("{}, {comparison}{place}", file.role)
}

/// The heading of the list of caveats.
const CAVEATS: &str = "Code that is not reached, or not verified";

/// The heading of the list of goals, which must not suggest more than the verdict.
fn goals_heading(report: &Report) -> &'static str {
    match report.verdict.is_bound() {
        true => "Goals by routine",
        false => "Goals of the certificate's own statement",
    }
}

/// The digests, tools and options, each with its label.
fn provenance(report: &Report) -> Vec<(&'static str, String)> {
    let mut rows = vec![
        ("statement", hex(&report.statement_digest)),
        ("certificate", hex(&report.certificate_digest)),
        ("language", report.language.clone()),
        ("generator", report.generator.clone()),
        ("auditor", crate::VERSION.to_owned()),
        ("checker", pascheck::VERSION.to_owned()),
    ];
    let options = report.options.iter();
    rows.extend(options.map(|(name, value)| ("option", format!("{name} = {value}"))));
    rows
}
