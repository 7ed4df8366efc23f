//! The numbers at which bounds are tried. All sites of a group share them, so that a bound on an
//! argument can be a bound on its parameter too.

use std::collections::BTreeSet;

use pasver_semantics::{Condition, ExprKind, Int, Program};

use crate::outline::Outline;

/// The most thresholds on either side of what has been seen, and where nothing has.
const NEAREST: usize = 7;
const UNGUIDED: usize = 18;
/// The greatest values of the machine's integers. A bound there lets a value fit a narrower type, or
/// its square fit a wider one.
const EDGES: [Int; 3] = [(1 << 15) - 1, (1 << 31) - 1, (1 << 62) - 1];

#[derive(Default)]
pub struct Thresholds(BTreeSet<Int>);

impl Thresholds {
    pub fn new<'o>(
        program: &Program,
        outlines: impl IntoIterator<Item = &'o Outline<'o>>,
    ) -> Thresholds {
        let mut all = BTreeSet::from([-1, 0, 1, 2]);
        for step in outlines.into_iter().flat_map(|it| &it.steps) {
            for operand in step
                .statement
                .operands()
                .into_iter()
                .chain(&step.assertions)
            {
                operand.walk(&mut |part| match &part.kind {
                    ExprKind::Constant(value) => all.extend([value - 1, *value, value + 1]),
                    ExprKind::Check(check) if let Condition::Within(ty, _) = check.condition => {
                        let ends = program.types.range(ty).map(<[Int; 2]>::from);
                        let ends = ends.into_iter().flatten().filter(|it| it.abs() < EDGES[0]);
                        all.extend(ends.flat_map(|it| [it - 1, it, it + 1]));
                    }
                    _ => {}
                });
            }
        }
        Thresholds(all)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Those that lie strictly between two numbers, in order.
    pub fn between(&self, low: Int, high: Int) -> impl Iterator<Item = Int> {
        self.0
            .iter()
            .copied()
            .filter(move |&it| low < it && it < high)
    }

    /// Limits from below and from above for a value that has been seen within these extremes.
    pub fn around(&self, seen: Option<(Int, Int)>) -> Vec<Int> {
        let mut limits = match seen {
            Some((low, high)) => {
                let below = self.0.range(..low).rev().take(NEAREST);
                let near = below.chain(self.0.range(high + 1..).take(NEAREST));
                Vec::from_iter(near.copied().chain([low, high]))
            }
            None => {
                let mut all = Vec::from_iter(self.0.iter().copied());
                all.sort_by_key(|it| it.abs());
                all.truncate(UNGUIDED);
                all
            }
        };
        limits.extend([-1, 0, 1]);
        limits.extend(self.0.last());
        limits.extend(EDGES.into_iter().flat_map(|it| [-it, it - 1, it]));
        limits
    }
}
