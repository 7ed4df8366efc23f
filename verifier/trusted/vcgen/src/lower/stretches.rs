//! Replacing a stretch of an array or sequence.

use pasver_certificates::Term;
use pasver_semantics::{Expr, Type, TypeId};

use super::context::Context;
use super::{Lowerer, Words};
use crate::observer::{Obligation, Subject};
use crate::reason::Reason;

impl Lowerer<'_> {
    pub(super) fn overwritten(
        &mut self,
        operands: &[Expr],
        ty: TypeId,
        context: &Context,
    ) -> Words {
        let values = self.unordered(operands, |it, operand| {
            it.value(operand, operand.ty, context)
        });
        let (start, count) = (values[1][0], values[2][0]);
        let (items, last) = self.stretch(&operands[0], &values[0], start, count);
        let source = values.get(4).map(|from| {
            let (items, last) = self.stretch(&operands[3], &values[3], from[0], count);
            let element = self.types.element(ty).expect("it is an array");
            let is_defined = self.are_defined(items, element, from[0], last);
            self.require(
                is_defined,
                Obligation::new(Reason::Defined, operands[3].span),
            );
            (items, self.logic().subtract(from[0], start))
        });
        let mut words = values[0][..values[0].len() - items.len()].to_vec();
        for (offset, &old) in items.iter().enumerate() {
            words.push(self.tabulated(1, context, |it, at| {
                let logic = it.logic();
                let new = source.map_or(values[3][offset], |(items, distance)| {
                    let index = logic.add(at[0], distance);
                    logic.select(items[offset], &[index])
                });
                let (is_new, old) = (logic.between(start, at[0], last), logic.select(old, at));
                logic.ite(is_new, new, old)
            }));
        }
        words
    }

    /// Requires that so many items exist from `start` on. Returns the words of all items, and the
    /// subscript of the last of these.
    fn stretch<'w>(
        &mut self,
        array: &Expr,
        words: &'w [Term],
        start: Term,
        count: Term,
    ) -> (&'w [Term], Term) {
        let ((low, high), items, reason) =
            match (&self.types[array.ty], self.types.sequence(array.ty)) {
                (&Type::Array { index, .. }, _) => {
                    (self.index_bounds(index), words, Reason::Subscript(index))
                }
                (_, Some(it)) => {
                    self.require(words[1], Obligation::new(Reason::Defined, array.span));
                    let logic = self.logic();
                    let ends = (
                        logic.number(it.first()),
                        logic.offset(words[0], it.first() - 1),
                    );
                    (ends, &words[2..], Reason::Item)
                }
                _ => unreachable!("only arrays and sequences have stretches"),
            };
        let logic = self.logic();
        let end = logic.add(start, count);
        let last = logic.offset(end, -1);
        // The compiler checks the first subscript even if there is nothing to do.
        let facts = [logic.between(low, start, high), logic.at_most(last, high)];
        for (fact, value) in facts.into_iter().zip([start, last]) {
            let subject = Subject::Value(value, TypeId::INTEGER);
            self.require(fact, Obligation::new(reason, array.span).about(subject));
        }
        (items, last)
    }
}
