//! The SMT-LIB reader refuses a script or gives a well-formed claim.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for numbers in [&[1][..], &[2, 3]] {
        if let Ok(coverage) = pasver_smtlib::read_queries("input.smt2", bytes, numbers) {
            common::assert_well_formed(&coverage.claim);
        }
    }
});
