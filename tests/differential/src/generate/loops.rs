//! Loops, with a STATE and a MEASURE that mostly hold.

use super::expressions::literal;
use super::statements::clause_list;
use super::{Generator, Mode, Type, Variable, fixed, optional, or_else};
use crate::draft::Line;

impl Generator {
    fn counter(&mut self, ty: Type) -> Variable {
        let counter = Variable {
            name: self.name("k"),
            ty,
            is_ghost: self.scope.mode == Mode::Ghost,
            is_writable: false,
        };
        self.scope.counters.push(counter.clone());
        counter
    }

    fn cut(&mut self, clauses: Vec<String>, measure: Option<Line>) -> Vec<Line> {
        if self.style.bare_loops {
            return Vec::new();
        }
        let mut lines = clause_list("state", clauses);
        lines.extend(measure);
        lines
    }

    /// Statements around a cut. `steps` come just before and just after it.
    pub(super) fn loop_body(
        &mut self,
        mut clauses: Vec<String>,
        measure: Option<Line>,
        steps: [Option<Line>; 2],
        depth: u8,
    ) -> Vec<Line> {
        let outer_writes = std::mem::take(&mut self.scope.writes);
        let known = self.scope.facts.len();
        let cuts_first = self.chance(0.3);
        let mut lines = match cuts_first {
            true => Vec::new(),
            false => self.statements(2, depth),
        };
        for _ in 0..self.random.u8(..3) {
            clauses.push(self.recall());
        }
        let after = match cuts_first || self.random.bool() {
            true => self.statements(2, depth),
            false => Vec::new(),
        };
        for it in self.scope.variables.clone() {
            let is_changed = self.scope.writes.contains(&it.name) || self.scope.may_wait;
            if is_changed && !self.slips() {
                clauses.insert(0, format!("defined({})", it.name));
            }
            if is_changed && self.range(it.ty).is_some() && self.chance(0.2) {
                let relation = self.pick(&[">=", "=", "<="]);
                clauses.push(format!("{0} {relation} {0}.entry", it.name));
            }
        }
        let [step_before, step_after] = steps;
        lines.extend(step_before);
        lines.extend(self.cut(clauses, measure));
        lines.extend(after);
        lines.extend(step_after);
        self.scope.writes.extend(outer_writes);
        for fact in &mut self.scope.facts[known..] {
            fact.is_stale |= self.random.bool();
        }
        lines
    }

    pub(super) fn any_loop(&mut self, depth: u8) -> Vec<Line> {
        match self.random.u8(..3) {
            0 => self.for_loop(depth),
            choice => self.conditional_loop(choice == 1, depth),
        }
    }

    fn for_loop(&mut self, depth: u8) -> Vec<Line> {
        let ty = self.pick(&[Type::Index, Type::Count]);
        let (counter, range) = (self.counter(ty), self.range(ty).unwrap_or_default());
        let (first, last) = (self.within(range, 0), self.within(range, 1));
        let (way, relation) = self.pick(&[("to", "<="), ("to", "<="), ("downto", ">=")]);
        let (name, (low, high)) = (counter.part(""), range);
        let mut lines = vec![or_else(
            format!("for {name} := {first} {way} {last} do begin"),
            format!("for {name} := {low} to {high} do begin"),
        )];
        self.scope.variables.push(counter.clone());
        self.learn(format!("({name} {relation} {last})"));
        self.learn(format!("({first} {relation} {name})"));
        lines.extend(self.loop_body(Vec::new(), None, [None, None], depth));
        lines.push(fixed("end;"));
        self.scope.variables.retain(|it| it.name != counter.name);
        self.note_write(&counter.name);
        if self.slips() {
            lines.push(optional(format!("if {name} = {low} then;")));
        }
        lines
    }

    fn conditional_loop(&mut self, is_while: bool, depth: u8) -> Vec<Line> {
        let (counter, limit) = (self.counter(Type::Count), self.random.i64(1..=4));
        let (name, start) = (counter.part(""), self.within((0, limit - 1), 0));
        let mut lines = vec![or_else(
            format!("{name} := {start};"),
            format!("{name} := 0;"),
        )];
        self.scope.variables.push(counter.clone());
        let mut test = format!("({name} < {limit})");
        let plain_test = test.clone();
        if self.chance(0.4) {
            test = format!("({test} and {})", self.condition(0));
        }
        let step = format!("{name} := {name} + 1;");
        let step = match self.slips() {
            true => or_else(format!("if {} then {step}", self.condition(0)), step),
            false => fixed(step),
        };
        let (steps, highest) = match self.random.bool() {
            true => ([Some(step), None], limit),
            false => ([None, Some(step)], limit - 1),
        };
        let clauses = vec![
            format!("defined({name})"),
            format!("{name} <= {}", highest + i64::from(self.slips())),
        ];
        let top = highest - i64::from(self.slips());
        let excess = if self.slips() { " + 32767" } else { "" };
        let measure = or_else(
            format!("measure({top} - {name}{excess});"),
            format!("measure(4 - {name});"),
        );
        let [wanted, plain] = [&test, &plain_test].map(|test| match is_while {
            true => [format!("while {test} do begin"), "end;".to_owned()],
            false => ["repeat".to_owned(), format!("until not {test};")],
        });
        lines.push(or_else(&wanted[0], &plain[0]));
        self.learn(test.clone());
        lines.extend(self.loop_body(clauses, Some(measure), steps, depth));
        lines.push(or_else(&wanted[1], &plain[1]));
        self.scope.variables.retain(|it| it.name != counter.name);
        self.note_write(&counter.name);
        self.learn(format!("(not {test})"));
        lines
    }

    /// Defines an array element by element.
    pub(super) fn filling_loop(&mut self, row: &Variable) -> Vec<Line> {
        let (counter, (low, high)) = (self.counter(Type::Index).name, self.index);
        let (name, value) = (&row.name, self.random.i64(1..=3));
        let (first, last) = (literal(low), high - i64::from(self.slips()));
        let mut clauses = vec![format!("defined({name}, {first}, {counter})")];
        if self.random.bool() {
            let all = format!("all {name}[q]{{{name}}} = {value}");
            clauses.push(format!("for q: {low}..{counter} {all}"));
            self.learn(format!("(for q: index {all})"));
        }
        self.scope.writes.insert(name.clone());
        let mut lines = vec![
            fixed(format!("for {counter} := {first} to {last} do begin")),
            fixed(format!("{name}[{counter}] := {value};")),
        ];
        lines.extend(self.cut(clauses, None));
        lines.push(fixed("end;"));
        lines
    }

    /// A process's endless loop.
    pub(super) fn endless_loop(&mut self, signal: Option<String>) -> Vec<Line> {
        let mut lines = vec![fixed("while true do begin")];
        lines.extend(signal.map(|signal| self.wait(&signal)));
        lines.extend(self.loop_body(Vec::new(), None, [None, None], 1));
        lines.push(fixed("end;"));
        lines
    }
}
