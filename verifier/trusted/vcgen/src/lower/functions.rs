//! The value of a function, in assertions and in code.

use std::collections::BTreeSet;

use pasver_certificates::{Op, Sort, Term};
use pasver_semantics::{
    BlockId, BlockKind, Call, Effects, Expr, Time, Type, TypeId, VariableId, VariableKind,
};

use super::context::Context;
use super::variables::Known;
use super::{Lowerer, Words};
use crate::layout::{Role, scalar_sort};

impl Lowerer<'_> {
    /// A call in an assertion.
    pub(super) fn mention(&mut self, call: &Call, context: &Context) -> Term {
        let callee = &self.program[call.callee];
        let (mut arguments, mut fit, mut set_parts) = (Vec::new(), Vec::new(), Vec::new());
        for (&parameter, argument) in callee.parameters.iter().zip(&call.arguments) {
            let ty = self.program[parameter].ty;
            let mut words = match self.types[ty] {
                Type::Set { .. } => {
                    let set = self.set(argument, context);
                    fit.push(self.fits_base(&set, ty));
                    set.add_terms(&mut set_parts);
                    self.words_of_set(&set, ty)
                }
                _ => self.value(argument, ty, context),
            };
            self.mark_defined(&mut words, ty);
            if callee.kind == BlockKind::Rule {
                match argument.place() {
                    Some(_) => self.assume_stored(&words, ty),
                    None => self.assume_stored_parts(argument, context),
                }
            }
            arguments.push(words);
        }
        let context = &context.at(call.time);
        let value = self.meaning(call.callee, &arguments, context);
        if !context.is_quantified && context.bound.is_empty() && !context.is_consulted {
            self.consult(call.callee, &arguments, value);
        }
        let fits = self.logic().all(fit);
        if fits == Term::TRUE {
            return value;
        }
        // A parameter has no word for a member outside its base type, so the result is then unknown.
        set_parts.extend(self.operands(call.callee, &arguments, context));
        let table = &mut self.code.logic.table;
        let sorts: Vec<Sort> = set_parts.iter().map(|&term| table.sort(term)).collect();
        let unknown = table.declare(
            &format!("{} out of range", callee.name),
            &sorts,
            table.sort(value),
        );
        let unknown = table.make(Op::Apply(unknown), &set_parts);
        self.logic().ite(fits, value, unknown)
    }

    fn assume_stored(&mut self, stored: &[Term], ty: TypeId) {
        for (&array, word) in stored.iter().zip(&*self.layout(ty)) {
            self.assume_elements_in_range(array, word);
        }
    }

    /// What an assertion builds from variables has not been checked, and so may hold anything.
    fn assume_stored_parts(&mut self, value: &Expr, context: &Context) {
        match value.place() {
            _ if self.types.is_scalar(value.ty) => {}
            _ if matches!(self.types[value.ty], Type::Set { .. }) => {}
            Some(_) => {
                let words = self.value(value, value.ty, context);
                self.assume_stored(&words, value.ty);
            }
            None => {
                for part in value.parts() {
                    self.assume_stored_parts(part, context);
                }
            }
        }
    }

    /// A function that could be called with these arguments would return, and keep its promise.
    fn consult(&mut self, function: BlockId, arguments: &[Words], value: Term) {
        let (program, callee) = (self.program, &self.program[function]);
        let Some(result) = callee.result.filter(|_| self.may_consult(function)) else {
            return;
        };
        let formals = callee.parameters.iter().copied().zip(arguments.to_vec());
        let context = &mut Context::of_call(formals.collect(), self.code.values());
        context.is_consulted = true;
        let mut premises = Vec::new();
        for (&parameter, words) in callee.parameters.iter().zip(arguments) {
            premises.push(self.is_in_type(words[0], program[parameter].ty));
        }
        premises.extend(
            self.entry_clauses(function)
                .map(|it| self.scalar(it, context)),
        );
        let may_run = self.logic().all(premises);
        let region = self.code.suppose(may_run);
        context.formals.insert(result, vec![value, Term::TRUE]);
        let mut promises = vec![self.is_in_type(value, program[result].ty)];
        promises.extend(
            callee
                .contract
                .exit
                .iter()
                .map(|it| self.scalar(it, context)),
        );
        promises.into_iter().for_each(|it| self.code.assume(it));
        self.code.retract(region);
    }

    /// The function's proof must rest on nothing but its arguments, and not on this block's proof.
    fn may_consult(&self, function: BlockId) -> bool {
        let (program, callee) = (self.program, &self.program[function]);
        let is_ordinal = |&it: &VariableId| {
            self.types.family(program[it].ty).is_some()
                && program[it].kind != VariableKind::VarParameter
        };
        if !program.dialect.calls_return()
            || callee.kind != BlockKind::Function
            || callee.contract.exit.is_empty()
            || !callee
                .parameters
                .iter()
                .chain(&callee.result)
                .all(is_ordinal)
            || callee.effects != Effects::default()
        {
            return false;
        }
        let (mut seen, mut pending) = (BTreeSet::new(), vec![function]);
        while let Some(id) = pending.pop() {
            let is_apart = program[id].end.start < program[self.block].end.start
                && program[id].contract.depth.is_none()
                && program.modules_around(id).next().is_none();
            if !is_apart {
                return false;
            } else if seen.insert(id) {
                pending.extend(program.blocks_run_by(id));
            }
        }
        true
    }

    /// Inside its module an abstraction function is its definition; anything else is uninterpreted.
    fn meaning(&mut self, function: BlockId, arguments: &[Words], context: &Context) -> Term {
        let (program, callee) = (self.program, &self.program[function]);
        let is_inside = program.encloses(program.module_of(function), self.block);
        let Some(definition) = callee.definition.as_ref().filter(|_| is_inside) else {
            return self.application(function, arguments, context);
        };
        let parameters = callee.parameters.iter().copied();
        let inner = context.binding(parameters.zip(arguments.iter().cloned()));
        self.scalar(&definition.value, &inner)
    }

    /// The values of the arguments, and the function's state.
    fn operands(&mut self, function: BlockId, arguments: &[Words], context: &Context) -> Vec<Term> {
        let callee = &self.program[function];
        let mut terms = Vec::new();
        for (&parameter, words) in callee.parameters.iter().zip(arguments) {
            let layout = self.layout(self.program[parameter].ty);
            let values = words
                .iter()
                .zip(&*layout)
                .filter(|(_, word)| word.role != Role::Defined);
            terms.extend(values.map(|(&term, _)| term));
        }
        for variable in self.program.state_of(function) {
            terms.extend(self.all_words(variable, Time::Now, context));
        }
        terms
    }

    /// The function's symbol, applied to its operands.
    pub(super) fn application(
        &mut self,
        function: BlockId,
        arguments: &[Words],
        context: &Context,
    ) -> Term {
        let (callee, terms) = (
            &self.program[function],
            self.operands(function, arguments, context),
        );
        let result = self.program[callee.result.expect("a function has a result")].ty;
        let table = &mut self.code.logic.table;
        let symbol = *self.functions.entry(function).or_insert_with(|| {
            let sorts: Vec<Sort> = terms.iter().map(|&term| table.sort(term)).collect();
            table.declare(&callee.name, &sorts, scalar_sort(self.types, result))
        });
        table.make(Op::Apply(symbol), &terms)
    }

    /// The result of running a function. Where nothing else can influence it, equal arguments and
    /// state give an equal result.
    pub(super) fn result(
        &mut self,
        function: BlockId,
        result: VariableId,
        arguments: &[Words],
        context: &Context,
    ) -> Words {
        let (program, effects) = (self.program, &self.program[function].effects);
        let is_shared = |&variable: &VariableId| program.is_shared(variable, self.block);
        if !self.types.is_scalar(program[result].ty)
            || effects.has_side_effects()
            || effects.senses
            || program.state_of(function).iter().any(is_shared)
        {
            return self.arbitrary(&program[result].name, program[result].ty, Known::Defined);
        }
        let value = self.application(function, arguments, context);
        let fact = self.is_in_type(value, program[result].ty);
        self.code.assume(fact);
        vec![value, Term::TRUE]
    }
}
