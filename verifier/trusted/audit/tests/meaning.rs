//! What a report says about the program: which goals are green, what is proved, and what is assumed.

mod support;

use std::sync::Arc;

use pasaudit::{Audit, Demands, FreePascal, Given, audit_in_full, render};
use pasver_certificates::{Claim, Source};
use pasver_vcgen::{Bounded, FrontEnd, StackClaims};
use serde_json::{Value, json};
use support::{certify, claim_of};

const GREEN: &str = "class=\"tag proved\"";

fn audited(claim: &Claim) -> Audit {
    audit_in_full(&certify(claim), Given::default(), &Demands::default())
}

fn pascal_f(text: &str) -> Audit {
    audited(&claim_of(text.as_bytes()))
}

/// Any other file that it asks for is `unit`.
fn read_by(front_end: impl FrontEnd + 'static, text: &str, unit: &str) -> Audit {
    let (role, name, content) = ("main".to_owned(), "p.pas".to_owned(), text.into());
    let input = pasver_vcgen::recorded_input(
        &[Source {
            role,
            name,
            content,
        }],
        &[],
    );
    let mut files = |path: &str| match path {
        "u.pas" => Ok(unit.into()),
        _ => Err(pasver_syntax::ABSENT.to_owned()),
    };
    let generated = pasver_vcgen::generate_with(Arc::new(front_end), &input, &mut files);
    audited(&generated.map_err(|it| it.errors).unwrap().claim)
}

fn free_pascal(text: &str) -> Audit {
    read_by(
        FreePascal::default(),
        &format!("{{$mode objfpc}} {text}"),
        "",
    )
}

/// The JSON report, each of whose sentences is also in the text and on the page.
fn facts(audit: &Audit) -> Value {
    let report: Value = serde_json::from_str(&audit.json("p")).unwrap();
    let page = audit
        .html("p")
        .replace("<code>", "`")
        .replace("</code>", "`")
        .replace("&gt;", ">");
    for list in ["proved", "not_proved", "caveats", "assumptions"] {
        for entry in report[list].as_array().unwrap() {
            let sentence = entry["text"].as_str().unwrap();
            assert!(
                audit.text("p").contains(sentence) && page.contains(sentence),
                "{sentence}"
            );
        }
    }
    report
}

fn kinds(list: &Value) -> Vec<&str> {
    let entries = list.as_array().unwrap().iter();
    entries.map(|it| it["kind"].as_str().unwrap()).collect()
}

/// Each caveat's kind and lines.
fn caveats(audit: &Audit) -> Vec<String> {
    let report = facts(audit);
    let all = report["caveats"].as_array().unwrap().iter();
    all.map(|it| {
        format!(
            "{} {}-{}",
            it["kind"].as_str().unwrap(),
            it["line"],
            it["last_line"]
        )
    })
    .collect()
}

fn green_lines(audit: &Audit) -> Vec<u32> {
    let page = audit.html("p");
    let rows = page.lines().filter(|row| row.contains(GREEN));
    rows.filter_map(|row| {
        row.strip_prefix("<tr id=\"s0-")?
            .split('"')
            .next()?
            .parse()
            .ok()
    })
    .collect()
}

#[test]
fn a_routine_that_nothing_calls_and_whose_entry_is_false_is_not_green() {
    let audit = pascal_f(
        "program p;
        procedure dead(k: integer; var out: integer);
        entry k > 5; k < 5;
        begin out := k div 0 end;
        begin end.",
    );
    assert_eq!(caveats(&audit), ["uncalled 2-4", "unreachable 2-4"]);
    assert_eq!(
        facts(&audit)["marks"],
        json!({"divisor": {"unreachable": 1}})
    );
    assert!(!audit.html("p").contains(GREEN));
    assert!(
        audit
            .text("p")
            .contains("ENTRY that no verified call establishes")
    );
}

#[test]
fn a_call_counts_only_if_it_can_run() {
    let audit = pascal_f(
        "program p; const debug = false;
        procedure inner(k: 1..9); begin assert(k > 0) end;
        procedure outer(k: 1..9); depth k; begin inner(k); if k > 1 then outer(k - 1) end;
        procedure trace(k: 1..9); begin assert(k > 0) end;
        procedure live(k: 1..9); begin assert(k > 0) end;
        begin
          if debug then
            trace(1);
          live(1)
        end.",
    );
    let expected = [
        "uncalled 2-2",
        "uncalled 3-3",
        "uncalled 4-4",
        "unreachable 8-8",
    ];
    assert_eq!(caveats(&audit), expected);
    assert_eq!(green_lines(&audit), [5]);
}

