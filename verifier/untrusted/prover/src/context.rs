//! What the search and all theories share: terms, the assignment, the proof log and the budget.

use pasver_certificates::{Op, Table, Term};

use rustc_hash::FxHashSet;

use crate::cancel::Cancel;
use crate::number::Int;
use crate::proof::Log;
use crate::sat::{Cause, Trail};

/// The step count, which stands in for time so that results are deterministic.
#[derive(Default)]
pub struct Budget {
    pub spent: u64,
    pub limit: u64,
    /// Cancelling exhausts the budget, so it is noticed wherever that is.
    pub cancel: Cancel,
}

impl Budget {
    #[inline]
    pub fn spend(&mut self, steps: usize) {
        self.spent += steps as u64;
    }

    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.spent > self.limit || self.cancel.is_cancelled()
    }

    pub fn remaining(&self) -> u64 {
        self.limit.saturating_sub(self.spent)
    }
}

pub struct Context {
    /// The unit's table and the terms that the search has added. A `Bool` term is its own literal.
    pub table: Table,
    pub trail: Trail,
    pub log: Log,
    pub budget: Budget,
}

impl Context {
    /// Makes a literal true, unless it has a value. If it is false, the theory that implied it
    /// finds the conflict when it is told so.
    #[inline]
    pub fn imply(&mut self, literal: Term, cause: Cause) {
        if !self.trail.is_assigned(literal) {
            self.trail.assign(literal, cause, self.log.next());
        }
    }
}

/// The reference with this [`Term::code`].
#[inline]
pub fn term_with_code(code: u32) -> Term {
    Term::at((code >> 1) as usize).negated_if(code & 1 == 1)
}

/// The literals under some conjunctions, each once, and none of them a conjunction itself.
pub fn conjuncts(table: &Table, roots: &[Term]) -> Vec<Term> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut todo = Vec::from_iter(roots.iter().rev().copied());
    while let Some(literal) = todo.pop() {
        match table.op(literal) {
            _ if !seen.insert(literal) => {}
            Op::And if !literal.is_negated() => todo.extend(table.arguments(literal).iter().rev()),
            _ => found.push(literal),
        }
    }
    found
}

/// Shorthands for building and reading terms.
pub trait Terms {
    fn int(&mut self, value: &Int) -> Term;
    fn at_most(&mut self, left: Term, right: Term) -> Term;
    /// The equation, in whichever direction the table already has it.
    fn equal(&mut self, left: Term, right: Term) -> Term;
    fn select(&mut self, array: Term, index: Term) -> Term;
    /// The arguments of a term that has exactly `N`.
    fn parts<const N: usize>(&self, term: Term) -> [Term; N];
}

impl Terms for Table {
    fn int(&mut self, value: &Int) -> Term {
        self.numeral(value.to_big())
    }

    fn at_most(&mut self, left: Term, right: Term) -> Term {
        self.make(Op::AtMost, &[left, right])
    }

    fn equal(&mut self, left: Term, right: Term) -> Term {
        let reversed = self.find(Op::Equal, &[right, left]);
        reversed.unwrap_or_else(|| self.make(Op::Equal, &[left, right]))
    }

    fn select(&mut self, array: Term, index: Term) -> Term {
        self.make(Op::Select, &[array, index])
    }

    #[inline]
    fn parts<const N: usize>(&self, term: Term) -> [Term; N] {
        let arguments = self.arguments(term).try_into();
        arguments.expect("the operator fixes the number of arguments")
    }
}
