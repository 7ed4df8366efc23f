//! Programs and units. All their variables belong to the main block, whose body starts with the
//! initialization of each unit.

use pasver_fpc_syntax::ast::{self, ModuleKind, Section};
use pasver_fpc_syntax::{Feature, Mode as Language, Setting, Switch};
use pasver_semantics::{BlockId, BlockKind, Call, Expr, Origin, SequenceKind, StatementKind, Time};
use pasver_semantics::{Frame, Type, TypeId, Unsupported, VariableId};
use pasver_syntax::Span;

use super::scope::{Entity, ScopeId};
use super::{Elaborator, functions, procedures, unmodelled};
use crate::library::{FILES, Model};
use crate::modules::{IMPLICIT, Module, Modules};

impl<'a> Elaborator<'a> {
    pub(super) fn all_modules(&mut self, models: &'a [Model], modules: &'a Modules) {
        self.scopes.is_incomplete = !modules.unsupported.is_empty();
        for model in models {
            self.module(&model.module, model.names);
            if model.module.name == FILES {
                self.declare_text();
            }
        }
        let is_unit = modules.main().reading.module.kind == ModuleKind::Unit;
        self.files.may_be_handled = modules.has_handlers || is_unit;
        self.note_twin_types(modules);
        for Module { reading, .. } in &modules.all {
            let setting = reading
                .switches
                .within(Switch::IoChecks, reading.module.span);
            let mut words = reading.module.words.iter();
            self.files.has_iso |= reading.dialect.mode == Language::Iso;
            self.files.has_pending_errors |=
                !matches!(setting, Some(Setting::On | Setting::CommandLine))
                    || words.any(|it| it.key() == "inoutres");
        }
        self.is_library = false;
        let (mut interfaces, mut initializations) = (Vec::new(), Vec::new());
        for module in &modules.all {
            let start = self.program[BlockId::MAIN].body.len();
            let first_own = VariableId(self.program.variables.len() as u32);
            self.first_own_variable = first_own.0;
            interfaces.push(self.module(module, ""));
            let main = &mut self.program[BlockId::MAIN];
            if module.reading.module.kind == ModuleKind::Unit && main.body.len() > start {
                main.frame = Frame::Twofold;
            }
            initializations.push((start..self.program[BlockId::MAIN].body.len(), first_own));
        }
        if is_unit {
            self.facts.initializations = initializations;
            for entity in interfaces
                .into_iter()
                .flat_map(|it| self.scopes.entities(it))
            {
                match entity {
                    Entity::Routines(all) => self.facts.public_routines.extend(all),
                    Entity::Variable(id) => self.facts.public_variables.push(*id),
                    _ => {}
                }
            }
            self.facts.public_routines.sort();
            self.facts.public_routines.dedup();
        }
        for fault in &modules.unsupported {
            self.unsupported_block(&format!("({})", fault.construct), fault.clone());
        }
        if let Some(span) = self.first_linkage {
            self.refuse_program("declaration for the linker", span);
        }
        // A jump would pass over the hidden `finally` that releases it.
        if let Some(span) = self
            .first_managed
            .filter(|_| !self.facts.label_owners.is_empty())
        {
            self.refuse_program(
                "long string or dynamic array beside a goto out of a routine",
                span,
            );
        }
        self.finish_dispatchers();
        self.finish_routines();
        self.spread_reach();
    }

    /// The library has types that are one here, and that the compiler tells apart.
    fn note_twin_types(&mut self, modules: &Modules) {
        let is_named = |name: &str| {
            let mut words = modules.all.iter().flat_map(|it| &it.reading.module.words);
            words.any(|it| it.text.eq_ignore_ascii_case(name))
        };
        let reals = [
            is_named("Double"),
            is_named("Real"),
            is_named("TDateTime") || is_named("Now"),
        ];
        let twins = [
            ("Double", reals.iter().filter(|it| **it).count() > 1),
            ("AnsiString", is_named("RawByteString")),
        ];
        for (name, _) in twins.into_iter().filter(|it| it.1) {
            if let Entity::Type(ty) = self.of_library("system", name) {
                self.is_merged.insert(ty, true);
            }
        }
    }

    /// A routine that stands for something that is not modelled.
    pub(super) fn unsupported_block(&mut self, name: &str, fault: Unsupported) -> BlockId {
        let id = self
            .program
            .add_block(name, BlockKind::Procedure, fault.span, Some(self.block));
        self.program[id].reach.is_opaque = true;
        self.program[id].origin = Origin::Unsupported(fault);
        id
    }

