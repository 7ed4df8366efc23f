//! Sets. A computed set is known by its test for membership.

use pasver_certificates::Term;
use pasver_semantics::{Arithmetic, Comparison, Expr, ExprKind, Type, TypeId, Unary};
use pasver_syntax::Span;

use super::{Lowerer, Words};
use crate::notes::Reason;

pub enum Set {
    /// Whether each value is a member, from this least one upwards.
    Flags(i64, Vec<Term>),
    /// The ends of each range.
    Ranges(Vec<(Term, Term)>),
    Combined(Arithmetic, Box<[Set; 2]>),
    Chosen(Term, Box<[Set; 2]>),
}

impl Set {
    /// Adds the terms whose values decide which set it is.
    pub fn add_terms(&self, terms: &mut Vec<Term>) {
        match self {
            Set::Flags(_, flags) => terms.extend(flags),
            Set::Ranges(ranges) => terms.extend(ranges.iter().flat_map(|&(low, high)| [low, high])),
            Set::Combined(_, sets) => sets.iter().for_each(|set| set.add_terms(terms)),
            Set::Chosen(test, sets) => {
                terms.push(*test);
                sets.iter().for_each(|set| set.add_terms(terms));
            }
        }
    }
}

impl Lowerer<'_> {
    pub(super) fn set(&mut self, expr: &Expr) -> Set {
        match &expr.kind {
            ExprKind::Read(place) => {
                let words = self.read(place);
                self.set_of_words(words, place.ty)
            }
            ExprKind::Unary(Unary::Convert, operand) if self.is_checking => {
                let words = self.value(operand, expr.ty, expr.span);
                self.set_of_words(words, expr.ty)
            }
            ExprKind::Unary(Unary::Convert, operand) => self.set(operand),
            ExprKind::Set(ranges) => {
                let ends = |(low, high): &(Expr, Option<Expr>)| {
                    let low = self.integer_operand(low);
                    (
                        low,
                        high.as_ref().map_or(low, |high| self.integer_operand(high)),
                    )
                };
                Set::Ranges(ranges.iter().map(ends).collect())
            }
            ExprKind::SetOperation(op, left, right) => {
                Set::Combined(*op, Box::new([self.set(left), self.set(right)]))
            }
            ExprKind::Conditional(test, yes, no) => {
                let (test, yes, no) = self.conditional(test, [yes, no], Self::set);
                Set::Chosen(test, Box::new([yes, no]))
            }
            _ => unreachable!("no other expression yields a set"),
        }
    }

    fn base_bounds(&self, ty: TypeId) -> (i64, i64) {
        match self.types[ty] {
            Type::Set { base: Some(base) } => self.types.bounds(base),
            _ => unreachable!("a declared set type has a base"),
        }
    }

    fn set_of_words(&self, mut words: Words, ty: TypeId) -> Set {
        words.pop();
        Set::Flags(self.base_bounds(ty).0, words)
    }

    /// That a set has no member outside the base of a set type.
    pub(super) fn fits_base(&mut self, set: &Set, ty: TypeId) -> Term {
        let (low, high) = self.base_bounds(ty);
        let base = Set::Ranges(vec![(self.logic().number(low), self.logic().number(high))]);
        self.is_subset(set, &base)
    }

    /// In code, a set that is stored must have no member outside its base type.
    pub(super) fn words_of_set(&mut self, set: &Set, ty: TypeId, span: Span) -> Words {
        let (low, high) = self.base_bounds(ty);
        if self.is_checking {
            let fits = self.fits_base(set, ty);
            self.require(fits, Reason::Range(ty), span);
        }
        let flag = |value: i64| {
            let value = self.logic().number(value);
            self.is_member(value, set)
        };
        (low..=high).map(flag).chain([Term::TRUE]).collect()
    }

    pub(super) fn is_member(&mut self, value: Term, set: &Set) -> Term {
        let logic = self.logic();
        let cases: Vec<Term> = match set {
            Set::Flags(low, flags) if let Some(known) = logic.as_small(value) => {
                let index = known
                    .checked_sub(*low)
                    .and_then(|index| usize::try_from(index).ok());
                index
                    .and_then(|index| flags.get(index).copied())
                    .into_iter()
                    .collect()
            }
            Set::Flags(low, flags) => {
                let case = |(member, &flag): (i64, &Term)| {
                    let member = logic.number(member);
                    let is_it = logic.equal(value, member);
                    logic.all([is_it, flag])
                };
                (*low..).zip(flags).map(case).collect()
            }
            Set::Ranges(ranges) => {
                let case = |&(low, high): &(Term, Term)| {
                    if low == high {
                        logic.equal(value, low)
                    } else {
                        logic.between(low, value, high)
                    }
                };
                ranges.iter().map(case).collect()
            }
            Set::Combined(_, sets) | Set::Chosen(_, sets) => {
                let (a, b) = (
                    self.is_member(value, &sets[0]),
                    self.is_member(value, &sets[1]),
                );
                return match set {
                    Set::Chosen(test, _) => self.logic().ite(*test, a, b),
                    Set::Combined(Arithmetic::Add, _) => self.logic().any([a, b]),
                    Set::Combined(Arithmetic::Subtract, _) => self.logic().all([a, !b]),
                    _intersection => self.logic().all([a, b]),
                };
            }
        };
        logic.any(cases)
    }

    /// Adds the values at which membership can differ from that of the value before.
    fn add_edges(&mut self, set: &Set, edges: &mut Vec<Term>) {
        let logic = self.logic();
        match set {
            Set::Flags(low, flags) => edges.extend(
                (*low..)
                    .take(flags.len() + 1)
                    .map(|value| logic.number(value)),
            ),
            Set::Ranges(ranges) => edges.extend(
                ranges
                    .iter()
                    .flat_map(|&(low, high)| [low, logic.offset(high, 1)]),
            ),
            Set::Combined(_, sets) | Set::Chosen(_, sets) => {
                sets.iter().for_each(|set| self.add_edges(set, edges))
            }
        }
    }

    /// The least value that is in `a` and not in `b` would be an edge, so edges are enough to try.
    fn is_subset(&mut self, a: &Set, b: &Set) -> Term {
        let mut edges = Vec::new();
        self.add_edges(a, &mut edges);
        self.add_edges(b, &mut edges);
        edges.sort();
        edges.dedup();
        let passes = |edge: Term| {
            let (in_a, in_b) = (self.is_member(edge, a), self.is_member(edge, b));
            self.logic().implies(in_a, in_b)
        };
        let conditions: Vec<Term> = edges.into_iter().map(passes).collect();
        self.logic().all(conditions)
    }

    pub(super) fn compare_sets(&mut self, op: Comparison, left: &Expr, right: &Expr) -> Term {
        let (left, right) = (self.set(left), self.set(right));
        match op {
            Comparison::AtMost => self.is_subset(&left, &right),
            Comparison::AtLeast => self.is_subset(&right, &left),
            _ => {
                let both = [self.is_subset(&left, &right), self.is_subset(&right, &left)];
                self.logic()
                    .all(both)
                    .negated_if(op == Comparison::NotEqual)
            }
        }
    }
}
