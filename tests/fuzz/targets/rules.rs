//! Rule files, in Pascal-F and as events.

#![no_main]

mod common;
mod words;

use libfuzzer_sys::{fuzz_mutator, fuzz_target};

fuzz_target!(|bytes: &[u8]| {
    let roles = std::iter::once("main").chain(std::iter::repeat("rules"));
    let files = roles.zip(bytes.split(|&byte| byte == 0));
    let sources: Vec<_> = files
        .map(|(role, text)| common::source(role, text))
        .collect();
    common::generate(&sources, &[]);
});

fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    words::mutate(data, size, max_size, seed)
});
