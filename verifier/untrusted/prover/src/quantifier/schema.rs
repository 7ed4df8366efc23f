//! What is worked out once about a quantifier, for all values that it may capture.
//!
//! Quantifiers that stand directly within each other count as one, which binds all their variables.
//! A variable that the body's premise equates with a term is not matched, but given that term.

use std::ops::Range;
use std::rc::Rc;

use pasver_certificates::{Op, Sort, Table, Term};
use rustc_hash::FxHashSet;

use super::cells;
use super::pattern::{Pattern, Slots, Sum};
use super::substitute::substitute;
use super::triggers::Trigger;
use crate::arith::is_unknown;
use crate::context::{Terms, conjuncts};
use crate::model::range_of;
use crate::number::Int;
use crate::solver::Solver;
use crate::tuning::patterns::{DEEPEST_NESTING, MOST_PARTS};

/// The kinds of part, in the order in which they get to bind a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Application,
    /// A product, quotient or remainder.
    Operation,
    Store,
    /// The two ends of an inner quantifier's range.
    Range,
    Read,
    /// A comparison. It is solved for the value at which it only just counts against the body.
    Limit,
}

/// A term of the body that can bind variables.
pub struct Part {
    pub kind: Kind,
    pub term: Term,
    /// One pattern; two for the ends of a range, or for the sides of an equation that is no sum.
    pub patterns: Vec<Pattern>,
    /// The bound variables in it.
    pub slots: Slots,
    /// Whether it stands in an inner quantifier's body.
    pub is_inner: bool,
}

/// Where a variable gets its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Variable {
    Slot(usize),
    /// From the definition with this number.
    Defined(usize),
}

