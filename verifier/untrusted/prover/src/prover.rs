//! A solver that lives across questions.

use pasver_certificates::{Hint, Op, Step, Table, Term};

use crate::solver::Solver;
use crate::{Cancel, Outcome, Settings};

/// Answers questions under assumptions that come and go. What it learns for one serves the next.
///
/// It writes no proofs, so its answers are advice; [`prove`](crate::prove) gives the proofs.
pub struct Prover {
    solver: Solver,
    /// The assumptions within scopes, and where each scope starts among them.
    scoped: Vec<Term>,
    starts: Vec<usize>,
}

impl Prover {
    /// A prover with no assumptions. Once `cancel` is set, answers are soon unknown.
    pub fn new(table: Table, cancel: &Cancel) -> Prover {
        Prover {
            solver: Solver::for_program(table, &[], cancel.clone()),
            scoped: Vec::new(),
            starts: Vec::new(),
        }
    }

    /// Where further terms can be made. It holds the prover's own as well.
    pub fn table(&mut self) -> &mut Table {
        &mut self.solver.cx.table
    }

    /// Assumes a closed literal until the present scope ends, or for good if there is none.
    pub fn assume(&mut self, formula: Term) {
        if self.starts.is_empty() {
            self.solver.notice_functions();
            self.solver.assume_item(formula);
        } else {
            self.scoped.push(formula);
        }
    }

    /// Opens a scope.
    pub fn push(&mut self) {
        self.starts.push(self.scoped.len());
    }

    /// Ends the innermost scope with its assumptions. Returns false if there is none.
    pub fn pop(&mut self) -> bool {
        let start = self.starts.pop();
        start.map(|start| self.scoped.truncate(start)).is_some()
    }

    /// Whether a goal follows from the assumptions, and from `premises` for this question alone.
    pub fn ask(&mut self, premises: &[Term], goal: Term, settings: &Settings) -> Outcome {
        // One literal stands for all that is passing, so every learned clause holds for good.
        let mut parts = [&[!goal], premises].concat();
        parts.extend(self.scoped.iter().rev());
        let goal = match parts[..] {
            [_] => goal,
            _ => !self.table().make(Op::And, &parts),
        };
        self.solver.notice_functions();
        self.solver.solve_goal(goal, settings)
    }

    /// Whether the table has quantifiers over cells, so that few answers will have a counter-model.
    pub fn has_cells(&self) -> bool {
        self.solver.quantifiers.has_cells()
    }

    /// The assumptions on which the proof of a goal rests. It must just have been proved, outside
    /// any scope and without premises.
    pub fn grounds(&mut self, goal: Term) -> Vec<Term> {
        self.solver.trimmer = Default::default();
        let (steps, items) = (self.solver.trimmed_proof(goal), &self.solver.focus.items);
        let mut grounds = Vec::new();
        for step in &steps {
            if let Step::Resolve(_, hints) = step {
                grounds.extend(hints.iter().filter_map(|hint| match *hint {
                    Hint::Item(index) => Some(items[index as usize]),
                    _ => None,
                }));
            }
        }
        grounds.sort_unstable();
        grounds.dedup();
        grounds
    }

    /// The steps spent so far.
    pub fn steps(&self) -> u64 {
        self.solver.cx.budget.spent
    }
}
