//! The techniques that serve the queries of scripts. The checker sees every proof.

mod support;

use std::fmt::Write;

use pasver_certificates::{Shape, Step, Unit};
use pasver_prover::{Attempt, Cancel, Outcome, Reason, Settings, prove_guided};
use support::{assert_accepted, prove_checked, verdicts};

const DECLARATIONS: &str = "(declare-sort U 0)
    (declare-fun f (U) U) (declare-fun g (U) U) (declare-fun h (U U) U)
    (declare-fun p (U) Bool) (declare-fun r (U U) Bool) (declare-fun w (Int) Int)
    (declare-const a U) (declare-const b U) (declare-const c U)
    (declare-const i Int) (declare-const j Int) (declare-const n Int)
    (declare-const m (Array Int Int))";

fn answer(script: &str) -> (Unit, Attempt) {
    let read = pasver_smtlib::read_queries("test", script.as_bytes(), &[1]);
    let mut read = read.unwrap_or_else(|error| panic!("{error} in {script}"));
    let unit = read.claim.units.remove(0);
    let attempt = prove_guided(
        &Cancel::default(),
        &unit,
        &read.guides[0],
        &Settings::default(),
    );
    let attempt = attempt.expect("nothing cancels it");
    assert_accepted(&unit, &attempt);
    (unit, attempt)
}

fn attempt(assertions: &[&str]) -> Attempt {
    let assertions = assertions.iter().map(|it| format!("(assert {it})"));
    answer(&format!(
        "{DECLARATIONS} {} (check-sat)",
        String::from_iter(assertions)
    ))
    .1
}

#[track_caller]
fn refute(assertions: &[&str]) -> usize {
    let attempt = attempt(assertions);
    assert_eq!(verdicts(&attempt), "P", "{assertions:#?}");
    instances(&attempt)
}

fn instances(attempt: &Attempt) -> usize {
    let steps = attempt.proof.goals.iter().flatten().flatten();
    steps
        .filter(|it| matches!(it, Step::Shape(Shape::Instantiate, _)))
        .count()
}

#[test]
fn a_pattern_matches_once_a_case_has_merged_classes() {
    refute(&[
        "(forall ((x U)) (! (p (f (g x))) :pattern ((f (g x)))))",
        "(or (= a (g b)) (= a (g c)))",
        "(not (p (f a)))",
    ]);
    refute(&[
        "(forall ((x U)) (! (p (h x x)) :pattern ((h x x))))",
        "(or (= a b) (and (= a c) (= c b)))",
        "(not (p (h a b)))",
    ]);
}

#[test]
fn several_terms_together_bind_the_variables() {
    refute(&[
        "(forall ((x U) (y U) (z U)) (=> (and (r x y) (r y z)) (r x z)))",
        "(and (r a b) (r b c) (r c (f a)) (not (r a (f a))))",
    ]);
}

#[test]
fn nested_quantifiers_and_defined_variables_need_no_patterns_of_their_own() {
    let nested = "(forall ((x U)) (forall ((y U)) (= (h x y) x)))";
    assert_eq!(refute(&[nested, "(distinct (h a b) a)"]), 2);
    let defined = "(forall ((x U) (y U)) (=> (= y (g x)) (r x y)))";
    assert_eq!(refute(&[defined, "(not (r a (g a)))"]), 1);
}

#[test]
fn sums_are_solved_and_shared_out() {
    refute(&["(forall ((k Int)) (> (w (+ k 1)) k))", "(< (w i) (- i 5))"]);
    refute(&[
        "(forall ((k Int)) (= (w (* 2 k)) 0))",
        "(= (w (+ i i 4)) 1)",
    ]);
    for width in ["n", "10"] {
        let rows = format!(
            "(forall ((y Int) (x Int)) (=> (and (<= 0 y 9) (<= 0 x) (< x {width}))
                (= (select m (+ (* y {width}) x)) y)))"
        );
        let read = format!("(distinct i (select m (+ 1 j (* {width} i))))");
        refute(&[&rows, "(and (<= 0 i 9) (<= 0 j 5) (> n 7))", &read]);
    }
}

#[test]
fn values_and_stores_connect_what_the_classes_do_not() {
    refute(&[
        "(forall ((k Int)) (! (> (select m k) 0) :pattern ((select m k))))",
        "(< (select (store m i 5) j) 0)",
    ]);
}

#[test]
fn a_read_matches_only_arrays_of_its_own_sort() {
    let law = "(forall ((v (Array Int Bool)) (k Int)) (=> (select v k) (> (w k) 0)))";
    assert_eq!(verdicts(&attempt(&[law, "(= (select m i) 3)"])), "U");
    refute(&[
        law,
        "(= (select m i) 3)",
        "(select ((as const (Array Int Bool)) true) j)",
        "(< (w j) 0)",
    ]);
}

