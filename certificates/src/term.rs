//! The small identifiers that index a [`Table`](crate::Table), and the operators of the logic.

use std::ops::Not;

/// A reference to a term of a table. A reference of sort `Bool` may be negated, with `!`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Term(u32);

impl Term {
    /// Term 0 of every table.
    pub const TRUE: Term = Term(0);
    /// The negation of [`Term::TRUE`].
    pub const FALSE: Term = Term(1);

    /// The reference, not negated, to the term at this place.
    #[inline]
    pub fn at(index: usize) -> Term {
        Term(u32::try_from(index * 2).expect("a table holds fewer than 2^31 terms"))
    }

    /// `true` or `false`.
    #[inline]
    pub fn from_bool(value: bool) -> Term {
        Term::TRUE.negated_if(!value)
    }

    /// The place in the table. Arguments come before the terms that use them.
    #[inline]
    pub fn index(self) -> usize {
        (self.0 >> 1) as usize
    }

    /// Twice the index, plus one if negated.
    #[inline]
    pub fn code(self) -> u32 {
        self.0
    }

    /// Whether the reference is negated.
    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// The reference without its negation.
    #[inline]
    pub fn positive(self) -> Term {
        Term(self.0 & !1)
    }

    /// The negation if `negate` is set, else the reference itself.
    #[inline]
    pub fn negated_if(self, negate: bool) -> Term {
        Term(self.0 ^ u32::from(negate))
    }
}

impl Not for Term {
    type Output = Term;

    #[inline]
    fn not(self) -> Term {
        Term(self.0 ^ 1)
    }
}

/// An index into a table's sorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Sort(pub u32);

impl Sort {
    /// True and false.
    pub const BOOL: Sort = Sort(0);
    /// The unbounded integers.
    pub const INT: Sort = Sort(1);
}

/// An index into a table's uninterpreted symbols.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Symbol(pub u32);

/// An index into a table's lists of variable sorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Scope(pub u32);

/// An index into a table's distinct integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Numeral(pub u32);

/// What a sort is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum SortKind {
    /// True and false.
    Bool,
    /// The unbounded integers.
    Int,
    /// An uninterpreted, non-empty set.
    Named(String),
    /// Total functions from an index sort to an element sort.
    Array(Sort, Sort),
}

/// The declaration of an uninterpreted symbol.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    /// For people only; several symbols may share a name.
    pub name: String,
    /// The arguments' sorts; none for a constant.
    pub arguments: Vec<Sort>,
    /// The result's sort.
    pub result: Sort,
}

/// An operator. `spec/logic.md` lists the arguments and meaning of each.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    /// The constant true.
    True,
    /// Conjunction of any number of literals.
    And,
    /// Equality on any sort.
    Equal,
    /// If, then, else, on any sort.
    Ite,
    /// An integer.
    Numeral(Numeral),
    /// Sum of any number of integers.
    Add,
    /// Difference of two integers.
    Subtract,
    /// Product of two integers.
    Multiply,
    /// Euclidean quotient.
    Div,
    /// Euclidean remainder.
    Mod,
    /// Less than or equal.
    AtMost,
    /// An array's element.
    Select,
    /// An array with one element replaced.
    Store,
    /// The array of this sort with one value everywhere.
    Fill(Sort),
    /// An index at which two arrays differ, if they do.
    Differ,
    /// An uninterpreted symbol.
    Apply(Symbol),
    /// The variable at this position of a scope.
    Variable(Scope, u32),
    /// A universal quantifier. The arguments give the scope's first variables; the rest are bound.
    Forall {
        /// The sorts of all variables of the body.
        scope: Scope,
        /// The quantified literal.
        body: Term,
    },
    /// One component of a least counterexample to a quantifier with the same arguments.
    Witness {
        /// The quantifier's scope.
        scope: Scope,
        /// The quantifier's body.
        body: Term,
        /// An integer term over the scope; a numeral where no induction is wanted.
        measure: Term,
        /// The bound variable whose value this is.
        position: u32,
    },
}

impl Op {
    /// The terms inside the operator itself: a body and a measure.
    pub fn inner_terms(self) -> impl Iterator<Item = Term> {
        let inner = match self {
            Op::Forall { body, .. } => [Some(body), None],
            Op::Witness { body, measure, .. } => [Some(body), Some(measure)],
            _ => [None, None],
        };
        inner.into_iter().flatten()
    }
}
