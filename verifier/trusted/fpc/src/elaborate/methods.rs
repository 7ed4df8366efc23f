//! The methods of records, and of objects that inherit nothing.
//!
//! A method `M` of `T` is a routine called `T.M` in the scope of `T`, whose first parameter is `var Self: T`.

use pasver_fpc_syntax::ast::{
    self, DeclarationKind, ExprKind as Tree, Passing, RoutineKind, StructureKind, TypeKind,
};
use pasver_semantics::{BlockId, BlockKind, Call, Place, TypeId};
use pasver_syntax::Span;
use rustc_hash::FxHashMap;

use super::scope::{Entity, ScopeId};
use super::{Elaborator, Mode, Result, unmodelled};

/// What a record declares beside its fields.
#[derive(Clone)]
pub struct Members {
    scope: ScopeId,
    name: String,
    module: Span,
    /// Its methods and properties, in lower case.
    names: Vec<String>,
    /// The members that some code cannot see: each with whether that is all but its own methods.
    hidden: FxHashMap<String, bool>,
}

/// Whether all that it holds beside fields is modelled, or matters only where it is named.
pub fn has_plain_members(it: &ast::Structure) -> bool {
    let is_plain = |declaration: &ast::Declaration| match &*declaration.kind {
        DeclarationKind::Routine(routine) => {
            let is_static = routine.says("static");
            let is_fit = match routine.kind {
                RoutineKind::Procedure | RoutineKind::Function => routine.is_class == is_static,
                RoutineKind::Constructor => it.kind == StructureKind::Record && !routine.is_class,
                RoutineKind::Destructor | RoutineKind::Operator => false,
            };
            let mut names = routine.signature.parameters.iter().flat_map(|it| &it.names);
            is_fit
                && names.all(|it| it.key() != "self")
                && routine.generics.is_empty()
                && !routine.is_external()
                && !routine.says("virtual")
        }
        DeclarationKind::Variables(_)
        | DeclarationKind::Visibility { .. }
        | DeclarationKind::Property(_) => true,
        _ => false,
    };
    matches!(it.kind, StructureKind::Record | StructureKind::Object)
        && it.modifiers.is_empty()
        && it.ancestors.is_empty()
        && it.members.declarations.iter().all(is_plain)
}

/// The plain routine that a method is. That of a constructor is a function.
fn as_routine(method: &ast::Routine, owner: &ast::Name) -> ast::Routine {
    let span = method.name.span;
    let segments = vec![ast::Segment {
        name: owner.clone(),
        arguments: Vec::new(),
    }];
    let ty = Some(ast::Type {
        kind: TypeKind::Named(segments).into(),
        span,
    });
    let mut routine = method.clone();
    routine.name.text = format!("{}.{}", owner.text, method.name.text);
    (routine.owner, routine.is_class) = (Vec::new(), false);
    routine.modifiers.retain(|it| it.name.key() != "static");
    if method.kind == RoutineKind::Constructor {
        (routine.kind, routine.signature.result) = (RoutineKind::Function, ty);
    } else if !method.is_class {
        let names = vec![ast::Name {
            text: "Self".to_owned(),
            span,
        }];
        let own = ast::Parameters {
            passing: Passing::Var,
            names,
            ty,
            default: None,
            span,
        };
        routine.signature.parameters.insert(0, own);
    }
    routine
}

