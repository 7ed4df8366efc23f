//! What each routine may throw to its caller.
//!
//! Any choice is sound, since the routine proves that nothing else leaves it. This one lets out only what
//! some caller may handle, so that anything else is an error where it is raised. What callers may handle
//! must not be too little, since a file is assumed to fail only there.

use std::collections::{BTreeMap, BTreeSet};

use pasver_semantics::{BlockId, Int, Origin, Program, Statement, StatementKind, VariableId};

use crate::elaborate::{EXCEPTIONS, Facts};

/// Two ranges are apart, or one holds the other.
type Ranges = BTreeSet<(Int, Int)>;

fn holds(outer: &(Int, Int), inner: &(Int, Int)) -> bool {
    outer.0 <= inner.0 && inner.1 <= outer.1
}

fn common(a: &Ranges, b: &Ranges) -> Ranges {
    let within = |some: &Ranges, others: &Ranges| {
        Vec::from_iter(
            some.iter()
                .copied()
                .filter(|it| others.iter().any(|other| holds(other, it))),
        )
    };
    within(a, b).into_iter().chain(within(b, a)).collect()
}

struct Survey {
    /// By block: what it may throw, and what some caller handles.
    thrown: Vec<Ranges>,
    handled: Vec<Ranges>,
    /// What the variable of each TRY may get.
    caught: BTreeMap<VariableId, Ranges>,
    has_grown: bool,
}

pub fn choose(program: &mut Program, facts: &Facts) {
    let declared = |block: BlockId| {
        facts
            .raises
            .get(&block)
            .map(|it| Ranges::from_iter(it.iter().copied()))
    };
    let of_clients = |block: BlockId| {
        Ranges::from_iter(program[block].has_unknown_callers.then_some(EXCEPTIONS))
    };
    let mut survey = Survey {
        thrown: program
            .block_ids()
            .map(|it| declared(it).unwrap_or_default())
            .collect(),
        handled: program
            .block_ids()
            .map(|it| &declared(it).unwrap_or_default() | &of_clients(it))
            .collect(),
        caught: BTreeMap::new(),
        has_grown: true,
    };
    let is_written = |&it: &BlockId| matches!(program[it].origin, Origin::Written);
    while std::mem::take(&mut survey.has_grown) {
        for block in program.block_ids().filter(is_written) {
            let handled = survey.handled[block.0 as usize].clone();
            let mut thrown = survey.statements(&program[block].body, &handled);
            // Its own labels belong to this activation.
            thrown.retain(|it| {
                facts.label_owners.get(&it.0) != Some(&block)
                    && (it.0 < 0 || declared(block).is_none())
            });
            survey.has_grown |= add(&mut survey.thrown[block.0 as usize], &thrown);
        }
    }
    let (thrown, handled) = (survey.thrown, survey.handled);
    for (block, (thrown, handled)) in program.block_ids().zip(thrown.iter().zip(&handled)).skip(1) {
        program[block].escapes = common(thrown, handled).into_iter().collect();
        program[block].handled = handled.iter().copied().collect();
    }
}

fn add(all: &mut Ranges, more: &Ranges) -> bool {
    let count = all.len();
    all.extend(more);
    all.len() > count
}

impl Survey {
    /// What may be thrown out of these statements, where `handled` is.
    fn statements(&mut self, statements: &[Statement], handled: &Ranges) -> Ranges {
        let mut thrown = Ranges::new();
        for statement in statements {
            for call in statement.calls() {
                let callee = call.callee.0 as usize;
                self.has_grown |= add(&mut self.handled[callee], handled);
                thrown.extend(&self.thrown[callee]);
            }
            let mut bodies = statement.bodies();
            match &statement.kind {
                StatementKind::Throw(it) => match (it.code.constant(), it.code.place()) {
                    (Some(code), _) => thrown.extend([(code, code)]),
                    (_, place) => thrown.extend(
                        place
                            .and_then(|it| self.caught.get(&it.variable))
                            .into_iter()
                            .flatten(),
                    ),
                },
                StatementKind::Try(it) => {
                    let matched = Ranges::from_iter(it.arms.iter().flat_map(|arm| arm.0.clone()));
                    let within = if it.handles {
                        handled | &matched
                    } else {
                        handled.clone()
                    };
                    let mut inner = self.statements(bodies.remove(0), &within);
                    self.caught.insert(it.code, common(&inner, &matched));
                    inner.retain(|it| !matched.iter().any(|arm| holds(arm, it)));
                    thrown.extend(inner);
                }
                _ => {}
            }
            for body in bodies {
                thrown.extend(self.statements(body, handled));
            }
        }
        thrown
    }
}
