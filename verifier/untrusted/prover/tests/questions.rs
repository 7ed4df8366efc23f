//! The prover that lives across questions.

mod support;

use pasver_certificates::{Op, Sort, Term};
use pasver_prover::{Cancel, Prover, Settings};
use support::{Builder, letter};

#[test]
fn assumptions_last_as_long_as_their_scope() {
    let mut builder = Builder::default();
    let texts = ["(<= x y)", "(<= y 3)", "(<= 4 x)", "(<= x 3)"];
    let [base, scoped, premise, goal] = texts.map(|text| builder.term(text));
    let mut prover = Prover::new(builder.unit.table, &Cancel::default());
    let ask = |prover: &mut Prover, premises: &[Term], goal| {
        letter(&prover.ask(premises, goal, &Settings::default()))
    };
    prover.assume(base);
    assert_eq!(ask(&mut prover, &[], goal), 'R');
    prover.push();
    prover.assume(scoped);
    assert_eq!(ask(&mut prover, &[], goal), 'P');
    prover.push();
    prover.assume(premise);
    assert_eq!(ask(&mut prover, &[], Term::FALSE), 'P');
    assert!(prover.pop());
    assert_eq!(ask(&mut prover, &[], Term::FALSE), 'R');
    assert_eq!(ask(&mut prover, &[premise], Term::FALSE), 'P');
    assert!(prover.pop() && !prover.pop());
    assert_eq!(ask(&mut prover, &[], goal), 'R');
    assert_eq!(ask(&mut prover, &[scoped], goal), 'P');
}

#[test]
fn a_function_may_be_declared_after_the_first_question() {
    let mut builder = Builder::default();
    let [equation, x, y] = ["(= x y)", "x", "y"].map(|text| builder.term(text));
    let (mut prover, settings) = (
        Prover::new(builder.unit.table, &Cancel::default()),
        Settings::default(),
    );
    prover.assume(equation);
    assert_eq!(letter(&prover.ask(&[], Term::FALSE, &settings)), 'R');
    let table = prover.table();
    let function = Op::Apply(table.declare("f", &[Sort::INT], Sort::INT));
    let sides = [x, y].map(|argument| table.make(function, &[argument]));
    let goal = table.make(Op::Equal, &sides);
    assert_eq!(letter(&prover.ask(&[], goal, &settings)), 'P');
}
