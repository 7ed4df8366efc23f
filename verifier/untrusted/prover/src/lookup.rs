//! Reads from a table: a long chain of stores at rising numerals.
//!
//! The lemmas of `array.rs` would give the search one more read for each store, and each value of
//! the index would walk past them all. Here the search gets only "if the index is `c`, the read is
//! the entry at `c`". The reads between stay in the proof, where all entries share them.

use pasver_certificates::{Op, Shape, Sort, Table, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::combine::Key;
use crate::context::{Context, Terms};
use crate::number::Int;
use crate::proof::{Fact, Rule};
use crate::solver::Solver;
use crate::tuning::encoding::FEWEST_ENTRIES;

#[derive(Default)]
pub struct Lookups {
    /// For each read, and each store but the top one: that the read equals the one from that
    /// store, if its index is at most the store's.
    descents: FxHashMap<Term, Vec<Fact>>,
    /// The reads and stores that have their lemma.
    entries: FxHashSet<(Term, Term)>,
}

/// The stores from the top of an array, for as long as their indices are falling numerals.
fn entries_of(table: &Table, mut array: Term) -> Vec<Term> {
    let (mut stores, mut last) = (Vec::new(), None);
    while table.op(array) == Op::Store
        && let [below, written, _] = table.parts(array)
        && let Some(value) = table.as_numeral(written)
        && last.replace(value).is_none_or(|last| value < last)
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
        let literals = [
            !self.cx.table.equal(index, written),
            self.cx.table.equal(read, element),
        ];
        if self.lookups.entries.insert((read, stores[depth])) {
            let descent = self.descend(read, &stores[..=depth]);
            literals.iter().for_each(|&literal| self.encode(literal));
            let fact = entry(&mut self.cx, read, stores[depth], descent, literals);
            self.grow();
            self.clauses.add(&mut self.cx, fact);
            self.progress += 1;
        }
        self.activate(&literals);
        self.identify(index, written);
    }

    /// The descent to the last of these stores, unless that is the top one.
    fn descend(&mut self, read: Term, stores: &[Term]) -> Option<Fact> {
        let known = self.lookups.descents.entry(read).or_default();
        for pair in stores.windows(2).skip(known.len()) {
            known.push(step_down(
                &mut self.cx,
                read,
                [pair[0], pair[1]],
                known.last().copied(),
            ));
        }
        stores.len().checked_sub(2).map(|last| known[last])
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
fn step_down(cx: &mut Context, read: Term, stores: [Term; 2], descent: Option<Fact>) -> Fact {
    cx.budget.spend(40);
    let [_, index] = cx.table.parts(read);
    let [high, low] = stores.map(|store| cx.table.arguments(store)[1]);
    let [above, below] = stores.map(|store| cx.table.select(store, index));
    let (passes, hits) = (cx.table.equal(above, below), cx.table.equal(high, index));
    let (reaches, is_low) = (cx.table.equal(read, below), cx.table.at_most(index, low));
    let mut hints = vec![
        refute(cx, hits, high, !is_low),
        cx.log.shape(Shape::ReadStore, &[passes, hits]),
    ];
    if let Some(descent) = descent {
        let (reached, is_high) = (cx.table.equal(read, above), cx.table.at_most(index, high));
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
) -> Fact {
    let ([_, index], [_, written, element]) = (cx.table.parts(read), cx.table.parts(store));
    let reads = [index, written].map(|at| cx.table.select(store, at));
    let holds = cx.table.equal(reads[1], element);
    let mut hints = vec![cx.log.shape(Shape::ReadStore, &[holds])];
    let mut joined = vec![lemma[0], lemma[1], !holds];
    if let Some(descent) = descent {
        let is_within = cx.table.at_most(index, written);
        hints.extend([refute(cx, !lemma[0], index, is_within), descent]);
        joined.push(!cx.table.equal(read, reads[0]));
    }
    hints.push(cx.log.add(Rule::Congruence, &joined, reads.map(Term::code)));
    cx.log.resolve(&lemma, &hints)
}
