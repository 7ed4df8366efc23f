//! Free Pascal on the command line: the choice of language, units, runs, audits and renewal.

use std::io::Write;
use std::process::Stdio;

use pasaudit::{Demands, Given, Program, Verdict, audit_demanding};
use pasver_syntax::ABSENT;
use serde_json::json;

use crate::support::{Scratch, errors_of, pasver};

const IN_BOTH: &str = "program p; var a, b, c: 0..100; x: integer;
begin a := 1; b := 1; c := 5; x := a + b - c end.";

fn unit(name: &str, uses: &str, k: u8) -> String {
    format!("unit {name}; interface {uses} const k = {k}; implementation end.")
}

fn client(uses: &str) -> String {
    format!("{{$mode objfpc}} uses {uses}; begin assert(k = 1) end.")
}

fn audited(scratch: &Scratch, demands: &Demands) -> Verdict {
    let mut includes = |path: &str| std::fs::read(scratch.path(path)).or(Err(ABSENT.to_owned()));
    let program = Some(Program {
        name: "p.pas".to_owned(),
        content: scratch.read("p.pas"),
        includes: &mut includes,
    });
    let given = Given {
        program,
        ..Given::default()
    };
    audit_demanding(&scratch.read("p.pcert"), given, demands).verdict
}

#[test]
fn a_file_that_is_legal_in_both_languages_is_pascal_f_until_a_mode_is_given() {
    let scratch = Scratch::with("p.pas", IN_BOTH);
    assert_eq!(scratch.report(&["p.pas"])["language"], "pascal-f");
    assert!(
        scratch
            .text(&["p.pas"])
            .contains("Pascal-F, in which the file is legal")
    );
    let report = scratch.report(&["p.pas", "--mode", "tp"]);
    assert_eq!(
        (&report["language"], &report["mode"]),
        (&json!("free-pascal"), &json!("tp"))
    );
    assert_eq!(errors_of(&report), [("overflow", 2)]);

    let mut demands = Demands::default();
    assert_eq!(audited(&scratch, &demands), Verdict::Valid);
    demands.only_free_pascal = true;
    assert_eq!(audited(&scratch, &demands), Verdict::Mismatch);
}

#[test]
fn a_certificate_does_not_choose_the_language_of_the_auditors_file() {
    // Only Free Pascal stops at the first operand of `and`.
    let text = "program p; var n, x: integer;
begin n := 0; x := 0; if (n <> 0) and (10 div n > 1) then x := 1 end.";
    let scratch = Scratch::with("p.pas", text);
    assert_eq!(
        scratch.report(&["p.pas", "--mode", "fpc"])["verdict"],
        "verified"
    );
    let mut demands = Demands::default();
    assert_eq!(audited(&scratch, &demands), Verdict::Mismatch);
    demands.only_free_pascal = true;
    assert_eq!(audited(&scratch, &demands), Verdict::Valid);

    let includes = &mut |_: &str| Err(ABSENT.to_owned());
    let (name, content, rules) = ("p.pf".to_owned(), text.into(), Vec::new());
    let program = Some(Program {
        name,
        content,
        includes,
    });
    let report = audit_demanding(&scratch.read("p.pcert"), Given { program, rules }, &demands);
    assert_eq!(report.verdict, Verdict::Mismatch);
}

#[test]
fn a_directive_is_not_missed_after_the_end() {
    let failures = |tail: &str| {
        let scratch = Scratch::with("p.pas", client("u"));
        scratch.write(
            "u.pas",
            unit("u", "{$macro on}{$define nothing:=}", 1) + tail,
        );
        scratch.write("v.pas", unit("v", "", 1) + tail);
        scratch.write("q.pas", client("v"));
        ["p.pas", "q.pas"].map(|it| errors_of(&scratch.report(&[it])).len())
    };
    assert_eq!(failures("\n{ The end. }"), [0, 0]);
    assert_eq!(failures(" nothing"), [1, 0]);
    assert_eq!(failures("\0 {$B+} x"), [1, 1]);
}

