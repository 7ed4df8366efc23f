//! What a verdict does and does not say about the program, in plain words. These sentences restate
//! "The guarantee" of `spec/language.md` and of `spec/free-pascal.md`.

use std::collections::BTreeSet;

use pasver_certificates::Position;

use super::marks::{Mark, Marked};
use crate::reach::{Lines, Routine, Standing};
use crate::report::{Report, Tally, Verdict};

/// A sentence, with a word for programs.
pub struct Remark {
    pub kind: &'static str,
    pub text: String,
    /// What it is about, unless that is the whole program.
    pub lines: Option<Lines>,
}

fn remark(kind: &'static str, text: impl Into<String>) -> Remark {
    let (text, lines) = (text.into(), None);
    Remark { kind, text, lines }
}

/// `1 goal`, or `2 goals`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

fn has_option(report: &Report, name: &str, value: &str) -> bool {
    report
        .options
        .iter()
        .any(|it| it.0 == name && it.1 == value)
}

/// The certificate's sentences about the stack: those that bound it, and those that find no bound.
pub fn stack_bounds(report: &Report) -> (Vec<&str>, Vec<&str>) {
    let options = report.options.iter();
    let sentences =
        options.filter(|it| it.0 == pasver_vcgen::STACK_BOUND && report.verdict == Verdict::Valid);
    sentences
        .map(|it| &*it.1)
        .partition(|it| it.contains(" is at most "))
}

pub fn proved(marked: &Marked) -> Vec<Remark> {
    let (report, Tally { proved, total }) = (marked.report, marked.report.tally());
    if !report.verdict.is_bound() {
        return vec![remark("nothing", "Nothing about this source.")];
    }
    if report.language == pasver_smtlib::LANGUAGE {
        let text = format!(
            "In {proved} of the {total} queries that the certificate covers, the assertions cannot all hold: the answer is `unsat`."
        );
        return vec![remark("unsat", text)];
    }
    if report.verdict == Verdict::Incomplete {
        let text = format!(
            "Nothing about the program as a whole. There are proofs for {proved} of its {}, but they assume the open ones, and that no unsupported code goes wrong.",
            counted(total, "goal")
        );
        return vec![remark("nothing", text)];
    }
    let name = report.units.last().map_or("", |main| &main.name);
    let runs = match report.assumptions.iter().any(|it| it.kind == "clients") {
        true => format!(
            "neither the initialization of the unit `{name}` nor any call of its interface that meets the routine's ENTRY"
        ),
        false => format!("no run of the program `{name}`"),
    };
    let text = format!(
        "Under the assumptions below, {runs} has a run-time error, reads what has not been assigned, or breaks a contract or an assertion that is written in it."
    );
    let mut all = vec![remark("safety", text)];
    if report.language == pasver_vcgen::LANGUAGE {
        all.push(remark("termination", "Every loop and every call ends, except a loop that is written to run for ever and a WAIT that is never answered."));
    } else if has_option(report, "termination", "proved") {
        all.push(remark(
            "termination",
            "Every loop and every recursion ends.",
        ));
    }
    if has_option(report, "leaks", "none") {
        all.push(remark(
            "leaks",
            "If the main program reaches its end, every cell from `new` has been disposed of.",
        ));
    }
    all.extend(
        stack_bounds(report)
            .0
            .into_iter()
            .map(|it| remark("stack", it)),
    );
    all
}

pub fn not_proved(marked: &Marked) -> Vec<Remark> {
    let (report, totals) = (marked.report, marked.totals());
    if !report.verdict.is_bound() {
        return vec![remark(
            "source",
            "Anything about this source: the certificate's statement is not known to be the one that it gives.",
        )];
    }
    let mut all = Vec::new();
    let mut add = |kind, text: &str| all.push(remark(kind, text));
    if let Some(&count) = totals.get(&Mark::Open) {
        add(
            "open",
            &format!(
                "{} without a proof, listed under Open.",
                counted(count, "goal")
            ),
        );
    }
    if let Some(&count) = totals.get(&Mark::Unsupported) {
        add(
            "unsupported",
            &format!(
                "Anything about {}, listed under Open.",
                counted(count, "unsupported routine")
            ),
        );
    }
    if report.files.iter().any(|it| it.is_same.is_none()) {
        add(
            "copies",
            "That all embedded files are yours: no copy of some was given to compare them with.",
        );
    }
    if report.language == pasver_smtlib::LANGUAGE {
        add(
            "queries",
            "Any answer `sat`, anything about a query that is not covered, or that the script says what its author meant.",
        );
        return all;
    }
    let is_free_pascal = report.language == pasver_fpc::LANGUAGE;
    if is_free_pascal && !has_option(report, "termination", "proved") {
        add(
            "termination",
            "That the program ends. Only loops with a MEASURE and recursions with a DEPTH are shown to; `--termination` asks for all.",
        );
    }
    let (bounds, unbounded) = stack_bounds(report);
    unbounded.iter().for_each(|it| add("stack", it));
    if bounds.is_empty() && unbounded.is_empty() {
        add("stack", "Any bound on the stack; `--stack` asks for one.");
    } else {
        add(
            "stack",
            "That the stack is large enough. Compare it with the bound, which leaves out library routines.",
        );
    }
    let may_allocate = report.assumptions.iter().any(|it| it.kind == "memory");
    if may_allocate && !has_option(report, "leaks", "none") {
        add(
            "leaks",
            "That memory is given back; `--leaks` asks for that.",
        );
    }
    add(
        "timing",
        "Anything about time: speed, deadlines, or how long the program waits.",
    );
    add(
        "intent",
        "That the contracts say what is wanted. Where there is none, a result may be wrong and still cause no error.",
    );
    add(
        "reach",
        "That each proved check can be reached. The audit marks the dead code that the calls and the proofs reveal, and there may be more.",
    );
    add(
        "binary",
        "That the compiled program does what the source says. The compiler is trusted.",
    );
    all
}