#[test]
fn a_proof_shows_that_its_path_is_dead() {
    let audit = free_pascal(
        "program p; var n, r: Byte; begin ReadLn(n); r := 0;
        if n > 200 then if n < 100 then
          r := 10 div r;
        if n > 0 then r := 10 div n
        end.",
    );
    assert_eq!(caveats(&audit), ["unreachable 3-3"]);
    assert_eq!(green_lines(&audit), [1, 4]);
}

#[test]
fn code_is_dead_only_after_a_call_that_never_returns() {
    let audit = free_pascal(
        "program p; var n: Byte;
        procedure Quit; {@ exit false; } begin Halt end;
        begin ReadLn(n); if n > 0 then n := 10 div n;
        Quit;
        n := 0;
        n := 10 div n
        end.",
    );
    assert_eq!(caveats(&audit).last().unwrap(), "unreachable 5-6");
    assert_eq!(green_lines(&audit), [3]);
}

#[test]
fn dead_statements_are_found_in_loops_and_handlers_and_live_ones_are_not() {
    let audit = free_pascal(
        "program p; uses SysUtils; var n, i: Byte; begin ReadLn(n);
        for i := 1 to 3 do begin
          WriteLn(1);
          {@ state(true); }
          if n > 0 then continue;
          break;
          WriteLn(2)
        end;
        try
          try if n = 0 then Abort finally
            WriteLn(3) end;
          exit;
          WriteLn(4)
        except
          WriteLn(5)
        end;
        WriteLn(6) end.",
    );
    assert_eq!(caveats(&audit), ["unreachable 7-7", "unreachable 13-13"]);
}

#[test]
fn a_finally_part_that_no_exception_enters_is_no_dead_code() {
    let audit = free_pascal(
        "program p; var n: Byte; begin ReadLn(n);
        try if n = 0 then exit; n := 2 finally n := 1 end end.",
    );
    assert_eq!(caveats(&audit), [""; 0]);
}

#[test]
fn a_clause_with_one_live_way_to_it_is_green() {
    let audit = free_pascal(
        "program p;
        function One: Byte;
        {@ exit return = 1; }
        begin exit(1) end;
        begin WriteLn(One) end.",
    );
    assert_eq!((caveats(&audit).len(), green_lines(&audit)), (0, vec![3]));
}

#[test]
fn nothing_is_green_beside_an_open_goal_or_an_unsupported_routine() {
    let faulty = free_pascal(
        "program p; var n: Byte; begin ReadLn(n); if n > 0 then n := 10 div n;
        n := 0; n := 10 div n;
        n := 10 div n end.",
    );
    // What follows from a false goal is not evidence of dead code.
    assert_eq!(caveats(&faulty), [""; 0]);
    assert_eq!(kinds(&facts(&faulty)["proved"]), ["nothing"]);
    assert!(kinds(&facts(&faulty)["not_proved"]).contains(&"open"));
    let unsupported = free_pascal(
        "program p;
        procedure Share(n: Byte); {@ entry n > 0; } begin WriteLn(10 div n) end;
        procedure Raw; var a: Pointer;
        begin GetMem(a, 8); Share(0) end;
        begin Raw end.",
    );
    assert_eq!(caveats(&unsupported), ["uncalled 2-2", "unsupported 3-4"]);
    assert!(kinds(&facts(&unsupported)["not_proved"]).contains(&"unsupported"));
    assert!(!unsupported.text("p").contains("never runs"));
    assert!(!faulty.html("p").contains(GREEN) && !unsupported.html("p").contains(GREEN));
}

#[test]
fn an_interface_has_unknown_callers_only_if_the_unit_is_the_main_file() {
    let unit = "{$mode objfpc} unit u; interface
        function Tenth(n: Byte): Byte; {@ entry n > 0; }
        function Safe(n: Byte): Byte;
        implementation
        function Tenth(n: Byte): Byte; begin Result := 10 div n end;
        function Safe(n: Byte): Byte; begin Result := 0; if n > 0 then Result := 10 div n end;
        end.";
    let alone = read_by(FreePascal::default(), unit, "");
    assert_eq!(
        (caveats(&alone), green_lines(&alone)),
        (vec!["conditional 5-5".into()], vec![6])
    );
    assert!(
        alone
            .text("p")
            .contains("the initialization of the unit `u`")
    );
    let client = "program p; uses u; begin WriteLn(Tenth(2)) end.";
    assert_eq!(
        caveats(&read_by(FreePascal::default(), client, unit)),
        ["uncalled 6-6"]
    );
}

