//! *Laws*: the items that are quantifiers without a range, such as definitions and rules.
//!
//! They count wherever the focus is. One of the form `f(variables) = value` is unfolded at the
//! applications of `f`.

use pasver_certificates::{Op, Symbol, Table, Term};
use rustc_hash::FxHashMap;

use super::schema::{is_unranged, open_parts};
use super::substitute::substitute;
use crate::context::Terms;
use crate::solver::Solver;

#[derive(Default)]
pub struct Laws {
    pub all: Vec<Term>,
    /// For each symbol, the first law that has the form of its definition.
    pub definitions: FxHashMap<Symbol, Term>,
    /// For each of those laws, the two sides of its equation.
    equations: FxHashMap<Term, [Term; 2]>,
    computable: FxHashMap<Term, bool>,
    /// How many items have been looked at.
    seen: usize,
}

/// The symbol and both sides, if the law's body is `f(bound variables) = value`.
fn equation(table: &Table, law: Term) -> Option<(Symbol, [Term; 2])> {
    let Op::Forall { scope, body } = table.op(law) else {
        return None;
    };
    if body.is_negated() || table.op(body) != Op::Equal {
        return None;
    }
    let sides: [Term; 2] = table.parts(body);
    let bound = table.arguments(law).len() as u32..table.scope_sorts(scope).len() as u32;
    let variables = bound.map(|position| (Op::Variable(scope, position), false));
    let arguments = table.arguments(sides[0]).iter();
    let is_head = variables.eq(arguments.map(|&it| (table.op(it), it.is_negated())));
    match table.op(sides[0]) {
        Op::Apply(symbol) if is_head && !sides[0].is_negated() => Some((symbol, sides)),
        _ => None,
    }
}

/// A literal under which the value needs no application of `function`.
fn base_case(table: &Table, function: Op, value: Term) -> Option<Term> {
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
    /// Takes note of the laws among the items that are new.
    pub(super) fn find_laws(&mut self) {
        let (table, laws) = (&self.cx.table, &mut self.quantifiers.laws);
        let items = &self.focus.items[laws.seen..];
        laws.seen += items.len();
        for &law in items.iter().filter(|&&item| is_unranged(table, item)) {
            laws.all.push(law);
            if let Some((symbol, sides)) = equation(table, law)
                && *laws.definitions.entry(symbol).or_insert(law) == law
            {
                laws.equations.insert(law, sides);
            }
        }
    }

    /// The application that a law defines, as it stands in the body.
    pub(super) fn defined_term(&self, law: Term) -> Option<Term> {
        Some(self.quantifiers.laws.equations.get(&law)?[0])
    }

    /// Whether a term holds no unknown constant, so that unfolding it is computing its value.
    pub(super) fn is_computable(&mut self, root: Term) -> bool {
        let (table, laws) = (&self.cx.table, &mut self.quantifiers.laws);
        let mut todo = vec![root.positive()];
        while let Some(&term) = todo.last() {
            let known = |part: &Term| laws.computable.get(&part.positive()).copied();
            let parts = table.arguments(term);
            if let Some(part) = parts.iter().find(|part| known(part).is_none()) {
                todo.push(part.positive());
                continue;
            }
            let is_determined = match table.op(term) {
                Op::Apply(_) => !parts.is_empty(),
                op => !matches!(op, Op::Witness { .. } | Op::Differ),
            };
            let is_computable = is_determined && parts.iter().all(|it| known(it) == Some(true));
            laws.computable.insert(term, is_computable);
            todo.pop();
        }
        laws.computable[&root.positive()]
    }

    /// Has the search try the case without recursion first, so that models need few unfoldings.
    pub(super) fn prefer_base_case(&mut self, law: Term, bound: &[Term]) {
        let table = &mut self.cx.table;
        if let Some(&[head, value]) = self.quantifiers.laws.equations.get(&law)
            && let Some(test) = base_case(table, table.op(head), value)
        {
            let values = [table.arguments(law), bound].concat();
            let test = substitute(table, test, &values);
            self.encode(test);
            self.order.prefer(test);
        }
    }
}
