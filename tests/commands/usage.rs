//! The command's options, and what it leaves on disk.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use crate::support::{Scratch, errors_of, pasver};

const MIXED: &str = "program mixed;
procedure good(n: 0..8; var r: 0..9); begin r := n + 1 end;
procedure bad(n: 0..9; var r: 0..9); begin r := n + 1 end;
begin end.
";
const FINE: &str = "program fine; begin assert(1 < 2) end.";

fn open_goals(scratch: &Scratch, certificate: &str) -> usize {
    pascheck::check(&scratch.read(certificate))
        .unwrap()
        .open
        .len()
}

#[test]
fn a_failed_program_gets_a_certificate_only_on_request() {
    let scratch = Scratch::with("p.pf", MIXED);
    assert_eq!(scratch.report(&["p.pf"])["verdict"], "failed");
    assert!(!scratch.path("p.pcert").exists());
    assert_eq!(scratch.report(&["p.pf", "--partial"])["verdict"], "failed");
    assert_eq!(open_goals(&scratch, "p.pcert"), 1);
}

#[test]
fn one_unit_never_stands_for_the_program() {
    let scratch = Scratch::with("p.pf", MIXED);
    let report = scratch.report(&["p.pf", "--unit", "GOOD"]);
    assert_eq!(
        (
            errors_of(&report),
            &report["whole_program"],
            &report["units"]["skipped"]
        ),
        (vec![], &false.into(), &2.into())
    );
    assert!(
        !scratch
            .text(&["p.pf", "--unit", "good"])
            .contains("verified")
    );
    assert!(!scratch.path("p.pcert").exists());
    assert_eq!(
        errors_of(&scratch.report(&["p.pf", "--unit", "bad"])),
        [("range", 3)]
    );
    assert_eq!(
        errors_of(&scratch.report(&["p.pf", "--unit", "ugly"])),
        [("usage", 0)]
    );
    scratch.report(&["p.pf", "--unit", "good", "--partial"]);
    assert_eq!(open_goals(&scratch, "p.pcert"), 1);
}

#[test]
fn several_programs_each_get_a_report_and_the_worst_status_wins() {
    let scratch = Scratch::with("mixed.pf", MIXED);
    scratch.write("fine.pf", FINE);
    let output = scratch.run(&["mixed.pf", "fine.pf", "--format", "json"]);
    assert_eq!(
        (output.status.code(), output.stdout.lines().count()),
        (Some(1), 2)
    );
    assert_eq!(open_goals(&scratch, "fine.pcert"), 0);
}

#[test]
fn no_certificate_replaces_a_source_or_another_certificate_of_the_run() {
    let scratch = Scratch::with("p.pf", FINE);
    scratch.write("other/p.pf", FINE);
    assert!(
        scratch
            .text(&["p.pf", "other/p.pf"])
            .contains("would both write")
    );
    assert_eq!(
        errors_of(&scratch.report(&["p.pf", "-o", "./p.pf"])),
        [("io", 0)]
    );
    assert_eq!(
        errors_of(&scratch.report(&["p.pf", "-o", "no/folder.pcert"])),
        [("io", 0)]
    );
    assert_eq!(scratch.read("p.pf"), FINE.as_bytes());
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_with_its_verdict() {
    let scratch = Scratch::with("p.pf", MIXED);
    for arguments in [&["p.pf"][..], &["p.pf", "--watch"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = pasver(scratch.folder(), arguments)
            .stdout(writer)
            .output()
            .unwrap();
        assert_eq!(
            (output.status.code(), &output.stderr[..]),
            (Some(1), &b""[..])
        );
    }
}

#[test]
fn watching_verifies_again_when_an_include_appears_or_changes() {
    let scratch = Scratch::with("p.pf", "program p; begin {$I:body} end.");
    let mut command = pasver(scratch.folder(), &["p.pf", "--watch", "--format", "json"]);
    let mut watcher = command
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(watcher.stdout.take().unwrap()).lines();
    let mut verdicts = Vec::new();
    for next in ["assert(false)", "assert(true)", ""] {
        let report: serde_json::Value =
            serde_json::from_str(&lines.next().unwrap().unwrap()).unwrap();
        verdicts.push(report["verdict"].clone());
        scratch.write("draft", next);
        std::fs::rename(scratch.path("draft"), scratch.path("body")).unwrap();
    }
    watcher.kill().unwrap();
    watcher.wait().unwrap();
    assert_eq!(verdicts, ["rejected", "failed", "verified"]);
}

#[test]
fn help_has_examples_and_completions_know_the_options() {
    let scratch = Scratch::new();
    assert!(scratch.text(&["--help"]).contains("Examples:"));
    for shell in ["bash", "zsh", "fish"] {
        assert!(
            scratch.text(&["completions", shell]).contains("no-cache"),
            "{shell}"
        );
    }
    assert_eq!(scratch.run(&["p.pf", "--bogus"]).status.code(), Some(2));
}
