//! What is worked out once about a *law*: a quantifier without a range, such as a definition or a
//! rule. Its patterns are its applications, reads, stores and inner ranges.

use std::rc::Rc;

use pasver_certificates::{Op, Sort, Table, Term};
use rustc_hash::{FxHashMap, FxHashSet};

use super::substitute::{bound_variables, substitute};
use crate::arith::{Linear, is_unknown};
use crate::context::Terms;
use crate::model::range_of;
use crate::solver::Solver;

/// How deep the bodies of inner quantifiers are searched for patterns.
const DEEPEST_NESTING: usize = 2;
/// How many choices are looked through to see a term as a sum.
const DEEPEST_CHOICE: usize = 8;

/// The kinds of pattern, in the order in which they get to bind a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Application,
    /// A product, quotient or remainder.
    Operation,
    Store,
    /// The two ends of an inner quantifier's range.
    Range,
    Read,
}

pub struct Pattern {
    pub kind: Kind,
    pub op: Op,
    pub arguments: Vec<Term>,
    /// The positions of the bound variables in it.
    pub variables: Vec<usize>,
    /// Whether it stands in an inner quantifier's body.
    pub is_inner: bool,
}

pub struct Schema {
    pub variables: Vec<Term>,
    positions: FxHashMap<Term, usize>,
    /// With the captured variables replaced.
    pub body: Term,
    pub patterns: Vec<Pattern>,
}

impl Schema {
    pub fn position(&self, term: Term) -> Option<usize> {
        self.positions.get(&term).copied()
    }

    /// The symbol and its value, if the body is `f(all variables) = value`.
    pub fn equation(&self, table: &Table) -> Option<(Op, Term)> {
        if self.body.is_negated() || table.op(self.body) != Op::Equal {
            return None;
        }
        let [left, right] = table.parts(self.body);
        let is_head = !left.is_negated()
            && matches!(table.op(left), Op::Apply(_))
            && table.arguments(left) == self.variables;
        is_head.then_some((table.op(left), right))
    }

    /// Whether reads alone would not find its instances.
    pub fn needs_matching(&self, table: &Table) -> bool {
        let is_array = |&it: &Term| table.array_parts(table.sort(it)).is_some();
        self.variables.iter().any(is_array) || self.patterns.iter().any(|it| it.kind < Kind::Store)
    }
}

/// The open terms within `root`, itself included, from left to right.
pub fn open_parts(table: &Table, root: Term) -> Vec<Term> {
    let (mut parts, mut seen, mut todo) = (Vec::new(), FxHashSet::default(), vec![root]);
    while let Some(term) = todo.pop() {
        if table.is_open(term) && seen.insert(term.positive()) {
            parts.push(term.positive());
            todo.extend(table.arguments(term).iter().rev());
        }
    }
    parts
}

/// Whether a literal is a quantifier that is not negated and has no range.
pub fn is_unranged(table: &Table, literal: Term) -> bool {
    let (op, captured) = (table.op(literal), table.arguments(literal).len());
    !literal.is_negated()
        && matches!(op, Op::Forall { .. })
        && range_of(table, op, captured).is_none()
}

/// The ends of a quantifier's range, in terms of its arguments.
pub fn ends_of(table: &mut Table, quantifier: Term) -> Option<[Term; 2]> {
    let captured = table.arguments(quantifier).to_vec();
    let (low, high) = range_of(table, table.op(quantifier), captured.len())?;
    Some([low, high].map(|end| substitute(table, end, &captured)))
}

/// A literal under which the value needs no application of `function`.
pub fn base_case(table: &Table, function: Op, value: Term) -> Option<Term> {
    let recurs = |term: Term| {
        let parts = open_parts(table, term);
        parts.into_iter().any(|part| table.op(part) == function)
    };
    match (table.op(value), table.arguments(value)) {
        _ if !recurs(value) => None,
        (Op::Ite, &[test, yes, no]) if !recurs(yes) || !recurs(no) => {
            Some(test.negated_if(recurs(yes)))
        }
        (Op::And, &[first, ..]) if !recurs(first) => Some(!first),
        _ => None,
    }
}

impl Solver {
    pub(super) fn schema(&mut self, quantifier: Term) -> Rc<Schema> {
        if let Some(known) = self.quantifiers.schemas.get(&quantifier) {
            return Rc::clone(known);
        }
        let (scope, body, captured) = self.open_quantifier(quantifier);
        let table = &mut self.cx.table;
        let variables = bound_variables(table, scope, captured.len());
        let mut schema = Schema {
            positions: variables.iter().copied().zip(0..).collect(),
            variables,
            body: substitute(table, body, &captured),
            patterns: Vec::new(),
        };
        let mut bodies = vec![(schema.body, 0)];
        while let Some((body, nesting)) = bodies.pop() {
            for term in open_parts(table, body) {
                let (op, mut arguments) = (table.op(term), table.arguments(term).to_vec());
                let kind = match op {
                    Op::Apply(_) => Kind::Application,
                    Op::Multiply | Op::Div | Op::Mod if is_unknown(table, term) => Kind::Operation,
                    Op::Store => Kind::Store,
                    Op::Select => Kind::Read,
                    Op::Forall { body, .. } if nesting < DEEPEST_NESTING => {
                        bodies.push((substitute(table, body, &arguments), nesting + 1));
                        arguments = ends_of(table, term).map(Vec::from).unwrap_or_default();
                        Kind::Range
                    }
                    _ => continue,
                };
                let parts = arguments.iter().flat_map(|&it| open_parts(table, it));
                let variables: Vec<usize> = parts.filter_map(|it| schema.position(it)).collect();
                self.cx.budget.spend(20 + variables.len());
                if !variables.is_empty() {
                    schema.patterns.push(Pattern {
                        kind,
                        op,
                        arguments,
                        variables,
                        is_inner: nesting > 0,
                    });
                }
            }
        }
        schema.patterns.sort_by_key(|pattern| pattern.kind);
        self.grow();
        let schema = Rc::new(schema);
        (self.quantifiers.schemas).insert(quantifier, Rc::clone(&schema));
        schema
    }

    /// The term as a sum, where a choice between a numeral and something else is taken for the
    /// latter. So `max(j, 0) + 1` can be solved for `j`; evaluation judges the result.
    pub(super) fn roughly(&mut self, term: Term) -> Linear {
        let mut sum = self.arith.linearizer.of(&self.cx.table, term);
        for _ in 0..DEEPEST_CHOICE {
            let table = &self.cx.table;
            let branch = |choice: Term| match (table.op(choice), table.arguments(choice)) {
                _ if table.sort(choice) != Sort::INT || !table.is_open(choice) => None,
                (Op::Ite, &[_, yes, no]) if table.as_numeral(yes).is_some() => Some(no),
                (Op::Ite, &[_, yes, no]) if table.as_numeral(no).is_some() => Some(yes),
                _ => None,
            };
            let mut parts = sum.terms.iter().enumerate();
            let Some((index, branch)) = parts.find_map(|(i, it)| Some((i, branch(it.0)?))) else {
                break;
            };
            let (_, factor) = sum.terms.remove(index);
            sum.add(&self.arith.linearizer.of(table, branch), &factor);
        }
        sum
    }
}
