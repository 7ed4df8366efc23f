//! `--write-baseline` and `--baseline`.

use serde_json::{Value, json};

use crate::support::{Scratch, errors_of};

const HEAD: &str = "{$mode objfpc}\nunit old;\ninterface\nprocedure Put(i: Integer);\nfunction Share(a, b: Byte): Byte;\nfunction Where: Pointer;\nimplementation\nvar t: array[1..9] of Byte;\n";
const PUT: &str = "procedure Put(i: Integer);\nbegin\n  t[1] := 0;\n  t[i] := 1;\nend;\n";
const SHARE: &str = "function Share(a, b: Byte): Byte;\nbegin\n  Result := a div b;\nend;\n";
const WHERE: &str = "function Where: Pointer;\nbegin\n  Result := @t;\nend;\n";

fn unit(routines: &[&str]) -> String {
    format!("{HEAD}{}end.\n", routines.concat())
}

fn adopted() -> Scratch {
    let scratch = Scratch::with("old.pas", unit(&[PUT, SHARE, WHERE]));
    let (status, text) = scratch.outcome(&["old.pas", "--write-baseline", "b.json"]);
    assert_eq!(status, 0, "{text}");
    assert!(text.contains("now in the baseline: 3"), "{text}");
    scratch
}

fn compared(scratch: &Scratch, more: &[&str]) -> (i32, Value) {
    let arguments = ["old.pas", "--baseline", "b.json", "--format", "json"];
    let output = scratch.run(&[&arguments, more].concat());
    let report = serde_json::from_slice(&output.stdout).unwrap();
    (output.status.code().unwrap(), report)
}

fn line_of(text: &str, part: &str) -> u64 {
    text.lines().position(|it| it.contains(part)).unwrap() as u64 + 1
}

#[test]
fn moved_code_stays_known_and_only_the_new_fault_is_reported() {
    let scratch = adopted();
    let restyled = SHARE.replace(
        "  Result := a div b;",
        "  { why }\n\tRESULT:=a  div  b; // so",
    );
    let moved = unit(&["\n{ A comment. }\n", WHERE, &restyled, PUT]);
    scratch.write("old.pas", &moved);
    let (status, report) = compared(&scratch, &[]);
    assert_eq!((status, errors_of(&report)), (0, vec![]));
    assert_eq!(report["baseline"], json!({"known": 3, "new": 0, "gone": 0}));

    let faulty = moved.replace("  t[1] := 0;", "  t[1] := i;");
    scratch.write("old.pas", &faulty);
    let (status, report) = compared(&scratch, &[]);
    let new = ("range", line_of(&faulty, "t[1] := i"));
    assert_eq!((status, errors_of(&report)), (1, vec![new]));
    assert_eq!(report["baseline"], json!({"known": 3, "new": 1, "gone": 0}));
}

#[test]
fn a_new_check_does_not_hide_behind_a_known_one_with_the_same_text() {
    let scratch = adopted();
    for twin in [
        "  if i < 0 then t[i] := 2;",
        "  if i < 0 then\n  t[i] := 1;\n  t[2] := 0;",
    ] {
        let text = unit(&[
            &PUT.replace("begin\n", &format!("begin\n{twin}\n")),
            SHARE,
            WHERE,
        ]);
        scratch.write("old.pas", &text);
        let (status, report) = compared(&scratch, &[]);
        let new = ("subscript", line_of(&text, "t[i]"));
        assert_eq!((status, errors_of(&report)), (1, vec![new]));
    }
}

#[test]
fn a_renamed_routine_stays_known_and_a_mended_check_is_counted() {
    let scratch = adopted();
    let text = unit(&[PUT, &SHARE.replace("a div b", "a"), WHERE]).replace("Put", "Store");
    scratch.write("old.pas", text);
    let (status, report) = compared(&scratch, &[]);
    assert_eq!(status, 0);
    assert_eq!(report["baseline"], json!({"known": 2, "new": 0, "gone": 1}));
}

