//! Routines, their parameters, and properties.

use super::declarations::Place;
use super::{Parsed, Parser};
use crate::ast::{
    Block, Clause, DeclarationKind, Modifier, Name, Parameters, Passing, Property, Routine,
    RoutineKind, RoutineRole, Signature, Type, TypeKind,
};
use crate::mode::Feature;
use crate::token::{Token, TokenKind};

const OF_PROPERTIES: &[&str] = &[
    "default",
    "dispid",
    "implements",
    "index",
    "nodefault",
    "read",
    "readonly",
    "stored",
    "write",
    "writeonly",
];

fn routine_kind(token: &Token, is_class: bool) -> Option<RoutineKind> {
    Some(match token {
        _ if token.is("procedure") => RoutineKind::Procedure,
        _ if token.is("function") => RoutineKind::Function,
        _ if token.is("constructor") => RoutineKind::Constructor,
        _ if token.is("destructor") => RoutineKind::Destructor,
        _ if token.is("operator") || is_class && token.is_word("operator") => RoutineKind::Operator,
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn at_routine(&self) -> bool {
        let generic = usize::from(self.at_word("generic"));
        let is_class = self.peek(generic).is("class");
        routine_kind(self.peek(generic + usize::from(is_class)), is_class).is_some()
    }

    pub(super) fn routine(&mut self, place: Place, role: RoutineRole) -> Parsed<Routine> {
        let (mark, first_word) = (self.mark(), self.words.len());
        self.advance_if(role != RoutineRole::Code || self.at_word("generic"));
        let is_class = self.accept("class");
        let kind = routine_kind(self.token(), is_class);
        if !self.advance_if(kind.is_some()) && role != RoutineRole::Rule {
            return self.expected("`procedure` or `function`");
        }
        let kind = kind.unwrap_or(RoutineKind::Procedure);
        let (owner, name, generics) = self.routine_name(kind)?;
        let mut routine = Routine {
            role,
            kind,
            is_class,
            owner,
            name,
            generics,
            signature: Signature::default(),
            modifiers: Vec::new(),
            heading: self.span_from(mark),
            contract: Vec::new(),
            block: None,
            words: first_word..first_word,
        };
        if place == Place::Structure && self.at("=") {
            let name = self.word();
            let arguments = vec![self.expression()?];
            routine.modifiers.push(Modifier { name, arguments });
        } else {
            routine.signature = self.signature(kind)?;
        }
        routine.modifiers.extend(self.routine_modifiers(place)?);

        if place == Place::Block && !routine.says("forward") && !routine.is_external() {
            routine.block = Some(self.nested(|parser| parser.block(&mut routine.contract))?);
            self.end_of_declaration()?;
        } else {
            self.clauses_after_heading(&mut routine.contract)?;
        }
        routine.words.end = self.words.len();
        Ok(routine)
    }

    fn block(&mut self, clauses: &mut Vec<Clause>) -> Parsed<Block> {
        let declarations = self.declarations(Place::Block, Some(clauses));
        let body = self.body()?;
        Ok(Block { declarations, body })
    }

    /// The symbol or word of an operator.
    pub(super) fn operator_name(&mut self) -> Parsed<Name> {
        if self.token().kind == TokenKind::Fixed && !self.token().is_any(&["(", ";"]) {
            return Ok(self.word());
        }
        self.name()
    }

    pub(super) fn signature(&mut self, kind: RoutineKind) -> Parsed<Signature> {
        let mut signature = Signature::default();
        if self.accept("(") {
            signature.parameters = self.parameter_list(")")?;
        }
        if kind == RoutineKind::Operator && self.token().is_name() && self.peek(1).is(":") {
            signature.result_name = Some(self.name()?);
        }
        if matches!(kind, RoutineKind::Function | RoutineKind::Operator) {
            signature.result = self.after(":", Self::ty)?;
        }
        Ok(signature)
    }

    fn parameter_list(&mut self, closer: &str) -> Parsed<Vec<Parameters>> {
        if self.accept(closer) {
            return Ok(Vec::new());
        }
        let list = self.separated(";", |parser| parser.nested(Self::parameters));
        let list = list.and_then(|list| self.expect(closer).map(|()| list));
        // Going on with the rest of the routine keeps its block from being taken for another's.
        list.or_else(|_| {
            self.skip_to(&[closer, "begin", "end"]);
            self.expect(closer).map(|()| Vec::new())
        })
    }

    fn parameters(&mut self) -> Parsed<Parameters> {
        let mark = self.mark();
        let passing = self.passing();
        let (names, ty) = if self.token().is_any(&["procedure", "function"]) {
            let (name, ty) = self.routine_parameter()?;
            (vec![name], Some(ty))
        } else {
            let names = self.separated(",", Self::name)?;
            (names, self.after(":", Self::parameter_type)?)
        };
        // The register of a parameter, which only a `syscall` routine can have.
        self.modifiers_from(&["location"])?;
        Ok(Parameters {
            passing,
            names,
            ty,
            default: self.after("=", Self::expression)?,
            span: self.span_from(mark),
        })
    }

    fn passing(&mut self) -> Passing {
        let precedes_name = self.peek(1).is_name();
        let passing = match self.token() {
            token if token.is("var") => Passing::Var,
            token if token.is("const") => Passing::Const,
            token if token.is_word("constref") && precedes_name => Passing::ConstRef,
            token if token.is_word("out") && precedes_name && self.dialect.has(Feature::Out) => {
                Passing::Out
            }
            _ => return Passing::Value,
        };
        self.advance();
        passing
    }

    /// ISO's `function f(x: T): U` among parameters.
    fn routine_parameter(&mut self) -> Parsed<(Name, Type)> {
        let mark = self.mark();
        let kind = routine_kind(self.token(), false).unwrap_or(RoutineKind::Procedure);
        let nested = Name {
            text: "nested".to_owned(),
            span: self.word().span,
        };
        let name = self.name()?;
        let signature = self.signature(kind)?;
        let modifiers = vec![Modifier {
            name: nested,
            arguments: Vec::new(),
        }];
        let kind = TypeKind::Routine {
            signature,
            modifiers,
        };
        Ok((name, self.node(mark, kind)?))
    }

    /// What follows the word `property`.
    pub(super) fn property(&mut self, is_class: bool) -> Parsed<DeclarationKind> {
        let name = self.name()?;
        let parameters = self.after("[", |parser| parser.parameter_list("]"))?;
        let ty = self.after(":", Self::ty)?;
        let mut modifiers = self.modifiers_from(OF_PROPERTIES)?;
        modifiers.extend(self.hints()?);
        if !self.at("end") {
            self.expect(";")?;
        }
        self.property_directives(&mut modifiers)?;
        Ok(DeclarationKind::Property(Property {
            is_class,
            name,
            parameters: parameters.unwrap_or_default(),
            ty,
            modifiers,
        }))
    }
}
