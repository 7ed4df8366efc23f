//! The stretches of an array that a loop has been through.

use pasver_semantics::{
    Arithmetic, Expr, Int, LENGTH, LoopKind, Place, Selector, StatementKind, Tag, Type, TypeId,
    VariableId, unsealed,
};

use super::motion::{counters, through_copies};
use crate::expressions::build;
use crate::sites::Site;
use crate::sites::linear::Linear;
use crate::sites::loops::LoopSite;

/// The least and the greatest subscript.
pub type Range = (Expr, Expr);

pub fn index_type(site: &Site, place: &Place, position: usize) -> Option<TypeId> {
    let (container, _) = site.program.steps(place).nth(position)?;
    match site.program.types[container] {
        Type::Array { index, .. } => Some(index),
        _ => None,
    }
}

pub fn whole_range(site: &Site, index: TypeId) -> Range {
    let (low, high) = site.program.types.bounds(index);
    (build::constant(low, index), build::constant(high, index))
}

/// The subscripts that exist at `position`. Those of a sequence end with its length.
fn extent(site: &Site, place: &Place, position: usize) -> Option<Range> {
    let (program, index) = (site.program, index_type(site, place, position)?);
    let outer = position
        .checked_sub(1)
        .map(|it| build::prefix(program, place, it));
    let Some((outer, sequence)) =
        outer.and_then(|it| Some((it.clone(), program.types.sequence(it.ty)?)))
    else {
        return Some(whole_range(site, index));
    };
    let length = build::read(build::select(
        program,
        outer,
        Selector::Field(LENGTH, Tag::Ignored),
    ));
    let last = match sequence.first() {
        0 => build::arithmetic(Arithmetic::Subtract, length, build::number(1)),
        _ => length,
    };
    Some((build::number(sequence.first()), last))
}

/// The first and last value of a FOR loop within this one that counts with the variable.
fn inner_count(site: &LoopSite, counted: VariableId) -> Option<(Expr, Expr, bool)> {
    site.steps()[1..]
        .iter()
        .find_map(|step| match &step.statement.kind {
            StatementKind::Loop(it) => match it.kind {
                LoopKind::For {
                    variable,
                    is_upward,
                    ..
                } if variable == counted => {
                    let [first, last] = [0, 1].map(|it| site.localised(&step.operands[it]));
                    Some((first, last, is_upward))
                }
                _ => None,
            },
            _ => None,
        })
}

/// The forms that may mark how far a subscript has got, each with the sign of its movement.
fn edges(site: &mut LoopSite, subscript: &Expr) -> Vec<(Linear, Int)> {
    let is_inner = |place: &Place| inner_count(site, place.variable).is_some();
    if !site.changes(subscript) || subscript.place().is_some_and(is_inner) {
        return Vec::new();
    }
    let finished = build::rewrite(subscript, &mut |part| {
        if let Some((_, last, _)) = part.place().and_then(|it| inner_count(site, it.variable)) {
            *part = last;
        }
    });
    let Some(form) = site.linear(&finished) else {
        return Vec::new();
    };
    let (counters, mut edges) = (counters(site), Vec::new());
    for form in [through_copies(site, &form), form] {
        let signs = counters
            .iter()
            .map(|it| (it.step * form.coefficient(it.atom)).signum());
        let mut signs: Vec<Int> = signs.filter(|&sign| sign != 0).collect();
        if signs.is_empty() && site.form_changes(&form) {
            signs = vec![1, -1];
        }
        edges.extend(signs.into_iter().map(|sign| (form.clone(), sign)));
    }
    // A ring is filled as far as its count.
    if edges
        .iter()
        .all(|it| it.0.atoms().all(|atom| !site.is_control(atom)))
    {
        let rising = counters.iter().filter(|it| it.step == 1).take(3);
        edges.extend(rising.map(|it| (it.progress(), 1)));
    }
    edges.sort();
    edges.dedup();
    edges
}

