//! Loops, and where they are cut.

use pasver_fpc_syntax::ast::{self, StatementKind as Written};
use pasver_semantics::{
    Arithmetic, Assertion, Expr, ExprKind, Loop, LoopKind, Measure, Place, Statement,
};
use pasver_semantics::{StatementKind, Type, TypeId, VariableId, VariableKind};
use pasver_syntax::Span;

use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};

/// What a `for … in` does with its counter.
#[derive(Default)]
struct Walk {
    /// The variables in the collection, if that is a place.
    used: Vec<VariableId>,
    /// Before the loop.
    preparation: Vec<Statement>,
    /// At the start of each circuit: what skips it, and what gives the variable its value.
    skips: Option<Expr>,
    fetch: Option<Statement>,
}

fn flatten<'t>(trees: &'t [ast::Statement], all: &mut Vec<&'t ast::Statement>) {
    for tree in trees {
        match &*tree.kind {
            Written::Compound(inner) => flatten(inner, all),
            _ => all.push(tree),
        }
    }
}

fn is_clause(tree: &&ast::Statement) -> bool {
    matches!(*tree.kind, Written::State(_) | Written::Measure(_))
}

impl Elaborator<'_> {
    pub(super) fn bare_loop(&self, kind: LoopKind, keyword: Span, before: Vec<Statement>) -> Loop {
        let must_end = self.settings.proves_termination || self.mode == Mode::Ghost;
        Loop {
            must_end: must_end && !matches!(kind, LoopKind::For { .. }),
            kind,
            is_infinite: false,
            keyword,
            before,
            after: Vec::new(),
            state_span: None,
            state: Vec::new(),
            measure: None,
            inferred_state: Vec::new(),
            inferred_measure: None,
        }
    }

    pub(super) fn looping(&mut self, tree: &ast::Statement) -> Result<Vec<Statement>> {
        let (mut walk, span) = (Walk::default(), tree.span);
        let (kind, keyword, body) = match &*tree.kind {
            Written::While(test, body) => (
                LoopKind::While(self.condition(test)?),
                "while",
                std::slice::from_ref(body),
            ),
            Written::Repeat(body, test) => {
                (LoopKind::Repeat(self.condition(test)?), "repeat", &body[..])
            }
            Written::For {
                variable,
                first,
                is_upward,
                last,
                body,
            } => (
                self.counting(variable, [first, last], *is_upward, span)?,
                "for",
                std::slice::from_ref(body),
            ),
            Written::ForIn {
                variable,
                collection,
                body,
            } => (
                self.walking(variable, collection, &mut walk)?,
                "for",
                std::slice::from_ref(body),
            ),
            _ => unreachable!("the statement is a loop"),
        };
        let keyword = Span {
            end: span.start + keyword.len() as u32,
            ..span
        };
        let mut trees = Vec::new();
        flatten(body, &mut trees);
        // What follows a REPEAT then knows all that its last circuit did.
        let usual = if matches!(kind, LoopKind::Repeat(_)) {
            0
        } else {
            trees.len()
        };
        let cut = trees.iter().position(is_clause).unwrap_or(usual);
        let resumption = cut + trees[cut..].iter().copied().take_while(is_clause).count();

        let (end, [early, late]) = (self.new_label(), [(); 2].map(|()| self.new_label()));
        self.jumps.loops.push((end, early));
        let mut before = Vec::new();
        if let Some(skips) = walk.skips {
            let skip = self.leave_loop(false, keyword)?;
            before.push(self.step(StatementKind::If(skips, vec![skip], Vec::new()), keyword));
        }
        before.extend(walk.fetch);
        before.extend(self.statements(&trees[..cut])?);
        self.jumps.loops.pop();
        if self.is_used(early) && resumption < trees.len() {
            return unmodelled("continue before a STATE", trees[cut].span);
        }
        self.jumps.loops.push((end, late));
        let after = self.statements(&trees[resumption..])?;
        self.jumps.loops.pop();

        let mut it = self.bare_loop(kind, keyword, self.labelled(early, before, span));
        it.after = self.labelled(late, after, span);
        trees[cut..resumption].iter().try_for_each(|clause| {
            self.in_contract(Mode::LoopClause, |me| me.written_clause(&mut it, clause))
        })?;
        self.add_inferred(&mut it)?;
        let looping = vec![self.step(StatementKind::Loop(it.into()), span)];
        walk.preparation.extend(self.labelled(end, looping, span));
        Ok(walk.preparation)
    }

    fn written_clause(&mut self, it: &mut Loop, clause: &ast::Statement) -> Result<()> {
        match &*clause.kind {
            Written::State(trees) => {
                it.state.extend(self.assertions(trees, Mode::LoopClause)?);
                it.state_span.get_or_insert(clause.span);
            }
            Written::Measure(tree) if it.measure.is_none() => {
                it.measure = Some((clause.span, self.measure(tree)?))
            }
            _ => return refusal(MISMATCH, clause.span, "a loop has only one MEASURE"),
        }
        Ok(())
    }

    /// It is an assertion, since no compiler evaluates it.
    pub(super) fn measure(&mut self, tree: &ast::Expr) -> Result<Measure> {
        if self.skips_assertions {
            return Ok(self.number(0, tree.span)?.into());
        }
        Ok(Assertion::from(self.typed(tree, TypeId::INTEGER)?)
            .into_expr()
            .into())
    }

    fn counting(
        &mut self,
        variable: &ast::Expr,
        bounds: [&ast::Expr; 2],
        is_upward: bool,
        whole: Span,
    ) -> Result<LoopKind> {
        // The compiler converts the bounds once it has read the body.
        self.heed_switches(whole);
        let counter = self.assigned(variable)?;
        let ends = [
            self.expr_for(bounds[0], counter.ty)?,
            self.expr_for(bounds[1], counter.ty)?,
        ];
        self.counted(counter, ends, is_upward)
    }

    /// Both bounds have to fit the variable, whatever the switches.
    fn counted(&mut self, counter: Place, ends: [Expr; 2], is_upward: bool) -> Result<LoopKind> {
        let is_plain = matches!(
            self.program[counter.variable].kind,
            VariableKind::Plain | VariableKind::ValueParameter | VariableKind::Result
        );
        if !counter.path.is_empty() || !is_plain || self.program.types.family(counter.ty).is_none()
        {
            return unmodelled("FOR variable of this kind", counter.span);
        }
        let family = |ty| self.program.types.family(ty);
        if let Some(other) = ends.iter().find(|it| family(it.ty) != family(counter.ty)) {
            return self.mismatch(other.span, "a bound of the variable's type", other.ty);
        }
        let [first, last] = ends;
        Ok(LoopKind::For {
            variable: counter.variable,
            first: self.with_room_before(first, counter.ty),
            is_upward,
            last,
        })
    }

    fn walking(
        &mut self,
        variable: &ast::Expr,
        collection: &ast::Expr,
        walk: &mut Walk,
    ) -> Result<LoopKind> {
        self.heed_switches(variable.span.to(collection.span));
        let (target, span) = (self.assigned(variable)?, collection.span);
        if let Some((_, Entity::Type(ty))) = self.named(collection)?
            && let Some(bounds) = self.program.types.range(ty)
        {
            let ends = <[_; 2]>::from(bounds).map(|it| Expr::literal(it, ty, span));
            return self.counted(target, ends, true);
        }
        let whole = self.collection(collection, walk)?;
        let ty = whole.ty;
        let types = &self.program.types;
        // For any other variable the compiler takes brackets for an array.
        if self.is_set(ty) && types.family(target.ty).is_none() {
            return unmodelled(
                "for … in over a set, with a variable that is not ordinal",
                span,
            );
        }
        let (index, sequence) = match types[ty] {
            Type::Array { index, .. } | Type::Set { base: Some(index) } => (index, None),
            Type::Record {
                sequence: Some(it), ..
            } => (TypeId::INTEGER, Some(it)),

            _ => return unmodelled("enumerator", span),
        };
        let ends = <[_; 2]>::from(types.bounds(index)).map(|it| Expr::literal(it, index, span));
        let counter = self.new_variable("(position)", span, index, VariableKind::Plain);
        let position = Expr::read(&self.program, self.whole(counter, span));
        let [first, last] = match sequence {
            Some(it) => {
                let length = self.length(Expr::read(&self.program, whole.clone()), span)?;
                let offset = Expr::literal(it.first() - 1, index, span);
                let last = self.node(
                    ExprKind::Arithmetic(Arithmetic::Add, length.into(), offset.into()),
                    index,
                    span,
                );
                [Expr::literal(it.first(), index, span), last]
            }
            _ => ends,
        };
        self.facts
            .walked
            .insert(counter, std::mem::take(&mut walk.used));
        let item = match whole {
            set if self.is_set(ty) => {
                let kind = ExprKind::In(
                    position.clone().into(),
                    Expr::read(&self.program, set).into(),
                );
                walk.skips = Some(self.denied(self.node(kind, TypeId::BOOLEAN, span), span));
                position
            }
            array => Expr::read(
                &self.program,
                array.element(&self.program.types, position, span),
            ),
        };
        // For a variable of another type, the compiler goes through the items of the items.
        let is_identical = item.ty == target.ty && !self.stands_for_several(item.ty);
        if matches!(self.program.types[item.ty], Type::Array { .. }) && !is_identical {
            return unmodelled("for … in over arrays whose type has no one name", span);
        }
        self.checks.wraps_conversions = false;
        walk.fetch = Some(self.assignment(target, item, variable.span.to(span))?);
        Ok(LoopKind::For {
            variable: counter,
            first,
            is_upward: true,
            last,
        })
    }

    /// A place that holds the collection throughout the loop.
    fn collection(&mut self, tree: &ast::Expr, walk: &mut Walk) -> Result<Place> {
        let value = self.expr(tree).and_then(|it| self.opened(it))?;
        if value.place().is_some() {
            walk.used
                .extend(value.places().iter().map(|it| it.variable));
        }
        match value.place() {
            Some(place) if place.subscripts().next().is_none() => return Ok(place.clone()),

            Some(place) if self.has_effect(&value) => {
                return unmodelled("call in an operand that is evaluated twice", place.span);
            }
            _ => {}
        }
        // The compiler walks the base type that it has given the set.
        let is_walked = |member: &&Expr| self.is_in_room(member, &value);
        if matches!(value.bare().kind, ExprKind::SetOperation(..))
            || matches!(value.bare().kind, ExprKind::Set(_))
                && !value.bare().parts().iter().all(is_walked)
        {
            return unmodelled("for … in over computed members", tree.span);
        }
        let copy = self.new_variable("(collection)", tree.span, value.ty, VariableKind::Plain);
        let copy = self.whole(copy, tree.span);
        if self.is_set(value.ty)
            && !matches!(self.program.types[value.ty], Type::Set { base: Some(_) })
        {
            return unmodelled("for … in over no members", tree.span);
        }
        walk.preparation
            .push(self.step(StatementKind::Assign(copy.clone(), value), tree.span));
        Ok(copy)
    }
}
