//! Statements other than loops and calls.

use super::expressions::{COLOURS, literal};
use super::{Generator, Mode, Type, Variable, fixed, marks, optional, or_else};
use crate::draft::Line;

impl Generator {
    pub(super) fn statements(&mut self, most: u8, depth: u8) -> Vec<Line> {
        let count = self.random.u8(1..=most);
        (0..count).flat_map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: u8) -> Vec<Line> {
        let is_code = self.scope.mode == Mode::Code;
        let lines = match self.random.u8(..if depth == 0 { 20 } else { 32 }) {
            0..=6 => None,
            7..=11 => Some(vec![self.assertion()]),
            12..=17 => self.procedure_call(),
            18 if is_code => self.outside_world(),
            19 => self.unreachable_raise(),
            20..=22 => Some(self.branches(depth - 1)),
            23 => Some(self.case(depth - 1)),
            24..=27 => Some(self.any_loop(depth - 1)),
            28 | 29 => self.with(depth - 1),
            30 if is_code && self.scope.variables.iter().any(|it| it.is_ghost) => {
                let body = self.in_mode(Mode::Ghost, |it| it.statements(2, depth - 1));
                Some([vec![fixed("proof begin")], body, vec![fixed("end;")]].concat())
            }
            31 if self.chance(0.4) => Some(self.summary()),
            _ => None,
        };
        lines.unwrap_or_else(|| self.assignment())
    }

    pub(super) fn assertion(&mut self) -> Line {
        optional(format!("assert({});", self.recall()))
    }

    /// The line for `target := value`, and what follows from it.
    fn assign(&mut self, variable: &Variable, target: &str, ty: Type, value: &str) -> String {
        self.note_write(&variable.name);
        let selector = match ty {
            Type::Pair | Type::Shape => ".n".to_owned(),
            Type::Row => format!("[{}]", self.index.0),
            Type::Table => format!("[{}].n", self.index.1),
            _ => String::new(),
        };
        let select = |text: &str| match text.rfind('{').filter(|_| !selector.is_empty()) {
            Some(mark) => format!("{}{selector}{}", &text[..mark], &text[mark..]),
            None => format!("{text}{selector}"),
        };
        let (left, right) = (select(target), format!("({})", select(value)));
        if !value.contains("{!}") {
            self.learn(format!("({left} = {right})"));
            if marks(value).any(|name| name == variable.name) {
                self.note_write(&variable.name);
            }
            self.scope.assignments.push((left, right));
        }
        format!("{target} := {value};")
    }

    fn assignment(&mut self) -> Vec<Line> {
        let Some(holder) = self.variable(&[], true) else {
            return vec![self.assertion()];
        };
        let ty = match holder.ty {
            Type::Shape if self.chance(0.7) => return self.variant_assignment(&holder),
            Type::Row | Type::Shape if self.chance(0.8) => Type::Small,
            Type::Pair | Type::Table => self.pick(&[Type::Small, Type::Boolean, Type::Pair]),
            ty => ty,
        };
        let (Some((variable, target)), Some(value)) = (self.place(ty, true), self.value(ty, 2))
        else {
            return Vec::new();
        };
        if let Some((_, high)) = self.range(ty).filter(|_| self.chance(0.25)) {
            let (limit, next) = (
                high.min(32766) + i64::from(self.slips()),
                format!("{target} + 1"),
            );
            let step = self.assign(&variable, &target, ty, &next);
            self.scope.assignments.pop();
            return vec![optional(format!("if {target} < {limit} then {step}"))];
        }
        vec![optional(self.assign(&variable, &target, ty, &value))]
    }

    fn variant_assignment(&mut self, shape: &Variable) -> Vec<Line> {
        let (tag, field) = self.variant_field();
        let (test, field) = (shape.part(".tag"), shape.part(field));
        let sets_tag = self.random.bool();
        let value = self.within(self.small, 1);
        let step = match self.slips() {
            true => ";".to_owned(),
            false => self.assign(shape, &field, Type::Small, &value),
        };
        self.note_write(&shape.name);
        if !sets_tag {
            return vec![optional(format!("if {test} = {tag} then {step}"))];
        }
        self.learn(format!("({test} = {tag})"));
        vec![optional(format!("{test} := {tag}; {step}"))]
    }

