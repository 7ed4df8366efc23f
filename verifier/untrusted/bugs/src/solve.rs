//! Asking the prover for a short run that fails a check, and reading a tape from its answer.

use pasver_certificates::Term;
use pasver_notes::{Importer, Lowered, Note, Notes};
use pasver_prover::{Cancel, Model, Outcome, Prover, Settings, Value};
use pasver_semantics::{BlockId, Int, Origin, Program};
use pasver_vcgen::{BranchKind, Loaded};

use crate::runner::{Runner, Subject};
use crate::{Check, Effort, arguments, unroll};

/// How often loops go round, in one attempt after another.
const CIRCUITS: [usize; 2] = [2, 6];
/// The prover's steps for one question, and for all of one attempt.
const QUESTION_STEPS: u64 = 300_000;
const ATTEMPT_STEPS: u64 = 1_500_000;
/// An unrolled check has many copies, and each answer is only a guess at a run.
const TAPES_PER_CHECK: usize = 2;

pub fn tapes(
    loaded: &Loaded,
    runner: &Runner,
    subject: Subject,
    checks: &[Check],
    effort: Effort,
    cancel: &Cancel,
) -> Vec<Vec<Int>> {
    let block = match subject {
        _ if checks.is_empty() => return Vec::new(),
        Subject::Program | Subject::Compiled => BlockId::MAIN,
        Subject::Routine(routine) => routine,
    };
    let (mut copy, mut tapes) = (loaded.clone(), Vec::new());
    for circuits in CIRCUITS {
        let Some(body) = unroll::body(&loaded.program, &mut copy.program, block, circuits) else {
            break;
        };
        copy.program[block].body = body;
        let lowered = pasver_notes::lower(&copy, block);
        for (note, model) in failures(&lowered, checks, effort, cancel) {
            let mut reader = Reader {
                program: &copy.program,
                notes: &lowered.notes,
                importer: lowered.notes.import(&lowered.unit),
                model,
            };
            tapes.push(reader.tape(runner, subject, note));
        }
    }
    tapes
}

/// Goals at the checks that have a counter-model, or something like one.
fn failures<'a>(
    Lowered { unit, notes }: &'a Lowered,
    checks: &[Check],
    effort: Effort,
    cancel: &Cancel,
) -> Vec<(&'a Note, Model)> {
    let settings = Settings {
        budget: QUESTION_STEPS,
        plain_models: true,
        has_proved_laws: true,
    };
    let (mut prover, mut goals) = (Prover::new(unit.table.clone(), cancel), notes.goals.iter());
    let (mut found, mut counts) = (Vec::new(), vec![0; checks.len()]);
    for item in &unit.items {
        let note = item.goal.as_ref().and_then(|_| goals.next());
        let is_it = |it: &Check| {
            note.is_some_and(|note| (note.reason.kind(), note.span) == (it.kind, it.span))
        };
        if let (Some(note), Some(at)) = (note, checks.iter().position(is_it))
            && counts[at] < TAPES_PER_CHECK
        {
            let model = match prover.ask(&[], item.formula, &settings) {
                Outcome::Proved => None,
                Outcome::Refuted(model) => Some(model),
                Outcome::Unknown { candidate, .. } => candidate,
            };
            counts[at] += usize::from(model.is_some());
            found.extend(model.map(|it| (note, it)));
            if prover.steps() > effort.of(ATTEMPT_STEPS) || cancel.is_cancelled() {
                break;
            }
        }
        // An unrolled loop has no measure, and forgets what is defined if it is too long.
        if note.is_none_or(|it| !["termination", "defined"].contains(&it.reason.kind())) {
            prover.assume(item.formula);
        }
    }
    found
}

struct Reader<'a> {
    program: &'a Program,
    notes: &'a Notes,
    importer: Importer<'a>,
    model: Model,
}

impl Reader<'_> {
    fn values(&mut self, terms: &[Term]) -> Vec<Option<Value>> {
        let value = |&term: &Term| {
            let term = self.importer.term(term);
            self.model.evaluate(&self.importer.table, term)
        };
        terms.iter().map(value).collect()
    }

    fn tape(&mut self, runner: &Runner, subject: Subject, goal: &Note) -> Vec<Int> {
        let (program, notes, mut tape) = (self.program, self.notes, Vec::new());
        let inputs = match subject {
            Subject::Program | Subject::Compiled => Vec::new(),
            Subject::Routine(routine) => runner.inputs(routine),
        };
        for input in inputs {
            let (ty, seen) = (
                program[input].ty,
                notes.inputs.iter().find(|it| it.variable == input),
            );
            let unknown = || vec![None; program.types.width(ty)];
            let words = seen.map_or_else(unknown, |it| self.values(&it.words));
            arguments::record(&program.types, ty, &words, &mut tape);
        }
        for branch in &notes.branches[..goal.branches] {
            if let BranchKind::Call(callee) = branch.kind
                && matches!(program[callee].origin, Origin::Library)
                && program[callee].name.starts_with("Read")
                && let Some(result) = program[callee].result
                && self.values(&[branch.path]) == [Some(Value::Bool(true))]
            {
                let words = self.values(&branch.unknowns);
                arguments::record(&program.types, program[result].ty, &words, &mut tape);
            }
        }
        tape
    }
}
