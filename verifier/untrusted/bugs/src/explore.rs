//! Directed random runs. For each way that a comparison can go, and each bound of a check, the tape
//! that came closest is kept, and new tapes are made by changing those.

use fastrand::Rng;
use pasver_interpreter::{Ending, Sample, Settings, Trap, Watcher};
use pasver_semantics::{Boundary, Int, Variables};
use pasver_syntax::Span;
use rustc_hash::FxHashMap;

use crate::dictionary::Dictionary;
use crate::runner::{Runner, Subject};
use crate::tape::{Inventor, Tape};

/// What setting up a run costs, in the interpreter's steps, besides one for each choice.
const STEPS_PER_RUN: u64 = 150;
/// The parts of the budget that most runs, and now and then one, may take.
const SHORT_SHARE: u64 = 100;
const LONG_SHARE: u64 = 10;
/// A tape that the prover has found may take so many steps.
const FOLLOWING_STEPS: u64 = 300_000;
/// One check can fail in ways that differ in whether the compiled program stops.
const FAILURES_PER_TRAP: usize = 3;

/// A run that has failed a check.
#[derive(Clone)]
pub struct Failure {
    pub trap: Trap,
    pub tape: Vec<Int>,
    pub settings: Settings,
}

impl Failure {
    pub fn is_like(&self, trap: &Trap) -> bool {
        let own = &self.trap;
        (own.kind, own.span, own.related) == (trap.kind, trap.span, trap.related)
    }
}

/// Something to get to: a place, and one of the ways of its comparison or sides of its range.
type Aim = (Span, u8);

pub struct Explorer<'a> {
    runner: &'a Runner<'a>,
    subject: Subject,
    dictionary: Dictionary,
    random: Rng,
    /// For each aim, its position in `closest`.
    aims: FxHashMap<Aim, usize>,
    /// The least distance so far, and which of the `tapes` gave it.
    closest: Vec<(Int, usize)>,
    tapes: Vec<Vec<Int>>,
    pub failures: Vec<Failure>,
    /// Whether a run makes no choice at all, so that there is only one.
    pub is_closed: bool,
    /// Whether the latest run was cut short.
    pub is_unfinished: bool,
}

/// Follows one run for an explorer, and passes on what concerns samples.
struct Gauge<'a, 'w> {
    aims: &'a mut FxHashMap<Aim, usize>,
    closest: &'a mut Vec<(Int, usize)>,
    tape: usize,
    is_closer: bool,
    sampler: Option<&'a mut (dyn Watcher + 'w)>,
}

impl Gauge<'_, '_> {
    fn approach(&mut self, aim: Aim, distance: Int) {
        let position = *self.aims.entry(aim).or_insert(self.closest.len());
        if position == self.closest.len() {
            self.closest.push((Int::MAX, 0));
        }
        if distance.max(0) < self.closest[position].0 {
            self.closest[position] = (distance.max(0), self.tape);
            self.is_closer = true;
        }
    }
}

impl Watcher for Gauge<'_, '_> {
    fn compared(&mut self, left: Span, gap: Int) {
        self.approach((left, 0), gap.saturating_add(1));
        self.approach((left, 1), gap.saturating_abs());
        self.approach((left, 2), Int::saturating_sub(1, gap));
    }

    fn bounded(&mut self, span: Span, value: Int, (low, high): (Int, Int)) {
        self.approach((span, 3), value.saturating_sub(low - 1));
        self.approach((span, 4), (high + 1).saturating_sub(value));
    }

    fn watched(&self, boundary: Boundary) -> Option<&Variables> {
        self.sampler.as_ref()?.watched(boundary)
    }

    fn is_due(&mut self, boundary: Boundary) -> bool {
        self.sampler.as_mut().is_some_and(|it| it.is_due(boundary))
    }

    fn keep(&mut self, boundary: Boundary, sample: Sample) {
        if let Some(sampler) = &mut self.sampler {
            sampler.keep(boundary, sample);
        }
    }
}

