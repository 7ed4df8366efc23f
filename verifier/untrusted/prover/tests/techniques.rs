//! A regression case or two for each technique. The checker sees every proof.

mod support;

use pasver_certificates::{BigInt, Sort};
use pasver_prover::{Outcome, Reason, Settings, Value};
use support::{Builder, prove_checked, verdicts};

/// A line is an assumption, or a goal after the verdict that it should get: `P`, `R` or `U`.
fn check(lines: &[&str]) {
    let (mut builder, mut expected) = (Builder::default(), String::new());
    for line in lines {
        match line.split_once(": ") {
            Some((verdict, goal)) => {
                expected += verdict;
                builder.goal(goal);
            }
            None => builder.assume(line),
        }
    }
    let (attempt, _) = prove_checked(&builder.unit, &Settings::default());
    assert_eq!(verdicts(&attempt), expected, "{lines:#?}");
}

fn pigeonhole(holes: usize) -> Builder {
    let mut builder = Builder::default();
    for pigeon in 0..=holes {
        let places: Vec<String> = (0..holes).map(|h| format!("p{pigeon}_{h}")).collect();
        builder.assume(&format!("(or {})", places.join(" ")));
        for (other, hole) in (0..pigeon).flat_map(|o| (0..holes).map(move |h| (o, h))) {
            builder.assume(&format!("(not (and p{pigeon}_{hole} p{other}_{hole}))"));
        }
    }
    builder.goal("false");
    builder
}

#[test]
fn clause_learning_survives_restarts_and_deletion() {
    let (attempt, _) = prove_checked(&pigeonhole(7).unit, &Settings::default());
    assert_eq!(verdicts(&attempt), "P");
}

#[test]
fn the_budget_ends_a_search() {
    let settings = Settings {
        budget: 10_000,
        ..Settings::default()
    };
    let (attempt, _) = prove_checked(&pigeonhole(9).unit, &settings);
    let reason = Reason::Budget;
    assert!(matches!(attempt.outcomes[0], Outcome::Unknown { reason: r, .. } if r == reason));
}

#[test]
fn a_failed_goal_is_assumed_afterwards() {
    check(&["R: (< x 5)", "P: (< x 6)", "R: (< 7 x)", "P: false"]);
}

#[test]
fn congruence() {
    let (three, five) = ("(= (h (h (h u))) u)", "(= (h (h (h (h (h u))))) u)");
    check(&[three, five, "P: (= (h u) u)", "R: (= u u1)"]);
    check(&["(= p (not q))", "P: (= (f p) (f (not q)))"]);
}

#[test]
fn loop_residues() {
    check(&[
        "(<= x (+ y 2))",
        "(< y z)",
        "P: (<= x (+ z 1))",
        "R: (<= x z)",
    ]);
    check(&[
        "(<= x y)",
        "(<= (+ (* 2 x) y) 1)",
        "(<= z x)",
        "P: (<= z 0)",
    ]);
}

#[test]
fn integers_need_rounding_and_branching() {
    check(&["P: (!= (* 2 x) (+ (* 4 y) 1))"]);
    check(&["(= x (* 2 y))", "P: (!= x (+ (* 2 z) 1))"]);
    check(&[
        "(in (+ (* 11 x) (* 13 y)) 27 45)",
        "P: (not (in (- (* 7 x) (* 9 y)) -10 4))",
    ]);
}

#[test]
fn lattice_reduction_finds_distant_points_and_thin_directions() {
    check(&[
        "(= (+ (* 1009 x) (* 2003 y) (* -3001 z) (* 4001 w)) 17)",
        "(= (+ (* 313 x) (* -419 y) (* 523 z) (* 631 v)) 5)",
        "R: (< (+ x y z) 100000)",
    ]);
    check(&[
        "(in (- (* 28300000 x) (* 24500001 y)) 0 99999)",
        "P: (not (in (- (* 28300001 x) (* 24500000 y)) 1 100000))",
    ]);
}

