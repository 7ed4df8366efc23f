//! Reports name the real cause, and following their advice works.

use serde_json::{Value, json};

use crate::support::Scratch;

fn errors_in(name: &str, text: impl AsRef<[u8]>, options: &[&str]) -> Vec<Value> {
    let report = Scratch::with(name, text).report(&[&[name], options].concat());
    let mut errors = report["diagnostics"].as_array().unwrap().clone();
    errors.retain(|it| it["severity"] == "error");
    errors
}

fn errors(text: &str) -> Vec<Value> {
    errors_in("p.pf", format!("program p; {text}"), &[])
}

fn only_error(text: &str) -> Value {
    let mut errors = errors(text);
    assert_eq!(errors.len(), 1, "{text}: {errors:?}");
    errors.remove(0)
}

fn says(error: &Value, words: &str) -> bool {
    let notes = error["notes"].as_array().unwrap().iter();
    let mut texts = notes.chain([&error["help"]]).filter_map(Value::as_str);
    texts.any(|it| it.contains(words))
}

/// The one error gives this advice, and replacing `from` by `to` makes the program verify.
fn followed(text: &str, advice: &str, [from, to]: [&str; 2]) -> Value {
    let error = only_error(text);
    assert!(says(&error, advice), "{error}");
    assert_eq!(errors(&text.replace(from, to)), [] as [Value; 0], "{to}");
    error
}

const WARM: &str = "function warm(t: integer): boolean; begin warm := t > 20 end;";

#[test]
fn a_call_in_an_assertion_yields_no_counterexample() {
    for rest in [
        "begin assert(warm(30)) end.",
        "procedure q(t: 25..30); begin assert(warm(t)) end; begin end.",
        "procedure q(t: integer); entry warm(t); begin assert(t > 0) end; begin end.",
        "begin assert(for k: 25..30 all warm(k)) end.",
    ] {
        let error = only_error(&format!("{WARM} {rest}"));
        assert_eq!(
            (&error["outcome"], &error["inputs"]),
            (&json!("undecided"), &json!([])),
            "{error}"
        );
        assert!(says(&error, "the value of `warm`"), "{error}");
    }
    let text = format!("{WARM} begin assert(warm(30)) end.");
    followed(
        &text,
        "`exit return = …`",
        ["boolean;", "boolean; exit return = (t.old > 20);"],
    );
}

#[test]
fn other_open_values_yield_no_counterexample() {
    for (text, cause) in [
        (
            "rule function f(n: integer): boolean; begin end; begin assert(f(1)) end.",
            "no definition",
        ),
        (
            "function five: integer; begin five := 5 end; begin assert(five = 5) end.",
            "`five`",
        ),
        (
            "procedure q(n: -9..-1); begin assert(n mod 2 < 2) end; begin end.",
            "`mod`",
        ),
        (
            "procedure q(n: 0..1); begin assert(0 div n = 0) end; begin end.",
            "by zero",
        ),
        (
            "procedure q(x: fixed 0.0..1.0 precision 0.25); var y: fixed 0.0..1.0 precision 0.5;
          begin y := x; assert(y <= x) end; begin end.",
            "rounded",
        ),
    ] {
        let error = only_error(text);
        assert!(
            error["outcome"] == "undecided" && says(&error, cause),
            "{error}"
        );
    }
    let bits = "program p; procedure q(a, b: byte); begin if (a = 5) and (b = 2) then assert(a and b = 0) end; begin end.";
    let error = &errors_in("p.pas", bits, &["--mode", "objfpc"])[0];
    assert!(
        error["outcome"] == "undecided" && says(error, "mask"),
        "{error}"
    );
}

#[test]
fn a_failure_that_needs_no_open_value_stays_a_counterexample() {
    for text in [
        &format!("{WARM} procedure q(t: 7..7); begin assert(warm(t) and (t < 5)) end; begin end."),
        &format!(
            "{WARM} procedure q(t, u: integer); entry warm(t); begin assert(u > 0) end; begin end."
        ),
        &format!("{WARM} var b: boolean; begin b := warm(1); assert(b) end."),
        "function warm(t: integer): boolean; exit return = (t.old > 20); begin warm := t > 20 end;
         begin assert(warm(3)) end.",
        "procedure q(n: integer); entry n > 0; begin assert(n mod 4 < 3) end; begin end.",
        "procedure q(shift, real: integer); begin assert(shift = real) end; begin end.",
    ] {
        assert_eq!(only_error(text)["outcome"], "counterexample", "{text}");
    }
}

