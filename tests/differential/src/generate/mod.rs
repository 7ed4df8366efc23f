//! Random well-typed programs.
//!
//! Code is made safe by clamps and guards, of which a few *slip*: they are off by one, or missing.
//! Assertions repeat *facts* that held at some earlier point, and may have gone stale. So most
//! checks are true or only just false.
//!
//! In the text of an expression, `{v}` follows each selector of the variable `v`. That tells which
//! variables a fact is about, and where `.old` would go. `{!}` marks a call with effects.

mod blocks;
mod calls;
mod expressions;
mod loops;
mod modules;
mod statements;

use std::collections::BTreeSet;

use fastrand::Rng;

use crate::draft::{Draft, Line};

/// What the generator may leave out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Style {
    /// Loops have no STATE and no MEASURE.
    pub bare_loops: bool,
}

/// The program with this number.
pub fn generate(seed: u64, style: Style) -> Draft {
    let mut random = Rng::with_seed(seed.wrapping_mul(0x9E37_79B9_7F4A_7C15));
    let (small, index) = (random.i64(-4..=1), random.i64(-1..=1));
    let mut generator = Generator {
        style,
        slip_chance: [0.0, 0.01, 0.03, 0.1][random.usize(..4)],
        is_recursive: random.u8(..5) == 0,
        small: (small, random.i64(3..=9)),
        index: (index, index + random.i64(1..=2)),
        random,
        names: 0,
        scope: Scope::default(),
    };
    let mut lines = generator.program();
    if generator.chance(0.3) {
        confuse_names(&mut lines, &mut generator.random);
    }
    Draft { lines }
}

/// Puts other names into a few lines. The front end refuses most of these, and the rest reach
/// combinations that the generator would not think of.
fn confuse_names(lines: &mut [Line], random: &mut Rng) {
    let is_numbered = |word: &&str| {
        word.starts_with(char::is_alphabetic) && word.ends_with(|c: char| c.is_ascii_digit())
    };
    let names_in = |line: &Line| {
        let words = line.text.split(|c: char| !c.is_alphanumeric());
        Vec::from_iter(words.filter(is_numbered).map(str::to_owned))
    };
    let all = Vec::from_iter(lines.iter().flat_map(names_in));
    for line in lines.iter_mut().filter(|line| line.fallback.is_some()) {
        if random.u8(..6) == 0
            && let (Some(old), Some(new)) = (random.choice(names_in(line)), random.choice(&all))
        {
            line.text = line.text.replacen(&old, new, 1);
        }
    }
}

type Names = BTreeSet<String>;

/// The types that every program declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Type {
    Small,
    Index,
    Integer,
    Wide,
    Boolean,
    Colour,
    Quarters,
    Tenths,
    Flags,
    Row,
    Pair,
    Table,
    Shape,
    /// That of loop counters and of a recursion's fuel.
    Count,
}

impl Type {
    fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }
}

#[derive(Clone)]
struct Variable {
    name: String,
    ty: Type,
    is_ghost: bool,
    is_writable: bool,
}

impl Variable {
    /// The variable with a selector, as part of an expression.
    fn part(&self, selector: &str) -> String {
        format!("{0}{selector}{{{0}}}", self.name)
    }

    fn declaration(&self) -> String {
        let extra = if self.is_ghost { "extra " } else { "" };
        format!("{}: {extra}{}", self.name, self.ty.name())
    }
}

#[derive(Clone, Default)]
struct Routine {
    name: String,
    /// Each with whether it is a VAR parameter.
    parameters: Vec<(Variable, bool)>,
    result: Option<Type>,
    is_ghost: bool,
    /// Whether assertions may call it.
    is_pure: bool,
    entry: Vec<String>,
    exit: Vec<String>,
    writes: Names,
    /// The module that must be initialised first.
    module: Option<String>,
    priority: u8,
}

#[derive(Clone)]
struct Fact {
    text: String,
    is_stale: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Code,
    Ghost,
    Assertion,
}

/// What the block being written can use, and what it has done so far.
#[derive(Clone, Default)]
struct Scope {
    variables: Vec<Variable>,
    routines: Vec<Routine>,
    device: Option<String>,
    signals: Vec<String>,
    /// The parameter that falls at each recursive call.
    fuel: Option<String>,
    may_wait: bool,
    priority: u8,
    mode: Mode,
    facts: Vec<Fact>,
    /// The target and value of each assignment.
    assignments: Vec<(String, String)>,
    writes: Names,
    /// Whether it uses a device, a signal or a routine that is not pure.
    is_impure: bool,
    modules_used: Names,
    counters: Vec<Variable>,
}

struct Generator {
    random: Rng,
    style: Style,
    slip_chance: f32,
    /// Then every routine takes fuel as its first parameter, and may call itself.
    is_recursive: bool,
    small: (i64, i64),
    index: (i64, i64),
    names: u32,
    scope: Scope,
}

/// Replaces each mark by what `suffix` gives for its name.
fn with_suffixes(text: &str, mut suffix: impl FnMut(&str) -> String) -> String {
    let mut pieces = text.split('{');
    let mut result = pieces.next().unwrap_or_default().to_owned();
    for (name, rest) in pieces.filter_map(|piece| piece.split_once('}')) {
        result += &suffix(name);
        result += rest;
    }
    result
}

fn marks(text: &str) -> impl Iterator<Item = &str> {
    let pieces = text.split('{').skip(1);
    pieces.filter_map(|piece| Some(piece.split_once('}')?.0))
}

fn fixed(text: impl AsRef<str>) -> Line {
    Line {
        text: with_suffixes(text.as_ref(), |_| String::new()),
        fallback: None,
    }
}

fn or_else(text: impl AsRef<str>, fallback: impl AsRef<str>) -> Line {
    Line {
        fallback: Some(fixed(fallback).text),
        ..fixed(text)
    }
}

fn optional(text: impl AsRef<str>) -> Line {
    or_else(text, "")
}

impl Generator {
    fn chance(&mut self, chance: f32) -> bool {
        self.random.f32() < chance
    }

    fn slips(&mut self) -> bool {
        self.chance(self.slip_chance)
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())].clone()
    }

    fn name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn in_mode<T>(&mut self, mode: Mode, inside: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.scope.mode, mode);
        let result = inside(self);
        self.scope.mode = outer;
        result
    }

    fn learn(&mut self, text: String) {
        if !text.contains("{!}") {
            let is_stale = false;
            self.scope.facts.push(Fact { text, is_stale });
        }
    }

    fn note_write(&mut self, name: &str) {
        self.scope.writes.insert(name.to_owned());
        for fact in &mut self.scope.facts {
            fact.is_stale |= marks(&fact.text).any(|mark| mark == name);
        }
    }

    /// Something that is, or once was, true here.
    fn recall(&mut self) -> String {
        let takes_stale = self.chance(0.3);
        let facts = self.scope.facts.iter();
        let facts = Vec::from_iter(facts.filter(|fact| fact.is_stale == takes_stale));
        let fact = self.random.choice(facts).map(|fact| fact.text.clone());
        match fact {
            Some(fact) if !self.chance(0.1) => fact,
            _ => self.in_mode(Mode::Assertion, |it| it.condition(1)),
        }
    }
}
