//! The pointers of one type that clauses at a site can speak of.

use pasver_semantics::{Expr, Place, Program, Time, TypeId, VariableId, VariableKind};

use super::samples::Witnesses;
use super::{Site, leaves};
use crate::expressions::{build, cells};

/// Each is paired with each other.
const MOST_POINTERS: usize = 8;

#[derive(Default)]
pub struct Pointers {
    /// Those that are defined in every sample.
    pub now: Vec<Expr>,
    /// The values that such ones had at the start of the loop or routine.
    pub before: Vec<Expr>,
    /// Among those at a loop, the arguments that it has moved on from. The caller still has them.
    pub given: Vec<Expr>,
    /// The arrays that hold pointers.
    pub tables: Vec<Place>,
}

impl Pointers {
    pub fn at(site: &mut Site, ty: TypeId, seen: &mut Witnesses) -> Pointers {
        let (program, block) = (site.program, site.outline.block);
        let mut variables = Vec::from_iter(site.scope.variables.iter().copied());
        variables.extend(site.routine().result.filter(|_| {
            site.is_loop() || matches!(site.boundary, pasver_semantics::Boundary::Exit(_))
        }));
        variables.retain(|&it| program.types.has_pointers(program[it].ty) && !program.is_heap(it));
        variables.sort_by_key(|it| (!site.changed.contains(it), program[*it].owner != block));
        let mut found = Pointers::default();
        for variable in variables {
            let it = &program[variable];
            let is_value = it.kind == VariableKind::ValueParameter && it.owner == block;
            let is_past = site.scope.is_exit && is_value;
            let time = if is_past { Time::Old } else { Time::Now };
            let whole = build::whole(program, variable).at(time, Default::default());
            found.tables.extend(tables_in(program, whole.clone()));
            for pointer in within(site, whole, ty, seen) {
                let earlier = site.past().map(|past| site.as_it_was(&pointer, past));
                let earlier = earlier.filter(|_| it.kind != VariableKind::Result);
                let earlier = earlier.filter(|it| is_set(site, it, seen));
                if is_value && site.is_loop() && site.changed.contains(&variable) {
                    found.given.extend(earlier.clone());
                }
                found.before.extend(earlier);
                found
                    .now
                    .extend(is_set(site, &pointer, seen).then_some(pointer));
            }
        }
        found.now.truncate(MOST_POINTERS);
        found.before.truncate(MOST_POINTERS);
        found
    }
}

pub fn tables_in(program: &Program, place: Place) -> impl Iterator<Item = Place> {
    let is_table =
        |it: &Place| !program.types.is_scalar(it.ty) && program.types.has_pointers(it.ty);
    leaves(program, place).into_iter().filter(is_table)
}

/// Whether a site can name an array that holds pointers, be it in a cell.
pub fn has_table(site: &Site) -> bool {
    let program = site.program;
    let holder = |&it: &VariableId| match program.is_heap(it) {
        true => cells::contents(
            program,
            Time::Now,
            &build::constant(0, program.cell_types(it).0),
        ),
        false => build::whole(program, it),
    };
    let mut holders = site.scope.variables.iter().map(holder);
    holders.any(|it| tables_in(program, it).next().is_some())
}

/// Those in a variable, and in the cell of another type that it points to, such as a list's header.
fn within(site: &mut Site, whole: Place, ty: TypeId, seen: &mut Witnesses) -> Vec<Expr> {
    let (program, mut all) = (site.program, Vec::new());
    for pointer in cells::pointers_in(program, whole) {
        if pointer.ty == ty {
            all.push(pointer);
        } else if seen.may_hold(site, &cells::live(program, Time::Now, &pointer)) {
            let inner = cells::pointers_in(program, cells::contents(program, Time::Now, &pointer));
            all.extend(inner.into_iter().filter(|it| it.ty == ty));
        }
    }
    all
}

fn is_set(site: &mut Site, pointer: &Expr, seen: &mut Witnesses) -> bool {
    let place = pointer.place().expect("it is read").clone();
    seen.may_hold(site, &build::defined(site.program, place, None))
}
