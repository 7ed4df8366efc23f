//! Running a failure once more on the very text that will be shown, and noting its way.

use std::collections::VecDeque;

use pasver_interpreter::{Ending, Rig, Settings, Trap, Trial, Value, Watcher};
use pasver_semantics::{
    BlockId, Call, Int, Origin, Place, Program, Statement, Time, TypeId, VariableId,
};
use pasver_syntax::{Role, Span};
use pasver_vcgen::Loaded;
use rustc_hash::FxHashMap;

use crate::explore::Failure;
use crate::runner::{Runner, Subject};
use crate::stops;
use crate::tape::Tape;

/// So many of the last turns are kept.
const KEPT_TURNS: usize = 8;

/// A run that fails a check.
#[derive(Clone, Debug)]
pub struct Bug {
    /// What was run.
    pub subject: Subject,
    /// What it read.
    pub input: String,
    /// For a routine, the values of the parameters and globals that it was called with.
    pub arguments: Vec<(VariableId, String)>,
    /// The seed, if the run depends on devices or random numbers.
    pub seed: Option<u64>,
    /// Whether the program that Free Pascal builds with its checks on stops on this input.
    pub stops: bool,
    /// The failure.
    pub trap: Trap,
    /// The last turns before it.
    pub path: Vec<Turn>,
    /// How many turns came before those.
    pub earlier_turns: u64,
    /// What the failing statement has read.
    pub values: Vec<(Span, String)>,
}

/// A decision or a call on the way to a failure.
#[derive(Clone, Debug)]
pub struct Turn {
    /// The condition or the call.
    pub span: Span,
    /// The condition's value; none for a call.
    pub holds: Option<bool>,
    /// What it has read.
    pub values: Vec<(Span, String)>,
}

type Reads = Vec<(Span, TypeId, Value)>;

struct Tracer<'a> {
    loaded: &'a Loaded,
    /// The latest value at each place, and when it was read.
    reads: FxHashMap<Span, (TypeId, Value, u64)>,
    /// When each statement and condition last began. The clock counts those beginnings.
    starts: FxHashMap<Span, u64>,
    clock: u64,
    /// The places that have been read since the latest turn.
    recent: Vec<Span>,
    turns: VecDeque<(Span, Option<bool>, Reads)>,
    count: u64,
    latest_bounded: Int,
}

impl Tracer<'_> {
    fn reads_within(&self, places: impl Iterator<Item = Span>, text: Span) -> Reads {
        let mut spans = Vec::from_iter(places.filter(|&it| text.holds(it)));
        spans.sort();
        spans.dedup();
        let read = |span| (span, self.reads[&span].0, self.reads[&span].1.clone());
        spans.into_iter().map(read).collect()
    }

    /// What the latest execution of the text around a place has read.
    fn reads_around(&self, place: Span) -> Reads {
        let starts = self.starts.iter().filter(|it| it.0.holds(place));
        let start = starts.map(|it| *it.1).max().unwrap_or(0);
        let fresh = self.reads.iter().filter(|it| it.1.2 >= start);
        self.reads_within(fresh.map(|it| *it.0), around(&self.loaded.program, place))
    }

    fn turn(&mut self, span: Span, holds: Option<bool>) {
        let sources = &self.loaded.sources;
        if sources.files()[sources.range(span).0].role != Role::Library {
            let reads = self.reads_within(self.recent.iter().copied(), span);
            self.recent.clear();
            self.turns.push_back((span, holds, reads));
            self.turns
                .drain(..self.turns.len().saturating_sub(KEPT_TURNS));
            self.count += 1;
        }
    }

    fn shown(&self, reads: &Reads) -> Vec<(Span, String)> {
        let types = &self.loaded.program.types;
        let shown = |(span, ty, value): &(Span, TypeId, Value)| (*span, value.show(types, *ty));
        reads.iter().map(shown).collect()
    }
}

/// The text of the innermost statement or clause around a place, without the bodies within it.
pub fn around(program: &Program, place: Span) -> Span {
    let blocks = program.blocks.iter();
    let statements = blocks.flat_map(|it| Statement::all_within(&it.body));
    let texts = statements.flat_map(|it| match it.bodies().is_empty() {
        true => vec![it.span],
        false => it.operands().iter().map(|it| it.span).collect(),
    });
    let around = texts.filter(|it| it.holds(place));
    around.min_by_key(|it| it.end - it.start).unwrap_or(place)
}

