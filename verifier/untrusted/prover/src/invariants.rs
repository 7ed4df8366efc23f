//! Checks of the solver's own structures. They go through everything, so they run only in builds
//! with debug assertions, at the final checks of small problems.

use crate::sat::Cause;
use crate::solver::Solver;
use crate::tuning::search::LARGEST_CHECKED;

impl Solver {
    /// To be called when propagation has come to its end without a conflict.
    pub fn assert_invariants(&self) {
        if cfg!(debug_assertions) && self.cx.table.term_count() <= LARGEST_CHECKED {
            self.assert_trail();
            self.egraph.assert_invariants();
            self.arith.assert_invariants();
        }
    }

    /// Each literal stands where it says, levels rise, and a reason was unit when it acted.
    fn assert_trail(&self) {
        let (trail, mut level) = (&self.cx.trail, 0);
        for (position, &literal) in (0..).zip(&trail.literals) {
            assert!(trail.is_true(literal) && trail.is_false(!literal));
            assert_eq!(trail.position(literal), position);
            let is_decision = trail.cause(literal) == Cause::Decision;
            level += u32::from(is_decision);
            assert_eq!(trail.level_of(literal), level);
            if let Cause::Fact(reason) = trail.cause(literal) {
                assert!(self.cx.log.literals(reason).any(|it| it == literal));
                let mut others = self.cx.log.literals(reason).filter(|&it| it != literal);
                assert!(others.all(|it| trail.is_false(it) && trail.position(it) < position));
            }
        }
    }
}
