//! Expressions, with the interval that each number lies in.

use super::{Generator, Mode, Type, Variable};

const WORD: (i64, i64) = (-32768, 32767);
pub const COLOURS: [&str; 3] = ["red", "green", "blue"];
const RELATIONS: [&str; 6] = ["=", "<>", "<", "<=", ">", ">="];

#[derive(Clone)]
pub struct Number {
    pub text: String,
    pub range: (i64, i64),
}

fn number(text: String, range: (i64, i64)) -> Number {
    Number { text, range }
}

pub fn literal(value: i64) -> String {
    match value {
        0.. => value.to_string(),
        _ => format!("({value})"),
    }
}

fn corners(a: (i64, i64), b: (i64, i64), op: fn(i64, i64) -> i64) -> (i64, i64) {
    let all = [op(a.0, b.0), op(a.0, b.1), op(a.1, b.0), op(a.1, b.1)];
    all.iter().fold((all[0], all[0]), |(low, high), &it| {
        (low.min(it), high.max(it))
    })
}

impl Generator {
    pub(super) fn range(&self, ty: Type) -> Option<(i64, i64)> {
        match ty {
            Type::Small => Some(self.small),
            Type::Index => Some(self.index),
            Type::Integer => Some(WORD),
            Type::Wide => Some((0, 40000)),
            Type::Count => Some((0, 4)),
            _ => None,
        }
    }

    /// A variable that can be read here, or assigned.
    pub(super) fn variable(&mut self, types: &[Type], is_target: bool) -> Option<Variable> {
        let (mode, is_careless) = (self.scope.mode, self.slips());
        let suits = |it: &&Variable| match is_target {
            true => (it.is_writable || is_careless) && it.is_ghost == (mode == Mode::Ghost),
            false => !it.is_ghost || mode != Mode::Code,
        };
        let all = self.scope.variables.iter().filter(suits);
        let all = Vec::from_iter(all.filter(|it| types.is_empty() || types.contains(&it.ty)));
        self.random.choice(all).cloned()
    }

    pub(super) fn subscript(&mut self) -> String {
        match self.chance(0.4) {
            true => literal(self.random.i64(self.index.0..=self.index.1)),
            false => self.within(self.index, 0),
        }
    }

    /// A place of this type: a variable or a part of one, but not in a variant.
    pub(super) fn place(&mut self, ty: Type, is_target: bool) -> Option<(Variable, String)> {
        use Type::*;
        let holders: &[Type] = match ty {
            Small => &[Small, Row, Pair, Table, Shape],
            Boolean => &[Boolean, Pair, Table],
            Pair => &[Pair, Table],
            Colour if !is_target => &[Colour, Shape],
            _ => &[ty],
        };
        let variable = self.variable(holders, is_target)?;
        let mut selector = String::new();
        if variable.ty != ty && matches!(variable.ty, Row | Table) {
            selector = format!("[{}]", self.subscript());
        }
        selector += match (variable.ty, ty) {
            (Pair | Table | Shape, Small) => ".n",
            (Pair | Table, Boolean) => ".f",
            (Shape, Colour) => ".tag",
            _ => "",
        };
        let text = variable.part(&selector);
        Some((variable, text))
    }

    fn read(&mut self, ty: Type) -> Option<String> {
        self.place(ty, false).map(|(_, text)| text)
    }

    pub(super) fn clamp(&mut self, mut it: Number, (low, high): (i64, i64)) -> Number {
        if it.range.0 == it.range.1 && !it.text.contains('{') {
            let value = it.range.0.clamp(low, high) + i64::from(self.slips());
            return number(literal(value), (value, value));
        }
        if it.range.0 < low && !self.slips() {
            it.text = format!("max({}, {})", it.text, low - i64::from(self.slips()));
        }
        if it.range.1 > high && !self.slips() {
            it.text = format!("min({}, {})", it.text, high + i64::from(self.slips()));
        }
        it.range = (it.range.0.clamp(low, high), it.range.1.clamp(low, high));
        it
    }

    pub(super) fn within(&mut self, range: (i64, i64), depth: u8) -> String {
        let it = self.integer(depth);
        self.clamp(it, range).text
    }

    fn constant(&mut self) -> Number {
        let value = match self.chance(0.06) {
            true => self.pick(&[WORD.0, WORD.1, 181, 182, 16384, 255]),
            false => self.random.i64(-2..=5),
        };
        number(literal(value), (value, value))
    }

    fn leaf(&mut self) -> Option<Number> {
        use Type::*;
        let mut types = vec![Small, Index, Integer, Count, Row, Pair, Table, Shape];
        types.extend((self.scope.mode == Mode::Assertion || self.slips()).then_some(Wide));
        if let Some(device) = self.scope.device.clone()
            && self.scope.mode == Mode::Code
            && self.chance(0.25)
        {
            self.scope.is_impure = true;
            return Some(number(format!("{device}.level"), self.small));
        }
        let variable = self.variable(&types, false)?;
        if let Some(range) = self.range(variable.ty) {
            return Some(number(variable.part(""), range));
        }
        if variable.ty == Shape && self.chance(0.6) {
            let (tag, field) = self.variant_field();
            let (test, field) = (variable.part(".tag"), variable.part(field));
            let text = format!("(if {test} = {tag} then {field} else 1)");
            return Some(number(text, self.small));
        }
        Some(number(self.read(Small)?, self.small))
    }

