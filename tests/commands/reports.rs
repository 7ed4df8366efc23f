//! What a report says, in each format.

use serde_json::{Value, json};

use crate::support::{Scratch, errors_of, pasver};

const GEARBOX: &str = "program gearbox;
type gear = (park, reverse, drive);
procedure shift(g: gear; fast: boolean; var ratio: 1..4);
begin
  ratio := 4;
  if fast then
    if g = reverse then
      ratio := ratio + 1;
end;
begin end.
";

#[test]
fn a_failure_shows_the_line_the_reason_the_branches_and_the_values() {
    let expected = "\
error[range]: cannot prove that the value in `ratio := ratio + 1` is in range
 --> p.pf:8:7
  |
8 |       ratio := ratio + 1;
  |       ^^^^^^^^^^^^^^^^^^ the value must lie in 1..4, and can be 5
  |
  = note: counterexample:
            on entry  g = reverse, fast = true
            line 6    `fast` is true
            line 7    `g = reverse` is true
            here      ratio = 4

check         proved   total
range              0       1
p.pf: failed: 1 of 1 check not proved
";
    assert_eq!(Scratch::with("p.pf", GEARBOX).text(&["p.pf"]), expected);
}

#[test]
fn json_holds_the_same_story() {
    let report = Scratch::with("p.pf", GEARBOX).report(&["p.pf"]);
    let error = &report["diagnostics"][0];
    assert_eq!(
        (
            &report["obligations"]["total"],
            &report["obligations"]["proved"]
        ),
        (&json!(1), &json!(0))
    );
    assert_eq!(
        (&error["column"], &error["unit"], &error["outcome"]),
        (&json!(7), &json!("shift"), &json!("counterexample"))
    );
    assert_eq!(
        error["inputs"][0],
        json!({ "name": "g", "value": "reverse" })
    );
    assert_eq!(error["path"][1]["line"], 7);
}

#[test]
fn running_out_of_budget_is_not_called_false() {
    let text = "program p; procedure pigeons(a, b, c, d: 1..3);
        begin assert((a = b) or (a = c) or (a = d) or (b = c) or (b = d) or (c = d)) end; begin end.";
    let scratch = Scratch::with("p.pf", text);
    assert_eq!(scratch.report(&["p.pf"])["verdict"], "verified");
    assert_eq!(
        scratch.report(&["p.pf", "--budget", "0"])["diagnostics"][0]["outcome"],
        "out-of-budget"
    );
    let shown = scratch.text(&["p.pf", "--budget", "0"]);
    assert!(
        shown.contains("may still be true") && !shown.contains("counterexample"),
        "{shown}"
    );
}

#[test]
fn bad_syntax_says_what_was_expected() {
    for (text, message) in [
        (
            "program p; begin x := end.",
            "expected an expression, found `end`",
        ),
        (
            "program p; var x: ; begin end.",
            "expected `extra` or a type, found `;`",
        ),
        ("program p begin end.", "expected `(` or `;`, found `begin`"),
        (
            "program p; begin end",
            "expected `.`, found the end of the file",
        ),
        (
            "program p; begin end. more",
            "expected the end of the file, found `more`",
        ),
    ] {
        assert_eq!(
            Scratch::with("p.pf", text).report(&["p.pf"])["diagnostics"][0]["message"],
            message
        );
    }
}

#[test]
fn a_misspelt_name_gets_a_suggestion() {
    let text = "program p; var speed: record limit: integer end;\nbegin\nsped.limit := 1;\nspeed.limt := 1 end.";
    let report = Scratch::with("p.pf", text).report(&["p.pf"]);
    assert_eq!(errors_of(&report), [("undeclared", 3), ("undeclared", 4)]);
    assert_eq!(report["diagnostics"][0]["help"], "did you mean `speed`?");
    assert_eq!(report["diagnostics"][1]["help"], "did you mean `limit`?");
}

