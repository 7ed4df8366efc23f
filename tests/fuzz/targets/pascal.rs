//! The Pascal-F parser, its checks and the VC generator.

#![no_main]

mod common;
mod words;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fuzz_target!(|bytes: &[u8]| common::generate(&[common::source("main", bytes)], &[]));

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    words::mutate(data, size, max_size, seed)
});
