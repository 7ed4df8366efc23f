//! The state of a run.
//!
//! No routine that lies in a recursive one is passed, so a name always means its variable in the
//! latest activation: a call rebinds the routine's variables, and its return restores them.

use std::io::BufRead;

use fastrand::Rng;
use num_bigint::BigInt;
use pasver_semantics::{BlockId, Int, Program, TypeId, VariableId, VariableKind};
use pasver_syntax::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::disk::Disk;
use crate::footprint::Profiles;
use crate::processes::Process;
use crate::throws::Thrown;
use crate::trees::RecentTrees;
use crate::value::Value;
use crate::watch::{Keyboard, Watcher};
use crate::{Ending, Event, Interpreter, Run, Settings, Trap};

/// How many calls and operations may be unfinished at once.
const MAX_NESTING: u32 = 1_000_000;
/// How many variables may exist at once.
const MAX_SLOTS: usize = 10_000_000;
/// Enough stack to walk the deepest value or expression without growing it.
const STACK_RESERVE: usize = 4 << 20;
const STACK_SEGMENT: usize = 64 << 20;

/// An error ends the run.
pub type Result<T = ()> = std::result::Result<T, Ending>;

/// A variable's storage, and the subscripts and field indices that lead to a part of it.
#[derive(Clone)]
pub struct Address {
    pub slot: usize,
    pub path: Vec<Int>,
}

pub struct Machine<'p> {
    pub program: &'p Program,
    pub profiles: &'p Profiles,
    pub settings: Settings,
    pub observer: &'p mut dyn FnMut(Event),
    pub input: &'p mut dyn BufRead,
    pub keyboard: Option<&'p mut dyn Keyboard>,
    pub watcher: Option<&'p mut dyn Watcher>,
    pub random: Rng,
    pub draws: u64,
    /// Whether only a scalar that is read or returned has to be defined.
    pub is_lenient: bool,
    /// Whether `abs`, `sqr` and shifts go unchecked, as in what Free Pascal builds.
    pub is_as_compiled: bool,
    /// One for each variable of the program, then those of the active routines.
    pub slots: Vec<(TypeId, Value)>,
    /// By variable.
    pub bindings: Vec<Address>,
    /// The running routine's DEPTH at its entry.
    pub depth: Option<BigInt>,
    /// Whether a callee can call its caller again.
    pub recursions: FxHashMap<(BlockId, BlockId), bool>,
    /// That of the running code.
    pub priority: Int,
    pub waiting: Vec<Process<'p>>,
    /// Signals that have been sent and not yet received.
    pub sent: FxHashSet<VariableId>,
    /// The modules whose INIT has begun.
    pub begun: FxHashSet<BlockId>,
    pub scripted_reads: &'p [(Span, Value)],
    /// True while a function runs only to give an assertion its value. No clause is checked then.
    pub is_consulting: bool,
    pub thrown: Option<Thrown>,
    /// What each `finally` has put off, by the variable that holds its code.
    pub put_off: FxHashMap<VariableId, (Ending, bool)>,
    /// The code of an exception that a routine may not pass on, while that trap travels up.
    pub forbidden: Option<Int>,
    /// An exception that is an error already, and only waits for the `finally` parts of this block.
    pub doomed: Option<(BlockId, Ending)>,
    pub disk: Disk,
    pub recent_trees: RecentTrees,
    pub nesting: u32,
    pub steps: u64,
    pub undecided: u64,
    pub open_choices: u64,
    pub arbitrary_results: u64,
}

impl Trap {
    pub(crate) fn new(kind: &'static str, span: Span, message: String) -> Trap {
        Trap {
            kind,
            span,
            message,
            related: None,
            calls: Vec::new(),
            values: Vec::new(),
        }
    }
}

pub fn trap<T>(kind: &'static str, span: Span, message: impl Into<String>) -> Result<T> {
    Err(Ending::Trapped(
        Trap::new(kind, span, message.into()).into(),
    ))
}

