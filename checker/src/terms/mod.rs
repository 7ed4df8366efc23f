//! A unit's tables of sorts, scopes, symbols and terms. Only `read` adds to them.

mod read;

use alloc::vec::Vec;
use core::ops::{Not, Range};

use num_bigint::BigInt;

use crate::error::{Fault::Malformed, Result};

pub(crate) const BOOL: u32 = 0;
pub(crate) const INT: u32 = 1;

/// A reference to a term: twice its index, plus one if it is negated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Ref(pub(crate) u32);

impl Ref {
    pub(crate) const TRUE: Ref = Ref(0);

    /// The term's place in the table.
    pub fn index(self) -> usize {
        self.code() / 2
    }

    /// Whether the reference is negated.
    pub fn is_negated(self) -> bool {
        self.0 % 2 == 1
    }

    pub(crate) fn code(self) -> usize {
        self.0 as usize
    }
}

impl Not for Ref {
    type Output = Ref;

    fn not(self) -> Ref {
        Ref(self.0 ^ 1)
    }
}

/// An operator of `spec/logic.md`. Its fields are those of `spec/format.md`, in order, except
/// that a numeral has an index for [`Terms::numeral`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Op {
    True,
    And,
    Equal,
    Ite,
    Numeral(u32),
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    AtMost,
    Select,
    Store,
    Fill(u32),
    Differ,
    Apply(u32),
    Variable(u32, u32),
    Forall(u32, Ref),
    Witness(u32, Ref, Ref, u32),
}

/// An entry of the table of sorts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sort {
    /// True and false.
    Bool,
    /// The integers.
    Int,
    /// An uninterpreted sort, with the index of its name.
    Named(u32),
    /// Arrays, with their index and element sorts.
    Array(u32, u32),
}

/// An uninterpreted symbol.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    /// The index of its name.
    pub name: u32,
    /// Its arguments' sorts.
    pub arguments: Vec<u32>,
    /// Its result's sort.
    pub result: u32,
}

#[derive(Clone, Debug)]
struct Node {
    op: Op,
    arguments: Range<u32>,
    sort: u32,
    /// The scope in which the term is open.
    scope: Option<u32>,
}

/// Well-sorted terms, each of which cites only earlier ones.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    /// The sorts.
    pub sorts: Vec<Sort>,
    /// The sorts of each scope's variables.
    pub scopes: Vec<Vec<u32>>,
    /// The symbols.
    pub symbols: Vec<Symbol>,
    numerals: Vec<BigInt>,
    nodes: Vec<Node>,
    arguments: Vec<Ref>,
}

impl Terms {
    /// The operator and arguments of the term, whether or not the reference is negated.
    pub fn term(&self, reference: Ref) -> (Op, &[Ref]) {
        let Node { op, arguments, .. } = &self.nodes[reference.index()];
        let range = arguments.start as usize..arguments.end as usize;
        (*op, &self.arguments[range])
    }

    /// The term's sort.
    pub fn sort(&self, reference: Ref) -> u32 {
        self.nodes[reference.index()].sort
    }

    /// The value, if the term is a numeral.
    pub fn numeral(&self, reference: Ref) -> Option<&BigInt> {
        match self.term(reference).0 {
            Op::Numeral(index) => Some(&self.numerals[index as usize]),
            _ => None,
        }
    }

    /// The operator and arguments, unless the reference is negated.
    pub(crate) fn positive(&self, reference: Ref) -> Option<(Op, &[Ref])> {
        (!reference.is_negated()).then(|| self.term(reference))
    }

    pub(crate) fn is_closed(&self, reference: Ref) -> bool {
        self.nodes[reference.index()].scope.is_none()
    }

    pub(crate) fn is_literal(&self, reference: Ref) -> bool {
        self.sort(reference) == BOOL
    }

    /// One more than the greatest code of a reference.
    pub(crate) fn code_count(&self) -> usize {
        2 * self.nodes.len()
    }

    /// The only way from a number in the file to a reference.
    pub(crate) fn reference(&self, code: i64) -> Result<Ref> {
        let exists = |code: &u32| (*code as usize) < self.code_count();
        let reference = u32::try_from(code).ok().filter(exists).map(Ref);
        let reference = reference.ok_or(Malformed.because("a reference names no earlier term"))?;
        let is_allowed = !reference.is_negated() || self.is_literal(reference);
        Malformed.unless(is_allowed, "a negated term is not Boolean")?;
        Ok(reference)
    }
}