    /// Returns the scope of its interface.
    fn module(&mut self, it: &'a Module, exports: &'static str) -> ScopeId {
        let (reading, module) = (&it.reading, &it.reading.module);
        self.reading = reading;
        self.program
            .warnings
            .extend(reading.warnings.iter().cloned());
        self.scopes.visible.clear();
        self.outer_labels.clear();
        let mut implicit = vec!["system"];
        implicit.extend(reading.dialect.has(Feature::ObjPas).then_some("objpas"));
        implicit.extend((reading.dialect.mode == Language::Iso).then_some("iso7185"));
        self.scopes.visible.extend(
            implicit
                .iter()
                .filter_map(|&name| self.scopes.units.get(name)),
        );
        let names = self.scopes.open("");
        // The compiler may know these names too, and calls a program without a heading `Program`.
        for name in IMPLICIT.split(' ').chain(["program"]) {
            let entity = Entity::Unmodelled("name that may be that of a unit".to_owned());
            match implicit.contains(&name) {
                true => self.declare_unit(name),
                false if self.is_library => {}
                false => self.scopes.declare(name.to_owned(), entity, false),
            }
        }
        self.uses(&module.interface, 1);
        let interface = self.scopes.open(exports);
        self.scopes.units.insert(it.name.clone(), interface);
        if self.is_library {
            self.built_in(&it.name);
        }
        // A module's own name leads to both of its parts; only its interface is modelled so.
        self.scopes.visible.push(names);
        self.scopes.declare(
            it.name.clone(),
            Entity::Unmodelled("name qualified by its own module".to_owned()),
            false,
        );
        self.scopes.close();
        self.hide_namespaces(it, names);
        self.is_in_interface = true;
        self.declarations(&module.interface.declarations);
        self.is_in_interface = false;
        self.uses(&module.implementation, 2);
        self.hide_namespaces(it, names);
        self.scopes.open("");
        self.declarations(&module.implementation.declarations);
        self.bodies(it);
        interface
    }

    /// The compiler takes the longest name of a unit that fits, as `a.b` before the unit `a`.
    fn hide_namespaces(&mut self, it: &Module, names: ScopeId) {
        let module = &it.reading.module;
        let used = module
            .interface
            .uses
            .iter()
            .chain(&module.implementation.uses);
        self.scopes.visible.push(names);
        for name in used.map(|it| it.name.key()).chain([it.name.clone()]) {
            if let Some((first, _)) = name.split_once('.') {
                let entity = Entity::Unmodelled("unit name with a dot".to_owned());
                self.scopes.declare(first.to_owned(), entity, false);
            }
        }
        self.scopes.close();
    }

    fn declare_unit(&mut self, key: &str) {
        let found = self.scopes.units.get(key).map(|&scope| Entity::Unit(scope));
        let entity = found.unwrap_or_else(|| Entity::Unmodelled("missing unit".to_owned()));
        self.scopes.declare(key.to_owned(), entity, false);
    }

    /// A used unit hides those before it, and none of the module's `own` scopes.
    fn uses(&mut self, section: &Section, own: usize) {
        // Its initialization changes how typed files are opened.
        if let Some(used) = section.uses.iter().find(|it| it.name.key() == "iso7185") {
            let fault = unmodelled::<()>("unit Iso7185", used.name.span).unwrap_err();
            self.unsupported_block("(unit Iso7185)", fault);
        }
        let own = self
            .scopes
            .visible
            .split_off(self.scopes.visible.len() - own);
        let used = section
            .uses
            .iter()
            .filter_map(|it| self.scopes.units.get(&it.name.key()));
        self.scopes.visible.extend(Vec::from_iter(used.copied()));
        self.scopes.visible.push(own[0]);
        section
            .uses
            .iter()
            .for_each(|it| self.declare_unit(&it.name.key()));
        self.scopes.visible.extend(&own[1..]);
    }

