//! The answer to `get-model`.

use pasver_certificates::{Sort, SortKind, Symbol, Table};
use pasver_prover::{Model, Value};

use crate::text::{sort_symbol_text, symbol_text};
use crate::{numeral, sort_text};

fn sort_name(table: &Table, sort: Sort) -> String {
    sort_text(table, sort, &|_, name| sort_symbol_text(name))
}

/// A value of the sort, as a term.
pub fn value_text(table: &Table, sort: Sort, value: &Value) -> String {
    match (value, table.sort_kind(sort)) {
        (Value::Bool(truth), _) => truth.to_string(),
        (Value::Int(integer), _) => numeral(integer),
        (Value::Element(number), SortKind::Named(name)) => {
            let element = symbol_text(&format!("@{name}_{number}"));
            format!("(as {element} {})", sort_name(table, sort))
        }
        (Value::Array(array), &SortKind::Array(index, element)) => {
            let mut text = "(store ".repeat(array.entries.len());
            let default = value_text(table, element, &array.default);
            text += &format!("((as const {}) {default})", sort_name(table, sort));
            for (at, held) in &array.entries {
                let (at, held) = (
                    value_text(table, index, at),
                    value_text(table, element, held),
                );
                text += &format!(" {at} {held})");
            }
            text
        }
        _ => unreachable!("a model's values have their symbols' sorts"),
    }
}

fn definition(table: &Table, model: &Model, symbol: Symbol) -> String {
    let signature = table.signature(symbol);
    let sorts = || signature.arguments.iter().copied().enumerate();
    let parameters = sorts().map(|(i, sort)| format!("(x!{i} {})", sort_name(table, sort)));
    let (mut cases, mut depth) = (String::new(), 0);
    let mut otherwise = &Value::plain(table, signature.result);
    for (arguments, result) in model.points(symbol) {
        let test = |(i, sort)| format!("(= x!{i} {})", value_text(table, sort, &arguments[i]));
        let tests: Vec<String> = sorts().map(test).collect();
        let condition = match &tests[..] {
            [] => {
                otherwise = result;
                continue;
            }
            [only] => only.clone(),
            _ => format!("(and {})", tests.join(" ")),
        };
        let result = value_text(table, signature.result, result);
        cases += &format!("\n    (ite {condition} {result} ");
        depth += 1;
    }
    format!(
        "  (define-fun {} ({}) {} {cases}{}{})\n",
        symbol_text(&signature.name),
        parameters.collect::<Vec<_>>().join(" "),
        sort_name(table, signature.result),
        value_text(table, signature.result, otherwise),
        ")".repeat(depth),
    )
}

/// A `define-fun` for each symbol of the table, all in one pair of parentheses.
pub fn model_text(table: &Table, model: &Model) -> String {
    model_of_first(table.signatures().len(), table, model)
}

/// As [`model_text`], for the table's first symbols alone.
pub fn model_of_first(count: usize, table: &Table, model: &Model) -> String {
    let symbols = (0..count as u32).map(Symbol);
    let definitions: String = symbols.map(|s| definition(table, model, s)).collect();
    format!("(\n{definitions})\n")
}
