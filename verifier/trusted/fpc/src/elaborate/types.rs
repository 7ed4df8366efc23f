//! Types.

use pasver_fpc_syntax::Switch;
use pasver_fpc_syntax::ast::{self, DeclarationKind, Packing, StructureKind, TypeKind};
use pasver_semantics::{Expr, Family, Field, Format, Int, Sequence, SequenceKind, Type, TypeId};
use pasver_syntax::Span;

use super::methods::has_plain_members;
use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};
use crate::integers::{INT_64, Integers, QWORD, least_format};
use crate::restrictions::holds_managed;

const MAX_TYPE_DEPTH: usize = 100;
const MAX_TYPE_PARTS: usize = 20_000;
const MAX_VARIANT_LABELS: Int = 1_000;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Shape {
    Array(TypeId, TypeId),
    Sequence(Sequence),
}

impl Elaborator<'_> {
    /// The integer type that has all values of a width and sign.
    pub(super) fn base(&mut self, format: Format) -> TypeId {
        self.integer_type(format.bounds(), format)
    }

    pub(super) fn integer_type(&mut self, (low, high): (Int, Int), format: Format) -> TypeId {
        let family = Family::Integer;
        self.program.types.add(Type::Ordinal {
            family,
            low,
            high,
            format,
        })
    }

    pub(super) fn is_integer(&self, ty: TypeId) -> bool {
        self.program.types.family(ty) == Some(Family::Integer)
    }

    /// Whether it is an integer type of 64 bits.
    pub(super) fn is_wide(&self, ty: TypeId) -> bool {
        self.is_integer(ty) && self.program.types.format(ty).bits == 64
    }

    pub(super) fn is_char(&self, ty: TypeId) -> bool {
        self.program.types.family(ty) == Some(Family::Char)
    }

    pub(super) fn is_set(&self, ty: TypeId) -> bool {
        matches!(self.program.types[ty], Type::Set { .. })
    }

    pub(super) fn shaped(&mut self, shape: Shape) -> TypeId {
        let types = &mut self.program.types;
        *self.alike.entry(shape).or_insert_with(|| match shape {
            Shape::Array(index, element) => types.add(Type::Array { index, element }),
            Shape::Sequence(it) => types.add_sequence(&Integers, it),
        })
    }

    pub(super) fn ty(&mut self, tree: &ast::Type) -> Result<TypeId> {
        let span = tree.span;
        let ty = match &*tree.kind {
            TypeKind::Named(segments) => self.named_type(segments, span)?,
            TypeKind::Distinct(inner, None) => self.ty(inner)?,
            TypeKind::Subrange(low, high) => self.subrange(low, high, span)?,
            TypeKind::Enumeration(names) => self.enumeration(names, span)?,
            TypeKind::String(None) if self.is_on(Switch::LongStrings, span)? => {
                self.string_type(SequenceKind::LongString)
            }
            TypeKind::String(None) => self.string_type(SequenceKind::ShortString),
            TypeKind::String(Some(capacity)) => match self.ordinal_constant(capacity)?.0 {
                capacity @ 1..=255 => self.short_string(capacity),
                _ => return unmodelled("long string with a capacity", span),
            },
            TypeKind::Set(_, base) => {
                self.has_packed_sets |= self.may_be_set(Switch::PackSet);
                let base = self.ordinal_type(base)?;
                if !matches!(self.program.types.bounds(base), (0.., ..=255)) {
                    return refusal(MISMATCH, span, "the members of a set lie in 0..255");
                }
                self.program.types.add(Type::Set { base: Some(base) })
            }
            TypeKind::Array {
                packing,
                indexes,
                element,
            } => {
                let packs_bits = *packing == Packing::BitPacked
                    || *packing == Packing::Packed && self.may_be_set(Switch::BitPacking);
                self.has_packed_bits |= packs_bits;
                let indexes: Vec<Result<TypeId>> =
                    indexes.iter().map(|it| self.index_type(it)).collect();
                let mut ty = self.ty(element)?;
                self.packed_elements.extend(packs_bits.then_some(ty));
                for index in indexes.into_iter().rev() {
                    ty = self.shaped(Shape::Array(index?, ty));
                    self.note_built(ty);
                    self.require_small(ty, span)?;
                }
                ty
            }
            TypeKind::DynamicArray(_, element) => self
                .ty(element)
                .and_then(|it| self.dynamic_array(it, span))?,
            TypeKind::OpenArray(_, element) => self
                .ty(element)
                .map(|it| self.array_type(SequenceKind::Open, it))?,
            TypeKind::Structure(it) if has_plain_members(it) => {
                // One within another type is packed with that, and its members are not noted.
                let (mut fields, is_named) = (Vec::new(), self.named_type == span);
                let mut members = it.members.declarations.iter();
                if !is_named && members.any(|it| !matches!(*it.kind, DeclarationKind::Variables(_)))
                {
                    return unmodelled("nameless record with more than fields", span);
                }
                self.declaring([], |me| me.members(&it.members, &[], &mut fields))?;
                let ty = self.program.types.add(Type::Record {
                    fields,
                    is_device: false,
                    sequence: None,
                });
                if is_named {
                    self.lay_out(ty, it);
                }
                ty
            }
            TypeKind::Structure(ast::Structure {
                kind: StructureKind::Record,
                ..
            }) => {
                return unmodelled("record with operators or class members", span);
            }
            TypeKind::Structure(ast::Structure {
                kind: StructureKind::Object,
                ..
            }) => return unmodelled("object", span),
            TypeKind::Structure(ast::Structure {
                kind: StructureKind::Helper,
                ..
            }) => return unmodelled("helper", span),
            TypeKind::Structure(_) | TypeKind::Forward(_) | TypeKind::ClassReference(_) => {
                return unmodelled("class", span);
            }
            TypeKind::Distinct(..) => return unmodelled("string with a code page", span),
            TypeKind::Pointer(target) => self.pointer_type(target, span)?,
            TypeKind::File(_, item) => self.file_type(item.as_ref(), span)?,
            TypeKind::ArrayOfConst => return unmodelled("array of const", span),
            TypeKind::Routine { .. } => return unmodelled("procedural type", span),
        };
        match *tree.kind {
            TypeKind::Distinct(..) => drop(self.is_merged.insert(ty, true)),
            TypeKind::Subrange(..)
            | TypeKind::String(Some(_))
            | TypeKind::Set(..)
            | TypeKind::Pointer(_)
            | TypeKind::DynamicArray(..) => self.note_built(ty),
            _ => {}
        }
        self.require_small(ty, span)?;
        self.note_managed(ty, span);
        Ok(ty)
    }

    pub(super) fn note_managed(&mut self, ty: TypeId, span: Span) {
        let is_due = self.first_managed.is_none()
            && self.is_iso()
            && self.mode == Mode::Code
            && !self.is_library;
        if is_due && holds_managed(&self.program.types, ty) {
            self.first_managed = Some(span);
        }
    }

    /// To the compiler, each text that builds a type gives a new one.
    pub(super) fn note_built(&mut self, ty: TypeId) {
        let is_known = self.is_merged.contains_key(&ty);
        self.is_merged.insert(ty, is_known);
    }

    /// Whether the compiler may tell apart two types that are both this one.
    pub(super) fn stands_for_several(&self, ty: TypeId) -> bool {
        let sequence = self.program.types.sequence(ty);
        let open = sequence.filter(|it| it.kind == SequenceKind::Open);
        self.is_merged.get(&open.map_or(ty, |it| it.element)) == Some(&true)
    }

    fn require_small(&self, ty: TypeId, span: Span) -> Result<()> {
        if self.program.types.depth(ty) > MAX_TYPE_DEPTH
            || self.program.types.parts(ty) > MAX_TYPE_PARTS
        {
            return unmodelled("very large type", span);
        }
        Ok(())
    }

    fn named_type(&self, segments: &[ast::Segment], span: Span) -> Result<TypeId> {
        match self.named_entity(segments, span)? {
            Entity::Type(ty) => Ok(ty),
            Entity::Class(_) => unmodelled("class", span),
            _ => refusal(MISMATCH, span, "this is not a type"),
        }
    }

    pub(super) fn named_entity(&self, segments: &[ast::Segment], span: Span) -> Result<Entity> {
        if segments.iter().any(|it| !it.arguments.is_empty()) {
            return unmodelled("generic", span);
        } else if self.scopes.unfinished_type == segments[0].name.key() {
            return unmodelled("name within its own declaration", span);
        }
        let (name, found) = match (segments, self.find(&segments[0].name)) {
            ([only], found) => (&only.name, found),
            ([_, last], Some(Entity::Unit(scope))) => (
                &last.name,
                self.scopes.find_in(scope, &last.name.key(), false),
            ),
            _ => return unmodelled("nested type", span),
        };
        self.modelled(name, found)
    }

    pub(super) fn ordinal_type(&mut self, tree: &ast::Type) -> Result<TypeId> {
        let ty = self.ty(tree)?;
        match self.program.types.family(ty) {
            Some(_) => Ok(ty),
            None => self.mismatch(tree.span, "an ordinal type", ty),
        }
    }

    /// A range that is written in the brackets has the type that a constant would.
    fn index_type(&mut self, tree: &ast::Type) -> Result<TypeId> {
        let TypeKind::Subrange(low, high) = &*tree.kind else {
            return self.ordinal_type(tree);
        };
        let ty = self.subrange(low, high, tree.span)?;
        let bounds = self.program.types.bounds(ty);
        Ok(match least_format(bounds) {
            Some(format) if self.is_integer(ty) => self.integer_type(bounds, format),
            _ => ty,
        })
    }

    fn subrange(&mut self, low: &ast::Expr, high: &ast::Expr, span: Span) -> Result<TypeId> {
        let ((low, ty), (high, other)) =
            (self.ordinal_constant(low)?, self.ordinal_constant(high)?);
        let family = self
            .program
            .types
            .family(ty)
            .expect("the constant is ordinal");
        if low > high || self.program.types.family(other) != Some(family) {
            return refusal(MISMATCH, span, "this is no range");
        }
        // The compiler would give such types to connectives and sums, and trust their bounds.
        if family == Family::Boolean && low == high {
            return unmodelled("subrange of Boolean", span);
        }
        let is_narrow = least_format((low, high)).is_some_and(|it| it.bits < 64);
        let is_whole =
            (low, high) == INT_64.bounds() || self.is_library && (low, high) == QWORD.bounds();
        if !is_narrow && !is_whole {
            return unmodelled("subrange of 64 bits", span);
        }
        Ok(self.program.types.ordinal(&Integers, family, (low, high)))
    }

    fn enumeration(
        &mut self,
        names: &[(ast::Name, Option<ast::Expr>)],
        span: Span,
    ) -> Result<TypeId> {
        let mut is_plain = Ok(());
        for (position, value) in (0..)
            .zip(names)
            .filter_map(|(at, it)| Some((at, it.1.as_ref()?)))
        {
            if !self
                .declaring(names[..=position as usize].iter().map(|it| &it.0), |me| {
                    me.ordinal_constant(value)
                })
                .is_ok_and(|it| it.0 == position)
            {
                is_plain = unmodelled("enumeration with values", span);
                break;
            }
        }
        let texts = names.iter().map(|(name, _)| name.text.clone()).collect();
        let ty = self.program.types.enumeration(&Integers, texts);
        if !self.is_on(Switch::ScopedEnums, span)? {
            for (position, (name, _)) in (0..).zip(names) {
                let constant = Entity::Constant(Expr::literal(position, ty, name.span));
                self.declare_or_lose(name, is_plain.clone().map(|()| constant));
            }
        }
        is_plain.map(|()| ty)
    }

    fn members(
        &mut self,
        tree: &ast::Members,
        guards: &[(usize, Vec<Int>)],
        fields: &mut Vec<Field>,
    ) -> Result<()> {
        let field = |name: &ast::Name, ty| Field {
            name: name.text.clone(),
            ty,
            is_ghost: false,
            guards: guards.to_vec(),
        };
        for declaration in &tree.declarations {
            match &*declaration.kind {
                DeclarationKind::Variables(it)
                    if it.kind == ast::VariableKind::Ordinary && it.initial.is_none() =>
                {
                    self.require_harmless(&it.modifiers)?;
                    self.scopes
                        .unfinished
                        .extend(it.names.iter().map(ast::Name::key));
                    let ty = self.ty(&it.ty)?;
                    if fields.len() + it.names.len() > MAX_TYPE_PARTS / 2 {
                        return unmodelled("very large type", declaration.span);
                    }
                    fields.extend(it.names.iter().map(|name| field(name, ty)));
                }
                DeclarationKind::Routine(_)
                | DeclarationKind::Visibility { .. }
                | DeclarationKind::Property(_)
                    if guards.is_empty() => {}
                _ => return unmodelled("record with operators or class members", declaration.span),
            }
        }
        let Some(variants) = &tree.variants else {
            return Ok(());
        };
        self.scopes
            .unfinished
            .extend(variants.tag.as_ref().map(ast::Name::key));
        let (ty, index) = (self.ordinal_type(&variants.ty)?, fields.len());
        // Only a contract can name a tag that is not written.
        let hidden = || Field {
            is_ghost: true,
            ..field(
                &ast::Name {
                    text: format!("variant{index}"),
                    span: variants.span,
                },
                ty,
            )
        };
        fields.push(
            variants
                .tag
                .as_ref()
                .map_or_else(hidden, |tag| field(tag, ty)),
        );
        let mut taken: Vec<Int> = Vec::new();
        for arm in &variants.arms {
            let mut labels = Vec::new();
            for label in &arm.labels {
                let (low, high) = self.label(label, ty)?;
                if (taken.len() + labels.len()) as Int + high - low > MAX_VARIANT_LABELS
                    || guards.len() > 8
                {
                    return unmodelled("very large type", label.span);
                }
                labels.extend(low..=high);
            }
            // The compiler does not look at the labels, and lets variants share one.
            if labels.iter().any(|it| taken.contains(it)) {
                return unmodelled("variants with one label", arm.span);
            }
            taken.extend(&labels);
            self.members(&arm.members, &[guards, &[(index, labels)]].concat(), fields)?;
        }
        Ok(())
    }
}
