//! Calls of routines, and the choice among those of one name.

use pasver_fpc_syntax::ast::{self, ExprKind as Tree, Name, Passing};
use pasver_semantics::{
    BlockId, BlockKind, Call, Expr, ExprKind, Origin, SequenceKind, Time, Type, TypeId, VariableId,
};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::routines::Parameter;
use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};
use crate::library::{FILES, RUNTIME};

/// How well an argument suits a parameter, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Suit {
    Exact,
    /// Both are ordinals of one family, and the parameter holds the argument's type.
    Widened,
    /// Both are integers, reals, strings or the like.
    Kindred,
    /// An integer for a real, or a character for a string.
    Promoted,
    /// The compiler may know a conversion.
    Doubtful,
    Never,
}

impl Elaborator<'_> {
    pub(super) fn call(
        &mut self,
        head: &ast::Expr,
        name: &Name,
        innermost: Vec<BlockId>,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Call> {
        // After a unit's name, only its own routines compete.
        let (candidates, has_rivals) = match *head.kind {
            Tree::Name(_) => {
                self.function_around(name, &innermost)?;
                self.overloads(name, innermost)
            }
            _ => (innermost, false),
        };
        self.call_among(name, candidates, has_rivals, trees, span)
    }

    /// A call of a method or of a parameter, if the head names one.
    pub(super) fn indirect_call(
        &mut self,
        head: &ast::Expr,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Option<Call>> {
        match self.named(head)? {
            Some((name, entity @ Entity::Variable(_))) => {
                self.formal_call(name, &entity, trees, span)
            }
            _ => self.method_call(head, trees, span),
        }
    }

    pub(super) fn call_among(
        &mut self,
        name: &Name,
        mut candidates: Vec<BlockId>,
        has_rivals: bool,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Call> {
        candidates.retain(|id| {
            let parameters = &self.headings[id].parameters;
            trees.len() <= parameters.len()
                && parameters[trees.len()..]
                    .iter()
                    .all(|it| it.default.is_some())
        });
        let (callee, arguments) = match (&candidates[..], has_rivals) {
            ([], _) => {
                return refusal(
                    MISMATCH,
                    span,
                    format!(
                        "no `{}` that is modelled takes {} arguments",
                        name.text,
                        trees.len()
                    ),
                );
            }
            (&[only], false) if !(self.is_model(only) && self.headings[&only].is_overload) => {
                (only, self.arguments(only, name, trees)?)
            }
            _ => self.chosen(&candidates, has_rivals, name, trees)?,
        };
        if let Some(result) = self.program[callee].result {
            self.note_managed(self.program[result].ty, span);
        }
        // The real routine may have a form for short strings, which would cut it.
        let is_very_long = |it: &Expr| self.text_of(it).is_some_and(|it| it.len() > 255);
        if self.is_model(callee) && arguments.iter().any(is_very_long) {
            return unmodelled("very long constant", span);
        }
        self.completed(callee, arguments, span)
    }

    /// The routines that compete, and whether one that is not modelled does too.
    fn overloads(&self, name: &Name, mut all: Vec<BlockId>) -> (Vec<BlockId>, bool) {
        let (key, first) = (name.key(), all[0]);
        let outer = self.scopes.find_all(&key, self.mode != Mode::Code);
        let mut outer = outer
            .skip_while(|it| !matches!(it, Entity::Routines(own) if own[0] == first))
            .skip(1);
        let mut latest = all.clone();
        loop {
            let are_beside = |a: BlockId, b: BlockId| {
                self.program[a].parent == self.program[b].parent
                    && self.headings[&a].module == self.headings[&b].module
            };
            let is_beside = |&id: &BlockId| are_beside(id, first);
            // For the compiler, a unit's interface and its implementation are one scope.
            let mut fellows = all.iter().filter(|&&id| are_beside(id, latest[0]));
            let is_open = fellows.any(|id| self.headings[id].is_overload);
            match outer.next() {
                // A model's forms are not those of the real unit, so they only stand for rivals.
                Some(Entity::Routines(more)) if self.is_model(more[0]) != self.is_model(first) => {
                    return (all, is_open);
                }
                Some(Entity::Routines(more)) if is_open => latest = more,
                // A unit's interface and its implementation may share a name without `overload`.
                Some(Entity::Routines(more))
                    if more.iter().any(is_beside) && !self.is_model(more[0]) =>
                {
                    return (all, true);
                }
                Some(Entity::Function(_) | Entity::Procedure(_) | Entity::Unmodelled(_)) => {
                    return (all, is_open);
                }
                // The compiler passes over what is no routine.
                Some(other) if !matches!(other, Entity::Routines(_)) => continue,
                _ => return (all, false),
            }
            all.extend(&latest);
        }
    }

    pub(super) fn is_model(&self, id: BlockId) -> bool {
        matches!(self.program[id].origin, Origin::Library)
    }

    fn require_callable(&self, callee: BlockId, name: &Name) -> Result<()> {
        match &self.headings[&callee].fault {
            Some(fault) => refusal(
                &fault.construct,
                name.span,
                format!(
                    "`{}` needs what is not modelled: {}",
                    name.text, fault.construct
                ),
            ),
            None => Ok(()),
        }
    }

    fn parameter(&self, callee: BlockId, position: usize) -> (Passing, TypeId) {
        let variable = self.program[callee].parameters[position];
        (self.facts.passing[&variable], self.program[variable].ty)
    }

    fn is_self(&self, callee: BlockId, position: usize) -> bool {
        self.facts
            .selves
            .contains(&self.program[callee].parameters[position])
    }

    fn arguments(
        &mut self,
        callee: BlockId,
        name: &Name,
        trees: &[ast::Expr],
    ) -> Result<Vec<Expr>> {
        self.require_callable(callee, name)?;
        let argument = |(position, tree): (usize, &ast::Expr)| match self
            .parameter(callee, position)
        {
            _ if let Some(dispatcher) = self.headings[&callee].parameters[position].dispatcher => {
                self.routine_argument(dispatcher, tree)
            }
            _ if self.is_self(callee, position) => self.expr(tree),
            (Passing::Var | Passing::Out, _) => {
                self.target(tree).map(|it| Expr::read(&self.program, it))
            }
            (_, ty) if self.is_inline(callee) && self.is_wide(ty) => {
                self.narrowed(tree, Narrowing::anywhere())
            }
            (_, ty) => self.expr_for(tree, ty),
        };
        trees.iter().enumerate().map(argument).collect()
    }

    /// The one that suits each argument at least as well as any other does, and some argument better.
    fn chosen(
        &mut self,
        candidates: &[BlockId],
        has_rivals: bool,
        name: &Name,
        trees: &[ast::Expr],
    ) -> Result<(BlockId, Vec<Expr>)> {
        let ambiguous = || {
            refusal(
                "overloading",
                name.span,
                format!("it is not modelled which `{}` this calls", name.text),
            )
        };
        let mut parameters = candidates
            .iter()
            .flat_map(|it| &self.headings[it].parameters);
        if parameters.any(|it| it.dispatcher.is_some())
            || trees
                .iter()
                .any(|it| matches!(*it.kind, Tree::Brackets(_) | Tree::Nil))
        {
            return ambiguous();
        }
        let narrowing = match candidates.iter().any(|&id| self.is_inline(id)) {
            true => Narrowing::anywhere(),
            false => Narrowing::possible(),
        };
        let values: Vec<Expr> = trees
            .iter()
            .map(|it| self.narrowed(it, narrowing))
            .collect::<Result<_>>()?;
        values.iter().try_for_each(|it| self.require_certain(it))?;
        let suits = |id: &BlockId| {
            let pairs = self.headings[id].parameters.iter().zip(&values);
            (
                *id,
                Vec::from_iter(pairs.map(|(parameter, value)| self.suit(value, parameter))),
            )
        };
        let mut ranked: Vec<(BlockId, Vec<Suit>)> = candidates.iter().map(suits).collect();
        ranked.retain(|(_, suits)| !suits.contains(&Suit::Never));
        if !has_rivals && ranked.iter().all(|it| self.is_model(it.0)) {
            let forms = Vec::from_iter(ranked.iter().map(|it| it.0));
            // A model lists the forms of a routine from the narrowest.
            ranked.retain(|(id, suits)| {
                !suits.contains(&Suit::Doubtful)
                    && self.has_room(*id, &values)
                    && self.is_plain_choice(*id, &forms, &values)
            });
            let takes_long = |id| {
                (0..values.len()).any(|at| {
                    let sequence = self.program.types.sequence(self.parameter(id, at).1);
                    sequence.is_some_and(|it| it.kind == SequenceKind::LongString)
                })
            };
            ranked.sort_by_key(|(id, suits)| (suits.contains(&Suit::Promoted), takes_long(*id)));
            ranked.truncate(1);
        }
        let is_best = |own: &&(BlockId, Vec<Suit>)| {
            let mut others = ranked.iter().filter(|other| other.0 != own.0);
            others.all(|other| self.beats(own, other))
        };
        // The library has several types that are Double or AnsiString here.
        let is_unique = |it: &Expr| {
            !self.is_long(it) && !matches!(self.program.types[it.ty], Type::Real { bits: 64 })
        };
        let is_unrivalled = |suits: &[Suit]| {
            suits.iter().all(|&it| it == Suit::Exact) && values.iter().all(is_unique)
        };
        match ranked.iter().find(is_best) {
            Some((id, suits))
                if (!has_rivals || is_unrivalled(suits)) && self.is_kept(*id, candidates) =>
            {
                self.require_callable(*id, name)?;
                Ok((*id, values))
            }
            _ => ambiguous(),
        }
    }

    /// Before it ranks them, the compiler drops each routine whose parameters it finds equal to those
    /// of an earlier one. To it a subrange may equal a type around it.
    fn is_kept(&self, id: BlockId, candidates: &[BlockId]) -> bool {
        let own = &self.headings[&id].parameters;
        let differs = |other: &BlockId| {
            let other = &self.headings[other].parameters;
            let mut types = own.iter().zip(other).map(|(a, b)| (&a.ty, &b.ty));
            own.len() != other.len()
                || types.any(|it| matches!(it, (&Ok(a), &Ok(b)) if self.surely_differ(a, b)))
        };
        self.is_model(id) || candidates.iter().take_while(|&&it| it != id).all(differs)
    }

    fn surely_differ(&self, a: TypeId, b: TypeId) -> bool {
        let types = &self.program.types;
        let inner = |ty| match (&types[ty], types.sequence(ty)) {
            (_, Some(it)) if !it.is_string() => Some(it.element),
            (&Type::Array { element, .. }, _) => Some(element),
            (&Type::Set { base }, _) => base,
            _ => None,
        };
        let is_whole = |ty| self.is_integer(ty) && types.bounds(ty) == types.format(ty).bounds();
        let (a, b) = (self.opened_type(a), self.opened_type(b));
        match (inner(a).zip(inner(b)), types.family(a)) {
            _ if a == b || types.is_pointer(a) && types.is_pointer(b) => false,
            (Some((a, b)), _) => self.surely_differ(a, b),
            (_, Some(family)) if types.family(b) == Some(family) => is_whole(a) && is_whole(b),
            _ => types
                .sequence(a)
                .zip(types.sequence(b))
                .is_none_or(|(a, b)| a.kind != b.kind),
        }
    }

    /// Whether a routine suits some argument surely better than another does, and each other one
    /// just as well. Two conversions of one kind may differ in cost.
    fn beats(&self, own: &(BlockId, Vec<Suit>), other: &(BlockId, Vec<Suit>)) -> bool {
        let declared = |id, position: usize| {
            let parameter: &Parameter = &self.headings[id].parameters[position];
            let ty = parameter.ty.as_ref().ok().copied();
            let ty = ty.filter(|&it| !self.stands_for_several(it));
            ty.map(|it| (parameter.passing, it))
        };
        let is_no_worse = |at: usize| match (own.1[at], other.1[at]) {
            (Suit::Exact, _) | (Suit::Widened, Suit::Promoted) => true,
            _ => declared(&own.0, at).is_some_and(|it| Some(it) == declared(&other.0, at)),
        };
        own.1 != other.1 && (0..own.1.len()).all(is_no_worse)
    }

    /// The compiler takes an integer for a real only in the last resort, even if another form has
    /// no room for it. Which kind of string it takes a constant for is not modelled.
    fn is_plain_choice(&self, callee: BlockId, forms: &[BlockId], values: &[Expr]) -> bool {
        values.iter().enumerate().all(|(position, value)| {
            let own = self.parameter(callee, position).1;
            let mut others = forms.iter().map(|&id| self.parameter(id, position).1);
            if self.is_integer(value.ty) && !self.is_integer(own) {
                !others.any(|it| self.is_integer(it))
            } else {
                self.is_char(value.ty)
                    || self.text_of(value).is_none()
                    || others.all(|it| it == own)
            }
        })
    }

    /// Whether each parameter holds all values of its argument's type.
    fn has_room(&self, callee: BlockId, values: &[Expr]) -> bool {
        let types = &self.program.types;
        values.iter().enumerate().all(|(position, value)| {
            let ty = self.parameter(callee, position).1;
            let capacity = |it| types.sequence(it).map(|it| it.capacity);
            match types.range(value.ty).filter(|_| self.is_integer(ty)) {
                Some((low, high)) => types.holds(ty, low) && types.holds(ty, high),
                None => capacity(value.ty) <= capacity(ty),
            }
        })
    }

    fn suit(&self, value: &Expr, parameter: &Parameter) -> Suit {
        let (types, Ok(ty)) = (&self.program.types, parameter.ty.clone()) else {
            return Suit::Doubtful;
        };
        let is_lent = matches!(parameter.passing, Passing::Var | Passing::Out);
        // The precision of a computed real, and the kind of a computed string, set or subrange, are
        // not modelled.
        let is_whole = |family| {
            ty == types.whole(family)
                || self.is_integer(ty) && types.bounds(ty) == types.format(ty).bounds()
        };
        let is_typed = (self.is_declared(value)
            || types.family(ty).is_some_and(is_whole)
            || self.is_long(value))
            && !self.stands_for_several(ty);
        let is_string = |it| types.sequence(it).is_some_and(|it| it.is_string());
        let is_simple = |it| types.is_scalar(it) && !types.is_pointer(it) || is_string(it);
        match (value.ty, ty) {
            (a, b) if a == b && is_typed => Suit::Exact,
            (a, b) if !is_simple(a) || !is_simple(b) || is_lent => Suit::Doubtful,
            (a, b) if types.family(a).is_some() && types.family(a) == types.family(b) => {
                let (low, high) = types.bounds(a);
                match types.holds(b, low) && types.holds(b, high) {
                    true => Suit::Widened,
                    false => Suit::Kindred,
                }
            }
            (a, b) if types.is_real(a) && types.is_real(b) || is_string(a) && is_string(b) => {
                Suit::Kindred
            }
            (a, b) if self.is_integer(a) && types.is_real(b) || self.is_char(a) && is_string(b) => {
                Suit::Promoted
            }
            _ => Suit::Never,
        }
    }

    /// Converts the arguments, and adds the defaults.
    fn completed(&mut self, callee: BlockId, mut values: Vec<Expr>, span: Span) -> Result<Call> {
        for parameter in &self.headings[&callee].parameters[values.len()..] {
            values.push(
                parameter
                    .default
                    .clone()
                    .expect("the rest have defaults")?
                    .at(span),
            );
        }
        let (block, is_executed) = (&self.program[callee], self.mode.is_executed());
        if block.kind == BlockKind::Rule && is_executed {
            return refusal(
                MISMATCH,
                span,
                format!("only assertions can call `{}`", block.name),
            );
        } else if self.mode == Mode::Ghost
            && !block.is_ghost
            && (!self.is_model(callee) || block.result.is_none())
        {
            return refusal(
                MISMATCH,
                span,
                format!(
                    "ghost code cannot call `{}`, which is not EXTRA",
                    block.name
                ),
            );
        }
        // The contracts of the library hold of runs that have enough memory.
        let is_scalar = |it: VariableId| self.program.types.is_scalar(self.program[it].ty);
        if self.mode == Mode::Ghost && self.is_model(callee) && !block.result.is_some_and(is_scalar)
        {
            return unmodelled("string from the library in ghost code", span);
        }
        if self.mode == Mode::Ghost
            && self
                .facts
                .raises
                .get(&callee)
                .is_some_and(|it| !it.is_empty())
        {
            return refusal(
                MISMATCH,
                span,
                "ghost code cannot call what may raise an exception",
            );
        }
        self.require_inlinable_call(callee, span)?;
        // An inlined body may look through the conversion of an argument.
        let checks = self.checks;
        self.checks.wraps_conversions &= !self.is_inline(callee);
        let pass = |(position, value): (usize, Expr)| match self.parameter(callee, position) {
            // Whether a method changes a constant parameter is known only with its effects.
            _ if self.is_self(callee, position)
                && (!is_executed
                    || value
                        .place()
                        .is_some_and(|it| self.facts.passing.contains_key(&it.variable))
                        && self.mode == Mode::Code) =>
            {
                Ok(value)
            }
            (Passing::Var | Passing::Out, ty) if is_executed => self.lent(value, ty),
            (Passing::ConstRef, _)
                if is_executed
                    && value
                        .place()
                        .is_some_and(|it| self.program.is_in_long_string(it)) =>
            {
                unmodelled("character of a long string as `constref`", value.span)
            }
            (Passing::Const | Passing::ConstRef, ty) => self.viewed(value, ty),
            (_, ty) => self.converted(value, ty),
        };
        let arguments: Result<_> = values.into_iter().enumerate().map(pass).collect();
        self.checks = checks;
        let is_ghost = self.mode == Mode::Ghost;
        Ok(Call {
            caller: self.block,
            callee,
            arguments: arguments?,
            is_executed,
            is_ghost,
            time: Time::Now,
            span,
        })
    }

    fn lent(&mut self, value: Expr, ty: TypeId) -> Result<Expr> {
        let sequence = self.program.types.sequence(ty);
        let is_open = sequence.is_some_and(|it| it.kind == SequenceKind::Open);
        // No other parameter may get the array behind a reference, whose length never changes.
        let value = if is_open { self.opened(value)? } else { value };
        let (types, span) = (&self.program.types, value.span);
        let (ExprKind::Read(place), true) = (&value.bare().kind, value.is_executed()) else {
            return refusal(MISMATCH, span, "expected a variable");
        };
        self.require_writable(place)?;
        let is_string = types.sequence(place.ty).is_some_and(|it| it.is_string());
        if !self.program.fields_tagged_by(place).is_empty() {
            unmodelled("tag as a VAR argument", span)
        } else if place.ty == ty || is_open && !is_string && self.has_items_of(place.ty, ty) {
            Ok(value)
        } else {
            unmodelled("VAR argument of another type", span)
        }
    }

    /// A call of what a built-in routine comes to.
    pub(super) fn runtime(&mut self, name: &str, values: Vec<Expr>, span: Span) -> Result<Call> {
        let find = |unit| {
            self.scopes.find_in(
                *self.scopes.units.get(unit)?,
                &name.to_ascii_lowercase(),
                false,
            )
        };
        let Some(Entity::Routines(all)) = find(RUNTIME).or_else(|| find(FILES)) else {
            unreachable!("the runtime has `{name}`");
        };
        self.completed(all[0], values, span)
    }

    pub(super) fn result_of(&mut self, call: Call) -> Result<Expr> {
        let (callee, span) = (&self.program[call.callee], call.span);
        let Some(ty) = callee.result.map(|it| self.program[it].ty) else {
            return refusal(MISMATCH, span, format!("`{}` is a procedure", callee.name));
        };
        if !call.is_executed && !self.program.types.is_scalar(ty) {
            return refusal(
                MISMATCH,
                span,
                "an assertion can call only a function whose result is scalar",
            );
        }
        Ok(self.node(ExprKind::Call(call), ty, span))
    }
}
