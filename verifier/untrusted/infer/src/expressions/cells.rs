//! Making assertions about pointers and cells.

use pasver_semantics::{
    CONTENTS, Comparison, Expr, ExprKind, HeapQuery, ITEMS, LENGTH, Logic, Place, Primitive,
    Program, Selector, Tag, Time, Type, TypeId, VariableId, unsealed,
};
use pasver_syntax::Span;

use super::build;
use crate::sites::{Site, leaves};

/// Puts a fact about one member of a family under the quantifiers for all of them.
pub type Closure = Box<dyn Fn(Expr) -> Expr>;

/// A quantifier's variable, as a pointer of this type.
pub fn bound(program: &Program, variable: VariableId, ty: TypeId) -> Expr {
    let mut place = build::whole(program, variable);
    unsealed::open(&mut place).ty = ty;
    build::read(place)
}

pub fn for_all(bound: &Expr, body: Expr) -> Expr {
    let (variable, nil) = (
        bound.place().expect("it is read"),
        build::constant(0, bound.ty),
    );
    build::for_all(variable.variable, (nil.clone(), nil), body)
}

pub fn or(a: Expr, b: Expr) -> Expr {
    build::logic(Logic::Or, a, b)
}

pub fn is_nil(pointer: &Expr) -> Expr {
    let nil = build::constant(0, pointer.ty);
    build::compare(Comparison::Equal, pointer.clone(), nil)
}

pub fn unless_nil(pointer: &Expr, fact: Expr) -> Expr {
    or(is_nil(pointer), fact)
}

fn cells(program: &Program, time: Time, pointer: &Expr) -> Place {
    build::whole(program, program.heaps[&pointer.ty]).at(time, Span::default())
}

pub fn query(program: &Program, query: HeapQuery, time: Time, pointers: &[&Expr]) -> Expr {
    let mut operands = vec![build::read(cells(program, time, pointers[0]))];
    operands.extend(pointers.iter().map(|&it| it.clone()));
    let ty = match query {
        HeapQuery::Size => TypeId::INTEGER,
        _ => TypeId::BOOLEAN,
    };
    unsealed::expr(
        ExprKind::Apply(Primitive::Heap(query), operands),
        ty,
        Span::default(),
    )
}

pub fn live(program: &Program, time: Time, pointer: &Expr) -> Expr {
    query(program, HeapQuery::Live, time, &[pointer])
}

/// `pointer^`.
pub fn contents(program: &Program, time: Time, pointer: &Expr) -> Place {
    let cell = build::select(
        program,
        cells(program, time, pointer),
        Selector::Index(pointer.clone()),
    );
    build::select(program, cell, Selector::Field(CONTENTS, Tag::Ignored))
}

/// The field of its cell that a place lies in.
pub fn field_of(place: &Place) -> Option<usize> {
    match place.path.get(2)? {
        Selector::Field(index, _) => Some(*index),
        Selector::Index(_) => None,
    }
}

/// The fields of a record that lie in no variant; none for anything else.
pub fn fields(program: &Program, place: Place) -> Vec<Place> {
    let all = program.types.fields(place.ty).iter().enumerate();
    let plain =
        all.filter(|it| it.1.guards.is_empty() && program.types.sequence(place.ty).is_none());
    let select =
        |(index, _)| build::select(program, place.clone(), Selector::Field(index, Tag::Ignored));
    plain.map(select).collect()
}

/// The pointers to modelled cells that lie in a place, and in no array or variant within it.
pub fn pointers_in(program: &Program, place: Place) -> Vec<Expr> {
    let all = leaves(program, place).into_iter();
    let pointers =
        all.filter(|it| program.heaps.contains_key(&it.ty) && !program.is_in_variant(it));
    pointers.map(build::read).collect()
}

/// All pointers to modelled cells within a place. Subscripts take the quantifiers' variables from the
/// one with this number on.
pub fn families(site: &Site, place: Place, depth: usize) -> Vec<(Expr, Closure)> {
    let (program, types) = (site.program, &site.program.types);
    let part = |index| build::select(program, place.clone(), Selector::Field(index, Tag::Ignored));
    let (array, index, ends) = match (&types[place.ty], types.sequence(place.ty)) {
        _ if program.heaps.contains_key(&place.ty) => {
            return vec![(build::read(place), Box::new(|it| it))];
        }
        _ if !types.has_pointers(place.ty) => return Vec::new(),
        (_, Some(_)) => {
            let length = build::read(part(LENGTH));
            let last = build::arithmetic(
                pasver_semantics::Arithmetic::Subtract,
                length,
                build::number(1),
            );
            (part(ITEMS), TypeId::INTEGER, (build::number(0), last))
        }
        (&Type::Array { index, .. }, _) => {
            let (low, high) = types.bounds(index);
            let whole = types.family(index).map_or(index, |it| types.whole(it));
            (
                place.clone(),
                whole,
                (build::constant(low, whole), build::constant(high, whole)),
            )
        }
        _ => {
            let fields = 0..types.fields(place.ty).len();
            return fields
                .flat_map(|it| families(site, part(it), depth))
                .collect();
        }
    };
    let Some(&variable) = site
        .outline
        .bound
        .get(depth)
        .filter(|_| !types.is_boolean(index))
    else {
        return Vec::new();
    };
    let element = build::select(
        program,
        array,
        Selector::Index(bound(program, variable, index)),
    );
    let enclose = |(pointer, inner): (Expr, Closure)| {
        let ends = ends.clone();
        let outer: Closure = Box::new(move |it| build::for_all(variable, ends.clone(), inner(it)));
        (pointer, outer)
    };
    families(site, element, depth + 1)
        .into_iter()
        .map(enclose)
        .collect()
}
