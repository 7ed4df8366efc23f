//! The search for a group: ever costlier kinds of candidate, until every check is proved.

use std::collections::VecDeque;

use pasver_interpreter::Interpreter;
use pasver_semantics::{Automatic, Boundary, Variables};
use pasver_syntax::Span;
use pasver_vcgen::Reason;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::eliminate::{Candidates, establish};
use super::group::Group;
use super::measure;
use super::member::{Member, Pass};
use super::rations::Pace;
use crate::candidates::relations::{self, Numbers};
use crate::candidates::thresholds::Thresholds;
use crate::candidates::{
    assertions, cells, contents, contracts, definedness, observed, passed, searched,
};
use crate::outline::links;
use crate::questions::examination::Check;
use crate::sites::Site;
use crate::sites::clause::Proposals;
use crate::sites::linear::Atom;
use crate::sites::loops::LoopSite;
use crate::sites::pointers::has_table;
use crate::sites::samples::Witnesses;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Definedness,
    Cells,
    Ranges,
    Shapes,
    Rates,
    Relations,
    Tables,
    Sizes,
    Owners,
    Doubts,
    Fields,
    Cases,
    Contents,
    Searched,
    Paths,
}

impl Stage {
    fn is_about_cells(self) -> bool {
        use Stage::*;
        matches!(
            self,
            Cells | Shapes | Tables | Sizes | Owners | Doubts | Fields
        )
    }
}

/// A stage comes again because it may gain from those between. Rates go out one loop at a time.
pub const ALL: &[Stage] = {
    use Stage::*;
    &[
        Definedness,
        Cells,
        Ranges,
        Shapes,
        Rates,
        Rates,
        Rates,
        Relations,
        Fields,
        Tables,
        Sizes,
        Owners,
        Doubts,
        Rates,
        Cases,
        Contents,
        Rates,
        Searched,
        Rates,
        Paths,
        Rates,
        Ranges,
        Contents,
        Fields,
    ]
};
/// Those that a unit tries by itself, before it is worth running the program.
pub const CHEAP: &[Stage] = ALL.split_at(8).0;
/// Those after which it is plain whether a variable is wholly defined.
pub const FIRST: &[Stage] = ALL.split_at(4).0;

/// Where more loops bear on a unit's failures, only the nearest few to each get the costly stages.
const MOST_COSTLY_LOOPS: usize = 32;
const NEAREST_LOOPS: usize = 8;

/// No stage starts with only this part of the group's steps.
const LAST_SHARE: u64 = 10;

/// What the failing checks call for.
struct Demand {
    /// For each member, the loops that may bear on one.
    loops: Vec<Vec<usize>>,
    /// For each contract, whether it may.
    contracts: Vec<bool>,
    lacks_definedness: bool,
    /// Whether one looks at an element of an array.
    reads_elements: bool,
}

/// What a proposer may draw on.
#[derive(Clone, Copy)]
struct Context<'c> {
    stage: Stage,
    demand: &'c Demand,
    thresholds: &'c Thresholds,
    interpreter: Option<&'c Interpreter<'c>>,
}

