//! A bug comes with a run that shows it.

use std::process::Command;

use serde_json::{Value, json};

use crate::support::{Scratch, errors_of, pasver};

/// Declarations, a statement that the program ends with, and the kind of check that this can fail.
const FAULTS: [(&str, &str, &str); 12] = [
    (
        "var n: Word; c: Char; begin ReadLn(n);",
        "c := Chr(n)",
        "range",
    ),
    (
        "var n: Byte; begin ReadLn(n); if n = 7 then",
        "Assert(n > 255)",
        "assert",
    ),
    (
        "var n: LongInt; begin ReadLn(n); if n > 1000 then",
        "WriteLn(7 div (n - 31416))",
        "divisor",
    ),
    (
        "var a: array [1..20] of Byte; i, n: LongInt; begin ReadLn(n); for i := 1 to n do",
        "a[i] := 0",
        "subscript",
    ),
    (
        "var f: Int64; i, n: Byte; begin ReadLn(n); f := 1; for i := 1 to n do",
        "f := f * i",
        "overflow",
    ),
    (
        "var s: AnsiString; i: Int64; begin ReadLn(s); i := 1;",
        "while s[i] = ' ' do i := i + 1",
        "subscript",
    ),
    (
        "var s: AnsiString; begin ReadLn(s);",
        "Assert(s <> 'quit')",
        "assert",
    ),
    (
        "var n: Byte; c: Char; begin n := 0; while not Eof do begin Read(c); if c = 'x' then",
        "n := n + 100 end",
        "range",
    ),
    (
        "var a, b: Word; begin ReadLn(a, b); if (a > 9) and (3 * a + 7 = b) then",
        "RunError(200)",
        "raise",
    ),
    (
        "var n: LongInt; q: QWord; begin ReadLn(n);",
        "q := Abs(n)",
        "overflow",
    ),
    (
        "var w: Word; q: QWord; begin ReadLn(w);",
        "q := Sqr(w)",
        "overflow",
    ),
    (
        "var c: Cardinal; n, top: Byte; begin ReadLn(c, n); if (n >= 24) and (n <= 32) then",
        "top := c shr n",
        "range",
    ),
];

const UNIT: &str = "{$mode objfpc} unit u; interface
function Share(total: Word; parts: Byte): Word;
implementation
function Share(total: Word; parts: Byte): Word;
begin Result := total div parts end;
end.";

fn program(text: &str) -> Scratch {
    Scratch::with("p.pas", format!("{{$mode objfpc}} {text}"))
}

fn only_error(scratch: &Scratch, name: &str) -> Value {
    let report = scratch.report(&[name]);
    assert_eq!(errors_of(&report).len(), 1, "{report}");
    report["diagnostics"][0].clone()
}

/// Each program, whose fault is on line 2, with the kind and the input of its first error.
fn faults_with_inputs() -> impl Iterator<Item = (Scratch, &'static str, String)> {
    FAULTS.into_iter().map(|(start, statement, kind)| {
        let scratch = program(&format!("{start}\n{statement};\nend."));
        let report = scratch.report(&["p.pas"]);
        assert_eq!(errors_of(&report)[0], (kind, 2), "{statement}");
        let input = report["diagnostics"][0]["stdin"].as_str();
        let input = input.unwrap_or_else(|| panic!("{statement}: {report}"));
        (scratch, kind, input.to_owned())
    })
}

#[test]
fn an_input_makes_a_run_fail_the_same_check() {
    for (scratch, kind, input) in faults_with_inputs() {
        let output = scratch.feed(&mut pasver(scratch.folder(), &["run", "p.pas"]), &input);
        let text = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(1), "{text}");
        assert!(
            text.contains(&format!("error[{kind}]")) && text.contains("p.pas:2:"),
            "{text}"
        );
    }
}

#[test]
#[ignore = "needs fpc"]
fn an_input_stops_the_compiled_program() {
    for (scratch, kind, input) in faults_with_inputs() {
        scratch.compile("p.pas");
        let output = scratch.feed(&mut Command::new(scratch.path("p")), &input);
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            output.status.code() >= Some(200)
                && ["line 2 of p.pas", "p.pas, line 2)"]
                    .iter()
                    .any(|it| text.contains(it)),
            "{kind} on {input:?}: {text}"
        );
    }
}

