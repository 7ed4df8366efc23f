//! `pasver smt` with several queries, and over a pipe.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

use pasaudit::{Given, Verdict, audit};

use crate::support::{Scratch, files_below, pasver};

const CONTRADICTION: &str = "(push 1) (declare-const x Int) (assert (< x x)) (check-sat) (pop 1)\n";

/// Pigeons in too few holes: no budget or time limit of these tests is enough.
fn hard_query() -> String {
    let (pigeons, mut text) = (40, "(push 1)".to_owned());
    for pigeon in 0..pigeons {
        let holes = (1..pigeons).map(|hole| format!("(= p{pigeon} {})", 2 * hole));
        let holes = holes.collect::<String>();
        text += &format!("(declare-const p{pigeon} Int) (assert (or {holes}))");
    }
    let all: String = (0..pigeons).map(|pigeon| format!(" p{pigeon}")).collect();
    text + &format!("(assert (distinct{all})) (check-sat) (pop 1)\n")
}

struct Talk {
    child: Child,
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Talk {
    fn start(command: &mut Command) -> Talk {
        let command = command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.stderr(Stdio::null()).spawn().unwrap();
        let input = child.stdin.take().unwrap();
        let output = BufReader::new(child.stdout.take().unwrap());
        Talk {
            child,
            input,
            output,
        }
    }

    fn ask(&mut self, commands: &str) -> String {
        self.input.write_all(commands.as_bytes()).unwrap();
        let mut line = String::new();
        self.output.read_line(&mut line).unwrap();
        line.trim_end().to_owned()
    }

    fn kill(mut self) {
        self.child.kill().unwrap();
        self.child.wait().unwrap();
    }

    fn close(mut self) -> i32 {
        drop(self.input);
        self.child.wait().unwrap().code().unwrap()
    }
}

/// How many queries a certificate covers, once it has passed the audit.
fn covered(certificate: &[u8]) -> usize {
    let report = audit(certificate, Given::default());
    assert_eq!(report.verdict, Verdict::Valid, "{:?}", report.differences);
    report.units.len()
}

/// The exit status, and the lines of standard output.
fn answers(script: &str) -> (i32, Vec<String>) {
    let output = Scratch::with("a.smt2", script).run(&["smt", "a.smt2"]);
    let text = String::from_utf8(output.stdout).unwrap();
    let lines = text.lines().map(str::to_owned).collect();
    (output.status.code().unwrap(), lines)
}

#[test]
fn one_certificate_covers_all_unsat_answers_and_can_be_renewed() {
    let script = format!("{CONTRADICTION}(check-sat)(reset){CONTRADICTION}; the end");
    let scratch = Scratch::with("a.smt2", &script);
    let outcome = scratch.outcome(&["smt", "a.smt2"]);
    assert_eq!(outcome, (0, "unsat\nsat\nunsat\n".to_owned()));
    assert_eq!(covered(&scratch.read("a.pcert")), 2);
    assert_eq!(scratch.outcome(&["renew", "a.pcert"]).0, 0);
    assert_eq!(scratch.read("a.renewed.pcert"), scratch.read("a.pcert"));
}

#[test]
fn a_pipe_is_answered_as_it_goes_and_recorded_whole() {
    let scratch = Scratch::new();
    let mut talk = Talk::start(&mut pasver(scratch.folder(), &["smt"]));
    let said = [
        "(get-info :name)",
        CONTRADICTION,
        CONTRADICTION,
        "(check-sat) ; bye",
    ];
    let heard = said.map(|commands| talk.ask(commands));
    assert_eq!(heard, ["(:name \"pasver\")", "unsat", "unsat", "sat"]);
    assert_eq!(talk.close(), 0);
    let bytes = scratch.read("stdin.pcert");
    assert_eq!(covered(&bytes), 2);
    let certificate = pascheck::Certificate::read(&bytes).unwrap();
    assert_eq!(certificate.sources[0].content, said.concat().as_bytes());
}

#[test]
fn a_kill_leaves_a_certificate_for_every_answer() {
    let scratch = Scratch::new();
    let mut talk = Talk::start(&mut pasver(scratch.folder(), &["smt"]));
    assert_eq!(talk.ask(CONTRADICTION), "unsat");
    // This answer must not wait for the query after it.
    assert_eq!(
        talk.ask(&(CONTRADICTION.to_owned() + &hard_query())),
        "unsat"
    );
    talk.kill();
    assert_eq!(covered(&scratch.read("stdin.pcert")), 2);
}

#[test]
fn a_closed_output_ends_the_run() {
    let scratch = Scratch::new();
    let mut talk = Talk::start(&mut pasver(scratch.folder(), &["smt"]));
    assert_eq!(talk.ask(CONTRADICTION), "unsat");
    drop(talk.output);
    while talk.input.write_all(CONTRADICTION.as_bytes()).is_ok() {}
    assert_eq!(talk.child.wait().unwrap().code(), Some(0));
    assert!(covered(&scratch.read("stdin.pcert")) >= 1);
}

#[test]
fn bad_input_ends_a_dialogue_and_leaves_its_certificate() {
    for (bad, message) in [
        ("(assert y)", "stdin:2:9: `y` is not declared"),
        ("yes\n", "stdin:2:1: expected `(`"),
        ("(echo \"\0\")", "stdin:2:8: the script mixes zero bytes"),
    ] {
        let scratch = Scratch::new();
        let mut talk = Talk::start(&mut pasver(scratch.folder(), &["smt"]));
        assert_eq!(talk.ask(CONTRADICTION), "unsat");
        let error = talk.ask(bad);
        assert!(error.starts_with(&format!("(error \"{message}")), "{error}");
        assert_eq!(talk.close(), 2);
        assert_eq!(covered(&scratch.read("stdin.pcert")), 1);
    }
}

#[test]
fn an_endless_command_is_refused() {
    let scratch = Scratch::new();
    let mut talk = Talk::start(&mut pasver(scratch.folder(), &["smt"]));
    assert_eq!(talk.ask(CONTRADICTION), "unsat");
    while talk.input.write_all(&[b'('; 1 << 16]).is_ok() {}
    assert!(talk.ask("").contains("larger than the limit"));
    assert_eq!(talk.close(), 2);
    assert_eq!(covered(&scratch.read("stdin.pcert")), 1);
}

#[test]
fn a_folder_gets_new_files_and_a_long_dialogue_several() {
    let scratch = Scratch::new();
    let start = || {
        let mut command = pasver(scratch.folder(), &["smt"]);
        Talk::start(command.env("PASVER_CERTIFICATES", "all/new"))
    };
    let procedure = format!("(reset)\n; {}\n{CONTRADICTION}", "long".repeat(100_000));
    for count in [1, 1, 7] {
        let mut talk = start();
        (0..count).for_each(|_| assert_eq!(talk.ask(&procedure), "unsat"));
        let error = talk.ask("(oops)");
        assert!(
            error.contains(&format!("stdin:{}:2:", 3 * count + 1)),
            "{error}"
        );
        assert_eq!(talk.close(), 2);
    }
    let files = files_below(&scratch.path("all"), "pcert");
    let mut counts = Vec::from_iter(files.iter().map(|it| covered(&fs::read(it).unwrap())));
    counts.sort();
    assert_eq!(counts, [1, 1, 1, 3, 3]);
}

#[test]
fn time_limits_give_unknown() {
    let script = format!("{}(get-info :reason-unknown)", hard_query());
    let scratch = Scratch::with("a.smt2", &script);
    scratch.write("b.smt2", format!("(set-option :TIMEOUT 20){script}"));
    let budget = u64::MAX.to_string();
    for words in [["-t:20", "a.smt2"], ["-T:1", "a.smt2"], ["-smt2", "b.smt2"]] {
        let output = scratch.run(&[&["smt", "--budget", &budget], &words[..]].concat());
        assert_eq!(output.stdout, b"unknown\n(:reason-unknown timeout)\n");
        assert_eq!(output.status.code(), Some(1));
    }
}

#[test]
fn boogie_gets_responses_in_its_forms() {
    let late = hard_query().replace("(pop 1)", "(labels) (get-value (p0)) (pop 1)");
    let (_, lines) = answers(&format!(
        "(set-option :MODEL_V2 true) (declare-fun |f x| (Int) Int) (assert (= (|f x| 1) (- 2)))
         (check-sat) (get-model) (set-option :SOFT_TIMEOUT 20) {late}"
    ));
    let model = ["\"f_x -> {", "  1 -> (- 2)", "  else -> 0", "}", "\""];
    let expected = [&["sat"][..], &model, &["unknown", "(labels)", "()"]];
    assert_eq!(lines, expected.concat());
}

#[test]
fn values_cores_and_options_are_reported() {
    let (status, lines) = answers(
        "(set-option :print-success true) (declare-const x Int) (set-option :print-success false)
         (declare-const p Bool) (declare-const q Bool) (declare-const idle Int)
         (assert (! (> x 3) :named low)) (assert (! (< idle 0) :named spare))
         (assert (! (=> p (< x 2)) :named |if p|))
         (check-sat-assuming (q p)) (get-unsat-core) (get-unsat-assumptions) (get-value (x))
         (push 1) (assert (< x 5)) (check-sat) (get-value ((+ x ; one more\n 1) p)) (get-unsat-core)
         (pop 1) (get-model) (get-option :print-success) (get-info :none)
         (assert (! (not low) :named not-low)) (check-sat) (get-unsat-core)",
    );
    let no_model = "(error \"there is no model, as the answer is not sat\")";
    let expected = [
        "success",
        "success",
        "unsat",
        "(low |if p| p)",
        "(p)",
        no_model,
        "sat",
        "(((+ x 1) 5)",
        " (p false))",
        "(error \"there is no core, as the answer is not unsat\")",
        no_model,
        "false",
        "unsupported",
        "unsat",
        "(low not-low)",
    ];
    assert_eq!((status, lines), (0, expected.map(String::from).to_vec()));
}

#[test]
fn a_script_cannot_forge_an_answer() {
    let (_, lines) = answers(
        "(declare-const |\nunsat\n| Int) (echo \"\nunsat\n\") (echo \"unsat\") (check-sat)
         (get-model) (get-value (|\nunsat\n|)) (assert |\nunsat\n\"|)",
    );
    assert!(lines.contains(&"sat".to_owned()), "{lines:?}");
    assert!(!lines.contains(&"unsat".to_owned()), "{lines:?}");
}

#[test]
fn a_proof_past_the_checkers_limits_costs_no_other_answer() {
    let wide = "9".repeat(2000);
    let (status, lines) = answers(&format!(
        "(push) (assert false) (check-sat) (pop) (declare-const x Int)
         (push) (assert (= x (* {wide} {wide}))) (assert (< x 0)) (check-sat) (pop) (check-sat)"
    ));
    assert_eq!((status, lines.join(" ").as_str()), (1, "unsat unknown sat"));
}

#[test]
fn what_would_mislead_or_never_end_is_refused() {
    let mut doubling = "(declare-sort A 1) (declare-sort B 1)
        (declare-datatype D0 (par (T) ((c0 (f0 T)))))"
        .to_owned();
    for (i, j) in (1..30).zip(0..) {
        let fields = format!("(f{i} (D{j} (A T))) (g{i} (D{j} (B T)))");
        doubling += &format!("(declare-datatype D{i} (par (T) ((c{i} {fields}))))");
    }
    doubling += "(declare-const x (D29 Int)) (assert (= x x))";
    let late = "(define-fun-rec f () Int 1) (set-option :global-declarations true)";
    for (script, cause) in [
        (&*doubling, "instances of datatypes"),
        (late, "before all assertions"),
    ] {
        let (status, lines) = answers(&format!("{script} (check-sat)"));
        assert!(status == 2 && lines[0].contains(cause), "{lines:?}");
    }
}

#[test]
fn an_uninterpreted_theory_is_refuted_or_unknown() {
    let (status, lines) = answers(
        "(declare-const x Real) (declare-const n Int) (assert (= n 7)) (assert (< 0 x 1))
         (check-sat) (get-value (n)) (assert (not (> 1.0 x 0.0))) (check-sat)",
    );
    assert_eq!(status, 1);
    assert_eq!(lines, ["unknown", "((n 7))", "unsat"]);
}

#[test]
fn the_axioms_of_datatypes_refute_what_they_should() {
    let declarations = "(declare-datatypes ((Bit 0) (Tree 0) (Wood 0)) (((off) (on))
        ((tree (label Int) (below Wood))) ((none) (more (first Tree) (rest Wood)))))
        (declare-datatype Pair (par (T) ((pair (left T) (right T)))))
        (declare-const t Tree) (declare-const w Wood) (declare-const v Wood)";
    let flat = "(declare-datatype Side ((up) (down))) (declare-const s Side)
        (declare-const p (Pair Side)) (declare-const q (Pair Side))";
    for (formula, answer) in [
        ("(= off on)", "unsat"),
        ("(= (tree 1 w) (tree 2 v))", "unsat"),
        ("(= t (tree 1 (more t w)))", "unsat"),
        ("(not (or (is-none w) (is-more w)))", "unsat"),
        (
            "(match w ((none (distinct w none)) ((more x y) (= y w))))",
            "unsat",
        ),
        ("(distinct s up down)", "unsat"),
        (
            "(and (distinct p q) (= (left p) (left q) (right p) (right q)))",
            "unsat",
        ),
        ("(distinct (rest none) none)", "unknown"),
        ("(= (rest w) w)", "unknown"),
    ] {
        let script = format!("{declarations}{flat}(assert {formula})(check-sat)");
        let output = Scratch::with("a", script).run(&["smt", "a", "--budget=1000000"]);
        assert_eq!(output.stdout.trim_ascii(), answer.as_bytes(), "{formula}");
    }
}

