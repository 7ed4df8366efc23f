//! Calls, guarded by the callee's ENTRY.

use super::{Generator, Mode, Routine, Type, Variable, marks, optional};
use crate::draft::Line;

/// A call, before it is put into a statement or an expression.
struct Call {
    text: String,
    /// Conditions under which it is legal.
    guards: Vec<String>,
}

/// A clause of the callee with arguments for its parameters, if each is named as a whole.
fn instantiate(clause: &str, bindings: &[(String, String)]) -> Option<String> {
    let mut text = clause.to_owned();
    for (parameter, argument) in bindings {
        let argument = format!("({argument})");
        let forms = ["", ".old"].map(|time| format!("{parameter}{time}{{{parameter}}}"));
        let wholes: usize = forms.iter().map(|form| text.matches(form).count()).sum();
        if text.contains("defined") || wholes != marks(&text).filter(|it| it == parameter).count() {
            return None;
        }
        text = text
            .replace(&forms[0], &argument)
            .replace(&forms[1], &argument);
    }
    Some(text).filter(|text| !text.contains(".old") && !text.contains("return"))
}

impl Generator {
    fn callee(&mut self, result: Option<Type>) -> Option<Routine> {
        let (mode, priority) = (self.scope.mode, self.scope.priority);
        let is_careless = self.slips();
        let suits = |it: &&Routine| match mode {
            Mode::Code => !it.is_ghost && it.priority >= priority,
            Mode::Ghost => it.is_ghost || it.is_pure || is_careless,
            Mode::Assertion => it.is_pure || is_careless,
        };
        let all = self.scope.routines.iter().filter(suits);
        let all = Vec::from_iter(all.filter(|it| it.result == result));
        self.random.choice(all).cloned()
    }

    /// Elements are favoured, since whether two of them overlap is left to the proof.
    fn var_argument(&mut self, ty: Type) -> Option<(Variable, String)> {
        let row = self.variable(&[Type::Row], true);
        let Some(row) = row.filter(|_| ty == Type::Small && self.chance(0.7)) else {
            return self.place(ty, true);
        };
        let text = row.part(&format!("[{}]", self.subscript()));
        Some((row, text))
    }

    fn call(&mut self, callee: &Routine) -> Option<Call> {
        let (mut bindings, mut guards, mut written) = (Vec::new(), Vec::new(), Vec::new());
        for (parameter, is_var) in &callee.parameters {
            let mode = match self.scope.mode {
                Mode::Code if parameter.is_ghost => Mode::Ghost,
                mode => mode,
            };
            let argument = if *is_var {
                let (variable, text) = self.in_mode(mode, |it| it.var_argument(parameter.ty))?;
                written.extend(
                    callee
                        .writes
                        .contains(&parameter.name)
                        .then_some(variable.name),
                );
                text
            } else if let (Type::Count, Some(fuel)) = (parameter.ty, self.scope.fuel.clone()) {
                guards.push(format!("({fuel} > 0)"));
                format!("{fuel}{{{fuel}}} - {}", u8::from(!self.slips()))
            } else {
                self.in_mode(mode, |it| it.value(parameter.ty, 0))?
            };
            bindings.push((parameter.name.clone(), argument));
        }
        let is_executed = self.scope.mode != Mode::Assertion;
        for clause in callee.entry.iter().filter(|_| is_executed) {
            let guard = instantiate(clause, &bindings).filter(|it| self.is_executable(it));
            guards.extend(guard.filter(|_| !self.slips()));
        }
        if is_executed {
            for name in callee.writes.iter().chain(&written) {
                self.note_write(name);
            }
            self.scope.is_impure |= !callee.is_pure;
            self.scope.modules_used.extend(callee.module.clone());
            for clause in &callee.exit {
                let fact = instantiate(clause, &bindings).filter(|it| self.is_in_scope(it));
                fact.into_iter().for_each(|fact| self.learn(fact));
            }
        }
        let arguments = Vec::from_iter(bindings.into_iter().map(|(_, argument)| argument));
        let text = match arguments.is_empty() {
            true => callee.name.clone(),
            false => format!("{}({})", callee.name, arguments.join(", ")),
        };
        Some(Call { text, guards })
    }

    fn is_in_scope(&self, text: &str) -> bool {
        marks(text).all(|name| self.scope.variables.iter().any(|it| it.name == name))
    }

    /// Whether the text of an assertion is also an expression of ordinary code here.
    pub(super) fn is_executable(&self, text: &str) -> bool {
        let is_real = |name: &str| {
            let mut variables = self.scope.variables.iter();
            variables.any(|it| it.name == name && !it.is_ghost)
        };
        !text.contains("defined") && !text.contains("for ") && marks(text).all(is_real)
    }

    pub(super) fn function_call(&mut self, result: Type) -> Option<String> {
        let callee = self.callee(Some(result))?;
        // Without this, arguments could nest calls for ever.
        let routines = std::mem::take(&mut self.scope.routines);
        let call = self.call(&callee);
        self.scope.routines = routines;
        let Call { mut text, guards } = call?;
        text += if callee.is_pure { "" } else { "{!}" };
        if guards.is_empty() || self.scope.mode == Mode::Assertion {
            return Some(text);
        }
        let other = if result == Type::Boolean { "true" } else { "1" };
        let guards = guards.join(" and ");
        Some(format!("(if {guards} then {text} else {other})"))
    }

    pub(super) fn procedure_call(&mut self) -> Option<Vec<Line>> {
        let callee = self.callee(None)?;
        let Call { text, guards } = self.call(&callee)?;
        let mut lines = vec![optional(match guards.is_empty() {
            true => format!("{text};"),
            false => format!("if {} then {text};", guards.join(" and ")),
        })];
        lines.extend(self.random.bool().then(|| self.assertion()));
        Some(lines)
    }
}
