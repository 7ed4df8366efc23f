//! What a block may assume at its start, and must prove when it ends or waits.

use pasver_semantics::{BlockId, BlockKind, Expr, ExprKind, Time, VariableId, VariableKind};
use pasver_syntax::Span;

use super::Lowerer;
use crate::notes::{BranchKind, CheckpointKind, Reason};

impl<'a> Lowerer<'a> {
    pub(super) fn whole_block(&mut self) {
        let block = &self.program[self.block];
        self.enter();
        self.statements(&block.body);
        self.shown.clear();
        self.leave(block.end);
        for &module in &block.exported_from {
            self.require_invariant(module, block.end);
        }
    }

    /// ENTRY, and for a routine its INVARIANT.
    pub(super) fn entry_clauses(
        &self,
        id: BlockId,
    ) -> impl Iterator<Item = &'a Expr> + Clone + use<'a> {
        let block = &self.program[id];
        let invariant = block
            .contract
            .invariant
            .iter()
            .filter(|_| block.is_routine());
        block.contract.entry.iter().chain(invariant)
    }

    fn enter(&mut self) {
        let (program, id, block) = (self.program, self.block, &self.program[self.block]);
        for &parameter in block
            .parameters
            .iter()
            .filter(|&&p| program[p].kind == VariableKind::ValueParameter)
        {
            self.assume_wholly_defined(parameter);
        }
        for input in program.automatic_conditions(self.block).entry {
            if program[input].is_started_flag() {
                self.set_started(input);
            } else {
                self.assume_wholly_defined(input);
            }
        }
        let invariants = block
            .exported_from
            .iter()
            .flat_map(|&m| &program[m].contract.invariant);
        for flag in block
            .exported_from
            .iter()
            .flat_map(|&module| program.flags_within(module))
        {
            self.set_started(flag);
        }
        self.define_flags(invariants.clone().chain(self.entry_clauses(self.block)));
        self.assume_all(invariants.clone());
        if let Some(first) = invariants.clone().next() {
            self.checkpoint(CheckpointKind::Invariant, first.span);
        }
        self.assume_all(self.entry_clauses(self.block));
        if let Some(first) = self.entry_clauses(self.block).next() {
            self.checkpoint(CheckpointKind::Entry, first.span);
        }
        self.at_entry = self.code.values().clone();
        let globals = block
            .effects
            .reads
            .union(&block.effects.relies)
            .filter(|&&v| !program.encloses(id, program[v].owner));
        for &input in block.parameters.iter().chain(globals) {
            let words = self.all_words(input, Time::Now);
            self.notes.inputs.push(self.observation(
                program[input].span,
                input,
                program[input].ty,
                &words,
            ));
        }
    }

    /// What must hold when control goes back to the caller, or to the block that ran INIT.
    fn leave(&mut self, end: Span) {
        let (program, block) = (self.program, &self.program[self.block]);
        if !block.is_routine() {
            for flag in program.flags_of_children(self.block) {
                self.require_started(flag, end);
            }
        }
        block
            .started
            .into_iter()
            .for_each(|flag| self.set_started(flag));
        for output in block
            .result
            .into_iter()
            .chain(program.automatic_conditions(self.block).exit)
        {
            self.require_wholly_defined(output, Reason::OutputDefined(output), block.heading);
        }
        self.require_all(&block.contract.exit, Reason::Exit, None);
        self.require_all(&block.contract.effect, Reason::Effect, None);
        self.require_invariant(self.block, end);
    }

    /// A monitor's first WAIT ends its INIT, and any WAIT lets other processes in.
    pub(super) fn wait(&mut self, span: Span) {
        match self.program[self.block].kind {
            BlockKind::Monitor => self.leave(span),
            _ => self.require_invariant(self.block, span),
        }
        self.note_branch(BranchKind::Forget, span, pasver_certificates::Term::TRUE);
        self.forget(self.program.shared_variables(self.block));
        self.assume_all(&self.program[self.block].contract.invariant);
    }

    pub(super) fn require_invariant(&mut self, owner: BlockId, occasion: Span) {
        let outer = std::mem::take(&mut self.shown);
        self.require_all(
            &self.program[owner].contract.invariant,
            Reason::Invariant(owner),
            Some(occasion),
        );
        self.shown = outer;
    }

    pub(super) fn require_all(&mut self, clauses: &[Expr], reason: Reason, occasion: Option<Span>) {
        for clause in clauses {
            self.aside(|it| {
                let fact = it.assertion(clause);
                it.require_related(fact, reason, clause.span, occasion);
            });
        }
    }

    pub(super) fn assume_all<'e>(
        &mut self,
        clauses: impl IntoIterator<Item = &'e Expr, IntoIter: Clone>,
    ) {
        let clauses = clauses.into_iter();
        self.define_flags(clauses.clone());
        for clause in clauses {
            let fact = self.aside(|it| it.assertion(clause));
            self.code.assume(fact);
        }
    }

    /// Assuming `defined(v)` is setting the flags of `v`, which spares later reads their goals.
    fn define_flags<'e>(&mut self, clauses: impl Iterator<Item = &'e Expr>) {
        for conjunct in clauses.flat_map(Expr::conjuncts) {
            if let ExprKind::Defined(place, None) = &conjunct.kind
                && place.time == Time::Now
                && self.program[place.variable].is_state()
                && place.subscripts().next().is_none()
                && self
                    .program
                    .fields_along(place)
                    .all(|field| field.guards.is_empty())
            {
                let at = self.locate(place);
                let mut words = self.load(&at);
                self.mark_defined(&mut words, place.ty);
                self.store(&at, &words);
            }
        }
    }

    pub(super) fn assume_wholly_defined(&mut self, id: VariableId) {
        let mut words = self.all_words(id, Time::Now);
        self.mark_defined(&mut words, self.program[id].ty);
        self.set_words(id, 0, &words);
    }

    pub(super) fn require_wholly_defined(&mut self, id: VariableId, reason: Reason, span: Span) {
        let (variable, words) = (&self.program[id], self.all_words(id, Time::Now));
        let fact = self.is_defined(&words, variable.ty);
        let (index, observation) = (
            self.notes.observations.len(),
            self.observation(variable.span, id, variable.ty, &words),
        );
        if let Some(note) = self.require(fact, reason, span) {
            note.observations = vec![index];
            self.notes.observations.push(observation);
        }
    }

    pub(super) fn require_started(&mut self, flag: VariableId, span: Span) {
        let VariableKind::Started(module) = self.program[flag].kind else {
            unreachable!("the variable is a module's flag");
        };
        let is_started = self.all_words(flag, Time::Now)[0];
        self.require(is_started, Reason::Started(module), span);
    }
}
