//! The restrictions that proofs rely on, and that need the whole program's effects.

mod calls;
mod contracts;
mod frozen;
mod order;
mod usage;

use pasver_syntax::{Diagnostic, Span};

use crate::errors::{Errors, Phase};
use crate::program::Program;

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
        it.calls(block);
        it.frozen(block, &program[block].body, &mut Vec::new());
        it.evaluation_order(block);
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
