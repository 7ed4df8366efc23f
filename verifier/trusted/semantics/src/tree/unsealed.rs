//! Making and changing nodes freely, for untrusted tools that try out clauses in a copy of a
//! program. A test keeps trusted code from naming this module.

use pasver_syntax::Span;

use super::Sealed;
use super::expr::{Expr, ExprKind};
use super::place::{Place, Selector};
use super::statement::{Statement, StatementKind, StatementNode};
use crate::program::Program;
use crate::types::TypeId;

/// An expression with no checks but those in its parts.
pub fn expr(kind: ExprKind, ty: TypeId, span: Span) -> Expr {
    Expr::as_it_is(kind, ty, span)
}

/// A statement with no checks but those in its parts.
pub fn statement(kind: StatementKind, span: Span) -> Statement {
    Sealed(StatementNode { kind, span })
}

/// A node's fields, to change.
pub fn open<Node>(sealed: &mut Sealed<Node>) -> &mut Node {
    &mut sealed.0
}

/// An expression's parts, to change.
pub fn parts(expr: &mut Expr) -> Vec<&mut Expr> {
    expr.0.kind.parts_mut()
}

/// An assertion with the checks that a front end would give its text.
pub fn with_checks(program: &Program, assertion: &Expr) -> Expr {
    let mut kind = assertion.kind.clone();
    if let ExprKind::Read(place) = &mut kind {
        let (types, span) = (&program.types, place.span);
        let select = |outer: Place, selector: &Selector| match selector {
            Selector::Index(index) => outer.element(types, with_checks(program, index), span),
            Selector::Field(index, _) => outer.field(types, *index, span),
        };
        let whole = Place::whole(program, place.variable, span).at(place.time, span);
        // Selecting a cell selects its contents too.
        let steps = program.steps(place).filter(|it| !types.is_cell(it.0));
        *place = steps.map(|it| it.1).fold(whole, select);
    } else {
        for part in kind.parts_mut() {
            *part = with_checks(program, part);
        }
    }
    Expr::new(program, kind, assertion.ty, assertion.span)
}
