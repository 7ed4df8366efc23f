//! Modules and monitors: what crosses their boundaries.

use pasver_syntax::Diagnostic;
use pasver_syntax::ast::{self, Body, Name, StatementKind};

use super::scope::Entity;
use super::{Elaborator, Result};
use crate::errors::Phase;
use crate::pascal_f::PRIORITIES;
use crate::program::{BlockId, BlockKind, VariableKind};
use crate::stability::Volatility;
use crate::types::TypeId;

impl Elaborator<'_> {
    pub(super) fn module(&mut self, tree: &ast::Module) {
        let (outer, id) = (self.block, self.module_heading(tree));
        self.declare(&tree.name, Entity::Module(id));
        let imports: Vec<_> = tree
            .imports
            .iter()
            .map(|name| self.crossing(id, name))
            .collect();
        self.exports
            .insert(id, tree.exports.iter().map(Name::key).collect());

        self.block = id;
        self.scopes.open_wall();
        for (name, entity) in tree.imports.iter().zip(imports) {
            self.admit(name, entity);
        }
        self.scopes.open();
        self.block_parts(&tree.block);
        let exports: Vec<_> = tree
            .exports
            .iter()
            .map(|name| self.export(id, name))
            .collect();
        self.scopes.close();
        self.scopes.close();

        self.block = outer;
        for (name, entity) in tree.exports.iter().zip(exports) {
            if let Ok(Entity::Variable(variable)) = entity {
                self.program[variable].exported_to = outer;
            }
            self.admit(name, entity);
        }
    }

    fn module_heading(&mut self, tree: &ast::Module) -> BlockId {
        let kind = if tree.priority.is_some() {
            BlockKind::Monitor
        } else {
            BlockKind::Module
        };
        let id = self.new_block(&tree.name, kind, tree.heading);
        if let Some(written) = &tree.priority
            && let Ok(priority) = self.constant_of(written, TypeId::INTEGER)
        {
            self.program[id].priority = priority;
            if !PRIORITIES.contains(&priority) {
                self.error("priority", written.span, "a priority is from 0 to 15");
            }
        }
        let misplaced = match kind {
            BlockKind::Monitor if self.block != BlockId::MAIN => {
                Some("a monitor is declared only in the main program")
            }
            _ if self.program[self.block].is_routine() => {
                Some("a module cannot be declared in a routine")
            }
            _ => None,
        };
        if let Some(problem) = misplaced {
            self.errors.add(
                Phase::Contracts,
                Diagnostic::new("module", tree.heading, problem),
            );
        }
        if matches!(&tree.block.kind.body, Body::Statements { statements, .. } if has_action(statements))
        {
            let kind = VariableKind::Started(id);
            let flag = self.new_variable(&tree.name.text, tree.name.span, TypeId::BOOLEAN, kind);
            self.program[id].started = Some(flag);
        }
        id
    }

    fn export(&mut self, module: BlockId, name: &Name) -> Result<Entity> {
        if self.scopes.find_local(&name.key()).is_none() {
            let message = format!("the module exports `{}` and does not declare it", name.text);
            return Err(self.error("undeclared", name.span, message));
        }
        self.crossing(module, name)
    }

    /// What a name that is imported or exported means on the side it comes from.
    fn crossing(&mut self, module: BlockId, name: &Name) -> Result<Entity> {
        let entity = self.resolve(name)?;
        if let (Entity::Variable(variable), BlockKind::Monitor) =
            (&entity, self.program[module].kind)
        {
            let variable = &self.program[*variable];
            if variable.is_state() || variable.volatility == Volatility::Device {
                let message = format!(
                    "the variable `{}` cannot cross a monitor's boundary",
                    name.text
                );
                let error = Diagnostic::new("module", name.span, message);
                return Err(
                    self.report(error.help("reach it through a routine that the monitor exports"))
                );
            }
        }
        Ok(entity)
    }

    /// Declares a name on the side it goes to. An enumeration brings its constants along.
    fn admit(&mut self, name: &Name, entity: Result<Entity>) {
        if let Ok(Entity::Type(ty, _)) = entity
            && let Some(family) = self.program.types.family(ty)
        {
            let whole = self.program.types.whole(family);
            for (value, constant) in (0..).zip(self.program.types.constant_names(ty)) {
                self.scopes.imply(
                    constant.to_ascii_lowercase(),
                    Entity::Constant(value, whole),
                );
            }
        }
        self.declare(name, entity.unwrap_or(Entity::Broken));
    }
}

fn has_action(statements: &[ast::Statement]) -> bool {
    statements.iter().any(|statement| match &*statement.kind {
        StatementKind::Empty => false,
        StatementKind::Compound(inner) => has_action(inner),
        _ => true,
    })
}
