//! Inferred clauses, as the command shows and keeps them.

use std::fs;

use pasaudit::{Given, Verdict};
use serde_json::Value;

use crate::support::{Scratch, errors_of};

const FILL: &str = "\
program fill;
type row = array [1..10] of integer;
var table: row;
procedure clear(var a: row); {contract}
var i: integer;
begin
  i := 1;
  while i <= 10 do begin
    a[i] := 0;
    i := i + 1;
    {clauses}
  end;
end;
begin
  clear(table);
end.
";

fn only_diagnostic(report: &Value) -> &Value {
    let diagnostics = report["diagnostics"].as_array().unwrap();
    assert_eq!(diagnostics.len(), 1, "{report}");
    &diagnostics[0]
}

#[test]
fn printed_clauses_can_be_pasted() {
    let scratch = Scratch::with("fill.pf", FILL);
    let report = scratch.report(&["fill.pf", "--print-inferred"]);
    let note = only_diagnostic(&report);
    assert_eq!(
        (&note["kind"], &note["line"]),
        (&"inferred".into(), &8.into())
    );
    let contract = note["help"].as_str().unwrap().split('`').nth(1).unwrap();
    let pasted = FILL.replace("{clauses}", note["message"].as_str().unwrap());
    scratch.write("fill.pf", pasted.replace("{contract}", contract));
    let report = scratch.report(&["fill.pf", "--print-inferred"]);
    assert_eq!(report["verdict"], "verified");
    assert_eq!(report["diagnostics"], Value::Array(Vec::new()));
}

#[test]
fn the_audit_regenerates_the_statement_from_the_recorded_clauses() {
    let scratch = Scratch::with("fill.pf", FILL);
    assert_eq!(scratch.report(&["fill.pf"])["verdict"], "verified");
    let audit = pasaudit::audit(&scratch.read("fill.pcert"), Given::default());
    assert_eq!(
        (audit.verdict, audit.annotations.len()),
        (Verdict::Valid, 1)
    );
}

#[test]
fn a_case_that_rests_on_inferred_clauses_is_not_called_a_counterexample() {
    // The last value is always 100, but no linear clause says so.
    let program = "program squares; var i, sum: integer; small: 0..100;
        begin sum := 0;
          for i := 1 to 100 do
            sum := (sum + i * i) mod 1000;
          small := sum - 250;
        end.";
    let report = Scratch::with("squares.pf", program).report(&["squares.pf"]);
    assert_eq!(errors_of(&report), [("range", 5)]);
    let error = only_diagnostic(&report);
    assert_eq!(error["outcome"], "possible");
    let known = error["notes"][0].as_str().unwrap();
    assert!(known.contains("loop at line 3: ") && known.contains("defined(sum)"));
    let help = error["help"].as_str().unwrap();
    assert!(help.contains("a fact about `sum`") && help.contains("`small := sum - 250`"));
}

#[test]
fn a_loop_that_has_no_bearing_on_a_failure_is_not_blamed() {
    let program = "program late; var i, n: integer; a: array [1..9] of integer;
        begin i := 0; repeat i := i + 1 until i = 9;
          n := 10; a[n] := 0;
        end.";
    let report = Scratch::with("late.pf", program).report(&["late.pf"]);
    assert_eq!(only_diagnostic(&report)["outcome"], "counterexample");
}

#[test]
fn cached_clauses_survive_moved_lines_and_follow_renaming() {
    let scratch = Scratch::with("fill.pf", FILL);
    let entries = || fs::read_dir(scratch.path("fill_d/proofs")).unwrap().count();
    scratch.report(&["fill.pf"]);
    let count = entries();
    let moved = FILL.replace("var table", "\ntype unused = 1..7;\nvar table");
    let renamed = FILL.replace("var a:", "var b:").replace("a[i]", "b[i]");
    for (text, added) in [(moved, 0), (renamed, 1)] {
        scratch.write("fill.pf", text);
        assert_eq!(scratch.report(&["fill.pf"])["verdict"], "verified");
        assert_eq!(entries(), count + added);
        scratch.report(&["fill.pf", "--no-cache", "-o", "fresh.pcert"]);
        assert_eq!(scratch.read("fill.pcert"), scratch.read("fresh.pcert"));
    }
}