    /// A tag's value, and a field that it selects unless this slips.
    pub(super) fn variant_field(&mut self) -> (&'static str, &'static str) {
        let (tag, field) = self.pick(&[("red", ".r"), ("green", ".g")]);
        (if self.slips() { "blue" } else { tag }, field)
    }

    pub(super) fn integer(&mut self, depth: u8) -> Number {
        let found = match self.random.u8(..if depth == 0 { 4 } else { 14 }) {
            0 => None,
            1..=3 => self.leaf(),
            4..=8 => Some(self.binary(depth - 1)),
            9 | 10 => self.unary(depth - 1),
            11 => {
                let test = self.condition(depth - 1);
                let (a, b) = (self.integer(depth - 1), self.integer(0));
                let range = (a.range.0.min(b.range.0), a.range.1.max(b.range.1));
                let text = format!("(if {test} then {} else {})", a.text, b.text);
                Some(number(text, range))
            }
            _ => {
                let call = self.function_call(Type::Small);
                call.map(|text| number(text, self.small))
                    .or_else(|| self.leaf())
            }
        };
        found.unwrap_or_else(|| self.constant())
    }

    fn binary(&mut self, depth: u8) -> Number {
        let op = self.pick(&["+", "+", "-", "-", "*", "div", "mod"]);
        let mut a = self.integer(depth);
        let mut b = match matches!(op, "+" | "-") || self.chance(0.25) {
            true => self.integer(0),
            false => self.constant(),
        };
        let apply: fn(i64, i64) -> i64 = match op {
            "+" => |a, b| a + b,
            "-" => |a, b| a - b,
            "*" => |a, b| a * b,
            "div" => {
                let divisors = self.pick(&[(1, 4), (1, 4), (-3, -1)]);
                b = self.clamp(b, divisors);
                |a, b| a / if b == 0 { 1 } else { b }
            }
            _ => {
                (a, b) = (self.clamp(a, (0, WORD.1)), self.clamp(b, (1, 5)));
                let range = (0, (b.range.1 - 1).max(0));
                return number(format!("({} mod {})", a.text, b.text), range);
            }
        };
        let (low, high) = corners(a.range, b.range, apply);
        if low < WORD.0 || high > WORD.1 {
            let half = if op == "*" { 181 } else { 16383 };
            (a, b) = (self.clamp(a, (-half, half)), self.clamp(b, (-half, half)));
        }
        let range = corners(a.range, b.range, apply);
        number(format!("({} {op} {})", a.text, b.text), range)
    }

    fn unary(&mut self, depth: u8) -> Option<Number> {
        let a = self.integer(depth);
        let name = self.pick(&["-", "abs", "sqr", "succ", "pred", "small", "chr", "ord", ""]);
        let a = match name {
            "sqr" => self.clamp(a, (-3, 3)),
            "small" => self.clamp(a, self.small),
            "chr" => {
                let a = self.clamp(a, (0, 255));
                return Some(number(format!("ord(chr({}))", a.text), a.range));
            }
            "ord" => return Some(number(format!("ord({})", self.colour()), (0, 2))),
            "" => {
                let name = self.pick(&["trunc", "round", "floor", "ceil"]);
                let operand = self.fraction_within(-4, 4, 1);
                return Some(number(format!("{name}({operand})"), (-4, 4)));
            }
            "succ" => self.clamp(a, (WORD.0, WORD.1 - 1)),
            _ => self.clamp(a, (WORD.0 + 1, WORD.1)),
        };
        let (low, high) = a.range;
        let range = match name {
            "-" => (-high, -low),
            "abs" => (0, high.max(-low)),
            "sqr" => (0, 9),
            "succ" => (low + 1, high + 1),
            "pred" => (low - 1, high - 1),
            _ => (low, high),
        };
        Some(number(format!("({name}({}))", a.text), range))
    }

    fn fraction(&mut self, depth: u8) -> String {
        let constant = self.pick(&["0.5", "1.25", "0.3", "(-0.75)", "2.5", "(-1.5)", "0.1"]);
        let choice = self.random.u8(..if depth == 0 { 1 } else { 8 });
        let variable = self.variable(&[Type::Quarters, Type::Tenths], false);
        let a = variable.map_or(constant.to_owned(), |it| it.part(""));
        match choice {
            0 | 1 => a,
            2 => format!("({a} + {})", self.fraction(depth - 1)),
            3 => format!("({constant} - {a})"),
            4 => format!("({a} * {constant})"),
            5 => format!("({a} / {constant})"),
            6 => format!("({constant} * {})", self.integer(0).text),
            _ if self.slips() => format!("({constant} / {a})"),
            _ => format!("({constant} / max(abs({a}), 0.5))"),
        }
    }

