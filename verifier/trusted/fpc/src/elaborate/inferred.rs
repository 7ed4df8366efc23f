//! Clauses that a tool has proposed. They are proved like written ones, so any may be taken but an
//! ENTRY that some caller would not have to prove.

use pasver_fpc_syntax::ast::{self, ClauseKind, StatementKind as Written};
use pasver_semantics::Loop;
use pasver_syntax::{Diagnostic, Span};

use super::{Elaborator, MISMATCH, Mode, Result, refusal};

impl Elaborator<'_> {
    pub(super) fn add_inferred(&mut self, it: &mut Loop) -> Result<()> {
        let inferred = self.annotations.remove(&it.keyword.start);
        let ast::Inferred { contract, cut } = inferred.unwrap_or_default();
        let result = self.in_contract(Mode::LoopClause, |me| {
            if let Some(clause) = contract.first() {
                return refusal(MISMATCH, clause.span, "a loop has no contract");
            }
            for clause in &cut {
                match &*clause.kind {
                    Written::State(trees) => it
                        .inferred_state
                        .extend(me.assertions(trees, Mode::LoopClause)?),
                    Written::Measure(tree) if it.any_measure().is_none() => {
                        it.inferred_measure = Some(me.measure(tree)?)
                    }
                    _ => {
                        let message =
                            "only a STATE, and a MEASURE where the loop has none, can be inferred";
                        return refusal(MISMATCH, clause.span, message);
                    }
                }
            }
            Ok(())
        });
        self.reject_unless(result)
    }

    /// The clauses belong to the heading that has the body.
    pub(super) fn add_inferred_contract(&mut self, tree: &ast::Routine) -> Result<()> {
        if tree.block.is_none() || self.mode != Mode::Code {
            return Ok(());
        }
        self.add_contract_at(tree.heading)
    }

    pub(super) fn add_contract_at(&mut self, heading: Span) -> Result<()> {
        let inferred = self.annotations.remove(&heading.start);
        let ast::Inferred { contract, cut } = inferred.unwrap_or_default();
        let written = &self.program[self.block].contract;
        let counts = [written.entry.len(), written.exit.len()];
        self.facts.written_clauses.insert(self.block, counts);
        let is_allowed = |clause: &&ast::Clause| match clause.kind {
            ClauseKind::Entry => !self.program[self.block].has_unknown_callers,
            ClauseKind::Exit | ClauseKind::Abrupt => true,
            ClauseKind::Invariant | ClauseKind::Depth | ClauseKind::Raises => false,
        };
        let unfit = contract.iter().find(|it| !is_allowed(it)).map(|it| it.span);
        let result = match unfit.or(cut.first().map(|it| it.span)) {
            Some(span) => {
                let message =
                    "only an EXIT, and an ENTRY where all callers are known, can be inferred";
                refusal(MISMATCH, span, message)
            }
            None => self
                .contract(&contract)
                .and_then(|()| self.require_no_output(counts[0])),
        };
        self.reject_unless(result)
    }

    /// An inferred ENTRY cannot turn an `out` parameter into an input.
    fn require_no_output(&self, written: usize) -> Result<()> {
        let block = &self.program[self.block];
        let mut places = block.contract.entry[written..]
            .iter()
            .flat_map(|it| it.places());
        match places.find(|it| block.out_parameters.contains(&it.variable)) {
            Some(place) => refusal(
                MISMATCH,
                place.span,
                "an `out` parameter has no value on entry",
            ),
            None => Ok(()),
        }
    }

    fn reject_unless(&mut self, result: Result<()>) -> Result<()> {
        result.inspect_err(|fault| {
            let error = Diagnostic::new("annotation", fault.span, &*fault.message);
            self.errors.push(error)
        })
    }

    /// A report would list such a clause as proved.
    pub(super) fn refuse_unplaced_clauses(&mut self) {
        if let Some(&start) = self.annotations.keys().next() {
            let message = "an inferred clause belongs to no loop or routine";
            let error = Diagnostic::new("annotation", Span { start, end: start }, message);
            self.errors.push(error);
        }
    }
}
