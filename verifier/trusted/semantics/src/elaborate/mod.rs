//! Resolving names and types, in one pass in the order of the source.

mod builtins;
mod calls;
mod constants;
mod declarations;
mod equations;
mod events;
mod expressions;
mod fixed;
mod loops;
mod modules;
mod operators;
mod places;
mod routines;
mod rules;
mod scope;
mod statements;
mod strings;
mod types;

use std::collections::BTreeMap;
use std::sync::Arc;

use pasver_syntax::ast::{self, ClauseKind};
use pasver_syntax::{Diagnostic, RuleFile, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::errors::{Errors, Phase, Reported};
use crate::pascal_f::{self, PascalF};
use crate::program::{BlockId, BlockKind, Program, Variable, VariableId, VariableKind};
use crate::stability::Volatility;
use crate::tree::{Expr, ExprKind};
use crate::types::TypeId;
pub use builtins::Builtin;
pub use scope::Entity;
use scope::Scopes;

/// Inferred statements, by the offset at which their loop starts.
pub type Annotations = BTreeMap<u32, Vec<ast::Statement>>;

type Result<T> = std::result::Result<T, Reported>;

/// Where an expression stands.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Code,
    /// A PROOF statement, an EXTRA routine, or an argument for an EXTRA parameter.
    Ghost,
    /// ASSERT or SUMMARY.
    Assertion,
    /// STATE or MEASURE.
    LoopClause,
    Contract(ClauseKind),
    /// A definition or rule.
    Law,
}

impl Mode {
    fn is_executed(self) -> bool {
        matches!(self, Mode::Code | Mode::Ghost)
    }
}

struct Elaborator<'a> {
    program: Program,
    errors: &'a mut Errors,
    scopes: Scopes,
    annotations: Annotations,
    block: BlockId,
    mode: Mode,

    /// How many statements, other than `begin … end`, lie around the statement.
    nesting: usize,
    /// The routines whose bodies have not ended yet.
    unfinished: FxHashSet<BlockId>,
    /// The FORWARD routines whose bodies have not started yet.
    forward: FxHashSet<BlockId>,
    /// The names that each module's heading exports.
    exports: FxHashMap<BlockId, FxHashSet<String>>,
    /// The RULE functions that have a definition, with its heading.
    defined_at: FxHashMap<BlockId, Span>,
}

/// The result is whole only if no error of the phase `NamesAndTypes` has been added.
pub fn program(
    tree: &ast::Program,
    rules: &[RuleFile],
    annotations: Annotations,

    errors: &mut Errors,
) -> Program {
    let mut it = Elaborator {
        program: Program::new(Arc::new(PascalF)),
        errors,
        scopes: Scopes::new(pascal_f::predeclared()),
        annotations,
        block: BlockId::MAIN,
        mode: Mode::Code,

        nesting: 0,
        unfinished: FxHashSet::default(),
        forward: FxHashSet::default(),
        exports: FxHashMap::default(),
        defined_at: FxHashMap::default(),
    };
    it.new_block(&tree.name, BlockKind::Program, tree.name.span);
    it.scopes.open();
    it.block_parts(&tree.block);
    rules.iter().for_each(|file| it.rule_file(file));
    for error in it.program.group_laws() {
        it.report(error);
    }
    if let Some(&start) = it.annotations.keys().next() {
        it.error(
            "annotation",
            Span { start, end: start },
            "an inferred clause belongs to no loop",
        );
    }
    it.program
}

impl Elaborator<'_> {
    fn error(&mut self, kind: &'static str, span: Span, message: impl Into<String>) -> Reported {
        self.report(Diagnostic::new(kind, span, message))
    }

    fn report(&mut self, error: Diagnostic) -> Reported {
        self.errors.add(Phase::NamesAndTypes, error)
    }

    /// Reports a fault that leaves the tree whole.
    fn restrict(&mut self, kind: &'static str, span: Span, message: impl Into<String>) {
        self.errors
            .add(Phase::Statements, Diagnostic::new(kind, span, message));
    }

    fn mismatch(&mut self, span: Span, expected: &str, found: TypeId) -> Reported {
        let found = self.program.types.show(found);
        self.error(
            "type",
            span,
            format!("expected {expected}, found a value of type `{found}`"),
        )
    }

    /// A node with its checks.
    fn unfolded(&self, kind: ExprKind, ty: TypeId, span: Span) -> Expr {
        Expr::new(&self.program, kind, ty, span)
    }

    /// The same, or the constant that it comes to.
    fn node(&self, kind: ExprKind, ty: TypeId, span: Span) -> Expr {
        self.unfolded(kind, ty, span).folded(&self.program)
    }

    fn in_mode<T>(&mut self, mode: Mode, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.mode, mode);
        let result = work(self);
        self.mode = outer;
        result
    }

    /// Works on every item, even after one fails, so that all errors are reported.
    fn each<A, B>(
        &mut self,
        items: impl IntoIterator<Item = A>,
        mut work: impl FnMut(&mut Self, A) -> Result<B>,
    ) -> Result<Vec<B>> {
        let results: Vec<Result<B>> = items.into_iter().map(|item| work(self, item)).collect();
        results.into_iter().collect()
    }

    fn new_block(&mut self, name: &ast::Name, kind: BlockKind, heading: Span) -> BlockId {
        let parent = self.program.blocks.get(self.block.0 as usize);
        let parent = parent.map(|_| self.block);
        let id = self.program.add_block(&name.text, kind, heading, parent);
        if kind != BlockKind::Program
            && name.text.eq_ignore_ascii_case(&self.program.blocks[0].name)
        {
            self.restrict(
                "duplicate",
                heading,
                format!("`{}` is the program's name", name.text),
            );
        }
        id
    }

    fn new_variable(
        &mut self,
        name: &str,
        span: Span,
        ty: TypeId,
        kind: VariableKind,
    ) -> VariableId {
        let is_constant = matches!(kind, VariableKind::Constant(_) | VariableKind::Text(_));
        let volatility = match kind {
            VariableKind::Started(_) => Volatility::Flag,
            VariableKind::Device(_) => Volatility::Device,
            VariableKind::Plain if !self.program[self.block].is_routine() => {
                Volatility::Process(self.program.process_of(self.block))
            }
            _ => Volatility::None,
        };
        // Only a variant's tag can undefine a part of a value parameter.
        let stays_defined =
            kind == VariableKind::ValueParameter && !self.program.types.has_variants(ty);
        self.program.variables.push(Variable {
            name: name.to_owned(),
            span,
            ty,
            kind,
            volatility,
            initial: None,
            stays_defined,
            is_ghost: self.program[self.block].is_ghost && !is_constant,
            owner: self.block,
            exported_to: self.block,
            home: self.block,
        });
        VariableId(self.program.variables.len() as u32 - 1)
    }
}
