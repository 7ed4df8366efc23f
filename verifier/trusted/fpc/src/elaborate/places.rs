//! Variables and their parts.

use pasver_fpc_syntax::Feature;
use pasver_fpc_syntax::ast::{self, ExprKind as Tree, Passing};
use pasver_semantics::{
    BlockId, BlockKind, Expr, Place, Selector, SequenceKind, Tag, Time, Type, TypeId, VariableId,
    VariableKind,
};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};

/// The text of a place, then that of each place that it lies in or comes from.
fn path_of(tree: &ast::Expr) -> impl Iterator<Item = &ast::Expr> {
    std::iter::successors(Some(tree), |it| match &*it.kind {
        Tree::Field(outer, _)
        | Tree::Index(outer, _)
        | Tree::Old(outer)
        | Tree::AtLoopEntry(outer)
        | Tree::Dereference(outer) => Some(outer),
        _ => None,
    })
}

/// That of a `.old` or `.entry` on the path, if no `^` follows it.
fn stated_time(tree: &ast::Expr) -> Option<Time> {
    let mut path = path_of(tree).take_while(|it| !matches!(*it.kind, Tree::Dereference(_)));
    path.find_map(|it| match *it.kind {
        Tree::Old(_) => Some(Time::Old),
        Tree::AtLoopEntry(_) => Some(Time::LoopEntry),
        _ => None,
    })
}

