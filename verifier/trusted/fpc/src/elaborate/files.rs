//! File types and variables, and what a failure of an operation on one does.
//!
//! A file is a record that code cannot look into. Its operations are calls of `library/files.pas`.

use pasver_fpc_syntax::ast::{self, Passing};
use pasver_fpc_syntax::{Setting, Switch};
use pasver_semantics::{BlockId, BlockKind, Call, Expr, Field, Int, Origin, Place, Statement};
use pasver_semantics::{StatementKind, Time, Type, TypeId, Value, VariableKind};
use pasver_syntax::Span;
use rustc_hash::FxHashMap;

use super::exceptions::INPUT_OUTPUT_ERROR;
use super::scope::Entity;
use super::types::Shape;
use super::{Elaborator, Mode, Result, unmodelled};
use crate::integers::{BYTE, INT_64};
use crate::library::FILES;
use crate::restrictions::holds_managed;

/// The fields of a file. Only a typed one of mode `iso` has the last two.
pub const STATE: usize = 0;
pub const IS_FULL: usize = 1;
pub const BUFFER: usize = 2;

/// What a typed file holds, and the routines that fetch and store one such item.
#[derive(Clone, Copy)]
pub struct Items {
    pub ty: TypeId,
    pub fetch: BlockId,
    pub store: BlockId,
}

#[derive(Default)]
pub struct Files {
    /// Each file type. A text has no items.
    pub types: FxHashMap<TypeId, Option<Items>>,
    /// Whether `InOutRes` can be other than 0.
    pub has_pending_errors: bool,
    /// Whether the program may have a handler for exceptions.
    pub may_be_handled: bool,
    /// Whether some module is in mode `iso`, which makes typed files open for reading alone.
    pub has_iso: bool,
}

fn hidden(name: &str, ty: TypeId) -> Field {
    Field {
        name: name.to_owned(),
        ty,
        is_ghost: true,
        guards: Vec::new(),
    }
}