impl Watcher for Tracer<'_> {
    fn bounded(&mut self, _: Span, value: Int, _: (Int, Int)) {
        self.latest_bounded = value;
    }

    fn began(&mut self, text: Span) {
        self.clock += 1;
        self.starts.insert(text, self.clock);
    }

    fn read(&mut self, place: &Place, value: &Value) {
        let variable = &self.loaded.program[place.variable];
        // `High(a)` reads a length, and is one less.
        let is_high = self
            .loaded
            .sources
            .text(place.span)
            .get(..4)
            .is_some_and(|it| it.eq_ignore_ascii_case("high"));
        let is_named = !variable.name.starts_with('(')
            && variable.is_state()
            && (!is_high || place.path.is_empty());
        // What holds on to an array makes the next assignment copy it.
        let is_small = !matches!(value, Value::Parts(parts) if parts.len() > 16);
        if is_named && is_small && place.time == Time::Now {
            self.reads
                .insert(place.span, (place.ty, value.clone(), self.clock));
            self.recent.drain(..self.recent.len().saturating_sub(64));
            self.recent.push(place.span);
        }
    }

    fn tested(&mut self, condition: Span, holds: bool) {
        self.turn(condition, Some(holds));
    }

    fn called(&mut self, call: &Call) {
        if !matches!(self.loaded.program[call.callee].origin, Origin::Library) {
            self.turn(call.span, None);
        }
    }
}

pub fn replay(
    loaded: &Loaded,
    runner: &Runner,
    subject: Subject,
    failure: &Failure,
) -> Option<Bug> {
    let (program, settings) = (&loaded.program, failure.settings);
    let tape = &mut Tape::new(&failure.tape, None);
    let attempt = runner.attempt(subject, tape, settings, None);
    let traced = |trial: Option<&Trial>| {
        let mut tracer = Tracer {
            loaded,
            reads: FxHashMap::default(),
            starts: FxHashMap::default(),
            clock: 0,
            recent: Vec::new(),
            turns: VecDeque::new(),
            count: 0,
            latest_bounded: 0,
        };
        let rig = Rig {
            input: &mut attempt.stdin.as_bytes(),
            keyboard: None,
            is_lenient: program.mode.is_some(),
            is_as_compiled: subject == Subject::Compiled,
            watcher: Some(&mut tracer),
        };
        // Reading a text takes more steps than being given its values.
        let steps = 4 * settings.steps;
        let run = runner
            .interpreter()
            .run_rigged(trial, Settings { steps, ..settings }, rig);
        // No compiler need give the result that the seed has chosen.
        let (Ending::Trapped(trap), 0) = (run.ending, run.arbitrary_results) else {
            return None;
        };
        let stops = run.draws == 0 && stops::is_noticed(loaded, &trap, tracer.latest_bounded);
        Some((trap, tracer, run.draws, stops))
    };
    let (trap, tracer, draws, mut stops) = traced(attempt.trial.as_ref())?;
    if subject == Subject::Program && trap.kind == "defined" {
        stops = traced(Some(&with_zeroed_globals(program))).is_some_and(|it| it.3);
    }
    let named = match subject {
        Subject::Program | Subject::Compiled => Vec::new(),
        Subject::Routine(routine) => runner.inputs(routine),
    };
    let given = attempt
        .trial
        .iter()
        .flat_map(|it| &it.inputs)
        .take(named.len());
    let place = trap
        .related
        .filter(|_| trap.kind == "entry")
        .unwrap_or(trap.span);
    let turn = |(span, holds, reads): &(Span, Option<bool>, Reads)| Turn {
        span: *span,
        holds: *holds,
        values: tracer.shown(reads),
    };
    failure.is_like(&trap).then(|| Bug {
        subject,
        arguments: given
            .map(|(id, it)| (*id, it.show(&program.types, program[*id].ty)))
            .collect(),
        seed: (draws > 0).then_some(settings.seed),
        stops: stops && !matches!(subject, Subject::Routine(_)),
        input: attempt.stdin.clone(),
        path: tracer.turns.iter().map(turn).collect(),
        earlier_turns: tracer.count - tracer.turns.len() as u64,
        values: tracer.shown(&tracer.reads_around(place)),
        trap: *trap,
    })
}

/// In the compiled program, a global starts as zero even if its type does not hold that.
fn with_zeroed_globals(program: &Program) -> Trial {
    let is_zeroed = |&id: &VariableId| {
        let it = &program[id];
        it.owner == BlockId::MAIN && it.initial == Some(pasver_semantics::Value::Undefined)
    };
    Trial {
        block: BlockId::MAIN,
        inputs: program
            .variable_ids()
            .filter(is_zeroed)
            .map(|it| (it, Value::Scalar(0)))
            .collect(),
        device_reads: Vec::new(),
        assumes_all_invariants: false,
    }
}
