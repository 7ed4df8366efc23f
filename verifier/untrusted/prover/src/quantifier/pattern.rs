//! Patterns: terms of a quantifier's body in the form that the matcher takes.
//!
//! Variables become numbered *slots*: first those that the quantifier captures, then those that it
//! binds, then those of inner quantifiers.

use pasver_certificates::{Op, Sort, Table, Term};
use smallvec::SmallVec;

use crate::arith::{Linear, is_unknown};
use crate::egraph::Symbol;
use crate::encode::is_function;
use crate::number::Int;
use crate::solver::Solver;
use crate::tuning::patterns::{DEEPEST_CHOICE, LARGEST_PATTERN};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Pattern {
    /// A term that the matcher cannot take apart, such as a formula. It matches anything.
    Any,
    Slot(usize),
    Closed(Term),
    Apply(Application),
    Sum(Sum),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Application {
    pub op: Op,
    pub symbol: Symbol,
    pub arguments: Vec<Pattern>,
    /// The value that a matching atom must have, if that matters.
    pub truth: Option<bool>,
    /// Whether an atom matches only if its last two arguments are not known to be equal.
    pub is_proper: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sum {
    pub parts: Vec<(Pattern, Int)>,
    pub constant: Int,
    /// Whether a choice was taken for one of its branches, so that the value may be another.
    pub is_rough: bool,
}

/// Numbers of slots, in order and without repeats.
pub type Slots = SmallVec<[usize; 6]>;

impl Pattern {
    /// Visits this pattern and those within it.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Pattern)) {
        visit(self);
        match self {
            Pattern::Apply(it) => it.arguments.iter().for_each(|part| part.walk(visit)),
            Pattern::Sum(it) => it.parts.iter().for_each(|part| part.0.walk(visit)),
            _ => {}
        }
    }

    pub fn any(&self, test: impl Fn(&Pattern) -> bool) -> bool {
        let mut is_found = false;
        self.walk(&mut |part| is_found |= test(part));
        is_found
    }

    /// The slots in it that lie within this range.
    pub fn slots(&self, range: &std::ops::Range<usize>) -> Slots {
        let mut slots = Slots::new();
        self.walk(&mut |part| match part {
            Pattern::Slot(slot) if range.contains(slot) => slots.push(*slot),
            _ => {}
        });
        slots.sort_unstable();
        slots.dedup();
        slots
    }
}

impl Solver {
    /// `variables` has a pattern for each variable of the term's scope.
    pub(super) fn pattern(&mut self, term: Term, variables: &[Pattern]) -> Pattern {
        let mut room = LARGEST_PATTERN;
        let pattern = self.compile(term.positive(), variables, &mut room, true);
        self.cx.budget.spend(4 * (LARGEST_PATTERN - room));
        pattern
    }

    fn compile(&mut self, term: Term, vars: &[Pattern], room: &mut usize, is_top: bool) -> Pattern {
        let table = &self.cx.table;
        let (op, sort) = (table.op(term), table.sort(term));
        if !table.is_open(term) {
            return Pattern::Closed(term);
        }
        if *room == 0 || term.is_negated() {
            return Pattern::Any;
        }
        *room -= 1;
        if let Op::Variable(_, position) = op {
            let pattern = &vars[position as usize];
            pattern.walk(&mut |_| *room = room.saturating_sub(1));
            return pattern.clone();
        }
        if is_function(table, term) && (is_top || sort != Sort::BOOL) {
            let arguments: SmallVec<[Term; 4]> = table.arguments(term).into();
            let compile = |&part| self.compile(part, vars, room, false);
            return Pattern::Apply(Application {
                op,
                arguments: arguments.iter().map(compile).collect(),
                symbol: self.egraph.symbol(&self.cx.table, term),
                truth: None,
                is_proper: false,
            });
        }
        if sort != Sort::INT || (is_unknown(table, term) && sole_branch(table, term).is_none()) {
            return Pattern::Any;
        }
        let (exact, rough) = (self.arith.linearizer.of(table, term), self.roughly(term));
        let compile =
            |(part, factor): &(Term, Int)| (self.compile(*part, vars, room, false), factor.clone());
        Pattern::Sum(Sum {
            parts: rough.terms.iter().map(compile).collect(),
            is_rough: rough != exact,
            constant: rough.constant,
        })
    }

    /// The term as a sum, where a choice between a numeral and something else is taken for the
    /// latter. So `max(j, 0) + 1` can be solved for `j`; evaluation judges the result.
    pub(super) fn roughly(&mut self, term: Term) -> Linear {
        let table = &self.cx.table;
        let mut sum = self.arith.linearizer.of(table, term);
        for _ in 0..DEEPEST_CHOICE {
            let mut parts = sum.terms.iter().enumerate();
            let choice = parts.find_map(|(at, it)| Some((at, sole_branch(table, it.0)?)));
            let Some((at, branch)) = choice else {
                break;
            };
            let (_, factor) = sum.terms.remove(at);
            sum.add(&self.arith.linearizer.of(table, branch), &factor);
        }
        sum
    }
}

/// The branch of an open choice whose other branch is a numeral.
fn sole_branch(table: &Table, choice: Term) -> Option<Term> {
    match (table.op(choice), table.arguments(choice)) {
        _ if !table.is_open(choice) => None,
        (Op::Ite, &[_, yes, no]) if table.as_numeral(yes).is_some() => Some(no),
        (Op::Ite, &[_, yes, no]) if table.as_numeral(no).is_some() => Some(yes),
        _ => None,
    }
}
