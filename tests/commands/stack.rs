//! The bound on the stack.

use pasaudit::{Given, Verdict};

use crate::support::{Scratch, errors_of};

const HALVING: &str = "{$mode objfpc} program Halving;
    procedure Leaf; begin end;
    procedure Down(n: Byte); {@ depth n; }
    begin if n > 0 then Down(n - 1) else Leaf end;
    begin Down(5) end.";

const FRAMES: &str = "halving 16\ndown 32\nleaf 8\n";

#[test]
fn the_least_limit_that_passes_is_the_bound() {
    let scratch = Scratch::with("p.pas", HALVING);
    scratch.write("frames", FRAMES);
    let status = |limit| {
        scratch
            .outcome(&["p.pas", "--frames", "frames", "--stack-limit", limit])
            .0
    };
    assert_eq!(status("215"), 1);
    assert!(!scratch.path("p.pcert").exists());
    assert_eq!(status("216"), 0);
}

#[test]
fn a_frame_that_is_missing_or_malformed_is_named() {
    let scratch = Scratch::with("p.pas", HALVING);
    for (frames, status, message) in [
        (
            "halving 16\ndown 32\n",
            1,
            "The frame of Leaf has no known size",
        ),
        (
            "halving 16\ndown -1\n",
            2,
            "frames:2: expected a routine's name",
        ),
        (
            "dawn 32\n",
            2,
            "frames:1: the program has no routine `dawn`",
        ),
        (
            "down 32\nDown 8\n",
            2,
            "frames:2: this routine is listed twice",
        ),
    ] {
        scratch.write("frames", frames);
        let output = scratch.run(&["p.pas", "--frames", "frames"]);
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(status), "{text}");
        assert!(text.contains(message), "{text}");
    }
}

#[test]
fn recursion_with_no_bound_fails() {
    let scratch = Scratch::with("bare.pas", HALVING.replace("{@ depth n; }", ""));
    assert_eq!(
        errors_of(&scratch.report(&["bare.pas", "--stack"])),
        [("depth", 4)]
    );
    let wide = HALVING
        .replace("n: Byte", "n: Cardinal")
        .replace("Down(5)", "Down(4000000000)");
    scratch.write("wide.pas", wide);
    assert_eq!(
        errors_of(&scratch.report(&["wide.pas", "--stack"])),
        [("stack", 5)]
    );
}

#[test]
fn each_process_has_a_bound() {
    let boiler = crate::support::root().join("docs/examples/boiler.pf");
    let report = Scratch::new().report(&[boiler.to_str().unwrap(), "--stack"]);
    let notes = report["diagnostics"].as_array().unwrap().iter();
    let monitors = std::fs::read_to_string(boiler)
        .unwrap()
        .lines()
        .filter(|it| it.starts_with("monitor"))
        .count();
    assert!(monitors > 0);
    assert_eq!(
        notes.filter(|it| it["kind"] == "stack").count(),
        monitors + 1
    );
    assert_eq!(report["verdict"], "verified");
}

#[test]
fn an_audit_and_a_renewal_keep_the_bound() {
    let scratch = Scratch::with("p.pas", HALVING);
    assert_eq!(scratch.report(&["p.pas", "--stack"])["verdict"], "verified");
    assert_eq!(scratch.outcome(&["renew", "p.pcert"]).0, 0);
    for name in ["p.pcert", "p.renewed.pcert"] {
        let bytes = scratch.read(name);
        assert_eq!(
            pasaudit::audit(&bytes, Given::default()).verdict,
            Verdict::Valid
        );
        let at = bytes
            .windows(14)
            .position(|it| it == b"at most 8 deep")
            .unwrap();
        let mut forged = bytes.clone();
        forged[at + 8] = b'7';
        assert_ne!(
            pasaudit::audit(&forged, Given::default()).verdict,
            Verdict::Valid
        );
    }
}
