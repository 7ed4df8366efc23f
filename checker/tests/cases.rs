//! Each table in `cases/` gets its verdicts, and each refusal its reason.

mod support;

use std::collections::BTreeSet;

use pascheck::{Certificate, Event};
use support::assemble::RULES;
use support::{cases, oracle};

fn run(file: &str) {
    let (mut count, mut failures) = (0, Vec::new());
    for case in cases::all().iter().filter(|case| case.file == file) {
        count += 1;
        let (verdict, message) = cases::verdict(&case.bytes());
        if verdict != case.verdict || !message.contains(&case.reason) {
            failures.push(format!("{}: {verdict}: {message}", case.label));
        }
        failures
            .extend(oracle::unsoundness(&case.bytes()).map(|it| format!("{}: {it}", case.label)));
    }
    assert!(count > 0, "{file} has no cases");
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

macro_rules! tables {
    ($($file:ident),*) => {$(
        #[test]
        fn $file() {
            run(stringify!($file));
        }
    )*};
}

tables!(arithmetic, boolean, congruence, quantifier, shape);
tables!(envelope, streams, terms, units, proofs);

#[test]
fn the_whole_proofs_use_every_rule() {
    let mut used = BTreeSet::new();
    for case in cases::all().iter().filter(|case| case.file == "proofs") {
        let bytes = case.bytes();
        let observed = Certificate::read(&bytes)
            .unwrap()
            .check_unit(0, |_, event| {
                if let Event::Step(step) = event {
                    used.insert(step.rule());
                }
            });
        observed.unwrap();
    }
    assert_eq!(used, RULES.into());
}

#[test]
fn every_rule_has_accepted_steps_and_near_misses() {
    let cases = cases::all();
    for rule in RULES {
        let own = || {
            cases
                .iter()
                .filter(|case| case.label.starts_with(&format!("{rule}:")))
        };
        assert!(
            own().filter(|case| case.verdict == "valid").count() >= 2,
            "{rule}"
        );
        assert!(
            own().filter(|case| case.verdict == "invalid").count() >= 5,
            "{rule}"
        );
    }
}
