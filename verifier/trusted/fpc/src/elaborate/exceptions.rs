//! Exception classes, `raise` and `try`.
//!
//! A class is a range of codes that holds those of its descendants, so that a handler also matches
//! classes that are declared after it. Its own code is the least.

use pasver_fpc_syntax::Feature;
use pasver_fpc_syntax::ast::{self, DeclarationKind, ExprKind as Tree, StructureKind, TypeKind};
use pasver_semantics::{Comparison, Expr, Int, OTHERWISE, SequenceKind, Statement, StatementKind};
use pasver_semantics::{Throw, Try, TypeId, VariableId, VariableKind};
use pasver_syntax::Span;

use super::jumps::Cleanup;
use super::scope::Entity;
use super::{Elaborator, MISMATCH, Mode, Result, refusal, unmodelled};

pub type Class = (Int, Int);

/// That of `Exception`. A `goto` out of a routine has a negative code.
pub const EXCEPTIONS: Class = (1 << 56, (1 << 57) - 1);
/// A class's range has so many parts, of which each but the first is for a child.
const PARTS: Int = 256;
/// That of `EInOutError`, which the model declares first.
pub const INPUT_OUTPUT_ERROR: Int = EXCEPTIONS.0 + EXCEPTIONS.0 / PARTS;

/// The variables that hold an exception while its handler runs.
#[derive(Clone, Copy)]
pub struct Caught {
    code: VariableId,
    message: VariableId,
}

