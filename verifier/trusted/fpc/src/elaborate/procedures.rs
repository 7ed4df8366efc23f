//! The procedures that the compiler has built in.

use pasver_fpc_syntax::ast::{self, Operator};
use pasver_semantics::{Expr, ExprKind, Place, SequenceKind, SequenceOperation, Statement};
use pasver_semantics::{StatementKind, Type, TypeId, With};
use pasver_syntax::Span;

use super::arithmetic::Narrowing;
use super::jumps::Way;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};
use crate::integers::LONG_INT;
use crate::restrictions::holds_managed;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Procedure {
    Append,
    Assert,
    Assign,
    Break,
    Close,
    Continue,
    Dec,
    Delete,
    Dispose,
    Erase,
    Exclude,
    Exit,
    FillChar,
    Flush,
    Get,
    Halt,
    Inc,
    Include,
    Insert,
    Move,
    New,
    Pack,
    Page,
    Put,
    Read,
    ReadLn,
    Reset,
    Rewrite,
    RunError,
    Seek,
    SetLength,
    Str,
    Unpack,
    Write,
    WriteLn,
}

/// Those of the unit System.
pub const ALL: [(&str, Procedure); 32] = {
    use Procedure::*;
    [
        ("append", Append),
        ("assert", Assert),
        ("assign", Assign),
        ("break", Break),
        ("close", Close),
        ("continue", Continue),
        ("dec", Dec),
        ("delete", Delete),
        ("dispose", Dispose),
        ("erase", Erase),
        ("exclude", Exclude),
        ("exit", Exit),
        ("fillchar", FillChar),
        ("flush", Flush),
        ("halt", Halt),
        ("inc", Inc),
        ("include", Include),
        ("insert", Insert),
        ("move", Move),
        ("new", New),
        ("pack", Pack),
        ("read", Read),
        ("readln", ReadLn),
        ("reset", Reset),
        ("rewrite", Rewrite),
        ("runerror", RunError),
        ("seek", Seek),
        ("setlength", SetLength),
        ("str", Str),
        ("unpack", Unpack),
        ("write", Write),
        ("writeln", WriteLn),
    ]
};