/// Adds to what is known at the sites, and leaves in each member the checks that still fail.
pub fn run(group: &mut Group, pass: Pass, stages: &[Stage]) {
    let needs_measures = group.members.iter().any(|it| {
        let mut measured = it.measured(pass).into_iter();
        measured.any(|index| it.loops[index].needs_measure())
    });
    // Most variables are plainly defined throughout, and then their parts need no candidates.
    let wholes = |member: &mut Member| {
        let mut all = none_for(&member.loops);
        for index in member.open(pass) {
            definedness::variables(&mut member.loops[index], &mut all[index]);
        }
        all
    };
    let loops = group.members.iter_mut().map(wholes).collect();
    let contracts = none_for(&group.contracts);
    establish(group, &Candidates { loops, contracts });
    // The stages that have run since something was last learnt.
    let mut fruitless = Vec::new();
    // Rates come most often, and a large group that is short of steps drops them once they do not pay.
    let mut has_rates = true;
    for &stage in stages {
        if stage == Stage::Rates && !has_rates {
            continue;
        }
        if (stage == Stage::Definedness && needs_measures) || fruitless.contains(&stage) {
            continue;
        }
        if stage.is_about_cells() && !can_study_cells(group) {
            continue;
        }
        if stage == Stage::Tables && !group.sites().any(has_table) {
            continue;
        }
        let demand = demand(group, pass, stage);
        let is_idle = demand.loops.iter().all(Vec::is_empty) && !demand.contracts.contains(&true);
        let is_spent = group.steps_left() <= group.allowance / LAST_SHARE
            || group.members.iter().all(|it| it.sandbox.is_at_limit());
        if is_idle || is_spent {
            break;
        }
        (group.progress)();
        let before = Vec::from_iter(group.sites().map(|site| site.known.clone()));
        group.share_out_for_limits(|at| !demand.loops[at].is_empty());
        let candidates = propose(group, stage, &demand);
        // Tables are few, and each row of one needs an argument of its own.
        set_patience(group, stage == Stage::Cases);
        establish(group, &candidates);
        set_patience(group, false);
        let learnt = Vec::from_iter(group.sites().zip(before).map(|(site, it)| site.known != it));
        match learnt.contains(&true) {
            true => fruitless.clear(),
            false => fruitless.push(stage),
        }
        let failures = failure_count(group);
        try_checks(group, pass, &gainers(group, &learnt));
        let is_short = !group.is_small() && group.steps_left() < group.allowance / 4 * 3;
        if stage == Stage::Rates && is_short && failure_count(group) == failures {
            has_rates = false;
        }
    }
    try_checks(group, pass, &vec![false; group.members.len()]);
}

/// Where no run has been, every fact about cells is a candidate. A large group cannot pay for that.
fn can_study_cells(group: &Group) -> bool {
    let unvisited = group.sites().filter(|it| it.samples.all.is_empty());
    !group.program.heaps.is_empty()
        && group.interpreter.is_some()
        && (group.is_small() || 2 * unvisited.count() <= group.sites().count())
}

fn failure_count(group: &Group) -> usize {
    group.members.iter().map(|it| it.unproved().len()).sum()
}

fn set_patience(group: &mut Group, is_patient: bool) {
    for member in &mut group.members {
        member.sandbox.is_patient = is_patient;
    }
}

fn none_for<T>(sites: &[T]) -> Vec<Proposals> {
    sites.iter().map(|_| Proposals::default()).collect()
}

/// For each member, whether its checks are worth another try. `learnt` says which sites know more.
/// A small group tries them all, since a second try may succeed by chance.
fn gainers(group: &Group, learnt: &[bool]) -> Vec<bool> {
    let is_for_all = group.is_small() && learnt.contains(&true);
    let (mut loops, contracts) = learnt.split_at(learnt.len() - group.contracts.len());
    let gains = |member: &Member| {
        let own = loops.split_off(..member.loops.len()).unwrap_or_default();
        is_for_all || own.contains(&true) || member.contracts.iter().any(|&it| contracts[it])
    };
    group.members.iter().map(gains).collect()
}

fn try_checks(group: &mut Group, pass: Pass, gainers: &[bool]) {
    group.share_out(group.steps_for_searches(), Pace::Last, |_| true);
    let (traps, program) = (&group.traps, group.program);
    let members = group.members.par_iter_mut().zip(gainers);
    members.for_each(|(member, has_learnt)| {
        if member
            .failures
            .as_ref()
            .is_some_and(|it| it.is_empty() || !has_learnt)
        {
            return;
        }
        let measured = member.measured(pass);
        measure::find(&mut member.sandbox, &mut member.loops, &measured);
        let failed = member.failing_at_best(&|member, check| match &member.failures {
            Some(failures) => failures.contains(&check),
            None => member.is_wanted(pass, check) && !member.lost.contains(&check),
        });
        let block = member.outline.block;
        let checks = failed.iter().map(|&(reason, span)| pasver_bugs::Check {
            block,
            kind: reason.kind(),
            span,
            related: None,
        });
        let checks = Vec::from_iter(checks);
        let lost = traps
            .iter()
            .filter_map(|trap| pasver_bugs::check_of(trap, &checks));
        member.lost.extend(lost.map(|at| failed[at]));
        let failed = Vec::from_iter(failed.into_iter().filter(|it| !member.lost.contains(it)));
        let involved = member.outline.involved_in(failed.iter().map(|it| it.1));
        member
            .loops
            .iter_mut()
            .for_each(|site| site.attend_to(&involved));
        member.failures = Some(failed);
    });
    let involved = group.members.iter().flat_map(|member| {
        let failed = member.failures.iter().flatten();
        member.outline.involved_in(failed.map(|it| it.1))
    });
    let mut involved = Variables::from_iter(involved);
    involved.extend(group.contracts.iter().flat_map(|it| {
        let routine = &program[it.outline.block];
        routine.parameters.iter().copied().chain(routine.result)
    }));
    group
        .contracts
        .iter_mut()
        .for_each(|site| site.attend_to(&involved));
}

