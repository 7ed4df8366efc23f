//! What the reader makes of scripts, and what it refuses.

use pasver_certificates::Term;
use pasver_smtlib::read;

const PRELUDE: &str = "(set-logic QF_AUFLIA) (declare-const p Bool) (declare-const q Bool)
    (declare-const r Bool) (declare-const x Int) (declare-const y Int) (declare-const z Int)
    (declare-fun f (Int) Int) (declare-const a (Array Int Int))\n";

fn formulas(commands: &str) -> Vec<Term> {
    let script = read(
        "a.smt2",
        format!("{PRELUDE}{commands}(check-sat)").as_bytes(),
    );
    let script = script.unwrap_or_else(|error| panic!("{commands}: {error}"));
    script
        .unit()
        .items
        .iter()
        .map(|item| item.formula)
        .collect()
}

/// The table stores equal terms once, so two assertions read alike if they are the same term.
fn assert_alike(definitions: &str, one: &str, other: &str) {
    let found = formulas(&format!("{definitions}(assert {one})(assert {other})"));
    assert_eq!(found[0], found[1], "{one} and {other}");
}

#[test]
fn operators_have_their_definitions() {
    for (one, other) in [
        ("(or p q)", "(not (and (not p) (not q)))"),
        ("(=> p q r)", "(not (and p q (not r)))"),
        ("(xor p q r)", "(not (= (not (= p q)) r))"),
        ("(= x y z)", "(and (= x y) (= y z))"),
        ("(distinct x y)", "(not (= x y))"),
        (
            "(distinct x y z)",
            "(and (distinct x y) (distinct x z) (distinct y z))",
        ),
        ("(< x y z)", "(and (not (<= y x)) (not (<= z y)))"),
        ("(>= x y)", "(<= y x)"),
        ("(> x y)", "(not (<= x y))"),
        ("(= z (- x y z))", "(= z (- (- x y) z))"),
        ("(= z (div x 2 3))", "(= z (div (div x 2) 3))"),
        ("(= z (abs x))", "(= z (ite (<= 0 x) x (- 0 x)))"),
        ("(= z (- (- 5)))", "(= z 5)"),
        ("((_ divisible 3) x)", "(= (mod x 3) 0)"),
    ] {
        assert_alike("", one, other);
    }
}

#[test]
fn nothing_is_simplified() {
    let found = formulas("(assert (and p p))(assert p)(assert (= x x))(assert (<= 0 1))");
    assert_ne!(found[0], found[1]);
    assert!(!found.contains(&Term::TRUE));
    assert_eq!(found[4], Term::FALSE);
}

#[test]
fn names_are_scoped() {
    assert_alike("", "(let ((x y) (y x)) (< x y))", "(< y x)");
    assert_alike("", "(and (let ((p q)) p) p)", "(and q p)");
    assert_alike(
        "",
        "(let ((x 1)) (let ((x (f x))) (= x |y|)))",
        "(= (f 1) y)",
    );
    assert_alike("", "(! (< x y) :weight (1 (2)) :named |let|)", "|let|");
    let less = "(define-fun less ((u Int) (v Int)) Bool (not (<= (+ v x) u)))";
    assert_alike(less, "(let ((x z)) (less x y))", "(< z (+ y x))");
    let swapped = format!("{less}(define-fun more ((u Int) (v Int)) Bool (less v u))");
    assert_alike(&swapped, "(more y z)", "(less z y)");
    assert_alike(
        "(define-fun no ((u Bool)) Bool (not u))",
        "(no (not p))",
        "p",
    );
}

#[test]
fn comments_and_strings_hide_commands() {
    let hidden = "; (assert p)\n(set-info :a \"\"\") (assert p)\")(set-info :b |) (assert p)|)";
    assert_eq!(formulas(hidden), [Term::FALSE]);
    assert_eq!(formulas("; note\r\n(assert true)").len(), 2);
}

#[test]
fn a_theory_outside_the_logic_leaves_its_names_free() {
    let text = "(set-logic QF_UF)(declare-sort Int 0)(declare-fun select (Int) Bool)(check-sat)";
    let script = read("a", text.as_bytes()).unwrap();
    assert_eq!(script.unit().table.signatures().len(), 1);
}

#[test]
fn other_encodings_and_line_ends_are_read() {
    let text = "\u{feff}; é\r\n(assert false)\r\n(check-sat)";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16] {
        let script = read("a", bytes).unwrap();
        assert_eq!(script.unit().goals().next().unwrap().position.line, 3);
    }
}

#[test]
fn every_kind_of_line_end_counts_once() {
    for end in ["\n", "\r\n", "\r\r\n", "\r"] {
        let lines = [
            "(set-info :source |two",
            "lines|) ; note",
            "(check-sat) ; done",
            "",
        ];
        let script = read("a", lines.join(end).as_bytes()).unwrap();
        let place = script.unit().goals().next().unwrap().position;
        assert_eq!((place.line, place.column), (3, 2), "{end:?}");
    }
}

