//! Telling the checks that a run fails from those that are only not proved.

use pasver_bugs::{Bug, Check, Effort, Subject};
use pasver_infer::Inference;
use pasver_semantics::{BlockId, Int, VariableId};
use pasver_syntax::{Role, Span};
use pasver_vcgen::Loaded;
use rayon::prelude::*;

use crate::control::{Control, Event};
use crate::explain::{hidden, inferred};
use crate::finding::{Ending, Finding, NamedValue, Severity};
use crate::inference::settings_for;
use crate::report::Report;
use crate::settings::{PROGRAM_BUDGET, Settings};

/// The most characters of an input, or of a text of the program, that a finding shows.
const SHOWN_INPUT: usize = 200;
const SHOWN_TEXT: usize = 60;
const LISTED_CALLS: usize = 4;
/// More subjects than this share the steps of so many, unless the budget is raised.
const FULL_SEARCHES: u64 = 20;

/// Rewords each finding for which a failing run is found, and adds advice to the others. `bare` is
/// `loaded` without its inferred clauses.
pub fn diagnose(
    bare: &Loaded,
    loaded: &Loaded,
    findings: &mut [(BlockId, Finding)],
    settings: &Settings,
    control: &Control,
) {
    let inference = &Inference::new(bare).cancelled_by(control.cancel.clone());
    let settings = &settings_for(bare, settings);
    let mut open = search(inference, bare, loaded, findings, settings, control);
    let is_in_interface = |it: BlockId| bare.program[it].has_unknown_callers;
    advise(inference, settings, bare, &mut open, &is_in_interface);
}

/// The first half of [`diagnose`]. Returns the findings for which a run was sought.
pub fn search<'f>(
    inference: &Inference,
    bare: &Loaded,
    loaded: &Loaded,
    findings: &'f mut [(BlockId, Finding)],
    settings: &pasver_infer::Settings,
    control: &Control,
) -> Vec<&'f mut (BlockId, Finding)> {
    let is_free_pascal = bare.program.mode.is_some();
    let is_written = |span: Span| {
        !matches!(
            loaded.sources.files()[loaded.sources.range(span).0].role,
            Role::Annotation(_)
        )
    };
    // In Pascal-F, a counterexample that rests on written clauses alone is what the user asked about.
    let is_open = |it: &Finding| {
        let is_doubtful = it
            .ending
            .is_some_and(|it| is_free_pascal || it != Ending::Counterexample);
        it.severity == Severity::Error
            && is_doubtful
            && it.span.is_some_and(is_written)
            && !["termination", "aliasing"].contains(&it.kind)
    };
    // The laws of lists that only inferred clauses use are no part of the bare program.
    let is_bare = |block: BlockId| (block.0 as usize) < bare.program.blocks.len();
    let mut open = Vec::from_iter(
        findings
            .iter_mut()
            .filter(|it| is_bare(it.0) && is_open(&it.1)),
    );
    let check = |(block, finding): &(BlockId, Finding)| Check {
        block: *block,
        kind: finding.kind,
        span: finding.span.unwrap_or_default(),
        related: finding.related.as_ref().map(|it| it.0),
    };
    let checks = Vec::from_iter(open.iter().map(|it| check(it)));
    if checks.is_empty() {
        return open;
    }
    let shown = open
        .iter()
        .flat_map(|it| it.1.inputs.iter().chain(&it.1.values));
    let hints: Vec<Int> = shown.filter_map(|it| it.value.parse().ok()).collect();
    let runner = inference.runner(settings);
    let subjects = pasver_bugs::subjects(runner, &checks);
    control.tell(Event::Searching {
        subjects: subjects.len(),
    });
    let paid = FULL_SEARCHES.max(settings.budget / (PROGRAM_BUDGET / FULL_SEARCHES));
    let search = |&subject: &Subject| {
        let effort = Effort::for_subject(subject, subjects.len(), paid);
        let bugs = pasver_bugs::find(
            bare,
            runner,
            subject,
            &checks,
            &hints,
            effort,
            &control.cancel,
        );
        control.tell(Event::SubjectSearched);
        bugs
    };
    let mut found: Vec<Vec<Option<Bug>>> = subjects.par_iter().map(search).collect();
    let hidden_tests = hidden::tests(&bare.program.blocks);
    for (at, (block, finding)) in open.iter_mut().map(|it| &mut **it).enumerate() {
        match found.iter_mut().find_map(|it| it[at].take()) {
            Some(mut bug) => {
                bug.path
                    .retain(|it| it.holds.is_none() || !hidden_tests.contains(&it.span));
                describe(bare, &bug, finding);
            }
            None if is_free_pascal => {
                inferred::explain_entry(loaded, *block, runner.stands_alone(*block), finding)
            }
            None => {}
        }
    }
    open
}

/// Where a routine fails that `may_ask` more of its callers, says what its ENTRY could be.
pub fn advise(
    inference: &Inference,
    settings: &pasver_infer::Settings,
    bare: &Loaded,
    open: &mut [&mut (BlockId, Finding)],
    may_ask: &(dyn Fn(BlockId) -> bool + Sync),
) {
    if open.is_empty() {
        return;
    }
    let (program, runner) = (&bare.program, inference.runner(settings));
    let groups = inference.groups(&Vec::from_iter(open.iter().map(|it| it.0)), settings);
    let settings = &inference.shared_among(&groups, settings);
    let all: Vec<_> = groups
        .par_iter()
        .map(|units| inference.advice(units, settings, may_ask))
        .collect();
    for (units, advice) in groups.iter().zip(all) {
        for (block, finding) in open
            .iter_mut()
            .map(|it| &mut **it)
            .filter(|it| units.contains(&it.0))
        {
            let subjects = runner.subjects_for(*block);
            let entries = advice
                .entries
                .iter()
                .filter(|it| subjects.contains(&Subject::Routine(it.0)));
            let entry = |(routine, clauses): &(BlockId, Vec<String>)| {
                (*routine, format!("entry {};", clauses.join("; ")))
            };
            let entries = Vec::from_iter(entries.map(entry));
            let worded = |(routine, entry): &(BlockId, String)| match program.mode {
                Some(_) => format!("`{{@ {entry} }}` for `{}`", program[*routine].name),
                None => format!("`{entry}` for `{}`", program[*routine].name),
            };
            if !entries.is_empty()
                && !advice
                    .unproved
                    .iter()
                    .any(|it| (it.0, Some(it.1)) == (finding.kind, finding.span))
            {
                finding.help = Some(format!(
                    "this is proved with {}, which each caller then has to meet",
                    Vec::from_iter(entries.iter().map(worded)).join(" and ")
                ));
                finding.missing = entries;
            }
        }
    }
}

fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}

fn describe(bare: &Loaded, bug: &Bug, finding: &mut Finding) {
    let (program, sources) = (&bare.program, &bare.sources);
    let text = |span| {
        shortened(
            &Vec::from_iter(sources.text(span).split_whitespace()).join(" "),
            SHOWN_TEXT,
        )
    };
    let named = |values: &[(Span, String)]| {
        let mut all = Vec::new();
        for (span, value) in values {
            let named = NamedValue::read_at(text(*span), value.clone());
            all.extend(Some(named).filter(|it| !all.contains(it)));
        }
        all
    };
    let turn = |it: &pasver_bugs::Turn| {
        let values = named(&it.values)
            .into_iter()
            .map(|it| format!("{} = {}", it.name, it.value));
        let values = Vec::from_iter(values).join(", ");
        let event = it
            .holds
            .map_or("is called".to_owned(), |holds| format!("is {holds}"));
        let tail = if values.is_empty() {
            values
        } else {
            format!(", with {values}")
        };
        (it.span, format!("`{}` {event}{tail}", text(it.span)))
    };
    let skipped = bug.path.first().filter(|_| bug.earlier_turns > 0);
    let skipped = skipped.map(|it| {
        (
            it.span,
            format!("(after {} earlier tests and calls)", bug.earlier_turns),
        )
    });
    let argument = |(id, value): &(VariableId, String)| NamedValue {
        name: program[*id].name.clone(),
        value: value.clone(),
    };
    let calls = bug.trap.calls.iter().take(LISTED_CALLS);
    let calls =
        calls.map(|&it| format!("within `{}` at line {}", text(it), sources.locate(it).line));
    let has_related = finding.related.is_some();
    finding.notes.retain(|it| finding.pitfalls.contains(it));
    finding.notes.extend(calls.skip(usize::from(!has_related)));
    finding.help.take_if(|it| !finding.pitfalls.contains(it));
    *finding = Finding {
        message: finding
            .message
            .replacen("cannot prove that", "a run breaks the check that", 1),
        label: bug.trap.message.clone(),
        related: finding.related.take().or(bug
            .trap
            .calls
            .first()
            .map(|&it| (it, "in this call".to_owned()))),
        ending: Some(Ending::Counterexample),
        run: Some(start(bare, bug)),
        stdin: bug.stops.then(|| bug.input.clone()),
        inputs: bug.arguments.iter().map(argument).collect(),
        path: skipped
            .into_iter()
            .chain(bug.path.iter().map(turn))
            .collect(),
        values: named(&[&bug.values[..], &bug.trap.values].concat()),
        ..std::mem::take(finding)
    };
    if program.mode.is_some() && bug.subject == Subject::Program && !bug.stops && bug.seed.is_none()
    {
        finding
            .notes
            .push("the compiler's own checks may let this pass".to_owned());
    }
}

/// What starts the run, in words.
fn start(bare: &Loaded, bug: &Bug) -> String {
    let mut text = match bug.subject {
        Subject::Program | Subject::Compiled => "the program".to_owned(),
        Subject::Routine(id) => {
            let routine = &bare.program[id];
            let value = |parameter| {
                bug.arguments
                    .iter()
                    .find(|it| it.0 == parameter)
                    .map(|it| &*it.1)
            };
            let values = routine
                .parameters
                .iter()
                .map(|&it| value(it).unwrap_or(&bare.program[it].name));
            match Vec::from_iter(values).join(", ") {
                none if none.is_empty() => format!("the call `{}`", routine.name),
                values => format!("the call `{}({values})`", routine.name),
            }
        }
    };
    if !bug.input.is_empty() {
        text += &format!(", on the input {:?}", shortened(&bug.input, SHOWN_INPUT));
    }
    text + &bug
        .seed
        .map(|it| format!(", with the seed {it}"))
        .unwrap_or_default()
}

/// Puts the findings in their final order, with the bugs first.
pub fn arrange(loaded: &Loaded, report: &mut Report) {
    report.sort_findings();
    report.findings.sort_by_key(|it| it.run.is_none());
    if loaded.program.mode.is_some() {
        fold(loaded, &mut report.findings);
    }
}

/// Of the checks of one kind on one line, only the first that no run fails keeps a finding of its own.
fn fold(loaded: &Loaded, findings: &mut Vec<Finding>) {
    let line = |it: &Finding| {
        it.span
            .map(|span| loaded.sources.locate(span))
            .map(|it| (it.file, it.line))
    };
    findings.dedup_by(|later, first| {
        let is_open = |it: &Finding| it.ending.is_some() && it.run.is_none();
        let is_alike = is_open(later)
            && is_open(first)
            && later.kind == first.kind
            && line(later) == line(first);
        first
            .notes
            .extend(is_alike.then(|| format!("likewise, {}", later.message)));
        is_alike
    });
}