/// A failing check calls for the loops, the ENTRY and the EXITs that are linked to it. An ENTRY calls
/// for what is linked to its calls, and an EXIT for all of its routine.
fn demand(group: &Group, pass: Pass, stage: Stage) -> Demand {
    let failures = || {
        group
            .members
            .iter()
            .flat_map(|it| it.failures.iter().flatten().map(move |check| (it, check)))
    };
    let is_untried = group.members.iter().any(|it| it.failures.is_none());
    let is_numeric = |check: &Check| {
        use Reason::*;
        matches!(
            check.0,
            Subscript(_) | Item | Range(_) | Overflow(_) | Divisor | Case
        )
    };
    let reads_element = |(member, check): (&Member, &Check)| {
        let operands = member
            .outline
            .step_at(check.1)
            .into_iter()
            .flat_map(|it| &it.operands);
        operands
            .flat_map(|it| it.places())
            .any(|it| it.subscripts().count() > 0)
            || !is_numeric(check)
    };
    let mut demand = Demand {
        loops: vec![Vec::new(); group.members.len()],
        contracts: vec![is_untried; group.contracts.len()],
        lacks_definedness: is_untried || failures().any(|it| !is_numeric(it.1)),
        reads_elements: failures().any(reads_element),
    };
    let mut users = vec![Vec::new(); group.contracts.len()];
    for (index, member) in group.members.iter().enumerate() {
        member
            .contracts
            .iter()
            .for_each(|&it| users[it].push(index));
    }
    // A caller of many routines waits once for all of them.
    let mut pending = VecDeque::from_iter(0..group.members.len());
    let mut is_pending = vec![true; group.members.len()];
    while let Some(index) = pending.pop_front() {
        is_pending[index] = false;
        let member = &group.members[index];
        let (outline, own) = (member.outline, member.outline.block);
        let wanted = member.contracts.iter().filter(|&&it| demand.contracts[it]);
        let wanted = FxHashSet::from_iter(wanted.map(|&it| group.contracts[it].boundary));
        let mut checks = Vec::from_iter(member.failures.iter().flatten().map(|it| it.1));
        for step in &outline.steps {
            let calls = step.statement.calls().into_iter();
            checks.extend(
                calls
                    .filter(|it| wanted.contains(&Boundary::Entry(it.callee)))
                    .map(|it| it.span),
            );
        }
        if is_untried
            || wanted.contains(&Boundary::Exit(own))
            || wanted.contains(&Boundary::Escape(own))
        {
            checks.push(Span::default());
        }
        if checks.is_empty() {
            continue;
        }
        let bears = links::steps_bearing_on(outline, &checks);
        let mut open = member.open(pass);
        open.retain(|&it| bears[outline.loops[it].steps.clone()].contains(&true));
        if open.len() > MOST_COSTLY_LOOPS && !CHEAP.contains(&stage) {
            open = links::nearest_loops(outline, &open, &checks, NEAREST_LOOPS);
        }
        demand.loops[index] = open;
        let steps = outline.steps.iter().zip(&bears).filter(|it| *it.1);
        let called = steps
            .flat_map(|it| it.0.statement.calls())
            .flat_map(|it| [Boundary::Exit(it.callee), Boundary::Escape(it.callee)]);
        let needed = FxHashSet::from_iter(called.chain([Boundary::Entry(own)]));
        for &contract in &member.contracts {
            if needed.contains(&group.contracts[contract].boundary) && !demand.contracts[contract] {
                demand.contracts[contract] = true;
                let users = users[contract].iter().copied();
                pending.extend(users.filter(|&it| !std::mem::replace(&mut is_pending[it], true)));
            }
        }
    }
    demand
}

