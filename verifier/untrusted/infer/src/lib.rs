//! Infers the clauses of loops, and the contracts of routines. It is not trusted: what it finds is
//! source text, which is parsed, checked and proved like the user's. `docs/inference.md` has the
//! code map.
//!
//! Each unit first tries the cheap stages [alone](Inference::alone). Those that are not proved so
//! then try all stages [together](Inference::together) with the units that could help them.

mod advice;
mod attach;
mod calls;
mod candidates;
mod expressions;
mod key;
mod outline;
mod questions;
mod search;
mod sites;

use std::sync::OnceLock;

use pasver_bugs::Runner;
use pasver_prover::Cancel;
use pasver_semantics::{BlockId, Loop, Origin, Statement, StatementKind, TypeId};
use pasver_semantics::{Variable, VariableId, VariableKind, Volatility};
use pasver_syntax::Span;
use pasver_vcgen::Loaded;
use serde::{Deserialize, Serialize};

pub use advice::Advice;
pub use attach::annotate;
use calls::Calls;
use outline::Outline;
use questions::sandbox::{Declarations, Sandbox};
use search::group::{Group, Loosened};
use search::member::Member;
use search::{rations, stages};
use sites::Site;
use sites::loops::{LoopSite, needs_measure};

/// How many stages [`Inference::together`] may go through, as a rule.
pub const STAGES: usize = stages::ALL.len();

/// The names that an inferred quantifier may bind.
const BOUND_NAMES: [&str; 8] = ["k", "k1", "k2", "k3", "k4", "k_1", "k_2", "k_3"];
/// Along how many calls a partly defined variable is followed.
const MOST_LOOSENINGS: usize = 4;
/// A group starts again for that only while it has spent at most this part of its steps.
const LOOSENING_SHARE: u64 = 5;
/// When steps are shared out, a loop or a contract counts as so many statements.
const SIZE_OF_SITE: usize = 4;
/// A unit with more loops is tried alone in excerpts. What they miss, the second try may find.
const MOST_LOOPS_AT_FIRST: usize = 8;

/// What a caller may choose.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Settings {
    /// Whether loops that have a written STATE get more clauses too.
    pub strengthen: bool,
    /// Whether routines in Free Pascal get contracts.
    pub infers_contracts: bool,
    /// The prover's steps that a unit may take for each of its loops, and once more for itself.
    pub budget: u64,
    /// The size of all groups that share the program's steps, as [`Inference::shared_among`] sets it.
    pub size_of_groups: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            strengthen: false,
            infers_contracts: true,
            budget: pasver_prover::Settings::default().budget,
            size_of_groups: 0,
        }
    }
}

/// What has been inferred for one unit, in the program's language.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Clauses {
    /// Those to add to its ENTRY.
    pub entry: Vec<String>,
    /// Those to add to its EXIT.
    pub exit: Vec<String>,
    /// Those that hold where it is left by an exception or a `goto`.
    pub abrupt: Vec<String>,
    /// For each loop that gets any.
    pub loops: Vec<LoopClauses>,
}

/// What has been inferred for one loop.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoopClauses {
    /// How many of its block's loops start before it.
    pub ordinal: usize,
    /// The clauses to add to its STATE.
    pub state: Vec<String>,
    /// Its measure.
    pub measure: Option<String>,
}

/// A block's loops, in the order of the source.
pub fn loops_of(loaded: &Loaded, block: BlockId) -> Vec<&Loop> {
    let statements = Statement::all_within(&loaded.program[block].body);
    let loops = statements.into_iter().filter_map(|it| match &it.kind {
        StatementKind::Loop(it) => Some(&**it),
        _ => None,
    });
    loops.collect()
}

/// Inference for the units of one program, under one choice of [`Settings`]. Threads may share it.
/// Each needs [`pasver_syntax::limits::STACK_BYTES`] of stack, as do those of the rayon pool around it.
pub struct Inference<'a> {
    loaded: &'a Loaded,
    /// With variables for quantifiers at the program's end.
    declarations: OnceLock<Declarations>,
    size: OnceLock<u64>,
    calls: OnceLock<Calls>,
    runner: OnceLock<Runner<'a>>,
    cancel: Cancel,
}

