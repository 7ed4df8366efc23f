//! Reads from a table: a long chain of stores at rising, or at falling, numerals.
//!
//! The lemmas of `array.rs` would give the search one more read for each store, and each value of
//! the index would walk past them all. Here the search gets only "if the index is `c`, the read is
//! the entry at `c`". The reads between stay in the proof, where all entries share them.

mod sweep;

use pasver_certificates::{Op, Shape, Sort, Table, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::combine::Key;
use crate::context::{Context, Terms};
use crate::number::Int;
use crate::proof::{Fact, Rule};
use crate::solver::Solver;
use crate::tuning::tables::{FEWEST_ENTRIES, FIRST_SWEEP};

#[derive(Default)]
pub struct Lookups {
    /// For each read, and each store but the top one: that the read equals the one from that
    /// store, if its index is not beyond the store's.
    descents: FxHashMap<Term, Vec<Fact>>,
    /// The reads and stores that have their lemma.
    entries: FxHashSet<(Term, Term)>,
    /// By read: how many entries have their lemma, and how many sums their range.
    tried: FxHashMap<Term, u32>,
    ranges: FxHashMap<Term, u32>,
    /// The lemmas of sweeps.
    runs: FxHashSet<[Term; 3]>,
}

/// The stores from the top of an array, for as long as their indices are numerals in order.
fn entries_of(table: &Table, mut array: Term) -> Vec<Term> {
    let (mut stores, mut last, mut direction) = (Vec::new(), None, None);
    while table.op(array) == Op::Store
        && let [below, written, _] = table.parts(array)
        && let Some(value) = table.as_numeral(written)
        && last.replace(value).is_none_or(|last| {
            let order = value.cmp(last);
            order.is_ne() && *direction.get_or_insert(order) == order
        })
    {
        stores.push(array);
        array = below;
    }
    stores
}

impl Solver {
    /// If this reads a table and disagrees with the entry at its index's value, adds that entry's lemma.
    pub fn look_up(&mut self, read: Term) {
        let table = &self.cx.table;
        let [array, index] = table.parts(read);
        if table.sort(index) != Sort::INT || table.as_numeral(index).is_some() {
            return;
        }
        let stores = entries_of(table, array);
        self.cx.budget.spend(stores.len());
        if stores.len() < FEWEST_ENTRIES {
            return;
        }
        let Key::Int(value) = self.key(index) else {
            return;
        };
        let (table, value) = (&self.cx.table, value.to_big());
        let is_at_value =
            |&store: &Term| table.as_numeral(table.arguments(store)[1]) == Some(&value);
        let Some(depth) = stores.iter().position(is_at_value) else {
            return;
        };
        let [_, written, element] = table.parts(stores[depth]);
        if self.key(read) == self.key(element) {
            return;
        }
        let tried = *self.lookups.tried.entry(read).or_default();
        if tried >= FIRST_SWEEP && tried.is_power_of_two() && self.sweep(read).is_some() {
            return;
        }
        let literals = entry_lemma(&mut self.cx.table, read, stores[depth]);
        if self.lookups.entries.insert((read, stores[depth])) {
            self.lookups.tried.insert(read, tried + 1);
            let (_, fact) = self.prove_entry(read, &stores, depth);
            literals.iter().for_each(|&literal| self.encode(literal));
            self.grow();
            self.clauses.add(&mut self.cx, fact);
            self.progress += 1;
        }
        self.activate(&literals);
        self.identify(index, written);
    }

    /// The lemma for the entry at this depth of a table, and its proof.
    fn prove_entry(&mut self, read: Term, stores: &[Term], depth: usize) -> ([Term; 2], Fact) {
        let table = &mut self.cx.table;
        let [top, next] = [0, 1].map(|at| table.as_numeral(table.arguments(stores[at])[1]));
        let is_rising = next < top;
        let lemma = entry_lemma(table, read, stores[depth]);
        let descent = self.descend(read, &stores[..=depth], is_rising);
        let fact = entry(&mut self.cx, read, stores[depth], descent, lemma, is_rising);
        (lemma, fact)
    }

    /// The descent to the last of these stores, unless that is the top one.
    fn descend(&mut self, read: Term, stores: &[Term], is_rising: bool) -> Option<Fact> {
        let known = self.lookups.descents.entry(read).or_default();
        for pair in stores.windows(2).skip(known.len()) {
            known.push(step_down(
                &mut self.cx,
                read,
                [pair[0], pair[1]],
                known.last().copied(),
                is_rising,
            ));
        }
        stores.len().checked_sub(2).map(|last| known[last])
    }
}

fn entry_lemma(table: &mut Table, read: Term, store: Term) -> [Term; 2] {
    let ([_, index], [_, written, element]) = (table.parts(read), table.parts(store));
    [!table.equal(index, written), table.equal(read, element)]
}

/// That an index is not beyond a written one, in the table's direction.
fn within(table: &mut Table, index: Term, written: Term, is_rising: bool) -> Term {
    match is_rising {
        true => table.at_most(index, written),
        false => table.at_most(written, index),
    }
}

/// Sums the denials of `¬equation` and of a bound, taking the equation as `left − …`.
fn refute(cx: &mut Context, equation: Term, left: Term, bound: Term) -> Fact {
    let is_reversed = cx.table.arguments(equation)[0] != left;
    cx.log.residue(
        &[!equation, bound],
        &[Int::ONE.negated_if(is_reversed), Int::ONE],
    )
}

/// From the descent to one store, that to the store below it.
fn step_down(
    cx: &mut Context,
    read: Term,
    stores: [Term; 2],
    descent: Option<Fact>,
    is_rising: bool,
) -> Fact {
    cx.budget.spend(40);
    let [_, index] = cx.table.parts(read);
    let [high, low] = stores.map(|store| cx.table.arguments(store)[1]);
    let [above, below] = stores.map(|store| cx.table.select(store, index));
    let (passes, hits) = (cx.table.equal(above, below), cx.table.equal(high, index));
    let (reaches, is_low) = (
        cx.table.equal(read, below),
        within(&mut cx.table, index, low, is_rising),
    );
    let mut hints = vec![
        refute(cx, hits, if is_rising { high } else { index }, !is_low),
        cx.log.shape(Shape::ReadStore, &[passes, hits]),
    ];
    if let Some(descent) = descent {
        let (reached, is_high) = (
            cx.table.equal(read, above),
            within(&mut cx.table, index, high, is_rising),
        );
        hints.extend([
            cx.log.residue(&[is_high, !is_low], &[Int::ONE, Int::ONE]),
            descent,
            cx.log
                .add(Rule::Congruence, &[!reached, !passes, reaches], []),
        ]);
    }
    cx.log.resolve(&[reaches, !is_low], &hints)
}

/// Proves the lemma for the entry that a store writes.
fn entry(
    cx: &mut Context,
    read: Term,
    store: Term,
    descent: Option<Fact>,
    lemma: [Term; 2],
    is_rising: bool,
) -> Fact {
    let ([_, index], [_, written, element]) = (cx.table.parts(read), cx.table.parts(store));
    let reads = [index, written].map(|at| cx.table.select(store, at));
    let holds = cx.table.equal(reads[1], element);
    let mut hints = vec![cx.log.shape(Shape::ReadStore, &[holds])];
    let mut joined = vec![lemma[0], lemma[1], !holds];
    if let Some(descent) = descent {
        let is_within = within(&mut cx.table, index, written, is_rising);
        let left = if is_rising { index } else { written };
        hints.extend([refute(cx, !lemma[0], left, is_within), descent]);
        joined.push(!cx.table.equal(read, reads[0]));
    }
    hints.push(cx.log.add(Rule::Congruence, &joined, reads.map(Term::code)));
    cx.log.resolve(&lemma, &hints)
}