#[test]
fn a_chain_of_diamonds_needs_new_equations() {
    let mut builder = Builder::default();
    for (i, j) in (0..60).zip(1..) {
        let way = |via: &str| format!("(and (= u{i} {via}{i}) (= {via}{i} u{j}))");
        builder.assume(&format!("(or {} {})", way("ua"), way("ub")));
    }
    builder.goal("(= u0 u60)");
    let (attempt, _) = prove_checked(&builder.unit, &Settings::default());
    assert_eq!(verdicts(&attempt), "P");
}

#[test]
fn a_chain_of_choices_stays_near_its_start() {
    let mut builder = Builder::default();
    builder.assume("(in y 0 3)");
    builder.set("c", "x");
    for i in 0..60 {
        builder.set("c", &format!("(ite p{i} (- c 1) (ite q{i} (+ c y) c))"));
    }
    builder.goal("(in (- c x) -60 180)");
    let (attempt, _) = prove_checked(&builder.unit, &Settings::default());
    assert_eq!(verdicts(&attempt), "P");
}

#[test]
fn unconstrained_arguments_step_aside() {
    let mut builder = Builder::default();
    (0..300).for_each(|i| builder.assume(&format!("(= (f x{i}) {i})")));
    builder.goal("false");
    let (attempt, _) = prove_checked(&builder.unit, &Settings::default());
    assert_eq!(verdicts(&attempt), "R");
}

#[test]
fn listed_values_bound_an_unknown() {
    check(&[
        "(or (= x 10) (= 0 x) (= x 3))",
        "P: (in x 0 10)",
        "P: (not (in x 4 9))",
        "R: (< x 10)",
    ]);
}

#[test]
fn numbers_wider_than_a_word() {
    check(&[
        "(= y (* 100000000000000000000 x))",
        "(< 9223372036854775807 x)",
        "P: (< 922337203685477580700000000000000000000 y)",
        "R: (< 922337203685477580800000000000000000000 y)",
    ]);
}

#[test]
fn theories_share_equalities() {
    let (first, second) = ("(= (- (f (- v 1)) 1) (+ v 1))", "(= (+ (f w) 1) (- w 1))");
    check(&[first, second, "P: (!= (+ w 1) v)"]);
    check(&["(in x 1 2)", "(= (f 1) (f 2))", "P: (= (f x) (f 1))"]);
}

#[test]
fn quotients_and_remainders() {
    check(&[
        "(in x 0 99)",
        "P: (in (div x 10) 0 9)",
        "R: (< (mod x 10) 9)",
    ]);
    check(&["P: (= (mod (+ x 6) 3) (mod x 3))", "P: (in (mod x -4) 0 3)"]);
    check(&[
        "(= x y)",
        "P: (= (div x 0) (div y 0))",
        "R: (= (div x 0) 0)",
    ]);
    check(&["(in t 1 32767)", "P: (<= (+ 1 (div 15000 t)) 20000)"]);
    check(&[
        "(in x 0 32767)",
        "(!= y 0)",
        "P: (in (div x y) -32767 32767)",
    ]);
    check(&["(< 0 y)", "P: (< (mod x y) y)", "P: (<= (* (div x y) y) x)"]);
}

#[test]
fn products() {
    check(&[
        "(and (in v 0 300) (in r 0 100))",
        "P: (<= (div (* v r) 100) 300)",
        "P: (<= (div (* v r) 100) v)",
        "R: (< (* v r) 30000)",
    ]);
    check(&["(and (in x -9 7) (in y -5 8))", "P: (in (* x y) -72 56)"]);
    check(&[
        "P: (<= 0 (* x x))",
        "P: (<= x (* x x))",
        "R: (!= (* x y) 391)",
    ]);
    check(&["(= s (* r r))", "P: (= (+ s r r 1) (* (+ r 1) (+ 1 r)))"]);
    check(&["(< x y)", "(< 0 z)", "P: (< (* x z) (* z y))"]);
    check(&["(in x 0 y)", "P: (<= (* x x) (* y y))"]);
    check(&["(= y (+ x 1))", "P: (= (* y z) (+ (* x z) z))"]);
}

