//! What inference promises to its callers. `tests/programs/inference` has what it can find.

use pasver_certificates::write_certificate;
use pasver_infer::{Clauses, Inference, LoopClauses, Settings};
use pasver_prover::{Outcome, prove};
use pasver_semantics::BlockId;
use pasver_vcgen::{Input, Loaded, NamedFile, Reason};

const COUNT: &str = "procedure count(n: 0..9); var i: integer; a: array [0..9] of integer;
    begin i := 0; while i <= n do begin a[i] := 0; i := i + 1 end end;";

fn no_includes(_: &str) -> Result<Vec<u8>, String> {
    Err("there are none".to_owned())
}

/// A program of these declarations, and its block `count`.
fn load(declarations: &str) -> (Input, Loaded, BlockId) {
    let main = NamedFile {
        name: "sample.pf".to_owned(),
        bytes: format!("program sample; {declarations} begin end.").into(),
    };
    let input = Input {
        main,
        ..Input::default()
    };
    let loaded = Loaded::new(&input, &mut no_includes).unwrap();
    let is_count = |&block: &BlockId| loaded.program[block].name == "count";
    let block = loaded.program.block_ids().find(is_count).unwrap();
    (input, loaded, block)
}

/// The reasons of the goals that are refuted. The checker must find just as many open.
fn refuted(loaded: &Loaded) -> Vec<Reason> {
    let (mut claim, mut proofs, mut reasons) = (loaded.empty_claim(), Vec::new(), Vec::new());
    for block in loaded.units() {
        let lowered = pasver_notes::lower(loaded, block);
        let attempt = prove(&lowered.unit, &Default::default());
        let goals = lowered.notes.goals.iter().zip(&attempt.outcomes);
        let failed = goals.filter(|it| matches!(it.1, Outcome::Refuted(_)));
        reasons.extend(failed.map(|it| it.0.reason));
        proofs.push(attempt.proof.pack(&lowered.unit));
        claim.units.push(lowered.unit);
    }
    let report = pascheck::check(&write_certificate(&claim, &proofs)).unwrap();
    assert_eq!(report.open.len(), reasons.len());
    reasons
}

fn infer(inference: &Inference, block: BlockId, settings: &Settings) -> Clauses {
    inference.together(&[block], settings, &|| {}).remove(0)
}

fn with_clauses(declarations: &str, change: impl Fn(&mut LoopClauses)) -> Loaded {
    let ((input, loaded, block), settings) = (load(declarations), Settings::default());
    let inference = Inference::new(&loaded);
    let mut clauses = infer(&inference, block, &settings);
    change(&mut clauses.loops[0]);
    let attached = inference.attach(
        &input,
        &mut no_includes,
        &settings,
        vec![(vec![block], vec![clauses])],
    );
    attached.unwrap()
}

#[test]
fn a_forged_clause_that_would_hide_a_fault_is_refused() {
    assert_eq!(refuted(&with_clauses(COUNT, |_| {})), []);
    let faulty = COUNT.replace("n: 0..9", "n: 0..10");
    let honest = refuted(&with_clauses(&faulty, |_| {}));
    assert!(matches!(honest[..], [Reason::Subscript(_)]), "{honest:?}");
    let forged = with_clauses(&faulty, |it| it.state.insert(0, "i <= 9".to_owned()));
    assert_eq!(refuted(&forged), [Reason::InferredState(0)]);
}

#[test]
fn a_forged_measure_is_refused() {
    let forged = with_clauses(COUNT, |it| it.measure = Some("i".to_owned()));
    assert_eq!(refuted(&forged), [Reason::MeasureFalls]);
}

#[test]
fn a_clause_that_the_front_end_refuses_is_not_the_users_error() {
    for clause in ["unheard > 0", "0 0", "'a' = true"] {
        let mended = with_clauses(COUNT, |it| it.state.push(clause.to_owned()));
        assert_eq!(refuted(&mended), [], "{clause}");
    }
}

#[test]
fn other_units_change_neither_clauses_nor_key() {
    let other = "type t = (x, y); procedure other; var k: 3..77; begin for k := 3 to 9 do end;";
    let found = |declarations: &str| {
        let (_, loaded, block) = load(declarations);
        let (inference, settings) = (Inference::new(&loaded), Settings::default());
        for unit in loaded.units() {
            inference.alone(unit, &settings);
        }
        let clauses = inference.alone(block, &settings).unwrap();
        (clauses, inference.key_alone(block))
    };
    assert_eq!(found(COUNT), found(&format!("{other} {COUNT}")));
    assert_ne!(found(COUNT).1, found(&COUNT.replace("0..9)", "0..8)")).1);
}

#[test]
fn an_annotated_loop_needs_no_inference_unless_it_is_asked_for() {
    let written = COUNT.replace("i + 1 end", "i + 1; state(true); measure(10 - i) end");
    let (_, loaded, block) = load(&written);
    let (inference, mut settings) = (Inference::new(&loaded), Settings::default());
    assert!(!inference.is_needed(block, &settings));
    settings.strengthen = true;
    let clauses = infer(&inference, block, &settings).loops;
    assert!(clauses[0].state.contains(&"defined(i)".to_owned()));
    assert_eq!(clauses[0].measure, None);
}

#[test]
fn without_a_budget_nothing_is_claimed() {
    let (_, loaded, block) = load(COUNT);
    let settings = Settings {
        budget: 0,
        ..Settings::default()
    };
    assert_eq!(
        infer(&Inference::new(&loaded), block, &settings),
        Clauses::default()
    );
}
