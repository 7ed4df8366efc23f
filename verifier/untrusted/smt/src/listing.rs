//! A model in the form that z3 prints under `:model.v2`, which is the one that Boogie reads.

use pasver_certificates::{Sort, SortKind, Symbol, Table};
use pasver_prover::{Model, Value};

use crate::numeral;

/// One string, with `NAME -> VALUE` for each of the table's first symbols. It leaves out those that
/// take or give arrays.
pub fn model_as_listing(count: usize, table: &Table, model: &Model) -> String {
    let entries = (0..count as u32).filter_map(|index| entry(table, model, Symbol(index)));
    format!("\"{}\"", entries.collect::<String>())
}

fn entry(table: &Table, model: &Model, symbol: Symbol) -> Option<String> {
    let signature = table.signature(symbol);
    let (name, result) = (word(&signature.name), signature.result);
    let otherwise = value(table, result, &Value::plain(table, result))?;
    let mut cases = String::new();
    for (arguments, held) in model.points(symbol) {
        let held = value(table, result, held)?;
        if arguments.is_empty() {
            return Some(format!("{name} -> {held}\n"));
        }
        cases += " ";
        for (&sort, argument) in signature.arguments.iter().zip(arguments) {
            cases += &format!(" {}", value(table, sort, argument)?);
        }
        cases += &format!(" -> {held}\n");
    }
    Some(match signature.arguments[..] {
        [] => format!("{name} -> {otherwise}\n"),
        _ => format!("{name} -> {{\n{cases}  else -> {otherwise}\n}}\n"),
    })
}

fn value(table: &Table, sort: Sort, value: &Value) -> Option<String> {
    match (value, table.sort_kind(sort)) {
        (Value::Bool(truth), _) => Some(truth.to_string()),
        (Value::Int(integer), _) => Some(numeral(integer)),
        (Value::Element(at), SortKind::Named(name)) => Some(format!("{}!val!{at}", word(name))),
        _ => None,
    }
}

/// The form has no quotes, so a name cannot keep what would end it.
fn word(name: &str) -> String {
    let would_end = |c: char| c.is_control() || c.is_whitespace() || "\"\\()".contains(c);
    name.replace(would_end, "_")
}
