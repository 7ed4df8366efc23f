//! Rule files: refusals, counterexamples, certificates, and the original's programs.

use std::fs;
use std::path::Path;

use serde_json::Value;

use crate::support::{pasver, report_of, root};

const PROGRAM: &str = "program p; var x: integer;
rule function sum(n: integer): integer; begin end;
begin assert(sum(3) = 6) end.";

const SUM: &str = "(defn sum (n) (if (zerop n) 0 (plus n (sum (sub1 n)))))\n";

/// The report, and the certificate if one is written.
fn verify(program: &Path, rules: &Path) -> (Value, Option<Vec<u8>>) {
    let scratch = tempfile::tempdir().unwrap();
    let [program, rules] = [program, rules].map(|path| path.to_str().unwrap());
    let arguments = [
        program,
        "--rules",
        rules,
        "--format",
        "json",
        "-o",
        "out.pcert",
    ];
    let report = report_of(&pasver(scratch.path(), &arguments).output().unwrap());
    (report, fs::read(scratch.path().join("out.pcert")).ok())
}

fn with_rules(rules: impl AsRef<[u8]>) -> (Value, Option<Vec<u8>>) {
    let folder = tempfile::tempdir().unwrap();
    let (program, file) = (folder.path().join("p.pf"), folder.path().join("p.rules"));
    fs::write(&program, PROGRAM).unwrap();
    fs::write(&file, rules).unwrap();
    verify(&program, &file)
}

fn is_accepted(certificate: Option<Vec<u8>>) -> bool {
    certificate.is_some_and(|bytes| pascheck::check(&bytes).is_ok_and(|it| it.open.is_empty()))
}

#[test]
fn what_a_rule_file_cannot_hold_is_refused_by_name() {
    let deep = "(".repeat(5000);
    let doubling = format!(
        "(defn g (n) {}n{})",
        "(remainder ".repeat(40),
        " n)".repeat(40)
    );
    for (text, wanted) in [
        ("(add-axiom wrong (rewrite) f)", "`add-axiom`"),
        ("(defn sum (n) (car n))", "`car`"),
        ("(defn sum (n) m)", "`m`"),
        ("(defn sum (n) nil)", "`nil`"),
        ("(defn sum (n) 1.5)", "`1.5`"),
        ("(defn sum (n) 'a)", "only in a comment"),
        ("(defn sum (m n) 0)", "takes 1 argument"),
        ("(defn sum (n) t)", "expected `integer`"),
        ("(defn sum (n) (add1 n n))", "takes 1 argument"),
        ("(defn f (n) n)", "truth values"),
        ("(defn plus (n) n)", "built in"),
        ("(defn g (n n) 0)", "twice"),
        ("(defn sum (n) 0) (defn sum (n) 1)", "defined twice"),
        ("(defn sum (n) 0", "not closed"),
        ("(prove-lemma l (meta) t)", "`meta`"),
        ("(prove-lemma l (rewrite) t ((trust me)))", "`trust`"),
        ("(prove-lemma l (rewrite) f ((use (l))))", "not declared"),
        (&deep, "nested more than"),
        (&doubling, "too large"),
        ("var y: integer;", "holds only"),
        ("procedure q; begin end;", "holds only"),
        ("{$I:other}", "includes nothing"),
        ("rule r; exit x = 0; begin end;", "variable `x`"),
        ("rule function g: integer; forward;", "FORWARD"),
    ] {
        let (report, certificate) = with_rules(text);
        let error = &report["diagnostics"][0];
        assert_eq!(report["verdict"], "rejected", "{text:.60}");
        assert!(
            error["message"].as_str().unwrap().contains(wanted),
            "{error}"
        );
        assert!(error["file"].as_str().unwrap().ends_with("p.rules"));
        assert!(certificate.is_none());
    }
}

#[test]
fn a_false_rule_is_shown_at_its_line_with_values() {
    let (report, certificate) =
        with_rules(format!("{SUM}(prove-lemma l () (not (equal (sum n) 15)))"));
    let [error] = &report["diagnostics"].as_array().unwrap()[..] else {
        panic!("{report}");
    };
    assert_eq!(
        (&error["kind"], &error["line"]),
        (&"rule".into(), &2.into())
    );
    assert_eq!(error["outcome"], "counterexample", "{error}");
    assert_eq!(error["values"][0]["value"], "5", "{error}");
    assert!(certificate.is_none());
}

#[test]
fn the_certificate_holds_all_that_regenerates_the_statement() {
    let wide: Vec<u8> = SUM.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let certificate = with_rules(wide).1.unwrap();
    let report = pasaudit::audit(&certificate, pasaudit::Given::default());
    assert_eq!(report.verdict, pasaudit::Verdict::Valid);
    assert!((report.assumptions.iter()).all(|it| it.kind != "uninterpreted-function"));
}

/// These files are not ours, so the test does nothing where they are not beside the checkout.
#[test]
fn the_programs_of_the_original_verify_with_rules() {
    let corpus = root().join("../shared/corpus");
    if !corpus.is_dir() {
        return;
    }
    let program = |name: &str| corpus.join(format!("ford/{name}.pf"));
    for name in ["engine1", "bubble"] {
        let rules = root().join(format!("tests/rules/{name}.rules"));
        assert!(is_accepted(verify(&program(name), &rules).1), "{name}");
    }
    for (name, verdict) in [
        ("allzero", "verified"),
        ("false-rule", "failed"),
        ("ill-founded", "failed"),
    ] {
        let rules = corpus.join(format!("rules/{name}.events"));
        let (report, certificate) = verify(&program("example6"), &rules);
        assert_eq!(report["verdict"], verdict);
        assert_eq!(is_accepted(certificate), verdict == "verified");
    }
}