#[test]
fn a_unit_with_only_methods_has_clients_too() {
    let audit = free_pascal(
        "unit u; interface type T = object n: Byte; procedure Clear; end;
        implementation procedure T.Clear; begin n := 0 end; end.",
    );
    assert!(kinds(&facts(&audit)["assumptions"]).contains(&"clients"));
    assert_eq!(caveats(&audit), [""; 0]);
}

#[test]
fn termination_leaks_and_the_stack_are_claimed_only_if_proved() {
    let text = "program p; var a: ^Byte; begin New(a); Dispose(a) end.";
    let plain = facts(&read_by(FreePascal::default(), text, ""));
    assert_eq!(kinds(&plain["proved"]), ["safety"]);
    assert_eq!(
        kinds(&plain["not_proved"])[1..5],
        ["termination", "stack", "leaks", "timing"]
    );
    let demanding = FreePascal {
        proves_termination: true,
        forbids_leaks: true,
        ..Default::default()
    };
    let bounded = Bounded(Arc::new(demanding), StackClaims::default());
    let full = facts(&read_by(bounded, text, ""));
    assert_eq!(
        kinds(&full["proved"]),
        ["safety", "termination", "leaks", "stack"]
    );
    assert!(
        full["established"]
            .to_string()
            .contains("The stack of p is at most 1 deep")
    );
    assert_eq!(kinds(&full["not_proved"])[1..3], ["stack", "timing"]);
}

#[test]
fn a_report_without_reach_or_without_its_source_has_no_green() {
    let mut claim = claim_of(support::PUMP.as_bytes());
    let honest = audited(&claim);
    assert!(honest.html("p").contains(GREEN));
    assert!(!render::html("p", honest.report()).contains(GREEN));
    claim.units.remove(0);
    let forged = audited(&claim);
    assert_eq!(kinds(&facts(&forged)["proved"]), ["nothing"]);
    assert!(!forged.html("p").contains(GREEN));
}

#[test]
fn the_assumptions_are_those_that_the_program_depends_on() {
    let report = facts(&pascal_f(
        "program p;
        type whole = fixed 0..50 precision 1; half = fixed 0..50 precision 0.5;
        var valve: device [200] angle: 0..90 end;
            probe: device [300] heat: 0..999; spare: 0..7 end;
            n: integer; w: whole; h: half;
        begin valve.angle := 3; n := probe.heat; h := 1.5;
          w := h;
          h := w
        end.",
    ));
    let assumed = &report["assumptions"];
    assert_eq!(
        kinds(assumed),
        [
            "integer-width",
            "compiler",
            "device-write",
            "device-range",
            "rounding"
        ]
    );
    assert_eq!(
        assumed[3]["text"],
        "Every read of `probe.heat` gives a value in 0..999."
    );
    assert_eq!(assumed[4]["line"], 7);
}

#[test]
fn a_file_that_is_included_twice_from_outside_is_listed_once_as_such() {
    let text = "program p;
        procedure a; {$I:../limits.inc} begin end;
        procedure b; {$I:../limits.inc} begin end;
        begin a; b end.";
    let mut includes = |_: &str| Ok(support::LIMITS[0].1.into());
    let (name, content, includes) = ("p.pf".to_owned(), text.into(), &mut includes);
    let given = Given {
        program: Some(pasaudit::Program {
            name,
            content,
            includes,
        }),
        rules: Vec::new(),
    };
    let audit = audit_in_full(
        &certify(&claim_of(text.as_bytes())),
        given,
        &Demands::default(),
    );
    assert_eq!(facts(&audit)["not_established"], json!([]));
    assert!(!kinds(&facts(&audit)["not_proved"]).contains(&"copies"));
    assert_eq!(facts(&audit)["sources"][2]["outside_folder"], true);
    let listed = "../limits.inc (include, same as your copy, from outside the program's folder)";
    assert_eq!(audit.text("p").matches(listed).count(), 1);
}
