//! Typed expressions from typed parts, with nothing checked or folded.

use pasver_syntax::Span;

use crate::expr::{Arithmetic, Comparison, Expr, ExprKind};
use crate::types::TypeId;

pub fn constant(value: i64, ty: TypeId, span: Span) -> Expr {
    let kind = ExprKind::Constant(value);
    Expr { kind, ty, span }
}

/// On integers.
pub fn arithmetic(op: Arithmetic, left: Expr, right: Expr, span: Span) -> Expr {
    let kind = ExprKind::Arithmetic(op, left.into(), right.into());
    let ty = TypeId::INTEGER;
    Expr { kind, ty, span }
}

pub fn comparison(op: Comparison, left: Expr, right: Expr, span: Span) -> Expr {
    let kind = ExprKind::Compare(op, left.into(), right.into());
    let ty = TypeId::BOOLEAN;
    Expr { kind, ty, span }
}

/// It has the type of `yes`.
pub fn conditional(test: Expr, yes: Expr, no: Expr, span: Span) -> Expr {
    let ty = yes.ty;
    let kind = ExprKind::Conditional(test.into(), yes.into(), no.into());
    Expr { kind, ty, span }
}
