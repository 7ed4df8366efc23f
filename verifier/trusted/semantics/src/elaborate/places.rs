//! Variables and their parts.

use pasver_syntax::ast::{self, ClauseKind, ExprKind as Tree};
use pasver_syntax::{Diagnostic, Span};

use super::scope::{Entity, closest};
use super::{Elaborator, Mode, Result};
use crate::program::{VariableId, VariableKind};
use crate::stability::Volatility;
use crate::tree::{Expr, Place, Time};
use crate::types::Type;

impl Elaborator<'_> {
    pub(super) fn value_of(&self, variable: VariableId, span: Span) -> Expr {
        Expr::read(&self.program, Place::whole(&self.program, variable, span))
    }

    /// A place, whatever it is used for.
    pub(super) fn place(&mut self, tree: &ast::Expr) -> Result<Place> {
        let span = tree.span;
        match &*tree.kind {
            Tree::Name(name) => match self.resolve_value(name)? {
                Entity::Variable(variable) => Ok(Place::whole(&self.program, variable, span)),
                Entity::Field(record, index) => Ok(record.field(&self.program.types, index, span)),
                other => Err(self.misuse(name, &other, "a variable")),
            },
            Tree::Index(base, subscripts) => {
                let array = self.selectable(base)?;
                let select = |array, subscript| self.element(array, subscript, span);
                subscripts.iter().try_fold(array, select)
            }
            Tree::Field(base, name) => {
                let record = self.selectable(base)?;
                let index = self.field_index(&record, name)?;
                Ok(record.field(&self.program.types, index, span))
            }
            Tree::Old(base) | Tree::AtLoopEntry(base) => {
                let time = self.time(tree)?;
                Ok(self.selectable(base)?.at(time, span))
            }
            _ => Err(self.error("type", span, "expected a variable")),
        }
    }

    fn selectable(&mut self, tree: &ast::Expr) -> Result<Place> {
        let place = self.place(tree)?;
        if place.time != Time::Now {
            return Err(self.error(
                "old",
                tree.span,
                "`.old` and `.entry` end a selector, as in `a[i].f.old`",
            ));
        }
        Ok(place)
    }

    /// The time that a `.old` or `.entry` suffix names.
    pub(super) fn time(&mut self, tree: &ast::Expr) -> Result<Time> {
        match (&*tree.kind, self.mode) {
            (Tree::Old(_), Mode::Contract(ClauseKind::Exit | ClauseKind::Effect)) => Ok(Time::Old),
            (Tree::AtLoopEntry(_), Mode::LoopClause) => Ok(Time::LoopEntry),
            (Tree::Old(_), _) => {
                let error =
                    Diagnostic::new("old", tree.span, "`.old` stands only in EXIT and EFFECT");
                Err(self.report(
                    error.help("save the value in an EXTRA variable, or in STATE use `.entry`"),
                ))
            }
            _ => Err(self.error(
                "old",
                tree.span,
                "`.entry` stands only in STATE and MEASURE",
            )),
        }
    }

    fn element(&mut self, array: Place, subscript: &ast::Expr, span: Span) -> Result<Place> {
        let Type::Array { index, .. } = self.program.types[array.ty] else {
            return Err(self.mismatch(array.span, "an array", array.ty));
        };
        let subscript = self.typed(subscript, index)?;
        Ok(array.element(&self.program.types, subscript, span))
    }

    fn field_index(&mut self, record: &Place, name: &ast::Name) -> Result<usize> {
        let Type::Record { fields, .. } = &self.program.types[record.ty] else {
            return Err(self.mismatch(record.span, "a record", record.ty));
        };
        if let Some(index) = fields
            .iter()
            .position(|f| f.name.eq_ignore_ascii_case(&name.text))
        {
            return Ok(index);
        }
        let message = format!(
            "`{}` has no field `{}`",
            self.program.types.show(record.ty),
            name.text
        );
        let mut error = Diagnostic::new("undeclared", name.span, message);
        if let Some(similar) = closest(&name.key(), fields.iter().map(|field| &*field.name)) {
            error = error.help(format!("did you mean `{similar}`?"));
        }
        Err(self.report(error))
    }

    /// A place whose value is used.
    pub(super) fn source(&mut self, tree: &ast::Expr) -> Result<Place> {
        let place = self.place(tree)?;
        let (kind, problem) = match (&self.program[place.variable].kind, self.mode) {
            (VariableKind::Signal(_) | VariableKind::Exception, _) => {
                ("type", "a signal or exception has no value")
            }
            (VariableKind::Device(_), Mode::Ghost) => ("ghost", "ghost code cannot read a device"),
            (_, Mode::Code) if self.program.is_ghost(&place) => (
                "ghost",
                "only assertions, PROOF statements and EXTRA parameters can use an EXTRA variable",
            ),
            _ => return Ok(place),
        };
        Err(self.error(kind, tree.span, problem))
    }

    /// The left side of an assignment.
    pub(super) fn target(&mut self, tree: &ast::Expr) -> Result<Place> {
        let place = if let Tree::Name(name) = &*tree.kind
            && let Some(&Entity::Routine(function)) = self.scopes.find(&name.key())
            && let Some(result) = self.program[function].result
        {
            if !self.program.encloses(function, self.block) {
                return Err(self.error(
                    "type",
                    tree.span,
                    "a function's result is set only inside it",
                ));
            }
            Place::whole(&self.program, result, tree.span)
        } else {
            self.place(tree)?
        };
        self.check_writable(&place)?;
        Ok(place)
    }

    pub(super) fn check_writable(&mut self, place: &Place) -> Result<()> {
        let variable = &self.program[place.variable];
        let (kind, problem) = match (self.mode, self.program.is_ghost(place)) {
            _ if !variable.is_state() && variable.volatility != Volatility::Device => {
                ("type", "a constant, signal or exception cannot be assigned")
            }
            (Mode::Code, true) => (
                "ghost",
                "an EXTRA variable is assigned only in a PROOF statement",
            ),
            (Mode::Ghost, false) => ("ghost", "ghost code can assign only EXTRA variables"),
            _ => return Ok(()),
        };
        Err(self.error(kind, place.span, problem))
    }
}
