//! Routines: their headings, and their bodies.

use pasver_fpc_syntax::Feature;
use pasver_fpc_syntax::ast::{
    self, ClauseKind, ModuleKind, Passing, RoutineKind, RoutineRole, TypeKind,
};
use pasver_semantics::{BlockId, BlockKind, Expr, LoopKind, Origin, Statement, StatementKind};
use pasver_semantics::{Frame, SequenceKind, TypeId, Unsupported, VariableId, VariableKind};
use pasver_syntax::Span;

use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};
use crate::restrictions::{holds_managed, is_managed};

/// Apart from `inline` and `overload`, they change nothing that a proof is about.
const MODELLED: [&str; 8] = [
    "far", "forward", "inline", "local", "near", "noinline", "overload", "register",
];

pub struct Parameter {
    pub name: ast::Name,
    pub passing: Passing,
    pub ty: Result<TypeId>,
    /// Tells types apart that are not modelled.
    spelling: String,
    pub default: Option<Result<Expr>>,
    /// If it is a routine: what a call of it comes to.
    pub dispatcher: Option<BlockId>,
}

impl Parameter {
    pub fn plain(name: ast::Name, passing: Passing, ty: TypeId) -> Parameter {
        Parameter {
            name,
            passing,
            ty: Ok(ty),
            spelling: String::new(),
            default: None,
            dispatcher: None,
        }
    }
}

fn is_atom(tree: &ast::Expr) -> bool {
    use ast::ExprKind::*;
    matches!(*tree.kind, Integer(_) | Real(_) | Text(_) | Nil | Name(_))
}

fn spelling(ty: &ast::Type) -> String {
    match &*ty.kind {
        TypeKind::Named(segments) => segments.iter().map(|it| it.name.key()).collect(),
        TypeKind::OpenArray(_, element) => format!("array of {}", spelling(element)),
        _ => String::new(),
    }
}

/// The compiler may tell two such lists apart, by types that are one here.
fn are_alike(one: &[Parameter], other: &[Parameter]) -> bool {
    let is_alike = |(a, b): (&Parameter, &Parameter)| {
        a.passing == b.passing
            && a.dispatcher == b.dispatcher
            && a.ty.as_ref().ok() == b.ty.as_ref().ok()
            && (a.ty.is_ok() || a.spelling == b.spelling)
            && a.name.key() == b.name.key()
    };
    one.len() == other.len() && one.iter().zip(other).all(is_alike)
}

pub struct Heading {
    pub parameters: Vec<Parameter>,
    /// Why a call of it is not modelled.
    pub fault: Option<Unsupported>,
    /// Whether routines of its name in outer scopes stay visible.
    pub is_overload: bool,
    pub has_body: bool,
    /// The text of the program or unit.
    pub module: Span,
}

