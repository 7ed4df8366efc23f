//! Taking bytes from a pipe, in portions that end at each `(reset)`.

use std::io::{self, ErrorKind, Read};

const RESET: &[u8] = b"(reset)";
/// What a pipe holds.
const BUFFER_BYTES: usize = 1 << 16;

pub struct Portions<'a> {
    source: &'a mut dyn Read,
    buffer: Vec<u8>,
    unread: std::ops::Range<usize>,
}

impl<'a> Portions<'a> {
    pub fn new(source: &'a mut dyn Read) -> Portions<'a> {
        Portions {
            source,
            buffer: vec![0; BUFFER_BYTES],
            unread: 0..0,
        }
    }

    pub fn must_wait(&self) -> bool {
        self.unread.is_empty()
    }

    /// It is empty at the end of the input.
    pub fn next(&mut self) -> io::Result<&[u8]> {
        while self.unread.is_empty() {
            match self.source.read(&mut self.buffer) {
                Ok(0) => break,
                Ok(count) => self.unread = 0..count,
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        let rest = &self.buffer[self.unread.clone()];
        let reset = rest.windows(RESET.len()).position(|word| word == RESET);
        let length = reset.map_or(rest.len(), |start| start + RESET.len());
        self.unread.start += length;
        Ok(&rest[..length])
    }
}
