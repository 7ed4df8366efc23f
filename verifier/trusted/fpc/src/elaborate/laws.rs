//! Definitions of RULE functions, and rules.

use pasver_fpc_syntax::ast::{self, ClauseKind, ExprKind as Tree, StatementKind as Written};
use pasver_semantics::{Assertion, BlockId, BlockKind, Expr, Family, Hint, Law, Rule, TypeId};
use pasver_syntax::Span;

use super::scope::Entity;
use super::{Elaborator, MISMATCH, Result, refusal};

fn flattened(tree: &ast::Statement) -> Vec<&ast::Statement> {
    match &*tree.kind {
        Written::Compound(all) => all.iter().flat_map(flattened).collect(),
        Written::Empty => Vec::new(),
        _ => vec![tree],
    }
}

impl Elaborator<'_> {
    pub(super) fn law(&mut self, tree: &ast::Routine) -> Result<()> {
        let parameters = self.parameters(tree);
        let id = self.new_routine(tree, BlockKind::Rule, parameters);
        self.headings[&id].fault.clone().map_or(Ok(()), Err)?;
        let result = self.program[id]
            .result
            .map(|it| self.program.types.family(self.program[it].ty));
        let is_lent = self.headings[&id]
            .parameters
            .iter()
            .any(|it| matches!(it.passing, ast::Passing::Var | ast::Passing::Out));
        if is_lent || !matches!(result, None | Some(Some(Family::Integer | Family::Boolean))) {
            return refusal(
                MISMATCH,
                tree.heading,
                "a RULE function takes values, and gives an integer or a Boolean",
            );
        }
        let Some(block) = &tree.block else {
            return refusal(
                MISMATCH,
                tree.heading,
                "a definition or rule ends with a body",
            );
        };
        if let Some(declaration) = block.declarations.first() {
            return refusal(
                MISMATCH,
                declaration.span,
                "a definition or rule declares nothing",
            );
        }
        let outer = (
            std::mem::replace(&mut self.block, id),
            std::mem::replace(&mut self.is_bound, true),
        );
        self.open_parameters(id, tree);
        let result = self.law_block(tree, &block.body);
        self.scopes.close();
        (self.block, self.is_bound) = outer;
        result
    }

    fn law_block(&mut self, tree: &ast::Routine, body: &ast::Statement) -> Result<()> {
        let (block, is_function) = (self.block, self.program[self.block].result.is_some());
        let (mut premises, mut conclusions, mut depth) = (Vec::new(), Vec::new(), Vec::new());
        for clause in &tree.contract {
            let (list, ty) = match clause.kind {
                ClauseKind::Depth => (&mut depth, TypeId::INTEGER),
                ClauseKind::Entry if !is_function => (&mut premises, TypeId::BOOLEAN),
                ClauseKind::Exit if !is_function => (&mut conclusions, TypeId::BOOLEAN),
                _ => {
                    return refusal(
                        MISMATCH,
                        clause.span,
                        "a definition takes only DEPTH, and a rule also ENTRY and EXIT",
                    );
                }
            };
            for tree in &clause.expressions {
                list.push(self.law_expr(tree, ty)?);
            }
        }
        if is_function && flattened(body).is_empty() {
            return Ok(());
        } else if is_function {
            let (value, parameters) = (
                self.defining_value(body, tree.heading)?,
                self.program[block].parameters.clone(),
            );
            let depths = Vec::from_iter((!depth.is_empty()).then_some(depth));
            self.program
                .add_definition(block, parameters, value.into(), depths, tree.heading);
            return Ok(());
        } else if conclusions.is_empty() || depth.len() > 1 {
            return refusal(
                MISMATCH,
                tree.heading,
                "a rule has an EXIT, which is its claim, and at most one DEPTH",
            );
        }
        let (depth, is_typed) = (depth.pop(), true);
        let hints = self.hints(body, depth.is_some())?;
        self.program.laws.push(Law::Rule(Rule {
            block,
            is_typed,
            premises,
            conclusions,
            depth,
            hints,
        }));
        Ok(())
    }

    fn law_expr(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<Assertion> {
        self.typed(tree, ty).and_then(|it| self.timeless(it))
    }

    fn timeless(&self, value: Expr) -> Result<Assertion> {
        let value = Assertion::from(value);
        match self.program.untimely_part(&value, self.block) {
            Some((span, message)) => refusal(MISMATCH, span, message),
            None => Ok(value),
        }
    }

    /// The one value that a body assigns to its function.
    fn defining_value(&mut self, body: &ast::Statement, around: Span) -> Result<Expr> {
        let (function, result) = (
            self.program[self.block].name.to_ascii_lowercase(),
            self.program[self.block].result.expect("it is a function"),
        );
        let is_result = |tree: &ast::Expr| matches!(&*tree.kind, Tree::Name(name) if name.key() == function || name.key() == "result");
        match flattened(body)
            .iter()
            .map(|it| (&*it.kind, it.span))
            .collect::<Vec<_>>()[..]
        {
            [(Written::Assign(target, value), _)] if is_result(target) => self
                .law_expr(value, self.program[result].ty)
                .map(Assertion::into_expr),
            [(Written::If(test, yes, Some(no)), span)] => {
                let test = self.law_expr(test, TypeId::BOOLEAN)?.into_expr();
                let arms = [
                    self.defining_value(yes, span)?,
                    self.defining_value(no, span)?,
                ];
                self.conditional(test, arms, span)
            }
            _ => refusal(
                MISMATCH,
                around,
                "a definition is one assignment to its function, or an IF with one in each branch",
            ),
        }
    }

    fn hints(&mut self, body: &ast::Statement, has_depth: bool) -> Result<Vec<Hint>> {
        let mut hints = Vec::new();
        for tree in flattened(body) {
            let (head, trees) = match &*tree.kind {
                Written::Assert(clauses) => {
                    clauses.iter().try_for_each(|it| {
                        self.law_expr(it, TypeId::BOOLEAN)
                            .map(|it| hints.push(Hint::Assert(it)))
                    })?;
                    continue;
                }
                Written::If(test, yes, no) => {
                    let (test, yes) = (
                        self.law_expr(test, TypeId::BOOLEAN)?,
                        self.hints(yes, has_depth)?,
                    );
                    let no = no
                        .as_ref()
                        .map(|it| self.hints(it, has_depth))
                        .transpose()?;
                    hints.push(Hint::If(test, yes, no.unwrap_or_default()));
                    continue;
                }
                Written::Call(call) if let Tree::Call(head, arguments) = &*call.kind => {
                    (Some(head), &arguments[..])
                }
                Written::Call(head) => (Some(head), &[][..]),
                _ => (None, &[][..]),
            };
            let (Some(head), Some((name, Entity::Routines(all)))) =
                (head, head.map(|it| self.named(it)).transpose()?.flatten())
            else {
                return refusal(
                    MISMATCH,
                    tree.span,
                    "a hint is an ASSERT, an IF or a use of a rule",
                );
            };
            let call = self.call(head, name, all, trees, tree.span)?;
            let rule: BlockId = call.callee;
            if !(self.program.rule(rule).is_some() || rule == self.block && has_depth) {
                return refusal(
                    MISMATCH,
                    tree.span,
                    "a hint uses an earlier rule, or with a DEPTH the rule itself",
                );
            }
            let arguments = call
                .arguments
                .into_iter()
                .map(|it| self.timeless(it))
                .collect::<Result<_>>()?;
            hints.push(Hint::Use {
                rule,
                arguments,
                span: tree.span,
            });
        }
        Ok(hints)
    }
}
