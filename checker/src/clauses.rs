//! What a unit's proof has established so far.

use alloc::{vec, vec::Vec};

use crate::terms::Ref;

pub(crate) struct Clauses {
    literals: Vec<Ref>,
    /// Clause `n` is `literals[starts[n]..starts[n + 1]]`.
    starts: Vec<usize>,
    /// Indexed by a literal's code.
    known: Vec<bool>,
    /// The literals that are known only for the current step.
    supposed: Vec<Ref>,
    is_contradictory: bool,
}

/// What is left of a clause without its false literals.
pub(crate) enum Remainder {
    Nothing,
    One(Ref),
    Several,
}

impl Clauses {
    pub fn new(code_count: usize) -> Clauses {
        let mut clauses = Clauses {
            literals: Vec::new(),
            starts: vec![0],
            known: vec![false; code_count],
            supposed: Vec::new(),
            is_contradictory: false,
        };
        clauses.add(&[Ref::TRUE]);
        clauses
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn clause(&self, number: usize) -> &[Ref] {
        &self.literals[self.starts[number]..self.starts[number + 1]]
    }

    pub fn establishes(&self, literal: Ref) -> bool {
        self.is_contradictory || self.known[literal.code()]
    }

    /// "Adding a clause" in `spec/logic.md`. What a step supposed is forgotten first.
    pub fn add(&mut self, clause: &[Ref]) {
        for literal in self.supposed.drain(..) {
            self.known[literal.code()] = false;
        }
        let is_not_false = |&&literal: &&Ref| !self.known[(!literal).code()];
        self.literals.extend(clause.iter().filter(is_not_false));
        self.starts.push(self.literals.len());
        match self.remainder(self.count() - 1) {
            Remainder::Nothing => self.is_contradictory = true,
            Remainder::One(literal) => self.known[literal.code()] = true,
            Remainder::Several => {}
        }
    }

    pub fn suppose(&mut self, literal: Ref) {
        if !self.known[literal.code()] {
            self.known[literal.code()] = true;
            self.supposed.push(literal);
        }
    }

    pub fn remainder(&self, number: usize) -> Remainder {
        let is_not_false = |&&literal: &&Ref| !self.known[(!literal).code()];
        let mut rest = self.clause(number).iter().filter(is_not_false);
        match rest.next() {
            None => Remainder::Nothing,
            Some(first) if rest.all(|other| other == first) => Remainder::One(*first),
            Some(_) => Remainder::Several,
        }
    }
}
