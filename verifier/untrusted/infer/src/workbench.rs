//! A private copy of the program to try clauses in, and the steps that a unit has left.

use pasver_certificates::Table;
use pasver_notes::Lowered;
use pasver_prover::{Cancel, Prover};
use pasver_semantics::{
    Assertion, BlockId, Expr, ExprKind, Int, Loop, Statement, StatementKind, With, unsealed,
};
use pasver_vcgen::Loaded;
use rustc_hash::FxHashMap;

use crate::{Settings, build};

/// What setting up a solver, or lowering, costs for each term, in the prover's steps.
const STEPS_PER_TERM: u64 = 10;
/// The parts of a loop's budget that a candidate and a check of the program may take.
const CANDIDATE_SHARE: u64 = 64;
const CHECK_SHARE: u64 = 8;

/// The clauses that one loop is given.
#[derive(Clone, Default)]
pub struct Annotation {
    pub state: Vec<Expr>,
    pub measure: Option<Expr>,
    /// The scalars whose values at the cut are wanted.
    pub probes: Vec<Expr>,
}

pub struct Workbench<'a> {
    copy: &'a mut Loaded,
    block: BlockId,

    budget: u64,
    allowance: u64,
    limit: u64,
    cancel: &'a Cancel,
    pub spent: u64,
}

impl<'a> Workbench<'a> {
    pub fn new(
        copy: &'a mut Loaded,
        block: BlockId,

        loops: usize,
        settings: &Settings,
        cancel: &'a Cancel,
    ) -> Workbench<'a> {
        let allowance = settings.budget.saturating_mul(loops as u64 + 1);
        Workbench {
            allowance,
            copy,
            block,
            budget: settings.budget,
            limit: allowance,
            cancel,
            spent: 0,
        }
    }

    /// No limit is sought beyond this, in either direction.
    pub fn farthest(&self) -> Int {
        1 << (self.copy.program.machine.integer_bits.min(32) + 1)
    }

    /// Grants the steps for selecting among the clauses, however many the search has taken.
    pub fn renew(&mut self) {
        self.limit = self.spent.saturating_add(self.allowance / 2);
    }

    pub fn is_exhausted(&self) -> bool {
        self.spent >= self.limit || self.cancel.is_cancelled()
    }

    /// Takes one annotation for each loop. The goals of each are reported at its loop's keyword.
    pub fn lower(&mut self, annotations: Vec<Annotation>) -> Lowered {
        let (mut annotations, mut probes) = (annotations.into_iter(), FxHashMap::default());
        let mut body = std::mem::take(&mut self.copy.program[self.block].body);
        each_loop(&mut body, &mut |it| {
            let annotation = annotations.next().unwrap_or_default();
            let keyword = it.keyword;
            let checked = |expr: Expr| {
                let placed = build::rewrite(&expr, &mut |part| {
                    let part = unsealed::open(part);
                    part.span = keyword;
                    if let ExprKind::Read(place) = &mut part.kind {
                        unsealed::open(place).span = keyword;
                    }
                });
                match build::is_free_pascal(&self.copy.program) {
                    true => placed.into(),
                    false => unsealed::with_checks(&self.copy.program, &placed).into(),
                }
            };
            let stated = |all: Vec<Expr>| -> Vec<Assertion> {
                all.into_iter()
                    .map(|expr| expr.at(keyword).into())
                    .collect()
            };
            it.inferred_state = stated(annotation.state);
            it.inferred_measure = annotation.measure.map(checked);
            probes.insert(
                pasver_semantics::Boundary::Cut(keyword),
                stated(annotation.probes),
            );
        });
        self.copy.program[self.block].body = body;
        let lowered = pasver_notes::lower_probing(self.copy, self.block, &probes);
        self.spent += STEPS_PER_TERM * lowered.unit.table.term_count() as u64;
        lowered
    }

    /// A prover, and the settings for its questions. The caller counts the steps that they take.
    pub fn prover(&mut self, table: &Table, is_check: bool) -> (Prover, pasver_prover::Settings) {
        let share = if is_check {
            CHECK_SHARE
        } else {
            CANDIDATE_SHARE
        };
        // Over ranges of 32 bits few false candidates are refuted, and each of the rest takes its all.
        let thrift = if build::is_free_pascal(&self.copy.program) {
            3
        } else {
            1
        };
        let settings = pasver_prover::Settings {
            budget: self.budget / share / thrift,
            plain_models: false,
            has_proved_laws: true,
        };
        self.spent += STEPS_PER_TERM * table.term_count() as u64;
        (Prover::new(table.clone(), self.cancel), settings)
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
