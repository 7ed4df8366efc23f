//! What each kind of goal says, and why it is required.

use pasver_notes::Note;
use pasver_semantics::{BlockId, Origin, TypeId, VariableKind};
use pasver_syntax::{Role, Span};
use pasver_vcgen::{Loaded, Reason};

use super::builtins;
use crate::finding::{Ending, Finding, Severity};

const EXCERPT_CHARACTERS: usize = 70;

/// A span's text on one line, cut if it is long.
pub fn excerpt(loaded: &Loaded, span: Span) -> String {
    let text = loaded.sources.text(span);
    let words: Vec<&str> = text.split_whitespace().take(EXCERPT_CHARACTERS).collect();
    let line = words.join(" ");
    match line.char_indices().nth(EXCERPT_CHARACTERS) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line,
    }
}

/// The finding, without the values of a particular case.
pub fn finding(loaded: &Loaded, block: BlockId, note: &Note, ending: Ending) -> Finding {
    if let Origin::Unsupported(it) = &loaded.program[block].origin {
        return Finding {
            label: format!("`{}` is not analysed", loaded.program[block].name),
            ..Finding::new(
                Severity::Error,
                "unsupported",
                Some(it.span),
                it.message.clone(),
            )
        };
    }
    let (claim, why) = claim_and_reason(loaded, note);
    // That the default measures fail does not show that another would.
    let is_guess = matches!(note.reason, Reason::Recursion(law)
        if loaded.program.equation(law).is_some_and(|it| !it.has_depth));
    let ending = if is_guess && ending == Ending::Counterexample {
        Ending::Undecided
    } else {
        ending
    };
    let mut finding = Finding::new(
        Severity::Error,
        note.reason.kind(),
        Some(note.span),
        format!("cannot prove that {claim}"),
    );
    let related = match note.reason {
        Reason::Entry(_) | Reason::DepthRange | Reason::DepthFalls => "required here",
        Reason::Aliasing => "the second argument",
        Reason::Sharing => "this is passed by reference",
        _ => "it has to hold here",
    };
    finding.related = note.related.map(|span| (span, related.to_owned()));
    finding.help = match note.reason {
        Reason::Rule(_) if ending != Ending::Counterexample => Some("prove a more general or a simpler rule first, or give this one a DEPTH or hints".to_owned()),
        Reason::Recursion(_) => Some("DEPTH names the measure; arguments can be any integers, whatever their types, so test `n <= 0` rather than `n = 0`".to_owned()),
        _ if ending == Ending::OutOfBudget => Some("split the step with an ASSERT, or raise --budget".to_owned()),
        Reason::NoMeasure => Some("add `measure(e)` after the STATE, where `e` falls on each circuit and is never negative".to_owned()),
        Reason::MeasureBounded => Some("the loop's test is not known at the cut; repeat it in the STATE".to_owned()),
        Reason::OutputDefined(output) if loaded.program[output].kind != VariableKind::Result => {
            Some("if only part of it is set, or only sometimes, say so with `defined` in the contract".to_owned())
        }
        Reason::InputDefined(callee, input) => Some(partial_input(&loaded.program[callee].name, &loaded.program[input].name)),
        _ => None,
    };
    // The models of library units are no part of the user's text.
    let is_own = |span| loaded.sources.files()[loaded.sources.range(span).0].role != Role::Library;
    finding.related.take_if(|(span, _)| !is_own(*span));
    Finding {
        label: why,
        ending: Some(ending),
        ..finding
    }
}

pub fn partial_input(callee: &str, input: &str) -> String {
    format!(
        "if `{callee}` reads only what it has assigned, or only a part, say so in its contract: any `defined` of `{input}` there, such as `exit defined({input});`, replaces this condition"
    )
}

