//! Standard input from a tape: it answers each read, and writes down a text that would do the same.

use pasver_interpreter::{Demand, Keyboard};
use pasver_semantics::Int;

use crate::tape::{Purpose, Tape};

/// What the compiler's library gives for a character at the end of input.
const END_OF_FILE: Int = 26;
const REALS: (Int, Int) = (-(1 << 53), 1 << 53);

/// What has to come next, for the answers so far to be true of the text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Next {
    Anything,
    /// A number has been read.
    Blank,
    /// Something other than the end of the line.
    More,
    LineEnd,
    Nothing,
}

pub struct Typist<'t, 'a> {
    tape: &'t mut Tape<'a>,
    next: Next,
    /// Whether the input has been said to go on, and nothing has been typed since.
    owes_more: bool,
    text: String,
}

impl<'t, 'a> Typist<'t, 'a> {
    pub fn new(tape: &'t mut Tape<'a>) -> Self {
        Typist {
            tape,
            next: Next::Anything,
            owes_more: false,
            text: String::new(),
        }
    }

    pub fn finish(mut self) -> String {
        if self.next == Next::More {
            self.text.push('a');
        }
        let is_open = !self.text.is_empty() && !self.text.ends_with('\n');
        if self.next != Next::Nothing && (is_open || self.owes_more) {
            self.text.push('\n');
        }
        self.text
    }

    /// The text is UTF-8, so the program reads two bytes for a character above 127.
    fn put(&mut self, characters: &[Int], next: Next) -> Vec<Int> {
        let start = self.text.len();
        self.text
            .extend(characters.iter().map(|&it| char::from(it as u8)));
        (self.next, self.owes_more) = (next, self.owes_more && characters.is_empty());
        self.text[start..].bytes().map(Int::from).collect()
    }

    fn number(&mut self, bounds: (Int, Int)) -> Vec<Int> {
        let value = self.tape.choose(Purpose::Number, bounds);
        self.text += match self.next {
            Next::Blank => " ",
            Next::LineEnd => "\n",
            _ => "",
        };
        self.text += &value.to_string();
        (self.next, self.owes_more) = (Next::Blank, false);
        vec![value]
    }

    fn rest_of_line(&mut self, capacity: Int) -> Vec<Int> {
        let mut text = self.tape.text(capacity);
        match (self.next, text.first_mut()) {
            (Next::Blank, Some(first)) => *first = b' '.into(),
            (Next::More, None) => text.push(b'a'.into()),
            _ => {}
        }
        let mut bytes = self.put(&text, Next::LineEnd);
        bytes.truncate(capacity as usize);
        bytes
    }
}

impl Keyboard for Typist<'_, '_> {
    fn answer(&mut self, demand: Demand) -> Vec<Int> {
        let line_end = [Int::from(b'\n')];
        match (demand, self.next) {
            (Demand::IsAtEnd | Demand::IsAtLineEnd, Next::Nothing) => vec![1],
            (Demand::Integer(..) | Demand::Real, Next::Nothing) => vec![0],
            (Demand::Character, Next::Nothing) => vec![END_OF_FILE],
            (_, Next::Nothing) | (Demand::Text(_), Next::LineEnd) => Vec::new(),
            (Demand::Integer(low, high), _) => self.number((low, high)),
            (Demand::Real, _) => self.number(REALS),
            (Demand::LineEnd, Next::More) => self.put(&[b'a'.into(), line_end[0]], Next::Anything),
            (Demand::LineEnd, _) | (Demand::Character, Next::LineEnd) => {
                self.put(&line_end, Next::Anything)
            }
            (Demand::Character, Next::Blank) => self.put(&[b' '.into()], Next::Anything),
            (Demand::Character, _) => {
                let character = self.tape.character().min(b'~'.into());
                self.put(&[character], Next::Anything)
            }
            (Demand::Text(capacity), _) => self.rest_of_line(capacity),
            (Demand::IsAtEnd, _) if self.owes_more => vec![0],
            (Demand::IsAtEnd, _) => {
                self.owes_more = !self.tape.ends();
                if !self.owes_more {
                    self.next = Next::Nothing;
                }
                vec![(!self.owes_more).into()]
            }
            (Demand::IsAtLineEnd, Next::LineEnd) => vec![1],
            (Demand::IsAtLineEnd, Next::More) => vec![0],
            (Demand::IsAtLineEnd, next) => {
                let ends = self.tape.ends();
                self.next = match next {
                    _ if ends => Next::LineEnd,
                    Next::Blank => Next::Blank,
                    _ => Next::More,
                };
                vec![ends.into()]
            }
        }
    }
}
