//! The run-time checks of the typed tree, and what is known of a scalar that can settle them.

use pasver_certificates::Term;
use pasver_semantics::{Check, Condition, ExprKind, Fit, Int, Time, TypeId};

use super::context::Context;
use super::sets::Set;
use super::{Lowerer, Words};
use crate::observer::{Obligation, Subject};
use crate::reason::Reason;

/// A scalar, with what holds of it on the present path by its type or by the checks it has passed.
#[derive(Clone, Copy)]
pub struct Scalar {
    pub term: Term,
    pub range: Option<(Int, Int)>,
    pub is_natural: bool,
    pub is_nonzero: bool,
}

impl Scalar {
    pub fn new(term: Term, range: Option<(Int, Int)>) -> Scalar {
        Scalar {
            term,
            range,
            is_natural: range.is_some_and(|(low, _)| low >= 0),
            is_nonzero: false,
        }
    }

    pub fn lies_within(self, (low, high): (Int, Int)) -> bool {
        self.range
            .is_some_and(|(least, greatest)| low <= least && greatest <= high)
    }
}

fn obligation(check: &Check) -> Obligation<'static> {
    let reason = match check.condition {
        Condition::Defined => Reason::Defined,
        Condition::Within(ty, Fit::Overflow) => Reason::Overflow(ty),
        Condition::Within(ty, Fit::Range) => Reason::Range(ty),
        Condition::Within(ty, Fit::Subscript) => Reason::Subscript(ty),
        Condition::NotZero => Reason::Divisor,
        Condition::Comparable(_) => Reason::Comparable,
        Condition::Among(_) => Reason::Case,
    };
    Obligation::new(reason, check.at)
}

impl Lowerer<'_> {
    pub(super) fn checked_scalar(&mut self, check: &Check, context: &Context) -> Scalar {
        let (value, obligation) = (&check.value, obligation(check));
        match &check.condition {
            Condition::Defined => {
                let term = self.checked_read(check, context)[0];
                Scalar::new(term, self.range_of_read(value, context))
            }
            Condition::Within(ty, _) => {
                let scalar = self.evaluate(value, context);
                self.require_within(scalar, *ty, obligation)
            }
            Condition::NotZero => {
                let scalar = self.evaluate(value, context);
                let is_zero = self.logic().is_zero(scalar.term);
                self.require(!is_zero, obligation);
                Scalar {
                    is_nonzero: true,
                    ..scalar
                }
            }
            Condition::Comparable(heap) => {
                let scalar = self.evaluate(value, context);
                let cases = [
                    self.logic().is_zero(scalar.term),
                    self.is_live(*heap, Time::Now, scalar.term, context),
                ];
                let fact = self.logic().any(cases);
                self.require(
                    fact,
                    obligation.about(Subject::Value(scalar.term, value.ty)),
                );
                scalar
            }
            Condition::Among(labels) => {
                let scalar = self.evaluate(value, context);
                let number = self.integer_of(scalar.term);
                let matches = self.is_among(number, labels.iter().copied());
                self.require(matches, obligation.about(Subject::Value(number, value.ty)));
                scalar
            }
        }
    }

    /// A bound that is known already is left out.
    fn require_within(&mut self, scalar: Scalar, ty: TypeId, obligation: Obligation) -> Scalar {
        let ((low, high), number) = (self.types.bounds(ty), self.integer_of(scalar.term));
        let (least, greatest) = scalar.range.unwrap_or((Int::MIN, Int::MAX));
        let logic = self.logic();
        let (from, to) = (logic.number(low), logic.number(high));
        let above = (least < low).then(|| logic.at_most(from, number));
        let below = (greatest > high).then(|| logic.at_most(number, to));
        let fact = logic.all(above.into_iter().chain(below));
        self.require(fact, obligation.about(Subject::Value(number, ty)));
        Scalar {
            range: Some((least.max(low), greatest.min(high))),
            is_natural: scalar.is_natural || low >= 0,
            ..scalar
        }
    }

    pub(super) fn checked_set(&mut self, check: &Check, context: &Context) -> Set {
        let (words, ty) = match check.condition {
            Condition::Within(ty, _) => {
                let set = self.set(&check.value, context);
                let fits = self.fits_base(&set, ty);
                self.require(fits, obligation(check));
                (self.words_of_set(&set, ty), ty)
            }
            _ => (self.checked_read(check, context), check.value.ty),
        };
        self.set_of_words(words, ty)
    }

    /// The value of a place that has to be wholly defined.
    pub(super) fn checked_read(&mut self, check: &Check, context: &Context) -> Words {
        let (Condition::Defined, ExprKind::Read(place)) = (&check.condition, &check.value.kind)
        else {
            unreachable!("the other checks are of scalars and sets");
        };
        let mut words = self.read(place, context);
        let is_defined = self.is_defined(&words, place.ty);
        self.require(is_defined, obligation(check));
        self.mark_defined(&mut words, place.ty);
        words
    }
}
