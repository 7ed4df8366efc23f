//! A model's values, as the source would write them.

use std::collections::BTreeSet;

use pasver_prover::Value;
use pasver_semantics::{CONTENTS, Int, Type, TypeId, Types};

/// The most runs of elements, or fields, that are listed.
const LISTED: usize = 6;

pub fn scalar(types: &Types, ty: TypeId, value: &Value) -> String {
    match value {
        // The code of 1 is 2⁹⁶, and only a code's leading digits say anything of its real.
        Value::Int(code) if types.is_real(ty) => {
            let real = code
                .to_string()
                .parse()
                .map_or(f64::NAN, |it: f64| it / 2f64.powi(96));
            if real.fract() == 0.0 {
                format!("{real}")
            } else {
                format!("about {real:.4}")
            }
        }
        Value::Bool(truth) => truth.to_string(),
        Value::Int(number) => {
            Int::try_from(number).map_or(number.to_string(), |small| types.show_value(ty, small))
        }
        Value::Array(_) | Value::Element(_) => {
            unreachable!("a scalar is an integer or a truth value")
        }
    }
}

/// The value with these words, or `None` if the model says nothing of it.
pub fn show(types: &Types, ty: TypeId, words: &[Option<Value>]) -> Option<String> {
    match &types[ty] {
        &Type::Array { element, .. } if types.is_cell(element) => cells(types, element, words),
        &Type::Array { index, element } => array(types, index, types.bounds(index), element, words),
        Type::Record {
            sequence: Some(it), ..
        } => {
            if words[1] == Some(Value::Bool(false)) {
                return Some("undefined".to_owned());
            }
            let length = ordinal(words[0].as_ref()?)?;
            let bounds = (it.first(), it.first() + length - 1);
            let items = (length > 0)
                .then(|| array(types, TypeId::INTEGER, bounds, it.element, &words[2..]));
            Some(items.flatten().map_or(format!("{length} items"), |it| {
                format!("{length} items {it}")
            }))
        }
        Type::Record { fields, .. } => {
            let (mut parts, mut rest, mut firsts) = (Vec::new(), words, Vec::new());
            for field in fields {
                let own = rest.split_off(..types.width(field.ty))?;
                firsts.push(own.first().and_then(|word| ordinal(word.as_ref()?)));
                let is_active = |(tag, labels): &(usize, Vec<Int>)| {
                    firsts[*tag].is_none_or(|value| labels.contains(&value))
                };
                let value =
                    show(types, field.ty, own).filter(|_| field.guards.iter().all(is_active));
                parts.extend(value.map(|value| format!("{}: {value}", field.name)));
            }
            listed(parts).map(|parts| format!("({parts})"))
        }
        _ if words.last()? == &Some(Value::Bool(false)) => Some("undefined".to_owned()),
        &Type::Set { base } => {
            let flags = (types.bounds(base?).0..).zip(&words[..words.len() - 1]);
            let members = flags
                .clone()
                .filter(|(_, flag)| **flag == Some(Value::Bool(true)));
            let names: Option<Vec<String>> = members
                .map(|(member, _)| Some(types.show_value(base?, member)))
                .collect();
            flags
                .into_iter()
                .any(|(_, flag)| flag.is_some())
                .then_some(format!("[{}]", names?.join(", ")))
        }
        _ => Some(scalar(types, ty, words[0].as_ref()?)),
    }
}

pub fn ordinal(value: &Value) -> Option<Int> {
    match value {
        Value::Bool(truth) => Some((*truth).into()),
        Value::Int(number) => number.try_into().ok(),
        _ => None,
    }
}

/// The live cells that the model tells apart from the rest, each with its pointer.
fn cells(types: &Types, cell: TypeId, words: &[Option<Value>]) -> Option<String> {
    let maps = Vec::from_iter(words.iter().map(|word| match word {
        Some(Value::Array(map)) => Some(map),
        _ => None,
    }));
    let keys = maps.iter().flatten().flat_map(|map| map.entries.keys());
    let pointers = BTreeSet::from_iter(keys.filter_map(ordinal).filter(|&it| it != 0));
    let show_cell = |pointer: Int| {
        let at = Value::Int(pointer.into());
        let words = Vec::from_iter(maps.iter().map(|map| map.map(|it| it.get(&at).clone())));
        let (life, contents) = words.split_at(types.width(TypeId::BOOLEAN));
        let contents = show(types, types.fields(cell)[CONTENTS].ty, contents)?;
        (life[0] != Some(Value::Bool(false))).then(|| format!("@{pointer}: {contents}"))
    };
    listed(pointers.into_iter().filter_map(show_cell).collect()).map(|it| format!("[{it}]"))
}

/// Equal neighbours are shown as one run, so the size of the array does not matter.
fn array(
    types: &Types,
    index: TypeId,
    (low, high): (Int, Int),
    element: TypeId,
    words: &[Option<Value>],
) -> Option<String> {
    let maps: Vec<_> = words
        .iter()
        .map(|word| match word {
            Some(Value::Array(map)) => Some(map),
            _ => None,
        })
        .collect();
    let exceptions = maps
        .iter()
        .flatten()
        .flat_map(|map| map.entries.keys().filter_map(ordinal));
    let mut starts: BTreeSet<Int> = exceptions
        .filter(|k| (low..=high).contains(k))
        .flat_map(|k| [k, k + 1])
        .collect();
    starts.extend([low, high + 1]);
    let mut runs: Vec<(Int, Int, Option<String>)> = Vec::new();
    for (&start, &next) in starts.iter().zip(starts.iter().skip(1)) {
        let at = Value::Int(start.into());
        let words: Vec<_> = maps
            .iter()
            .map(|map| map.map(|map| map.get(&at).clone()))
            .collect();
        let value = show(types, element, &words);
        match runs.last_mut() {
            Some((_, end, same)) if *same == value => *end = next - 1,
            _ => runs.push((start, next - 1, value)),
        }
    }
    let run = |(start, end, value): (Int, Int, Option<String>)| {
        let (first, last) = (types.show_value(index, start), types.show_value(index, end));
        Some(if start == end {
            format!("{first}: {}", value?)
        } else {
            format!("{first}..{last}: {}", value?)
        })
    };
    listed(runs.into_iter().filter_map(run).collect()).map(|runs| format!("[{runs}]"))
}

fn listed(mut parts: Vec<String>) -> Option<String> {
    if parts.len() > LISTED {
        parts.splice(LISTED.., ["…".to_owned()]);
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}
