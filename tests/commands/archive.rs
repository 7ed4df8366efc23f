//! What becomes of the certificates that release 0.1.0 wrote.

use std::fs;
use std::path::PathBuf;

use pasaudit::{Given, Report, Verdict, audit, render};

use crate::support::{Scratch, errors_of, files_below, root};

fn archive() -> PathBuf {
    root().join("tests/archive/pasver-0.1.0")
}

fn audited(bytes: &[u8]) -> Report {
    audit(bytes, Given::default())
}

fn assert_sends_to_renewal(report: &Report) {
    let text = render::text("old.pcert", report);
    let verdict = text.lines().next().unwrap();
    assert_eq!(report.verdict, Verdict::Unconfirmed, "{text}");
    assert!(verdict.contains(" 0.1.0 made the statement"), "{verdict}");
    assert!(verdict.contains("`pasver renew`"), "{verdict}");
}

#[test]
fn a_correct_programs_certificate_checks_and_audits_as_it_is_or_renewed() {
    let mut paths = files_below(&archive(), "pcert");
    paths.retain(|path| !path.starts_with(archive().join("faulty")));
    assert_eq!(paths.len(), 17);
    for path in paths {
        let bytes = fs::read(&path).unwrap();
        assert_eq!(pascheck::check(&bytes).unwrap().open, [], "{path:?}");
        let old = audited(&bytes);
        if old.verdict != Verdict::Valid {
            assert_sends_to_renewal(&old);
        }

        let scratch = Scratch::with("old.pcert", &bytes);
        let (status, text) = scratch.outcome(&["renew", "old.pcert"]);
        assert_eq!(status, 0, "{path:?}: {text}");
        assert_eq!(scratch.read("old.pcert"), bytes);
        let new = audited(&scratch.read("old.renewed.pcert"));
        assert_eq!(new.verdict, Verdict::Valid, "{path:?}");
        assert_eq!(new.own_generator, Some(&*new.generator));
        let sources = |it: Report| Vec::from_iter(it.files.into_iter().map(|f| (f.name, f.digest)));
        assert_eq!(sources(new), sources(old), "{path:?}");
    }
}

#[test]
fn a_certificate_with_open_goals_is_not_renewed() {
    let bytes = fs::read(archive().join("faulty/fixed_root_faulty.pcert")).unwrap();
    assert!(!pascheck::check(&bytes).unwrap().open.is_empty());
    assert_ne!(audited(&bytes).verdict, Verdict::Valid);
    let scratch = Scratch::with("old.pcert", bytes);
    let report = scratch.report(&["renew", "old.pcert"]);
    assert!(report["verdict"] == "failed" && !errors_of(&report).is_empty());
    assert!(!scratch.path("old.renewed.pcert").exists());
}

#[test]
fn a_certificate_that_rested_on_a_hole_is_neither_valid_nor_renewed() {
    let holes = [
        ("flag", "flag.pf:13:"),
        ("rounding", "rounding.pf:6:"),
        ("selector", "selector.pf:7:"),
        ("include", "include.pf:6:"),
        ("carriage-return", "carriage-return.smt2:1:"),
    ];
    for (name, place) in holes {
        let bytes = fs::read(archive().join(format!("faulty/{name}.pcert"))).unwrap();
        assert_eq!(pascheck::check(&bytes).unwrap().open, [], "{name}");
        assert_sends_to_renewal(&audited(&bytes));

        let scratch = Scratch::with("old.pcert", &bytes);
        let (status, text) = scratch.outcome(&["renew", "old.pcert"]);
        assert!([1, 2].contains(&status) && text.contains(place), "{text}");
        assert!(!scratch.path("old.renewed.pcert").exists(), "{name}");
        assert_eq!(scratch.read("old.pcert"), bytes);
    }
}