impl Elaborator<'_> {
    pub(super) fn whole(&self, id: VariableId, span: Span) -> Place {
        let variable = &self.program[id];
        // In EXIT a value parameter means its value on entry.
        let is_past = self.mode == Mode::Exit
            && variable.kind == VariableKind::ValueParameter
            && variable.owner == self.block;
        Place::whole(&self.program, id, span).at(if is_past { Time::Old } else { Time::Now }, span)
    }

    /// None if the text is some other expression.
    pub(super) fn place(&mut self, tree: &ast::Expr) -> Result<Option<Place>> {
        let names_result =
            !self.reading.dialect.has(Feature::ClassicProcVars) || !self.mode.is_executed();
        self.place_or_result(tree, names_result)
    }

    /// The left side of `:=`. Only there does a function's name mean its result in every mode.
    pub(super) fn assigned(&mut self, tree: &ast::Expr) -> Result<Place> {
        let found = self.place_or_result(tree, true)?;
        self.writable(found, tree)
    }

    /// At the start of any statement, a function's name is its result unless `(` follows.
    pub(super) fn require_no_result_first(&self, statement: &ast::Expr) -> Result<()> {
        let mut tree = statement;
        let first = loop {
            let first = path_of(tree).last().unwrap_or(tree);
            match &*first.kind {
                Tree::Call(head, _) if !matches!(*head.kind, Tree::Name(_)) => tree = head,
                _ => break first,
            }
        };
        match (self.named(first)?, &*first.kind) {
            (Some((name, Entity::Routines(all) | Entity::Methods(all, _))), Tree::Name(_))
                if self.reading.dialect.has(Feature::ClassicProcVars)
                    && !std::ptr::eq(first, statement)
                    && self.function_around(name, &all)?.is_some() =>
            {
                unmodelled("function's own name at the start of a statement", name.span)
            }
            _ => Ok(()),
        }
    }

    /// Any other place that is written.
    pub(super) fn target(&mut self, tree: &ast::Expr) -> Result<Place> {
        if let (Some((name, Entity::Console { is_input })), Mode::Code) =
            (self.named(tree)?, self.mode)
        {
            return Ok(self.console_variable(name, is_input));
        }
        let found = self.place(tree)?;
        self.writable(found, tree)
    }

    fn writable(&mut self, found: Option<Place>, tree: &ast::Expr) -> Result<Place> {
        match found {
            Some(place) => self.require_writable(&place).map(|()| place),
            None => self
                .expr(tree)
                .and(unmodelled("cast as a target", tree.span)),
        }
    }

    pub(super) fn require_writable(&self, place: &Place) -> Result<()> {
        let variable = &self.program[place.variable];
        let passing = self.facts.passing.get(&place.variable);
        // The compiler lets some of these pass, as through WITH.
        if !variable.is_state()
            || self.read_only.contains(&place.variable)
            || matches!(passing, Some(Passing::Const | Passing::ConstRef))
        {
            refusal(MISMATCH, place.span, "a constant cannot be assigned")
        } else if self.mode == Mode::Ghost && !variable.is_ghost {
            refusal(
                MISMATCH,
                place.span,
                format!(
                    "ghost code cannot assign `{}`, which is not EXTRA",
                    variable.name
                ),
            )
        } else {
            Ok(())
        }
    }

    fn place_or_result(&mut self, tree: &ast::Expr, names_result: bool) -> Result<Option<Place>> {
        let span = tree.span;
        if matches!(&*tree.kind, Tree::Name(name) if name.key() == "result" && self.find(name).is_none() && !self.mode.is_executed())
        {
            return self.result(self.block, span).map(Some);
        }
        let outer = match (self.named(tree)?, &*tree.kind) {
            (Some((_, Entity::Variable(id))), _)
                if self.program[id].kind == VariableKind::Result =>
            {
                return self.result(self.program[id].owner, span).map(Some);
            }
            (Some((_, Entity::Variable(id))), _)
                if self.mode.is_executed() && self.formals.dispatchers.contains_key(&id) =>
            {
                return Ok(None);
            }
            (Some((_, Entity::Variable(id))), _) => return Ok(Some(self.whole(id, span))),
            (Some((_, Entity::Field(place))), _) => {
                let time = place.time;
                return Ok(Some(place.at(time, span)));
            }
            (Some((name, Entity::Routines(all) | Entity::Methods(all, _))), Tree::Name(_))
                if names_result =>
            {
                let own = self.function_around(name, &all)?;
                return own.map(|it| self.result(it, span)).transpose();
            }
            (Some(_), _) => return Ok(None),
            (_, Tree::Dereference(inner)) => {
                let pointer = match self.place_or_result(inner, names_result)? {
                    Some(file) if self.files.types.contains_key(&file.ty) => {
                        return self.buffer(&file, span).map(Some);
                    }
                    Some(place) => Expr::read(&self.program, place),
                    None => self.expr(inner)?,
                };
                return self.cell(pointer, span).map(Some);
            }
            (_, Tree::Return) => return self.result(self.block, span).map(Some),
            (_, Tree::Index(outer, _)) if let Some(place) = self.constant_text(outer)? => {
                Some(place)
            }
            (
                _,
                Tree::Field(outer, _)
                | Tree::Index(outer, _)
                | Tree::Old(outer)
                | Tree::AtLoopEntry(outer),
            ) => self.place_or_result(outer, names_result)?,
            _ => None,
        };
        let Some(mut place) = outer else {
            return Ok(None);
        };
        Ok(Some(match &*tree.kind {
            Tree::Field(_, name) => {
                let place = self.record_behind(place)?;
                let types = &self.program.types;
                let mut fields = types.fields(place.ty).iter();
                let is_named = |it: &pasver_semantics::Field| {
                    it.name.eq_ignore_ascii_case(&name.text)
                        && !(it.is_ghost && self.mode.is_executed())
                };
                match fields.position(is_named) {
                    _ if self.is_method(place.ty, name) => return Ok(None),
                    Some(index) if types.sequence(place.ty).is_none() => {
                        place.field(types, index, span)
                    }
                    _ if self.mode == Mode::Code => return unmodelled("helper", name.span),
                    _ => {
                        return refusal(
                            MISMATCH,
                            name.span,
                            format!("there is no field `{}`", name.text),
                        );
                    }
                }
            }
            Tree::Index(_, subscripts) => {
                for subscript in subscripts {
                    place = self.element(place, subscript, span)?;
                }
                match stated_time(tree) {
                    Some(time) => self.earlier(place, time, tree),
                    None => place,
                }
            }
            Tree::Old(_)
                if self.mode == Mode::Exit
                    && self.program[place.variable].kind != VariableKind::Result =>
            {
                self.earlier(place, Time::Old, tree)
            }
            Tree::AtLoopEntry(_) if self.mode == Mode::LoopClause => {
                self.earlier(place, Time::LoopEntry, tree)
            }
            _ => {
                return refusal(
                    MISMATCH,
                    span,
                    "`.old` stands in EXIT, and `.entry` in STATE or MEASURE",
                );
            }
        }))
    }

    /// The place at an earlier time. Unless the text follows it by `^`, a shared dynamic array is a
    /// value like any other, and so its reference is taken from then too.
    fn earlier(&self, place: Place, time: Time, tree: &ast::Expr) -> Place {
        let (program, span) = (&self.program, tree.span);
        let is_followed = path_of(tree).any(|it| matches!(*it.kind, Tree::Dereference(_)));
        let reference = place.subscripts().next().and_then(Expr::place);
        let Some(reference) =
            reference.filter(|_| program.is_counted_heap(place.variable) && !is_followed)
        else {
            return place.at(time, span);
        };
        let reference = Expr::read(program, self.earlier(reference.clone(), time, tree));
        let cells = Place::whole(program, place.variable, span).at(time, span);
        let array = cells.element(&program.types, reference, span);
        self.selected(array, program.steps(&place).skip(2))
    }

    /// The place that the first so many selectors lead to. The items of a sequence stand for it.
    pub(super) fn prefix(&self, place: &Place, length: usize) -> Place {
        let whole = Place::whole(&self.program, place.variable, place.span);
        self.selected(whole, self.program.steps(place).take(length))
    }

    fn selected<'s>(
        &self,
        outer: Place,
        steps: impl Iterator<Item = (TypeId, &'s Selector)>,
    ) -> Place {
        let (types, span) = (&self.program.types, outer.span);
        steps.fold(outer, |outer, (container, selector)| match selector {
            Selector::Index(index) => outer.element(types, index.clone(), span),
            // A subscript selects the items of a sequence again, and the contents of a cell.
            _ if types.sequence(container).is_some() || types.is_cell(container) => outer,
            Selector::Field(index, _) => outer.field(types, *index, span),
        })
    }

    /// Within a function its name leads to that very function, whatever else has the name.
    pub(super) fn function_around(
        &self,
        name: &ast::Name,
        found: &[BlockId],
    ) -> Result<Option<BlockId>> {
        let is_named = |it: &BlockId| {
            let block = &self.program[*it];
            let own = block.name.rsplit('.').next().unwrap_or_default();
            block.kind == BlockKind::Function
                && own.eq_ignore_ascii_case(&name.text)
                && !self.constructors.contains(it)
        };
        match self.program.ancestors(self.block).find(is_named) {
            Some(own) if !found.contains(&own) => unmodelled("overloading", name.span),
            own => Ok(own),
        }
    }

    fn constant_text(&mut self, tree: &ast::Expr) -> Result<Option<Place>> {
        let value = match (&*tree.kind, self.named(tree)?) {
            (Tree::Text(_), _) => self.expr(tree)?,
            (_, Some((_, Entity::Constant(value)))) => value,
            _ => return Ok(None),
        };
        Ok(value.place().cloned())
    }

    fn result(&self, function: BlockId, span: Span) -> Result<Place> {
        match self.program[function].result {
            Some(id) => Ok(self.whole(id, span)),
            None if self.program[function].kind == BlockKind::Function => {
                unmodelled(&self.unfit_result(function), span)
            }
            None => refusal(MISMATCH, span, "only a function has a result"),
        }
    }

    fn element(&mut self, array: Place, tree: &ast::Expr, span: Span) -> Result<Place> {
        if matches!(*tree.kind, Tree::Range(..)) {
            return unmodelled("slice", tree.span);
        }
        let array = self.opened_place(array)?;
        let (subscript, types) = (
            self.ordinal(tree, Narrowing::possible())?,
            &self.program.types,
        );
        let fits = match (&types[array.ty], types.sequence(array.ty)) {
            (&Type::Array { index, .. }, _) => types.family(index) == types.family(subscript.ty),
            (_, Some(it))
                if it.kind == SequenceKind::ShortString && subscript.constant() == Some(0) =>
            {
                return unmodelled("length byte of a string", span);
            }
            (_, Some(_)) => self.is_integer(subscript.ty),
            (Type::Pointer(_), _) => return unmodelled("pointer arithmetic", span),
            _ => return self.mismatch(array.span, "an array or string", array.ty),
        };
        match fits {
            true => {
                let subscript = self.addressable(subscript, array.ty)?;
                Ok(array.element(&self.program.types, subscript, span))
            }
            false => self.mismatch(tree.span, "a subscript of this array", subscript.ty),
        }
    }

    /// The EXIT of a call in a saved subscript is known when the place is checked. So no check may
    /// come before such a call.
    fn require_unchecked_before_calls(&self, place: &Place) -> Result<()> {
        let (types, mut is_checked, mut is_item) = (&self.program.types, false, false);
        for (container, selector) in self.program.steps(place) {
            match selector {
                Selector::Index(it) if is_checked && self.has_effect(it) => {
                    return unmodelled("call in a subscript after a length, cell or tag", it.span);
                }
                Selector::Index(_) => is_checked |= is_item,
                _ if types.sequence(container).is_some() => is_item = true,
                Selector::Field(_, tag) => is_checked |= *tag == Tag::Checked,
            }
        }
        Ok(())
    }

    /// The same place with each subscript in a variable of its own.
    pub(super) fn saved(
        &mut self,
        place: &Place,
        saves: &mut Vec<(VariableId, Expr)>,
    ) -> Result<Place> {
        self.require_unchecked_before_calls(place)?;
        let (span, mut fixed) = (place.span, self.whole(place.variable, place.span));
        for (container, selector) in
            Vec::from_iter(self.program.steps(place).map(|(ty, it)| (ty, it.clone())))
        {
            fixed = match (selector, &self.program.types[container]) {
                (Selector::Index(subscript), &Type::Array { index, .. }) => {
                    let variable =
                        self.new_variable("(subscript)", span, index, VariableKind::Subscript);
                    self.facts.located.insert(variable, place.clone());
                    // A failed check of a pointer is reported at its own text.
                    let text = if self.program.types.is_pointer(index) {
                        subscript.span
                    } else {
                        span
                    };
                    let read = Expr::read(&self.program, self.whole(variable, text));
                    saves.push((variable, subscript));
                    fixed.element(&self.program.types, read, span)
                }
                // A subscript selects the items of a sequence again, and the contents of a cell.
                _ if self.program.types.sequence(container).is_some() => fixed,
                _ if self.program.types.is_cell(container) => fixed,
                (Selector::Field(index, _), _) => fixed.field(&self.program.types, index, span),
                _ => unreachable!("only arrays have subscripts"),
            };
        }
        Ok(fixed)
    }
}
