//! What names stand for.

use pasver_fpc_syntax::ast::{Expr as Tree, ExprKind, Name};
use pasver_semantics::{BlockId, Expr, Place, TypeId, VariableId};
use rustc_hash::FxHashMap;

use super::functions::Function;
use super::procedures::Procedure;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};

#[derive(Clone)]
pub enum Entity {
    Constant(Expr),
    Type(TypeId),
    Variable(VariableId),
    /// A field that WITH has opened.
    Field(Place),
    /// Those of one name in one scope.
    Routines(Vec<BlockId>),
    Function(Function),
    Procedure(Procedure),
    /// `Input`, or else one of the files for output.
    Console {
        is_input: bool,
    },
    Unit(ScopeId),
    /// A class of exceptions.
    Class(super::exceptions::Class),
    /// The exception that a handler has caught.
    Caught(super::exceptions::Caught),
    /// Those of one name, and the record that they are for.
    Methods(Vec<BlockId>, Option<Place>),
    /// Something of this construct.
    Unmodelled(String),
}

fn library_name(key: &str) -> String {
    format!("library name `{key}`")
}

pub type ScopeId = usize;

#[derive(Default)]
struct Scope {
    names: FxHashMap<String, Entity>,
    /// What contracts declare. The compiler does not see it, so it hides nothing from code.
    ghosts: FxHashMap<String, Entity>,
    /// What has lost its name to a generic, and can still be used.
    replaced: Vec<Entity>,
    /// All that a library unit exports, modelled or not, between blanks.
    exports: &'static str,
}

#[derive(Default)]
pub struct Scopes {
    all: Vec<Scope>,
    /// Innermost last.
    pub visible: Vec<ScopeId>,
    /// The interface of each unit, by its name.
    pub units: FxHashMap<String, ScopeId>,
    /// Whether a unit is missing, which may declare anything.
    pub is_incomplete: bool,
    /// The names whose declarations are being read. They hide others already.
    pub unfinished: Vec<String>,
    /// The one among them that is a type's, and so hides other types too.
    pub unfinished_type: String,
}

impl Scopes {
    pub fn open(&mut self, exports: &'static str) -> ScopeId {
        self.all.push(Scope {
            exports,
            ..Scope::default()
        });
        self.visible.push(self.all.len() - 1);
        self.all.len() - 1
    }

    pub fn close(&mut self) {
        self.visible.pop();
    }

    pub fn innermost(&self) -> ScopeId {
        self.visible[self.visible.len() - 1]
    }

    pub fn declare(&mut self, key: String, entity: Entity, is_ghost: bool) {
        let scope = self.innermost();
        let scope = &mut self.all[scope];
        if is_ghost {
            scope.ghosts.insert(key, entity);
        } else if let Some(Entity::Unmodelled(_)) = scope.names.get(&key) {
            // The mark may stand for namesakes that the compiler still sees.
            scope.replaced.push(entity);
        } else {
            scope.replaced.extend(scope.names.insert(key, entity));
        }
    }

    pub fn entities(&self, scope: ScopeId) -> impl Iterator<Item = &Entity> {
        let scope = &self.all[scope];
        scope.names.values().chain(&scope.replaced)
    }

    pub fn find_in(&self, scope: ScopeId, key: &str, sees_ghosts: bool) -> Option<Entity> {
        let scope = &self.all[scope];
        let ghost = scope.ghosts.get(key).filter(|_| sees_ghosts);
        let is_exported =
            || !scope.exports.is_empty() && scope.exports.contains(&format!("\n{key}\n"));
        let found = ghost.or(scope.names.get(key)).cloned();
        found.or_else(|| is_exported().then(|| Entity::Unmodelled(library_name(key))))
    }

    /// From the innermost scope outwards.
    pub fn find_all(&self, key: &str, sees_ghosts: bool) -> impl Iterator<Item = Entity> {
        self.visible
            .iter()
            .rev()
            .filter_map(move |&scope| self.find_in(scope, key, sees_ghosts))
    }
}

