//! The assumptions that a proof rests on, for `get-unsat-core`.

use pasver_certificates::{Hint, Op, Step, Term, Unit, UnitProof};
use rustc_hash::FxHashSet;

/// For each item, whether the proof may need it. The proof stays valid without the others.
///
/// Hints are not enough: the checker knows an item's literal, and drops its negation from every
/// clause. So an item counts if its term is in some clause.
pub fn used_items(unit: &Unit, proof: &UnitProof) -> Vec<bool> {
    let mut terms = FxHashSet::default();
    let mut used = vec![false; unit.items.len()];
    for step in proof.goals.iter().flatten().flatten() {
        terms.extend(step.literals().iter().map(|literal| literal.positive()));
        match step {
            Step::Define(term, index) => {
                let parts = defining_parts(proof, *term, *index as usize);
                terms.extend(parts.iter().map(|part| part.positive()));
            }
            Step::Resolve(_, hints) => {
                for hint in hints {
                    if let Hint::Item(index) = hint {
                        terms.insert(unit.items[*index as usize].formula.positive());
                    }
                }
            }
            _ => {}
        }
    }
    let mut assumed = FxHashSet::from_iter([Term::TRUE]);
    for item in unit.items.iter().filter(|item| item.goal.is_none()) {
        // Such items contradict each other with no step at all.
        if assumed.contains(&!item.formula) {
            terms = FxHashSet::from_iter([item.formula.positive()]);
            break;
        }
        assumed.insert(item.formula);
    }
    let mut counted = FxHashSet::from_iter([Term::TRUE]);
    for (item, is_used) in unit.items.iter().zip(&mut used) {
        *is_used = terms.contains(&item.formula.positive()) && counted.insert(item.formula);
    }
    used
}

/// The arguments in a clause of the rule `define`.
fn defining_parts(proof: &UnitProof, term: Term, index: usize) -> &[Term] {
    let parts = proof.table.arguments(term);
    match proof.table.op(term) {
        Op::And if index > 0 => &parts[index - 1..index],
        _ => parts,
    }
}