#[test]
fn a_case_that_satisfies_the_goal_is_not_shown() {
    let text =
        "program p; procedure q(k: 0..30000); begin assert((k * k) mod 4 <> 2) end; begin end.";
    let budgets = ["3000", "10000", "30000", "100000"];
    let failures = budgets
        .map(|it| errors_in("p.pf", text, &["--budget", it]))
        .concat();
    assert!(!failures.is_empty());
    for error in failures {
        assert_eq!(
            (&error["inputs"], &error["values"]),
            (&json!([]), &json!([])),
            "{error}"
        );
    }
}

#[test]
fn a_conditional_is_advised_only_where_it_would_help() {
    let routine = |test: &str| {
        format!("procedure q(n: integer; var b: boolean); begin b := {test} end; begin end.")
    };
    let error = followed(
        &routine("(n <> 0) and (n mod 3 = 1)"),
        "an operand of `mod` is -",
        ["n: integer", "n: 0..99"],
    );
    assert!(!says(&error, "guards nothing"), "{error}");
    let error = only_error(&routine("(n > -5) and (n + 1 > 9)"));
    assert!(!says(&error, "guards nothing"), "{error}");
    let (eager, lazy) = (
        "(n < 32767) and (n + 1 > 9)",
        "(if n < 32767 then n + 1 > 9 else false)",
    );
    followed(&routine(eager), "guards nothing", [eager, lazy]);
}

#[test]
fn a_wide_operand_is_named() {
    let text = "var level: 0..50000; on: boolean;
        procedure sense; begin on := true end;
        begin level := 1; sense; if on then on := level < 40000 end.";
    let error = followed(text, "every operand has 16 bits", ["40000", "30000"]);
    assert!(!says(&error, "strengthen"), "{error}");
    let text = "procedure q(w: 0..50000; var b: boolean); begin b := w > 9 end; begin end.";
    followed(text, "the type of `w` is wider", ["50000", "30000"]);
}

#[test]
fn an_output_that_is_read_needs_an_exit_and_no_state() {
    let text = "var i, twice: integer;
        procedure double(var r: integer); begin r := 2; r := r + r end;
        begin for i := 1 to 3 do if i = 2 then double(twice) end.";
    let error = followed(
        text,
        "`exit defined(r);`",
        ["r: integer);", "r: integer); exit defined(r);"],
    );
    assert!(!says(&error, "STATE"), "{error}");
}

#[test]
fn a_modules_variable_needs_an_invariant() {
    for routines in [
        "procedure flip; begin lit := not lit end;",
        "procedure turn; begin lit := not lit end; procedure flip; begin turn end;",
    ] {
        let text = format!(
            "module lamp; exports flip; var lit: boolean; {routines}
            begin lit := false end; begin init lamp; flip end."
        );
        followed(
            &text,
            "add `invariant defined(lit);` to `lamp`",
            ["boolean;", "boolean; invariant defined(lit);"],
        );
    }
}

#[test]
fn a_partly_defined_argument_is_passed_as_var() {
    let text = "type pair = record x, y: integer end; var v: pair;
        procedure use(it: pair); entry defined(it.x); begin assert(it.x = it.x) end;
        begin v.x := 1; use(v) end.";
    followed(
        text,
        "pass it as VAR, with `var it`",
        ["use(it", "use(var it"],
    );
}

#[test]
fn the_words_of_other_languages_are_translated() {
    for (heading, body, advice) in [
        ("", "f := n and 7", "no bit operators"),
        ("", "f := (n + 1) or n", "no bit operators"),
        ("", "f := not n", "no bit operators"),
        ("", "if n and 4 <> 0 then f := 1", "no bit operators"),
        ("", "f := n shl 2", "no bit operators"),
        ("", "if b and n + 1 > 0 then f := 1", "in parentheses"),
        ("", "if n > 0 or b then f := 1", "in parentheses"),
        ("", "f := 0x1f", "`\"1F`"),
        ("", "f := $C0", "`\"C0`"),
        (
            "",
            "case n of 1: f := 1; otherwise f := 2 end",
            "no default arm",
        ),
        (
            "",
            "case n of 1: f := 1 otherwise f := 2 end",
            "no default arm",
        ),
        (
            "",
            "case n of 1: f := 1; otherwise: f := 2 end",
            "no default arm",
        ),
        (
            "",
            "if b and then b then f := 1",
            "`(if a then b else false)`",
        ),
        (
            "",
            "if b OR ELSE b then f := 1",
            "`(if a then true else b)`",
        ),
        ("", "if n != 1 then f := 1", "`<>`"),
        ("", "if n == 1 then f := 1", "equality is written `=`"),
        ("", "Result := 1", "its own name"),
        ("", "return 1", "its own name"),
        ("exit result > 0;", "f := 1", "`return`"),
        ("requires n > 0;", "f := 1", "`entry p;`"),
        ("entry b; requires n > 0;", "f := 1", "`entry p;`"),
        ("var k: integer; ensures (n > 0);", "f := 1", "`exit p;`"),
    ] {
        let text = format!(
            "function f(n: integer; b: boolean): integer; {heading} begin {body} end; begin end."
        );
        let error = &errors(&text)[0];
        assert!(says(error, advice), "{heading} {body}: {error}");
    }
}

