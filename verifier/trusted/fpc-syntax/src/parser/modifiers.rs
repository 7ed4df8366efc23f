//! The words that qualify declarations. None is reserved, so each could also start the next one.

use super::declarations::Place;
use super::{Parsed, Parser};
use crate::ast::{Expr, ExprKind, Modifier};
use crate::token::{Token, TokenKind};

const HINTS: &[&str] = &[
    "deprecated",
    "experimental",
    "library",
    "platform",
    "unimplemented",
];

/// What may follow a routine type, and any routine.
const CONVENTIONS: &[&str] = &[
    "cblock",
    "cdecl",
    "cppdecl",
    "far",
    "far16",
    "hardfloat",
    "interrupt",
    "ms_abi_cdecl",
    "ms_abi_default",
    "mwpascal",
    "near",
    "noreturn",
    "oldfpccall",
    "pascal",
    "register",
    "safecall",
    "softfloat",
    "stdcall",
    "sysv_abi_cdecl",
    "sysv_abi_default",
    "varargs",
    "vectorcall",
    "winapi",
];

const OF_ROUTINES: &[&str] = &[
    "alias",
    "asmname",
    "assembler",
    "compilerproc",
    "enumerator",
    "export",
    "external",
    "forward",
    "inline",
    "internconst",
    "internproc",
    "iocheck",
    "local",
    "noinline",
    "nostackframe",
    "overload",
    "rtlproc",
    "section",
    "syscall",
    "weakexternal",
];

const OF_METHODS: &[&str] = &[
    "abstract",
    "dispid",
    "dynamic",
    "final",
    "message",
    "override",
    "reintroduce",
    "static",
    "virtual",
];

const OF_VARIABLES: &[&str] = &[
    "cvar",
    "export",
    "external",
    "public",
    "section",
    "weakexternal",
];

/// These have a colon before their argument.
const WITH_COLON: &[&str] = &["alias", "compilerproc", "internconst", "internproc"];

/// These take an argument.
const WITH_ARGUMENT: &[&str] = &[
    "absolute",
    "asmname",
    "dispid",
    "implements",
    "index",
    "location",
    "message",
    "name",
    "read",
    "section",
    "write",
];

/// These take an argument unless the declaration ends or another modifier follows.
const WITH_OPTIONAL_ARGUMENT: &[&str] = &["default", "external", "stored", "weakexternal"];

/// These may follow `external` or `public`.
const OF_LINKAGE: &[&str] = &["delayed", "index", "name"];

