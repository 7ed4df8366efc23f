//! What a block may assume at its start, and must prove when it ends or waits.

use pasver_certificates::Term;
use pasver_semantics::{
    Assertion, BlockId, BlockKind, Boundary, ExprKind, Origin, Time, VariableId, VariableKind,
};
use pasver_syntax::Span;

use super::Lowerer;
use super::context::Context;
use crate::observer::{BranchKind, CheckpointKind, Event, Moment, Obligation, Subject};
use crate::reason::Reason;

impl<'a> Lowerer<'a> {
    pub(super) fn whole_block(&mut self) {
        let block = &self.program[self.block];
        if let Origin::Unsupported(it) = &block.origin {
            return self.require(Term::FALSE, Obligation::new(Reason::Unsupported, it.span));
        }
        self.enter();
        self.statements(&block.body);
        self.tell(Event::Step);
        self.leave(block.end, false);
        for &module in &block.exported_from {
            self.require_invariant(module, block.end);
        }
    }

    /// ENTRY, and for a routine its INVARIANT.
    pub(super) fn entry_clauses(
        &self,
        id: BlockId,
    ) -> impl Iterator<Item = &'a Assertion> + Clone + use<'a> {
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
        let context = &mut Context::default();
        for &parameter in block
            .parameters
            .iter()
            .filter(|&&p| program[p].kind == VariableKind::ValueParameter)
        {
            self.assume_wholly_defined(parameter, context);
        }
        for input in &program.automatic_conditions(self.block).entry - &self.passed {
            if program[input].is_started_flag() {
                self.set_started(input);
            } else {
                self.assume_wholly_defined(input, context);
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
        self.define_flags(
            invariants.clone().chain(self.entry_clauses(self.block)),
            context,
        );
        self.assume_all(invariants.clone(), context);
        if let Some(first) = invariants.clone().next() {
            self.tell(Event::Checkpoint(CheckpointKind::Invariant, first.span));
        }
        self.assume_all(self.entry_clauses(self.block), context);
        if let Some(first) = self.entry_clauses(self.block).next() {
            self.tell(Event::Checkpoint(CheckpointKind::Entry, first.span));
        }
        self.probe(Boundary::Entry(id), Moment::Assumed, context);
        self.at_entry = self.code.values().clone();
        if block.has_unknown_callers {
            self.require_depth_limit(id, block.heading, context);
        }
        let used = &(&block.effects.reads | &block.effects.relies) - &self.passed;
        let globals = used
            .iter()
            .filter(|&v| !program.encloses(id, program[v].owner));
        for input in block.parameters.iter().copied().chain(globals) {
            let words = self.all_words(input, Time::Now, context);
            self.tell(Event::Input(input, &words));
        }
    }

    /// What must hold when control goes back to the caller, or to the block that ran INIT.
    pub(super) fn leave(&mut self, end: Span, is_early: bool) {
        let (program, block) = (self.program, &self.program[self.block]);
        let context = &Context::default();
        let occasion = is_early.then_some(end);
        let place = occasion.unwrap_or(block.heading);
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
            .chain(&program.automatic_conditions(self.block).exit - &self.passed)
        {
            self.require_wholly_defined(output, Reason::OutputDefined(output), place, context);
        }
        for output in program.automatic_conditions(self.block).kept {
            self.require_kept(output, place);
        }
        self.require_all(&block.contract.exit, Reason::Exit, occasion, context);
        self.require_all(&block.contract.effect, Reason::Effect, None, context);
        self.require_invariant(self.block, end);
        if program.forbids_leaks && self.block == BlockId::MAIN {
            self.require_no_leak(end);
        }
        self.probe(Boundary::Exit(self.block), Moment::Required, context);
    }

    pub(super) fn require_kept(&mut self, output: VariableId, at: Span) {
        let [was, is] = [Time::Old, Time::Now]
            .map(|time| self.is_wholly_defined(output, time, &Context::default()));
        let fact = self.logic().implies(was, is);
        self.require(fact, Obligation::new(Reason::OutputDefined(output), at));
    }

    /// A monitor's first WAIT ends its INIT, and any WAIT lets other processes in.
    pub(super) fn wait(&mut self, span: Span) {
        match self.program[self.block].kind {
            BlockKind::Monitor => self.leave(span, false),
            _ => self.require_invariant(self.block, span),
        }
        self.tell(Event::Branch(BranchKind::Forget, span, Term::TRUE));
        let context = &mut Context::default();
        self.forget(self.program.shared_variables(self.block), None, context);
        self.assume_all(&self.program[self.block].contract.invariant, context);
    }

    pub(super) fn require_invariant(&mut self, owner: BlockId, occasion: Span) {
        let (clauses, reason) = (
            &self.program[owner].contract.invariant,
            Reason::Invariant(owner),
        );
        self.require_all(clauses, reason, Some(occasion), &Context::default());
    }

    pub(super) fn require_all(
        &mut self,
        clauses: &[Assertion],
        reason: Reason,
        occasion: Option<Span>,
        context: &Context,
    ) {
        for clause in clauses {
            let fact = self.assertion(clause, context);
            self.require(fact, Obligation::new(reason, clause.span).related(occasion));
        }
    }

    pub(super) fn assume_all<'e>(
        &mut self,
        clauses: impl IntoIterator<Item = &'e Assertion, IntoIter: Clone>,
        context: &mut Context,
    ) {
        let clauses = clauses.into_iter();
        self.define_flags(clauses.clone(), context);
        for clause in clauses {
            let fact = self.assertion(clause, context);
            self.code.assume(fact);
        }
    }

    /// Assuming `defined(v)` is setting the flags of `v`, which spares later reads their goals.
    fn define_flags<'e>(
        &mut self,
        clauses: impl Iterator<Item = &'e Assertion>,
        context: &mut Context,
    ) {
        for conjunct in clauses.flat_map(|clause| clause.conjuncts()) {
            if let ExprKind::Defined(place, None) = &conjunct.kind
                && place.time == Time::Now
                && self.program[place.variable].is_state()
                // A store would outlast the supposition.
                && (!self.is_supposing || context.formals.contains_key(&place.variable))
                && place.subscripts().next().is_none()
                && self
                    .program
                    .fields_along(place)
                    .all(|field| field.guards.is_empty())
            {
                let at = self.locate(place, context);
                let mut words = self.load(&at, context);
                self.mark_defined(&mut words, place.ty);
                self.store(&at, &words, context);
            }
        }
    }

