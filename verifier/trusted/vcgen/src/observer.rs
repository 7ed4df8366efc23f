//! What the lowering tells whoever listens. An observer gives no answer and can change no term, so
//! a statement is the same with any observer or none.

use pasver_certificates::{Copier, Table, Term};
use pasver_semantics::{Assertion, BlockId, Boundary, Place, Time, TypeId, VariableId};
use pasver_syntax::Span;
use rustc_hash::FxHashMap;

use crate::reason::Reason;

/// The name of the function that stands for `mod` where an operand is negative.
pub const NEGATIVE_MOD: &str = "mod";

/// Listens to the lowering of one block. All terms belong to the table of the [`Draft`].
pub trait Observer {
    /// Events come in the order of lowering, which on any one path is that of execution.
    fn notice(&mut self, at: Point, event: Event<'_>);
}

impl Observer for () {
    fn notice(&mut self, _: Point, _: Event<'_>) {}
}

/// Where the lowering is.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    /// The condition under which control gets here.
    pub path: Term,
    /// An index into [`Draft::items_before`].
    pub mark: usize,
}

/// What the lowering meets. Values are words, as `spec/language.md` lays them out.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// A statement begins, or a loop's test or cut, or the end of the block.
    Step,
    /// The events up to [`Event::ClauseEnd`] belong to one assertion.
    Clause,
    /// See [`Event::Clause`].
    ClauseEnd,
    /// A parameter or global variable at the block's entry.
    Input(VariableId, &'a [Term]),
    /// A place is looked at.
    Read(&'a Place, &'a [Term]),
    /// A variable is looked at as a whole: by a quantifier, or as the parameter of a law.
    Whole(VariableId, Time, &'a [Term]),
    /// Paths part, by this test, or only a contract is known.
    Branch(BranchKind, Span, Term),
    /// The last branch forgets or returns these.
    Unknown(&'a [Term]),
    /// Control is meant to be able to get here.
    Checkpoint(CheckpointKind, Span),
    /// The values of the [`Probes`] of a boundary.
    Probed(Boundary, Moment, &'a [Term]),
    /// The next goal of the unit, and what it claims of the present path.
    Goal(Obligation<'a>, Term),
}

/// What a goal stands for.
#[derive(Clone, Copy, Debug)]
pub struct Obligation<'a> {
    /// Why it has to hold.
    pub reason: Reason,
    /// Where it is reported.
    pub span: Span,
    /// A second place: the clause behind a call, or the statement that a clause is checked at.
    pub related: Option<Span>,
    /// What it is about.
    pub subject: Option<Subject<'a>>,
}

/// What a goal is about.
#[derive(Clone, Copy, Debug)]
pub enum Subject<'a> {
    /// A scalar that has to lie in a range.
    Value(Term, TypeId),
    /// A variable that has to be defined.
    Variable(VariableId, &'a [Term]),
}

impl<'a> Obligation<'a> {
    pub(crate) fn new(reason: Reason, span: Span) -> Obligation<'a> {
        Obligation {
            reason,
            span,
            related: None,
            subject: None,
        }
    }

    pub(crate) fn related(self, related: Option<Span>) -> Obligation<'a> {
        Obligation { related, ..self }
    }

    pub(crate) fn about(self, subject: Subject<'a>) -> Obligation<'a> {
        let subject = Some(subject);
        Obligation { subject, ..self }
    }
}

/// The kinds of [`Event::Branch`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BranchKind {
    /// The condition of IF, WHILE, UNTIL or a conditional expression.
    Test,
    /// A CASE arm is chosen, or passed by.
    Arm,
    /// True if the path resumes at the loop's cut, false if it enters the loop for the first time.
    Resume,
    /// A FOR loop runs its body once more, or ends.
    Count,
    /// This block runs.
    Call(BlockId),
    /// True if this call throws.
    Throw,
    /// WAIT or SUMMARY forgets values.
    Forget,
}

/// The kinds of [`Event::Checkpoint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckpointKind {
    /// After the invariants of the modules that export the routine.
    Invariant,
    /// After ENTRY.
    Entry,
    /// Before an ASSERT.
    Assertion,
}

/// The scalars whose values at each boundary are wanted. A statement that enters a
/// certificate is lowered with none.
pub type Probes<'a> = &'a FxHashMap<Boundary, Vec<Assertion>>;

/// The two sides of a boundary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// Where its clauses are assumed: a loop resumes, a routine starts, or a call has returned.
    Assumed,
    /// Where they are required: on arrival at a cut, at a call, or at the end of a routine.
    Required,
}

/// What connects the terms and points that an observer saw with the finished unit.
#[derive(Default)]
pub struct Draft {
    /// Every term that was made.
    pub table: Table,
    /// What made the unit's table from that.
    pub copier: Copier,
    /// For each [`Point::mark`], how many of the unit's items come before it.
    pub items_before: Vec<usize>,
}
