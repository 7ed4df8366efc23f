//! Turning a goal that is not proved into a finding in the source's terms.

mod bearing;
mod builtins;
pub mod hidden;
pub mod inferred;
mod open;
mod pitfalls;
mod values;
mod wording;

use std::collections::BTreeSet;

use pasver_certificates::Term;
use pasver_notes::{Branch, Importer, Lowered, Note, Notes, Observation};
use pasver_prover::{Model, Outcome, Value};
use pasver_semantics::{BlockId, BlockKind, Int, Origin, Time};
use pasver_syntax::{Role, Span};
use pasver_vcgen::{BranchKind, Loaded, Reason};

use crate::finding::{Ending, Finding, NamedValue};
use bearing::{Bearing, Dependencies};
use open::{Open, Openings};

/// The most inputs, and the most branches, that a finding lists.
const LISTED: usize = 12;

pub fn failures(
    loaded: &Loaded,
    block: BlockId,
    lowered: &Lowered,
    outcomes: &[Outcome],
) -> Vec<Finding> {
    let Lowered { unit, notes } = lowered;
    let mut importer = notes.import(unit);
    let bearing = Bearing::new(unit, notes, &mut importer);
    let openings = Openings::new(&loaded.program, block, unit);
    let hidden_tests = hidden::tests([&loaded.program[block]]);
    let mut findings = Vec::new();
    let goals = unit
        .items
        .iter()
        .enumerate()
        .filter(|(_, item)| item.goal.is_some());
    for ((note, outcome), (position, goal)) in notes.goals.iter().zip(outcomes).zip(goals) {
        let (ending, model) = match outcome {
            Outcome::Proved => continue,
            Outcome::Refuted(model) => (Ending::Counterexample, Some(model)),
            Outcome::Unknown {
                reason: pasver_prover::Reason::Budget,
                candidate,
            } => (Ending::OutOfBudget, candidate.as_ref()),
            Outcome::Unknown { candidate, .. } => (Ending::Undecided, candidate.as_ref()),
        };
        let model = model.filter(|_| note.reason != Reason::Unsupported);
        // The search may have taken a product or a quantifier for what it is not.
        let is_false =
            |it: &Model| it.evaluate(&unit.table, goal.formula) == Some(Value::Bool(false));
        let is_broken = ending == Ending::Counterexample || model.is_some_and(is_false);
        let is_run = |term| bearing.origin(term).is_some_and(|it| it < note.branches);
        let open = model
            .filter(|_| is_broken)
            .map_or_else(BTreeSet::new, |model| {
                openings.behind(&mut importer.table, model, (position, goal.formula), is_run)
            });
        let ending = match ending {
            Ending::Counterexample if !open.is_empty() => Ending::Undecided,
            other => other,
        };
        let mut finding = wording::finding(loaded, block, note, ending);
        finding.unit = Some(unit.name.clone());
        if let Some(model) = model {
            let mut case = Case {
                loaded,
                block,
                notes,
                hidden_tests: &hidden_tests,
                importer: &mut importer,
                model,
                depends_on: bearing.on(&unit.table, position, goal.formula),
                is_shown: is_broken && !open.iter().any(|it| it.has_true_value(&loaded.program)),
                open,
            };
            case.describe(note, &mut finding);
        }
        findings.push(finding);
    }
    findings
}

/// One model that refutes one goal, or that the prover was trying.
struct Case<'a, 'b> {
    loaded: &'a Loaded,
    block: BlockId,
    notes: &'a Notes,
    hidden_tests: &'a BTreeSet<Span>,
    importer: &'a mut Importer<'b>,
    model: &'a Model,
    depends_on: Dependencies,
    /// The open values that it fails by.
    open: BTreeSet<Open>,
    /// False if its values may in fact satisfy the goal.
    is_shown: bool,
}

impl Case<'_, '_> {
    fn evaluate(&mut self, term: Term) -> Option<Value> {
        let term = self.importer.term(term);
        self.model.evaluate(&self.importer.table, term)
    }

    fn holds(&mut self, term: Term) -> Option<bool> {
        self.evaluate(term).map(|value| value == Value::Bool(true))
    }

