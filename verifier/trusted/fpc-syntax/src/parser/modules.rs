//! Programs, libraries and units.

use super::declarations::Place;
use super::{Parsed, Parser};
use crate::ast::{Module, ModuleKind, Name, Section, Statement, StatementKind, Use};

impl Parser<'_> {
    pub(super) fn module(&mut self, module: &mut Module) -> Parsed<()> {
        if self.token().is_any(&["program", "library", "unit"]) && self.heading(module).is_err() {
            self.skip_declaration();
        }
        if module.kind == ModuleKind::Unit {
            self.unit(module)?;
        } else {
            module.implementation = self.section(Place::Block);
            if module.kind != ModuleKind::Library || !self.accept("end") {
                module.body = Some(self.body()?);
            }
        }
        self.expect(".")
    }

    fn heading(&mut self, module: &mut Module) -> Parsed<()> {
        module.kind = match &*self.word().text {
            "unit" => ModuleKind::Unit,
            "library" => ModuleKind::Library,
            _ => ModuleKind::Program,
        };
        module.name = Some(self.dotted_name()?);
        if module.kind == ModuleKind::Program && self.accept("(") {
            module.parameters = self.separated(",", Self::name)?;
            self.expect(")")?;
        }
        module.modifiers = self.hints()?;
        self.expect(";")
    }

    fn unit(&mut self, module: &mut Module) -> Parsed<()> {
        self.expect("interface")?;
        module.interface = self.section(Place::Interface);
        self.expect("implementation")?;
        module.implementation = self.section(Place::Block);
        if self.token().is_any(&["begin", "initialization"]) {
            module.body = Some(self.unit_part()?);
        }
        if self.at("finalization") {
            module.finalization = Some(self.unit_part()?);
        }
        self.expect("end")
    }

    /// The statements after `initialization`, `begin` or `finalization`.
    fn unit_part(&mut self) -> Parsed<Statement> {
        let mark = self.mark();
        self.advance();
        let statements = self.statements();
        self.node(mark, StatementKind::Compound(statements))
    }

    fn section(&mut self, place: Place) -> Section {
        let uses = self.uses().unwrap_or_else(|_| {
            self.skip_declaration();
            Vec::new()
        });
        let declarations = self.declarations(place, None);
        Section { uses, declarations }
    }

    fn uses(&mut self) -> Parsed<Vec<Use>> {
        if !self.accept("uses") {
            return Ok(Vec::new());
        }
        let uses = self.separated(",", |parser| {
            let name = parser.dotted_name()?;
            let path = parser.after("in", Self::expression)?;
            Ok(Use { name, path })
        })?;
        self.expect(";")?;
        Ok(uses)
    }

    fn dotted_name(&mut self) -> Parsed<Name> {
        let mark = self.mark();
        let parts = self.separated(".", |parser| Ok(parser.name()?.text))?;
        let (text, span) = (parts.join("."), self.span_from(mark));
        Ok(Name { text, span })
    }
}
