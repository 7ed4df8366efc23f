//! Set constructors, and the operators on sets.

use pasver_fpc_syntax::Mode as Language;
use pasver_fpc_syntax::ast::{self, ExprKind as Tree, Operator};
use pasver_semantics::{Arithmetic, Expr, ExprKind, Family, Int, Type, TypeId};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::{Elaborator, Mode, Result, unmodelled};
use crate::integers::{CARDINAL, Integers, LONG_INT};

const MEMBERS: (Int, Int) = (0, 255);

fn common((a, b): (Int, Int), (c, d): (Int, Int)) -> (Int, Int) {
    (a.max(c), b.min(d))
}

impl Elaborator<'_> {
    /// The compiler converts each member to the type of an earlier one, so it has to lie in them all.
    pub(super) fn set(&mut self, members: &[ast::Expr], span: Span) -> Result<Expr> {
        let (mut ranges, mut family, mut room) = (Vec::new(), None, MEMBERS);
        let mut member = |tree: &ast::Expr| {
            let value = self.ordinal(tree, Narrowing::possible())?;
            self.require_certain(&value)?;
            let own = self.program.types.family(value.ty);
            if *family.get_or_insert(own) != own {
                return self.mismatch(tree.span, "a member like the first", value.ty);
            }
            room = common(room, self.room_of(&value));
            self.held_in(value, room)
        };
        for tree in members {
            ranges.push(match &*tree.kind {
                Tree::Range(low, high) => (member(low)?, Some(member(high)?)),
                _ => (member(tree)?, None),
            });
        }
        let base = family.flatten().map(|it| self.members_within(it, MEMBERS));
        let ty = self.program.types.add(Type::Set { base });
        Ok(self.node(ExprKind::Set(ranges), ty, span))
    }

    fn members_within(&mut self, family: Family, mut bounds: (Int, Int)) -> TypeId {
        let types = &mut self.program.types;
        if family != Family::Integer {
            bounds = common(bounds, types.bounds(types.whole(family)));
        }
        types.ordinal(&Integers, family, bounds)
    }

    fn held_in(&mut self, value: Expr, room: (Int, Int)) -> Result<Expr> {
        let family = self.program.types.family(value.ty);
        if room.0 > room.1 {
            return unmodelled("members whose types have no value in common", value.span);
        }
        let ty = self.members_within(family.expect("it is ordinal"), room);
        Ok(self.checked_as(value, ty))
    }

    /// The type that a member can impose on others. An integer's that exceeds a byte's imposes only that.
    fn room_of(&self, member: &Expr) -> (Int, Int) {
        match self.program.types.bounds(member.ty) {
            (low @ 0.., high @ ..=255) if self.mode == Mode::Code => (low, high),
            own if self.mode == Mode::Code && !self.is_integer(member.ty) => common(own, MEMBERS),
            _ => MEMBERS,
        }
    }

    /// What all the types have in common that the compiler may give the members of a set.
    fn room_in(&self, set: &Expr) -> (Int, Int) {
        let (set, types) = (set.bare(), &self.program.types);
        let rooms = set.parts().into_iter().map(|part| match set.kind {
            ExprKind::Set(_) => types.bounds(part.ty),
            ExprKind::SetOperation(..) => self.room_in(part),
            _ => MEMBERS,
        });
        match types[set.ty] {
            Type::Set { base: Some(base) } => rooms.fold(types.bounds(base), common),
            _ => MEMBERS,
        }
    }

    /// Whether it is a constant that the set's type leaves in question. For another constant, the
    /// compiler drops the set. The bounds that it gives a set with no declared type are not modelled.
    pub(super) fn is_possible_member(&self, element: &Expr, set: &Expr) -> bool {
        matches!(set.bare().kind, ExprKind::Read(_) | ExprKind::Call(_))
            && self.is_in_room(element, set)
    }

    pub(super) fn is_in_room(&self, element: &Expr, set: &Expr) -> bool {
        let (low, high) = self.room_in(set);
        let value = element.bare().constant();
        value.is_some_and(|it| (low..=high).contains(&it))
    }

    /// A type that holds the members of both, if they are sets of one family.
    pub(super) fn common_set(&self, a: &Expr, b: &Expr) -> Option<TypeId> {
        let types = &self.program.types;
        match (&types[a.ty], &types[b.ty]) {
            (Type::Set { base: None }, Type::Set { .. }) => Some(b.ty),
            (Type::Set { .. }, Type::Set { base: None }) => Some(a.ty),
            (Type::Set { base: Some(x) }, Type::Set { base: Some(y) }) => {
                (types.family(*x) == types.family(*y)).then_some(a.ty)
            }
            _ => None,
        }
    }

    pub(super) fn set_operation(
        &mut self,
        op: Operator,
        a: Expr,
        b: Expr,
        ty: TypeId,
        span: Span,
    ) -> Result<Expr> {
        let combined = |op, a: Expr, b: Expr| {
            self.node(ExprKind::SetOperation(op, a.into(), b.into()), ty, span)
        };
        Ok(match op {
            Operator::Plus => combined(Arithmetic::Add, a, b),
            Operator::Minus => combined(Arithmetic::Subtract, a, b),
            Operator::Times => combined(Arithmetic::Multiply, a, b),
            Operator::SymmetricDifference
                if a.place().and(b.place()).is_some()
                    && a.calls().is_empty()
                    && b.calls().is_empty() =>
            {
                let common = combined(Arithmetic::Multiply, a.clone(), b.clone());
                combined(
                    Arithmetic::Subtract,
                    combined(Arithmetic::Add, a, b),
                    common,
                )
            }
            _ => return unmodelled("operator", span),
        })
    }

    /// The compiler first converts the element: to the base type, or outside mode `tp` an integer
    /// to 32 bits.
    pub(super) fn membership(&mut self, element: Expr, set: Expr, span: Span) -> Result<Expr> {
        let types = &self.program.types;
        let may_drop_element = self.has_effect(&element) && self.may_be_empty_constant(&set);
        let may_drop_set = self.has_effect(&set)
            && !self.is_never_folded(&element)
            && !self.is_possible_member(&element, &set);
        let base = match types[set.ty] {
            Type::Set { .. } if may_drop_element || may_drop_set => {
                return unmodelled("operation that the compiler drops", span);
            }
            Type::Set { base }
                if types.family(element.ty).is_some()
                    && base.is_none_or(|it| types.family(it) == types.family(element.ty)) =>
            {
                base
            }
            _ => return self.mismatch(span, "an element and a set of its kind", set.ty),
        };
        let takes_base = self.reading.dialect.mode == Language::Tp || !self.is_integer(element.ty);
        if !takes_base {
            self.require_testable(&element, &set)?;
        }
        let element = match base {
            Some(_) if takes_base && self.mode == Mode::Code => {
                self.held_in(element, self.room_in(&set))?
            }
            _ if self.is_integer(element.ty) && self.is_doubtful(&element) => {
                let ty = self.integer_type((0, LONG_INT.bounds().1), LONG_INT);
                self.checked_as(element, ty)
            }
            _ if self.is_integer(element.ty) && self.format(&element).bits == 64 => {
                let ty = self.base(if self.format(&element).is_signed {
                    LONG_INT
                } else {
                    CARDINAL
                });
                self.checked_as(element, ty)
            }
            _ => element,
        };
        Ok(self.node(
            ExprKind::In(element.into(), set.into()),
            TypeId::BOOLEAN,
            span,
        ))
    }
}
