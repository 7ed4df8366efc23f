//! Finding measures: linear forms that fall in each circuit, shifted so that they are not negative.
//!
//! The forms are built from what the loop's test depends on. An accumulator that has nothing to do
//! with it would also do, as long as it does not overflow, but that would hide an endless loop.

use pasver_certificates::Term;
use pasver_semantics::{
    Comparison, Expr, ExprKind, HeapQuery, Int, Time, TypeId, Unary, Variables,
};
use pasver_vcgen::Reason;

use crate::candidates::relations::Numbers;
use crate::expressions::{build, cells};
use crate::questions::examination::{Addition, Examination, Moment, is_proved};
use crate::questions::optimise::{Search, least_limits};
use crate::questions::sandbox::Sandbox;
use crate::search::eliminate::requests;
use crate::sites::clause::{Claim, Clause};
use crate::sites::linear::{Atom, Linear};
use crate::sites::loops::LoopSite;

/// The most forms that are tried for one loop, and the most of them that are added in pairs.
const MOST_FORMS: usize = 32;
const MOST_ADDED: usize = 6;
/// The most falling forms that are made into measures.
const MOST_ATTEMPTS: usize = 3;

/// Gives a measure to each of these loops for which one is found.
pub fn find(sandbox: &mut Sandbox, sites: &mut [LoopSite], wanted: &[usize]) {
    let mut wanted = wanted.to_vec();
    wanted.retain(|&it| sites[it].needs_measure());
    if wanted.is_empty() {
        return;
    }
    let mut lowering = requests(sites, true);
    let mut material = Vec::new();
    for &index in &wanted {
        let site = &mut sites[index];
        let forms = forms(site);
        let test = build::conjunction(site.test()).and_then(|it| site.atom(it));
        lowering[index]
            .atoms
            .extend(forms.iter().flat_map(Linear::atoms).chain(test));
        material.push((index, forms, test));
    }
    let mut exam = Examination::new(sandbox, sites, lowering);
    exam.ignore_definedness();
    material.retain(|it| exam.reaches(it.0));
    // With the test as a guard, the form need fall only in circuits that are not the last.
    for (is_guarded, is_layered) in [(false, false), (true, false), (false, true), (true, true)] {
        let mut options = Vec::new();
        for (site, forms, test) in &material {
            let guard = test.filter(|_| is_guarded);
            if sites[*site].needs_measure()
                && guard.is_some() == is_guarded
                && !sandbox.is_exhausted()
            {
                let mut circuit = Circuit {
                    sandbox,
                    exam: &mut exam,
                    site: *site,
                    guard,
                };
                let falling = if is_layered {
                    circuit.layered(forms)
                } else {
                    circuit.falling(forms)
                };
                options.push((*site, guard, falling));
            }
        }
        for attempt in 0..MOST_ATTEMPTS {
            let mut tried = Vec::new();
            for &(site, guard, ref falling) in &options {
                let mut circuit = Circuit {
                    sandbox,
                    exam: &mut exam,
                    site,
                    guard,
                };
                if let Some(form) = falling.get(attempt).filter(|_| sites[site].needs_measure())
                    && let Some(form) = circuit.shifted(form)
                {
                    install(&mut sites[site], guard, &form);
                    tried.push(site);
                }
            }
            confirm(sandbox, sites, &tried);
        }
    }
}

/// A measure that was found early may count from the end of the integers. More is known by now.
pub fn tighten(sandbox: &mut Sandbox, sites: &mut [LoopSite]) {
    let half = sandbox.program().machine.integers().1 / 2;
    let is_far = |part: &&Expr| part.constant().is_some_and(|it| it.abs() > half);
    let take_loose = |site: &mut LoopSite| {
        let loose = site
            .measure
            .take_if(|it| build::parts(it).iter().any(is_far));
        Some((site.index, loose?))
    };
    let (indices, loose): (Vec<_>, Vec<_>) = sites.iter_mut().filter_map(take_loose).unzip();
    find(sandbox, sites, &indices);
    for (index, loose) in indices.into_iter().zip(loose) {
        sites[index].measure.get_or_insert(loose);
    }
}

/// The variables that decide whether the loop goes round.
fn deciding(site: &LoopSite) -> Variables {
    let program = site.program;
    let mut deciding: Variables = site.steps()[0].effects.touched().collect();
    loop {
        let count = deciding.len();
        for step in &site.steps()[1..] {
            if !step.effects.writes.is_disjoint(&deciding) {
                deciding.extend(step.effects.touched());
                deciding.extend(step.conditions.iter().flat_map(|it| program.mentions(it)));
            }
        }
        if deciding.len() == count {
            return deciding;
        }
    }
}