#[test]
fn a_baseline_changes_no_verdict_and_no_certificate() {
    let scratch = adopted();
    let (status, report) = compared(&scratch, &[]);
    assert_eq!((status, &report["verdict"]), (0, &json!("failed")));
    assert!(!scratch.path("old.pcert").exists());
    assert!(
        !scratch
            .text(&["old.pas", "--baseline", "b.json"])
            .contains("verified")
    );

    compared(&scratch, &["--partial", "-o", "with.pcert"]);
    scratch.run(&["old.pas", "--partial", "-o", "without.pcert"]);
    let certificate = scratch.read("with.pcert");
    assert_eq!(certificate, scratch.read("without.pcert"));
    assert_eq!(pascheck::check(&certificate).unwrap().open.len(), 3);
}

#[test]
fn one_file_serves_several_programs_from_any_folder() {
    let scratch = adopted();
    scratch.write("sub/old.pas", unit(&[PUT, SHARE, WHERE]));
    assert_eq!(
        scratch.outcome(&["sub/old.pas", "--baseline", "b.json"]).0,
        1
    );
    assert_eq!(
        scratch
            .outcome(&["sub/old.pas", "--write-baseline", "b.json"])
            .0,
        0
    );
    assert_eq!(compared(&scratch, &[]).0, 0);
    let arguments = ["old.pas", "--baseline", "../b.json"];
    let mut below = crate::support::pasver(&scratch.path("sub"), &arguments);
    assert!(below.output().unwrap().status.success());
}

#[test]
fn a_broken_program_or_baseline_is_an_error_and_nothing_is_lost() {
    let scratch = adopted();
    let recorded = scratch.read("b.json");
    for (content, cause) in [
        (&recorded[..recorded.len() / 2], "line"),
        (br#"{"pasver-baseline": 2, "programs": {}}"#, "format 2"),
        (b"unit precious;", "line 1"),
    ] {
        scratch.write("other.json", content);
        for option in ["--baseline", "--write-baseline"] {
            let (status, text) = scratch.outcome(&["old.pas", option, "other.json"]);
            assert!(status == 2 && text.contains(cause), "{text}");
            assert_eq!(scratch.read("other.json"), content);
        }
    }
    assert_eq!(
        scratch.outcome(&["old.pas", "--baseline", "none.json"]).0,
        2
    );
    assert_eq!(
        scratch
            .outcome(&["old.pas", "--write-baseline", "no/b.json"])
            .0,
        2
    );
    scratch.write("old.pas", format!("{HEAD}procedure ;"));
    for option in ["--baseline", "--write-baseline"] {
        assert_eq!(scratch.outcome(&["old.pas", option, "b.json"]).0, 2);
    }
    assert_eq!(scratch.read("b.json"), recorded);
}

#[test]
fn a_check_is_new_if_any_of_its_text_changes_or_another_routine_had_it() {
    let sum = "a + b + ".repeat(40);
    let share = |line: &str| SHARE.replace("Result := a div b", &format!("{line}; Result := 0"));
    let twin = |line: &str| share(line).replace("Share", "Twin");
    let (open, proved) = ("\nb := a div b", "if b > 0 then\nb := a div b");
    for (before, after) in [
        (
            share(&format!("assert({sum}0 < 900)")),
            share(&format!("assert({sum}0 < 800)")),
        ),
        (share("assert(chr(a) = 'A')"), share("assert(chr(a) = 'a')")),
        (
            share(open) + &twin(proved).replace("begin", "{@ entry a > 0; } begin"),
            share(proved) + &twin(open).replace("begin", "{@ entry a > 0; } begin"),
        ),
    ] {
        let scratch = Scratch::with("old.pas", unit(&[PUT, &before, WHERE]));
        scratch.run(&["old.pas", "--write-baseline", "b.json"]);
        scratch.write("old.pas", unit(&[PUT, &after, WHERE]));
        let (status, report) = compared(&scratch, &[]);
        assert_eq!(
            (status, &report["baseline"]["new"]),
            (1, &json!(1)),
            "{after}"
        );
    }
}
