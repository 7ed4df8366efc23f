//! The routines that a model of a library unit declares as external.

use pasver_semantics::{BlockId, Int};

use crate::expressions::Datum;
use crate::machine::{Machine, Result};
use crate::primitives::{finite, real_of};
use crate::value::Value;
use crate::{Demand, Ending, Event};

/// The width or precision that stands for none.
const UNSTATED: Int = -32767;
/// What the compiler's library gives at the end of input.
const END_OF_FILE: u8 = 26;
const BAD_INPUT: Ending = Ending::Limit("input that is a value of its variable's type");

fn padded(text: &[u8], width: Int) -> Vec<u8> {
    let blanks = (width - text.len() as Int).max(0) as usize;
    [&vec![b' '; blanks], text].concat()
}

/// With a precision as the compiler's library writes it; otherwise as it writes a Double.
fn real_text(real: f64, width: Int, precision: Int) -> String {
    if precision >= 0 {
        // The library rounds a half away from zero.
        let digits = precision.min(200) as usize;
        return format!(
            "{:.digits$}",
            if real < 0.0 {
                real.next_down()
            } else {
                real.next_up()
            }
        );
    }
    let digits = if width == UNSTATED {
        16
    } else {
        (width - 8).clamp(1, 16) as usize
    };
    let text = format!("{:.digits$E}", real.abs());
    let (digits, exponent) = text.split_once('E').expect("it has an exponent");
    let exponent: i32 = exponent.parse().expect("it is a number");
    format!(
        "{}{digits}E{exponent:+04}",
        if real < 0.0 { '-' } else { ' ' }
    )
}

/// None if the text is no number. Only decimal ones are read.
fn spelt_integer(text: &[u8]) -> Result<Option<Int>> {
    let text = String::from_utf8_lossy(text);
    let text = text.trim_start_matches([' ', '\t']);
    let digits = text.trim_start_matches(['+', '-']).to_ascii_lowercase();
    match digits.starts_with(['$', '%', '&', 'x'])
        || digits.starts_with("0x")
        || text.contains('\0')
    {
        true => Err(BAD_INPUT),
        false => Ok(text.parse().ok()),
    }
}

fn demand(routine: &str, arguments: &[Int]) -> Option<Demand> {
    Some(match (routine, arguments) {
        ("ReadInteger" | "ReadUnsigned", &[least, greatest]) => Demand::Integer(least, greatest),
        ("ReadReal", _) => Demand::Real,
        ("ReadCharacter", _) => Demand::Character,
        ("ReadText", &[capacity]) => Demand::Text(capacity),
        ("ReadLineEnd", _) => Demand::LineEnd,
        ("ReadsEof", _) => Demand::IsAtEnd,
        ("ReadsEoln", _) => Demand::IsAtLineEnd,
        _ => return None,
    })
}