fn claim_and_reason(loaded: &Loaded, note: &Note) -> (String, String) {
    let (program, types) = (&loaded.program, &loaded.program.types);
    let text = excerpt(loaded, note.span);
    let clause = excerpt(loaded, note.related.unwrap_or(note.span));
    let name = |block: BlockId| &program[block].name;
    let range = |ty: TypeId| {
        types
            .range(ty)
            .map_or_else(|| types.show(ty), |_| types.show_range(ty))
    };
    let maxint = program.machine.integers().1;
    let plain = |claim: &str, why: &str| (claim.to_owned(), why.to_owned());
    let holds = |why: &str| (format!("`{text}` holds"), why.to_owned());
    match note.reason {
        Reason::Defined => (
            format!("`{text}` is defined"),
            "a variable must be assigned before it is read".to_owned(),
        ),
        Reason::Nil => (
            format!("`{text}` is not `nil`"),
            "a pointer that is followed or disposed of must have a cell".to_owned(),
        ),
        Reason::Dangling => (
            format!("the cell of `{text}` is live"),
            "it must not have been disposed of, nor hold a VAR argument of a running call"
                .to_owned(),
        ),
        Reason::Comparable => (
            format!("`{text}` is `nil` or its cell is live"),
            "a new cell may have the address of one that has been disposed of".to_owned(),
        ),
        Reason::Leak(heap) => (
            format!("all {} have been disposed of", program[heap].name),
            "no cell may be left at the end of the program".to_owned(),
        ),
        Reason::Handled => (
            format!("what `{text}` raises is handled"),
            "no handler takes it, and the routine may not pass it on".to_owned(),
        ),
        Reason::Abrupt => (
            format!("`{text}` holds where the routine is left by an exception or a `goto`"),
            "its callers rely on it".to_owned(),
        ),
        Reason::DepthLimit(routine) => (
            format!(
                "the DEPTH of `{}` is at most {}",
                program[routine].name,
                program[routine].depth_limit.unwrap_or(0)
            ),
            "no bound on this recursion is known".to_owned(),
        ),
        Reason::ShapeLaw => plain(
            "a law of lists and trees holds",
            "assertions about these cells use it",
        ),
        Reason::Subscript(index) => (
            format!("the subscript in `{text}` is in range"),
            format!("the subscript must lie in {}", range(index)),
        ),
        Reason::Range(ty) => (
            format!("the value in `{text}` is in range"),
            format!("the value must lie in {}", range(ty)),
        ),
        Reason::Item => (
            format!("the subscript in `{text}` is in range"),
            "the subscript must lie within the length".to_owned(),
        ),
        Reason::Sharing => (
            format!("`{clause}` has one name in the routine"),
            "the routine can also reach it as a global or through another argument, and changes it"
                .to_owned(),
        ),
        Reason::NoDepth => plain(
            "the recursion terminates",
            "the caller or the callee has no DEPTH",
        ),
        Reason::Unsupported => plain("the routine is modelled", "it is not"),
        Reason::Overflow(ty) => (
            format!("`{text}` does not overflow"),
            format!("the value must lie in {}", range(ty)),
        ),
        Reason::Divisor => (
            format!("the divisor in `{text}` is not zero"),
            "division by zero is a run-time error".to_owned(),
        ),
        Reason::Case => plain("some CASE label matches", "the selector must match a label"),
        Reason::Aliasing => plain(
            "two VAR arguments are different elements",
            "the routine assigns one of them",
        ),
        Reason::Variant => (
            format!("the variant of `{text}` is active"),
            "a field is used only while the tag selects it".to_owned(),
        ),
        Reason::Assert => holds("asserted here"),
        Reason::Summary => holds("SUMMARY proves what it keeps"),
        Reason::State => holds("STATE must hold on first arrival and after each circuit"),
        Reason::InferredState(_) => (
            format!("the inferred `{text}` holds"),
            "an inferred clause is proved like a written one".to_owned(),
        ),
        Reason::MeasureBounded => plain(
            "STATE keeps the measure from being negative",
            "the measure must be at least 0",
        ),
        Reason::MeasureRange => (
            "the measure is in range".to_owned(),
            format!("the measure must lie in 0..{maxint}"),
        ),
        Reason::MeasureFalls => plain(
            "the loop terminates",
            "the measure must fall on each circuit",
        ),
        Reason::NoMeasure => plain("the loop terminates", "it can go round, and has no MEASURE"),
        Reason::Entry(callee)
            if let Some(claim) = builtins::requirement(program, callee, &clause) =>
        {
            plain(claim, "this operation requires it")
        }
        Reason::Entry(callee) => (
            format!("`{clause}` holds on entry to `{}`", name(callee)),
            "the caller must establish it".to_owned(),
        ),
        Reason::InputDefined(callee, input) => {
            let is_formal = program[callee].parameters.contains(&input);
            let what = if is_formal { "the argument for " } else { "" };
            let (input, callee) = (&program[input].name, name(callee));
            (
                format!("{what}`{input}` is defined on entry to `{callee}`"),
                format!("`{callee}` reads it, so it must be wholly defined"),
            )
        }
        Reason::Exit => (
            format!("`{text}` holds at the end"),
            "promised to the callers".to_owned(),
        ),
        Reason::Effect => (
            format!("`{text}` holds at the end"),
            "promised to the module's clients".to_owned(),
        ),
        Reason::OutputDefined(output) if program[output].kind == VariableKind::Result => (
            format!("`{}` sets its result", program[output].name),
            "a function must set its result on every path".to_owned(),
        ),
        Reason::OutputDefined(output) => (
            format!("`{}` is defined at the end", program[output].name),
            "what a routine assigns must be wholly defined when it ends".to_owned(),
        ),
        Reason::Invariant(owner) => holds(&format!(
            "an INVARIANT must hold whenever control leaves `{}`",
            name(owner)
        )),
        Reason::DepthRange => (
            "the callee's DEPTH is in range".to_owned(),
            format!("the depth must lie in 0..{maxint}"),
        ),
        Reason::DepthFalls => plain(
            "the recursion terminates",
            "the depth must be less than the caller's",
        ),
        Reason::Started(module) => (
            format!("`{}` has been initialised", name(module)),
            "its INIT must come before this".to_owned(),
        ),
        Reason::NotStarted(module) => (
            format!("`{}` is initialised only once", name(module)),
            "it may be initialised already".to_owned(),
        ),
        Reason::Rule(rule) => (
            format!("the rule `{}` holds", name(rule)),
            "a rule must hold for all values of its variables".to_owned(),
        ),
        Reason::Recursion(law) => (
            format!("the recursion of `{}` terminates", name(law)),
            "a measure that is not negative must fall at each recursive call".to_owned(),
        ),
        Reason::Raise if program.mode.is_some() => plain(
            "this cannot be reached",
            "it stops the program with an error",
        ),
        Reason::Raise => plain(
            "RAISE cannot be reached",
            "exceptions are only for hardware faults",
        ),
    }
}

/// Adds the offending value to the reason.
pub fn with_subject(reason: Reason, why: &str, value: &str) -> String {
    match reason {
        Reason::MeasureFalls | Reason::DepthFalls => format!("{why}, and can still be {value}"),
        _ => format!("{why}, and can be {value}"),
    }
}