impl Elaborator<'_> {
    pub(super) fn procedure(
        &mut self,
        procedure: Procedure,
        trees: &[ast::Expr],
        span: Span,
    ) -> Result<Vec<Statement>> {
        use Procedure::*;
        let statement = match (procedure, trees) {
            (
                Append | Assign | Close | Erase | Flush | Get | Halt | Page | Put | Read | ReadLn
                | Reset | Rewrite | Seek | Write | WriteLn,
                _,
            ) if self.mode == Mode::Ghost => {
                return refusal(MISMATCH, span, "ghost code cannot do this");
            }
            (Read | ReadLn | Write | WriteLn, _) => return self.transput(procedure, trees, span),
            (
                Append | Assign | Close | Erase | Flush | Get | Page | Put | Reset | Rewrite | Seek,
                _,
            ) => {
                return self.file_procedure(procedure, trees, span);
            }
            (New, [target, tags @ ..]) => return self.new_cell(target, tags, span),
            (Dispose, [pointer, tags @ ..]) => return self.disposal(pointer, tags, span),
            (Break, []) => return self.go_out(Way::Break, span),
            (Continue, []) => return self.go_out(Way::Continue, span),
            (FillChar, [target, size, filler]) => return self.fill([target, size, filler], span),
            (Move, [source, target, size]) => return self.move_bytes([source, target, size], span),
            (Pack, [long, start, short]) => self.packing(true, [long, start, short], span)?,
            (Unpack, [short, long, start]) => self.packing(false, [long, start, short], span)?,
            (Exit, [] | [_]) => return self.exit(trees.first(), span),
            (Halt, [] | [_]) => {
                let codes = trees
                    .iter()
                    .map(|it| self.narrowed(it, Narrowing::possible()))
                    .collect::<Result<_>>()?;
                let call = self.runtime("SetExitCode", codes, span)?;
                return Ok(vec![
                    self.step(StatementKind::Call(call), span),
                    self.step(StatementKind::Stop, span),
                ]);
            }
            (RunError, [] | [_]) => {
                trees
                    .iter()
                    .try_for_each(|it| self.constant(it).map(drop))?;
                self.step(StatementKind::Raise, span)
            }
            (Assert, [condition] | [condition, _]) => {
                // The message is evaluated only if the condition is false, which it is proved not to be.
                let condition = self.typed(condition, TypeId::BOOLEAN)?;
                self.step(StatementKind::Require(condition), span)
            }
            (Inc | Dec, [target] | [target, _]) => {
                self.count_on(procedure == Inc, target, trees.get(1), span)?
            }
            (Include | Exclude, [target, member]) => self.update(target, span, |me, set| {
                let op = if procedure == Include {
                    Operator::Plus
                } else {
                    Operator::Minus
                };
                let Type::Set { base: Some(base) } = me.program.types[set.ty] else {
                    return me.mismatch(span, "a set", set.ty);
                };
                let member = me.typed(member, base)?;
                let single = me.node(
                    ExprKind::Set(vec![(me.checked_as(member, base), None)]),
                    set.ty,
                    span,
                );
                me.operation(op, [set, single], Narrowing::default(), span)
            })?,
            (SetLength, [target, lengths @ ..]) if !lengths.is_empty() => {
                self.update(target, span, |me, old| me.resized(old, lengths, span))?
            }
            (Delete, [target, index, count]) => self.update(target, span, |me, text| {
                let arguments = vec![
                    text,
                    me.typed(index, TypeId::INTEGER)?,
                    me.typed(count, TypeId::INTEGER)?,
                ];
                me.edited("Deleted", arguments, span)
            })?,
            (Insert, [part, target, index]) => self.update(target, span, |me, text| {
                // No long string is built for a short one.
                let part = match me.expr(part)? {
                    part if me.is_long(&part) && !me.is_long(&text) => {
                        let ty = me.short_string(255);
                        me.converted(part, ty)?
                    }
                    part => part,
                };
                let arguments = vec![text, part, me.typed(index, TypeId::INTEGER)?];
                me.edited("Inserted", arguments, span)
            })?,
            (Str, [value, target]) => {
                let target = self.target(target)?;
                let text = self.spelt(value, target.ty)?;
                // It is an `out` argument, which is emptied before the others are evaluated.
                let is_used = text
                    .places()
                    .iter()
                    .any(|it| it.variable == target.variable)
                    || self.has_effect(&text);
                if is_used && holds_managed(&self.program.types, target.ty) {
                    return unmodelled("`Str` that may use the long string which it sets", span);
                }
                self.assignment(target, text, span)?
            }

            _ => return refusal(MISMATCH, span, "this number of arguments is not modelled"),
        };
        Ok(vec![statement])
    }

    /// Assigns to a place what `compute` makes of its value. The place is found once.
    fn update(
        &mut self,
        tree: &ast::Expr,
        span: Span,
        compute: impl FnOnce(&mut Self, Expr) -> Result<Expr>,
    ) -> Result<Statement> {
        let (target, mut subscripts) = (self.target(tree)?, Vec::new());
        let is_plain = target.subscripts().all(|it| it.calls().is_empty());
        let target = match is_plain {
            true => target,
            false => self.saved(&target, &mut subscripts)?,
        };
        let value = compute(self, Expr::read(&self.program, target.clone()))?;
        let mut calls = subscripts.iter().flat_map(|it| it.1.calls());
        if calls.any(|it| self.is_inline(it.callee)) {
            return unmodelled("`inline` call in the target of an update", span);
        } else if !subscripts.is_empty() && self.has_effect(&value) {
            return unmodelled("calls in both a target and its value", span);
        }
        let own_calls = subscripts.iter().any(|it| self.has_effect(&it.1));
        // Any other operand may be evaluated before those calls.
        let is_other = |it: &&Place| self.program[it.variable].is_state() && it.span != target.span;
        if own_calls && (value.places().iter().any(is_other) || !value.calls().is_empty()) {
            return unmodelled("call in the target of an update", span);
        }
        let assignment = self.assignment(target, value, span)?;
        Ok(match subscripts.is_empty() {
            true => assignment,
            false => self.step(
                StatementKind::With(With {
                    subscripts,
                    records: Vec::new(),
                    body: vec![assignment],
                }),
                span,
            ),
        })
    }

    fn count_on(
        &mut self,
        is_upward: bool,
        target: &ast::Expr,
        step: Option<&ast::Expr>,
        span: Span,
    ) -> Result<Statement> {
        self.update(target, span, |me, old| {
            let (ty, op) = (
                old.ty,
                if is_upward {
                    Operator::Plus
                } else {
                    Operator::Minus
                },
            );
            let step = match step {
                Some(tree) => me.narrowed(tree, Narrowing::possible())?,
                None => me.number(1, span)?,
            };
            if me.program.types.is_pointer(ty) {
                return unmodelled("pointer arithmetic", span);
            } else if me.program.types.family(ty).is_none() || !me.is_integer(step.ty) {
                return me.mismatch(span, "an ordinal variable and an integer", ty);
            }
            // A checked `inc` makes the compiler forget what an inlined body assigns.
            if step.calls().iter().any(|it| me.is_inline(it.callee)) {
                return unmodelled("`inline` call in `inc` or `dec`", span);
            }
            let number = me.position(old);
            let sum = me.integer_binary(op, [number, step], Narrowing::default(), span)?;
            Ok(if me.is_integer(ty) {
                sum
            } else {
                me.checked_as(sum, ty)
            })
        })
    }

    fn resized(&mut self, old: Expr, lengths: &[ast::Expr], span: Span) -> Result<Expr> {
        let old = self.opened(old)?;
        let (ty, mut level, mut operands) = (old.ty, old.ty, vec![old]);
        for tree in lengths {
            let sequence = self.program.types.sequence(level).filter(|it| {
                it.kind != SequenceKind::Open && (lengths.len() == 1 || !it.is_string())
            });
            if self.program.types.is_counted(level) {
                return unmodelled("several lengths for shared dynamic arrays", span);
            }
            let Some(sequence) = sequence else {
                return self.mismatch(span, "a string or a dynamic array", level);
            };
            operands.push(self.typed(tree, TypeId::INTEGER)?);
            level = sequence.element;
        }
        self.sequence(SequenceOperation::Resize, operands, ty, span)
    }

    fn edited(&mut self, routine: &str, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        if self
            .program
            .types
            .sequence(arguments[0].ty)
            .is_some_and(|it| !it.is_string())
        {
            return unmodelled("Insert or Delete on an array", span);
        }
        self.runtime(routine, arguments, span)
            .and_then(|it| self.result_of(it))
    }

    pub(super) fn long_int(&mut self, tree: &ast::Expr) -> Result<Expr> {
        let ty = self.base(LONG_INT);
        self.typed(tree, ty)
    }
}