#[test]
fn sarif_is_one_log_for_all_programs() {
    let scratch = Scratch::with("a b.pf", GEARBOX);
    scratch.write("fine.pf", "program p; begin end.");
    let output = scratch.run(&["a b.pf", "fine.pf", "missing.pf", "--format", "sarif"]);
    assert_eq!(output.status.code(), Some(2));
    let log: Value = serde_json::from_slice(&output.stdout).unwrap();
    let run = &log["runs"][0];
    assert_eq!(log["version"], "2.1.0");
    let region = json!({ "startLine": 8, "startColumn": 7, "endLine": 8, "endColumn": 25 });
    let place = json!({ "artifactLocation": { "uri": "a%20b.pf" }, "region": region });
    assert_eq!(run["results"][0]["locations"][0]["physicalLocation"], place);
    assert_eq!(
        run["results"][0]["codeFlows"][0]["threadFlows"][0]["locations"]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    assert_eq!(run["results"][1]["ruleId"], "io");
}

#[test]
fn a_users_control_characters_never_reach_the_terminal() {
    let name = "a\u{1b}[2J.pf";
    let text = "program p; begin assert({\u{1b}[31m\u{9b}\u{202e}} 1 {\u{7}\u{9b}} > 2) end.";
    let scratch = Scratch::with(name, text);
    for format in ["text", "json", "sarif"] {
        let shown = scratch.text(&[name, "--format", format, "-dvcg"]);
        assert!(
            shown.contains("> 2") && !shown.contains(['\u{1b}', '\u{7}', '\u{9b}', '\u{202e}']),
            "{shown:?}"
        );
    }
}

#[test]
fn colour_needs_a_terminal_or_a_request() {
    let scratch = Scratch::with("p.pf", GEARBOX);
    let is_coloured = |settings: &[(&str, &str)]| {
        let output = pasver(scratch.folder(), &["p.pf"])
            .envs(settings.iter().copied())
            .output()
            .unwrap();
        output.stdout.contains(&0x1b)
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn the_log_of_failed_goals_follows_the_latest_run() {
    let scratch = Scratch::with("p.pf", GEARBOX);
    let log = || String::from_utf8(scratch.read("p_d/p3-vcs")).unwrap();
    assert!(scratch.text(&["-dvcg", "p.pf"]).contains("Verifying shift"));
    assert!(
        log().contains("g = reverse") && log().contains("NOT PROVED (range, line 8)"),
        "{}",
        log()
    );
    scratch.write("p.pf", GEARBOX.replace("+ 1", "- 1"));
    assert!(scratch.text(&["-d", "p.pf"]).contains("bytes of proof"));
    assert!(log().contains("verified") && !log().contains("NOT PROVED"));
}

#[test]
fn advice_names_only_what_the_failure_depends_on() {
    let text = "program p; type digit = 0..9; var i, x, y, z: digit;
        procedure source(var n: digit); begin n := 1 end;
        procedure other; begin z := 2 end;
        procedure copy; exit y = x.old; begin y := x end;
        begin
          source(x); copy; other;
          for i := 1 to 3 do begin z := i; state(defined(z)) end;
          assert(y = 1)
        end.";
    let report = Scratch::with("p.pf", text).report(&["p.pf"]);
    let advice = "if this cannot happen when the program runs, strengthen the EXIT of `copy` or the EXIT of `source`";
    assert_eq!(
        report["diagnostics"][0]["notes"],
        serde_json::json!([advice]),
        "{report}"
    );
}

#[test]
fn common_slips_are_named() {
    for (declaration, statement, advice) in [
        ("", "x = 5", "an assignment is written"),
        ("", "if x := 1 then", "a comparison is written"),
        ("", "if x > 0 and x < 5 then", "in parentheses"),
        (
            "",
            "if x > 0 then x := 1; else x := 2",
            "no `;` stands before",
        ),
        ("", "case x of 1..3: x := 2 end", "not a range"),
        ("", "state := 1", "`state` is a reserved word"),
        ("state: integer;", "", "`state` is a reserved word"),
        ("entry: integer;", "", "`entry` is a reserved word"),
        ("", "x := -1; x := x mod 8", "an operand of `mod` is -1"),
        (
            "",
            "x := 0; if (x <> 0) and (9 div x = 1) then",
            "`(if (x <> 0) then … else false)`",
        ),
        (
            "procedure q; begin x := 1; x := x + 1 end;",
            "q; x := x",
            "such as `exit defined(x);`",
        ),
        (
            "procedure q(var a: t); exit for k: 1..2 all a[k] = a[k].old; begin a[1] := a[2] end;",
            "",
            ", a.old = [",
        ),
    ] {
        let text = format!(
            "program p; type t = array [1..2] of integer; var x: integer; {declaration} begin {statement} end."
        );
        let shown = Scratch::with("p.pf", text).text(&["p.pf"]);
        assert!(shown.contains(advice), "{shown}");
    }
}

#[test]
fn a_column_counts_from_the_start_of_a_long_line() {
    let text = format!("program p; begin{}assert(false) end.", " ".repeat(1000));
    let shown = Scratch::with("p.pf", text).text(&["p.pf"]);
    assert!(shown.contains("p.pf:1:1024\n"), "{shown}");
}
