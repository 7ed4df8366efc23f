//! Bytes as people save them, to text.

/// The characters of Windows-1252 at 0x80 to 0x9F; elsewhere it agrees with Latin-1.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// As [`decode_characters`], and ends every line with LF.
pub fn decode(bytes: &[u8]) -> String {
    with_line_feeds(decode_characters(bytes))
}

/// The text with every line ended by LF.
pub fn with_line_feeds(text: String) -> String {
    match text.contains('\r') {
        // A file converted twice ends its lines with CR CR LF.
        true => text
            .replace("\r\r\n", "\n")
            .replace("\r\n", "\n")
            .replace('\r', "\n"),
        false => text,
    }
}

/// Decodes UTF-8, UTF-16, UTF-32 or else Windows-1252, and drops the byte-order mark and a final
/// Ctrl-Z. Line ends stay as they are.
///
/// A broken UTF-16 or UTF-32 unit becomes U+FFFD, which only a comment may hold.
pub fn decode_characters(bytes: &[u8]) -> String {
    let mut text = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, ..] => utf32(bytes, u32::from_be_bytes),
        [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => utf16(bytes, u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => utf16(bytes, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => match str::from_utf8(rest) {
            Ok(text) => text.to_owned(),
            Err(_) => rest.iter().map(|&byte| windows_1252(byte)).collect(),
        },
    };
    let end = text.trim_end_matches(['\u{1a}', '\r', '\n']).len();
    if let Some(offset) = text[end..].find('\u{1a}') {
        text.truncate(end + offset);
    }
    let marks = text.len() - text.trim_start_matches('\u{feff}').len();
    text.drain(..marks);
    text
}

fn windows_1252(byte: u8) -> char {
    let special = byte
        .checked_sub(0x80)
        .and_then(|index| WINDOWS_1252.chars().nth(index.into()));
    special.unwrap_or(char::from(byte))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let (pairs, rest) = bytes.as_chunks();
    let units = pairs.iter().map(|&pair| unit(pair));
    with_leftover(char::decode_utf16(units).map(Result::ok), rest)
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let (quads, rest) = bytes.as_chunks();
    with_leftover(quads.iter().map(|&quad| char::from_u32(unit(quad))), rest)
}

fn with_leftover(characters: impl Iterator<Item = Option<char>>, leftover: &[u8]) -> String {
    let is_cut_short = !matches!(leftover, [] | [0x1A]);
    let all = characters.chain(is_cut_short.then_some(None));
    all.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let text = "a{é€}\nb\n";
        let little = text.encode_utf16().flat_map(u16::to_le_bytes);
        let big = text.encode_utf16().flat_map(u16::to_be_bytes);
        let forms: [Vec<u8>; 8] = [
            text.into(),
            format!("\u{feff}{text}").into(),
            b"a{\xe9\x80}\r\nb\r\n\x1a".to_vec(),
            b"a{\xe9\x80}\rb\r".to_vec(),
            [0xFF, 0xFE].into_iter().chain(little.clone()).collect(),
            [0xFE, 0xFF].into_iter().chain(big.clone()).collect(),
            little.collect(),
            big.collect(),
        ];
        for bytes in forms {
            assert_eq!(decode(&bytes), text, "{bytes:?}");
        }
    }

    #[test]
    fn a_control_z_in_the_middle_hides_nothing() {
        assert_eq!(decode(b"a\x1ab"), "a\u{1a}b");
    }
}
