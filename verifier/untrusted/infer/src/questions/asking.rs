//! Putting an examination's questions to the prover: of the whole unit, or window by window.

use std::ops::Range;

use pasver_certificates::{Table, Term};
use pasver_prover::Outcome;
use pasver_vcgen::Reason;

use super::dialogue::{Dialogue, Grounds};
use super::examination::{Addition, Entry, Examination, within};
use super::excerpt::Excerpt;
use super::sandbox::Sandbox;
use super::stretches::Stretches;

/// A formula on its way to the prover. They go in the order of this type.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Placed {
    position: usize,
    role: Role,
    formula: Term,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    Assumption(usize),
    Question { index: usize, is_aside: bool },
    Entry,
}

impl Examination {
    /// Answers the questions, in their order. The program's own checks are assumed: a clause
    /// need hold only on runs that have not gone wrong before.
    pub fn ask(
        &self,
        sandbox: &mut Sandbox,
        assumed: &[Addition],
        questions: &[Addition],
    ) -> Vec<Outcome> {
        self.prove(sandbox, assumed, questions, false)
    }

    /// As [`Examination::ask`], with the budget of a program's check for each question.
    pub fn check(
        &self,
        sandbox: &mut Sandbox,
        assumed: &[Addition],
        questions: &[Addition],
    ) -> Vec<Outcome> {
        self.prove(sandbox, assumed, questions, true)
    }

    fn prove(
        &self,
        sandbox: &mut Sandbox,
        assumed: &[Addition],
        questions: &[Addition],
        is_check: bool,
    ) -> Vec<Outcome> {
        let place = |it: &Addition, role| Placed {
            position: it.position,
            role,
            formula: it.formula,
        };
        let mut asked = Vec::from_iter(questions.iter().enumerate().map(|(index, it)| {
            let is_aside = it.is_aside;
            place(it, Role::Question { index, is_aside })
        }));
        asked.sort_unstable();
        let assumed = assumed.iter().enumerate();
        let mut premises = Vec::from_iter(assumed.map(|(at, it)| place(it, Role::Assumption(at))));
        premises.sort_unstable();
        let window_of = |it: &Placed| Some(self.stretches.as_ref()?.window_at(it.position));
        let mut outcomes = Vec::with_capacity(questions.len());
        for batch in asked.chunk_by(|a, b| window_of(a) == window_of(b)) {
            let (first, last) = (batch[0].position, batch[batch.len() - 1].position);
            let mut placed = batch.to_vec();
            for seen in self.seen_from(last) {
                placed.extend(within(&premises, &seen, |it| it.position));
                // The questions of earlier windows are assumed, like those of this one.
                let earlier = within(&asked, &(seen.start..seen.end.min(first)), |it| it.position);
                let lasting = earlier
                    .iter()
                    .filter(|it| !matches!(it.role, Role::Question { is_aside: true, .. }));
                let role = Role::Entry;
                placed.extend(lasting.map(|&it| Placed { role, ..it }));
                placed.extend(self.assumed_entries(seen.start..seen.end.min(last)));
            }
            placed.sort_unstable();
            outcomes.extend(match self.stretches.as_ref().zip(window_of(&batch[0])) {
                Some((stretches, window)) => {
                    self.answer_in_excerpt(sandbox, stretches, window, placed, is_check)
                }
                None => answer(
                    sandbox,
                    &self.table,
                    &placed,
                    is_check,
                    &mut self.grounds.borrow_mut(),
                ),
            });
        }
        outcomes.sort_by_key(|it| it.0);
        outcomes.into_iter().map(|it| it.1).collect()
    }

    fn assumed_entries(&self, positions: Range<usize>) -> impl Iterator<Item = Placed> {
        positions.filter_map(|position| {
            let Entry { formula, check, .. } = self.entries[position];
            let role = Role::Entry;
            (formula != Term::TRUE && check.is_none_or(|(reason, _)| is_assumed(reason))).then_some(
                Placed {
                    position,
                    role,
                    formula,
                },
            )
        })
    }

    fn answer_in_excerpt(
        &self,
        sandbox: &mut Sandbox,
        stretches: &Stretches,
        window: usize,
        mut placed: Vec<Placed>,
        is_check: bool,
    ) -> Vec<(usize, Outcome)> {
        let mut excerpt = Excerpt::new(&self.table);
        let is_hidden = |term| stretches.is_hidden(window, term);
        for it in &mut placed {
            it.formula = excerpt.copy(it.formula, is_hidden);
        }
        let mut links = Vec::new();
        for path in excerpt.hidden.clone() {
            for implied in stretches.implied_by(&self.table, window, path) {
                let parts = [!excerpt.copied(path), excerpt.copy(implied, is_hidden)];
                links.push(Placed {
                    position: 0,
                    role: Role::Entry,
                    formula: excerpt.table.or(&parts),
                });
            }
        }
        let outcomes = answer(
            sandbox,
            &excerpt.table,
            &[links, placed].concat(),
            is_check,
            &mut Grounds::default(),
        );
        let restored = |(index, outcome)| (index, excerpt.restore(outcome));
        outcomes.into_iter().map(restored).collect()
    }
}

/// The outcome of each question, with its index.
fn answer(
    sandbox: &mut Sandbox,
    table: &Table,
    placed: &[Placed],
    is_check: bool,
    grounds: &mut Grounds,
) -> Vec<(usize, Outcome)> {
    let mut dialogue = Dialogue::new(sandbox, table, is_check);
    let is_question = |it: &Placed| matches!(it.role, Role::Question { .. });
    let (mut outcomes, last) = (Vec::new(), placed.iter().rposition(is_question));
    for (at, it) in placed.iter().enumerate() {
        if let Role::Question { index, is_aside } = it.role {
            outcomes.push((index, dialogue.ask(it.formula, grounds)));
            if Some(at) == last {
                break;
            } else if is_aside {
                continue;
            }
        }
        dialogue.assume(it.formula);
    }
    dialogue.end();
    outcomes
}

/// To assume that a loop ends, or has a measure, would hide its circuits.
fn is_assumed(reason: Reason) -> bool {
    reason.kind() != "termination" && !matches!(reason, Reason::InferredState(_))
}