impl<'a> Explorer<'a> {
    pub fn new(runner: &'a Runner<'a>, subject: Subject, hints: &[Int]) -> Explorer<'a> {
        Explorer {
            runner,
            subject,
            dictionary: Dictionary::new(runner.program, hints),
            random: Rng::with_seed(1),
            aims: FxHashMap::default(),
            closest: Vec::new(),
            tapes: Vec::new(),
            failures: Vec::new(),
            is_closed: false,
            is_unfinished: false,
        }
    }

    /// Runs until the steps are spent, or until `is_done`, which is asked after each new failure.
    pub fn explore(
        &mut self,
        budget: u64,
        mut sampler: Option<&mut (dyn Watcher + '_)>,
        is_done: &dyn Fn(&Explorer) -> bool,
    ) {
        let (mut spent, mut count) = (0, 0);
        while spent < budget && !self.is_closed {
            let share = if count % 16 == 0 {
                LONG_SHARE
            } else {
                SHORT_SHARE
            };
            let failures = self.failures.len();
            spent += self.try_once(budget / share, sampler.as_deref_mut()).0;
            count += 1;
            if self.failures.len() > failures && is_done(self) {
                break;
            }
        }
    }

    /// Runs a new tape. Returns its cost and its ending.
    pub fn try_once(
        &mut self,
        steps: u64,
        sampler: Option<&mut (dyn Watcher + '_)>,
    ) -> (u64, Ending) {
        let tape = match self.random.u8(..3) {
            0 => Vec::new(),
            _ => self.changed(),
        };
        self.run(&tape, steps, sampler)
    }

    /// Gives the one run of a closed subject more steps.
    pub fn lengthen(&mut self, steps: u64, sampler: Option<&mut (dyn Watcher + '_)>) {
        if self.is_unfinished {
            self.run(&[], steps, sampler);
        }
    }

    pub fn follow(&mut self, tape: Vec<Int>) {
        self.run(&tape, FOLLOWING_STEPS, None);
    }

    fn run(
        &mut self,
        given: &[Int],
        steps: u64,
        sampler: Option<&mut (dyn Watcher + '_)>,
    ) -> (u64, Ending) {
        let inventor = Inventor::new(self.random.fork(), &self.dictionary);
        let mut tape = Tape::new(given, Some(inventor));
        // An odd seed takes operands from the right, which Free Pascal seldom does.
        let seed = self.random.u64(..1 << 16) << u8::from(self.runner.program.mode.is_some());
        let settings = Settings { seed, steps };
        let mut gauge = Gauge {
            aims: &mut self.aims,
            closest: &mut self.closest,
            tape: self.tapes.len(),
            is_closer: false,
            sampler,
        };
        let attempt = self
            .runner
            .attempt(self.subject, &mut tape, settings, Some(&mut gauge));
        let (run, tape) = (attempt.run, tape.taken);
        let cost = run.steps + STEPS_PER_RUN + tape.len() as u64;
        self.is_closed = tape.is_empty() && run.draws == 0;
        self.is_unfinished = run.ending == Ending::OutOfSteps;
        self.tapes.extend(gauge.is_closer.then(|| tape.clone()));
        if let Ending::Trapped(trap) = &run.ending {
            let like = Vec::from_iter(self.failures.iter().filter(|it| it.is_like(trap)));
            if like.len() < FAILURES_PER_TRAP
                && like.iter().all(|it| it.trap.message != trap.message)
            {
                let trap = (**trap).clone();
                self.failures.push(Failure {
                    trap,
                    tape,
                    settings,
                });
            }
        }
        (cost, run.ending)
    }

    /// One of the closest tapes, with a change.
    fn changed(&mut self) -> Vec<Int> {
        let random = &mut self.random;
        let unreached = Vec::from_iter(self.closest.iter().filter(|it| it.0 > 0));
        let Some(&(distance, tape)) = random.choice(unreached) else {
            return Vec::new();
        };
        let mut tape = self.tapes[tape].clone();
        if tape.is_empty() {
            return tape;
        }
        // The first choices are often counts, on which all else depends.
        let reach = if random.bool() {
            tape.len().min(3)
        } else {
            tape.len()
        };
        let (at, other) = (random.usize(..reach), random.usize(..tape.len()));
        let (first, last) = (at.min(other), at.max(other));
        let sign = if random.bool() { 1 } else { -1 };
        match random.u8(..10) {
            0..3 => tape[at] = tape[at].saturating_add(sign * distance),
            3 => tape[at] += sign,
            4 => tape[at] *= [-1, 2, 10][random.usize(..3)],
            5 => {
                tape[at] = self
                    .dictionary
                    .number(random, (i32::MIN.into(), u32::MAX.into()))
            }
            6 => tape[at] = tape[other],
            7 => tape.truncate(other),
            8 => drop(tape.drain(first..last)),
            _ => {
                let copies = [1, 1, 3, 16][random.usize(..4)];
                let piece = tape[first..=last.min(first + 64)].repeat(copies);
                tape.splice(first..first, piece);
            }
        }
        tape
    }
}