/// How many cells each pointer that changes has yet to go through.
fn sizes(site: &mut LoopSite) -> Vec<Linear> {
    let program = site.program;
    let wholes = site.changed.iter().map(|&it| build::whole(program, it));
    let test = site.outline.test_of(site.it);
    let elements = test
        .iter()
        .flat_map(Expr::places)
        .filter(|it| it.subscripts().count() > 0);
    let places = wholes.chain(
        elements
            .filter(|it| program.heaps.contains_key(&it.ty))
            .cloned(),
    );
    let pointers = Vec::from_iter(places.flat_map(|it| cells::pointers_in(program, it)));
    let is_linked = |it: &&Expr| !program.links(program.heaps[&it.ty]).is_empty();
    let size = |it| cells::query(program, HeapQuery::Size, Time::Now, &[it]);
    let sizes = pointers.iter().filter(is_linked).map(size);
    sizes
        .filter_map(|it| site.atom(it))
        .map(Linear::from)
        .collect()
}

/// Those from the loop's test come first.
fn forms(site: &mut LoopSite) -> Vec<Linear> {
    let (deciding, mut forms) = (deciding(site), Vec::new());
    let test = site.outline.test_of(site.it);
    forms.extend(test.iter().flat_map(|it| site.differences(it)));
    forms.extend(sizes(site));
    let distances = distances(site);
    forms.extend(site.scalars.iter().map(|&it| Linear::from(it)));
    for step in &site.steps()[1..] {
        for operand in &step.operands {
            forms.extend(site.differences(operand));
        }
        // A module tells of its state through functions.
        for part in step.assertions.iter().flat_map(build::parts) {
            if matches!(part.kind, ExprKind::Call(_)) {
                forms.extend(site.atom(part.clone()).map(Linear::from));
            }
        }
    }
    // The room that a known bound leaves needs no search for a constant, which may not be decided.
    let rooms = site
        .known
        .iter()
        .filter_map(|it| match (&it.claim, it.guard) {
            (Claim::Bound(form), None) if form.terms.len() > 1 => Some(form.times(-1)),
            _ => None,
        });
    let rooms = Vec::from_iter(rooms);
    let mut distinct: Vec<Linear> = Vec::new();
    for form in forms
        .iter()
        .flat_map(|it| [it.times(-1), it.clone()])
        .chain(distances)
        .chain(rooms)
    {
        let mentions = |atom: Atom| site.program.mentions(&site[atom]);
        if site.form_changes(&form)
            && form
                .atoms()
                .any(|atom| !mentions(atom).is_disjoint(&deciding))
            && !distinct.iter().any(|it| it.terms == form.terms)
            && site.number(&form).is_some()
        {
            distinct.push(form);
        }
    }
    // Elements make poor measures, and costly ones.
    let reads_element = |atom: Atom| {
        site[atom]
            .places()
            .iter()
            .any(|it| it.subscripts().count() > 0)
    };
    distinct.sort_by_key(|form| form.atoms().any(reads_element));
    distinct.truncate(MOST_FORMS);
    distinct
}

/// For a test `a <> b`, the way from either to the other: straight, and round a ring. Any length
/// that is at least the ring's will do.
fn distances(site: &mut LoopSite) -> Vec<Linear> {
    let mut distances = Vec::new();
    for conjunct in site.test() {
        if !matches!(conjunct.kind, ExprKind::Compare(Comparison::NotEqual, ..)) {
            continue;
        }
        for difference in site.differences(&conjunct).into_iter().take(1) {
            let gap = site.number(&difference);
            let gap = gap.map(|it| build::unary(Unary::Abs, it, TypeId::INTEGER));
            distances.extend(gap.and_then(|it| site.atom(it)).map(Linear::from));
            let half = site.program.machine.integers().1 / 2;
            let limits = Numbers::new(site).limits;
            let suggested = difference
                .atoms()
                .filter_map(|it| limits.get(&it))
                .flatten();
            let by_type = site.greatest_by_type(&difference).filter(|&it| it < half);
            let Some(longest) = by_type.or(suggested.copied().filter(|&it| it < half).max()) else {
                continue;
            };
            for ahead in [difference.times(-1), difference] {
                let distance = || {
                    let test = site.comparison(&ahead.times(-1), false)?;
                    let (near, far) = (
                        site.number(&ahead)?,
                        site.number(&ahead.offset(longest + 1))?,
                    );
                    Some(build::conditional(test, near, far))
                };
                distances.extend(distance().and_then(|it| site.atom(it)).map(Linear::from));
            }
        }
    }
    distances
}

/// Questions about one circuit of one loop.
struct Circuit<'a, 'b> {
    sandbox: &'a mut Sandbox<'b>,
    exam: &'a mut Examination,
    site: usize,
    guard: Option<Atom>,
}

impl Circuit<'_, '_> {
    fn guard(&mut self) -> Term {
        let truth = self
            .guard
            .map(|it| self.exam.truth(self.site, Moment::Required, it));
        truth.unwrap_or(Term::TRUE)
    }

