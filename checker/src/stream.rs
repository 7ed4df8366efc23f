//! Reading bytes: the subset of CBOR in the envelope, and the numbers of the packed streams.

use alloc::vec::Vec;

use num_bigint::{BigInt, BigUint};

use crate::error::Fault::{Limit, Malformed};
use crate::error::Result;
use crate::limits::MAX_NUMBER_BITS;
use crate::terms::{Ref, Terms};

pub(crate) struct Stream<'a> {
    pub rest: &'a [u8],
    previous_near: i64,
}

impl<'a> Stream<'a> {
    pub fn new(rest: &'a [u8]) -> Self {
        let previous_near = 0;
        Stream {
            rest,
            previous_near,
        }
    }

    pub fn finish(&self) -> Result {
        Malformed.unless(self.rest.is_empty(), "bytes are left over")
    }

    fn take(&mut self, length: usize) -> Result<&'a [u8]> {
        let split = self.rest.split_at_checked(length);
        let (taken, rest) = split.ok_or(Malformed.because("the data ends too early"))?;
        self.rest = rest;
        Ok(taken)
    }

    /// Reads `count` things, each at least a byte long, into `list`.
    pub fn repeat<T>(
        &mut self,
        count: usize,
        list: &mut Vec<T>,
        mut read: impl FnMut(&mut Self) -> Result<T>,
    ) -> Result {
        Malformed.unless(count <= self.rest.len(), "a count exceeds the data")?;
        for _ in 0..count {
            list.push(read(self)?);
        }
        Ok(())
    }
}

/// CBOR. No argument that a certificate may hold needs more than four bytes.
impl<'a> Stream<'a> {
    fn head(&mut self, major_type: u8) -> Result<u32> {
        let initial = self.take(1)?[0];
        Malformed.unless(initial >> 5 == major_type, "a CBOR item has the wrong type")?;
        let (width, least) = match initial & 31 {
            small @ 0..24 => return Ok(small.into()),
            24 => (1, 24),
            25 => (2, 1 << 8),
            26 => (4, 1 << 16),
            _ => return Err(Malformed.because("a CBOR head is too wide or indefinite")),
        };
        let digits = self.take(width)?.iter();
        let value = digits.fold(0, |value, &digit| value * 256 + u32::from(digit));
        Malformed.unless(value >= least, "a CBOR head is not the shortest")?;
        Ok(value)
    }

    pub fn uint(&mut self) -> Result<u32> {
        self.head(0)
    }

    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let length = self.head(2)?;
        self.take(length as usize)
    }

    pub fn text(&mut self) -> Result<&'a str> {
        let length = self.head(3)?;
        str::from_utf8(self.take(length as usize)?).or(Err(Malformed.because("text is not UTF-8")))
    }

    pub fn array_length(&mut self) -> Result<usize> {
        Ok(self.head(4)? as usize)
    }

    pub fn tuple(&mut self, length: usize) -> Result {
        Malformed.unless(
            self.array_length()? == length,
            "a CBOR array has the wrong length",
        )
    }

    pub fn array<T>(&mut self, read: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let (count, mut list) = (self.array_length()?, Vec::new());
        self.repeat(count, &mut list, read)?;
        Ok(list)
    }
}

/// Packed numbers.
impl<'a> Stream<'a> {
    /// The bytes of one number, lowest digit first.
    fn digits(&mut self) -> Result<&'a [u8]> {
        let last = self.rest.iter().position(|&byte| byte < 128);
        let last = last.ok_or(Malformed.because("a number is cut short"))?;
        Malformed.unless(last == 0 || self.rest[last] != 0, "a number is overlong")?;
        self.take(last + 1)
    }

    pub fn nat(&mut self) -> Result<u32> {
        let value = word(self.digits()?).and_then(|value| u32::try_from(value).ok());
        value.ok_or(Malformed.because("an index or count is too large"))
    }

    /// A `nat` that indexes a table of this length.
    pub fn index(&mut self, length: usize) -> Result<u32> {
        let index = self.nat()?;
        Malformed.unless((index as usize) < length, "an index is out of range")?;
        Ok(index)
    }

    /// An `int` that is a difference of two `nat`s.
    pub fn difference(&mut self) -> Result<i64> {
        let value = word(self.digits()?).map(unfold_sign);
        value.ok_or(Malformed.because("a difference is too large"))
    }

    pub fn int(&mut self) -> Result<BigInt> {
        let digits = self.digits()?;
        if let Some(value) = word(digits) {
            return Ok(unfold_sign(value).into());
        }
        let lower_bits = 7 * (digits.len() as u64 - 1);
        Limit.unless(lower_bits <= MAX_NUMBER_BITS, "a number is too wide")?;
        let digits: Vec<u8> = digits.iter().map(|byte| byte & 127).collect();
        let folded = BigUint::from_radix_le(&digits, 128).expect("each digit is below 128");
        let half = BigInt::from(&folded >> 1);
        within_width(if folded.bit(0) { !half } else { half })
    }

    pub fn near(&mut self, terms: &Terms) -> Result<Ref> {
        self.previous_near += self.difference()?;
        let reference = terms.reference(self.previous_near)?;
        Malformed.unless(terms.is_closed(reference), "a cited term is not closed")?;
        Ok(reference)
    }

    pub fn literal(&mut self, terms: &Terms) -> Result<Ref> {
        let literal = self.near(terms)?;
        Malformed.unless(terms.is_literal(literal), "a literal is not Boolean")?;
        Ok(literal)
    }
}

/// The value of up to 56 bits of digits.
fn word(digits: &[u8]) -> Option<i64> {
    let append = |value: i64, &byte: &u8| value * 128 + i64::from(byte & 127);
    (digits.len() <= 8).then(|| digits.iter().rev().fold(0, append))
}

fn unfold_sign(folded: i64) -> i64 {
    if folded % 2 == 1 {
        !(folded / 2)
    } else {
        folded / 2
    }
}

pub(crate) fn within_width(value: BigInt) -> Result<BigInt> {
    Limit.unless(value.bits() <= MAX_NUMBER_BITS, "a number is too wide")?;
    Ok(value)
}
