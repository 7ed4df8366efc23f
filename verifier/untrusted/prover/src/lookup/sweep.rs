//! One lemma for a whole run of a table's entries.
//!
//! Trying the entries one by one costs a final check and new atoms for each, which is quadratic. A
//! sweep finds what holds all along a run, and keeps the case for each entry in the proof alone.

use pasver_certificates::{Op, Shape, Sort, Term};
use rustc_hash::FxHashMap;

use super::entries_of;
use crate::arith::{Linear, Side};
use crate::context::{Context, Terms};
use crate::number::Int;
use crate::proof::Fact;
use crate::solver::Solver;
use crate::tuning::tables::{FEWEST_ENTRIES, MOST_RANGES, MOST_SUMS, STEPS_PER_CASE};

/// A read whose index is the swept one plus a constant.
struct Column {
    read: Term,
    /// In the claim's sum.
    coefficient: Int,
    stores: Vec<Term>,
    /// By value of the swept index: the position among the stores.
    depths: FxHashMap<i64, usize>,
}

/// A literal that holds for a run of values of an index.
struct Claim {
    literal: Term,
    run: [i64; 2],
    columns: Vec<Column>,
    /// The index's coefficient, if the literal bounds a sum. Otherwise it equates the one read.
    slope: Option<Int>,
}

/// The widest run around `at` whose other values all pass.
fn run_around(at: i64, mut passes: impl FnMut(i64) -> bool) -> [i64; 2] {
    [-1, 1].map(|step| {
        let mut end = at;
        while passes(end + step) {
            end += step;
        }
        end
    })
}

fn is_long([first, last]: [i64; 2]) -> bool {
    last - first + 1 >= FEWEST_ENTRIES as i64
}

/// An index far enough from the limits of a word that its neighbours fit too.
fn narrow(value: &Int) -> Option<i64> {
    value.small().filter(|it| it.checked_mul(2).is_some())
}

impl Solver {
    /// Adds a lemma on a run around the present value of a read's index, if the values violate one.
    pub(super) fn sweep(&mut self, read: Term) -> Option<()> {
        let [_, index] = self.cx.table.parts(read);
        let at = narrow(&self.arith.value(&self.cx.table, index))?;
        let claim = self.equal_entries(read, index, at).or_else(|| {
            let is_integer = self.cx.table.sort(read) == Sort::INT;
            let sums = is_integer.then(|| self.arith.bounded_sums(read, MOST_SUMS))?;
            let mut bounds = sums.iter();
            let denial = bounds.find_map(|(sum, limit)| self.bound(sum, limit.as_ref(), index, at));
            if denial.is_some() || *self.lookups.ranges.entry(read).or_default() >= MOST_RANGES {
                return denial;
            }
            let range = (sums.iter()).find_map(|(sum, _)| self.range(sum, index, at))?;
            *self.lookups.ranges.entry(read).or_default() += 1;
            Some(range)
        })?;
        self.add_claim(&claim, index);
        Some(())
    }

    fn column(&mut self, read: Term, coefficient: &Int, index: Term) -> Option<Column> {
        let table = &self.cx.table;
        let (Op::Select, &[array, own]) = (table.op(read), table.arguments(read)) else {
            return None;
        };
        let is_integer = table.sort(own) == Sort::INT;
        let gap = is_integer.then(|| self.arith.linearizer.difference(table, own, index))?;
        let stores = gap.terms.is_empty().then(|| entries_of(table, array))?;
        self.cx.budget.spend(4 * stores.len());
        let depth = |(depth, &store): (usize, &Term)| {
            let written = Int::from(table.as_numeral(table.arguments(store)[1])?);
            Some((narrow(&(&written - &gap.constant))?, depth))
        };
        let depths = stores.iter().enumerate().filter_map(depth).collect();
        (stores.len() >= FEWEST_ENTRIES).then(|| Column {
            read,
            coefficient: coefficient.clone(),
            stores,
            depths,
        })
    }

    fn element(&self, column: &Column, at: i64) -> Option<Term> {
        let store = column.stores[*column.depths.get(&at)?];
        Some(self.cx.table.arguments(store)[2])
    }

    fn equal_entries(&mut self, read: Term, index: Term, at: i64) -> Option<Claim> {
        let column = self.column(read, &Int::ONE, index)?;
        let element = self.element(&column, at)?;
        let run = run_around(at, |it| self.element(&column, it) == Some(element));
        is_long(run).then(|| Claim {
            literal: self.cx.table.equal(read, element),
            run,
            columns: vec![column],
            slope: None,
        })
    }

    /// The reads of a sum that move with the index, and the index's own coefficient in it.
    fn columns(&mut self, sum: &Linear, index: Term) -> (Vec<Column>, Int) {
        let own = self.arith.linearizer.of(&self.cx.table, index);
        let (mut columns, mut slope) = (Vec::new(), Int::ZERO);
        for (unknown, coefficient) in &sum.terms {
            match &own.terms[..] {
                [(only, sign), ..] if only == unknown && sign.is_unit() => {
                    slope = coefficient * sign
                }
                _ => columns.extend(self.column(*unknown, coefficient, index)),
            }
        }
        (columns, slope)
    }