impl Machine<'_> {
    fn peek(&mut self) -> Option<u8> {
        match self.disk.redirection {
            Some((handle, position)) => self.disk.byte(handle, position),
            None => self.input.fill_buf().ok()?.first().copied(),
        }
    }

    fn take_while(&mut self, most: Int, test: impl Fn(u8) -> bool) -> Result<Vec<u8>> {
        let mut taken = Vec::new();
        while let Some(byte) = self
            .peek()
            .filter(|&it| test(it) && (taken.len() as Int) < most)
        {
            self.spend(1)?;
            match &mut self.disk.redirection {
                Some((_, position)) => *position += 1,
                None => self.input.consume(1),
            }
            taken.push(byte);
        }
        Ok(taken)
    }

    /// At the end of input a number reads as zero.
    fn read_number<T: std::str::FromStr>(&mut self) -> Result<T> {
        self.take_while(Int::MAX, |it| it <= b' ')?;
        let word = self.take_while(255, |it| it > b' ')?;
        let word = if word.is_empty() {
            "0".into()
        } else {
            String::from_utf8_lossy(&word)
        };
        word.parse().map_err(|_| BAD_INPUT)
    }

    pub fn bytes(&mut self, routine: BlockId, position: usize) -> Result<Vec<u8>> {
        let parameter = self.program[routine].parameters[position];
        let items = self.items(
            &self.value_of(parameter).clone(),
            self.program[parameter].ty,
        )?;
        Ok(items
            .iter()
            .map(|it| {
                if let Value::Scalar(code) = *it {
                    code as u8
                } else {
                    b'?'
                }
            })
            .collect())
    }

    /// The result, which for a procedure is unknown.
    pub fn native(&mut self, routine: BlockId) -> Result<Datum> {
        let block = &self.program[routine];
        let scalar = |&it: &_| {
            if let Value::Scalar(value) = *self.value_of(it) {
                value
            } else {
                0
            }
        };
        let numbers: Vec<Int> = block.parameters.iter().map(scalar).collect();
        let number = |value: Int| Ok(Datum::Number(value.into()));
        let is_line_end = |byte: u8| matches!(byte, b'\n' | b'\r');
        let real = real_of(numbers.first().copied().unwrap_or(0));
        if block.name.ends_with("Text") && !block.name.starts_with("Write") {
            self.spend(numbers.get(1).map_or(0, |&width| width.max(0) as u64))?;
        }
        if let Some(datum) = self.on_disk(routine, &numbers)? {
            return Ok(datum);
        }
        let keyboard = self
            .keyboard
            .as_mut()
            .filter(|_| self.disk.redirection.is_none());
        let typed = demand(&block.name, &numbers).zip(keyboard);
        let typed = typed.map(|(demand, keyboard)| (demand, keyboard.answer(demand)));
        self.draws += u64::from(["Random", "ReadKey", "KeyPressed"].contains(&&*block.name));
        let text = match (&*block.name, &numbers[..]) {
            _ if let Some((demand, answer)) = typed => match (demand, answer.first()) {
                (Demand::Text(_), _) => answer.iter().map(|&it| it as u8).collect(),
                (Demand::LineEnd, _) | (_, None) => return Ok(Datum::Unknown),
                (Demand::Real, Some(&value)) => return finite(value as f64),
                (Demand::Integer(least, greatest), Some(value))
                    if !(least..=greatest).contains(value) =>
                {
                    return Err(BAD_INPUT);
                }
                (_, Some(&value)) => return number(value),
            },
            ("WriteText", &[_, is_error]) => {
                let bytes = self.bytes(routine, 0)?;
                (self.observer)(Event::Output {
                    bytes: &bytes,
                    is_error: is_error == 1,
                });
                return Ok(Datum::Unknown);
            }
            ("ReadInteger" | "ReadUnsigned", &[least, greatest]) => {
                let value = self.read_number()?;
                return if (least..=greatest).contains(&value) {
                    number(value)
                } else {
                    Err(BAD_INPUT)
                };
            }
            ("ReadReal", _) => return finite(self.read_number()?),
            ("ReadCharacter", &[is_iso]) => {
                let byte = self.take_while(1, |_| true)?.first().copied();
                let is_blank = is_iso == 1 && byte.is_none_or(is_line_end);
                return number(
                    if is_blank {
                        b' '
                    } else {
                        byte.unwrap_or(END_OF_FILE)
                    }
                    .into(),
                );
            }
            ("ReadText", &[capacity]) => self.take_while(capacity, |it| !is_line_end(it))?,
            ("ReadLineEnd", _) => {
                self.take_while(Int::MAX, |it| !is_line_end(it))?;
                self.take_while(1, |it| it == b'\r')?;
                return self.take_while(1, |it| it == b'\n').map(|_| Datum::Unknown);
            }
            ("ReadsEof", _) => return number(self.peek().is_none().into()),
            ("ReadsEoln", _) => return number(self.peek().is_none_or(is_line_end).into()),
            ("ReadKey", _) => {
                return number(
                    self.take_while(1, |_| true)?
                        .first()
                        .copied()
                        .unwrap_or(END_OF_FILE)
                        .into(),
                );
            }
            ("KeyPressed", _) => return number(self.peek().is_some().into()),
            ("PaddedText", &[_, width, is_iso]) => {
                let mut text = self.bytes(routine, 0)?;
                text.truncate(if is_iso == 1 && width >= 0 {
                    width as usize
                } else {
                    usize::MAX
                });
                padded(&text, width)
            }
            ("IntegerText" | "UnsignedText", &[value, UNSTATED, 1]) => {
                let mut text = value.to_string().into_bytes();
                text.truncate(11);
                padded(&text, 11)
            }
            ("IntegerText" | "UnsignedText", &[value, width, _]) => {
                padded(value.to_string().as_bytes(), width)
            }
            ("BooleanText", &[value, width, is_iso]) => {
                let mut text = [["FALSE", "TRUE"], ["false", "true"]][is_iso as usize]
                    [value as usize]
                    .as_bytes()
                    .to_vec();
                let width = if is_iso == 1 && width == UNSTATED {
                    5
                } else {
                    width
                };
                text.truncate(if is_iso == 1 && width >= 0 {
                    width as usize
                } else {
                    usize::MAX
                });
                padded(&text, width)
            }
            ("NameText", &[position, width, _]) => {
                let names = self.bytes(routine, 2)?;
                let mut name = names
                    .split(|&it| it == b' ')
                    .nth(position as usize)
                    .unwrap_or_default()
                    .to_vec();
                name.resize(width.max(name.len() as Int) as usize, b' ');
                name
            }
            ("RealText", &[_, width, precision, _]) => {
                padded(real_text(real, width, precision).as_bytes(), width)
            }
            ("FloatToStr", _) => format!("{real:.14e}")
                .parse()
                .unwrap_or(real)
                .to_string()
                .into_bytes(),
            ("StrToIntDef", &[_, default]) => {
                return match spelt_integer(&self.bytes(routine, 0)?)? {
                    Some(it) if !pasver_semantics::Format::signed(32).holds(it) => Err(BAD_INPUT),
                    value => number(value.unwrap_or(default)),
                };
            }
            ("SpellsInteger" | "SpeltInteger", _) => {
                let value = spelt_integer(&self.bytes(routine, 0)?)?;
                let fits =
                    |&it: &Int| pasver_semantics::Format::signed(numbers[1] as u32).holds(it);
                return match value {
                    _ if block.name == "SpeltInteger" => number(value.unwrap_or(0)),
                    // The library takes the low bits of some numbers.
                    Some(it) if !fits(&it) => Err(BAD_INPUT),
                    _ => number(value.is_some().into()),
                };
            }
            ("SpellsReal" | "SpeltReal", _) => {
                let text = self.bytes(routine, 0)?;
                let value = String::from_utf8_lossy(&text).trim().parse::<f64>().ok();
                return match block.name == "SpeltReal" {
                    true => finite(value.unwrap_or(0.0)),
                    false => number(value.is_some().into()),
                };
            }
            ("ClassText", &[code, _]) => {
                let names = String::from_utf8_lossy(&self.bytes(routine, 1)?).into_owned();
                let mut words = names.split(' ').skip_while(|it| *it != code.to_string());
                words.nth(1).unwrap_or_default().into()
            }
            ("FailedInteger" | "FailedUnsigned" | "FailedReal", _) => return number(0),
            // A keyboard answers only what is read.
            ("PeekCharacter", _) if self.keyboard.is_some() => {
                return Err(Ending::Limit("input that is not looked at ahead"));
            }
            ("PeekCharacter", _) => return number(self.peek().unwrap_or(END_OF_FILE).into()),
            ("ParamCount", _) => return number(0),
            ("ParamStr", _) => Vec::new(),
            ("Random", []) => return finite(self.random.f64()),
            ("Random", &[limit]) => {
                return number(
                    limit.signum()
                        * Int::from(self.random.u64(..(limit.unsigned_abs() as u64).max(1))),
                );
            }
            ("Sqrt", _) => return finite(real.sqrt()),
            ("Ln", _) => return finite(real.ln()),
            ("Exp", _) => return finite(real.exp()),
            ("Sin", _) => return finite(real.sin()),
            ("Cos", _) => return finite(real.cos()),
            ("ArcTan", _) => return finite(real.atan()),
            ("Int", _) => return finite(real.trunc()),
            ("Frac", _) => return finite(real.fract()),
            // What is left of the procedures acts only on the terminal, the clock or the seed.
            _ if block.result.is_none() => return Ok(Datum::Unknown),
            _ => {
                return Err(Ending::Limit(
                    "library routines that need no clock or terminal",
                ));
            }
        };
        let ty = self.program[block.result.expect("a text is a result")].ty;
        Ok(Datum::Whole(
            self.of_items(
                text.into_iter()
                    .map(|it| Value::Scalar(it.into()))
                    .collect(),
                ty,
            ),
        ))
    }
}
