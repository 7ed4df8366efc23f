//! A client of release 0.1.0's libraries. It builds against that release too.
//!
//! If a change breaks it, the change breaks clients: add beside the old item instead.

mod shapes;

use pasaudit::formula::Printer;
use pasaudit::{Given, Program, Verdict, audit, render};
use pascheck::{Certificate, Event, Fault};
use pasver_certificates::{
    BigInt, Claim, Copier, Goal, Item, Op, Position, Sort, Source, Table, Unit, digest_of,
    write_certificate,
};
use pasver_prover::{Outcome, Settings, Value, prove};
use pasver_vcgen::{Input, NamedFile, generate};

const PROGRAM: &str = "program halves; {$I:top.inc}
function half(n: 0..top): integer; exit return <= 50; begin half := n div 2 end;
begin end.";

fn certify(claim: &Claim) -> Vec<u8> {
    let settings = Settings {
        budget: 1_000_000,
        plain_models: true,
        has_proved_laws: false,
    };
    let pack = |unit| prove(unit, &settings).proof.pack(unit);
    write_certificate(claim, &Vec::from_iter(claim.units.iter().map(pack)))
}

fn includes(top: u32) -> impl FnMut(&str) -> Result<Vec<u8>, String> + Send {
    move |path| match path {
        "top.inc" => Ok(format!("const top = {top};").into()),
        _ => Err("there is no such file".to_owned()),
    }
}

fn input(text: &str) -> Input {
    Input {
        main: NamedFile {
            name: "half.pf".to_owned(),
            bytes: text.into(),
        },
        rules: Vec::new(),
        annotations: Vec::new(),
    }
}

fn certificate(top: u32) -> Vec<u8> {
    certify(&generate(&input(PROGRAM), &mut includes(top)).unwrap().claim)
}

#[test]
fn a_program_is_proved_checked_and_audited() {
    let bytes = certificate(100);
    let checked = pascheck::check(&bytes).unwrap();
    assert!(checked.goals > 0 && checked.open.is_empty());

    let against = |top| {
        let program = Some(Program {
            name: "src/copy.pf".to_owned(),
            content: PROGRAM.into(),
            includes: &mut includes(top),
        });
        let rules = Vec::new();
        audit(&bytes, Given { program, rules })
    };
    assert_eq!(against(99).verdict, Verdict::Mismatch);
    let report = against(100);
    assert_eq!(
        (report.verdict.word(), report.verdict.status()),
        ("valid", 0)
    );
    assert_eq!(report.checks().count(), checked.goals);
    assert_eq!(report.certificate_digest, digest_of(&bytes));
    let digest = render::hex(&checked.digest);
    for form in [render::text, render::json, render::html] {
        assert!(form("half.pcert", &report).contains(&digest));
    }
    assert!(render::attestation(&report).unwrap().contains(&digest));
}

#[test]
fn failures_are_told_apart() {
    let open = audit(&certificate(102), Given::default());
    assert!(open.verdict == Verdict::Incomplete && open.verdict.is_bound());
    assert_eq!(pascheck::check(b"").unwrap_err().fault, Fault::Malformed);
    let rejected = generate(&input("program"), &mut includes(0)).unwrap_err();
    assert!(rejected.errors[0].message.starts_with("expected"));
    let error = pasver_smtlib::read("a.smt2", b"\n(assert x)").unwrap_err();
    assert_eq!((error.line, error.column), (2, 9));
}

#[test]
fn a_script_gets_a_proof_that_can_be_walked() {
    let text = b"(declare-const x Int) (assert (< 0 x 1)) (check-sat)";
    let script = pasver_smtlib::read("scripts/a.smt2", text).unwrap();
    assert_eq!(script.unit().goals().count(), 1);
    let bytes = certify(&script.claim);
    assert_eq!(audit(&bytes, Given::default()).verdict, Verdict::Valid);

    let certificate = Certificate::read(&bytes).unwrap();
    assert_eq!(certificate.language, pasver_smtlib::LANGUAGE);
    assert_eq!(certificate.generator, pasver_smtlib::GENERATOR);
    let (terms, items) = certificate.statement(&certificate.units[0]).unwrap();
    let assertion = Printer::new(&terms, &certificate.names).text(items[0].literal);
    assert!(assertion.contains("0 < x"), "{assertion}");
    let mut rules = Vec::new();
    let checked = certificate.check_unit(0, |_, event| {
        if let Event::Step(step) = event {
            rules.push(step.rule());
        }
    });
    assert!(checked.is_ok() && !rules.is_empty());
}

#[test]
fn a_statement_built_by_hand_gets_a_counter_model() {
    let mut draft = Table::default();
    let (x, seven) = (draft.constant("x", Sort::INT), draft.numeral(7));
    let is_seven = draft.make(Op::Equal, &[x, seven]);
    let mut table = Table::default();
    let is_seven = Copier::default().term(&draft, &mut table, is_seven);
    let x = table.arguments(is_seven)[0];
    let goal = Some(Goal {
        kind: "assert".into(),
        position: Position::default(),
    });
    let formula = !is_seven;
    let unit = Unit {
        name: "by hand".to_owned(),
        table,
        items: vec![Item { formula, goal }],
    };
    let attempt = prove(&unit, &Settings::default());
    let [Outcome::Refuted(model)] = &attempt.outcomes[..] else {
        panic!("{:?}", attempt.outcomes);
    };
    let value = model.evaluate(&unit.table, x);
    assert_eq!(value, Some(Value::Int(BigInt::from(7))));

    let claim = Claim {
        sources: vec![Source {
            role: "main".to_owned(),
            name: String::new(),
            content: Vec::new(),
        }],
        units: vec![unit],
        ..Claim::default()
    };
    assert_eq!(pascheck::check(&certify(&claim)).unwrap().open.len(), 1);
}
