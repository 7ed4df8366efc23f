//! Definitions of RULE functions, rules, and files of them, in Pascal-F's syntax.

use pasver_syntax::ast::{self, Body, ClauseKind, Declaration, Name, RoutineClass, StatementKind};
use pasver_syntax::{Diagnostic, RuleFile, Span};

use super::scope::Entity;
use super::statements::flatten;
use super::{Elaborator, Mode, Result};
use crate::errors::Reported;
use crate::program::{BlockId, BlockKind, VariableId, VariableKind};
use crate::theory::{Hint, Law, Rule};
use crate::tree::{Arithmetic, Assertion, Call, Component, Expr, ExprKind, Selector};
use crate::types::{Int, Type, TypeId};

/// Whether a routine is a rule, or a RULE function with its definition.
pub fn is_law(tree: &ast::Routine) -> bool {
    let has_statements = matches!(&tree.block.kind.body,
        Body::Statements { statements, .. } if !flatten(statements).is_empty());
    tree.class == RoutineClass::Rule && (!tree.is_function || has_statements)
}

impl Elaborator<'_> {
    /// A rule file continues the declarations of the main program.
    pub(super) fn rule_file(&mut self, file: &RuleFile) {
        let declarations = match file {
            RuleFile::Events(forms) => return self.in_mode(Mode::Law, |it| it.events(forms)),
            RuleFile::Declarations(declarations) => declarations,
        };
        for declaration in declarations {
            let span = match declaration {
                Declaration::Variables(group) => group.names[0].span,
                Declaration::Contract(_, keyword, _) => *keyword,
                Declaration::Module(module) => module.heading,
                Declaration::Routine(it) if it.class != RoutineClass::Rule => it.heading,
                _ => {
                    self.declaration(declaration);
                    continue;
                }
            };
            self.refuse(
                span,
                "a rule file holds only constants, types, VALUEs, RULE functions and rules",
            );
        }
        self.end_forward_declarations(0);
    }

    pub(super) fn refuse(&mut self, span: Span, message: impl Into<String>) -> Reported {
        self.error("rule", span, message)
    }

    pub(super) fn law(&mut self, tree: &ast::Routine) {
        let outer = self.block;
        let declared = match self.scopes.find_local(&tree.name.key()) {
            Some(&Entity::Routine(id)) if tree.is_function && self.is_rule_function(id) => Some(id),
            _ => None,
        };
        let heading = match declared {
            Some(id) => self.repeated_heading(id, tree).map(|names| (id, names)),
            None => self.first_heading(tree),
        };
        if let Ok((id, parameters)) = heading {
            self.block = id;
            self.scopes.open();
            for &parameter in &parameters {
                let variable = &self.program[parameter];
                let (text, span) = (variable.name.clone(), variable.span);
                self.declare(&Name { text, span }, Entity::Variable(parameter));
            }
            // Errors have been reported, and nothing depends on a law's being there.
            let _ = self.in_mode(Mode::Law, |it| it.law_block(tree, parameters));
            self.scopes.close();
        }
        self.block = outer;
    }

    pub(super) fn is_rule_function(&self, id: BlockId) -> bool {
        self.program[id].kind == BlockKind::Rule && self.program[id].result.is_some()
    }

    fn first_heading(&mut self, tree: &ast::Routine) -> Result<(BlockId, Vec<VariableId>)> {
        let outer = self.block;
        let heading = self.heading(tree);
        self.block = outer;
        self.declare(&tree.name, heading.map_or(Entity::Broken, Entity::Routine));
        let id = heading?;
        Ok((id, self.program[id].parameters.clone()))
    }

    /// The parameters of a definition whose function has been declared. It may rename them.
    fn repeated_heading(&mut self, id: BlockId, tree: &ast::Routine) -> Result<Vec<VariableId>> {
        self.forward.remove(&id);
        let declared = self.program[id].parameters.clone();
        let mut parameters = Vec::new();
        for ast::Parameters { group, .. } in &tree.parameters {
            let ty = self.data_type(&group.ty)?;
            for name in &group.names {
                parameters.push(self.law_parameter(id, &name.text, name.span, ty));
            }
        }
        if parameters.is_empty() {
            parameters = declared.clone();
        }
        let result = tree.result.as_ref().map(|ty| self.data_type(ty));
        let result = result.transpose()?;
        let type_of = |variable: &VariableId| self.program[*variable].ty;
        let is_same = parameters
            .iter()
            .map(type_of)
            .eq(declared.iter().map(type_of))
            && (result.is_none() || result == self.program[id].result.as_ref().map(type_of));
        if is_same {
            return Ok(parameters);
        }
        let message = format!("this heading of `{}` has other types", tree.name.text);
        let error = Diagnostic::new("rule", tree.heading, message)
            .related(self.program[id].heading, "the declaration")
            .help("repeat the declaration's types, or only the function's name");
        Err(self.report(error))
    }

    pub(super) fn law_parameter(
        &mut self,
        owner: BlockId,
        name: &str,
        span: Span,
        ty: TypeId,
    ) -> VariableId {
        let parameter = self.new_variable(name, span, ty, VariableKind::ValueParameter);
        self.program[parameter].owner = owner;
        parameter
    }

    fn law_block(&mut self, tree: &ast::Routine, parameters: Vec<VariableId>) -> Result<()> {
        let Body::Statements {
            statements,
            handlers,
            ..
        } = &tree.block.kind.body
        else {
            return Err(self.refuse(tree.heading, "a rule ends with `begin end`, or with hints"));
        };
        if let Some(&handler) = handlers.first() {
            return Err(self.refuse(handler, "a definition or rule has no handlers"));
        }
        let (mut premises, mut conclusions, mut depth) = (Vec::new(), Vec::new(), Vec::new());
        for declaration in &tree.block.kind.declarations {
            let (list, ty, trees) = match (declaration, tree.is_function) {
                (Declaration::Contract(ClauseKind::Depth, _, trees), _) => {
                    (&mut depth, TypeId::INTEGER, trees)
                }
                (Declaration::Contract(ClauseKind::Entry, _, trees), false) => {
                    (&mut premises, TypeId::BOOLEAN, trees)
                }
                (Declaration::Contract(ClauseKind::Exit, _, trees), false) => {
                    (&mut conclusions, TypeId::BOOLEAN, trees)
                }
                (_, true) => {
                    let message = "only DEPTH may precede the body of a RULE function";
                    return Err(self.refuse(tree.heading, message));
                }
                (_, false) => {
                    let message = "only ENTRY, EXIT and DEPTH may precede the body of a rule";
                    return Err(self.refuse(tree.heading, message));
                }
            };
            list.extend(self.each(trees, |it, tree| it.law_expr(tree, ty))?);
        }
        let block = self.block;
        if tree.is_function {
            let value = self.defining_value(statements, tree.heading)?;
            let depth = Vec::from_iter(depth.into_iter().map(Assertion::into_expr));
            let depths = Vec::from_iter((!depth.is_empty()).then_some(depth));
            return self.add_equation(block, parameters, value, depths, tree.heading);
        }
        if conclusions.is_empty() {
            return Err(self.refuse(tree.heading, "a rule needs an EXIT, which is its claim"));
        } else if let Some(second) = depth.get(1) {
            return Err(self.refuse(second.span, "a rule has only one DEPTH"));
        }
        let depth = depth.pop();
        let hints = self.hints(statements, depth.is_some())?;
        self.program.laws.push(Law::Rule(Rule {
            block,
            is_typed: true,
            premises,
            conclusions,
            depth,
            hints,
        }));
        Ok(())
    }

    fn law_expr(&mut self, tree: &ast::Expr, ty: TypeId) -> Result<Assertion> {
        let expr = Assertion::from(self.typed(tree, ty)?);
        self.require_timeless(&expr).map(|()| expr)
    }

    fn require_timeless(&mut self, expr: &Expr) -> Result<()> {
        match self.program.untimely_part(expr, self.block) {
            Some((span, message)) => Err(self.refuse(span, message)),
            None => Ok(()),
        }
    }

    /// The one value that a body assigns to its function.
    fn defining_value(&mut self, trees: &[ast::Statement], around: Span) -> Result<Expr> {
        const SHAPE: &str =
            "a definition is one assignment to its function, or an IF with one in each branch";
        let tree = match flatten(trees)[..] {
            [only] => only,
            [] => return Err(self.refuse(around, SHAPE)),
            [_, second, ..] => return Err(self.refuse(second.span, SHAPE)),
        };
        let result = self.program[self.block].result.expect("it is a function");
        let function = self.program[self.block].name.to_ascii_lowercase();
        match &*tree.kind {
            StatementKind::Assign(target, value) if matches!(&*target.kind, ast::ExprKind::Name(name) if name.key() == function) => {
                self.law_expr(value, self.program[result].ty)
                    .map(Assertion::into_expr)
            }
            StatementKind::If(test, yes, no) => {
                let test = self.law_expr(test, TypeId::BOOLEAN);
                let yes = self.defining_value(std::slice::from_ref(yes), tree.span);
                let no = self.defining_value(no.as_slice(), tree.span);
                let (yes, no, ty) = self.unify(yes?, no?)?;
                let kind = ExprKind::Conditional(test?.into_expr().into(), yes.into(), no.into());
                Ok(self.unfolded(kind, ty, tree.span))
            }
            _ => Err(self.refuse(tree.span, SHAPE)),
        }
    }

    fn hints(&mut self, trees: &[ast::Statement], has_depth: bool) -> Result<Vec<Hint>> {
        let lists = self.each(flatten(trees), |it, tree| match &*tree.kind {
            StatementKind::Assert(clauses) => it.each(clauses, |it, clause| {
                it.law_expr(clause, TypeId::BOOLEAN).map(Hint::Assert)
            }),
            StatementKind::If(test, yes, no) => {
                let test = it.law_expr(test, TypeId::BOOLEAN);
                let yes = it.hints(std::slice::from_ref(yes), has_depth);
                let no = it.hints(no.as_slice(), has_depth);
                Ok(vec![Hint::If(test?, yes?, no?)])
            }
            StatementKind::Call(name, arguments) => {
                let rule = match it.resolve(name)? {
                    Entity::Routine(id) if it.program[id].is_rule() => id,
                    other => return Err(it.misuse(name, &other, "a rule")),
                };
                if rule == it.block && !has_depth {
                    let message = "a rule that uses itself needs a DEPTH, which falls at each use";
                    return Err(it.refuse(tree.span, message));
                }
                let Call {
                    arguments, span, ..
                } = it.call(name, rule, arguments, tree.span)?;
                it.each(&arguments, Self::require_timeless)?;
                let arguments = arguments.into_iter().map(Assertion::from).collect();
                Ok(vec![Hint::Use {
                    rule,
                    arguments,
                    span,
                }])
            }
            _ => Err(it.refuse(tree.span, "a hint is an ASSERT, an IF or a use of a rule")),
        })?;
        Ok(lists.concat())
    }

    /// Whether this is a call of `store`, which only definitions and rules know.
    pub(super) fn is_store(&self, name: &Name) -> bool {
        self.mode == Mode::Law && name.key() == "store" && self.scopes.find("store").is_none()
    }

    /// `store(a, i, v)`: the array `a` with `v` at `i`.
    pub(super) fn store(&mut self, name: &Name, trees: &[ast::Expr], span: Span) -> Result<Expr> {
        let [array, subscript, value] = trees else {
            return Err(self.wrong_count(name, 3, trees.len(), span));
        };
        let whole = self.expr(array)?;
        let ty = whole.ty;
        let Type::Array { index, element } = self.program.types[ty] else {
            return Err(self.mismatch(whole.span, "an array", ty));
        };
        let (subscript, value) = (self.typed(subscript, index)?, self.typed(value, element)?);
        let value = Assertion::from(value);
        if let Type::Set { base: Some(base) } = self.program.types[element]
            && !self.has_members_within(&value, self.program.types.bounds(base))
        {
            let range = self.program.types.show_range(base);
            let error = Diagnostic::new(
                "rule",
                value.span,
                "this set may have members that the array's elements have no room for",
            );
            return Err(self.report(error.help(format!("intersect it with `[{range}]`"))));
        }
        let kind = ExprKind::Component(Box::new(Component {
            whole,
            selector: Selector::Index(subscript),
            replacement: Some(value.into_expr()),
        }));
        Ok(self.node(kind, ty, span))
    }

    /// Whether a set's form shows that all its members lie between the bounds.
    fn has_members_within(&self, set: &Expr, bounds @ (low, high): (Int, Int)) -> bool {
        let (types, fits) = (&self.program.types, |it| {
            self.has_members_within(it, bounds)
        });
        let is_within = |value: Int| (low..=high).contains(&value);
        match (&set.kind, &types[set.ty]) {
            (ExprKind::Read(_), &Type::Set { base: Some(base) }) => {
                <[Int; 2]>::from(types.bounds(base))
                    .into_iter()
                    .all(is_within)
            }
            (ExprKind::Set(_), _) => set
                .parts()
                .iter()
                .all(|end| end.constant().is_some_and(is_within)),
            (ExprKind::SetOperation(Arithmetic::Subtract, a, _), _) => fits(a),
            (ExprKind::SetOperation(Arithmetic::Multiply, a, b), _) => fits(a) || fits(b),
            (ExprKind::SetOperation(_, a, b) | ExprKind::Conditional(_, a, b), _) => {
                fits(a) && fits(b)
            }
            _ => false,
        }
    }
}
