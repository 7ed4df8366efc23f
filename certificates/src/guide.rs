//! Advice for a prover. It travels beside a statement, and no proof depends on it.

use crate::term::Term;

/// When to make instances of the quantifiers that have a certain body.
///
/// Its terms stand in the unit's table, and are open in the scope of the body.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Guide {
    /// The body, as in [`Op::Forall`](crate::Op::Forall).
    pub body: Term,
    /// Each pattern is a list of terms that must all match. A term that is a variable matches
    /// every term of its sort. With no pattern, the prover chooses some.
    pub patterns: Vec<Vec<Term>>,
    /// Terms that the prover should not choose as patterns.
    pub non_patterns: Vec<Term>,
    /// What an instance costs; 1 is usual, and 0 makes it free.
    pub weight: u32,
}

impl Guide {
    /// A guide that leaves everything to the prover.
    pub fn new(body: Term) -> Guide {
        Guide {
            body,
            patterns: Vec::new(),
            non_patterns: Vec::new(),
            weight: 1,
        }
    }
}
