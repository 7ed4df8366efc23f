//! Modules and monitors.

use super::blocks::{COMMON_NAMES, declarations};
use super::expressions::literal;
use super::{Generator, Routine, Scope, Type, Variable, fixed, optional, or_else};
use crate::draft::Line;

impl Generator {
    /// Declares a module in the current scope, and gives the statement that initialises it.
    pub(super) fn module(&mut self, is_monitor: bool, may_nest: bool) -> (Vec<Line>, Line) {
        let (name, outer) = (self.name("m"), self.scope.clone());
        let imports = self.open_module(is_monitor);
        let state = Variable {
            name: self.name("v"),
            ty: Type::Small,
            is_ghost: false,
            is_writable: true,
        };
        let (whole, bound) = (state.part(""), self.random.i64(self.small.0..=self.small.1));
        let (relation, ceiling) = self.pick(&[("<=", bound), (">=", self.small.1)]);
        let invariant = format!("({whole} {relation} {bound})");
        let remedy = format!("{whole} := {};", literal(bound));
        let mut body = vec![fixed(&remedy)];
        self.scope.variables.push(state.clone());
        self.learn(invariant.clone());
        let count = self.random.u8(..=1);
        let routines = std::mem::take(&mut self.scope.routines);
        let (mut own, first_values) = self.locals(count, "v");
        self.scope.routines = routines;
        body.extend(first_values);
        own.push(state.clone());
        let mut lines = declarations(&own);
        lines.extend(
            own.iter()
                .map(|it| optional(format!("invariant defined({});", it.name))),
        );
        lines.push(optional(format!("invariant {invariant};")));

        let inherited = self.scope.routines.len();
        let mut exports = Vec::new();
        if may_nest && self.chance(0.2) {
            let (declaration, init) = self.module(false, false);
            lines.extend(declaration);
            body.push(init);
            let inner = self.scope.routines[inherited].clone();
            let flag = inner.module.clone().unwrap_or_default();
            lines.push(optional(format!("invariant defined({flag});")));
            exports.extend(self.random.bool().then_some(inner));
            if let [.., size, grow] = &self.scope.routines[inherited..]
                && size.name.starts_with("size")
            {
                let (size, grow) = (size.name.clone(), grow.name.clone());
                lines.extend(self.relay(&size, &grow, &mut exports));
            }
        }
        if self.chance(0.3) {
            lines.extend(self.new_routine(false));
        }
        let invariants = [(invariant.clone(), remedy.clone())];
        for _ in 0..self.random.u8(1..=2) {
            let heading = self.heading(false);
            let (routine, text) = self.routine(heading, false, &invariants);
            lines.extend(text);
            exports.push(routine.clone());
            self.scope.routines.push(routine);
        }
        if !is_monitor && self.chance(0.4) {
            lines.extend(self.abstraction(&state, ceiling, &mut exports));
        }
        body.extend(self.module_body(is_monitor, inherited, &invariants[0]));

        let inner = std::mem::replace(&mut self.scope, outer);
        let mut names = Vec::from_iter(exports.iter().map(|it| it.name.clone()));
        if !is_monitor && self.chance(0.3) {
            names.push(state.name.clone());
            let is_writable = false;
            self.scope.variables.push(Variable {
                is_writable,
                ..state
            });
            lines.push(optional(format!("exit {invariant};")));
            self.learn(invariant);
        }
        let module = Some(name.clone());
        let export = |it| Routine {
            module: module.clone(),
            ..it
        };
        self.scope.routines.extend(exports.into_iter().map(export));
        let heading = match is_monitor {
            true => format!("monitor {name} priority {};", inner.priority),
            false => format!("module {name};"),
        };
        let needs = inner.modules_used.iter();
        let parts = [
            vec![
                fixed(format!("{heading} exports {};", names.join(", "))),
                fixed(format!("imports {imports};")),
            ],
            Vec::from_iter(needs.map(|module| optional(format!("entry defined({module});")))),
            lines,
            declarations(&inner.counters),
            vec![fixed("begin")],
            body,
            vec![fixed("end;")],
        ];
        let init = format!("init {name};");
        let careless = match self.slips() {
            true if self.random.bool() => format!("{init} {init}"),
            true => format!("if {} then {init}", self.condition(0)),
            false => init.clone(),
        };
        (parts.concat(), or_else(careless, init))
    }

