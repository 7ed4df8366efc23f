//! The units of queries: scopes, closures, guides, datatypes and uninterpreted theories.

use pasver_certificates::{Op, Table, Term};
use pasver_smtlib::{Command, Error, Query, Reader, read, read_queries};

const PRELUDE: &str = "(declare-const p Bool) (declare-const n Int) (declare-fun f (Int) Int)
    (declare-fun r (Int Int) Bool)\n";

fn queries(commands: &str) -> Result<Vec<Query>, Error> {
    let (mut reader, mut found) = (Reader::of(commands.into()), Vec::new());
    while let Some(command) = reader.next_command()? {
        if command == Command::Check {
            found.push(reader.query()?);
        }
    }
    Ok(found)
}

fn query(commands: &str) -> Query {
    let found = queries(&format!("{PRELUDE}{commands}(check-sat)"));
    let mut found = found.unwrap_or_else(|error| panic!("{commands}: {error}"));
    found.pop().unwrap()
}

/// A variable is its position, and a quantifier is `all[body](captured)`.
fn text(table: &Table, term: Term) -> String {
    let head = match table.op(term) {
        Op::Apply(symbol) => table.signature(symbol).name.clone(),
        Op::Numeral(numeral) => table.numeral_value(numeral).to_string(),
        Op::Variable(_, position) => format!("#{position}"),
        Op::Forall { body, .. } => format!("all[{}]", text(table, body)),
        other => format!("{other:?}").to_lowercase(),
    };
    let sign = if term.is_negated() { "!" } else { "" };
    match table.arguments(term) {
        [] => format!("{sign}{head}"),
        parts => format!("{sign}{head}({})", texts(table, parts).join(" ")),
    }
}

fn texts(table: &Table, terms: &[Term]) -> Vec<String> {
    terms.iter().map(|&term| text(table, term)).collect()
}

fn assumptions(query: &Query) -> Vec<String> {
    let items = query.unit.items.iter().filter(|item| item.goal.is_none());
    let formulas = Vec::from_iter(items.map(|item| item.formula));
    texts(&query.unit.table, &formulas)
}

fn assert_reads(declarations: &str, formula: &str, expected: &str) {
    let found = query(&format!("{declarations}(assert {formula})"));
    assert_eq!(assumptions(&found)[0], expected, "{formula}");
}

#[test]
fn a_quantifier_captures_only_what_it_uses() {
    for (formula, expected) in [
        ("(forall ((x Int) (y Int)) (r y x))", "all[r(#1 #0)]"),
        ("(exists ((x Int)) (r x n))", "!all[!r(#0 n)]"),
        (
            "(forall ((x Int) (y Int)) (exists ((z Int)) (r z y)))",
            "all[!all[!r(#1 #0)](#1)]",
        ),
        (
            "(forall ((x Int)) (forall ((z Int)) (r z z)))",
            "all[all[r(#0 #0)]]",
        ),
        (
            "(forall ((x Int)) (forall ((y Int)) (forall ((z Int)) (r x z))))",
            "all[all[all[r(#0 #1)](#0)](#0)]",
        ),
        (
            "(forall ((x Int)) (forall ((z Int)) (! (r z z) :pattern ((r x z)))))",
            "all[all[r(#1 #1)](#0)]",
        ),
    ] {
        assert_reads("", formula, expected);
    }
}

#[test]
fn no_binder_captures_a_name_from_outside() {
    let below = "(define-fun below ((x Int)) Bool (exists ((y Int)) (r y x)))";
    for (formula, expected) in [
        (
            "(forall ((x Int)) (let ((y (f x))) (forall ((x Int)) (r x y))))",
            "all[all[r(#1 f(#0))](#0)]",
        ),
        (
            "(forall ((x Int)) (and (forall ((x Int)) (r x 0)) (r x 1)))",
            "all[and(all[r(#0 0)] r(#0 1))]",
        ),
        ("(let ((y n)) (forall ((n Int)) (r n y)))", "all[r(#0 n)]"),
        (
            "(forall ((y Int)) (below (f y)))",
            "all[!all[!r(#1 #0)](f(#0))]",
        ),
        ("(below 3)", "!all[!r(#1 #0)](3)"),
        (
            "(forall ((x Int)) (let ((q (forall ((y Int)) (r x y)))) (forall ((y Int)) (= q (r y y)))))",
            "all[all[equal(all[r(#0 #1)](#0) r(#1 #1))](#0)]",
        ),
    ] {
        assert_reads(below, formula, expected);
    }
}

#[test]
fn attributes_become_guides_and_unusable_ones_are_dropped() {
    let found = query(
        "(assert (forall ((x Int)) (! (r x n) :qid |a b| :pattern ((f x) (not (r x x)))
            :pattern ((missing x)) :pattern (x) :pattern () :pattern ((let ((p 1) (p 2)) p))
            :pattern ((f p)) :pattern 7 :no-pattern (r n x) :weight 0)))
         (assert p)",
    );
    let ([guide], table) = (&found.guides[..], &found.unit.table) else {
        panic!("{:?}", found.guides);
    };
    assert_eq!(text(table, guide.body), "r(#0 n)");
    assert_eq!(guide.patterns.len(), 1);
    assert_eq!(texts(table, &guide.patterns[0]), ["f(#0)", "r(#0 #0)"]);
    assert_eq!(texts(table, &guide.non_patterns), ["r(n #0)"]);
    assert_eq!(guide.weight, 0);
    assert_eq!(assumptions(&found), ["all[r(#0 n)]", "p"]);
}