impl Elaborator<'_> {
    /// Declares the methods of a type that has just been declared.
    pub(super) fn announce_methods(&mut self, name: &ast::Name, ty: TypeId, it: &ast::Structure) {
        let (scope, module) = (self.scopes.innermost(), self.reading.module.span);
        let mut members = Members {
            scope,
            name: name.key(),
            module,
            names: Vec::new(),
            hidden: FxHashMap::default(),
        };
        let (mut hiding, mut methods) = (None, Vec::new());
        for declaration in &it.members.declarations {
            let names = match &*declaration.kind {
                DeclarationKind::Visibility { is_strict, word } => {
                    hiding = (word.key() != "public").then_some(*is_strict);
                    continue;
                }
                DeclarationKind::Variables(it) => &it.names[..],
                DeclarationKind::Routine(it) => {
                    methods.push((it, declaration.span));
                    members.names.push(it.name.key());
                    std::slice::from_ref(&it.name)
                }
                DeclarationKind::Property(it) => {
                    members.names.push(it.name.key());
                    std::slice::from_ref(&it.name)
                }
                _ => unreachable!("the members are plain"),
            };
            members
                .hidden
                .extend(names.iter().filter_map(|it| Some((it.key(), hiding?))));
        }
        if let Some(is_strict) = hiding.filter(|_| it.members.variants.is_some()) {
            let fields = self.program.types.fields(ty).iter();
            members
                .hidden
                .extend(fields.map(|it| (it.name.to_ascii_lowercase(), is_strict)));
        }
        self.members.insert(ty, members);
        for (method, span) in methods {
            self.method_routine(method, name, ty, span);
        }
    }

    fn method_routine(&mut self, method: &ast::Routine, owner: &ast::Name, ty: TypeId, span: Span) {
        self.method_owner = Some((ty, method.kind == RoutineKind::Constructor));
        // A fault has made the routine unsupported.
        let _ = self.plain_routine(&as_routine(method, owner), span);
    }

    /// Reads the body of a method, if it is one of a type that is modelled.
    pub(super) fn method_body(&mut self, tree: &ast::Routine, span: Span) -> bool {
        let [ast::Segment { name, arguments }] = &tree.owner[..] else {
            return false;
        };
        let Some(Entity::Type(ty)) = self
            .find(name)
            .filter(|_| arguments.is_empty() && self.mode == Mode::Code)
        else {
            return false;
        };
        let is_own = |it: &Members| it.name == name.key() && it.module == self.reading.module.span;
        let mut names = tree.signature.parameters.iter().flat_map(|it| &it.names);
        let is_method = self.members.get(&ty).is_some_and(is_own)
            && tree.generics.is_empty()
            && names.all(|it| it.key() != "self");
        if is_method {
            self.method_routine(tree, name, ty, span);
        }
        is_method
    }

    /// Opens a scope with the members that a method sees.
    pub(super) fn open_own_members(&mut self, id: BlockId, (ty, is_constructor): (TypeId, bool)) {
        let block = &self.program[id];
        let first = block
            .parameters
            .first()
            .copied()
            .filter(|&it| self.program[it].name == "Self");
        let own = if is_constructor { block.result } else { first };
        self.facts.selves.extend(first);
        self.constructors.extend(is_constructor.then_some(id));
        let place = own.map(|it| Place::whole(&self.program, it, self.program[it].span));
        self.open_members(ty, place, true);
        if let Some(own) = own.filter(|_| is_constructor) {
            self.scopes
                .declare("self".to_owned(), Entity::Variable(own), false);
        }
    }

    /// Opens a scope with the members of a record. Without a place, its fields are not modelled.
    pub(super) fn open_members(&mut self, ty: TypeId, record: Option<Place>, is_within: bool) {
        self.scopes.open("");
        let (types, members) = (&self.program.types, self.members.get(&ty));
        let mut all = Vec::new();
        for (index, field) in types
            .fields(ty)
            .iter()
            .enumerate()
            .filter(|it| !it.1.is_ghost)
        {
            let place = record
                .clone()
                .map(|it| Entity::Field(it.clone().field(types, index, it.span)));
            all.push((field.name.to_ascii_lowercase(), place));
        }
        for key in members.iter().flat_map(|it| &it.names) {
            all.push((
                key.clone(),
                self.methods_of(ty, key)
                    .map(|it| Entity::Methods(it, record.clone())),
            ));
        }
        for (key, entity) in all {
            // The compiler passes over a member that is not visible.
            let hidden = members.and_then(|it| Some((it.module, *it.hidden.get(&key)?)));
            let is_hidden = hidden
                .is_some_and(|(module, is_strict)| is_strict || module != self.reading.module.span);
            // WITH hides the name of a function's result too.
            let is_around = matches!(&entity, Some(Entity::Methods(all, _))
                if self.program.ancestors(self.block).any(|it| all.contains(&it) && self.program[it].kind == BlockKind::Function));
            let entity = entity.filter(|_| is_within || !is_hidden && !is_around);
            let entity = entity
                .unwrap_or_else(|| Entity::Unmodelled("property or hidden member".to_owned()));
            self.scopes.declare(key, entity, false);
        }
    }

    fn methods_of(&self, ty: TypeId, key: &str) -> Option<Vec<BlockId>> {
        let members = self.members.get(&ty)?;
        match self
            .scopes
            .find_in(members.scope, &format!("{}.{key}", members.name), false)?
        {
            // Which of several is visible may depend on the place.
            Entity::Routines(all) if all.len() == 1 || !members.hidden.contains_key(key) => {
                Some(all)
            }
            _ => None,
        }
    }

    /// A call of a method, if the head names one.
    pub(super) fn method_call(
        &mut self,
        head: &ast::Expr,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Option<Call>> {
        let (name, all, record) = match (self.named(head)?, &*head.kind) {
            (Some((name, Entity::Methods(all, record))), _) => {
                let is_open = all.iter().any(|it| self.headings[it].is_overload);
                if is_open && self.scopes.find_all(&name.key(), false).count() > 1 {
                    return unmodelled("overloading", name.span);
                }
                (name, all, record)
            }
            (None, Tree::Field(outer, name)) if !self.members.is_empty() => {
                let (ty, record) = match self.named(outer)? {
                    Some((_, Entity::Type(ty))) => (ty, None),
                    _ => match self
                        .place(outer)?
                        .map(|it| self.record_behind(it))
                        .transpose()?
                    {
                        Some(place) => (place.ty, Some(place)),
                        None => return Ok(None),
                    },
                };
                let Some(all) = self.methods_of(ty, &name.key()) else {
                    return Ok(None);
                };
                (name, all, record)
            }
            _ => return Ok(None),
        };
        let has_self = |id: &BlockId| {
            self.program[*id]
                .parameters
                .first()
                .is_some_and(|it| self.facts.selves.contains(it))
        };
        let is_bare = matches!(*head.kind, Tree::Name(_));
        match record {
            Some(record) if all.iter().all(has_self) => {
                self.call_on(record, name, all, trees, span).map(Some)
            }
            // On a record, a constructor changes that one.
            _ if all.iter().any(has_self)
                || record.is_some()
                    && (!is_bare || all.iter().any(|it| self.constructors.contains(it))) =>
            {
                unmodelled("this use of a method", span)
            }
            _ => self.call_among(name, all, false, trees, span).map(Some),
        }
    }

    /// Whether a field's name is that of a method.
    pub(super) fn is_method(&self, ty: TypeId, name: &ast::Name) -> bool {
        self.methods_of(ty, &name.key()).is_some()
    }

    /// A call with this place before the written arguments.
    pub(super) fn call_on(
        &mut self,
        first: Place,
        name: &ast::Name,
        all: Vec<BlockId>,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Call> {
        let own = ast::Name {
            text: "(first)".to_owned(),
            span: first.span,
        };
        self.scopes.open("");
        self.declare(&own, Entity::Field(first));
        let first = ast::Expr {
            span: own.span,
            kind: Tree::Name(own).into(),
        };
        let call = self.call_among(name, all, false, &[&[first], trees].concat(), span);
        self.scopes.close();
        call
    }
}
