//! A FOR loop freezes its control variable, and a WITH statement its subscripts.

use pasver_syntax::{Diagnostic, Span};

use super::Checker;
use crate::effects::Effects;
use crate::program::{BlockId, VariableId};
use crate::tree::Place;
use crate::tree::{LoopKind, Statement, StatementKind};

pub struct Frozen<'a> {
    variable: VariableId,
    /// The part that a subscript reads.
    part: Option<&'a Place>,
    cause: Span,
}

impl<'a> Checker<'a> {
    pub(super) fn frozen(
        &mut self,
        block: BlockId,
        statements: &'a [Statement],
        frozen: &mut Vec<Frozen<'a>>,
    ) {
        for statement in statements {
            if !frozen.is_empty() {
                self.check_frozen(block, statement, frozen);
            }
            let outer = frozen.len();
            match &statement.kind {
                StatementKind::Loop(it) if let LoopKind::For { variable, .. } = it.kind => {
                    frozen.push(Frozen {
                        variable,
                        part: None,
                        cause: it.keyword,
                    });
                }
                StatementKind::With(it) => {
                    let places = it
                        .subscripts
                        .iter()
                        .flat_map(|(_, subscript)| subscript.places());
                    frozen.extend(places.map(|place| Frozen {
                        variable: place.variable,
                        part: Some(place),
                        cause: place.span,
                    }));
                }
                _ => {}
            }
            statement
                .bodies()
                .into_iter()
                .for_each(|body| self.frozen(block, body, frozen));
            frozen.truncate(outer);
        }
    }

    fn check_frozen(&mut self, block: BlockId, statement: &Statement, frozen: &[Frozen]) {
        let mut effects = Effects::default();
        self.program.add_statement(statement, &mut effects);
        if effects.waits {
            effects.writes.extend(self.program.shared_variables(block));
        }
        let misses = |it: &Frozen| match (&statement.kind, it.part) {
            (StatementKind::Assign(target, _), Some(part)) => {
                statement.calls().is_empty() && target.overlap(part).is_none()
            }
            _ => false,
        };
        if let Some(it) = frozen
            .iter()
            .find(|it| effects.writes.contains(&it.variable) && !misses(it))
        {
            let message = format!(
                "this can change `{}`, which is frozen here",
                self.program[it.variable].name
            );
            let cause = if it.part.is_some() {
                "frozen by this WITH selector"
            } else {
                "frozen by this loop"
            };
            self.report(
                Diagnostic::new("frozen", statement.span, message).related(it.cause, cause),
            );
        }
    }
}
