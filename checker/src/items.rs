//! Decoding a unit's statement: its own tables, then its assumptions and goals.

use alloc::vec::Vec;

use crate::certificate::{Certificate, Unit};
use crate::error::{Fault::Malformed, Result};
use crate::stream::Stream;
use crate::terms::{Ref, Terms};

/// An assumption or a goal.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Item {
    /// A closed literal.
    pub literal: Ref,
    /// Absent for an assumption.
    pub goal: Option<Goal>,
}

/// What a goal is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Goal {
    /// The index of the name of its kind.
    pub kind: u32,
    /// The index of its source.
    pub source: u32,
    /// Its line.
    pub line: u32,
    /// Its column.
    pub column: u32,
}

impl Certificate<'_> {
    /// Decodes a unit's statement without looking at its proof.
    pub fn statement(&self, unit: &Unit) -> Result<(Terms, Vec<Item>)> {
        let mut terms = Terms::initial();
        terms.read(unit.statement[0], self.names.len())?;
        let input = &mut Stream::new(unit.statement[1]);
        let (count, mut items, mut line) = (input.nat()? as usize, Vec::new(), 0);
        input.repeat(count, &mut items, |input| {
            let kind = input.index(self.names.len() + 1)?.checked_sub(1);
            let literal = input.literal(&terms)?;
            let goal = kind.map(|kind| self.read_goal(input, kind, &mut line));
            let goal = goal.transpose()?;
            Ok(Item { literal, goal })
        })?;
        input.finish()?;
        Ok((terms, items))
    }

    fn read_goal(&self, input: &mut Stream, kind: u32, line: &mut u32) -> Result<Goal> {
        let source = input.index(self.sources.len())?;
        let next_line = u32::try_from(i64::from(*line) + input.difference()?);
        *line = next_line.or(Err(Malformed.because("a line is out of range")))?;
        Ok(Goal {
            kind,
            source,
            line: *line,
            column: input.nat()?,
        })
    }
}