#[test]
fn products_that_the_statement_lacks() {
    check(&[
        "(= (mod x 2) 1)",
        "P: (= (* x y) (+ y (* (div x 2) (* 2 y))))",
    ]);
    check(&["(and (in v 0 x) (in w 0 y))", "P: (<= (* v w) (* x y))"]);
    check(&[
        "(and (< 0 z) (= (mod x z) 0) (= (mod y z) 0))",
        "P: (= (mod (- x y) z) 0)",
    ]);
    check(&[
        "(and (<= 0 r) (<= (* r r) 32767))",
        "R: (<= (* (+ r 1) (+ r 1)) 32767)",
    ]);
}

#[test]
fn arrays() {
    check(&[
        "P: (= (store a i (select a i)) a)",
        "P: (or (= i j) (= (store (store a i x) j y) (store (store a j y) i x)))",
        "R: (= (store (store a i x) j y) (store (store a j y) i x))",
    ]);
    check(&[
        "P: (in (select (store (fill 0) i 5) j) 0 5)",
        "P: (!= (store (store (fill 0) i 1) j 1) (fill 1))",
    ]);
    check(&[
        "P: (= (f (store a i (select a i))) (f a))",
        "R: (= (f a) (f b))",
    ]);
}

#[test]
fn definedness_does_not_depend_on_the_length() {
    check(&[
        "(in i 1 20000)",
        "(all k 1 (- i 1) (select d k))",
        "P: (all k 1 i (select (store d i true) k))",
        "P: (=> (in j 1 i) (select (ite p (store d i true) (fill true)) j))",
        "R: (all k 1 20000 (select (store d i true) k))",
    ]);
    check(&["(all k 1 20000 (select d k))", "R: (select d i)"]);
}

#[test]
fn nested_quantifiers() {
    let written = "(store m i (store (select m i) j true))";
    check(&[
        "(and (in i 1 500) (in j 1 500))",
        "(all r 1 (- i 1) (all c 1 500 (select (select m r) c)))",
        "(all c 1 (- j 1) (select (select m i) c))",
        &format!("P: (all r 1 (- i 1) (all c 1 500 (select (select {written} r) c)))"),
        &format!("P: (=> (= j 500) (all r 1 i (all c 1 500 (select (select {written} r) c))))"),
    ]);
}

#[test]
fn triggers_with_offsets_and_existentials() {
    check(&[
        "(all k 1 (- n 1) (<= (select a k) (select a (+ k 1))))",
        "P: (all k 2 n (<= (select a (- k 1)) (select a k)))",
        "P: (=> (in i 1 (- n 3)) (<= (select a i) (select a (+ i 3))))",
    ]);
    check(&[
        "(and (in i 1 n) (= (select a i) x))",
        "P: (not (all k 1 n (!= (select a k) x)))",
        "P: (not (all k 0 9 (!= (* 2 k) 14)))",
    ]);
}

#[test]
fn counterexamples_are_plain_and_know_only_their_symbols() {
    let mut builder = Builder::default();
    builder.assume("(and (in x -32768 32767) (in y -32768 32767))");
    builder.goal("(<= (- (+ x y) y) 32767)");
    builder.goal("(=> (< 32000 x) (< y (+ x 800)))");
    builder.goal("(< x 3)");
    let (attempt, _) = prove_checked(&builder.unit, &Settings::default());
    let Outcome::Refuted(model) = &attempt.outcomes[2] else {
        panic!("the goal is false");
    };
    let sum = builder.term("(+ (* 10 x) y)");
    let table = &mut builder.unit.table;
    assert_eq!(
        model.evaluate(table, sum),
        Some(Value::Int(BigInt::from(30)))
    );
    let later = table.constant("later", Sort::INT);
    assert_eq!(model.evaluate(table, later), None);
}

