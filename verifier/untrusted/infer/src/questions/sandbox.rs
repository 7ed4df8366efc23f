//! A private copy of the program to try clauses in, and the steps that a unit has left.

use std::sync::{Mutex, MutexGuard};

use pasver_certificates::Table;
use pasver_notes::Lowered;
use pasver_prover::{Cancel, Prover};
use pasver_semantics::{
    Assertion, Automatic, BlockId, Boundary, Expr, ExprKind, Int, Loop, Program,
};
use pasver_semantics::{Statement, StatementKind, With, unsealed};
use pasver_vcgen::Loaded;
use rustc_hash::FxHashMap;

use crate::Settings;
use crate::expressions::build;
use crate::search::rations::{Pace, Ration};

/// What setting up a solver, or lowering, costs for each term, in the prover's steps.
const STEPS_PER_TERM: u64 = 10;
/// The parts of a loop's budget that a candidate and a check of the program may take.
const CANDIDATE_SHARE: u64 = 64;
const CHECK_SHARE: u64 = 8;
/// The parts that they keep when the unit's ration is spent.
const LEAST_CANDIDATE_SHARE: u64 = 5_000;
const LEAST_CHECK_SHARE: u64 = 500;
/// Among cells a true fact takes many instances, and the search for a false one mostly ends by itself.
/// So each question may take this part, which still leaves the final proof a margin.
const SHARE_AMONG_CELLS: u64 = 3;
/// To pay for those, a unit of a program with pointers gets so many times its steps.
const ALLOWANCE_AMONG_CELLS: u64 = 6;
/// A unit with more loops is asked about only in excerpts.
const MOST_LOOPS_AS_A_WHOLE: usize = 32;

/// The program without its bodies, and the copies of it that no thread is using.
pub struct Declarations {
    pub loaded: Loaded,
    idle: Mutex<Vec<Loaded>>,
}

impl Declarations {
    pub fn new(loaded: Loaded) -> Declarations {
        let idle = Mutex::default();
        Declarations { loaded, idle }
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Loaded>> {
        self.idle
            .lock()
            .expect("no thread fails while it holds the lock")
    }
}

/// The clauses that one loop is given.
#[derive(Clone, Default)]
pub struct Annotation {
    pub state: Vec<Expr>,
    pub measure: Option<Expr>,
}

/// What a routine's contract is given. Its clauses are reported at the routine's heading.
#[derive(Clone)]
pub struct Amendment {
    pub routine: BlockId,
    pub entry: Vec<Expr>,
    pub exit: Vec<Expr>,
    pub abrupt: Vec<Expr>,
    pub automatic: Automatic,
}

pub struct Sandbox<'a> {
    declarations: &'a Declarations,
    block: BlockId,
    body: Vec<Statement>,
    /// Those of the block and of what it calls.
    pub amendments: Vec<Amendment>,
    /// Whether each question is put to the part of the unit that is near it.
    pub asks_excerpts: bool,
    /// Whether a candidate may take as many steps as a check.
    pub is_patient: bool,
    budget: u64,
    allowance: u64,
    limit: u64,
    cancel: &'a Cancel,
    pub spent: u64,
    /// Its part of the steps of its group.
    pub ration: Ration,
}

