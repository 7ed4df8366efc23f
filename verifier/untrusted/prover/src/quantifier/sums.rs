//! Matching modulo arithmetic.
//!
//! What is known of a pattern's sum is taken from the term, and its open parts share out the rest.
//! An application or a product takes a summand that it matches. A multiple of a variable takes the
//! summands that are such multiples. The last variable takes all that is left, so `k + 1` matches
//! any term, and `i × w + j` matches `r × w + c + 1`.

use pasver_certificates::{Op, Term};
use smallvec::SmallVec;

use super::index::Ground;
use super::matcher::{Match, Matcher};
use super::pattern::{Pattern, Sum};
use crate::arith::{Linear, is_unknown};
use crate::combine::Key;
use crate::context::Terms;
use crate::egraph::NONE;
use crate::number::Int;
use crate::tuning::matching::{COST_OF_DIFFERENCES, MOST_FORMS, SHORT_LIST};

type Open<'a> = SmallVec<[(&'a Pattern, &'a Int); 2]>;

impl<'a> Matcher<'a> {
    /// The waiting sum that has the fewest open parts.
    pub fn easiest_sum(&self) -> Option<usize> {
        let open = |sum: &Sum| sum.parts.iter().filter(|it| !self.is_bound(&it.0)).count();
        (0..self.sums.len()).min_by_key(|&at| open(self.sums[at].0))
    }

    /// The term of a pattern whose slots all have values.
    pub fn build(&mut self, pattern: &Pattern) -> Term {
        match pattern {
            Pattern::Apply(it) => {
                let arguments = it.arguments.iter().map(|part| self.build(part));
                let arguments: SmallVec<[Term; 4]> = arguments.collect();
                self.solver.cx.table.make(it.op, &arguments)
            }
            Pattern::Sum(sum) => {
                let mut total = Linear::from_terms([], sum.constant.clone());
                for (part, factor) in &sum.parts {
                    total.add(&self.linear(part), factor);
                }
                total.to_term(&mut self.solver.cx.table)
            }
            _ => self.known(pattern).expect("the pattern is bound").term,
        }
    }

    fn linear(&mut self, pattern: &Pattern) -> Linear {
        let term = self.build(pattern);
        self.solver.grow();
        (self.solver.arith.linearizer).of(&self.solver.cx.table, term)
    }

    pub fn match_sum(&mut self, sum: &'a Sum, ground: Ground) {
        self.solver.cx.budget.spend(20 + 10 * sum.parts.len());
        let mut known = Linear::from_terms([], sum.constant.clone());
        let mut open = Open::new();
        for (part, factor) in &sum.parts {
            match self.is_bound(part) {
                true => known.add(&self.linear(part), factor),
                false => open.push((part, factor)),
            }
        }
        open.sort_by_key(|(part, factor)| (matches!(part, Pattern::Slot(_)), factor.is_unit()));
        let (count, generation) = (self.found.len(), self.current.generation);
        // A difference of matched terms is a new quantity, and each would breed more.
        let is_varying = |it: &(Pattern, Int)| match it.0 {
            Pattern::Slot(slot) => self.current.slots[slot].is_some() && slot >= self.captured,
            _ => false,
        };
        if !open.is_empty() && sum.parts.iter().any(is_varying) {
            self.current.generation += COST_OF_DIFFERENCES;
        }
        for form in self.forms(ground) {
            if self.found.len() == count {
                let mut rest = (self.solver.arith.linearizer).of(&self.solver.cx.table, form);
                rest.add(&known, &Int::MINUS_ONE);
                self.share_out(&open, rest);
            }
        }
        self.current.generation = generation;
        let is_excused = match open.is_empty() {
            true => sum.is_rough || (self.is_lenient && self.lacks_value(&known)),
            false => self.is_lenient,
        };
        if self.found.len() == count && is_excused {
            self.step();
        }
    }

    fn lacks_value(&self, sum: &Linear) -> bool {
        (sum.terms.iter()).any(|part| !self.solver.relevance.contains(part.0))
    }

    /// The term, and some sums, products and numerals that equal it.
    fn forms(&self, ground: Ground) -> SmallVec<[Term; 4]> {
        let (egraph, table) = (&self.solver.egraph, &self.solver.cx.table);
        let mut forms = SmallVec::from_slice(&[ground.term]);
        if ground.node != NONE {
            let members = egraph.members(ground.node).skip(1).take(SHORT_LIST);
            let terms = members.map(|member| egraph.term(member));
            let is_form = |&it: &Term| !is_unknown(table, it) || table.op(it) == Op::Multiply;
            forms.extend(terms.filter(is_form).take(MOST_FORMS));
        }
        forms
    }