#[test]
fn what_solvers_read_in_different_ways_is_refused() {
    let in_utf16 = |text: &str| Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    let two_scripts = [
        in_utf16(";"),
        b"\n(check-sat)(exit)".to_vec(),
        in_utf16("\n(assert false)(check-sat)"),
    ];
    let refusal = |bytes: &[u8]| read("a", bytes).unwrap_err().to_string();
    for (script, message) in [
        (
            &b"(declare-const |\r| Bool)(assert (let ((|\n| false)) |\r|))(check-sat)"[..],
            "1:16: this name holds a carriage return",
        ),
        (
            b"(declare-const |\n| Bool)(assert (and |\n| (not |\r\n|)))(check-sat)",
            "3:8: `\\r\\n` is not declared",
        ),
        (
            b"\n ; note\r(assert false)\n(check-sat)",
            "2:2: solvers disagree on whether a lone carriage return ends",
        ),
        (
            b"(assert (and true ;\rfalse\n))(check-sat)",
            "1:19: solvers disagree",
        ),
        (
            b"(assert true) ;\0\n(assert false)(check-sat)",
            "1:16: the script mixes zero bytes",
        ),
        (&two_scripts.concat(), "1:1: the script mixes zero bytes"),
    ] {
        assert!(refusal(script).starts_with(message), "{}", refusal(script));
    }
}

#[test]
fn deep_nesting_is_read() {
    let depth = 200_000;
    let text = format!(
        "{}p{}",
        "(let ((p (and p q))) (not ".repeat(depth),
        "))".repeat(depth)
    );
    let definition = format!("(define-fun g ((p Bool)) Bool {text})");
    assert_alike(&definition, "(g p)", &text);
}

#[test]
fn refusals_name_their_cause_and_place() {
    let deep_sort = format!("(declare-const b {})", "(Array Int ".repeat(100_000));
    let long_numeral = format!("(assert (= x {}))", "9".repeat(2001));
    let wide = format!("(assert (distinct {}))", "x ".repeat(6000));
    for (commands, column, message) in [
        ("(get-proof)", 2, "the command `get-proof` is not supported"),
        ("(push 1)(pop 2)", 10, "more levels than were pushed"),
        ("(set-logic HORN)", 12, "the logic `HORN` is not supported"),
        ("(set-logic QF_UF)", 2, "must come once"),
        ("(set-option :print-success true)", 2, "`:print-success`"),
        ("(check-sat)(check-sat)", 13, "a second `check-sat`"),
        ("(check-sat)(get-value (x))", 13, "not supported here"),
        ("(get-model)", 2, "must follow `check-sat`"),
        ("(assert p)", 11, "no `check-sat`"),
        ("(assert (forall () p))", 10, "needs a variable"),
        ("(assert (forall ((k Int)) k))", 10, "has sort Int"),
        ("(assert (exists ((k Int) (k Int)) p))", 27, "bound twice"),
        (
            "(assert (and (forall ((k Bool)) k) k))",
            36,
            "`k` is not declared",
        ),
        (
            "(assert (forall ((k Bool)) (! k :named n)))",
            33,
            "bound variable",
        ),
        ("(assert (= x 1.5))", 14, "`1.5` is not supported"),
        ("(assert (= x 01))", 14, "may not start with 0"),
        ("(assert x)", 9, "has sort Int, but Bool is needed"),
        (
            "(assert (= x p))",
            10,
            "argument 2 of `=` has sort Bool, not Int",
        ),
        ("(assert (= x (f x y)))", 15, "takes 1 argument, not 2"),
        ("(assert (select x x))", 10, "needs an array sort"),
        ("(assert (= a (store a x p)))", 15, "argument 3 of `store`"),
        ("(assert (ite p q x))", 10, "argument 2 of `ite`"),
        ("(assert (and))", 13, "expected a term, found `)`"),
        ("(assert (p q))", 10, "takes no arguments"),
        ("(assert (and p", 15, "the end of the script"),
        ("(assert |é\u{1b}|)", 9, "`é\\u{1b}` is not declared"),
        ("(assert (let ((u p) (u q)) u))", 22, "bound twice"),
        (
            "(assert (let ((u p)) (! q :named u)))",
            34,
            "already declared",
        ),
        ("(declare-const x Bool)", 16, "already declared"),
        ("(declare-fun div (Int) Int)", 14, "already declared"),
        ("(declare-const b Real)", 18, "the sort `Real`"),
        ("(declare-const b (_ BitVec 8))", 21, "the sort `BitVec`"),
        (
            "(declare-sort L 1)(declare-const b L)",
            36,
            "has 1 parameter",
        ),
        ("(declare-sort L 99999999999)", 17, "too large"),
        (
            "(define-fun g ((u Int)) Int (g u))",
            30,
            "`g` is not declared",
        ),
        (
            "(define-fun g ((u Int)) Int (! u :named n))",
            34,
            "on a parameter",
        ),
        ("(declare-const |\u{fffd}| Int)", 16, "broken character"),
        ("(set-info :a |open", 14, "no closing"),
        (&deep_sort, 366, "at most 63 names"),
        (&long_numeral, 14, "at most 2000 digits"),
        (&wide, 10, "expands to more than"),
    ] {
        let error = read("a", format!("{PRELUDE}{commands}").as_bytes()).unwrap_err();
        assert!(error.message.contains(message), "{message}: {error}");
        assert_eq!((error.line, error.column), (4, column), "{error}");
    }
}
