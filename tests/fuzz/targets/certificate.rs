//! The checker never panics, and lets nothing pass that the oracle can falsify.

#![no_main]

#[allow(dead_code)]
#[path = "../../../checker/tests/support/oracle.rs"]
mod oracle;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use pascheck::Certificate;

fuzz_target!(|bytes: &[u8]| {
    let _ = pascheck::check(bytes);
    assert_eq!(oracle::unsoundness(bytes), None);
});

// Most changes of length break the envelope, so usually change one stream and mend its head.
fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    match with_changed_stream(&data[..size], seed as usize) {
        Some(changed) if changed.len() <= max_size => {
            data[..changed.len()].copy_from_slice(&changed);
            changed.len()
        }
        _ => fuzzer_mutate(data, size, max_size),
    }
});

fn with_changed_stream(file: &[u8], seed: usize) -> Option<Vec<u8>> {
    let certificate = Certificate::read(file).ok()?;
    let unit = certificate.units.last()?;
    let [tables, items] = unit.statement;
    let [proof_tables, goals] = unit.proof;
    let stream = *[tables, items, proof_tables, proof_tables, goals, goals].get(seed % 7)?;
    let start = stream.as_ptr().addr() - file.as_ptr().addr();
    let mut changed = [stream, &[0; 32]].concat();
    let room = changed.len();
    let length = fuzzer_mutate(&mut changed, stream.len(), room);
    let before = &file[..start - head(stream.len())?.len()];
    let after = &file[start + stream.len()..];
    Some([before, &head(length)?, &changed[..length], after].concat())
}

/// The CBOR head of a byte string.
fn head(length: usize) -> Option<Vec<u8>> {
    Some(match u16::try_from(length).ok()?.to_be_bytes() {
        [0, low @ 0..24] => vec![0x40 + low],
        [0, low] => vec![0x58, low],
        [high, low] => vec![0x59, high, low],
    })
}
