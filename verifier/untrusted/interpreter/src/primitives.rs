//! Operations on bits, reals and sequences.
//!
//! A real is kept as a Double, whatever its type, in an integer that orders reals as they are.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{FromPrimitive, Signed, ToPrimitive, Zero};
use pasver_semantics::{Bitwise, Expr, ExprKind, ITEMS, Int, LENGTH, Primitive, RealOperation};
use pasver_semantics::{SequenceKind, SequenceOperation, Type, TypeId, Unary};

use crate::Ending;
use crate::expressions::{Datum, Mode, View};
use crate::machine::{Machine, Result, trap};
use crate::value::Value;

/// The scalar that stands for a real.
pub fn code_of(real: f64) -> Int {
    let magnitude = Int::from(real.abs().to_bits());
    if real < 0.0 { -magnitude } else { magnitude }
}

/// The real that a scalar stands for.
pub fn real_of(code: Int) -> f64 {
    f64::from_bits(code.unsigned_abs() as u64) * code.signum() as f64
}

/// The proofs assume that no real overflows.
pub fn finite(real: f64) -> Result<Datum> {
    match real.is_finite() {
        true => Ok(Datum::Number(code_of(real).into())),
        false => Err(Ending::Limit("reals that a Double holds")),
    }
}

impl Machine<'_> {
    pub fn primitive(
        &mut self,
        op: Primitive,
        operands: &[Expr],
        ty: TypeId,
        view: View,
    ) -> Result<Datum> {
        if let Primitive::Sequence(op) = op {
            return self.sequence(op, operands, ty, view);
        } else if let Primitive::Heap(op) = op {
            return self.heap_query(op, operands, view);
        }
        let mut numbers = Vec::new();
        let is_shift = matches!(op, Primitive::ShiftLeft | Primitive::ShiftRight);
        for operand in operands {
            let number = match self.is_as_compiled && is_shift && !numbers.is_empty() {
                true => self.masked_count(operand, ty, view)?,
                false => self.number(operand, view)?,
            };
            let Some(number) = number else {
                return Ok(Datum::Unknown);
            };
            numbers.push(number);
        }
        let places = |count: &BigInt| count.to_u8().filter(|&it| it < 64);
        let least = self.program.types.range(ty).map(|it| BigInt::from(it.0));
        Ok(Datum::Number(match (op, &numbers[..]) {
            (Primitive::Real(op), _) => return self.real(op, &numbers, ty),
            (Primitive::Remainder, [a, b])
                if Some(a) == least.as_ref() && *b == BigInt::from(-1) =>
            {
                -a
            }
            (Primitive::Remainder, [a, b]) if !b.is_zero() => a % b,
            (Primitive::Modulo, [a, b]) if !b.is_zero() => a.mod_floor(&b.abs()),
            (Primitive::Bits(Bitwise::And), [a, b]) => a & b,
            (Primitive::Bits(Bitwise::Or), [a, b]) => a | b,
            (Primitive::Bits(Bitwise::Xor), [a, b]) => a ^ b,
            (Primitive::ShiftLeft, [a, count]) if let Some(by) = places(count) => a << by,
            (Primitive::ShiftRight, [a, count]) if let Some(by) = places(count) => a >> by,
            _ => return Ok(Datum::Unknown),
        }))
    }

    /// The count by which the processor shifts a value of this type.
    fn masked_count(&mut self, count: &Expr, ty: TypeId, view: View) -> Result<Option<BigInt>> {
        // The front end has converted it to the counts that it allows.
        let given = match &count.bare().kind {
            ExprKind::Unary(Unary::Convert, it) if let ExprKind::Check(check) = &it.kind => {
                &check.value
            }
            _ => count,
        };
        let width = BigInt::from(self.program.types.format(ty).bits);
        Ok(self.number(given, view)?.map(|it| it.mod_floor(&width)))
    }

    fn real(&mut self, op: RealOperation, numbers: &[BigInt], ty: TypeId) -> Result<Datum> {
        let real = |at: usize| real_of(numbers[at].to_i128().unwrap_or(0));
        let whole = |it: f64| Ok(BigInt::from_f64(it).map_or(Datum::Unknown, Datum::Number));
        let result = match op {
            RealOperation::Truncate => return whole(real(0).trunc()),
            RealOperation::Round => return whole(real(0).round_ties_even()),
            RealOperation::Constant(it) => it.nearly,
            RealOperation::FromInteger => numbers[0].to_f64().unwrap_or(f64::INFINITY),
            RealOperation::Narrow => real(0),
            RealOperation::Add => real(0) + real(1),
            RealOperation::Multiply => real(0) * real(1),
            RealOperation::Divide if numbers[1].is_zero() => return Ok(Datum::Unknown),
            RealOperation::Divide => real(0) / real(1),
        };
        self.open_choices += 1;
        let is_single = self.program.types[ty] == Type::Real { bits: 32 };
        finite(if is_single {
            (result as f32).into()
        } else {
            result
        })
    }

    /// The items of an array or sequence.
    pub fn items(&mut self, value: &Value, ty: TypeId) -> Result<Vec<Value>> {
        let types = &self.program.types;
        let (array, first, count) =
            match (&types[ty], types.sequence(ty), value.part(LENGTH as Int)) {
                (&Type::Array { index, .. }, ..) => {
                    (value, types.bounds(index).0, types.count(index))
                }
                (_, Some(it), &Value::Scalar(length)) => {
                    (value.part(ITEMS as Int), it.first(), length)
                }
                _ => return Ok(Vec::new()),
            };
        self.spend(count as u64 / 4)?;
        Ok((first..first + count)
            .map(|key| array.part(key).clone())
            .collect())
    }

    pub fn of_items(&self, mut items: Vec<Value>, ty: TypeId) -> Value {
        let sequence = self.program.types.sequence(ty).expect("it is a sequence");
        if sequence.kind == SequenceKind::ShortString {
            items.truncate(sequence.capacity as usize);
        }
        Value::sequence(
            items.len() as Int,
            (sequence.first()..).zip(items).collect(),
        )
    }

    fn sequence(
        &mut self,
        op: SequenceOperation,
        operands: &[Expr],
        ty: TypeId,
        view: View,
    ) -> Result<Datum> {
        let mut values = Vec::new();
        for (position, operand) in operands.iter().enumerate() {
            // What is resized need not be defined.
            let datum = match (op, operand.place(), position) {
                (SequenceOperation::Resize, Some(place), 0) => self.read(place, view, false)?,
                (SequenceOperation::Overwrite, Some(place), _)
                    if position == 0 || position == 3 && operands.len() == 5 =>
                {
                    let address = self.locate(place)?;
                    Datum::Whole(self.load(&address).cloned().unwrap_or_default())
                }
                _ => self.evaluate(operand, view)?,
            };
            values.push(match datum {
                Datum::Number(number) if let Some(it) = number.to_i128() => Value::Scalar(it),
                Datum::Set(set) => Value::Set(set),
                Datum::Whole(value) => value,
                _ => return Ok(Datum::Unknown),
            });
        }
        let count = |at: usize| {
            if let Value::Scalar(it) = values[at] {
                it.max(0) as usize
            } else {
                0
            }
        };
        let mut items = |at: usize| self.items(&values[at], operands[at].ty);
        let items = match op {
            SequenceOperation::Length => return Ok(Datum::Number(items(0)?.len().into())),
            SequenceOperation::Equal => {
                let (a, b) = (items(0)?, items(1)?);
                let is_known = view.mode == Mode::Code
                    || values
                        .iter()
                        .zip(operands)
                        .all(|(it, of)| it.is_defined(&self.program.types, of.ty, &mut 0));
                return Ok(is_known.then_some(a == b).into());
            }
            SequenceOperation::Overwrite => {
                return self.overwritten(operands, values).map(Datum::Whole);
            }
            SequenceOperation::Recast => items(0)?,
            SequenceOperation::Elements => values.clone(),
            SequenceOperation::Join => [items(0)?, items(1)?].concat(),
            SequenceOperation::Slice => items(0)?
                .into_iter()
                .skip(count(1))
                .take(count(2))
                .collect(),
            SequenceOperation::Resize => {
                let lengths = Vec::from_iter((1..values.len()).map(|at| count(at) as Int));
                return self.resized(&values[0], &lengths, ty).map(Datum::Whole);
            }
        };
        Ok(Datum::Whole(self.of_items(items, ty)))
    }

    /// The items of an array or sequence, if so many exist from `start` on.
    fn stretch(&self, array: &Expr, value: &Value, start: Int, count: Int) -> Result<Value> {
        let types = &self.program.types;
        let ((low, high), items) = match (
            &types[array.ty],
            types.sequence(array.ty),
            value.part(LENGTH as Int),
        ) {
            (&Type::Array { index, .. }, ..) => (types.bounds(index), value),
            (_, Some(it), Value::Scalar(length)) => (
                (it.first(), it.first() + length - 1),
                value.part(ITEMS as Int),
            ),
            _ => return trap("defined", array.span, "its length is not defined"),
        };
        match [start, start.max(start + count - 1)]
            .into_iter()
            .find(|it| !(low..=high).contains(it))
        {
            Some(it) => trap(
                "subscript",
                array.span,
                format!("{it} is outside {low}..{high}"),
            ),
            None => Ok(items.clone()),
        }
    }

    fn overwritten(&mut self, operands: &[Expr], mut values: Vec<Value>) -> Result<Value> {
        let number = |at: usize| match values.get(at) {
            Some(&Value::Scalar(it)) => Some(it),
            _ => None,
        };
        let (start, count, from) = (number(1).unwrap_or(0), number(2).unwrap_or(0), number(4));
        let (types, mut items) = (
            &self.program.types,
            self.stretch(&operands[0], &values[0], start, count)?,
        );
        let source = from
            .map(|from| self.stretch(&operands[3], &values[3], from, count))
            .transpose()?;
        let element = types.element(operands[0].ty).expect("it is an array");
        self.spend(count.max(0) as u64 / 4)?;
        for offset in 0..count {
            let item = source
                .as_ref()
                .zip(from)
                .map(|(source, from)| source.part(from + offset));
            if item.is_some_and(|it| !it.is_defined(types, element, &mut 0)) {
                return trap(
                    "defined",
                    operands[3].span,
                    "an item that is copied is not defined",
                );
            }
            items
                .parts_mut(&mut 0)
                .insert(start + offset, item.unwrap_or(&values[3]).clone());
        }
        if types.sequence(operands[0].ty).is_none() {
            return Ok(items);
        }
        values[0].parts_mut(&mut 0).insert(ITEMS as Int, items);
        Ok(values.swap_remove(0))
    }

    fn resized(&mut self, old: &Value, lengths: &[Int], ty: TypeId) -> Result<Value> {
        let (types, [length, inner @ ..]) = (&self.program.types, lengths) else {
            return Ok(old.clone());
        };
        let sequence = types.sequence(ty).expect("it is a sequence");
        let (first, element, items) = (sequence.first(), sequence.element, old.part(ITEMS as Int));
        let (kept, new) = match *old.part(LENGTH as Int) {
            Value::Scalar(old) if !sequence.is_string() => (
                old.min(*length),
                Value::of_constant(types, element, &types.zero(element)),
            ),
            Value::Scalar(old) => (old.min(*length), Value::Undefined),
            _ => (0, Value::Undefined),
        };
        self.spend(kept as u64 / 4)?;
        let mut parts = vec![(Value::OTHERS, self.resized(&new, inner, element)?)];
        for key in first..first + kept {
            parts.push((key, self.resized(items.part(key), inner, element)?));
        }
        Ok(Value::sequence(*length, parts.into_iter().collect()))
    }
}
