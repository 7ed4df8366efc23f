//! Records, objects, classes, interfaces and helpers.

use super::declarations::{Part, Place};
use super::{Parsed, Parser};
use crate::ast::{
    DeclarationKind, Members, Packing, RoutineRole, Structure, StructureKind, TypeKind,
    VariableKind, Variant, Variants,
};

const VISIBILITIES: [&str; 5] = ["private", "protected", "public", "published", "automated"];

const FIELDS: Part = Part::Variables(VariableKind::Ordinary);

impl Parser<'_> {
    /// A type that starts with the word of a structure, if one comes next.
    pub(super) fn structure_type(&mut self, packing: Packing) -> Parsed<Option<TypeKind>> {
        let Some(kind) = self.structure_kind() else {
            return Ok(None);
        };
        self.advance();
        self.advance_if(kind == StructureKind::Helper);
        Ok(Some(if kind == StructureKind::Class && self.accept("of") {
            TypeKind::ClassReference(self.ty()?)
        } else if kind != StructureKind::Record && self.at(";") {
            TypeKind::Forward(kind)
        } else {
            TypeKind::Structure(self.structure(kind, packing)?)
        }))
    }

    fn structure_kind(&self) -> Option<StructureKind> {
        let is_helper = self.peek(1).is_word("helper") && self.peek(2).is_any(&["for", "("]);
        Some(match self.token() {
            token if is_helper && token.is_any(&["class", "record", "type"]) => {
                StructureKind::Helper
            }
            token if token.is("record") => StructureKind::Record,
            token if token.is("object") => StructureKind::Object,
            token if token.is("class") => StructureKind::Class,
            token if token.is("cppclass") => StructureKind::CppClass,
            token if token.is("interface") => StructureKind::Interface,
            token if token.is("dispinterface") => StructureKind::DispInterface,
            _ => return None,
        })
    }

    fn structure(&mut self, kind: StructureKind, packing: Packing) -> Parsed<Structure> {
        let mut structure = Structure {
            kind,
            packing,
            modifiers: Vec::new(),
            ancestors: Vec::new(),
            helped: None,
            guid: None,
            members: Members::default(),
        };
        if kind != StructureKind::Record {
            if !self.at_field() {
                structure.modifiers = self.modifiers_from(&["abstract", "sealed", "external"])?;
            }
            if self.accept("(") {
                structure.ancestors = self.separated(",", Self::ty)?;
                self.expect(")")?;
            }
            // As in `EFull = class(Exception);`.
            if self.at(";") {
                return Ok(structure);
            }
            structure.helped = self.after("for", Self::ty)?;
            structure.guid = self.after("[", |parser| parser.expression_before("]"))?;
        }
        structure.members = self.members()?;
        self.expect("end")?;
        Ok(structure)
    }

    fn at_field(&self) -> bool {
        self.token().is_name() && self.peek(1).is_any(&[":", ","])
    }

    fn members(&mut self) -> Parsed<Members> {
        let mut declarations = Vec::new();
        let mut part = FIELDS;
        while !self.at_end() && !self.token().is_any(&["end", ")", "case", "implementation"]) {
            if let Some(opened) = self.class_part_opener().or_else(|| self.part_opener()) {
                part = opened;
                continue;
            }
            let mark = self.mark();
            let kind = self.member(&mut part);
            declarations.push(self.recovered(mark, kind));
        }
        let variants = self.at("case").then(|| self.nested(Self::variants));
        Ok(Members {
            declarations,
            variants: variants.transpose()?,
        })
    }

    fn class_part_opener(&mut self) -> Option<Part> {
        let kind = match self.peek(1) {
            _ if !self.at("class") => return None,
            token if token.is("var") => VariableKind::Class,
            token if token.is("threadvar") => VariableKind::ClassThread,
            _ => return None,
        };
        self.advance();
        self.advance();
        Some(Part::Variables(kind))
    }

    fn member(&mut self, part: &mut Part) -> Parsed<DeclarationKind> {
        let is_declared = self.peek(1).is_any(&[":", ",", "=", "<"]);
        let is_strict = self.at_word("strict") && !is_declared;
        let kind = if is_strict || self.token().is_any_word(&VISIBILITIES) && !is_declared {
            self.advance_if(is_strict);
            let word = self.name()?;
            DeclarationKind::Visibility { is_strict, word }
        } else if self.at_routine() {
            DeclarationKind::Routine(self.routine(Place::Structure, RoutineRole::Code)?)
        } else if self.at("property") || self.at("class") && self.peek(1).is("property") {
            let is_class = self.accept("class");
            self.advance();
            self.property(is_class)?
        } else if self.token().is_name() {
            return self.entry(*part, Place::Structure);
        } else {
            return self.expected("a member or `end`");
        };
        *part = FIELDS;
        Ok(kind)
    }

    fn variants(&mut self) -> Parsed<Variants> {
        let mark = self.mark();
        self.expect("case")?;
        let tag = self.peek(1).is(":").then(|| self.name()).transpose()?;
        self.advance_if(tag.is_some());
        let ty = self.ty()?;
        self.expect("of")?;
        let mut arms = Vec::new();
        while !self.token().is_any(&["end", ")"]) {
            arms.push(self.variant()?);
            if !self.accept(";") {
                break;
            }
        }
        // Variants are no nodes, but count as a level of the tree.
        let span = self.node(mark, ())?.span;
        Ok(Variants {
            tag,
            ty,
            arms,
            span,
        })
    }

    fn variant(&mut self) -> Parsed<Variant> {
        let mark = self.mark();
        let labels = self.separated(",", Self::element)?;
        self.expect(":")?;
        self.expect("(")?;
        let members = self.members()?;
        self.expect(")")?;
        Ok(Variant {
            labels,
            members,
            span: self.span_from(mark),
        })
    }
}
