//! Reading and assigning variables and their parts.

use num_traits::ToPrimitive;
use pasver_semantics::{
    Expr, HeapQuery, ITEMS, Int, LENGTH, Place, Selector, Tag, Time, Type, TypeId, VariableKind,
};
use pasver_syntax::Span;

use crate::Event;
use crate::chance::{any_value, size_of};
use crate::checks::saturated;
use crate::expressions::{Datum, Mode, View};
use crate::machine::{Address, Machine, Result, trap};

use crate::value::{Value, part_type};

/// What a selector comes to. Only in an assertion or measure can it fail without a trap.
enum Found<T> {
    Part(T),
    /// A subscript is out of range, or a variant is not active.
    Nothing,
    Unknown,
}

impl Machine<'_> {
    fn path(&mut self, place: &Place, view: View) -> Result<Found<Vec<Int>>> {
        let types = &self.program.types;
        let (mut ty, mut path) = (self.program[place.variable].ty, Vec::new());
        let (mut is_unknown, mut is_outside) = (false, false);
        if view.mode == Mode::Code {
            self.require_storage(place)?;
        }
        for selector in &place.path {
            let key = match (selector, &types[ty]) {
                (Selector::Field(field, _), _) => *field as Int,
                (Selector::Index(pointer), _) if types.is_pointer(pointer.ty) => {
                    let key = self.pointer(pointer, view)?;
                    if let (Some(key), Mode::Code) = (key, view.mode) {
                        let is_written = place.span.holds(pointer.span);
                        let span = if is_written { pointer.span } else { place.span };
                        self.require_cell(place.variable, key, span)?;
                    }
                    is_unknown |= key.is_none();
                    key.unwrap_or(0)
                }
                (Selector::Index(subscript), &Type::Array { index, .. }) => {
                    let value = self.number(subscript, view)?;
                    let (low, high) = types.bounds(index);
                    let key = value.as_ref().and_then(|it| it.to_i128());
                    let key = key.filter(|key| (low..=high).contains(key));
                    match (&value, key) {
                        (None, _) => is_unknown = true,
                        (_, None) if view.mode == Mode::Assertion => is_outside = true,
                        (Some(value), None) => {
                            self.tell(|it| {
                                it.bounded(subscript.span, saturated(value), (low, high))
                            });
                            return self.out_of_range("subscript", subscript.span, value, index);
                        }
                        _ => {}
                    }
                    key.unwrap_or(low)
                }
                _ => unreachable!("only arrays have subscripts"),
            };
            ty = part_type(types, ty, key);
            path.push(key);
        }
        Ok(match (is_outside, is_unknown) {
            (true, _) => Found::Nothing,
            (_, true) => Found::Unknown,
            _ => Found::Part(path),
        })
    }

    fn contents(&mut self, place: &Place, view: View) -> Result<Found<Value>> {
        let path = match self.path(place, view)? {
            Found::Part(path) => path,
            Found::Nothing => return Ok(Found::Nothing),
            Found::Unknown => return Ok(Found::Unknown),
        };
        let (types, variable) = (&self.program.types, &self.program[place.variable]);
        if let VariableKind::Device(_) = variable.kind {
            return self.sense(place, view);
        }
        let earlier = match view.pinned.unwrap_or(place.time) {
            Time::Now => None,
            Time::Old | Time::LoopEntry => view.earlier.get(&place.variable),
        };
        let whole = match (view.local(place.variable), earlier) {
            (Some(Datum::Whole(value)), _) | (None, Some(value)) => Some(value),
            (Some(_), _) => return Ok(Found::Unknown),
            (None, None) => self.load(self.address_of(place.variable)),
        };
        match whole.and_then(|whole| whole.follow(types, variable.ty, &path)) {
            Some(value) => Ok(Found::Part(value.clone())),
            None if view.mode == Mode::Assertion && !place.path.iter().any(checks_tag) => {
                Ok(Found::Nothing)
            }
            None => self.missing(place, &path),
        }
    }

    fn sense(&mut self, place: &Place, view: View) -> Result<Found<Value>> {
        let types = &self.program.types;
        self.spend(size_of(types, place.ty))?;
        let scripted = self.scripted_reads.iter().find(|it| it.0 == place.span);
        let value = match scripted {
            Some((_, value)) => value.clone(),
            None => any_value(types, place.ty, 0.0, &mut self.random),
        };
        self.draws += 1;
        match view.mode {
            Mode::Code => (self.observer)(Event::Read(place.span, place.ty, &value)),
            Mode::Assertion => self.open_choices += 1,
        }
        Ok(Found::Part(value))
    }

    pub fn read(&mut self, place: &Place, view: View, must_be_defined: bool) -> Result<Datum> {
        if let (Some(datum), []) = (view.local(place.variable), &place.path[..]) {
            return Ok(datum.clone());
        }
        let Found::Part(value) = self.contents(place, view)? else {
            return Ok(Datum::Unknown);
        };
        self.tell(|it| it.read(place, &value));
        let types = &self.program.types;
        let must_be_defined = must_be_defined && (!self.is_lenient || types.is_scalar(place.ty));
        if must_be_defined && !value.is_defined(types, place.ty, &mut self.steps) {
            return trap("defined", place.span, "this is not defined");
        }
        Ok(match value {
            Value::Scalar(value) => Datum::Number(value.into()),
            Value::Set(set) => Datum::Set(set),
            _ if matches!(types[place.ty], Type::Array { .. } | Type::Record { .. }) => {
                Datum::Whole(value)
            }
            _ => Datum::Unknown,
        })
    }

    /// `defined(v)` or `defined(a, low, high)`.
    pub fn defined(
        &mut self,
        place: &Place,
        range: Option<&(Expr, Expr)>,
        view: View,
    ) -> Result<Option<bool>> {
        let types = &self.program.types;
        let mut bounds = None;
        if let Some((low, high)) = range {
            let (Some(low), Some(high)) = (self.number(low, view)?, self.number(high, view)?)
            else {
                return Ok(None);
            };
            if low > high {
                return Ok(Some(true));
            }
            bounds = Some((low, high));
        }
        let value = match self.contents(place, view)? {
            // An argument of a call in an assertion is a value, not a variable.
            Found::Part(_) if view.local(place.variable).is_some() => return Ok(None),
            Found::Part(value) => value,
            Found::Nothing => return Ok(Some(false)),
            Found::Unknown => return Ok(None),
        };
        if let (Some(pointer), true) = (
            place.subscripts().next(),
            self.program.is_heap(place.variable),
        ) && self.is_lent(place, pointer, view)?
        {
            return Ok(Some(false));
        }
        let Some((low, high)) = bounds else {
            return Ok(Some(value.is_defined(types, place.ty, &mut self.steps)));
        };
        let ((first, last), element, value) = match (
            &types[place.ty],
            types.sequence(place.ty),
            value.part(LENGTH as Int),
        ) {
            (&Type::Array { index, element }, ..) => (types.bounds(index), element, &value),
            (_, Some(it), &Value::Scalar(length)) => (
                (it.first(), it.first() + length - 1),
                it.element,
                value.part(ITEMS as Int),
            ),
            _ => return Ok(Some(false)),
        };
        let is_defined = |key| value.part(key).is_defined(types, element, &mut self.steps);
        Ok(Some(match (low.to_i128(), high.to_i128()) {
            (Some(low), Some(high)) if first <= low && high <= last => (low..=high).all(is_defined),
            _ => false,
        }))
    }

    fn is_lent(&mut self, place: &Place, pointer: &Expr, view: View) -> Result<bool> {
        let cells =
            Place::whole(self.program, place.variable, place.span).at(place.time, place.span);
        Ok(self
            .query_at(HeapQuery::Live, &cells, std::slice::from_ref(pointer), view)?
            .truth()
            == Some(false))
    }

    /// Where a place that code uses lies now.
    pub fn locate(&mut self, place: &Place) -> Result<Address> {
        let Found::Part(path) = self.path(place, View::code())? else {
            unreachable!("in code a subscript is known, or traps");
        };
        let mut address = self.address_of(place.variable).clone();
        address.path.extend(&path);
        let is_device = matches!(self.program[place.variable].kind, VariableKind::Device(_));
        match is_device || self.load(&address).is_some() {
            true => Ok(address),
            false => self.missing(place, &path),
        }
    }

    fn missing<T>(&self, place: &Place, path: &[Int]) -> Result<T> {
        let (types, mut ty) = (&self.program.types, self.program[place.variable].ty);
        let mut value = self.value_of(place.variable);
        for (position, &key) in path.iter().enumerate() {
            if let (Some(it), Value::Scalar(length), Some(index)) = (
                types.sequence(ty),
                value.part(LENGTH as Int),
                path.get(position + 1),
            ) && *index >= it.first() + length
            {
                return trap(
                    "subscript",
                    place.span,
                    format!("{index} is beyond the end, as the length is {length}"),
                );
            }
            (value, ty) = (value.part(key), part_type(types, ty, key));
        }
        match self.program.sequences_along(place) {
            0 => trap(
                "variant",
                place.span,
                "the tag does not select this variant",
            ),
            _ => trap("subscript", place.span, "there is no such element"),
        }
    }

    pub fn assign(&mut self, target: &Place, source: &Expr) -> Result {
        let value = self.value_for(source, target.ty, "range")?;
        let Address { slot, path } = self.locate(target)?;
        if let VariableKind::Device(_) = self.program[target.variable].kind {
            (self.observer)(Event::Write(target.span, target.ty, &value));
            return Ok(());
        }
        self.put(&Address { slot, path }, value);
        Ok(())
    }

    pub fn put(&mut self, &Address { slot, ref path }: &Address, value: Value) {
        let types = &self.program.types;
        let (mut ty, mut part) = (self.slots[slot].0, &mut self.slots[slot].1);
        for (position, &key) in path.iter().enumerate() {
            let parts = part.parts_mut(&mut self.steps);
            if position + 1 == path.len() {
                for (index, field) in (0..).zip(types.fields(ty)) {
                    if field.guards.iter().any(|&(tag, _)| tag as Int == key) {
                        parts.remove(&index);
                    }
                }
            }
            let others = parts.get(&Value::OTHERS).cloned().unwrap_or_default();
            (ty, part) = (
                part_type(types, ty, key),
                parts.entry(key).or_insert(others),
            );
        }
        *part = value;
    }

    /// Executes an expression whose value has to lie in a type.
    pub fn value_for(&mut self, expr: &Expr, ty: TypeId, kind: &'static str) -> Result<Value> {
        let datum = self.evaluate(expr, View::code())?;
        self.stored(datum, ty, kind, expr.span)
    }

    pub fn stored(&self, it: Datum, ty: TypeId, kind: &'static str, span: Span) -> Result<Value> {
        self.require_within(&it, ty, kind, span)?;
        match it {
            Datum::Number(number) => Ok(Value::Scalar(number.to_i128().expect("it is in range"))),
            Datum::Set(set) => Ok(Value::Set(set)),
            Datum::Whole(value) => Ok(value),
            Datum::Unknown => trap("defined", span, "this is not defined"),
        }
    }
}

fn checks_tag(selector: &Selector) -> bool {
    matches!(selector, Selector::Field(_, Tag::Checked))
}