#[test]
fn the_auditor_chooses_the_symbols_and_the_folders() {
    let text = "uses u; begin {$ifndef safe} RunError(1); {$endif} assert(k = 1) end.";
    let scratch = Scratch::with("p.pas", text);
    scratch.write("lib/u.pas", unit("u", "", 1));
    let report = scratch.report(&["p.pas", "--define", "safe", "--unit-path", "lib"]);
    assert_eq!(report["verdict"], "verified");

    let mut demands = Demands::default();
    demands.compiler.unit_paths = vec!["lib".to_owned()];
    assert_eq!(audited(&scratch, &demands), Verdict::Mismatch);
    demands.compiler.defines = vec!["safe".to_owned()];
    assert_eq!(audited(&scratch, &demands), Verdict::Valid);
    demands.compiler.proves_termination = true;
    assert_eq!(audited(&scratch, &demands), Verdict::Mismatch);
    demands.compiler.proves_termination = false;
    scratch.write("u.pp", unit("u", "", 2));
    assert_eq!(audited(&scratch, &demands), Verdict::Mismatch);
    assert_eq!(scratch.report(&["renew", "p.pcert"])["verdict"], "verified");
}

#[test]
fn what_is_unsupported_is_counted_and_the_rest_is_analysed() {
    let text = "uses Missing;
procedure a; var p: ^Byte; b: Byte; begin p := @b end;
procedure b(x: Byte); begin WriteLn(1 div x) end;
begin end.";
    let report = Scratch::with("p.pas", text).report(&["p.pas"]);
    let mut errors = errors_of(&report);
    errors.sort_by_key(|it| it.1);
    assert_eq!(
        errors,
        [("unsupported", 1), ("unsupported", 2), ("divisor", 3)]
    );
    assert_eq!(
        (&report["units"]["unsupported"], &report["units"]["total"]),
        (&json!(2), &json!(4))
    );
    assert!(
        report["unsupported"]
            .as_array()
            .unwrap()
            .contains(&json!({"construct": "`@`", "units": 1}))
    );
}

#[test]
fn a_unit_is_the_file_that_the_compiler_would_take() {
    let failure = |uses: &str, files: &[(&str, String)]| {
        let scratch = Scratch::with("p.pas", client(uses));
        files
            .iter()
            .for_each(|(path, text)| scratch.write(path, text));
        errors_of(&scratch.report(&["p.pas"]))
            .first()
            .map(|it| it.0.to_owned())
    };
    let (right, wrong) = (|| unit("u", "", 1), || unit("u", "", 2));
    assert_eq!(
        failure(
            "U in 'x/u.pas'",
            &[("x/u.pas", right()), ("u.pas", wrong())]
        ),
        None
    );
    let cases = [
        (
            "unsupported",
            "u in 'u.pas'",
            vec![("u.pas", wrong()), ("u.pp", right())],
        ),
        ("unsupported", "u in 'X/u.pas'", vec![("u.pas", right())]),
        (
            "unsupported",
            "a, crt",
            vec![
                ("a.pas", unit("a", "uses Crt;", 1)),
                ("Crt.pas", unit("Crt", "", 1)),
            ],
        ),
        (
            "unsupported",
            "objpas in 'x/objpas.pas'",
            vec![("x/objpas.pas", unit("objpas", "", 1))],
        ),
        (
            "unsupported",
            "u, sysutils",
            vec![("u.pas", right()), ("sysconst.pp", unit("sysconst", "", 1))],
        ),
        (
            "unsupported",
            "u, sysutils",
            vec![
                ("u.pas", right()),
                ("SysConst.pas", unit("SysConst", "", 1)),
            ],
        ),
        (
            "unsupported",
            "u; var v: Variant",
            vec![("u.pas", right()), ("sysconst.pp", unit("sysconst", "", 1))],
        ),
        ("unsupported", "u in ''", vec![(".pas", right())]),
        ("unsupported", "u in '*/u.pas'", vec![("*/u.pas", right())]),
        (
            "unsupported",
            "Errors",
            vec![("Errors.pas", unit("Errors", "", 1))],
        ),
        (
            "unsupported",
            "u",
            vec![("u.pas", right()), ("heaptrc.pas", unit("heaptrc", "", 1))],
        ),
        (
            "unsupported",
            "a, Uu",
            vec![
                ("a.pas", unit("a", "uses uu;", 1)),
                ("uu.pas", unit("uu", "", 1)),
                ("Uu.pas", unit("uu", "", 2)),
            ],
        ),
        (
            "unsupported",
            "u",
            vec![("u.pas", format!("{} {{$B+}}", right()))],
        ),
        (
            "unsupported",
            "a, u in 'x/u.pas'",
            vec![
                ("a.pas", unit("a", "uses u;", 1)),
                ("u.pas", right()),
                ("x/u.pas", wrong()),
            ],
        ),
        (
            "unsupported",
            "u",
            vec![("u.pas", right()), ("objpas.pas", unit("objpas", "", 1))],
        ),
        (
            "include",
            "u",
            vec![
                ("u.pas", unit("u", "uses a;", 1)),
                ("a.pas", unit("a", "uses u;", 1)),
            ],
        ),
    ];
    for (kind, uses, files) in cases {
        assert_eq!(failure(uses, &files).as_deref(), Some(kind), "{uses}");
    }
}

