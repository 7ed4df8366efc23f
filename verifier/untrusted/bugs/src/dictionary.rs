//! The numbers, characters and words that a program's text suggests as input.

use std::collections::BTreeSet;

use fastrand::Rng;
use pasver_semantics::{Condition, Expr, ExprKind, Int, Origin, Program, Statement, StatementKind};
use pasver_semantics::{TypeId, Value, VariableKind};

/// Where the machine's integers end, and where their squares do.
const EDGES: [Int; 12] = [
    127,
    181,
    255,
    32_767,
    46_340,
    65_535,
    1 << 30,
    (1 << 31) - 1,
    3_037_000_499,
    (1 << 32) - 1,
    1 << 62,
    (1 << 63) - 1,
];
const COMMON_CHARACTERS: &[u8] = b"  aabz01 9AZ-,.~\xe9";
/// Longer constants are messages.
const LONGEST_WORD: usize = 12;

#[derive(Default)]
pub struct Dictionary {
    numbers: Vec<Int>,
    characters: Vec<Int>,
    words: Vec<Vec<Int>>,
}

impl Dictionary {
    pub fn new(program: &Program, hints: &[Int]) -> Dictionary {
        let mut it = Dictionary::default();
        let written = program.blocks.iter();
        for block in written.filter(|it| matches!(it.origin, Origin::Written)) {
            for clause in block.contract.clauses() {
                clause.walk(&mut |part| it.note(program, part));
            }
            for statement in Statement::all_within(&block.body) {
                for operand in statement.operands() {
                    operand.walk(&mut |part| it.note(program, part));
                }
                if let StatementKind::Case(selector, arms) = &statement.kind {
                    let labels = arms.iter().flat_map(|arm| &arm.0);
                    for label in labels.flat_map(|&(low, high)| [low, high]) {
                        it.note_scalar(program, selector.ty, label);
                    }
                }
            }
        }
        it.numbers.extend(hints);
        it.numbers.retain(|it| it.unsigned_abs() < 1 << 64);
        it.characters
            .extend(COMMON_CHARACTERS.iter().map(|&it| Int::from(it)));
        for list in [&mut it.numbers, &mut it.characters] {
            *list = BTreeSet::from_iter(list.drain(..)).into_iter().collect();
        }
        it
    }

    fn note(&mut self, program: &Program, part: &Expr) {
        match &part.kind {
            ExprKind::Constant(value) => self.note_scalar(program, part.ty, *value),
            ExprKind::Check(check) if let Condition::Within(ty, _) = check.condition => {
                let ends = program.types.range(ty).map(<[Int; 2]>::from);
                for end in ends.into_iter().flatten() {
                    self.note_scalar(program, ty, end);
                }
            }
            ExprKind::Read(place)
                if let VariableKind::Text(Value::Parts(parts)) = &program[place.variable].kind
                    && let [_, Value::Parts(items)] = &parts[..]
                    && items.len() <= LONGEST_WORD =>
            {
                let code = |it: &Value| match it {
                    Value::Scalar(code) => Some(*code),
                    _ => None,
                };
                self.words
                    .extend(items.iter().map(code).collect::<Option<_>>());
            }
            _ => {}
        }
    }

    fn note_scalar(&mut self, program: &Program, ty: TypeId, value: Int) {
        match program.types.family(ty) == program.types.family(TypeId::CHAR) {
            true if (32..127).contains(&value) => {
                self.characters.extend([value - 1, value, value + 1])
            }
            true => {}
            false => self.numbers.push(value),
        }
    }

    pub fn number(&self, random: &mut Rng, (low, high): (Int, Int)) -> Int {
        let near = random.i128(-1..=1) + Int::from(random.u8(..8) == 0);
        let sign = if random.u8(..6) == 0 { -1 } else { 1 };
        let value = match random.u8(..10) {
            0..5 if !self.numbers.is_empty() => {
                sign * self.numbers[random.usize(..self.numbers.len())] + near
            }
            5 => sign * EDGES[random.usize(..EDGES.len())] + near,
            6 => [low, high, high][random.usize(..3)],
            7 => sign * random.i128(0..=100),
            _ => {
                let bits = random.u32(1..=high.max(-low).max(2).ilog2());
                sign * random.i128(0..2 << bits)
            }
        };
        match (low..=high).contains(&value) {
            true => value,
            false => random.i128(low..=high),
        }
    }

    pub fn character(&self, random: &mut Rng) -> Int {
        match random.u8(..6) {
            0 => b' '.into(),
            _ => self.characters[random.usize(..self.characters.len())],
        }
    }

    /// Now and then, one of the program's own strings.
    pub fn word(&self, random: &mut Rng) -> Option<&[Int]> {
        let is_chosen = !self.words.is_empty() && random.u8(..6) == 0;
        is_chosen.then(|| &self.words[random.usize(..self.words.len())][..])
    }
}
