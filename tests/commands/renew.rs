//! `pasver renew` believes nothing of a certificate but its sources.

use std::fs::File;

use pasaudit::{Given, Verdict, audit};
use pasver_certificates::{Annotation, Claim, Position, Source, write_certificate};

use crate::support::{Scratch, errors_of, pasver};

const COUNT: &str = "program count; {$I:top.inc}
var i, n: integer;
begin n := 0;
for i := 1 to top do n := n + 1;
assert(n = 9) end.";

/// An older release's claim that there is nothing to prove. Each file is a role, a name and a text.
fn empty_claim(language: &str, files: &[[&str; 3]]) -> Claim {
    let source = |&[role, name, text]: &[&str; 3]| Source {
        role: role.to_owned(),
        name: name.to_owned(),
        content: text.into(),
    };
    Claim {
        generator: "pasver 0.0.1".to_owned(),
        language: language.to_owned(),
        sources: files.iter().map(source).collect(),
        ..Claim::default()
    }
}

fn count_to(top: u32) -> Claim {
    let include = ["include", "top.inc", &format!("const top = {top};")];
    empty_claim("pascal-f", &[["main", "count.pf", COUNT], include])
}

fn holding(claim: &Claim) -> Scratch {
    Scratch::with("old.pcert", write_certificate(claim, &[]))
}

fn verdict(scratch: &Scratch, name: &str) -> Verdict {
    audit(&scratch.read(name), Given::default()).verdict
}

#[test]
fn an_unconfirmed_certificate_is_valid_once_renewed() {
    let script = [["main", "a.smt2", "(assert false)(check-sat)"]];
    for claim in [count_to(9), empty_claim("smt-lib", &script)] {
        let scratch = holding(&claim);
        scratch.write("top.inc", "const top = 8;");
        assert_eq!(
            scratch.report(&["renew", "old.pcert"])["verdict"],
            "verified"
        );
        assert_eq!(verdict(&scratch, "old.pcert"), Verdict::Unconfirmed);
        assert_eq!(verdict(&scratch, "old.renewed.pcert"), Verdict::Valid);
    }
}

#[test]
fn a_wrong_source_shows_its_error_and_gets_no_certificate() {
    let script = [["main", "a.smt2", "(assert true)(check-sat)"]];
    let mut prefixed = count_to(9);
    for source in &mut prefixed.sources {
        source.name.insert_str(0, "test/");
    }
    for (claim, error) in [
        (count_to(8), ("assert", 5)),
        (prefixed, ("include", 1)),
        (empty_claim("smt-lib", &script), ("unsat", 0)),
        (empty_claim("ada", &script), ("certificate", 0)),
        (empty_claim("pascal-f", &[]), ("certificate", 0)),
    ] {
        let scratch = holding(&claim);
        scratch.write("top.inc", "const top = 9;");
        assert_eq!(errors_of(&scratch.report(&["renew", "old.pcert"])), [error]);
        assert!(!scratch.path("old.renewed.pcert").exists());
    }
    let scratch = Scratch::with("count.pf", COUNT);
    for (name, kind) in [("count.pf", "certificate"), ("missing", "io")] {
        assert_eq!(errors_of(&scratch.report(&["renew", name])), [(kind, 0)]);
    }
}

#[test]
fn embedded_clauses_are_kept_only_if_they_still_serve() {
    for (line, text, is_kept) in [
        (4, "state(defined(n), n + 7 = i + 7)", true),
        (4, "state(false)", false),
        (4, "state(defined(n))", false),
        (4, "state(", false),
        (2, "state(true)", false),
    ] {
        let mut claim = count_to(9);
        let (source, column) = (0, 1);
        claim.annotations.push(Annotation {
            position: Position {
                source,
                line,
                column,
            },
            text: text.to_owned(),
        });
        let scratch = holding(&claim);
        assert_eq!(
            scratch.outcome(&["renew", "old.pcert", "-o", "new"]).0,
            0,
            "{text}"
        );
        let report = audit(&scratch.read("new"), Given::default());
        assert_eq!(report.verdict, Verdict::Valid, "{text}");
        assert_eq!(report.annotations[0].text == text, is_kept, "{text}");
    }
}

#[test]
fn the_old_certificate_is_never_replaced() {
    let scratch = holding(&count_to(9));
    let old = scratch.read("old.pcert");
    for name in ["old.pcert", "-"] {
        let mut command = pasver(scratch.folder(), &["renew", name, "-o", "./old.pcert"]);
        let command = command.stdin(File::open(scratch.path("old.pcert")).unwrap());
        let output = command.output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        assert_eq!(output.status.code(), Some(2), "{name}");
        assert!(text.contains("choose another name"), "{text}");
        assert_eq!(scratch.read("old.pcert"), old);
    }
}
