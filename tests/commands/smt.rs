//! The subcommands `smt` and `vcs`, run as a user would.

use std::fs::{self, File};

use crate::support::{Scratch, pasver};

const UNSAT: &str = "(set-logic QF_UFLIA) (declare-fun f (Int) Int) (declare-const x Int)
(assert (< 0 x 2)) (assert (distinct (f x) (f 1))) (check-sat)";

/// Runs `pasver` in a new folder with the file `input`, which is its standard input too.
fn run(input: &str, arguments: &[&str]) -> (Scratch, i32, String) {
    let folder = Scratch::with("input", input);
    let stdin = File::open(folder.path("input")).unwrap();
    let output = pasver(folder.folder(), arguments)
        .stdin(stdin)
        .output()
        .unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    (folder, output.status.code().unwrap(), text)
}

#[test]
fn unsat_comes_with_a_certificate() {
    for (arguments, certificate) in [
        (&["smt", "input"][..], "input.pcert"),
        (&["smt"], "stdin.pcert"),
        (&["smt", "-", "-o", "out"], "out"),
    ] {
        let (folder, status, text) = run(UNSAT, arguments);
        assert_eq!((status, text.as_str()), (0, "unsat\n"));
        let report = pascheck::check(&folder.read(certificate)).unwrap();
        assert_eq!((report.goals, report.open.len()), (1, 0));
    }
}

#[test]
fn sat_comes_with_a_model_and_no_certificate() {
    let script = "(declare-const x Int) (assert (= (* 3 x) (- 6))) (check-sat) (get-model)";
    let (folder, status, text) = run(script, &["smt", "input"]);
    assert_eq!(status, 0);
    assert_eq!(text, "sat\n(\n  (define-fun x () Int (- 2))\n)\n");
    assert!(!folder.path("input.pcert").exists());
}

#[test]
fn quantifiers_may_share_a_body_and_bind_different_numbers_of_variables() {
    let script = "(assert (xor
  (ite (forall ((b Bool) (x Bool)) (forall ((y Bool) (c Bool)) y))
       (exists ((b Bool)) (forall ((c Bool)) b))
       (forall ((x Bool)) x))
  (ite (forall ((b Bool) (x Bool)) (forall ((y Bool) (c Bool)) b))
       (exists ((b Bool)) (forall ((c Bool)) b))
       (forall ((x Bool)) x))))
(check-sat)";
    let (folder, status, text) = run(script, &["smt", "input"]);
    assert_eq!((status, text.as_str()), (0, "unsat\n"));
    let report = pascheck::check(&folder.read("input.pcert")).unwrap();
    assert_eq!((report.goals, report.open.len()), (1, 0));
}

#[test]
fn a_spent_budget_is_unknown() {
    let (_, status, text) = run(UNSAT, &["smt", "--budget", "0"]);
    assert_eq!((status, text.as_str()), (1, "unknown\n"));
}

#[test]
fn refusals_give_no_answer_and_lose_no_file() {
    let (_, status, text) = run("\n  (get-proof)", &["smt", "input"]);
    assert_eq!(status, 2);
    assert_eq!(
        text,
        "(error \"input:2:4: the command `get-proof` is not supported\")\n"
    );
    for output in ["input", "missing/out.pcert"] {
        let (folder, status, text) = run(UNSAT, &["smt", "input", "-o", output]);
        assert!(status == 2 && text.starts_with("(error"), "{text}");
        assert_eq!(fs::read_to_string(folder.path("input")).unwrap(), UNSAT);
    }
}

#[test]
fn vcs_writes_a_script_for_each_unit() {
    let program = "program two;
        procedure twice(n: integer; var r: integer);
        begin r := n + n end;
        begin end.";
    let (folder, status, _) = run(program, &["vcs", "input", "--smtlib", "goals"]);
    assert_eq!(status, 0);
    assert_eq!(fs::read_dir(folder.path("goals")).unwrap().count(), 2);
    let script = fs::read_to_string(folder.path("goals/1-twice.smt2")).unwrap();
    assert!(
        script.contains(", line 3, ") && script.contains("(check-sat)"),
        "{script}"
    );
    assert_eq!(run("program", &["vcs", "input", "--smtlib", "goals"]).1, 2);
}

#[test]
fn line_ends_cannot_make_a_satisfiable_script_unsat() {
    for script in [
        "(declare-const |p\rq| Bool) (assert (let ((|p\nq| false)) |p\rq|)) (check-sat)",
        "; a comment, for some solvers to the line feed\r(assert false)\n(check-sat)",
    ] {
        let (folder, status, text) = run(script, &["smt", "input"]);
        assert!(status == 2 && text.contains("carriage return"), "{text}");
        assert!(!folder.path("input.pcert").exists());
    }
}
