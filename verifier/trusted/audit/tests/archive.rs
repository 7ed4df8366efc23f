//! Certificates that releases have written stay good.

use std::fs;
use std::path::{Path, PathBuf};

use pasaudit::{Given, Verdict, audit};

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> {
    folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
}

/// A mismatch means that a statement has changed while the generator has kept its version.
#[test]
fn an_archived_certificate_is_valid_or_named_as_another_generators() {
    let archive = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../tests/archive");
    let is_release = |path: &PathBuf| {
        path.file_name()
            .unwrap()
            .to_string_lossy()
            .starts_with("pasver-")
    };
    let mut count = 0;
    for path in entries(&archive)
        .filter(is_release)
        .flat_map(|release| entries(&release).collect::<Vec<_>>())
        .filter(|path| path.is_file())
    {
        let bytes = fs::read(&path).unwrap();
        assert!(pascheck::check(&bytes).unwrap().open.is_empty(), "{path:?}");
        let verdict = audit(&bytes, Given::default()).verdict;
        assert!(
            matches!(verdict, Verdict::Valid | Verdict::Unconfirmed),
            "{path:?}: {verdict:?}"
        );
        count += 1;
    }
    assert!(count >= 7);
}
