//! Statements. What is left to do is kept as data, so that a process can stop at WAIT.

use num_bigint::BigInt;
use pasver_semantics::{
    Boundary, Expr, Int, Label, Loop, LoopKind, Statement, StatementKind, Try, VariableId, With,
};
use pasver_syntax::Span;

use crate::Ending;
use crate::checks::is_among;
use crate::expressions::{Snapshot, View};
use crate::footprint::{Variables, mentioned};
use crate::machine::{Machine, Result, trap};
use crate::value::Value;

/// One execution of a loop.
pub struct Circuit<'p> {
    it: &'p Loop,
    before: Snapshot,
    /// What a watcher wants of the state before the loop.
    watched: Option<Snapshot>,
    /// At the last arrival at the cut.
    measure: Option<BigInt>,
    /// The present and final values of a control variable.
    count: (Int, Int),
}

/// Something left to do. The last of a list comes first.
pub enum Task<'p> {
    Run(&'p [Statement]),
    Cut(Box<Circuit<'p>>),
    Test(Box<Circuit<'p>>),
    /// The end of a labelled statement.
    Land(Label),
    /// The end of a TRY statement's body.
    Guard(&'p Try),
}

/// A WAIT that has been reached.
#[derive(Clone, Copy)]
pub struct Pause {
    pub signal: VariableId,
    pub span: Span,
}

impl<'p> Machine<'p> {
    /// Goes on until nothing is left, or until a WAIT.
    pub fn execute(&mut self, tasks: &mut Vec<Task<'p>>) -> Result<Option<Pause>> {
        while let Some(task) = tasks.pop() {
            self.spend(1)?;
            self.preempt()?;
            let result = match task {
                Task::Run([]) | Task::Land(_) | Task::Guard(_) => Ok(()),
                Task::Run([first, rest @ ..]) => {
                    tasks.push(Task::Run(rest));
                    if let StatementKind::Wait(signal) = first.kind {
                        let span = first.span;
                        return Ok(Some(Pause { signal, span }));
                    }
                    self.statement(first, tasks)
                }
                Task::Cut(mut circuit) => {
                    self.cut(&mut circuit)?;
                    let after = Task::Run(&circuit.it.after);
                    tasks.extend([Task::Test(circuit), after]);
                    Ok(())
                }
                Task::Test(circuit) => self.go_round(circuit, tasks),
            };
            result.or_else(|ending| self.catch(ending, tasks))?;
        }
        Ok(None)
    }

    fn test(&mut self, condition: &Expr) -> Result<bool> {
        self.tell(|it| it.began(condition.span));
        let holds = self.truth(condition, View::code())? == Some(true);
        self.tell(|it| it.tested(condition.span, holds));
        Ok(holds)
    }

    fn statement(&mut self, statement: &'p Statement, tasks: &mut Vec<Task<'p>>) -> Result {
        self.tell(|it| it.began(statement.span));
        match &statement.kind {
            StatementKind::Assign(target, value) => self.assign(target, value)?,
            StatementKind::Call(call) => drop(self.nested(|it| it.call(call))?),
            StatementKind::If(condition, yes, no) => {
                tasks.push(Task::Run(if self.test(condition)? { yes } else { no }));
            }
            StatementKind::Case(selector, arms) => {
                let value = self.number(selector, View::code())?;
                let value = value.expect("in code a value is known, or traps");
                let Some((_, arm)) = arms.iter().find(|(labels, _)| is_among(&value, labels))
                else {
                    return self.no_label(selector, &value);
                };
                tasks.push(Task::Run(arm));
            }
            StatementKind::Loop(it) => self.enter_loop(it, tasks)?,
            StatementKind::With(With {
                subscripts,
                records,
                body,
            }) => {
                for (saved, subscript) in subscripts {
                    let value = self.value_for(subscript, self.program[*saved].ty, "subscript")?;
                    self.set(*saved, value);
                }
                records
                    .iter()
                    .try_for_each(|it| self.locate(it).map(drop))?;
                tasks.push(Task::Run(body));
            }
            StatementKind::Labelled(label, body) => {
                tasks.extend([Task::Land(*label), Task::Run(body)])
            }
            StatementKind::Leave(label) => {
                let end = tasks
                    .iter()
                    .rposition(|task| matches!(task, Task::Land(it) if it == label));
                tasks.truncate(end.expect("a jump lies within its label"));
            }
            StatementKind::Proof(body) => tasks.push(Task::Run(body)),
            StatementKind::Assert(all) => self.require("assert", all, View::assertion(), None)?,
            StatementKind::Summary(all) => self.require("summary", all, View::assertion(), None)?,
            StatementKind::Init(module) => self.nested(|it| it.init(*module, statement.span))?,
            StatementKind::Send(signal) => self.sent.extend([*signal]),
            StatementKind::Require(condition) if !self.test(condition)? => {
                return trap("assert", condition.span, "this assertion is false");
            }
            StatementKind::Require(_) => {}
            StatementKind::New {
                heap,
                pointer,
                contents,
            } => self.new_cell(*heap, *pointer, contents.as_ref())?,
            StatementKind::Dispose(cell) => self.dispose(cell)?,
            StatementKind::Throw(it) => self.throw(it, statement.span)?,
            StatementKind::Try(it) => tasks.extend([Task::Guard(it), Task::Run(&it.body)]),
            StatementKind::Return => tasks.clear(),
            StatementKind::Stop => return Err(Ending::Finished),
            StatementKind::Raise if self.program.mode.is_some() => {
                return trap(
                    "raise",
                    statement.span,
                    "the program stops here with an error",
                );
            }
            StatementKind::Raise => return trap("raise", statement.span, "RAISE is reached"),
            StatementKind::Wait(_) => unreachable!("`execute` stops at WAIT"),
        }
        Ok(())
    }

    fn enter_loop(&mut self, it: &'p Loop, tasks: &mut Vec<Task<'p>>) -> Result {
        let mut named = Variables::new();
        let measure = it.any_measure().map(|(_, measure)| measure.value());
        for clause in it.any_state().chain(measure) {
            mentioned(self.program, clause, &mut named);
        }
        let mut circuit = Box::new(Circuit {
            it,
            before: self.snapshot(&named),
            watched: self.watched(Boundary::Cut(it.keyword)),
            measure: None,
            count: (0, 0),
        });
        let runs = match &it.kind {
            LoopKind::While(condition) => self.test(condition)?,
            LoopKind::Repeat(_) => true,
            LoopKind::For {
                variable,
                first,
                is_upward,
                last,
            } => {
                let ty = self.program[*variable].ty;
                let (Value::Scalar(first), Value::Scalar(last)) = (
                    self.value_for(first, ty, "range")?,
                    self.value_for(last, ty, "range")?,
                ) else {
                    unreachable!("a control variable is scalar");
                };
                circuit.count = (first, last);
                first == last || (first < last) == *is_upward
            }
        };
        self.begin_round(circuit, runs, tasks);
        Ok(())
    }

    fn go_round(&mut self, mut circuit: Box<Circuit<'p>>, tasks: &mut Vec<Task<'p>>) -> Result {
        let runs = match &circuit.it.kind {
            LoopKind::While(condition) => self.test(condition)?,
            LoopKind::Repeat(condition) => !self.test(condition)?,
            LoopKind::For { .. } => {
                let (present, last) = circuit.count;
                circuit.count.0 += (last - present).signum();
                present != last
            }
        };
        self.begin_round(circuit, runs, tasks);
        Ok(())
    }

    fn begin_round(&mut self, circuit: Box<Circuit<'p>>, runs: bool, tasks: &mut Vec<Task<'p>>) {
        if let LoopKind::For { variable, .. } = circuit.it.kind {
            let value = runs.then_some(Value::Scalar(circuit.count.0));
            self.set(variable, value.unwrap_or_default());
        }
        if runs {
            let before = Task::Run(&circuit.it.before);
            tasks.extend([Task::Cut(circuit), before]);
        }
    }

    fn cut(&mut self, circuit: &mut Circuit) -> Result {
        let (view, boundary) = (
            View::since(&circuit.before),
            Boundary::Cut(circuit.it.keyword),
        );
        if let Some(earlier) = circuit.watched.as_ref().filter(|_| self.is_due(boundary)) {
            self.sample(boundary, earlier.clone());
        }
        self.require("state", &circuit.it.state, view, None)?;
        self.require("state", &circuit.it.inferred_state, view, None)?;
        let Some((_, measure)) = circuit.it.any_measure().filter(|_| !self.is_consulting) else {
            return Ok(());
        };
        let now = self.number(measure.checked(), view)?;
        let (last, what) = (circuit.measure.as_ref(), ("termination", "the measure"));
        self.require_fall(what, measure.value().span, now.as_ref(), last)?;
        circuit.measure = now;
        Ok(())
    }
}
