//! The values that variables and typed constants start with.

use std::collections::BTreeSet;

use pasver_fpc_syntax::ast::{self, ExprKind as Tree};
use pasver_semantics::{Arithmetic, Expr, ExprKind, Int, Primitive, Real, RealOperation};
use pasver_semantics::{SequenceKind, Type, TypeId, Value};

use super::conversions::real_constant;
use super::{Elaborator, Result, unmodelled};
use crate::restrictions::is_managed;

impl Elaborator<'_> {
    /// That of a local variable: its long strings and dynamic arrays are empty, and the rest is not set.
    pub(super) fn emptied(&self, ty: TypeId) -> Value {
        match &self.program.types[ty] {
            _ if self.files.types.contains_key(&ty) => self.file_in("Uninitialised", ty),
            Type::Record {
                sequence: Some(it), ..
            } if is_managed(it.kind) => Value::sequence(Vec::new()),
            Type::Record {
                fields,
                sequence: None,
                ..
            } => Value::Parts(fields.iter().map(|it| self.emptied(it.ty)).collect()),
            Type::Array { element, .. } => Value::Every(self.emptied(*element).into()),
            _ if self.program.types.is_counted(ty) => Value::Scalar(0),
            _ => Value::Undefined,
        }
    }

    pub(super) fn initial_value(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<Value> {
        let unfit = || unmodelled("initial value of this form", tree.span);
        let items = match &*tree.kind {
            Tree::List(items) => Some(&items[..]),
            Tree::Parenthesised(only) => Some(std::slice::from_ref(only)),
            _ => None,
        };
        match (self.program.types[ty].clone(), items, &*tree.kind) {
            (Type::Array { index, element }, Some(items), _)
                if self.program.types.count(index) == items.len() as Int =>
            {
                self.initial_items(items, element).map(Value::Parts)
            }
            (
                Type::Record {
                    sequence: Some(it), ..
                },
                ..,
            ) if it.kind == SequenceKind::Dynamic => match (items, &*tree.kind) {
                (Some(items), _) => self.initial_items(items, it.element).map(Value::sequence),
                (_, Tree::Brackets(items)) => {
                    self.initial_items(items, it.element).map(Value::sequence)
                }
                (_, Tree::Nil) => Ok(Value::sequence(Vec::new())),
                _ => unfit(),
            },
            (
                Type::Record {
                    fields,
                    sequence: None,
                    ..
                },
                _,
                Tree::Record(given),
            ) if !self.program.types.has_variants(ty) => {
                let mut parts =
                    Vec::from_iter(fields.iter().map(|it| self.program.types.zero(it.ty)));
                for (name, value) in given {
                    let Some(index) = fields
                        .iter()
                        .position(|it| it.name.eq_ignore_ascii_case(&name.text))
                    else {
                        return unfit();
                    };
                    parts[index] = self.initial_value(value, fields[index].ty)?;
                }
                Ok(Value::Parts(parts))
            }
            _ => {
                let value = self.constant(tree)?;
                self.constant_as(&value, ty).map_or_else(unfit, Ok)
            }
        }
    }

    fn initial_items(&mut self, items: &[ast::Expr], element: TypeId) -> Result<Vec<Value>> {
        items
            .iter()
            .map(|it| self.initial_value(it, element))
            .collect()
    }

    /// A constant as a value of a type, if it fits.
    pub(super) fn constant_as(&self, value: &Expr, ty: TypeId) -> Option<Value> {
        let types = &self.program.types;
        let characters =
            |text: &[u8]| Vec::from_iter(text.iter().map(|&it| Value::Scalar(it.into())));
        match types[ty] {
            Type::Ordinal { family, .. } if types.family(value.ty) == Some(family) => value
                .constant()
                .filter(|&it| types.holds(ty, it))
                .map(Value::Scalar),
            Type::Pointer(_) if self.is_nil(value) => Some(Value::Scalar(0)),
            Type::Real { .. } => self
                .nearly(value)
                .filter(|it| it.nearly.is_finite())
                .map(Value::Real),
            Type::Set { base: Some(base) } if self.is_set(value.ty) => {
                let members = members(value)?;
                members
                    .iter()
                    .all(|&it| types.holds(base, it))
                    .then(|| Value::Set(members.into_iter().collect()))
            }
            Type::Record {
                sequence: Some(it), ..
            } if it.is_string() => {
                let text = self.text_of(value)?;
                Some(Value::sequence(characters(
                    &text[..text.len().min(it.capacity as usize)],
                )))
            }
            Type::Array {
                index,
                element: TypeId::CHAR,
            } => {
                let text = self.text_of(value)?;
                let is_cut =
                    text.len() > 255 && self.reading.dialect.mode == pasver_fpc_syntax::Mode::Tp;
                (text.len() as Int == types.count(index) && !is_cut)
                    .then(|| Value::Parts(characters(&text)))
            }
            _ => None,
        }
    }

    /// One product or quotient of literals is still near enough.
    fn nearly(&self, value: &Expr) -> Option<Real> {
        if self.is_integer(value.ty) {
            return value.constant().map(Real::of_integer);
        }
        let ExprKind::Apply(Primitive::Real(op), operands) = &value.kind else {
            return None;
        };
        let nearly = match (op, &operands[..]) {
            (RealOperation::Multiply, [a, b]) => {
                real_constant(a)?.nearly * real_constant(b)?.nearly
            }
            (RealOperation::Divide, [a, b]) => real_constant(a)?.nearly / real_constant(b)?.nearly,
            _ => return real_constant(value),
        };
        (nearly.abs() > 1e-30).then_some(Real {
            nearly,
            is_exact: false,
        })
    }
}

fn members(set: &Expr) -> Option<BTreeSet<Int>> {
    match &set.kind {
        ExprKind::Set(ranges) => {
            let mut all = BTreeSet::new();
            for (low, high) in ranges {
                all.extend(low.constant()?..=high.as_ref().unwrap_or(low).constant()?);
            }
            Some(all)
        }
        ExprKind::SetOperation(op, a, b) => Some(match (op, members(a)?, members(b)?) {
            (Arithmetic::Add, a, b) => &a | &b,
            (Arithmetic::Subtract, a, b) => &a - &b,
            (_, a, b) => &a & &b,
        }),
        _ => None,
    }
}
