//! Constant expressions, case labels and VALUE constants.

use pasver_syntax::ast;
use pasver_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::scope::Entity;
use super::{Elaborator, Mode, Result};
use crate::errors::{Phase, Reported};
use crate::program::{Value, VariableKind};
use crate::tree::{Expr, ExprKind};
use crate::types::{Int, Type, TypeId};

impl Elaborator<'_> {
    pub(super) fn constant(&mut self, tree: &ast::Expr) -> Result<(Int, TypeId)> {
        let expr = self.in_mode(Mode::Code, |it| it.expr(tree))?;
        Ok((self.folded(&expr)?, expr.ty))
    }

    /// A constant of the family of `ty`, which may lie outside `ty`.
    pub(super) fn constant_of(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<Int> {
        let expr = self.in_mode(Mode::Code, |it| it.typed(tree, ty))?;
        self.folded(&expr)
    }

    fn folded(&mut self, expr: &Expr) -> Result<Int> {
        expr.constant().ok_or_else(|| {
            let error = Diagnostic::new("constant", expr.span, "this has no constant value");
            self.report(error.help("a constant is built from literals and constants, without a zero divisor, a negative operand of `mod`, a value out of range or an inexact fraction"))
        })
    }

    pub(super) fn constant_definition(&mut self, tree: &ast::Expr) -> Result<Entity> {
        let expr = self.in_mode(Mode::Code, |it| it.expr(tree))?;
        match self.as_text(&expr) {
            Some(text) => Ok(Entity::Variable(text)),
            None => Ok(Entity::Constant(self.folded(&expr)?, expr.ty)),
        }
    }

    /// The labels of each arm of a CASE statement or variant part.
    pub(super) fn labels<'t>(
        &mut self,
        arms: impl Iterator<Item = &'t Vec<ast::Expr>>,
        ty: TypeId,
    ) -> Result<Vec<Vec<Int>>> {
        let mut seen = FxHashMap::default();
        self.each(arms, |it, labels| {
            it.each(labels, |it, label| {
                let value = it.constant_of(label, ty)?;
                if let Some(first) = seen.insert(value, label.span) {
                    let error =
                        Diagnostic::new("duplicate", label.span, "this label is used twice");
                    it.errors
                        .add(Phase::Statements, error.related(first, "first used here"));
                }
                Ok(value)
            })
        })
    }

    pub(super) fn value_definition(
        &mut self,
        name: &ast::Name,
        type_name: &ast::Name,
        parts: &[ast::Expr],
    ) -> Result<Entity> {
        let ty = match self.resolve(type_name)? {
            Entity::Type(ty, _) if self.program.types.is_device(ty) => {
                return Err(self.error("type", type_name.span, "a device cannot be a constant"));
            }
            Entity::Type(ty, _) => ty,
            other => return Err(self.misuse(type_name, &other, "a type")),
        };
        let value = self.in_mode(Mode::Code, |it| it.value_list(parts, ty, type_name.span))?;
        let kind = VariableKind::Constant(value);
        Ok(Entity::Variable(
            self.new_variable(&name.text, name.span, ty, kind),
        ))
    }

    /// The value of type `ty` whose components stand in one pair of parentheses.
    fn value_list(&mut self, parts: &[ast::Expr], ty: TypeId, span: Span) -> Result<Value> {
        let wrong_count = |it: &mut Self| -> Reported {
            let (count, ty) = (parts.len(), it.program.types.show(ty));
            it.error(
                "type",
                span,
                format!("`{ty}` does not have {count} components"),
            )
        };
        match self.program.types[ty].clone() {
            Type::Array { index, element }
                if self.program.types.count(index) == parts.len() as Int =>
            {
                self.each(parts, |it, part| it.value(part, element))
                    .map(Value::Parts)
            }
            Type::Record { fields, .. } => {
                let (mut values, mut rest) = (Vec::new(), parts.iter());
                for field in &fields {
                    let is_active = field.guards.iter().all(|(tag, labels)| {
                        matches!(&values[*tag], Value::Scalar(value) if labels.contains(value))
                    });
                    values.push(match is_active.then(|| rest.next()) {
                        Some(Some(part)) => self.value(part, field.ty)?,
                        Some(None) => return Err(wrong_count(self)),
                        None => Value::Absent,
                    });
                }
                rest.next()
                    .map_or(Ok(Value::Parts(values)), |_| Err(wrong_count(self)))
            }
            _ if let [only] = parts => self.value(only, ty),
            _ => Err(wrong_count(self)),
        }
    }

    fn value(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<Value> {
        if let ast::ExprKind::Parenthesised(parts) = &*tree.kind {
            return self.value_list(parts, ty, tree.span);
        }
        let expr = self.typed(tree, ty)?;
        match (&expr.bare().kind, &self.program.types[ty]) {
            (ExprKind::Read(place), Type::Array { .. } | Type::Record { .. })
                if let (VariableKind::Text(value), []) =
                    (&self.program[place.variable].kind, &place.path[..]) =>
            {
                Ok(value.clone())
            }
            (ExprKind::Set(ranges), &Type::Set { base: Some(base) }) => {
                let mut members = Vec::new();
                for (low, high) in ranges {
                    let ends = [low, high.as_ref().unwrap_or(low)];
                    let [low, high] = ends.map(|end| end.clone().folded(&self.program));
                    members.extend(self.within(&low, base)?..=self.within(&high, base)?);
                }
                members.sort_unstable();
                members.dedup();
                Ok(Value::Set(members))
            }
            _ => self.within(&expr, ty).map(Value::Scalar),
        }
    }

    fn within(&mut self, expr: &Expr, ty: TypeId) -> Result<Int> {
        let value = self.folded(expr)?;
        if !self.program.types.holds(ty, value) {
            let message = format!("this is outside {}", self.program.types.show_range(ty));
            return Err(self.error("constant", expr.span, message));
        }
        Ok(value)
    }
}