impl Elaborator<'_> {
    pub(super) fn of_library(&self, unit: &str, name: &str) -> Entity {
        let found = self
            .scopes
            .find_in(self.scopes.units[unit], &name.to_ascii_lowercase(), false);
        found.expect("the library declares it")
    }

    /// A mode, an attempt or an extent.
    pub(super) fn file_constant(&self, name: &str, span: Span) -> Expr {
        let Entity::Constant(value) = self.of_library(FILES, name) else {
            unreachable!("`{name}` is a constant");
        };
        value.at(span)
    }

    fn state_type(&self) -> TypeId {
        let Entity::Type(ty) = self.of_library(FILES, "FileState") else {
            unreachable!("it is a type");
        };
        ty
    }

    fn new_file_type(&mut self, name: &str, more: Vec<Field>, items: Option<Items>) -> TypeId {
        let fields = [vec![hidden("state", self.state_type())], more].concat();
        let (is_device, sequence) = (false, None);
        let ty = self.program.types.add(Type::Record {
            fields,
            is_device,
            sequence,
        });
        self.program.types.rename(ty, name);
        self.files.types.insert(ty, items);
        ty
    }

    /// Adds `Text` to the unit System.
    pub(super) fn declare_text(&mut self) {
        let ty = self.new_file_type("Text", Vec::new(), None);
        self.scopes.visible.push(self.scopes.units["system"]);
        for name in ["text", "textfile"] {
            self.scopes
                .declare(name.to_owned(), Entity::Type(ty), false);
        }
        self.scopes.close();
    }

    pub(super) fn file_type(&mut self, item: Option<&ast::Type>, span: Span) -> Result<TypeId> {
        let Some(ty) = item.map(|it| self.ty(it)).transpose()? else {
            return unmodelled("untyped file", span);
        };
        let types = &self.program.types;
        if self.holds_file(ty)
            || types.has_pointers(ty)
            || holds_managed(types, ty)
            || !self.has_bytes(ty)
        {
            return unmodelled("file of this type", span);
        }
        let (state, position) = (self.state_type(), self.base(INT_64));
        let items = Items {
            ty,
            fetch: self.native_routine("DiskItem", &[state, position], Some(ty), span),
            store: self.native_routine("DiskStore", &[state, ty], None, span),
        };
        let mut more = Vec::new();
        if self.is_iso() {
            // Its subscript is a call, which checks that the buffer may be used.
            let only = self.integer_type((0, 0), BYTE);
            let buffer = Field {
                guards: vec![(IS_FULL, vec![1])],
                ..hidden("buffer", self.shaped(Shape::Array(only, ty)))
            };
            more = vec![hidden("isFull", TypeId::BOOLEAN), buffer];
        }
        let name = format!("file of {}", self.program.types.show(ty));
        Ok(self.new_file_type(&name, more, Some(items)))
    }

    fn has_bytes(&self, ty: TypeId) -> bool {
        match &self.program.types[ty] {
            Type::Array { element, .. } => self.has_bytes(*element),
            Type::Record {
                fields,
                sequence: None,
                ..
            } => fields
                .iter()
                .any(|it| !it.is_ghost && self.has_bytes(it.ty)),
            _ => true,
        }
    }

    /// A library routine of which nothing is known, and which changes no variable.
    fn native_routine(
        &mut self,
        name: &str,
        parameters: &[TypeId],
        result: Option<TypeId>,
        span: Span,
    ) -> BlockId {
        let kind = result.map_or(BlockKind::Procedure, |_| BlockKind::Function);
        let id = self
            .program
            .add_block(name, kind, span, Some(BlockId::MAIN));
        let outer = (
            std::mem::replace(&mut self.block, id),
            std::mem::replace(&mut self.mode, Mode::Code),
        );
        for &ty in parameters {
            let parameter = self.new_variable("item", span, ty, VariableKind::ValueParameter);
            self.program[id].parameters.push(parameter);
            self.facts.passing.insert(parameter, Passing::Value);
        }
        self.program[id].result =
            result.map(|ty| self.new_variable(name, span, ty, VariableKind::Result));
        (self.program[id].origin, self.program[id].reach.is_opaque) = (Origin::Library, true);
        (self.block, self.mode) = outer;
        id
    }

    /// The arguments have the types of the parameters, or are ordinals that are checked.
    pub(super) fn plain_call(&self, callee: BlockId, arguments: Vec<Expr>, span: Span) -> Call {
        Call {
            caller: self.block,
            callee,
            arguments,
            is_executed: true,
            is_ghost: false,
            time: Time::Now,
            span,
        }
    }

    pub(super) fn holds_file(&self, ty: TypeId) -> bool {
        let types = &self.program.types;
        self.files.types.contains_key(&ty)
            || match types.element(ty) {
                Some(element) => self.holds_file(element),
                None => types.fields(ty).iter().any(|it| self.holds_file(it.ty)),
            }
    }

    fn state_in(&self, mode: &str, handle: Int) -> Value {
        let Value::Parts(mut parts) = self.program.types.zero(self.state_type()) else {
            unreachable!("it is a record");
        };
        let mode = self.file_constant(mode, Span::default()).constant();
        parts[0] = Value::Scalar(mode.expect("a mode is a number"));
        parts[3] = Value::Scalar(handle);
        Value::Parts(parts)
    }

    /// The first value of a file variable, which is in this mode.
    pub(super) fn file_in(&self, mode: &str, ty: TypeId) -> Value {
        let rest = [Value::Scalar(0), Value::Undefined];
        let parts = [self.state_in(mode, 0)].into_iter().chain(rest);
        Value::Parts(parts.take(self.program.types.fields(ty).len()).collect())
    }

    /// The state of a standard file.
    pub(super) fn console_state(&mut self, is_input: bool, is_error: bool, span: Span) -> Expr {
        let mode = if is_input {
            "StandardInput"
        } else {
            "StandardOutput"
        };
        self.stored(
            self.state_in(mode, is_error.into()),
            self.state_type(),
            span,
        )
    }

    /// A variable that stands for a standard file during the present statement.
    pub(super) fn console_variable(&mut self, name: &ast::Name, is_input: bool) -> Place {
        let (Entity::Type(ty), span) = (self.of_library("system", "text"), name.span) else {
            unreachable!("it is a type");
        };
        let file = self.new_variable("(console)", span, ty, VariableKind::Plain);
        let state = self
            .whole(file, span)
            .field(&self.program.types, STATE, span);
        let value = self.console_state(is_input, name.key().contains("err"), span);
        self.prelude
            .push(self.step(StatementKind::Assign(state, value), span));
        self.whole(file, span)
    }

    pub(super) fn state_of(&self, file: &Place) -> Expr {
        let state = file.clone().field(&self.program.types, STATE, file.span);
        Expr::read(&self.program, state)
    }

    /// The value of `InOutRes`.
    pub(super) fn pending_error(&mut self, span: Span) -> Result<Expr> {
        match self.of_library("system", "InOutRes") {
            Entity::Variable(id) if self.files.has_pending_errors => {
                Ok(Expr::read(&self.program, self.whole(id, span)))
            }
            _ => self.number(0, span),
        }
    }

    pub(super) fn runtime_step(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Statement> {
        let call = self.runtime(name, arguments, span)?;
        Ok(self.step(StatementKind::Call(call), span))
    }

    pub(super) fn runtime_value(
        &mut self,
        name: &str,
        arguments: Vec<Expr>,
        span: Span,
    ) -> Result<Expr> {
        self.runtime(name, arguments, span)
            .and_then(|it| self.result_of(it))
    }

    /// Whether it matters if the value is computed before or after an operation on a file.
    pub(super) fn may_use_files(&self, value: &Expr) -> bool {
        let uses_one = |call: &&Call| call.arguments.iter().any(|it| it.ty == self.state_type());
        self.has_effect(value) || value.calls().iter().any(uses_one)
    }

    /// Whether `{$I-}` holds at the present statement.
    pub(super) fn is_quiet(&self) -> Result<bool> {
        match self
            .reading
            .switches
            .within(Switch::IoChecks, self.checks.span)
        {
            _ if self.is_library => Ok(false),
            Some(Setting::On | Setting::CommandLine) => Ok(false),
            Some(_) if !self.is_iso() => Ok(true),
            _ => unmodelled(
                "`{$I-}` within a statement or in mode iso",
                self.checks.span,
            ),
        }
    }

    /// An operation on a file, with what happens if it fails. `attempt` names its kind in the library.
    pub(super) fn attempted(
        &mut self,
        state: Expr,
        attempt: &str,
        operation: Vec<Statement>,
        failure: impl FnOnce(&mut Self) -> Result<Vec<Statement>>,
        span: Span,
    ) -> Result<Vec<Statement>> {
        let mut arguments = vec![state, self.file_constant(attempt, span)];
        if self.is_quiet()? {
            let note = self.runtime_step("NoteFailure", arguments.clone(), span)?;
            arguments.push(self.pending_error(span)?);
            let (works, mut failure) = (
                self.runtime_value("Works", arguments, span)?,
                failure(self)?,
            );
            failure.push(note);
            return Ok(vec![
                self.step(StatementKind::If(works, operation, failure), span),
            ]);
        }
        let mut statements = self.without_pending_error(span)?;
        let may_fail = ["OpenOld", "OpenNew", "ReadText", "EraseIt"].contains(&attempt);
        if may_fail && self.files.may_be_handled && !self.is_library && !self.is_iso() {
            let fails = self.runtime_value("Fails", arguments.clone(), span)?;
            let mut failure = failure(self)?;
            // A target may be left as it was, which may be undefined.
            if attempt == "ReadText" {
                let is_stored = self.runtime_value("Fails", arguments, span)?;
                failure = vec![self.step(StatementKind::If(is_stored, failure, Vec::new()), span)];
            }
            failure.push(self.throw(INPUT_OUTPUT_ERROR, None, true, span));
            statements.push(self.step(StatementKind::If(fails, failure, Vec::new()), span));
        }
        statements.extend(operation);
        Ok(statements)
    }

    /// Under `{$I+}` an earlier failure that nobody has looked at is a run-time error.
    pub(super) fn without_pending_error(&mut self, span: Span) -> Result<Vec<Statement>> {
        match self.files.has_pending_errors && !self.is_library {
            true => Ok(vec![self.runtime_step(
                "CheckInOutRes",
                Vec::new(),
                span,
            )?]),
            false => Ok(Vec::new()),
        }
    }
}
