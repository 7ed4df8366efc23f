//! Notes for failures that come from where Pascal-F differs from what people expect.

use std::collections::BTreeSet;

use pasver_certificates::{Op, Table, Term};
use pasver_prover::{Model, Value};
use pasver_semantics::{BlockId, Expr, ExprKind, Logic, Statement};

use pasver_notes::Note;
use pasver_vcgen::{Loaded, NEGATIVE_MOD};

use super::wording::excerpt;

/// The check lies in the right operand of a connective whose left one looks like its guard.
pub fn eager_operand(loaded: &Loaded, block: BlockId, note: &Note) -> Option<String> {
    let program = &loaded.program;
    let statements = Statement::all_within(&program[block].body);
    let mut operands = statements.iter().flat_map(|it| it.operands());
    let operand = operands.find(|it| it.span.holds(note.span) && note.span.end <= it.span.end)?;
    let mut checked = operand.places();
    checked.retain(|place| note.span.holds(place.span));
    let is_guard = |left: &Expr| {
        let tested = program.mentions(left);
        checked.iter().any(|place| tested.contains(&place.variable))
    };
    let mut found = None;
    operand.walk(&mut |part| {
        if let ExprKind::Logic(op, left, right) = &part.kind
            && right.span.holds(note.span)
            && is_guard(left)
        {
            found = Some((*op, left.span));
        }
    });
    let (op, left) = found?;
    let left = excerpt(loaded, left);
    let (word, arms) = match op {
        Logic::And => ("and", "then … else false"),
        Logic::Or => ("or", "then true else …"),
        Logic::Implies => ("implies", "then … else true"),
    };
    Some(format!(
        "`{word}` evaluates both operands, so `{left}` guards nothing; `(if {left} {arms})` would"
    ))
}

/// The goal depends on a `mod` that has a negative operand in this case.
pub fn negative_mod(table: &Table, model: &Model, terms: &BTreeSet<Term>) -> Option<String> {
    let is_mod = |&&term: &&Term| {
        matches!(table.op(term), Op::Apply(symbol) if table.signature(symbol).name == NEGATIVE_MOD)
            && !table.is_open(term)
    };
    let mut operands = terms
        .iter()
        .filter(is_mod)
        .flat_map(|&it| table.arguments(it));
    operands.find_map(|&operand| match model.evaluate(table, operand)? {
        Value::Int(value) if value < 0.into() => Some(format!(
            "an operand of `mod` is {value} here, and `mod` of a negative number can be any integer"
        )),
        _ => None,
    })
}
