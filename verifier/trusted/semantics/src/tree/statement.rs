//! Typed statements.

use pasver_syntax::Span;

use super::Sealed;
use super::assertion::{Assertion, Measure};
use super::expr::{Call, Expr};
use super::place::Place;
use crate::program::{BlockId, VariableId};
use crate::types::Int;

/// A statement with its checks. Compound and empty statements have been flattened away.
pub type Statement = Sealed<StatementNode>;

/// What a [`Statement`] holds.
#[derive(Clone, Debug)]
pub struct StatementNode {
    /// What it does.
    pub kind: StatementKind,
    /// Its text.
    pub span: Span,
}

/// Names the end of a [`StatementKind::Labelled`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Label(pub u32);

/// The ranges of an arm's labels, and its statements.
pub type Arm = (Vec<(Int, Int)>, Vec<Statement>);

/// The label that every value matches.
pub const OTHERWISE: (Int, Int) = (Int::MIN, Int::MAX);

/// The forms of statement.
#[derive(Clone, Debug)]
pub enum StatementKind {
    /// The value is computed first.
    Assign(Place, Expr),
    /// A procedure call.
    Call(Call),
    /// A condition and two branches.
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// A selector, and arms of which the first that matches runs.
    Case(Expr, Vec<Arm>),
    /// WHILE, REPEAT or FOR.
    Loop(Box<Loop>),
    /// WITH.
    With(With),
    /// Statements that a `Leave` within them may end early.
    Labelled(Label, Vec<Statement>),
    /// Goes on after the innermost statement around this one that has the label. That is a `break`,
    /// a `continue` or a forward `goto`, by where the label stands.
    Leave(Label),
    /// Ghost code.
    Proof(Vec<Statement>),
    /// ASSERT.
    Assert(Vec<Assertion>),
    /// SUMMARY.
    Summary(Vec<Assertion>),
    /// Runs a module's body.
    Init(BlockId),
    /// WAIT for a signal.
    Wait(VariableId),
    /// SEND a signal.
    Send(VariableId),
    /// RAISE, or anything else that must not be reached.
    Raise,
    /// A condition in code that has to be true, and that the compiler may leave out.
    Require(Expr),
    /// Makes one of these cells live that never was, and saves a pointer to it.
    #[allow(missing_docs)]
    New {
        heap: VariableId,
        pointer: VariableId,
        /// Those of a shared dynamic array.
        contents: Option<Expr>,
    },
    /// Ends the life of the cell whose contents these are.
    Dispose(Place),
    /// Leaves by an exception, or by a `goto` out of the routine.
    Throw(Box<Throw>),
    /// Catches some of those.
    Try(Box<Try>),
    /// Ends the routine.
    Return,
    /// Ends the program, with no error.
    Stop,
}

/// Ranges of the numbers that stand for classes of exception, and for labels outside a routine.
pub type Codes = Vec<(Int, Int)>;

/// Control goes to the innermost [`Try`] around it, or else back to the caller.
#[derive(Clone, Debug)]
pub struct Throw {
    /// Which exception or label.
    pub code: Expr,
    /// A string that goes with it.
    pub message: Option<Expr>,
    /// Whether it stands for a failure that is assumed to happen only where it is handled.
    pub is_assumed_handled: bool,
}

/// What no arm matches is thrown on.
#[derive(Clone, Debug)]
pub struct Try {
    /// What may throw.
    pub body: Vec<Statement>,
    /// Gets the code.
    pub code: VariableId,
    /// Gets the message.
    pub message: Option<VariableId>,
    /// The first that matches the code runs.
    pub arms: Vec<Arm>,
    /// False if the arms only put the throw off, as for `finally`.
    pub handles: bool,
    /// The variables that a throw leaves undefined.
    pub spoilt: Vec<VariableId>,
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
    /// Whether it needs a measure.
    pub must_end: bool,
    /// The loop's first keyword.
    pub keyword: Span,
    /// The body up to the cut.
    pub before: Vec<Statement>,
    /// The body after the cut.
    pub after: Vec<Statement>,
    /// The written STATE statement.
    pub state_span: Option<Span>,
    /// Its clauses.
    pub state: Vec<Assertion>,
    /// The written MEASURE statement and its expression.
    pub measure: Option<(Span, Measure)>,
    /// More clauses of the STATE. They do not count as reads.
    pub inferred_state: Vec<Assertion>,
    /// The measure, where none is written.
    pub inferred_measure: Option<Measure>,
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
    pub fn any_measure(&self) -> Option<(Span, &Measure)> {
        let written = self.measure.as_ref().map(|(span, it)| (*span, it));
        let inferred = self.inferred_measure.as_ref();
        written.or(inferred.map(|it| (it.value().span, it)))
    }

    /// The written clauses of the STATE, then the inferred ones.
    pub fn any_state(&self) -> impl Iterator<Item = &Assertion> + Clone {
        self.state.iter().chain(&self.inferred_state)
    }
}

impl Statement {
    /// The lists of statements directly inside this one.
    pub fn bodies(&self) -> Vec<&[Statement]> {
        match &self.kind {
            StatementKind::If(_, yes, no) => vec![yes, no],
            StatementKind::Case(_, arms) => arms.iter().map(|(_, arm)| &arm[..]).collect(),
            StatementKind::Loop(it) => vec![&it.before, &it.after],
            StatementKind::Try(it) => {
                let arms = it.arms.iter().map(|(_, arm)| &arm[..]);
                [&it.body[..]].into_iter().chain(arms).collect()
            }
            StatementKind::With(With { body, .. })
            | StatementKind::Labelled(_, body)
            | StatementKind::Proof(body) => vec![body],
            StatementKind::Assign(..)
            | StatementKind::Call(_)
            | StatementKind::Leave(_)
            | StatementKind::Assert(_)
            | StatementKind::Summary(_)
            | StatementKind::Init(_)
            | StatementKind::Wait(_)
            | StatementKind::Send(_)
            | StatementKind::Require(_)
            | StatementKind::New { .. }
            | StatementKind::Dispose(_)
            | StatementKind::Throw(_)
            | StatementKind::Return
            | StatementKind::Stop
            | StatementKind::Raise => Vec::new(),
        }
    }

    /// The expressions that this statement itself executes, not those of its bodies.
    pub fn operands(&self) -> Vec<&Expr> {
        match &self.kind {
            StatementKind::Assign(target, value) => target.subscripts().chain([value]).collect(),
            StatementKind::Call(call) => call.arguments.iter().collect(),
            StatementKind::New { contents, .. } => contents.iter().collect(),
            StatementKind::Dispose(cell) => cell.subscripts().collect(),
            StatementKind::Throw(it) => it.message.iter().chain([&it.code]).collect(),
            StatementKind::If(test, ..)
            | StatementKind::Case(test, _)
            | StatementKind::Require(test) => vec![test],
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
        let (clauses, measure) = match &self.kind {
            StatementKind::Assert(all) | StatementKind::Summary(all) => (all, None),
            StatementKind::Loop(it) => (&it.state, it.measure.as_ref()),
            _ => return Vec::new(),
        };
        let all = clauses.iter().chain(measure.map(|(_, it)| it.value()));
        all.map(|assertion| &**assertion).collect()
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
