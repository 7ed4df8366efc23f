//! Polynomials modulo a term, rewritten by true equations.
//!
//! Each polynomial remembers the multiples of equations that were added to it. If the difference of
//! two remainders comes to 0, those multiples are the proof that they are equal.

use std::collections::BTreeMap;

use pasver_certificates::{Op, Shape, Table, Term};

use super::polynomial::{Polynomial, to_term};
use crate::context::{Budget, Context, Terms};
use crate::number::Int;
use crate::proof::{Fact, Log, Rule};
use crate::tuning::products::{HIGHEST_DEGREE, MOST_MONOMIALS};
use crate::tuning::remainders::{MOST_REWRITES, WIDEST_COEFFICIENT};

#[derive(Clone, Default)]
pub struct Row {
    pub value: Polynomial,
    /// The multiple of each equation's left side less its right. `None` stands for the modulus.
    multiples: BTreeMap<Option<Term>, Polynomial>,
}

fn add_multiple(sum: &mut Polynomial, other: &Polynomial, factors: &[Term], coefficient: &Int) {
    for (monomial, own) in other {
        let mut monomial = [monomial, factors].concat();
        monomial.sort_unstable();
        *sum.entry(monomial).or_default() += &(own * coefficient);
    }
    sum.retain(|_, coefficient| !coefficient.is_zero());
}

/// The factors of a monomial that are left without those of `head`, if it has them all.
fn without(monomial: &[Term], head: &[Term]) -> Option<Vec<Term>> {
    let mut rest = monomial.contains(&head[0]).then(|| monomial.to_vec())?;
    for factor in head {
        rest.remove(rest.iter().position(|it| it == factor)?);
    }
    Some(rest)
}

impl Row {
    pub fn new(value: Polynomial) -> Row {
        let multiples = BTreeMap::new();
        Row { value, multiples }
    }

    /// A polynomial that is 0 by this equation, or else is the modulus.
    pub fn vanishing(value: Polynomial, equation: Option<Term>) -> Row {
        let multiples = [(equation, Polynomial::from([(Vec::new(), Int::ONE)]))].into();
        Row { value, multiples }
    }

    pub fn add(&mut self, other: &Row, factors: &[Term], coefficient: &Int) {
        add_multiple(&mut self.value, &other.value, factors, coefficient);
        for (equation, multiple) in &other.multiples {
            let own = self.multiples.entry(*equation).or_default();
            add_multiple(own, multiple, factors, coefficient);
        }
        self.multiples.retain(|_, multiple| !multiple.is_empty());
    }

    fn polynomials(&self) -> impl Iterator<Item = &Polynomial> {
        self.multiples.values().chain([&self.value])
    }

    /// An unknown that the row can be solved for: the latest, which the others mostly define.
    fn solvable(&self) -> Option<Vec<Term>> {
        let is_alone = |it: &Term| self.value.keys().filter(|m| m.contains(it)).count() == 1;
        let mut monomials = self.value.iter().rev();
        let found = monomials.find(|(it, c)| it.len() == 1 && c.is_unit() && is_alone(&it[0]));
        found.map(|it| it.0.clone())
    }

    /// Proves `left = right`, from the row that `left − right` has been rewritten to 0 in. Each is
    /// a remainder by the modulus, or a numeral that could be one.
    pub fn prove(&self, cx: &mut Context, [left, right]: [Term; 2], modulus: Term) -> Fact {
        let zero = cx.table.numeral(0);
        let mut lemma = Vec::from_iter(self.multiples.keys().flatten().map(|&it| !it));
        lemma.push(cx.table.at_most(modulus, zero));
        let mut reverse = Row::default();
        reverse.add(self, &[], &Int::MINUS_ONE);
        let table = &mut cx.table;
        let (below, above) = (table.at_most(left, right), table.at_most(right, left));
        let equation = table.equal(left, right);
        let hints = [
            self.prove_order(cx, &lemma, [left, right], modulus),
            reverse.prove_order(cx, &lemma, [right, left], modulus),
            (cx.log).shape(Shape::Antisymmetry, &[!below, !above, equation]),
        ];
        lemma.push(equation);
        cx.log.resolve(&lemma, &hints)
    }