#[test]
fn an_encoding_that_hides_a_brace_is_named() {
    let program = |comment: &[u8]| [b"program p;\r\n{ ", comment, b" }\r\nbegin end."].concat();
    for (comment, name) in [
        (&b"\x94\x7b\x97\xa6"[..], "Shift-JIS"),
        (b"\x8e\x7d\r\n\x82\xcc\x90\x94", "Shift-JIS"),
        (b"\xa5\x7d\xa4\xa4", "Big5"),
    ] {
        let errors = errors_in("p.pf", program(comment), &[]);
        assert_eq!(errors.len(), 1, "{errors:?}");
        let error = &errors[0];
        assert_eq!(
            (&error["kind"], &error["line"], &error["column"]),
            (&json!("syntax"), &json!(2), &json!(4))
        );
        assert!(error["message"].as_str().unwrap().contains(name) && says(error, "UTF-8"));
    }
    let western = b"program p; {caf\xe9} begin ? end. {th\xe9}";
    assert!(!says(&errors_in("p.pf", western, &[])[0], "UTF-8"));
}

#[test]
fn a_proof_that_cannot_be_saved_is_not_called_rejected() {
    let scratch = Scratch::with("p.pf", "program p; begin assert(true) end.");
    let full = cfg!(target_os = "linux").then_some("/dev/full");
    for target in ["p.pf/p.pcert"].into_iter().chain(full) {
        let (status, text) = scratch.outcome(&["p.pf", "-dvcg", "-o", target]);
        assert!(
            status == 2 && text.contains("p.pf: proved, not saved: 1 error"),
            "{text}"
        );
        assert_eq!(
            scratch.report(&["p.pf", "-o", target])["verdict"],
            "rejected"
        );
    }
    assert!(scratch.text(&["absent.pf"]).contains("absent.pf: rejected"));
}

#[test]
fn a_certificate_on_standard_output_is_refused_before_any_work() {
    let scratch = Scratch::with("p.pf", "program p; begin assert(true) end.");
    scratch.write("s.smt2", "(assert false) (check-sat)");
    assert_eq!(scratch.outcome(&["p.pf", "--no-cache"]).0, 0);
    for command in [&["p.pf"][..], &["smt", "s.smt2"], &["renew", "p.pcert"]] {
        let output = scratch.run(&[command, &["-o", "-"]].concat());
        assert_eq!((output.status.code(), output.stdout.len()), (Some(2), 0));
        assert!(String::from_utf8(output.stderr).unwrap().contains("`./-`"));
    }
    assert!(!scratch.path("-").exists() && !scratch.path("p_d").exists());
    assert_eq!(scratch.outcome(&["p.pf", "-o", "./-"]).0, 0);
    assert_eq!(scratch.read("-"), scratch.read("p.pcert"));
}

#[test]
fn a_variable_that_is_handed_on_is_still_checked() {
    let names = Vec::from_iter((0..100).map(|k| format!("g{k}")));
    let copies = Vec::from_iter(names.iter().map(|it| format!("{it} := {it}")));
    let program = |contract: &str, body: &str| {
        errors(&format!(
            "var {0}: integer; procedure every; {contract} begin {1} end;
             procedure other; begin {1} end;
             procedure q; var i: integer; begin {body} end; begin end.",
            names.join(", "),
            copies.join("; ")
        ))
    };
    assert_eq!(program("", "every; every"), [] as [Value; 0]);
    for (contract, body, kind) in [
        ("entry defined(g70);", "every; every", "entry"),
        ("entry g70 > 0;", "every", "entry"),
        ("", "g70 := 1; every; assert(g70 = 1)", "assert"),
        ("", "every; summary(true)", "defined"),
        (
            "",
            "for i := 1 to 2 do begin every; state(true) end",
            "defined",
        ),
    ] {
        let errors = program(contract, body);
        assert!(
            errors.iter().any(|it| it["kind"] == kind),
            "{body}: {errors:?}"
        );
    }
}
