//! The docs say what the commands do.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::support::{Scratch, files_below, root};

/// The language and text of each fenced block of a page.
fn blocks(page: &str) -> Vec<(String, String)> {
    let text = fs::read_to_string(root().join(page)).unwrap();
    let fenced = text.split("```").skip(1).step_by(2);
    fenced
        .map(|block| block.split_once('\n').unwrap())
        .map(|(a, b)| (a.to_owned(), b.to_owned()))
        .collect()
}

/// Builds the other two commands beside `pasver`, and returns a PATH that finds all three.
fn path_with_commands() -> std::ffi::OsString {
    let folder = Path::new(env!("CARGO_BIN_EXE_pasver")).parent().unwrap();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(root()).args([
        "build",
        "--quiet",
        "--offline",
        "-p",
        "pascheck",
        "-p",
        "pasaudit",
    ]);
    assert!(
        cargo
            .args(folder.ends_with("release").then_some("--release"))
            .status()
            .unwrap()
            .success()
    );
    let inherited = std::env::var_os("PATH").unwrap();
    std::env::join_paths(
        [folder.to_owned()]
            .into_iter()
            .chain(std::env::split_paths(&inherited)),
    )
    .unwrap()
}

/// In the expected text, `…` stands for anything.
fn matches(expected: &str, mut found: &str) -> bool {
    let pieces: Vec<&str> = expected.split('…').collect();
    let (first, last) = (pieces[0], pieces[pieces.len() - 1]);
    let has_ends =
        found.starts_with(first) && found.ends_with(last) && (pieces.len() > 1 || found == first);
    has_ends
        && pieces.iter().all(|piece| {
            found
                .split_once(piece)
                .map(|(_, rest)| found = rest)
                .is_some()
        })
}

/// Saves each `pascal NAME` or `text NAME` block as that file, applies each `diff NAME` block to it, and runs each
/// command of the `console` blocks.
fn follow(page: &str) -> usize {
    let (scratch, path, mut commands) = (Scratch::new(), path_with_commands(), 0);
    for (language, text) in blocks(page) {
        match language.split_once(' ').unwrap_or((&language, "")) {
            ("pascal" | "text", name) if !name.is_empty() => scratch.write(name, text),
            ("diff", name) => {
                let without = |sign| {
                    text.lines()
                        .filter(|line| !line.starts_with(sign))
                        .map(|line| format!("{}\n", &line[1..]))
                        .collect::<String>()
                };
                let source = String::from_utf8(scratch.read(name)).unwrap();
                assert!(source.contains(&without('+')), "{text}");
                scratch.write(name, source.replace(&without('+'), &without('-')));
            }
            ("console", _) => {
                for exchange in format!("\n{}", text.trim_end()).split("\n$ ").skip(1) {
                    let (line, expected) = exchange.split_once('\n').unwrap_or((exchange, ""));
                    let mut shell = Command::new("sh");
                    shell
                        .args(["-c", &format!("{line} 2>&1")])
                        .current_dir(scratch.folder());
                    let output = shell
                        .env("PATH", &path)
                        .env("NO_COLOR", "1")
                        .output()
                        .unwrap();
                    let found = String::from_utf8(output.stdout).unwrap();
                    assert!(matches(expected, found.trim_end()), "$ {line}\n{found}");
                    commands += 1;
                }
            }
            _ => {}
        }
    }
    commands
}

#[test]
fn the_guides_and_the_readme_show_what_happens() {
    assert!(follow("docs/tutorial.md") >= 8);
    assert!(follow("docs/auditing.md") >= 5);
    assert!(follow("docs/pascal-f-tutorial.md") >= 7);
    assert!(follow("docs/bugs.md") >= 3);
    assert!(follow("docs/pointers.md") >= 2);
    assert!(follow("docs/control.md") >= 4);
    assert!(follow("docs/inference.md") >= 3);
    assert!(follow("docs/editor.md") >= 1);
    assert!(follow("docs/projects.md") >= 3);
    assert!(follow("README.md") >= 1);
}

/// The string literals that the sources pass as a diagnostic's kind.
fn kinds_in_sources() -> Vec<String> {
    let openers = [
        "Diagnostic::new(",
        "self.error(",
        "it.error(",
        ".restrict(",
        "Stop::rejected(",
        "Verdict::Fault,",
        "Verdict::Cancelled,",
        "Severity::Error,",
        "Severity::Warning,",
        "Severity::Note,",
    ];
    let mut kinds = Vec::new();
    for folder in [
        "trusted/syntax",
        "trusted/fpc-syntax",
        "trusted/fpc",
        "trusted/semantics",
        "trusted/vcgen",
        "untrusted/cli",
        "untrusted/driver",
    ] {
        for file in files_below(&root().join("verifier").join(folder).join("src"), "rs") {
            let text: String = fs::read_to_string(&file)
                .unwrap()
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ");
            let goal_kinds = file.ends_with("reason.rs").then_some("=>");
            for opener in openers.into_iter().chain(goal_kinds) {
                let literals = text
                    .split(opener)
                    .skip(1)
                    .filter_map(|rest| rest.trim_start().strip_prefix('"')?.split_once('"'));
                kinds.extend(
                    literals
                        .map(|(kind, _)| kind.to_owned())
                        .filter(|kind| !kind.contains(' ')),
                );
            }
        }
    }
    kinds
}

#[test]
fn every_kind_of_diagnostic_has_an_entry() {
    let page = fs::read_to_string(root().join("docs/diagnostics.md")).unwrap();
    let mut kinds = kinds_in_sources();
    assert!(
        ["syntax", "frozen", "overflow", "vacuous", "internal"]
            .iter()
            .all(|&kind| kinds.iter().any(|it| it == kind))
    );
    kinds.retain(|kind| !page.contains(&format!("| `{kind}` |")));
    assert!(kinds.is_empty(), "{kinds:?}");
}

#[test]
fn every_link_between_pages_leads_somewhere() {
    let pages = ["docs", "spec", "tests"]
        .iter()
        .flat_map(|folder| files_below(&root().join(folder), "md"));
    for page in pages.chain([root().join("README.md")]) {
        let text = fs::read_to_string(&page).unwrap();
        let prose: String = text.split('`').step_by(2).collect();
        for link in prose
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
        {
            assert!(
                link.contains("://") || page.parent().unwrap().join(link).exists(),
                "{}: {link}",
                page.display()
            );
        }
    }
}
