//! The numbers and CBOR items of `spec/format.md`.

use num_bigint::{BigInt, Sign};

/// A packed stream being written.
#[derive(Clone, Default)]
pub struct Packed {
    pub bytes: Vec<u8>,
    previous_near: i64,
}

impl Packed {
    pub fn nat(&mut self, mut value: usize) {
        while value >= 128 {
            self.bytes.push(128 + (value % 128) as u8);
            value /= 128;
        }
        self.bytes.push(value as u8);
    }

    pub fn int(&mut self, value: BigInt) {
        let folded: BigInt = match value.sign() {
            Sign::Minus => -2 * value - 1,
            _ => 2 * value,
        };
        let digits = folded.magnitude().to_radix_le(128);
        let (last, lower) = digits.split_last().expect("a number has a digit");
        self.bytes.extend(lower.iter().map(|digit| digit + 128));
        self.bytes.push(*last);
    }

    pub fn near(&mut self, code: usize) {
        self.int((code as i64 - self.previous_near).into());
        self.previous_near = code as i64;
    }
}

pub fn head(major_type: u8, value: usize) -> Vec<u8> {
    let (tag, width) = match value {
        0..24 => (value as u8, 0),
        24..0x100 => (24, 1),
        0x100..0x1_0000 => (25, 2),
        _ => (26, 4),
    };
    let digits = (value as u32).to_be_bytes();
    [&[32 * major_type + tag], &digits[4 - width..]].concat()
}

pub fn bytes(content: &[u8]) -> Vec<u8> {
    [&head(2, content.len()), content].concat()
}

pub fn text(content: &str) -> Vec<u8> {
    [&head(3, content.len()), content.as_bytes()].concat()
}

pub fn array(items: &[Vec<u8>]) -> Vec<u8> {
    [head(4, items.len()), items.concat()].concat()
}

/// Decodes pairs of hexadecimal digits, with spaces between them if wanted.
pub fn from_hex(digits: &str) -> Vec<u8> {
    let digits = digits.replace(' ', "");
    let byte = |at: usize| u8::from_str_radix(&digits[at..at + 2], 16).expect("hexadecimal");
    (0..digits.len()).step_by(2).map(byte).collect()
}

pub fn to_hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