    /// `right − left` is `k` times the modulus and above its negative, so `k` is not negative.
    fn prove_order(
        &self,
        cx: &mut Context,
        premises: &[Term],
        [left, right]: [Term; 2],
        modulus: Term,
    ) -> Fact {
        let Context { table, log, .. } = cx;
        let [zero, one] = [0, 1].map(|value| table.numeral(value));
        let k = (self.multiples.get(&None)).map_or(zero, |it| to_term(table, it));
        let product = table.make(Op::Multiply, &[k, modulus]);
        let mut sums = [vec![left, product], vec![right, zero]];
        let (mut equations, mut hints) = (Vec::new(), Vec::new());
        for (equation, multiple) in &self.multiples {
            let Some(equation) = *equation else { continue };
            let (factor, sides) = (to_term(table, multiple), table.parts::<2>(equation));
            let sides = sides.map(|side| table.make(Op::Multiply, &[factor, side]));
            let multiplied = table.make(Op::Equal, &sides);
            let clause = [!equation, multiplied];
            hints.push(log.add(Rule::Congruence, &clause, sides.map(Term::code)));
            equations.push(!multiplied);
            (sums.iter_mut().zip(sides)).for_each(|(sum, side)| sum.push(side));
        }
        let sides = sums.map(|sum| table.make(Op::Add, &sum));
        let identity = table.make(Op::Equal, &sides);
        hints.push(log.shape(Shape::Expand, &[identity]));
        let residue = |log: &mut Log, bounds: &[Term], sign: Int| {
            let mut weights = vec![Int::ONE; bounds.len()];
            weights.extend(equations.iter().map(|_| -&sign));
            weights.push(sign);
            log.residue(&[bounds, &equations, &[!identity]].concat(), &weights)
        };
        let (is_improper, is_natural) = (table.at_most(modulus, zero), table.at_most(zero, k));
        let sides = [[product, modulus], [k, one]].map(|it| table.make(Op::Add, &it));
        let (is_far, is_rising) = (table.at_most(sides[0], sides[1]), table.at_most(k, product));
        let mut first = hints.clone();
        let [_, is_large] = range_hints(table, log, left, modulus, &mut first);
        let [is_negative, _] = range_hints(table, log, right, modulus, &mut first);
        first.extend([
            log.shape(Shape::Product, &[is_natural, is_improper, is_far]),
            residue(
                log,
                &[!is_far, is_natural, is_large, is_negative],
                Int::MINUS_ONE,
            ),
        ]);
        let goal = table.at_most(left, right);
        hints.extend([
            log.resolve(&[premises, &[is_natural]].concat(), &first),
            log.shape(Shape::Product, &[!is_natural, is_improper, is_rising]),
            residue(log, &[goal, !is_rising, !is_natural], Int::ONE),
        ]);
        log.resolve(&[premises, &[goal]].concat(), &hints)
    }
}

/// Returns that a remainder is below 0, and that it reaches a positive modulus; the hints deny both.
fn range_hints(
    table: &mut Table,
    log: &mut Log,
    term: Term,
    modulus: Term,
    hints: &mut Vec<Fact>,
) -> [Term; 2] {
    let zero = table.numeral(0);
    let (is_natural, is_large) = (table.at_most(zero, term), table.at_most(modulus, term));
    let is_improper = table.at_most(modulus, zero);
    if table.op(term) == Op::Mod {
        let is_zero = table.make(Op::Equal, &[modulus, zero]);
        hints.extend([
            log.residue(&[!is_zero, is_improper], &[Int::ONE, Int::ONE]),
            log.shape(Shape::Divide, &[is_natural, is_zero]),
            log.shape(Shape::Divide, &[!is_large, is_improper]),
        ]);
    } else {
        hints.push(log.residue(&[is_natural], &[Int::ONE]));
        hints.push(match term == zero {
            true => log.residue(&[!is_large, is_improper], &[Int::ONE, Int::ONE]),
            false => log.residue(&[!is_large], &[Int::ONE]),
        });
    }
    [!is_natural, is_large]
}

/// Rules that each replace a monomial whose coefficient is 1 or −1.
#[derive(Default)]
pub struct Rewriter {
    /// The modulus, if it is a numeral.
    pub numeral: Option<Int>,
    pub rules: Vec<(Vec<Term>, Row)>,
    /// The equations that could be solved for no unknown.
    pub unsolved: Vec<Row>,
}

impl Rewriter {
    /// The row once no rule applies, unless it gets too large on the way.
    pub fn rewrite(&self, mut row: Row, budget: &mut Budget) -> Option<Row> {
        for _ in 0..MOST_REWRITES {
            self.shrink_coefficients(&mut row);
            let size: usize = row.polynomials().map(Polynomial::len).sum();
            budget.spend(20 * size + row.value.len() * self.rules.len());
            let is_large = |it: &Polynomial| {
                it.len() > MOST_MONOMIALS
                    || (it.iter())
                        .any(|(m, c)| m.len() > HIGHEST_DEGREE || c.width() > WIDEST_COEFFICIENT)
            };
            if row.polynomials().any(is_large) {
                return None;
            }
            let step = self.rules.iter().find_map(|(head, rule)| {
                let mut monomials = row.value.iter();
                monomials
                    .find_map(|(it, c)| Some((rule, without(it, head)?, c * &rule.value[head])))
            });
            let Some((rule, factors, coefficient)) = step else {
                return Some(row);
            };
            row.add(rule, &factors, &-&coefficient);
        }
        None
    }

    fn shrink_coefficients(&self, row: &mut Row) {
        let Some(modulus) = &self.numeral else { return };
        let mut excess = row.value.clone();
        (excess.values_mut()).for_each(|it| *it = it.div_round(modulus));
        add_multiple(&mut row.value, &excess, &[], &-modulus);
        let multiple = row.multiples.entry(None).or_default();
        add_multiple(multiple, &excess, &[], &Int::MINUS_ONE);
    }

    /// Takes in a row that vanishes, as a rule for an unknown if it can be solved for one.
    pub fn solve(&mut self, row: Row, budget: &mut Budget) {
        if let Some(row) = self.rewrite(row, budget).filter(|it| !it.value.is_empty()) {
            match row.solvable() {
                Some(head) => self.rules.push((head, row)),
                None => self.unsolved.push(row),
            }
        }
    }

    /// Makes each unsolved equation a rule for its highest monomial.
    pub fn orient(&mut self, budget: &mut Budget) {
        for row in std::mem::take(&mut self.unsolved) {
            if let Some(row) = self.rewrite(row, budget)
                && let Some((head, coefficient)) = row.value.iter().max_by_key(|it| it.0.len())
                && coefficient.is_unit()
                && !head.is_empty()
            {
                self.rules.push((head.clone(), row));
            }
        }
    }
}
