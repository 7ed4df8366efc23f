//! The SMT-LIB reader refuses a script or gives a well-formed claim.

#![no_main]

mod common;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Ok(script) = pasver_smtlib::read("input.smt2", bytes) {
        common::assert_well_formed(&script.claim);
    }
});
