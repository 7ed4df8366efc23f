//! `pasver run`.

use crate::support::Scratch;

fn run(text: &str, options: &[&str]) -> (i32, String) {
    Scratch::with("a.pf", text).outcome(&[&["run", "a.pf"], options].concat())
}

#[test]
fn a_clean_run_shows_its_devices_and_variables() {
    let text = "program a; var d: device [8] b: 3..3 end; x: integer;
        begin x := d.b + 1; d.b := 3 end.";
    let (status, printed) = run(text, &["--trace", "--seed", "5"]);
    let start = "a.pf:2: d.b gives 3\na.pf:2: d.b := 3\nx = 4\na.pf: finished after";
    assert!(status == 0 && printed.starts_with(start), "{printed}");
}

#[test]
fn a_trap_shows_its_values_and_callers() {
    let text = "program a;\nprocedure p(n: integer);\nbegin assert(n > 2) end;\nbegin p(2) end.";
    let (status, printed) = run(text, &[]);
    assert_eq!(status, 1);
    for part in ["error[assert]", "a.pf:3:14", "n = 2", "called from a.pf:4"] {
        assert!(printed.contains(part), "{printed}");
    }
}

#[test]
fn an_endless_program_stops_at_the_limit_and_says_so() {
    let text = "program a; begin while true do state(true) end.";
    let (status, printed) = run(text, &["--steps", "50"]);
    assert!(
        status == 0 && printed.contains("after 50 steps"),
        "{printed}"
    );
    assert!(printed.contains("still running"), "{printed}");
}

#[test]
fn a_malformed_program_is_rejected() {
    let (status, printed) = run("program a; begin x := 1 end.", &[]);
    assert!(status == 2 && printed.contains("undeclared"), "{printed}");
}

#[test]
fn an_exception_that_nothing_handles_is_blamed_before_what_its_finally_part_does() {
    let text = "{$mode objfpc} uses SysUtils;
procedure p; begin try
Abort
finally StrToInt('') end end;
begin try p except on EConvertError do end end.";
    let (status, output) = Scratch::with("p.pas", text).outcome(&["run", "p.pas"]);
    assert!(status == 1 && output.contains("p.pas:3:1"), "{output}");
}