#[test]
fn a_unit_holds_what_is_in_force() {
    let script = "(declare-const p Bool) (assert p) (push 3) (declare-const gone Int)
        (assert (< gone 77)) (check-sat) (pop 1) (declare-const gone Bool) (assert gone)
        (check-sat-assuming ((not p))) (pop 2) (check-sat) (reset-assertions) (check-sat)
        (reset) (set-logic QF_UF) (declare-const div Bool) (assert div) (check-sat)";
    let found = queries(script).unwrap();
    let expected: [&[&str]; 5] = [
        &["p", "!atmost(77 gone)"],
        &["p", "gone", "!p"],
        &["p"],
        &[],
        &["div"],
    ];
    assert_eq!(Vec::from_iter(found.iter().map(assumptions)), expected);
    let table = &found[2].unit.table;
    assert_eq!((table.term_count(), table.signatures().len()), (2, 1));
}

#[test]
fn global_declarations_outlive_their_level() {
    let script = "(set-option :global-declarations true) (push 1) (declare-const p Bool)
        (assert p) (pop 1) (assert (not p)) (check-sat)";
    assert_eq!(assumptions(&queries(script).unwrap()[0]), ["!p"]);
}

#[test]
fn a_recursive_definition_is_an_equation() {
    let found = query("(define-funs-rec ((g ((x Int)) Int) (c () Int)) ((g (f x)) (g 0)))");
    let expected = ["all[equal(g(#0) g(f(#0)))]", "equal(c g(0))"];
    assert_eq!(assumptions(&found), expected);
}

const LIST: &str = "(declare-datatypes ((List 1)) ((par (T) ((nil) (cons (hd T) (tl (List T)))))))";

#[test]
fn a_datatype_in_use_has_its_axioms() {
    let older = "(declare-datatypes (T) ((List nil (cons (hd T) (tl List)))))";
    let single = "(declare-datatype List (par (T) ((nil) (cons (hd T) (tl (List T))))))";
    for declaration in [LIST, older, single] {
        let found = query(&format!(
            "{declaration} (declare-const unused (List Bool)) (declare-const l (List Int))
             (assert (= ((_ is cons) l) (is-nil (cons 1 (as nil (List Int))))))"
        ));
        let expected = [
            "equal(is-cons(l) is-nil(cons(1 nil)))",
            "and(is-nil(nil) !is-cons(nil))",
            "all[and(!is-nil(cons(#0 #1)) is-cons(cons(#0 #1)) equal(hd(cons(#0 #1)) #0) \
             equal(tl(cons(#0 #1)) #1) !atmost(rank(cons(#0 #1)) rank(#1)))]",
            "all[and(!and(is-nil(#0) !equal(#0 nil)) \
             !and(is-cons(#0) !equal(#0 cons(hd(#0) tl(#0)))) !and(!is-nil(#0) !is-cons(#0)))]",
        ];
        assert_eq!(assumptions(&found), expected);
        let patterns = found.guides[1].patterns.concat();
        let patterns = texts(&found.unit.table, &patterns);
        assert_eq!(patterns, ["is-nil(#0)", "hd(#0)", "tl(#0)", "is-cons(#0)"]);
        assert!(found.is_approximate);
    }
    assert!(!query(&format!("{LIST}(assert p)")).is_approximate);
}

#[test]
fn every_value_of_a_flat_datatype_is_taken_apart() {
    let found = query("(declare-datatype Bit ((off) (on))) (assert (= off on))");
    let patterns = found.guides[0].patterns.concat();
    assert_eq!(texts(&found.unit.table, &patterns), ["#0"]);
}

#[test]
fn match_tests_its_cases_in_order() {
    let declarations = format!("{LIST}(declare-const l (List Bool))");
    for (formula, expected) in [
        (
            "(match l ((nil p) ((cons p t) p)))",
            "ite(is-nil(l) p hd(l))",
        ),
        (
            "(match l (((cons h l) (is-nil l)) (x (is-cons x)) (nil p)))",
            "ite(is-cons(l) is-nil(tl(l)) is-cons(l))",
        ),
    ] {
        assert_reads(&declarations, formula, expected);
    }
}

