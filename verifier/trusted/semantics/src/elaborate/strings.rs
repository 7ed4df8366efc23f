//! Strings, which are constant arrays that fit any array type of as many characters.

use pasver_syntax::Span;

use super::Elaborator;
use crate::program::{Value, VariableId, VariableKind};
use crate::tree::{Expr, ExprKind};
use crate::types::{Family, Int, Type, TypeId};

impl Elaborator<'_> {
    /// A string in an array type of its own.
    pub(super) fn text(&mut self, codes: &[u8], span: Span) -> Expr {
        let (types, dialect) = (&mut self.program.types, &*self.program.dialect);
        let index = types.ordinal(dialect, Family::Integer, (1, codes.len() as Int));
        let element = TypeId::CHAR;
        let ty = types.add(Type::Array { index, element });
        let characters = codes.iter().map(|&code| Value::Scalar(code.into()));
        self.text_constant(characters.collect(), ty, span)
    }

    fn text_constant(&mut self, characters: Vec<Value>, ty: TypeId, span: Span) -> Expr {
        let kind = VariableKind::Text(Value::Parts(characters));
        let variable = self.new_variable("string", span, ty, kind);
        self.value_of(variable, span)
    }

    pub(super) fn as_text(&self, expr: &Expr) -> Option<VariableId> {
        let variable = expr.place().filter(|place| place.path.is_empty())?.variable;
        matches!(self.program[variable].kind, VariableKind::Text(_)).then_some(variable)
    }

    /// A string, a constant character or a choice among such, as an array of the type `ty`, if that
    /// has room for just these characters.
    pub(super) fn text_as(&mut self, expr: &Expr, ty: TypeId) -> Option<Expr> {
        let types = &self.program.types;
        let Type::Array { index, element } = types[ty] else {
            return None;
        };
        let is_char = |ty| types.family(ty) == Some(Family::Char);
        let characters = match &expr.kind {
            _ if !is_char(element) => return None,
            ExprKind::Conditional(test, yes, no) => {
                let (yes, no) = (self.text_as(yes, ty)?, self.text_as(no, ty)?);
                let kind = ExprKind::Conditional(test.clone(), yes.into(), no.into());
                return Some(self.node(kind, ty, expr.span));
            }
            &ExprKind::Constant(code) if is_char(expr.ty) => vec![Value::Scalar(code)],
            _ => match &self.program[self.as_text(expr)?].kind {
                VariableKind::Text(Value::Parts(characters)) => characters.clone(),
                _ => return None,
            },
        };
        let fits = |it: &Value| matches!(*it, Value::Scalar(code) if types.holds(element, code));
        let is_fit = types.count(index) == characters.len() as Int && characters.iter().all(fits);
        is_fit.then(|| self.text_constant(characters, ty, expr.span))
    }
}
