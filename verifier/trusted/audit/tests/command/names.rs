//! An audit is about the auditor's files, whatever a certificate calls its own.

use pasver_certificates::{Claim, Source};
use serde_json::Value;

use crate::folder::Folder;
use crate::support::certify;

const SHARE: &str = "program share; {$I:parts.inc} var n: integer; begin n := 60 div parts end.";
const SAFE: &str = "const parts = 5;";
const UNSAFE: &str = "const parts = 0;";

/// The claim of a main file and rule files, as names and texts. Every include reads as `included`.
fn claim(files: &[(&str, &str)], included: &str) -> Claim {
    let source = |(at, &(name, text)): (usize, &(&str, &str))| Source {
        role: if at == 0 { "main" } else { "rules" }.to_owned(),
        name: name.to_owned(),
        content: text.into(),
    };
    let sources = Vec::from_iter(files.iter().enumerate().map(source));
    let input = pasver_vcgen::recorded_input(&sources, &[]);
    let generated = pasver_vcgen::generate(&input, &mut |_: &str| Ok(included.into()));
    generated.map_err(|it| it.errors).unwrap().claim
}

/// The exit status, and the kinds of the differences.
fn audit(folder: &Folder, claim: &Claim, arguments: &str) -> (i32, Vec<String>) {
    folder.write("a.pcert", certify(claim));
    let (status, report) = folder.json(&format!("a.pcert {arguments}"));
    let differences = report["differences"].as_array().into_iter().flatten();
    let kind = |difference: &Value| difference["kind"].as_str().unwrap().to_owned();
    (status, differences.map(kind).collect())
}

#[test]
fn no_name_leads_the_audit_to_another_folder() {
    let folder = Folder::new("prefixes");
    folder.write("src/share.pf", SHARE);
    folder.write("src/parts.inc", UNSAFE);
    for decoy in ["src/test/parts.inc", "parts.inc"] {
        folder.write(decoy, SAFE);
    }
    let absolute = format!("{}/", folder.0.display());
    for prefix in ["test/", "../", "./test/../../", &absolute] {
        for generator in [pasver_vcgen::GENERATOR, "pasver 0.0.1"] {
            let mut forged = claim(&[("share.pf", SHARE)], SAFE);
            forged.generator = generator.to_owned();
            forged.sources[0].name = format!("{prefix}share.pf");
            forged.sources[1].name = pasver_syntax::recorded_name(&format!("{prefix}parts.inc"));
            for arguments in ["src/share.pf", ""] {
                let (status, kinds) = audit(&folder, &forged, arguments);
                assert_eq!(status, 1, "{prefix} {arguments}");
                assert!(kinds.contains(&"source-name".into()), "{kinds:?}");
            }
        }
    }
}

#[test]
fn an_include_is_compared_with_the_file_that_the_program_names() {
    let folder = Folder::new("includes");
    folder.write("src/share.pf", SHARE);
    folder.write("src/parts.inc", UNSAFE);
    folder.write("src/test/parts.inc", SAFE);
    folder.write("src/other.inc", SAFE);
    for name in ["parts.inc", "PARTS.INC", "test/parts.inc", "other.inc", ""] {
        let mut forged = claim(&[("share.pf", SHARE)], SAFE);
        forged.sources[1].name = name.to_owned();
        assert_eq!(audit(&folder, &forged, "src/share.pf").0, 1, "{name}");
    }
    // The auditor's text is there, but the statement is that of another under the same name.
    for at in [1, 2] {
        let mut forged = claim(&[("share.pf", SHARE)], SAFE);
        let mut twin = forged.sources[1].clone();
        twin.content = UNSAFE.into();
        forged.sources.insert(at, twin);
        for arguments in ["src/share.pf", ""] {
            assert_eq!(audit(&folder, &forged, arguments).0, 1, "{at} {arguments}");
        }
    }
}

#[test]
fn a_label_changes_nothing_else() {
    let folder = Folder::new("labels");
    folder.write("src/share.pf", SHARE);
    for label in ["other.pf", "parts.inc", "..", "test\\share.pf", ""] {
        let mut relabelled = claim(&[("share.pf", SHARE)], SAFE);
        relabelled.sources[0].name = label.to_owned();
        for (text, status) in [(SAFE, 0), (UNSAFE, 1)] {
            folder.write("src/parts.inc", text);
            let found = audit(&folder, &relabelled, "src/share.pf");
            assert_eq!(found.0, status, "{label}: {found:?}");
        }
    }
    let script = "(assert false)(check-sat)";
    folder.write("test/a.smt2", script);
    folder.write("a.smt2", "(assert true)(check-sat)");
    let labelled = pasver_smtlib::read("test/a.smt2", script.as_bytes()).unwrap();
    assert_eq!(audit(&folder, &labelled.claim, "a.smt2").0, 1);
    assert_eq!(audit(&folder, &labelled.claim, "test/a.smt2").0, 0);
}

#[test]
fn a_file_that_is_included_twice_is_compared_both_times() {
    let (folder, step) = (Folder::new("twice"), "n := n + 1;");
    let text = "program twice; var n: integer; begin n := 0; {$I:step} {$I:step} end.";
    folder.write("twice.pf", text);
    folder.write("step", step);
    let mut claim = claim(&[("twice.pf", text)], step);
    assert_eq!(audit(&folder, &claim, "twice.pf").0, 0);
    let (_, report) = folder.run("a.pcert twice.pf");
    assert!(
        report.contains("byte for byte: twice.pf, step.\n"),
        "{report}"
    );
    assert!(!report.contains("Not established"), "{report}");

    claim.sources.last_mut().unwrap().content = b"n := n + 2;".to_vec();
    assert_eq!(audit(&folder, &claim, "twice.pf").0, 1);
}

#[test]
fn an_auditor_can_refuse_rule_files_that_only_the_certificate_names() {
    let folder = Folder::new("rules");
    let program = "program p; rule function safe(x: integer): boolean; begin end;
        begin assert(safe(1)) end.";
    let (lax, empty) = ("rule function safe; begin safe := true end;", "{ none }");
    folder.write("p.pf", program);
    folder.write("lax.rules", lax);
    folder.write("empty.rules", empty);
    // Both are labelled like a file that the auditor has.
    let files = [
        ("p.pf", program),
        ("empty.rules", empty),
        ("empty.rules", lax),
    ];
    let mut brought = claim(&files, "");
    for generator in [pasver_vcgen::GENERATOR, "pasver 0.0.1"] {
        brought.generator = generator.to_owned();
        for (arguments, unnamed) in [
            ("p.pf", 0),
            ("p.pf --no-other-rules", 2),
            ("--no-other-rules", 2),
            ("p.pf --rules empty.rules", 1),
            ("p.pf --rules empty.rules --no-other-rules", 1),
            (
                "p.pf --rules empty.rules --rules lax.rules --no-other-rules",
                0,
            ),
        ] {
            let (status, kinds) = audit(&folder, &brought, arguments);
            let found = kinds.iter().filter(|&kind| kind == "unnamed-rules").count();
            assert_eq!(
                (status, found),
                (unnamed.min(1) as i32, unnamed),
                "{arguments}"
            );
        }
    }
    assert_eq!(folder.run("pump.pcert src/pump.pf --no-other-rules").0, 0);
}
