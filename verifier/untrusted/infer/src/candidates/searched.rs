//! Candidates whose numbers the text does not hold, so the prover has to find them: the rates of
//! accumulators, the ranges of filters, and bounds circuit by circuit on what doubles.

use pasver_certificates::Term;
use pasver_semantics::{Arithmetic, Int};

use super::motion::{Counter, counters, motion};
use super::passed::frontier;
use crate::expressions::build;
use crate::questions::examination::{Examination, Moment};
use crate::questions::optimise::{Search, least_limits};
use crate::questions::sandbox::Sandbox;
use crate::search::eliminate::requests;
use crate::sites::clause::{Clause, Proposals};
use crate::sites::linear::{Atom, Linear};
use crate::sites::loops::LoopSite;

/// The most pairs of an accumulator and a counter in one loop.
const MOST_RATES: usize = 16;
/// What doubles overflows after more circuits than this.
const MOST_CIRCUITS: Int = 17;

/// A lowering with the scalars of the loops that are asked about, and perhaps more atoms.
fn exam(
    sandbox: &mut Sandbox,
    sites: &[LoopSite],
    asked: impl Iterator<Item = (usize, Vec<Atom>)>,
) -> Examination {
    let mut requests = requests(sites, true);
    for (site, extra) in asked {
        requests[site]
            .atoms
            .extend(sites[site].scalars.iter().copied().chain(extra));
    }
    let mut exam = Examination::new(sandbox, sites, requests);
    exam.ignore_definedness();
    exam
}

/// If a scalar gains at most `k` whenever a counter steps, it has gained at most `k` times the steps.
pub fn rates(sandbox: &mut Sandbox, sites: &mut [LoopSite], open: &[usize], out: &mut [Proposals]) {
    let mut pairs: Vec<(usize, Linear, Counter)> = Vec::new();
    for &index in open {
        let site = &mut sites[index];
        let (mut counters, start) = (counters(site), pairs.len());
        counters.extend(measure_as_counter(site, &counters));
        let frontier = frontier(site);
        for &atom in &frontier {
            out[index].between(site, None, &atom.into(), &[0, 1]);
        }
        for atom in [site.numbers(), frontier.clone()].concat() {
            let motion = motion(site, atom);
            let counts = counters.iter().any(|it| it.atom == atom) || frontier.contains(&atom);
            if !(counts || motion.accumulates) || site.is_control(atom) {
                continue;
            }
            for &counter in counters.iter().filter(|it| it.atom != atom) {
                pairs.extend([1, -1].map(|sign| (index, Linear::from(atom).times(sign), counter)));
            }
        }
        pairs.truncate(start + 2 * MOST_RATES);
    }
    if pairs.is_empty() {
        return;
    }
    let mut exam = exam(
        sandbox,
        sites,
        pairs
            .iter()
            .map(|it| (it.0, it.1.atoms().chain([it.2.atom]).collect())),
    );
    pairs.retain(|it| exam.reaches(it.0));
    let search = |(site, total, counter): &(usize, Linear, Counter)| {
        let progress = exam.growth(*site, &counter.progress());
        let stands = exam.at_most(progress, 0);
        Search {
            site: *site,
            premise: exam.all(&[exam.path(*site, Moment::Assumed), !stands]),
            value: exam.growth(*site, total),
            hypothesis: None,
            guesses: vec![0, 1],
        }
    };
    let searches: Vec<Search> = pairs.iter().map(search).collect();
    let rates = least_limits(sandbox, &mut exam, &searches);
    for ((index, total, counter), rate) in pairs.into_iter().zip(rates) {
        let site = &mut sites[index];
        // Two steps at a higher rate would overflow.
        let highest = site.program.machine.integers().1 / 2;
        if let Some(rate) = rate.filter(|rate| (1..=highest).contains(&rate.abs())) {
            propose_rate(site, &total, counter, rate, &mut out[index]);
        }
    }
}

