//! Putting what is known of a factor in its place.
//!
//! If a factor equals a numeral, a sum or a product, congruence equates the product with one that
//! is linear, or multiplies out further. This settles most products that programs compute.

use pasver_certificates::{Op, Term};

use super::polynomial::degree;
use super::{Side, is_unknown};
use crate::context::Terms;
use crate::number::Int;
use crate::proof::Rule;
use crate::solver::Solver;
use crate::tuning::products::{FEW_FACTOR_VALUES, HIGHEST_SUBSTITUTION, MOST_SUBSTITUTIONS};

impl Solver {
    /// Adds that a product stays the same if a factor is replaced by an equal term. Returns the
    /// equation between those two.
    fn replace_factor(&mut self, product: Term, position: usize, value: Term) -> Option<Term> {
        let table = &mut self.cx.table;
        let mut factors: [Term; 2] = table.parts(product);
        let factor = std::mem::replace(&mut factors[position], value);
        let other = table.make(Op::Multiply, &factors);
        let degree = degree(table, &mut self.arith.linearizer, other);
        degree.filter(|&degree| degree <= HIGHEST_SUBSTITUTION)?;
        let (premise, conclusion) = (table.equal(factor, value), table.equal(product, other));
        self.add_lemma(Rule::Congruence, &[!premise, conclusion], [product, other]);
        if is_unknown(&self.cx.table, other) {
            self.add_root(premise, conclusion);
        }
        Some(premise)
    }

    /// Gives a product a lemma for each value of a factor that has few. Returns whether one has.
    pub(super) fn split_on_factor(&mut self, product: Term) -> bool {
        let factors: [Term; 2] = self.cx.table.parts(product);
        let ranges = (0..2).filter_map(|position| {
            let low = self.extreme_of(factors[position], Side::Lower)?;
            let high = self.extreme_of(factors[position], Side::Upper)?;
            Some(((&high - &low).small()?, low, position))
        });
        let Some((span, low, position)) = ranges.min().filter(|it| it.0 < FEW_FACTOR_VALUES) else {
            return false;
        };
        for step in 0..=span {
            let value = self.cx.table.int(&(&low + &Int::Small(step)));
            if let Some(premise) = self.replace_factor(product, position, value) {
                self.split_equation(premise);
            }
        }
        true
    }

    /// Replaces each factor that the e-graph equates with a numeral, a sum or a product.
    pub(super) fn substitute_factors(&mut self, product: Term) {
        for (position, factor) in self.cx.table.parts::<2>(product).into_iter().enumerate() {
            let (table, egraph) = (&self.cx.table, &self.egraph);
            if !is_unknown(table, factor)
                || self.arith.multiplier.substitutions >= MOST_SUBSTITUTIONS
            {
                continue;
            }
            let members = egraph
                .members(egraph.node(factor))
                .map(|it| egraph.term(it));
            let is_form = |&it: &Term| !is_unknown(table, it) || table.op(it) == Op::Multiply;
            let forms = members
                .filter(|&it| self.relevance.contains(it))
                .filter(is_form);
            let form = forms.min_by_key(|&it| (table.as_numeral(it).is_none(), it));
            if let Some(form) = form.filter(|&it| it != factor && it != product) {
                let progress = self.progress;
                self.replace_factor(product, position, form);
                self.arith.multiplier.substitutions += usize::from(self.progress != progress);
            }
        }
    }
}
