//! Reading sources, and writing files whole or not at all.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use pasver_syntax::limits::MAX_SOURCE_BYTES;
use pasver_syntax::{Loader, Role, Sources};
use pasver_vcgen::{Input, NamedFile};

/// An error's text without the system's number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or(&text).to_owned()
}

/// The message for a file that could not be read or written.
pub fn cannot(verb: &str, path: &Path, cause: &str) -> String {
    format!("cannot {verb} `{}`: {cause}", path.display())
}

/// Reads a file, or standard input, and no more of it than the limit allows.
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

fn read_source(path: &Path) -> Result<Vec<u8>, String> {
    read_limited(Some(path), MAX_SOURCE_BYTES)
}

/// Whether something other than a regular file is at the path.
fn is_special(path: &Path) -> bool {
    fs::metadata(path).is_ok_and(|found| !found.is_file())
}

fn beside(main: &Path, path: &str) -> PathBuf {
    main.parent().unwrap_or(Path::new("")).join(path)
}

/// Reads sources, and remembers what it found so that `--watch` can tell when that changes.
#[derive(Default)]
pub struct Reader {
    /// A file that could not be read has no digest.
    seen: Vec<(PathBuf, Option<blake3::Hash>)>,
}

impl Reader {
    fn note(&mut self, path: &Path, bytes: Option<&[u8]>) {
        self.seen.push((path.to_owned(), bytes.map(blake3::hash)));
    }

    /// A program and its rule files. An error is a whole message.
    pub fn input(&mut self, main: &Path, rules: &[PathBuf]) -> Result<Input, String> {
        Ok(Input {
            main: self.named(main)?,
            rules: rules
                .iter()
                .map(|path| self.named(path))
                .collect::<Result<_, _>>()?,
            ..Input::default()
        })
    }

    /// A certificate knows such a file by its name alone.
    fn named(&mut self, path: &Path) -> Result<NamedFile, String> {
        let bytes = read_source(path);
        self.note(path, bytes.as_deref().ok());
        let bytes = bytes.map_err(|cause| cannot("read", path, &cause))?;
        let name = path
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned();
        Ok(NamedFile { name, bytes })
    }

    /// Reads the files that the program at `main` includes.
    pub fn includes(&mut self, main: &Path) -> impl Loader {
        move |path: &str| {
            let path = beside(main, path);
            // Opening a pipe or a terminal would wait for ever.
            if is_special(&path) {
                return Err("it is not a regular file".to_owned());
            }
            let bytes = read_source(&path);
            self.note(&path, bytes.as_deref().ok());
            bytes
        }
    }

    pub fn is_outdated(&self) -> bool {
        self.seen.iter().any(|(path, digest)| {
            // A pipe can be read only once.
            !is_special(path) && read_source(path).ok().map(|bytes| blake3::hash(&bytes)) != *digest
        })
    }
}

/// The path of each of the sources, as the user would write it.
pub fn paths_of(sources: &Sources, main: &Path, rules: &[PathBuf]) -> Vec<PathBuf> {
    let mut rules = rules.iter();
    let path = |file: &pasver_syntax::File| match file.role {
        Role::Main => main.to_owned(),
        Role::Include => beside(main, &file.path),
        Role::Rules => rules
            .next()
            .cloned()
            .unwrap_or_else(|| file.path.clone().into()),
        Role::Annotation(_) => file.path.clone().into(),
    };
    sources.files().iter().map(path).collect()
}

/// The file's name without its extension, then `suffix`, in the current folder.
pub fn named_after(source: &Path, suffix: &str) -> PathBuf {
    let mut name = source.file_stem().unwrap_or_default().to_owned();
    name.push(suffix);
    name.into()
}

/// Whether two paths lead to one existing file.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    matches!((a.canonicalize(), b.canonicalize()), (Ok(a), Ok(b)) if a == b)
}

/// Replaces the file in one step, so that no reader and no crash sees half of it.
/// An error is a whole message.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), String> {
    // Renaming would replace a device such as /dev/null, or a link, instead of writing to it.
    let written = match is_special(path) {
        true => fs::write(path, bytes),
        false => replace(
            &path.canonicalize().unwrap_or_else(|_| path.to_owned()),
            bytes,
        ),
    };
    written.map_err(|error| cannot("write", path, &cause(&error)))
}

/// An error is a whole message.
pub fn make_folder(path: &Path) -> Result<(), String> {
    fs::create_dir_all(path).map_err(|error| cannot("write", path, &cause(&error)))
}

/// Puts a new file at the path in one step, whatever is there.
pub fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let folder = path
        .parent()
        .filter(|folder| *folder != "")
        .unwrap_or(Path::new("."));
    // Unlike a temporary file's own permissions, those of `create_new` follow the umask.
    let mut draft = tempfile::Builder::new()
        .prefix(".pasver-")
        .make_in(folder, |path| File::create_new(path))?;
    draft.write_all(bytes)?;
    draft
        .persist(path)
        .map(drop)
        .map_err(|failure| failure.error)
}
