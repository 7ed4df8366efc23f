//! The parts of a block that declare things. Routines and structures have files of their own.

use super::{Mark, Parsed, Parser};
use crate::ast::{
    Clause, Constant, Declaration, DeclarationKind, Expr, Modifier, Name, Node, RoutineRole,
    TypeDeclaration, VariableKind, Variables,
};
use crate::mode::Mode;
use crate::token::TokenKind;

/// Where a declaration stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Routines have their blocks here.
    Block,
    Interface,
    Structure,
}

/// The reserved words that open a part, at which parsing goes on after an error.
const OPENERS: [&str; 12] = [
    "label",
    "const",
    "resourcestring",
    "type",
    "var",
    "threadvar",
    "procedure",
    "function",
    "constructor",
    "destructor",
    "operator",
    "property",
];

/// What follows the last declaration.
const CLOSERS: [&str; 6] = [
    "begin",
    "asm",
    "end",
    "implementation",
    "initialization",
    "finalization",
];

/// What the latest opening word says that entries are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Constants,
    ResourceStrings,
    Types,
    Properties,
    Variables(VariableKind),
}

impl Parser<'_> {
    /// The clauses among them go to `clauses`, which only a routine has.
    pub(super) fn declarations(
        &mut self,
        place: Place,
        mut clauses: Option<&mut Vec<Clause>>,
    ) -> Vec<Declaration> {
        let mut all = Vec::new();
        let mut part = None;
        loop {
            self.contract_declarations(&mut all, clauses.as_deref_mut());
            if self.at_end() || self.token().is_any(&CLOSERS) {
                return all;
            }
            let properties = self.accept("property").then_some(Part::Properties);
            if let Some(opened) = properties.or_else(|| self.part_opener()) {
                part = Some(opened);
                continue;
            }
            let mark = self.mark();
            let kind = match part {
                Some(part) if self.token().is_name() && !self.at_routine() => {
                    self.entry(part, place)
                }
                _ => self.lone_declaration(place).inspect(|_| part = None),
            };
            all.push(self.recovered(mark, kind));
        }
    }

    pub(super) fn part_opener(&mut self) -> Option<Part> {
        let part = match self.token() {
            token if token.is("const") => Part::Constants,
            token if token.is("resourcestring") => Part::ResourceStrings,
            token if token.is("type") => Part::Types,
            token if token.is("var") => Part::Variables(VariableKind::Ordinary),
            token if token.is("threadvar") => Part::Variables(VariableKind::Thread),
            _ => return None,
        };
        self.advance();
        Some(part)
    }

    /// The declaration, or after an error an `Invalid` one that covers at least a token.
    pub(super) fn recovered(&mut self, mark: Mark, kind: Parsed<DeclarationKind>) -> Declaration {
        kind.and_then(|kind| self.node(mark, kind))
            .unwrap_or_else(|_| {
                self.advance_if(self.position == mark.position);
                self.skip_declaration();
                let (kind, span) = (Box::new(DeclarationKind::Invalid), self.span_from(mark));
                Node { kind, span }
            })
    }

    pub(super) fn skip_declaration(&mut self) {
        self.skip_to(&[&[";"][..], &OPENERS, &CLOSERS].concat());
        self.accept(";");
    }

    fn lone_declaration(&mut self, place: Place) -> Parsed<DeclarationKind> {
        let kind = if self.at_routine() {
            let routine = self.routine(place, RoutineRole::Code)?;
            return Ok(DeclarationKind::Routine(routine));
        } else if self.accept("label") {
            DeclarationKind::Labels(self.separated(",", Self::label)?)
        } else if self.accept("exports") {
            DeclarationKind::Exports(self.separated(",", Self::export)?)
        } else {
            return self.expected(match place {
                Place::Interface => "a declaration or `implementation`",
                _ => "a declaration or `begin`",
            });
        };
        self.expect(";")?;
        Ok(kind)
    }

    pub(super) fn label(&mut self) -> Parsed<Name> {
        if self.token().kind != TokenKind::Integer {
            return self.name();
        }
        let mut label = self.word();
        if self.dialect.mode == Mode::Iso {
            let zeros = label.text.len() - label.text.trim_start_matches('0').len();
            label.text.drain(..zeros.min(label.text.len() - 1));
        }
        Ok(label)
    }

    fn export(&mut self) -> Parsed<(Expr, Vec<Modifier>)> {
        let exported = self.expression()?;
        Ok((
            exported,
            self.modifiers_from(&["index", "name", "resident"])?,
        ))
    }

    pub(super) fn entry(&mut self, part: Part, place: Place) -> Parsed<DeclarationKind> {
        Ok(match part {
            Part::Constants => DeclarationKind::Constant(self.constant(place)?),
            Part::ResourceStrings => DeclarationKind::ResourceString(self.constant(place)?),
            Part::Properties => self.property(false)?,
            Part::Types => DeclarationKind::Type(self.type_declaration()?),
            Part::Variables(kind) => DeclarationKind::Variables(self.variables(kind, place)?),
        })
    }

    fn constant(&mut self, place: Place) -> Parsed<Constant> {
        let name = self.name()?;
        let ty = self.after(":", Self::ty)?;
        self.expect("=")?;
        let value = match ty {
            Some(_) => self.initial_value()?,
            None => self.expression()?,
        };
        let mut modifiers = self.hints()?;
        self.expect(";")?;
        if ty.is_some() && place != Place::Structure {
            self.variable_directives(&mut modifiers)?;
        }
        Ok(Constant {
            name,
            ty,
            value,
            modifiers,
        })
    }

    fn type_declaration(&mut self) -> Parsed<TypeDeclaration> {
        self.advance_if(self.at_word("generic") && self.peek(1).is_name());
        let name = self.name()?;
        let generics = self.generic_parameters()?;
        self.expect("=")?;
        let ty = self.ty()?;
        let modifiers = self.hints()?;
        self.expect(";")?;
        Ok(TypeDeclaration {
            name,
            generics,
            ty,
            modifiers,
        })
    }

    /// Variables, or the fields of a structure, whose last needs no semicolon.
    fn variables(&mut self, kind: VariableKind, place: Place) -> Parsed<Variables> {
        let names = self.separated(",", Self::name)?;
        self.expect(":")?;
        let kind = self.variable_kind(kind)?;
        let ty = self.ty()?;
        let mut modifiers = self.hints()?;
        let mut initial = None;
        if place == Place::Structure {
            if !self.token().is_any(&["end", ")"]) {
                self.expect(";")?;
                self.field_directives(&mut modifiers)?;
            }
        } else {
            modifiers.extend(self.variable_modifiers()?);
            initial = self.after("=", Self::initial_value)?;
            modifiers.extend(self.hints()?);
            self.end_of_declaration()?;
            self.variable_directives(&mut modifiers)?;
        }
        Ok(Variables {
            kind,
            names,
            ty,
            initial,
            modifiers,
        })
    }

    /// The last semicolon of a contract may be left out.
    pub(super) fn end_of_declaration(&mut self) -> Parsed<()> {
        if self.is_in_contract && self.at_end() {
            return Ok(());
        }
        self.expect(";")
    }

    fn initial_value(&mut self) -> Parsed<Expr> {
        let was_in_value = std::mem::replace(&mut self.is_in_initial_value, true);
        let value = self.expression();
        self.is_in_initial_value = was_in_value;
        value
    }
}
