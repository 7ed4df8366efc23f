//! Following a run from outside, and answering its reads.

use std::io::BufRead;

use pasver_semantics::{Boundary, Call, Expr, Int, Place, Variables};
use pasver_syntax::Span;

use crate::expressions::{Snapshot, View};
use crate::machine::Machine;
use crate::value::Value;

/// What a program asks of its standard input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Demand {
    /// A number within these bounds.
    Integer(Int, Int),
    /// A real, for which an integer serves.
    Real,
    /// One byte.
    Character,
    /// The rest of the line, or at most so many bytes of it.
    Text(Int),
    /// To pass the end of the line.
    LineEnd,
    /// Whether the input has ended: 1 or 0.
    IsAtEnd,
    /// Whether the line has ended: 1 or 0.
    IsAtLineEnd,
}

/// Makes up the input as the program asks for it.
pub trait Keyboard {
    /// The number, or the bytes of the text.
    fn answer(&mut self, demand: Demand) -> Vec<Int>;
}

/// The state of a run at a boundary.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// The values there.
    pub now: Snapshot,
    /// Those at the start of the loop or routine.
    pub earlier: Snapshot,
}

/// Is told what a run does. It cannot change that.
#[allow(unused_variables)]
pub trait Watcher {
    /// The comparison whose left operand stands here has operands that differ by so much.
    fn compared(&mut self, left: Span, gap: Int) {}
    /// The value that stands here has to lie within the bounds.
    fn bounded(&mut self, span: Span, value: Int, bounds: (Int, Int)) {}
    /// A statement, or the condition of one, is about to run.
    fn began(&mut self, text: Span) {}
    /// A place is read.
    fn read(&mut self, place: &Place, value: &Value) {}
    /// The condition of a statement has this value.
    fn tested(&mut self, condition: Span, holds: bool) {}
    /// A routine is about to run.
    fn called(&mut self, call: &Call) {}
    /// The variables that samples at a boundary hold, if any more are wanted.
    fn watched(&self, boundary: Boundary) -> Option<&Variables> {
        None
    }
    /// Counts an arrival, and says whether to take a sample of it.
    fn is_due(&mut self, boundary: Boundary) -> bool {
        false
    }
    /// Takes a sample that was due.
    fn keep(&mut self, boundary: Boundary, sample: Sample) {}
}

/// What surrounds a run.
pub struct Rig<'a> {
    /// Standard input, unless there is a keyboard.
    pub input: &'a mut dyn BufRead,
    /// What answers in its place.
    pub keyboard: Option<&'a mut dyn Keyboard>,
    /// Whether it is no error to pass on, or to copy, what is not wholly defined.
    pub is_lenient: bool,
    /// Whether `abs` and `sqr` wrap, and a shift takes the low bits of its count. Free Pascal checks
    /// none of these.
    pub is_as_compiled: bool,
    /// What follows the run.
    pub watcher: Option<&'a mut dyn Watcher>,
}

impl Machine<'_> {
    pub fn tell(&mut self, news: impl FnOnce(&mut dyn Watcher)) {
        if let Some(watcher) = &mut self.watcher {
            news(*watcher);
        }
    }

    /// The present values of what is watched at a boundary.
    pub fn watched(&self, boundary: Boundary) -> Option<Snapshot> {
        let variables = self.watcher.as_ref()?.watched(boundary)?;
        Some(self.snapshot(variables))
    }

    pub fn is_due(&mut self, boundary: Boundary) -> bool {
        !self.is_consulting && self.watcher.as_mut().is_some_and(|it| it.is_due(boundary))
    }

    pub fn sample(&mut self, boundary: Boundary, earlier: Snapshot) {
        if let Some(now) = self.watched(boundary) {
            self.tell(|it| it.keep(boundary, Sample { now, earlier }));
        }
    }
}

/// Gives assertions their values in samples.
pub struct Evaluator<'p>(pub(crate) Machine<'p>);

impl Evaluator<'_> {
    /// None if the value is unknown, or takes more than so many steps.
    pub fn value(&mut self, assertion: &Expr, sample: &Sample, steps: u64) -> Option<Int> {
        let machine = &mut self.0;
        (machine.steps, machine.settings.steps) = (0, steps);
        machine.recent_trees = Default::default();
        for place in assertion.places() {
            if let Some(value) = sample.now.get(&place.variable) {
                machine.set(place.variable, value.clone());
            }
        }
        let value = machine.number(assertion, View::since(&sample.earlier));
        value.ok()??.try_into().ok()
    }
}
