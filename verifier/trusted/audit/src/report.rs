//! What an audit found. Text in it comes from the certificate and is not yet escaped.

use std::collections::BTreeMap;

use pascheck::{Certificate, Goal};
use pasver_certificates::{Annotation, Position};

/// Any number of goals may cite one name, so a report keeps only its start.
const MAX_NAME_CHARS: usize = 200;

/// The outcome of an audit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Every goal is proved, and the statement is the source's.
    Valid,
    /// The statement is the source's, and some goal is open.
    Incomplete,
    /// The checker refuses a proof or a digest.
    Invalid,
    /// The proofs pass, but they are not about this source.
    Mismatch,
    /// The proofs pass. Another generator made the statement, and this one does not reproduce it.
    Unconfirmed,
    /// The file is no certificate of a known version, or is past a limit; or an input is missing.
    Unreadable,
}

impl Verdict {
    /// The verdict in one word.
    pub fn word(self) -> &'static str {
        match self {
            Verdict::Valid => "valid",
            Verdict::Incomplete => "incomplete",
            Verdict::Invalid => "invalid",
            Verdict::Mismatch => "mismatch",
            Verdict::Unconfirmed => "unconfirmed",
            Verdict::Unreadable => "unreadable",
        }
    }

    /// The command's exit status.
    pub fn status(self) -> u8 {
        match self {
            Verdict::Valid => 0,
            Verdict::Incomplete | Verdict::Invalid | Verdict::Mismatch => 1,
            Verdict::Unconfirmed | Verdict::Unreadable => 2,
        }
    }

    /// Whether the statement is known to be the source's.
    pub fn is_bound(self) -> bool {
        matches!(self, Verdict::Valid | Verdict::Incomplete)
    }
}

/// Everything that is reported. Unless the proofs pass, there is only a refusal.
#[derive(Clone, Debug)]
pub struct Report {
    /// The outcome.
    pub verdict: Verdict,
    /// Why the certificate is invalid or unreadable.
    pub refusal: Option<String>,
    /// The SHA-256 of the whole file.
    pub certificate_digest: [u8; 32],
    /// The statement digest.
    pub statement_digest: [u8; 32],
    /// The generator that the certificate names.
    pub generator: String,
    /// This program's generator for the language, if it has one.
    pub own_generator: Option<&'static str>,
    /// The sources' language.
    pub language: String,
    /// The recorded options.
    pub options: Vec<(String, String)>,
    /// The embedded files.
    pub files: Vec<File>,
    /// Inferred clauses. They are proved like written ones.
    pub annotations: Vec<Annotation>,
    /// The certificate's units.
    pub units: Vec<Unit>,
    /// What the statement takes on trust. Known only if it is the source's.
    pub assumptions: Vec<Assumption>,
    /// How the certificate differs from what the source gives.
    pub differences: Vec<Difference>,
}

/// An embedded file.
#[derive(Clone, Debug)]
pub struct File {
    /// `main`, `include` or `rules`.
    pub role: String,
    /// Its name in the certificate.
    pub name: String,
    /// The SHA-256 of its bytes.
    pub digest: Vec<u8>,
    /// Its bytes.
    pub content: Vec<u8>,
    /// Whether it equals the auditor's copy, if there was one.
    pub is_same: Option<bool>,
}

/// A routine, or another independent part of the statement.
#[derive(Clone, Debug)]
pub struct Unit {
    /// Its name.
    pub name: String,
    /// Its goals.
    pub checks: Vec<Check>,
}

/// A goal.
#[derive(Clone, Debug)]
pub struct Check {
    /// Its kind, such as `range`.
    pub kind: String,
    /// Its place; the source is one of [`Report::files`].
    pub position: Position,
    /// False if it is open.
    pub is_proved: bool,
}

/// Something that the proofs rely on and do not establish.
#[derive(Clone, Debug)]
pub struct Assumption {
    /// A word for programs, such as `integer-width`.
    pub kind: String,
    /// A sentence for people.
    pub text: String,
    /// Where it arises, unless it is about the whole program.
    pub position: Option<Position>,
}

