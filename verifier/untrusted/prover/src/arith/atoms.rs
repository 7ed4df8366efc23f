//! Turns comparisons of integers into atoms on single variables.
//!
//! A comparison whose coefficients have a common divisor is not an atom itself. It is tied by
//! clauses to its divided and rounded form, so every residue later has exact weights.

use pasver_certificates::{Op, Shape, Term};

use super::bounds::{Atom, Sum};
use super::{Arith, Linear};
use crate::context::{Context, Terms};
use crate::number::Int;
use crate::solver::Solver;

impl Arith {
    /// Adds `term`, which compares `difference` with 0. The difference has content 1. For an
    /// equation, returns an earlier one that says the same.
    fn add_atom(&mut self, cx: &mut Context, term: Term, difference: &Linear) -> Option<Atom> {
        let parts = difference.terms.iter();
        let mut sum: Sum = parts.map(|(t, c)| (self.unknown(*t), c.clone())).collect();
        sum.sort_by_key(|entry| entry.0);
        let is_reversed = sum[0].1.is_negative();
        if is_reversed {
            sum.iter_mut().for_each(|entry| entry.1 = -&entry.1);
        }
        let var = match self.by_definition.get(&sum) {
            Some(&var) => var,
            None if sum.len() == 1 => sum[0].0,
            None => {
                let var = self.push_variable(Term::TRUE, sum.clone());
                self.by_definition.insert(sum, var);
                var
            }
        };
        let is_equation = cx.table.op(term) == Op::Equal;
        let is_negated = is_reversed && !is_equation;
        let constant = difference.constant.negated_if(!is_reversed);
        let constant = &constant - &Int::Small(is_negated.into());

        let (index, atoms) = (self.bounds.atoms.len() as u32, &self.bounds.atoms);
        let siblings = &mut self.bounds.variables[var as usize].atoms;
        let place = siblings.partition_point(|&other| atoms[other as usize].constant <= constant);
        let earlier = siblings[..place]
            .iter()
            .rev()
            .map(|&at| &atoms[at as usize]);
        let mut alike = earlier.take_while(|atom| is_equation && atom.constant == constant);
        let twin = alike.find(|atom| atom.is_equation).cloned();
        siblings.insert(place, index);
        self.bounds.by_term[term.index()] = index;
        self.bounds.atoms.push(Atom {
            var,
            constant,
            literal: term.negated_if(is_negated),
            is_equation,
            is_reversed,
            is_split: false.into(),
        });
        self.imply_new_atom(cx, index);
        twin
    }
}

impl Solver {
    /// Gives meaning to an inequality or an equation on integers.
    pub fn encode_comparison(&mut self, term: Term) {
        let [left, right] = self.cx.table.parts(term);
        let difference = (self.arith.linearizer).difference(&self.cx.table, left, right);
        self.cx.budget.spend(20 + 4 * difference.terms.len());
        let content = difference.content();
        if content.is_one() {
            if let Some(twin) = self.arith.add_atom(&mut self.cx, term, &difference) {
                let atom = self.arith.bounds.atom(term).expect("it was just added");
                let sign = Int::unit(atom.is_reversed == twin.is_reversed);
                self.add_restatement(term, twin.literal, &sign);
                self.add_restatement(twin.literal, term, &sign);
            }
            return;
        }
        let constant = &difference.constant;
        match (self.cx.table.op(term) == Op::Equal, content.is_zero()) {
            (false, true) => {
                self.add_residue(&[term.negated_if(constant.is_positive())], &[Int::ONE])
            }
            (false, false) => {
                let rounded = difference.at_most_zero(&mut self.cx.table);
                self.encode(rounded);
                self.add_residue(&[!term, rounded], &[Int::ONE, content.clone()]);
                self.add_residue(&[term, !rounded], &[Int::ONE, content]);
            }
            (true, true) if !constant.is_zero() => {
                self.add_residue(&[!term], &[Int::unit(constant.is_positive())]);
            }
            (true, _) => {
                let [below, above] = self.split_equation(term);
                self.add_residue(&[!term, below], &[Int::ONE, Int::ONE]);
                self.add_residue(&[!term, above], &[Int::MINUS_ONE, Int::ONE]);
            }
        }
    }

    /// Adds that one equation implies another, whose sides differ by as much, times `sign`. Bounds
    /// would only show this while the first is true.
    fn add_restatement(&mut self, known: Term, restated: Term, sign: &Int) {
        let Context { table, log, .. } = &mut self.cx;
        let [left, right] = table.parts(restated);
        let (below, above) = (table.at_most(left, right), table.at_most(right, left));
        let hints = [
            log.residue(&[!known, below], &[sign.clone(), Int::ONE]),
            log.residue(&[!known, above], &[-sign, Int::ONE]),
            log.shape(Shape::Antisymmetry, &[!below, !above, restated]),
        ];
        let fact = log.resolve(&[!known, restated], &hints);
        self.grow();
        self.clauses.add(&mut self.cx, fact);
    }

    /// Adds the lemma that two inequalities make this equation, and returns them.
    pub fn split_equation(&mut self, equation: Term) -> [Term; 2] {
        let [left, right] = self.cx.table.parts(equation);
        let below = self.cx.table.at_most(left, right);
        let above = self.cx.table.at_most(right, left);
        self.add_shaped_lemma(Shape::Antisymmetry, &[!below, !above, equation]);
        [below, above]
    }

    pub(super) fn add_residue(&mut self, literals: &[Term], weights: &[Int]) {
        let fact = self.cx.log.residue(literals, weights);
        self.clauses.add(&mut self.cx, fact);
    }
}
