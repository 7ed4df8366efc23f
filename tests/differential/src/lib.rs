//! Differential testing of the VC generator against the interpreter. `docs/testing.md` has the
//! method.

mod compare;
mod draft;
mod generate;
mod replay;
mod verdict;

use std::collections::BTreeMap;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Mutex;

use fastrand::Rng;
use pasver_syntax::limits::STACK_BYTES;

pub use draft::Draft;
pub use generate::{Style, generate};

use verdict::{Verdict, load};

/// A program is verified at most this often, with the lines that failed given up in between.
const ROUNDS: usize = 3;

/// A case in which the verifier and the interpreter cannot both be right, or one of them panics.
#[derive(Clone, Debug)]
pub struct Disagreement {
    /// The program's number.
    pub seed: u64,
    /// The version of it that shows the fault.
    pub source: String,
    /// What happened.
    pub complaint: String,
}

/// The results for some programs.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// How often each thing happened, by name.
    pub counts: BTreeMap<String, u64>,
    /// At most one for each program.
    pub disagreements: Vec<Disagreement>,
}

impl Tally {
    fn add(&mut self, name: &str, amount: usize) {
        *self.counts.entry(name.to_owned()).or_default() += amount as u64;
    }

    /// One of the counts.
    pub fn count(&self, name: &str) -> u64 {
        self.counts.get(name).copied().unwrap_or(0)
    }

    /// Adds the results for other programs.
    pub fn merge(&mut self, other: Tally) {
        for (name, amount) in other.counts {
            self.add(&name, amount as usize);
        }
        self.disagreements.extend(other.disagreements);
    }
}

/// Tests the programs with these numbers. The result does not depend on the number of threads.
pub fn campaign(seeds: Range<u64>, style: Style, threads: usize) -> Tally {
    let (seeds, total) = (Mutex::new(seeds), Mutex::new(Tally::default()));
    let next = || seeds.lock().ok()?.next();
    let work = || {
        let mut tally = Tally::default();
        while let Some(seed) = next() {
            test(seed, style, &mut tally);
        }
        total.lock().expect("merging does not panic").merge(tally);
    };
    std::thread::scope(|scope| {
        for _ in 0..threads {
            let worker = std::thread::Builder::new().stack_size(STACK_BYTES);
            worker.spawn_scoped(scope, work).expect("a thread starts");
        }
    });
    let mut total = total.into_inner().expect("merging does not panic");
    total.disagreements.sort_by_key(|it| it.seed);
    total
}

fn test(seed: u64, style: Style, tally: &mut Tally) {
    let mut draft = generate(seed, style);
    tally.add("programs", 1);
    let rounds = AssertUnwindSafe(|| rounds(&mut draft, &mut Rng::with_seed(seed), tally));
    let result = catch_unwind(rounds).unwrap_or_else(|_| Err("something panics".to_owned()));
    if let Err(complaint) = result {
        tally.disagreements.push(Disagreement {
            seed,
            source: draft.source(),
            complaint,
        });
    }
}

fn rounds(draft: &mut Draft, random: &mut Rng, tally: &mut Tally) -> Result<(), String> {
    for round in 0..ROUNDS {
        let loaded = match load(draft) {
            Ok(loaded) => loaded,
            Err(kind) if round == 0 => {
                tally.add("programs rejected", 1);
                tally.add(&format!("programs rejected: {kind}"), 1);
                break;
            }
            Err(_) => break,
        };
        let verdict = Verdict::new(loaded)?;
        tally.add("versions", 1);
        tally.add("goals", verdict.goals);
        tally.add(
            "loops with inferred clauses",
            verdict.claim.annotations.len(),
        );
        tally.add("goals not proved", verdict.failures().count());
        compare::runs(&verdict, random, tally)?;
        replay::counterexamples(&verdict, tally)?;
        if verdict.failures().next().is_none() {
            tally.add("programs verified", 1);
            tally.add("programs verified unchanged", usize::from(round == 0));
            break;
        }
        if !verdict.give_up_failures(draft, random) {
            break;
        }
    }
    Ok(())
}
