//! The ENTRY that would make a routine of a unit's interface safe. It is shown, and never assumed.
//!
//! Runs suggest clauses that tell the failing calls from the passing ones. Inference under those
//! clauses then says which checks they settle.

use pasver_bugs::{Runner, try_calls};
use pasver_semantics::{Assertion, BlockId, Expr};
use pasver_syntax::Span;

use crate::candidates::contracts;
use crate::candidates::thresholds::Thresholds;
use crate::outline::Outline;
use crate::sites::Site;
use crate::sites::clause::{self, Clause, Proposals};
use crate::sites::samples::Witnesses;
use crate::{Inference, Settings};

/// More clauses than this make no advice.
const MOST_CLAUSES: usize = 6;
/// Shutting out one passing call counts against shutting out so many that fail.
const WEIGHT_OF_PASSING: i64 = 3;

/// What a group of units would gain from some ENTRY clauses.
#[derive(Clone, Debug, Default)]
pub struct Advice {
    /// For each routine, its clauses.
    pub entries: Vec<(BlockId, Vec<String>)>,
    /// The checks that would still not be proved, by their kinds and places.
    pub unproved: Vec<(&'static str, Span)>,
}

impl Inference<'_> {
    /// `units` is one of the [`Inference::groups`]. Only those that `may_ask` get clauses.
    pub fn advice(
        &self,
        units: &[BlockId],
        settings: &Settings,
        may_ask: &dyn Fn(BlockId) -> bool,
    ) -> Advice {
        let (mut advice, mut amended) = (Advice::default(), None);
        for &routine in units.iter().filter(|&&it| may_ask(it)) {
            let outline = self.outline(routine);
            let (texts, clauses) = separating(self.runner(settings), &outline)
                .into_iter()
                .unzip::<_, _, Vec<_>, Vec<_>>();
            if !texts.is_empty() {
                let block =
                    &mut amended.get_or_insert_with(|| self.loaded.clone()).program[routine];
                block.contract.entry.extend(
                    clauses
                        .into_iter()
                        .map(|it| Assertion::from(it.at(block.end))),
                );
                advice.entries.push((routine, texts));
            }
        }
        if let Some(amended) = amended {
            let inference = Inference::new(&amended).cancelled_by(self.cancel.clone());
            advice.unproved = inference.search_together(units, settings, &[], &|| {}, |group| {
                let unproved = group.members.iter().flat_map(|it| it.unproved());
                unproved
                    .map(|(reason, span)| (reason.kind(), span))
                    .collect()
            });
        }
        advice
    }
}

/// A few clauses that every failing call breaks, and that as many passing calls as can be meet.
fn separating(runner: &Runner, outline: &Outline) -> Vec<(String, Expr)> {
    let (routine, mut out) = (&outline.program[outline.block], Proposals::default());
    let mut site = Site::entry(outline, &[]);
    site.open_to(&routine.parameters);
    let mut evaluator = runner.interpreter().evaluator();
    let thresholds = Thresholds::new(outline.program, [outline]);
    contracts::ranges(
        &mut site,
        None,
        &thresholds,
        &mut Witnesses::new(&mut evaluator),
        &mut out,
    );
    contracts::relations(&mut site, None, &mut out);
    let (samples, passes): (Vec<_>, Vec<_>) = try_calls(runner, outline.block, &site.changed)
        .into_iter()
        .unzip();
    site.samples.all = samples;
    let mut seen = Witnesses::new(&mut evaluator);
    let (mut left, mut chosen) = (Vec::from_iter(0..passes.len()), Vec::new());
    while left.iter().any(|&it| !passes[it]) && chosen.len() < MOST_CLAUSES {
        let mut gain = |clause: &Clause| {
            let shut_out = left
                .iter()
                .filter(|&&it| seen.holds(&site, clause, it) == Some(false));
            shut_out
                .map(|&it| if passes[it] { -WEIGHT_OF_PASSING } else { 1 })
                .sum::<i64>()
        };
        // Among equals the last wins, which is the weakest of its ladder.
        let gains = out.ladders.iter().rev().flatten().map(|it| (gain(it), it));
        let Some((1.., best)) = gains.max_by_key(|it| it.0) else {
            break;
        };
        left.retain(|&it| seen.holds(&site, best, it) != Some(false));
        chosen.push(best.clone());
    }
    // A passing call that meets them all shows that they can be met.
    chosen.retain(|_| left.iter().any(|&it| passes[it]));
    chosen.into_iter().for_each(|it| site.learn(it));
    let stated = clause::state(&site, &site.known).into_iter();
    stated
        .filter_map(|it| Some((site.scope.text(&it)?, it)))
        .collect()
}