pub struct Schema {
    /// Schemas are numbered in the order in which they are made.
    pub number: usize,
    /// The slots of the bound variables. Those before them are captured.
    pub bound: Range<usize>,
    /// The sorts of the captured and the bound variables.
    pub sorts: Vec<Sort>,
    pub slot_count: usize,
    /// The innermost body, and its variables.
    pub body: Term,
    body_variables: Vec<Variable>,
    /// The variables that the quantifiers bind, from the outermost on.
    pub bound_variables: Vec<Variable>,
    /// Positions among the body's variables, each with a term over slots and earlier ones.
    pub defined: Vec<(usize, Term)>,
    pub has_range: bool,
    /// In order of kind.
    pub parts: Vec<Part>,
    pub triggers: Vec<Trigger>,
    /// Whether the triggers were given, or are those for cells.
    pub is_guided: bool,
    /// Whether it is about `acyclic`, `reach` or `size` in all maps.
    pub is_law_of_cells: bool,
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

/// The open comparisons of a body, as the literals that would help to make it false.
fn falsifiers(table: &Table, body: Term) -> Vec<Term> {
    let (mut found, mut seen, mut todo) = (Vec::new(), FxHashSet::default(), vec![!body]);
    while let Some(literal) = todo.pop() {
        if !table.is_open(literal) || !seen.insert(literal) {
            continue;
        }
        let signed = |&part: &Term| part.negated_if(literal.is_negated());
        match (table.op(literal), table.arguments(literal)) {
            (Op::And, parts) => todo.extend(parts.iter().rev().map(signed)),
            (Op::Ite, [test, yes, no]) => todo.extend([signed(no), signed(yes), !*test, *test]),
            (Op::Equal, &[a, b]) if table.sort(a) == Sort::BOOL => todo.extend([a, !a, b, !b]),
            (Op::Equal | Op::AtMost, _) => found.push(literal),
            _ => {}
        }
    }
    found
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

impl Schema {
    fn new(table: &Table, quantifier: Term, number: usize) -> Schema {
        let (op, captured) = (table.op(quantifier), table.arguments(quantifier).len());
        let Op::Forall { scope, body } = op else {
            unreachable!("only quantifiers are passed");
        };
        let sorts = table.scope_sorts(scope).to_vec();
        Schema {
            number,
            bound: captured..sorts.len(),
            slot_count: sorts.len(),
            body,
            body_variables: (0..sorts.len()).map(Variable::Slot).collect(),
            bound_variables: (captured..sorts.len()).map(Variable::Slot).collect(),
            defined: Vec::new(),
            sorts,
            has_range: range_of(table, op, captured).is_some(),
            parts: Vec::new(),
            triggers: Vec::new(),
            is_guided: false,
            is_law_of_cells: false,
        }
    }

    /// Takes in the quantifier that is the whole body, if there is one and it captures only variables.
    fn take_in_body(&mut self, table: &Table) -> Option<()> {
        let Op::Forall { scope, body } = table.op(self.body) else {
            return None;
        };
        let slot = |&argument: &Term| match table.op(argument) {
            Op::Variable(_, at) if !argument.is_negated() => Some(self.body_variables[at as usize]),
            _ => None,
        };
        let captured = table.arguments(self.body).iter().map(slot);
        let captured = captured.collect::<Option<Vec<Variable>>>();
        self.body_variables = captured.filter(|_| !self.body.is_negated())?;
        for &sort in &table.scope_sorts(scope)[self.body_variables.len()..] {
            self.body_variables.push(Variable::Slot(self.sorts.len()));
            self.bound_variables.push(Variable::Slot(self.sorts.len()));
            self.sorts.push(sort);
        }
        (self.bound.end, self.slot_count) = (self.sorts.len(), self.sorts.len());
        self.body = body;
        Some(())
    }

    /// Takes the equations without which the body is true for definitions, as long as they form no
    /// circle. The slots of their variables go.
    fn find_definitions(&mut self, table: &Table) {
        let mut mentioned = FxHashSet::default();
        for premise in conjuncts(table, &[!self.body]) {
            let (Op::Equal, &[left, right]) = (table.op(premise), table.arguments(premise)) else {
                continue;
            };
            for (variable, value) in [(left, right), (right, left)] {
                if let Op::Variable(_, position) = table.op(variable)
                    && !premise.is_negated()
                    && !variable.is_negated()
                    && !mentioned.contains(&variable)
                    && let Variable::Slot(slot) = self.body_variables[position as usize]
                    && self.bound.contains(&slot)
                    && let parts = open_parts(table, value)
                    && !parts.contains(&variable)
                {
                    mentioned.extend(parts);
                    self.define(slot, position as usize, value);
                    break;
                }
            }
        }
    }

    fn define(&mut self, slot: usize, position: usize, value: Term) {
        for variable in self
            .body_variables
            .iter_mut()
            .chain(&mut self.bound_variables)
        {
            *variable = match *variable {
                Variable::Slot(own) if own == slot => Variable::Defined(self.defined.len()),
                Variable::Slot(own) if own > slot => Variable::Slot(own - 1),
                other => other,
            };
        }
        self.defined.push((position, value));
        self.sorts.remove(slot);
        (self.bound.end, self.slot_count) = (self.sorts.len(), self.sorts.len());
    }

    /// The values of the innermost body's variables. A defined one has its definition.
    pub fn body_values(&self, table: &Table, quantifier: Term, bound: &[Term]) -> Vec<Term> {
        let captured = table.arguments(quantifier);
        let value = |variable: &Variable| match *variable {
            Variable::Slot(slot) if slot < captured.len() => captured[slot],
            Variable::Slot(slot) => bound[slot - captured.len()],
            Variable::Defined(number) => self.defined[number].1,
        };
        self.body_variables.iter().map(value).collect()
    }

    fn add_part(&mut self, kind: Kind, term: Term, patterns: Vec<Pattern>, is_inner: bool) {
        let mut slots: Slots = (patterns.iter().flat_map(|it| it.slots(&self.bound))).collect();
        slots.sort_unstable();
        slots.dedup();
        let is_known = |other: &Part| other.kind == kind && other.patterns == patterns;
        if !slots.is_empty() && !self.parts.iter().any(is_known) {
            self.parts.push(Part {
                kind,
                term,
                patterns,
                slots,
                is_inner,
            });
        }
    }
}

impl Solver {
    /// The schema of a closed quantifier. With `is_whole`, inner quantifiers are not taken in.
    pub(super) fn schema(&mut self, quantifier: Term, is_whole: bool) -> Rc<Schema> {
        let table = &self.cx.table;
        let captured = table.arguments(quantifier).len();
        let key = (table.op(quantifier), captured, is_whole);
        if let Some(known) = self.quantifiers.schemas.get(&key) {
            return Rc::clone(known);
        }
        let mut schema = Schema::new(table, quantifier, self.quantifiers.schemas.len());
        let guides = &self.quantifiers.guides;
        while !is_whole
            && (guides.get(&schema.body)).is_none_or(|guide| guide.patterns.is_empty())
            && schema.take_in_body(table).is_some()
        {}
        if !is_whole && !schema.has_range && !guides.contains_key(&schema.body) {
            schema.find_definitions(table);
        }
        let slot = |variable: &Variable| match *variable {
            Variable::Slot(slot) => Pattern::Slot(slot),
            Variable::Defined(_) => Pattern::Any,
        };
        let mut variables = Vec::from_iter(schema.body_variables.iter().map(slot));
        for &(position, value) in &schema.defined {
            variables[position] = self.operand(value, &variables);
        }
        let body = schema.body;
        self.add_parts(&mut schema, body, &variables, 0);
        self.add_limits(&mut schema, &variables);
        schema.parts.sort_by_key(|part| part.kind);
        if self.quantifiers.has_cells() && cells::is_over_cells(&self.cx.table, quantifier) {
            schema.is_law_of_cells = schema.bound.clone().any(|it| schema.sorts[it] != Sort::INT);
            schema.triggers = cells::choose_triggers(&self.cx.table, &schema);
            schema.is_guided = !schema.triggers.is_empty();
        }
        if !schema.is_guided {
            self.choose_triggers(&mut schema, &variables);
        }
        self.grow();
        let schema = Rc::new(schema);
        self.quantifiers.schemas.insert(key, Rc::clone(&schema));
        schema
    }

    fn add_parts(&mut self, schema: &mut Schema, body: Term, variables: &[Pattern], depth: usize) {
        for term in open_parts(&self.cx.table, body) {
            self.cx.budget.spend(10);
            let table = &self.cx.table;
            let kind = match table.op(term) {
                _ if schema.parts.len() >= MOST_PARTS => return,
                Op::Apply(_) => Kind::Application,
                Op::Multiply | Op::Div | Op::Mod if is_unknown(table, term) => Kind::Operation,
                Op::Store => Kind::Store,
                Op::Select => Kind::Read,
                Op::Forall { .. } if depth < DEEPEST_NESTING => {
                    self.add_inner_parts(schema, term, variables, depth);
                    continue;
                }
                _ => continue,
            };
            let pattern = self.pattern(term, variables);
            schema.add_part(kind, term, vec![pattern], depth > 0);
        }
    }

    fn add_inner_parts(
        &mut self,
        schema: &mut Schema,
        term: Term,
        outer: &[Pattern],
        depth: usize,
    ) {
        let (scope, body, captured) = self.open_quantifier(term);
        let mut variables = Vec::from_iter(captured.iter().map(|&it| self.operand(it, outer)));
        for _ in captured.len()..self.cx.table.scope_sorts(scope).len() {
            variables.push(Pattern::Slot(schema.slot_count));
            schema.slot_count += 1;
        }
        if let Some((low, high)) = range_of(&self.cx.table, self.cx.table.op(term), captured.len())
        {
            let ends = [low, high].map(|end| self.pattern(end, &variables));
            schema.add_part(Kind::Range, term, ends.into(), depth > 0);
        }
        self.add_parts(schema, body, &variables, depth + 1);
    }

    /// The pattern of a term that stands as an argument, where a formula cannot be matched.
    fn operand(&mut self, term: Term, variables: &[Pattern]) -> Pattern {
        let table = &self.cx.table;
        let is_variable = !term.is_negated() && matches!(table.op(term), Op::Variable(..));
        match table.is_open(term) {
            false => Pattern::Closed(term),
            true if table.sort(term) == Sort::BOOL && !is_variable => Pattern::Any,
            true => self.pattern(term, variables),
        }
    }

    fn add_limits(&mut self, schema: &mut Schema, variables: &[Pattern]) {
        for literal in falsifiers(&self.cx.table, schema.body) {
            let table = &mut self.cx.table;
            let (sides, is_equation) = (table.parts::<2>(literal), table.op(literal) == Op::Equal);
            if schema.parts.len() >= MOST_PARTS || (is_equation && literal.is_negated()) {
                continue;
            }
            if table.sort(sides[0]) != Sort::INT {
                let sides = sides.map(|side| self.pattern(side, variables));
                schema.add_part(Kind::Limit, literal, sides.into(), false);
                continue;
            }
            let difference = table.make(Op::Subtract, &sides);
            if let Pattern::Sum(sum) = self.pattern(difference, variables) {
                let constant = &sum.constant - &Int::Small(literal.is_negated().into());
                let pattern = Pattern::Sum(Sum { constant, ..sum });
                schema.add_part(Kind::Limit, literal, vec![pattern], false);
            }
        }
    }
}
