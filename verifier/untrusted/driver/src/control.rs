//! Following a run, and stopping it.

use pasver_prover::Cancel;

use crate::finding::Finding;
use crate::report::UnitSummary;
use crate::texts::Texts;
use crate::verdict::Stop;

/// Something that has happened in a run. Units finish in any order.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// The program is legal, and inference starts.
    Inferring {
        /// How many units may need it.
        units: usize,
    },
    /// One of those units has tried the cheap stages.
    UnitInferred {
        /// Its dotted name.
        name: &'a str,
    },
    /// Some units need more, and go through all stages of inference in groups.
    Deepening {
        /// About how many stages there can be, in all groups together.
        stages: usize,
    },
    /// One of those stages starts.
    StageStarted,
    /// Proving starts.
    Proving {
        /// How many units the program has.
        units: usize,
    },
    /// A unit goes to the cache or the prover.
    UnitStarted {
        /// Its dotted name.
        name: &'a str,
    },
    /// A unit has its result. The checker sees the proofs later, so this is no verdict.
    UnitFinished {
        /// Its figures.
        unit: &'a UnitSummary,
        /// Its errors and warnings. The report drops `vacuous` ones if a rule is not proved.
        findings: &'a [Finding],
        /// What their spans refer to.
        texts: &'a Texts,
    },
    /// Some checks are not proved, and the search for runs that fail them starts. The report has
    /// the findings as that rewords them.
    Searching {
        /// How many things will be run: the program, or routines by themselves.
        subjects: usize,
    },
    /// The search in one of those has ended.
    SubjectSearched,
}

/// A client's hold on a run. The default neither listens nor cancels.
#[derive(Clone, Default)]
pub struct Control<'a> {
    /// Setting it from any thread ends the run soon, even within a proof or within inference.
    pub cancel: Cancel,
    /// Gets each event on the thread where it happens, which waits for it.
    pub listener: Option<&'a (dyn Fn(Event) + Sync)>,
}

impl Control<'_> {
    pub(crate) fn tell(&self, event: Event) {
        if let Some(listener) = self.listener {
            listener(event);
        }
    }

    pub(crate) fn stop_if_cancelled(&self) -> Result<(), Stop> {
        match self.cancel.is_cancelled() {
            true => Err(Stop::cancelled()),
            false => Ok(()),
        }
    }
}
