//! The specification shows the tables that the reader uses.

use pasver_fpc_syntax::{DIRECTIVES, PREDEFINED, Treatment};
use std::collections::BTreeSet;

const SPECIFICATION: &str = include_str!("../../../../../spec/free-pascal-text.md");

fn quoted(text: &str) -> impl Iterator<Item = &str> {
    text.split('`').skip(1).step_by(2)
}

#[test]
fn each_directive_is_listed_with_its_treatment() {
    let mut in_code = Vec::new();
    for (names, treatment) in DIRECTIVES {
        let class = match treatment {
            Treatment::Modelled(_) => "Modelled",
            Treatment::Harmless | Treatment::HarmlessWith(_) | Treatment::Remark => "Harmless",
            Treatment::Unsupported => "Unsupported",
        };
        in_code.extend(names.split(' ').map(|name| (name, class)));
    }
    let mut in_text = Vec::new();
    for line in SPECIFICATION.lines() {
        if let ["", names, class, ..] = line.split('|').map(str::trim).collect::<Vec<_>>()[..]
            && ["Modelled", "Harmless", "Unsupported"].contains(&class)
        {
            in_text.extend(quoted(names).map(|name| (name, class)));
        }
    }
    in_code.sort();
    in_text.sort();
    assert_eq!(in_code, in_text);
    assert!(in_code.windows(2).all(|pair| pair[0].0 != pair[1].0));
}

#[test]
fn each_predefined_symbol_is_listed() {
    let words: BTreeSet<&str> = SPECIFICATION.split_whitespace().collect();
    for symbol in PREDEFINED.split(' ') {
        assert!(words.contains(symbol), "{symbol}");
    }
}
