//! Making a failing tape as short and as plain as can be.

use pasver_interpreter::Ending;
use pasver_semantics::Int;

use crate::effort::Effort;
use crate::explore::Failure;
use crate::runner::{Runner, Subject};
use crate::tape::Tape;

/// The interpreter's steps for shrinking one tape, and what each run costs besides its own.
const BUDGET: u64 = 300_000;
const STEPS_PER_RUN: u64 = 150;

struct Shrinker<'a> {
    runner: &'a Runner<'a>,
    subject: Subject,
    best: Failure,
    /// For each choice of the best tape, the plainest.
    plainest: Vec<Int>,
    /// The positions of those that are lengths.
    lengths: Vec<usize>,
    spent: u64,
    budget: u64,
}

pub fn shrunk(runner: &Runner, subject: Subject, failure: &Failure, effort: Effort) -> Failure {
    let mut it = Shrinker {
        runner,
        subject,
        best: failure.clone(),
        plainest: Vec::new(),
        lengths: Vec::new(),
        spent: 0,
        budget: effort.of(BUDGET),
    };
    let mut is_smaller = !failure.tape.is_empty() && it.accepts(&failure.tape);
    while is_smaller {
        let before = it.best.tape.clone();
        it.cut_end();
        it.drop_pieces(8);
        it.lower_choices();
        it.drop_pieces(1);
        is_smaller = it.best.tape != before;
    }
    it.best
}

/// Less for a tape that is shorter, and then for one that is plainer from its start.
fn size(tape: &[Int], plainest: &[Int]) -> impl Ord + use<> {
    let gaps = tape
        .iter()
        .zip(plainest)
        .map(|(a, b)| (a.abs_diff(*b), a < b));
    (tape.len(), Vec::from_iter(gaps))
}

impl Shrinker<'_> {
    /// Takes the tape if it fails the same check, and is smaller.
    fn accepts(&mut self, given: &[Int]) -> bool {
        if self.spent > self.budget {
            return false;
        }
        let mut tape = Tape::new(given, None);
        let attempt = self
            .runner
            .attempt(self.subject, &mut tape, self.best.settings, None);
        self.spent += attempt.run.steps + STEPS_PER_RUN + tape.taken.len() as u64;
        let is_smaller = self.plainest.is_empty()
            || size(&tape.taken, &tape.plainest) < size(&self.best.tape, &self.plainest);
        match attempt.run.ending {
            Ending::Trapped(trap) if is_smaller && self.best.is_like(&trap) => {
                (self.best.trap, self.best.tape) = (*trap, tape.taken);
                (self.plainest, self.lengths) = (tape.plainest, tape.lengths);
                true
            }
            _ => false,
        }
    }

    /// What follows a tape's end is as plain as can be.
    fn cut_end(&mut self) {
        let (tape, mut kept) = (self.best.tape.clone(), 0);
        while kept < tape.len() && !self.accepts(&tape[..kept]) {
            kept = 2 * kept + 1;
        }
    }

    fn lower_choices(&mut self) {
        let mut at = 0;
        while at < self.best.tape.len() && self.spent <= self.budget {
            let (mut passing, mut failing) = (self.plainest[at], self.best.tape[at]);
            let mut tried = passing;
            while tried != failing && at < self.best.tape.len() {
                let mut tape = self.best.tape.clone();
                tape[at] = tried;
                *(if self.accepts(&tape) {
                    &mut failing
                } else {
                    &mut passing
                }) = tried;
                if passing.abs_diff(failing) <= 1 {
                    break;
                }
                tried = passing.midpoint(failing);
            }
            at += 1;
        }
    }

    /// The longest first. A piece may be items of a list, whose count then has to fall too: that is
    /// the last length before it, or else the first choice.
    fn drop_pieces(&mut self, shortest: usize) {
        let mut length = self.best.tape.len().next_power_of_two() / 2;
        while length >= shortest {
            let mut at = 0;
            while at + length <= self.best.tape.len() && self.spent <= self.budget {
                let mut tape = self.best.tape.clone();
                tape.drain(at..at + length);
                let mut counted = tape.clone();
                let count = self.lengths.iter().rfind(|&&it| it < at).unwrap_or(&0);
                if at > 0 {
                    counted[*count] -= length as Int;
                }
                if !self.accepts(&tape) && !self.accepts(&counted) {
                    at += (length / 2).max(1);
                }
            }
            length /= 2;
        }
    }
}
