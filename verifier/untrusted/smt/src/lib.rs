//! Writes goals, models and other responses as SMT-LIB. Nothing here is trusted.

mod core;
mod goals;
mod labels;
mod listing;
mod model;
mod text;

use pasver_certificates::{BigInt, Sort, SortKind, Table};

pub use core::used_items;
pub use goals::goals_script;
pub use labels::decisive_literals;
pub use listing::model_as_listing;
pub use model::{model_of_first, model_text, value_text};
pub use text::{on_one_line, symbol_text};

fn numeral(value: &BigInt) -> String {
    match *value < BigInt::ZERO {
        true => format!("(- {})", value.magnitude()),
        false => value.to_string(),
    }
}

/// A sort, with `named` giving the text of each named sort.
fn sort_text(table: &Table, sort: Sort, named: &dyn Fn(Sort, &str) -> String) -> String {
    match table.sort_kind(sort) {
        SortKind::Bool => "Bool".to_owned(),
        SortKind::Int => "Int".to_owned(),
        SortKind::Named(name) => named(sort, name),
        SortKind::Array(index, element) => {
            let [index, element] = [index, element].map(|&part| sort_text(table, part, named));
            format!("(Array {index} {element})")
        }
    }
}
