//! Finding the least limit that can be proved for a term, by search. Counter-models raise the
//! lower end of the interval, and proofs bring down the upper end.

use pasver_certificates::Term;
use pasver_prover::Outcome;
use pasver_semantics::Int;

use crate::questions::examination::Examination;
use crate::questions::sandbox::Sandbox;

/// The least `limit` such that at a loop's cut the premise implies `value <= limit`.
pub struct Search {
    pub site: usize,
    pub premise: Term,
    pub value: Term,
    /// If present, a path and a term: on that path the term may be taken to be within the limit.
    pub hypothesis: Option<(Term, Term)>,
    /// The limits to try first.
    pub guesses: Vec<Int>,
}

struct Interval {
    /// Every smaller limit has failed.
    low: Int,
    /// This limit has been proved, unless it is beyond [`Sandbox::farthest`].
    high: Int,
}

/// Runs the searches side by side. A premise that cannot hold gives the lowest limit.
pub fn least_limits(
    sandbox: &mut Sandbox,
    exam: &mut Examination,
    searches: &[Search],
) -> Vec<Option<Int>> {
    let farthest = sandbox.farthest();
    let whole = |_| Interval {
        low: -farthest,
        high: farthest + 1,
    };
    let mut intervals: Vec<Interval> = searches.iter().map(whole).collect();
    // The terms of old questions would slow down every later prover, unless it has only an excerpt.
    let (table, mut is_first) = ((!exam.is_divided()).then(|| exam.table.clone()), true);
    while intervals.iter().any(|it| it.low < it.high) && !sandbox.is_exhausted() {
        let (mut questions, mut asked) = (Vec::new(), Vec::new());
        for (index, (search, interval)) in searches.iter().zip(&intervals).enumerate() {
            let mut limits = interval.points();
            if is_first && !search.guesses.is_empty() {
                limits = search.guesses.iter().flat_map(|&it| [it - 1, it]).collect();
            }
            limits.retain(|it| (interval.low..interval.high).contains(it));
            limits.sort_unstable();
            limits.dedup();
            for limit in limits {
                let mut premise = search.premise;
                if let Some((path, term)) = search.hypothesis {
                    let before = exam.at_most(term, limit);
                    let before = exam.implies(path, before);
                    premise = exam.all(&[premise, before]);
                }
                let fact = exam.at_most(search.value, limit);
                questions.push(exam.aside(search.site, premise, fact));
                asked.push((index, limit));
            }
        }
        for ((index, limit), outcome) in asked.into_iter().zip(exam.ask(sandbox, &[], &questions)) {
            let (search, interval) = (&searches[index], &mut intervals[index]);
            match outcome {
                Outcome::Proved => interval.high = interval.high.min(limit),
                Outcome::Refuted(model) => {
                    let reached = exam.value(&model, search.value);
                    interval.low = interval.low.max(reached.unwrap_or(0).max(limit + 1));
                }
                // One more such answer for each halving would cost too much.
                Outcome::Unknown { .. } => interval.low = farthest + 1,
            }
        }
        if let Some(table) = &table {
            exam.table = table.clone();
        }
        is_first = false;
    }
    let found = |it: &Interval| (it.high <= farthest).then_some(it.high);
    intervals.iter().map(found).collect()
}

impl Interval {
    /// A value that has been reached is often the greatest, and limits tend to be small.
    fn points(&self) -> Vec<Int> {
        let middle = self.low.midpoint(self.high - 1);
        let doubled = self.low + 2 * self.low.abs() + 2;
        vec![self.low, doubled.min(self.low.midpoint(middle)), middle]
    }
}
