//! What `--html` and `--attestation` replace, and what a failed audit leaves behind.

use std::fs;

use crate::folder::Folder;
use crate::support::{PUMP, certify, claim_of};

const BOTH: &str = "--html r.html --attestation r.json";

fn says_valid(folder: &Folder, name: &str) -> bool {
    let text = fs::read_to_string(folder.0.join(name)).unwrap_or_default();
    text.contains("<strong>valid<") || text.contains("\"verdict\": \"valid\"")
}

fn audit_successfully(folder: &Folder) {
    assert_eq!(folder.run(&format!("pump.pcert {BOTH}")).0, 0);
    assert!(says_valid(folder, "r.html") && says_valid(folder, "r.json"));
}

#[test]
fn a_report_replaces_only_a_report_of_its_kind() {
    let folder = Folder::new("kinds");
    audit_successfully(&folder);
    folder.write("copy.pcert", certify(&claim_of(PUMP.as_bytes())));
    folder.write(
        "index.html",
        "<!DOCTYPE html>\n<title>Audit of 2026</title>",
    );
    folder.write("other.json", r#"{"predicateType": "urn:other"}"#);
    folder.write("bundle.json", folder.read("r.json").repeat(2));
    let others = [
        "src/pump.pf",
        "copy.pcert",
        "index.html",
        "other.json",
        "bundle.json",
    ];
    for (flag, other_report) in [("--html", "r.json"), ("--attestation", "r.html")] {
        for name in others.into_iter().chain([other_report]) {
            let before = fs::read(folder.0.join(name)).unwrap();
            let (status, text) = folder.run(&format!("pump.pcert {flag} {name}"));
            assert!(status == 2 && text.contains("is not the"), "{name}: {text}");
            assert_eq!(folder.run(&format!("missing.pcert {flag} {name}")).0, 2);
            assert_eq!(fs::read(folder.0.join(name)).unwrap(), before, "{name}");
        }
    }
    audit_successfully(&folder);
    // An empty file, as from mktemp, holds nothing to lose.
    folder.write("r.html", "");
    audit_successfully(&folder);
}

#[test]
fn a_failed_audit_leaves_no_report_that_says_valid() {
    let folder = Folder::new("stale");
    let faulty = PUMP.replace("speed <= top", "speed < top");
    folder.write("open.pcert", certify(&claim_of(faulty.as_bytes())));
    folder.write("src/faulty.pf", faulty);
    for arguments in [
        "open.pcert",
        "pump.pcert src/faulty.pf",
        "src/pump.pf",
        "missing.pcert",
        "pump.pcert missing.pf",
        "pump.pcert --rules missing",
        "pump.pcert --rules",
        "pump.pcert --bogus",
        "pump.pcert --html twice.html",
        "",
    ] {
        audit_successfully(&folder);
        let (status, text) = folder.run(&format!("{arguments} {BOTH}"));
        assert!(!says_valid(&folder, "r.html"), "{arguments}");
        assert!(!says_valid(&folder, "r.json"), "{arguments}");
        assert!(
            status != 0 && text.contains("the older r.json is removed"),
            "{text}"
        );
    }
    for (arguments, report) in [
        ("--html r.html --attestation no/folder", "r.html"),
        ("--html no/folder --attestation r.json", "r.json"),
        ("--html src/pump.pf/below --attestation r.json", "r.json"),
    ] {
        audit_successfully(&folder);
        assert_eq!(folder.run(&format!("pump.pcert {arguments}")).0, 2);
        assert!(!says_valid(&folder, report), "{arguments}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_is_a_failed_audit() {
    let folder = Folder::new("full");
    for arguments in ["--help", "pump.pcert --json", &format!("pump.pcert {BOTH}")] {
        audit_successfully(&folder);
        let mut command = folder.command(arguments);
        let output = command.stdout(fs::File::create("/dev/full").unwrap());
        assert_eq!(output.output().unwrap().status.code(), Some(2));
    }
    assert!(!says_valid(&folder, "r.html") && !says_valid(&folder, "r.json"));
    let mut command = folder.command("pump.pcert");
    let unwritable = command.stdout(fs::File::open("/dev/null").unwrap());
    assert_eq!(unwritable.output().unwrap().status.code(), Some(2));
    for flag in ["--html", "--attestation"] {
        assert_eq!(folder.run(&format!("pump.pcert {flag} /dev/full")).0, 2);
    }
}

#[cfg(unix)]
#[test]
fn an_audit_that_is_killed_leaves_no_older_report() {
    use std::io::Write;
    use std::process::Stdio;

    let folder = Folder::new("killed");
    audit_successfully(&folder);
    let mut command = folder.command(&format!("- {BOTH}"));
    let mut audit = command.stdin(Stdio::piped()).spawn().unwrap();
    // No pipe holds this much, so the audit has started to read when the write returns.
    let input = audit.stdin.as_mut().unwrap();
    input.write_all(&vec![0; 4 << 20]).unwrap();
    audit.kill().unwrap();
    audit.wait().unwrap();
    assert!(!says_valid(&folder, "r.html") && !says_valid(&folder, "r.json"));
}

#[cfg(unix)]
#[test]
fn a_link_counts_as_the_file_that_it_leads_to() {
    use std::os::unix::fs::symlink;

    let folder = Folder::new("links");
    symlink("src/pump.pf", folder.0.join("source.html")).unwrap();
    assert_eq!(folder.run("pump.pcert --html source.html").0, 2);
    assert_eq!(folder.read("src/pump.pf"), PUMP);

    symlink("src/latest.html", folder.0.join("r.html")).unwrap();
    audit_successfully(&folder);
    assert!(says_valid(&folder, "src/latest.html"));
    assert_eq!(folder.run("missing.pcert --html r.html").0, 2);
    assert!(!says_valid(&folder, "src/latest.html"));
    assert!(folder.0.join("r.html").is_symlink());
}
