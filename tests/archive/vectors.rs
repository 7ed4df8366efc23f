//! Runs the checker on the committed vectors. `README.md` describes them.

#[path = "../../checker/tests/support/mod.rs"]
mod support;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use pascheck::{Certificate, Event};
use support::assemble::RULES;
use support::cases;
use support::encode::to_hex;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("format-1")
}

fn listing() -> String {
    fs::read_to_string(root().join("expected.tsv")).unwrap()
}

/// The file, verdict, digest and reason of each vector.
fn rows(listing: &str) -> impl Iterator<Item = [&str; 4]> {
    let lines = listing.lines().skip(1);
    lines.map(|line| line.split('\t').collect::<Vec<_>>().try_into().unwrap())
}

fn digest(bytes: &[u8]) -> String {
    pascheck::check(bytes).map_or("-".to_owned(), |report| to_hex(&report.digest))
}

#[test]
fn every_vector_gets_its_verdict_and_digest() {
    for [file, verdict, expected_digest, _] in rows(&listing()) {
        let bytes = fs::read(root().join(file)).unwrap();
        let (found, message) = cases::verdict(&bytes);
        assert_eq!(found, verdict, "{file}: {message}");
        assert_eq!(digest(&bytes), expected_digest, "{file}");
    }
}

#[test]
fn every_file_is_listed() {
    let mut files = BTreeSet::new();
    for folder in ["valid", "incomplete", "invalid", "unreadable"] {
        for entry in fs::read_dir(root().join(folder)).unwrap() {
            files.insert(format!("{folder}/{}", entry.unwrap().file_name().display()));
        }
    }
    let listing = listing();
    let listed = rows(&listing).map(|[file, ..]| file.to_owned());
    assert_eq!(files, listed.collect());
}

#[test]
fn the_valid_vectors_use_every_rule() {
    let mut used = BTreeSet::new();
    for [file, ..] in rows(&listing()).filter(|row| row[1] == "valid") {
        let bytes = fs::read(root().join(file)).unwrap();
        let certificate = Certificate::read(&bytes).unwrap();
        for unit in 0..certificate.units.len() {
            let observed = certificate.check_unit(unit, |_, event| {
                if let Event::Step(step) = event {
                    used.insert(step.rule());
                }
            });
            observed.unwrap();
        }
    }
    assert_eq!(used, RULES.into());
}

#[test]
#[ignore = "writes into the source tree"]
fn add_new_cases() {
    let mut listing = listing();
    for case in cases::all() {
        let label = case.label.to_lowercase().replace('\'', "");
        let words = label.split(|c: char| !c.is_alphanumeric() && c != '_');
        let name = words.filter(|word| !word.is_empty()).collect::<Vec<_>>();
        let file = format!("{}/{}.pcert", case.verdict, name.join("-"));
        if !root().join(&file).exists() {
            let bytes = case.bytes();
            let (verdict, message) = cases::verdict(&bytes);
            assert_eq!(verdict, case.verdict, "{file}");
            let reason = [case.label, message].join(" | ");
            let reason = reason.trim_end_matches(" | ");
            listing += &format!("{file}\t{verdict}\t{}\t{reason}\n", digest(&bytes));
            fs::write(root().join(file), bytes).unwrap();
        }
    }
    fs::write(root().join("expected.tsv"), listing).unwrap();
}
