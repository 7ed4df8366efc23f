//! Damaged and altered certificates. Whatever the checker lets pass is put to the oracle.

mod support;

use std::collections::{BTreeSet, HashSet};

use pascheck::Certificate;
use support::assemble::RULES;
use support::cases::{self, Case};
use support::expression::Expression::{self, Atom, List};
use support::{certificate, oracle};

fn valid_cases() -> impl Iterator<Item = Case> {
    cases::all()
        .into_iter()
        .filter(|case| case.verdict == "valid")
}

#[test]
fn the_oracle_finds_counterexamples_and_only_those() {
    let is_false = |goal: &str| {
        oracle::has_false_goal(&certificate(&format!(
            "(constants Int x y) (array A Int Int) (constants A a b) (sort U) (scope S (u U))
             (function good (U) Bool) (constants U c) (assume (<= 0 x)) (open {goal})"
        )))
    };
    for goal in [
        "(<= 1 x)",
        "(<= x (* x y))",
        "(= (div x 0) 0)",
        "(= (select (store a x 1) y) (select a y))",
        "(= (select a (differ a b)) (select b (differ a b)))",
        "(= (good c) (forall S (good u)))",
    ] {
        assert!(is_false(goal), "{goal}");
    }
    for goal in [
        "(<= x (* x x))",
        "(= (div -7 2) (- (div 7 -2) (mod -7 -2)))",
        "(= (store a x (select a x)) a)",
        "(= (good (witness S (good u) 0 0)) (forall S (good u)))",
    ] {
        assert!(!is_false(goal), "{goal}");
    }
}

#[test]
fn every_truncation_of_a_file_is_refused() {
    for case in valid_cases() {
        let bytes = case.bytes();
        for length in 0..bytes.len() {
            let verdict = cases::verdict(&bytes[..length]).0;
            assert_eq!(verdict, "unreadable", "{} at {length}", case.label);
        }
    }
}

#[test]
fn every_truncation_of_a_stream_is_refused() {
    for case in valid_cases() {
        let bytes = case.bytes();
        let whole = Certificate::read(&bytes).unwrap();
        for stream in 0..4 {
            let mut cut = whole.clone();
            while let Some(unit) = cut.units.first_mut() {
                let mut streams = unit.statement.iter_mut().chain(&mut unit.proof);
                if streams.nth(stream).unwrap().split_off_last().is_none() {
                    break;
                }
                assert!(cut.check().is_err(), "{}: stream {stream}", case.label);
            }
        }
    }
}

#[test]
fn a_flipped_bit_is_refused_or_changes_the_digest_or_gives_another_proof() {
    let (mut flips, mut other_proofs) = (0, 0);
    for case in valid_cases().filter(|case| case.file == "proofs") {
        let bytes = case.bytes();
        let original = Certificate::read(&bytes).unwrap();
        let proofs_start = original.units[0].proof[0].as_ptr().addr() - bytes.as_ptr().addr();
        for bit in 0..8 * bytes.len() {
            let mut flipped = bytes.clone();
            flipped[bit / 8] ^= 1 << (bit % 8);
            flips += 1;
            let Ok(report) = pascheck::check(&flipped) else {
                continue;
            };
            if report.digest == original.digest {
                other_proofs += 1;
                assert!(bit / 8 >= proofs_start, "{}: bit {bit}", case.label);
            }
            assert_eq!(
                oracle::unsoundness(&flipped),
                None,
                "{}: bit {bit}",
                case.label
            );
        }
    }
    println!("{flips} flips, of which {other_proofs} are other proofs of the same statement");
    assert!(flips > 10_000);
}

fn collect_atoms(expression: &Expression, atoms: &mut BTreeSet<String>) {
    match expression {
        Atom(atom) => drop(atoms.insert(atom.clone())),
        List(parts) => parts.iter().for_each(|part| collect_atoms(part, atoms)),
    }
}

/// The words that can stand in for a word without being plainly out of place.
fn substitutes<'a>(word: &str, own: &'a BTreeSet<String>) -> Vec<&'a str> {
    let kinds: [&[&str]; 4] = [
        &RULES,
        &["assume", "prove", "open"],
        &["+", "-", "*", "div", "mod"],
        &["=", "<=", "and"],
    ];
    let is_plain = |word: &&str| kinds.iter().all(|kind| !kind.contains(word));
    let plain = own.iter().map(String::as_str).filter(is_plain);
    match kinds.iter().find(|kind| kind.contains(&word)) {
        Some(kind) => kind.to_vec(),
        None => plain
            .chain(["-1", "0", "1", "2", "3", "true", "false"])
            .collect(),
    }
}

/// Every list that differs from this one by one change, at any depth: an item, step, literal,
/// hint, weight or argument is dropped, doubled, moved, negated or replaced.
fn mutants(parts: &[Expression], atoms: &BTreeSet<String>) -> Vec<Vec<Expression>> {
    let mut all = Vec::new();
    for (at, part) in parts.iter().enumerate() {
        let mut put = |new: &[Expression], count: usize| {
            all.push([&parts[..at], new, &parts[at + count..]].concat());
        };
        put(&[], 1);
        put(&[part.clone(), part.clone()], 1);
        put(&[List(vec![Atom("not".into()), part.clone()])], 1);
        if let Some(next) = parts.get(at + 1) {
            put(&[next.clone(), part.clone()], 2);
        }
        match part {
            Atom(word) => {
                for other in substitutes(word, atoms) {
                    put(&[Atom(other.into())], 1);
                }
            }
            List(inner) => {
                for changed in mutants(inner, atoms) {
                    put(&[List(changed)], 1);
                }
            }
        }
    }
    all
}

#[test]
fn no_structured_mutant_certifies_a_false_goal_or_clause() {
    let (mut seen, mut accepted, mut false_goals) = (HashSet::new(), 0, 0);
    let is_textual = |case: &Case| !["envelope", "streams", "terms"].contains(&case.file);
    for case in cases::all().into_iter().filter(is_textual) {
        let mut atoms = BTreeSet::new();
        collect_atoms(&List(case.body.clone()), &mut atoms);
        for body in mutants(&case.body, &atoms) {
            let Ok(bytes) = case.bytes_with(&body) else {
                continue;
            };
            if !seen.insert(bytes.clone()) {
                continue;
            }
            let context = || format!("{}: {}", case.label, List(body.clone()));
            assert_eq!(oracle::unsoundness(&bytes), None, "{}", context());
            match cases::verdict(&bytes).0 {
                "valid" => {
                    accepted += 1;
                    assert!(!oracle::has_false_goal(&bytes), "{}", context());
                }
                "invalid" => false_goals += usize::from(oracle::has_false_goal(&bytes)),
                _ => {}
            }
        }
    }
    let total = seen.len();
    println!("{total} mutants: {accepted} accepted, {false_goals} refused with a false goal");
    assert!(accepted > 1000 && false_goals > 1000);
}
