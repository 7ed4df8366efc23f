//! Why each goal has to hold.

use pasver_semantics::{BlockId, TypeId, VariableId};

/// Why a goal has to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    /// What is read is defined.
    Defined,
    /// A subscript lies in this index type.
    Subscript(TypeId),
    /// A subscript lies within the length of its sequence.
    Item,
    /// A value lies in the type that it is assigned, passed or converted to.
    Range(TypeId),
    /// An operand or result fits the integers that the machine computes with.
    Overflow(TypeId),
    /// A divisor is not zero.
    Divisor,
    /// Some CASE label matches.
    Case,
    /// Two VAR arguments differ in a subscript.
    Aliasing,
    /// An argument shares no storage with another, or with a global of the callee.
    Sharing,
    /// A field's variant is the active one.
    Variant,
    /// A pointer that is followed is not `nil`.
    Nil,
    /// Its cell is live.
    Dangling,
    /// A pointer that is compared with another is `nil`, or its cell is live.
    Comparable,
    /// None of these cells is live at the end of the program.
    Leak(VariableId),
    /// A step in the proof of a law of lists or trees.
    ShapeLaw,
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
    /// A recursive call has a DEPTH to fall.
    NoDepth,
    /// A chain of recursive calls that starts at this routine is no longer than is claimed.
    DepthLimit(BlockId),
    /// What is thrown is handled, or may leave the routine.
    Handled,
    /// A clause for a routine that is left by an exception or a `goto`.
    Abrupt,
    /// The block is modelled.
    Unsupported,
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
            Subscript(_) | Item => "subscript",
            Range(_) => "range",
            Overflow(_) => "overflow",
            Divisor => "divisor",
            Case => "case",
            Aliasing | Sharing => "aliasing",
            Variant => "variant",
            Nil | Dangling | Comparable => "pointer",
            Leak(_) => "leak",
            Assert => "assert",
            Summary => "summary",
            State | InferredState(_) => "state",
            MeasureBounded | MeasureRange | MeasureFalls | NoMeasure => "termination",
            Entry(_) => "entry",
            Exit | Abrupt => "exit",
            Effect => "effect",
            Invariant(_) => "invariant",
            DepthRange | DepthFalls | NoDepth => "depth",
            Started(_) | NotStarted(_) => "init",
            Raise => "raise",
            Handled => "exception",
            DepthLimit(_) => "stack",
            Unsupported => "unsupported",
            Rule(_) | ShapeLaw => "rule",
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
                | Abrupt
                | Effect
                | Invariant(_)
                | Rule(_)
                | Recursion(_)
        )
    }
}
