//! The restrictions that proofs rely on, and that need the whole program's effects.

mod calls;
mod contracts;
mod frozen;
mod order;
mod usage;

use pasver_syntax::{Diagnostic, Span};

use crate::errors::{Errors, Phase};
use crate::program::{BlockId, Program};

struct Checker<'a> {
    program: &'a Program,
    errors: &'a mut Errors,
    phase: Phase,
}

pub fn run(program: &Program, errors: &mut Errors) {
    let mut it = Checker {
        program,
        errors,
        phase: Phase::Usage,
    };

    it.usage();
    it.phase = Phase::Contracts;
    it.contracts();
    it.phase = Phase::Statements;
    for block in program.block_ids() {
        it.initialised(block);
        it.calls(block);
        it.frozen(block, &program[block].body, &mut Vec::new());
        it.evaluation_order(block);
    }
}

impl Program {
    /// The first place in a block whose meaning the lowering cannot give: a result that depends on
    /// the order of evaluation, or an assertion that calls a function with effects.
    pub fn first_fault_of_effects(&self, block: BlockId) -> Option<Diagnostic> {
        let mut errors = Errors::default();
        let mut it = Checker {
            program: self,
            errors: &mut errors,
            phase: Phase::Statements,
        };
        it.pure_assertions(block);
        it.evaluation_order(block);
        errors.up_to(Phase::Statements).err()?.into_iter().next()
    }
}

impl Checker<'_> {
    fn error(&mut self, kind: &'static str, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::new(kind, span, message));
    }

    fn report(&mut self, error: Diagnostic) {
        self.errors.add(self.phase, error);
    }
}
