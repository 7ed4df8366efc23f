//! Which parts of a long unit bear on a question.
//!
//! A counter-model has to satisfy all that is assumed, so to ask each loop's questions of the whole
//! unit takes time with the square of its length. The unit is therefore divided into *stretches*,
//! each of which ends at the cut of a loop. The questions of a few stretches, a *window*, are asked of
//! an [`Excerpt`](super::excerpt::Excerpt) of those that the window *sees*. What is proved there holds
//! of the whole; a counter-model may be false.

use std::collections::BTreeSet;
use std::ops::Range;

use pasver_certificates::{Op, Table, Term};
use rustc_hash::FxHashSet;

/// How many stretches make a window.
const WINDOW: usize = 2;
/// The most stretches that a window sees because it uses their values.
const MOST_SOURCES: usize = 6;

pub struct Stretches {
    /// The first position of each.
    starts: Vec<usize>,
    /// By term: the latest stretch that brings in one of its constants. It lacks the terms that
    /// have been made since.
    homes: Vec<usize>,
    /// By window: the stretches that it sees.
    seen: Vec<BTreeSet<usize>>,
}

impl Stretches {
    /// `roots` are all terms that questions can be made of, each with its position.
    pub fn new(table: &Table, cuts: impl Iterator<Item = usize>, roots: &[(usize, Term)]) -> Self {
        let starts = BTreeSet::from_iter(cuts.map(|it| it + 1).chain([0]));
        let mut stretches = Stretches {
            starts: Vec::from_iter(starts),
            homes: Vec::new(),
            seen: Vec::new(),
        };
        let mut by_stretch = vec![Vec::new(); stretches.starts.len()];
        for &(position, root) in roots {
            by_stretch[stretches.at(position)].push(root);
        }
        stretches.homes = homes(table, &by_stretch);
        for (window, roots) in by_stretch.chunks(WINDOW).enumerate() {
            // The first stretch holds the ENTRY, and the one before holds most of the last loop.
            let near = (window * WINDOW).saturating_sub(1)..window * WINDOW + roots.len();
            let sources = stretches.sources(table, near.start, roots.concat());
            let latest = sources.into_iter().rev().take(MOST_SOURCES);
            stretches.seen.push(near.chain([0]).chain(latest).collect());
        }
        stretches
    }

    /// Has the questions at the end of these positions see all of them.
    pub fn join(&mut self, positions: Range<usize>) {
        let (window, stretches) = (
            self.window_at(positions.end),
            self.at(positions.start)..self.at(positions.end),
        );
        self.seen[window].extend(stretches);
    }

    /// The stretches before `first` whose values these terms use. A conjunction is only a path.
    fn sources(&self, table: &Table, first: usize, mut pending: Vec<Term>) -> BTreeSet<usize> {
        let (mut visited, mut sources) = (FxHashSet::default(), BTreeSet::new());
        while let Some(term) = pending.pop() {
            let home = self.homes[term.index()];
            if home >= first && visited.insert(term.index()) {
                pending.extend(table.arguments(term));
            } else if home < first && table.op(term) != Op::And {
                sources.insert(home);
            }
        }
        sources
    }

    fn at(&self, position: usize) -> usize {
        self.starts.partition_point(|&it| it <= position) - 1
    }

    pub fn window_at(&self, position: usize) -> usize {
        self.at(position) / WINDOW
    }

    pub fn positions(&self, window: usize) -> Range<usize> {
        let end = self.starts.get((window + 1) * WINDOW);
        self.starts[window * WINDOW]..end.copied().unwrap_or(usize::MAX)
    }

    /// The positions that a window sees, in order.
    pub fn seen_by(&self, window: usize) -> impl Iterator<Item = Range<usize>> {
        let end = |stretch: usize| self.starts.get(stretch + 1).copied().unwrap_or(usize::MAX);
        let seen = self.seen[window].iter();
        seen.map(move |&it| self.starts[it]..end(it))
    }

    /// Whether a term belongs to a stretch that the window does not see.
    pub fn is_hidden(&self, window: usize, term: Term) -> bool {
        let home = self.homes.get(term.index());
        home.is_some_and(|it| !self.seen[window].contains(it))
    }

    /// The conjuncts of a hidden path that the window sees. They bring the facts of earlier
    /// stretches to bear.
    pub fn implied_by(&self, table: &Table, window: usize, path: Term) -> Vec<Term> {
        let (mut visited, mut implied) = (FxHashSet::default(), Vec::new());
        let mut pending = vec![path];
        while let Some(term) = pending.pop() {
            if !self.is_hidden(window, term) {
                implied.push(term);
            } else if !term.is_negated() && table.op(term) == Op::And && visited.insert(term) {
                pending.extend(table.arguments(term));
            }
        }
        implied
    }
}

fn homes(table: &Table, by_stretch: &[Vec<Term>]) -> Vec<usize> {
    let mut first_uses = vec![None; table.term_count()];
    for (stretch, roots) in by_stretch.iter().enumerate() {
        let mut pending = roots.clone();
        while let Some(term) = pending.pop() {
            if first_uses[term.index()].is_none() {
                first_uses[term.index()] = Some(stretch);
                pending.extend(table.arguments(term));
            }
        }
    }
    let mut homes: Vec<usize> = Vec::with_capacity(first_uses.len());
    for (index, first_use) in first_uses.into_iter().enumerate() {
        let term = Term::at(index);
        let home = match (table.op(term), table.arguments(term)) {
            (Op::Apply(_), []) => first_use,
            (_, arguments) => arguments.iter().map(|it| homes[it.index()]).max(),
        };
        homes.push(home.unwrap_or(0));
    }
    homes
}
