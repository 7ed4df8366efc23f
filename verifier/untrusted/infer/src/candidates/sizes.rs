//! How the sizes of lists and trees stand to counters, and to the sizes that they had.

use pasver_semantics::{Expr, ExprKind, HeapQuery, Int, Time};

use super::cells::Proposer;
use super::thresholds::Thresholds;
use crate::expressions::build;
use crate::expressions::cells::{self, is_nil};
use crate::sites::linear::Linear;

/// The most counters that are paired with each size.
const MOST_COUNTERS: usize = 4;
/// A list and its counter are out of step by a cell or two, such as a sentinel and a new one.
const WIDEST_GAP: Int = 2;
/// What a count has to fit.
const LIMITS: [Int; 2] = [i16::MAX as Int, i32::MAX as Int];

impl Proposer<'_, '_, '_, '_> {
    pub fn sizes(&mut self, thresholds: &Thresholds) {
        if !self.has_shapes() {
            return;
        }
        let sizes = self.sizes_of(Time::Now, self.pointers.now.clone());
        let earlier = match self.site.past() {
            Some(past) => self.sizes_of(past, self.pointers.before.clone()),
            None => Vec::new(),
        };
        let counters = self.counters();
        for (position, size) in sizes.iter().enumerate() {
            let greatest = self.seen.extremes(self.site, size).map(|it| it.1);
            let limits = greatest
                .into_iter()
                .chain(LIMITS)
                .filter(|&it| Some(it) >= greatest);
            self.out
                .at_most(self.site, None, size, &Vec::from_iter(limits));
            for counter in &counters {
                self.near_zero(&size.minus(counter));
            }
            for growth in earlier.iter().map(|it| size.minus(it)) {
                if self.near_zero(&growth) {
                    continue;
                }
                for counter in &counters {
                    self.near_zero(&growth.minus(counter));
                    self.near_zero(&growth.plus(1, counter));
                }
                for other in &sizes[..position] {
                    self.near_zero(&growth.plus(1, other));
                }
            }
        }
        for size in &earlier {
            for counter in &counters {
                self.near_zero(&counter.minus(size));
            }
        }
        let passed = match self.site.is_loop() {
            true => earlier
                .iter()
                .flat_map(|all| sizes.iter().map(|left| all.minus(left)))
                .collect(),
            false => earlier,
        };
        self.of_sums(&passed, &counters, thresholds);
    }

    /// That a total has gained at most a field's bound for each cell that has been passed.
    fn of_sums(&mut self, passed: &[Linear], totals: &[Linear], thresholds: &Thresholds) {
        let (program, steps) = (self.site.program, &self.site.outline.steps);
        let values = steps
            .iter()
            .flat_map(|it| &it.writes)
            .filter_map(|it| it.1.as_ref());
        let sums = values.filter(|it| {
            build::parts(it)
                .iter()
                .any(|it| matches!(it.kind, ExprKind::Arithmetic(..)))
        });
        let added = Vec::from_iter(
            sums.flat_map(Expr::places)
                .filter(|it| it.variable == self.heap)
                .map(cells::field_of),
        );
        for field in self.numbers_in(&self.any) {
            if !added.contains(&field.place().and_then(cells::field_of)) {
                continue;
            }
            let ([least, greatest], (low, high)) = (
                self.likely_range(&field, thresholds),
                program.types.bounds(field.ty),
            );
            for (count, total) in passed
                .iter()
                .flat_map(|it| totals.iter().map(move |total| (it, total)))
            {
                for (sign, rate) in [(1, greatest), (1, high), (-1, -least), (-1, -low)] {
                    let excess = total.times(sign).plus(-rate.max(0), count);
                    if self
                        .seen
                        .extremes(self.site, &excess)
                        .is_none_or(|it| it.1 <= 0)
                    {
                        self.out.at_most(self.site, None, &excess, &[0]);
                    }
                }
            }
        }
    }

    /// Of those pointers that head a list or tree in every sample, and are not always `nil`.
    fn sizes_of(&mut self, time: Time, mut roots: Vec<Expr>) -> Vec<Linear> {
        roots.retain(|it| {
            !self.is_likely(&is_nil(it))
                && self.may_hold(&self.ask(HeapQuery::Acyclic, time, &[it]))
        });
        let size = |root| self.site.atom(self.ask(HeapQuery::Size, time, &[root]));
        roots.iter().filter_map(size).map(Linear::from).collect()
    }

    /// Each scalar, and what it has gained.
    fn counters(&mut self) -> Vec<Linear> {
        let site = &mut *self.site;
        let mut scalars = site.numbers();
        scalars.extend(site.steady_limits());
        let mut all = Vec::new();
        for scalar in scalars.into_iter().take(MOST_COUNTERS) {
            let now = Linear::from(scalar);
            let past = site.past().filter(|_| !site.is_control(scalar));
            let earlier = past.and_then(|it| site.atom(site.as_it_was(&site[scalar], it)));
            all.extend(
                earlier
                    .filter(|&it| it != scalar)
                    .map(|it| now.minus(&it.into())),
            );
            all.push(now);
        }
        all
    }

    /// Proposes those bounds of a form that the samples show to be small. Returns whether it is constant.
    fn near_zero(&mut self, form: &Linear) -> bool {
        if form.terms.is_empty() {
            return true;
        }
        let Some((least, greatest)) = self.seen.extremes(self.site, form) else {
            self.out.between(self.site, None, form, &[-1, 0, 1]);
            return false;
        };
        for (form, limit) in [(form.clone(), greatest), (form.times(-1), -least)] {
            if limit.abs() <= WIDEST_GAP {
                self.out.at_most(self.site, None, &form, &[limit]);
            }
        }
        least == greatest
    }
}
