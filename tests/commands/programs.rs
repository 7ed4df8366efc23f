//! The programs of `tests/programs` and `docs/examples` give the results that their comments say.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use pasaudit::{Given, Verdict, audit};
use rayon::prelude::*;

use crate::support::{files_below, pasver, report_of, root};

/// The words of the comment on this line that starts with `tag`.
fn words<'a>(line: &'a str, tag: &str) -> Vec<&'a str> {
    let comment = line
        .split_once(&format!("{{ {tag} "))
        .and_then(|(_, rest)| rest.split_once('}'));
    comment.map_or(Vec::new(), |(inside, _)| {
        inside.split_whitespace().collect()
    })
}

fn fault_of(program: &Path) -> Option<String> {
    let text = fs::read_to_string(program).unwrap();
    let mut expected = BTreeSet::new();
    for (number, line) in (1..).zip(text.lines()) {
        for tag in ["FAILS", "REJECTED", "WARNS"] {
            expected.extend(
                words(line, tag)
                    .iter()
                    .map(|kind| format!("{number}: {tag} {kind}")),
            );
        }
    }
    let scratch = tempfile::tempdir().unwrap();
    let certificate = scratch.path().join("out.pcert");
    let mut arguments = vec![
        program.to_str().unwrap(),
        "--no-cache",
        "--format",
        "json",
        "-o",
        certificate.to_str().unwrap(),
    ];
    arguments.extend(text.lines().flat_map(|line| words(line, "OPTIONS")));
    let report = report_of(
        &pasver(program.parent().unwrap(), &arguments)
            .output()
            .unwrap(),
    );

    let describe = |diagnostic: &serde_json::Value| {
        let tag = match (
            diagnostic["severity"].as_str()?,
            report["verdict"].as_str()?,
        ) {
            ("warning", _) => "WARNS",
            ("error", "rejected") => "REJECTED",
            ("error", _) => "FAILS",
            _ => return None,
        };
        Some(format!(
            "{}: {tag} {}",
            diagnostic["line"],
            diagnostic["kind"].as_str()?
        ))
    };
    let found: BTreeSet<String> = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .filter_map(describe)
        .collect();
    let is_accepted = fs::read(&certificate)
        .ok()
        .map(|bytes| audit(&bytes, Given::default()).verdict == Verdict::Valid);
    let should_verify = expected.iter().all(|mark| mark.contains("WARNS"));
    let (missing, extra) = (&expected - &found, &found - &expected);
    let is_right =
        missing.is_empty() && extra.is_empty() && is_accepted == should_verify.then_some(true);
    (!is_right).then(|| {
        format!(
            "{}: missing {missing:?}, extra {extra:?}, certificate {is_accepted:?}",
            program.display()
        )
    })
}

fn check_folder(folder: &str) {
    let programs = ["pf", "pas"]
        .map(|ending| files_below(&root().join(folder), ending))
        .concat();
    assert!(!programs.is_empty());
    let faults: Vec<String> = programs
        .par_iter()
        .filter_map(|program| fault_of(program))
        .collect();
    assert!(faults.is_empty(), "\n{}", faults.join("\n"));
}

#[test]
fn programs_give_their_marked_results() {
    check_folder("tests/programs");
}

#[test]
fn examples_give_their_marked_results() {
    check_folder("docs/examples");
}
