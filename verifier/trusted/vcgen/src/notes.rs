//! What is kept beside a unit to explain its failures. None of it enters the statement.

use pasver_certificates::{Copier, Table, Term, Unit};
use pasver_semantics::{BlockId, Time, TypeId, VariableId};
use pasver_syntax::Span;

/// The name of the function that stands for `mod` where an operand is negative.
pub const NEGATIVE_MOD: &str = "mod";

/// A block's unit, and its explanation.
pub struct Lowered {
    /// The statement.
    pub unit: Unit,
    /// The explanation.
    pub notes: Notes,
}

/// Why a goal has to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// What is read is defined.
    Defined,
    /// A subscript lies in this index type.
    Subscript(TypeId),
    /// A value lies in the type that it is assigned, passed or converted to.
    Range(TypeId),
    /// An operand, negation or quotient fits an integer.
    Overflow,
    /// A divisor is not zero.
    Divisor,
    /// Some CASE label matches.
    Case,
    /// Two VAR arguments differ in a subscript.
    Aliasing,
    /// A field's variant is the active one.
    Variant,
    /// A clause of ASSERT.
    Assert,
    /// A clause of SUMMARY.
    Summary,
    /// A written clause of STATE.
    State,
    /// The inferred clause of STATE with this index.
    InferredState(usize),
    /// STATE implies that the measure is not negative.
    MeasureBounded,
    /// The measure is from 0 to `maxint`.
    MeasureRange,
    /// The measure has fallen.
    MeasureFalls,
    /// A loop without a measure does not go round.
    NoMeasure,
    /// A clause of this block's ENTRY, or of its INVARIANT, holds at a call or INIT.
    Entry(BlockId),
    /// This input is defined at a call or INIT of this block.
    InputDefined(BlockId, VariableId),
    /// A clause of EXIT.
    Exit,
    /// A clause of EFFECT.
    Effect,
    /// This output or result is defined at the end.
    OutputDefined(VariableId),
    /// A clause of this block's INVARIANT.
    Invariant(BlockId),
    /// The callee's DEPTH is from 0 to `maxint`.
    DepthRange,
    /// The callee's DEPTH is less than the caller's.
    DepthFalls,
    /// This module has been initialised.
    Started(BlockId),
    /// This module has not been initialised yet.
    NotStarted(BlockId),
    /// RAISE is not reached.
    Raise,
    /// This rule holds.
    Rule(BlockId),
    /// The DEPTH of this definition or rule falls where it uses itself.
    Recursion(BlockId),
}

impl Reason {
    /// The stable name of the kind of check.
    pub fn kind(self) -> &'static str {
        use Reason::*;
        match self {
            Defined | InputDefined(..) | OutputDefined(_) => "defined",
            Subscript(_) => "subscript",
            Range(_) => "range",
            Overflow => "overflow",
            Divisor => "divisor",
            Case => "case",
            Aliasing => "aliasing",
            Variant => "variant",
            Assert => "assert",
            Summary => "summary",
            State | InferredState(_) => "state",
            MeasureBounded | MeasureRange | MeasureFalls | NoMeasure => "termination",
            Entry(_) => "entry",
            Exit => "exit",
            Effect => "effect",
            Invariant(_) => "invariant",
            DepthRange | DepthFalls => "depth",
            Started(_) | NotStarted(_) => "init",
            Raise => "raise",
            Rule(_) => "rule",
            Recursion(_) => "termination",
        }
    }

    /// Whether the user wrote the condition, so that it is a goal even when it is plainly true.
    pub(crate) fn is_written(self) -> bool {
        use Reason::*;
        matches!(
            self,
            Assert
                | Summary
                | State
                | InferredState(_)
                | Entry(_)
                | Exit
                | Effect
                | Invariant(_)
                | Rule(_)
                | Recursion(_)
        )
    }
}

/// One goal.
#[derive(Clone, Debug)]
pub struct Note {
    /// Why it has to hold.
    pub reason: Reason,
    /// Where it is reported.
    pub span: Span,
    /// A second place: the clause behind a call, or the statement that a clause is checked at.
    pub related: Option<Span>,
    /// The value that is out of range, if that is what the goal is about.
    pub subject: Option<(Term, TypeId)>,
    /// Indices into [`Notes::observations`]: what was read on the way to the goal.
    pub observations: Vec<usize>,
    /// How many of [`Notes::branches`] come before it.
    pub branches: usize,
}

/// The value that some text stands for at one moment.
#[derive(Clone, Debug)]
pub struct Observation {
    /// The text.
    pub span: Span,
    /// When it is read, if the text is only the variable's name and so does not say.
    pub implicit_time: Time,
    /// The variable that it is, or is a part of.
    pub variable: VariableId,
    /// Its type.
    pub ty: TypeId,
    /// Its words, as `spec/language.md` lays them out.
    pub words: Vec<Term>,
    /// The condition under which control gets there.
    pub path: Term,
}

/// A point where paths part, or where only a contract is known.
#[derive(Clone, Debug)]
pub struct Branch {
    /// What happens there.
    pub kind: BranchKind,
    /// The test, label, loop or call.
    pub span: Span,
    /// The condition under which control gets there.
    pub path: Term,
    /// What decides the way.
    pub test: Term,
    /// The new terms for what is forgotten or returned there.
    pub unknowns: Vec<Term>,
}

/// The kinds of [`Branch`].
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
    /// WAIT or SUMMARY forgets values.
    Forget,
}

/// A point that control is meant to be able to reach.
#[derive(Clone, Debug)]
pub struct Checkpoint {
    /// What has just been assumed, or is about to be proved.
    pub kind: CheckpointKind,
    /// Its text.
    pub span: Span,
    /// How many of the unit's items come before it.
    pub items: usize,
    /// The condition under which control gets there.
    pub path: Term,
}

/// The kinds of [`Checkpoint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckpointKind {
    /// After the invariants of the modules that export the routine.
    Invariant,
    /// After ENTRY.
    Entry,
    /// Before an ASSERT.
    Assertion,
}

/// Terms here belong to a draft table; [`Notes::import`] brings them to the unit's.
#[derive(Default)]
pub struct Notes {
    /// One for each goal of the unit.
    pub goals: Vec<Note>,
    /// The reads of variables.
    pub observations: Vec<Observation>,
    /// The block's inputs at its entry.
    pub inputs: Vec<Observation>,
    /// The reads of devices, in order.
    pub device_reads: Vec<Observation>,
    /// In the order of lowering, which on any one path is the order of execution.
    pub branches: Vec<Branch>,
    /// In the order of lowering.
    pub checkpoints: Vec<Checkpoint>,
    pub(crate) draft: Table,
    pub(crate) copier: Copier,
}

/// Copies terms of the notes into a table that starts as the unit's.
pub struct Importer<'a> {
    /// The unit's table and all that has been imported.
    pub table: Table,
    draft: &'a Table,
    copier: Copier,
}

impl Notes {
    /// Prepares to use the notes' terms together with those of `unit`.
    pub fn import(&self, unit: &Unit) -> Importer<'_> {
        Importer {
            table: unit.table.clone(),
            draft: &self.draft,
            copier: self.copier.clone(),
        }
    }
}

impl Importer<'_> {
    /// The term of [`Importer::table`] for a term of the notes.
    pub fn term(&mut self, term: Term) -> Term {
        self.copier.term(self.draft, &mut self.table, term)
    }
}
