//! Certified interval analysis at level 0.
//!
//! Propagation implies only atoms that exist. This pass creates the atoms that bound each `ite`,
//! each quotient, and each unknown that an equation defines, in the order of the terms. Most range
//! goals then follow by propagation, at a cost that does not depend on what came before.

use pasver_certificates::{Op, Term};

use super::linear::is_unknown;
use super::{Arith, Linear, Side};
use crate::context::Terms;
use crate::number::Int;
use crate::proof::Fact;
use crate::solver::Solver;
use crate::tuning::bounds::MOST_CASES_WITH_GAPS;

/// How an unknown gets its value.
#[derive(Clone, Copy)]
pub enum Definition {
    /// An `ite`, with the lemma `choose` for each branch.
    Choice(Term, [Fact; 2]),
    /// A true equation, either side of which may be an unknown.
    Equation(Term),
    /// A quotient, and the equation that relates it to its dividend.
    Quotient(Term, Term),
    /// A product of two terms that are not numerals.
    Product(Term),
    /// A true disjunction, as the clause that lists its conjunction first.
    Cases(Fact),
}

impl Arith {
    /// The end of a sum on one side, by the bounds on its unknowns.
    pub fn extreme(&self, sum: &Linear, side: Side) -> Option<Int> {
        let mut total = sum.constant.clone();
        for (unknown, coefficient) in &sum.terms {
            let var = self.existing_unknown(*unknown)?;
            total += &(coefficient * self.bounds.limit(var, side.times(coefficient))?);
        }
        Some(total)
    }

    fn improves(&self, unknown: Term, side: Side, limit: &Int) -> bool {
        let old = self.extreme(&Linear::unknown(unknown), side);
        old.is_none_or(|old| side.is_tighter(limit, &old))
    }

    /// Cites the bounds that `extreme` used.
    fn cite_extreme(&mut self, sum: &Linear, side: Side) {
        for (unknown, coefficient) in &sum.terms {
            let var = self.unknown(*unknown);
            let bound = self.bounds.tightest(var, side.times(coefficient));
            self.farkas.cite(&self.bounds, bound, &coefficient.abs());
        }
    }
}

impl Solver {
    /// The literal that bounds a term on one side.
    pub(super) fn bound_literal(&mut self, term: Term, side: Side, limit: &Int) -> Term {
        let numeral = self.cx.table.int(limit);
        match side {
            Side::Lower => self.cx.table.at_most(numeral, term),
            Side::Upper => self.cx.table.at_most(term, numeral),
        }
    }

    pub(super) fn extreme_of(&mut self, term: Term, side: Side) -> Option<Int> {
        let sum = self.arith.linearizer.of(&self.cx.table, term);
        self.arith.extreme(&sum, side)
    }

    /// Bounds the unknowns defined since the last call. The level must be 0.
    pub fn derive_intervals(&mut self) {
        for definition in std::mem::take(&mut self.definitions) {
            if !self.propagate_facts() {
                return;
            }
            if let Definition::Choice(term, lemmas) = definition {
                self.arith.offsets.pending.push((term, lemmas));
            }
            if let Definition::Product(term) = definition
                && self.is_script
                && self.split_on_factor(term)
            {
                continue;
            }
            for side in [Side::Lower, Side::Upper] {
                match definition {
                    Definition::Choice(term, lemmas) => self.bound_choice(term, lemmas, side),
                    Definition::Equation(equation) => self.bound_equation(equation, side),
                    Definition::Quotient(term, law) => self.bound_quotient(term, law, side),
                    Definition::Cases(clause) if side == Side::Lower => self.bound_cases(clause),
                    Definition::Cases(_) => None,
                    Definition::Product(term) => self.bound_product(term, side),
                };
            }
        }
    }

    /// Gives each unknown that has two values an atom to tell them apart. Sums of such unknowns then
    /// propagate like clauses. The level must be 0.
    pub fn add_binary_atoms(&mut self) {
        let stack = &self.arith.bounds.stack;
        let fresh = std::mem::replace(&mut self.arith.bounds_examined, stack.len())..stack.len();
        for index in fresh {
            let bounds = &self.arith.bounds;
            let var = bounds.stack[index].var;
            let variable = bounds.variable(var);
            if variable.uses.len() > 1 && self.arith.span(var) == Some(Int::ONE) {
                let (term, low) = (variable.term, bounds.limit(var, Side::Lower).cloned());
                let literal = self.bound_literal(term, Side::Upper, &low.unwrap_or_default());
                self.encode(literal);
                self.add_companion(term, literal);
            }
        }
    }

    fn bound_choice(&mut self, term: Term, lemmas: [Fact; 2], side: Side) -> Option<()> {
        let [_, first, second] = self.cx.table.parts(term);
        let mut cases = Vec::with_capacity(2);
        let mut limit: Option<Int> = None;
        for (branch, lemma) in [first, second].into_iter().zip(lemmas) {
            if self.cx.trail.is_true(self.cx.log.literal(lemma, 1)?) {
                continue;
            }
            let sum = self.arith.linearizer.of(&self.cx.table, branch);
            let end = self.arith.extreme(&sum, side)?;
            if limit.as_ref().is_none_or(|old| side.is_tighter(old, &end)) {
                limit = Some(end);
            }
            cases.push((sum, lemma));
        }
        let limit = limit.filter(|limit| self.arith.improves(term, side, limit))?;
        let literal = self.bound_literal(term, side, &limit);
        let mut hints = Vec::with_capacity(4);
        for (sum, lemma) in cases {
            hints.extend([self.bound_branch(term, lemma, &sum, side, literal), lemma]);
        }
        self.add_resolvent(&[literal], &hints);
        Some(())
    }

