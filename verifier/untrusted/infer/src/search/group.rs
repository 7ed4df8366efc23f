//! Units whose clauses are inferred together, from their sites to the text of their clauses.

use std::collections::BTreeMap;

use pasver_bugs::Runner;
use pasver_interpreter::{Interpreter, Trap};
use pasver_semantics::{
    Automatic, BlockId, Boundary, Expr, ExprKind, Program, VariableId, VariableSet, Variables,
};
use pasver_vcgen::Reason;
use rayon::prelude::*;

use super::member::{Member, Pass};
use super::rations::Pace;
use super::stages::{self, Stage};
use super::{measure, select};
use crate::candidates::thresholds::Thresholds;
use crate::expressions::build;
use crate::questions::sandbox::Amendment;
use crate::sites::{Site, clause};
use crate::{Clauses, LoopClauses};

/// Selection gets this part of what the stages do, on top of that.
const SELECTION_SHARE: u64 = 4;

/// A routine, and a variable of which its contract says what is defined, in place of the automatic
/// conditions.
pub type Loosened = (BlockId, VariableId);

pub struct Group<'a> {
    pub program: &'a Program,
    pub members: Vec<Member<'a>>,
    /// The ENTRY and the EXIT of each member that may get them. All callers of one with an ENTRY are members.
    pub contracts: Vec<Site<'a>>,
    /// For each routine among those, its conditions on definedness.
    pub automatic: BTreeMap<BlockId, Automatic>,
    pub thresholds: Thresholds,
    /// If the program has been run: what did so, and the checks that failed.
    pub interpreter: Option<&'a Interpreter<'a>>,
    pub traps: Vec<Trap>,
    /// The steps that all members together may take for the stages.
    pub allowance: u64,
    /// Is called as each stage starts.
    pub progress: &'a (dyn Fn() + Sync),
}

