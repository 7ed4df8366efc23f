//! Where sources come from: memory, the disk, or memory laid over the disk.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};

use pasver_syntax::ABSENT;
use pasver_syntax::limits::MAX_SOURCE_BYTES;

/// The files that a program may consist of.
#[derive(Clone, Debug)]
pub struct Files {
    texts: BTreeMap<PathBuf, Vec<u8>>,
    has_disk: bool,
}

impl Files {
    /// The files on the disk.
    pub fn disk() -> Files {
        Files {
            texts: BTreeMap::new(),
            has_disk: true,
        }
    }

    /// No files. Nothing is read from the disk, whatever a program includes.
    pub fn memory() -> Files {
        Files {
            texts: BTreeMap::new(),
            has_disk: false,
        }
    }

    /// Puts a text at a path, as for an editor's unsaved buffer. It hides a file that is there,
    /// however a program spells its path.
    pub fn insert(&mut self, path: impl AsRef<Path>, text: impl Into<Vec<u8>>) {
        self.texts.insert(self.key(path.as_ref()), text.into());
    }

    /// Takes back a text that was inserted.
    pub fn remove(&mut self, path: impl AsRef<Path>) {
        self.texts.remove(&self.key(path.as_ref()));
    }

    /// One spelling for each file. On the disk, links are followed as far as the path exists.
    pub(crate) fn key(&self, path: &Path) -> PathBuf {
        let real = |start: &Path| {
            let resolved = Path::new(".").join(start).canonicalize().ok()?;
            Some(resolved.join(path.strip_prefix(start).ok()?))
        };
        let resolved = path.ancestors().filter(|_| self.has_disk).find_map(real);
        without_dots(resolved.as_deref().unwrap_or(path))
    }

    fn in_memory(&self, path: &Path) -> Option<&Vec<u8>> {
        match self.texts.is_empty() {
            true => None,
            false => self.texts.get(&self.key(path)),
        }
    }

    /// Whether the path leads to a pipe, a device or a folder.
    pub(crate) fn is_special(&self, path: &Path) -> bool {
        let is_on_disk = self.has_disk && self.in_memory(path).is_none();
        is_on_disk && fs::metadata(path).is_ok_and(|found| !found.is_file())
    }

    pub(crate) fn has(&self, path: &Path) -> bool {
        self.in_memory(path).is_some() || self.has_disk && path.exists()
    }

    /// What a folder on the disk holds, in order.
    pub(crate) fn list(&self, folder: &Path) -> Vec<PathBuf> {
        let entries = self
            .has_disk
            .then(|| fs::read_dir(Path::new(".").join(folder)).ok());
        let entries = entries.flatten().into_iter().flatten().flatten();
        let mut paths = Vec::from_iter(entries.map(|it| folder.join(it.file_name())));
        paths.sort();
        paths
    }

    /// An error is the cause alone.
    pub(crate) fn read(&self, path: &Path) -> Result<Vec<u8>, String> {
        match self.in_memory(path) {
            Some(text) => Ok(text.clone()),
            None if self.has_disk => read_limited(Some(path), MAX_SOURCE_BYTES),
            None => Err(ABSENT.to_owned()),
        }
    }
}

pub(crate) fn without_dots(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if plain.file_name().is_some() => drop(plain.pop()),
            _ => plain.push(part),
        }
    }
    plain
}

/// The files that a run has asked for, and what it got.
#[derive(Clone, Debug, Default)]
pub struct Snapshot {
    /// A file that could not be read has no digest.
    seen: Vec<(PathBuf, Option<blake3::Hash>)>,
}

impl Snapshot {
    pub(crate) fn read(&mut self, files: &Files, path: &Path) -> Result<Vec<u8>, String> {
        let bytes = files.read(path);
        self.seen
            .push((path.to_owned(), bytes.as_deref().ok().map(blake3::hash)));
        bytes
    }

    pub(crate) fn extend(&mut self, other: &Snapshot) {
        self.seen.extend_from_slice(&other.seen);
    }

    /// Whether one of those files has changed, appeared or gone.
    pub fn is_outdated(&self, files: &Files) -> bool {
        self.seen.iter().any(|(path, digest)| {
            // A pipe can be read only once.
            !files.is_special(path) && files.read(path).as_deref().ok().map(blake3::hash) != *digest
        })
    }
}

/// An error's text without the system's number.
pub fn cause(error: &io::Error) -> String {
    if matches!(
        error.kind(),
        io::ErrorKind::NotFound | io::ErrorKind::NotADirectory
    ) {
        return ABSENT.to_owned();
    }
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

/// Reads a file, or standard input, and no more of it than the limit allows. An error is the cause
/// alone.
pub fn read_limited(path: Option<&Path>, limit: usize) -> Result<Vec<u8>, String> {
    let too_large = || format!("it is larger than the limit of {} MiB", limit >> 20);
    let size = path
        .and_then(|path| fs::metadata(path).ok())
        .map_or(0, |it| it.len());
    if size > limit as u64 {
        return Err(too_large());
    }
    let source: Box<dyn Read> = match path {
        Some(path) => Box::new(File::open(path).map_err(|error| cause(&error))?),
        None => Box::new(io::stdin()),
    };
    let mut bytes = Vec::with_capacity(size as usize);
    let read = source.take(limit as u64 + 1).read_to_end(&mut bytes);
    match read.map_err(|error| cause(&error))? > limit {
        true => Err(too_large()),
        false => Ok(bytes),
    }
}
