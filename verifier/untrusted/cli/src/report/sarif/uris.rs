//! One URI for each file, however a program or the command line spells its path.

use std::collections::HashMap;
use std::path::{Component, Path, PathBuf};

pub struct Uris {
    /// Code scanning takes a relative URI to start at the root of the repository.
    root: PathBuf,
    known: HashMap<PathBuf, String>,
}

impl Default for Uris {
    fn default() -> Uris {
        let here = resolved(Path::new("."));
        let repository = here.ancestors().find(|it| it.join(".git").exists());
        Uris {
            root: repository.unwrap_or(&here).to_owned(),
            known: HashMap::new(),
        }
    }
}

impl Uris {
    /// Relative if the file lies below the root, and else absolute. Never with `..`.
    pub fn of(&mut self, path: &Path) -> String {
        let uri = || {
            let whole = resolved(path);
            match whole.strip_prefix(&self.root) {
                Ok(within) if within != "" => encoded(within),
                _ => format!("file:///{}", encoded(&whole).trim_start_matches('/')),
            }
        };
        self.known
            .entry(path.to_owned())
            .or_insert_with(uri)
            .clone()
    }
}

/// Links are followed as far as the path exists, since code scanning shows nothing behind one.
fn resolved(path: &Path) -> PathBuf {
    let mut whole = PathBuf::new();
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    for part in absolute.components() {
        match part {
            Component::ParentDir => drop(whole.pop()),
            _ => whole.push(part),
        }
        whole = whole.canonicalize().unwrap_or(whole);
    }
    whole
}

fn encoded(path: &Path) -> String {
    let encode = |&byte: &u8| match byte {
        _ if std::path::is_separator(byte.into()) => "/".to_owned(),
        _ if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) => {
            char::from(byte).to_string()
        }
        _ => format!("%{byte:02X}"),
    };
    path.as_os_str()
        .as_encoded_bytes()
        .iter()
        .map(encode)
        .collect()
}
