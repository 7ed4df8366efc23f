//! The main program and routines.

use super::expressions::literal;
use super::{Generator, Mode, Routine, Scope, Type, Variable};
use super::{fixed, marks, optional, or_else, with_suffixes};
use crate::draft::Line;

/// What [`Generator::types`] declares.
pub const COMMON_NAMES: &str = "small, index, wide, count, colour, quarters, tenths, flags, \
    row, pair, table, shape, somerow, somepair, sometable";

impl Generator {
    fn types(&mut self) -> Vec<Line> {
        let ((low, high), (first, last)) = (self.small, self.index);
        let row = Vec::from_iter((first..=last).map(|_| literal(self.random.i64(low..=high))));
        let table = Vec::from_iter(row.iter().map(|n| format!("({n}, {})", self.random.bool())));
        let (row, table) = (row.join(", "), table.join(", "));
        let text = format!(
            "program sample;
type small = {low}..{high}; index = {first}..{last}; wide = 0..40000; count = 0..4;
colour = (red, green, blue); flags = set of 1..4;
quarters = fixed -4..4 precision 0.25; tenths = fixed 0..3 precision 0.1;
row = array [index] of small; pair = record n: small; f: boolean end; table = array [index] of pair;
shape = record n: small; case tag: colour of red: (r: small); green: (g: small); blue: () end;
value somerow = row({row}); somepair = pair(2, true); sometable = table({table});"
        );
        text.lines().map(fixed).collect()
    }

    /// A variable of a type that is likely to be in use already, so that it can be an argument.
    pub(super) fn new_variable(&mut self, prefix: &str) -> Variable {
        use Type::*;
        let common = [Small, Small, Small, Small, Small, Index, Integer, Row, Row];
        let rare = [
            Wide, Boolean, Colour, Quarters, Tenths, Flags, Pair, Table, Shape,
        ];
        let used = self.random.choice(&self.scope.variables).map(|it| it.ty);
        let ty = match (self.random.u8(..if prefix == "a" { 12 } else { 7 }), used) {
            (0..=2, _) => self.pick(&rare),
            (6.., Some(ty)) if ty != Count => ty,
            _ => self.pick(&common),
        };
        Variable {
            name: self.name(prefix),
            ty,
            is_ghost: self.scope.mode == Mode::Ghost || self.chance(0.1),
            is_writable: true,
        }
    }

    /// New variables, with the statements that give them values.
    pub(super) fn locals(&mut self, count: u8, prefix: &str) -> (Vec<Variable>, Vec<Line>) {
        let (mut locals, mut lines) = (Vec::new(), Vec::new());
        for _ in 0..count {
            let variable = self.new_variable(prefix);
            lines.extend(self.initialise(&variable));
            self.scope.variables.push(variable.clone());
            locals.push(variable);
        }
        (locals, lines)
    }

    pub(super) fn program(&mut self) -> Vec<Line> {
        let mut lines = self.types();
        if self.chance(0.35) {
            self.scope.device = Some("port".to_owned());
            lines.push(fixed("var port: device [100] level: small end;"));
        }
        let modules = self.pick(&[0, 0, 0, 0, 0, 1, 1, 1, 2]);
        if modules > 0 && self.random.bool() {
            self.scope.signals = vec!["bell".to_owned(), "clock".to_owned()];
            lines.push(fixed("var bell: signal; clock: signal[2];"));
        }
        let count = self.random.u8(1..=3);
        let (globals, mut body) = self.locals(count, "v");
        lines.extend(declarations(&globals));
        let announced = self.is_recursive.then(|| self.heading(false));
        if let Some(routine) = &announced {
            lines.push(fixed(format!("{} forward;", heading_text(routine))));
            self.scope.routines.push(routine.clone());
        }
        for _ in 0..self.random.u8(..=if modules == 0 { 2 } else { 1 }) {
            lines.extend(self.new_routine(true));
        }
        for _ in 0..modules {
            let is_monitor = !self.scope.signals.is_empty() && self.chance(0.8);
            let (declaration, init) = self.module(is_monitor, true);
            lines.extend(declaration);
            body.extend(
                self.slips()
                    .then(|| self.statements(2, 0))
                    .into_iter()
                    .flatten(),
            );
            body.push(init);
        }
        if let Some(routine) = announced {
            let (_, mut own) = self.routine(routine.clone(), false, &[]);
            let kind = heading_text(&routine);
            let kind = kind.split(&routine.name).next().unwrap_or_default();
            own[0] = fixed(format!("{kind}{};", routine.name));
            lines.extend(own);
        }
        self.scope.may_wait = !self.scope.signals.is_empty();
        body.extend(self.statements(4, 2));
        body.push(self.assertion());
        if self.chance(0.05) {
            body.extend(self.endless_loop(None));
        }
        lines.extend(declarations(&self.scope.counters));
        [lines, vec![fixed("begin")], body, vec![fixed("end.")]].concat()
    }