/// A measure counts the circuits too, which matters where no one variable does.
fn measure_as_counter(site: &mut LoopSite, counters: &[Counter]) -> Option<Counter> {
    let written = site
        .it
        .measure
        .as_ref()
        .map(|it| site.localised(it.1.value()));
    let measure = written.or(site.measure.clone())?;
    let form = site.linear(&measure)?;
    let mut moving = form.atoms().filter(|&it| site.changes(&site[it]));
    let (first, is_alone) = (moving.next()?, moving.next().is_none());
    if is_alone && counters.iter().any(|it| it.atom == first) {
        return None;
    }
    let atom = site.atom(measure)?;
    Some(Counter { atom, step: -1 })
}

fn propose_rate(
    site: &mut LoopSite,
    total: &Linear,
    counter: Counter,
    rate: Int,
    out: &mut Proposals,
) {
    let step = counter.step.abs();
    let (scale, rate) = if rate % step == 0 {
        (1, rate / step)
    } else {
        (step, rate)
    };
    let lead = total.times(scale).plus(-rate, &counter.progress());
    // Where either starts afresh within the loop, it is from a constant.
    let restarts = motion(site, counter.atom).copies.into_iter();
    let restarts = restarts
        .filter(|it| it.terms.is_empty())
        .map(|it| it.constant);
    let mut limits: Vec<Int> = restarts
        .map(|it| -rate * counter.step.signum() * it)
        .collect();
    limits.extend([0, -rate, rate]);
    out.at_most(site, None, &lead, &limits);
    if let Some(before) = site.at_entry(&lead) {
        let slack = if site.it.after.is_empty() {
            0
        } else {
            -rate * step
        };
        out.at_most(site, None, &lead.minus(&before), &[slack, 0]);
    }
}

/// A scalar that gains the same unknown amount in each circuit has gained a multiple of it.
pub fn products(site: &mut LoopSite, out: &mut Proposals) {
    let counters = counters(site);
    for (target, value) in site.writes() {
        let target = build::read(target);
        let Some((total, value)) = site
            .linear(&target)
            .zip(value.and_then(|it| site.linear(&it)))
        else {
            continue;
        };
        let gain = value.minus(&total);
        if gain.terms.is_empty() || site.form_changes(&gain) {
            continue;
        }
        for counter in counters.iter().filter(|it| it.step.abs() == 1) {
            let mut gained = |form: &Linear| {
                let before = site.at_entry(form)?;
                site.number(&form.minus(&before))
            };
            if let (Some(total), Some(steps)) = (gained(&total), gained(&counter.progress()))
                && let Some(gain) = site
                    .number(&gain)
                    .filter(|_| !site.program.types.is_fixed(target.ty))
            {
                let product = build::arithmetic(Arithmetic::Multiply, steps, gain);
                let equation = build::compare(pasver_semantics::Comparison::Equal, total, product);
                out.facts(site, None, [equation]);
            }
        }
    }
}

/// For each scalar, the tightest bounds that a circuit keeps.
pub fn stable_ranges(
    sandbox: &mut Sandbox,
    sites: &[LoopSite],
    open: &[usize],
    out: &mut [Proposals],
) {
    let mut exam = exam(sandbox, sites, open.iter().map(|&it| (it, Vec::new())));
    let (mut forms, mut searches) = (Vec::new(), Vec::new());
    for &site in open {
        for atom in sites[site].numbers() {
            if !exam.reaches(site) || sites[site].is_control(atom) {
                continue;
            }
            for form in [1, -1].map(|sign| Linear::from(atom).times(sign)) {
                let before = exam.number(site, Moment::Assumed, &form);
                searches.push(Search {
                    site,
                    premise: Term::TRUE,
                    value: exam.number(site, Moment::Required, &form),
                    hypothesis: Some((exam.path(site, Moment::Assumed), before)),
                    guesses: best_known(&sites[site], &form).into_iter().collect(),
                });
                forms.push((site, form));
            }
        }
    }
    for ((site, form), limit) in forms
        .iter()
        .zip(least_limits(sandbox, &mut exam, &searches))
    {
        out[*site].at_most(&sites[*site], None, form, limit.as_slice());
    }
}

