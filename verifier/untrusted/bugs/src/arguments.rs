//! Values of any type from a tape, and a tape from a model's words. Both go in the same order.

use pasver_interpreter::{Value, code_of};
use pasver_prover::Value as Word;
use pasver_semantics::{CONTENTS, ITEMS, Int, LENGTH, Type, TypeId, Types};

use crate::tape::{Purpose, Tape};

/// So many elements of an array are chosen one by one, and the rest are all like the first.
const CHOSEN_ELEMENTS: Int = 64;
/// Fewer are if they would hold more scalars than this, so that nested arrays do not multiply.
const CHOSEN_SCALARS: Int = 64 * 64;
/// So many cells of each type are live at a call, and each pointer is `nil` or leads to one.
const CELLS: Int = 3;
const REALS: (Int, Int) = (-1_000_000, 1_000_000);

pub fn choose(types: &Types, ty: TypeId, tape: &mut Tape) -> Value {
    match &types[ty] {
        &Type::Array { element, .. } if types.is_cell(element) => {
            let contents = types.fields(element)[CONTENTS].ty;
            let cell =
                |state, contents| Value::from_iter((0..).zip([Value::Scalar(state), contents]));
            let unused = (Value::OTHERS, cell(0, Value::fresh(types, contents)));
            let live = (1..=CELLS).map(|it| (it, cell(1, choose(types, contents, tape))));
            live.chain([unused]).collect()
        }
        &Type::Array { index, element } => elements(types, element, types.bounds(index), tape),
        Type::Record {
            sequence: Some(it), ..
        } => {
            let (length, items) = if it.is_string() {
                let text = tape.text(it.capacity).into_iter().map(Value::Scalar);
                (text.len() as Int, (1..).zip(text).collect())
            } else {
                let length = tape.length(it.capacity);
                (length, elements(types, it.element, (0, length - 1), tape))
            };
            Value::from_iter([
                (LENGTH as Int, Value::Scalar(length)),
                (ITEMS as Int, items),
            ])
        }
        Type::Record { fields, .. } => {
            let each = fields.iter().map(|field| choose(types, field.ty, tape));
            let all: Value = (0..).zip(each).collect();
            let present = (0..).zip(fields).filter(|(_, field)| all.has_field(field));
            present
                .map(|(key, _)| (key, all.part(key).clone()))
                .collect()
        }
        Type::Set { base } => {
            let (low, high) = base.map_or((1, 0), |it| types.bounds(it));
            Value::Set((low..=high).filter(|_| !tape.ends()).collect())
        }
        Type::Real { .. } => Value::Scalar(code_of(tape.choose(Purpose::Number, REALS) as f64)),
        Type::Ordinal { .. } if ty == TypeId::CHAR => {
            Value::Scalar(tape.choose(Purpose::Character, types.bounds(ty)))
        }
        Type::Ordinal { low, high, .. } | Type::Fixed { low, high, .. } => {
            Value::Scalar(tape.choose(Purpose::Number, (*low, *high)))
        }
        Type::Pointer(_) => Value::Scalar(tape.choose(Purpose::Number, (0, CELLS))),
        Type::Signal | Type::Exception => Value::Undefined,
    }
}

fn chosen(types: &Types, element: TypeId, bounds: (Int, Int)) -> std::ops::RangeInclusive<Int> {
    bounds.0..=bounds.0 + chosen_count(bounds, scalars(types, element)) - 1
}

fn chosen_count((low, high): (Int, Int), scalars_of_each: Int) -> Int {
    let most = (CHOSEN_SCALARS / scalars_of_each.max(1)).clamp(1, CHOSEN_ELEMENTS);
    most.min(high - low + 1)
}

/// About how many choices make a value. A sequence counts as one, since most are short.
fn scalars(types: &Types, ty: TypeId) -> Int {
    match &types[ty] {
        &Type::Array { index, element } => {
            let each = scalars(types, element);
            each * chosen_count(types.bounds(index), each)
        }
        Type::Record {
            fields,
            sequence: None,
            ..
        } => fields.iter().map(|it| scalars(types, it.ty)).sum(),
        _ => 1,
    }
}

fn elements(types: &Types, element: TypeId, bounds: (Int, Int), tape: &mut Tape) -> Value {
    let keys = chosen(types, element, bounds);
    let mut parts = Vec::from_iter(keys.clone().map(|key| (key, choose(types, element, tape))));
    if *keys.end() < bounds.1 {
        parts.push((Value::OTHERS, parts[0].1.clone()));
    }
    parts.into_iter().collect()
}

pub fn number(word: &Option<Word>) -> Int {
    match word {
        Some(Word::Int(number)) => number.try_into().unwrap_or(0),
        Some(Word::Bool(truth)) => (*truth).into(),
        _ => 0,
    }
}

/// Adds the choices from which [`choose`] makes the value with these words.
pub fn record(types: &Types, ty: TypeId, words: &[Option<Word>], tape: &mut Vec<Int>) {
    let each = |element, keys: std::ops::RangeInclusive<Int>, words: &[_], tape: &mut Vec<Int>| {
        for key in keys.map(|it| Word::Int(it.into())) {
            let select = |word: &Option<Word>| match word {
                Some(Word::Array(map)) => Some(map.get(&key).clone()),
                _ => None,
            };
            record(
                types,
                element,
                &Vec::from_iter(words.iter().map(select)),
                tape,
            );
        }
    };
    match &types[ty] {
        &Type::Array { element, .. } if types.is_cell(element) => {
            let contents = &words[types.width(TypeId::BOOLEAN)..];
            each(
                types.fields(element)[CONTENTS].ty,
                1..=CELLS,
                contents,
                tape,
            )
        }
        &Type::Array { index, element } => each(
            element,
            chosen(types, element, types.bounds(index)),
            words,
            tape,
        ),
        Type::Record {
            sequence: Some(it), ..
        } => {
            let length = number(&words[0]).clamp(0, crate::tape::LONGEST);
            tape.push(length);
            let keys = match it.is_string() {
                true => 1..=length,
                false => chosen(types, it.element, (0, length - 1)),
            };
            each(it.element, keys, &words[2..], tape);
        }
        Type::Record { fields, .. } => {
            let mut rest = words;
            for field in fields {
                let own = rest.split_off(..types.width(field.ty)).unwrap_or_default();
                record(types, field.ty, own, tape);
            }
        }
        Type::Set { .. } => tape.extend(words[..words.len() - 1].iter().map(|it| 1 - number(it))),
        // The code of 1 is 2⁹⁶.
        Type::Real { .. } => tape.push(number(&words[0]) >> 96),
        Type::Ordinal { .. } | Type::Fixed { .. } | Type::Pointer(_) => {
            tape.push(number(&words[0]))
        }
        Type::Signal | Type::Exception => {}
    }
}
