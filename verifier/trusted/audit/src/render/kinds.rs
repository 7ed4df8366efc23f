//! What each kind of goal requires, in plain words.

/// Empty for a kind that no generator of this release gives.
pub fn requirement_of(kind: &str) -> &'static str {
    match kind {
        "aliasing" => "Arguments share no storage that the callee changes",
        "assert" => "An assertion holds",
        "case" => "Some label of a CASE matches",
        "defined" => "What is read, passed or returned has been assigned",
        "depth" => "A recursion ends",
        "divisor" => "A divisor is not zero",
        "effect" => "An EFFECT clause holds",
        "entry" => "A call meets the callee's precondition (ENTRY)",
        "exception" => "An exception is handled, or may leave its routine",
        "exit" => "A routine meets its postcondition (EXIT)",
        "init" => "A module is initialised once, before it is used",
        "invariant" => "An INVARIANT holds where control leaves",
        "leak" => "Every cell is disposed of by the program's end",
        "overflow" => "Arithmetic does not overflow",
        "pointer" => "A pointer that is used is neither nil nor dangling",
        "raise" => "A statement that stops with an error is never reached",
        "range" => "A value fits the type that receives it",
        "rule" => "A rule that other proofs use is true",
        "stack" => "A recursion is no deeper than the bound on the stack allows",
        "state" => "A loop's invariant (STATE) holds on every circuit",
        "subscript" => "An index lies within its array or string",
        "summary" => "A SUMMARY clause holds",
        "termination" => "A loop, or a recursive definition, ends",
        "unsat" => "A query's assertions cannot all hold",
        "unsupported" => "A routine uses only what is modelled",
        "variant" => "A field is used only while its variant is active",
        _ => "",
    }
}
