//! Sets. A computed set is known by its test for membership.

use pasver_certificates::Term;
use pasver_semantics::{Arithmetic, Comparison, Expr, ExprKind, Int, Type, TypeId, Unary};

use super::context::Context;
use super::{Lowerer, Words};

pub enum Set {
    /// Whether each value is a member, from this least one upwards.
    Flags(Int, Vec<Term>),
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
    pub(super) fn set(&mut self, expr: &Expr, context: &Context) -> Set {
        match &expr.kind {
            ExprKind::Check(check) => self.checked_set(check, context),
            ExprKind::Read(place) => {
                let words = self.read(place, context);
                self.set_of_words(words, place.ty)
            }
            ExprKind::Call(call) if call.is_executed => {
                let words = self.call(call);
                self.set_of_words(words, expr.ty)
            }
            ExprKind::Unary(Unary::Convert, operand) => self.set(operand, context),
            ExprKind::Set(ranges) => {
                let values = self.unordered(expr.parts(), |it, end| it.ordinal(end, context));
                let mut values = values.into_iter();
                let ends = |(_, high): &(Expr, Option<Expr>)| {
                    let low = values.next().expect("each end has a value");
                    (
                        low,
                        high.as_ref().and_then(|_| values.next()).unwrap_or(low),
                    )
                };
                Set::Ranges(ranges.iter().map(ends).collect())
            }
            ExprKind::SetOperation(op, left, right) => Set::Combined(
                *op,
                Box::new(self.both([left, right], |it, operand| it.set(operand, context))),
            ),
            ExprKind::Conditional(..) => {
                let (test, yes, no) = self.conditional(expr, context, Self::set);
                Set::Chosen(test, Box::new([yes, no]))
            }
            _ => unreachable!("no other expression yields a set"),
        }
    }

    fn base_bounds(&self, ty: TypeId) -> (Int, Int) {
        match self.types[ty] {
            Type::Set { base: Some(base) } => self.types.bounds(base),
            _ => unreachable!("a declared set type has a base"),
        }
    }

    pub(super) fn set_of_words(&self, mut words: Words, ty: TypeId) -> Set {
        words.pop();
        Set::Flags(self.base_bounds(ty).0, words)
    }

    /// That a set has no member outside the base of a set type.
    pub(super) fn fits_base(&mut self, set: &Set, ty: TypeId) -> Term {
        let (low, high) = self.base_bounds(ty);
        let base = Set::Ranges(vec![(self.logic().number(low), self.logic().number(high))]);
        self.is_subset(set, &base)
    }

    /// Members outside the base type have no word.
    pub(super) fn words_of_set(&mut self, set: &Set, ty: TypeId) -> Words {
        let (low, high) = self.base_bounds(ty);
        let flag = |value: Int| {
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
                let case = |(member, &flag): (Int, &Term)| {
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

    pub(super) fn compare_sets(&mut self, op: Comparison, [left, right]: [Set; 2]) -> Term {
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
