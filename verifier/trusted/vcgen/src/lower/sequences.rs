//! Strings, dynamic arrays and open arrays. Their words are a length, its flag, and those of an
//! array of items.

use pasver_certificates::{Sort, Term};
use pasver_semantics::{Expr, Int, Sequence, SequenceKind, SequenceOperation, Type, TypeId};

use super::checks::Scalar;
use super::context::Context;
use super::{Lowerer, Words};
use crate::layout::Role;

/// Two sequences of at most this known length are compared item by item.
const MOST_SPELT_OUT: Int = 64;

impl Lowerer<'_> {
    fn sequence(&self, ty: TypeId) -> Sequence {
        self.types.sequence(ty).expect("the type is a sequence")
    }

    pub(super) fn about_sequences(
        &mut self,
        op: SequenceOperation,
        operands: &[Expr],
        context: &Context,
    ) -> Scalar {
        let values = self.unordered(operands, |it, operand| {
            it.value(operand, operand.ty, context)
        });
        let sequence = self.sequence(operands[0].ty);
        match (op, &values[..]) {
            (SequenceOperation::Length, [value]) => {
                let range = operands[0].is_executed().then_some((0, sequence.capacity));
                Scalar::new(value[0], range)
            }
            (SequenceOperation::Equal, [a, b]) => {
                let term = self.have_equal_items(a, b, sequence.first());
                self.any_scalar(term)
            }
            _ => unreachable!("the other operations give sequences"),
        }
    }

    fn have_equal_items(&mut self, a: &[Term], b: &[Term], first: Int) -> Term {
        let logic = self.logic();
        let same_at = |logic: &mut crate::logic::Logic, index: Term| {
            let (a, b) = (logic.select(a[2], &[index]), logic.select(b[2], &[index]));
            logic.equal(a, b)
        };
        let mut facts = vec![logic.equal(a[0], b[0])];
        match logic.as_small(a[0]).or(logic.as_small(b[0])) {
            Some(length @ 0..=MOST_SPELT_OUT) => {
                for index in first..first + length {
                    let index = logic.number(index);
                    facts.push(same_at(logic, index));
                }
            }
            _ => {
                let (marker, low, high) = (
                    logic.marker(),
                    logic.number(first),
                    logic.offset(a[0], first - 1),
                );
                let body = same_at(logic, marker);
                facts.push(logic.for_all(marker, low, high, body));
            }
        }
        logic.all(facts)
    }

    /// An operation whose result is a sequence of the type `ty`.
    pub(super) fn new_sequence(
        &mut self,
        op: SequenceOperation,
        operands: &[Expr],
        ty: TypeId,
        context: &Context,
    ) -> Words {
        if op == SequenceOperation::Overwrite {
            return self.overwritten(operands, ty, context);
        }
        let sequence = self.sequence(ty);
        let values = self.unordered(operands, |it, operand| match op {
            SequenceOperation::Elements => it.value(operand, sequence.element, context),
            _ => it.value(operand, operand.ty, context),
        });
        let mut words = match (op, &values[..]) {
            (SequenceOperation::Recast, [value]) => {
                self.as_sequence(value, operands[0].ty, ty, context)
            }
            (SequenceOperation::Elements, items) => self.listed(items, ty),
            (SequenceOperation::Join, [a, b]) => {
                let end = self.logic().offset(a[0], sequence.first());
                let mut words = vec![self.logic().add(a[0], b[0]), Term::TRUE];
                for (&left, &right) in a[2..].iter().zip(&b[2..]) {
                    words.push(self.tabulated(1, context, |it, at| {
                        let logic = it.logic();
                        let (is_left, shifted) =
                            (logic.less(at[0], end), logic.subtract(at[0], a[0]));
                        let (left, right) =
                            (logic.select(left, at), logic.select(right, &[shifted]));
                        logic.ite(is_left, left, right)
                    }));
                }
                words
            }
            (SequenceOperation::Slice, [value, skipped, most]) => {
                let logic = self.logic();
                let (left, zero) = (logic.subtract(value[0], skipped[0]), logic.number(0));
                let (length, is_any) = (logic.least(left, most[0]), logic.is_natural(left));
                let length = logic.ite(is_any, length, zero);
                [
                    vec![length, Term::TRUE],
                    self.shifted_items(&value[2..], skipped[0], context),
                ]
                .concat()
            }
            (SequenceOperation::Resize, [value, lengths @ ..]) => {
                let lengths: Vec<Term> = lengths.iter().map(|it| it[0]).collect();
                return self.resized(value, &lengths, ty, context);
            }
            _ => unreachable!("the other operations give scalars"),
        };
        let capacity = self.logic().number(sequence.capacity);
        if sequence.kind == SequenceKind::ShortString {
            words[0] = self.logic().least(words[0], capacity);
        } else if op == SequenceOperation::Join {
            let fits = self.logic().at_most(words[0], capacity);
            self.code.assume(fits);
        }
        words
    }

    fn listed(&mut self, items: &[Words], ty: TypeId) -> Words {
        let mut words = self.constant("items", &self.types.zero(ty), ty);
        words[0] = self.logic().number(items.len());
        for (index, item) in (self.sequence(ty).first()..).zip(items) {
            let index = self.logic().number(index);
            for (word, &part) in words[2..].iter_mut().zip(item) {
                *word = self.logic().store(*word, &[index], part);
            }
        }
        words
    }

    /// How far the subscripts of an array or sequence lie above those of a sequence type.
    fn displacement(&self, from: TypeId, to: TypeId) -> Int {
        let first = match self.types[from] {
            Type::Array { index, .. } => self.types.bounds(index).0,
            _ => self.sequence(from).first(),
        };
        first - self.sequence(to).first()
    }

    /// The words of an array or sequence, as those of a sequence of the type `to`.
    pub(super) fn as_sequence(
        &mut self,
        words: &[Term],
        from: TypeId,
        to: TypeId,
        context: &Context,
    ) -> Words {
        let (head, items) = match self.types[from] {
            Type::Array { index, .. } => {
                let length = self.types.count(index);
                (vec![self.logic().number(length), Term::TRUE], words)
            }
            _ => (words[..2].to_vec(), &words[2..]),
        };
        let by = self.displacement(from, to);
        let by = self.logic().number(by);
        [head, self.shifted_items(items, by, context)].concat()
    }

    /// The way back, for an open array that a callee has changed.
    pub(super) fn as_argument(&mut self, words: &[Term], from: TypeId, to: TypeId) -> Words {
        let by = -self.displacement(to, from);
        let by = self.logic().number(by);
        let items = self.shifted_items(&words[2..], by, &Context::default());
        match self.types[to] {
            Type::Array { .. } => items,
            _ => [&words[..2], &items].concat(),
        }
    }

    fn shifted_items(&mut self, items: &[Term], by: Term, context: &Context) -> Words {
        if self.logic().as_small(by) == Some(0) {
            return items.to_vec();
        }
        let shifted = |&word: &Term| {
            self.tabulated(1, context, |it, at| {
                let index = it.logic().add(at[0], by);
                it.logic().select(word, &[index])
            })
        };
        items.iter().map(shifted).collect()
    }

    /// The words of the sequences that get new lengths come first, two for each level.
    fn resized(&mut self, old: &[Term], lengths: &[Term], ty: TypeId, context: &Context) -> Words {
        let (mut levels, mut element, mut words) = (Vec::new(), ty, Vec::new());
        for (depth, &length) in lengths.iter().enumerate() {
            levels.push(self.sequence(element));
            element = levels[depth].element;
            words.extend([length, Term::TRUE].map(|it| self.logic().fill(it, depth)));
        }
        let zero = match levels[levels.len() - 1].is_string() {
            true => pasver_semantics::Value::Undefined,
            false => self.types.zero(element),
        };
        let (zero, layout) = (self.constant("new", &zero, element), self.layout(element));
        for ((&word, zero), shape) in old[words.len()..].iter().zip(zero).zip(&*layout) {
            words.push(self.tabulated(levels.len(), context, |it, at| {
                let logic = it.logic();
                let mut item = logic.select(word, at);
                for (depth, level) in levels.iter().enumerate().rev() {
                    let [length, is_known] =
                        [0, 1].map(|it| logic.select(old[2 * depth + it], &at[..depth]));
                    let end = logic.offset(length, level.first());
                    let is_empty = logic.as_small(length) == Some(0);
                    let is_old = if is_empty {
                        Term::FALSE
                    } else {
                        logic.less(at[depth], end)
                    };
                    item = logic.ite(is_old, item, zero);
                    // Nobody knows which items of a sequence of unknown length are kept.
                    if shape.role == Role::Defined {
                        let undefined = logic.fill(Term::FALSE, shape.indices.len());
                        item = logic.ite(is_known, item, undefined);
                    }
                }
                item
            }));
        }
        words
    }

    /// The array that has `item` at all subscripts, this many levels deep.
    pub(super) fn tabulated(
        &mut self,
        depth: usize,
        context: &Context,
        item: impl FnOnce(&mut Self, &[Term]) -> Term,
    ) -> Term {
        assert!(
            context.bound.is_empty(),
            "a new array depends on no bound variable"
        );
        let markers: Vec<Term> = (0..depth).map(|_| self.logic().marker()).collect();
        let (item, logic) = (item(self, &markers), self.logic());
        if logic.depending_on(&markers, item).is_empty() {
            return logic.fill(item, depth);
        }
        let leaf = logic.table.sort(item);
        let sort = markers
            .iter()
            .fold(leaf, |inner, _| logic.table.array_sort(Sort::INT, inner));
        let array = logic.table.constant("items", sort);
        let selected = logic.select(array, &markers);
        let equation = logic.equal(selected, item);
        let fact = logic.bind(&markers, equation);
        self.code.constrain(array, fact);
        array
    }
}
