//! The quick mode.

use pasver_differential::{Style, Tally, campaign, generate};

fn agreed(tally: Tally) -> Tally {
    if let Some(it) = tally.disagreements.first() {
        panic!("program {}: {}\n{}", it.seed, it.complaint, it.source);
    }
    tally
}

#[test]
fn the_verifier_and_the_interpreter_agree() {
    let tally = agreed(campaign(0..1000, Style::default(), 2));
    // Agreement means little unless programs verify, counterexamples replay and checks trap.
    assert!(tally.count("programs verified") > 400, "{tally:#?}");
    assert!(tally.count("programs rejected") < 50, "{tally:#?}");
    assert!(
        tally.count("counterexamples that trap") > 1000,
        "{tally:#?}"
    );
    let kinds = "aliasing assert case defined depth divisor effect entry exit init invariant \
        overflow raise range state subscript summary termination variant";
    for kind in kinds.split(' ') {
        assert!(
            tally.count(&format!("traps: {kind}")) > 0,
            "no `{kind}` trap"
        );
    }
}

#[test]
fn they_agree_on_loops_without_state_or_measure() {
    let style = Style { bare_loops: true };
    let sources = String::from_iter((0..100).map(|seed| generate(seed, style).source()));
    assert!(sources.contains("while ") && !sources.contains("state("));
    assert!(!sources.contains("measure("));
    let tally = agreed(campaign(0..400, style, 2));
    assert!(tally.count("programs verified") > 10, "{tally:#?}");
    assert!(
        tally.count("loops with inferred clauses") > 50,
        "{tally:#?}"
    );
}