impl<'a> Inference<'a> {
    /// Costs nothing until some unit needs inference.
    pub fn new(loaded: &'a Loaded) -> Inference<'a> {
        Inference {
            loaded,
            declarations: OnceLock::new(),
            size: OnceLock::new(),
            calls: OnceLock::new(),
            runner: OnceLock::new(),
            cancel: Cancel::default(),
        }
    }

    /// Makes it give up soon after `cancel` is set. The clauses that it then returns are fewer
    /// than the settings would give, and must not be kept.
    pub fn cancelled_by(self, cancel: Cancel) -> Inference<'a> {
        Inference { cancel, ..self }
    }

    /// Whether a unit has a loop that is open to inference, or could assume an inferred contract.
    pub fn is_needed(&self, block: BlockId, settings: &Settings) -> bool {
        let is_open =
            |it: &&Loop| settings.strengthen || it.state_span.is_none() || needs_measure(it);
        let is_verified = matches!(self.loaded.program[block].origin, Origin::Written);
        let can_be_helped = || self.calls(settings).helpers(block).next().is_some();
        is_verified && (loops_of(self.loaded, block).iter().any(is_open) || can_be_helped())
    }

    /// Whether a routine may get an ENTRY, and whether an EXIT.
    pub fn may_get_contract(&self, block: BlockId, settings: &Settings) -> (bool, bool) {
        let calls = self.calls(settings);
        (calls.may_get_entry(block), calls.may_get_exit(block))
    }

    /// The clauses for one unit's loops, if cheap ones prove all of its checks.
    pub fn alone(&self, block: BlockId, settings: &Settings) -> Option<Clauses> {
        let outline = self.outline(block);
        let mut member = self.member(&outline, settings, &[]);
        member.sandbox.asks_excerpts |= member.loops.len() > MOST_LOOPS_AT_FIRST;
        let allowance = rations::for_unit(settings.budget, member.size, self.size());
        let mut group = Group::new(vec![member], Vec::new(), &[], allowance);
        group
            .search(stages::CHEAP)
            .then(|| group.conclude().remove(0))
    }

    /// Two units that agree in this, in their formulas before inference and in the settings get the
    /// same from [`Inference::alone`].
    pub fn key_alone(&self, block: BlockId) -> [u8; 32] {
        let mut digest = key::Digest::default();
        digest.add((
            key::of_unit(&self.outline(block)),
            self.size() <= rations::SMALL,
        ));
        digest.bytes()
    }

    /// The units that have to be inferred together with these, in groups that share no unit.
    pub fn groups(&self, units: &[BlockId], settings: &Settings) -> Vec<Vec<BlockId>> {
        self.calls(settings).groups(units)
    }

    /// The settings under which these groups share one program's steps.
    pub fn shared_among(&self, groups: &[Vec<BlockId>], settings: &Settings) -> Settings {
        Settings {
            size_of_groups: self.size_of(&groups.concat()),
            ..settings.clone()
        }
    }

    /// The clauses for each unit of one of the [`Inference::groups`]. `progress` is called at each stage.
    pub fn together(
        &self,
        units: &[BlockId],
        settings: &Settings,
        progress: &(dyn Fn() + Sync),
    ) -> Vec<Clauses> {
        self.search_together(units, settings, &[], progress, |group| group.conclude())
    }

    /// The same for [`Inference::together`], which runs the program, and so depends on all of it.
    pub fn key_together(&self, units: &[BlockId]) -> [u8; 32] {
        let (mut digest, loaded) = (key::Digest::default(), self.loaded);
        digest.add((
            units,
            loaded.front_end.language(),
            loaded.front_end.options(&loaded.program),
        ));
        loaded
            .sources
            .files()
            .iter()
            .for_each(|it| digest.add(&it.bytes));
        digest.bytes()
    }

