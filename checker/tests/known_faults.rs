//! One test for each kind of fault that has been found in other proof checkers.

mod support;

use pascheck::{Certificate, check};
use support::assemble::RULES;
use support::{cases, certificate};

fn verdict(text: &str) -> &'static str {
    let declarations = "(constants Bool p q) (constants Int x) (scope S (n Int))";
    cases::verdict(&certificate(&format!("{declarations} {text}"))).0
}

#[test]
fn b1_no_rule_concludes_anything_from_a_degenerate_use() {
    for rule in RULES {
        for count in 0..6 {
            let fields = match rule {
                "define" => "0".to_owned(),
                "residue" => "0 ".repeat(count),
                "witness" | "induct" => "(witness S p 0 0)".to_owned(),
                _ => String::new(),
            };
            for literal in ["false", "p", "(<= x 0)", "(not (<= x x))"] {
                let literals = format!("{literal} ").repeat(count);
                let step = format!("({rule} ({literals}) {fields})");
                assert_eq!(verdict(&step), "invalid", "{step}");
            }
        }
    }
}

#[test]
fn b2_a_local_contradiction_is_not_global() {
    let conflict_under_not_p = "given: (assume p) (prove GOAL (resolve (p) given))";
    assert_eq!(verdict(&conflict_under_not_p.replace("GOAL", "p")), "valid");
    assert_eq!(
        verdict(&conflict_under_not_p.replace("GOAL", "q")),
        "invalid"
    );
    assert_eq!(verdict("(assume false) (prove false)"), "valid");
    assert_eq!(verdict("(assume false) (unit) (prove false)"), "invalid");
    // The hint reaches back past clause 0, towards the other unit's assumption.
    let borrowed = r#"(assume false) (unit) (prove false) (goals "02 00 01 01")"#;
    assert_eq!(verdict(borrowed), "unreadable");
}

#[test]
fn b3_there_is_no_success_without_a_conclusion() {
    let steps = ["(define ((and p (and q))) 2)", "(define ((and q)) 1)"];
    let with = |count: usize| {
        let steps = steps[..count].concat();
        verdict(&format!("(assume (and p (and q))) (prove q {steps})"))
    };
    assert_eq!([0, 1, 2].map(with), ["invalid", "invalid", "valid"]);
    assert_eq!(verdict("(prove true) (open q)"), "incomplete");
}

#[test]
fn b4_a_certificate_does_not_set_its_own_rules() {
    for setting in [r#"(option "check" "off")"#, r#"(annotation 0 "p")"#] {
        assert_eq!(verdict(&format!("{setting} (prove p)")), "invalid");
        let digest = |text: &str| check(&certificate(text)).unwrap().digest;
        assert_ne!(digest(setting), digest(""));
    }
    let axiom_as_symbol = "(in-proof (constants Bool p)) (prove p (resolve (p true) 0))";
    assert_eq!(verdict(axiom_as_symbol), "invalid");
}

#[test]
fn b5_no_comparison_is_skipped() {
    assert_eq!(verdict("(instantiate ((not (forall S p)) p))"), "valid");
    assert_eq!(verdict("(instantiate ((not (forall S p)) q))"), "invalid");
    let prefix = "(congruence ((= (and p) (and p q))) ((and p) (and p q)))";
    assert_eq!(verdict(prefix), "invalid");
    // The text of the source changes, and the digest beside it does not.
    assert_eq!(
        verdict(r#"(replace "736f75726365" "736f75726366")"#),
        "invalid"
    );
}

#[test]
fn b6_no_number_is_narrowed() {
    for bits in [8, 16, 31, 32, 63, 64, 127] {
        let wraps_to_zero = 1u128 << bits;
        let equation = format!("(expand ((= (* {wraps_to_zero} (* 2 x)) 0)))");
        assert_eq!(verdict(&equation), "invalid", "{bits}");
        let bound = format!("(residue ((<= {wraps_to_zero} 0)) 1)");
        assert_eq!(verdict(&bound), "invalid", "{bits}");
    }
    assert_eq!(verdict("(define ((and p)) 1)"), "valid");
    assert_eq!(verdict("(define ((and p)) 65537)"), "invalid");
    assert_eq!(verdict("(define ((and p)) 4294967297)"), "unreadable");
}

#[test]
fn b7_a_huge_number_anywhere_is_refused_cleanly() {
    let huge = [0xff, 0xff, 0xff, 0xff, 0x0f];
    for case in cases::all().iter().filter(|case| case.file == "proofs") {
        let bytes = case.bytes();
        let whole = Certificate::read(&bytes).unwrap();
        let unit = whole.units[0];
        let streams = [unit.statement, unit.proof].concat();
        for (index, stream) in streams.iter().enumerate() {
            for at in 0..stream.len() {
                // The stream ends after the number, so it cannot hold what the number announces.
                let changed = [&stream[..at], &huge, &[0x80]].concat();
                let mut certificate = whole.clone();
                let unit = &mut certificate.units[0];
                let mut streams = unit.statement.iter_mut().chain(&mut unit.proof);
                *streams.nth(index).unwrap() = &changed;
                assert!(certificate.check().is_err(), "{}: {at}", case.label);
            }
        }
    }
}
