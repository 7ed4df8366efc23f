//! Products of unknowns, by incremental linearisation.
//!
//! Arithmetic treats a product as an unknown. When its value is not that of its factors, a lemma
//! that the values violate is added. All lemmas are products of two inequalities. The general ones
//! come first: signs, bounds, and order between products. A tangent plane at the values is the last
//! resort, and decides products of bounded factors in the end.

use pasver_certificates::{Op, Shape, Term};

use super::polynomial::degree;
use super::{Linear, Side};
use crate::context::{Context, Terms};
use crate::number::Int;
use crate::solver::Solver;
use crate::tuning::remainders::FIRST_ROUND;

const SIDES: [Side; 2] = [Side::Lower, Side::Upper];

/// A product and the current values.
#[derive(Clone)]
struct Product {
    term: Term,
    value: Int,
    factors: [Term; 2],
    values: [Int; 2],
}

impl Product {
    fn is_exact(&self) -> bool {
        self.value == &self.values[0] * &self.values[1]
    }
}

/// The sides on which `limit` is a true bound for `value`.
fn sides_holding<'a>(limit: &'a Int, value: &'a Int) -> impl Iterator<Item = Side> + 'a {
    (SIDES.into_iter()).filter(move |side| !side.is_tighter(limit, value))
}

/// Sides for two limits that the factors' values satisfy while the product's value violates their
/// plane.
fn violated_sides(product: &Product, limits: [&Int; 2]) -> Option<[Side; 2]> {
    let ([a, b], [p, q]) = (&product.values, limits);
    let excess = &(&product.value + &(p * q)) - &(&(q * a) + &(p * b));
    let pairs = sides_holding(p, a).flat_map(|s| sides_holding(q, b).map(move |t| [s, t]));
    let mut violated = pairs.filter(|[s, t]| excess.negated_if(s != t).is_negative());
    violated.next()
}

impl Solver {
    /// Adds lemmas for the products, among these terms, that have wrong values.
    pub fn refine_products(&mut self, terms: &[Term]) {
        let mut products = Vec::new();
        for &term in terms {
            let (table, arith) = (&self.cx.table, &mut self.arith);
            let factors = table.parts(term);
            if degree(table, &mut arith.linearizer, term).is_some() {
                products.push(Product {
                    term,
                    value: arith.value(table, term),
                    factors,
                    values: factors.map(|factor| arith.value(table, factor)),
                });
            }
        }
        self.cx.budget.spend(200 * products.len());
        let wrong = || products.iter().filter(|product| !product.is_exact());
        let progress = self.progress;
        if self.is_script {
            for product in wrong() {
                if !self.split_on_factor(product.term) {
                    self.substitute_factors(product.term);
                }
            }
            if self.progress != progress {
                return;
            }
        }
        if wrong().next().is_none() {
            return;
        }
        if !self.is_script && self.try_remainders() {
            return;
        }
        let has_stalled = self.arith.multiplier.rounds >= FIRST_ROUND;
        if !self.is_script && (has_stalled || self.quantifiers.strategy.follows_witnesses) {
            for product in wrong() {
                self.cx.budget.spend(10 * products.len());
                for other in &products {
                    self.refine_by_growth(product, other);
                    if other.is_exact() {
                        self.refine_by_growth(other, product);
                    }
                }
            }
            if self.progress != progress {
                return;
            }
        }
        for product in wrong() {
            self.refine_by_bounds(product);
            self.cx.budget.spend(10 * products.len());
            let others = products.iter().filter(|other| other.term != product.term);
            others.for_each(|other| self.refine_by_order(product, other));
        }
        // Bounds alone can creep towards a solution one unit at a time.
        let is_slow = self.add_products(terms);
        if self.progress == progress || is_slow {
            wrong().for_each(|product| self.refine_by_tangent(product));
        }
    }

    /// Once products have stalled, gives remainders a turn, ever more seldom while that is of no
    /// use. Returns whether it was.
    fn try_remainders(&mut self) -> bool {
        let (multiplier, progress) = (&self.arith.multiplier, self.progress);
        if multiplier.rounds >= FIRST_ROUND + multiplier.idle_rounds.saturating_pow(2) {
            self.refine_remainders(true);
            self.arith.multiplier.idle_rounds += u32::from(self.progress == progress);
        }
        self.progress != progress
    }

    fn refine_by_bounds(&mut self, product: &Product) {
        let [first, second] = product.factors.map(|factor| {
            let mut limits = vec![Int::ZERO, Int::ONE, Int::MINUS_ONE];
            limits.extend(
                SIDES
                    .map(|side| self.extreme_of(factor, side))
                    .into_iter()
                    .flatten(),
            );
            limits
        });
        let mut pairs = first
            .iter()
            .flat_map(|p| second.iter().map(move |q| [p, q]));
        let violated = pairs.find_map(|limits| Some((violated_sides(product, limits)?, limits)));
        if let Some(([s, t], [p, q])) = violated {
            self.add_plane(product.term, [(s, p), (t, q)]);
        }
    }

    fn refine_by_tangent(&mut self, product: &Product) {
        // Values that keep growing would never settle, and would outgrow the checker's limit.
        if product.values.iter().any(|value| value.width() > 256) {
            return;
        }
        let is_too_low = product.value < &product.values[0] * &product.values[1];
        let [p, q] = &product.values;
        for side in SIDES {
            let other = if is_too_low { side } else { side.opposite() };
            self.add_plane(product.term, [(side, p), (other, q)]);
        }
    }