    /// Makes the open parts add up to `rest`.
    fn share_out(&mut self, open: &[(&'a Pattern, &'a Int)], mut rest: Linear) {
        let Some((&(part, factor), others)) = open.split_first() else {
            if self.is_zero(&rest) {
                self.step();
            }
            return;
        };
        match part {
            Pattern::Slot(slot) if others.is_empty() => {
                if let Some(value) = self.quotient(&rest, factor) {
                    self.bind(*slot, self.ground(value));
                }
            }
            Pattern::Slot(slot) => {
                for share in shares(&rest, factor) {
                    let value = share.to_term(&mut self.solver.cx.table);
                    self.solver.grow();
                    let mut rest = rest.clone();
                    rest.add(&share, &-factor);
                    self.current.slots[*slot] = Some(self.ground(value));
                    self.share_out(others, rest);
                    self.current.slots[*slot] = None;
                }
            }
            Pattern::Apply(application) => {
                for (summand, coefficient) in rest.terms.clone() {
                    let ground = self.ground(summand);
                    let is_alike = self.solver.cx.table.op(summand) == application.op;
                    if !is_alike || coefficient != *factor || ground.node == NONE {
                        continue;
                    }
                    rest.add(&Linear::unknown(summand), &-factor);
                    for partial in self.matches_of(part, ground) {
                        let outer = std::mem::replace(&mut self.current, partial);
                        self.share_remaining(others, rest.clone());
                        self.current = outer;
                    }
                    rest.add(&Linear::unknown(summand), factor);
                }
            }
            _ => {}
        }
    }

    /// As `share_out`, where some parts may have been bound in the meantime.
    fn share_remaining(&mut self, parts: &[(&'a Pattern, &'a Int)], mut rest: Linear) {
        let mut open = Open::new();
        for &(part, factor) in parts {
            match self.is_bound(part) {
                true => rest.add(&self.linear(part), &-factor),
                false => open.push((part, factor)),
            }
        }
        self.share_out(&open, rest);
    }

    /// The ways in which one pattern matches one term, apart from all other goals.
    fn matches_of(&mut self, pattern: &'a Pattern, ground: Ground) -> Vec<Match> {
        let sums = std::mem::take(&mut self.sums);
        let found = std::mem::take(&mut self.found);
        self.take(pattern, ground);
        self.sums = sums;
        std::mem::replace(&mut self.found, found)
    }

    fn is_zero(&mut self, sum: &Linear) -> bool {
        if sum.terms.is_empty() || self.snapshot.is_none() {
            return sum.terms.is_empty() && sum.constant.is_zero();
        }
        let mut total = sum.constant.clone();
        for (unknown, factor) in &sum.terms {
            if let Key::Int(value) = self.solver.key(*unknown) {
                total += &(factor * &value);
            }
        }
        total.is_zero()
    }

    /// The sum divided by a factor. If that is not exact, only a lenient match takes it.
    fn quotient(&mut self, sum: &Linear, factor: &Int) -> Option<Term> {
        let table = &mut self.solver.cx.table;
        let quotient = if sum.content().gcd(&sum.constant).is_multiple_of(factor) {
            multiples(sum, factor).to_term(table)
        } else if self.is_lenient {
            let mut signed = Linear::default();
            signed.add(sum, &Int::unit(factor.is_positive()));
            let parts = [signed.to_term(table), table.int(&factor.abs())];
            table.make(Op::Div, &parts)
        } else {
            return None;
        };
        self.solver.grow();
        Some(quotient)
    }
}

/// The summands that a factor divides, and the constant, divided by it.
fn multiples(sum: &Linear, factor: &Int) -> Linear {
    let divisible = sum.terms.iter().filter(|it| it.1.is_multiple_of(factor));
    let terms = divisible.map(|(term, coefficient)| (*term, coefficient.div_floor(factor)));
    Linear::from_terms(terms, sum.constant.div_floor(factor))
}

/// What a variable with this factor may take of a sum, if other variables follow.
fn shares(sum: &Linear, factor: &Int) -> Vec<Linear> {
    if !factor.is_unit() {
        let whole = multiples(sum, factor);
        let without_constant = Linear::from_terms(whole.terms.clone(), Int::ZERO);
        let mut shares = vec![whole, without_constant];
        shares.dedup();
        return shares;
    }
    let alike = sum.terms.iter().filter(|it| it.1 == *factor);
    let mut shares = Vec::from_iter(alike.take(MOST_FORMS).map(|it| Linear::unknown(it.0)));
    if !sum.constant.is_zero() && !sum.terms.is_empty() {
        shares.push(Linear::from_terms([], &sum.constant * factor));
    }
    shares
}