#[test]
fn a_file_that_cannot_be_read_does_not_give_way_to_another() {
    for (text, large, small) in [
        (client("u"), "u.pp", ("u.pas", unit("u", "", 1))),
        (
            "{$mode objfpc}{$I k} begin end.".to_owned(),
            "k.inc",
            ("k.pp", String::new()),
        ),
    ] {
        let scratch = Scratch::with("p.pas", text);
        scratch.write(small.0, small.1);
        assert_eq!(scratch.report(&["p.pas"])["verdict"], "verified");
        std::fs::File::create(scratch.path(large))
            .unwrap()
            .set_len(64 << 20)
            .unwrap();
        assert_eq!(errors_of(&scratch.report(&["p.pas"]))[0], ("include", 1));
    }
}

#[test]
fn overloads_of_other_units_compete_as_in_the_compiler() {
    let with = |name: &str, declaration: &str, body: &str| {
        format!("unit {name}; interface {declaration} implementation {body} end.")
    };
    let (picky, lax) = (
        "procedure f(x: LongInt); overload;",
        "procedure f(x: Int64); overload;",
    );
    let scratch = Scratch::with(
        "u.pas",
        with(
            "u",
            &format!("{picky} {{@ entry x > 0; }}"),
            &format!("{picky} begin end;"),
        ),
    );
    scratch.write("v.pas", with("v", "const f = 1;", ""));
    scratch.write("w.pas", with("w", lax, &format!("{lax} begin end;")));
    scratch.write(
        "past.pas",
        format!("uses u, v; var i: LongInt; {lax} begin end; begin f(i) end."),
    );
    scratch.write(
        "named.pas",
        "uses w, u; var i: LongInt; begin w.f(i);\nu.f(i) end.",
    );
    assert_eq!(errors_of(&scratch.report(&["past.pas"])), [("entry", 1)]);
    assert_eq!(errors_of(&scratch.report(&["named.pas"])), [("entry", 2)]);

    let record = "const &program: record x: Byte end = (x: 1);";
    scratch.write(
        "k.pas",
        format!("unit k; interface {record} implementation end."),
    );
    scratch.write(
        "own.pas",
        "uses k; var x: Byte; begin WriteLn(10 div &program.x) end.",
    );
    assert_eq!(
        errors_of(&scratch.report(&["own.pas"])),
        [("unsupported", 1)]
    );

    let own = "procedure f(x: Int64);";
    let others = "procedure f(x: Char); overload; begin end;";
    let body = format!(
        "uses u; {own} begin end; {others} procedure r; var i: LongInt; begin i := 0; f(i) end;"
    );
    scratch.write(
        "both.pas",
        with("both", &format!("{own} procedure r;"), &body),
    );
    // A client may get the private one.
    let errors = scratch.report(&["both.pas"]);
    assert_eq!(errors_of(&errors), [("entry", 1), ("unsupported", 1)]);

    let (hidden, hiding) = ("procedure f(x: Byte);", "procedure f(x: LongInt);");
    scratch.write("h.pas", with("h", hidden, &format!("{hidden} begin end;")));
    scratch.write(
        "hides.pas",
        format!("uses h; var b: Byte; {hiding} {{@ entry x > 0; }} begin end; begin f(b) end."),
    );
    assert_eq!(errors_of(&scratch.report(&["hides.pas"])), [("entry", 1)]);
}

#[test]
fn what_the_compiler_reads_in_its_own_way_is_refused() {
    let failure = |text: &str, options: &[&str]| {
        let scratch = Scratch::with("p.pas", format!("{{$mode objfpc}} {text} begin end."));
        scratch.write("*.inc", "");
        let report = scratch.report(&[&["p.pas"], options].concat());
        errors_of(&report).first().map(|it| it.0.to_owned())
    };
    let tests_unicode = "{$ifdef unicode}{$endif}";
    assert_eq!(failure(tests_unicode, &["--define", "x"]), None);
    assert_eq!(failure("{$I *.inc}", &[]).as_deref(), Some("include"));
    let cases: [(&str, &[&str]); 10] = [
        ("", &["--define", "X:=1"]),
        ("{$macro on}{$define true:=0}{$if true}{$endif}", &[]),
        ("{$define 1}", &[]),
        ("", &["--unit-path", "lib/*"]),
        (tests_unicode, &["--define", "UNICODE"]),
        ("{$define unicode}{$ifdef unicode}{$endif}", &[]),
        ("{$ifdef fpc_tp}{$endif}", &["--mode", "tp"]),
        ("{$pic on}", &[]),
        ("{$optimization level3}", &[]),
        ("{$if (2 or 1) = 1}{$endif}", &[]),
    ];
    for (text, options) in cases {
        let found = failure(text, options);
        assert_eq!(found.as_deref(), Some("unsupported"), "{text} {options:?}");
    }
}

