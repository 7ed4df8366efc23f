//! Inferred clauses: showing them, and explaining a failure that rests on them.

use pasver_infer::{Clauses, loops_of};
use pasver_notes::{Note, Notes};
use pasver_semantics::{Assertion, BlockId, Call, Loop, Statement, Variables};
use pasver_syntax::{Role, Span};
use pasver_vcgen::{Loaded, Reason};

use super::wording::excerpt;
use crate::finding::{Ending, Finding, Severity};

/// The most loops, and the most clauses of each, that an error lists.
const LISTED_LOOPS: usize = 2;
const LISTED_CLAUSES: usize = 8;

fn texts<'a>(loaded: &Loaded, clauses: impl IntoIterator<Item = &'a Assertion>) -> Vec<String> {
    let text = |clause: &Assertion| loaded.sources.text(clause.span).to_owned();
    clauses.into_iter().map(text).collect()
}

pub fn is_inferred(loaded: &Loaded, clause: &Assertion) -> bool {
    let file = loaded.sources.range(clause.span).0;
    matches!(loaded.sources.files()[file].role, Role::Annotation(_))
}

/// A routine's inferred ENTRY and EXIT, if it has any.
pub fn contract_text(loaded: &Loaded, block: BlockId) -> Option<String> {
    let contract = &loaded.program[block].contract;
    let [entry, exit] = [&contract.entry, &contract.exit]
        .map(|all| texts(loaded, all.iter().filter(|it| is_inferred(loaded, it))));
    let abrupt = contract.abrupt.iter().map(|it| &it.1);
    let text = Clauses {
        entry,
        exit,
        abrupt: texts(loaded, abrupt.filter(|it| is_inferred(loaded, it))),
        loops: Vec::new(),
    }
    .contract();
    (!text.is_empty()).then_some(text)
}

/// Rewords a failure in Free Pascal that no run has confirmed. Unless the routine `stands_alone`, it
/// need be right only for the calls that the program makes.
pub fn explain_entry(loaded: &Loaded, block: BlockId, stands_alone: bool, finding: &mut Finding) {
    let (program, routine) = (&loaded.program, &loaded.program[block]);
    if finding.ending == Some(Ending::Counterexample) {
        finding.ending = Some(Ending::Possible);
    }
    let statements = program
        .blocks
        .iter()
        .flat_map(|it| Statement::all_within(&it.body));
    let mut calls = Vec::from_iter(
        statements
            .flat_map(Statement::calls)
            .filter(|it| it.callee == block && it.caller != block),
    );
    if stands_alone || calls.is_empty() {
        return;
    }
    let known = routine.contract.entry.iter().take(LISTED_CLAUSES);
    let known = Vec::from_iter(known.map(|it| excerpt(loaded, it.span))).join(", ");
    finding.notes.push(match known.is_empty() {
        true => format!(
            "nothing that helps is known of the calls of `{}`",
            routine.name
        ),
        false => format!("known of the calls of `{}`: {known}", routine.name),
    });
    // A call with a constant argument cannot be the cause of a case with another.
    let may_be_cause = |call: &&Call| {
        routine
            .parameters
            .iter()
            .zip(&call.arguments)
            .all(|(&parameter, argument)| {
                let given = argument
                    .bare()
                    .constant()
                    .map(|it| program.types.show_value(program[parameter].ty, it));
                let shown = finding
                    .inputs
                    .iter()
                    .find(|it| it.name == program[parameter].name);
                given
                    .zip(shown)
                    .is_none_or(|(given, shown)| given == shown.value)
            })
    };
    if calls.iter().any(may_be_cause) {
        calls.retain(may_be_cause);
    }
    let remark = if calls.len() == 1 {
        "in this call"
    } else {
        "in this call, or a later one"
    };
    finding
        .related
        .get_or_insert((calls[0].span, remark.to_owned()));
    let claim = finding.message.trim_start_matches("cannot prove that ");
    finding.help.get_or_insert(format!(
        "missing: a fact from which it follows that {claim}; if the code is right, write it in the ENTRY of `{}`, or in the EXIT of what that calls",
        routine.name
    ));
}

/// For each routine and loop that has inferred clauses, their text and where it belongs.
pub fn listing(loaded: &Loaded) -> Vec<Finding> {
    let mut findings = Vec::new();
    for block in loaded.units() {
        findings.extend(contract_text(loaded, block).map(|text| Finding {
            label: "paste after this heading".to_owned(),
            unit: Some(loaded.program.qualified_name(block)),
            ..Finding::new(
                Severity::Note,
                "inferred",
                Some(loaded.program[block].heading),
                format!("{{@ {text} }}"),
            )
        }));
        for it in loops_of(loaded, block) {
            if !it.inferred_state.is_empty() || it.inferred_measure.is_some() {
                findings.push(to_paste(loaded, block, it));
            }
        }
    }
    findings
}

/// The outputs that would become inputs if a loop's inferred STATE were written, as in Pascal-F.
pub fn outputs_read_by(loaded: &Loaded, block: BlockId, it: &Loop) -> Variables {
    let (program, routine) = (&loaded.program, &loaded.program[block]);
    let automatic = program.automatic_conditions(block).exit;
    let mentioned = it.inferred_state.iter().flat_map(|it| program.mentions(it));
    let is_output = |it: &_| automatic.contains(it) && !routine.effects.reads.contains(it);
    mentioned
        .filter(|it| program.mode.is_none() && is_output(it))
        .collect()
}