/// One way in which the certificate is not the source's.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// A word for programs, such as `dropped-goal`.
    pub kind: &'static str,
    /// A sentence for people.
    pub message: String,
}

/// How many checks of one kind there are.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tally {
    pub proved: usize,
    pub total: usize,
}

pub(crate) fn by_kind<'a>(checks: impl IntoIterator<Item = &'a Check>) -> BTreeMap<&'a str, Tally> {
    let mut kinds: BTreeMap<&str, Tally> = BTreeMap::new();
    for check in checks {
        let tally = kinds.entry(&check.kind).or_default();
        tally.proved += usize::from(check.is_proved);
        tally.total += 1;
    }
    kinds
}

pub(crate) fn shortened(name: &str) -> String {
    // In a sentence of the report, backquotes mark code.
    let name = &name.replace('`', "\\u0060");
    match name.char_indices().nth(MAX_NAME_CHARS) {
        Some((end, _)) => format!("{}...", &name[..end]),
        None => name.to_owned(),
    }
}

impl Check {
    pub(crate) fn new(certificate: &Certificate, goal: &Goal, is_proved: bool) -> Check {
        Check {
            kind: shortened(certificate.names[goal.kind as usize]),
            position: Position {
                source: goal.source,
                line: goal.line,
                column: goal.column,
            },
            is_proved,
        }
    }
}

pub(crate) fn annotations_of(certificate: &Certificate) -> Vec<Annotation> {
    let owned = |annotation: &pascheck::Annotation| {
        let [source, line, column] = annotation.position;
        Annotation {
            position: Position {
                source,
                line,
                column,
            },
            text: annotation.text.to_owned(),
        }
    };
    certificate.annotations.iter().map(owned).collect()
}

pub(crate) fn options_of(certificate: &Certificate) -> Vec<(String, String)> {
    let owned = |&(name, value): &(&str, &str)| (name.to_owned(), value.to_owned());
    certificate.options.iter().map(owned).collect()
}

impl Report {
    pub(crate) fn new(certificate_digest: [u8; 32]) -> Report {
        Report {
            verdict: Verdict::Unreadable,
            refusal: None,
            certificate_digest,
            statement_digest: [0; 32],
            generator: String::new(),
            own_generator: None,
            language: String::new(),
            options: Vec::new(),
            files: Vec::new(),
            annotations: Vec::new(),
            units: Vec::new(),
            assumptions: Vec::new(),
            differences: Vec::new(),
        }
    }

    /// The report on input that could not be read at all.
    pub fn unreadable(reason: &str) -> Report {
        let mut report = Report::new([0; 32]);
        report.refuse(Verdict::Unreadable, &reason);
        report
    }

    pub(crate) fn refuse(&mut self, verdict: Verdict, reason: &impl ToString) {
        self.verdict = verdict;
        self.refusal = Some(reason.to_string());
    }

    pub(crate) fn describe(&mut self, certificate: &Certificate, units: Vec<Unit>) {
        self.statement_digest = certificate.digest;
        self.generator = shortened(certificate.generator);
        self.language = shortened(certificate.language);
        self.options = options_of(certificate);
        self.annotations = annotations_of(certificate);
        self.units = units;
        let file = |source: &pascheck::Source| File {
            role: source.role.to_owned(),
            name: source.name.to_owned(),
            digest: source.digest.to_vec(),
            content: source.content.to_vec(),
            is_same: None,
        };
        self.files = certificate.sources.iter().map(file).collect();
    }

    pub(crate) fn differ(&mut self, kind: &'static str, message: String) {
        self.differences.push(Difference { kind, message });
    }

    /// The goals of all units.
    pub fn checks(&self) -> impl Iterator<Item = &Check> {
        self.units.iter().flat_map(|unit| &unit.checks)
    }

    pub(crate) fn tally(&self) -> Tally {
        Tally {
            proved: self.checks().filter(|check| check.is_proved).count(),
            total: self.checks().count(),
        }
    }

    pub(crate) fn file_name(&self, at: Position) -> String {
        shortened(&self.files[at.source as usize].name)
    }

    pub(crate) fn place(&self, at: Position) -> String {
        format!("{}:{}:{}", self.file_name(at), at.line, at.column)
    }
}
