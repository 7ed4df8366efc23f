//! Runs a typed program with every check on. It is not trusted.
//!
//! This is the second opinion on the VC generator, so it shares nothing with the lowering: it
//! works out effects, recursion and module boundaries for itself. It checks what a proof may
//! *assume* as well as what it must show. `docs/running.md` describes the meaning.

mod arithmetic;
mod calls;
mod cells;
mod chance;
mod checks;
mod contracts;
mod disk;
mod expressions;
mod footprint;
mod machine;
mod natives;
mod places;
mod primitives;
mod processes;
mod set;
mod statements;
mod throws;
mod trees;
mod value;
mod watch;

use std::io::{BufRead, empty};

use pasver_semantics::{BlockId, Program, TypeId, VariableId};
use pasver_syntax::Span;
use rustc_hash::FxHashSet;

pub use chance::any_value;
pub use primitives::{code_of, real_of};
pub use set::Set;
pub use value::Value;
pub use watch::{Demand, Evaluator, Keyboard, Rig, Sample, Watcher};

use footprint::Profiles;
use machine::Machine;

/// What a caller may choose.
#[derive(Clone, Copy, Debug)]
pub struct Settings {
    /// Decides device values, rounding, the order of operands and when interrupts come.
    pub seed: u64,
    /// The run stops after this many steps. A step is about one statement or operation.
    pub steps: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            seed: 0,
            steps: 10_000_000,
        }
    }
}

/// A run-time error or a false assertion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trap {
    /// The kind of check, named as the verifier names it.
    pub kind: &'static str,
    /// Where it failed.
    pub span: Span,
    /// What went wrong.
    pub message: String,
    /// The clause behind a call, or the place that a clause was checked at.
    pub related: Option<Span>,
    /// The calls that were active, innermost first.
    pub calls: Vec<Span>,
    /// The scalars that a false clause reads, with their values as text.
    pub values: Vec<(Span, String)>,
}

/// Why a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Ending {
    /// Every process reached its end.
    Finished,
    /// Every process that is left waits for a signal that nothing can send.
    Blocked,
    /// The steps ran out.
    OutOfSteps,
    /// The run needs more of this than the interpreter allows.
    Limit(&'static str),
    /// A check failed.
    Trapped(Box<Trap>),
    /// The inputs of a [`Trial`] are not known to meet the block's preconditions.
    Excluded,
}

/// What a run did.
#[derive(Clone, Debug)]
pub struct Run {
    /// Why it ended.
    pub ending: Ending,
    /// The steps that it took.
    pub steps: u64,
    /// How often an assertion or measure had no known value, and so did not trap.
    pub undecided: u64,
    /// How often it used a value that proofs leave open: an inexact rounding, `mod` with a
    /// negative operand, or a device or function in an assertion.
    pub open_choices: u64,
    /// How many of those the seed decided: the roundings, and the results of `mod`.
    pub arbitrary_results: u64,
    /// How often the seed decided a device's value or a random number.
    pub draws: u64,
    /// The last values of the main program's variables.
    pub globals: Vec<(VariableId, Value)>,
}

/// Something that can be seen from outside the program.
#[derive(Clone, Debug)]
pub enum Event<'a> {
    /// This part of a device gave a value.
    Read(Span, TypeId, &'a Value),
    /// This part of a device was given a value.
    Write(Span, TypeId, &'a Value),
    /// This monitor's process goes on after WAIT.
    Resume(BlockId),
    /// The program writes.
    Output {
        /// What it writes.
        bytes: &'a [u8],
        /// Whether that is for standard error.
        is_error: bool,
    },
}

/// A run of one block from a given state.
#[derive(Clone, Debug)]
pub struct Trial {
    /// The block.
    pub block: BlockId,
    /// Its parameters and the variables around it; all others start undefined.
    pub inputs: Vec<(VariableId, Value)>,
    /// What the device reads at these places give; others take their values from the seed.
    pub device_reads: Vec<(Span, Value)>,
    /// Whether the invariants of all initialised modules are preconditions too.
    pub assumes_all_invariants: bool,
}

/// A program that is ready to run, any number of times.
pub struct Interpreter<'p> {
    program: &'p Program,
    profiles: Profiles,
    /// By variable: its value if nothing assigns it, which all runs then share.
    unchanging: Vec<Option<Value>>,
}

impl<'p> Interpreter<'p> {
    /// Like the front end, this needs [`pasver_syntax::limits::STACK_BYTES`] of stack.
    pub fn new(program: &'p Program) -> Interpreter<'p> {
        let blocks = program.blocks.iter();
        let assigned = FxHashSet::from_iter(blocks.flat_map(|it| it.effects.writes.iter()));
        let shared =
            |id| (!assigned.contains(&id)).then(|| Value::at_start(&program.types, &program[id]));
        Interpreter {
            program,
            unchanging: program.variable_ids().map(shared).collect(),
            profiles: Profiles::new(program),
        }
    }

    /// Runs the whole program.
    pub fn run(&self, settings: Settings, observer: &mut dyn FnMut(Event)) -> Run {
        self.run_on(&mut empty(), settings, observer)
    }

    /// The same with this standard input.
    pub fn run_on(
        &self,
        input: &mut dyn BufRead,
        settings: Settings,
        observer: &mut dyn FnMut(Event),
    ) -> Run {
        let mut machine = Machine::new(self, settings, input, observer);
        let result = machine.run_program();
        machine.conclude(result)
    }

    /// Runs one block, as far as its caller would wait for it.
    pub fn try_block(&self, trial: &Trial, settings: Settings) -> Run {
        let rig = Rig {
            input: &mut empty(),
            keyboard: None,
            is_lenient: false,
            is_as_compiled: false,
            watcher: None,
        };
        self.run_rigged(Some(trial), settings, rig)
    }

    /// For assertions about this program's variables.
    pub fn evaluator(&self) -> Evaluator<'_> {
        // Neither has a size, so nothing is lost.
        let (input, observer) = (
            Box::leak(Box::new(empty())),
            Box::leak(Box::new(|_: Event| {})),
        );
        let settings = Settings::default();
        Evaluator(Machine::new(self, settings, input, observer))
    }

    /// Runs one block or else the whole program, and drops the output.
    pub fn run_rigged(&self, trial: Option<&Trial>, settings: Settings, rig: Rig) -> Run {
        let observer = &mut |_: Event| {};
        let mut machine = Machine::new(self, settings, rig.input, observer);
        machine.is_lenient = rig.is_lenient;
        machine.is_as_compiled = rig.is_as_compiled;
        machine.keyboard = rig.keyboard.map(|it| it as _);
        machine.watcher = rig.watcher.map(|it| it as _);
        let result = match trial {
            Some(trial) => machine.run_trial(trial),
            None => machine.run_program(),
        };
        machine.conclude(result)
    }
}
