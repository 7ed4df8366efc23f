//! Integer terms as sums of unknowns, opened exactly as far as the rule `residue` opens them.

use std::collections::BinaryHeap;

use pasver_certificates::{Op, Table, Term};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::context::Terms;
use crate::number::Int;

/// A constant plus multiples of unknowns, which are distinct, in order, and never times zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    pub terms: SmallVec<[(Term, Int); 2]>,
    pub constant: Int,
}

impl Linear {
    pub fn unknown(term: Term) -> Linear {
        Linear {
            terms: smallvec![(term, Int::ONE)],
            constant: Int::ZERO,
        }
    }

    /// The sum of these multiples, which may repeat unknowns and come in any order.
    pub fn from_terms(terms: impl IntoIterator<Item = (Term, Int)>, constant: Int) -> Linear {
        let terms = terms.into_iter().collect();
        let mut sum = Linear { terms, constant };
        sum.normalise();
        sum
    }

    fn normalise(&mut self) {
        self.terms.sort_by_key(|entry| entry.0);
        self.terms.dedup_by(|later, earlier| {
            if later.0 == earlier.0 {
                earlier.1 += &later.1;
            }
            later.0 == earlier.0
        });
        self.terms.retain(|entry| !entry.1.is_zero());
    }

    fn append(&mut self, other: &Linear, factor: &Int) {
        let scaled = other.terms.iter().map(|(term, c)| (*term, c * factor));
        self.terms.extend(scaled);
        self.constant += &(&other.constant * factor);
    }

    /// Adds `factor` times `other`.
    pub fn add(&mut self, other: &Linear, factor: &Int) {
        self.append(other, factor);
        self.normalise();
    }

    /// The greatest common divisor of the coefficients; zero if there are none.
    pub fn content(&self) -> Int {
        (self.terms.iter()).fold(Int::ZERO, |divisor, entry| divisor.gcd(&entry.1))
    }

    pub fn to_term(&self, table: &mut Table) -> Term {
        let mut parts: SmallVec<[Term; 4]> = SmallVec::new();
        for (term, coefficient) in &self.terms {
            parts.push(if coefficient.is_one() {
                *term
            } else {
                let numeral = table.int(coefficient);
                table.make(Op::Multiply, &[numeral, *term])
            });
        }
        if parts.is_empty() || !self.constant.is_zero() {
            parts.push(table.int(&self.constant));
        }
        match parts[..] {
            [only] => only,
            _ => table.make(Op::Add, &parts),
        }
    }

    /// The literal for "this sum is at most 0", divided by its content and rounded.
    pub fn at_most_zero(&self, table: &mut Table) -> Term {
        let Some(first) = self.terms.first() else {
            return Term::from_bool(!self.constant.is_positive());
        };
        let is_flipped = first.1.is_negative();
        let content = self.content();
        let divisor = content.negated_if(is_flipped);
        let terms = self.terms.iter().map(|(t, c)| (*t, c.div_floor(&divisor)));
        let sum = Linear::from_terms(terms, Int::ZERO).to_term(table);
        let limit = (-&self.constant).div_floor(&content);
        let limit = table.int(&if is_flipped {
            &Int::MINUS_ONE - &limit
        } else {
            limit
        });
        table.at_most(sum, limit).negated_if(is_flipped)
    }
}

/// Whether `residue` leaves the term closed.
pub fn is_unknown(table: &Table, term: Term) -> bool {
    match table.op(term) {
        Op::Numeral(_) | Op::Add | Op::Subtract => false,
        Op::Multiply => (table.arguments(term).iter()).all(|&f| table.as_numeral(f).is_none()),
        _ => true,
    }
}

/// Remembers the sums that were asked for, so that a chain of them costs one step each.
#[derive(Default)]
pub struct Linearizer {
    cache: FxHashMap<Term, Linear>,
    /// Latest terms first, so that each shared term is opened once, with its total factor.
    pending: BinaryHeap<(Term, Int)>,
}

impl Linearizer {
    pub fn of(&mut self, table: &Table, root: Term) -> Linear {
        if is_unknown(table, root) {
            return Linear::unknown(root);
        }
        if let Some(value) = table.as_numeral(root) {
            return Linear::from_terms([], value.into());
        }
        if let Some(known) = self.cache.get(&root) {
            return known.clone();
        }
        let mut sum = Linear::default();
        self.pending.push((root, Int::ONE));
        while let Some((term, mut factor)) = self.pending.pop() {
            while self.pending.peek().is_some_and(|next| next.0 == term) {
                factor += &self.pending.pop().expect("it was just seen").1;
            }
            match self.cache.get(&term) {
                Some(known) => sum.append(known, &factor),
                None => self.open(table, term, &factor, &mut sum),
            }
        }
        sum.normalise();
        self.cache.insert(root, sum.clone());
        sum
    }

    fn open(&mut self, table: &Table, term: Term, factor: &Int, sum: &mut Linear) {
        let mut visit = |part: Term, factor: Int| match table.as_numeral(part) {
            Some(value) => sum.constant += &(&factor * &value.into()),
            None if is_unknown(table, part) => sum.terms.push((part, factor)),
            None => self.pending.push((part, factor)),
        };
        match (table.op(term), table.arguments(term)) {
            (Op::Subtract, &[left, right]) => {
                visit(left, factor.clone());
                visit(right, -factor);
            }
            (Op::Multiply, &[left, right]) => match table.as_numeral(left) {
                Some(value) => visit(right, factor * &value.into()),
                None => {
                    let value = table.as_numeral(right).expect("one factor is a numeral");
                    visit(left, factor * &value.into());
                }
            },
            (_, parts) => parts.iter().for_each(|&part| visit(part, factor.clone())),
        }
    }

    /// `left − right`.
    pub fn difference(&mut self, table: &Table, left: Term, right: Term) -> Linear {
        let mut sum = self.of(table, left);
        sum.add(&self.of(table, right), &Int::MINUS_ONE);
        sum
    }
}
