//! Candidates that the states of real runs suggest, at any site.

use std::collections::{BTreeMap, BTreeSet};

use pasver_interpreter::{Value, real_of};
use pasver_semantics::{Comparison, Expr, Int, LENGTH, Logic, Place, Selector};

use super::segments::{families, for_all_of};
use super::thresholds::Thresholds;
use crate::expressions::build;
use crate::sites::clause::{Clause, Proposals};
use crate::sites::linear::Atom;
use crate::sites::samples::Witnesses;
use crate::sites::{Site, leaves};

/// The most rows and columns of a table of cases.
const MOST_CASES: usize = 64;
const MOST_COLUMNS: usize = 6;
/// The most families of elements at one site, and the most bounds on either side of one.
const MOST_FAMILIES: usize = 6;
const MOST_ELEMENT_BOUNDS: usize = 4;

/// The scalars at a place in a value, whatever its subscripts.
fn scalars(value: &Value, path: &[Selector], found: &mut Vec<Int>) {
    match (value, path) {
        (Value::Scalar(number), []) => found.push(*number),
        (_, [Selector::Field(index, _), rest @ ..]) => {
            scalars(value.part(*index as Int), rest, found)
        }
        (Value::Parts(parts), [Selector::Index(_), rest @ ..]) => parts
            .values()
            .take(256)
            .for_each(|it| scalars(it, rest, found)),
        _ => {}
    }
}

fn extremes(site: &Site, place: &Place) -> Option<(Int, Int)> {
    let mut found = Vec::new();
    for value in site
        .samples
        .all
        .iter()
        .filter_map(|it| it.now.get(&place.variable))
    {
        scalars(value, &place.path, &mut found);
    }
    Some((*found.iter().min()?, *found.iter().max()?))
}

fn wholes(site: &Site) -> Vec<Place> {
    site.changed
        .iter()
        .map(|&it| build::whole(site.program, it))
        .collect()
}

/// Bounds on all elements of an array, and how long the rows of an array are.
pub fn elements(site: &mut Site, others: &[Atom], thresholds: &Thresholds, out: &mut Proposals) {
    let (program, types) = (site.program, &site.program.types);
    let mut all = Vec::from_iter(wholes(site).into_iter().flat_map(|it| families(site, it)));
    all.retain(|it| types.precision(it.ty).is_some());
    for family in all.iter().take(MOST_FAMILIES) {
        let bounded = |site: &Site, op, limit: Expr| {
            for_all_of(site, family, |it| {
                Some(build::compare(op, build::read(it), limit))
            })
        };
        let is_length = matches!(program.steps(family).last(),
            Some((ty, Selector::Field(LENGTH, _))) if types.sequence(ty).is_some());
        for &other in others.iter().filter(|_| is_length) {
            if types.precision(site[other].ty).is_some() {
                let ladder = [Comparison::Equal, Comparison::AtLeast]
                    .map(|op| bounded(site, op, site[other].clone()));
                out.facts(site, None, ladder.into_iter().flatten());
            }
        }
        let Some((least, greatest)) = extremes(site, family) else {
            continue;
        };
        let (low, high) = types.bounds(family.ty);
        let limits = BTreeSet::from_iter(thresholds.around(Some((least, greatest))));
        let below = limits.iter().rev().filter(|&&it| low < it && it <= least);
        let above = limits.iter().filter(|&&it| greatest <= it && it < high);
        for (op, mut limits) in [
            (Comparison::AtLeast, Vec::from_iter(below)),
            (Comparison::AtMost, Vec::from_iter(above)),
        ] {
            // Each rung costs a question with a quantifier. Zero is the likeliest bound.
            let mut rank = 0..;
            limits.retain(|&&it| rank.next() < Some(MOST_ELEMENT_BOUNDS) || it == 0);
            let ladder = limits
                .into_iter()
                .filter_map(|&it| bounded(site, op, build::constant(it, family.ty)));
            out.facts(site, None, Vec::from_iter(ladder));
        }
    }
}

/// Whole numbers between which a real has stayed.
pub fn reals(site: &mut Site, out: &mut Proposals) {
    let (program, types) = (site.program, &site.program.types);
    let all = wholes(site).into_iter().flat_map(|it| leaves(program, it));
    for place in Vec::from_iter(all.filter(|it| types.is_real(it.ty))) {
        let (least, greatest) =
            extremes(site, &place).map_or((1.0, 0.0), |it| (real_of(it.0), real_of(it.1)));
        for (op, sign, seen) in [
            (Comparison::AtLeast, -1.0, -least),
            (Comparison::AtMost, 1.0, greatest),
        ] {
            let limits = [seen.ceil(), 0.0, 1.0, (2.0 * seen.abs()).ceil() + 8.0, 1e6];
            let limits = BTreeSet::from_iter(
                limits
                    .into_iter()
                    .filter(|it| (seen..=1e6).contains(it))
                    .map(|it| it as Int),
            );
            let bound = |limit| {
                build::compare(
                    op,
                    build::read(place.clone()),
                    build::real(sign as Int * limit, place.ty),
                )
            };
            out.facts(site, None, limits.into_iter().map(bound));
        }
    }
}

/// Where runs have only a few states, the list of them. `others` are further atoms that a state has,
/// and `key` is one that may decide the values of others.
pub fn cases(
    site: &mut Site,
    others: &[Atom],
    key: Option<Atom>,
    seen: &mut Witnesses,
    out: &mut Proposals,
) {
    let count = site.samples.all.len();
    let mut columns: Vec<(Atom, Vec<Int>)> = Vec::new();
    for &atom in site.scalars.iter().chain(others).filter(|_| count > 0) {
        let values = (0..count).map(|sample| seen.value(site, atom, sample));
        if let Some(values) = values
            .collect::<Option<_>>()
            .filter(|_| columns.iter().all(|it| it.0 != atom))
        {
            columns.push((atom, values));
        }
    }
    let mut tables = Vec::new();
    if let Some(key) = columns.iter().find(|it| Some(it.0) == key) {
        for column in columns.iter().filter(|it| it.0 != key.0) {
            let mut by_key = BTreeMap::new();
            let mut pairs = key.1.iter().zip(&column.1);
            if pairs.all(|(key, value)| *by_key.entry(key).or_insert(value) == value) {
                tables.push(vec![key, column]);
            }
        }
    }
    if site.samples.is_complete {
        tables.push(columns.iter().take(MOST_COLUMNS).collect());
    }
    for table in tables {
        let rows = BTreeSet::from_iter(
            (0..count).map(|sample| Vec::from_iter(table.iter().map(|it| it.1[sample]))),
        );
        let case = |row: &Vec<Int>| {
            let equation = |(column, &value): (&&(Atom, _), &Int)| {
                let expr = site[column.0].clone();
                build::compare(
                    Comparison::Equal,
                    expr.clone(),
                    build::constant(value, expr.ty),
                )
            };
            build::conjunction(table.iter().zip(row).map(equation))
        };
        let cases = rows
            .iter()
            .filter(|_| rows.len() <= MOST_CASES)
            .filter_map(case);
        let any = cases.reduce(|a, b| build::logic(Logic::Or, a, b));
        if let Some(atom) = any.and_then(|it| site.any_atom(it)) {
            out.ladder(site, vec![Clause::fact(None, atom)]);
        }
    }
}
