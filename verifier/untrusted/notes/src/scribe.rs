//! The observer that takes the notes.

use pasver_certificates::Term;
use pasver_semantics::{Program, Time, VariableId, VariableKind, Volatility};
use pasver_vcgen::{Event, Obligation, Observer, Point, Reason, Subject};

use crate::{Branch, Checkpoint, Note, Notes, Observation, Probed};

/// A goal shows at most this many of the values read before it.
const SHOWN_VALUES: usize = 16;

pub struct Scribe<'a> {
    program: &'a Program,
    pub notes: Notes,
    /// The observations of the present statement, outside its assertions.
    executed: Vec<usize>,
    /// Those of the latest assertion.
    stated: Vec<usize>,
    is_in_clause: bool,
}

impl Observer for Scribe<'_> {
    fn notice(&mut self, Point { path, mark }: Point, event: Event<'_>) {
        match event {
            Event::Step => {
                self.executed.clear();
                self.stated.clear();
            }
            Event::Clause => {
                self.stated.clear();
                self.is_in_clause = true;
            }
            Event::ClauseEnd => self.is_in_clause = false,
            Event::Input(id, words) => self.notes.inputs.push(self.whole(id, words, path)),
            Event::Read(place, words) => {
                let variable = &self.program[place.variable];
                let seen = Observation {
                    span: place.span,
                    ty: place.ty,
                    ..self.whole(place.variable, words, path)
                };
                if variable.volatility == Volatility::Device && !self.is_in_clause {
                    self.notes.device_reads.push(seen.clone());
                }
                if variable.kind != VariableKind::Subscript {
                    self.show(seen);
                }
            }
            Event::Whole(id, implicit_time, words) => self.show(Observation {
                implicit_time,
                ..self.whole(id, words, path)
            }),
            Event::Branch(kind, span, test) => self.notes.branches.push(Branch {
                kind,
                span,
                path,
                test,
                unknowns: Vec::new(),
            }),
            Event::Unknown(words) => {
                if let Some(branch) = self.notes.branches.last_mut() {
                    branch.unknowns.extend(words);
                }
            }
            Event::Checkpoint(kind, span) => self.notes.checkpoints.push(Checkpoint {
                kind,
                span,
                items: mark,
                path,
            }),
            Event::Probed(boundary, moment, values) => self.notes.probed.push(Probed {
                boundary,
                moment,
                items: mark,
                path,
                values: values.to_vec(),
            }),
            Event::Goal(obligation, fact) => self.goal(obligation, fact, path),
        }
    }
}

impl<'a> Scribe<'a> {
    pub fn new(program: &'a Program) -> Scribe<'a> {
        Scribe {
            program,
            notes: Notes::default(),
            executed: Vec::new(),
            stated: Vec::new(),
            is_in_clause: false,
        }
    }

    fn whole(&self, variable: VariableId, words: &[Term], path: Term) -> Observation {
        Observation {
            span: self.program[variable].span,
            implicit_time: Time::Now,
            variable,
            ty: self.program[variable].ty,
            words: words.to_vec(),
            path,
        }
    }

    fn keep(&mut self, seen: Observation) -> usize {
        self.notes.observations.push(seen);
        self.notes.observations.len() - 1
    }

    fn show(&mut self, seen: Observation) {
        let index = self.keep(seen);
        match self.is_in_clause {
            true => self.stated.push(index),
            false => self.executed.push(index),
        }
    }

    fn goal(&mut self, obligation: Obligation, fact: Term, path: Term) {
        let (observations, subject) = match obligation.subject {
            Some(Subject::Variable(id, words)) => {
                (vec![self.keep(self.whole(id, words, path))], None)
            }
            Some(Subject::Value(term, ty)) => (self.shown_by(obligation.reason), Some((term, ty))),
            None => (self.shown_by(obligation.reason), None),
        };
        self.notes.goals.push(Note {
            reason: obligation.reason,
            span: obligation.span,
            related: obligation.related,
            fact,
            subject,
            observations,
            branches: self.notes.branches.len(),
        });
    }

    fn shown_by(&self, reason: Reason) -> Vec<usize> {
        use Reason::*;
        let (executed, stated): (&[usize], &[usize]) = match reason {
            Invariant(_) => (&[], &self.stated),
            Assert | Summary | State | InferredState(_) | MeasureBounded | Entry(_) | Exit
            | Effect | DepthRange | DepthFalls => (&self.executed, &self.stated),
            _ => (&self.executed, &[]),
        };
        let latest = executed.iter().chain(stated).rev().take(SHOWN_VALUES);
        let mut shown: Vec<usize> = latest.copied().collect();
        shown.reverse();
        shown
    }
}
