//! The states that some runs have at boundaries. They suggest clauses, and refute false ones cheaply.

use pasver_interpreter::{Ending, Sample, Trap, Watcher};
use pasver_semantics::{BlockId, Boundary, Variables};
use rustc_hash::FxHashMap;

use crate::effort::Effort;
use crate::explore::Explorer;
use crate::runner::{Runner, Subject};

/// The interpreter's steps for the runs of one subject.
const BUDGET: u64 = 80_000;
/// So many subjects get all of those.
const FULLY_SAMPLED: u64 = 16;
/// A program with pointers gets so many times as much, since it builds its structures cell by cell.
const FACTOR_FOR_POINTERS: u64 = 8;
/// Every arrival up to this one is kept; later ones ever more sparsely.
const DENSE_ARRIVALS: u64 = 160;
/// So many are kept while their number doubles.
const LATE_ARRIVALS: u64 = 16;
/// How many calls [`try_calls`] makes, and the steps of each.
const CALLS: usize = 400;
const STEPS_PER_CALL: u64 = 5_000;

/// What has been seen at one boundary.
#[derive(Clone, Debug, Default)]
pub struct Samples {
    /// In the order of arrival.
    pub all: Vec<Sample>,
    /// Whether the subjects can have no other state there.
    pub is_complete: bool,
    arrivals: u64,
}

/// What some runs have shown.
#[derive(Default)]
pub struct Observed {
    /// The samples at each boundary that was reached.
    pub samples: FxHashMap<Boundary, Samples>,
    /// The checks that failed.
    pub traps: Vec<Trap>,
}

struct Sampler<'a> {
    watched: &'a FxHashMap<Boundary, Variables>,
    samples: FxHashMap<Boundary, Samples>,
    late_arrivals: u64,
}

impl Watcher for Sampler<'_> {
    fn watched(&self, boundary: Boundary) -> Option<&Variables> {
        self.watched.get(&boundary)
    }

    fn is_due(&mut self, boundary: Boundary) -> bool {
        if !self.watched.contains_key(&boundary) {
            return false;
        }
        let arrivals = &mut self.samples.entry(boundary).or_default().arrivals;
        *arrivals += 1;
        // An odd stride does not keep step with most loops.
        *arrivals <= DENSE_ARRIVALS
            || arrivals
                .is_multiple_of((arrivals.next_power_of_two() / (2 * self.late_arrivals)) | 1)
    }

    fn keep(&mut self, boundary: Boundary, sample: Sample) {
        self.samples.entry(boundary).or_default().all.push(sample);
    }
}

/// Runs the subjects, and keeps the watched variables at each boundary.
pub fn observe(
    runner: &Runner,
    subjects: &[Subject],
    watched: &FxHashMap<Boundary, Variables>,
) -> Observed {
    let program = runner.program;
    let has_pointers = program
        .heaps
        .values()
        .any(|&it| !program.is_counted_heap(it));
    let factor = if has_pointers { FACTOR_FOR_POINTERS } else { 1 };
    let sampler = || Sampler {
        watched,
        late_arrivals: LATE_ARRIVALS * factor,
        samples: FxHashMap::default(),
    };
    let (mut observed, mut are_all_seen) = (Observed::default(), true);
    for &subject in subjects {
        let steps = Effort::for_subject(subject, subjects.len(), FULLY_SAMPLED).of(BUDGET * factor);
        let (mut explorer, mut own) = (Explorer::new(runner, subject, &[]), sampler());
        explorer.explore(steps, Some(&mut own), &|_| false);
        if explorer.is_closed && explorer.is_unfinished {
            own = sampler();
            explorer.lengthen(steps, Some(&mut own));
        }
        are_all_seen &= explorer.is_closed && !explorer.is_unfinished;
        observed
            .traps
            .extend(explorer.failures.into_iter().map(|it| it.trap));
        for (boundary, samples) in own.samples {
            let kept = observed.samples.entry(boundary).or_default();
            kept.arrivals += samples.arrivals;
            kept.all.extend(samples.all);
        }
    }
    for samples in observed.samples.values_mut() {
        samples.is_complete = are_all_seen && samples.arrivals == samples.all.len() as u64;
    }
    observed
}

/// Keeps only the first state at one boundary.
struct FirstOnly<'a> {
    boundary: Boundary,
    variables: &'a Variables,
    sample: Option<Sample>,
}

impl Watcher for FirstOnly<'_> {
    fn watched(&self, boundary: Boundary) -> Option<&Variables> {
        (boundary == self.boundary).then_some(self.variables)
    }

    fn is_due(&mut self, boundary: Boundary) -> bool {
        boundary == self.boundary && self.sample.is_none()
    }

    fn keep(&mut self, _: Boundary, sample: Sample) {
        self.sample = Some(sample);
    }
}

/// Calls a routine in many ways. Returns the state at the start of each call that ended, and whether
/// it passed every check.
pub fn try_calls(runner: &Runner, routine: BlockId, variables: &Variables) -> Vec<(Sample, bool)> {
    let mut explorer = Explorer::new(runner, Subject::Routine(routine), &[]);
    let call = |_| {
        let mut first = FirstOnly {
            boundary: Boundary::Entry(routine),
            variables,
            sample: None,
        };
        match explorer.try_once(STEPS_PER_CALL, Some(&mut first)).1 {
            Ending::Finished => Some((first.sample?, true)),
            Ending::Trapped(_) => Some((first.sample?, false)),
            _ => None,
        }
    };
    (0..CALLS).filter_map(call).collect()
}
