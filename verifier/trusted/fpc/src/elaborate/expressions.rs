//! Expressions.

use pasver_fpc_syntax::ast::{self, ExprKind as Tree, Name};
use pasver_semantics::{Call, Expr, Int, Real, SequenceKind, SequenceOperation, TypeId};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::functions::Function;
use super::scope::Entity;
use super::{Elaborator, MISMATCH, Result, refusal, unmodelled};
use crate::integers::least_format;

impl Elaborator<'_> {
    /// An expression whose value goes on in 64 bits, if it is an integer.
    pub(super) fn expr(&mut self, tree: &ast::Expr) -> Result<Expr> {
        self.narrowed(tree, Narrowing::default())
    }

    /// An expression for a place of this type, before it is converted.
    pub(super) fn expr_for(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<Expr> {
        let ty = match *tree.kind {
            Tree::Brackets(_) => self.opened_type(ty),
            _ => ty,
        };
        let types = &self.program.types;
        match (&*tree.kind, types.sequence(ty).filter(|it| !it.is_string())) {
            (Tree::Nil, Some(it)) if it.kind == SequenceKind::Dynamic => {
                Ok(self.zero(ty, tree.span))
            }
            (Tree::Brackets(items), Some(it)) => {
                let items = items
                    .iter()
                    .map(|item| self.typed(item, it.element))
                    .collect::<Result<_>>()?;
                self.sequence(SequenceOperation::Elements, items, ty, tree.span)
            }
            _ if types.family(ty).is_some() && types.format(ty).bits < 64 => {
                self.narrowed(tree, Narrowing::possible())
            }
            _ => self.expr(tree),
        }
    }

    pub(super) fn typed(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<Expr> {
        let value = self.expr_for(tree, ty)?;
        self.converted(value, ty)
    }

    pub(super) fn condition(&mut self, tree: &ast::Expr) -> Result<Expr> {
        self.heed_switches(tree.span);
        self.typed(tree, TypeId::BOOLEAN)
    }

    pub(super) fn ordinal(&mut self, tree: &ast::Expr, narrowing: Narrowing) -> Result<Expr> {
        let value = self.narrowed(tree, narrowing)?;
        match self.program.types.family(value.ty) {
            Some(_) => Ok(value),
            None => self.mismatch(tree.span, "an ordinal value", value.ty),
        }
    }

    /// It has the first type that holds it.
    pub(super) fn number(&mut self, value: Int, span: Span) -> Result<Expr> {
        match least_format((value, value)) {
            Some(format) => Ok(Expr::literal(value, self.base(format), span)),
            None => unmodelled("constant beyond 64 bits", span),
        }
    }

    pub(super) fn narrowed(&mut self, tree: &ast::Expr, narrowing: Narrowing) -> Result<Expr> {
        let span = tree.span;
        if let Some(value) = self.heap_query(tree)?.or(self.part_of_exception(tree)?) {
            return Ok(value);
        } else if let Some(file) = self.text_buffer(tree)? {
            let state = self.state(&file, span);
            return self.runtime_value("Buffer", vec![state], span);
        } else if let Some(place) = self.place(tree)? {
            return Ok(Expr::read(&self.program, place));
        }
        match &*tree.kind {
            Tree::Integer(value) => self.number(*value, span),
            Tree::Real(text) => real_literal(text)
                .map_or(unmodelled("real beyond a Double", span), |it| {
                    Ok(self.real(it, span))
                }),
            Tree::Text(text) if self.reading.is_utf8 && !text.is_ascii() => {
                unmodelled("string with a code page", span)
            }
            Tree::Text(text) if text.len() == 1 => {
                Ok(Expr::literal(text[0].into(), TypeId::CHAR, span))
            }
            Tree::Text(text) => Ok(self.text(text, span)),
            Tree::Name(_) | Tree::Field(..) => self.application(tree, &[], narrowing, span),
            Tree::Call(head, arguments) => self.application(head, arguments, narrowing, span),
            Tree::Unary(op, operand) => self.unary(*op, operand, narrowing, span),
            Tree::Binary(op, left, right) => self.binary(*op, [left, right], narrowing, span),
            Tree::Parenthesised(inner) => Ok(self.narrowed(inner, narrowing)?.at(span)),
            Tree::Brackets(members) => self.set(members, span),
            Tree::Defined(_) | Tree::Conditional(..) | Tree::Quantified { .. } => {
                self.contract_form(tree)
            }
            Tree::Old(_) | Tree::AtLoopEntry(_) | Tree::Return => refusal(
                MISMATCH,
                span,
                "this cannot stand here; `.old` and `.entry` follow a variable",
            ),
            Tree::Nil => Ok(self.nil(span)),
            Tree::Dereference(_) => unreachable!("a cell is a place"),
            Tree::WideText(_) => unmodelled("wide string", span),
            Tree::Inherited(_) => unmodelled("method", span),
            Tree::Specialize(..) => unmodelled("generic", span),
            Tree::Index(..) => unmodelled("element of a computed value", span),
            Tree::Inserted(_) => unmodelled("directive", span),
            Tree::Type(_)
            | Tree::Range(..)
            | Tree::List(_)
            | Tree::Record(_)
            | Tree::Formatted { .. }
            | Tree::NamedArgument(..) => refusal(MISMATCH, span, "expected a value"),
        }
    }

    /// A name that is no variable, with the arguments after it.
    fn application(
        &mut self,
        head: &ast::Expr,
        arguments: &[ast::Expr],
        narrowing: Narrowing,
        span: Span,
    ) -> Result<Expr> {
        if let (Some(function), [a, b]) = (self.extremum(head), arguments) {
            return self.function(function, &[a.clone(), b.clone()], narrowing, span);
        }
        if let Some(call) = self.indirect_call(head, arguments, span)? {
            return self.value_of(call, narrowing);
        }
        let (name, entity) = match (self.named(head)?, &*head.kind, arguments) {
            (Some(found), ..) => found,
            (_, Tree::Type(ty), [operand]) => {
                return self
                    .ty(ty)
                    .and_then(|ty| self.cast(operand, ty, narrowing, span));
            }
            (_, Tree::Field(outer, name), [])
                if let Some((_, Entity::Type(ty))) = self.named(outer)? =>
            {
                return self.scoped_constant(ty, name);
            }
            _ => return unmodelled("method, or field of a computed value", span),
        };
        match (entity, arguments) {
            (Entity::Constant(value), []) => Ok(value.at(span)),
            (Entity::Type(ty), [operand]) => self.cast(operand, ty, narrowing, span),
            (Entity::Function(function), _) => self.function(function, arguments, narrowing, span),
            (Entity::Routines(all), _) => {
                let call = self.call(head, name, all, arguments, span)?;
                self.value_of(call, narrowing)
            }
            (Entity::Class(_) | Entity::Caught(_), _) => unmodelled("class", span),
            (Entity::Console { .. }, _) => unmodelled("file", span),
            _ => refusal(
                MISMATCH,
                span,
                format!("`{}` gives no value here", name.text),
            ),
        }
    }

    fn value_of(&mut self, call: Call, narrowing: Narrowing) -> Result<Expr> {
        let is_inline = self.is_inline(call.callee);
        let value = self.result_of(call)?;
        let is_masked = self.checks.may_narrow && narrowing.is_possible && narrowing.is_beneath_and;
        match is_inline && is_masked && self.is_wide(value.ty) {
            true => unmodelled("`inline` function of 64 bits beneath `and`", value.span),
            false => Ok(value),
        }
    }

    /// A contract knows `min` and `max`, unless the program declares its own.
    fn extremum(&self, head: &ast::Expr) -> Option<Function> {
        let Tree::Name(name) = &*head.kind else {
            return None;
        };
        let function = [("min", Function::Min), ("max", Function::Max)]
            .into_iter()
            .find(|it| it.0 == name.key())?
            .1;
        let is_own = match self.find(name) {
            Some(Entity::Routines(all)) => !matches!(
                self.program[all[0]].origin,
                pasver_semantics::Origin::Library
            ),
            _ => false,
        };
        (!self.mode.is_executed() && !is_own).then_some(function)
    }

    fn scoped_constant(&self, ty: TypeId, name: &Name) -> Result<Expr> {
        let mut names = self.program.types.constant_names(ty).iter();
        match names.position(|it| it.eq_ignore_ascii_case(&name.text)) {
            Some(position) if self.program.types.holds(ty, position as Int) => {
                let types = &self.program.types;
                let whole = types.family(ty).map_or(ty, |it| types.whole(it));
                Ok(Expr::literal(position as Int, whole, name.span))
            }
            _ => unmodelled("helper", name.span),
        }
    }
}

fn real_literal(text: &str) -> Option<Real> {
    let nearly: f64 = text.parse().ok()?;
    let (digits, exponent) = text
        .trim_start_matches('-')
        .split_once(['e', 'E'])
        .unwrap_or((text.trim_start_matches('-'), "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let digits = format!("{whole}{fraction}");
    let is_zero = digits.bytes().all(|it| it == b'0');
    // It is exact if it is a multiple of 2⁻¹⁶ that a Double holds.
    let is_exact = || {
        let exponent = exponent
            .parse::<i32>()
            .ok()?
            .checked_sub(fraction.len() as i32)?;
        let (scaled, power) = (
            digits.parse::<u128>().ok()?.checked_mul(1 << 16)?,
            10u128.checked_pow(exponent.unsigned_abs())?,
        );
        let steps = if exponent < 0 {
            (scaled % power == 0).then(|| scaled / power)?
        } else {
            scaled.checked_mul(power)?
        };
        Some(steps < 1 << 53)
    };
    let is_exact = is_zero || is_exact() == Some(true);
    (is_zero || nearly.is_normal()).then_some(Real { nearly, is_exact })
}
