//! One step of a proof, in words.

use std::collections::{BTreeMap, BTreeSet};

use pasaudit::formula::{Printer, bottom_up};
use pascheck::{Op, Ref, Step, Terms};

use super::history::{Clause, History, Origin};

/// How the goal with this clause ends.
pub fn outcome(history: &History, clause: usize, is_brief: bool) -> String {
    match history.clauses[clause].origin {
        Origin::Goal(_, _, Some(cause)) if is_brief || cause == 0 => "proved".to_owned(),
        Origin::Goal(_, _, Some(cause)) if history.clauses[cause].remainder.is_empty() => {
            format!("proved, as [{cause}] contradicts what is assumed")
        }
        Origin::Goal(_, _, Some(cause)) => format!("proved by [{cause}]"),
        _ => "OPEN: not proved, and assumed from here on".to_owned(),
    }
}

/// The clause and its rule, then the argument for it, then what it comes to.
pub fn describe(history: &History, number: usize, printer: &mut Printer) -> Vec<String> {
    let clause = &history.clauses[number];
    let Origin::Step(step) = &clause.origin else {
        return Vec::new();
    };
    let mut lines = match step.rule() {
        "resolve" => case(step, clause, printer),
        "congruence" => congruence(step, printer),
        "residue" => residue(step, &history.terms, printer),
        _ => Vec::new(),
    };
    if !clause.reducers.is_empty() {
        let rest = cases(&clause.remainder, printer);
        lines.push(format!(
            "with {} this leaves {rest}",
            cited(&clause.reducers)
        ));
    }
    let heading = format!(
        "[{number}] {}: {}",
        step.rule(),
        cases(&step.literals, printer)
    );
    let lines = lines.into_iter().map(|line| format!("    {line}"));
    [heading].into_iter().chain(lines).collect()
}

fn cases(literals: &[Ref], printer: &mut Printer) -> String {
    match literals {
        [] => "false".to_owned(),
        &[only] => printer.text(only),
        _ => literals
            .iter()
            .map(|&literal| printer.case(literal))
            .collect::<Vec<_>>()
            .join(" | "),
    }
}

fn cited(clauses: &BTreeSet<usize>) -> String {
    clauses.iter().map(|clause| format!("[{clause}]")).collect()
}

fn suppositions(step: &Step, printer: &mut Printer) -> Vec<String> {
    let literals = step.literals.iter();
    literals
        .map(|&literal| format!("suppose {}", printer.text(!literal)))
        .collect()
}

/// The case in which the clause fails leads to a conflict.
fn case(step: &Step, clause: &Clause, printer: &mut Printer) -> Vec<String> {
    let mut lines = suppositions(step, printer);
    for propagation in &clause.propagations {
        let hint = propagation.hint;
        let with = match propagation.causes.is_empty() {
            true => String::new(),
            false => format!(" with {}", cited(&propagation.causes)),
        };
        lines.push(match propagation.literal {
            Some(literal) => format!("then {}, by [{hint}]{with}", printer.text(literal)),
            None => format!("that contradicts [{hint}]{with}"),
        });
    }
    lines
}

fn congruence(step: &Step, printer: &mut Printer) -> Vec<String> {
    let mut lines = suppositions(step, printer);
    for &[s, t] in step.terms.as_chunks().0 {
        let (s, t) = (printer.operand(s), printer.operand(t));
        lines.push(format!("then {s} equals {t}, as their arguments are equal"));
    }
    lines.push("these equalities contradict each other".to_owned());
    lines
}

/// The negated literals as `less <= more`, with their weights, and what they add up to.
fn residue(step: &Step, terms: &Terms, printer: &mut Printer) -> Vec<String> {
    let weights: Vec<String> = step.weights.iter().map(ToString::to_string).collect();
    let width = weights.iter().map(String::len).max().unwrap_or(0).min(20);
    let (mut lines, mut sum, mut constants) = (Vec::new(), Some(0), BTreeMap::new());
    for ((&literal, weight), shown) in step.literals.iter().zip(&step.weights).zip(weights) {
        let (op, &[s, t]) = terms.term(literal) else {
            unreachable!("the checker has accepted the step");
        };
        let (less, more, gap) = if literal.is_negated() {
            (s, t, 0)
        } else {
            (t, s, 1)
        };
        let relation = match (op, gap) {
            (Op::Equal, _) => "=",
            (_, 0) => "<=",
            _ => "+ 1 <=",
        };
        let [left, right] = [less, more].map(|side| printer.operand(side));
        let word = if lines.is_empty() {
            "suppose"
        } else {
            "    and"
        };
        lines.push(format!(
            "{word} {shown:>width$} times  {left} {relation} {right}"
        ));
        let [less, more] = [less, more].map(|side| constant_part(terms, side, &mut constants));
        sum = sum.and_then(|sum: i128| {
            let difference = less?.checked_sub(more?)?.checked_add(gap)?;
            sum.checked_add(difference.checked_mul(weight.try_into().ok()?)?)
        });
    }
    let residue = sum.map_or("a positive number".to_owned(), |sum| sum.to_string());
    lines.push(format!("these add up to {residue} <= 0, which is false"));
    lines
}

/// The term's value when every unknown is 0, if the numbers are small.
fn constant_part(
    terms: &Terms,
    root: Ref,
    values: &mut BTreeMap<Ref, Option<i128>>,
) -> Option<i128> {
    let parts = |term| match terms.term(term) {
        (Op::Add | Op::Subtract, all) => all.to_vec(),
        (Op::Multiply, both) if both.iter().any(|&part| terms.numeral(part).is_some()) => {
            both.to_vec()
        }
        _ => Vec::new(),
    };
    bottom_up(root, values, parts, |term, known| {
        match (terms.term(term).0, &parts(term)[..]) {
            _ if let Some(value) = terms.numeral(term) => value.try_into().ok(),
            (Op::Subtract, [s, t]) => known[s]?.checked_sub(known[t]?),
            (Op::Multiply, [s, t]) => known[s]?.checked_mul(known[t]?),
            (_, all) => all
                .iter()
                .try_fold(0i128, |sum, part| sum.checked_add(known[part]?)),
        }
    });
    values[&root]
}
