//! Following each relevant read down through stores and choices, so that triggers on the earlier
//! maps match it. Lemmas on demand would leave each step to a final check.

use pasver_certificates::{Op, Shape, Sort, Term};

use crate::context::Terms;
use crate::proof::Rule;
use crate::solver::Solver;

impl Solver {
    pub(in crate::quantifier) fn follow_read(&mut self, read: Term) {
        let (Op::Select, &[map, cell]) = (self.cx.table.op(read), self.cx.table.arguments(read))
        else {
            return;
        };
        // Tables and other arrays with numerals for subscripts have their own techniques.
        let is_cell = |solver: &Solver, it: Term| {
            let op = solver.cx.table.op(it);
            solver.cx.table.sort(it) == Sort::INT
                && matches!(op, Op::Apply(_) | Op::Select | Op::Ite | Op::Witness { .. })
        };
        if !is_cell(self, cell) {
            return;
        }
        if self.cx.table.op(map) == Op::Ite {
            let [condition, first, second] = self.cx.table.parts(map);
            for (guard, branch) in [(condition, first), (!condition, second)] {
                let below = self.cx.table.select(branch, cell);
                self.encode(below);
                self.require_if(guard, below);
            }
        } else if let Some(store) = self.store_in(map)
            && let [_, written, _] = self.cx.table.parts(store)
            && is_cell(self, written)
            && self.egraph.class(written) != self.egraph.class(cell)
        {
            let lemma @ [is_kept, is_written] = self.read_store_lemma(store, cell);
            self.add_clause(Rule::Shape(Shape::ReadStore), &lemma, None);
            self.require_if(Term::TRUE, is_written);
            self.require_if(!is_written, is_kept);
        }
    }
}
