//! An assembler, the cases that are written for it, and an oracle.

// Each test program uses its own part of this.
#![allow(dead_code)]

pub mod assemble;
pub mod cases;
pub mod encode;
pub mod expression;
pub mod oracle;
mod tables;

/// The certificate that a text describes.
pub fn certificate(text: &str) -> Vec<u8> {
    assemble::assemble(&expression::parse(text)).unwrap()
}
