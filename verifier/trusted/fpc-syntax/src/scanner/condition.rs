//! The conditions of `{$if}` and `{$elseif}`.
//!
//! A value is a number, with Booleans as 0 and 1, or is unknown. Whatever needs the program's
//! declarations is unknown, and so is any arithmetic that leaves 0..2³¹−1.

use super::lexemes::{self, Context, Lexeme, after_blanks};
use super::literals::magnitude;
use super::symbols::Symbols;
use crate::limits::{MAX_CONDITION_BYTES, MAX_NAME_BYTES};

/// `None` if it is unknown.
type Value = Option<u32>;

/// The operators, from the loosest to the tightest. All group to the left.
const LEVELS: [&[&str]; 3] = [
    &["=", "<>", "<", "<=", ">", ">="],
    &["+", "-", "or", "xor"],
    &["*", "div", "mod", "and"],
];

/// The truth of a condition, if the symbols decide it.
pub fn decide(text: &str, symbols: &Symbols) -> Option<bool> {
    if text.len() > MAX_CONDITION_BYTES {
        return None;
    }
    let text = text.to_ascii_lowercase();
    let rest = after_blanks(&text);
    let mut condition = Condition { rest, symbols };
    let value = condition.operation(0).ok()?;
    truth(value).filter(|_| condition.rest.is_empty())
}

/// The text has a form that is not read here.
struct Unreadable;

struct Condition<'a> {
    rest: &'a str,
    symbols: &'a Symbols,
}

impl<'a> Condition<'a> {
    fn peek(&self) -> Option<(Lexeme, &'a str)> {
        if self.rest.is_empty() {
            return None;
        }
        let (lexeme, length) = lexemes::first(self.rest, Context::AfterOperand, false);
        Some((lexeme, &self.rest[..length]))
    }

    fn next(&mut self) -> Result<(Lexeme, &'a str), Unreadable> {
        let (lexeme, text) = self.peek().ok_or(Unreadable)?;
        self.rest = after_blanks(&self.rest[text.len()..]);
        Ok((lexeme, text))
    }

    fn accept(&mut self, wanted: &str) -> bool {
        self.peek().is_some_and(|(_, text)| text == wanted) && self.next().is_ok()
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Unreadable> {
        self.accept(wanted).then_some(()).ok_or(Unreadable)
    }

    fn operation(&mut self, level: usize) -> Result<Value, Unreadable> {
        let Some(operators) = LEVELS.get(level) else {
            return self.operand();
        };
        let mut left = self.operation(level + 1)?;
        while let Some(operator) = operators.iter().find(|operator| self.accept(operator)) {
            left = apply(operator, left, self.operation(level + 1)?);
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Value, Unreadable> {
        Ok(match self.next()? {
            (_, "(") => {
                let value = self.operation(0)?;
                self.expect(")")?;
                value
            }
            (_, "not") => truth(self.operand()?).map(|holds| u32::from(!holds)),
            (_, "defined") => {
                let name = self.argument()?;
                self.symbols.is_defined(name).map(u32::from)
            }
            (_, "declared" | "sizeof" | "high") => self.argument().map(|_| None)?,
            (Lexeme::Integer, text) => number(text),
            (Lexeme::Word, name) => self.named(name),
            _ => return Err(Unreadable),
        })
    }

    fn argument(&mut self) -> Result<&'a str, Unreadable> {
        self.expect("(")?;
        let (Lexeme::Word, name) = self.next()? else {
            return Err(Unreadable);
        };
        self.expect(")")?;
        Ok(name)
    }

    fn named(&self, name: &str) -> Value {
        if let Some(text) = self
            .symbols
            .replacement(name)
            .filter(|_| name.starts_with("fpc_"))
        {
            let is_decimal = text.bytes().all(|byte| byte.is_ascii_digit());
            return number(&text).filter(|_| is_decimal && self.symbols.is_defined(name).is_some());
        }
        match (name, self.symbols.is_defined(name)?) {
            ("false", false) => Some(0),
            ("true", false) => Some(1),
            _ => None,
        }
    }
}

fn number(text: &str) -> Value {
    small(u32::try_from(magnitude(text)?).ok()?).filter(|_| text.len() <= MAX_NAME_BYTES)
}

fn small(value: u32) -> Value {
    (value < 1 << 31).then_some(value)
}

fn truth(value: Value) -> Option<bool> {
    value.filter(|&value| value <= 1).map(|value| value == 1)
}

fn apply(operator: &str, left: Value, right: Value) -> Value {
    let holds = match (operator, truth(left), truth(right)) {
        // On integers these work on bits, so only a zero can decide alone.
        ("and", Some(false), _) | ("and", _, Some(false)) => false,
        ("and", left, right) => left? & right?,
        ("or", left, right) => left? | right?,
        ("xor", left, right) => left? ^ right?,
        ("=", ..) => left? == right?,
        ("<>", ..) => left? != right?,
        ("<", ..) => left? < right?,
        ("<=", ..) => left? <= right?,
        (">", ..) => left? > right?,
        (">=", ..) => left? >= right?,
        ("+", ..) => return small(left?.checked_add(right?)?),
        ("-", ..) => return left?.checked_sub(right?),
        ("*", ..) => return small(left?.checked_mul(right?)?),
        ("div", ..) => return left?.checked_div(right?),
        ("mod", ..) => return left?.checked_rem(right?),
        _ => return None,
    };
    Some(holds.into())
}