impl<'a> Sandbox<'a> {
    pub fn new(
        declarations: &'a Declarations,
        block: BlockId,
        body: &[Statement],
        loops: usize,
        settings: &Settings,
        cancel: &'a Cancel,
    ) -> Sandbox<'a> {
        let program = &declarations.loaded.program;
        let is_linked = |&it: &_| !program.is_counted_heap(it);
        let factor = if program.heaps.values().any(is_linked) {
            ALLOWANCE_AMONG_CELLS
        } else {
            1
        };
        let allowance = settings.budget.saturating_mul(factor * (loops as u64 + 1));
        Sandbox {
            allowance,
            declarations,
            block,
            body: body.to_vec(),
            amendments: Vec::new(),
            asks_excerpts: loops > MOST_LOOPS_AS_A_WHOLE,
            is_patient: false,
            budget: settings.budget,
            limit: allowance,
            cancel,
            spent: 0,
            ration: Ration::UNLIMITED,
        }
    }

    pub fn program(&self) -> &'a Program {
        &self.declarations.loaded.program
    }

    pub fn block(&self) -> BlockId {
        self.block
    }

    /// No limit is sought beyond this, in either direction.
    pub fn farthest(&self) -> Int {
        1 << (self.program().machine.integer_bits.min(32) + 1)
    }

    /// Grants the steps for selecting among the clauses, however many the search has taken.
    pub fn renew(&mut self) {
        self.limit = self.spent.saturating_add(self.allowance / 2);
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_at_limit() || self.is_starved()
    }

    pub fn is_at_limit(&self) -> bool {
        self.spent >= self.limit || self.cancel.is_cancelled()
    }

    /// Whether its ration is spent.
    pub fn is_starved(&self) -> bool {
        self.spent >= self.ration.end
    }

    /// Whether it can go on only once the group's steps have been shared out again.
    pub fn has_to_wait(&self) -> bool {
        self.is_starved() && !self.is_at_limit() && self.ration.pace != Pace::Last
    }

    /// The steps that a question keeps, however many those before it have taken.
    pub fn least_steps(&self, is_check: bool) -> u64 {
        self.budget
            / if is_check {
                LEAST_CHECK_SHARE
            } else {
                LEAST_CANDIDATE_SHARE
            }
    }

    /// Takes one annotation for each loop. The goals of each are reported at its loop's keyword.
    pub fn lower(
        &mut self,
        annotations: Vec<Annotation>,
        probes: &FxHashMap<Boundary, Vec<Assertion>>,
    ) -> Lowered {
        self.annotate(annotations);
        let (original, idle) = (self.program(), self.declarations.idle().pop());
        let mut copy = idle.unwrap_or_else(|| self.declarations.loaded.clone());
        for amendment in &self.amendments {
            let block = &mut copy.program[amendment.routine];
            let stated =
                |it: &Expr| Assertion::from(it.clone().at(original[amendment.routine].heading));
            block
                .contract
                .entry
                .extend(amendment.entry.iter().map(stated));
            block
                .contract
                .exit
                .extend(amendment.exit.iter().map(stated));
            let abrupt = amendment
                .abrupt
                .iter()
                .map(|it| (vec![pasver_semantics::OTHERWISE], stated(it)));
            block.contract.abrupt.extend(abrupt);
            // A call with any clause is kept apart from the operands beside it.
            block.contract.exit.push(stated(&build::truth(true)));
            block.automatic = Some(amendment.automatic.clone());
        }
        std::mem::swap(&mut copy.program[self.block].body, &mut self.body);
        let lowered = pasver_notes::lower_probing(&copy, self.block, probes);
        std::mem::swap(&mut copy.program[self.block].body, &mut self.body);
        for &Amendment { routine, .. } in &self.amendments {
            copy.program[routine].contract = original[routine].contract.clone();
            copy.program[routine].automatic = original[routine].automatic.clone();
        }
        self.declarations.idle().push(copy);
        self.spent += STEPS_PER_TERM * lowered.unit.table.term_count() as u64;
        lowered
    }

    fn annotate(&mut self, annotations: Vec<Annotation>) {
        let (program, mut annotations) = (self.program(), annotations.into_iter());
        each_loop(&mut self.body, &mut |it| {
            let (annotation, keyword) = (annotations.next().unwrap_or_default(), it.keyword);
            let checked = |expr: Expr| {
                let placed = build::rewrite(&expr, &mut |part| {
                    let part = unsealed::open(part);
                    part.span = keyword;
                    if let ExprKind::Read(place) = &mut part.kind {
                        unsealed::open(place).span = keyword;
                    }
                });
                match build::is_free_pascal(program) {
                    true => placed.into(),
                    false => unsealed::with_checks(program, &placed).into(),
                }
            };
            it.inferred_state = annotation
                .state
                .into_iter()
                .map(|it| it.at(keyword).into())
                .collect();
            it.inferred_measure = annotation.measure.map(checked);
        });
    }

    /// A prover, and the settings for its questions. The caller counts the steps that they take.
    pub fn prover(&mut self, table: &Table, is_check: bool) -> (Prover, pasver_prover::Settings) {
        let share = if is_check || self.is_patient {
            CHECK_SHARE
        } else {
            CANDIDATE_SHARE
        };
        // Over ranges of 32 bits few false candidates are refuted, and each of the rest takes its all.
        let thrift = if build::is_free_pascal(self.program()) {
            3
        } else {
            1
        };
        let prover = Prover::new(table.clone(), self.cancel);
        let share = if prover.has_cells() {
            SHARE_AMONG_CELLS
        } else {
            share * thrift
        };
        let settings = pasver_prover::Settings {
            budget: self.budget / share,
            plain_models: false,
            has_proved_laws: true,
        };
        self.spent += STEPS_PER_TERM * table.term_count() as u64;
        (prover, settings)
    }
}

/// Visits the loops in the order of the source.
fn each_loop(statements: &mut [Statement], visit: &mut impl FnMut(&mut Loop)) {
    for statement in statements {
        match &mut unsealed::open(statement).kind {
            StatementKind::If(_, yes, no) => {
                each_loop(yes, visit);
                each_loop(no, visit);
            }
            StatementKind::Case(_, arms) => {
                arms.iter_mut().for_each(|(_, arm)| each_loop(arm, visit));
            }
            StatementKind::Try(it) => {
                each_loop(&mut it.body, visit);
                it.arms
                    .iter_mut()
                    .for_each(|(_, arm)| each_loop(arm, visit));
            }
            StatementKind::Loop(it) => {
                visit(it);
                each_loop(&mut it.before, visit);
                each_loop(&mut it.after, visit);
            }
            StatementKind::With(With { body, .. })
            | StatementKind::Labelled(_, body)
            | StatementKind::Proof(body) => each_loop(body, visit),
            _ => {}
        }
    }
}
