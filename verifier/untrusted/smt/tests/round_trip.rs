//! What is written is read back, and the prover confirms that it means the same.

use pasver_certificates::{Goal, Item, Op, Position, Sort, Unit};
use pasver_prover::{Outcome, Settings, prove};
use pasver_smt::{goals_script, model_text};
use pasver_smtlib::{Script, read};

const DECLARATIONS: &str = "(declare-const |a b| Int) (declare-const p Bool)
    (declare-fun f (Int Bool) Int) (declare-const m (Array Int (Array Int Int)))";
const FORMULA: &str = "(and (< |a b| (- 3)) (distinct (f |a b| p) (f 0 p) 0)
    (= (select (select m (mod |a b| 4)) 2) (f 0 true) (* 7 (div |a b| 2))))";

fn solve(text: &str) -> (Script, Outcome) {
    let script = read("a", text.as_bytes()).unwrap_or_else(|error| panic!("{error} in {text}"));
    let outcome = prove(script.unit(), &Settings::default())
        .outcomes
        .remove(0);
    (script, outcome)
}

#[test]
fn a_model_defines_the_symbols_so_that_the_assertions_hold() {
    let (script, outcome) = solve(&format!("{DECLARATIONS}(assert {FORMULA})(check-sat)"));
    let Outcome::Refuted(model) = outcome else {
        panic!("the script is satisfiable");
    };
    let text = model_text(&script.unit().table, &model);
    let definitions = &text[1..text.len() - 2];
    let (_, outcome) = solve(&format!("{definitions}(assert (not {FORMULA}))(check-sat)"));
    assert!(matches!(outcome, Outcome::Proved), "{text}");
}

#[test]
fn an_exported_goal_keeps_its_verdict() {
    for (extra, holds) in [
        ("(< (f 0 true) (- 14))", false),
        ("(< (- 14) (f 0 true))", true),
    ] {
        let text = format!("{DECLARATIONS}(assert {FORMULA})(assert {extra})(check-sat)");
        let exported = goals_script(solve(&text).0.unit());
        let (first_goal, _) = exported.split_once("(pop 1)").expect("there is a goal");
        let plain = first_goal
            .replace("(set-logic ALL)", "")
            .replace("(push 1)", "");
        assert_eq!(matches!(solve(&plain).1, Outcome::Proved), holds);
    }
}

#[test]
fn a_quantifier_passes_its_captured_arguments_and_names_stay_text() {
    let mut unit = Unit {
        name: "p\n(exit)".to_owned(),
        ..Unit::default()
    };
    let table = &mut unit.table;
    let (limit, scope) = (
        table.constant("1) x", Sort::INT),
        table.scope(&[Sort::INT; 2]),
    );
    let sides = [0, 1].map(|position| table.make(Op::Variable(scope, position), &[]));
    let body = !table.make(Op::AtMost, &sides);
    let formula = table.make(Op::Forall { scope, body }, &[limit]);
    let (kind, position) = ("assert".into(), Position::default());
    let goal = Some(Goal { kind, position });
    unit.items.push(Item { formula, goal });
    let expected = "; p\\n(exit)
(set-logic ALL)
(declare-fun _1__x!0 () Int)
(define-fun b0_9 ((v0 Int) (v1 Int)) Bool
  (let ((t4 (<= v0 v1)))
  (not t4)))
(define-fun t5 () Bool (forall ((k1 Int)) (b0_9 _1__x!0 k1)))
; assert, line 0, column 0
(push 1)
(assert (not t5))
(check-sat)
(pop 1)
(assert t5)
";
    assert_eq!(goals_script(&unit), expected);
}
