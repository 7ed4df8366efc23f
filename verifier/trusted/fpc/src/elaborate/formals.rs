//! Procedures and functions as parameters, in the form of ISO 7185.
//!
//! Such a parameter holds the number of a routine. A call of it is one of its *dispatcher*: a routine
//! that takes the number too, and has a CASE over all routines that can get there.

use std::collections::{BTreeMap, BTreeSet};

use pasver_fpc_syntax::ast::{self, Passing, RoutineKind, RoutineRole, TypeKind};
use pasver_semantics::{BlockId, BlockKind, Call, Expr, ExprKind, Int, OTHERWISE, StatementKind};
use pasver_semantics::{TypeId, VariableId};
use pasver_syntax::Span;

use super::routines::Parameter;
use super::scope::Entity;
use super::{Elaborator, Mode, Result, unmodelled};

#[derive(Default)]
pub struct Formals {
    /// By parameter.
    pub dispatchers: BTreeMap<VariableId, BlockId>,
    /// For each dispatcher: the routines that are passed for its parameter, and the dispatchers of the
    /// parameters that are.
    sources: BTreeMap<BlockId, BTreeSet<BlockId>>,
}

impl Elaborator<'_> {
    /// The dispatcher, if this declares a routine as a parameter.
    pub(super) fn dispatcher(&mut self, group: &ast::Parameters) -> Option<Result<BlockId>> {
        let TypeKind::Routine { signature, .. } = &*group.ty.as_ref()?.kind else {
            return None;
        };
        let mut types = signature.parameters.iter().filter_map(|it| it.ty.as_ref());
        let is_nested = types.any(|it| matches!(*it.kind, TypeKind::Routine { .. }));
        let ([name], Mode::Code, false) = (
            &group.names[..],
            self.mode,
            is_nested || self.is_in_interface,
        ) else {
            return Some(unmodelled("procedural type", group.span));
        };
        let tree = ast::Routine {
            role: RoutineRole::Code,
            kind: if signature.result.is_some() {
                RoutineKind::Function
            } else {
                RoutineKind::Procedure
            },
            is_class: false,
            owner: Vec::new(),
            name: ast::Name {
                text: format!("(any {})", name.text),
                span: name.span,
            },
            generics: Vec::new(),
            signature: signature.clone(),
            modifiers: Vec::new(),
            heading: name.span,
            contract: Vec::new(),
            block: None,
            words: 0..0,
        };
        let mut parameters = self.parameters(&tree);
        parameters.insert(
            0,
            Parameter::plain(name.clone(), Passing::Value, TypeId::INTEGER),
        );
        self.scopes.open("");
        let (outer, id) = (
            self.block,
            self.new_routine(&tree, BlockKind::Procedure, parameters),
        );
        self.headings
            .get_mut(&id)
            .expect("it has been added")
            .has_body = true;
        (self.program[id].end, self.program[id].frame) =
            (group.span, pasver_semantics::Frame::Absent);
        self.formals.sources.insert(id, BTreeSet::new());
        self.block = id;
        self.open_parameters(id, &tree);
        let inferred = self.add_contract_at(name.span);
        self.scopes.close();
        self.scopes.close();
        self.block = outer;
        Some(inferred.and(self.headings[&id].fault.clone().map_or(Ok(id), Err)))
    }

    /// The argument for a parameter that has this dispatcher.
    pub(super) fn routine_argument(
        &mut self,
        dispatcher: BlockId,
        tree: &ast::Expr,
    ) -> Result<Expr> {
        let (source, value) = match self.named(tree)? {
            Some((_, Entity::Variable(id)))
                if let Some(&source) = self.formals.dispatchers.get(&id) =>
            {
                (source, Expr::read(&self.program, self.whole(id, tree.span)))
            }
            Some((_, Entity::Routines(all)))
                if let [only] = all[..]
                    && !self.is_model(only)
                    && self.headings[&only].fault.is_none()
                    && !self.is_inline(only) =>
            {
                (
                    only,
                    Expr::literal(only.0.into(), TypeId::INTEGER, tree.span),
                )
            }
            _ => return unmodelled("this routine as an argument", tree.span),
        };
        let signature = |id: BlockId| {
            let (block, skipped) = (
                &self.program[id],
                self.formals.sources.contains_key(&id).into(),
            );
            let parameters = block.parameters.iter().skip(skipped);
            let described = |it: &VariableId| {
                (
                    self.program[*it].ty,
                    self.facts.passing.get(it),
                    self.formals.dispatchers.get(it),
                )
            };
            Vec::from_iter(parameters.chain(&block.result).map(described))
        };
        if self.mode != Mode::Code || signature(source) != signature(dispatcher) {
            return unmodelled("this routine as an argument", tree.span);
        }
        self.formals
            .sources
            .entry(dispatcher)
            .or_default()
            .insert(source);
        Ok(value)
    }

    /// A call of a parameter, if the name is one.
    pub(super) fn formal_call(
        &mut self,
        name: &ast::Name,
        entity: &Entity,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Option<Call>> {
        let &Entity::Variable(id) = entity else {
            return Ok(None);
        };
        let Some(&dispatcher) = self.formals.dispatchers.get(&id) else {
            return Ok(None);
        };
        self.call_on(
            self.whole(id, name.span),
            name,
            vec![dispatcher],
            trees,
            span,
        )
        .map(Some)
    }

    /// Gives each dispatcher its body, once all calls have been read.
    pub(super) fn finish_dispatchers(&mut self) {
        let sources = std::mem::take(&mut self.formals.sources);
        for &id in sources.keys() {
            let (mut seen, mut pending) = (BTreeSet::new(), vec![id]);
            while let Some(next) = pending.pop() {
                pending.extend(
                    sources
                        .get(&next)
                        .into_iter()
                        .flatten()
                        .filter(|&&it| seen.insert(it)),
                );
            }
            seen.retain(|it| !sources.contains_key(it));
            self.block = id;
            self.program[id].body = vec![self.dispatch(&seen)];
            self.facts
                .passed_routines
                .extend(seen.iter().map(|&it| (id, it)));
            self.facts.finished.insert(id, usize::MAX);
        }
        self.block = BlockId::MAIN;
    }

    fn dispatch(&self, routines: &BTreeSet<BlockId>) -> pasver_semantics::Statement {
        let (block, span) = (&self.program[self.block], self.program[self.block].heading);
        let read = |&it: &VariableId| Expr::read(&self.program, self.whole(it, span));
        let arm = |&routine: &BlockId| {
            let call = self.plain_call(
                routine,
                block.parameters[1..].iter().map(read).collect(),
                span,
            );
            let kind = match block.result.map(|it| self.whole(it, span)) {
                Some(result) => StatementKind::Assign(
                    result.clone(),
                    self.node(ExprKind::Call(call), result.ty, span),
                ),
                None => StatementKind::Call(call),
            };
            let number = Int::from(routine.0);
            // The parameter holds nothing else.
            let label = if routines.last() == Some(&routine) {
                OTHERWISE
            } else {
                (number, number)
            };
            (vec![label], vec![self.step(kind, span)])
        };
        match routines.is_empty() {
            true => self.step(StatementKind::Stop, span),
            false => self.step(
                StatementKind::Case(
                    read(&block.parameters[0]),
                    routines.iter().map(arm).collect(),
                ),
                span,
            ),
        }
    }
}
