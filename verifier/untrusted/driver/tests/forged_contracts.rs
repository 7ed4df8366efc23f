//! Inference is not trusted: no contract that it could propose makes a faulty program pass.

use std::sync::Arc;

use pasaudit::{Given, Verdict, audit};
use pasver_certificates::{Annotation, Claim, Position, Source, write_certificate};
use pasver_fpc::FreePascal;
use pasver_prover::prove;
use pasver_syntax::ABSENT;

const PROGRAM: &str = "{$mode objfpc} var n: Byte;
function Share(parts: Byte): Byte;
begin Result := 9 div parts end;
begin ReadLn(n); if n > 0 then WriteLn(Share(n)) end.";

const UNIT: &str = "{$mode objfpc} unit p; interface
function Share(parts: Byte): Byte;
implementation
function Share(parts: Byte): Byte;
begin Result := 9 div parts end;
end.";

const ENTRY: &str = "entry parts > 0;";

fn at_line(line: u32, text: &str) -> Annotation {
    let (source, column, text) = (0, 1, text.to_owned());
    Annotation {
        position: Position {
            source,
            line,
            column,
        },
        text,
    }
}

/// An error is the kind of the first reason to reject the input.
fn claim(text: &str, annotations: &[Annotation]) -> Result<Claim, &'static str> {
    let main = Source {
        role: "main".to_owned(),
        name: "p.pas".to_owned(),
        content: text.into(),
    };
    let input = pasver_vcgen::recorded_input(&[main], annotations);
    let includes = &mut |_: &str| Err(ABSENT.to_owned());
    let generated = pasver_vcgen::generate_with(Arc::new(FreePascal::default()), &input, includes);
    generated.map(|it| it.claim).map_err(|it| it.errors[0].kind)
}

/// The audit's verdict once all is proved that can be, and the kinds of the goals that are left.
fn audited(claim: &Claim) -> (Verdict, Vec<String>) {
    let proof = |unit| prove(unit, &Default::default()).proof.pack(unit);
    let bytes = write_certificate(claim, &Vec::from_iter(claim.units.iter().map(proof)));
    let report = audit(&bytes, Given::default());
    let open = report.checks().filter(|it| !it.is_proved);
    (report.verdict, open.map(|it| it.kind.clone()).collect())
}

fn incomplete(kind: &str) -> (Verdict, Vec<String>) {
    (Verdict::Incomplete, vec![kind.to_owned()])
}

#[test]
fn a_true_entry_proves_what_is_open_without_it() {
    assert_eq!(
        audited(&claim(PROGRAM, &[]).unwrap()),
        incomplete("divisor")
    );
    let honest = claim(PROGRAM, &[at_line(2, ENTRY)]).unwrap();
    assert_eq!(audited(&honest), (Verdict::Valid, Vec::new()));
}

#[test]
fn a_false_entry_fails_at_the_call() {
    let faulty = PROGRAM.replace("n > 0", "n < 9");
    for entry in [ENTRY, "entry false;"] {
        let forged = claim(&faulty, &[at_line(2, entry)]).unwrap();
        assert_eq!(audited(&forged), incomplete("entry"), "{entry}");
    }
}

#[test]
fn a_false_exit_fails_in_the_routine() {
    let faulty = PROGRAM.replace("(Share(n))", "(1 div Share(n))");
    for exit in ["exit return > 0;", "exit false;"] {
        let forged = claim(&faulty, &[at_line(2, &format!("{ENTRY} {exit}"))]).unwrap();
        assert_eq!(audited(&forged), incomplete("exit"), "{exit}");
    }
}

#[test]
fn the_audit_finds_a_call_that_was_spared_the_entry() {
    let faulty = PROGRAM.replace("n > 0", "n < 9");
    let mut forged = claim(&faulty, &[at_line(2, ENTRY)]).unwrap();
    *forged.units.last_mut().unwrap() = claim(&faulty, &[]).unwrap().units.pop().unwrap();
    assert_eq!(audited(&forged), (Verdict::Mismatch, Vec::new()));
}

#[test]
fn an_interface_gets_no_inferred_entry() {
    // The statement that the ENTRY would give, for a source that lacks it.
    let written = UNIT.replace("implementation", &format!("{{@ {ENTRY} }} implementation"));
    let mut forged = claim(&written, &[]).unwrap();
    assert_eq!(audited(&forged).0, Verdict::Valid);
    forged.sources = claim(UNIT, &[]).unwrap().sources;
    for line in [2, 4] {
        forged.annotations = vec![at_line(line, ENTRY)];
        assert_eq!(claim(UNIT, &forged.annotations).err(), Some("annotation"));
        assert_eq!(audited(&forged), (Verdict::Mismatch, Vec::new()));
    }
    assert!(claim(UNIT, &[at_line(4, "exit return <= 9;")]).is_ok());
}

#[test]
fn a_clause_that_belongs_nowhere_is_refused() {
    let mut forged = claim(PROGRAM, &[at_line(2, ENTRY)]).unwrap();
    let honest = forged.annotations[0].clone();
    for (line, text) in [
        (1, "entry false;"),
        (3, "exit false;"),
        (4, "entry false;"),
        (4, "state(false)"),
        (99, ENTRY),
        (2, "exit false;"),
    ] {
        forged.annotations = vec![honest.clone(), at_line(line, text)];
        assert!(
            claim(PROGRAM, &forged.annotations).is_err(),
            "{line}: {text}"
        );
        assert_ne!(audited(&forged).0, Verdict::Valid, "{line}: {text}");
    }
}
