//! The operations that Pascal-F does not have, and those of them that are on integers.

use pasver_certificates::{Op, Sort, Term};
use pasver_semantics::{Bitwise, Expr, Int, Primitive, TypeId};

use super::Lowerer;
use super::checks::Scalar;
use super::context::Context;
use crate::logic::Logic;

/// A mask with more runs of ones than this is treated like a variable.
const MOST_RUNS: u32 = 4;

impl Lowerer<'_> {
    pub(super) fn primitive(
        &mut self,
        op: Primitive,
        operands: &[Expr],
        ty: TypeId,
        context: &Context,
    ) -> Scalar {
        if let Primitive::Sequence(op) = op {
            return self.about_sequences(op, operands, context);
        } else if let Primitive::Heap(op) = op {
            let value = self.heap_query(op, operands, context);
            return self.any_scalar(value);
        }
        let values = self.unordered(operands, |it, operand| it.number(operand, context));
        match (op, &values[..]) {
            (Primitive::Real(op), _) => Scalar::new(self.real(op, operands, &values), None),
            (Primitive::Remainder, &[a, b]) => self.truncated_remainder(a, b, ty),
            (Primitive::Modulo, &[a, b]) => {
                let range = b.range.filter(|&(low, _)| low > 0);
                let term = self.logic().modulo(a.term, b.term);
                Scalar::new(term, range.map(|(_, high)| (0, high - 1)))
            }
            (Primitive::Bits(op), &[a, b]) => self.bitwise(op, a, b),
            (Primitive::ShiftLeft, &[a, count]) => {
                Scalar::new(self.shifted(a.term, count, Logic::multiply), None)
            }
            (Primitive::ShiftRight, &[a, count]) => {
                let least = count.range.filter(|(least, _)| (0..64).contains(least));
                let range = a.range.filter(|_| a.is_natural).zip(least);
                let range = range.map(|((_, high), (least, _))| (0, high >> least));
                Scalar::new(self.shifted(a.term, count, Logic::div), range)
            }
            _ => unreachable!("an operation on integers has two operands"),
        }
    }

    fn truncated_remainder(&mut self, a: Scalar, b: Scalar, ty: TypeId) -> Scalar {
        let (is_natural, least) = (self.is_natural(a), self.types.bounds(ty).0);
        let logic = self.logic();
        let (plain, negated) = (logic.modulo(a.term, b.term), logic.negate(a.term));
        let mirrored = logic.modulo(negated, b.term);
        let mirrored = logic.negate(mirrored);
        let term = logic.ite(is_natural, plain, mirrored);
        if !b.is_natural && !a.lies_within((least + 1, Int::MAX)) {
            let (least, minus_one) = (logic.number(least), logic.number(-1));
            let both = [logic.equal(a.term, least), logic.equal(b.term, minus_one)];
            let overflows = logic.all(both);
            return Scalar::new(logic.ite(overflows, negated, term), None);
        }
        let range = a.range.zip(b.range).filter(|_| b.is_nonzero);
        let range = range.map(|((low, high), (from, to))| {
            let most = from.saturating_abs().max(to.saturating_abs()) - 1;
            (low.min(0).max(-most), high.max(0).min(most))
        });
        Scalar::new(term, range)
    }

    /// One case for each count. Any other count gives an unknown value.
    fn shifted(
        &mut self,
        value: Term,
        count: Scalar,
        by: fn(&mut Logic, Term, Term) -> Term,
    ) -> Term {
        let logic = self.logic();
        let known = logic
            .as_small(count.term)
            .map(|it| (it, it))
            .or(count.range);
        let known = known.filter(|&(low, high)| 0 <= low && low <= high && high <= 63);
        let (low, high) = known.unwrap_or((0, 63));
        let mut result = known.is_none().then(|| {
            let unknown = logic.table.declare("shift", &[Sort::INT; 2], Sort::INT);
            logic.table.make(Op::Apply(unknown), &[value, count.term])
        });
        for places in (low..=high).rev() {
            let (factor, places) = (logic.number(1u64 << places), logic.number(places));
            let (is_it, case) = (logic.equal(count.term, places), by(logic, value, factor));
            result = Some(result.map_or(case, |others| logic.ite(is_it, case, others)));
        }
        result.expect("there is at least one case")
    }

    /// `or` is the sum without the common bits, and `xor` is the sum without twice those.
    fn bitwise(&mut self, op: Bitwise, a: Scalar, b: Scalar) -> Scalar {
        let width = |it: Scalar| {
            it.range
                .map(|(low, high)| bit_length(low).max(bit_length(high)))
        };
        let width = width(a)
            .zip(width(b))
            .map(|(a, b)| a.max(b))
            .filter(|&it| it <= 64);
        let common = self.common_bits(a.term, b.term, width);
        let logic = self.logic();
        let sum = logic.add(a.term, b.term);
        let term = match op {
            Bitwise::And => common,
            Bitwise::Or => logic.subtract(sum, common),
            Bitwise::Xor => {
                let twice = logic.scale(2, common);
                logic.subtract(sum, twice)
            }
        };
        let ceiling = |it: Scalar| it.range.filter(|_| it.is_natural).map(|(_, high)| high);
        let ceiling = ceiling(a).into_iter().chain(ceiling(b)).min();
        let range = match (op, ceiling, width) {
            (Bitwise::And, Some(high), _) => Some((0, high)),
            (_, _, Some(bits)) if a.is_natural && b.is_natural => Some((0, (1 << bits) - 1)),
            (_, _, Some(bits)) => Some((-(1 << bits), (1 << bits) - 1)),
            _ => None,
        };
        Scalar::new(term, range)
    }

    fn common_bits(&mut self, a: Term, b: Term, width: Option<u32>) -> Term {
        let logic = &mut self.code.logic;
        let is_simple = |mask: &Int| (mask ^ (mask << 1)).count_ones() <= 2 * MOST_RUNS;
        match (logic.as_small(a), logic.as_small(b)) {
            (Some(a), Some(b)) => return logic.number(a & b),
            (Some(mask), _) if is_simple(&mask) => return masked(logic, b, mask),
            (_, Some(mask)) if is_simple(&mask) => return masked(logic, a, mask),
            _ if a == b => return a,
            _ => {}
        }
        let declare = || logic.table.declare("and", &[Sort::INT; 2], Sort::INT);
        let function = *self.bitwise_and.get_or_insert_with(declare);
        let common = logic.table.make(Op::Apply(function), &[a.min(b), a.max(b)]);
        let fact = facts_of_and(logic, [a, b], common, width);
        self.code.constrain(common, fact);
        common
    }
}

