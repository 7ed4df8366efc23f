//! Contracts: where they may stand, and what only they can hold.
//!
//! The compiler does not see a contract, so it must add nothing that runs: among statements it
//! holds only clauses and `proof`, and among declarations only clauses, ghosts and rules.

use super::declarations::{Part, Place};
use super::{Parsed, Parser};
use crate::ast::{
    Clause, ClauseKind, Declaration, DeclarationKind, Expr, ExprKind, RoutineRole, Statement,
    StatementKind, VariableKind,
};
use crate::token::{CONTRACT_WORDS, Token};
use pasver_syntax::Diagnostic;

const STATEMENT_WORDS: [&str; 5] = ["assert", "measure", "proof", "state", "summary"];

fn clause_kind(token: &Token) -> Option<ClauseKind> {
    Some(match token {
        _ if token.is_word("entry") => ClauseKind::Entry,
        _ if token.is_word("exit") => ClauseKind::Exit,
        _ if token.is_word("invariant") => ClauseKind::Invariant,
        _ if token.is_word("depth") => ClauseKind::Depth,
        _ if token.is_word("raises") => ClauseKind::Raises,
        _ if token.is_word("abrupt") => ClauseKind::Abrupt,
        _ => return None,
    })
}

impl Parser<'_> {
    // Places

    /// The first token of the next contract, if that stands before the current token.
    fn contract_here(&mut self) -> Option<&Token> {
        if self.is_in_contract || self.has_given_up {
            return None;
        }
        self.refuse_contracts_before(self.position);
        let next = self.contracts.front()?;
        (next.before == self.position).then(|| &next.tokens[0])
    }

    /// Parses the next contract, calling `item` until its tokens are used up.
    fn within_contract(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) {
        let Some(contract) = self.contracts.pop_front() else {
            return;
        };
        let tokens = std::mem::replace(&mut self.tokens, contract.tokens);
        let position = std::mem::take(&mut self.position);
        self.is_in_contract = true;
        while !self.at_end() && item(self).is_ok() {}
        self.is_in_contract = false;
        (self.tokens, self.position) = (tokens, position);
    }

    /// Reports the contracts that were passed where none can stand.
    pub(super) fn refuse_contracts_before(&mut self, position: usize) {
        while let Some(passed) = self.contracts.pop_front_if(|next| next.before < position) {
            let span = passed.tokens[0].span;
            let error = Diagnostic::new("syntax", span, "a contract cannot stand here");
            self.report(error.help("put it between declarations or between statements"));
        }
    }

    pub(super) fn drop_contracts_before(&mut self, position: usize) {
        let count = (self.contracts).partition_point(|next| next.before < position);
        if !self.is_in_contract {
            self.contracts.drain(..count);
        }
    }

    // Among declarations

    /// The clauses that follow the heading of a routine that has no block.
    pub(super) fn clauses_after_heading(&mut self, clauses: &mut Vec<Clause>) -> Parsed<()> {
        while self.is_in_contract && clause_kind(self.token()).is_some() {
            clauses.push(self.clause()?);
        }
        while self.contract_here().and_then(clause_kind).is_some() {
            self.within_contract(|parser| parser.clause().map(|clause| clauses.push(clause)));
        }
        Ok(())
    }

    /// What contracts declare before the current token.
    pub(super) fn contract_declarations(
        &mut self,
        all: &mut Vec<Declaration>,
        mut clauses: Option<&mut Vec<Clause>>,
    ) {
        // Within a ghost routine or a rule, they need no comment of their own.
        while self.is_in_contract && self.at_contract_word() && !self.at("var") {
            let mark = self.mark();
            if let Err(failed) = self.contract_declaration(all, clauses.as_deref_mut()) {
                all.push(self.recovered(mark, Err(failed)));
            }
        }
        while self.contract_here().is_some() {
            self.within_contract(|parser| parser.contract_declaration(all, clauses.as_deref_mut()));
        }
    }

    fn at_contract_word(&self) -> bool {
        self.token().is_any_word(&CONTRACT_WORDS) && !self.peek(1).is_any(&[":", ",", "="])
    }

    fn contract_declaration(
        &mut self,
        all: &mut Vec<Declaration>,
        clauses: Option<&mut Vec<Clause>>,
    ) -> Parsed<()> {
        if clause_kind(self.token()).is_some() {
            let Some(clauses) = clauses else {
                return self.refuse("this clause must follow the heading of its routine");
            };
            clauses.push(self.clause()?);
        } else if self.accept("var") {
            all.push(self.ghost_variables()?);
            while self.token().is_name() && !self.at_contract_word() {
                all.push(self.ghost_variables()?);
            }
        } else if self.at_word("extra") {
            all.push(self.contract_routine(RoutineRole::Extra)?);
        } else if self.at_word("rule") {
            all.push(self.contract_routine(RoutineRole::Rule)?);
        } else {
            return self.expected(
                "`entry`, `exit`, `raises`, `invariant`, `depth`, `var`, `extra` or `rule`",
            );
        }
        Ok(())
    }

    fn clause(&mut self) -> Parsed<Clause> {
        let Some(kind) = clause_kind(self.token()) else {
            return self.expected("`entry`, `exit`, `raises`, `invariant` or `depth`");
        };
        let span = self.word().span;
        let (mut expressions, mut continues) = (Vec::new(), true);
        if kind == ClauseKind::Raises {
            let mark = self.mark();
            let classes = self.separated(",", Self::expression)?;
            expressions.push(self.node(mark, ExprKind::List(classes))?);
            continues = self.accept(":");
            if !continues {
                self.end_of_declaration()?;
            }
        }
        while continues {
            expressions.push(self.expression()?);
            self.end_of_declaration()?;
            continues = (self.at_operand() || self.token().is_any(&["if", "for"]))
                && !self.at_contract_word();
        }
        Ok(Clause {
            kind,
            span,
            expressions,
        })
    }

    fn ghost_variables(&mut self) -> Parsed<Declaration> {
        let mark = self.mark();
        let kind = self.entry(Part::Variables(VariableKind::Extra), Place::Block)?;
        self.node(mark, kind)
    }

    /// Reads the `extra` before a type. A ghost must have it, and a ghost routine's variable may.
    pub(super) fn variable_kind(&mut self, kind: VariableKind) -> Parsed<VariableKind> {
        if self.is_in_contract && self.accept_word("extra") {
            Ok(VariableKind::Extra)
        } else if kind == VariableKind::Extra {
            self.expected("`extra`, as in `var calls: extra integer`")
        } else {
            Ok(kind)
        }
    }

    fn contract_routine(&mut self, role: RoutineRole) -> Parsed<Declaration> {
        let mark = self.mark();
        let routine = self.routine(Place::Block, role)?;
        self.node(mark, DeclarationKind::Routine(routine))
    }

    // Among statements

    /// The statements of the contracts before the current token.
    pub(super) fn contract_statements(&mut self) -> Vec<Statement> {
        let mut all = Vec::new();
        while self.contract_here().is_some() {
            self.within_contract(|parser| {
                if !parser.at_clause_statement() {
                    return parser.expected("`assert`, `summary`, `state`, `measure` or `proof`");
                }
                all.push(parser.bare_statement()?);
                parser.end_of_declaration()
            });
        }
        all
    }

    /// In a contract these words are reserved at the start of a statement.
    fn at_clause_statement(&self) -> bool {
        self.is_in_contract && self.token().is_any_word(&STATEMENT_WORDS)
    }

    pub(super) fn clause_statement(&mut self) -> Parsed<Option<StatementKind>> {
        if !self.at_clause_statement() {
            return Ok(None);
        }
        Ok(Some(match &*self.word().key() {
            "assert" => StatementKind::Assert(self.assertions()?),
            "summary" => StatementKind::Summary(self.assertions()?),
            "state" => StatementKind::State(self.assertions()?),
            "measure" => {
                self.expect("(")?;
                StatementKind::Measure(self.expression_before(")")?)
            }
            _ => StatementKind::Proof(self.statement()?),
        }))
    }

    fn assertions(&mut self) -> Parsed<Vec<Expr>> {
        self.expect("(")?;
        let all = self.separated(",", Self::expression)?;
        self.expect(")")?;
        Ok(all)
    }

    // In expressions

    /// An operand that only a contract can hold, if one comes next.
    pub(super) fn contract_operand(&mut self) -> Parsed<Option<ExprKind>> {
        Ok(if !self.is_in_contract {
            None
        } else if self.accept_word("return") {
            Some(ExprKind::Return)
        } else if self.peek(1).is("(") && self.accept_word("defined") {
            Some(ExprKind::Defined(self.assertions()?))
        } else if self.accept("if") {
            let condition = self.expression_before("then")?;
            let yes = self.expression_before("else")?;
            Some(ExprKind::Conditional(condition, yes, self.expression()?))
        } else if self.accept("for") {
            Some(self.quantified()?)
        } else {
            None
        })
    }

    fn quantified(&mut self) -> Parsed<ExprKind> {
        let variable = self.name()?;
        self.expect(":")?;
        let mark = self.mark();
        let range = if self.peek(1).is_any_word(&["all", "some"]) {
            self.named_type()?
        } else {
            let kind = self.subrange()?;
            self.node(mark, kind)?
        };
        let is_universal = self.accept_word("all");
        if !is_universal && !self.accept_word("some") {
            return self.expected("`all` or `some`");
        }
        Ok(ExprKind::Quantified {
            variable,
            range,
            is_universal,
            body: self.expression()?,
        })
    }
}