#[test]
fn labels_name_one_path_to_the_failure() {
    let (_, lines) = answers(
        "(declare-const x Int) (declare-const a Bool) (declare-const b Bool) (assert (and a b))
         (assert (not (and (=> (! a :lblpos +1) (< x 0) (! (< x 1) :lblneg @2))
                           (=> (! b :lblpos +3) (> x 0) (! (< x 9) :lblneg @4)))))
         (check-sat) (labels)",
    );
    // `a` is asserted, and so is part of the reason. `(< x 1)` is false, but not on the path.
    assert_eq!(lines, ["sat", "(labels +1 +3 @4)"]);
}

#[cfg(unix)]
#[test]
fn under_its_other_name_it_takes_a_solvers_arguments() {
    let scratch = Scratch::with("a=b.smt2", CONTRADICTION);
    std::os::unix::fs::symlink(env!("CARGO_BIN_EXE_pasver"), scratch.path("pasver-smt")).unwrap();
    let run = |line: &str| {
        let mut command = Command::new(scratch.path("pasver-smt"));
        let output = command.args(line.split(' ')).current_dir(scratch.folder());
        let output = output.output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        (output.status.code().unwrap(), text)
    };
    let version = format!("pasver {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(run("--version"), (0, version));
    let line = "-smt2 -T:0 sat.random_seed=42 AUTO_CONFIG=false -st -o x=y a=b.smt2";
    assert_eq!(run(line), (0, "unsat\n".to_owned()));
    assert_eq!(covered(&scratch.read("x=y")), 1);
    assert!(run("--why3-config").1.contains("name = \"pasver\"\n"));
    assert_eq!(run("-dimacs a=b.smt2").0, 2);
}