#[test]
fn a_matching_loop_starves_no_other_quantifier() {
    refute(&[
        "(forall ((x U)) (! (= (f x) (h (f (g x)) (f (h x x)))) :pattern ((f x))))",
        "(forall ((k Int)) (=> (> k 0) (= (w k) (+ 1 (w (- k 1))))))",
        "(and (p (f a)) (= (w 0) 0) (distinct (w 12) 12))",
    ]);
}

#[test]
fn terms_are_enumerated_where_nothing_matches() {
    refute(&["(forall ((x U) (y U)) (= x y))", "(distinct a b)"]);
    refute(&[
        "(forall ((x U)) (r x x))",
        "(forall ((x U) (y U)) (not (r x y)))",
    ]);
    refute(&[
        "(forall ((k Int)) (distinct (* 2 k) n))",
        "(= n (+ (* 2 i) 6))",
    ]);
}

#[test]
fn a_query_that_cannot_be_refuted_ends_well_within_its_budget() {
    let attempt = attempt(&[
        "(forall ((x U)) (! (p (f x)) :pattern ((f x))))",
        "(not (p a))",
    ]);
    let Outcome::Unknown { reason, candidate } = &attempt.outcomes[0] else {
        panic!("no model of the quantifier can be evaluated");
    };
    assert!(*reason == Reason::Incomplete && candidate.is_some());
    assert!(attempt.steps < Settings::default().budget / 4);
}

#[test]
fn known_factors_are_put_into_products() {
    refute(&["(<= (- 1) i 1)", "(> (* i j) (abs j))"]);
    refute(&[
        "(= j (+ i 1))",
        "(distinct (* j j j) (+ (* i i i) (* 3 i i) (* 3 i) 1))",
    ]);
}

#[test]
fn integers_without_arithmetic_get_values_of_their_own() {
    let assertions = ["(distinct i j (w i) (w j) (w (w i)) 1)", "(= (w (w j)) i)"];
    assert_eq!(verdicts(&attempt(&assertions)), "R");
}

/// A function from this many pigeons into the holes, with no two in one.
fn pigeons(count: usize, holes: usize, extra: &str) -> String {
    let names =
        |letter: &str, count| String::from_iter((0..count).map(|k| format!(" {letter}{k}")));
    let mut text = "(declare-sort U 0) (declare-fun next (U) U)".to_owned();
    for name in (names("hole", holes) + &names("pigeon", count)).split_whitespace() {
        write!(text, "(declare-const {name} U)").unwrap();
    }
    let successors = (0..holes).map(|hole| format!("(next hole{hole})"));
    for term in (0..count).map(|it| format!("pigeon{it}")).chain(successors) {
        let cases = (0..holes).map(|hole| match hole % 2 {
            0 => format!("(= {term} hole{hole})"),
            _ => format!("(= hole{hole} {term})"),
        });
        write!(text, "(assert (or {}))", String::from_iter(cases)).unwrap();
    }
    let (holes, pigeons) = (names("hole", holes), names("pigeon", count));
    format!("{text} (assert (distinct {holes})) (assert (distinct {pigeons})) {extra} (check-sat)")
}

#[test]
fn a_broken_symmetry_is_justified() {
    let (_, attempt) = answer(&pigeons(14, 13, ""));
    assert_eq!(verdicts(&attempt), "P");
    assert!(instances(&attempt) > 0, "the items have no quantifier");
    assert_eq!(verdicts(&answer(&pigeons(9, 9, "")).1), "R");
}

#[test]
fn constants_that_one_item_tells_apart_are_not_restricted() {
    let extra = "(assert (= pigeon0 hole6)) (assert (= pigeon1 hole5))";
    assert_eq!(verdicts(&answer(&pigeons(7, 7, extra)).1), "R");
    let (_, attempt) = answer(&pigeons(8, 7, extra));
    assert_eq!((verdicts(&attempt).as_str(), instances(&attempt)), ("P", 0));
}

#[test]
fn a_flattened_state_machine_reaches_the_same_states() {
    let mut text = "(define-fun s0 () Int 0)".to_owned();
    for step in 1..6 {
        let (before, mut next) = (format!("s{}", step - 1), format!("s{}", step - 1));
        for state in 0..8 {
            let (yes, no) = ((state * 3 + 1) % 11, (state * 2 + 4) % 11);
            next = format!("(ite (= {before} (+ {state} 0)) (ite c{step} {yes} {no}) {next})");
        }
        write!(
            text,
            "(declare-const c{step} Bool) (define-fun s{step} () Int {next})"
        )
        .unwrap();
    }
    let mut all = String::new();
    for state in 0..11 {
        let (unit, attempt) = answer(&format!("{text} (assert (= s5 {state})) (check-sat)"));
        let (plain, _) = prove_checked(&unit, &Settings::default());
        assert_eq!(verdicts(&attempt), verdicts(&plain), "state {state}");
        all += &verdicts(&attempt);
    }
    assert!(
        all.contains('P') && all.contains('R') && !all.contains('U'),
        "{all}"
    );
}
