//! What each command may replace, and what it does when it cannot write.

use std::fs;

use crate::support::{Scratch, pasver};

const FINE: &str = "program fine; var n: 0..9; begin n := 1; assert(n < 2) end.";
const UNSAT: &str = "(assert false) (check-sat)";

/// Holds a program, a script and the program's certificate.
fn scratch() -> Scratch {
    let scratch = Scratch::with("a.pf", FINE);
    scratch.write("s.smt2", UNSAT);
    assert_eq!(scratch.outcome(&["a.pf", "-o", "old.pcert"]).0, 0);
    scratch
}

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn a_file_is_replaced_only_by_one_of_its_kind() {
    let own_script = "; mine\n(set-logic ALL)\n(assert true)\n(check-sat)\n";
    for (line, target) in [
        ("a.pf -o b.pf", "b.pf"),
        ("a.pf", "a.pcert"),
        ("a.pf --unit fine --partial -o b.pf", "b.pf"),
        ("a.pf -dvcg", "a_d/p3-vcs"),
        ("smt s.smt2 -o b.pf", "b.pf"),
        ("smt s.smt2", "s.pcert"),
        ("vcs a.pf --smtlib goals", "goals/1-fine.smt2"),
        ("renew old.pcert -o b.pf", "b.pf"),
        ("renew old.pcert", "old.renewed.pcert"),
    ] {
        let scratch = scratch();
        for foreign in [FINE, own_script] {
            scratch.write(target, foreign);
            let (status, text) = scratch.outcome(&words(line));
            assert_eq!(scratch.read(target), foreign.as_bytes(), "{line}");
            assert!(
                status == 2 && text.contains("it exists, and is not"),
                "{text}"
            );
        }
        // First an empty file, as from mktemp, and then the command's own output.
        scratch.write(target, "");
        for _ in 0..2 {
            assert_eq!(scratch.outcome(&words(line)).0, 0, "{line}");
            assert!(!scratch.read(target).is_empty(), "{line}");
        }
    }
}

#[test]
fn an_empty_source_is_not_taken_for_a_free_name() {
    let scratch = Scratch::with("a.pf", "program a; {$I:empty} begin end.");
    scratch.write("empty", "");
    assert_eq!(scratch.outcome(&["a.pf", "-o", "empty"]).0, 2);
    assert_eq!(scratch.read("empty"), b"");
}

#[cfg(unix)]
#[test]
fn a_link_counts_as_the_file_that_it_leads_to() {
    let scratch = scratch();
    scratch.write("b.pf", FINE);
    std::os::unix::fs::symlink("b.pf", scratch.path("a.pcert")).unwrap();
    assert_eq!(scratch.outcome(&["a.pf"]).0, 2);
    assert_eq!(scratch.read("b.pf"), FINE.as_bytes());
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_part_way_leaves_the_older_file_whole() {
    let scratch = scratch();
    let lines = "commands write more than the limit allows\n".repeat(100);
    let many = "assert(n < 2);".repeat(100);
    let large = format!("{{{lines}}} program a; var n: 0..1; begin n := 1; {many} end.");
    let names = |folder| fs::read_dir(scratch.path(folder)).unwrap().count();
    for (line, target, folder) in [
        ("a.pf --no-cache -o old.pcert", "old.pcert", "."),
        ("vcs a.pf --smtlib goals", "goals/1-a.smt2", "goals"),
    ] {
        scratch.write("a.pf", "program a; begin end.");
        assert_eq!(scratch.outcome(&words(line)).0, 0);
        let before = (scratch.read(target), names(folder));
        scratch.write(
            "a.pf",
            large.replace("n := 1", "n := 1; while n > 0 do n := n - 1"),
        );
        let limited = format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" {line}");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &limited, env!("CARGO_BIN_EXE_pasver")]);
        let output = shell.current_dir(scratch.folder()).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!((scratch.read(target), names(folder)) == before, "{line}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn lost_output_is_a_failure() {
    let scratch = scratch();
    for line in [
        "smt s.smt2",
        "run a.pf",
        "a.pf",
        "a.pf --format json",
        "a.pf --format sarif",
        "a.pf --watch",
        "vcs a.pf --smtlib goals",
        "show old.pcert",
        "renew old.pcert",
        "completions bash",
        "--help",
        "--version",
    ] {
        let mut command = pasver(scratch.folder(), &words(line));
        let command = command.stdout(fs::File::create("/dev/full").unwrap());
        let output = command.output().unwrap();
        let complaint = String::from_utf8(output.stderr).unwrap();
        assert_eq!(output.status.code(), Some(2), "{line}");
        assert!(
            complaint.contains("cannot write to standard output"),
            "{line}"
        );
    }
    for line in ["smt s.smt2", "show old.pcert"] {
        let mut command = pasver(scratch.folder(), &words(line));
        let unwritable = command.stdout(fs::File::open("/dev/null").unwrap());
        assert_eq!(
            unwritable.output().unwrap().status.code(),
            Some(2),
            "{line}"
        );
    }
    for line in ["a.pf", "smt s.smt2", "renew old.pcert"] {
        let (status, text) = scratch.outcome(&words(&format!("{line} -o /dev/full")));
        assert!(status == 2 && text.contains("cannot write"), "{text}");
    }
}