const TWO_SELVES: &str = "two things called `Self`";

impl Elaborator<'_> {
    pub(super) fn declare(&mut self, name: &Name, mut entity: Entity) {
        if name.key() == "self" && !self.members.is_empty() && self.find(name).is_some() {
            entity = Entity::Unmodelled(TWO_SELVES.to_owned());
        }
        self.scopes
            .declare(name.key(), entity, self.mode != Mode::Code);
    }

    /// Reads a part of the declaration of these names, or of one that follows it in a list.
    pub(super) fn declaring<'n, T>(
        &mut self,
        names: impl IntoIterator<Item = &'n Name>,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let earlier = self.scopes.unfinished.len();
        self.scopes
            .unfinished
            .extend(names.into_iter().map(Name::key));
        let result = work(self);
        self.scopes.unfinished.truncate(earlier);
        result
    }

    pub(super) fn find(&self, name: &Name) -> Option<Entity> {
        self.scopes
            .find_all(&name.key(), self.mode != Mode::Code)
            .next()
    }

    pub(super) fn modelled(&self, name: &Name, found: Option<Entity>) -> Result<Entity> {
        let text = &name.text;
        match found {
            Some(Entity::Unmodelled(construct)) if construct == library_name(&name.key()) => {
                refusal(
                    &construct,
                    name.span,
                    format!("the library's `{text}` is not modelled"),
                )
            }
            Some(Entity::Unmodelled(construct)) => refusal(
                &construct,
                name.span,
                format!("`{text}` needs what is not modelled: {construct}"),
            ),
            Some(entity) => Ok(entity),
            None if self.scopes.is_incomplete => refusal(
                "missing unit",
                name.span,
                format!("`{text}` is not declared in the units that could be read"),
            ),
            None => refusal(MISMATCH, name.span, format!("`{text}` is not declared")),
        }
    }

    /// Whether a routine of the library hides one of the program's, with which it may compete.
    fn is_behind_library(&self, name: &Name) -> bool {
        let key = name.key();
        let mut found = self.scopes.find_all(&key, false);
        let is_own = |it: &Entity| matches!(it, Entity::Routines(all) if !self.is_model(all[0]));
        let is_routine = |it: &Entity| {
            matches!(
                it,
                Entity::Routines(_) | Entity::Function(_) | Entity::Procedure(_)
            )
        };
        found
            .next()
            .is_some_and(|it| is_routine(&it) && !is_own(&it))
            && found.any(|it| is_own(&it))
    }

    /// What a name stands for, alone or after that of its unit. Anything else gives none.
    pub(super) fn named<'t>(&self, tree: &'t Tree) -> Result<Option<(&'t Name, Entity)>> {
        let first = match &*tree.kind {
            ExprKind::Field(outer, _) => outer,
            _ => tree,
        };
        if let ExprKind::Name(name) = &*first.kind
            && self.scopes.unfinished.contains(&name.key())
        {
            return unmodelled("name within its own declaration", name.span);
        }
        // The compiler does not look it up as it does other names.
        if let ExprKind::Name(name) = &*first.kind
            && name.key() == "self"
            && !self.members.is_empty()
            && self
                .scopes
                .find_all("self", self.mode != Mode::Code)
                .count()
                > 1
        {
            return unmodelled(TWO_SELVES, name.span);
        }
        let (name, found) = match &*tree.kind {
            ExprKind::Name(name) if self.is_behind_library(name) => {
                return unmodelled("overloading", name.span);
            }
            ExprKind::Name(name) => (name, self.find(name)),
            ExprKind::Field(outer, name)
                if let ExprKind::Name(unit) = &*outer.kind
                    && let Some(Entity::Unit(scope)) = self.find(unit) =>
            {
                (
                    name,
                    self.scopes
                        .find_in(scope, &name.key(), self.mode != Mode::Code),
                )
            }
            _ => return Ok(None),
        };
        Ok(Some((name, self.modelled(name, found)?)))
    }
}
