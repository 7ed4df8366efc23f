//! Remainders of products, about which bounds and planes say next to nothing.
//!
//! Two remainders are equal if their dividends are the same polynomial modulo the divisor. Modulo a
//! small numeral, the remainders of its unknowns decide a polynomial, and the search tries them all.

use std::collections::{BTreeMap, BTreeSet};

use pasver_certificates::{Op, Sort, Term};

use super::divide::division;
use super::polynomial::{Polynomial, expand};
use super::residues::{Rewriter, Row};
use crate::context::Terms;
use crate::number::Int;
use crate::solver::Solver;
use crate::tuning::products::DEEPEST_PRODUCT;
use crate::tuning::remainders::{MOST_CASES, MOST_EQUATIONS, MOST_MODULI, SMALL_COEFFICIENT};

impl Solver {
    /// Adds lemmas on the relevant remainders. Cases are split only where the values are integers.
    pub fn refine_remainders(&mut self, is_integral: bool) {
        let table = &mut self.cx.table;
        let mut quotients = self.relevance.terms.clone();
        self.cx.budget.spend(quotients.len());
        quotients.retain(|&it| table.op(it) == Op::Div);
        quotients.sort_unstable();
        quotients.drain(..quotients.len().saturating_sub(MOST_EQUATIONS));
        let (mut moduli, mut laws) = (Vec::<(Term, Vec<Term>)>::new(), Vec::new());
        for quotient in quotients {
            let [dividend, divisor] = table.parts(quotient);
            let (remainder, law) = division(table, dividend, divisor);
            laws.extend(self.cx.trail.is_true(law).then_some(law));
            match moduli.iter_mut().find(|it| it.0 == divisor) {
                Some(known) => known.1.push(remainder),
                None => moduli.push((divisor, vec![remainder])),
            }
        }
        let [choices, others] = self.true_equations();
        laws.extend(choices);
        // In `2 × k = n × n + 1` no remainder names the modulus.
        for &equation in &others {
            let polynomial = self.difference_of(self.cx.table.parts(equation));
            let monomials = polynomial.iter().flatten().filter(|it| !it.0.is_empty());
            for size in monomials.map(|it| it.1.abs()) {
                if size > Int::ONE && size <= Int::Small(SMALL_COEFFICIENT) {
                    let modulus = self.cx.table.int(&size);
                    if moduli.iter().all(|it| it.0 != modulus) {
                        moduli.push((modulus, Vec::new()));
                    }
                }
            }
        }
        self.grow();
        moduli.retain(|it| self.arith.value(&self.cx.table, it.0).is_positive());
        for (modulus, remainders) in moduli.into_iter().take(MOST_MODULI) {
            self.refine_modulo(modulus, &remainders, [&laws, &others], is_integral);
        }
    }

    /// The latest true equations between relevant integers: those of choices, and the others. Those
    /// that the search has only guessed are left out, since a lemma on them would serve one case.
    fn true_equations(&mut self) -> [Vec<Term>; 2] {
        let (table, mut found) = (&self.cx.table, [Vec::new(), Vec::new()]);
        self.cx.budget.spend(self.cx.trail.literals.len());
        let counts = |&it: &Term| self.relevance.contains(it) || table.as_numeral(it).is_some();
        let takes = |it, branch| table.op(it) == Op::Ite && table.arguments(it).contains(&branch);
        for &literal in &self.cx.trail.literals {
            let (Op::Equal, &[left, right]) = (table.op(literal), table.arguments(literal)) else {
                continue;
            };
            if literal.is_negated()
                || table.sort(left) != Sort::INT
                || ![left, right].iter().all(counts)
            {
                continue;
            }
            let is_needed = self.relevance.contains(literal) && !self.focus.is_from_lemma(literal);
            let is_congruence = matches!(table.op(left), Op::Apply(_) | Op::Select)
                && !table.arguments(left).is_empty()
                && table.op(left) == table.op(right);
            if takes(left, right) || takes(right, left) {
                found[0].push(literal);
            } else if is_needed || is_congruence || self.quantifiers.is_stated(literal) {
                found[1].push(literal);
            }
        }
        found.map(|mut it| it.split_off(it.len().saturating_sub(MOST_EQUATIONS)))
    }

    fn difference_of(&mut self, sides: [Term; 2]) -> Option<Polynomial> {
        let difference = self.cx.table.make(Op::Subtract, &sides);
        let sums = &mut self.arith.linearizer;
        let polynomial = expand(&self.cx.table, sums, difference, DEEPEST_PRODUCT)?;
        self.cx.budget.spend(50 * (1 + polynomial.len()));
        self.grow();
        Some(polynomial)
    }

    fn row_of(&mut self, equation: Term) -> Option<Row> {
        let value = self.difference_of(self.cx.table.parts(equation))?;
        Some(Row::vanishing(value, Some(equation)))
    }

    fn rewritten(&mut self, rewriter: &Rewriter, sides: [Term; 2]) -> Option<Row> {
        let row = Row::new(self.difference_of(sides)?);
        rewriter.rewrite(row, &mut self.cx.budget)
    }

