//! The numbers in cells: bounds that all live cells keep, and the values of the cells at hand.

use pasver_semantics::{Comparison, Expr, Int, Time};

use super::cells::{MOST_PARTS, Proposer};
use super::thresholds::Thresholds;
use crate::expressions::build::{self, implies};
use crate::expressions::cells::unless_nil;
use crate::sites::leaves;

/// The most scalars that are tried as a bound of a field.
const MOST_LIMITS: usize = 4;

impl Proposer<'_, '_, '_, '_> {
    pub fn fields(&mut self, thresholds: &Thresholds) {
        let mut limits = [self.site.steady_limits(), self.site.numbers()].concat();
        limits.truncate(MOST_LIMITS);
        let types = &self.site.program.types;
        for field in self.numbers_in(&self.any) {
            let (low, high) = types.bounds(field.ty);
            let within = Vec::from_iter(thresholds.between(low, high));
            self.of_bounds(&field, Comparison::AtMost, within.iter().copied());
            self.of_bounds(&field, Comparison::AtLeast, within.iter().copied().rev());
            for &limit in &limits {
                let limit = self.site[limit].clone();
                if types.family(limit.ty) == types.family(field.ty) {
                    let orders = [Comparison::Less, Comparison::AtMost];
                    self.ladder(orders.map(|it| self.bounded(&field, it, limit.clone())));
                }
            }
        }
        for pointer in self.pointers.now.clone() {
            for field in self.numbers_in(&pointer) {
                if let Some(atom) = self.site.atom(field.clone())
                    && let Some((least, greatest)) = self.seen.extremes(self.site, &atom.into())
                    && least == greatest
                {
                    let value = build::constant(least, field.ty);
                    self.ladder([unless_nil(
                        &pointer,
                        build::compare(Comparison::Equal, field, value),
                    )]);
                }
            }
        }
    }

    pub fn numbers_in(&self, pointer: &Expr) -> Vec<Expr> {
        let program = self.site.program;
        let all = leaves(program, self.contents(Time::Now, pointer)).into_iter();
        let numbers = all
            .filter(|it| program.types.range(it.ty).is_some() && !program.types.is_boolean(it.ty));
        numbers.map(build::read).take(MOST_PARTS).collect()
    }

    fn bounded(&self, field: &Expr, order: Comparison, limit: Expr) -> Expr {
        let place = field.place().expect("it is read").clone();
        self.for_all(implies(
            self.defined(place),
            build::compare(order, field.clone(), limit),
        ))
    }

    /// The least and the greatest value that a field may have in any cell.
    pub fn likely_range(&mut self, field: &Expr, thresholds: &Thresholds) -> [Int; 2] {
        let (low, high) = self.site.program.types.bounds(field.ty);
        let within = Vec::from_iter(thresholds.between(low, high));
        let mut holds = |order, limit| {
            self.may_hold(&self.bounded(field, order, build::constant(limit, field.ty)))
        };
        let floors = within.partition_point(|&it| holds(Comparison::AtLeast, it));
        let ceiling = within.get(within.partition_point(|&it| !holds(Comparison::AtMost, it)));
        [
            *within[..floors].last().unwrap_or(&low),
            *ceiling.unwrap_or(&high),
        ]
    }

    /// Of ever weaker limits, the first two that no sample is against, and the last.
    fn of_bounds(&mut self, field: &Expr, order: Comparison, limits: impl Iterator<Item = Int>) {
        let facts = Vec::from_iter(
            limits.map(|it| self.bounded(field, order, build::constant(it, field.ty))),
        );
        let likely = &facts[facts.partition_point(|it| !self.may_hold(it))..];
        let rungs = likely.iter().take(2).chain(likely.iter().skip(2).last());
        self.ladder(rungs.cloned());
    }
}
