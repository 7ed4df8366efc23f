//! Reading and writing text, as calls of the runtime's model.

use pasver_fpc_syntax::Feature;
use pasver_fpc_syntax::ast::{self, ExprKind as Tree};
use pasver_semantics::{
    Expr, ExprKind, Family, Int, SequenceKind, Statement, StatementKind, Type, TypeId, VariableKind,
};
use pasver_syntax::Span;

use super::file_operations::File;
use super::procedures::Procedure;
use super::scope::Entity;
use super::{Elaborator, Result, unmodelled};
use crate::integers::{LONG_INT, QWORD};

/// The width or precision that stands for none.
pub const UNSTATED: Int = -32767;
const LONGEST_NUMBER: Int = 20;

impl Elaborator<'_> {
    pub(super) fn truth(&self, value: bool, span: Span) -> Expr {
        Expr::literal(value.into(), TypeId::BOOLEAN, span)
    }

    pub(super) fn transput(
        &mut self,
        procedure: Procedure,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Vec<Statement>> {
        let reads = matches!(procedure, Procedure::Read | Procedure::ReadLn);
        let named = match trees.first() {
            Some(first) if self.text_buffer(first)?.is_none() => self.file(first)?,
            _ => None,
        };
        let items = &trees[named.is_some().into()..];
        let file = match (named, reads) {
            (Some(File::Input), false) | (Some(File::Output { .. }), true) => {
                return unmodelled("this use of a standard file", span);
            }
            (Some(file), _) => file,
            (None, true) => File::Input,
            (None, false) => File::Output { is_error: false },
        };
        // The library sets and tests this variable after it has stored an item.
        for item in items.iter().filter(|_| reads) {
            if let (Some((_, Entity::Variable(target))), Entity::Variable(status)) =
                (self.named(item)?, self.of_library("system", "InOutRes"))
                && target == status
            {
                return unmodelled("reading into `InOutRes`", span);
            }
        }
        self.on_file(file, span, |me, file| {
            if me.items_of(file).is_some() {
                return me.transput_items(procedure, file, items, span);
            }
            let mut statements = Vec::new();
            for item in items {
                statements.extend(match reads {
                    true => me.reading_into(file, item)?,
                    false => me.written(item).and_then(|text| me.put_text(file, text))?,
                });
            }
            statements.extend(match procedure {
                Procedure::ReadLn => {
                    let read = me.runtime_step("ReadLineEnd", Vec::new(), span)?;
                    me.reading(file, ("Line", false), read, Vec::new(), span)?
                }
                Procedure::WriteLn => {
                    let end = me.text(b"\n", span);
                    me.put_text(file, end)?
                }
                _ if items.is_empty() => return unmodelled("this use of a file", span),
                _ => Vec::new(),
            });
            Ok(statements)
        })
    }

    /// A value that is computed whether or not the operation which takes it can be done.
    pub(super) fn held(&mut self, value: Expr, ty: TypeId) -> Result<(Vec<Statement>, Expr)> {
        let (span, value) = (value.span, self.converted(value, ty)?);
        if !self.is_quiet()? && !self.may_use_files(&value) {
            return Ok((Vec::new(), value));
        }
        let copy = self.new_variable("(item)", span, ty, VariableKind::Plain);
        let assignment = self.step(StatementKind::Assign(self.whole(copy, span), value), span);
        Ok((
            vec![assignment],
            Expr::read(&self.program, self.whole(copy, span)),
        ))
    }

    pub(super) fn put_text(&mut self, file: &File, text: Expr) -> Result<Vec<Statement>> {
        let (span, ty) = (text.span, self.string_type(SequenceKind::LongString));
        let may_clear = self.has_effect(&text)
            || matches!(&text.bare().kind, ExprKind::Call(it) if self.is_model(it.callee) && self.program[it.callee].name == "NameText");
        let (mut statements, text) = match file {
            File::Output { .. } if !self.files.has_pending_errors => (Vec::new(), text),
            _ => self.held(text, ty)?,
        };
        // The library forgets a failure if it writes an enumeration, or flushes what came before an operand
        // that has failed.
        if may_clear && self.is_quiet()? {
            statements.extend(self.without_pending_error(span)?);
        }
        let state = self.state(file, span);
        let put = match file {
            &File::Output { is_error } => {
                self.runtime_step("WriteText", vec![text, self.truth(is_error, span)], span)?
            }
            File::Input => return unmodelled("this use of a standard file", span),
            File::Variable(_) => self.runtime_step("Write", vec![state.clone(), text], span)?,
        };
        statements.extend(self.attempted(
            state,
            "WriteAny",
            vec![put],
            |_| Ok(Vec::new()),
            span,
        )?);
        Ok(statements)
    }

    /// `f^ := c`.
    pub(super) fn fill_buffer(
        &mut self,
        file: File,
        value: &ast::Expr,
        span: Span,
    ) -> Result<Vec<Statement>> {
        let File::Variable(place) = file else {
            return unmodelled("this use of a standard file", span);
        };
        let arguments = vec![self.state_of(&place), self.typed(value, TypeId::CHAR)?];
        Ok(vec![self.runtime_step("SetBuffer", arguments, span)?])
    }

    /// `get(f)`.
    pub(super) fn skip_character(&mut self, file: &File, span: Span) -> Result<Vec<Statement>> {
        let read = self.runtime_step("ReadCharacter", vec![self.truth(true, span)], span)?;
        self.reading(file, ("Character", false), read, Vec::new(), span)
    }

    /// `read` takes from standard input what has this extent, and may be a number. Under `{$I-}`, a
    /// failure does what is `instead`.
    fn reading(
        &mut self,
        file: &File,
        (extent, is_number): (&str, bool),
        read: Statement,
        instead: Vec<Statement>,
        span: Span,
    ) -> Result<Vec<Statement>> {
        let (state, is_iso, mut operation) = (
            self.state(file, span),
            self.truth(self.is_iso(), span),
            vec![read],
        );
        if !matches!(file, File::Input) {
            let arguments = vec![state.clone(), is_iso.clone(), self.truth(is_number, span)];
            operation.insert(0, self.runtime_step("Read", arguments, span)?);
        }
        if matches!(file, File::Variable(_)) {
            let arguments = vec![state.clone(), self.file_constant(extent, span), is_iso];
            operation.push(self.runtime_step("HasRead", arguments, span)?);
        }
        self.attempted(state, "ReadText", operation, |_| Ok(instead), span)
    }

    fn reading_into(&mut self, file: &File, tree: &ast::Expr) -> Result<Vec<Statement>> {
        let (target, span) = (self.target(tree)?, tree.span);
        let (ty, is_iso) = (
            target.ty,
            self.truth(self.reading.dialect.has(Feature::IsoIo), span),
        );
        let (name, arguments, zero) = match self.program.types[ty] {
            Type::Ordinal {
                family: Family::Integer,
                low,
                high,
                format,
            } => {
                let name = if format == QWORD {
                    "ReadUnsigned"
                } else {
                    "ReadInteger"
                };
                (
                    name,
                    vec![self.number(low, span)?, self.number(high, span)?],
                    self.number(0, span)?,
                )
            }
            _ if self.is_char(ty) => (
                "ReadCharacter",
                vec![is_iso],
                self.runtime_value("FailedCharacter", Vec::new(), span)?,
            ),
            Type::Real { .. } => (
                "ReadReal",
                Vec::new(),
                self.runtime_value("FailedReal", Vec::new(), span)?,
            ),
            Type::Record {
                sequence: Some(it), ..
            } if it.is_string() => (
                "ReadText",
                vec![self.number(it.capacity, span)?],
                self.text(b"", span),
            ),
            _ => return unmodelled("reading a value of this type", span),
        };
        let is_alone = matches!(file, File::Input)
            && !self.files.has_pending_errors
            && !self.files.may_be_handled;
        if !is_alone && target.subscripts().any(|it| self.may_use_files(it)) {
            return unmodelled("call in the target of `Read`", span);
        }
        let mut instead = Vec::new();
        if self.is_quiet()? || self.files.may_be_handled {
            // What is no number may leave 0, or any value that it starts like.
            let left = match self.program.types.range(ty).filter(|_| self.is_integer(ty)) {
                Some((low, high)) => {
                    let ends = vec![
                        self.number(low.min(0), span)?,
                        self.number(high.max(0), span)?,
                    ];
                    self.runtime_value(&name.replace("Read", "Failed"), ends, span)?
                }
                None => zero,
            };
            instead.push(self.assignment(target.clone(), left, span)?);
        }
        let value = self.runtime_value(name, arguments, span)?;
        let read = self.assignment(target, value, span)?;
        let kind = match name {
            "ReadCharacter" => ("Character", false),
            _ => ("WithinLine", name != "ReadText"),
        };
        self.reading(file, kind, read, instead, span)
    }

    /// The value, and the width and precision after it.
    fn formatted(&mut self, tree: &ast::Expr) -> Result<[Expr; 3]> {
        let (value, width, precision) = match &*tree.kind {
            Tree::Formatted {
                value,
                width,
                precision,
            } => (value, Some(width), precision.as_ref()),
            _ => (tree, None, None),
        };
        let unstated = Expr::literal(UNSTATED, self.base(LONG_INT), tree.span);
        let stated = |me: &mut Self, it: Option<&ast::Expr>| {
            let Some(value) = it.map(|it| me.long_int(it)).transpose()? else {
                return Ok(unstated.clone());
            };
            // The standard asks for at least 1.
            let positive = me.integer_type((1, LONG_INT.bounds().1), LONG_INT);
            Ok(if me.is_iso() {
                me.checked_as(value, positive)
            } else {
                value
            })
        };
        Ok([
            self.expr(value).and_then(|it| self.textual(it))?,
            stated(self, width)?,
            stated(self, precision)?,
        ])
    }

    fn written(&mut self, tree: &ast::Expr) -> Result<Expr> {
        let [value, width, precision] = self.formatted(tree)?;
        if !self.is_text(value.ty) {
            return self.spelling(
                [value, width, precision],
                self.reading.dialect.has(Feature::IsoIo),
                tree.span,
            );
        } else if !matches!(*tree.kind, Tree::Formatted { .. }) {
            return Ok(value);
        }
        let is_iso = self.truth(self.reading.dialect.has(Feature::IsoIo), tree.span);
        self.runtime("PaddedText", vec![value, width, is_iso], tree.span)
            .and_then(|it| self.result_of(it))
    }

    /// What `Str` makes of its first argument. It cuts an integer's digits before it pads them.
    pub(super) fn spelt(&mut self, tree: &ast::Expr, target: TypeId) -> Result<Expr> {
        let ([value, width, precision], span) = (self.formatted(tree)?, tree.span);
        let types = &self.program.types;
        let room = types
            .sequence(target)
            .map_or(255, |it| it.capacity.min(255));
        // The library cuts integers and Booleans, and writes the rest past the end of the string.
        let is_cut = self.is_integer(value.ty) || types.is_boolean(value.ty);
        if !is_cut && room < 255 {
            let text = self.spelling([value, width, precision], false, span)?;
            return self.uncut(text, room);
        }
        let may_be_cut = room < LONGEST_NUMBER;
        if !may_be_cut || !self.is_integer(value.ty) || width.constant() == Some(UNSTATED) {
            return self.spelling([value, width, precision], false, span);
        }
        let unstated = self.number(UNSTATED, span)?;
        let digits = self.spelling([value, unstated, precision], false, span)?;
        let arguments = vec![
            self.converted(digits, target)?,
            width,
            self.truth(false, span),
        ];
        self.runtime("PaddedText", arguments, span)
            .and_then(|it| self.result_of(it))
    }

    pub(super) fn spelling(
        &mut self,
        [value, width, precision]: [Expr; 3],
        is_iso: bool,
        span: Span,
    ) -> Result<Expr> {
        let is_iso = self.truth(is_iso, span);
        let (name, arguments) = match self.program.types[value.ty] {
            Type::Ordinal {
                family: Family::Integer,
                format: QWORD,
                ..
            } => ("UnsignedText", vec![value, width, is_iso]),
            Type::Ordinal {
                family: Family::Integer,
                ..
            } => ("IntegerText", vec![value, width, is_iso]),
            Type::Ordinal {
                family: Family::Boolean,
                ..
            } => ("BooleanText", vec![value, width, is_iso]),
            Type::Ordinal {
                family: Family::Enumeration(_),
                ..
            } => {
                let names = self.program.types.constant_names(value.ty).join(" ");
                // The library pads a short string, and writes past its end.
                let widths = self.integer_type((LONG_INT.bounds().0, 255), LONG_INT);
                let width = self.checked_as(width, widths);
                (
                    "NameText",
                    vec![
                        self.position(value),
                        width,
                        self.text(names.as_bytes(), span),
                    ],
                )
            }
            Type::Real { bits } => (
                "RealText",
                vec![value, width, precision, self.number(bits.into(), span)?],
            ),
            _ => return unmodelled("writing a value of this type", span),
        };
        self.runtime(name, arguments, span)
            .and_then(|it| self.result_of(it))
    }
}
