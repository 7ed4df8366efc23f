//! Names with dots and angle brackets.

use super::{Parsed, Parser};
use crate::ast::{GenericParameters, Name, RoutineKind, Segment, Type, TypeKind};
use crate::limits::MAX_GENERIC_TOKENS;
use crate::mode::Mode;
use crate::token::TokenKind;

impl Parser<'_> {
    /// `T`, `unit.T` or `specialize T<U>.V`.
    pub(super) fn named_type(&mut self) -> Parsed<Type> {
        let mark = self.mark();
        let segments = self.separated(".", |parser| {
            parser.accept_specialize();
            let name = parser.name()?;
            let arguments = parser.generic_arguments()?;
            Ok(Segment { name, arguments })
        })?;
        self.node(mark, TypeKind::Named(segments))
    }

    pub(super) fn accept_specialize(&mut self) -> bool {
        let precedes_generic = self.peek(1).is_name() && self.peek(2).is_any(&["<", "."]);
        self.advance_if(self.at_word("specialize") && precedes_generic)
    }

    /// `<T, U>`, if it is there.
    pub(super) fn generic_arguments(&mut self) -> Parsed<Vec<Type>> {
        if !self.accept("<") {
            return Ok(Vec::new());
        }
        let arguments = self.separated(",", Self::ty)?;
        self.close_angle()?;
        Ok(arguments)
    }

    /// `<T, U: class; V>`, if it is there.
    pub(super) fn generic_parameters(&mut self) -> Parsed<Vec<GenericParameters>> {
        if !self.accept("<") {
            return Ok(Vec::new());
        }
        let groups = self.separated(";", |parser| {
            let names = parser.separated(",", Self::name)?;
            let constraints =
                parser.after(":", |parser| parser.separated(",", Self::constraint))?;
            let constraints = constraints.unwrap_or_default();
            Ok(GenericParameters { names, constraints })
        })?;
        self.close_angle()?;
        Ok(groups)
    }

    fn constraint(&mut self) -> Parsed<Type> {
        if !self.token().is_any(&["class", "record", "constructor"]) {
            return self.ty();
        }
        let name = self.word();
        self.type_of_name(name)
    }

    fn type_of_name(&mut self, name: Name) -> Parsed<Type> {
        let (span, arguments) = (name.span, Vec::new());
        let kind = TypeKind::Named(vec![Segment { name, arguments }]);
        Ok(Type {
            span,
            ..self.node(self.mark(), kind)?
        })
    }

    /// Takes a `>`, which may be the first half of `>>` or `>=`.
    fn close_angle(&mut self) -> Parsed<()> {
        if !self.token().is_any(&[">>", ">="]) {
            return self.expect(">");
        }
        let token = &mut self.tokens[self.position];
        token.text = token.text[1..].into();
        Ok(())
    }

    /// A routine's owner, its own name, and its generic parameters.
    pub(super) fn routine_name(
        &mut self,
        kind: RoutineKind,
    ) -> Parsed<(Vec<Segment>, Name, Vec<GenericParameters>)> {
        let mut owner = Vec::new();
        loop {
            let name = match kind {
                RoutineKind::Operator => self.operator_name()?,
                _ => self.name()?,
            };
            let generics = self.generic_parameters()?;
            if !self.accept(".") {
                return Ok((owner, name, generics));
            }
            let names = generics.into_iter().flat_map(|group| group.names);
            let arguments = names.map(|name| self.type_of_name(name));
            let arguments = arguments.collect::<Parsed<_>>()?;
            owner.push(Segment { name, arguments });
        }
    }

    /// Whether in an expression a `<` opens generic arguments without `specialize`.
    ///
    /// The compiler goes by what the name before it is. Here the arguments must look like types, and
    /// no operand but one in parentheses may follow them.
    pub(super) fn at_implicit_arguments(&self) -> bool {
        if self.dialect.mode != Mode::Delphi || self.is_in_contract || !self.at("<") {
            return false;
        }
        let mut open = 0_usize;
        for ahead in 0..MAX_GENERIC_TOKENS {
            let token = self.peek(ahead);
            if token.is("<") {
                open += 1;
            } else if token.is_any(&[">", ">>"]) {
                let Some(still_open) = open.checked_sub(token.text.len()) else {
                    return false;
                };
                open = still_open;
            } else if !token.is_name() && !token.is_any(&[",", ".", "string"]) {
                return false;
            }
            if open == 0 {
                let next = self.peek(ahead + 1);
                let starts_operand = next.is_any(&["-", "+", "not", "@", "[", "^", "nil"])
                    || next.is_any(&["inherited", "string"]);
                return next.kind == TokenKind::Fixed && !starts_operand;
            }
        }
        false
    }
}