/// The least `n` for which the value is from −2ⁿ to 2ⁿ − 1.
fn bit_length(value: Int) -> u32 {
    Int::BITS - value.max(!value).leading_zeros()
}

fn masked(logic: &mut Logic, value: Term, mask: Int) -> Term {
    if mask < 0 {
        let cleared = masked(logic, value, !mask);
        return logic.subtract(value, cleared);
    }
    let (mut sum, mut rest) = (logic.number(0), mask);
    while rest != 0 {
        let lowest = rest & -rest;
        let run = rest & !(rest + lowest);
        let (weight, count) = (logic.number(lowest), logic.number(run / lowest + 1));
        let upper = logic.div(value, weight);
        let field = logic.modulo(upper, count);
        let part = logic.multiply(weight, field);
        (sum, rest) = (logic.add(sum, part), rest - run);
    }
    sum
}

/// What holds of `a and b` for all integers.
fn facts_of_and(logic: &mut Logic, [a, b]: [Term; 2], common: Term, width: Option<u32>) -> Term {
    let (zero, minus_one, sum) = (logic.number(0), logic.number(-1), logic.add(a, b));
    let either = logic.subtract(sum, common);
    let mut rules = vec![(logic.equal(a, b), logic.equal(common, a))];
    for (one, other) in [(a, b), (b, a)] {
        let is_natural = logic.is_natural(one);
        rules.push((is_natural, logic.between(zero, common, one)));
        rules.push((!is_natural, logic.between(one, either, minus_one)));
        rules.push((logic.equal(one, minus_one), logic.equal(common, other)));
    }
    let differing = logic.subtract(either, common);
    for bits in [8, 16, 32].into_iter().chain(width) {
        for range in [(0, (1 << bits) - 1), (-(1 << bits), (1 << bits) - 1)] {
            let operands = [a, b].map(|it| logic.within(it, range));
            let results = [common, either, differing].map(|it| logic.within(it, range));
            rules.push((logic.all(operands), logic.all(results)));
        }
    }
    let implication = |(premise, conclusion)| logic.implies(premise, conclusion);
    let facts: Vec<Term> = rules.into_iter().map(implication).collect();
    logic.all(facts)
}