#[test]
fn a_unit_verified_alone_does_not_rely_on_the_order_of_initializations() {
    let text = |divisor: &str| {
        format!(
            "unit p; interface implementation uses u; var own: Byte = 1;
initialization WriteLn(10 div {divisor}) end."
        )
    };
    let scratch = Scratch::with("p.pas", text("own"));
    scratch.write(
        "u.pas",
        "unit u; interface var d: Byte = 1; implementation end.",
    );
    assert_eq!(scratch.report(&["p.pas"])["verdict"], "verified");
    scratch.write("p.pas", text("d"));
    assert_eq!(errors_of(&scratch.report(&["p.pas"])), [("unsupported", 2)]);
}

#[test]
fn a_run_reads_its_input_and_prints_only_the_programs_output() {
    let text = "var n: Byte; begin ReadLn(n); WriteLn('third: ', 90 div n:3) end.";
    let scratch = Scratch::with("p.pas", text);
    let run = |input: &str| {
        let mut command = pasver(scratch.folder(), &["run", "p.pas"]);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut child = command.spawn().unwrap();
        child
            .stdin
            .take()
            .unwrap()
            .write_all(input.as_bytes())
            .unwrap();
        let output = child.wait_with_output().unwrap();
        (
            output.status.code(),
            String::from_utf8(output.stdout).unwrap(),
        )
    };
    assert_eq!(run("3\n"), (Some(0), "third:  30\n".to_owned()));
    assert_eq!(run("0\n"), (Some(1), "third: ".to_owned()));
}

#[test]
fn a_model_never_decides_between_the_library_and_the_program() {
    let sign = "function Sign(x: LongInt): LongInt;";
    let unit = format!("unit u; interface {sign} implementation {sign} begin Sign := 1 end; end.");
    let scratch = Scratch::with("u.pas", unit);
    let body = "var a: LongInt; begin a := 0; WriteLn(10 div Sign(a)) end.";
    scratch.write("behind.pas", format!("uses u, Math; {body}"));
    scratch.write("before.pas", format!("uses Math, u; {body}"));
    assert_eq!(
        errors_of(&scratch.report(&["behind.pas"])),
        [("unsupported", 1)]
    );
    assert_eq!(errors_of(&scratch.report(&["before.pas"])), []);
}

#[test]
fn what_a_statement_cannot_say_is_not_taken_as_demanded() {
    let scratch = Scratch::with("u.pas", unit("u", "", 1));
    assert_eq!(
        errors_of(&scratch.report(&["u.pas", "--leaks"])),
        [("usage", 1)]
    );

    let text = "program p; begin while true do end.";
    scratch.write("p.pf", text);
    assert_eq!(scratch.report(&["p.pf"])["verdict"], "verified");
    let mut includes = |_: &str| Err(ABSENT.to_owned());
    let program = Some(Program {
        name: "p.pf".to_owned(),
        content: text.into(),
        includes: &mut includes,
    });
    let (given, mut demands) = (
        Given {
            program,
            ..Given::default()
        },
        Demands::default(),
    );
    demands.compiler.proves_termination = true;
    assert_eq!(
        audit_demanding(&scratch.read("p.pcert"), given, &demands).verdict,
        Verdict::Mismatch
    );
}

#[test]
fn a_certificate_does_not_put_the_main_file_in_a_folder() {
    let scratch = Scratch::with("p.pas", "{$mode objfpc} begin end.");
    scratch.run(&["p.pas"]);
    let mut bytes = scratch.read("p.pcert");
    let at = bytes.windows(5).position(|it| it == b"p.pas").unwrap();
    bytes[at..at + 5].copy_from_slice(b"../qq");
    scratch.write("p.pcert", bytes);
    assert_eq!(audited(&scratch, &Demands::default()), Verdict::Mismatch);
}