/// Ladders of ranges that the subscript at `position` may have covered, the longest first: from
/// the end of the array, and from where the subscript began.
pub fn covered(site: &mut LoopSite, place: &Place, position: usize) -> Vec<Vec<Range>> {
    let (Selector::Index(subscript), Some(index)) =
        (&place.path[position], index_type(site, place, position))
    else {
        return Vec::new();
    };
    let (low, high) = site.program.types.bounds(index);
    let mut ladders = Vec::new();
    for (edge, sign) in edges(site, subscript) {
        let end = Linear::number(if sign > 0 { low } else { high });
        let start = site.at_entry(&edge);
        let (mut from_end, mut from_start) = (Vec::new(), Vec::new());
        for lag in 0..3 {
            let range = |from: &Linear| {
                let (from, to) = (
                    site.ordinal(from, index)?,
                    site.ordinal(&edge.offset(-sign * lag), index)?,
                );
                Some(if sign > 0 { (from, to) } else { (to, from) })
            };
            from_end.extend(range(&end));
            let start = start.as_ref().map(|it| it.offset(sign * (1 - lag)));
            // Within an inner loop, or before its write, a FOR loop lags but starts as ever.
            let is_counted = start.as_ref().is_some_and(|it| it.terms.is_empty());
            let start = start.map(|it| it.offset(if is_counted { sign * lag } else { 0 }));
            from_start.extend(start.filter(|it| *it != end).and_then(|it| range(&it)));
        }
        ladders.extend([from_end, from_start]);
    }
    ladders
}

/// A fact about each element of a family of places. The subscript at `position` runs over `range`,
/// and every other that changes runs over all that it can.
pub fn for_each(
    site: &LoopSite,
    place: &Place,
    chosen: Option<(usize, &Range)>,
    fact: impl FnOnce(Place) -> Option<Expr>,
) -> Option<Expr> {
    let range_at = |element: &Place, position: usize| {
        let subscript = place.path[position].subscript()?;
        let count = subscript
            .place()
            .and_then(|it| inner_count(site, it.variable));
        match (chosen, count) {
            (Some((at, range)), _) if at == position => Some(range.clone()),
            (Some(_), _) if !site.changes(subscript) => None,
            (Some(_), Some((first, last, is_upward)))
                if !site.changes(&first) && !site.changes(&last) =>
            {
                Some(if is_upward {
                    (first, last)
                } else {
                    (last, first)
                })
            }
            _ => extent(site, element, position),
        }
    };
    quantified(site, place, range_at, fact)
}

/// A fact about all elements of a family of places.
pub fn for_all_of(
    site: &Site,
    place: &Place,
    fact: impl FnOnce(Place) -> Option<Expr>,
) -> Option<Expr> {
    quantified(
        site,
        place,
        |element, position| extent(site, element, position),
        fact,
    )
}

/// Each subscript that is given a range runs over it. `range_at` sees the earlier ones bound.
fn quantified(
    site: &Site,
    place: &Place,
    range_at: impl Fn(&Place, usize) -> Option<Range>,
    fact: impl FnOnce(Place) -> Option<Expr>,
) -> Option<Expr> {
    let (mut element, mut quantifiers) = (place.clone(), Vec::new());
    for position in 0..place.path.len() {
        if let Some(range) = range_at(&element, position) {
            let variable = *site.outline.bound.get(quantifiers.len())?;
            let subscript = build::read(build::whole(site.program, variable));
            unsealed::open(&mut element).path[position] = Selector::Index(subscript);
            quantifiers.push((variable, range));
        }
    }
    let bind = |body, (variable, range)| build::for_all(variable, range, body);
    Some(quantifiers.into_iter().rev().fold(fact(element)?, bind))
}

/// One place for each family of scalars or sets within the arrays of a variable. The subscripts
/// are placeholders for [`for_each`].
pub fn families(site: &Site, place: Place) -> Vec<Place> {
    let program = site.program;
    let part = |selector| families(site, build::select(program, place.clone(), selector));
    match &program.types[place.ty] {
        Type::Array { .. } => part(Selector::Index(build::number(0))),
        Type::Record { fields, .. } => (0..fields.len())
            .flat_map(|it| part(Selector::Field(it, Tag::Ignored)))
            .collect(),
        _ if place.subscripts().count() > 0 => vec![place],
        _ => Vec::new(),
    }
}
