//! The choice of the next decision: VSIDS with saved phases, over the variables in focus.

use pasver_certificates::Term;

use super::Trail;
use crate::tuning::sat::DECAY;

const ABSENT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Variable {
    activity: f64,
    /// The place in the heap.
    position: u32,
    /// The last goal for which the variable was a candidate.
    epoch: u32,
    phase: bool,
}

#[derive(Default)]
pub struct Order {
    variables: Vec<Variable>,
    heap: Vec<u32>,
    preferred: Vec<Term>,
    increment: f64,
    epoch: u32,
    /// How many variables have become candidates for this goal.
    admitted: u32,
}

impl Order {
    pub fn grow(&mut self, terms: usize) {
        let fresh = Variable {
            activity: 0.0,
            position: ABSENT,
            epoch: 0,
            phase: false,
        };
        self.variables.resize(terms, fresh);
    }

    /// Starts a goal with no candidates.
    pub fn reset(&mut self) {
        for index in self.heap.drain(..) {
            self.variables[index as usize].position = ABSENT;
        }
        self.preferred.clear();
        self.epoch += 1;
        self.admitted = 0;
        self.increment = 1.0;
    }

    /// Makes a term a candidate, after those admitted before it. Returns whether that is new.
    pub fn admit(&mut self, term: Term) -> bool {
        let variable = &mut self.variables[term.index()];
        if variable.epoch == self.epoch {
            return false;
        }
        self.admitted += 1;
        variable.epoch = self.epoch;
        variable.activity = self.increment / f64::from(self.admitted + 1);
        if variable.position == ABSENT {
            self.insert(term.index());
        }
        true
    }

    /// As `admit`, and puts a candidate back that was picked and passed over.
    pub fn offer(&mut self, term: Term) -> bool {
        let is_new = self.admit(term);
        if self.variables[term.index()].position == ABSENT {
            self.insert(term.index());
        }
        is_new
    }

    /// Makes a literal one of the next decisions, and a candidate after that.
    pub fn prefer(&mut self, literal: Term) {
        self.admit(literal);
        self.preferred.push(literal);
    }

    pub fn take_preferred(&mut self, trail: &Trail) -> Option<Term> {
        std::iter::from_fn(|| self.preferred.pop()).find(|&literal| !trail.is_assigned(literal))
    }

    /// Ends a term's time as a candidate, unless a conflict brings it back.
    pub fn dismiss(&mut self, term: Term) {
        self.variables[term.index()].epoch = 0;
    }

    #[inline]
    pub fn bump(&mut self, term: Term) {
        self.admit(term);
        self.variables[term.index()].activity += self.increment;
        self.raise(term.index());
    }

    pub fn decay(&mut self) {
        self.increment /= DECAY;
        if self.increment > 1e100 {
            self.increment *= 1e-100;
            self.variables.iter_mut().for_each(|v| v.activity *= 1e-100);
        }
    }

    /// Notes that a literal is no longer true.
    #[inline]
    pub fn release(&mut self, literal: Term) {
        let variable = &mut self.variables[literal.index()];
        variable.phase = !literal.is_negated();
        if variable.epoch == self.epoch && variable.position == ABSENT {
            self.insert(literal.index());
        }
    }

    /// The most active unassigned candidate, in its saved phase.
    pub fn pick(&mut self, trail: &Trail) -> Option<Term> {
        loop {
            let top = *self.heap.first()? as usize;
            let last = self.heap.pop()?;
            self.variables[top].position = ABSENT;
            if !self.heap.is_empty() {
                self.sink_from_top(last);
            }
            if !trail.is_assigned(Term::at(top)) && self.variables[top].epoch == self.epoch {
                return Some(Term::at(top).negated_if(!self.variables[top].phase));
            }
        }
    }

    #[inline]
    fn activity(&self, index: u32) -> f64 {
        self.variables[index as usize].activity
    }

    #[inline]
    fn place(&mut self, index: u32, position: usize) {
        self.heap[position] = index;
        self.variables[index as usize].position = position as u32;
    }

    fn insert(&mut self, index: usize) {
        self.variables[index].position = self.heap.len() as u32;
        self.heap.push(index as u32);
        self.raise(index);
    }

    fn raise(&mut self, index: usize) {
        let variable = self.variables[index];
        if variable.position == ABSENT {
            return;
        }
        let mut position = variable.position as usize;
        while position > 0 && self.activity(self.heap[(position - 1) / 2]) < variable.activity {
            self.place(self.heap[(position - 1) / 2], position);
            position = (position - 1) / 2;
        }
        self.place(index as u32, position);
    }

    fn sink_from_top(&mut self, index: u32) {
        let (activity, mut position) = (self.activity(index), 0);
        while let Some(&left) = self.heap.get(2 * position + 1) {
            let right = self.heap.get(2 * position + 2);
            let prefers_right = right.is_some_and(|&r| self.activity(r) > self.activity(left));
            let child = 2 * position + 1 + usize::from(prefers_right);
            if self.activity(self.heap[child]) <= activity {
                break;
            }
            self.place(self.heap[child], position);
            position = child;
        }
        self.place(index, position);
    }
}
