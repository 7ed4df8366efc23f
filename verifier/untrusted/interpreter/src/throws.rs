//! Exceptions, and jumps out of routines. One travels as a trap, which a handler may still take back.

use pasver_semantics::{BlockId, Boundary, Codes, Int, Throw, Try};
use pasver_syntax::Span;

use crate::expressions::{Snapshot, View};
use crate::machine::{Machine, Result, trap};
use crate::statements::Task;
use crate::value::Value;
use crate::{Ending, Trap};

const UNHANDLED: &str = "nothing handles this exception";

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

fn is_handled(tasks: &[Task], code: Int) -> bool {
    let takes = |it: &Try| it.handles && it.arms.iter().any(|arm| holds(&arm.0, code));
    tasks
        .iter()
        .any(|it| matches!(it, Task::Guard(it) if takes(it)))
}

fn reworded(mut ending: Ending, message: &str) -> Ending {
    if let Ending::Trapped(trap) = &mut ending {
        trap.message = message.to_owned();
    }
    ending
}

impl Trap {
    /// Whether it is an exception that goes all the way up, and so ends a compiled program too.
    pub fn is_unhandled_exception(&self) -> bool {
        self.message == UNHANDLED
    }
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
            UNHANDLED
        };
        earlier.map_or_else(|| trap("exception", span, text), |it| Err(it.0))
    }

    /// Goes on in the arm that takes what is thrown, or else passes the ending on.
    pub fn catch(&mut self, ending: Ending, tasks: &mut Vec<Task<'p>>) -> Result {
        let Some(code) = self.thrown.as_ref().map(|it| it.code) else {
            return Err(
                match self.forbidden.is_some_and(|it| is_handled(tasks, it)) {
                    true => reworded(ending, "the `raises` clause does not allow this exception"),
                    false => ending,
                },
            );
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
                    let block = self.program[it.code].owner;
                    let may_go_on = thrown.is_assumed_handled
                        || is_handled(tasks, code)
                        || holds(&self.program[block].escapes, code);
                    if !may_go_on {
                        self.doomed.get_or_insert_with(|| (block, ending.clone()));
                    }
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
        let ending = self.first_failure(block, ending);
        let (Some(thrown), Ending::Trapped(trap)) = (self.thrown.take(), &ending) else {
            return ending;
        };
        let routine = &self.program[block];
        if !holds(&routine.escapes, thrown.code) {
            self.forbidden = Some(thrown.code);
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

    /// What fails in a `finally` part is not to blame if the exception that led there is an error itself.
    fn first_failure(&mut self, block: BlockId, ending: Ending) -> Ending {
        match (self.doomed.take_if(|it| it.0 == block), &ending) {
            (Some((_, first)), Ending::Trapped(_)) if first != ending => {
                self.thrown = None;
                reworded(
                    first,
                    "no handler takes this, and a `finally` part fails after it",
                )
            }
            _ => ending,
        }
    }

    /// The ending of a run that nothing is left to handle.
    pub fn unhandled(&mut self, ending: Ending) -> Ending {
        let ending = self.first_failure(BlockId::MAIN, ending);
        match self.thrown.take() {
            Some(it) if it.is_assumed_handled => Ending::Limit("files that the run has written"),
            _ => ending,
        }
    }
}
