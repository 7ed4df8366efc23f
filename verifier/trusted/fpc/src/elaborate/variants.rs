//! Variant parts that have no tag. Each gets a hidden one, which an assignment to a field sets.

use pasver_semantics::{
    Comparison, Expr, ExprKind, Int, Place, Selector, Statement, StatementKind, TypeId,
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
            let label = |value: Int| Expr::literal(value, tag.ty, span);
            let activation =
                vec![self.step(StatementKind::Assign(tag.clone(), label(labels[0])), span)];
            let is_set = self.node(ExprKind::Defined(tag.clone(), None), TypeId::BOOLEAN, span);
            // Only an activation assigns it, though it may start as 0.
            let is_first = self.compare(
                Comparison::Equal,
                Expr::read(&self.program, tag.clone()),
                label(labels[0]),
                span,
            )?;
            let is_active = match labels[1..].contains(&0) {
                true => {
                    let is_zero = self.compare(
                        Comparison::Equal,
                        Expr::read(&self.program, tag.clone()),
                        label(0),
                        span,
                    )?;
                    let kind = ExprKind::Conditional(
                        is_first.into(),
                        self.truth(true, span).into(),
                        is_zero.into(),
                    );
                    self.node(kind, TypeId::BOOLEAN, span)
                }
                false => is_first,
            };
            let test = ExprKind::Conditional(
                is_set.into(),
                is_active.into(),
                self.truth(false, span).into(),
            );
            let test = self.node(test, TypeId::BOOLEAN, span);
            statements.push(self.step(StatementKind::If(test, Vec::new(), activation), span));
        }
        Ok(statements)
    }
}
