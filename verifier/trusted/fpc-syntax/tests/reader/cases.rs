//! The cases in `tests/cases`, whose form `tests/cases/README.md` describes.

use crate::outline::outline;
use crate::{Input, MAIN, printed};
use pasver_fpc_syntax::ast::StatementKind;
use pasver_fpc_syntax::{Mode, Reading};
use pasver_syntax::{Diagnostic, Sources};
use std::collections::BTreeMap;

pub struct Case {
    pub title: String,
    pub input: Input,
    /// By the name of the section.
    pub expected: BTreeMap<String, String>,
}

pub fn all() -> Vec<Case> {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases");
    let mut cases = Vec::new();
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "txt") {
            let text = format!("\n{}", std::fs::read_to_string(path).unwrap());
            cases.extend(text.split("\n=== ").skip(1).map(parse));
        }
    }
    assert!(!cases.is_empty());
    cases
}

fn parse(text: &str) -> Case {
    let mut sections = text.trim_end().split("\n--- ");
    let (title, source) = sections.next().unwrap().split_once('\n').unwrap();
    let mut case = Case {
        title: title.to_owned(),
        input: Input::new(unescaped(source), Mode::Fpc),
        expected: BTreeMap::new(),
    };
    for section in sections {
        let (heading, body) = section.split_once('\n').unwrap_or((section, ""));
        let options = &mut case.input.options;
        match heading.split_once(' ') {
            Some(("file", path)) => drop(case.input.files.insert(path.to_owned(), unescaped(body))),
            Some(("mode", name)) => options.mode = Mode::named(name).unwrap(),
            Some(("define", name)) => options.defines.push(name.to_owned()),
            Some(("include-path", path)) => options.include_paths.push(path.to_owned()),
            _ => drop(case.expected.insert(heading.to_owned(), body.to_owned())),
        }
    }
    case
}

fn unescaped(text: &str) -> Vec<u8> {
    let mut parts = text.split("\\x");
    let mut bytes = Vec::from(parts.next().unwrap());
    for part in parts {
        bytes.push(u8::from_str_radix(&part[..2], 16).unwrap());
        bytes.extend(part[2..].bytes());
    }
    bytes
}

fn observed(section: &str, sources: &Sources, reading: &Reading) -> String {
    let place = |span| {
        let at = sources.locate(span);
        let path = sources.files()[at.file].path.replace(MAIN, "");
        format!("{path} {}:{}", at.line, at.column)
    };
    let diagnostics = |all: &[Diagnostic]| {
        let line = |it: &Diagnostic| format!("{} {}: {}", place(it.span), it.kind, it.message);
        all.iter().map(line).collect()
    };
    let module = &reading.module;
    let lines: Vec<String> = match section {
        "prints" => vec![printed(reading)],
        "errors" => diagnostics(&reading.errors),
        "warnings" => diagnostics(&reading.warnings),
        "caveats" => (reading.caveats.iter())
            .map(|it| format!("{} {:?} {}", place(it.span), it.kind, it.name))
            .collect(),
        "module" => vec![outline(module)],
        "declarations" => (module.interface.declarations.iter())
            .chain(&module.implementation.declarations)
            .map(outline)
            .collect(),
        "statements" => match &*module.body.as_ref().unwrap().kind {
            StatementKind::Compound(statements) => statements.iter().map(outline).collect(),
            other => vec![outline(other)],
        },
        _ => panic!("`{section}` is no section"),
    };
    lines.join("\n")
}

/// Whether two texts differ in more than the amount of white space.
fn differ(one: &str, other: &str) -> bool {
    !one.split_whitespace().eq(other.split_whitespace())
}

#[test]
fn each_case_reads_as_it_says() {
    let mut failures = String::new();
    for mut case in all() {
        case.expected.remove("compiler");
        assert!(!case.expected.is_empty(), "{} expects nothing", case.title);
        for section in ["errors", "caveats", "warnings"] {
            case.expected.entry(section.to_owned()).or_default();
        }
        let (sources, reading) = case.input.read();
        for (section, expected) in &case.expected {
            let observed = observed(section, &sources, &reading);
            if differ(&observed, expected) {
                failures += &format!("=== {}\n--- {section}\n{observed}\n", case.title);
            }
        }
    }
    assert!(failures.is_empty(), "these were observed:\n{failures}");
}

#[test]
fn line_ends_and_letter_case_change_nothing() {
    let has_tree = |case: &Case| case.expected.contains_key("declarations");
    for Case { title, input, .. } in all().into_iter().filter(has_tree) {
        // The bytes of strings would change with their case, so the texts start in upper case.
        let text = String::from_utf8(input.files[MAIN].to_ascii_uppercase()).unwrap();
        let tree = |text: String| {
            let (_, reading) = Input::new(text, input.options.mode).read();
            (outline(&reading.module), reading.errors.len())
        };
        let plain = tree(text.clone());
        assert_eq!(plain.1, input.read().1.errors.len(), "{title}");
        assert_eq!(tree(text.replace('\n', "\r\n")), plain, "{title}");
        assert_eq!(tree(text.replace('\n', "\r")), plain, "{title}");
        assert_eq!(tree(format!("\u{feff}{text}\r\n\u{1a}")), plain, "{title}");
    }
}

#[test]
fn no_beginning_of_a_case_is_a_module_or_has_a_place_outside_the_text() {
    let is_whole = |case: &Case| case.expected.contains_key("declarations");
    for Case { title, input, .. } in all().into_iter().filter(is_whole) {
        let text = &input.files[MAIN];
        for length in 0..text.len() {
            let (sources, reading) = Input::new(&text[..length], input.options.mode).read();
            assert!(!reading.errors.is_empty(), "{title}, cut at {length}");
            for error in reading.errors {
                assert!(error.span.end as usize <= sources.files()[0].text.len());
            }
        }
    }
}