    /// Adds the product of a bound on each factor, and returns its conclusion.
    pub(super) fn add_plane(&mut self, product: Term, limits: [(Side, &Int); 2]) -> Term {
        let [a, b] = self.cx.table.parts(product);
        self.add_product_lemma(Linear::unknown(product), [a, b], limits)
    }

    /// Adds `(a − p)(b − q) ≥ 0` or its like, where the sum `product` equals `a × b`.
    fn add_product_lemma(
        &mut self,
        mut product: Linear,
        [a, b]: [Term; 2],
        [(a_side, p), (b_side, q)]: [(Side, &Int); 2],
    ) -> Term {
        let sums = &mut self.arith.linearizer;
        product.add(&sums.of(&self.cx.table, a), &-q);
        product.add(&sums.of(&self.cx.table, b), &-p);
        let sum = product.to_term(&mut self.cx.table);
        let side = Side::upper_if(a_side != b_side);
        let conclusion = self.bound_literal(sum, side, &-&(p * q));
        let first = self.bound_literal(a, a_side, p);
        let second = self.bound_literal(b, b_side, q);
        self.add_shaped_lemma(Shape::Product, &[!first, !second, conclusion]);
        conclusion
    }

    /// If `0 ≤ a ≤ c` and `b ≤ d` and `0 ≤ d`, then `a × b ≤ c × d`, and by `a` more if `b < d`. The
    /// product between the two, `a × d`, stays in the proof.
    fn refine_by_growth(&mut self, small: &Product, large: &Product) {
        if small.factors.iter().any(|it| large.factors.contains(it)) {
            return;
        }
        let violation = |(i, j): (usize, usize)| {
            let [a, b] = [i, 1 - i].map(|at| &small.values[at]);
            let [c, d] = [j, 1 - j].map(|at| &large.values[at]);
            let is_strict = b < d && small.value <= large.value;
            let least = if is_strict {
                &small.value + a
            } else {
                small.value.clone()
            };
            let holds = !a.is_negative() && !d.is_negative() && a <= c && b <= d;
            (holds && least > large.value).then_some((i, j, is_strict))
        };
        let mut pairings = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
        let Some((i, j, is_strict)) = pairings.find_map(violation) else {
            return;
        };
        let [a, mut b] = [i, 1 - i].map(|at| small.factors[at]);
        let [c, d] = [j, 1 - j].map(|at| large.factors[at]);
        let Context { table, log, .. } = &mut self.cx;
        let ([zero, one], mut least) = ([0, 1].map(|it| table.numeral(it)), small.term);
        if is_strict {
            [b, least] = [[b, one], [least, a]].map(|it| table.make(Op::Add, &it));
        }
        let mixed = table.make(Op::Multiply, &[a, d]);
        let premises = [[zero, a], [b, d], [zero, d], [a, c]].map(|[s, t]| !table.at_most(s, t));
        let orders = [[least, mixed], [mixed, large.term], [least, large.term]];
        let [rises, goes_on, conclusion] = orders.map(|[s, t]| table.at_most(s, t));
        let hints = [
            log.shape(Shape::Product, &[premises[0], premises[1], rises]),
            log.shape(Shape::Product, &[premises[2], premises[3], goes_on]),
            log.residue(
                &[!rises, !goes_on, conclusion],
                &[Int::ONE, Int::ONE, Int::ONE],
            ),
        ];
        let lemma = [&premises[..], &[conclusion]].concat();
        let fact = log.resolve(&lemma, &hints);
        self.add_derived_lemma(fact);
        self.activate(&lemma);
    }

    /// Two products with a common factor differ by that factor times the difference of the others.
    /// Two squares differ by the sum times the difference.
    fn refine_by_order(&mut self, one: &Product, other: &Product) {
        let is_square = |product: &Product| product.factors[0] == product.factors[1];
        let positions = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
        let mut shared = positions.filter(|&(i, j)| one.factors[i] == other.factors[j]);
        let (i, j, common) = match shared.next() {
            Some((i, j)) => (1 - i, 1 - j, Some(i)),
            None if is_square(one) && is_square(other) => (0, 0, None),
            None => return,
        };
        let (x, y) = (one.factors[i], other.factors[j]);
        let gap = &one.values[i] - &other.values[j];
        let cofactor = match common {
            Some(position) => one.values[position].clone(),
            None => &one.values[i] + &other.values[j],
        };
        let difference = Product {
            term: one.term,
            value: &one.value - &other.value,
            factors: [x, y],
            values: [gap.clone(), cofactor],
        };
        let signs = [Int::ZERO, Int::ONE, Int::MINUS_ONE];
        let gaps = signs
            .iter()
            .chain(Some(&gap).filter(|gap| gap.width() <= 3));
        let mut pairs = gaps.flat_map(|p| signs.iter().map(move |q| [p, q]));
        let violation = |limits| Some((violated_sides(&difference, limits)?, limits));
        let Some(([s, t], [p, q])) = pairs.find_map(violation) else {
            return;
        };
        let table = &mut self.cx.table;
        let a = table.make(Op::Subtract, &[x, y]);
        let b = common.map_or_else(|| table.make(Op::Add, &[x, y]), |at| one.factors[at]);
        let parts = [(one.term, Int::ONE), (other.term, Int::MINUS_ONE)];
        let product = Linear::from_terms(parts, Int::ZERO);
        self.add_product_lemma(product, [a, b], [(s, p), (t, q)]);
    }
}
