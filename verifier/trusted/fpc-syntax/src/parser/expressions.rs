//! Operators and their precedence.

use super::{Mark, Parsed, Parser};
use crate::ast::{Expr, ExprKind, Operator, UnaryOperator};
use crate::mode::Feature;
use crate::token::TokenKind;

/// How tightly an operator binds, from the loosest. All group to the left.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Relation,
    Sum,
    Product,
    Power,
}

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Parsed<Expr> {
        self.operation(Level::Relation)
    }

    pub(super) fn expression_before(&mut self, closer: &str) -> Parsed<Expr> {
        let expression = self.expression()?;
        self.expect(closer)?;
        Ok(expression)
    }

    pub(super) fn sum(&mut self) -> Parsed<Expr> {
        self.operation(Level::Sum)
    }

    /// `a` or `a..b`.
    pub(super) fn element(&mut self) -> Parsed<Expr> {
        let mark = self.mark();
        let low = self.expression()?;
        match self.after("..", Self::expression)? {
            Some(high) => self.node(mark, ExprKind::Range(low, high)),
            None => Ok(low),
        }
    }

    fn operator(&self) -> Option<(Operator, Level)> {
        if self.is_in_contract && self.at_word("implies") {
            return Some((Operator::Implies, Level::Relation));
        }
        if self.token().kind != TokenKind::Fixed {
            return None;
        }
        Some(match &*self.token().text {
            "=" => (Operator::Equal, Level::Relation),
            "<>" => (Operator::NotEqual, Level::Relation),
            "<" => (Operator::Less, Level::Relation),
            "<=" => (Operator::AtMost, Level::Relation),
            ">" => (Operator::Greater, Level::Relation),
            ">=" => (Operator::AtLeast, Level::Relation),
            "in" => (Operator::In, Level::Relation),
            "+" => (Operator::Plus, Level::Sum),
            "-" => (Operator::Minus, Level::Sum),
            "or" => (Operator::Or, Level::Sum),
            "xor" => (Operator::Xor, Level::Sum),
            "*" => (Operator::Times, Level::Product),
            "/" => (Operator::Slash, Level::Product),
            "div" => (Operator::Div, Level::Product),
            "mod" => (Operator::Mod, Level::Product),
            "and" => (Operator::And, Level::Product),
            "shl" | "<<" => (Operator::Shl, Level::Product),
            "shr" | ">>" => (Operator::Shr, Level::Product),
            "as" => (Operator::As, Level::Product),
            "is" => (Operator::Is, Level::Product),
            "><" => (Operator::SymmetricDifference, Level::Product),
            "**" => (Operator::Power, Level::Power),
            _ => return None,
        })
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    fn operation(&mut self, loosest: Level) -> Parsed<Expr> {
        let mark = self.mark();
        let mut left = self.factor()?;
        let mut has_relation = false;
        while let Some((operator, level)) = self.operator().filter(|found| found.1 >= loosest) {
            if level == Level::Relation && has_relation && self.is_in_contract {
                return self.refuse("in a contract, comparisons and `implies` need parentheses");
            }
            has_relation |= level == Level::Relation;
            self.advance();
            let right = match level {
                Level::Relation => self.operation(Level::Sum)?,
                Level::Sum => self.operation(Level::Product)?,
                Level::Product => self.operation(Level::Power)?,
                Level::Power => self.factor()?,
            };
            left = self.node(mark, ExprKind::Binary(operator, left, right))?;
        }
        Ok(left)
    }

    /// An operand with the operators before it.
    fn factor(&mut self) -> Parsed<Expr> {
        self.nested(|parser| {
            let mark = parser.mark();
            let (operator, operand) = if parser.accept("not") {
                (UnaryOperator::Not, parser.factor()?)
            } else if parser.accept("@") {
                (UnaryOperator::Address, parser.factor()?)
            } else if parser.accept("+") {
                (UnaryOperator::Plus, parser.factor()?)
            } else if parser.accept("-") {
                return parser.negation(mark);
            } else {
                return parser.operand();
            };
            parser.node(mark, ExprKind::Unary(operator, operand))
        })
    }

    fn negation(&mut self, mark: Mark) -> Parsed<Expr> {
        let operand = if self.dialect.has(Feature::IsoUnaryMinus) {
            self.operation(Level::Product)?
        } else if self.token().kind != TokenKind::Integer {
            self.operation(Level::Power)?
        } else if self.peek(1).is("**") {
            self.literal_power()?
        } else {
            let literal = self.integer(true)?;
            let literal = self.node(mark, literal)?;
            return self.selectors(mark, literal, false);
        };
        self.node(mark, ExprKind::Unary(UnaryOperator::Minus, operand))
    }

    /// The `2 ** n` of `-2 ** n`, whose sign the compiler moves only past a single power.
    fn literal_power(&mut self) -> Parsed<Expr> {
        let mark = self.mark();
        let base = self.operand()?;
        self.expect("**")?;
        let exponent = self.factor()?;
        if self.at("**") {
            return self.refuse("a chain of `**` after a negative number needs parentheses");
        }
        self.node(mark, ExprKind::Binary(Operator::Power, base, exponent))
    }
}