    pub(super) fn heading(&mut self, may_be_ghost: bool) -> Routine {
        let is_ghost = self.scope.mode == Mode::Ghost || may_be_ghost && self.chance(0.08);
        let result = self.pick(&[None, None, None, Some(Type::Small), Some(Type::Boolean)]);
        let mut parameters = Vec::new();
        if self.is_recursive {
            let fuel = Variable {
                name: self.name("a"),
                ty: Type::Count,
                is_ghost,
                is_writable: false,
            };
            parameters.push((fuel, false));
        }
        let has_row = self.scope.variables.iter().any(|it| it.ty == Type::Row);
        let takes_elements = has_row && self.chance(0.4);
        for _ in 0..if takes_elements {
            2
        } else {
            self.random.u8(..=2)
        } {
            let mut parameter = self.new_variable("a");
            if takes_elements {
                parameter.ty = Type::Small;
            }
            parameter.is_ghost |= is_ghost;
            let is_var = takes_elements || self.chance(if result.is_some() { 0.15 } else { 0.6 });
            parameters.push((parameter, is_var));
        }
        Routine {
            name: self.name("p"),
            parameters,
            result,
            is_ghost,
            priority: self.scope.priority,
            ..Routine::default()
        }
    }

    /// Declares a routine in the current scope.
    pub(super) fn new_routine(&mut self, may_nest: bool) -> Vec<Line> {
        let heading = self.heading(true);
        let (routine, lines) = self.routine(heading, may_nest, &[]);
        self.scope.routines.push(routine);
        lines
    }

    /// `invariants` are those of the module that exports it, each with a way to restore it.
    pub(super) fn routine(
        &mut self,
        mut it: Routine,
        may_nest: bool,
        invariants: &[(String, String)],
    ) -> (Routine, Vec<Line>) {
        let outer = self.scope.clone();
        let share = if it.result.is_some() { 0.25 } else { 0.5 };
        let mut variables = outer.variables.clone();
        variables.retain(|_| self.chance(share) || !invariants.is_empty());
        self.scope = Scope {
            variables,
            routines: outer.routines.clone(),
            device: outer.device.clone().filter(|_| self.chance(share)),
            signals: outer.signals.clone(),
            fuel: self.is_recursive.then(|| it.parameters[0].0.name.clone()),
            priority: outer.priority,
            mode: if it.is_ghost { Mode::Ghost } else { Mode::Code },
            ..Scope::default()
        };
        let mut body = self.prologue(&mut it);
        let shared = self.scope.variables.clone();
        invariants.iter().for_each(|(it, _)| self.learn(it.clone()));
        if self.is_recursive {
            self.scope.routines.push(it.clone());
        }
        let count = self.random.u8(..=1);
        let (locals, first_values) = self.locals(count, "v");
        body.extend(first_values);
        let nested = (may_nest && self.chance(0.2)).then(|| self.new_routine(false));
        let depth = self.pick(&[0, 1, 1, 2]);
        body.extend(self.statements(3, depth));
        for (invariant, remedy) in invariants.iter().filter(|_| !it.is_ghost) {
            if self.chance(0.8) {
                body.push(optional(format!("if not {invariant} then {remedy}")));
                marks(remedy).for_each(|name| self.note_write(name));
            }
        }
        if let Some(result) = it.result {
            let value = self.value(result, 1).unwrap_or_default();
            let plain = if result == Type::Boolean { "true" } else { "1" };
            let test = if self.slips() {
                self.condition(0)
            } else {
                "true".to_owned()
            };
            let text =
                format!("if {test} then {} := {value};", it.name).replace("if true then ", "");
            body.push(or_else(text, format!("{} := {plain};", it.name)));
            let returned = ("return".to_owned(), format!("({value})"));
            self.scope.assignments.push(returned);
        }
        let contract = self.contract(&mut it, &shared);

        let inner = std::mem::replace(&mut self.scope, outer);
        let is_own = |name: &str| {
            it.parameters
                .iter()
                .any(|(own, is_var)| own.name == name && !is_var)
        };
        it.is_pure = !inner.is_impure
            && shared.iter().all(|variable| is_own(&variable.name))
            && it.result.is_some();
        it.writes = inner.writes;
        let offset = if self.slips() { " - 1" } else { "" };
        let lines = [
            vec![fixed(heading_text(&it))],
            Vec::from_iter(
                inner
                    .fuel
                    .map(|fuel| optional(format!("depth {fuel}{offset};"))),
            ),
            contract,
            declarations(&[locals, inner.counters].concat()),
            nested.unwrap_or_default(),
            vec![fixed("begin")],
            body,
            vec![fixed("end;")],
        ];
        (it, lines.concat())
    }