    fn describe(&mut self, note: &Note, finding: &mut Finding) {
        let (loaded, block, notes) = (self.loaded, self.block, self.notes);
        let branches = &notes.branches[..note.branches];
        let mut resumed = Vec::new();
        for (index, branch) in branches.iter().enumerate() {
            if branch.kind == BranchKind::Resume
                && self.depends_on.branches[index]
                && [branch.path, branch.test].map(|term| self.holds(term)) == [Some(true); 2]
            {
                resumed.push(branch.span);
            }
        }
        inferred::explain(loaded, block, notes, note, &resumed, finding);
        if self.is_shown {
            self.show_values(note, finding);
            self.follow(branches, finding);
        }
        if !self.open.is_empty() {
            return self.name_open_values(finding);
        }
        if self.is_shown {
            let eager = pitfalls::eager_operand(loaded, block, note, &mut |it| self.read(note, it));
            finding.pitfalls.extend(eager.clone());
            finding.notes.extend(eager);
            finding.notes.extend(self.negative_mod());
        }
        let is_inherited = self.rests_on_earlier_value(note);
        if let Some(advice) = pitfalls::advice(loaded, block, notes, note, is_inherited) {
            advice.add_to(finding);
        }
    }

    fn negative_mod(&self) -> Option<String> {
        pitfalls::negative_mod(&self.importer.table, self.model, &self.depends_on.terms)
    }

    fn name_open_values(&self, finding: &mut Finding) {
        for &open in &self.open {
            let (note, help) = open.words(&self.loaded.program);
            let exact = (open == Open::NegativeMod).then(|| self.negative_mod());
            finding.notes.push(exact.flatten().unwrap_or(note));
            if finding.ending != Some(Ending::OutOfBudget) {
                finding.help = Some(help);
            }
        }
    }

    /// The scalar that the failing statement reads at this text.
    fn read(&mut self, note: &Note, span: Span) -> Option<Int> {
        let notes = self.notes;
        let mut seen = note.observations.iter().map(|&it| &notes.observations[it]);
        let seen = seen.find(|it| it.span == span && self.loaded.program.types.is_scalar(it.ty))?;
        values::ordinal(&self.evaluate(seen.words[0])?)
    }

    /// Whether the goal depends on what its variable was when control came in, or back from a WAIT.
    fn rests_on_earlier_value(&mut self, note: &Note) -> bool {
        let notes = self.notes;
        let Some(variable) = pitfalls::undefined_variable(notes, note) else {
            return false;
        };
        let inputs = notes.inputs.iter().filter(|it| it.variable == variable);
        let is_wait = |it: &&Branch| {
            it.kind == BranchKind::Forget
                && self.loaded.program[self.block].kind == BlockKind::Monitor
        };
        let waits = notes.branches[..note.branches].iter().filter(is_wait);
        let mut words = inputs
            .flat_map(|it| &it.words)
            .chain(waits.flat_map(|it| &it.unknowns));
        words.any(|&it| {
            it.positive() != Term::TRUE.positive()
                && self
                    .depends_on
                    .terms
                    .contains(&self.importer.term(it).positive())
        })
    }

    fn show_values(&mut self, note: &Note, finding: &mut Finding) {
        let notes = self.notes;
        finding.inputs = self.named_values(notes.inputs.iter());
        finding.inputs.truncate(LISTED);
        finding.values = self.named_values(
            note.observations
                .iter()
                .map(|&index| &notes.observations[index]),
        );
        if let Some((term, ty)) = note.subject
            && let Some(value) = self.evaluate(term)
        {
            let value = values::scalar(&self.loaded.program.types, ty, &value);
            finding.label = wording::with_subject(note.reason, &finding.label, &value);
        }
    }