    fn fraction_within(&mut self, low: i64, high: i64, depth: u8) -> String {
        let it = self.fraction(depth);
        let [below, above] = [low, high].map(|_| if self.slips() { "0.05" } else { "0" });
        format!("max(min({it}, {high} + {above}), {low} - {below})")
    }

    pub(super) fn colour(&mut self) -> String {
        let constant = self.pick(&COLOURS).to_owned();
        let it = self.read(Type::Colour).filter(|_| self.chance(0.7));
        let it = it.unwrap_or(constant);
        match self.random.u8(..8) {
            0 if self.slips() => format!("succ({it})"),
            0 => format!("succ(min({it}, green))"),
            1 => format!("pred(max({it}, green))"),
            _ => it,
        }
    }

    fn set(&mut self, depth: u8) -> String {
        let members = (1, 4);
        match self.random.u8(..if depth == 0 { 5 } else { 8 }) {
            0..=2 if let Some(variable) = self.read(Type::Flags) => variable,
            0 => "[]".to_owned(),
            1..=3 => format!("[{}]", self.within(members, 0)),
            4 => format!("[{}..{}]", self.within(members, 0), self.within(members, 0)),
            _ => {
                let op = self.pick(&["+", "-", "*"]);
                format!("({} {op} {})", self.set(depth - 1), self.set(0))
            }
        }
    }

    pub(super) fn condition(&mut self, depth: u8) -> String {
        let relation = self.pick(&RELATIONS);
        let is_assertion = self.scope.mode == Mode::Assertion;
        let own = self.variable(&[], false);
        let inside = match (self.random.u8(..10), own) {
            (0 | 1, _) if depth > 0 => {
                let op = self.pick(&["and", "or", "implies", "or not", "="]);
                format!("{} {op} {}", self.condition(depth - 1), self.condition(0))
            }
            (2, Some(it)) if is_assertion => self.definedness(&it),
            (3, _) if self.chance(0.3) => format!("odd({})", self.integer(depth).text),
            (3, _) if let Some(call) = self.function_call(Type::Boolean) => call,
            (4..=7, Some(it)) if let Some(test) = self.test_of(&it, relation) => test,
            _ => {
                let (a, b) = (self.integer(depth), self.integer(0));
                format!("{} {relation} {}", a.text, b.text)
            }
        };
        format!("({inside})")
    }

    fn definedness(&mut self, it: &Variable) -> String {
        let not = self.pick(&["", "", "not "]);
        let arguments = match it.ty {
            Type::Row | Type::Table if self.random.bool() => {
                let (low, high) = (self.integer(0).text, self.integer(0).text);
                format!("{}, {low}, {high}", it.part(""))
            }
            Type::Row | Type::Table => {
                let subscript = self.integer(0).text;
                it.part(&format!("[{subscript}]"))
            }
            Type::Shape => it.part(self.pick(&["", ".r", ".g"])),
            _ => it.part(""),
        };
        format!("{not}defined({arguments})")
    }

    fn test_of(&mut self, it: &Variable, relation: &str) -> Option<String> {
        Some(match it.ty {
            Type::Boolean | Type::Pair | Type::Table => self.read(Type::Boolean)?,
            Type::Colour | Type::Shape => format!("{} {relation} {}", self.colour(), self.colour()),
            Type::Quarters | Type::Tenths => {
                format!("{} {relation} {}", self.fraction(1), self.fraction(0))
            }
            Type::Flags if matches!(relation, "<" | ">") => {
                format!("{} in {}", self.integer(0).text, self.set(1))
            }
            Type::Flags => format!("{} {relation} {}", self.set(1), self.set(0)),
            Type::Row if self.scope.mode == Mode::Assertion => {
                let (word, bound) = (self.pick(&["all", "some"]), self.name("q"));
                let (element, other) = (it.part(&format!("[{bound}]")), self.integer(0).text);
                format!("for {bound}: index {word} {element} {relation} {other}")
            }
            _ => return None,
        })
    }

    /// An expression that can be assigned to the type; a variant record has no constant.
    pub(super) fn value(&mut self, ty: Type, depth: u8) -> Option<String> {
        let constant = match ty {
            Type::Wide if self.random.bool() => {
                let part = self.within((-20000, 20000), depth);
                return Some(format!("{part} + 20000"));
            }
            _ if let Some(range) = self.range(ty) => return Some(self.within(range, depth)),
            Type::Boolean => return Some(self.condition(depth.min(1))),
            Type::Colour => return Some(self.colour()),
            Type::Quarters => return Some(self.fraction_within(-4, 4, depth)),
            Type::Tenths => return Some(self.fraction_within(0, 3, depth)),
            Type::Flags => return Some(self.set(depth)),
            Type::Row => Some("somerow"),
            Type::Pair => Some("somepair"),
            Type::Table => Some("sometable"),
            _ => None,
        };
        self.read(ty).or(constant.map(str::to_owned))
    }
}
