//! Infers STATE and MEASURE clauses for loops. It is not trusted: what it finds is source text,
//! which is parsed, checked and proved like the user's. `docs/inference.md` has the code map.
//!
//! A unit's clauses depend only on that unit, on what it uses and on the [`Settings`].

mod attach;
mod build;
mod candidates;
mod clause;
mod eliminate;
mod fingerprint;
mod forms;
mod linear;
mod links;
mod measure;
mod optimise;
mod print;
mod select;
mod site;
mod stages;
mod survey;
mod trial;
mod unit;
mod workbench;

use std::sync::{Mutex, OnceLock};

use pasver_prover::Cancel;
use pasver_semantics::{BlockId, Loop, Origin, Statement, StatementKind, TypeId};
use pasver_semantics::{Variable, VariableId, VariableKind, Volatility};
use pasver_syntax::Span;
use pasver_vcgen::Loaded;
use serde::{Deserialize, Serialize};

pub use attach::annotate;
use site::Site;
use survey::Survey;
use workbench::Workbench;

/// The names that an inferred quantifier may bind.
const BOUND_NAMES: [&str; 8] = ["k", "k1", "k2", "k3", "k4", "k_1", "k_2", "k_3"];

/// What a caller may choose.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Whether loops that have a written STATE get more clauses too.
    pub strengthen: bool,
    /// The prover's steps that a unit may take for each of its loops, and once more for itself.
    pub budget: u64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            strengthen: false,
            budget: pasver_prover::Settings::default().budget,
        }
    }
}

/// What has been inferred for one loop.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct LoopClauses {
    /// How many of its block's loops start before it.
    pub ordinal: usize,
    /// The clauses to add to its STATE, in the program's language.
    pub state: Vec<String>,
    /// Its measure, in the program's language.
    pub measure: Option<String>,
}

impl LoopClauses {
    /// The statements, as a certificate records them.
    pub fn text(&self) -> String {
        let state = (!self.state.is_empty()).then(|| format!("state({})", self.state.join(", ")));
        let measure = self.measure.as_ref().map(|it| format!("measure({it})"));
        let statements: Vec<String> = state.into_iter().chain(measure).collect();
        statements.join("; ")
    }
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

/// Inference for the units of one program. Threads may share it.
pub struct Inference<'a> {
    loaded: &'a Loaded,
    /// The program without its bodies, and with variables for quantifiers at its end.
    declarations: OnceLock<Loaded>,
    /// Copies of that, which no thread is using.
    idle: Mutex<Vec<Loaded>>,
    cancel: Cancel,
}

impl<'a> Inference<'a> {
    /// Costs nothing until some unit needs inference.
    pub fn new(loaded: &'a Loaded) -> Inference<'a> {
        Inference {
            loaded,
            declarations: OnceLock::new(),
            idle: Mutex::default(),
            cancel: Cancel::default(),
        }
    }

    /// Makes it give up soon after `cancel` is set. The clauses that it then returns are fewer
    /// than the settings would give, and must not be kept.
    pub fn cancelled_by(self, cancel: Cancel) -> Inference<'a> {
        Inference { cancel, ..self }
    }

    /// Whether any loop of a unit is open to inference.
    pub fn is_needed(&self, block: BlockId, settings: &Settings) -> bool {
        let is_open =
            |it: &&Loop| settings.strengthen || it.state_span.is_none() || site::needs_measure(it);
        let is_verified = matches!(self.loaded.program[block].origin, Origin::Written);
        is_verified && loops_of(self.loaded, block).iter().any(is_open)
    }

    /// The clauses for one unit's loops.
    ///
    /// The calling thread needs [`pasver_syntax::limits::STACK_BYTES`] of stack.
    pub fn unit(&self, block: BlockId, settings: &Settings) -> Vec<LoopClauses> {
        self.unit_avoiding(block, settings, &[])
    }

    /// A text without positions. Two units that agree in it, in their formulas before inference
    /// and in the settings get the same clauses.
    pub fn fingerprint(&self, block: BlockId) -> Option<String> {
        fingerprint::describe(&self.survey(block), &self.loaded.program[block].body)
    }

    fn declarations(&self) -> &Loaded {
        self.declarations.get_or_init(|| declarations(self.loaded))
    }

    /// The variables that are added to the program, for quantifiers.
    fn added_variables(&self) -> Vec<VariableId> {
        let first = self.loaded.program.variables.len();
        let added = first..self.declarations().program.variables.len();
        added.map(|it| VariableId(it as u32)).collect()
    }

    fn survey(&self, block: BlockId) -> Survey<'_> {
        let spare = &self.added_variables();
        Survey::new(&self.declarations().program, spare, self.loaded, block)
    }

    fn unit_avoiding(
        &self,
        block: BlockId,
        settings: &Settings,
        avoided: &[String],
    ) -> Vec<LoopClauses> {
        if !self.is_needed(block, settings) || self.cancel.is_cancelled() {
            return Vec::new();
        }
        let survey = self.survey(block);
        let sites = (0..survey.loops.len()).map(|index| Site::new(&survey, index, avoided));
        let mut sites: Vec<Site> = sites.collect();

        let idle = || {
            self.idle
                .lock()
                .expect("no thread fails while it holds the lock")
        };
        let copy = idle().pop();
        let mut copy = copy.unwrap_or_else(|| self.declarations().clone());
        copy.program[block].body = self.loaded.program[block].body.clone();
        let mut bench = Workbench::new(&mut copy, block, sites.len(), settings, &self.cancel);
        let clauses = unit::infer(&mut bench, &mut sites, settings);
        copy.program[block].body = Vec::new();
        idle().push(copy);
        clauses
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