#[test]
fn an_input_is_the_least_that_fails() {
    let text = "var a: array [1..20] of Byte; i, n: LongInt;
begin ReadLn(n); for i := 1 to n do a[i] := 0 end.";
    let error = only_error(&program(text), "p.pas");
    assert_eq!(error["stdin"], "21\n");
    assert_eq!(error["run"], r#"the program, on the input "21\n""#);
}

#[test]
fn no_input_is_promised_where_the_compiled_program_goes_on() {
    for text in [
        "procedure q; var n: LongInt; begin WriteLn(n) end; begin q end.",
        "var s: ShortString; begin ReadLn(s); WriteLn(s[1]) end.",
        "var n: LongInt; begin ReadLn(n); WriteLn(Abs(n)) end.",
        "type t = (x, y); var n: Byte; e: t; begin ReadLn(n); e := t(n) end.",
        "var q: QWord; begin ReadLn(q); q := Sqr(q) end.",
        "var q: QWord; b: Byte; begin ReadLn(q); if q = High(QWord) then b := Sqr(q) end.",
        "var b: Byte; begin ReadLn(b); if Byte(9 mod b) < 256 then WriteLn end.",
        "var s: string[3]; n: Byte; begin s := 'a'; ReadLn(n); if n < 2 then s[n] := '!' end.",
        "{$R-} var a: array [1..9] of Byte; n: Byte; begin ReadLn(n); a[n] := 0 end.",
        "{$B+} var a: array [253..257] of Byte; n: ShortInt; begin ReadLn(n); if (n > 252) and (a[n] > 1) then WriteLn end.",
        "var n: 1..10; s: ShortInt; begin ReadLn(n); s := Pred(n) end.",
        "var n: -1..200; begin ReadLn(n); if (n and 240) <= n then WriteLn end.",
        "var n: Byte; begin ReadLn(n); {@ assert(n > 0) } end.",
    ] {
        let error = &program(text).report(&["p.pas"])["diagnostics"][0];
        assert!(
            error["run"].is_string() && error["stdin"].is_null(),
            "{error}"
        );
    }
}

#[test]
fn bugs_come_before_what_is_only_not_proved() {
    let text = "function One: Byte; begin Result := 1 end;
var n: Byte; begin ReadLn(n); WriteLn(9 div One);
WriteLn(9 div n) end.";
    let report = program(text).report(&["p.pas", "--modular"]);
    assert_eq!(errors_of(&report), [("divisor", 3), ("divisor", 2)]);
    let [bug, doubt] = [0, 1].map(|at| &report["diagnostics"][at]);
    assert_eq!(
        (&bug["outcome"], &bug["stdin"]),
        (&json!("counterexample"), &json!("0\n"))
    );
    assert_eq!(
        (&doubt["outcome"], &doubt["run"]),
        (&json!("possible"), &Value::Null)
    );
    assert!(
        doubt["notes"].to_string().contains("the EXIT of `One`"),
        "{doubt}"
    );
}

#[test]
fn an_error_in_a_routine_names_the_call_that_causes_it() {
    let text = "function Share(total, parts: Word): Word; begin Result := total div parts end;
var n: Byte; begin ReadLn(n);
WriteLn(Share(10, 2));
WriteLn(Share(10, n));
WriteLn(Share(10, 5)) end.";
    let error = only_error(&program(text), "p.pas");
    assert_eq!(
        (&error["line"], &error["related"]["line"]),
        (&json!(1), &json!(4))
    );
    assert_eq!(error["stdin"], "0\n");
}

#[test]
fn a_units_bug_gives_the_call() {
    let error = only_error(&Scratch::with("u.pas", UNIT), "u.pas");
    assert_eq!(
        (&error["run"], &error["stdin"]),
        (&json!("the call `Share(0, 0)`"), &Value::Null)
    );
}

#[test]
fn an_entry_for_an_interface_is_proposed_and_never_assumed() {
    let scratch = Scratch::with("u.pas", UNIT);
    scratch.write(
        "p.pas",
        "{$mode objfpc} uses u; begin WriteLn(Share(9, 3)) end.",
    );
    // The one client that there is gives no zero.
    assert_eq!(only_error(&scratch, "p.pas")["kind"], "divisor");
    assert_eq!(scratch.outcome(&["u.pas", "--write-inferred"]).0, 1);
    assert_eq!(scratch.read("u.pas"), UNIT.as_bytes());

    let error = only_error(&scratch, "u.pas");
    let entry = error["help"].as_str().unwrap().split('`').nth(1).unwrap();
    scratch.write(
        "u.pas",
        UNIT.replace("implementation", &format!("{entry} implementation")),
    );
    for name in ["u.pas", "p.pas"] {
        assert_eq!(scratch.report(&[name])["verdict"], "verified", "{entry}");
    }
    scratch.write(
        "p.pas",
        "{$mode objfpc} uses u; begin WriteLn(Share(9, 0)) end.",
    );
    assert_eq!(only_error(&scratch, "p.pas")["kind"], "entry");
}

#[test]
fn a_plain_bug_behind_inferred_clauses_gets_a_run() {
    for (text, start) in [
        (
            "var f: array [0..23] of integer; i: 2..23;
             begin f[0] := 1; f[1] := 1; for i := 2 to 23 do f[i] := f[i - 1] + f[i - 2] end.",
            "the program",
        ),
        (
            "type row = array [0..4] of 0..99; procedure q(a: row); var i: 0..4; m: integer;
             begin m := 0; for i := 0 to 4 do if a[i] > m then m := a[i]; assert(m > a[0]) end;
             begin end.",
            "the call `q((0, 0, 0, 0, 0))`",
        ),
        (
            "type row = array [0..5] of integer; function q(c: row; x: integer): integer;
             var i: 0..5; y: integer;
             begin y := 0; for i := 5 downto 0 do y := y * x + c[i]; q := y end; begin end.",
            "the call `q((",
        ),
    ] {
        let report = Scratch::with("p.pf", format!("program p; {text}")).report(&["p.pf"]);
        assert_eq!(report["verdict"], "failed");
        for error in report["diagnostics"].as_array().unwrap() {
            assert!(error["run"].as_str().unwrap().starts_with(start), "{error}");
            assert_eq!(error["outcome"], "counterexample");
        }
    }
}

#[test]
fn the_values_shown_are_those_of_the_circuit_that_fails() {
    let text = "var a: array [1..9] of Byte; i: Byte; begin for i := 1 to 9 do a[i] := 60 * i end.";
    let error = only_error(&program(text), "p.pas");
    assert_eq!(error["values"], json!([{"name": "i", "value": "5"}]));
}

#[test]
fn a_report_depends_neither_on_the_jobs_nor_on_the_cache() {
    let routines = FAULTS
        .iter()
        .enumerate()
        .map(|(number, (start, statement, _))| {
            format!("procedure q{number}; {start}\n{statement} end;\n")
        });
    let arms = (0..FAULTS.len()).map(|number| format!("{number}: q{number};"));
    let scratch = program(&format!(
        "{} var k: Byte; begin ReadLn(k); case k of {} else end end.",
        String::from_iter(routines),
        String::from_iter(arms)
    ));
    let [first, others @ ..] = ["1", "4", "2"].map(|jobs| {
        let cache: &[&str] = if jobs == "1" { &["--no-cache"] } else { &[] };
        scratch.report(&[&["p.pas", "--jobs", jobs], cache].concat())
    });
    assert!(errors_of(&first).len() >= FAULTS.len());
    for other in others {
        assert_eq!(other["diagnostics"], first["diagnostics"]);
    }
}

#[test]
fn no_input_is_promised_for_an_exception_that_only_a_contract_forbids() {
    let text = "{$mode objfpc} uses SysUtils; var n: Byte;
procedure p; {@ raises EConvertError; } begin if n = 3 then Abort end;
begin ReadLn(n); try p except on EAbort do; on EConvertError do end end.";
    let error = only_error(&Scratch::with("p.pas", text), "p.pas");
    assert!(
        error["run"].is_string() && error["stdin"].is_null(),
        "{error}"
    );
}

#[test]
fn the_values_shown_are_true_and_have_the_programs_own_names() {
    let text = "{$mode objfpc} procedure q(const b: array of Byte);
begin if High(b) = 2 then assert(High(b) + Random(1000000) <> 77777) end; begin end.";
    let report = Scratch::with("p.pas", text).report(&["p.pas", "--modular"]);
    let values = serde_json::json!([{"name": "Length(b)", "value": "3"}]);
    assert_eq!(report["diagnostics"][0]["values"], values);
}

#[test]
fn a_finally_part_may_save_the_compiled_program_and_its_own_tests_are_not_shown() {
    let text = "{$mode objfpc} uses SysUtils; var n: Byte;
procedure p; begin if n = 3 then Abort end;
procedure q; begin try n := n finally end; try p finally if n = 3 then StrToInt('') end end;
begin ReadLn(n); try q except on EConvertError do end end.";
    let error = only_error(&Scratch::with("p.pas", text), "p.pas");
    assert!(
        error["run"].is_string() && error["stdin"].is_null(),
        "{error}"
    );
    let path = error["path"].as_array().unwrap().iter();
    let tests = path
        .map(|it| it["message"].as_str().unwrap())
        .filter(|it| !it.contains("called"));
    assert_eq!(Vec::from_iter(tests), ["`n = 3` is true, with n = 3"]);
}

#[test]
fn a_law_of_lists_that_runs_out_of_budget_is_only_an_error() {
    let text = "type Link = ^Cell; Cell = record next: Link end; var top, p: Link; n: Byte;
begin top := nil; ReadLn(n);
while n > 0 do begin new(p); p^.next := top; top := p; n := n - 1 end;
while top <> nil do begin p := top; top := top^.next; dispose(p) end end.";
    let is_law = |it: &Value| it["unit"].as_str().is_some_and(|it| it.contains("laws"));
    let reports =
        ["50000", "100000", "200000"].map(|it| program(text).report(&["p.pas", "--budget", it]));
    assert!(
        reports
            .iter()
            .any(|it| it["diagnostics"].as_array().unwrap().iter().any(is_law))
    );
}
