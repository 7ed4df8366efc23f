//! Offsets and positions in a text, and from one text to a later one.

use std::ops::Range as Offsets;

use crate::protocol::{Position, Range};

const BYTE_ORDER_MARK: char = '\u{feff}';

/// The unit in which the client counts columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    #[default]
    Utf16,
    Utf32,
}

impl Encoding {
    pub fn named(name: &str) -> Option<Encoding> {
        let all = [Encoding::Utf8, Encoding::Utf16, Encoding::Utf32];
        all.into_iter().find(|it| it.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Encoding::Utf8 => "utf-8",
            Encoding::Utf16 => "utf-16",
            Encoding::Utf32 => "utf-32",
        }
    }

    fn width(self, character: char) -> u32 {
        match self {
            Encoding::Utf8 => character.len_utf8() as u32,
            Encoding::Utf16 => character.len_utf16() as u32,
            Encoding::Utf32 => 1,
        }
    }
}

/// A text as the verifier reads it, with what is needed to speak of it as the client does.
#[derive(Clone)]
pub struct Text {
    /// With LF line ends, and no byte-order mark.
    pub plain: String,
    /// Whether the client's text starts with that mark, which then takes a column.
    pub has_mark: bool,
    pub line_end: &'static str,
    line_starts: Vec<usize>,
}

impl Text {
    pub fn new(text: &str) -> Text {
        let unmarked = text.strip_prefix(BYTE_ORDER_MARK);
        let plain = unmarked
            .unwrap_or(text)
            .replace("\r\n", "\n")
            .replace('\r', "\n");
        let after_line_ends = plain.match_indices('\n').map(|it| it.0 + 1);
        Text {
            has_mark: unmarked.is_some(),
            line_end: if text.contains("\r\n") { "\r\n" } else { "\n" },
            line_starts: [0].into_iter().chain(after_line_ends).collect(),
            plain,
        }
    }

    pub fn edited(&self, range: Range, new: &str, encoding: Encoding) -> Text {
        let [start, end] = [range.start, range.end].map(|it| self.offset(it, encoding));
        let text = [&self.plain[..start], new, &self.plain[end.max(start)..]].concat();
        Text {
            has_mark: self.has_mark,
            line_end: self.line_end,
            ..Text::new(&text)
        }
    }

    fn first_column(&self, line: usize, encoding: Encoding) -> u32 {
        u32::from(self.has_mark && line == 0) * encoding.width(BYTE_ORDER_MARK)
    }

    pub fn position(&self, offset: usize, encoding: Encoding) -> Position {
        let offset = self.plain.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&it| it <= offset) - 1;
        let before = self.plain[self.line_starts[line]..offset].chars();
        let width: u32 = before.map(|it| encoding.width(it)).sum();
        Position {
            line: line as u32,
            character: self.first_column(line, encoding) + width,
        }
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, position: Position, encoding: Encoding) -> usize {
        let line = position.line as usize;
        let Some(&start) = self.line_starts.get(line) else {
            return self.plain.len();
        };
        let mut column = self.first_column(line, encoding);
        let mut is_past = |character| {
            column += encoding.width(character);
            character == '\n' || column > position.character
        };
        let found = self.plain[start..].char_indices().find(|it| is_past(it.1));
        found.map_or(self.plain.len(), |it| start + it.0)
    }
}

/// What two texts have in common at their starts and at their ends. Nothing between has a counterpart.
#[derive(Clone, Copy)]
pub struct Shift {
    prefix: usize,
    /// Where the common end starts in each.
    old_suffix: usize,
    new_suffix: usize,
}

impl Shift {
    pub fn between(old: &str, new: &str) -> Shift {
        let (old, new) = (old.as_bytes(), new.as_bytes());
        let prefix = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let ends = old[prefix..].iter().rev().zip(new[prefix..].iter().rev());
        let suffix = ends.take_while(|(a, b)| a == b).count();
        let mut shift = Shift {
            prefix,
            old_suffix: old.len() - suffix,
            new_suffix: new.len() - suffix,
        };
        // A new line may start as the old one does that it pushes down. Take whole lines for the change.
        while shift.prefix > 0
            && old[shift.prefix - 1] != b'\n'
            && !shift.is_none()
            && old[shift.old_suffix - 1] == new[shift.new_suffix - 1]
        {
            shift.prefix -= 1;
            shift.old_suffix -= 1;
            shift.new_suffix -= 1;
        }
        shift
    }

    /// Whether the texts are equal.
    pub fn is_none(self) -> bool {
        self.prefix == self.old_suffix && self.prefix == self.new_suffix
    }

    pub fn reversed(self) -> Shift {
        Shift {
            old_suffix: self.new_suffix,
            new_suffix: self.old_suffix,
            ..self
        }
    }

    /// Where a stretch of the old text is in the new, unless the change touches it.
    pub fn apply(self, old: Offsets<usize>) -> Option<Offsets<usize>> {
        let moved = |offset| offset - self.old_suffix + self.new_suffix;
        match old.start >= self.old_suffix {
            true => Some(moved(old.start)..moved(old.end)),
            false => (old.end <= self.prefix).then_some(old),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_are_counted_in_the_clients_units() {
        let text = Text::new("\u{feff}é😀x\r\ny\rz");
        let at = |line, character| Position { line, character };
        let x = text.plain.find('x').unwrap();
        for (encoding, column) in [
            (Encoding::Utf8, 9),
            (Encoding::Utf16, 4),
            (Encoding::Utf32, 3),
        ] {
            assert_eq!(text.position(x, encoding), at(0, column));
            assert_eq!(text.offset(at(0, column), encoding), x);
            assert_eq!(text.offset(at(0, u32::MAX), encoding), x + 1);
            assert_eq!(&text.plain[text.offset(at(2, 0), encoding)..], "z");
            assert_eq!(text.offset(at(9, 0), encoding), text.plain.len());
        }
    }

    #[test]
    fn only_untouched_text_keeps_a_place() {
        let shift = Shift::between("a := 1; b := 2; c := 3", "a := 1; bb := 22; c := 3");
        assert_eq!(shift.apply(0..6), Some(0..6));
        assert_eq!(shift.apply(8..14), None);
        assert_eq!(shift.apply(16..22), Some(18..24));
        assert_eq!(shift.reversed().apply(18..24), Some(16..22));
        let pushed = Shift::between("\nprocedure P;", "\nprocedure Q;\nprocedure P;");
        assert_eq!(pushed.apply(1..12), Some(14..25));
    }
}
