//! Typed statements.

use pasver_syntax::Span;

use crate::expr::{Call, Expr, Place};
use crate::program::{BlockId, VariableId};

/// A statement. Compound and empty statements have been flattened away.
#[derive(Clone, Debug)]
pub struct Statement {
    /// What it does.
    pub kind: StatementKind,
    /// Its text.
    pub span: Span,
}

/// The forms of statement.
#[derive(Clone, Debug)]
pub enum StatementKind {
    /// The value is computed first.
    Assign(Place, Expr),
    /// A procedure call.
    Call(Call),
    /// A condition and two branches.
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// A selector, and arms with their labels.
    Case(Expr, Vec<(Vec<i64>, Vec<Statement>)>),
    /// WHILE, REPEAT or FOR.
    Loop(Box<Loop>),
    /// WITH.
    With(With),
    /// Ghost code.
    Proof(Vec<Statement>),
    /// ASSERT.
    Assert(Vec<Expr>),
    /// SUMMARY.
    Summary(Vec<Expr>),
    /// Runs a module's body.
    Init(BlockId),
    /// WAIT for a signal.
    Wait(VariableId),
    /// SEND a signal.
    Send(VariableId),
    /// RAISE.
    Raise,
}

/// A WITH statement.
#[derive(Clone, Debug)]
pub struct With {
    /// Each subscript of the selectors, and the variable that saves it for the body's places.
    pub subscripts: Vec<(VariableId, Expr)>,
    /// The records that it opens, from the left, in terms of those variables.
    pub records: Vec<Place>,
    /// Its body.
    pub body: Vec<Statement>,
}

/// A loop, whose body is split where it is cut: at STATE, or else at MEASURE, or else at its end.
#[derive(Clone, Debug)]
pub struct Loop {
    /// How it goes round.
    pub kind: LoopKind,
    /// `while true` or `until false`.
    pub is_infinite: bool,
    /// The loop's first keyword.
    pub keyword: Span,
    /// The body up to the cut.
    pub before: Vec<Statement>,
    /// The body after the cut.
    pub after: Vec<Statement>,
    /// The written STATE statement.
    pub state_span: Option<Span>,
    /// Its clauses.
    pub state: Vec<Expr>,
    /// The written MEASURE statement and its expression.
    pub measure: Option<(Span, Expr)>,
    /// More clauses of the STATE. They do not count as reads.
    pub inferred_state: Vec<Expr>,
    /// The measure, where none is written.
    pub inferred_measure: Option<Expr>,
}

/// The kinds of loop.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub enum LoopKind {
    While(Expr),
    /// The condition of UNTIL.
    Repeat(Expr),
    For {
        variable: VariableId,
        first: Expr,
        is_upward: bool,
        last: Expr,
    },
}

impl Loop {
    /// The written or inferred measure, and where a failure of it is reported.
    pub fn any_measure(&self) -> Option<(Span, &Expr)> {
        let written = self.measure.as_ref().map(|(span, it)| (*span, it));
        written.or(self.inferred_measure.as_ref().map(|it| (it.span, it)))
    }
}

impl Statement {
    /// The lists of statements directly inside this one.
    pub fn bodies(&self) -> Vec<&[Statement]> {
        match &self.kind {
            StatementKind::If(_, yes, no) => vec![yes, no],
            StatementKind::Case(_, arms) => arms.iter().map(|(_, arm)| &arm[..]).collect(),
            StatementKind::Loop(it) => vec![&it.before, &it.after],
            StatementKind::With(With { body, .. }) | StatementKind::Proof(body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// The expressions that this statement itself executes, not those of its bodies.
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Assign(target, value) => target.subscripts().chain([value]).collect(),
            StatementKind::Call(call) => call.arguments.iter().collect(),
            StatementKind::If(test, ..) | StatementKind::Case(test, _) => vec![test],
            StatementKind::Loop(it) => match &it.kind {
                LoopKind::While(test) | LoopKind::Repeat(test) => vec![test],
                LoopKind::For { first, last, .. } => vec![first, last],
            },
            StatementKind::With(it) => it.subscripts.iter().map(|(_, e)| e).collect(),
            _ => Vec::new(),
        }
    }

    /// The written assertions and measure of this statement itself.
    pub fn assertions(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Assert(all) | StatementKind::Summary(all) => all.iter().collect(),
            StatementKind::Loop(it) => it
                .state
                .iter()
                .chain(it.measure.iter().map(|m| &m.1))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// The calls that this statement itself executes.
    pub fn calls(&self) -> Vec<&Call> {
        let mut calls: Vec<&Call> = self.operands().into_iter().flat_map(Expr::calls).collect();
        if let StatementKind::Call(call) = &self.kind {
            calls.push(call);
        }
        calls
    }

    /// These statements and all within them, in the order of the source.
    pub fn all_within(statements: &[Statement]) -> Vec<&Statement> {
        let (mut all, mut pending) = (Vec::new(), Vec::from_iter(statements.iter().rev()));
        while let Some(statement) = pending.pop() {
            all.push(statement);
            pending.extend(statement.bodies().into_iter().flatten().rev());
        }
        all
    }
}
