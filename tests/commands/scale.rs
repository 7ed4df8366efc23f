//! Large programs share their steps, and still get a full report that no thread has a say in.

use crate::support::{Scratch, errors_of};

/// One group, in which each routine needs an ENTRY. Only the subscript on line 4 can be wrong.
fn many_routines(count: usize) -> String {
    let routine = |it| {
        format!(
            "procedure P{it}(n: LongInt); var i: LongInt;
            begin i := 0; while i < n do begin a[i] := {it}; i := i + 1 end end;\n"
        )
    };
    let routines = String::from_iter((0..count).map(routine));
    let calls = String::from_iter((0..count).map(|it| format!("P{it}({}); ", it % 9 + 1)));
    format!(
        "{{$mode objfpc}}
        program Many;
        var a: array [0..9] of LongInt; x: LongInt;
        procedure Slip; begin a[x] := 0 end;
        {routines}begin {calls}ReadLn(x); Slip end."
    )
}

#[test]
fn a_large_group_loses_only_its_faulty_check() {
    let report = Scratch::with("p.pas", many_routines(40)).report(&["p.pas"]);
    assert_eq!(errors_of(&report), [("subscript", 4)]);
    assert!(report["diagnostics"][0]["stdin"].is_string());
}

#[test]
fn a_group_that_runs_short_has_one_report_for_any_threads() {
    let scratch = Scratch::with("p.pas", many_routines(40));
    let [one, four] = ["1", "4"]
        .map(|jobs| scratch.report(&["p.pas", "--no-cache", "--budget", "200000", "-j", jobs]));
    assert!(errors_of(&one).len() > 1);
    assert_eq!(one, four);
}

#[test]
fn nested_arrays_do_not_multiply_the_choices_of_a_call() {
    let text = "{$mode objfpc}
        unit Deep;
        interface
        type Side = 1..30; Cube = array [Side, Side, Side, Side, Side, Side] of Byte;
        function Share(var c: Cube): Byte;
        implementation
        function Share(var c: Cube): Byte; begin Result := 9 div c[1, 1, 1, 1, 1, 1] end;
        end.";
    let report = Scratch::with("deep.pas", text).report(&["deep.pas"]);
    assert_eq!(errors_of(&report), [("divisor", 7)]);
    assert!(report["diagnostics"][0]["run"].is_string());
}