    /// The forms that grow by at most `limit` in each circuit that meets the condition.
    fn growing_at_most(&mut self, limit: Int, condition: Term, forms: &[Linear]) -> Vec<Linear> {
        let parts = [
            self.exam.path(self.site, Moment::Assumed),
            self.guard(),
            condition,
        ];
        let premise = self.exam.all(&parts);
        let question = |form: &Linear| {
            let growth = self.exam.growth(self.site, form);
            let fact = self.exam.at_most(growth, limit);
            self.exam.aside(self.site, premise, fact)
        };
        let questions: Vec<Addition> = forms.iter().map(question).collect();
        let outcomes = self.exam.ask(self.sandbox, &[], &questions);
        let answers = forms.iter().zip(outcomes);
        answers
            .filter(|it| is_proved(&it.1))
            .map(|it| it.0.clone())
            .collect()
    }

    /// Forms that fall, or else sums of those that do not rise.
    fn falling(&mut self, forms: &[Linear]) -> Vec<Linear> {
        let steady = self.growing_at_most(0, Term::TRUE, forms);
        let falling = self.growing_at_most(-1, Term::TRUE, &steady);
        if !falling.is_empty() {
            return falling;
        }
        self.growing_at_most(-1, Term::TRUE, &sums(&steady))
    }

    /// Lexicographic pairs, as one number: the second form falls whenever the first stands still.
    fn layered(&mut self, forms: &[Linear]) -> Vec<Linear> {
        let mut majors = self.growing_at_most(0, Term::TRUE, forms);
        majors.truncate(MOST_ADDED);
        majors.extend(sums(&majors).pop());
        let mut falling = Vec::new();
        for major in majors {
            let growth = self.exam.growth(self.site, &major);
            let stands = !self.exam.at_most(growth, -1);
            let minors = self.growing_at_most(-1, stands, forms);
            for minor in minors.iter().take(2) {
                if let Some(greatest) = self.greatest(minor)
                    && let Some(deepest) = self.greatest(&minor.times(-1))
                {
                    falling.push(minor.plus(greatest + deepest + 1, &major));
                }
            }
        }
        falling
    }

    fn greatest(&mut self, form: &Linear) -> Option<Int> {
        let search = Search {
            site: self.site,
            premise: self.guard(),
            value: self.exam.number(self.site, Moment::Required, form),
            hypothesis: None,
            guesses: vec![0, 1],
        };
        let limit = least_limits(self.sandbox, self.exam, &[search])[0]?;
        Some(if limit == -self.sandbox.farthest() {
            0
        } else {
            limit
        })
    }

    /// The form plus a constant that keeps it at least 0, or under a guard at least 1.
    fn shifted(&mut self, form: &Linear) -> Option<Linear> {
        let (floor, guard) = (Int::from(self.guard.is_some()), self.guard());
        let value = self.exam.number(self.site, Moment::Required, form);
        let is_enough = !self.exam.at_most(value, floor - 1);
        let question = self.exam.aside(self.site, guard, is_enough);
        if is_proved(&self.exam.ask(self.sandbox, &[], &[question])[0]) {
            return Some(form.clone());
        }
        Some(form.offset(self.greatest(&form.times(-1))? + floor))
    }
}

/// The sums of two, and lastly the sum of all.
fn sums(forms: &[Linear]) -> Vec<Linear> {
    let (few, mut sums) = (&forms[..forms.len().min(MOST_ADDED)], Vec::new());
    for (position, form) in few.iter().enumerate() {
        sums.extend(few[position + 1..].iter().map(|it| form.plus(1, it)));
    }
    let total = forms
        .iter()
        .fold(Linear::default(), |sum, it| sum.plus(1, it));
    sums.extend((forms.len() > 2).then_some(total));
    sums.retain(|sum| !sum.terms.is_empty());
    sums
}

/// STATE itself has to imply that the measure is not negative. That has been shown at the cut.
fn install(site: &mut LoopSite, guard: Option<Atom>, form: &Linear) {
    let Some(value) = site.number(form) else {
        return;
    };
    let floor = Int::from(guard.is_some());
    site.learn(Clause::bound(guard, form.times(-1).offset(floor)));
    let measure: Expr = match guard {
        Some(guard) => build::conditional(site[guard].clone(), value, build::number(0)),
        None => value,
    };
    site.measure = site.scope.text(&measure).map(|_| measure);
}

/// Takes back each measure that does not pass the language's own checks.
fn confirm(sandbox: &mut Sandbox, sites: &mut [LoopSite], tried: &[usize]) {
    if tried.is_empty() {
        return;
    }
    let mut lowering = requests(sites, false);
    for &site in tried {
        lowering[site].annotation.measure = sites[site].measure.clone();
    }
    let exam = Examination::new(sandbox, sites, lowering);
    let (mut questions, mut owners) = (Vec::new(), Vec::new());
    for (position, entry) in exam.entries.iter().enumerate() {
        if let Some((reason, span)) = entry.check
            && !matches!(reason, Reason::InferredState(_))
            && let Some(&site) = tried.iter().find(|&&it| sites[it].it.keyword == span)
        {
            let formula = entry.formula;
            questions.push(Addition::new(position, formula));
            owners.push(site);
        }
    }
    for (site, outcome) in owners.into_iter().zip(exam.check(sandbox, &[], &questions)) {
        if !is_proved(&outcome) {
            sites[site].measure = None;
        }
    }
}
