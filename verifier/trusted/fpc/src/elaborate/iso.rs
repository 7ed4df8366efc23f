//! What only ISO 7185 has: `pack` and `unpack`, strings that are arrays, and cells made for one variant.

use pasver_fpc_syntax::Mode as Language;
use pasver_fpc_syntax::ast;
use pasver_semantics::{
    Comparison, Expr, ExprKind, Int, Place, SequenceOperation, Statement, StatementKind,
};
use pasver_semantics::{Type, TypeId, Value, VariableId, VariableKind};
use pasver_syntax::Span;
use rustc_hash::FxHashMap;

use super::{Elaborator, Result, unmodelled};

/// For the cells of each type: a constant that says how many tags `new` gives, and whether any `new` has
/// been read. Its value is final once the program has been.
pub type Forms = FxHashMap<VariableId, (VariableId, bool)>;

/// The value of that constant if two uses of `new` differ.
const MIXED: Int = -1;

impl Elaborator<'_> {
    pub(super) fn is_iso(&self) -> bool {
        self.reading.dialect.mode == Language::Iso
    }

    /// An array of characters as a string; any other value as it is. One that starts at 0 would end at
    /// its first `#0`.
    pub(super) fn textual(&mut self, value: Expr) -> Result<Expr> {
        let types = &self.program.types;
        match types[value.ty] {
            Type::Array {
                index,
                element: TypeId::CHAR,
            } if types.bounds(index).0 == 1
                && self.is_integer(index)
                && types.count(index) <= 255 =>
            {
                let (ty, span) = (self.short_string(types.count(index)), value.span);
                self.sequence(SequenceOperation::Recast, vec![value], ty, span)
            }
            _ => Ok(value),
        }
    }

    /// `pack(a, i, z)`, or `unpack(z, a, i)`.
    pub(super) fn packing(
        &mut self,
        packs: bool,
        [long, start, short]: [&ast::Expr; 3],
        span: Span,
    ) -> Result<Statement> {
        let mut array = |tree: &ast::Expr| match self.place(tree)? {
            Some(place) if let Type::Array { index, element } = self.program.types[place.ty] => {
                Ok((place, index, element))
            }
            _ => unmodelled("`pack` or `unpack` of what is no array", tree.span),
        };
        let ((long, index, element), (short, short_index, short_element)) =
            (array(long)?, array(short)?);
        let start = self.expr_for(start, index)?;
        let types = &self.program.types;
        // The compiler's loop evaluates each argument for each item.
        let operands = Vec::from_iter(long.subscripts().chain(short.subscripts()).chain([&start]));
        let target = if packs { &short } else { &long }.variable;
        let is_steady = operands
            .iter()
            .all(|it| it.calls().is_empty() && it.places().iter().all(|it| it.variable != target));
        if !is_steady
            || element != short_element
            || types.family(start.ty) != types.family(index)
            || long.overlap(&short).is_some()
        {
            return unmodelled("`pack` or `unpack` of this kind", span);
        }
        let (first, count) = (types.bounds(short_index).0, types.count(short_index));
        let (start, first, count) = (
            self.position(start),
            self.number(first, span)?,
            self.number(count, span)?,
        );
        match packs {
            true => self.overwriting(
                short,
                [first, count],
                [Expr::read(&self.program, long), start].into(),
                span,
            ),
            false => self.overwriting(
                long,
                [start, count],
                [Expr::read(&self.program, short), first].into(),
                span,
            ),
        }
    }

    fn form(&mut self, heap: VariableId, span: Span) -> VariableId {
        if !self.forms.contains_key(&heap) {
            let kind = VariableKind::Constant(Value::Scalar(0));
            let constant = self.new_variable("tags of new", span, TypeId::INTEGER, kind);
            self.forms.insert(heap, (constant, false));
        }
        self.forms[&heap].0
    }

    fn tags_of_new(&mut self, heap: VariableId, span: Span) -> Expr {
        let constant = self.form(heap, span);
        Expr::read(&self.program, self.whole(constant, span))
    }

    /// Whether the place is all of a cell that `new` could give tags.
    fn is_variant_cell(&self, place: &Place) -> bool {
        let mut fields = self.program.types.fields(place.ty).iter();
        self.is_iso()
            && self.program.is_heap(place.variable)
            && place.path.len() == 2
            && fields.any(|it| !it.guards.is_empty())
    }

    /// The tag that each constant is for, outermost first, with that constant.
    fn tags(&mut self, cell: &Place, trees: &[ast::Expr]) -> Result<Vec<(Place, Expr)>> {
        let (mut tags, mut chosen) = (Vec::new(), Vec::<Int>::new());
        for tree in trees {
            let is_next = |guards: &&Vec<(usize, Vec<Int>)>| {
                guards.len() > chosen.len()
                    && guards
                        .iter()
                        .zip(&chosen)
                        .all(|(guard, it)| guard.1.contains(it))
            };
            let mut guards = self
                .program
                .types
                .fields(cell.ty)
                .iter()
                .map(|it| &it.guards);
            let (Some(guards), true) = (guards.find(is_next), self.is_iso()) else {
                return unmodelled("`new` or `dispose` with this tag", tree.span);
            };
            let tag = cell
                .clone()
                .field(&self.program.types, guards[chosen.len()].0, tree.span);
            chosen.push(self.label(tree, tag.ty)?.0);
            tags.push((
                tag.clone(),
                Expr::literal(chosen[chosen.len() - 1], tag.ty, tree.span),
            ));
        }
        Ok(tags)
    }

    /// What follows `new`, which has made this cell.
    pub(super) fn first_tags(
        &mut self,
        cell: Place,
        trees: &[ast::Expr],
    ) -> Result<Vec<Statement>> {
        let (constant, count) = (
            self.form(cell.variable, cell.span),
            Value::Scalar(trees.len() as Int),
        );
        let is_mixed = self.forms[&cell.variable].1
            && self.program[constant].kind != VariableKind::Constant(count.clone());
        self.program[constant].kind = VariableKind::Constant(if is_mixed {
            Value::Scalar(MIXED)
        } else {
            count
        });
        self.forms.insert(cell.variable, (constant, true));
        let tags = self.tags(&cell, trees)?.into_iter();
        Ok(tags
            .map(|(tag, value)| self.step(StatementKind::Assign(tag, value), cell.span))
            .collect())
    }

    /// What comes before `dispose`.
    pub(super) fn last_tags(
        &mut self,
        cell: &Place,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Vec<Statement>> {
        let (tags, mut statements) = (self.tags(cell, trees)?, Vec::new());
        if self.is_variant_cell(cell) {
            let counts = vec![
                self.tags_of_new(cell.variable, span),
                self.number(trees.len() as Int, span)?,
            ];
            statements.push(self.runtime_step("Dispose", counts, span)?);
        }
        for (tag, value) in tags {
            statements.extend(self.keeping_variant(&tag, value)?);
        }
        Ok(statements)
    }

    /// That a tag which `new` may have given has this value already.
    pub(super) fn keeping_variant(
        &mut self,
        tag: &Place,
        value: Expr,
    ) -> Result<Option<Statement>> {
        let is_of_cell = self.program.is_heap(tag.variable) && tag.path.len() == 3;
        if !self.is_iso() || !is_of_cell || self.program.fields_tagged_by(tag).is_empty() {
            return Ok(None);
        }
        let (span, old) = (tag.span, Expr::read(&self.program, tag.clone()));
        let is_plain = tag
            .subscripts()
            .chain([&value])
            .all(|it| it.calls().is_empty());
        let is_kept = match is_plain {
            true => self.compare(Comparison::Equal, old, value, span)?,
            false => self.truth(false, span),
        };
        let depth = self
            .program
            .fields_along(tag)
            .last()
            .map_or(0, |it| it.guards.len());
        let (count, depth, mixed) = (
            self.tags_of_new(tag.variable, span),
            self.number(depth as Int, span)?,
            self.number(MIXED, span)?,
        );
        let is_given = self.compare(Comparison::Greater, count.clone(), depth, span)?;
        let may_be = self.compare(Comparison::Equal, count, mixed, span)?;
        let test = ExprKind::Conditional(
            is_given.into(),
            self.truth(true, span).into(),
            may_be.into(),
        );
        let check = vec![self.runtime_step("SetTag", vec![is_kept], span)?];
        Ok(Some(self.step(
            StatementKind::If(self.node(test, TypeId::BOOLEAN, span), check, Vec::new()),
            span,
        )))
    }

    /// That no cell which these statements use as a whole has been made for one variant.
    pub(super) fn whole_cells(&mut self, body: &[Statement]) -> Result<Vec<Statement>> {
        let mut uses = Vec::new();
        for statement in Statement::all_within(body) {
            uses.extend(statement.operands().into_iter().flat_map(Expr::places));
            if let StatementKind::Assign(target, _) = &statement.kind {
                uses.push(target);
            }
        }
        uses.retain(|it| self.is_variant_cell(it));
        let mut check = |place: &Place| {
            let count = self.tags_of_new(place.variable, place.span);
            self.runtime_step("UseWholeCell", vec![count], place.span)
        };
        uses.into_iter().map(&mut check).collect()
    }
}
