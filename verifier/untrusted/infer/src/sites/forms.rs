//! From expressions to linear forms at a site, and back.

use pasver_semantics::{Arithmetic, Comparison, Expr, ExprKind, Family, Int, TypeId, Unary};

use crate::expressions::build;
use crate::sites::Site;
use crate::sites::linear::Linear;

impl Site<'_> {
    /// A scalar expression as a sum of multiples of atoms.
    pub fn linear(&mut self, expr: &Expr) -> Option<Linear> {
        let types = &self.program.types;
        types.range(expr.ty)?;
        Some(match &expr.kind {
            ExprKind::Constant(value) => Linear::number(*value),
            ExprKind::Unary(Unary::Ord | Unary::Convert, operand) => self.linear(operand)?,
            ExprKind::Unary(Unary::Succ | Unary::Pred, _) if types.is_boolean(expr.ty) => {
                return None;
            }
            ExprKind::Unary(Unary::Succ, operand) => self.linear(operand)?.offset(1),
            ExprKind::Unary(Unary::Pred, operand) => self.linear(operand)?.offset(-1),
            ExprKind::Unary(Unary::Negate, operand) => self.linear(operand)?.times(-1),
            ExprKind::Arithmetic(Arithmetic::Add, a, b) => {
                self.linear(a)?.plus(1, &self.linear(b)?)
            }
            ExprKind::Arithmetic(Arithmetic::Subtract, a, b) => {
                self.linear(a)?.minus(&self.linear(b)?)
            }
            ExprKind::Arithmetic(Arithmetic::Multiply, a, b) if !types.is_fixed(expr.ty) => {
                match (a.constant(), b.constant()) {
                    (Some(factor), _) => self.linear(b)?.times(factor),
                    (_, Some(factor)) => self.linear(a)?.times(factor),
                    _ => self.atom(expr.clone())?.into(),
                }
            }
            ExprKind::Rescale(operand, factor, _) if factor.denominator == 1 => {
                self.linear(operand)?.times(factor.numerator.into())
            }
            _ => self.atom(expr.clone())?.into(),
        })
    }

    /// The greatest value that the types of its places allow a form; none if it has other atoms.
    pub fn greatest_by_type(&self, form: &Linear) -> Option<Int> {
        form.value(|atom| {
            let (low, high) = self.program.types.range(self[atom].place()?.ty)?;
            Some(if form.coefficient(atom) > 0 {
                high
            } else {
                low
            })
        })
    }

    /// The type in which a form's numbers are written; none if its precisions differ.
    fn unit_of(&self, form: &Linear) -> Option<TypeId> {
        let types = &self.program.types;
        let all = form.atoms().map(|atom| self[atom].ty);
        let fixed: Vec<TypeId> = all.filter(|&ty| types.is_fixed(ty)).collect();
        let is_alike = |pair: &[TypeId]| types.precision(pair[0]) == types.precision(pair[1]);
        let unit = fixed.first().copied().unwrap_or(TypeId::INTEGER);
        fixed.windows(2).all(is_alike).then_some(unit)
    }

    /// The form as a number, with what is added before what is subtracted.
    pub fn number(&self, form: &Linear) -> Option<Expr> {
        Some(self.sum(form, self.unit_of(form)?))
    }

    fn sum(&self, form: &Linear, unit: TypeId) -> Expr {
        let types = &self.program.types;
        let mut parts: Vec<(bool, Expr)> = Vec::new();
        for &(atom, coefficient) in &form.terms {
            let mut part = self[atom].clone();
            if types.precision(part.ty).is_none() {
                part = build::ord(part);
            }
            // An integer among fixed-point values counts steps of their precision.
            let scale = if types.is_fixed(part.ty) {
                TypeId::INTEGER
            } else {
                unit
            };
            if coefficient.abs() != 1 || scale != TypeId::INTEGER {
                let factor = build::constant(coefficient.abs(), scale);
                part = build::arithmetic(Arithmetic::Multiply, factor, part);
            }
            parts.push((coefficient < 0, part));
        }
        parts.sort_by_key(|part| part.0);
        if form.constant != 0 {
            let magnitude = build::constant(form.constant.abs(), unit);
            let leads = form.constant > 0 && parts.iter().all(|part| part.0);
            let place = if leads { 0 } else { parts.len() };
            parts.insert(place, (form.constant < 0, magnitude));
        }
        let add = |total: Option<Expr>, (is_negative, part): (bool, Expr)| {
            Some(match (total, is_negative) {
                (None, false) => part,
                (None, true) => match part.constant() {
                    Some(value) => build::constant(-value, unit),
                    None => build::unary(Unary::Negate, part, TypeId::INTEGER),
                },
                (Some(total), false) => build::arithmetic(Arithmetic::Add, total, part),
                (Some(total), true) => build::arithmetic(Arithmetic::Subtract, total, part),
            })
        };
        let total = parts.into_iter().fold(None, add);
        total.unwrap_or_else(|| build::constant(0, unit))
    }

    /// The form as a value of an ordinal type's family.
    pub fn ordinal(&self, form: &Linear, ty: TypeId) -> Option<Expr> {
        let family = self.program.types.family(ty)?;
        let ty = self.program.types.whole(family);
        match (&form.terms[..], form.constant) {
            _ if family == Family::Integer => {
                self.number(form).filter(|_| self.unit_of(form) == Some(ty))
            }
            ([], value) => Some(build::constant(value, ty)),
            (&[(atom, 1)], offset) if self.program.types.family(self[atom].ty) == Some(family) => {
                match offset {
                    0 => Some(self[atom].clone()),
                    // What lies beyond a Boolean's ends is unknown.
                    _ if family == Family::Boolean => None,
                    1 => Some(build::unary(Unary::Succ, self[atom].clone(), ty)),
                    -1 => Some(build::unary(Unary::Pred, self[atom].clone(), ty)),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// `form <= 0` or `form = 0`, with the first thing that changes on the left.
    pub fn comparison(&self, form: &Linear, is_equation: bool) -> Option<Expr> {
        let unit = self.unit_of(form)?;
        let &(lead, coefficient) = form.terms.iter().min_by_key(|&&(atom, coefficient)| {
            (
                !self.changes(&self[atom]),
                self.is_control(atom),
                coefficient.abs(),
            )
        })?;
        let form = form.times(coefficient.signum());
        let mut left = form.without_constant();
        left.terms
            .retain(|term| term.1 > 0 && (term.0 == lead || self.changes(&self[term.0])));
        let right = left.minus(&form);
        let can_be_strict = !right.terms.is_empty() && unit == TypeId::INTEGER;
        let (op, right) = match (coefficient > 0, right.constant) {
            _ if is_equation => (Comparison::Equal, right),
            (true, -1) if can_be_strict => (Comparison::Less, right.offset(1)),
            (false, 1) if can_be_strict => (Comparison::Greater, right.offset(-1)),
            (true, _) => (Comparison::AtMost, right),
            (false, _) => (Comparison::AtLeast, right),
        };
        let ty = self[lead].ty;
        if left == lead.into()
            && let Some(right) = self.ordinal(&right, ty)
            && self.scope.text(&right).is_some()
        {
            return Some(build::compare(op, self[lead].clone(), right));
        }
        let (left, right) = (self.sum(&left, unit), self.sum(&right, unit));
        Some(build::compare(op, left, right))
    }
}
