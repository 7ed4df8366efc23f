//! Between `file:` URIs and paths.

use std::path::{Component, Path, PathBuf};

/// None unless the URI names a file of this computer.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (scheme, rest) = uri.split_once(':')?;
    let path = match rest.strip_prefix("//") {
        _ if !scheme.eq_ignore_ascii_case("file") => return None,
        Some(rest) => rest.strip_prefix("localhost").unwrap_or(rest),
        None => rest,
    };
    Some(from_bytes(decoded(path))).filter(|it| it.is_absolute())
}

/// The part after the last slash, for any scheme.
pub fn last_name(uri: &str) -> String {
    let name = decoded(uri.split('?').next().unwrap_or_default());
    let name = String::from_utf8_lossy(&name);
    name.rsplit(['/', '\\', ':'])
        .next()
        .unwrap_or_default()
        .to_owned()
}

pub fn from_path(path: &Path) -> String {
    let mut parts = Vec::new();
    for part in path.components() {
        match part {
            Component::RootDir | Component::CurDir => {}
            Component::ParentDir => drop(parts.pop()),
            _ => parts.push(part.as_os_str().as_encoded_bytes()),
        }
    }
    let encoded = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"-._~/".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!(
        "file:///{}",
        String::from_iter(parts.join(&b'/').iter().map(encoded))
    )
}

/// A `%` that starts no escape stands for itself.
fn decoded(text: &str) -> Vec<u8> {
    let mut pieces = text.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        let digits = piece.get(..2).filter(|it| !it.starts_with('+'));
        let (byte, rest) = match digits.and_then(|it| u8::from_str_radix(it, 16).ok()) {
            Some(byte) => (byte, &piece[2..]),
            None => (b'%', piece),
        };
        bytes.push(byte);
        bytes.extend(rest.bytes());
    }
    bytes
}

#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

/// A drive's letter follows a slash.
#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes)
        .trim_start_matches('/')
        .into()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_of_a_file_gives_its_path() {
        for uri in [
            "file:///a%20b/%C3%A9%.pas",
            "file:///a b/é%25.pas",
            "FILE://localhost/a%20b/%c3%a9%25.pas",
            "file:/a%20b/é%.pas",
        ] {
            assert_eq!(to_path(uri), Some("/a b/é%.pas".into()), "{uri}");
        }
        for uri in ["untitled:Untitled-1", "file://server/p.pas", "file:", ""] {
            assert_eq!(to_path(uri), None, "{uri}");
        }
        let path = Path::new("/a b/c/../é#.pas");
        assert_eq!(from_path(path), "file:///a%20b/%C3%A9%23.pas");
    }
}
