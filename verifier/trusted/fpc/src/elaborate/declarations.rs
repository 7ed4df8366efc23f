//! Declarations. One that is not modelled matters only to the code that uses its name.

use pasver_fpc_syntax::ast::{self, DeclarationKind, Modifier, Name, TypeKind};
use pasver_fpc_syntax::{Setting, Switch};
use pasver_semantics::{BlockId, Expr, ExprKind, Int, TypeId, Value, VariableKind};

use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};
use crate::restrictions::{holds_managed, is_shared};

const HINTS: [&str; 5] = [
    "deprecated",
    "experimental",
    "library",
    "platform",
    "unimplemented",
];

const LINKAGES: &str = "alias cvar export external public section weakexternal";

impl Elaborator<'_> {
    pub(super) fn declarations(&mut self, trees: &[ast::Declaration]) {
        for (position, tree) in trees.iter().enumerate() {
            self.look_ahead(&trees[position..]);
            self.checks = Default::default();
            self.checks.span = tree.span;
            match &*tree.kind {
                DeclarationKind::Labels(names) => {
                    for name in names {
                        self.declare(name, Entity::Unmodelled("label".to_owned()));
                        self.declare_label(name);
                    }
                }
                DeclarationKind::Constant(it) => {
                    let typed = it.ty.as_ref().map(|_| &it.name);
                    let entity = self.declaring(typed, |me| me.constant_declaration(it));
                    let setting =
                        (self.reading.switches).within(Switch::WritableConstants, tree.span);
                    if let (Ok(Entity::Variable(id)), None | Some(Setting::Off)) =
                        (&entity, setting)
                    {
                        self.read_only.insert(*id);
                    }
                    if entity.is_err() && it.ty.is_some() {
                        self.lose_track_of(tree.span);
                    }
                    self.declare_or_lose(&it.name, entity);
                }
                DeclarationKind::ResourceString(it) => {
                    self.declare_or_lose(&it.name, unmodelled("resource string", tree.span))
                }
                DeclarationKind::Type(it) => self.type_declaration(it),
                DeclarationKind::Variables(it) if it.kind == ast::VariableKind::Extra => {
                    // A fault has been reported, or stays with the name.
                    let _ = self.in_contract(Mode::Ghost, |me| me.variables(it));
                }
                DeclarationKind::Variables(it) => {
                    self.note_linkage(&it.modifiers);
                    if self.variables(it).is_err()
                        && (it.initial.is_some() || !it.modifiers.is_empty())
                    {
                        self.lose_track_of(tree.span);
                    }
                }
                DeclarationKind::Routine(it) => {
                    self.note_linkage(&it.modifiers);
                    self.routine(it, tree.span)
                }
                DeclarationKind::Property(it) => {
                    self.declare_or_lose(&it.name, unmodelled("property", tree.span))
                }
                DeclarationKind::Exports(_)
                | DeclarationKind::Visibility { .. }
                | DeclarationKind::Invalid => self.refuse_program("exports", tree.span),
            }
        }
    }

    pub(super) fn declare_or_lose(&mut self, name: &Name, entity: Result<Entity>) {
        assert!(
            !self.is_library || entity.is_ok(),
            "`{}` of a model is not modelled",
            name.text
        );
        self.declare(
            name,
            entity.unwrap_or_else(|fault| Entity::Unmodelled(fault.construct)),
        );
    }

    /// Such a declaration changes what is linked, even if nothing uses it.
    fn note_linkage(&mut self, modifiers: &[Modifier]) {
        let mut names = modifiers.iter().map(|it| &it.name);
        let found = names.find(|it| LINKAGES.split(' ').any(|word| word == it.key()));
        if let Some(name) = found.filter(|_| !self.is_library) {
            self.first_linkage.get_or_insert(name.span);
        }
    }

    pub(super) fn require_harmless(&self, modifiers: &[Modifier]) -> Result<()> {
        match modifiers
            .iter()
            .find(|it| !HINTS.contains(&&*it.name.key()))
        {
            Some(it) => unmodelled(&format!("`{}`", it.name.key()), it.name.span),
            None => Ok(()),
        }
    }

    fn type_declaration(&mut self, it: &ast::TypeDeclaration) {
        let is_plain = match it.generics.is_empty() {
            true => self.require_harmless(&it.modifiers),
            false => unmodelled("generic", it.name.span),
        };
        self.scopes.unfinished_type = it.name.key();
        if let Some(class) = is_plain
            .clone()
            .ok()
            .and_then(|()| self.exception_class(it))
        {
            self.scopes.unfinished_type.clear();
            self.resolve_ahead(&it.name, None);
            return self.declare(&it.name, Entity::Class(class));
        }
        self.named_type = it.ty.span;
        let ty = is_plain.and_then(|()| self.declaring([&it.name], |me| me.ty(&it.ty)));
        self.scopes.unfinished_type.clear();
        let ty = ty.inspect_err(|fault| self.pass_over(&it.ty, fault));
        match (&ty, &*it.ty.kind) {
            (&Ok(ty), TypeKind::Pointer(_) | TypeKind::DynamicArray(..))
                if self.program.types.is_pointer(ty) =>
            {
                self.program.types.rename(ty, &it.name.text)
            }
            (&Ok(ty), TypeKind::Subrange(..)) if self.is_library => {
                self.program.types.rename(ty, &it.name.text)
            }
            (&Ok(ty), TypeKind::Enumeration(_) | TypeKind::Structure(_)) => {
                self.program.types.christen(ty, &it.name.text)
            }
            _ => {}
        }
        self.resolve_ahead(&it.name, ty.as_ref().ok().copied());
        self.declare_or_lose(&it.name, ty.clone().map(Entity::Type));
        if let (Ok(ty), TypeKind::Structure(structure)) = (ty, &*it.ty.kind) {
            let mut members = structure.members.declarations.iter();
            if members.any(|it| !matches!(*it.kind, DeclarationKind::Variables(_))) {
                self.announce_methods(&it.name, ty, structure);
            }
        }
    }

    fn any_type(&mut self, tree: &ast::Type) -> Result<TypeId> {
        self.ty(tree)
            .inspect_err(|fault| self.pass_over(tree, fault))
    }

    fn constant_declaration(&mut self, it: &ast::Constant) -> Result<Entity> {
        let ty = it.ty.as_ref().map(|ty| self.any_type(ty)).transpose()?;
        self.require_harmless(&it.modifiers)?;
        let Some(ty) = ty else {
            return self.constant(&it.value).map(Entity::Constant);
        };
        if self.holds_file(ty) {
            return unmodelled("copy of a file", it.value.span);
        }
        // A typed constant is a global variable, wherever it is declared.
        let value = self.initial_value(&it.value, ty)?;
        let id = self.new_variable(&it.name.text, it.name.span, ty, VariableKind::Plain);
        (self.program[id].initial, self.program[id].owner) = (Some(value), BlockId::MAIN);
        Ok(Entity::Variable(id))
    }

    pub(super) fn constant(&mut self, tree: &ast::Expr) -> Result<Expr> {
        let value = self.expr(tree)?;
        let reads_variable = value
            .places()
            .iter()
            .any(|it| !matches!(self.program[it.variable].kind, VariableKind::Text(_)));
        let is_computed =
            self.program.types.sequence(value.ty).is_some() && self.text_of(&value).is_none();
        if reads_variable || is_computed || !value.calls().is_empty() {
            return unmodelled("constant that calls a function", tree.span);
        } else if self.program.types.family(value.ty).is_some() && value.constant().is_none() {
            return unmodelled("constant that is not folded", tree.span);
        }
        Ok(value)
    }

    pub(super) fn ordinal_constant(&mut self, tree: &ast::Expr) -> Result<(Int, TypeId)> {
        let value = self.constant(tree)?;
        match value.kind {
            ExprKind::Constant(number) if !self.program.types.is_pointer(value.ty) => {
                Ok((number, value.ty))
            }
            _ => refusal(MISMATCH, tree.span, "expected an ordinal constant"),
        }
    }

    fn variables(&mut self, it: &ast::Variables) -> Result<()> {
        let found = self.declaring(&it.names, |me| me.type_and_value(it));
        for name in &it.names {
            let entity = found.clone().map(|(ty, initial)| {
                let id = self.new_variable(&name.text, name.span, ty, VariableKind::Plain);
                let mut parameters = self.reading.module.parameters.iter();
                let is_bound = self.is_iso()
                    && !self.reading.has_late_mode
                    && !["input", "output"].contains(&&*name.key())
                    && self.block == BlockId::MAIN
                    && parameters.any(|it| it.key() == name.key());
                self.program[id].initial = match is_bound && self.files.types.contains_key(&ty) {
                    true => Some(self.file_in("Closed", ty)),
                    false => initial,
                };
                Entity::Variable(id)
            });
            self.declare_or_lose(name, entity);
        }
        found.map(drop)
    }

    fn type_and_value(&mut self, it: &ast::Variables) -> Result<(TypeId, Option<Value>)> {
        let ty = self.any_type(&it.ty)?;
        self.require_harmless(&it.modifiers)?;
        let (types, is_global) = (&self.program.types, self.block == BlockId::MAIN);
        let initial = match &it.initial {
            _ if it.kind == ast::VariableKind::Thread => {
                return unmodelled("threadvar", it.ty.span);
            }
            Some(tree) if self.holds_file(ty) => return unmodelled("copy of a file", tree.span),
            Some(tree) if !is_global && types.has_sequence(ty, is_shared) => {
                return unmodelled("shared dynamic array", tree.span);
            }
            Some(tree) => Some(self.initial_value(tree, ty)?),
            None if is_global && self.is_iso() && self.files.types.contains_key(&ty) => {
                Some(self.file_in("Unassigned", ty))
            }
            // The standard leaves it undefined.
            None if is_global && (!self.is_iso() || self.mode != Mode::Code) => {
                Some(types.zero(ty))
            }
            None if holds_managed(types, ty) || self.holds_file(ty) => Some(self.emptied(ty)),
            None => None,
        };
        Ok((ty, initial))
    }
}