    /// What does not bear on the goal has no value in the model, and is left out.
    fn named_values<'o>(
        &mut self,
        observations: impl Iterator<Item = &'o Observation>,
    ) -> Vec<NamedValue> {
        let mut shown = Vec::new();
        for seen in observations {
            let is_constant = self.loaded.program[seen.variable].name.starts_with('(')
                || !self.loaded.program[seen.variable].is_state()
                    && self.loaded.program.types.range(seen.ty).is_none();
            let sources = &self.loaded.sources;
            let is_in_library = sources.files()[sources.range(seen.span).0].role == Role::Library;
            if is_constant || is_in_library || self.holds(seen.path) == Some(false) {
                continue;
            }
            let words: Vec<Option<Value>> =
                seen.words.iter().map(|&word| self.evaluate(word)).collect();
            let value = values::show(&self.loaded.program.types, seen.ty, &words);
            let suffix = match seen.implicit_time {
                Time::Now => "",
                Time::Old => ".old",
                Time::LoopEntry => ".entry",
            };
            let named = value.map(|value| {
                NamedValue::read_at(wording::excerpt(self.loaded, seen.span) + suffix, value)
            });
            shown.extend(named.filter(|named| !shown.contains(named)));
        }
        shown
    }

    /// Lists the last branches taken, and says where the path relies on less than the code does.
    fn follow(&mut self, branches: &[Branch], finding: &mut Finding) {
        let (mut caveats, hidden) = (Vec::new(), self.hidden_tests);
        for (index, branch) in branches.iter().enumerate().rev() {
            if finding.path.len() == LISTED {
                finding
                    .path
                    .push((branch.span, "(earlier branches are not shown)".to_owned()));
                break;
            }
            let is_foregone = branch.kind == BranchKind::Test
                && (branch.test.positive() == Term::TRUE.positive()
                    || hidden.contains(&branch.span));
            if !is_foregone
                && self.holds(branch.path) == Some(true)
                && let Some(is_taken) = self.holds(branch.test)
                && let Some((event, caveat)) = self.event(branch.kind, branch.span, is_taken)
            {
                finding.path.push((branch.span, event));
                // The help already speaks of the loops that have inferred clauses.
                let is_told =
                    finding.ending == Some(Ending::Possible) && branch.kind == BranchKind::Resume;
                caveats.extend(caveat.filter(|caveat| {
                    self.depends_on.branches[index] && !is_told && !caveats.contains(caveat)
                }));
            }
        }
        finding.path.reverse();
        let is_refuted = matches!(
            finding.ending,
            Some(Ending::Counterexample | Ending::Possible)
        );
        if !caveats.is_empty() && is_refuted {
            let sources = caveats.join(" or ");
            finding.notes.push(format!(
                "if this cannot happen when the program runs, strengthen {sources}"
            ));
        }
    }

    fn event(
        &self,
        kind: BranchKind,
        span: Span,
        is_taken: bool,
    ) -> Option<(String, Option<String>)> {
        let (text, line) = (
            wording::excerpt(self.loaded, span),
            self.loaded.sources.locate(span).line,
        );
        Some(match (kind, is_taken) {
            (BranchKind::Test, _) => (format!("`{text}` is {is_taken}"), None),
            (BranchKind::Arm, true) => ("this CASE arm is taken".to_owned(), None),
            (BranchKind::Resume, true) => (
                "the loop has gone round; of what it changes, only its STATE is known".to_owned(),
                Some(format!("the STATE of the loop at line {line}")),
            ),
            (BranchKind::Count, true) => ("the FOR loop runs its body".to_owned(), None),
            (BranchKind::Count, false) => ("the FOR loop ends".to_owned(), None),
            (BranchKind::Call(callee), _) => {
                let block = &self.loaded.program[callee];
                let is_model = matches!(block.origin, Origin::Library);
                let says_nothing = is_model
                    || block.effects.writes.is_empty() && block.kind != BlockKind::Function;
                let event = format!(
                    "`{}` runs; of what it changes, only its EXIT is known",
                    block.name
                );
                (!says_nothing).then(|| (event, Some(format!("the EXIT of `{}`", block.name))))?
            }
            (BranchKind::Throw, true) => (
                format!("`{text}` is left by an exception or a `goto`"),
                None,
            ),
            (BranchKind::Forget, _) => (
                format!("`{text}` forgets values"),
                Some(format!("what is known after line {line}")),
            ),
            (BranchKind::Arm | BranchKind::Resume | BranchKind::Throw, false) => return None,
        })
    }
}
