//! Making assertions about pointers and cells.

use pasver_semantics::{
    Arithmetic, CONTENTS, Comparison, Expr, ExprKind, HeapQuery, ITEMS, LENGTH, Logic, Place,
    Primitive, Program, Selector, Tag, Time, Type, TypeId, VariableId, unsealed,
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

pub fn is_size(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        ExprKind::Apply(Primitive::Heap(HeapQuery::Size), _)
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

/// The elements of an array or a sequence.
pub struct Row {
    items: Place,
    index: TypeId,
    pub ends: (Expr, Expr),
}

impl Row {
    /// None if the place is no array, or no quantifier can range over it.
    pub fn of(program: &Program, place: &Place) -> Option<Row> {
        let types = &program.types;
        let part = |it| build::select(program, place.clone(), Selector::Field(it, Tag::Ignored));
        let (items, index, ends) = match (&types[place.ty], types.sequence(place.ty)) {
            (_, Some(_)) => {
                let length = build::read(part(LENGTH));
                let last = build::arithmetic(Arithmetic::Subtract, length, build::number(1));
                (part(ITEMS), TypeId::INTEGER, (build::number(0), last))
            }
            (&Type::Array { index, .. }, _) => {
                let (low, high) = types.bounds(index);
                let whole = types.family(index).map_or(index, |it| types.whole(it));
                let ends = (build::constant(low, whole), build::constant(high, whole));
                (place.clone(), whole, ends)
            }
            _ => return None,
        };
        (!types.is_boolean(index)).then_some(Row { items, index, ends })
    }

    pub fn subscript(&self, program: &Program, variable: VariableId) -> Expr {
        bound(program, variable, self.index)
    }

    /// The element at a quantifier's variable.
    pub fn element(&self, program: &Program, variable: VariableId) -> Place {
        let subscript = Selector::Index(self.subscript(program, variable));
        build::select(program, self.items.clone(), subscript)
    }
}

/// All pointers to modelled cells within a place. Subscripts take the quantifiers' variables from the
/// one with this number on.
pub fn families(site: &Site, place: Place, depth: usize) -> Vec<(Expr, Closure)> {
    let (program, types) = (site.program, &site.program.types);
    if program.heaps.contains_key(&place.ty) {
        return vec![(build::read(place), Box::new(|it| it))];
    } else if !types.has_pointers(place.ty) {
        return Vec::new();
    }
    let Some(row) = Row::of(program, &place) else {
        let part = |it| build::select(program, place.clone(), Selector::Field(it, Tag::Ignored));
        let fields = 0..types.fields(place.ty).len();
        return Vec::from_iter(fields.flat_map(|it| families(site, part(it), depth)));
    };
    let Some(&variable) = site.outline.bound.get(depth) else {
        return Vec::new();
    };
    let enclose = |(pointer, inner): (Expr, Closure)| {
        let ends = row.ends.clone();
        let outer: Closure = Box::new(move |it| build::for_all(variable, ends.clone(), inner(it)));
        (pointer, outer)
    };
    let members = families(site, row.element(program, variable), depth + 1);
    members.into_iter().map(enclose).collect()
}
