//! What is defined: variables, their fields, and the stretches of arrays that have been filled.

use pasver_semantics::{Expr, Place, VariableKind};

use super::segments::{covered, families, for_each};
use crate::expressions::build;
use crate::sites::clause::Proposals;
use crate::sites::leaves;
use crate::sites::linear::Atom;
use crate::sites::loops::LoopSite;

/// The most families of elements of one variable that get a clause each.
const MOST_FAMILIES: usize = 24;

/// The changed variables that may be undefined at the cut, for all that is known.
fn doubtful(site: &LoopSite) -> Vec<Place> {
    let program = site.program;
    let is_doubtful = |place: &Place| {
        let is_value = program[place.variable].kind == VariableKind::ValueParameter;
        (!is_value || program.types.has_variants(place.ty))
            && Some(place.variable) != site.control
            && !site.is_inner_control(place)
            && !site.knows(&build::defined(site.program, place.clone(), None))
    };
    let variables = site.changed.iter().map(|&it| build::whole(program, it));
    variables.filter(is_doubtful).collect()
}

pub fn variables(site: &mut LoopSite, out: &mut Proposals) {
    for variable in doubtful(site) {
        let fact = build::defined(site.program, variable, None);
        out.facts(site, None, [fact]);
    }
}

/// Whole variables, then their parts.
pub fn places(site: &mut LoopSite, guard: Option<Atom>, out: &mut Proposals) {
    let wholes = doubtful(site);
    let mut places = wholes.clone();
    places.extend(
        wholes
            .iter()
            .flat_map(|it| leaves(site.program, it.clone())),
    );
    for (place, _) in site.writes() {
        if wholes.iter().any(|it| it.variable == place.variable) {
            let prefixes = (1..=place.path.len()).map(|it| build::prefix(site.program, &place, it));
            places.extend(prefixes.filter(|it| !it.subscripts().any(|index| site.changes(index))));
        }
    }
    for place in places {
        let fact = build::defined(site.program, place, None);
        out.facts(site, guard, [fact]);
    }
}

/// Ladders of facts that the elements which the loop has been through are defined.
pub fn filled(site: &mut LoopSite) -> Vec<Vec<Expr>> {
    let (wholes, mut ladders) = (doubtful(site), Vec::new());
    let mut writes = site.writes();
    writes.retain(|(place, _)| wholes.iter().any(|it| it.variable == place.variable));
    for (place, _) in [writes, site.writes_to_steady_cells()].concat() {
        // A cell's first subscript is its pointer.
        let first = usize::from(site.program.is_heap(place.variable));
        for position in first..place.path.len() {
            let array = build::prefix(site.program, &place, position);
            let is_one_array = !array.subscripts().any(|index| site.changes(index));
            for ranges in covered(site, &place, position) {
                if is_one_array {
                    let segment = |range: &(Expr, Expr)| {
                        build::defined(site.program, array.clone(), Some(range.clone()))
                    };
                    ladders.push(ranges.iter().map(segment).collect());
                }
                if !is_one_array || position + 1 < place.path.len() {
                    let is_defined = |element| Some(build::defined(site.program, element, None));
                    let each = |range| for_each(site, &place, Some((position, range)), is_defined);
                    ladders.push(ranges.iter().filter_map(each).collect());
                }
            }
        }
    }
    ladders
}

/// A loop's own segments, and those of the loops around it, which it has to keep.
pub fn segments(sites: &mut [LoopSite], index: usize, out: &mut Proposals) {
    let outline = sites[index].outline;
    for owner in std::iter::successors(Some(index), |&it| outline.loops[it].parent) {
        for mut ladder in filled(&mut sites[owner]) {
            let site = &mut sites[index];
            ladder.retain(|it| site.changes(it) && (owner == index || !build::has_entry(it)));
            out.facts(site, None, ladder);
        }
    }
}

/// The loop's own segments, while a condition holds.
pub fn guarded_segments(site: &mut LoopSite, guards: &[Atom], out: &mut Proposals) {
    for mut ladder in filled(site) {
        ladder.retain(|it| site.changes(it) && !build::has_entry(it));
        for &guard in guards {
            out.facts(site, Some(guard), ladder.clone());
        }
    }
}

/// That the loop leaves defined whatever was so before it.
pub fn kept(site: &mut LoopSite, out: &mut Proposals) {
    let is_kept = |site: &LoopSite, place| {
        let now = build::defined(site.program, place, None);
        build::implies(site.expr_at_entry(&now), now)
    };
    for whole in doubtful(site) {
        for leaf in leaves(site.program, whole.clone()) {
            if site.program.types.range(leaf.ty).is_some() {
                let fact = is_kept(site, leaf);
                out.facts(site, None, [fact]);
            }
        }
        for family in families(site, whole).into_iter().take(MOST_FAMILIES) {
            let all = for_each(site, &family, None, |it| {
                Some(build::defined(site.program, it, None))
            });
            let kept = for_each(site, &family, None, |it| Some(is_kept(site, it)));
            out.facts(site, None, all.into_iter().chain(kept));
        }
    }
}