#[test]
fn a_demand_is_met_only_by_a_certificate_that_claims_it() {
    let scratch = Scratch::with(
        "p.pas",
        "program p; var x, y: integer; begin x := 30000; y := (x + x) div 2 end.",
    );
    assert_eq!(scratch.report(&["p.pas"])["verdict"], "failed");
    assert_eq!(
        scratch.report(&["p.pas", "--termination"])["verdict"],
        "verified"
    );
    let mut demands = Demands::default();
    assert_eq!(audited(&scratch, &demands), Verdict::Mismatch);
    demands.compiler.proves_termination = true;
    assert_eq!(audited(&scratch, &demands), Verdict::Valid);
    demands.compiler.forbids_leaks = true;
    let embedded = audit_demanding(&scratch.read("p.pcert"), Given::default(), &demands);
    assert_eq!(embedded.verdict, Verdict::Mismatch);

    scratch.write("p.pas", "(assert false)(check-sat)");
    assert!(scratch.run(&["smt", "p.pas"]).status.success());
    assert_eq!(audited(&scratch, &Demands::default()), Verdict::Mismatch);
}

#[test]
fn a_file_that_is_only_looked_at_is_no_part_of_the_audit() {
    let scratch = Scratch::with(
        "p.pas",
        "{$mode iso} program p(input); var c: char; begin c := input^ end.",
    );
    scratch.write("strings.pas", "program strings; begin end.");
    assert_eq!(scratch.report(&["p.pas"])["verdict"], "verified");
    assert_eq!(audited(&scratch, &Demands::default()), Verdict::Valid);
    let report = pasaudit::audit(&scratch.read("p.pcert"), Given::default());
    assert!(report.assumptions.iter().any(|it| it.kind == "input"));
}

#[cfg(unix)]
#[test]
fn a_folder_turns_back_before_a_link_is_followed() {
    let scratch = Scratch::with("p.pas", client("u"));
    scratch.write("lib/u.pas", unit("u", "", 2));
    scratch.write("real/lib/u.pas", unit("u", "", 1));
    scratch.write("real/deep/other", "");
    std::os::unix::fs::symlink("real/deep", scratch.path("link")).unwrap();
    let report = scratch.report(&["p.pas", "--unit-path", "link/../lib"]);
    assert_eq!(errors_of(&report), [("assert", 1)]);
}

#[test]
fn neither_a_contract_nor_an_option_is_dropped_for_the_sake_of_pascal_f() {
    let scratch = Scratch::with(
        "p.pas",
        "program p; var x: integer; begin x := 1; {@ Assert(x = 7) } end.",
    );
    assert_eq!(errors_of(&scratch.report(&["p.pas"])), [("assert", 1)]);
    for name in ["p.pas", "p.pf"] {
        scratch.write(name, "program p; {@author nobody} begin while true do end.");
    }
    assert_eq!(scratch.report(&["p.pas"])["language"], "pascal-f");
    assert_eq!(
        scratch.report(&["p.pas", "--termination"])["verdict"],
        "failed"
    );
    assert!(
        scratch
            .text(&["p.pf", "--termination"])
            .contains("no effect on Pascal-F")
    );
}

#[test]
fn a_certificates_rule_file_does_not_make_a_file_pascal_f() {
    let scratch = Scratch::with(
        "p.pas",
        "program p; var never, x: integer; begin if false then x := never end.",
    );
    let rules =
        "rule function g(n: integer): boolean; procedure q; begin never := 0 end; begin end;";
    scratch.write("r.rules", rules);
    assert_eq!(scratch.report(&["p.pas"])["language"], "free-pascal");
    assert_eq!(
        scratch.report(&["p.pas", "--rules", "r.rules"])["verdict"],
        "verified"
    );
    assert_eq!(audited(&scratch, &Demands::default()), Verdict::Mismatch);
}

#[test]
fn a_contract_that_pascal_f_skips_is_never_passed_over_in_silence() {
    let scratch = Scratch::with("pp.pf", "program p; begin {@ assert(false) } end.");
    assert_eq!(scratch.report(&["pp.pf"])["verdict"], "verified");
    let mut bytes = scratch.read("pp.pcert");
    let report = pasaudit::audit(&bytes, Given::default());
    assert!(report.assumptions.iter().any(|it| it.kind == "comments"));
    let at = bytes.windows(5).position(|it| it == b"pp.pf").unwrap();
    bytes[at..at + 5].copy_from_slice(b"p.pas");
    assert_eq!(
        pasaudit::audit(&bytes, Given::default()).verdict,
        Verdict::Mismatch
    );
}
