//! Inferred clauses, which reach an audit from the certificate.

#![no_main]

mod common;
mod words;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};
use pasver_certificates::{Annotation, Position};

fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    let (program, clauses) = text.split_once('\0').unwrap_or((&text, ""));
    let loop_in = |(line, text): (u32, &str)| {
        let starts = |word| text.trim_start().starts_with(word);
        let column = (text.len() - text.trim_start().len() + 1) as u32;
        let position = Position {
            source: 0,
            line,
            column,
        };
        ["while ", "repeat", "for "]
            .into_iter()
            .any(starts)
            .then_some(position)
    };
    let annotation = Annotation {
        position: (1..)
            .zip(program.lines())
            .find_map(loop_in)
            .unwrap_or_default(),
        text: clauses.to_owned(),
    };
    common::generate(&[common::source("main", program.as_bytes())], &[annotation]);
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    words::mutate(data, size, max_size, seed)
});
