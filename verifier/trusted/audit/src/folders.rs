//! Folders of units and includes, as a certificate records them.

use std::path::{Component, Path, PathBuf};

/// The way to a folder from that of the main file, so that no absolute path enters a certificate.
pub fn seen_from(main: &Path, folder: &Path) -> String {
    let whole = |path: &Path| {
        let path = Path::new(".").join(path);
        path.canonicalize()
            .or_else(|_| std::path::absolute(&path))
            .unwrap_or(path)
    };
    let (start, end) = (whole(main.parent().unwrap_or(Path::new(""))), whole(folder));
    let shared = start
        .components()
        .zip(end.components())
        .take_while(|(a, b)| a == b)
        .count();
    let upward = start
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir);
    let way: PathBuf = upward.chain(end.components().skip(shared)).collect();
    match way.to_string_lossy().into_owned() {
        way if way.is_empty() => ".".to_owned(),
        way => way,
    }
}

/// Whether a file that is named from the main file's folder lies outside it, by its name alone.
/// The name is a path, or what a certificate records for one.
pub fn is_outside(name: &str) -> bool {
    let descend = |depth: usize, part| match part {
        Component::Normal(_) => Some(depth + 1),
        Component::CurDir => Some(depth),
        Component::ParentDir => depth.checked_sub(1),
        Component::RootDir | Component::Prefix(_) => None,
    };
    let mut parts = Path::new(name).components();
    name.starts_with(&pasver_syntax::recorded_name("/")) || parts.try_fold(0, descend).is_none()
}