fn best_known(site: &LoopSite, form: &Linear) -> Option<Int> {
    let limit = |clause: &Clause| match (&clause.claim, clause.guard) {
        (crate::sites::clause::Claim::Bound(it), None) if it.terms == form.terms => {
            Some(-it.constant)
        }
        _ => None,
    };
    site.known
        .iter()
        .find_map(limit)
        .or(site.greatest_by_type(form))
}

/// In a loop that doubles or halves something, bounds for each of the first values of its counter.
pub fn by_circuit(
    sandbox: &mut Sandbox,
    sites: &mut [LoopSite],
    index: usize,
    out: &mut Proposals,
) {
    let site = &mut sites[index];
    let (mut forms, mut scales) = (Vec::new(), false);
    for atom in site.numbers() {
        let motion = motion(site, atom);
        scales |= motion.scales;
        if motion.accumulates {
            forms.extend([1, -1].map(|sign| Linear::from(atom).times(sign)));
        }
    }
    let Some(&counter) = counters(site)
        .first()
        .filter(|it| scales && it.step.abs() == 1)
    else {
        return;
    };
    let mut exam = exam(sandbox, sites, [(index, Vec::new())].into_iter());
    if !exam.reaches(index) {
        return;
    }
    let (site, progress) = (&mut sites[index], counter.progress());
    let search = |exam: &mut Examination, form: &Linear, premise, guesses| Search {
        site: index,
        premise,
        value: exam.number(index, Moment::Required, form),
        hypothesis: None,
        guesses,
    };
    let ends = [-1, 1].map(|it| search(&mut exam, &progress.times(it), Term::TRUE, vec![]));
    let (first, last) = match least_limits(sandbox, &mut exam, &ends)[..] {
        [Some(first), last] => (
            -first,
            last.unwrap_or(sandbox.farthest())
                .min(MOST_CIRCUITS - first),
        ),
        _ => return,
    };
    let now = exam.number(index, Moment::Required, &progress);
    let (resumed, before) = (
        exam.path(index, Moment::Assumed),
        exam.number(index, Moment::Assumed, &progress),
    );
    let (mut earlier, mut limits) = (Vec::new(), vec![0; forms.len()]);
    for count in first..=last {
        let guard = site.comparison(&progress.offset(-count), true);
        let Some(guard) = guard.and_then(|it| site.atom(it)) else {
            return;
        };
        let [is_now, has_stepped, has_stood] = [(now, count), (before, count - 1), (before, count)]
            .map(|(term, value)| {
                let bounds = [!exam.at_most(term, value - 1), exam.at_most(term, value)];
                exam.all(&bounds)
            });
        let (has_stepped, has_stood) = (
            exam.all(&[resumed, has_stepped]),
            exam.all(&[resumed, has_stood]),
        );
        let bounded = exam.all(&earlier);
        let known = exam.implies(has_stepped, bounded);
        let premise = exam.all(&[is_now, known]);
        let next = |(form, &it): (&Linear, &Int)| Search {
            hypothesis: Some((has_stood, exam.number(index, Moment::Assumed, form))),
            ..search(
                &mut exam,
                form,
                premise,
                vec![it, it / 2, 2 * it, 2 * it + 1],
            )
        };
        let searches: Vec<Search> = forms.iter().zip(&limits).map(next).collect();
        let found = least_limits(sandbox, &mut exam, &searches);
        if found.contains(&Some(-sandbox.farthest())) {
            return out.at_most(site, None, &progress, &[count - 1]);
        }
        earlier.clear();
        for (at, limit) in found.into_iter().enumerate() {
            let Some(limit) = limit else {
                continue;
            };
            limits[at] = limit;
            out.at_most(site, Some(guard), &forms[at], &[limit]);
            let before = exam.number(index, Moment::Assumed, &forms[at]);
            earlier.push(exam.at_most(before, limit));
        }
    }
}
