//! Variant parts that have no tag. Each gets a hidden one, which an assignment to a field sets.

use pasver_semantics::{
    Expr, ExprKind, OTHERWISE, Place, Selector, Statement, StatementKind, TypeId,
};

use super::{Elaborator, Result, unmodelled};

impl Elaborator<'_> {
    /// What makes the variants active in which a target lies.
    pub(super) fn activations(&mut self, target: &Place) -> Result<Vec<Statement>> {
        let (mut wanted, span) = (Vec::new(), target.span);
        for (position, (record, selector)) in self.program.steps(target).enumerate() {
            let (&Selector::Field(index, _), fields) =
                (selector, self.program.types.fields(record))
            else {
                continue;
            };
            for (tag, labels) in fields[index]
                .guards
                .iter()
                .filter(|it| fields[it.0].is_ghost)
            {
                let record = self.prefix(target, position);
                wanted.push((
                    record.field(&self.program.types, *tag, span),
                    labels.clone(),
                ));
            }
        }
        let mut statements = Vec::new();
        for (tag, labels) in wanted {
            if tag.subscripts().any(|it| !it.calls().is_empty()) {
                return unmodelled("call in an operand that is evaluated twice", span);
            }
            let first = Expr::literal(labels[0], tag.ty, span);
            let mut activation = Vec::from_iter(self.keeping_variant(&tag, first.clone())?);
            activation.push(self.step(StatementKind::Assign(tag.clone(), first), span));
            let arms = vec![
                (labels.iter().map(|&it| (it, it)).collect(), Vec::new()),
                (vec![OTHERWISE], activation.clone()),
            ];
            let is_set = self.node(ExprKind::Defined(tag.clone(), None), TypeId::BOOLEAN, span);
            let choice = vec![self.step(
                StatementKind::Case(Expr::read(&self.program, tag), arms),
                span,
            )];
            statements.push(self.step(StatementKind::If(is_set, choice, activation), span));
        }
        Ok(statements)
    }
}