#[test]
fn other_theories_are_uninterpreted() {
    let declarations = "(declare-const x Real) (declare-const b (_ BitVec 8))
        (declare-const h Float16) (declare-fun g (Real) Bool)";
    for (formula, expected) in [
        ("(< 0 x 1.00)", "<(to_real(0) x to_real(1))"),
        ("(>= x 0.50)", "<=(0.5 x)"),
        ("(g (/ n 2))", "g(/(to_real(n) to_real(2)))"),
        ("(g (ite p x (+ n 1)))", "g(ite(p x to_real(add(n 1))))"),
        (
            "(= #x0A #b00001010 (_ bv10 8))",
            "and(equal(#xa #xa) equal(#xa #xa))",
        ),
        (
            "(= b (concat ((_ extract 2 0) b) ((_ zero_extend 4) #b1)))",
            "equal(b concat(extract[2, 0](b) zero_extend[4](#x1)))",
        ),
        (
            "(fp.lt h (fp.add RNE (_ NaN 5 11) (fp #b0 #b00001 #b0000000011)))",
            "fp.lt(h fp.add(RNE NaN[5, 11] fp(#x0 #x1 #x3)))",
        ),
        ("(< (str.len \"a\") n)", "!atmost(n str.len(\"a\"))"),
    ] {
        assert_reads(declarations, formula, expected);
    }
    let script = "(set-logic QF_LRA) (assert (< 0 1)) (check-sat)";
    let found = &queries(script).unwrap()[0];
    assert_eq!(assumptions(found), ["<(to_real(0) to_real(1))"]);
    assert!(found.is_approximate && read("a", script.as_bytes()).is_err());
}

#[test]
fn a_declared_name_hides_an_uninterpreted_one() {
    let found = query(
        "(declare-sort Real 0) (declare-fun bvadd (Int) Real) (assert (= (bvadd 1) (bvadd n)))",
    );
    assert!(!found.is_approximate);
}

#[test]
fn what_would_be_unsound_or_ill_sorted_is_refused() {
    for (commands, message) in [
        (
            "(declare-datatype S ((s (t S))))",
            "`S` has no finite value",
        ),
        ("(declare-datatype S ())", "no finite value"),
        (
            "(declare-datatypes () ((A (a (b B))) (B (c (d A)))))",
            "no finite value",
        ),
        (
            "(declare-datatype S ((z) (s (t (Array S Bool)))))",
            "within another sort",
        ),
        (
            "(declare-datatype S (par (T) ((z) (s (t (S (Array T T)))))))",
            "compound parameters",
        ),
        ("(declare-datatype S ((z) (z)))", "already declared"),
        ("(assert (= nil nil))", "needs `as`"),
        ("(assert (hd n))", "does not belong to Int"),
        ("(assert (= l (cons p l)))", "argument 2 of `cons`"),
        ("(assert (match l ((nil p))))", "lacks a case"),
        ("(assert (match l ((cons p) (x p))))", "has 2 fields"),
        ("(assert (match l ((nil p) (x n))))", "has sort Int"),
        ("(assert (match n ((x p))))", "needs a datatype"),
        (
            "(assert (let ((nil 1)) (match l ((nil p)))))",
            "a visible constructor",
        ),
        ("(assert (= n (f 1.0)))", "has sort Real, not Int"),
        ("(assert (= #b1 (bvadd #b1 #b11)))", "of these sorts"),
        ("(assert (= #b1 ((_ extract 2 2) #b11)))", "of these sorts"),
        ("(assert (= #b1 #x1))", "has sort (_ BitVec 4)"),
        ("(assert (= 1. 1.x))", "expected a constant"),
        ("(assert ((_ map f) n))", "expected a numeral"),
        ("(declare-const b (_ BitVec 0))", "is not declared"),
        (
            "(declare-sort S 1) (declare-const a (S Int)) (declare-const b (S Bool)) (assert (= a b))",
            "has sort (S Bool), not (S Int)",
        ),
        (
            "(push 1) (declare-sort S 0) (pop 1) (declare-const s S)",
            "is not declared",
        ),
    ] {
        let script = format!("{PRELUDE}{LIST}(declare-const l (List Int)){commands}");
        let error = queries(&script).expect_err(commands);
        assert!(error.message.contains(message), "{commands}: {error}");
        assert_eq!(error.line, 3);
    }
}

#[test]
fn deep_binders_and_patterns_are_read() {
    let depth = 50_000;
    for (opening, closing) in [
        ("(forall ((p Bool)) (and p ", "))"),
        ("(exists ((x Int)) (! p :pattern (", ")))"),
        ("(match off ((off p) (x ", ")))"),
    ] {
        let formula = format!("{}p{}", opening.repeat(depth), closing.repeat(depth));
        let found = query(&format!(
            "(declare-datatype Bit ((off) (on))) (assert {formula})"
        ));
        assert_ne!(found.unit.items[0].formula, Term::TRUE);
    }
}

#[test]
fn a_unit_does_not_depend_on_which_others_are_claimed() {
    let script = format!(
        "{LIST} (declare-const a (List (List Int))) (declare-const b (List Bool))
         (push 1) (assert (distinct a a)) (check-sat) (pop 1)
         (assert (distinct b b)) (assert (is-nil (hd a))) (check-sat)"
    );
    let alone = read_queries("a", script.as_bytes(), &[2]).unwrap();
    let both = read_queries("a", script.as_bytes(), &[1, 2]).unwrap();
    let (mut one, other) = (both.claim, alone.claim);
    (one.options, one.units) = (other.options.clone(), one.units.split_off(1));
    let bytes = |claim| pasver_certificates::write_certificate(claim, &[]);
    assert_eq!(bytes(&one), bytes(&other));
}