    /// The sum, with this value for the index and the entries there for the reads.
    fn sum_at(
        &mut self,
        sum: &Linear,
        (columns, slope): &(Vec<Column>, Int),
        index: Term,
        at: i64,
    ) -> Option<Linear> {
        self.cx.budget.spend(10 * (1 + columns.len()));
        let mut sum = sum.clone();
        sum.add(&self.arith.linearizer.of(&self.cx.table, index), &-slope);
        sum.constant += &(slope * &Int::Small(at));
        for column in columns {
            let element = self.element(column, at)?;
            let gap = (self.arith.linearizer).difference(&self.cx.table, element, column.read);
            sum.add(&gap, &column.coefficient);
        }
        (!columns.is_empty()).then_some(sum)
    }

    /// That a sum is less than its lower limit, for as far as the entries make it so.
    fn bound(&mut self, sum: &Linear, limit: Option<&Int>, index: Term, at: i64) -> Option<Claim> {
        let (limit, parts) = (limit?, self.columns(sum, index));
        let mut passes = |at| {
            let value = self.sum_at(sum, &parts, index, at);
            value.is_some_and(|it| it.terms.is_empty() && it.constant < *limit)
        };
        let run = passes(at).then(|| run_around(at, passes))?;
        is_long(run).then(|| self.claim(sum, &(limit - &Int::ONE), run, parts))
    }

    /// The greatest value, within the index's bounds, of the part of a sum that the index decides.
    fn range(&mut self, sum: &Linear, index: Term, at: i64) -> Option<Claim> {
        let parts = self.columns(sum, index);
        let mut rest = self.sum_at(sum, &parts, index, at)?;
        let mut greatest = std::mem::take(&mut rest.constant);
        let own = self.arith.linearizer.of(&self.cx.table, index);
        let ends = [Side::Lower, Side::Upper].map(|it| (it, self.arith.extreme(&own, it)));
        let run = run_around(at, |at| {
            let excludes = |(side, end): &(Side, Option<Int>)| {
                (end.as_ref()).is_some_and(|end| side.is_tighter(end, &Int::Small(at)))
            };
            let value = self.sum_at(sum, &parts, index, at);
            let value = value.filter(|it| it.terms == rest.terms && !ends.iter().any(excludes));
            (value.map(|it| greatest = it.constant.max(greatest.clone()))).is_some()
        });
        let mut decided = sum.clone();
        decided.add(&rest, &Int::MINUS_ONE);
        let term = decided.to_term(&mut self.cx.table);
        self.grow();
        let is_violated = self.arith.value(&self.cx.table, term) > greatest;
        (is_violated && is_long(run)).then(|| self.claim(&decided, &greatest, run, parts))
    }

    fn claim(&mut self, sum: &Linear, most: &Int, run: [i64; 2], it: (Vec<Column>, Int)) -> Claim {
        let table = &mut self.cx.table;
        let (sum, most) = (sum.to_term(table), table.int(most));
        Claim {
            literal: table.at_most(sum, most),
            run,
            columns: it.0,
            slope: Some(it.1),
        }
    }

    /// Proves the claim for ever longer beginnings of its run.
    fn add_claim(&mut self, claim: &Claim, index: Term) {
        let up_to = |solver: &mut Solver, value: i64| {
            let value = solver.cx.table.numeral(value);
            solver.cx.table.at_most(index, value)
        };
        let [first, last] = claim.run;
        let lemma = [up_to(self, first - 1), !up_to(self, last), claim.literal];
        if self.lookups.runs.insert(lemma) {
            let (mut known, mut is_before) = (None, lemma[0]);
            for at in first..=last {
                let is_within = up_to(self, at);
                let mut hints = Vec::from_iter(known);
                self.add_case(claim, at, [is_before, !is_within], &mut hints);
                known = Some((self.cx.log).resolve(&[lemma[0], !is_within, lemma[2]], &hints));
                is_before = is_within;
            }
            lemma.iter().for_each(|&literal| self.encode(literal));
            (self.clauses).add(&mut self.cx, known.expect("a run has an entry"));
            self.progress += 1;
        }
        self.activate(&lemma);
    }

    /// Adds the hints that lead to the claim once the index is neither below nor above `at`.
    fn add_case(&mut self, claim: &Claim, at: i64, outside: [Term; 2], hints: &mut Vec<Fact>) {
        let (mut literals, mut weights) = (vec![claim.literal], vec![Int::ONE]);
        for column in &claim.columns {
            self.cx.budget.spend(STEPS_PER_CASE);
            let depth = column.depths[&at];
            let (lemma, entry) = self.prove_entry(column.read, &column.stores, depth);
            let Context { table, log, .. } = &mut self.cx;
            let own = table.arguments(column.read)[1];
            let written = table.arguments(column.stores[depth])[1];
            let (above, below) = (table.at_most(written, own), table.at_most(own, written));
            hints.extend([
                log.residue(&[outside[0], above], &[Int::ONE, Int::ONE]),
                log.residue(&[outside[1], below], &[Int::ONE, Int::ONE]),
                log.shape(Shape::Antisymmetry, &[!below, !above, !lemma[0]]),
                entry,
            ]);
            literals.push(!lemma[1]);
            let is_reversed = table.arguments(lemma[1])[0] != column.read;
            weights.push(column.coefficient.negated_if(is_reversed));
        }
        if let Some(slope) = &claim.slope {
            if !slope.is_zero() {
                literals.push(outside[usize::from(slope.is_positive())]);
                weights.push(slope.abs());
            }
            hints.push(self.cx.log.residue(&literals, &weights));
        }
    }
}