    pub(super) fn assume_wholly_defined(&mut self, id: VariableId, context: &mut Context) {
        let mut words = self.all_words(id, Time::Now, context);
        self.mark_defined(&mut words, self.program[id].ty);
        self.set_words(id, 0, &words, context);
    }

    pub(super) fn require_wholly_defined(
        &mut self,
        id: VariableId,
        reason: Reason,
        span: Span,
        context: &Context,
    ) {
        let words = self.all_words(id, Time::Now, context);
        let fact = self.is_defined(&words, self.program[id].ty);
        self.require(
            fact,
            Obligation::new(reason, span).about(Subject::Variable(id, &words)),
        );
    }

    pub(super) fn is_wholly_defined(
        &mut self,
        id: VariableId,
        time: Time,
        context: &Context,
    ) -> Term {
        let words = self.all_words(id, time, context);
        self.is_defined(&words, self.program[id].ty)
    }

    pub(super) fn is_started(&mut self, flag: VariableId) -> Term {
        self.all_words(flag, Time::Now, &Context::default())[0]
    }

    pub(super) fn require_started(&mut self, flag: VariableId, span: Span) {
        let VariableKind::Started(module) = self.program[flag].kind else {
            unreachable!("the variable is a module's flag");
        };
        let is_started = self.is_started(flag);
        self.require(is_started, Obligation::new(Reason::Started(module), span));
    }
}
