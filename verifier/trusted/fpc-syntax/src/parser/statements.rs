//! Statements.

use super::{Parsed, Parser};
use crate::ast::{CaseArm, ExprKind, Handler, Node, Operator, Statement, StatementKind};
use crate::token::TokenKind;

/// What ends a list of statements.
const CLOSERS: [&str; 5] = ["end", "until", "except", "finally", "finalization"];

const UPDATES: [(&str, Operator); 4] = [
    ("+=", Operator::Plus),
    ("-=", Operator::Minus),
    ("*=", Operator::Times),
    ("/=", Operator::Slash),
];

impl Parser<'_> {
    /// The statement of a routine or program.
    pub(super) fn body(&mut self) -> Parsed<Statement> {
        if !self.token().is_any(&["begin", "asm"]) {
            return self.expected("`begin`");
        }
        self.bare_statement()
    }

    /// Statements up to a closing word, with the contracts among them.
    pub(super) fn statements(&mut self) -> Vec<Statement> {
        let mut all = Vec::new();
        loop {
            all.extend(self.contract_statements());
            if self.at_end() || self.token().is_any(&CLOSERS) {
                return all;
            }
            if self.accept(";") {
                continue;
            }
            let mark = self.mark();
            match self.bare_statement() {
                Ok(statement) => {
                    let is_empty = self.position == mark.position;
                    all.extend((!is_empty).then_some(statement));
                    if self.at_end() || self.at(";") || self.token().is_any(&CLOSERS) {
                        continue;
                    }
                    let _: Parsed<()> = self.expected("`;` or the end of the statements");
                    // If only a semicolon is missing, the next statement can be read.
                    if !is_empty && self.token().is_name() {
                        continue;
                    }
                    self.skip_statement();
                }
                Err(_) => {
                    self.skip_statement();
                    let (kind, span) = (Box::new(StatementKind::Invalid), self.span_from(mark));
                    all.push(Node { kind, span });
                }
            }
        }
    }

    fn skip_statement(&mut self) {
        self.skip_to(&[&[";"][..], &CLOSERS].concat());
    }

    /// A statement where only one can stand, together with the contracts before it.
    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        self.statement_before(&[])
    }

    /// Also takes the contracts after it, if one of `followers` comes next. Other contracts after it
    /// belong to the list around it.
    fn statement_before(&mut self, followers: &[&str]) -> Parsed<Statement> {
        let mark = self.mark();
        let mut all = self.contract_statements();
        let statement = self.bare_statement()?;
        let later = if self.token().is_any(followers) {
            self.contract_statements()
        } else {
            Vec::new()
        };
        if all.is_empty() && later.is_empty() {
            return Ok(statement);
        }
        if !matches!(*statement.kind, StatementKind::Empty) {
            all.push(statement);
        }
        all.extend(later);
        self.node(mark, StatementKind::Compound(all))
    }

    pub(super) fn bare_statement(&mut self) -> Parsed<Statement> {
        self.nested(|parser| {
            let mark = parser.mark();
            let kind = match parser.clause_statement()? {
                Some(kind) => kind,
                None => parser.statement_kind()?,
            };
            parser.node(mark, kind)
        })
    }

    fn statement_kind(&mut self) -> Parsed<StatementKind> {
        let is_label = self.token().is_name() || self.token().kind == TokenKind::Integer;
        Ok(if is_label && self.peek(1).is(":") {
            let label = self.label()?;
            self.advance();
            StatementKind::Labelled(label, self.statement()?)
        } else if self.accept("begin") {
            StatementKind::Compound(self.statements_before("end")?)
        } else if self.accept("if") {
            let condition = self.expression_before("then")?;
            let yes = self.statement_before(&["else"])?;
            StatementKind::If(condition, yes, self.after("else", Self::statement)?)
        } else if self.accept("case") {
            self.case()?
        } else if self.accept("while") {
            StatementKind::While(self.expression_before("do")?, self.statement()?)
        } else if self.accept("repeat") {
            StatementKind::Repeat(self.statements_before("until")?, self.expression()?)
        } else if self.accept("for") {
            self.for_loop()?
        } else if self.accept("with") {
            let records = self.separated(",", Self::expression)?;
            self.expect("do")?;
            StatementKind::With(records, self.statement()?)
        } else if self.accept("goto") {
            StatementKind::Goto(self.label()?)
        } else if self.accept("raise") {
            self.raise()?
        } else if self.accept("try") {
            self.try_block()?
        } else if self.accept("asm") {
            self.assembler()?
        } else if self.at_operand() {
            self.simple_statement()?
        } else {
            StatementKind::Empty
        })
    }

    fn statements_before(&mut self, closer: &str) -> Parsed<Vec<Statement>> {
        let statements = self.statements();
        self.expect(closer)?;
        Ok(statements)
    }

    fn simple_statement(&mut self) -> Parsed<StatementKind> {
        let target = self.expression()?;
        if self.accept(":=") {
            return Ok(StatementKind::Assign(target, self.expression()?));
        }
        if let Some((_, operator)) = UPDATES.iter().find(|update| self.accept(update.0)) {
            return Ok(StatementKind::Update(*operator, target, self.expression()?));
        }
        match *target.kind {
            ExprKind::Binary(Operator::Equal, ..) => {
                self.refuse_at(target.span, "this is a comparison; an assignment has `:=`")
            }
            ExprKind::Binary(..) | ExprKind::Unary(..) => {
                self.refuse_at(target.span, "an operation is no statement")
            }
            _ => Ok(StatementKind::Call(target)),
        }
    }

    fn case(&mut self) -> Parsed<StatementKind> {
        const AFTER_ARMS: [&str; 3] = ["else", "otherwise", "end"];
        let selector = self.expression_before("of")?;
        let mut arms = Vec::new();
        while !self.token().is_any(&AFTER_ARMS) {
            let mark = self.mark();
            let labels = self.separated(",", Self::element)?;
            self.expect(":")?;
            let body = self.statement_before(&[";", "else", "otherwise", "end"])?;
            let span = self.span_from(mark);
            arms.push(CaseArm { labels, body, span });
            if !self.token().is_any(&AFTER_ARMS) {
                self.expect(";")?;
            }
            while self.accept(";") {}
        }
        let has_otherwise = self.accept("else") || self.accept("otherwise");
        let otherwise = has_otherwise.then(|| self.statements());
        self.expect("end")?;
        Ok(StatementKind::Case {
            selector,
            arms,
            otherwise,
        })
    }

    fn for_loop(&mut self) -> Parsed<StatementKind> {
        let variable = self.operand()?;
        if self.accept("in") {
            return Ok(StatementKind::ForIn {
                variable,
                collection: self.expression_before("do")?,
                body: self.statement()?,
            });
        }
        self.expect(":=")?;
        let first = self.expression()?;
        let is_upward = self.accept("to");
        if !is_upward && !self.accept("downto") {
            return self.expected("`to` or `downto`");
        }
        Ok(StatementKind::For {
            variable,
            first,
            is_upward,
            last: self.expression_before("do")?,
            body: self.statement()?,
        })
    }

    fn raise(&mut self) -> Parsed<StatementKind> {
        let mut operands = Vec::new();
        if self.at_operand() {
            operands.push(self.expression()?);
            if self.accept_word("at") {
                operands.push(self.expression()?);
                operands.extend(self.after(",", Self::expression)?);
            }
        }
        Ok(StatementKind::Raise(operands))
    }

    fn try_block(&mut self) -> Parsed<StatementKind> {
        let body = self.statements();
        if self.accept("finally") {
            let cleanup = self.statements_before("end")?;
            return Ok(StatementKind::TryFinally(body, cleanup));
        }
        if !self.accept("except") {
            return self.expected("`except` or `finally`");
        }
        let mut handlers = Vec::new();
        while self.at_word("on") && self.peek(1).is_name() {
            handlers.push(self.handler()?);
            while self.accept(";") {}
        }
        let otherwise = (handlers.is_empty() || self.accept("else")).then(|| self.statements());
        self.expect("end")?;
        Ok(StatementKind::TryExcept {
            body,
            handlers,
            otherwise,
        })
    }

    fn handler(&mut self) -> Parsed<Handler> {
        let mark = self.mark();
        self.advance();
        let variable = self.peek(1).is(":").then(|| self.word());
        self.advance_if(variable.is_some());
        let class = self.ty()?;
        self.expect("do")?;
        Ok(Handler {
            variable,
            class,
            body: self.statement()?,
            span: self.span_from(mark),
        })
    }

    fn assembler(&mut self) -> Parsed<StatementKind> {
        let mut words = Vec::new();
        while !self.at_end() && !self.at("end") {
            let is_name = self.token().is_name();
            let word = self.word();
            words.extend(is_name.then_some(word));
        }
        self.expect("end")?;
        let mut registers = Vec::new();
        if self.accept("[") {
            registers = self.list("]", Self::expression)?;
        }
        Ok(StatementKind::Asm { words, registers })
    }
}
