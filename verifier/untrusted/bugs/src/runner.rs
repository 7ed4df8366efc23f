//! What can be run to try a check, and running it from a tape.

use std::collections::BTreeSet;
use std::io::empty;
use std::sync::OnceLock;

use pasver_interpreter::{Interpreter, Rig, Run, Settings, Trial, Value, Watcher};
use pasver_semantics::{BlockId, BlockKind, Origin, Program, VariableId, VariableKind};

use crate::arguments;
use crate::keyboard::Typist;
use crate::tape::Tape;

/// The steps that a unit's initialization may take.
const INITIALIZING_STEPS: u64 = 200_000;

/// What a run starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Subject {
    /// The main program, on some standard input.
    Program,
    /// A call of this routine that meets its written ENTRY.
    Routine(BlockId),
    /// The main program, which goes on past the faults of `abs`, `sqr` and shifts as the compiled one does.
    Compiled,
}

/// A program that is ready for many runs.
pub struct Runner<'p> {
    pub(crate) program: &'p Program,
    interpreter: Interpreter<'p>,
    /// For each block, those that run it directly.
    callers: Vec<Vec<BlockId>>,
    /// What a unit's initialization leaves in its variables.
    initialized: Vec<(VariableId, Value)>,
    is_modular: bool,
    /// For each block, once they have been asked for.
    subjects: Vec<OnceLock<Vec<Subject>>>,
    inputs: Vec<OnceLock<Vec<VariableId>>>,
}

/// A run, and what it was given.
pub(crate) struct Attempt {
    pub run: Run,
    pub stdin: String,
    pub trial: Option<Trial>,
}

impl<'p> Runner<'p> {
    /// If it `is_modular`, each routine has to be right for any call that its ENTRY allows.
    pub fn new(program: &'p Program, is_modular: bool) -> Runner<'p> {
        let mut callers = vec![Vec::new(); program.blocks.len()];
        for caller in program.block_ids() {
            for callee in program.blocks_run_by(caller) {
                callers[callee.0 as usize].push(caller);
            }
        }
        let (interpreter, mut initialized) = (Interpreter::new(program), Vec::new());
        let is_offered = |it: BlockId| program[it].has_unknown_callers && is_written(program, it);
        if program.block_ids().any(is_offered) {
            let (seed, steps) = (0, INITIALIZING_STEPS);
            initialized = interpreter
                .run(Settings { seed, steps }, &mut |_| {})
                .globals;
        }
        Runner {
            program,
            interpreter,
            callers,
            initialized,
            is_modular,
            subjects: vec![OnceLock::new(); program.blocks.len()],
            inputs: vec![OnceLock::new(); program.blocks.len()],
        }
    }

    /// For evaluating assertions in samples.
    pub fn interpreter(&self) -> &Interpreter<'p> {
        &self.interpreter
    }

    /// Whether a block has to be right for calls that the program does not make.
    pub fn stands_alone(&self, id: BlockId) -> bool {
        let block = &self.program[id];
        self.is_modular
            || block.has_unknown_callers
            || !block.contract.entry.is_empty()
            || self.callers[id.0 as usize].iter().all(|&it| it == id)
    }

    /// The subjects whose runs count against a check in this block.
    pub fn subjects_for(&self, block: BlockId) -> Vec<Subject> {
        self.subjects[block.0 as usize]
            .get_or_init(|| self.find_subjects(block))
            .clone()
    }

    fn find_subjects(&self, block: BlockId) -> Vec<Subject> {
        let (mut subjects, mut seen) = (Vec::new(), BTreeSet::new());
        let mut pending = vec![(block, true)];
        while let Some((id, is_answerable)) = pending.pop() {
            if !is_written(self.program, id) || !seen.insert(id) {
                continue;
            }
            let stands_alone = self.stands_alone(id);
            match self.program[id].kind {
                BlockKind::Program => subjects.push(Subject::Program),
                BlockKind::Rule => {}
                _ if stands_alone && is_answerable => subjects.push(Subject::Routine(id)),
                _ => {}
            }
            // Further out, only the whole program can tell more.
            let callers = self.callers[id.0 as usize].iter();
            if self.program.mode.is_some() {
                pending.extend(callers.map(|&it| (it, is_answerable && !stands_alone)));
            }
        }
        subjects
    }

    /// The variables whose values a call is made with, in the order of the tape.
    pub(crate) fn inputs(&self, routine: BlockId) -> Vec<VariableId> {
        self.inputs[routine.0 as usize]
            .get_or_init(|| self.find_inputs(routine))
            .clone()
    }

    fn find_inputs(&self, routine: BlockId) -> Vec<VariableId> {
        let (program, block) = (self.program, &self.program[routine]);
        let needed = program.automatic_conditions(routine).entry;
        let in_entry = block
            .contract
            .entry
            .iter()
            .flat_map(|it| program.mentions(it));
        let needed = BTreeSet::from_iter(needed.into_iter().chain(in_entry));
        let is_given = |id: &VariableId| match program[*id].kind {
            VariableKind::VarParameter if program[*id].owner == routine => {
                needed.contains(id) || block.effects.reads.contains(id)
            }
            _ => true,
        };
        let is_global = |id: &VariableId| {
            !program.encloses(routine, program[*id].owner) && !program[*id].is_started_flag()
        };
        let globals = (&block.effects.reads | &block.effects.relies).into_iter();
        let globals = globals.filter(|it| is_global(it) && !block.has_unknown_callers);
        let parameters = block.parameters.iter().copied().filter(is_given);
        parameters.chain(globals).collect()
    }

    fn trial(&self, routine: BlockId, tape: &mut Tape) -> Trial {
        let (program, block) = (self.program, &self.program[routine]);
        let chosen = |id: VariableId| (id, arguments::choose(&program.types, program[id].ty, tape));
        let mut inputs = Vec::from_iter(self.inputs(routine).into_iter().map(chosen));
        let flags = program.block_ids().filter(|_| block.is_routine());
        let flags = flags.filter_map(|it| program[it].started);
        inputs.extend(flags.map(|flag| (flag, Value::Scalar(1))));
        if block.has_unknown_callers {
            inputs.extend(self.initialized.iter().cloned());
        }
        Trial {
            block: routine,
            inputs,
            device_reads: Vec::new(),
            assumes_all_invariants: false,
        }
    }

    pub(crate) fn attempt(
        &self,
        subject: Subject,
        tape: &mut Tape,
        settings: Settings,
        watcher: Option<&mut dyn Watcher>,
    ) -> Attempt {
        let trial = match subject {
            Subject::Program | Subject::Compiled => None,
            Subject::Routine(routine) => Some(self.trial(routine, tape)),
        };
        let mut typist = Typist::new(tape);
        let rig = Rig {
            input: &mut empty(),
            keyboard: Some(&mut typist),
            is_lenient: self.program.mode.is_some(),
            is_as_compiled: subject == Subject::Compiled,
            watcher: watcher.map(|it| it as _),
        };
        let run = self.interpreter.run_rigged(trial.as_ref(), settings, rig);
        let stdin = typist.finish();
        Attempt { run, stdin, trial }
    }
}

fn is_written(program: &Program, block: BlockId) -> bool {
    matches!(program[block].origin, Origin::Written)
}
