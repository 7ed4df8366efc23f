//! The current assignment, in the order in which it was made.

use pasver_certificates::Term;

use crate::proof::Fact;

/// Why a literal is true. Theories explain theirs only when asked.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Cause {
    #[default]
    Decision,
    Fact(Fact),
    /// The e-graph has it in the class of `true`.
    Equality,
    /// The arithmetic bound with this index implies it.
    Bound(u32),
    /// The arithmetic row deduction with this index implies it.
    Row(u32),
}

#[derive(Clone, Copy, Default)]
struct Assignment {
    cause: Cause,
    level: u32,
    position: u32,
    /// The end of the log at that time.
    time: Fact,
}

#[derive(Default)]
pub struct Trail {
    /// By code: 1 for true, -1 for false, 0 for unassigned.
    values: Vec<i8>,
    assignments: Vec<Assignment>,
    pub literals: Vec<Term>,
    /// Where each level above 0 starts in `literals`.
    starts: Vec<usize>,
}

impl Trail {
    pub fn grow(&mut self, terms: usize) {
        self.values.resize(2 * terms, 0);
        self.assignments.resize(terms, Assignment::default());
    }

    #[inline]
    pub fn is_true(&self, literal: Term) -> bool {
        self.values[literal.code() as usize] > 0
    }

    #[inline]
    pub fn is_false(&self, literal: Term) -> bool {
        self.values[literal.code() as usize] < 0
    }

    #[inline]
    pub fn is_assigned(&self, literal: Term) -> bool {
        self.values[literal.code() as usize] != 0
    }

    /// Whether the literal is true at level 0, and so for good.
    #[inline]
    pub fn is_fixed(&self, literal: Term) -> bool {
        self.is_true(literal) && self.level_of(literal) == 0
    }

    #[inline]
    pub fn was_fixed_before(&self, literal: Term, fact: Fact) -> bool {
        self.is_fixed(literal) && self.assignments[literal.index()].time <= fact
    }

    #[inline]
    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline]
    pub fn level_of(&self, literal: Term) -> u32 {
        self.assignments[literal.index()].level
    }

    /// An assigned literal's place in `literals`.
    #[inline]
    pub fn position(&self, literal: Term) -> u32 {
        self.assignments[literal.index()].position
    }

    #[inline]
    pub fn cause(&self, literal: Term) -> Cause {
        self.assignments[literal.index()].cause
    }

    pub fn set_cause(&mut self, literal: Term, cause: Cause) {
        self.assignments[literal.index()].cause = cause;
    }

    #[inline]
    pub fn assign(&mut self, literal: Term, cause: Cause, time: Fact) {
        debug_assert!(!self.is_assigned(literal));
        self.values[literal.code() as usize] = 1;
        self.values[(!literal).code() as usize] = -1;
        self.assignments[literal.index()] = Assignment {
            cause,
            level: self.level(),
            position: self.literals.len() as u32,
            time,
        };
        self.literals.push(literal);
    }

    pub fn open_level(&mut self) {
        self.starts.push(self.literals.len());
    }

    /// Undoes the levels above `level`, and reports each literal that was true.
    pub fn backtrack(&mut self, level: u32, mut undone: impl FnMut(Term)) {
        for literal in self.literals.drain(self.starts[level as usize]..) {
            self.values[literal.code() as usize] = 0;
            self.values[(!literal).code() as usize] = 0;
            undone(literal);
        }
        self.starts.truncate(level as usize);
    }
}