    /// Gives a variable its first value, from those that the scope has so far.
    pub(super) fn initialise(&mut self, it: &Variable) -> Vec<Line> {
        let is_proof = it.is_ghost && self.scope.mode == Mode::Code;
        let (whole, (low, high)) = (it.part(""), self.index);
        if it.ty == Type::Row && !it.is_ghost && self.chance(0.3) {
            return self.filling_loop(it);
        }
        let depth = self.random.u8(..2);
        let mode = if it.is_ghost {
            Mode::Ghost
        } else {
            self.scope.mode
        };
        let (text, safe) = match (self.in_mode(mode, |this| this.value(it.ty, depth)), it.ty) {
            (Some(value), Type::Row) if self.slips() => {
                let part = it.part(&format!("[{}]", literal(self.pick(&[low, high]))));
                (format!("{part} := 1;"), format!("{whole} := {value};"))
            }
            (Some(value), ty) => {
                let safe = match ty {
                    Type::Boolean => "true",
                    Type::Colour => "red",
                    Type::Flags => "[]",
                    Type::Index => &literal(low),
                    Type::Row | Type::Pair | Type::Table => &format!("some{}", ty.name()),
                    _ => "1",
                };
                let safe = format!("{whole} := {safe};");
                (self.assign(it, &whole, ty, &value), safe)
            }
            (None, _) => {
                let text = format!("{0}.n := 1; {0}.tag := red; {0}.r := 2;", it.name);
                (text.clone(), text)
            }
        };
        self.scope.writes.insert(it.name.clone());
        let text = if self.slips() {
            format!("if {} then begin {text} end;", self.condition(0))
        } else {
            text
        };
        let wrap = |text| match is_proof {
            true => format!("proof begin {text} end;"),
            false => text,
        };
        vec![or_else(wrap(text), wrap(safe))]
    }

    /// Lines that run only sometimes, so that what they establish is stale afterwards.
    pub(super) fn sometimes(&mut self, fact: String, depth: u8) -> Vec<Line> {
        let known = self.scope.facts.len();
        self.learn(fact);
        let lines = self.statements(2, depth);
        for fact in &mut self.scope.facts[known..] {
            fact.is_stale = true;
        }
        lines
    }

    fn branches(&mut self, depth: u8) -> Vec<Line> {
        let test = self.condition(1);
        let mut lines = vec![or_else(
            format!("if {test} then begin"),
            "if true then begin",
        )];
        lines.extend(self.sometimes(test.clone(), depth));
        if self.random.bool() {
            lines.push(fixed("end else begin"));
            lines.extend(self.sometimes(format!("(not {test})"), depth));
        }
        lines.push(fixed("end;"));
        lines
    }

    fn case(&mut self, depth: u8) -> Vec<Line> {
        let (selector, mut labels) = match self.random.bool() {
            true => (self.colour(), COLOURS),
            false => (self.within((0, 2), 1), ["0", "1", "2"]),
        };
        self.random.shuffle(&mut labels);
        let [first, second, third] = labels;
        let both = match self.slips() {
            true => second.to_owned(),
            false => format!("{second}, {third}"),
        };
        let mut lines = vec![
            or_else(format!("case {selector} of"), format!("case {first} of")),
            fixed(format!("{first}: begin")),
        ];
        lines.extend(self.sometimes(format!("({selector} = {first})"), depth));
        lines.push(fixed(format!("end; {both}: begin")));
        lines.extend(self.sometimes(format!("({selector} <> {first})"), 0));
        lines.push(fixed("end end;"));
        lines
    }

    fn with(&mut self, depth: u8) -> Option<Vec<Line>> {
        let (variable, record) = self.place(Type::Pair, true)?;
        let value = self.within(self.small, 1);
        let mut lines = vec![or_else(
            format!("with {record} do begin"),
            "with somepair do begin",
        )];
        lines.extend(self.statements(1, depth));
        lines.push(optional(format!("n := {value}; f := not f;")));
        self.note_write(&variable.name);
        let selector = record.rsplit_once('{')?.0;
        self.learn(format!("({selector}.n{{{}}} = {value})", variable.name));
        lines.push(fixed("end;"));
        Some(lines)
    }

    fn summary(&mut self) -> Vec<Line> {
        let names = self.scope.variables.iter().map(|it| it.name.clone());
        let mut clauses = Vec::from_iter(names.map(|name| format!("defined({name})")));
        clauses.push(self.recall());
        for fact in &mut self.scope.facts {
            fact.is_stale = true;
        }
        clause_list("summary", clauses)
    }

    fn unreachable_raise(&mut self) -> Option<Vec<Line>> {
        let fact = self.recall();
        let is_code = self.is_executable(&fact);
        is_code.then(|| vec![optional(format!("if not {fact} then raise fault;"))])
    }

    pub(super) fn wait(&mut self, signal: &str) -> Line {
        for fact in &mut self.scope.facts {
            fact.is_stale = true;
        }
        fixed(format!("wait({signal});"))
    }

    fn outside_world(&mut self) -> Option<Vec<Line>> {
        let signal = self.random.choice(self.scope.signals.clone());
        let line = match (signal, self.scope.device.clone()) {
            (Some(signal), _) if self.scope.may_wait && self.random.bool() => self.wait(&signal),
            (Some(signal), None) => fixed(format!("send({signal});")),
            (_, device) => {
                let (device, value) = (device?, self.within(self.small, 1));
                self.learn(format!("({device}.level = {value})"));
                optional(format!("{device}.level := {value};"))
            }
        };
        self.scope.is_impure = true;
        Some(vec![line])
    }
}

/// A STATE or SUMMARY, with a line for each clause.
pub fn clause_list(keyword: &str, clauses: Vec<String>) -> Vec<Line> {
    let mut lines = vec![fixed(format!("{keyword}(true"))];
    lines.extend(clauses.iter().map(|clause| optional(format!(", {clause}"))));
    lines.push(fixed(");"));
    lines
}
