//! Pointer types, what makes and follows their values, and what assertions say of cells.

use pasver_fpc_syntax::Feature;
use pasver_fpc_syntax::ast::{self, DeclarationKind, ExprKind as Tree, TypeKind};
use pasver_semantics::{BlockId, BlockKind, Comparison, Expr, ExprKind, HeapQuery, Origin, Place};
use pasver_semantics::{Primitive, Statement, StatementKind, Time, Type, TypeId};
use pasver_semantics::{VariableId, VariableKind};
use pasver_syntax::{Diagnostic, Span};
use rustc_hash::FxHashMap;

use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};
use crate::restrictions::holds_managed;

/// The laws of trees grow with the square of this.
const MAX_LINKS: usize = 4;

/// Each with its number of arguments.
const QUERIES: [(&str, HeapQuery, usize); 5] = [
    ("acyclic", HeapQuery::Acyclic, 1),
    ("apart", HeapQuery::Apart, 2),
    ("live", HeapQuery::Live, 1),
    ("reach", HeapQuery::Reach, 2),
    ("size", HeapQuery::Size, 1),
];

#[derive(Default)]
pub struct Pointers {
    /// By target.
    known: FxHashMap<TypeId, TypeId>,
    /// The names that the present run of type declarations has yet to finish, each with its pointer
    /// type if that has been used.
    pub ahead: FxHashMap<String, Option<(TypeId, Span)>>,
    /// The same for the references to shared dynamic arrays.
    references: FxHashMap<TypeId, TypeId>,
    count: u32,
}

