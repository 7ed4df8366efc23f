//! Literals, names and brackets, with the selectors and arguments that follow them.

use super::{Mark, Parsed, Parser};
use crate::ast::{Expr, ExprKind, TextPiece};
use crate::scanner::literals::{control_code, magnitude};
use crate::token::TokenKind;

impl Parser<'_> {
    pub(super) fn at_operand(&self) -> bool {
        let token = self.token();
        match token.kind {
            TokenKind::Fixed => {
                token.is_any(&["(", "[", "^", "@", "+", "-", "not", "nil"])
                    || token.is_any(&["inherited", "string", "file"])
            }
            TokenKind::Invalid | TokenKind::End => false,
            _ => true,
        }
    }

    pub(super) fn operand(&mut self) -> Parsed<Expr> {
        let mark = self.mark();
        let is_specialized = self.accept_specialize();
        let kind = match self.contract_operand()? {
            Some(kind) => kind,
            None => self.primary()?,
        };
        let primary = self.node(mark, kind)?;
        self.selectors(mark, primary, is_specialized)
    }

    fn primary(&mut self) -> Parsed<ExprKind> {
        Ok(match self.token().kind {
            TokenKind::Integer => self.integer(false)?,
            TokenKind::Real => ExprKind::Real(self.word().text),
            TokenKind::Inserted => ExprKind::Inserted(self.word().text),
            TokenKind::Text { .. } => self.text(),
            TokenKind::Name | TokenKind::EscapedName => ExprKind::Name(self.word()),
            _ => self.primary_with_opener()?,
        })
    }

    fn primary_with_opener(&mut self) -> Parsed<ExprKind> {
        Ok(if self.token().is_any(&["string", "file"]) {
            ExprKind::Type(self.ty()?)
        } else if self.at("^") {
            self.control_character()?
        } else if self.accept("nil") {
            ExprKind::Nil
        } else if self.accept("inherited") {
            ExprKind::Inherited(self.token().is_name().then(|| self.word()))
        } else if self.accept("[") {
            ExprKind::Brackets(self.list("]", Self::element)?)
        } else if self.accept("(") {
            self.parenthesised()?
        } else {
            return self.expected("an expression");
        })
    }

    pub(super) fn integer(&mut self, is_negative: bool) -> Parsed<ExprKind> {
        let text = &self.token().text;
        let is_decimal = text.starts_with(|first: char| first.is_ascii_digit());
        let kind = match (magnitude(text), is_decimal, is_negative) {
            (Some(value), true, false) => ExprKind::Integer(value.into()),
            (Some(value), true, true) if value <= 1 << 63 => ExprKind::Integer(-i128::from(value)),
            (_, true, false) => ExprKind::Real(text.to_string()),
            (_, true, true) => ExprKind::Real(format!("-{text}")),
            (Some(bits), false, false) => ExprKind::Integer(bits.cast_signed().into()),
            (Some(bits), false, true) => {
                ExprKind::Integer(bits.cast_signed().wrapping_neg().into())
            }
            (None, false, _) => return self.refuse("the number has more than 64 bits"),
        };
        self.advance();
        Ok(kind)
    }

    fn text(&mut self) -> ExprKind {
        let TokenKind::Text { pieces, is_wide } = self.token().kind.clone() else {
            unreachable!("the caller saw a string");
        };
        self.advance();
        if is_wide {
            return ExprKind::WideText(pieces);
        }
        let byte = |piece| match piece {
            TextPiece::Quoted(byte) => byte,
            TextPiece::Code(code) => u8::try_from(code).expect("a greater code is wide"),
        };
        ExprKind::Text(pieces.into_iter().map(byte).collect())
    }

    /// `^M`, which the scanner cannot tell from a pointer type.
    fn control_character(&mut self) -> Parsed<ExprKind> {
        let (caret, letter) = (self.token(), self.peek(1));
        let is_adjacent = letter.kind == TokenKind::Name && caret.span.end == letter.span.start;
        let (true, &[byte]) = (is_adjacent, letter.text.as_bytes()) else {
            return self.expected("an expression");
        };
        self.advance();
        self.advance();
        Ok(ExprKind::Text(vec![control_code(byte)]))
    }

    pub(super) fn list(
        &mut self,
        closer: &str,
        item: fn(&mut Self) -> Parsed<Expr>,
    ) -> Parsed<Vec<Expr>> {
        if self.accept(closer) {
            return Ok(Vec::new());
        }
        let items = self.separated(",", item)?;
        self.expect(closer)?;
        Ok(items)
    }

    fn parenthesised(&mut self) -> Parsed<ExprKind> {
        if !self.is_in_initial_value {
            return Ok(ExprKind::Parenthesised(self.expression_before(")")?));
        }
        if self.peek(1).is(":") {
            return self.record_value();
        }
        Ok(match self.list(")", Self::expression)?.try_into() {
            Ok::<[Expr; 1], _>([only]) => ExprKind::Parenthesised(only),
            Err(components) => ExprKind::List(components),
        })
    }

    fn record_value(&mut self) -> Parsed<ExprKind> {
        let mut fields = Vec::new();
        while !self.at(")") {
            let name = self.name()?;
            self.expect(":")?;
            fields.push((name, self.expression()?));
            if !self.accept(";") {
                break;
            }
        }
        self.expect(")")?;
        Ok(ExprKind::Record(fields))
    }

    /// `is_specialized` says that a `specialize` still awaits its arguments.
    pub(super) fn selectors(
        &mut self,
        mark: Mark,
        mut base: Expr,
        mut is_specialized: bool,
    ) -> Parsed<Expr> {
        loop {
            let is_named = matches!(
                *base.kind,
                ExprKind::Name(_) | ExprKind::Field(..) | ExprKind::Inherited(Some(_))
            );
            let kind = if self.accept("^") {
                ExprKind::Dereference(base)
            } else if self.accept("[") {
                let indexes = self.separated(",", Self::element)?;
                self.expect("]")?;
                ExprKind::Index(base, indexes)
            } else if self.accept("(") {
                ExprKind::Call(base, self.list(")", Self::argument)?)
            } else if self.accept(".") {
                is_specialized |= self.accept_specialize();
                self.field(base)?
            } else if is_named && (is_specialized && self.at("<") || self.at_implicit_arguments()) {
                is_specialized = false;
                ExprKind::Specialize(base, self.generic_arguments()?)
            } else if is_specialized {
                return self.expected("`<`");
            } else {
                return Ok(base);
            };
            base = self.node(mark, kind)?;
        }
    }

    fn field(&mut self, base: Expr) -> Parsed<ExprKind> {
        Ok(if self.is_in_contract && self.accept_word("old") {
            ExprKind::Old(base)
        } else if self.is_in_contract && self.accept_word("entry") {
            ExprKind::AtLoopEntry(base)
        } else {
            ExprKind::Field(base, self.name()?)
        })
    }

    fn argument(&mut self) -> Parsed<Expr> {
        let mark = self.mark();
        if self.peek(1).is(":=") {
            let name = self.name()?;
            self.expect(":=")?;
            let value = self.expression()?;
            return self.node(mark, ExprKind::NamedArgument(name, value));
        }
        let value = self.expression()?;
        let Some(width) = self.after(":", Self::expression)? else {
            return Ok(value);
        };
        let kind = ExprKind::Formatted {
            value,
            width,
            precision: self.after(":", Self::expression)?,
        };
        self.node(mark, kind)
    }
}