    /// The equations come in stages, since a lemma that does without the later ones is more general.
    fn refine_modulo(
        &mut self,
        modulus: Term,
        remainders: &[Term],
        stages: [&[Term]; 2],
        is_integral: bool,
    ) {
        let (zero, progress) = (self.cx.table.numeral(0), self.progress);
        let mut rewriter = Rewriter {
            numeral: self.cx.table.as_numeral(modulus).map(Int::from),
            ..Rewriter::default()
        };
        if let Some(value) = self.difference_of([modulus, zero]) {
            rewriter.solve(Row::vanishing(value, None), &mut self.cx.budget);
        }
        for equations in stages {
            for &equation in equations {
                if let Some(row) = self.row_of(equation) {
                    rewriter.solve(row, &mut self.cx.budget);
                }
            }
            self.equate_remainders(&rewriter, modulus, remainders);
            if self.progress == progress && is_integral {
                for &remainder in remainders {
                    if let Some(row) = self.rewritten(&rewriter, [remainder, zero]) {
                        self.split_residues(&rewriter, modulus, row, remainder);
                    }
                }
                for row in rewriter.unsolved.clone() {
                    self.split_residues(&rewriter, modulus, row, zero);
                }
            }
            if self.progress != progress {
                return;
            }
        }
        if !rewriter.unsolved.is_empty() {
            rewriter.orient(&mut self.cx.budget);
            self.equate_remainders(&rewriter, modulus, remainders);
        }
    }

    fn equate_remainders(&mut self, rewriter: &Rewriter, modulus: Term, remainders: &[Term]) {
        let zero = self.cx.table.numeral(0);
        let mut forms = BTreeMap::from([(Polynomial::new(), zero)]);
        for &remainder in remainders {
            let Some(mut form) = self
                .rewritten(rewriter, [remainder, zero])
                .map(|it| it.value)
            else {
                continue;
            };
            if let Some(numeral) = &rewriter.numeral {
                form.values_mut().for_each(|it| *it = it.mod_floor(numeral));
            }
            let sides = [remainder, *forms.entry(form).or_insert(remainder)];
            let equation = self.cx.table.equal(sides[0], sides[1]);
            self.grow();
            if sides[0] != sides[1]
                && !self.cx.trail.is_true(equation)
                && let Some(row) = self.rewritten(rewriter, sides)
            {
                self.add_congruence(&row, sides, modulus);
            }
        }
    }

    /// The row is what `term` has been rewritten to. If its unknowns give it another value than the
    /// term has, adds the lemma for their present remainders.
    fn split_residues(
        &mut self,
        rewriter: &Rewriter,
        modulus: Term,
        mut row: Row,
        term: Term,
    ) -> Option<()> {
        let numeral = rewriter.numeral.as_ref()?;
        let unknowns = BTreeSet::from_iter(row.value.keys().flatten().copied());
        let cases = numeral.small()?.checked_pow(unknowns.len() as u32);
        cases.filter(|&cases| cases <= MOST_CASES)?;
        let mut value = |it: Term| self.arith.value(&self.cx.table, it).mod_floor(numeral);
        let mut total = Int::ZERO;
        for (monomial, coefficient) in &row.value {
            total += &(monomial.iter()).fold(coefficient.clone(), |it, &x| &it * &value(x));
        }
        let total = total.mod_floor(numeral);
        if total == value(term) {
            return None;
        }
        let mut cases = Rewriter {
            numeral: Some(numeral.clone()),
            ..Rewriter::default()
        };
        for (unknown, value) in Vec::from_iter(unknowns.into_iter().map(|it| (it, value(it)))) {
            let table = &mut self.cx.table;
            let ((remainder, law), value) = (division(table, unknown, modulus), table.int(&value));
            let case = table.equal(remainder, value);
            let is_reversed =
                [(law, unknown), (case, remainder)].map(|it| table.arguments(it.0)[0] != it.1);
            let mut rule = Row::default();
            for (equation, is_reversed) in [law, case].into_iter().zip(is_reversed) {
                rule.add(&self.row_of(equation)?, &[], &Int::unit(!is_reversed));
            }
            cases.solve(rule, &mut self.cx.budget);
        }
        let constant = Row::new([(Vec::new(), total.clone())].into());
        row.add(&constant, &[], &Int::MINUS_ONE);
        let row = cases.rewrite(row, &mut self.cx.budget)?;
        let total = self.cx.table.int(&total);
        self.add_congruence(&row, [term, total], modulus);
        Some(())
    }

    fn add_congruence(&mut self, row: &Row, sides: [Term; 2], modulus: Term) {
        if !row.value.is_empty() {
            return;
        }
        let fact = row.prove(&mut self.cx, sides, modulus);
        let literals = Vec::from_iter(self.cx.log.literals(fact));
        self.cx.budget.spend(200 * literals.len());
        self.add_derived_lemma(fact);
        // A false equation must be relevant, or its sides may keep one value.
        for literal in literals {
            self.add_root(literal, literal);
        }
    }
}
