//! Input that is very large, very deep or circular is refused or handled, and never crashes.

use crate::support::{Scratch, errors_of};

fn program(body: &str) -> String {
    format!("program deep; var x: 0..1; b: boolean; begin x := 0; b := true; {body} end.")
}

fn kinds(text: &str) -> Vec<String> {
    let report = Scratch::with("p.pf", text).report(&["p.pf"]);
    errors_of(&report)
        .iter()
        .map(|(kind, _)| kind.to_string())
        .collect()
}

/// Each form of nesting, this deep.
fn nested(depth: usize) -> Vec<String> {
    let wrap = |open: &str, core: &str, close: &str| {
        format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
    };
    let routines = wrap("procedure p; ", "", "begin end; ");
    vec![
        program(&format!("x := {}", wrap("(", "0", ")"))),
        program(&format!("x := {}", wrap("", "x", " * x"))),
        program(&format!("b := {}", wrap("not ", "b", ""))),
        program(&format!("x := {}", wrap("if b then 0 else ", "0", ""))),
        program(&wrap("begin ", "", " end")),
        program(&wrap("if b then x := 1 else ", "", "")),
        format!("program deep; {routines} begin end."),
    ]
}

#[test]
fn nesting_past_the_limit_is_refused() {
    for text in nested(100_000) {
        assert_eq!(kinds(&text), ["limit"], "{:.120}", text);
    }
}

#[test]
fn nesting_up_to_the_limit_is_verified() {
    for text in nested(1_990) {
        assert_eq!(kinds(&text), [""; 0], "{:.120}", text);
    }
}

#[test]
fn types_that_grow_through_names_are_refused() {
    for (leaf, part) in [
        ("integer", "array [1..2] of T"),
        ("integer", "record a, b: T end"),
        ("record end", "record a, b: T end"),
    ] {
        let declare = |level: usize| {
            format!(
                "t{} = {};",
                level + 1,
                part.replace('T', &format!("t{level}"))
            )
        };
        let types: String = (0..500).map(declare).collect();
        assert_eq!(
            kinds(&format!(
                "program p; type t0 = {leaf}; {types} var v: t500; begin end."
            )),
            ["limit"]
        );
    }
}

#[test]
fn a_huge_file_is_refused_without_being_read() {
    let scratch = Scratch::with("p.pf", "program p; {$I:huge.pf} begin end.");
    std::fs::File::create(scratch.path("huge.pf"))
        .unwrap()
        .set_len(1 << 30)
        .unwrap();
    for (file, kind) in [("huge.pf", "io"), ("p.pf", "include")] {
        let report = scratch.report(&[file]);
        assert_eq!(errors_of(&report)[0].0, kind);
        assert!(
            report["diagnostics"][0]["message"]
                .as_str()
                .unwrap()
                .contains("32 MiB")
        );
    }
}

#[test]
fn include_cycles_and_explosions_are_refused() {
    let scratch = Scratch::with("p.pf", "program p;\n{$I:a}\nbegin end.");
    for (content, kind, cause) in [
        ("{$I:a}", "include", "includes itself"),
        ("{$I:./a}", "include", "includes itself"),
        ("{$I:p.pf}", "include", "includes itself"),
        ("{$I:missing}", "include", "No such file"),
        ("{$I:.}", "include", "not a regular file"),
        ("{$I:level0}", "limit", "10000 includes"),
    ] {
        scratch.write("a", content);
        for level in 0..30 {
            scratch.write(
                &format!("level{level}"),
                format!("{{$I:level{}}}", level + 1).repeat(2),
            );
        }
        scratch.write("level30", "");
        let report = scratch.report(&["p.pf"]);
        assert_eq!(errors_of(&report), [(kind, 1)], "{content}");
        assert!(
            report["diagnostics"][0]["message"]
                .as_str()
                .unwrap()
                .contains(cause),
            "{report}"
        );
    }
}

#[test]
fn an_empty_or_binary_file_is_a_syntax_error() {
    let binary: Vec<u8> = (0..=255).cycle().take(5000).collect();
    for content in [Vec::new(), binary] {
        let scratch = Scratch::with("p.pf", content);
        assert_eq!(errors_of(&scratch.report(&["p.pf"]))[0], ("syntax", 1));
        assert!(scratch.text(&["p.pf"]).contains("p.pf: rejected"));
    }
}

#[test]
fn the_size_of_an_array_costs_nothing() {
    let certificate_size = |size: u32| {
        let text = format!(
            "program fill; var a: array [1..{size}] of integer; i: 1..{size}; x: integer;
             begin for i := 1 to {size} do begin a[i] := 0; state(defined(a, 1, i)) end; x := a[7] end."
        );
        let report = Scratch::with("p.pf", &text).report(&["p.pf", "--budget", "20000"]);
        report["certificate"]["bytes"]
            .as_u64()
            .expect("it verifies")
            - text.len() as u64
    };
    assert!(certificate_size(20_000) <= certificate_size(10) + 16);
}
