//! Changing a text by whole words and lines, which gets past the parser far more often than bytes.

use libfuzzer_sys::fuzzer_mutate;

pub fn mutate(data: &mut [u8], size: usize, max_size: usize, seed: u32) -> usize {
    match changed(&data[..size], seed) {
        Some(text) if text.len() <= max_size => {
            data[..text.len()].copy_from_slice(&text);
            text.len()
        }
        _ => fuzzer_mutate(data, size, max_size),
    }
}

fn changed(text: &[u8], seed: u32) -> Option<Vec<u8>> {
    let mut state = u64::from(seed);
    let mut below = |bound: usize| {
        state = state
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        ((state >> 33) as usize).checked_rem(bound)
    };
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric();
    let mut parts: Vec<&[u8]> = match below(4)? {
        0 => return None,
        1 => text.split_inclusive(|byte| b";\n".contains(byte)).collect(),
        _ => text.chunk_by(|a, b| is_word(a) && is_word(b)).collect(),
    };
    let (at, other) = (below(parts.len())?, below(parts.len())?);
    let words: Vec<usize> = (0..parts.len())
        .filter(|&at| is_word(&parts[at][0]))
        .collect();
    let word = words.get(below(words.len().max(1))?).copied().unwrap_or(at);
    match below(6)? {
        0 => drop(parts.remove(at)),
        1 => parts.insert(at, parts[other]),
        2 => parts[word] = [&b"0"[..], b"-1", b"32767", b"32768", b"0.5", b"true"][below(6)?],
        _ => parts[word] = parts[*words.get(below(words.len())?)?],
    }
    Some(parts.concat())
}
