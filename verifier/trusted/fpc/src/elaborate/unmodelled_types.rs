//! What a type that is not modelled can do to code that never names it.

use pasver_fpc_syntax::ast::{self, DeclarationKind, StructureKind, TypeKind};
use pasver_semantics::Unsupported;
use pasver_syntax::Span;

use super::scope::Entity;
use super::{Elaborator, unmodelled};

impl Elaborator<'_> {
    /// Its enumerations still hide other names. A helper changes what the fields of another type
    /// mean, and an external method may run by itself.
    pub(super) fn pass_over(&mut self, tree: &ast::Type, fault: &Unsupported) {
        let mut pending = vec![tree];
        while let Some(tree) = pending.pop() {
            match &*tree.kind {
                TypeKind::Enumeration(names) => {
                    for (name, _) in names {
                        self.declare(name, Entity::Unmodelled(fault.construct.clone()));
                    }
                }
                TypeKind::Array {
                    indexes, element, ..
                } => pending.extend(indexes.iter().chain([element])),
                TypeKind::Set(_, inner)
                | TypeKind::File(_, Some(inner))
                | TypeKind::DynamicArray(_, inner)
                | TypeKind::OpenArray(_, inner)
                | TypeKind::Pointer(inner)
                | TypeKind::ClassReference(inner)
                | TypeKind::Distinct(inner, _) => pending.push(inner),
                TypeKind::Structure(it) => {
                    if it.kind == StructureKind::Helper {
                        self.refuse_program("helper", tree.span);
                    }
                    self.pass_over_members(&it.members, &mut pending);
                }
                TypeKind::Named(_)
                | TypeKind::Subrange(..)
                | TypeKind::String(_)
                | TypeKind::File(_, None)
                | TypeKind::ArrayOfConst
                | TypeKind::Routine { .. }
                | TypeKind::Forward(_) => {}
            }
        }
    }

    fn pass_over_members<'t>(&mut self, members: &'t ast::Members, types: &mut Vec<&'t ast::Type>) {
        for declaration in &members.declarations {
            match &*declaration.kind {
                DeclarationKind::Variables(it) => types.push(&it.ty),
                DeclarationKind::Type(it) => types.push(&it.ty),
                DeclarationKind::Constant(it) => types.extend(&it.ty),
                DeclarationKind::Routine(it) if it.is_external() => {
                    self.refuse_program("method", it.heading);
                }
                _ => {}
            }
        }
        if let Some(variants) = &members.variants {
            types.push(&variants.ty);
            for arm in &variants.arms {
                self.pass_over_members(&arm.members, types);
            }
        }
    }

    pub(super) fn refuse_program(&mut self, construct: &str, span: Span) {
        let fault = unmodelled::<()>(construct, span).unwrap_err();
        self.unsupported_block(&format!("({construct})"), fault);
    }
}