fn propose(group: &mut Group, stage: Stage, demand: &Demand) -> Candidates {
    let context = Context {
        stage,
        demand,
        thresholds: &group.thresholds,
        interpreter: group.interpreter,
    };
    let members = group.members.par_iter_mut().zip(&demand.loops);
    let loops = members
        .map(|(member, open)| for_loops(member, open, context))
        .collect();
    let sites = group.contracts.par_iter_mut().zip(&demand.contracts);
    let contracts = sites.map(|(site, &is_wanted)| match is_wanted {
        true => for_contract(site, &group.automatic[&site.outline.block], context),
        false => Proposals::default(),
    });
    let mut contracts: Vec<_> = contracts.collect();
    group.trim_to_means(&mut contracts);
    Candidates { loops, contracts }
}

fn for_contract(site: &mut Site, automatic: &Automatic, context: Context) -> Proposals {
    let (stage, mut out) = (context.stage, Proposals::default());
    let Some(mut evaluator) = context.interpreter.map(Interpreter::evaluator) else {
        return out;
    };
    let seen = &mut Witnesses::new(&mut evaluator);
    if stage.is_about_cells() {
        return for_cells(site, context, seen);
    }
    let guards = match stage {
        Stage::Relations | Stage::Paths => contracts::guards(site, stage == Stage::Paths),
        _ => Vec::new(),
    };
    let settled = match site.scope.is_exit {
        true => Vec::from_iter(automatic.exit.iter().chain(site.routine().result)),
        false => {
            let values = site.routine().parameters.iter().copied();
            let values = values.filter(|&it| {
                site.program[it].kind == pasver_semantics::VariableKind::ValueParameter
            });
            values.chain(&automatic.entry).collect()
        }
    };
    for guard in [None].into_iter().chain(guards.into_iter().map(Some)) {
        if context.demand.lacks_definedness
            && !matches!(stage, Stage::Rates | Stage::Cases | Stage::Searched)
        {
            contracts::definedness(site, guard, &settled, &mut out);
        }
        if matches!(stage, Stage::Ranges | Stage::Relations | Stage::Paths)
            || stage == Stage::Searched
        {
            contracts::ranges(site, guard, context.thresholds, seen, &mut out);
        }
        if matches!(stage, Stage::Relations | Stage::Paths | Stage::Searched) {
            contracts::relations(site, guard, &mut out);
        }
    }
    if stage == Stage::Ranges && site.scope.is_exit {
        contracts::values(site, &mut out);
        contracts::throws(site, &mut out);
    }
    let given = site.given_scalars();
    from_samples(site, &given, None, context, seen, &mut out);
    out
}

fn for_cells(site: &mut Site, context: Context, seen: &mut Witnesses) -> Proposals {
    let mut out = Proposals::default();
    for &heap in site.program.heaps.values() {
        if site.scope.variables.contains(&heap)
            && let Some(mut proposer) = cells::Proposer::new(site, heap, seen, &mut out)
        {
            proposer.is_wary |= context.stage == Stage::Doubts;
            // Facts about cells mostly hold only together, so those that were lost get another chance.
            if !matches!(context.stage, Stage::Sizes | Stage::Fields) {
                proposer.all();
            }
            match context.stage {
                Stage::Shapes => proposer.shapes(),
                Stage::Tables | Stage::Doubts => {
                    proposer.shapes();
                    proposer.stretches_of_tables();
                }
                Stage::Sizes => proposer.sizes(context.thresholds),
                Stage::Owners => proposer.owners(),
                Stage::Fields => proposer.fields(context.thresholds),
                _ => {}
            }
        }
    }
    out
}

/// Adds what the samples suggest, and takes away what they refute.
fn from_samples(
    site: &mut Site,
    others: &[Atom],
    key: Option<Atom>,
    context: Context,
    seen: &mut Witnesses,
    out: &mut Proposals,
) {
    match context.stage {
        Stage::Relations if !site.is_loop() => observed::reals(site, out),
        Stage::Cases => observed::cases(site, others, key, seen, out),
        Stage::Contents if context.demand.reads_elements && !context.thresholds.is_empty() => {
            let scalars = [&site.numbers()[..], others].concat();
            observed::elements(site, &scalars, context.thresholds, out)
        }
        _ => {}
    }
    seen.prune(site, out);
}