impl Elaborator<'_> {
    /// None if the text declares no plain descendant of a class that is modelled.
    pub(super) fn exception_class(&mut self, it: &ast::TypeDeclaration) -> Option<Class> {
        let class = match &*it.ty.kind {
            TypeKind::Structure(class) if class.kind == StructureKind::Class => class,
            _ => return self.class(&it.ty).ok(),
        };
        let mut members = class.members.declarations.iter();
        let is_plain = class.modifiers.is_empty()
            && members.all(|it| matches!(*it.kind, DeclarationKind::Visibility { .. }));
        let range = match &class.ancestors[..] {
            [] if self.is_library => EXCEPTIONS,
            [parent] if is_plain => {
                let (low, high) = self.class(parent).ok()?;
                let width = (high - low + 1) / PARTS;
                let is_child = |it: &&(Class, String)| {
                    (low..=high).contains(&it.0.0) && it.0.1 - it.0.0 + 1 == width
                };
                let place = 1 + self.facts.classes.iter().filter(is_child).count() as Int;
                (width > 0 && place < PARTS)
                    .then(|| (low + place * width, low + (place + 1) * width - 1))?
            }
            _ => return None,
        };
        self.facts.classes.push((range, it.name.text.clone()));
        Some(range)
    }

    fn class(&self, tree: &ast::Type) -> Result<Class> {
        match &*tree.kind {
            TypeKind::Named(segments)
                if let Entity::Class(class) = self.named_entity(segments, tree.span)? =>
            {
                Ok(class)
            }
            _ => unmodelled("class", tree.span),
        }
    }

    /// The classes of a `raises` clause. `nothing` stands for none, unless it is declared.
    pub(super) fn classes(&self, trees: &[ast::Expr]) -> Result<Vec<Class>> {
        let is_nothing = |it: &&ast::Expr| matches!(&*it.kind, Tree::Name(name) if name.key() == "nothing" && self.find(name).is_none());
        let class = |tree: &ast::Expr| match self.named(tree)? {
            Some((_, Entity::Class(class))) => Ok(class),
            _ => refusal(MISMATCH, tree.span, "expected a class of exceptions"),
        };
        trees
            .iter()
            .filter(|it| !is_nothing(it))
            .map(class)
            .collect()
    }

    pub(super) fn throw(
        &self,
        code: Int,
        message: Option<Expr>,
        is_assumed_handled: bool,
        span: Span,
    ) -> Statement {
        let code = Expr::literal(code, TypeId::INTEGER, span);
        let it = Throw {
            code,
            message,
            is_assumed_handled,
        };
        self.step(StatementKind::Throw(it.into()), span)
    }

    fn throw_again(&self, caught: Caught, span: Span) -> Statement {
        let [code, message] =
            [caught.code, caught.message].map(|it| Expr::read(&self.program, self.whole(it, span)));
        let it = Throw {
            code,
            message: Some(message),
            is_assumed_handled: false,
        };
        self.step(StatementKind::Throw(it.into()), span)
    }

    /// A `goto` out of a routine would pass over handlers and `finally` parts.
    fn require_exceptions(&self, span: Span) -> Result<()> {
        match self.mode {
            Mode::Code if self.reading.dialect.has(Feature::NonLocalGoto) => {
                unmodelled("exception in mode iso", span)
            }
            Mode::Code => Ok(()),
            _ => refusal(MISMATCH, span, "ghost code cannot do this"),
        }
    }

    pub(super) fn raise(&mut self, trees: &[ast::Expr], span: Span) -> Result<Statement> {
        self.require_exceptions(span)?;
        self.heed_switches(span);
        if let ([], Some(&caught)) = (trees, self.jumps.caught.last()) {
            return Ok(self.throw_again(caught, span));
        } else if let [tree] = trees
            && let Tree::Call(head, arguments) = &*tree.kind
            && let Tree::Field(class, constructor) = &*head.kind
            && let Some((_, Entity::Class(class))) = self.named(class)?
        {
            let message = match (&*constructor.key(), &arguments[..]) {
                ("create", [message]) => self.expr(message).and_then(|it| self.long_string(it))?,
                ("createfmt", [pattern, list]) => self.format_call(pattern, list, tree.span)?,
                _ => return unmodelled("this constructor of an exception", constructor.span),
            };
            return Ok(self.throw(class.0, Some(message), false, span));
        }
        unmodelled("`raise` of other than a new exception", span)
    }

    fn new_caught(&mut self, span: Span) -> Caught {
        let text = self.string_type(SequenceKind::LongString);
        Caught {
            code: self.new_variable("(exception)", span, TypeId::INTEGER, VariableKind::Plain),
            message: self.new_variable("(message)", span, text, VariableKind::Plain),
        }
    }

    pub(super) fn try_except(
        &mut self,
        body: &[ast::Statement],
        handlers: &[ast::Handler],
        otherwise: Option<&[ast::Statement]>,
        span: Span,
    ) -> Result<Statement> {
        self.require_exceptions(span)?;
        self.without_labels(|it| it.handled(body, handlers, otherwise, span))
    }

    fn handled(
        &mut self,
        body: &[ast::Statement],
        handlers: &[ast::Handler],
        otherwise: Option<&[ast::Statement]>,
        span: Span,
    ) -> Result<Statement> {
        let (body, caught, mut arms) = (self.list(body)?, self.new_caught(span), Vec::new());
        self.jumps.caught.push(caught);
        for handler in handlers {
            let class = self.class(&handler.class)?;
            self.scopes.open("");
            if let Some(name) = &handler.variable {
                self.declare(name, Entity::Caught(caught));
            }
            let statements = self.branch(&handler.body);
            self.scopes.close();
            arms.push((vec![class], statements?));
        }
        if let Some(trees) = otherwise {
            arms.push((vec![EXCEPTIONS], self.list(trees)?));
        }
        self.jumps.caught.pop();
        let (code, message, handles) = (caught.code, Some(caught.message), true);
        Ok(self.step(
            StatementKind::Try(
                Try {
                    body,
                    code,
                    message,
                    arms,
                    handles,
                    spoilt: Vec::new(),
                }
                .into(),
            ),
            span,
        ))
    }

    /// `E.Message` or `E.ClassName`, where a handler has declared `E`.
    pub(super) fn part_of_exception(&mut self, tree: &ast::Expr) -> Result<Option<Expr>> {
        let (Tree::Field(outer, name), span) = (&*tree.kind, tree.span) else {
            return Ok(None);
        };
        let Ok(Some((_, Entity::Caught(caught)))) = self.named(outer) else {
            return Ok(None);
        };
        let [code, message] =
            [caught.code, caught.message].map(|it| Expr::read(&self.program, self.whole(it, span)));
        Ok(Some(match &*name.key() {
            // A copy, which no argument can lend.
            "message" => self.runtime_value("MessageText", vec![message], span)?,
            "classname" => {
                let entries = self
                    .facts
                    .classes
                    .iter()
                    .map(|(class, name)| format!("{} {name} ", class.0));
                let names = self.text(String::from_iter(entries).as_bytes(), span);
                self.runtime_value("ClassText", vec![code, names], span)?
            }
            _ => return unmodelled("method", name.span),
        }))
    }

    /// Each way out of the body notes its number, leads to the `finally` part, and goes on after that.
    pub(super) fn try_finally(
        &mut self,
        body: &[ast::Statement],
        cleanup: &[ast::Statement],
        span: Span,
    ) -> Result<Vec<Statement>> {
        const ENDED: Int = -1;
        const THROWN: Int = -2;
        self.require_exceptions(span)?;
        let (caught, label) = (self.new_caught(span), self.new_label());
        let way = self.new_variable("(way out)", span, TypeId::INTEGER, VariableKind::Plain);
        let (loops, ways) = (self.jumps.loops.len(), Vec::new());
        self.jumps.cleanups.push(Cleanup {
            way,
            label,
            loops,
            ways,
        });
        let mut body = self.without_labels(|it| it.list(body))?;
        let ways = self.jumps.cleanups.pop().expect("it was pushed").ways;
        body.push(self.choice(way, ENDED, span));
        let attempt = Try {
            body,
            code: caught.code,
            message: Some(caught.message),
            arms: vec![(vec![OTHERWISE], vec![self.choice(way, THROWN, span)])],
            handles: false,
            spoilt: Vec::new(),
        };
        let attempt = vec![self.step(StatementKind::Try(attempt.into()), span)];
        let mut statements = self.labelled(label, attempt, span);
        let outer = std::mem::take(&mut self.jumps.caught);
        let cleanup = self.without_labels(|it| it.list(cleanup))?;
        let is_thrown = self.has_taken(way, THROWN, span)?;
        statements.extend(self.never_throwing_if(is_thrown, cleanup, span));
        self.jumps.caught = outer;
        let mut sequels = vec![(THROWN, vec![self.throw_again(caught, span)])];
        for (number, out) in (0..).zip(ways) {
            sequels.push((number, self.go_out(out, span)?));
        }
        for (number, sequel) in sequels {
            let test = self.has_taken(way, number, span)?;
            statements.push(self.step(StatementKind::If(test, sequel, Vec::new()), span));
        }
        Ok(statements)
    }

    fn has_taken(&mut self, way: VariableId, number: Int, span: Span) -> Result<Expr> {
        let taken = Expr::read(&self.program, self.whole(way, span));
        let number = self.number(number, span)?;
        self.compare(Comparison::Equal, taken, number, span)
    }

    /// If an exception left a `finally` part that another has entered, the library would keep that one,
    /// and later raise it again in place of a third.
    fn never_throwing_if(
        &mut self,
        test: Expr,
        body: Vec<Statement>,
        span: Span,
    ) -> Vec<Statement> {
        let may_throw = |it: &Statement| {
            let mut callees = it.calls().into_iter().map(|it| it.callee);
            matches!(it.kind, StatementKind::Throw(_))
                || callees.any(|it| !self.is_model(it) || self.facts.raises.contains_key(&it))
        };
        if !Statement::all_within(&body).into_iter().any(may_throw) {
            return body;
        }
        let (caught, span) = (self.new_caught(span), body[0].span);
        let (refusal, sequel) = (
            self.step(StatementKind::Raise, span),
            self.throw_again(caught, span),
        );
        let arm = self.step(StatementKind::If(test, vec![refusal], vec![sequel]), span);
        let attempt = Try {
            body,
            code: caught.code,
            message: Some(caught.message),
            arms: vec![(vec![OTHERWISE], vec![arm])],
            handles: false,
            spoilt: Vec::new(),
        };
        vec![self.step(StatementKind::Try(attempt.into()), span)]
    }
}
