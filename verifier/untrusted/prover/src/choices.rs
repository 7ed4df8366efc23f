//! Large trees of `ite`s whose leaves are mostly numerals, as in an unrolled state machine.
//!
//! Only the root becomes an unknown. Each leaf gets a literal for the path to it, and the clause
//! that this makes the root equal to the leaf. The inner choices stay in the proof.

use pasver_certificates::{Op, Shape, Sort, Table, Term};

use crate::context::Terms;
use crate::encode::Encoding;
use crate::proof::{Fact, Rule};
use crate::solver::Solver;
use crate::tuning::encoding::{FEWEST_LEAVES, LEAVES_PER_NUMERAL};

impl Encoding {
    /// Whether this branch is a choice that is used nowhere else.
    fn is_inner_choice(&self, table: &Table, branch: Term) -> bool {
        table.op(branch) == Op::Ite && self.is_used_once(branch) && !self.is_encoded(branch)
    }

    /// The conditions and leaves of a choice, if it is worth flattening.
    pub fn flattened_parts(&self, table: &Table, root: Term) -> Option<Vec<Term>> {
        if !self.flattens_choices || table.op(root) != Op::Ite || table.sort(root) != Sort::INT {
            return None;
        }
        let (mut parts, mut todo, mut leaves, mut numerals) = (Vec::new(), vec![root], 0, 0);
        while let Some(choice) = todo.pop() {
            let [condition, first, second] = table.parts(choice);
            parts.push(condition);
            for branch in [first, second] {
                if self.is_inner_choice(table, branch) {
                    todo.push(branch);
                } else {
                    parts.push(branch);
                    leaves += 1;
                    numerals += usize::from(table.as_numeral(branch).is_some());
                }
            }
        }
        (leaves >= FEWEST_LEAVES && LEAVES_PER_NUMERAL * numerals >= leaves).then_some(parts)
    }
}

impl Solver {
    /// Its conditions and leaves must be encoded.
    pub fn encode_flattened(&mut self, root: Term) {
        // Each choice, with its path and the fact that the path makes the root equal to it.
        let mut todo: Vec<(Term, Option<(Term, Fact)>)> = vec![(root, None)];
        while let Some((choice, above)) = todo.pop() {
            let [condition, first, second] = self.cx.table.parts(choice);
            let paths = [(condition, first), (!condition, second)].map(|(guard, branch)| {
                let (path, fact) = self.descend_choice([root, choice, branch], guard, above);
                if self.encoding.is_inner_choice(&self.cx.table, branch) {
                    todo.push((branch, Some((path, fact))));
                } else {
                    let equation = self.cx.table.equal(root, branch);
                    self.encode(equation);
                    self.clauses.add(&mut self.cx, fact);
                }
                path
            });
            if let Some((path, _)) = above {
                let log = &mut self.cx.log;
                let hints = [(paths[0], condition), (paths[1], !condition)]
                    .map(|(below, guard)| log.define(below, 0, &[below, !path, !guard]));
                let fact = log.resolve(&[!path, paths[0], paths[1]], &hints);
                self.clauses.add(&mut self.cx, fact);
            }
        }
    }

    /// The path to a branch, and the fact that it makes the root equal to that branch.
    fn descend_choice(
        &mut self,
        [root, choice, branch]: [Term; 3],
        guard: Term,
        above: Option<(Term, Fact)>,
    ) -> (Term, Fact) {
        let chosen = self.cx.table.equal(choice, branch);
        let step = self.cx.log.shape(Shape::Choose, &[chosen, !guard]);
        let Some((outer, reached)) = above else {
            self.grow();
            return (guard, step);
        };
        let table = &mut self.cx.table;
        let path = table.make(Op::And, &[outer, guard]);
        let (before, after) = (table.equal(root, choice), table.equal(root, branch));
        self.encode(path);
        let log = &mut self.cx.log;
        let hints = [
            log.define(path, 1, &[!path, outer]),
            log.define(path, 2, &[!path, guard]),
            reached,
            step,
            log.add(Rule::Congruence, &[!before, !chosen, after], []),
        ];
        (path, log.resolve(&[after, !path], &hints))
    }
}