impl<'p> Machine<'p> {
    pub fn new(
        interpreter: &'p Interpreter<'p>,
        settings: Settings,
        input: &'p mut dyn BufRead,
        observer: &'p mut dyn FnMut(Event),
    ) -> Machine<'p> {
        let (program, profiles) = (interpreter.program, &interpreter.profiles);
        let slots = program.variables.iter().zip(&interpreter.unchanging);
        let slots = slots.map(|(variable, shared)| {
            let own = || Value::at_start(&program.types, variable);
            (variable.ty, shared.clone().unwrap_or_else(own))
        });
        let whole = |slot| Address {
            slot,
            path: Vec::new(),
        };
        Machine {
            program,
            profiles,
            settings,
            observer,
            input,
            keyboard: None,
            recent_trees: RecentTrees::default(),
            watcher: None,
            random: Rng::with_seed(settings.seed),
            draws: 0,
            is_lenient: false,
            is_as_compiled: false,
            slots: slots.collect(),
            bindings: (0..program.variables.len()).map(whole).collect(),
            depth: None,
            recursions: FxHashMap::default(),
            priority: 0,
            waiting: Vec::new(),
            sent: FxHashSet::default(),
            begun: FxHashSet::default(),
            scripted_reads: &[],
            is_consulting: false,
            thrown: None,
            put_off: FxHashMap::default(),
            forbidden: None,
            doomed: None,
            disk: Disk::default(),
            nesting: 0,
            steps: 0,
            undecided: 0,
            open_choices: 0,
            arbitrary_results: 0,
        }
    }

    pub fn conclude(mut self, result: Result) -> Run {
        let result = result.map_err(|it| self.unhandled(it));
        let own = self.profiles[BlockId::MAIN].own.iter().copied();
        let plain = own.filter(|&it| self.program[it].kind == VariableKind::Plain);
        Run {
            ending: result.err().unwrap_or(Ending::Finished),
            steps: self.steps.min(self.settings.steps),
            undecided: self.undecided,
            open_choices: self.open_choices,
            arbitrary_results: self.arbitrary_results,
            draws: self.draws,
            globals: plain.map(|it| (it, self.value_of(it).clone())).collect(),
        }
    }

    pub fn spend(&mut self, steps: u64) -> Result {
        self.steps = self.steps.saturating_add(steps);
        match self.steps > self.settings.steps {
            true => Err(Ending::OutOfSteps),
            false => Ok(()),
        }
    }

    /// Takes a step that may recurse, on a stack that grows as needed.
    pub fn nested<T>(&mut self, step: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.spend(1)?;
        if self.nesting == MAX_NESTING {
            return Err(Ending::Limit("1,000,000 unfinished calls and operations"));
        }
        self.nesting += 1;
        let result = stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, || step(self));
        self.nesting -= 1;
        result
    }

    pub fn allocate(&mut self, ty: TypeId, value: Value) -> Result<Address> {
        if self.slots.len() >= MAX_SLOTS {
            return Err(Ending::Limit("10,000,000 variables at once"));
        }
        self.slots.push((ty, value));
        Ok(Address {
            slot: self.slots.len() - 1,
            path: Vec::new(),
        })
    }

    pub fn address_of(&self, variable: VariableId) -> &Address {
        &self.bindings[variable.0 as usize]
    }

    /// None if the address lies in a variant that is not active.
    pub fn load(&self, address: &Address) -> Option<&Value> {
        let (ty, whole) = &self.slots[address.slot];
        whole.follow(&self.program.types, *ty, &address.path)
    }

    pub fn value_of(&self, variable: VariableId) -> &Value {
        self.load(self.address_of(variable))
            .unwrap_or(&Value::Undefined)
    }

    /// Sets a variable that is not a VAR parameter.
    pub fn set(&mut self, variable: VariableId, value: Value) {
        let slot = self.address_of(variable).slot;
        self.slots[slot].1 = value;
    }
}