impl Parser<'_> {
    pub(super) fn hints(&mut self) -> Parsed<Vec<Modifier>> {
        self.modifiers_from(HINTS)
    }

    /// Any number of these words, with their arguments and nothing between them.
    pub(super) fn modifiers_from(&mut self, words: &[&str]) -> Parsed<Vec<Modifier>> {
        let mut all = Vec::new();
        while self.token().is_any_word(words) {
            self.modifier(&mut all)?;
        }
        Ok(all)
    }

    fn modifier(&mut self, all: &mut Vec<Modifier>) -> Parsed<()> {
        let name = self.word();
        let key = name.key();
        let arguments = self.modifier_arguments(&key)?;
        all.push(Modifier { name, arguments });
        if ["export", "external", "public", "weakexternal"].contains(&&*key) {
            all.extend(self.modifiers_from(OF_LINKAGE)?);
        }
        Ok(())
    }

    fn modifier_arguments(&mut self, key: &str) -> Parsed<Vec<Expr>> {
        let is_bare = self.token().is_any(&[";", "]", "(", "end"])
            || self.token().is_any_word(&["name", "default", "nodefault"]);
        Ok(match key {
            "absolute" => self.separated(":", Self::expression)?,
            "implements" => self.separated(",", Self::expression)?,
            "default" if self.at("(") => vec![self.expression()?],
            "deprecated" if self.token().is_text() => vec![self.operand()?],
            "virtual" if self.token().kind == TokenKind::Integer => {
                vec![self.expression()?]
            }
            "enumerator" => vec![self.name_as_expression()?],
            // As in `syscall legacy base 12`.
            "syscall" => {
                let mut arguments = Vec::new();
                while !self.at(";") {
                    arguments.push(self.expression()?);
                    self.accept(",");
                }
                arguments
            }
            _ if WITH_COLON.contains(&key) => Vec::from_iter(self.after(":", Self::expression)?),
            _ if WITH_ARGUMENT.contains(&key) => vec![self.expression()?],
            _ if WITH_OPTIONAL_ARGUMENT.contains(&key) && !is_bare => vec![self.expression()?],
            _ => Vec::new(),
        })
    }

    fn name_as_expression(&mut self) -> Parsed<Expr> {
        let mark = self.mark();
        let name = self.name()?;
        self.node(mark, ExprKind::Name(name))
    }

    /// Whether the token is one of the words, and not a name being declared.
    fn at_modifier(&self, words: &[&str]) -> bool {
        self.token().is_any_word(words) && !self.peek(1).is_any(&[":", ",", "=", "<"])
    }

    /// What may stand between a variable's type and its semicolon.
    pub(super) fn variable_modifiers(&mut self) -> Parsed<Vec<Modifier>> {
        self.modifiers_from(&[&["absolute"], OF_VARIABLES].concat())
    }

    /// What follows a variable's semicolon, each with another.
    pub(super) fn variable_directives(&mut self, all: &mut Vec<Modifier>) -> Parsed<()> {
        self.directives(all, OF_VARIABLES)
    }

    pub(super) fn field_directives(&mut self, all: &mut Vec<Modifier>) -> Parsed<()> {
        self.directives(all, &["static"])
    }

    pub(super) fn property_directives(&mut self, all: &mut Vec<Modifier>) -> Parsed<()> {
        self.directives(all, &[&["default", "enumerator"], HINTS].concat())
    }

    fn directives(&mut self, all: &mut Vec<Modifier>, words: &[&str]) -> Parsed<()> {
        while self.at_modifier(words) {
            all.extend(self.modifiers_from(words)?);
            self.expect(";")?;
        }
        Ok(())
    }

    /// What follows a routine type. A semicolon may precede each word, and the last one is left.
    pub(super) fn conventions(&mut self, all: &mut Vec<Modifier>) -> Parsed<()> {
        let is_convention = |token: &Token| {
            token.is("[") || token.is_any_word(CONVENTIONS) || token.is_any_word(HINTS)
        };
        loop {
            // As for the compiler, `procedure; cdecl = nil` has a convention and declares nothing.
            let is_declared = self.peek(1).is_name() && self.peek(2).is_any(&[":", ","]);
            self.advance_if(self.at(";") && is_convention(self.peek(1)) && !is_declared);
            if !is_convention(self.token()) {
                return Ok(());
            }
            self.modifier_or_list(all)?;
        }
    }

    /// `cdecl`, or `[cdecl, public]`.
    fn modifier_or_list(&mut self, all: &mut Vec<Modifier>) -> Parsed<()> {
        if !self.accept("[") {
            return self.modifier(all);
        }
        while !self.accept("]") {
            if !self.token().is_name() {
                return self.expected("a directive or `]`");
            }
            self.modifier(all)?;
            self.accept(",");
        }
        Ok(())
    }

    /// All that follows a routine's signature, up to the last semicolon.
    pub(super) fn routine_modifiers(&mut self, place: Place) -> Parsed<Vec<Modifier>> {
        let mut all = Vec::new();
        let is_last_member = place == Place::Structure && self.at("end");
        if !is_last_member && !self.at_routine_modifier(place) {
            self.expect(";")?;
        }
        while self.at_routine_modifier(place) {
            self.modifier_or_list(&mut all)?;
            self.accept(";");
        }
        Ok(all)
    }

    fn at_routine_modifier(&self, place: Place) -> bool {
        let mut lists = [HINTS, CONVENTIONS, OF_ROUTINES, OF_METHODS].into_iter();
        let is_outside = place != Place::Structure;
        self.at("[")
            || lists.any(|words| self.at_modifier(words))
            || is_outside && (self.at_word("public") || self.token().is_any_word(WITH_COLON))
    }
}
