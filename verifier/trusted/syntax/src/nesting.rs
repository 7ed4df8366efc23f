//! Measuring depth while a tree is built, so that no later walk can overflow the stack.

use crate::ast::{BlockParts, Declaration, ExprKind, FieldList, Node, StatementKind, TypeKind};
use crate::diagnostic::Diagnostic;
use crate::limits::MAX_NESTING;
use crate::sources::Span;

/// A kind of node. Parts that cannot lead back to the kind are measured on their own.
pub trait Nested {
    fn inner_depth(&self) -> u32;
}

impl<Kind> Node<Kind> {
    pub(crate) fn new(kind: Kind, span: Span) -> Result<Self, Diagnostic>
    where
        Kind: Nested,
    {
        let depth = kind.inner_depth() + 1;
        if depth > MAX_NESTING {
            let message = format!("this is nested more than {MAX_NESTING} deep");
            let start = Span {
                end: span.start,
                ..span
            };
            return Err(Diagnostic::new("limit", start, message));
        }
        let kind = Box::new(kind);
        Ok(Node { kind, span, depth })
    }
}

fn deepest<'a, Kind: 'a>(nodes: impl IntoIterator<Item = &'a Node<Kind>>) -> u32 {
    nodes.into_iter().map(|node| node.depth).max().unwrap_or(0)
}

impl Nested for ExprKind {
    fn inner_depth(&self) -> u32 {
        use ExprKind::*;
        match self {
            Integer(_) | Fraction(..) | Text(_) | Name(_) | Return => 0,
            Call(_, all) | Parenthesised(all) => deepest(all),
            Index(base, indices) => base.depth.max(deepest(indices)),
            Field(e, _) | Old(e) | AtLoopEntry(e) | Not(e) | Negate(e) | Identity(e) => e.depth,
            Binary(_, left, right) => deepest([left, right]),
            Set(ranges) => deepest(ranges.iter().flat_map(|(a, b)| b.iter().chain([a]))),
            Conditional(condition, yes, no) => deepest([condition, yes, no]),
            Quantified { range, body, .. } => range.depth.max(body.depth),
        }
    }
}

impl Nested for TypeKind {
    fn inner_depth(&self) -> u32 {
        use TypeKind::*;
        match self {
            Named(_, address) => deepest(address),
            Subrange(low, high) => deepest([low, high]),
            Enumeration(_) | Fixed { .. } => 0,
            Set(base) => base.depth,
            Array(indices, element) => element.depth.max(deepest(indices)),
            Record(fields) | Device(_, fields) => fields.depth,
        }
    }
}

impl Nested for FieldList {
    fn inner_depth(&self) -> u32 {
        let tag = self.variants.iter().map(|variants| &variants.tag);
        let arms = self.variants.iter().flat_map(|variants| &variants.arms);
        let types = self.groups.iter().chain(tag).map(|group| &group.ty);
        deepest(types).max(deepest(arms.map(|(_, fields)| fields)))
    }
}

impl Nested for StatementKind {
    fn inner_depth(&self) -> u32 {
        use StatementKind::*;
        match self {
            Compound(all) | Repeat(all, _) => deepest(all),
            If(_, yes, no) => yes.depth.max(deepest(no)),
            Case(_, arms) => deepest(arms.iter().map(|(_, arm)| arm)),
            While(_, body) | For { body, .. } | With(_, body) | Proof(body) => body.depth,
            Empty | Assign(..) | Call(..) | Init(_) | Raise(_) => 0,
            Assert(_) | Summary(_) | State(_) | Measure(_) => 0,
        }
    }
}

impl Nested for BlockParts {
    fn inner_depth(&self) -> u32 {
        deepest(self.declarations.iter().filter_map(|part| match part {
            Declaration::Routine(routine) => Some(&routine.block),
            Declaration::Module(module) => Some(&module.block),
            _ => None,
        }))
    }
}
