//! Precision: a counterexample that passes no call and no cut of a loop is a real run, and traps.

use pasver_certificates::{Term, Unit};
use pasver_interpreter::{Ending, Interpreter, Settings, Trial, Value};
use pasver_notes::{Importer, Note, Observation};
use pasver_prover::{Model, Outcome, Value as Word};
use pasver_semantics::{Int, Type, TypeId, Types};
use pasver_vcgen::BranchKind;

use crate::Tally;
use crate::compare::{STEPS, show};
use crate::verdict::{Attempted, Verdict};

/// How many seeds may try to hit the model's choice of rounding.
const TRIES: u64 = 4;

pub fn counterexamples(verdict: &Verdict, tally: &mut Tally) -> Result<(), String> {
    let interpreter = Interpreter::new(&verdict.loaded.program);
    for (attempted, unit) in verdict.units.iter().zip(&verdict.claim.units) {
        for (note, outcome) in attempted.notes.goals.iter().zip(&attempted.outcomes) {
            if let Outcome::Refuted(model) = outcome
                && let Some(trial) = trial(verdict, attempted, unit, note, model)
            {
                replay(verdict, &interpreter, &trial, note, tally)?;
            }
        }
    }
    Ok(())
}

fn replay(
    verdict: &Verdict,
    interpreter: &Interpreter,
    trial: &Trial,
    note: &Note,
    tally: &mut Tally,
) -> Result<(), String> {
    for seed in 0..TRIES {
        let run = interpreter.try_block(trial, Settings { seed, steps: STEPS });
        if let Ending::Trapped(_) = run.ending {
            tally.add("counterexamples that trap", 1);
            return Ok(());
        }
        if run.undecided == 0 && run.open_choices == 0 {
            let (kind, line) = (note.reason.kind(), verdict.line(note.span));
            let inputs = show(&verdict.loaded.program, trial);
            return Err(format!(
                "the counterexample to `{kind}` on line {line} ends as {:?}, {inputs}",
                run.ending
            ));
        }
    }
    tally.add("counterexamples that rest on unknown values", 1);
    Ok(())
}

struct Reader<'a> {
    importer: Importer<'a>,
    model: &'a Model,
    types: &'a Types,
}

impl Reader<'_> {
    fn word(&mut self, term: Term) -> Option<Word> {
        let term = self.importer.term(term);
        self.model.evaluate(&self.importer.table, term)
    }

    fn is_false(&mut self, term: Term) -> bool {
        self.word(term) == Some(Word::Bool(false))
    }

    fn value(&mut self, it: &Observation) -> Value {
        let words = Vec::from_iter(it.words.iter().map(|&term| self.word(term)));
        value(self.types, it.ty, &words)
    }
}

/// None if the way to the goal passes a point where the proof knows only a contract.
fn trial(
    verdict: &Verdict,
    it: &Attempted,
    unit: &Unit,
    note: &Note,
    model: &Model,
) -> Option<Trial> {
    let mut reader = Reader {
        importer: it.notes.import(unit),
        model,
        types: &verdict.loaded.program.types,
    };
    for branch in &it.notes.branches[..note.branches] {
        let is_exact = match branch.kind {
            BranchKind::Test | BranchKind::Arm | BranchKind::Count => true,
            BranchKind::Resume => reader.is_false(branch.test),
            BranchKind::Call(_) | BranchKind::Throw | BranchKind::Forget => false,
        };
        if !is_exact && !reader.is_false(branch.path) {
            return None;
        }
    }
    let program = &verdict.loaded.program;
    let exporters = program[it.block].exported_from.iter();
    let flags = exporters.flat_map(|&module| program.flags_within(module));
    let mut inputs = Vec::from_iter(flags.map(|flag| (flag, Value::Scalar(1))));
    inputs.extend(
        it.notes
            .inputs
            .iter()
            .map(|input| (input.variable, reader.value(input))),
    );
    let mut device_reads = Vec::new();
    for read in &it.notes.device_reads {
        if !reader.is_false(read.path) {
            device_reads.push((read.span, reader.value(read)));
        }
    }
    Some(Trial {
        block: it.block,
        inputs,
        device_reads,
        assumes_all_invariants: false,
    })
}

/// The value with these words. What the model leaves open or out of range, the goal never reads;
/// it becomes some defined value.
fn value(types: &Types, ty: TypeId, words: &[Option<Word>]) -> Value {
    match &types[ty] {
        &Type::Array { index, element } => {
            let (low, high) = types.bounds(index);
            let part = |key: Int| {
                let select = |word: &Option<Word>| match word {
                    Some(Word::Array(map)) => Some(map.get(&Word::Int(key.into())).clone()),
                    _ => None,
                };
                let words = Vec::from_iter(words.iter().map(select));
                (key, value(types, element, &words))
            };
            (low..=high).map(part).collect()
        }
        Type::Record { fields, .. } => {
            let mut rest = words;
            let part = |(key, ty)| {
                let own = rest.split_off(..types.width(ty)).unwrap_or_default();
                (key, value(types, ty, own))
            };
            (0..).zip(fields.iter().map(|it| it.ty)).map(part).collect()
        }
        _ if words.last() == Some(&Some(Word::Bool(false))) => Value::Undefined,
        &Type::Set { base } => {
            let first = base.map_or(0, |base| types.bounds(base).0);
            let flags = (first..).zip(&words[..words.len() - 1]);
            let members = flags.filter(|(_, flag)| **flag == Some(Word::Bool(true)));
            Value::Set(members.map(|(member, _)| member).collect())
        }
        _ => {
            let (low, high) = types.bounds(ty);
            let number = match &words[0] {
                Some(Word::Bool(truth)) => Int::from(*truth),
                Some(Word::Int(number)) => number.try_into().unwrap_or(low),
                _ => low,
            };
            Value::Scalar(number.clamp(low, high))
        }
    }
}
