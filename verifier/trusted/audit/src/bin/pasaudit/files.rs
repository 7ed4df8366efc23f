//! Reading within a limit, and writing over nothing that was read.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use pasaudit::output::{self, Kind, is_same_file};
use pasver_syntax::limits::MAX_SOURCE_BYTES;

/// Remembers each file that it has touched, so that no report replaces one.
#[derive(Default)]
pub struct Files {
    touched: Vec<PathBuf>,
}

impl Files {
    /// `-` is standard input.
    pub fn read(&mut self, path: &Path, limit: usize) -> io::Result<Vec<u8>> {
        let too_large = || {
            Err(io::Error::other(format!(
                "it is larger than the limit of {} MiB",
                limit >> 20
            )))
        };
        let input: Box<dyn Read> = match path == "-" {
            true => Box::new(io::stdin()),
            false if fs::metadata(path)?.len() > limit as u64 => return too_large(),
            false => Box::new(File::open(path)?),
        };
        let mut bytes = Vec::new();
        if input.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
            return too_large();
        }
        self.touched.extend(path.canonicalize());
        Ok(bytes)
    }

    /// A program must not make the audit wait on a pipe or a device.
    pub fn read_include(&mut self, path: &Path) -> io::Result<Vec<u8>> {
        match fs::metadata(path)?.is_file() {
            true => self.read(&path.canonicalize()?, MAX_SOURCE_BYTES),
            false => Err(io::Error::other("it is not a regular file")),
        }
    }

    pub fn write(&mut self, path: &Path, text: &str, kind: &Kind) -> io::Result<()> {
        let is_touched = self.touched.iter().any(|it| is_same_file(it, path));
        if is_touched && path.is_file() {
            return Err(io::Error::other(
                "this audit already reads or writes that file",
            ));
        }
        output::write(path, text.as_bytes(), kind)?;
        self.touched.push(path.to_owned());
        Ok(())
    }
}
