//! Encodings in which the second byte of a character can look like a brace.

use pasver_syntax::{Diagnostic, Location, Sources, Span};

/// Each with the test for a first byte.
type Encoding = (&'static str, fn(u8) -> bool);

const ENCODINGS: [Encoding; 2] = [
    (
        "Shift-JIS",
        |byte| matches!(byte, 0x81..=0x9F | 0xE0..=0xFC),
    ),
    ("GBK or Big5", |byte| matches!(byte, 0x81..=0xFE)),
];

/// Replaces the syntax errors that follow such a byte in a comment by one that names the encoding.
pub fn blame(sources: &Sources, errors: &mut Vec<Diagnostic>) {
    for (index, file) in sources.files().iter().enumerate() {
        let is_here = |it: &Diagnostic| it.kind == "syntax" && sources.range(it.span).0 == index;
        let bytes = &file.bytes;
        if !errors.iter().any(is_here) || bytes.contains(&0) || str::from_utf8(bytes).is_ok() {
            continue;
        }
        let found = |&(name, is_first): &Encoding| Some((name, false_brace(bytes, is_first)?));
        let Some((name, offset)) = ENCODINGS.iter().find_map(found) else {
            continue;
        };
        // The file was read as Windows-1252, which has a character for each byte.
        let line = bytes[..offset].split(|&byte| byte == b'\n').count() as u32;
        let column = bytes[..=offset]
            .iter()
            .rev()
            .take_while(|&&it| it != b'\n')
            .count() as u32;
        let Some(Span { start, .. }) = sources.span_at(Location {
            file: index,
            line,
            column,
        }) else {
            continue;
        };
        let follows = |it: &Diagnostic| is_here(it) && it.span.end > start;
        let Some(first) = errors.iter().position(follows) else {
            continue;
        };
        let brace = char::from(bytes[offset]);
        let message = format!(
            "the file seems to be in {name}, and half of a character in this comment reads as `{brace}`"
        );
        let error = Diagnostic::new(
            "syntax",
            Span {
                start,
                end: start + 1,
            },
            message,
        );
        errors.retain(|it| !follows(it));
        errors.insert(first, error.help("save the file as UTF-8"));
    }
}

/// The first second byte that is a brace within `{ … }`, if the whole text makes sense in the encoding.
fn false_brace(bytes: &[u8], is_first: fn(u8) -> bool) -> Option<usize> {
    let (mut at, mut closer, mut found) = (0, None::<&[u8]>, None);
    while let rest @ [byte, ..] = &bytes[at..] {
        at += 1;
        match (closer, rest) {
            (Some(end), [_, second @ (0x40..=0x7E | 0x80..=0xFE), ..]) if is_first(*byte) => {
                found = found.or((end == b"}" && b"{}".contains(second)).then_some(at));
                at += 1;
            }
            _ if is_first(*byte) => return None,
            (Some(b"}"), [b'{', ..]) | (None, [b'}' | 0x80.., ..]) => return None,
            (Some(end), _) if rest.starts_with(end) => closer = None,
            (None, [b'{', ..]) => closer = Some(b"}"),
            (None, [b'(', b'*', ..]) => closer = Some(b"*)"),
            (None, [b'/', b'/', ..]) => closer = Some(b"\n"),
            (None, [b'\'', ..]) => closer = Some(b"'"),
            _ => {}
        }
    }
    found.filter(|_| closer.is_none_or(|end| end == b"\n"))
}
