//! Turns the part of the log that a goal needs into steps.
//!
//! The trimmer follows what the checker knows. A level-0 literal's premises are written before its
//! reason, so that adding the reason usually makes the literal known with no further step.

use pasver_certificates::{Hint, Step, Term};
use rustc_hash::FxHashMap;

use super::{Fact, Log, Rule};
use crate::context::term_with_code;
use crate::solver::Solver;

#[derive(Default)]
pub struct Trimmer {
    /// The checker's known literals, by code.
    known: Vec<bool>,
    is_contradictory: bool,
    written: FxHashMap<Fact, u32>,
    /// How many steps the unit has so far.
    pub count: u32,
    tasks: Vec<Task>,
}

#[derive(Clone, Copy)]
enum Task {
    /// Make this level-0 literal known.
    Know(Term),
    /// The same, once its reason and that reason's other literals are dealt with.
    Conclude(Term, Fact),
    /// Make this fact citable.
    Cite(Fact),
    /// The same, once its premises are dealt with.
    Write(Fact),
}

impl Trimmer {
    fn knows(&self, literal: Term) -> bool {
        literal == Term::TRUE || self.known.get(literal.code() as usize) == Some(&true)
    }

    /// Mirrors the checker's "adding a clause".
    pub fn add_clause(&mut self, literals: impl Iterator<Item = Term>) {
        let mut remaining = literals.filter(|&literal| !self.knows(!literal));
        let Some(first) = remaining.next() else {
            self.is_contradictory = true;
            return;
        };
        if remaining.all(|other| other == first) {
            let code = first.code() as usize;
            self.known.resize(self.known.len().max(code + 1), false);
            self.known[code] = true;
        }
    }

    fn hint(&self, log: &Log, fact: Fact) -> Option<Hint> {
        match log.rule(fact) {
            Rule::True => Some(Hint::True),
            Rule::Item => Some(Hint::Item(log.payload(fact)[0])),
            _ => self.written.get(&fact).copied().map(Hint::Step),
        }
    }

    fn write(&mut self, log: &Log, fact: Fact) -> Step {
        let literals: Vec<Term> = log.literals(fact).collect();
        let payload = log.payload(fact);
        let term = |position: usize| term_with_code(payload[position]);
        let step = match log.rule(fact) {
            Rule::Define => Step::Define(term(0), payload[1]),
            Rule::Resolve => {
                let hint = |&word| self.hint(log, Fact(word)).expect("hints come first");
                Step::Resolve(literals, payload.iter().map(hint).collect())
            }
            Rule::Congruence => {
                let pairs = (0..payload.len()).step_by(2);
                Step::Congruence(literals, pairs.map(|i| (term(i), term(i + 1))).collect())
            }
            Rule::Residue => {
                Step::Residue(literals, payload.iter().map(|&w| log.weight(w)).collect())
            }
            Rule::Witness => Step::Witness([literals[0], literals[1]], term(0)),
            Rule::Induct => Step::Induct([literals[0], literals[1], literals[2]], term(0)),
            Rule::Shape(shape) => Step::Shape(shape, literals),
            Rule::True | Rule::Item => unreachable!("these can be cited without a step"),
        };
        self.add_clause(log.literals(fact));
        self.written.insert(fact, self.count);
        self.count += 1;
        step
    }
}

impl Solver {
    /// The steps that make a goal known. It must be true at level 0, or the unit contradictory.
    pub fn trimmed_proof(&mut self, goal: Term) -> Vec<Step> {
        let mut steps = Vec::new();
        self.trimmer.tasks.clear();
        self.trimmer.tasks.push(match self.contradiction {
            Some(empty_clause) => Task::Cite(empty_clause),
            None => Task::Know(goal),
        });
        while !self.trimmer.is_contradictory && !self.trimmer.knows(goal) {
            match self.trimmer.tasks.pop().expect("the goal has a derivation") {
                Task::Know(literal) => self.plan_literal(literal),
                Task::Cite(fact) => self.plan_fact(fact),
                Task::Write(fact) => steps.push(self.trimmer.write(&self.cx.log, fact)),
                Task::Conclude(literal, _) if self.trimmer.knows(literal) => {}
                Task::Conclude(literal, reason) => {
                    let unit = self.cx.log.resolve(&[literal], &[reason]);
                    steps.push(self.trimmer.write(&self.cx.log, unit));
                }
            }
        }
        steps
    }

    fn plan_literal(&mut self, literal: Term) {
        if self.trimmer.knows(literal) {
            return;
        }
        let reason = self.reason_for(literal);
        let tasks = &mut self.trimmer.tasks;
        tasks.extend([Task::Conclude(literal, reason), Task::Cite(reason)]);
        let others = self.cx.log.literals(reason).filter(|&l| l != literal);
        tasks.extend(others.map(|other| Task::Know(!other)));
    }

    fn plan_fact(&mut self, fact: Fact) {
        let (log, trimmer) = (&self.cx.log, &mut self.trimmer);
        if trimmer.hint(log, fact).is_some() {
            return;
        }
        trimmer.tasks.push(Task::Write(fact));
        if log.rule(fact) != Rule::Resolve {
            return;
        }
        for hint in log.payload(fact).iter().rev().map(|&word| Fact(word)) {
            if trimmer.hint(log, hint).is_none() {
                trimmer.tasks.push(Task::Cite(hint));
            }
            for literal in log.literals(hint) {
                if self.cx.trail.was_fixed_before(!literal, fact) && !trimmer.knows(!literal) {
                    trimmer.tasks.push(Task::Know(!literal));
                }
            }
        }
    }
}
