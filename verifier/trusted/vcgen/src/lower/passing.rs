//! Inputs that a block only passes through. Lowering them would add nothing to the statement, and
//! would make a chain of calls cost quadratic time.
//!
//! Such a variable is defined at entry, and only calls that promise to define it change it. So it is
//! defined throughout, and the automatic conditions on it are skipped. Any other use of a variable
//! gives it a slot, and no unit is finished in which one that is passed through has a slot.

use pasver_semantics::{BlockId, VariableSet};

use super::{Lowerer, lower};
use crate::claim::Loaded;
use crate::observer::Probes;

/// With fewer inputs, the trial costs more than it saves.
const FEWEST_INPUTS: usize = 64;

/// Found by a trial that takes every input to be passed through.
pub fn passed_through(loaded: &Loaded, block: BlockId, probes: Probes) -> VariableSet {
    let inputs = loaded.program.automatic_conditions(block).entry;
    // Free Pascal's bitwise operands are ordered by age, which a skipped type's bounds could change.
    if inputs.len() < FEWEST_INPUTS || loaded.program[block].automatic.is_some() {
        return VariableSet::default();
    }
    let observer = &mut ();
    let trial = lower(loaded, block, probes, observer, inputs);
    &trial.passed - &trial.slots.into_keys().collect()
}

impl Lowerer<'_> {
    /// In a callee's contract its parameters stand for the arguments, even in a recursive call.
    pub(super) fn passed_to(&self, callee: BlockId) -> VariableSet {
        &self.passed - &self.program[callee].parameters.iter().copied().collect()
    }

    /// A callee's outputs, without those that are passed through and that it promises to define.
    pub(super) fn forgotten_by(&self, callee: BlockId) -> VariableSet {
        let promised = self.program.automatic_conditions(callee).exit;
        &self.program[callee].effects.writes - &(&promised & &self.passed_to(callee))
    }
}
