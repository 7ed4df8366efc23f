//! Exceptions, and jumps out of routines. One travels as a trap, which a handler may still take back.

use pasver_semantics::{BlockId, Boundary, Codes, Int, Throw};
use pasver_syntax::Span;

use crate::Ending;
use crate::expressions::{Snapshot, View};
use crate::machine::{Machine, Result, trap};
use crate::statements::Task;
use crate::value::Value;

/// What is being thrown.
pub struct Thrown {
    code: Int,
    message: Value,
    is_assumed_handled: bool,
}

fn holds(codes: &Codes, code: Int) -> bool {
    codes
        .iter()
        .any(|&(low, high)| (low..=high).contains(&code))
}

impl<'p> Machine<'p> {
    pub fn throw(&mut self, it: &Throw, span: Span) -> Result {
        let message = it
            .message
            .as_ref()
            .map(|text| self.value_for(text, text.ty, "range"));
        let message = message.transpose()?.unwrap_or_default();
        let Value::Scalar(code) = self.value_for(&it.code, it.code.ty, "range")? else {
            unreachable!("a code is a number");
        };
        // After a `finally`, the place where it started is still to blame.
        let earlier = it
            .code
            .place()
            .and_then(|it| self.put_off.remove(&it.variable));
        let is_assumed_handled = earlier.as_ref().map_or(it.is_assumed_handled, |it| it.1);
        self.thrown = Some(Thrown {
            code,
            message,
            is_assumed_handled,
        });
        let text = if code < 0 {
            "this jump finds no label"
        } else {
            "nothing handles this exception"
        };
        earlier.map_or_else(|| trap("exception", span, text), |it| Err(it.0))
    }

    /// Goes on in the arm that takes what is thrown, or else passes the ending on.
    pub fn catch(&mut self, ending: Ending, tasks: &mut Vec<Task<'p>>) -> Result {
        let Some(code) = self.thrown.as_ref().map(|it| it.code) else {
            return Err(ending);
        };
        while let Some(task) = tasks.pop() {
            if let Task::Guard(it) = task
                && let Some((_, arm)) = it.arms.iter().find(|arm| holds(&arm.0, code))
            {
                let thrown = self.thrown.take().expect("something is thrown");
                self.set(it.code, Value::Scalar(code));
                if let Some(variable) = it.message {
                    let empty = self.of_items(Vec::new(), self.program[variable].ty);
                    self.set(
                        variable,
                        Some(thrown.message)
                            .filter(|it| *it != Value::Undefined)
                            .unwrap_or(empty),
                    );
                }
                for &variable in &it.spoilt {
                    self.set(variable, Value::Undefined);
                }
                if !it.handles {
                    self.put_off
                        .insert(it.code, (ending, thrown.is_assumed_handled));
                }
                tasks.push(Task::Run(arm));
                return Ok(());
            }
        }
        Err(ending)
    }

    /// How a block ends that has been left by this ending. `old` and `watched` are from its start.
    pub fn escape(
        &mut self,
        block: BlockId,
        ending: Ending,
        old: &Snapshot,
        watched: Option<Snapshot>,
    ) -> Ending {
        let (Some(thrown), Ending::Trapped(trap)) = (self.thrown.take(), &ending) else {
            return ending;
        };
        let routine = &self.program[block];
        if !holds(&routine.escapes, thrown.code) {
            return match thrown.is_assumed_handled {
                true => Ending::Limit("files that the run has written"),
                false => ending,
            };
        }
        for (_, clause) in routine
            .contract
            .abrupt
            .iter()
            .filter(|it| holds(&it.0, thrown.code))
        {
            if let Err(other) = self.require(
                "exit",
                std::slice::from_ref(clause),
                View::since(old),
                Some(trap.span),
            ) {
                return other;
            }
        }
        if let Some(earlier) = watched.filter(|_| self.is_due(Boundary::Escape(block))) {
            self.sample(Boundary::Escape(block), earlier);
        }
        self.thrown = Some(thrown);
        ending
    }

    /// The ending of a run that nothing is left to handle.
    pub fn unhandled(&mut self, ending: Ending) -> Ending {
        match self.thrown.take() {
            Some(it) if it.is_assumed_handled => Ending::Limit("files that the run has written"),
            _ => ending,
        }
    }
}
