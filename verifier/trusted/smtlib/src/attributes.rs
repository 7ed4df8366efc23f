//! The attributes of `!`. None changes the term.

use pasver_certificates::{Op, Sort, Term};

use crate::binders::Advice;
use crate::commands::Parser;
use crate::context::Meaning;
use crate::lexer::{Kind, Result, Token};

/// A formula that has `:lblpos` or `:lblneg`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Label {
    /// The attribute's value.
    pub name: String,
    /// The formula for `:lblpos`, and its negation for `:lblneg`.
    pub literal: Term,
}

impl<'a> Parser<'a> {
    /// Reads up to the closing parenthesis, and returns the term's name. There is `advice` if the
    /// term is the body of a quantifier.
    pub fn attributes(
        &mut self,
        term: Term,
        mut advice: Option<&mut Advice>,
    ) -> Result<Option<&'a str>> {
        let mut name = None;
        loop {
            let keyword = self.lexer.expect(Kind::Keyword, "a keyword")?;
            if keyword.text == ":named" && !self.is_in_pattern {
                name = Some(self.name_term(keyword, term)?);
            } else {
                let before = self.lexer;
                let value = self.lexer.skip_value()?;
                let after = std::mem::replace(&mut self.lexer, before);
                if let Some(value) = value.filter(|_| !self.is_in_pattern) {
                    self.take_note(keyword.text, value, term, advice.as_deref_mut());
                }
                self.lexer = after;
            }
            if self.lexer.take_close() {
                return Ok(name);
            }
        }
    }

    fn name_term(&mut self, keyword: Token, term: Term) -> Result<&'a str> {
        if self.cx.table.is_open(term) {
            let message = "a named term may not depend on a parameter or a bound variable";
            return Err(keyword.fault(message));
        }
        let name = self.lexer.symbol()?;
        self.cx.introduce(name, Meaning::Term(term))?;
        Ok(name.text)
    }

    fn take_note(&mut self, keyword: &str, value: Token, term: Term, advice: Option<&mut Advice>) {
        let table = &self.cx.table;
        let is_closed_formula = !table.is_open(term) && table.sort(term) == Sort::BOOL;
        match (keyword, advice) {
            (":lblpos" | ":lblneg", _) if is_closed_formula => self.cx.labels.push(Label {
                name: value.text.to_owned(),
                literal: term.negated_if(keyword == ":lblneg"),
            }),
            (":pattern", Some(advice)) => {
                let pattern = self.pattern(|parser| parser.list(Parser::term));
                advice.patterns.extend(pattern);
            }
            (":no-pattern", Some(advice)) => {
                let terms = self.pattern(|parser| Ok(vec![parser.term()?]));
                advice.non_patterns.extend(terms.into_iter().flatten());
            }
            (":weight", Some(advice)) => advice.weight = value.text.parse().ok(),
            _ => {}
        }
    }

    /// Terms that cannot be read, or that are bare variables, are dropped. Attributes within them
    /// have no effect, so this recursion is one deep.
    fn pattern(&mut self, read: fn(&mut Self) -> Result<Vec<Term>>) -> Option<Vec<Term>> {
        let bound = self.hidden.len();
        self.is_in_pattern = true;
        let terms = read(self);
        self.is_in_pattern = false;
        self.unbind(self.hidden.len() - bound);
        let terms = Vec::from_iter(terms.ok()?.into_iter().map(Term::positive));
        let is_variable = |&term: &Term| matches!(self.cx.table.op(term), Op::Variable(..));
        (!terms.is_empty() && !terms.iter().any(is_variable)).then_some(terms)
    }
}
