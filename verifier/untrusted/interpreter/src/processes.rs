//! The bodies of the main program, modules and monitors, and their scheduling.
//!
//! Only a higher priority preempts, and no routine waits. So a process that preempts another
//! reaches its next WAIT before the other goes on, and can run on the same stack.

use std::cmp::Reverse;

use pasver_semantics::{BlockId, BlockKind, Int, VariableId, VariableKind};
use pasver_syntax::Span;

use crate::machine::{Machine, Result, trap};
use crate::statements::{Pause, Task};
use crate::value::Value;
use crate::{Ending, Event};

/// A waiting process is interrupted before about one statement in this many.
const INTERRUPT_ODDS: u8 = 6;

/// A monitor's body that stands at a WAIT.
pub struct Process<'p> {
    monitor: BlockId,
    pause: Pause,
    tasks: Vec<Task<'p>>,
}

impl Machine<'_> {
    pub fn run_program(&mut self) -> Result {
        self.require_modelled(BlockId::MAIN)?;
        self.body(BlockId::MAIN)?;
        while !self.waiting.is_empty() {
            self.idle(None)?;
        }
        Ok(())
    }

    pub fn init(&mut self, module: BlockId, at: Span) -> Result {
        let block = &self.program[module];
        if !self.begun.insert(module) {
            let message = format!("`{}` is initialised a second time", block.name);
            return trap("init", at, message);
        }
        self.require_entry(module, at)?;
        let priority = self.priority;
        self.priority = priority.max(block.priority);
        self.body(module)?;
        self.priority = priority;
        Ok(())
    }

    /// Runs a body to its end, or a monitor's to its first WAIT.
    pub fn body(&mut self, id: BlockId) -> Result {
        let block = &self.program[id];
        let old = self.snapshot(&self.profiles[id].remembered);
        let (mut tasks, mut end) = (vec![Task::Run(&block.body)], block.end);
        while let Some(pause) = self.execute(&mut tasks)? {
            if block.kind == BlockKind::Monitor {
                end = pause.span;
                self.waiting.push(Process {
                    monitor: id,
                    pause,
                    tasks,
                });
                break;
            }
            self.require_invariant(id, pause.span)?;
            while !self.idle(Some(pause.signal))? {}
            self.require_invariant(id, pause.span)?;
        }
        if let Some(flag) = block.started {
            self.set(flag, Value::Scalar(1));
        }
        self.require_invariant(id, end)?;
        self.require_exit(id, &old, end)
    }

    fn is_interrupt(&self, signal: VariableId) -> bool {
        matches!(self.program[signal].kind, VariableKind::Signal(Some(_)))
    }

    /// The waiting process of the highest priority, from `least` up, whose signal has been sent.
    fn ready(&self, least: Int) -> Option<usize> {
        let processes = self.waiting.iter().enumerate();
        let sent = processes.filter(|(_, it)| self.sent.contains(&it.pause.signal));
        let ranked = sent.map(|(index, it)| (self.program[it.monitor].priority, Reverse(index)));
        let best = ranked.max().filter(|&(priority, _)| priority >= least);
        best.map(|(_, Reverse(index))| index)
    }

    /// Sends a hardware signal that is awaited from priority `least` up, or `also`, if there is one.
    fn interrupt(&mut self, least: Int, also: Option<VariableId>) -> bool {
        let is_enabled = |it: &&Process| self.program[it.monitor].priority >= least;
        let enabled = self.waiting.iter().filter(is_enabled);
        let awaited = enabled.map(|it| it.pause.signal).chain(also);
        let interrupts = Vec::from_iter(awaited.filter(|&signal| self.is_interrupt(signal)));
        let chosen = self.random.choice(interrupts);
        self.sent.extend(chosen);
        chosen.is_some()
    }

    /// Comes before every statement.
    pub fn preempt(&mut self) -> Result {
        if self.waiting.is_empty() || self.is_consulting {
            return Ok(());
        }
        if self.random.u8(..INTERRUPT_ODDS) == 0 {
            self.interrupt(self.priority + 1, None);
        }
        while let Some(index) = self.ready(self.priority + 1) {
            self.resume(index)?;
        }
        Ok(())
    }

    /// One turn while the main program waits or has ended; true once it receives `awaited`.
    fn idle(&mut self, awaited: Option<VariableId>) -> Result<bool> {
        self.spend(1)?;
        let is_due = awaited.filter(|signal| self.sent.contains(signal));
        let yields = is_due.is_none() || self.random.bool();
        match (self.ready(if yields { 0 } else { 1 }), is_due) {
            (Some(index), _) => self.resume(index)?,
            (None, Some(signal)) => return Ok(self.sent.remove(&signal)),
            (None, None) if self.interrupt(0, awaited) => {}
            (None, None) => return Err(Ending::Blocked),
        }
        Ok(false)
    }

    fn resume(&mut self, index: usize) -> Result {
        let mut process = self.waiting.remove(index);
        let (monitor, block) = (process.monitor, &self.program[process.monitor]);
        self.sent.remove(&process.pause.signal);
        (self.observer)(Event::Resume(monitor));
        let priority = std::mem::replace(&mut self.priority, block.priority);
        self.require_invariant(monitor, process.pause.span)?;
        let pause = self.nested(|it| it.execute(&mut process.tasks))?;
        self.require_invariant(monitor, pause.map_or(block.end, |it| it.span))?;
        self.priority = priority;
        self.waiting
            .extend(pause.map(|pause| Process { pause, ..process }));
        Ok(())
    }
}
