//! "Checking a unit" in `spec/logic.md`.

use crate::certificate::{Certificate, Unit};
use crate::error::{Error, Fault::Invalid, Result};
use crate::items::{Goal, Item};
use crate::limits::Work;
use crate::rules::{Context, RULES};
use crate::step::Step;
use crate::stream::Stream;
use crate::terms::{Ref, Terms};

/// Something that has passed the checker. Each event adds one clause; the first adds number 1.
#[derive(Clone, Copy, Debug)]
pub enum Event<'a> {
    /// An assumption.
    Assumption(Ref),
    /// A step towards the next goal. Its literals are the clause that it adds.
    Step(&'a Step),
    /// A goal, and whether it is proved or open.
    Goal(Ref, &'a Goal, bool),
}

impl Certificate<'_> {
    /// Checks the unit with this index, and tells `observe` of each part that has passed.
    pub fn check_unit(&self, index: usize, observe: impl FnMut(&Terms, Event)) -> Result {
        let unit = Some(index + 1);
        self.check_items(&self.units[index], observe)
            .map_err(|error| Error { unit, ..error })
    }

    fn check_items(&self, unit: &Unit, mut observe: impl FnMut(&Terms, Event)) -> Result {
        let (mut terms, items) = self.statement(unit)?;
        terms.read(unit.proof[0], self.names.len())?;
        let streams = unit.statement.iter().chain(&unit.proof);
        let work = Work::for_bytes(streams.map(|stream| stream.len()).sum());
        let context = &mut Context::new(&terms, work);
        let input = &mut Stream::new(unit.proof[1]);
        for (index, Item { literal, goal }) in items.iter().enumerate() {
            if let Some(goal) = goal {
                let item = Some(index + 1);
                let is_proved = check_goal(context, input, *literal, &mut observe)
                    .map_err(|error| Error { item, ..error })?;
                observe(&terms, Event::Goal(*literal, goal, is_proved));
            } else {
                observe(&terms, Event::Assumption(*literal));
            }
            context.clauses.add(&[*literal]);
        }
        input.finish()
    }
}

/// Returns false for an open goal.
fn check_goal(
    context: &mut Context,
    input: &mut Stream,
    goal: Ref,
    observe: &mut impl FnMut(&Terms, Event),
) -> Result<bool> {
    let Some(step_count) = input.nat()?.checked_sub(1) else {
        return Ok(false);
    };
    let step = &mut Step::default();
    for number in 1..=step_count as usize {
        step.read(input, context.terms, context.clauses.count())?;
        let (name, _, rule) = RULES[step.code];
        rule(context, step).map_err(|error| Error {
            step: Some((number, name)),
            ..error
        })?;
        context.clauses.add(&step.literals);
        observe(context.terms, Event::Step(step));
    }
    let is_established = context.clauses.establishes(goal);
    Invalid.unless(is_established, "the steps do not establish the goal")?;
    Ok(true)
}