impl<'a> Group<'a> {
    pub fn new(
        mut members: Vec<Member<'a>>,
        contracts: Vec<Site<'a>>,
        loosened: &[Loosened],
        allowance: u64,
    ) -> Group<'a> {
        let program = members[0].outline.program;
        for member in &mut members {
            let steps = member.outline.steps.iter();
            let mut used = Vec::from_iter(
                steps
                    .flat_map(|it| it.statement.calls())
                    .map(|it| it.callee),
            );
            used.push(member.outline.block);
            member.contracts = (0..contracts.len())
                .filter(|&it| used.contains(&contracts[it].outline.block))
                .collect();
        }
        let conditions = |site: &Site| {
            let routine = site.outline.block;
            let mut automatic = program.automatic_conditions(routine);
            let gone =
                VariableSet::from_iter(loosened.iter().filter(|it| it.0 == routine).map(|it| it.1));
            (automatic.entry, automatic.exit) = (&automatic.entry - &gone, &automatic.exit - &gone);
            automatic.kept.retain(|it| !gone.contains(it));
            (routine, automatic)
        };
        let mut group = Group {
            program,
            members,
            automatic: contracts.iter().map(conditions).collect(),
            contracts,
            thresholds: Thresholds::default(),
            interpreter: None,
            traps: Vec::new(),
            allowance,
            progress: &|| {},
        };
        group.amend();
        group
    }

    /// Runs the program, and gives each site its samples.
    pub fn observe(&mut self, runner: &'a Runner<'a>) {
        let watched = |site: &Site| {
            let mut variables: Variables = site.scope.variables.clone();
            variables.extend(site.routine().result);
            (site.boundary, variables)
        };
        let members = self.members.iter();
        let mut subjects =
            Vec::from_iter(members.flat_map(|it| runner.subjects_for(it.outline.block)));
        subjects.sort();
        subjects.dedup();
        let mut observed =
            pasver_bugs::observe(runner, &subjects, &self.sites().map(watched).collect());
        let loops = self.members.iter_mut().flat_map(|it| &mut it.loops);
        for site in loops.map(|it| &mut **it).chain(&mut self.contracts) {
            site.samples = observed.samples.remove(&site.boundary).unwrap_or_default();
        }
        if build::is_free_pascal(self.program) {
            self.thresholds =
                Thresholds::new(self.program, self.members.iter().map(|it| it.outline));
        }
        (self.interpreter, self.traps) = (Some(runner.interpreter()), observed.traps);
    }

    pub fn sites(&self) -> impl Iterator<Item = &Site<'a>> {
        let loops = self.members.iter().flat_map(|it| &it.loops);
        loops.map(|it| &**it).chain(&self.contracts)
    }

    /// Has each member's lowering take on the contracts as they are known.
    pub fn amend(&mut self) {
        let stated = Vec::from_iter(self.contracts.iter().map(|it| clause::state(it, &it.known)));
        for member in &mut self.members {
            let mut amendments: BTreeMap<BlockId, Amendment> = BTreeMap::new();
            for &index in &member.contracts {
                let routine = self.contracts[index].outline.block;
                let amendment = amendments.entry(routine).or_insert_with(|| Amendment {
                    routine,
                    entry: Vec::new(),
                    exit: Vec::new(),
                    abrupt: Vec::new(),
                    automatic: self.automatic[&routine].clone(),
                });
                match self.contracts[index].boundary {
                    Boundary::Entry(_) => amendment.entry = stated[index].clone(),
                    Boundary::Escape(_) => amendment.abrupt = stated[index].clone(),
                    _ => amendment.exit = stated[index].clone(),
                }
            }
            member.sandbox.amendments = amendments.into_values().collect();
        }
    }

    /// Returns whether every check is proved.
    pub fn search(&mut self, stages: &[Stage]) -> bool {
        stages::run(self, Pass::Open, stages);
        if self
            .members
            .iter()
            .any(|it| !it.measured(Pass::Closed).is_empty())
        {
            for member in &mut self.members {
                member
                    .lost
                    .extend(member.failures.take().into_iter().flatten());
            }
            stages::run(self, Pass::Closed, stages);
        }
        self.members.iter().all(|it| it.unproved().is_empty())
    }

    /// The variables whose automatic conditions fail, and that a contract could speak of instead.
    pub fn too_strict(&self) -> Vec<Loosened> {
        let failures = self.members.iter().flat_map(|member| {
            member
                .unproved()
                .into_iter()
                .filter_map(|(reason, _)| match reason {
                    Reason::InputDefined(callee, input) => Some((callee, input)),
                    Reason::OutputDefined(output) => Some((member.outline.block, output)),
                    _ => None,
                })
        });
        let is_open = |&(routine, variable): &Loosened| {
            let mut sites = self.contracts.iter();
            sites
                .any(|it| it.boundary == Boundary::Entry(routine) && it.changed.contains(&variable))
        };
        failures.filter(is_open).collect()
    }

    /// For each member, the clauses that the proofs need.
    pub fn conclude(mut self) -> Vec<Clauses> {
        self.share_out(self.allowance / SELECTION_SHARE, Pace::Last, |_| true);
        self.members.par_iter_mut().for_each(|member| {
            member.sandbox.renew();
            measure::tighten(&mut member.sandbox, &mut member.loops);
        });
        select::keep_needed(&mut self);
        self.members
            .iter()
            .map(|member| self.clauses(member))
            .collect()
    }

    fn clauses(&self, member: &Member) -> Clauses {
        let of_loop = |site: &crate::sites::loops::LoopSite| LoopClauses {
            ordinal: site.index,
            state: site.texts(),
            measure: site.measure.as_ref().and_then(|it| site.scope.text(it)),
        };
        let mut clauses = Clauses::default();
        clauses.loops.extend(member.loops.iter().map(of_loop));
        clauses
            .loops
            .retain(|it| !it.state.is_empty() || it.measure.is_some());
        let block = member.outline.block;
        let sites = || self.contracts.iter().filter(|it| it.outline.block == block);
        let mut spoken_for = Variables::new();
        for site in sites().filter(|it| !matches!(it.boundary, Boundary::Escape(_))) {
            for atom in site.known.iter().flat_map(|it| it.atoms()) {
                spoken_for.extend(build::parts(&site[atom]).iter().filter_map(
                    |it| match &it.kind {
                        ExprKind::Defined(place, _) => Some(place.variable),
                        _ => None,
                    },
                ));
            }
        }
        for site in sites() {
            let restated = self.restated(site, &spoken_for);
            let texts = restated
                .iter()
                .filter_map(|it| site.scope.text(it))
                .chain(site.texts())
                .enumerate()
                .map(|(position, text)| match position {
                    0 => text,
                    _ => as_later_clause(text),
                });
            match site.boundary {
                Boundary::Entry(_) => clauses.entry = texts.collect(),
                Boundary::Escape(_) => clauses.abrupt = site.texts(),
                _ => clauses.exit = texts.collect(),
            }
        }
        clauses
    }

    /// A clause that says `defined` of a variable ends its automatic conditions. So those that are still
    /// wanted are written out, and a variable that is to have none needs some such clause.
    fn restated(&self, site: &Site, spoken_for: &Variables) -> Vec<Expr> {
        let (program, routine) = (self.program, site.outline.block);
        let (wanted, original) = (
            &self.automatic[&routine],
            program.automatic_conditions(routine),
        );
        let defined = |&it: &VariableId| build::defined(program, build::whole(program, it), None);
        let spoken = |list: &VariableSet| Vec::from_iter((list & spoken_for).iter().map(defined));
        if site.scope.is_exit {
            let kept = spoken(&wanted.kept.iter().copied().collect()).into_iter();
            return [
                spoken(&wanted.exit),
                kept.map(|it| build::implies(site.at_start(&it), it))
                    .collect(),
            ]
            .concat();
        }
        let all = |it: &Automatic| {
            Variables::from_iter((&it.entry | &it.exit).into_iter().chain(it.kept.clone()))
        };
        let silent = Vec::from_iter(
            all(&original)
                .difference(&all(wanted))
                .filter(|it| !spoken_for.contains(it))
                .map(defined),
        );
        let either = |it: Expr| {
            build::logic(
                pasver_semantics::Logic::Or,
                it.clone(),
                build::not(program, &it),
            )
        };
        [
            spoken(&wanted.entry),
            silent.into_iter().map(either).collect(),
        ]
        .concat()
    }
}

/// After a `;`, the name of a variable such as `entry` or `state` would end the list of clauses,
/// unless `=` follows it.
fn as_later_clause(text: String) -> String {
    const CONTRACT_WORDS: &str = "abrupt assert depth effect entry exit extra invariant measure proof raises rule state summary";
    let is_in_name = |it: char| it.is_ascii_alphanumeric() || it == '_';
    let rest = text.trim_start_matches(is_in_name);
    let first = &text[..text.len() - rest.len()];
    let is_word = CONTRACT_WORDS
        .split(' ')
        .any(|it| it.eq_ignore_ascii_case(first));
    match is_word && !rest.starts_with(" = ") {
        true => format!("({text})"),
        false => text,
    }
}
