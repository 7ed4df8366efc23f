//! The built-in routines on files, apart from reading and writing a text.

use pasver_fpc_syntax::ast::{self, ExprKind as Tree};
use pasver_semantics::{Expr, ExprKind, Place, Statement, StatementKind, TypeId, With};
use pasver_syntax::Span;

use super::files::{BUFFER, IS_FULL, Items};
use super::functions::Function;
use super::procedures::Procedure;
use super::scope::Entity;
use super::{Elaborator, Mode, Result, unmodelled};

/// The file that a built-in routine works on.
#[derive(Clone)]
pub enum File {
    Input,
    Output { is_error: bool },
    Variable(Place),
}

impl Elaborator<'_> {
    /// None if the text is no file.
    pub(super) fn file(&mut self, tree: &ast::Expr) -> Result<Option<File>> {
        if let Some((name, Entity::Console { is_input })) = self.named(tree)? {
            let is_error = name.key().contains("err");
            return Ok(Some(if is_input {
                File::Input
            } else {
                File::Output { is_error }
            }));
        }
        let place = self
            .place(tree)?
            .filter(|it| self.files.types.contains_key(&it.ty));
        if let Some(place) = &place {
            self.require_writable(place)?;
        }
        Ok(place.map(File::Variable))
    }

    pub(super) fn items_of(&self, file: &File) -> Option<Items> {
        match file {
            File::Variable(place) => self.files.types[&place.ty],
            _ => None,
        }
    }

    pub(super) fn state(&mut self, file: &File, span: Span) -> Expr {
        match file {
            File::Input => self.console_state(true, false, span),
            File::Output { is_error } => self.console_state(false, *is_error, span),
            File::Variable(place) => self.state_of(place),
        }
    }

    /// The statements that `work` makes for a file, which is found once.
    pub(super) fn on_file(
        &mut self,
        file: File,
        span: Span,
        work: impl FnOnce(&mut Self, &File) -> Result<Vec<Statement>>,
    ) -> Result<Vec<Statement>> {
        let place = match &file {
            File::Variable(place) if place.subscripts().next().is_some() => place,
            _ => return work(self, &file),
        };
        if place.subscripts().any(|it| !it.calls().is_empty()) {
            return unmodelled("call in an operand that is evaluated twice", span);
        }
        let mut subscripts = Vec::new();
        let place = self.saved(place, &mut subscripts)?;
        let (body, records) = (work(self, &File::Variable(place.clone()))?, vec![place]);
        Ok(vec![self.step(
            StatementKind::With(With {
                subscripts,
                records,
                body,
            }),
            span,
        )])
    }

    /// A file of mode `iso` has a buffer, and only the routines of that mode keep it.
    fn require_own_mode(&self, file: &File, span: Span) -> Result<()> {
        match file {
            File::Variable(place)
                if self.items_of(file).is_some()
                    && self.is_iso() != (self.program.types.fields(place.ty).len() > 1) =>
            {
                unmodelled("typed file of another mode", span)
            }
            _ => Ok(()),
        }
    }

    pub(super) fn file_procedure(
        &mut self,
        procedure: Procedure,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Vec<Statement>> {
        let file = match (trees.first(), procedure) {
            (Some(tree), _) => self.file(tree)?,
            (None, Procedure::Get) => Some(File::Input),
            (None, _) => Some(File::Output { is_error: false }),
        };
        let Some(file) = file else {
            return self.expr(&trees[0]).and(unmodelled("file", span));
        };
        self.require_own_mode(&file, span)?;
        self.on_file(file, span, |me, file| {
            me.operation_on(procedure, file, trees.get(1..).unwrap_or_default(), span)
        })
    }

    fn operation_on(
        &mut self,
        procedure: Procedure,
        file: &File,
        rest: &[ast::Expr],
        span: Span,
    ) -> Result<Vec<Statement>> {
        use Procedure::*;
        let (state, items, is_iso) = (self.state(file, span), self.items_of(file), self.is_iso());
        let place = match (file, procedure, rest) {
            (_, Get, []) if items.is_none() => return self.skip_character(file, span),
            // The library feeds the form to the standard output, whatever the file.
            (File::Output { is_error: false }, Page, []) => {
                let feed = self.text(b"\x0c", span);
                return self.put_text(file, feed);
            }
            (_, Flush, []) if items.is_none() => {
                let nothing = self.text(b"", span);
                return self.put_text(file, nothing);
            }
            (File::Variable(place), ..) => place,
            _ => return unmodelled("this use of a standard file", span),
        };
        let mode = |me: &Self, typed, other| {
            me.file_constant(
                if items.is_some() && !is_iso {
                    typed
                } else {
                    other
                },
                span,
            )
        };
        let mut statements = Vec::new();
        let (name, attempt, arguments) = match (procedure, rest) {
            (Assign, [name]) => {
                let name = self.expr(name).and_then(|it| self.long_string(it))?;
                self.require_unmoved(place, &name)?;
                return Ok(vec![self.runtime_step(
                    "Assign",
                    vec![state, name],
                    span,
                )?]);
            }
            (Reset, []) => {
                let mode = mode(
                    self,
                    if self.files.has_iso {
                        "Reading"
                    } else {
                        "Updating"
                    },
                    "Reading",
                );
                (
                    "Reset",
                    "OpenOld",
                    vec![mode, self.truth(is_iso && items.is_some(), span)],
                )
            }
            (Rewrite, []) => (
                "Rewrite",
                "OpenNew",
                vec![mode(self, "Updating", "Writing"), self.truth(is_iso, span)],
            ),
            (Append, []) if items.is_none() && !is_iso => ("Append", "OpenOld", Vec::new()),
            (Close, []) => ("Close", "CloseIt", Vec::new()),
            (Erase, []) => ("Erase", "EraseIt", Vec::new()),
            (Get, []) => return self.next_item(place, None, span),
            (Put, []) if items.is_some() => {
                let buffer = self.buffer(place, span)?;
                return self.put_item(place, Expr::read(&self.program, buffer), span);
            }
            (Put, []) => ("Put", "WriteAny", Vec::new()),
            (Seek, [position]) if items.is_some() && !is_iso && !self.is_quiet()? => {
                let position = self.typed(position, TypeId::INTEGER)?;
                self.require_unmoved(place, &position)?;
                let (holding, position) = self.held(position, TypeId::INTEGER)?;
                statements = holding;
                ("Seek", "WriteAny", vec![position])
            }
            _ => return unmodelled("this use of a file", span),
        };
        let mut operation =
            vec![self.runtime_step(name, [vec![state.clone()], arguments].concat(), span)?];
        if is_iso && items.is_some() {
            operation.extend(self.refill(place, procedure == Reset, span)?);
        }
        let failure = |me: &mut Self| match attempt.starts_with("Open") {
            true => Ok(vec![me.runtime_step(
                "NotOpened",
                vec![me.state_of(place)],
                span,
            )?]),
            false => Ok(Vec::new()),
        };
        statements.extend(self.attempted(state, attempt, operation, failure, span)?);
        Ok(statements)
    }

    /// The compiler may compute another argument before it finds the file.
    fn require_unmoved(&self, file: &Place, argument: &Expr) -> Result<()> {
        match file.subscripts().next().is_some() && self.has_effect(argument) {
            true => unmodelled("call beside a file that has a subscript", argument.span),
            false => Ok(()),
        }
    }

    /// The item so far from the file's position.
    fn item(&mut self, file: &Place, distance: i128, span: Span) -> Result<Expr> {
        let items = self.files.types[&file.ty].expect("the file is typed");
        let arguments = vec![self.state_of(file), self.number(distance, span)?];
        Ok(self.node(
            ExprKind::Call(self.plain_call(items.fetch, arguments, span)),
            items.ty,
            span,
        ))
    }

    /// Gives the buffer the item at the file's position, or else leaves it undefined.
    fn refill(&mut self, file: &Place, is_full: bool, span: Span) -> Result<Vec<Statement>> {
        let flag = file.clone().field(&self.program.types, IS_FULL, span);
        let set = |me: &Self, value| {
            me.step(
                StatementKind::Assign(flag.clone(), me.truth(value, span)),
                span,
            )
        };
        let mut statements = vec![set(self, false)];
        if is_full {
            let (only, item) = (self.number(0, span)?, self.item(file, 0, span)?);
            let types = &self.program.types;
            let buffer = file
                .clone()
                .field(types, BUFFER, span)
                .element(types, only, span);
            let filling = vec![
                set(self, true),
                self.step(StatementKind::Assign(buffer, item), span),
            ];
            let is_at_end = self.runtime_value("IsAtEnd", vec![self.state_of(file)], span)?;
            statements.push(self.step(StatementKind::If(is_at_end, Vec::new(), filling), span));
        }
        Ok(statements)
    }

    /// `f^`, for a typed file.
    pub(super) fn buffer(&mut self, file: &Place, span: Span) -> Result<Place> {
        let has_calls = file.subscripts().any(|it| !it.calls().is_empty());
        if self.program.types.fields(file.ty).len() == 1
            || !self.is_iso()
            || self.mode != Mode::Code
            || has_calls
            || self.files.has_pending_errors
        {
            return unmodelled("this use of a file's buffer", span);
        }
        let index = self.runtime_value("BufferIndex", vec![self.state_of(file)], span)?;
        let types = &self.program.types;
        Ok(file
            .clone()
            .field(types, BUFFER, span)
            .element(types, index, span))
    }

    /// The file, if the text is `f^` for a text file.
    pub(super) fn text_buffer(&mut self, tree: &ast::Expr) -> Result<Option<File>> {
        let (Tree::Dereference(inner), true) =
            (&*tree.kind, self.is_iso() && self.mode == Mode::Code)
        else {
            return Ok(None);
        };
        // A function's name may stand for a call here.
        let file = self.file(inner).ok().flatten();
        match file.filter(|it| self.items_of(it).is_none()) {
            Some(_) if self.files.has_pending_errors => {
                unmodelled("this use of a file's buffer", tree.span)
            }
            text => Ok(text),
        }
    }

    fn next_item(
        &mut self,
        file: &Place,
        target: Option<Place>,
        span: Span,
    ) -> Result<Vec<Statement>> {
        let mut operation = vec![self.runtime_step("Get", vec![self.state_of(file)], span)?];
        let mut failure = Vec::new();
        if let Some(target) = target {
            // The target is found even if nothing is read.
            let (subscripts, records, body) = (Vec::new(), vec![target.clone()], Vec::new());
            failure.push(self.step(
                StatementKind::With(With {
                    subscripts,
                    records,
                    body,
                }),
                span,
            ));
            let item = match self.is_iso() {
                true => self
                    .buffer(file, span)
                    .map(|it| Expr::read(&self.program, it))?,
                false => self.item(file, -1, span)?,
            };
            if !self.is_iso() && item.ty != target.ty
                || target.subscripts().any(|it| self.may_use_files(it))
            {
                return unmodelled("reading into a variable of this kind", span);
            }
            // The buffer is taken before the file moves on.
            operation.insert(
                (!self.is_iso()).into(),
                self.assignment(target, item, span)?,
            );
        }
        if self.is_iso() {
            operation.extend(self.refill(file, true, span)?);
        }
        self.attempted(
            self.state_of(file),
            "ReadItem",
            operation,
            |_| Ok(failure),
            span,
        )
    }

    fn put_item(&mut self, file: &Place, value: Expr, span: Span) -> Result<Vec<Statement>> {
        let items = self.files.types[&file.ty].expect("the file is typed");
        // The library takes as many bytes as an item has.
        let mut is_short = false;
        value.walk(&mut |it| is_short |= it.place().is_some_and(|it| self.may_be_smaller(it)));
        if is_short && self.program.types.sequence(items.ty).is_some() {
            return unmodelled("constant parameter as an item of a file", span);
        }
        let (mut statements, value) = self.held(value, items.ty)?;
        let store = self.plain_call(items.store, vec![self.state_of(file), value], span);
        let mut operation = vec![
            self.runtime_step("PutItem", vec![self.state_of(file)], span)?,
            self.step(StatementKind::Call(store), span),
        ];
        if self.is_iso() {
            operation.extend(self.refill(file, false, span)?);
        }
        statements.extend(self.attempted(
            self.state_of(file),
            "WriteAny",
            operation,
            |_| Ok(Vec::new()),
            span,
        )?);
        Ok(statements)
    }

    /// `Read` or `Write` on a typed file.
    pub(super) fn transput_items(
        &mut self,
        procedure: Procedure,
        file: &File,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Vec<Statement>> {
        self.require_own_mode(file, span)?;
        let (File::Variable(place), Some(items)) = (file, self.items_of(file)) else {
            unreachable!("the file is typed");
        };
        let mut statements = Vec::new();
        for tree in trees {
            statements.extend(match procedure {
                Procedure::Read => self
                    .target(tree)
                    .and_then(|it| self.next_item(place, Some(it), tree.span))?,
                Procedure::Write => {
                    // The compiler may store the value without the check of an assignment.
                    self.checks.wraps_conversions = false;
                    self.expr_for(tree, items.ty)
                        .and_then(|it| self.put_item(place, it, tree.span))?
                }
                _ => return unmodelled("this use of a file", span),
            });
        }
        Ok(statements)
    }

    pub(super) fn file_function(
        &mut self,
        function: Function,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Expr> {
        let file = match trees {
            _ if !self.mode.is_executed() || self.mode == Mode::Ghost && !trees.is_empty() => None,
            [] => Some(File::Input),
            [tree] => self.file(tree)?,
            _ => None,
        };
        let Some(file) = file else {
            return unmodelled("this use of a file", span);
        };
        self.require_own_mode(&file, span)?;
        let (is_typed, is_iso) = (self.items_of(&file).is_some(), self.is_iso());
        let (name, mut flags) = match (function, &file) {
            (Function::Eof, File::Input) if !self.files.has_pending_errors => {
                return self.runtime_value("ReadsEof", Vec::new(), span);
            }
            (Function::Eoln, File::Input) if !self.files.has_pending_errors => {
                return self.runtime_value("ReadsEoln", Vec::new(), span);
            }
            (Function::Eof, _) => (
                "Eof",
                vec![self.truth(is_typed, span), self.truth(is_iso, span)],
            ),
            (Function::Eoln, _) if !is_typed => ("Eoln", vec![self.truth(is_iso, span)]),
            (Function::FilePos, _) if is_typed && !is_iso => ("FilePos", Vec::new()),
            (Function::FileSize, _) if is_typed && !is_iso => ("FileSize", Vec::new()),
            _ => return unmodelled("this use of a file", span),
        };
        flags.insert(0, self.state(&file, span));
        flags.push(self.pending_error(span)?);
        self.runtime_value(name, flags, span)
    }
}
