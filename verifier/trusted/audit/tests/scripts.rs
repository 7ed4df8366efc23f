//! Certificates for SMT-LIB scripts, honest and forged.

mod support;

use pasaudit::Verdict;
use pasver_certificates::Claim;
use support::{audit, audit_against, certify, exposed, kinds};

const UNSATISFIABLE: &str =
    "(declare-const x Int)\n(assert (< x 0))\n(assert (< 0 x))\n(check-sat)";
const SATISFIABLE: &str = "(declare-const x Int)\n(assert (< x 0))\n(check-sat)";

fn claim(script: &str) -> Claim {
    pasver_smtlib::read("a.smt2", script.as_bytes())
        .unwrap()
        .claim
}

/// The statement of the unsatisfiable script, with another as its source.
fn passed_off_as(script: &str) -> Claim {
    let mut forged = claim(UNSATISFIABLE);
    forged.sources[0].content = script.into();
    forged
}

#[test]
fn an_honest_certificate_is_valid() {
    let certificate = certify(&claim(UNSATISFIABLE));
    assert_eq!(audit(&certificate).verdict, Verdict::Valid);
    let report = audit_against(&certificate, UNSATISFIABLE.as_bytes(), &[]);
    assert_eq!(
        (report.verdict, report.files[0].is_same),
        (Verdict::Valid, Some(true))
    );
}

#[test]
fn a_satisfiable_script_is_incomplete() {
    assert_eq!(
        audit(&certify(&claim(SATISFIABLE))).verdict,
        Verdict::Incomplete
    );
}

#[test]
fn an_added_assertion_is_named() {
    let message = exposed(&passed_off_as(SATISFIABLE), "added-assumption");
    assert!(
        message.ends_with("an assumption is added: `0 < x`"),
        "{message}"
    );
}

#[test]
fn an_altered_assertion_is_named() {
    let forged = passed_off_as(&UNSATISFIABLE.replace("(< 0 x)", "(< x 5)"));
    let message = exposed(&forged, "altered-assumption");
    assert!(
        message.ends_with("is `0 < x`, and should be `x < 5`"),
        "{message}"
    );
}

#[test]
fn a_source_that_does_not_parse_is_a_mismatch() {
    let message = exposed(&passed_off_as("(assert"), "regeneration");
    assert!(message.contains("a.smt2:1:"), "{message}");
}

#[test]
fn a_certificate_without_a_main_file_is_a_mismatch() {
    let mut forged = claim(UNSATISFIABLE);
    forged.sources[0].role = "include".to_owned();
    assert!(exposed(&forged, "regeneration").contains("no main file"));
    let report = audit_against(&certify(&forged), UNSATISFIABLE.as_bytes(), &[]);
    assert_eq!(
        (report.verdict, kinds(&report)[0]),
        (Verdict::Mismatch, "missing-source")
    );
}

#[test]
fn a_second_main_file_is_named() {
    let mut forged = claim(UNSATISFIABLE);
    forged.sources.extend(claim(SATISFIABLE).sources);
    exposed(&forged, "added-source");
    let report = audit_against(&certify(&forged), SATISFIABLE.as_bytes(), &[]);
    assert_eq!(report.verdict, Verdict::Mismatch);
}

#[test]
fn an_unknown_language_is_unconfirmed() {
    let mut foreign = claim(UNSATISFIABLE);
    foreign.language = "ada".to_owned();
    let report = audit(&certify(&foreign));
    assert_eq!(
        (report.verdict, report.own_generator),
        (Verdict::Unconfirmed, None)
    );
}

#[test]
fn a_deep_and_shared_difference_is_named_briefly() {
    let doubled = "(let ((x (+ x x))) ".repeat(20_000) + "(= x x)" + &")".repeat(20_000);
    let script = format!("(declare-const x Int) (assert {doubled}) (check-sat)");
    assert!(exposed(&passed_off_as(&script), "altered-assumption").len() < 500);
}

const THREE_QUERIES: &str = "(declare-const x Int) (assert (< x 0)) (check-sat)
(push 1) (assert (forall ((k Int)) (=> (< k 0) (< 0 x)))) (assert (< 0 x)) (check-sat) (pop 1)
(check-sat-assuming ((= x 0)))";

fn claim_of_queries(script: &str, numbers: &[usize]) -> Claim {
    let coverage = pasver_smtlib::read_queries("a.smt2", script.as_bytes(), numbers);
    coverage.unwrap().claim
}

#[test]
fn the_report_says_which_queries_are_covered() {
    let certificate = certify(&claim_of_queries(THREE_QUERIES, &[2, 3]));
    let report = audit_against(&certificate, THREE_QUERIES.as_bytes(), &[]);
    assert_eq!(report.verdict, Verdict::Valid);
    let text = pasaudit::render::text("a.pcert", &report);
    for sentence in [
        "covers 2 of the script's 3 queries, and says nothing of the others",
        "the assertions of query 2 (3)",
        "the assertions of query 3 (2)",
    ] {
        assert!(text.contains(sentence), "{text}");
    }
}

#[test]
fn the_report_says_where_a_script_breaks_off() {
    let script = format!("{UNSATISFIABLE}\n(assert (< x");
    let report = audit(&certify(&claim_of_queries(&script, &[1])));
    assert_eq!(report.verdict, Verdict::Valid);
    assert!(report.assumptions[0].text.contains("only up to 5:13"));
}

#[test]
fn one_query_cannot_pass_for_another() {
    for (list, kind) in [
        ("1", "added-unit"),
        ("2", "added-unit"),
        ("3 3", "regeneration"),
        ("4", "regeneration"),
        ("0", "regeneration"),
        ("", "regeneration"),
        ("2 3", "dropped-unit"),
        ("+3", "option"),
    ] {
        let mut forged = claim_of_queries(THREE_QUERIES, &[3]);
        forged.options[0].1 = list.to_owned();
        exposed(&forged, kind);
    }
}
