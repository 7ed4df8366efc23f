//! Procedures and functions.

use pasver_syntax::ast::{self, Body, Name, RoutineClass};

use super::scope::Entity;
use super::{Elaborator, Result};
use crate::errors::Phase;
use crate::program::{BlockId, BlockKind, Definition, VariableKind};
use crate::tree::{Comparison, Expr, ExprKind};

/// Definitions that each use the last one twice would otherwise take exponential time to expand.
const MAX_DEFINITION_SIZE: usize = 2_000;

impl Elaborator<'_> {
    pub(super) fn routine(&mut self, tree: &ast::Routine) {
        let outer = self.block;
        let announced = match self.scopes.find_local(&tree.name.key()) {
            Some(&Entity::Routine(id)) if self.forward.remove(&id) => Some(id),
            _ => None,
        };
        let heading = match announced {
            Some(id) => self.second_heading(id, tree),
            None => self.heading(tree),
        };
        self.block = outer;
        if announced.is_none() {
            self.declare(&tree.name, heading.map_or(Entity::Broken, Entity::Routine));
        }
        let Ok(id) = heading else {
            return;
        };
        self.unfinished.insert(id);
        self.block = id;
        self.scopes.open();
        for parameter in self.program[id].parameters.clone() {
            let (text, span) = (
                self.program[parameter].name.clone(),
                self.program[parameter].span,
            );
            self.declare(&Name { text, span }, Entity::Variable(parameter));
        }
        self.block_parts(&tree.block);
        self.scopes.close();
        self.block = outer;
        if matches!(tree.block.kind.body, Body::Forward(_)) {
            self.forward.insert(id);
        } else {
            self.finish_routine(id);
        }
    }

    /// Leaves the new routine as the current block.
    pub(super) fn heading(&mut self, tree: &ast::Routine) -> Result<BlockId> {
        let kind = match (tree.class, tree.is_function) {
            (RoutineClass::Rule, _) => BlockKind::Rule,
            (_, true) => BlockKind::Function,
            (_, false) => BlockKind::Procedure,
        };
        let id = self.new_block(&tree.name, kind, tree.heading);
        let key = tree.name.key();
        let is_exported = |module: &BlockId| {
            self.exports
                .get(module)
                .is_some_and(|names| names.contains(&key))
        };
        self.program[id].exported_from = self
            .program
            .ancestors(self.block)
            .take_while(is_exported)
            .collect();
        self.program[id].is_ghost |= tree.class == RoutineClass::Extra;
        self.block = id;
        let parameters = self.each(&tree.parameters, |it, section| {
            let ty = it.data_type(&section.group.ty)?;
            for name in &section.group.names {
                let kind = if section.is_var {
                    VariableKind::VarParameter
                } else {
                    VariableKind::ValueParameter
                };
                let parameter = it.new_variable(&name.text, name.span, ty, kind);
                it.program[parameter].is_ghost |= section.group.is_extra;
                it.program[id].parameters.push(parameter);
            }
            Ok(())
        });
        match (&tree.result, tree.is_function) {
            (Some(result), true) => {
                let ty = self.data_type(result)?;
                if self.program.types.range(ty).is_none() {
                    return Err(self.error("type", result.span, "a function's result is scalar"));
                }
                let variable =
                    self.new_variable(&tree.name.text, tree.name.span, ty, VariableKind::Result);
                self.program[id].result = Some(variable);
            }
            (None, false) => {}
            (Some(result), false) => {
                return Err(self.error("type", result.span, "a procedure has no result"));
            }
            (None, true) => {
                return Err(self.error("type", tree.heading, "a function needs a result type"));
            }
        }
        parameters.map(|_| id)
    }

    /// The heading of the body of a FORWARD routine.
    fn second_heading(&mut self, id: BlockId, tree: &ast::Routine) -> Result<BlockId> {
        let first = &self.program[id];
        let result = first.result.map(|result| self.program[result].ty);
        let is_same_class = match tree.class {
            RoutineClass::Ordinary => first.kind != BlockKind::Rule,
            RoutineClass::Extra => first.is_ghost,
            RoutineClass::Rule => first.kind == BlockKind::Rule,
        };
        let repeated = tree
            .result
            .as_ref()
            .map(|ty| self.data_type(ty))
            .transpose()?;
        if !is_same_class
            || !tree.parameters.is_empty()
            || tree.is_function != result.is_some()
            || repeated.is_some_and(|ty| Some(ty) != result)
        {
            let message = "the body of a FORWARD routine repeats only its keyword and name";
            return Err(self.error("declaration", tree.heading, message));
        }
        self.program[id].heading = tree.heading;
        Ok(id)
    }

    fn finish_routine(&mut self, id: BlockId) {
        let block = &mut self.program[id];
        if block.result.is_some()
            && block.body.is_empty()
            && block.contract.clauses().next().is_none()
        {
            block.kind = BlockKind::Rule;
        }
        let block = &self.program[id];
        if block.kind == BlockKind::Rule
            && let Some(error) = self.unfit_result(id, block.heading)
        {
            self.errors.add(Phase::Statements, error);
        }
        let mut definition = self.definition(id);
        if definition
            .take_if(|it| it.size > MAX_DEFINITION_SIZE)
            .is_some()
        {
            let message = format!(
                "written out, this function's value has more than {MAX_DEFINITION_SIZE} operations"
            );
            self.error("limit", self.program[id].heading, message);
        }
        self.program[id].definition = definition;
        self.unfinished.remove(&id);
    }

    /// The first `exit return = e` that gives a function's value in terms of its module's state.
    fn definition(&self, id: BlockId) -> Option<Definition> {
        let (program, block) = (&self.program, &self.program[id]);
        let result = block.result?;
        // Other processes change a monitor's state at any time, so no caller can reason about it.
        let leaves_monitor = block
            .exported_from
            .iter()
            .any(|&m| program[m].kind == BlockKind::Monitor);
        let takes_var = block
            .parameters
            .iter()
            .any(|&p| program[p].kind == VariableKind::VarParameter);
        if block.exported_from.is_empty() || leaves_monitor || takes_var {
            return None;
        }
        // Naming only finished functions rules out a cycle of definitions.
        let is_determined = |value: &Expr| {
            value.places().iter().all(|place| place.variable != result)
                // It is read in the past, and in other places.
                && program.stability(value, id).is_steady()
                && value
                    .calls()
                    .iter()
                    .all(|call| !self.unfinished.contains(&call.callee))
        };
        block.contract.exit.iter().find_map(|clause| {
            let ExprKind::Compare(Comparison::Equal, left, value) = &clause.kind else {
                return None;
            };
            let mut state = program.mentions(value);
            state.retain(|&variable| program[variable].owner != id);
            let defines =
                left.place()?.variable == result && is_determined(value) && !state.is_empty();
            defines.then(|| Definition {
                value: (**value).clone().into(),
                state,
                size: self.expanded_size(value),
            })
        })
    }

    fn expanded_size(&self, value: &Expr) -> usize {
        let mut size = 0usize;
        value.walk(&mut |part| {
            let inner = match &part.kind {
                ExprKind::Call(call) => self.program[call.callee].definition.as_ref(),
                _ => None,
            };
            size = size.saturating_add(inner.map_or(1, |definition| definition.size));
        });
        size
    }
}
