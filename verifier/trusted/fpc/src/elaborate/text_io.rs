//! Standard input and output, as calls of the runtime's model.

use pasver_fpc_syntax::ast::{self, ExprKind as Tree};
use pasver_fpc_syntax::{Feature, Setting, Switch};
use pasver_semantics::{Expr, Family, Int, Statement, StatementKind, Type, TypeId};
use pasver_syntax::Span;

use super::functions::Function;
use super::procedures::Procedure;
use super::scope::Entity;
use super::{Elaborator, Result, unmodelled};
use crate::integers::{LONG_INT, QWORD};

/// The width or precision that stands for none.
pub const UNSTATED: Int = -32767;
const LONGEST_NUMBER: Int = 20;

impl Elaborator<'_> {
    /// The arguments after the file, if the right one is named.
    fn on_console<'t>(
        &mut self,
        trees: &'t [ast::Expr],
        reads: bool,
        span: Span,
    ) -> Result<(&'t [ast::Expr], bool)> {
        if !matches!(
            self.reading
                .switches
                .within(Switch::IoChecks, self.checks.span),
            Some(Setting::On | Setting::CommandLine)
        ) {
            return unmodelled("input or output under `{$I-}`", span);
        }
        match trees
            .first()
            .map(|it| self.named(it))
            .transpose()?
            .flatten()
        {
            Some((name, Entity::Console { is_input })) if is_input == reads => {
                Ok((&trees[1..], name.key().contains("err")))
            }
            Some((_, Entity::Console { .. })) => unmodelled("file", span),
            _ => Ok((trees, false)),
        }
    }

    pub(super) fn truth(&self, value: bool, span: Span) -> Expr {
        Expr::literal(value.into(), TypeId::BOOLEAN, span)
    }

    pub(super) fn end_of_input(
        &mut self,
        function: Function,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Expr> {
        if let [file, ..] = self.on_console(trees, true, span)?.0 {
            return self.expr(file).and(unmodelled("file", span));
        }
        let name = if function == Function::Eof {
            "ReadsEof"
        } else {
            "ReadsEoln"
        };
        self.runtime(name, Vec::new(), span)
            .and_then(|it| self.result_of(it))
    }

    pub(super) fn transput(
        &mut self,
        procedure: Procedure,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Vec<Statement>> {
        let reads = matches!(procedure, Procedure::Read | Procedure::ReadLn);
        let ((items, is_error), mut statements) =
            (self.on_console(trees, reads, span)?, Vec::new());
        let put = |me: &mut Self, text: Expr| {
            let span = text.span;
            let call = me.runtime("WriteText", vec![text, me.truth(is_error, span)], span)?;
            Ok(me.step(StatementKind::Call(call), span))
        };
        for item in items {
            statements.push(match procedure {
                Procedure::Flush => return self.expr(item).and(unmodelled("file", span)),
                _ if reads => self.reading_into(item)?,
                _ => self.written(item).and_then(|text| put(self, text))?,
            });
        }
        if procedure == Procedure::ReadLn {
            let call = self.runtime("ReadLineEnd", Vec::new(), span)?;
            statements.push(self.step(StatementKind::Call(call), span));
        } else if procedure == Procedure::WriteLn {
            let end = self.text(b"\n", span);
            statements.push(put(self, end)?);
        }
        Ok(statements)
    }

    fn reading_into(&mut self, tree: &ast::Expr) -> Result<Statement> {
        let (target, span) = (self.target(tree)?, tree.span);
        let (ty, is_iso) = (
            target.ty,
            self.truth(self.reading.dialect.has(Feature::IsoIo), span),
        );
        let (name, arguments) = match self.program.types[ty] {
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
                )
            }
            _ if ty == TypeId::CHAR => ("ReadCharacter", vec![is_iso]),
            Type::Real { .. } => ("ReadReal", Vec::new()),
            Type::Record {
                sequence: Some(it), ..
            } if it.is_string() => ("ReadText", vec![self.number(it.capacity, span)?]),
            _ => return unmodelled("reading a value of this type", span),
        };
        let value = self
            .runtime(name, arguments, span)
            .and_then(|it| self.result_of(it))?;
        self.assignment(target, value, span)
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
            it.map_or(Ok(unstated.clone()), |it| me.long_int(it))
        };
        Ok([
            self.expr(value)?,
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