    fn bodies(&mut self, it: &Module) {
        let module = &it.reading.module;
        for feature in it.reading.dialect.changes() {
            use Feature::*;
            if !matches!(
                feature,
                AdvancedRecords
                    | AllowInline
                    | AnsiStrings
                    | Class
                    | CVar
                    | DefaultParameters
                    | Exceptions
                    | HintDirective
                    | InitFinal
                    | NestedComments
                    | NestedProcVars
                    | ObjPas
                    | Out
                    | Properties
                    | Result
                    | TypeHelpers
            ) {
                let fault =
                    unmodelled::<()>(&format!("mode switch {feature:?}"), module.span).unwrap_err();
                self.unsupported_block("(mode switch)", fault);
            }
        }
        if let Some(body) = &module.body {
            let end = Span {
                start: body.span.end.saturating_sub(3).max(body.span.start),
                ..body.span
            };
            self.program[BlockId::MAIN].end = end;
            let statements = self.body(body).and_then(|mut statements| {
                // The initialization of Crt may come next, and opens the standard files.
                if module.kind == ModuleKind::Unit && self.scopes.units.contains_key("crt") {
                    statements.extend(self.without_pending_error(end)?);
                }
                Ok(statements)
            });
            match statements.and_then(|it| self.require_unpaired_shifts(&it).and(Ok(it))) {
                Ok(statements) => self.program[BlockId::MAIN].body.extend(statements),
                Err(fault) if module.kind != ModuleKind::Unit => {
                    self.give_up(BlockId::MAIN, fault, body.span)
                }
                Err(fault) => self.unsupported_initialization(&it.name, fault, body.span),
            }
        }
        let has_statements = |it: &&ast::Statement| !matches!(&*it.kind, ast::StatementKind::Compound(all) if all.is_empty());
        if let Some(body) = module.finalization.as_ref().filter(has_statements) {
            let fault = unmodelled::<()>("finalization", body.span).unwrap_err();
            let id = self.unsupported_block(&format!("{}.finalization", it.name), fault.clone());
            self.give_up(id, fault, body.span);
        }
    }

    fn unsupported_initialization(&mut self, unit: &str, fault: Unsupported, span: Span) {
        let callee = self.unsupported_block(&format!("{unit}.initialization"), fault.clone());
        self.give_up(callee, fault, span);
        let call = Call {
            caller: BlockId::MAIN,
            callee,
            arguments: Vec::new(),
            is_executed: true,
            is_ghost: false,
            time: Time::Now,
            span,
        };
        let call = self.step(StatementKind::Call(call), span);
        self.program[BlockId::MAIN].body.push(call);
    }

    /// What a model cannot declare in Pascal.
    fn built_in(&mut self, unit: &str) {
        use functions::Function::{Eof, Eoln, Format};
        use procedures::Procedure::{Assign, Close, Get, Page, Put, Reset, Rewrite};
        let procedures: &[_] = match unit {
            "objpas" => &[("assignfile", Assign), ("closefile", Close)],
            "iso7185" => &[
                ("get", Get),
                ("page", Page),
                ("put", Put),
                ("reset", Reset),
                ("rewrite", Rewrite),
            ],
            _ => &[],
        };
        for &(name, it) in procedures {
            self.scopes
                .declare(name.to_owned(), Entity::Procedure(it), false);
        }
        let functions: &[_] = match unit {
            "system" => return self.predeclare(),
            "sysutils" => &[("format", Format)],
            "iso7185" => &[("eof", Eof), ("eoln", Eoln)],
            _ => &[],
        };
        for &(name, it) in functions {
            self.scopes
                .declare(name.to_owned(), Entity::Function(it), false);
        }
    }

    /// What the compiler itself puts into the unit System.
    fn predeclare(&mut self) {
        let real = |it: &mut Self, bits| it.program.types.add(Type::Real { bits });
        let types = [
            ("boolean", TypeId::BOOLEAN),
            ("char", TypeId::CHAR),
            ("single", real(self, 32)),
            ("double", real(self, 64)),
            ("extended", real(self, 80)),
            ("shortstring", self.string_type(SequenceKind::ShortString)),
            ("ansistring", self.string_type(SequenceKind::LongString)),
        ];
        types.iter().for_each(|&(_, ty)| self.note_built(ty));
        let truth =
            |value| Entity::Constant(Expr::literal(value, TypeId::BOOLEAN, Span::default()));
        let files = ["input", "output", "stdout", "stderr", "erroutput"];
        let all = (types.map(|(name, ty)| (name, Entity::Type(ty))).into_iter())
            .chain([("false", truth(0)), ("true", truth(1))])
            .chain(files.map(|name| {
                (
                    name,
                    Entity::Console {
                        is_input: name == "input",
                    },
                )
            }))
            .chain(functions::ALL.map(|(name, it)| (name, Entity::Function(it))))
            .chain(procedures::ALL.map(|(name, it)| (name, Entity::Procedure(it))));
        for (name, entity) in all {
            self.scopes.declare(name.to_owned(), entity, false);
        }
    }
}
