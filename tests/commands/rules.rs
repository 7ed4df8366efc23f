//! Rule files: refusals, counterexamples and certificates.

use serde_json::Value;

use crate::support::Scratch;

const PROGRAM: &str = "program p; var x: integer;
rule function sum(n: integer): integer; begin end;
begin assert(sum(3) = 6) end.";

const SUM: &str = "(defn sum (n) (if (zerop n) 0 (plus n (sum (sub1 n)))))\n";

/// The report, and the certificate if one is written.
fn with_rules(rules: impl AsRef<[u8]>) -> (Value, Option<Vec<u8>>) {
    let scratch = Scratch::with("p.pf", PROGRAM);
    scratch.write("p.rules", rules);
    let report = scratch.report(&["p.pf", "--rules", "p.rules"]);
    (report, std::fs::read(scratch.path("p.pcert")).ok())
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

#[test]
fn a_definition_may_call_itself_with_constant_arguments() {
    let errors = |claim: &str| {
        let program = format!(
            "program p;
rule function g(n: integer): integer;
begin if n <= 0 then g := 2 else if n = 1 then g := g(0) + 1 else g := g(1) * g(0) + n end;
begin assert({claim}) end."
        );
        let report = Scratch::with("p.pf", program).report(&["p.pf"]);
        let errors = report["diagnostics"].as_array().unwrap().iter();
        Vec::from_iter(errors.map(|it| format!("{} {}", it["kind"], it["outcome"])))
    };
    assert_eq!(errors("g(4) = 10"), [""; 0]);
    assert_eq!(errors("g(4) = 11"), [r#""assert" "counterexample""#]);
}
