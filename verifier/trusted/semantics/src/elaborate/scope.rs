//! What names mean.

use pasver_syntax::Diagnostic;
use pasver_syntax::ast::Name;
use pasver_syntax::limits::MAX_ERRORS;
use rustc_hash::FxHashMap;

use super::builtins::Builtin;
use super::{Elaborator, Result};
use crate::errors::Reported;
use crate::tree::Place;

use crate::program::{BlockId, VariableId};
use crate::types::{Int, TypeId};

#[derive(Clone, Debug)]
pub enum Entity {
    Constant(Int, TypeId),
    /// A type, with the address if it is a device or signal type that has one.
    Type(TypeId, Option<Int>),
    Variable(VariableId),
    Routine(BlockId),
    Module(BlockId),
    Builtin(Builtin),
    /// A field of the record that a WITH statement opens.
    Field(Place, usize),
    /// Its declaration has an error, so its uses get none.
    Broken,
}

#[derive(Default)]
struct Scope {
    names: FxHashMap<String, (Entity, Option<pasver_syntax::Span>)>,
    /// The constants that came along with an imported or exported enumeration. A declared
    /// meaning of such a name wins.
    implied: FxHashMap<String, Entity>,
    /// A module's scope of imports hides all outer scopes but the predeclared one.
    is_wall: bool,
}

pub struct Scopes {
    predeclared: Scope,
    stack: Vec<Scope>,
}

impl Scopes {
    pub fn new(predeclared: impl Iterator<Item = (&'static str, Entity)>) -> Scopes {
        let names = predeclared
            .map(|(name, entity)| (name.to_owned(), (entity, None)))
            .collect();
        Scopes {
            predeclared: Scope {
                names,
                ..Scope::default()
            },
            stack: Vec::new(),
        }
    }

    pub fn open(&mut self) {
        self.stack.push(Scope::default());
    }

    pub fn open_wall(&mut self) {
        self.stack.push(Scope {
            is_wall: true,
            ..Scope::default()
        });
    }

    pub fn close(&mut self) {
        self.stack.pop();
    }

    fn innermost(&mut self) -> &mut Scope {
        self.stack.last_mut().expect("the program's scope is open")
    }

    fn visible(&self) -> impl Iterator<Item = &Scope> {
        let wall = self
            .stack
            .iter()
            .rposition(|scope| scope.is_wall)
            .unwrap_or(0);
        self.stack[wall..].iter().rev()
    }

    fn declared(&self, key: &str) -> Option<&Entity> {
        let found = self.visible().find_map(|scope| scope.names.get(key));
        found.map(|(entity, _)| entity)
    }

    fn implied(&self, key: &str) -> Option<&Entity> {
        self.visible().find_map(|scope| scope.implied.get(key))
    }

    /// What a name means where no constant can stand, as that of a type or of what is called.
    pub fn find(&self, key: &str) -> Option<&Entity> {
        let predeclared = || self.predeclared.names.get(key).map(|(entity, _)| entity);
        (self.declared(key).or_else(predeclared)).or_else(|| self.implied(key))
    }

    /// What a name means as a value, where an enumeration's constant hides a predeclared name.
    pub fn find_value(&self, key: &str) -> Option<&Entity> {
        (self.declared(key).or_else(|| self.implied(key))).or_else(|| self.find(key))
    }

    /// Looks in the innermost scope only.
    pub fn find_local(&self, key: &str) -> Option<&Entity> {
        self.stack.last()?.names.get(key).map(|(entity, _)| entity)
    }

    pub fn imply(&mut self, key: String, entity: Entity) {
        self.innermost().implied.insert(key, entity);
    }
}

/// The candidate that a misspelt name most likely means.
pub fn closest<'a>(key: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let allowed = (key.len() / 3).clamp(1, 3);
    let similar =
        candidates.filter(|name| name.len().abs_diff(key.len()) <= allowed && key.len() <= 64);
    let scored = similar.map(|name| (strsim::osa_distance(key, &name.to_ascii_lowercase()), name));
    scored
        .filter(|&(distance, _)| distance <= allowed && distance < key.len())
        .min()
        .map(|(_, name)| name)
}

impl Elaborator<'_> {
    pub(super) fn declare(&mut self, name: &Name, entity: Entity) {
        let names = &mut self.scopes.innermost().names;
        if let Some((_, Some(first))) = names.insert(name.key(), (entity, Some(name.span))) {
            let message = format!("`{}` is declared twice", name.text);
            let error = Diagnostic::new("duplicate", name.span, message);
            self.report(error.related(first, "first declared here"));
        }
    }

    pub(super) fn resolve_value(&mut self, name: &Name) -> Result<Entity> {
        match self.scopes.find_value(&name.key()) {
            Some(Entity::Broken) | None => self.resolve(name),
            Some(entity) => Ok(entity.clone()),
        }
    }

    pub(super) fn resolve(&mut self, name: &Name) -> Result<Entity> {
        let key = name.key();
        match self.scopes.find(&key) {
            Some(Entity::Broken) => return Err(Reported),
            Some(entity) => return Ok(entity.clone()),
            None => {}
        }
        let mut error = Diagnostic::new(
            "undeclared",
            name.span,
            format!("`{}` is not declared", name.text),
        );
        let scopes = || self.scopes.visible().chain([&self.scopes.predeclared]);
        let known = || scopes().flat_map(|scope| scope.names.keys());
        if self
            .scopes
            .stack
            .iter()
            .any(|scope| scope.names.contains_key(&key))
        {
            error = error.help(format!("add `{}` to the module's `imports`", name.text));
        } else if self.errors.count() < MAX_ERRORS
            && let Some(similar) = closest(&key, known().map(String::as_str))
        {
            error = error.help(format!("did you mean `{similar}`?"));
        }
        Err(self.report(error))
    }

    /// Reports that a name means something other than what its place needs.
    pub(super) fn misuse(&mut self, name: &Name, entity: &Entity, expected: &str) -> Reported {
        let found = match entity {
            Entity::Constant(..) => "a constant",
            Entity::Type(..) => "a type",
            Entity::Variable(_) | Entity::Field(..) => "a variable",
            Entity::Routine(id) if self.program[*id].result.is_some() => "a function",
            Entity::Routine(id) if self.program[*id].is_rule() => "a rule",
            Entity::Routine(_) => "a procedure",
            Entity::Builtin(_) => "a built-in routine",
            Entity::Module(_) => "a module",
            Entity::Broken => return Reported,
        };
        self.error(
            "type",
            name.span,
            format!("expected {expected}, but `{}` is {found}", name.text),
        )
    }
}