fn branches(count: usize) -> Builder {
    let mut builder = Builder::default();
    builder.assume(&format!("(all k 1 {count} (select d k))"));
    builder.set("c", "0");
    for k in 1..=count {
        builder.goal(&format!("(select d {k})"));
        builder.assume(&format!("(in (select a {k}) 0 255)"));
        builder.set("p", &format!("(< {} (select a {k}))", k % 200));
        builder.goal("(=> p (in (+ c 1) -32768 32767))");
        builder.set("c", "(ite p (+ c 1) c)");
    }
    builder.goal(&format!("(in c 0 {count})"));
    builder
}

fn stores(count: usize) -> Builder {
    let mut builder = Builder::default();
    builder.assume("(in x 0 100)");
    builder.set("a", "(store a 1 x)");
    builder.set("d", "(store (fill false) 1 true)");
    for k in 1..count {
        builder.goal(&format!("(select d {k})"));
        builder.goal(&format!("(in (+ (select a {k}) 1) -32768 32767)"));
        builder.set("a", &format!("(store a {} (+ (select a {k}) 1))", k + 1));
        builder.set("d", &format!("(store d {} true)", k + 1));
    }
    builder.goal(&format!("(= (select a {count}) (+ x {}))", count - 1));
    builder
}

#[test]
fn steps_and_certificates_grow_linearly() {
    for shape in [branches, stores] {
        let [small, large] = [100, 1000].map(|count| {
            let (attempt, size) = prove_checked(&shape(count).unit, &Settings::default());
            assert!(verdicts(&attempt).chars().all(|verdict| verdict == 'P'));
            (attempt.steps, size)
        });
        assert!(large.0 < 13 * small.0, "steps: {small:?} to {large:?}");
        assert!(large.1 < 13 * small.1, "bytes: {small:?} to {large:?}");
    }
}

#[test]
fn deep_terms_need_no_deep_stack() {
    let mut builder = Builder::default();
    builder.set("s", "x");
    builder.set("q", "p");
    builder.set("u", "u0");
    for _ in 0..50_000 {
        builder.set("s", "(+ s 1)");
        builder.set("q", "(not (and (not q) p1))");
        builder.set("u", "(h u)");
    }
    builder.goal("(< x s)");
    builder.goal("(=> p q)");
    builder.goal("(=> (= (h u0) u0) (= u u0))");
    builder.goal("(and q (= u u0) (< s 0))");
    let (attempt, _) = prove_checked(&builder.unit, &Settings::default());
    assert_eq!(verdicts(&attempt), "PPPR");
}

/// Goals about `a`, a table of squares from index 0.
fn squares(count: usize) -> Builder {
    let mut builder = Builder::default();
    for k in 0..count {
        builder.set("a", &format!("(store a {k} {})", k * k));
    }
    builder.goal(&format!(
        "(=> (in x 0 {}) (< (select a x) (select a (+ x 1))))",
        count - 2
    ));
    builder.goal(&format!(
        "(=> (in y 0 {}) (not (= (select a y) 49)))",
        count - 1
    ));
    builder.goal(&format!("(=> (in z 0 {count}) (<= 0 (select a z)))"));
    builder
}

#[test]
fn a_proof_about_a_table_is_linear_in_it() {
    let [small, large] = [30, 300].map(|count| {
        let (attempt, size) = prove_checked(&squares(count).unit, &Settings::default());
        assert_eq!(verdicts(&attempt), "PRR");
        size
    });
    assert!(large < 13 * small, "bytes: {small} to {large}");
}

fn checked_verdicts(builder: &Builder) -> String {
    verdicts(&prove_checked(&builder.unit, &Settings::default()).0)
}

/// Goals for each kind of sweep, on tables that are written in the order of these indices.
fn swept(indices: &[usize]) -> Builder {
    let mut builder = Builder::default();
    for k in indices {
        builder.set("a", &format!("(store a {k} {})", 5 * k + k % 3));
        builder.set("b", &format!("(store b {k} (+ y {k}))"));
        builder.set("d", &format!("(store d {k} true)"));
    }
    let last = indices.len() - 1;
    builder.goal(&format!("(all k 0 {last} (select d k))"));
    builder.goal(&format!(
        "(all k 2 {last} (< (select a (- k 2)) (select a k)))"
    ));
    builder.goal(&format!("(all k 0 {last} (= (select b k) (+ k y)))"));
    builder.goal(&format!(
        "(all k 0 {last} (<= (div (select a k) 5) {last}))"
    ));
    builder
}

