//! What a contract may name.

use pasver_syntax::Diagnostic;

use super::Checker;

use crate::program::{BlockId, BlockKind, VariableId, VariableKind};
use crate::tree::{Expr, Place, Time};
use crate::variable_set::VariableSet;

impl Checker<'_> {
    pub(super) fn contracts(&mut self) {
        let program = self.program;
        let has_modules = program.blocks.iter().any(|block| block.is_module());
        let written = if has_modules {
            program.all_effects().writes
        } else {
            VariableSet::default()
        };
        for block in program.block_ids() {
            if program[block].is_routine() {
                self.routine_contract(block);
            } else if program[block].is_module() {
                self.module_contract(block, &written);
            }
            if has_modules {
                program
                    .blocks_run_by(block)
                    .into_iter()
                    .for_each(|callee| self.visibility(callee, block));
            }
        }
    }

    /// The places in a clause whose variables can be inputs or outputs.
    fn named<'e>(&self, clause: &'e Expr) -> Vec<&'e Place> {
        let mut places = clause.places();
        places.retain(|place| {
            self.program[place.variable].is_state()
                && !self.program[place.variable].is_started_flag()
        });
        places
    }

    fn clause_error(&mut self, clause: &Expr, variable: VariableId, problem: &str, advice: &str) {
        let message = format!("`{}` {problem}", self.program[variable].name);
        self.report(Diagnostic::new("contract", clause.span, message).help(advice));
    }

    fn routine_contract(&mut self, id: BlockId) {
        let (program, block) = (self.program, &self.program[id]);
        let is_parameter = |v: VariableId| {
            program[v].owner == id && program[v].kind == VariableKind::ValueParameter
        };
        let is_input = |v: VariableId| {
            is_parameter(v) || block.effects.reads.contains(&v) || block.effects.tags.contains(&v)
        };
        let is_output =
            |v: VariableId| block.result == Some(v) || block.effects.writes.contains(&v);
        // An abstraction function changes nothing, so its state has only one value.
        let is_abstracted = |v: VariableId| {
            block
                .definition
                .as_ref()
                .is_some_and(|it| it.state.contains(&v))
        };
        let inputs = "inputs are the value parameters, and the VAR parameters and globals that the body reads or asserts something about";
        let contract = &block.contract;
        for clause in contract.entry.iter().chain(&contract.depth) {
            for place in self
                .named(clause)
                .into_iter()
                .filter(|place| !is_input(place.variable))
            {
                self.clause_error(
                    clause,
                    place.variable,
                    "is not an input, so ENTRY and DEPTH cannot name it",
                    inputs,
                );
            }
        }
        for clause in &contract.invariant {
            for place in self.named(clause) {
                let variable = place.variable;
                if !is_input(variable) || !is_output(variable) {
                    let problem = "is not both an input and an output, so INVARIANT cannot name it";
                    self.clause_error(clause, variable, problem, "use ENTRY or EXIT");
                }
            }
        }
        for clause in contract.exit.iter().chain(&contract.effect) {
            for place in self.named(clause) {
                let (variable, time) = (place.variable, place.time);
                let (problem, advice) = match (time, is_input(variable), is_output(variable)) {
                    (Time::Old, true, _) | (Time::Now, _, true) => continue,
                    (_, true, _) if is_abstracted(variable) => continue,
                    (Time::Old, false, _) => ("is not an input, so it has no `.old` value", inputs),
                    (_, true, false) => (
                        "is only an input, so EXIT needs its `.old` value",
                        "add `.old` after the whole selector",
                    ),
                    (_, false, false) => (
                        "is neither an input nor an output, so EXIT cannot name it",
                        inputs,
                    ),
                    (Time::LoopEntry, ..) => unreachable!("`.entry` stands only in loops"),
                };
                self.clause_error(clause, variable, problem, advice);
            }
        }
    }

    fn module_contract(&mut self, id: BlockId, written: &VariableSet) {
        let (program, block) = (self.program, &self.program[id]);
        if block.started.is_none() && block.contract.clauses().next().is_some() {
            self.error(
                "module",
                block.heading,
                format!(
                    "`{}` has assertions, and no body to establish them",
                    block.name
                ),
            );
        }
        for clause in &block.contract.invariant {
            for variable in program
                .mentions(clause)
                .into_iter()
                .filter(|&v| !program[v].is_started_flag())
            {
                let advice =
                    "a module's invariant names only variables that the module itself assigns";
                if !program.encloses(id, program[variable].owner) {
                    self.clause_error(clause, variable, "belongs outside the module", advice);
                } else if !written.contains(&variable) {
                    self.clause_error(clause, variable, "is never assigned", advice);
                }
            }
            self.lasting(clause, id);
        }
        for clause in &block.contract.entry {
            if let Some(flag) = block
                .started
                .filter(|flag| program.mentions(clause).contains(flag))
            {
                self.clause_error(
                    clause,
                    flag,
                    "cannot be named in its own ENTRY",
                    "INIT already requires that it is not initialised",
                );
            } else if block.kind == BlockKind::Monitor {
                self.lasting(clause, id);
            }
        }
    }

    /// Other code may initialise a module at any time, so a clause that has to last can say only
    /// that one is initialised.
    fn lasting(&mut self, clause: &Expr, module: BlockId) {
        if let Some(flag) = self.program.stability(clause, module).upsetting_flag {
            let problem = "is a module, so here `defined` of it must be a clause of its own";
            self.clause_error(clause, flag, problem, "split the clause");
        }
    }

    /// EXIT may speak of hidden variables where callers have an EFFECT or a definition instead.
    fn visibility(&mut self, callee: BlockId, caller: BlockId) {
        let (program, block) = (self.program, &self.program[callee]);
        let contract = &block.contract;
        let has_effect = |b: BlockId| !program[b].contract.effect.is_empty();
        let is_named_by = |b: BlockId| {
            let mut calls = program[b].contract.clauses().flat_map(Expr::calls);
            calls.any(|call| call.callee == callee)
        };
        // The original refuses such an EXIT, and so does a module that shows no sign of meaning it.
        let mut fellows = program.blocks_within(program.module_of(callee));
        let is_abstraction = block.definition.is_some()
            && (block.is_ghost || fellows.any(|b| has_effect(b) || is_named_by(b)));
        let is_exit_public = !has_effect(callee) && !is_abstraction;
        let exit = contract.exit.iter().filter(|_| is_exit_public);
        let invariant = contract.invariant.iter().filter(|_| block.is_routine());
        for clause in contract
            .entry
            .iter()
            .chain(&contract.effect)
            .chain(&contract.depth)
            .chain(exit)
            .chain(invariant)
        {
            if let Some(variable) = program.hidden_name(clause, caller, callee) {
                let problem = format!(
                    "is hidden from `{}`, which relies on this clause",
                    program[caller].name
                );
                self.clause_error(
                    clause,
                    variable,
                    &problem,
                    "export it, or describe the state with an abstraction function and EFFECT",
                );
            }
        }
    }
}