/// The code whose proofs say less than they seem to, in the order of the source. Each remark's kind
/// is the word of a [`Mark`].
pub fn caveats(marked: &Marked) -> Vec<Remark> {
    let is_complete = marked.report.verdict == Verdict::Valid;
    let mut all = Vec::new();
    let mut add = |mark: Mark, text: String, lines| {
        all.push(Remark {
            kind: mark.word(),
            text,
            lines,
        })
    };
    let proviso = if is_complete {
        ""
    } else {
        ", if the open goals hold"
    };
    let dead_lines = marked.reach.map_or(&[][..], |it| &it.dead_lines);
    for ((unit, routine), checks) in marked.routines().zip(&marked.units) {
        if let (Some((mark, text)), Some(_)) =
            (of_routine(&unit.name, routine, is_complete), routine.lines)
        {
            add(mark, text, routine.lines);
        }
        if routine.cannot_start {
            let text = format!(
                "What `{}` assumes at its start is contradictory: no call can meet it, and all of its checks hold vacuously.",
                unit.name
            );
            add(Mark::Unreachable, text, routine.lines);
            continue;
        }
        let dead = checks.iter().filter(|it| it.1 == Mark::Unreachable);
        let dead = dead.filter(|it| !is_within(dead_lines, it.0.position));
        for (start, kind) in BTreeSet::from_iter(dead.map(|it| (it.0.position, &it.0.kind))) {
            let lines = Some(Lines {
                start,
                last: start.line,
            });
            add(
                Mark::Unreachable,
                format!("Control never gets to this `{kind}` check{proviso}."),
                lines,
            );
        }
    }
    for &lines in dead_lines {
        let subject = match lines.last == lines.start.line {
            true => "This statement is".to_owned(),
            false => format!("The statements from here to line {} are", lines.last),
        };
        add(
            Mark::Unreachable,
            format!("{subject} never reached{proviso}."),
            Some(lines),
        );
    }
    all.sort_by_key(|it| it.lines.map(|it| it.start));
    all
}

/// The stretches are in the order of their starts.
fn is_within(stretches: &[Lines], at: Position) -> bool {
    let line = |at: Position| (at.source, at.line);
    let earlier = &stretches[..stretches.partition_point(|it| line(it.start) <= line(at))];
    earlier
        .last()
        .is_some_and(|it| it.start.source == at.source && at.line <= it.last)
}

fn of_routine(name: &str, routine: &Routine, is_complete: bool) -> Option<(Mark, String)> {
    let entry = if routine.has_entry {
        " It is proved only under an ENTRY that no verified call establishes."
    } else {
        ""
    };
    match &routine.standing {
        Standing::Unsupported(construct) => Some((
            Mark::Unsupported,
            format!("`{name}` is not verified, as this is not modelled: {construct}."),
        )),
        Standing::Uncalled if is_complete => Some((
            Mark::Uncalled,
            format!("`{name}` never runs: no code that runs calls it.{entry}"),
        )),
        Standing::Uncalled => Some((
            Mark::Uncalled,
            format!("No chain of verified calls leads to `{name}`.{entry}"),
        )),
        Standing::Interface if routine.has_entry => Some((
            Mark::Conditional,
            format!(
                "`{name}` is proved only for calls that meet its ENTRY. Nothing here shows that a client's do, or that any can."
            ),
        )),
        Standing::Law | Standing::Called | Standing::Interface => None,
    }
}

/// What to say beside a verdict that might otherwise be read as covering every goal alike.
pub fn reservation(marked: &Marked) -> Option<String> {
    let totals = marked.totals();
    let idle = [Mark::Uncalled, Mark::Unreachable].map(|it| totals.get(&it).unwrap_or(&0));
    let (idle, total) = (idle.into_iter().sum::<usize>(), marked.report.tally().total);
    let verb = if idle == 1 { "lies" } else { "lie" };
    (idle > 0 && marked.report.verdict == Verdict::Valid).then(|| {
        format!(
            "At least {idle} of the {} {verb} in code that never runs.",
            counted(total, "goal")
        )
    })
}
