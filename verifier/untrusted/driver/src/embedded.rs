//! Telling the user when a certificate gives away a file from outside the program's folder.

use std::collections::BTreeSet;
use std::path::Path;

use pasver_syntax::Role;

use crate::files::Files;
use crate::finding::{Finding, Severity};
use crate::texts::Texts;

/// One notice for all such includes and units. A link counts as the file that it leads to.
pub fn notice(texts: &Texts, files: &Files) -> Option<Finding> {
    let folder = files.key(texts.paths[0].parent().unwrap_or(Path::new("")));
    let is_outside = |path: &Path| match files.key(path).strip_prefix(&folder) {
        Ok(rest) => rest.starts_with("..") || rest.has_root(),
        Err(_) => true,
    };
    let sources = texts.sources.files().iter().zip(&texts.paths);
    let outside = sources.filter(|(file, path)| file.role == Role::Include && is_outside(path));
    let names = BTreeSet::from_iter(outside.map(|(_, path)| format!("`{}`", path.display())));
    let list = Vec::from_iter(names).join(", ");
    let message = format!("the certificate embeds text from outside the program's folder: {list}");
    (!list.is_empty()).then(|| Finding {
        help: Some("whoever gets the certificate can read all of it".to_owned()),
        ..Finding::new(Severity::Note, "embedded", None, message)
    })
}