fn for_loops(member: &mut Member, open: &[usize], context: Context) -> Vec<Proposals> {
    let (stage, sandbox, sites) = (context.stage, &mut member.sandbox, &mut member.loops[..]);
    let mut all = none_for(sites);
    match stage {
        _ if open.is_empty() || sandbox.is_exhausted() => return all,
        Stage::Rates => searched::rates(sandbox, sites, open, &mut all),
        Stage::Searched => searched::stable_ranges(sandbox, sites, open, &mut all),
        _ => {}
    }
    let places = Vec::from_iter(member.failures.iter().flatten().map(|it| it.1));
    let mut evaluator = context.interpreter.map(Interpreter::evaluator);
    for &index in open {
        let out = &mut all[index];
        if let Some(evaluator) = evaluator.as_mut().filter(|_| stage.is_about_cells()) {
            *out = for_cells(&mut sites[index], context, &mut Witnesses::new(evaluator));
            continue;
        } else if stage == Stage::Searched {
            searched::by_circuit(sandbox, sites, index, out);
        }
        let guards = match stage {
            Stage::Relations => relations::plain_guards(&mut sites[index]),
            Stage::Paths => relations::path_guards(&mut sites[index], &places),
            _ => Vec::new(),
        };
        if context.demand.lacks_definedness
            && !matches!(stage, Stage::Searched | Stage::Cases)
            && (stage != Stage::Rates || !out.ladders.is_empty())
        {
            propose_definedness(sites, index, stage, &guards, out);
        }
        let site = &mut sites[index];
        let mut seen = evaluator.as_mut().map(Witnesses::new);
        propose_values(site, &guards, context, seen.as_mut(), out);
        if let Some(seen) = &mut seen {
            let others = match stage {
                Stage::Cases | Stage::Contents => {
                    [passed::frontier(site), relations::steady_scalars(site)].concat()
                }
                _ => Vec::new(),
            };
            let key = site.scalars.iter().copied().find(|&it| site.is_control(it));
            from_samples(site, &others, key, context, seen, out);
        }
    }
    if stage == Stage::Contents {
        passed::inherit(sites, &mut all, open);
    }
    all
}

fn propose_definedness(
    sites: &mut [LoopSite],
    index: usize,
    stage: Stage,
    guards: &[Atom],
    out: &mut Proposals,
) {
    definedness::places(&mut sites[index], None, out);
    definedness::segments(sites, index, out);
    let site = &mut sites[index];
    if matches!(stage, Stage::Relations | Stage::Paths) {
        definedness::kept(site, out);
    }
    for &guard in guards {
        definedness::places(site, Some(guard), out);
    }
    if stage == Stage::Paths {
        definedness::guarded_segments(site, guards, out);
    }
}

fn propose_values(
    site: &mut LoopSite,
    guards: &[Atom],
    context: Context,
    seen: Option<&mut Witnesses>,
    out: &mut Proposals,
) {
    let stage = context.stage;
    if stage == Stage::Contents {
        contents::propose(site, out);
        passed::searches(site, out);
        searched::products(site, out);
        assertions::as_they_stand(site, None, out);
        assertions::so_far(site, None, out);
        for guard in relations::plain_guards(site) {
            assertions::so_far(site, Some(guard), out);
        }
    }
    if !matches!(stage, Stage::Ranges | Stage::Relations | Stage::Paths) {
        return;
    }
    let mut numbers = Numbers::new(site);
    if let Some(seen) = seen.filter(|_| !context.thresholds.is_empty()) {
        for (&atom, limits) in &mut numbers.limits {
            limits.extend(context.thresholds.around(seen.extremes(site, &atom.into())));
        }
    }
    numbers.ranges(site, None, out);
    relations::directions(site, out);
    assertions::as_they_stand(site, None, out);
    if stage != Stage::Ranges {
        numbers.relations(site, None, out);
        relations::meanings_of_flags(site, out);
        relations::strides(site, out);
        relations::shares(site, out);
    }
    for &guard in guards {
        numbers.ranges(site, Some(guard), out);
        assertions::as_they_stand(site, Some(guard), out);
    }
    if stage == Stage::Paths {
        for guard in [guards, &relations::plain_guards(site)].concat() {
            numbers.relations(site, Some(guard), out);
        }
    }
}