    /// Finishes the residue from a choice's equation in `lemma`, and the ends of `sum`, to `bound`.
    pub(super) fn bound_branch(
        &mut self,
        choice: Term,
        lemma: Fact,
        sum: &Linear,
        side: Side,
        bound: Term,
    ) -> Fact {
        let equation = self
            .cx
            .log
            .literal(lemma, 0)
            .expect("the lemma starts with it");
        let is_forward = self.cx.table.arguments(equation)[0] == choice;
        let sign = Int::unit(is_forward == (side == Side::Upper));
        self.arith.farkas.list(bound, Int::ONE);
        self.arith.farkas.list(!equation, sign);
        self.arith.cite_extreme(sum, side);
        self.arith.farkas.finish(&mut self.cx, &self.arith.bounds)
    }

    pub(super) fn add_resolvent(&mut self, literals: &[Term], hints: &[Fact]) {
        let fact = self.cx.log.resolve(literals, hints);
        literals.iter().for_each(|&literal| self.encode(literal));
        self.clauses.add(&mut self.cx, fact);
    }

    /// Bounds a sum that a clause equates with one of several numerals, and excludes the gaps.
    fn bound_cases(&mut self, clause: Fact) -> Option<()> {
        let bounds = &self.arith.bounds;
        let var = bounds.atom(self.cx.log.literal(clause, 1)?)?.var;
        let mut cases = Vec::new();
        for case in self.cx.log.literals(clause).skip(1) {
            let atom = bounds.atom(case)?;
            if !atom.is_equation || atom.literal != case || atom.var != var {
                return None;
            }
            cases.push((atom.constant.clone(), case));
        }
        cases.sort_unstable();
        let sum = self.arith.in_unknowns([(var, Int::ONE)], Int::ZERO);
        let term = sum.to_term(&mut self.cx.table);
        // The cases before `cut` imply the first literal, and the others the second.
        for cut in 0..=cases.len() {
            let ends = [cases[..cut].last(), cases.get(cut)].map(|case| case.map(|c| &c.0));
            if let [Some(low), Some(high)] = ends
                && (high - low <= Int::ONE || cases.len() > MOST_CASES_WITH_GAPS)
            {
                continue;
            }
            let (mut literals, mut hints) = (Vec::new(), Vec::new());
            let halves = [(Side::Upper, &cases[..cut]), (Side::Lower, &cases[cut..])];
            for ((side, half), end) in halves.into_iter().zip(ends) {
                let Some(end) = end else { continue };
                let literal = self.bound_literal(term, side, end);
                literals.push(literal);
                for (_, case) in half {
                    let Arith { farkas, bounds, .. } = &mut self.arith;
                    farkas.list(literal, Int::ONE);
                    farkas.suppose(bounds, *case, side, &Int::ONE);
                    hints.push(farkas.finish(&mut self.cx, bounds));
                }
            }
            hints.push(clause);
            self.add_resolvent(&literals, &hints);
        }
        Some(())
    }

    fn bound_equation(&mut self, equation: Term, side: Side) -> Option<()> {
        let [left, right] = self.cx.table.parts(equation);
        for (unknown, value) in [(left, right), (right, left)] {
            if is_unknown(&self.cx.table, unknown)
                && let Some(limit) = self.extreme_of(value, side)
            {
                self.invite_bound(unknown, side, &limit, equation);
            }
        }
        Some(())
    }

    fn bound_quotient(&mut self, quotient: Term, law: Term, side: Side) -> Option<()> {
        debug_assert_eq!(self.cx.table.op(quotient), Op::Div);
        let [dividend, divisor] = self.cx.table.parts(quotient);
        let divisor = Int::from(self.cx.table.as_numeral(divisor)?);
        if divisor.is_positive() {
            let limit = self.extreme_of(dividend, side)?.div_floor(&divisor);
            self.invite_bound(quotient, side, &limit, law);
        }
        Some(())
    }

    /// Creates the atom for a bound that propagation across `equation` will then prove.
    fn invite_bound(&mut self, unknown: Term, side: Side, limit: &Int, equation: Term) {
        let Some(sum) = self.arith.bounds.atom(equation).map(|atom| atom.var) else {
            return;
        };
        let is_sum = !self.arith.bounds.variable(sum).definition.is_empty();
        if is_sum && self.arith.improves(unknown, side, limit) {
            let literal = self.bound_literal(unknown, side, limit);
            self.encode(literal);
            self.arith.touch(sum);
        }
    }

    /// Bounds a product whose factors are not negative, by one of McCormick's planes.
    fn bound_product(&mut self, product: Term, side: Side) -> Option<()> {
        let factors: [Term; 2] = self.cx.table.parts(product);
        let [first, second] = factors.map(|factor| self.extreme_of(factor, Side::Lower));
        let (first_low, second_low) = (first?, second?);
        if first_low.is_negative() || second_low.is_negative() {
            return None;
        }
        let (first, second) = (
            self.extreme_of(factors[0], side)?,
            self.extreme_of(factors[1], side)?,
        );
        let plane = self.add_plane(product, [(side, &first), (Side::Lower, &second_low)]);
        self.invite_bound(product, side, &(&first * &second), plane);
        Some(())
    }
}
