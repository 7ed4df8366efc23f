//! Theory combination, driven by the values.
//!
//! The e-graph tells arithmetic of each equality that congruence finds. In the other direction
//! nothing is sent until it matters: when two applications have arguments with equal values but
//! different results, the search is made to decide those arguments' equality. This is the lazy
//! scheme of Shostak's procedure for arithmetic with function symbols.

use std::collections::hash_map::Entry;

use pasver_certificates::{Op, Sort, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::context::Terms;
use crate::egraph::Node;
use crate::number::Int;
use crate::relevance::Relevant;
use crate::solver::Solver;

/// Stands for a term's value under the current assignment.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Key {
    Truth(bool),
    Int(Int),
    Class(Node),
    /// A term about which nothing is known.
    Alone(Term),
}

/// The classes of integers on which no relevant term does arithmetic. Each can have a value of its
/// own, whatever arithmetic has given it, so it is treated as an element of a named sort.
#[derive(Default)]
pub struct Opaque {
    /// Not for programs without cells, whose models are shown and should have small values.
    pub is_wanted: bool,
    /// By root, as of the last final check.
    is_opaque: Vec<bool>,
}

impl Solver {
    /// The marks of relevance must be up to date.
    pub fn find_opaque_classes(&mut self) {
        if !self.opaque.is_wanted {
            return;
        }
        let (table, egraph, flags) = (&self.cx.table, &self.egraph, &mut self.opaque.is_opaque);
        flags.clear();
        flags.resize(egraph.len(), false);
        let mut set = |term: Term, flag: bool| {
            if table.sort(term) == Sort::INT
                && let Some(class) = egraph.class(term)
            {
                flags[class as usize] = flag;
            }
        };
        self.relevance
            .terms
            .iter()
            .for_each(|&term| set(term, true));
        for &term in &self.relevance.terms {
            use Op::{Add, AtMost, Div, Mod, Multiply, Numeral, Subtract};
            if matches!(
                table.op(term),
                Numeral(_) | Add | Subtract | Multiply | Div | Mod | AtMost
            ) {
                set(term, false);
                (table.arguments(term).iter()).for_each(|&part| set(part, false));
            }
        }
        self.cx.budget.spend(2 * self.relevance.terms.len());
    }

    #[inline]
    fn opaque_class(&self, term: Term) -> Option<Node> {
        let is_opaque = |&class: &Node| self.opaque.is_opaque.get(class as usize) == Some(&true);
        let class = self.opaque.is_wanted.then(|| self.egraph.class(term))?;
        class.filter(is_opaque)
    }

    pub fn key(&mut self, term: Term) -> Key {
        self.cx.budget.spend(4);
        match self.cx.table.sort(term) {
            Sort::INT if let Some(class) = self.opaque_class(term) => Key::Class(class),
            Sort::INT => Key::Int(self.arith.value(&self.cx.table, term)),
            Sort::BOOL if self.cx.trail.is_assigned(term) => {
                Key::Truth(self.cx.trail.is_true(term))
            }
            Sort::BOOL => Key::Alone(term),
            _ => self.egraph.class(term).map_or(Key::Alone(term), Key::Class),
        }
    }

    /// Has the search decide whether two terms with equal values are equal, trying "yes" first.
    pub fn identify(&mut self, left: Term, right: Term) {
        let is_bool = self.cx.table.sort(left) == Sort::BOOL;
        if is_bool || self.egraph.class(left) == self.egraph.class(right) {
            return;
        }
        let equation = self.cx.table.equal(left, right);
        self.encode(equation);
        self.add_root(Term::TRUE, equation);
        if !self.cx.trail.is_assigned(equation) {
            self.order.prefer(equation);
        }
    }

    /// Gives two terms different values, if they are integers and nothing has to be decided for it.
    pub fn separate(&mut self, left: Term, right: Term) -> bool {
        let is_done = self.cx.table.sort(left) == Sort::INT
            && (self.key(left) != self.key(right)
                || (self.opaque_class(left).is_none()
                    && self.arith.separate(&mut self.cx, left, right)));
        self.progress += u64::from(is_done);
        is_done
    }

    fn argument_pairs(&self, one: Term, other: Term) -> SmallVec<[(Term, Term); 4]> {
        let [ours, theirs] = [one, other].map(|term| self.cx.table.arguments(term).iter().copied());
        ours.zip(theirs).collect()
    }

    pub fn identify_arguments(&mut self, one: Term, other: Term) {
        for (left, right) in self.argument_pairs(one, other) {
            self.identify(left, right);
        }
    }

    /// Splits false equations on integers whose sides have one value, and gives those on arrays
    /// an index where the sides differ.
    pub fn refine_disequalities(&mut self, relevant: &Relevant) {
        for &equation in &relevant.disequalities {
            let [left, right] = self.cx.table.parts(equation);
            if self.cx.table.sort(left) != Sort::INT {
                self.add_extensionality(equation);
            } else if self.key(left) == self.key(right) {
                self.split_equation(equation);
            }
        }
    }

    pub fn refine_functions(&mut self, relevant: &Relevant) {
        let mut points = FxHashMap::default();
        for &term in &relevant.applications {
            let arguments: SmallVec<[Term; 4]> = self.cx.table.arguments(term).into();
            let keys: SmallVec<[Key; 2]> = arguments.iter().map(|&part| self.key(part)).collect();
            match points.entry((self.cx.table.op(term), keys)) {
                Entry::Vacant(entry) => {
                    entry.insert(term);
                }
                Entry::Occupied(entry) if self.key(*entry.get()) != self.key(term) => {
                    let mut pairs = self.argument_pairs(*entry.get(), term).into_iter();
                    if !pairs.any(|(left, right)| self.separate(left, right)) {
                        self.identify_arguments(*entry.get(), term);
                    }
                }
                Entry::Occupied(_) => {}
            }
        }
    }
}
