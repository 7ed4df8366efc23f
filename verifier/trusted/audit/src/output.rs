//! Writing a file whole or not at all, and only in place of a file of the same kind.
//!
//! A kind is told by content, as a name proves nothing. An empty file is of every kind.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

/// As many symbolic links in a row as Linux follows.
const MAX_LINKS: usize = 40;

/// A kind of file that a command writes.
pub struct Kind {
    /// What a message calls one, with its article.
    pub name: &'static str,
    /// How many of a file's first bytes `recognises` gets.
    pub examined_bytes: u64,
    /// Whether a file that starts with these bytes is one.
    pub recognises: fn(&[u8]) -> bool,
}

/// What is at a path.
#[derive(PartialEq)]
enum Found {
    /// No file, or an empty one.
    Nothing,
    /// A pipe, or a device such as a terminal. Renaming would replace it instead of writing to it.
    Stream,
    OwnKind,
    Other,
}

fn examine(path: &Path, kind: &Kind) -> io::Result<Found> {
    let metadata = match fs::metadata(path) {
        Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Found::Nothing),
        other => other?,
    };
    #[cfg(unix)]
    if std::os::unix::fs::FileTypeExt::is_block_device(&metadata.file_type()) {
        return Ok(Found::Other);
    }
    if !metadata.is_file() {
        return Ok(Found::Stream);
    }
    let mut start = Vec::new();
    File::open(path)?
        .take(kind.examined_bytes)
        .read_to_end(&mut start)?;
    Ok(match &start[..] {
        [] => Found::Nothing,
        start if (kind.recognises)(start) => Found::OwnKind,
        _ => Found::Other,
    })
}

/// Where a path leads, even if no file is there yet. A link itself is never replaced.
fn destination(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else {
            break;
        };
        path.set_file_name(target);
    }
    path
}

/// Standard output. Rust's own handle reports success if it is not open for writing.
#[cfg(unix)]
pub fn standard() -> io::Result<File> {
    let copy = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned();
    copy.map(File::from)
}

/// Standard output.
#[cfg(not(unix))]
pub fn standard() -> io::Result<io::Stdout> {
    Ok(io::stdout())
}

/// Whether two paths lead to one existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// Writes the file, unless that would destroy one of another kind.
pub fn write(path: &Path, bytes: &[u8], kind: &Kind) -> io::Result<()> {
    match examine(path, kind)? {
        Found::Stream => fs::write(path, bytes),
        Found::Nothing | Found::OwnKind => put(&destination(path), bytes, File::sync_data),
        Found::Other => Err(io::Error::other(format!(
            "it exists, and is not {}; remove it, or choose another name",
            kind.name
        ))),
    }
}

/// Removes the file if it is of this kind, and returns whether it was.
pub fn withdraw(path: &Path, kind: &Kind) -> io::Result<bool> {
    if examine(path, kind)? != Found::OwnKind {
        return Ok(false);
    }
    // In a read-only folder the file may still be emptied.
    fs::remove_file(destination(path)).or_else(|_| fs::write(path, ""))?;
    Ok(true)
}

/// Puts a file at the path in one step, whatever is there, and does not wait for the disk.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    put(path, bytes, |_| Ok(()))
}

fn put(path: &Path, bytes: &[u8], settle: fn(&File) -> io::Result<()>) -> io::Result<()> {
    static DRAFTS: AtomicU64 = AtomicU64::new(0);
    let (draft, mut file) = loop {
        let (process, number) = (std::process::id(), DRAFTS.fetch_add(1, Ordering::Relaxed));
        let draft = path.with_file_name(format!(".pasver-{process}-{number}.part"));
        match File::create_new(&draft) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
            created => break (draft, created?),
        }
    };
    file.write_all(bytes)
        .and_then(|()| settle(&file))
        .and_then(|()| fs::rename(&draft, path))
        .inspect_err(|_| drop(fs::remove_file(&draft)))
}
