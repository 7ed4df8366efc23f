//! `pasver show`, on the conformance vectors, whose proofs never change.

use std::path::PathBuf;

use crate::support::{Scratch, root};

fn vectors() -> PathBuf {
    root().join("tests/archive/format-1")
}

fn show(vector: &str, options: &[&str]) -> (i32, String) {
    let path = vectors().join(vector).with_extension("pcert");
    Scratch::new().outcome(&[&["show", path.to_str().unwrap()], options].concat())
}

fn assert_shows(vector: &str, lines: &[&str]) {
    let (status, text) = show(vector, &[]);
    let all: Vec<&str> = text.lines().map(str::trim).collect();
    assert!(
        status == 0 && all.windows(lines.len()).any(|run| run == lines),
        "{text}"
    );
}

#[test]
fn a_residue_chain() {
    let lines = [
        "suppose -1 times  n = 2 * (n div 2) + n mod 2",
        "and  1 times  0 <= n mod 2",
        "and  1 times  0 <= n",
        "and  2 times  n + 1 <= n div 2",
        "these add up to 2 <= 0, which is false",
        "with [1][3][4] this leaves n div 2 <= n",
        "[6] proved by [5]",
    ];
    assert_shows(
        "valid/half-of-a-natural-number-is-at-most-the-number",
        &lines,
    );
}

#[test]
fn a_case_split() {
    let lines = [
        "[5] resolve: not p | r",
        "suppose p",
        "suppose not r",
        "then q, by [3]",
        "that contradicts [4]",
    ];
    assert_shows("valid/resolve-a-chain-of-two-propagations", &lines);
}

#[test]
fn a_congruence() {
    let lines = [
        "suppose a = b",
        "suppose f(a) <> f(b)",
        "then f(a) equals f(b), as their arguments are equal",
    ];
    assert_shows("valid/congruence-a-function", &lines);
}

#[test]
fn a_witness_is_defined_where_it_first_appears() {
    let lines = [
        "[3] witness: (forall ?0: ?0 < 0 or good(?0)) | (0 <= #26 and not good(#26))",
        "where #26 := some ?0 with least ?0 such that 0 <= ?0 and not good(?0)",
    ];
    assert_shows("valid/induction-over-the-natural-numbers", &lines);
}

#[test]
fn one_goal_brings_only_what_it_uses() {
    let vector = "valid/a-later-goal-uses-an-earlier-goals-step";
    for choice in [["--goal", "2"], ["--line", "2"]] {
        let text = show(vector, &choice).1;
        assert!(
            text.contains("[1] assume p and q") && text.contains("[3] define"),
            "{text}"
        );
        assert!(!text.contains("[2]") && !text.contains("goal 1"), "{text}");
    }
    assert!(!show(vector, &["--statement"]).1.contains("define"));
    assert_eq!(show(vector, &["--goal", "3"]).0, 2);
    assert_eq!(show(vector, &["--unit", "other"]).0, 2);
}

#[test]
fn an_open_goal_and_a_refused_step_are_not_shown_as_proved() {
    assert!(
        show("incomplete/an-open-goal-that-is-true", &[])
            .1
            .contains("[1] OPEN")
    );
    let text = show("invalid/a-bad-step-that-the-goal-does-not-need", &[]).1;
    assert!(
        text.contains("step 2 (resolve)") && !text.contains("proved"),
        "{text}"
    );
}

#[test]
fn every_vector_is_shown_or_refused() {
    for (folder, status) in [
        ("valid", 0),
        ("incomplete", 0),
        ("invalid", 1),
        ("unreadable", 2),
    ] {
        for entry in vectors().join(folder).read_dir().unwrap() {
            let vector = format!("{folder}/{}", entry.unwrap().file_name().display());
            assert_eq!(show(&vector, &[]).0, status, "{vector}");
        }
    }
}

#[test]
fn a_unit_is_named_as_for_verifying() {
    let program = "program p; procedure outer; procedure inner; begin assert(true) end;
        begin inner end; begin outer end.";
    let scratch = Scratch::with("p.pf", program);
    scratch.run(&["p.pf"]);
    for name in ["outer.inner", "INNER"] {
        let (status, text) = scratch.outcome(&["show", "p.pcert", "--unit", name]);
        assert!(
            status == 0 && text.matches("\nunit ").count() == 1,
            "{text}"
        );
        assert!(text.contains("unit outer.inner"), "{text}");
    }
}
