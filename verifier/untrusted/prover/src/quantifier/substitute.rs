//! Instances of open terms, made exactly as the checker compares them.

use pasver_certificates::{Op, Scope, Table, Term};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Replaces the first variables by `values`. Later variables stay as they are.
pub fn substitute(table: &mut Table, root: Term, values: &[Term]) -> Term {
    substitute_noting(table, root, values, |_| {})
}

/// The same, telling `note` of the image of each open term that is no variable.
pub fn substitute_noting(
    table: &mut Table,
    root: Term,
    values: &[Term],
    mut note: impl FnMut(Term),
) -> Term {
    let mut done: FxHashMap<Term, Term> = FxHashMap::default();
    let instance = |done: &FxHashMap<Term, Term>, table: &Table, term: Term| {
        let plain = match table.is_open(term) {
            true => *done.get(&term.positive())?,
            false => term.positive(),
        };
        Some(plain.negated_if(term.is_negated()))
    };
    let mut todo = vec![root.positive()];
    while let Some(&term) = todo.last() {
        if instance(&done, table, term).is_some() {
            todo.pop();
            continue;
        }
        let mut arguments: SmallVec<[Term; 4]> = SmallVec::new();
        for &part in table.arguments(term) {
            match instance(&done, table, part) {
                Some(known) => arguments.push(known),
                None => todo.push(part.positive()),
            }
        }
        if arguments.len() == table.arguments(term).len() {
            let result = match table.op(term) {
                Op::Variable(_, position) => *values.get(position as usize).unwrap_or(&term),
                op => {
                    let made = table.make(op, &arguments);
                    note(made);
                    made
                }
            };
            done.insert(term, result);
        }
    }
    instance(&done, table, root).expect("the root is done last")
}

/// The variables of a scope that a quantifier with this many arguments binds.
pub fn bound_variables(table: &mut Table, scope: Scope, captured: usize) -> Vec<Term> {
    let positions = captured as u32..table.scope_sorts(scope).len() as u32;
    positions
        .map(|position| table.make(Op::Variable(scope, position), &[]))
        .collect()
}
