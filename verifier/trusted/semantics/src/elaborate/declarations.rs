//! The parts of a block.

use pasver_syntax::ast::{self, Body, ClauseKind, Declaration};
use pasver_syntax::{Diagnostic, Span};

use super::rules::is_law;
use super::scope::Entity;
use super::{Elaborator, Mode, Result};
use crate::program::{BlockKind, VariableKind};
use crate::tree::Assertion;
use crate::types::TypeId;

impl Elaborator<'_> {
    /// Elaborates the declarations and body of the current block, whose scope is open.
    pub(super) fn block_parts(&mut self, tree: &ast::Block) {
        let first_inner = self.program.blocks.len();
        for declaration in &tree.kind.declarations {
            self.declaration(declaration);
        }
        self.end_forward_declarations(first_inner);
        let block = self.block;
        match &tree.kind.body {
            Body::Statements {
                statements,
                handlers,
                end,
            } => {
                let mode = if self.program[block].is_ghost {
                    Mode::Ghost
                } else {
                    Mode::Code
                };
                self.program[block].body = self.in_mode(mode, |it| it.statements(statements));
                self.program[block].handlers = handlers.clone();
                self.program[block].end = *end;
            }
            Body::Forward(span) => {
                let is_clause = |part: &Declaration| matches!(part, Declaration::Contract(..));
                if !self.program[block].is_routine()
                    || !tree.kind.declarations.iter().all(is_clause)
                {
                    self.error(
                        "declaration",
                        *span,
                        "only a routine's heading and contract may precede FORWARD",
                    );
                }
            }
            Body::Extern(span) => {
                let error =
                    Diagnostic::new("unsupported", *span, "an EXTERN routine cannot be verified");
                self.report(error.help("its contract would be an axiom; give the routine a body"));
            }
        }
    }

    pub(super) fn end_forward_declarations(&mut self, first_inner: usize) {
        for inner in (first_inner..self.program.blocks.len()).map(|i| crate::BlockId(i as u32)) {
            if self.forward.remove(&inner) {
                let routine = &self.program[inner];
                let message = format!("`{}` is declared FORWARD and has no body", routine.name);
                self.error("declaration", routine.heading, message);
            }
        }
    }

    pub(super) fn declaration(&mut self, declaration: &Declaration) {
        let (name, entity) = match declaration {
            Declaration::Constant(name, value) => (name, self.constant_definition(value)),
            Declaration::Type(name, tree) => (name, self.type_definition(name, tree)),
            Declaration::Value(name, ty, parts) => (name, self.value_definition(name, ty, parts)),
            Declaration::Variables(group) => return self.variables(group),
            Declaration::Contract(kind, keyword, list) => {
                return self.clauses(*kind, *keyword, list);
            }
            Declaration::Routine(routine) if is_law(routine) => return self.law(routine),
            Declaration::Routine(routine) => return self.routine(routine),
            Declaration::Module(module) => return self.module(module),
        };
        self.declare(name, entity.unwrap_or(Entity::Broken));
    }

    fn type_definition(&mut self, name: &ast::Name, tree: &ast::Type) -> Result<Entity> {
        let (ty, address) = self.addressed_type(tree)?;
        self.program.types.christen(ty, &name.text);
        Ok(Entity::Type(ty, address))
    }

    fn variables(&mut self, group: &ast::Group) {
        let declared = self.addressed_type(&group.ty);
        for name in &group.names {
            let entity = declared.and_then(|(ty, address)| {
                let kind = match ty {
                    TypeId::SIGNAL => VariableKind::Signal(address),
                    TypeId::EXCEPTION => VariableKind::Exception,
                    _ if self.program.types.is_device(ty) => VariableKind::Device(address),
                    _ => VariableKind::Plain,
                };
                let is_plain = kind == VariableKind::Plain;
                let variable = self.new_variable(&name.text, name.span, ty, kind);
                self.program[variable].is_ghost |= group.is_extra;
                if self.program[variable].is_ghost && !is_plain {
                    return Err(self.error(
                        "ghost",
                        name.span,
                        "a device, signal or exception cannot be EXTRA",
                    ));
                }
                Ok(Entity::Variable(variable))
            });
            self.declare(name, entity.unwrap_or(Entity::Broken));
        }
    }

    fn clauses(&mut self, kind: ClauseKind, keyword: Span, trees: &[ast::Expr]) {
        let block = &self.program[self.block];
        let problem = match (block.kind, kind) {
            (BlockKind::Program, _) => Some("the main program has no contract"),
            (BlockKind::Rule, _) => Some("a RULE function has no contract"),
            (BlockKind::Module | BlockKind::Monitor, ClauseKind::Depth) => {
                Some("only a routine has a DEPTH")
            }
            (_, ClauseKind::Depth) if block.contract.depth.is_some() || trees.len() > 1 => {
                Some("a routine has only one DEPTH")
            }
            (_, ClauseKind::Effect) if block.is_routine() && block.exported_from.is_empty() => {
                Some("EFFECT belongs to a module or a routine that a module exports; use EXIT")
            }
            _ => None,
        };
        if let Some(problem) = problem {
            self.error("contract", keyword, problem);
            return;
        }
        let wanted = if kind == ClauseKind::Depth {
            TypeId::INTEGER
        } else {
            TypeId::BOOLEAN
        };
        let clause =
            |it: &mut Self, tree| it.in_mode(Mode::Contract(kind), |it| it.typed(tree, wanted));
        let clauses = self.each(trees, clause).unwrap_or_default();
        let mut clauses: Vec<Assertion> = clauses.into_iter().map(Assertion::from).collect();
        let contract = &mut self.program[self.block].contract;
        match kind {
            ClauseKind::Entry => contract.entry.append(&mut clauses),
            ClauseKind::Exit => contract.exit.append(&mut clauses),
            ClauseKind::Effect => contract.effect.append(&mut clauses),
            ClauseKind::Invariant => contract.invariant.append(&mut clauses),
            ClauseKind::Depth => contract.depth = clauses.pop(),
        }
    }
}