fn to_paste(loaded: &Loaded, block: BlockId, it: &Loop) -> Finding {
    let state = texts(loaded, it.any_state());
    let mut text = match state.is_empty() {
        true => "state(true);".to_owned(),
        false => format!("state({});", state.join(", ")),
    };
    for measure in texts(loaded, it.inferred_measure.iter().map(|it| it.value())) {
        text += &format!(" measure({measure});");
    }
    if loaded.program.mode.is_some() {
        text = format!("{{@ {text} }}");
    }
    let (span, place) = match (it.state_span, &it.measure) {
        (Some(state), _) => (state, "paste in place of this STATE"),
        (None, Some((measure, _))) => (*measure, "paste just before this MEASURE"),
        (None, None) if it.before.is_empty() && !it.after.is_empty() => {
            (it.keyword, "paste at the start of this loop's body")
        }
        (None, None) => (
            it.keyword,
            "paste at the end of this loop's body, within its `begin … end` or before its `until`",
        ),
    };
    let program = &loaded.program;
    let promises: Vec<String> = outputs_read_by(loaded, block, it)
        .iter()
        .map(|&it| format!("defined({});", program[it].name))
        .collect();
    let is_cut_off = it.inferred_state.iter().any(|it| it.constant() == Some(0));
    let remark =
        "`false` says that no run completes a circuit of this loop without failing a check";
    Finding {
        label: place.to_owned(),
        notes: Vec::from_iter(is_cut_off.then(|| remark.to_owned())),
        unit: Some(program.qualified_name(block)),
        help: (!promises.is_empty()).then(|| {
            format!(
                "a written STATE counts as a read, so also add `exit {}` to `{}`",
                promises.join(" "),
                program[block].name
            )
        }),
        ..Finding::new(Severity::Note, "inferred", Some(span), text)
    }
}

/// Rewords a failure whose case passes through loops of which only inferred clauses are known.
/// `resumed` holds the keywords of the loops that the case has gone round and the goal depends on.
pub fn explain(
    loaded: &Loaded,
    block: BlockId,
    notes: &Notes,
    note: &Note,
    resumed: &[Span],
    finding: &mut Finding,
) {
    let program = &loaded.program;
    let mut loops = loops_of(loaded, block);
    loops.retain(|it| resumed.contains(&it.keyword));
    if loops
        .iter()
        .all(|it| it.state_span.is_some() && it.inferred_state.is_empty())
    {
        return;
    }
    if finding.ending == Some(Ending::Counterexample) {
        finding.ending = Some(Ending::Possible);
    }
    let observed = note
        .observations
        .iter()
        .map(|&it| notes.observations[it].variable);
    let read: Variables = observed.collect();
    let changed = |it: &Loop| &program.circuit_effects(it).writes & &read;
    loops.reverse();
    loops.sort_by_cached_key(|it| (it.keyword != note.span, changed(it).is_empty()));
    for (rank, it) in loops.iter().enumerate().take(LISTED_LOOPS) {
        if rank == 0 || !changed(it).is_empty() {
            finding.notes.push(known_at(loaded, it, &read, note.reason));
        }
    }
    if finding.ending == Some(Ending::OutOfBudget) {
        return;
    }
    let line = loaded.sources.locate(loops[0].keyword).line;
    let names: Vec<String> = changed(loops[0])
        .iter()
        .map(|&it| format!("`{}`", program[it].name))
        .collect();
    let about = match names.is_empty() {
        true => String::new(),
        false => format!(" about {}", names.join(", ")),
    };
    let rest = if program.mode.is_none() {
        ", and keep the rest with --infer"
    } else {
        ""
    };
    let claim = finding.message.trim_start_matches("cannot prove that ");
    finding.help = Some(match note.reason {
        Reason::NoMeasure => "missing: a number that falls on each circuit and is never negative; if the loop does end, \
            write it as `measure(e)` at the end of the body".to_owned(),
        _ => format!(
            "missing at the loop at line {line}: a fact{about} from which it follows that {claim}; \
             if the code is right, write that in the loop's STATE, at the end of its body if it has none{rest}"
        ),
    });
}

/// The clauses that are of the failing kind, and mention what the failing text reads, come first.
fn known_at(loaded: &Loaded, it: &Loop, read: &Variables, reason: Reason) -> String {
    let mut clauses: Vec<&Assertion> = it.any_state().collect();
    clauses.sort_by_cached_key(|clause| {
        let is_definedness = loaded.sources.text(clause.span).contains("defined(");
        let is_off_topic = is_definedness != (reason.kind() == "defined");
        (
            is_off_topic,
            loaded.program.mentions(clause).is_disjoint(read),
        )
    });
    let line = loaded.sources.locate(it.keyword).line;
    let known = texts(loaded, clauses.iter().copied().take(LISTED_CLAUSES)).join(", ");
    match clauses.len().saturating_sub(LISTED_CLAUSES) {
        _ if clauses.is_empty() => {
            format!("nothing is known of what the loop at line {line} changes")
        }
        0 => format!("known after each circuit of the loop at line {line}: {known}"),
        more => format!(
            "known after each circuit of the loop at line {line}: {known}, and {more} more that --print-inferred lists"
        ),
    }
}