impl Elaborator<'_> {
    /// Notes the names of the type declarations that these start with.
    pub(super) fn look_ahead(&mut self, trees: &[ast::Declaration]) {
        if self.pointers.ahead.is_empty() {
            // The compiler sees only a comment where a contract declares something.
            let is_compiled = |it: &&ast::Declaration| match &*it.kind {
                DeclarationKind::Variables(it) => it.kind != ast::VariableKind::Extra,
                DeclarationKind::Routine(it) => it.role == ast::RoutineRole::Code,
                _ => true,
            };
            let names = trees
                .iter()
                .filter(is_compiled)
                .map_while(|it| match &*it.kind {
                    DeclarationKind::Type(it) => Some((it.name.key(), None)),
                    _ => None,
                });
            self.pointers.ahead.extend(names);
        }
    }

    /// A pointer to a type that is not modelled can be neither made, followed nor compared.
    pub(super) fn resolve_ahead(&mut self, name: &ast::Name, target: Option<TypeId>) {
        if let (Some(Some((pointer, span))), Some(target)) =
            (self.pointers.ahead.remove(&name.key()), target)
        {
            self.add_cells(pointer, target, span);
        }
    }

    fn add_cells(&mut self, pointer: TypeId, target: TypeId, span: Span) {
        self.pointers.known.entry(target).or_insert(pointer);
        if self.program.types.width(target) > 0 {
            let fresh = self.emptied(target);
            self.program.add_heap(pointer, target, fresh, span);
        }
    }

    fn new_pointer(&mut self, target: &str) -> TypeId {
        self.pointers.count += 1;
        let ty = self.program.types.add(Type::Pointer(self.pointers.count));
        self.program.types.rename(ty, &format!("^{target}"));
        ty
    }

    pub(super) fn pointer_type(&mut self, tree: &ast::Type, span: Span) -> Result<TypeId> {
        let TypeKind::Named(segments) = &*tree.kind else {
            return unmodelled("pointer to a type without a name", span);
        };
        let name = &segments[0].name;
        if let (Some(&used), [only]) = (self.pointers.ahead.get(&name.key()), &segments[..])
            && only.arguments.is_empty()
        {
            // Which of the two it means depends on where the `type` section ends.
            if matches!(
                self.find(name),
                Some(Entity::Type(_) | Entity::Class(_) | Entity::Unmodelled(_))
            ) {
                return unmodelled("pointer to a name that is declared again", span);
            }
            let pointer = used.map_or_else(|| self.new_pointer(&name.text), |it| it.0);
            self.pointers
                .ahead
                .insert(name.key(), Some((pointer, span)));
            return Ok(pointer);
        }
        let target = self.ty(tree)?;
        if !self.pointers.known.contains_key(&target) {
            let pointer = self.new_pointer(&name.text);
            self.add_cells(pointer, target, span);
        }
        Ok(self.pointers.known[&target])
    }

    pub(super) fn reference_to(&mut self, array: TypeId, span: Span) -> TypeId {
        if !self.pointers.references.contains_key(&array) {
            let reference = self.new_pointer("");
            let (name, empty) = (self.program.types.show(array), self.emptied(array));
            self.program.types.rename(reference, &name);
            self.program.types.count_references(reference);
            self.program.add_heap(reference, array, empty, span);
            self.pointers.references.insert(array, reference);
        }
        self.pointers.references[&array]
    }

    /// Code uses a reference only as the array that it is.
    fn require_plain(&self, pointer: &Expr) -> Result<()> {
        match self.mode.is_executed() && self.program.types.is_counted(pointer.ty) {
            true => unmodelled("dynamic array as a pointer", pointer.span),
            false => Ok(()),
        }
    }

    pub(super) fn nil(&mut self, span: Span) -> Expr {
        let ty = self.program.types.add(Type::Pointer(0));
        self.program.types.rename(ty, "nil");
        Expr::literal(0, ty, span)
    }

    pub(super) fn is_nil(&self, value: &Expr) -> bool {
        self.program.types[value.ty] == Type::Pointer(0)
    }

    fn heap_of(&self, pointer: &Expr) -> Result<VariableId> {
        match self.program.heaps.get(&pointer.ty) {
            Some(&heap) => Ok(heap),
            None if self.program.types.is_pointer(pointer.ty) && !self.is_nil(pointer) => {
                unmodelled("pointer to what is not modelled", pointer.span)
            }
            None => self.mismatch(pointer.span, "a pointer", pointer.ty),
        }
    }

    /// `pointer^`.
    pub(super) fn cell(&self, pointer: Expr, span: Span) -> Result<Place> {
        let heap = self.heap_of(&pointer)?;
        if self.mode == Mode::Law {
            return refusal(MISMATCH, span, "a definition or rule follows no pointer");
        }
        Ok(Place::whole(&self.program, heap, span).element(&self.program.types, pointer, span))
    }

    /// In mode `delphi`, `p.f` is `p^.f`.
    pub(super) fn record_behind(&self, place: Place) -> Result<Place> {
        let follows = self.reading.dialect.has(Feature::AutoDeref);
        match follows && self.program.types.is_pointer(place.ty) {
            true => self.cell(Expr::read(&self.program, place.clone()), place.span),
            false => Ok(place),
        }
    }

    pub(super) fn same_pointers(&mut self, a: Expr, b: Expr) -> Result<[Expr; 2]> {
        self.require_plain(&a).and(self.require_plain(&b))?;
        let ty = if self.is_nil(&a) { b.ty } else { a.ty };
        if !self.is_nil(&a) && !self.is_nil(&b) {
            self.heap_of(&a)?;
        }
        Ok([self.converted(a, ty)?, self.converted(b, ty)?])
    }

    pub(super) fn is_assigned(&mut self, tree: &ast::Expr, span: Span) -> Result<Expr> {
        let pointer = self.expr(tree)?;
        if !self.program.types.is_pointer(pointer.ty) {
            return unmodelled("`Assigned` of what is no pointer", span);
        }
        let nil = self.nil(span);
        self.compare(Comparison::NotEqual, pointer, nil, span)
    }

    fn require_real_code(&self, span: Span) -> Result<()> {
        match self.mode {
            Mode::Code => Ok(()),
            _ => refusal(MISMATCH, span, "ghost code cannot do this"),
        }
    }

    pub(super) fn new_cell(
        &mut self,
        tree: &ast::Expr,
        tags: &[ast::Expr],
        span: Span,
    ) -> Result<Vec<Statement>> {
        self.require_real_code(span)?;
        let target = self.target(tree)?;
        // The cell is made before the target is found.
        if target.subscripts().any(|it| !it.calls().is_empty()) {
            return unmodelled("call in an operand that is evaluated twice", span);
        }
        let old = Expr::read(&self.program, target.clone());
        let heap = self.require_plain(&old).and(self.heap_of(&old))?;
        let pointer = self.new_variable("(new)", span, target.ty, VariableKind::Subscript);
        let value = Expr::read(&self.program, self.whole(pointer, span));
        let contents = None;
        let mut statements = vec![self.step(
            StatementKind::New {
                heap,
                pointer,
                contents,
            },
            span,
        )];
        statements.extend(self.first_tags(self.cell(value.clone(), span)?, tags)?);
        statements.extend(self.activations(&target)?);
        statements.push(self.step(StatementKind::Assign(target, value), span));
        Ok(statements)
    }

    pub(super) fn disposal(
        &mut self,
        tree: &ast::Expr,
        tags: &[ast::Expr],
        span: Span,
    ) -> Result<Vec<Statement>> {
        self.require_real_code(span)?;
        let pointer = self.expr(tree)?;
        self.require_plain(&pointer)?;
        if !pointer.calls().is_empty() {
            return unmodelled("call in an operand that is evaluated twice", span);
        }
        // The compiler empties the cell's strings and arrays, and then evaluates the pointer again.
        let (program, types) = (&self.program, &self.program.types);
        let may_be_emptied = |place: &&Place| {
            let mut along = program.steps(place).map(|it| it.0).chain([place.ty]);
            program.is_heap(place.variable)
                && (along.any(|it| types.sequence(it).is_some()) || holds_managed(types, place.ty))
        };
        let cell = self.cell(pointer.clone(), span)?;
        if holds_managed(types, cell.ty) && pointer.places().iter().any(may_be_emptied) {
            return unmodelled("`dispose` through what it may empty", span);
        }
        let mut statements = self.last_tags(&cell, tags, span)?;
        statements.push(self.step(StatementKind::Dispose(cell), span));
        Ok(statements)
    }

    /// `live(p)` and its like, perhaps with `.old` or `.entry`. A routine of that name hides it.
    pub(super) fn heap_query(&mut self, tree: &ast::Expr) -> Result<Option<Expr>> {
        let (call, time) = match (&*tree.kind, self.mode) {
            (_, Mode::Code | Mode::Ghost | Mode::Law) => return Ok(None),
            (Tree::Old(call), Mode::Exit) => (call, Time::Old),
            (Tree::AtLoopEntry(call), Mode::LoopClause) => (call, Time::LoopEntry),
            _ => (tree, Time::Now),
        };
        let Tree::Call(head, trees) = &*call.kind else {
            return Ok(None);
        };
        let Tree::Name(name) = &*head.kind else {
            return Ok(None);
        };
        let found = QUERIES.iter().find(|it| it.0 == name.key());
        let is_hidden = matches!(self.find(name), Some(Entity::Routines(_) | Entity::Type(_)));
        let Some(&(_, query, count)) = found.filter(|_| !is_hidden) else {
            return Ok(None);
        };
        let (span, mut operands) = (tree.span, Vec::new());
        let pointers: Vec<Expr> = trees
            .iter()
            .map(|it| self.expr(it))
            .collect::<Result<_>>()?;
        let typed = pointers.iter().find(|it| !self.is_nil(it));
        let Some(typed) = typed.filter(|_| pointers.len() == count) else {
            let message = format!("`{}` takes {count} pointers of one type", name.text);
            return refusal(MISMATCH, span, message);
        };
        let (heap, ty) = (self.heap_of(typed)?, typed.ty);
        if query != HeapQuery::Live && !(1..=MAX_LINKS).contains(&self.program.links(heap).len()) {
            let message = format!("`{}` needs cells with 1 to {MAX_LINKS} links", name.text);
            return refusal(MISMATCH, span, message);
        }
        let cells = Place::whole(&self.program, heap, span).at(time, span);
        operands.push(Expr::read(&self.program, cells));
        for pointer in pointers {
            operands.push(self.converted(pointer, ty)?);
        }
        let result = match query {
            HeapQuery::Size => TypeId::INTEGER,
            _ => TypeId::BOOLEAN,
        };
        let kind = ExprKind::Apply(Primitive::Heap(query), operands);
        Ok(Some(self.node(kind, result, span)))
    }

    /// Adds a block for the laws of each shape that some assertion speaks of.
    pub(super) fn add_shape_laws(&mut self) {
        let program = &mut self.program;
        let mut wanted = std::collections::BTreeMap::new();
        for assertion in program.block_ids().flat_map(|it| program.assertions_of(it)) {
            assertion.walk(&mut |part| {
                if let ExprKind::Apply(Primitive::Heap(query), operands) = &part.kind
                    && *query != HeapQuery::Live
                {
                    let heap = operands[0].place().expect("the cells come first").variable;
                    wanted.insert(program.links(heap).len(), program[heap].span);
                }
            });
        }
        for (links, span) in wanted {
            let name = match links {
                1 => "(laws of lists)".to_owned(),
                _ => format!("(laws of trees with {links} links)"),
            };
            let block = program.add_block(&name, BlockKind::Rule, span, Some(BlockId::MAIN));
            program.shape_laws.insert(block, links);
        }
    }

    /// Code that is not modelled can get at every cell if it is given any pointer. It can also make
    /// pointers that the model does not know, so that is said of the routines which it could affect.
    pub(super) fn lose_track_of_cells(&mut self, unsupported: &[BlockId]) {
        let program = &self.program;
        let own = unsupported.iter().flat_map(|&id| {
            let block = &program[id];
            let formals = block.parameters.iter().chain(&block.result);
            formals.chain(&block.reach.variables)
        });
        let mut variables = own.chain(&self.escaped.variables);
        let called = unsupported
            .iter()
            .flat_map(|&id| &program[id].reach.routines);
        let formals = |&id: &BlockId| program[id].parameters.iter().chain(&program[id].result);
        let has_pointers = |&id: &VariableId| program.types.has_pointers(program[id].ty);
        let is_exposed = variables.any(has_pointers) || called.flat_map(formals).any(has_pointers);
        let fault = unsupported
            .iter()
            .find_map(|&id| match &program[id].origin {
                Origin::Unsupported(fault) => Some(fault.span),
                _ => None,
            });
        if let (true, Some(span)) = (is_exposed && !program.heaps.is_empty(), fault) {
            let message = "code that is not modelled handles pointers: what is proved of any other \
                routine that follows one holds only if each is `nil` or has come from `new`";
            let warning = Diagnostic::new("unknown-pointers", span, message);
            self.program.warnings.push(warning);
            self.escaped.variables.extend(self.program.heaps.values());
        }
    }
}