    /// Makes the module's scope the current one, and lists what it imports.
    fn open_module(&mut self, is_monitor: bool) -> String {
        let outer = std::mem::take(&mut self.scope);
        let mut variables = outer.variables;
        variables.retain(|_| !is_monitor && self.chance(0.3));
        variables.iter_mut().for_each(|it| it.is_writable = false);
        self.scope = Scope {
            variables,
            routines: outer.routines,
            device: outer.device.filter(|_| !is_monitor),
            signals: outer.signals,
            priority: outer.priority + if is_monitor { self.random.u8(..3) } else { 0 },
            ..Scope::default()
        };
        let scope = &self.scope;
        let mut names = super::Names::from_iter(scope.signals.iter().chain(&scope.device).cloned());
        names.extend(scope.variables.iter().map(|it| it.name.clone()));
        names.extend(scope.routines.iter().map(|it| it.name.clone()));
        names.extend(scope.routines.iter().filter_map(|it| it.module.clone()));
        names.insert(COMMON_NAMES.to_owned());
        Vec::from_iter(names).join(", ")
    }

    fn module_body(
        &mut self,
        is_monitor: bool,
        inherited: usize,
        it: &(String, String),
    ) -> Vec<Line> {
        if is_monitor {
            self.scope.routines.truncate(inherited);
        }
        self.scope.may_wait = is_monitor;
        let mut lines = Vec::new();
        if self.chance(0.4) {
            lines.extend(self.statements(2, 1));
            lines.push(optional(format!("if not {} then {}", it.0, it.1)));
        }
        if is_monitor && self.chance(0.4) {
            // An export may run during the WAIT.
            let held = it.1.replace(":=", "=").replace(';', "");
            lines.extend([fixed(&it.1), self.wait("clock")]);
            lines.push(optional(format!("assert({held});")));
        }
        if is_monitor && self.chance(0.8) {
            let signal = self.random.choice(self.scope.signals.clone());
            lines.extend(self.endless_loop(signal));
            let end = lines.len() - 1;
            lines.insert(end, optional(format!("if not {} then {}", it.0, it.1)));
        }
        lines
    }

    /// An export whose contract speaks of an inner module's abstraction function.
    fn relay(&mut self, size: &str, grow: &str, exports: &mut Vec<Routine>) -> Vec<Line> {
        let (name, limit) = (self.name("relay"), self.small.1);
        exports.push(Routine {
            name: name.clone(),
            priority: self.scope.priority,
            ..Routine::default()
        });
        vec![
            fixed(format!("procedure {name}; effect true;")),
            optional(format!("effect {size} >= {size}.old;")),
            fixed("begin"),
            optional(format!("if {size} < {limit} then {grow};")),
            fixed("end;"),
        ]
    }

    /// An abstraction function, and a procedure whose EFFECT is stated with it.
    fn abstraction(
        &mut self,
        state: &Variable,
        ceiling: i64,
        exports: &mut Vec<Routine>,
    ) -> Vec<Line> {
        let (size, grow, state) = (self.name("size"), self.name("grow"), &state.name);
        let limit = ceiling + i64::from(self.slips());
        let step = self.pick(&[0, 1, 1, 1]) + u8::from(self.slips());
        let promised = step.min(1);
        let entry = format!("({size} < {limit})");
        exports.push(Routine {
            name: size.clone(),
            result: Some(Type::Small),
            is_pure: true,
            priority: self.scope.priority,
            ..Routine::default()
        });
        exports.push(Routine {
            name: grow.clone(),
            entry: vec![entry.clone()],
            exit: vec![format!("({size} > {})", self.small.0)],
            priority: self.scope.priority,
            ..Routine::default()
        });
        vec![
            fixed(format!("function {size}: small; exit return = {state};")),
            fixed(format!("begin {size} := {state} end;")),
            fixed(format!("procedure {grow}; effect true;")),
            optional(format!("entry {entry};")),
            optional(format!("effect {size} = {size}.old + {promised};")),
            fixed("begin"),
            optional(format!("{state} := {state} + {step};")),
            fixed("end;"),
        ]
    }
}
