//! Proofs that also show which places are out of reach, so that an audit need not search.
//!
//! A goal's proof may hold steps that it does not need. So the format stays as it is: the steps that
//! refute a path stand before those of the next goal.

use pasver_certificates::{Goal, Hint, Item, PackedProof, Step, Term, Unit, UnitProof};
use pasver_prover::{Cancel, Settings};

use crate::certify;

/// A condition that is false by so many of a unit's first items.
pub struct DeadPath {
    pub condition: Term,
    pub items: usize,
}

/// A proof of every goal that also refutes the paths, if one is found. They come in order.
pub fn proof_with(
    paths: &[DeadPath],
    unit: &Unit,
    settings: &Settings,
    cancel: &Cancel,
) -> Option<PackedProof> {
    // A path that no item mentions has no check on it.
    let is_mentioned = |it: &&DeadPath| it.condition.index() < unit.table.term_count();
    let mut paths = paths.iter().filter(is_mentioned).peekable();
    paths.peek()?;
    // For each item, its index in the unit, unless it is a lemma that refutes a path.
    let (mut items, mut origins) = (Vec::new(), Vec::new());
    for (index, item) in (0..).zip(&unit.items) {
        while let Some(path) = paths.next_if(|it| it.items <= index as usize) {
            let goal = Some(Goal {
                kind: "vacuous".into(),
                position: Default::default(),
            });
            items.push(Item {
                formula: !path.condition,
                goal,
            });
            origins.push(None);
        }
        items.push(item.clone());
        origins.push(Some(index));
    }
    let with_lemmas = Unit {
        items,
        ..unit.clone()
    };
    let UnitProof { table, goals } =
        pasver_prover::prove_unless(cancel, &with_lemmas, settings)?.proof;
    let goals = without_lemmas(&with_lemmas.items, &origins, goals)?;
    let proof = UnitProof { table, goals }.pack(unit);
    certify::proves(unit, &proof).then_some(proof)
}

/// Steps keep their order, and so their numbers. A lemma is cited by the step that concludes it.
fn without_lemmas(
    items: &[Item],
    origins: &[Option<u32>],
    proofs: Vec<Option<Vec<Step>>>,
) -> Option<Vec<Option<Vec<Step>>>> {
    let (mut proofs, mut citations) = (proofs.into_iter(), Vec::new());
    let (mut goals, mut steps, mut count) = (Vec::new(), Vec::new(), 0u32);
    for (item, origin) in items.iter().zip(origins) {
        if item.goal.is_some() {
            for mut step in proofs.next()?? {
                if let Step::Resolve(_, hints) = &mut step {
                    for hint in hints {
                        if let Hint::Item(index) = *hint {
                            *hint = citations[index as usize];
                        }
                    }
                }
                steps.push(step);
                count += 1;
            }
            goals.extend(origin.map(|_| Some(std::mem::take(&mut steps))));
        }
        let last_step = count.checked_sub(1).map_or(Hint::True, Hint::Step);
        citations.push(origin.map_or(last_step, Hint::Item));
    }
    Some(goals)
}