    /// What runs the program for these settings.
    pub fn runner(&self, settings: &Settings) -> &Runner<'a> {
        let program = &self.loaded.program;
        let is_modular = !settings.infers_contracts || program.mode.is_none();
        self.runner.get_or_init(|| Runner::new(program, is_modular))
    }

    fn size(&self) -> u64 {
        *self.size.get_or_init(|| self.size_of(&self.loaded.units()))
    }

    /// The statements of these units, with some more for each unit and loop.
    fn size_of(&self, units: &[BlockId]) -> u64 {
        let size = |&block: &BlockId| {
            let statements = Statement::all_within(&self.loaded.program[block].body).len();
            statements + SIZE_OF_SITE * (1 + loops_of(self.loaded, block).len())
        };
        units.iter().map(size).sum::<usize>() as u64
    }

    fn calls(&self, settings: &Settings) -> &Calls {
        self.calls
            .get_or_init(|| Calls::new(&self.loaded.program, settings.infers_contracts))
    }

    fn declarations(&self) -> &Declarations {
        self.declarations
            .get_or_init(|| Declarations::new(declarations(self.loaded)))
    }

    fn outline(&self, block: BlockId) -> Outline<'_> {
        let program = &self.declarations().loaded.program;
        let added = self.loaded.program.variables.len()..program.variables.len();
        let spare = Vec::from_iter(added.map(|it| VariableId(it as u32)));
        Outline::new(program, &spare, self.loaded, block)
    }

    fn member<'o>(
        &'o self,
        outline: &'o Outline<'o>,
        settings: &Settings,
        avoided: &'o [String],
    ) -> Member<'o> {
        let (block, count) = (outline.block, outline.loops.len());
        let mut loops =
            Vec::from_iter((0..count).map(|index| LoopSite::new(outline, index, avoided)));
        for site in &mut loops {
            site.is_closed = site.it.state_span.is_some() && !settings.strengthen;
        }
        let body = &self.loaded.program[block].body;
        Member {
            outline,
            size: self.size_of(&[block]),
            sandbox: Sandbox::new(
                self.declarations(),
                block,
                body,
                count,
                settings,
                &self.cancel,
            ),
            loops,
            contracts: Vec::new(),
            failures: None,
            lost: Vec::new(),
        }
    }

    fn search_together<T>(
        &self,
        units: &[BlockId],
        settings: &Settings,
        avoided: &[String],
        progress: &(dyn Fn() + Sync),
        finish: impl FnOnce(Group) -> T,
    ) -> T {
        let (outlines, calls) = (
            Vec::from_iter(units.iter().map(|&it| self.outline(it))),
            self.calls(settings),
        );
        let allowance = rations::for_group(
            settings.budget,
            self.size_of(units),
            settings.size_of_groups.max(self.size_of(units)),
        );
        let start = |loosened: &[Loosened], allowance| {
            let members = outlines.iter().map(|it| self.member(it, settings, avoided));
            let entries = outlines.iter().filter(|it| calls.may_get_entry(it.block));
            let exits = outlines.iter().filter(|it| calls.may_get_exit(it.block));
            let escapes = outlines.iter().filter(|it| {
                calls.may_get_exit(it.block) && !it.program[it.block].escapes.is_empty()
            });
            let contracts = entries
                .map(|it| Site::entry(it, avoided))
                .chain(exits.map(|it| Site::exit(it, avoided)))
                .chain(escapes.map(|it| Site::escape(it, avoided)));
            let mut group = Group::new(members.collect(), contracts.collect(), loosened, allowance);
            group.observe(self.runner(settings));
            group.progress = progress;
            group
        };
        let (mut group, mut loosened) = (start(&[], allowance), Vec::new());
        for _ in (0..MOST_LOOSENINGS).filter(|_| units.len() > 1) {
            group.search(stages::FIRST);
            let too_strict = group.too_strict();
            let can_start_again = group.steps_left() >= allowance - allowance / LOOSENING_SHARE;
            if too_strict.is_empty() || !can_start_again {
                group.search(&stages::ALL[stages::FIRST.len()..]);
                return finish(group);
            }
            loosened.extend(too_strict);
            group = start(&loosened, group.steps_left());
        }
        group.search(stages::ALL);
        finish(group)
    }
}

fn declarations(loaded: &Loaded) -> Loaded {
    let mut copy = loaded.clone();
    for block in &mut copy.program.blocks {
        block.body = Vec::new();
    }
    let variable = |name: &str| Variable {
        name: name.to_owned(),
        span: Span::default(),
        ty: TypeId::INTEGER,
        kind: VariableKind::Bound,
        volatility: Volatility::None,
        initial: None,
        stays_defined: false,
        is_ghost: false,
        owner: BlockId::MAIN,
        exported_to: BlockId::MAIN,
        home: BlockId::MAIN,
    };
    copy.program.variables.extend(BOUND_NAMES.map(variable));
    copy
}
