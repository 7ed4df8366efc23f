//! Type expressions.

use pasver_syntax::Span;
use pasver_syntax::ast::{self, TypeKind};

use super::scope::Entity;
use super::{Elaborator, Result};
use crate::pascal_f::{MAX_SET_MEMBERS, WIDEST_SUBRANGE};
use crate::types::{Field, Int, Type, TypeId};

const MAX_TYPE_DEPTH: usize = 100;
/// A scalar field counts twice.
const MAX_TYPE_PARTS: usize = 20_000;
/// Each field keeps the labels of the variants around it.
const MAX_GUARDS: usize = 10_000_000;

impl Elaborator<'_> {
    /// A type, and its address if it is a device or signal type that has one.
    pub(super) fn addressed_type(&mut self, tree: &ast::Type) -> Result<(TypeId, Option<Int>)> {
        let (ty, inherited, written) = match &*tree.kind {
            TypeKind::Named(name, address) => match self.resolve(name)? {
                Entity::Type(ty, inherited) => (ty, inherited, address),
                other => return Err(self.misuse(name, &other, "a type")),
            },
            TypeKind::Device(address, fields) => (self.record(fields, true)?, None, address),
            _ => (self.plain_type(tree)?, None, &None),
        };
        let Some(written) = written else {
            return Ok((ty, inherited));
        };
        if ty != TypeId::SIGNAL && !self.program.types.is_device(ty) {
            return Err(self.error(
                "type",
                written.span,
                "only a device or signal has an address",
            ));
        }
        match self.constant_of(written, TypeId::INTEGER)? {
            address @ 0.. => Ok((ty, Some(address))),
            _ => Err(self.error("type", written.span, "an address is not negative")),
        }
    }

    /// The type of a component, parameter or result.
    pub(super) fn data_type(&mut self, tree: &ast::Type) -> Result<TypeId> {
        let (ty, _) = self.addressed_type(tree)?;
        if matches!(ty, TypeId::SIGNAL | TypeId::EXCEPTION) || self.program.types.is_device(ty) {
            let message = "a device, signal or exception cannot be a component or parameter";
            return Err(self.error("type", tree.span, message));
        }
        Ok(ty)
    }

    pub(super) fn ordinal_type(&mut self, tree: &ast::Type) -> Result<TypeId> {
        let ty = self.data_type(tree)?;
        if self.program.types.family(ty).is_none() {
            let message = format!(
                "expected an ordinal type, found `{}`",
                self.program.types.show(ty)
            );
            return Err(self.error("type", tree.span, message));
        }
        Ok(ty)
    }

    fn plain_type(&mut self, tree: &ast::Type) -> Result<TypeId> {
        match &*tree.kind {
            TypeKind::Subrange(low, high) => self.subrange(low, high, tree.span),
            TypeKind::Enumeration(names) => {
                let texts = names.iter().map(|name| name.text.clone()).collect();
                let ty = self
                    .program
                    .types
                    .enumeration(&*self.program.dialect, texts);
                for (value, name) in (0..).zip(names) {
                    self.declare(name, Entity::Constant(value, ty));
                }
                Ok(ty)
            }
            TypeKind::Fixed {
                low,
                high,
                precision,
            } => self.fixed_type([low, high, precision], tree.span),
            TypeKind::Set(base) => {
                let base = self.ordinal_type(base)?;
                if self.program.types.count(base) > MAX_SET_MEMBERS {
                    let message = format!("a set's base type has at most {MAX_SET_MEMBERS} values");
                    return Err(self.error("limit", tree.span, message));
                }
                Ok(self.program.types.add(Type::Set { base: Some(base) }))
            }
            TypeKind::Array(indices, element) => {
                let indices = self.each(indices, Self::ordinal_type);
                let mut element = self.data_type(element)?;
                for &index in indices?.iter().rev() {
                    element = self.structured(Type::Array { index, element }, tree.span)?;
                }
                Ok(element)
            }
            TypeKind::Record(fields) => self.record(fields, false),
            TypeKind::Named(..) | TypeKind::Device(..) => unreachable!("these may have an address"),
        }
    }

    fn subrange(&mut self, low: &ast::Expr, high: &ast::Expr, span: Span) -> Result<TypeId> {
        let (low, ty) = self.constant(low)?;
        let Some(family) = self.program.types.family(ty) else {
            return Err(self.mismatch(span, "an ordinal bound", ty));
        };
        let high = self.constant_of(high, ty)?;
        if low > high {
            return Err(self.error("type", span, "the subrange is empty"));
        }
        if !WIDEST_SUBRANGE.holds(low) || !WIDEST_SUBRANGE.holds(high) {
            let message = format!(
                "a subrange's bounds must fit in {} bits",
                WIDEST_SUBRANGE.bits
            );
            return Err(self.error("limit", span, message));
        }
        Ok(self
            .program
            .types
            .ordinal(&*self.program.dialect, family, (low, high)))
    }

    fn structured(&mut self, ty: Type, span: Span) -> Result<TypeId> {
        let types = &mut self.program.types;
        let ty = types.add(ty);
        if types.depth(ty) > MAX_TYPE_DEPTH || types.parts(ty) > MAX_TYPE_PARTS {
            let fields = MAX_TYPE_PARTS / 2;
            let message = format!(
                "the type is more than {MAX_TYPE_DEPTH} deep or has about {fields} fields or more"
            );
            return Err(self.error("limit", span, message));
        }
        Ok(ty)
    }

    fn record(&mut self, tree: &ast::Fields, is_device: bool) -> Result<TypeId> {
        let (mut fields, mut names) = (Vec::new(), Vec::new());
        self.field_list(tree, &[], &mut fields, &mut names)?;
        self.scopes.open();
        names
            .iter()
            .for_each(|name| self.declare(name, Entity::Broken));
        self.scopes.close();
        let ty = self.structured(
            Type::Record {
                fields,
                is_device,
                sequence: None,
            },
            tree.span,
        )?;
        let types = &self.program.types;
        if is_device && (types.has_variants(ty) || types.fields(ty).iter().any(|f| f.is_ghost)) {
            return Err(self.error(
                "type",
                tree.span,
                "a device has no variants or EXTRA fields",
            ));
        }
        Ok(ty)
    }

    fn field_list<'t>(
        &mut self,
        tree: &'t ast::Fields,
        guards: &[(usize, Vec<Int>)],
        fields: &mut Vec<Field>,
        names: &mut Vec<&'t ast::Name>,
    ) -> Result<()> {
        let variants = tree.kind.variants.as_ref();
        self.each(
            tree.kind.groups.iter().chain(variants.map(|v| &v.tag)),
            |it, group| {
                let ty = it.data_type(&group.ty)?;
                let labels: usize = guards.iter().map(|(_, labels)| labels.len()).sum();
                if labels * (fields.len() + group.names.len()) > MAX_GUARDS {
                    let message = "the record has too many fields for so many labels";
                    return Err(it.error("limit", group.ty.span, message));
                }
                names.extend(&group.names);
                fields.extend(group.names.iter().map(|name| Field {
                    name: name.text.clone(),
                    ty,
                    is_ghost: group.is_extra,
                    guards: guards.to_vec(),
                }));
                Ok(())
            },
        )?;
        let Some(variants) = variants else {
            return Ok(());
        };
        let (tag, first) = (fields.len() - 1, fields.len());
        if self.program.types.family(fields[tag].ty).is_none() {
            return Err(self.error("type", variants.tag.ty.span, "a tag has an ordinal type"));
        }
        let label_lists = variants.arms.iter().map(|(labels, _)| labels);
        let label_lists = self.labels(label_lists, fields[tag].ty)?;
        for (labels, (_, arm)) in label_lists.into_iter().zip(&variants.arms) {
            self.field_list(arm, &[guards, &[(tag, labels)]].concat(), fields, names)?;
        }
        // Assigning an EXTRA tag undefines these fields, which ghost code may do only to ghosts.
        let is_ghost = fields[tag].is_ghost;
        fields[first..]
            .iter_mut()
            .for_each(|field| field.is_ghost |= is_ghost);
        Ok(())
    }
}