    /// Chooses the ENTRY, and makes each variable from outside an input, or else assigns it.
    fn prologue(&mut self, it: &mut Routine) -> Vec<Line> {
        let mut results = Vec::new();
        for (parameter, is_var) in &it.parameters {
            match *is_var && self.chance(0.25) {
                true => results.push(parameter.clone()),
                false => self.scope.variables.push(parameter.clone()),
            }
        }
        let inputs = self.scope.variables.iter();
        let mut lines =
            Vec::from_iter(inputs.map(|it| optional(format!("assert(defined({}));", it.name))));
        if self.chance(0.4) {
            let routines = std::mem::take(&mut self.scope.routines);
            it.entry = vec![self.in_mode(Mode::Assertion, |it| it.condition(0))];
            self.scope.routines = routines;
            self.learn(it.entry[0].clone());
        }
        for result in results {
            lines.extend(self.initialise(&result));
            self.scope.variables.push(result);
        }
        lines
    }

    /// `shared` holds the parameters and the outer variables that the routine uses.
    fn contract(&mut self, it: &mut Routine, shared: &[Variable]) -> Vec<Line> {
        let writes = self.scope.writes.clone();
        let is_value = |name: &str| {
            it.parameters
                .iter()
                .any(|(own, is_var)| own.name == name && !is_var)
        };
        let is_output = |name: &str| writes.contains(name) && !is_value(name);
        let at_exit = |text: &str, is_old: bool| {
            with_suffixes(text, |name| match is_old || !is_output(name) {
                true => format!(".old{{{name}}}"),
                false => format!("{{{name}}}"),
            })
        };
        let mut exit = vec![at_exit(&self.recall(), false)];
        for (target, value) in self.scope.assignments.iter().rev().take(2) {
            let relation = self
                .random
                .choice(["=", "=", "=", ">="])
                .unwrap_or_default();
            let (target, value) = (at_exit(target, false), at_exit(value, true));
            exit.push(format!("({target} {relation} {value})"));
        }
        let mut lines = Vec::new();
        for variable in shared.iter().filter(|it| is_output(&it.name)) {
            let selector = match variable.ty {
                Type::Row => format!("[{}]", self.index.0),
                Type::Pair => ".n".to_owned(),
                ty if self.range(ty).is_some() => String::new(),
                _ => continue,
            };
            let (part, relation) = (variable.part(&selector), self.pick(&["=", ">=", ">="]));
            exit.push(format!("({part} {relation} {})", at_exit(&part, true)));
            if self.chance(0.1) {
                lines.push(optional(format!("invariant {part} >= 1;")));
            }
        }
        let is_shared = |name: &str| shared.iter().any(|it| it.name == name);
        exit.retain(|clause| marks(clause).all(is_shared) && self.chance(0.6));
        let modules = self.scope.modules_used.iter();
        lines.extend(modules.map(|module| optional(format!("entry defined({module});"))));
        lines.extend(it.entry.iter().map(|it| optional(format!("entry {it};"))));
        lines.extend(exit.iter().map(|it| optional(format!("exit {it};"))));
        it.exit = exit;
        lines
    }
}

pub fn declarations(variables: &[Variable]) -> Vec<Line> {
    let declare = |it: &Variable| fixed(format!("var {};", it.declaration()));
    variables.iter().map(declare).collect()
}

fn heading_text(it: &Routine) -> String {
    let declare = |(parameter, is_var): &(Variable, bool)| {
        let var = if *is_var { "var " } else { "" };
        format!("{var}{}", parameter.declaration())
    };
    let list = Vec::from_iter(it.parameters.iter().map(declare)).join("; ");
    let list = if list.is_empty() {
        list
    } else {
        format!("({list})")
    };
    let extra = if it.is_ghost { "extra " } else { "" };
    match it.result {
        Some(result) => format!("{extra}function {}{list}: {};", it.name, result.name()),
        None => format!("{extra}procedure {}{list};", it.name),
    }
}
