//! The events of a Rule Builder file: `dcl`, `defn` and `prove-lemma`.

mod sorts;
mod terms;

use pasver_syntax::Form;
use pasver_syntax::ast::Name;

use super::scope::Entity;
use super::{Elaborator, Result};
use crate::program::{BlockId, BlockKind, VariableId, VariableKind};
use crate::theory::{Hint, Law, Rule};
use crate::tree::{Assertion, Expr};
use crate::types::TypeId;
use sorts::Sorts;

impl Elaborator<'_> {
    pub(super) fn events(&mut self, forms: &[Form]) {
        for form in forms {
            // An event with an error is left out.
            let _ = self.event(form);
            self.block = BlockId::MAIN;
        }
    }

    fn event(&mut self, form: &Form) -> Result<()> {
        let shape = match form.application() {
            Some(("dcl", [name, parameters])) => {
                let names = self.parameter_names(parameters)?;
                return self.event_function(form, name, &names, None).map(drop);
            }
            Some(("defn", [name, parameters, body, hints @ ..])) if hints.len() < 2 => {
                return self.defn(form, name, parameters, body, hints.first());
            }
            Some(("prove-lemma", [name, uses, claim, hints @ ..])) if hints.len() < 2 => {
                return self.lemma(form, name, uses, claim, hints.first());
            }
            Some(("dcl", _)) => "(dcl name (parameters))",
            Some(("defn", _)) => "(defn name (parameters) body [hints])",
            Some(("prove-lemma", _)) => "(prove-lemma name (types) claim [hints])",
            Some((other, _)) => {
                let message = format!(
                    "the event `{other}` is not supported: only `dcl`, `defn` and `prove-lemma` are"
                );
                return Err(self.error("unsupported", form.span, message));
            }
            None => "an event in parentheses",
        };
        Err(self.error("syntax", form.span, format!("expected {shape}")))
    }

    fn members<'f>(&mut self, form: &'f Form) -> Result<&'f [Form]> {
        (form.list()).ok_or_else(|| self.error("syntax", form.span, "expected a list"))
    }

    fn event_name(&mut self, form: &Form) -> Result<Name> {
        match form.word().filter(|word| terms::is_name(word)) {
            Some(word) => Ok(Name {
                text: word.to_owned(),
                span: form.span,
            }),
            None if matches!(form.word(), Some("t" | "f")) => {
                let message = "expected a name, but `t` and `f` are the truth values";
                Err(self.error("syntax", form.span, message))
            }
            None => Err(self.error("syntax", form.span, "expected a name")),
        }
    }

    fn parameter_names(&mut self, list: &Form) -> Result<Vec<Name>> {
        let members = self.members(list)?;
        self.each(members, Self::event_name)
    }

    /// The RULE function of this name. If there is none, it is declared with the sorts that its
    /// body suggests.
    fn event_function(
        &mut self,
        event: &Form,
        name: &Form,
        parameters: &[Name],
        body: Option<&Form>,
    ) -> Result<BlockId> {
        let (heading, name) = (event.span.to(name.span), self.event_name(name)?);
        if terms::is_built_in(&name.text) {
            return Err(self.refuse(name.span, format!("`{}` is built in", name.text)));
        }
        if let Some(&Entity::Routine(id)) = self.scopes.find_local(&name.text)
            && self.is_rule_function(id)
        {
            let wanted = self.program[id].parameters.len();
            return match wanted == parameters.len() {
                true => Ok(id),
                false => Err(self.wrong_count(&name, wanted, parameters.len(), heading)),
            };
        }
        let mut sorts = Sorts::of_function(&name, parameters);
        if let Some(body) = body {
            self.infer_sorts(&mut sorts, body, None);
        }
        let id = self.new_block(&name, BlockKind::Rule, heading);
        self.declare(&name, Entity::Routine(id));
        self.block = id;
        for Name { text, span } in parameters {
            let parameter = self.law_parameter(id, text, *span, sorts.type_of(text));
            self.program[id].parameters.push(parameter);
        }
        let ty = sorts.result.unwrap_or(TypeId::INTEGER);
        let result = self.new_variable(&name.text, name.span, ty, VariableKind::Result);
        self.program[id].result = Some(result);
        Ok(id)
    }

    /// Works with these variables in scope. They have names of their own, apart from Pascal-F's.
    fn with_variables<T>(
        &mut self,
        owner: BlockId,
        variables: impl IntoIterator<Item = (Name, TypeId)>,
        work: impl FnOnce(&mut Self, Vec<VariableId>) -> T,
    ) -> T {
        self.block = owner;
        self.scopes.open();
        let mut parameters = Vec::new();
        for (name, ty) in variables {
            let parameter = self.law_parameter(owner, &name.text, name.span, ty);
            let text = terms::variable_key(&name.text);
            self.declare(&Name { text, ..name }, Entity::Variable(parameter));
            parameters.push(parameter);
        }
        let result = work(self, parameters);
        self.scopes.close();
        result
    }

    fn defn(
        &mut self,
        event: &Form,
        name: &Form,
        parameters: &Form,
        body: &Form,
        hints: Option<&Form>,
    ) -> Result<()> {
        let names = self.parameter_names(parameters)?;
        let id = self.event_function(event, name, &names, Some(body))?;
        let (types, result) = self.signature(id);
        let hints = hints.map_or(Ok(&[][..]), |hints| self.members(hints))?;
        self.with_variables(id, names.into_iter().zip(types), |it, parameters| {
            let (value, depths) = (it.term_of(body, result), it.each(hints, Self::depth_hint));
            it.add_equation(id, parameters, value?, depths?, event.span.to(name.span))
        })
    }

    /// The types of a function's parameters and result.
    fn signature(&self, function: BlockId) -> (Vec<TypeId>, TypeId) {
        let block = &self.program[function];
        let types = block.parameters.iter().map(|&it| self.program[it].ty);
        let result = block
            .result
            .map_or(TypeId::BOOLEAN, |it| self.program[it].ty);
        (types.collect(), result)
    }

    fn depth_hint(&mut self, hint: &Form) -> Result<Vec<Expr>> {
        let parts = match hint.application() {
            Some(("lessp", part @ [_])) => part,
            Some(("lex2", [pair])) if let Some(("list", parts @ [_, _])) = pair.application() => {
                parts
            }
            _ => {
                let message = "expected (lessp measure) or (lex2 (list first second))";
                return Err(self.error("syntax", hint.span, message));
            }
        };
        self.each(parts, Self::natural)
    }

    fn lemma(
        &mut self,
        event: &Form,
        name: &Form,
        uses: &Form,
        claim: &Form,
        hints: Option<&Form>,
    ) -> Result<()> {
        let (heading, name) = (event.span.to(name.span), self.event_name(name)?);
        for kind in self.members(uses)? {
            let word = kind.word().or(kind.application().map(|it| it.0));
            if !matches!(word, Some("rewrite" | "elim" | "generalize")) {
                let message = format!("`{}` is not a lemma type", word.unwrap_or("()"));
                return Err(self.error("unsupported", kind.span, message));
            }
        }
        let hints = hints.map_or(Ok(&[][..]), |hints| self.members(hints))?;
        let mut sorts = Sorts::default();
        self.infer_sorts(&mut sorts, claim, Some(TypeId::BOOLEAN));
        let block = self.new_block(&name, BlockKind::Rule, heading);
        let rule = self.with_variables(block, sorts.variables(), |it, parameters| {
            it.program[block].parameters = parameters;
            let conclusion = it.term_of(claim, TypeId::BOOLEAN)?;
            Ok(Rule {
                block,
                is_typed: false,
                premises: Vec::new(),
                conclusions: vec![conclusion.into()],
                depth: None,
                hints: it.each(hints, Self::lemma_hint)?.concat(),
            })
        });
        let entity = (rule.as_ref()).map_or(Entity::Broken, |_| Entity::Routine(block));
        self.declare(&name, entity);
        self.program.laws.push(Law::Rule(rule?));
        Ok(())
    }

    /// Only `use` has an effect: unfolding and induction are automatic.
    fn lemma_hint(&mut self, hint: &Form) -> Result<Vec<Hint>> {
        match hint.application() {
            Some(("use", uses)) => Ok(self.each(uses, Self::lemma_use)?.concat()),
            Some(("expand" | "disable" | "induct" | "time", _)) => Ok(Vec::new()),
            Some((other, _)) => {
                let message = format!("the hint `{other}` is not supported");
                Err(self.error("unsupported", hint.span, message))
            }
            None => Err(self.error("syntax", hint.span, "expected a hint in parentheses")),
        }
    }

    /// `(event (variable term) …)`. A variable that is not listed keeps its name.
    fn lemma_use(&mut self, form: &Form) -> Result<Vec<Hint>> {
        let Some([name, pairs @ ..]) = form.list() else {
            return Err(self.error("syntax", form.span, "expected (lemma (variable term) …)"));
        };
        let name = self.event_name(name)?;
        let callee = match self.resolve(&name)? {
            Entity::Routine(id) if self.is_rule_function(id) => return Ok(Vec::new()),
            Entity::Routine(id) if self.program[id].is_rule() => id,
            other => return Err(self.misuse(&name, &other, "a lemma")),
        };
        let parameters = self.program[callee].parameters.clone();
        let mut arguments: Vec<Option<Expr>> = vec![None; parameters.len()];
        for pair in pairs {
            let (variable, terms) = pair.application().unwrap_or_default();
            let is_named = |&it: &VariableId| self.program[it].name.eq_ignore_ascii_case(variable);
            let (Some(position), [term]) = (parameters.iter().position(is_named), terms) else {
                let message = format!("expected a variable of `{}` and a term", name.text);
                return Err(self.error("syntax", pair.span, message));
            };
            arguments[position] = Some(self.term_of(term, self.program[parameters[position]].ty)?);
        }
        let listed = arguments.into_iter().zip(parameters);
        let arguments = self.each(listed, |it, (argument, parameter)| {
            let (key, ty) = (it.program[parameter].name.clone(), it.program[parameter].ty);
            let namesake = || it.variable(&key, form.span).and_then(|e| it.of_sort(e, ty));
            argument.map_or_else(namesake, Ok).map(Assertion::from)
        })?;
        let (rule, span) = (callee, form.span);
        Ok(vec![Hint::Use {
            rule,
            arguments,
            span,
        }])
    }
}