impl Elaborator<'_> {
    pub(super) fn routine(&mut self, tree: &ast::Routine, span: Span) {
        // A fault has been reported, or has made the routine unsupported.
        let _ = match tree.role {
            RoutineRole::Code => self.any_routine(tree, span),
            RoutineRole::Extra => self.in_contract(Mode::Ghost, |it| it.any_routine(tree, span)),
            RoutineRole::Rule => {
                self.in_contract(Mode::Law, |it| it.law(tree))
                    .inspect_err(|fault| {
                        self.errors.push(pasver_syntax::Diagnostic::new(
                            "rule",
                            fault.span,
                            &*fault.message,
                        ));
                    })
            }
        };
    }

    fn any_routine(&mut self, tree: &ast::Routine, span: Span) -> Result<()> {
        if self.method_body(tree, span) {
            return Ok(());
        }
        let construct = match tree.kind {
            _ if !tree.owner.is_empty() || tree.is_class => "method",
            _ if !tree.generics.is_empty() => "generic",
            RoutineKind::Procedure | RoutineKind::Function => {
                return self.plain_routine(tree, span);
            }
            RoutineKind::Operator => "operator",
            RoutineKind::Constructor | RoutineKind::Destructor => "method",
        };
        if construct == "generic" {
            self.declare(&tree.name, Entity::Unmodelled(construct.to_owned()));
        }
        if tree.block.is_some() || tree.is_external() {
            let parts = tree
                .owner
                .iter()
                .map(|it| &*it.name.text)
                .chain([&*tree.name.text]);
            let fault = unmodelled::<()>(construct, tree.heading).unwrap_err();
            let id = self.unsupported_block(&Vec::from_iter(parts).join("."), fault.clone());
            self.give_up(id, fault, span);
        }
        Ok(())
    }

    pub(super) fn parameters(&mut self, tree: &ast::Routine) -> Vec<Parameter> {
        let (mut all, mut names) = (Vec::new(), vec![&tree.name]);
        for group in &tree.signature.parameters {
            names.extend(&group.names);
            let dispatcher = self.dispatcher(group);
            let ty = match (&dispatcher, &group.ty) {
                (Some(found), _) => found.clone().map(|_| TypeId::INTEGER),
                (_, Some(ty)) => self.ty(ty),
                _ => unmodelled("untyped parameter", group.span),
            };
            let default = group
                .default
                .as_ref()
                .map(|it| self.declaring(names.iter().copied(), |me| me.constant(it)));
            all.extend(group.names.iter().map(|name| Parameter {
                name: name.clone(),
                passing: group.passing,
                ty: ty.clone(),
                spelling: group.ty.as_ref().map(spelling).unwrap_or_default(),
                default: default.clone(),
                dispatcher: dispatcher.clone().and_then(Result::ok),
            }));
        }
        all
    }

    pub(super) fn plain_routine(&mut self, tree: &ast::Routine, span: Span) -> Result<()> {
        let owner = self.method_owner.take();
        let (outer, mut parameters) = (self.block, self.parameters(tree));
        // The compiler reads a method's heading where it stands, before the rest of its record.
        let groups = tree.signature.parameters.iter().filter(|_| owner.is_some());
        let defaults = groups.flat_map(|group| group.names.iter().map(|_| group.default.as_ref()));
        for (parameter, default) in parameters.iter_mut().zip(defaults) {
            if let Some(it) = default.filter(|it| !is_atom(it)) {
                parameter.default = Some(unmodelled("computed default of a method", it.span));
            }
        }
        let namesakes = self.namesakes(tree);
        let announced = self.announced(tree, &parameters, &namesakes);
        // A body that was taken for the wrong heading's leaves such a pair.
        let has_twin = namesakes
            .iter()
            .any(|id| are_alike(&self.headings[id].parameters, &parameters));
        // A client that is compiled in the same run may get this one in place of the interface's.
        let is_private_namesake = announced.is_none()
            && !self.is_in_interface
            && self.reading.module.kind == ModuleKind::Unit
            && namesakes
                .iter()
                .any(|&id| self.program[id].has_unknown_callers);
        let id =
            announced.unwrap_or_else(|| self.new_routine(tree, BlockKind::Procedure, parameters));
        let is_exposed = announced.is_some() || self.is_in_interface;
        let heading = self.headings.get_mut(&id).expect("it has been added");
        heading.is_overload |= tree.says("overload");
        heading.has_body |= tree.block.is_some() || tree.says("external");
        let is_native = self.is_library && tree.says("external");
        let others = tree
            .modifiers
            .iter()
            .filter(|it| !is_native && !MODELLED.contains(&&*it.name.key()));
        if let Err(fault) = self.require_harmless(&Vec::from_iter(others.cloned())) {
            self.headings.get_mut(&id).expect("it has been added").fault = Some(fault);
        }
        self.has_inline_routines |= tree.says("inline");
        // Nested routines are compiled last, so calls that stand before this one are inlined too.
        if tree.says("inline")
            && !std::mem::replace(&mut self.program[id].is_inline, true)
            && announced.is_some()
            && outer != BlockId::MAIN
        {
            let heading = self.headings.get_mut(&id).expect("it has been added");
            heading.fault = unmodelled::<()>("`inline` that `forward` did not say", span).err();
        }
        self.program[id].reach.is_opaque |= is_native;
        self.block = id;
        let (scopes, labels) = (self.scopes.visible.len(), self.outer_labels.len());
        if let Some(owner) = owner {
            self.open_own_members(id, owner);
        }
        self.open_parameters(id, tree);
        let is_required =
            |it: &&ast::Clause| matches!(it.kind, ClauseKind::Entry | ClauseKind::Invariant);
        let contract = match tree.contract.iter().find(is_required) {
            Some(it) if announced.is_some() && self.program[id].has_unknown_callers => {
                let message = "a client sees only the interface, so its ENTRY has to stand there";
                self.in_contract(Mode::Entry, |_| refusal(MISMATCH, it.span, message))
            }
            _ => self.contract(&tree.contract),
        };
        let inferred = self.add_inferred_contract(tree);
        let mut result = contract.and(inferred).and(self.routine_block(tree));
        if has_twin && announced.is_none() || is_private_namesake {
            result = result.and(unmodelled("overloading", tree.heading));
        } else if tree.says("external") && is_exposed && !is_native {
            result = result.and(unmodelled("`external`", tree.heading));
        }
        let fault = result.clone().err().or(self.headings[&id]
            .fault
            .clone()
            .filter(|_| tree.block.is_some() && !self.has_only_unfit_parameters(id)));
        if let Some(fault) = fault {
            self.give_up(id, fault, span);
        }
        self.facts
            .finished
            .insert(id, self.program.variables.len() + self.labels_made as usize);
        self.scopes.visible.truncate(scopes);
        self.outer_labels.truncate(labels);
        self.block = outer;
        result
    }

    /// Then the body is modelled as long as it uses none of them.
    fn has_only_unfit_parameters(&self, id: BlockId) -> bool {
        let heading = &self.headings[&id];
        let spans = heading
            .parameters
            .iter()
            .filter_map(|it| it.ty.as_ref().err());
        spans
            .map(|it| it.span)
            .any(|it| heading.fault.as_ref().is_some_and(|fault| fault.span == it))
    }

    /// The earlier routines of this name in this block.
    fn namesakes(&self, tree: &ast::Routine) -> Vec<BlockId> {
        let (key, is_ghost) = (tree.name.key(), self.mode != Mode::Code);
        let entities = self.scopes.find_all(&key, is_ghost).take(2);
        let routines = entities.flat_map(|it| {
            if let Entity::Routines(all) = it {
                all
            } else {
                Vec::new()
            }
        });
        let is_beside = |id: &BlockId| {
            self.program[*id].parent == Some(self.block)
                && self.program[*id].is_ghost == is_ghost
                && self.headings[id].module == self.reading.module.span
        };
        routines.filter(is_beside).collect()
    }

    /// The routine of an earlier heading that this one completes.
    fn announced(
        &self,
        tree: &ast::Routine,
        parameters: &[Parameter],
        namesakes: &[BlockId],
    ) -> Option<BlockId> {
        let open = Vec::from_iter(
            namesakes
                .iter()
                .copied()
                .filter(|id| !self.headings[id].has_body),
        );
        let is_same = |id: &&BlockId| are_alike(&self.headings[id].parameters, parameters);
        let may_be_bare = parameters.is_empty()
            && !self.reading.dialect.has(Feature::RepeatForward)
            && !tree.says("overload")
            && !namesakes.iter().any(|id| self.headings[id].is_overload);
        let found = open
            .iter()
            .find(is_same)
            .or(open.first().filter(|_| may_be_bare && open.len() == 1));
        found
            .copied()
            .filter(|_| tree.block.is_some() || tree.says("external"))
    }

    /// A function's kind follows from its heading, unless `kind` is that of a rule.
    pub(super) fn new_routine(
        &mut self,
        tree: &ast::Routine,
        kind: BlockKind,
        parameters: Vec<Parameter>,
    ) -> BlockId {
        let result = tree.signature.result.as_ref().map(|it| match self.ty(it)? {
            ty if self.holds_file(ty) => unmodelled("copy of a file", it.span),
            ty => Ok(ty),
        });
        let kind = if result.is_some() && kind != BlockKind::Rule {
            BlockKind::Function
        } else {
            kind
        };
        let outer = self.block;
        let id = self
            .program
            .add_block(&tree.name.text, kind, tree.heading, Some(outer));
        self.program[id].is_ghost = self.mode != Mode::Code;
        self.program[id].has_unknown_callers = match self.reading.module.kind {
            ModuleKind::Program => false,
            ModuleKind::Unit => self.is_in_interface,
            ModuleKind::Library => true,
        };
        if self.is_library {
            self.program[id].origin = Origin::Library;
        }
        self.block = id;
        for it in &parameters {
            let is_lent = matches!(it.passing, Passing::Var | Passing::Out);
            let kind = if is_lent {
                VariableKind::VarParameter
            } else {
                VariableKind::ValueParameter
            };
            if let Ok(ty) = it.ty {
                let variable = self.new_variable(&it.name.text, it.name.span, ty, kind);
                self.program[variable].stays_defined = !is_lent && self.program.types.is_scalar(ty);
                self.program[id].parameters.push(variable);
                let sequence = self.program.types.sequence(ty);
                // The compiler may copy it to the stack.
                if it.passing == Passing::Value
                    && sequence.is_some_and(|it| it.kind == SequenceKind::Open)
                {
                    self.program[id].frame = Frame::Varying;
                }
                (self.program[id].out_parameters)
                    .extend((it.passing == Passing::Out).then_some(variable));
                self.facts.passing.insert(variable, it.passing);
                self.formals
                    .dispatchers
                    .extend(it.dispatcher.map(|it| (variable, it)));
            }
        }
        if let Some(Ok(ty)) = result {
            self.program[id].result =
                Some(self.new_variable(&tree.name.text, tree.name.span, ty, VariableKind::Result));
        }
        self.block = outer;
        let faults = result.iter().chain(parameters.iter().map(|it| &it.ty));
        let fault = faults.filter_map(|it| it.clone().err()).next();
        self.headings.insert(
            id,
            Heading {
                parameters,
                fault,
                is_overload: false,
                has_body: false,
                module: self.reading.module.span,
            },
        );
        let (key, scope) = (tree.name.key(), self.scopes.innermost());
        let mut all = match self.scopes.find_in(scope, &key, self.mode != Mode::Code) {
            Some(Entity::Routines(earlier)) => earlier,
            _ => Vec::new(),
        };
        all.push(id);
        self.declare(&tree.name, Entity::Routines(all));
        id
    }

    pub(super) fn open_parameters(&mut self, id: BlockId, tree: &ast::Routine) {
        self.scopes.open("");
        if self.reading.dialect.has(Feature::Result)
            && tree.kind == RoutineKind::Function
            && !self.constructors.contains(&id)
        {
            let unfit = || Entity::Unmodelled(self.unfit_result(id));
            self.scopes.declare(
                "result".to_owned(),
                self.program[id].result.map_or_else(unfit, Entity::Variable),
                false,
            );
        }
        let mut variables = self.program[id].parameters.clone().into_iter();
        for (name, ty) in Vec::from_iter(
            self.headings[&id]
                .parameters
                .iter()
                .map(|it| (it.name.clone(), it.ty.clone())),
        ) {
            let variable =
                ty.map(|_| Entity::Variable(variables.next().expect("it has a variable")));
            self.declare_or_lose(&name, variable);
        }
    }

    /// The construct that keeps a function from having a result.
    pub(super) fn unfit_result(&self, function: BlockId) -> String {
        let fault = self
            .headings
            .get(&function)
            .and_then(|it| it.fault.as_ref());
        fault.map_or(MISMATCH.to_owned(), |it| it.construct.clone())
    }

    fn routine_block(&mut self, tree: &ast::Routine) -> Result<()> {
        let (Some(block), id) = (&tree.block, self.block) else {
            return Ok(());
        };
        let end = block.body.span.end;
        self.program[id].heading = tree.heading;
        self.program[id].end = Span {
            start: end.saturating_sub(3).max(block.body.span.start),
            end,
        };
        let first = self.program.variables.len() as u32;
        self.declarations(&block.declarations);
        let declared = (first..self.program.variables.len() as u32).map(VariableId);
        let locals = Vec::from_iter(
            declared.filter(|&it| self.program[it].owner == id && self.program[it].is_state()),
        );
        self.require_inlinable(&locals)?;
        let mut body = self.emptying()?;
        body.extend(self.body(&block.body)?);
        self.allow_tail_calls(&body, &locals)?;
        self.require_unpaired_shifts(&body)?;
        for statement in Statement::all_within(&body) {
            if let StatementKind::Loop(it) = &statement.kind
                && let LoopKind::For { variable, .. } = it.kind
            {
                self.program[variable].stays_defined = false;
            }
        }
        self.program[id].body = body;
        Ok(())
    }

    /// An `out` string or dynamic array starts empty.
    fn emptying(&mut self) -> Result<Vec<Statement>> {
        let mut statements = Vec::new();
        for id in self.program[self.block].parameters.clone() {
            let (ty, span) = (self.program[id].ty, self.program[id].span);
            if self.facts.passing[&id] == Passing::Out && holds_managed(&self.program.types, ty) {
                if !self
                    .program
                    .types
                    .sequence(self.opened_type(ty))
                    .is_some_and(|it| is_managed(it.kind))
                {
                    return unmodelled("out parameter that holds strings", span);
                }
                let (target, value) = (self.whole(id, span), self.zero(ty, span));
                statements.push(self.step(StatementKind::Assign(target, value), span));
            }
        }
        Ok(statements)
    }

    pub(super) fn finish_routines(&mut self) {
        for id in self.program.block_ids() {
            let lacks_body = self.headings.get(&id).is_some_and(|it| !it.has_body);
            let is_external = self.headings.get(&id).is_some_and(|it| it.fault.is_some())
                && !self.has_statements(id);
            let block = &mut self.program[id];
            if !matches!(block.origin, Origin::Written) || block.kind == BlockKind::Rule {
                continue;
            } else if lacks_body {
                let message = format!("no body of `{}` has this heading", block.name);
                block.origin = Origin::Unsupported(
                    refusal::<()>("heading without a body", block.heading, message).unwrap_err(),
                );
                block.reach.is_opaque = true;
            } else if is_external {
                // No modelled code can call it, and it has nothing to verify.
                block.origin = Origin::Library;
            }
        }
    }

    fn has_statements(&self, id: BlockId) -> bool {
        self.program[id].end != self.program[id].heading
    }
}
