//! Cutting bytes, as they arrive, into pieces of text that hold whole commands.
//!
//! The pieces read as they would if all the bytes cut so far had come at once.

use pasver_syntax::decode_characters;

use crate::MAX_SCRIPT_BYTES;

/// What the last byte was part of.
#[derive(Clone, Copy, Default, PartialEq)]
enum Within {
    #[default]
    Code,
    /// A string or a quoted symbol, which this byte ends.
    Quotes(u8),
    Comment,
    CommentAfterReturn,
    /// A comment with text after a carriage return. What follows decides where it ends.
    DoubtfulComment,
    /// The blanks after the line feed of such a comment. Any text here has it refused.
    AfterDoubtfulComment,
    /// Text that only the end of the input settles: UTF-16, UTF-32, or what follows a Ctrl-Z.
    Remainder,
}

#[derive(Default)]
pub struct Stream {
    pub bytes: Vec<u8>,
    pub is_closed: bool,
    /// The bytes before this offset have been handed out.
    pub cut: usize,
    scanned: usize,
    within: Within,
    depth: usize,
    has_utf8: bool,
    has_windows_1252: bool,
}

/// Whole commands.
#[derive(Default)]
pub struct Piece {
    pub text: String,
    /// An offset in the text, and why none of it may be read.
    pub refusal: Option<(usize, String)>,
}

impl Stream {
    /// The next piece, if one is complete.
    pub fn piece(&mut self) -> Option<Piece> {
        if self.bytes.len() > MAX_SCRIPT_BYTES {
            let message =
                format!("the script is larger than the limit of {MAX_SCRIPT_BYTES} bytes");
            let (text, refusal) = (String::new(), Some((0, message)));
            return Some(Piece { text, refusal });
        }
        let end = match self.is_closed {
            true => self.bytes.len(),
            false => self.scan(),
        };
        if end == self.cut {
            return None;
        }
        let bytes = &self.bytes[self.cut..end];
        let text = match self.cut {
            0 => decode_characters(bytes),
            // The blanks keep later bytes from being taken for the mark of an encoding.
            _ => decode_characters(&[b"  ", bytes].concat()).split_off(2),
        };
        if !bytes.is_ascii() {
            let is_utf8 = str::from_utf8(bytes).is_ok();
            self.has_utf8 |= is_utf8;
            self.has_windows_1252 |= !is_utf8;
        }
        // UTF-16 and UTF-32 have zero bytes, and can hold one script in the comments of another.
        let is_whole = self.cut == 0 && self.is_closed;
        let is_plain = || !is_whole || bytes.windows(9).any(|word| word == b"check-sat");
        let refusal = if bytes.contains(&0) && is_plain() {
            let message = "the script mixes zero bytes with plain text, so solvers may read it in \
                different ways; save it as UTF-8, without U+0000";
            Some((text.find('\0').unwrap_or(0), message.to_owned()))
        } else if self.has_utf8 && self.has_windows_1252 {
            let at = text.find(|c: char| !c.is_ascii()).unwrap_or(0);
            Some((
                at,
                "the script mixes UTF-8 with another encoding".to_owned(),
            ))
        } else {
            self.cut = end;
            None
        };
        Some(Piece { text, refusal })
    }

    /// Passes the new bytes, and returns the last offset that lies between commands.
    fn scan(&mut self) -> usize {
        use Within::*;
        match self.bytes[..] {
            [] | [_] => return 0,
            [0 | 0xFE | 0xFF, ..] | [_, 0, ..] => self.within = Remainder,
            _ => {}
        }
        let mut end = self.cut;
        for (offset, &byte) in self.bytes.iter().enumerate().skip(self.scanned) {
            let is_text = !byte.is_ascii_whitespace();
            self.within = match (self.within, byte) {
                (Code, b'"' | b'|') => Quotes(byte),
                (Code, b';') => Comment,
                (Quotes(last), _) if byte == last => Code,
                (Quotes(last), _) => Quotes(last),
                (_, 0x1A) => Remainder,
                (Comment | CommentAfterReturn, b'\n') => Code,
                (Comment, b'\r') => CommentAfterReturn,
                (CommentAfterReturn, _) if is_text => DoubtfulComment,
                (DoubtfulComment, b'\n') => AfterDoubtfulComment,
                (AfterDoubtfulComment, _) if is_text => return offset + 1,
                (same, _) => same,
            };
            match (self.within, byte) {
                (Code, b'(') => self.depth += 1,
                (Code, b')') => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            if self.within == Code && self.depth == 0 && matches!(byte, b')' | b'\n') {
                end = offset + 1;
            }
        }
        self.scanned = self.bytes.len();
        end
    }
}