#[test]
fn sweeps_take_steps_linear_in_the_table() {
    for is_falling in [false, true] {
        let [small, large] = [150, 1500].map(|count| {
            let index = |k| if is_falling { count - 1 - k } else { k };
            let unit = swept(&Vec::from_iter((0..count).map(index))).unit;
            let (attempt, _) = prove_checked(&unit, &Settings::default());
            assert_eq!(verdicts(&attempt), "PPPP");
            attempt.steps
        });
        assert!(large < 13 * small, "steps: {small} to {large}");
    }
}

#[test]
fn a_sweep_stops_at_the_entry_that_fails() {
    let mut builder = Builder::default();
    for k in 0..200 {
        builder.set(
            "a",
            &format!("(store a {k} {})", if k == 120 { 0 } else { k }),
        );
    }
    builder.goal("(=> (in x 1 199) (<= (select a (- x 1)) (select a x)))");
    assert_eq!(checked_verdicts(&builder), "R");
}

#[test]
fn small_moduli_split_the_factors() {
    for (goal, verdict) in [
        ("(= (mod (- (* x (* x x)) x) 3) 0)", "P"),
        ("(= (mod (* (* x y) (+ x y)) 2) 0)", "P"),
        ("(!= (* x x) (+ (* 5 y) 3))", "P"),
        ("(!= (mod (* x x) 7) 2)", "R"),
    ] {
        let mut builder = Builder::default();
        builder.goal(goal);
        assert_eq!(checked_verdicts(&builder), verdict, "{goal}");
    }
}

#[test]
fn congruent_dividends_have_one_remainder() {
    for goal in [
        "(= (mod (+ (* (mod x n) y) z) n) (mod (+ z (* y x)) n))",
        "(=> (= (mod x n) (mod y n)) (= (mod (* x x) n) (mod (* y y) n)))",
        "(= (mod (* x (+ n 2)) (+ n 1)) (mod x (+ n 1)))",
    ] {
        let mut builder = Builder::default();
        builder.assume("(< 0 n)");
        builder.goal(goal);
        assert_eq!(checked_verdicts(&builder), "P", "{goal}");
    }
}

#[test]
fn a_square_is_ordered_with_other_products() {
    let mut builder = Builder::default();
    builder.assume("(and (<= 0 x) (< x y) (<= x z))");
    builder.goal("(<= (+ (* x x) x) (* y z))");
    assert_eq!(checked_verdicts(&builder), "P");
}

/// Proofs of the two solvers alternate, so their steps must be numbered as one list.
#[test]
fn a_second_search_tries_ranges_at_witnesses() {
    let mut builder = Builder::default();
    builder.assume("(in x 1 5000)");
    builder.assume("(all v 1 5000 (not (all i 1 5000 (!= (f i) v))))");
    builder.assume("(all i 1 5000 (< (g (f i)) (e (f i))))");
    builder.goal("(< 0 (+ x x))");
    builder.goal("(< (g x) (e x))");
    builder.goal("(all v 1 5000 (!= (g v) (e v)))");
    builder.goal("(< (g x) (+ (e x) x))");
    builder.goal("(< x 5000)");
    let verdicts = checked_verdicts(&builder);
    assert!(
        verdicts.starts_with("PPPP") && !verdicts.ends_with('P'),
        "{verdicts}"
    );
}

#[test]
fn a_match_under_a_remainder_wraps_round() {
    let mut builder = Builder::default();
    builder.assume("(in x 0 999)");
    builder.assume("(all k 0 900 (< (select a (mod (+ x k) 1000)) k))");
    builder.set("y", "(mod (+ x 7) 1000)");
    builder.goal("(all k 0 893 (< (select a (mod (+ y k) 1000)) (+ k 7)))");
    assert_eq!(checked_verdicts(&builder), "P");
}
