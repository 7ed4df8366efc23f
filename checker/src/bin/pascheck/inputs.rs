//! Finding and reading the certificates that an argument names.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use pascheck::MAX_FILE_BYTES;

/// Yields at least one entry: a folder that is empty or cannot be listed is an error.
pub fn read_all(path: &Path) -> impl Iterator<Item = (PathBuf, io::Result<Vec<u8>>)> {
    let found = if path != "-" && path.is_dir() {
        search(path)
    } else {
        Ok(vec![path.to_owned()])
    };
    let (files, failure) = match found {
        Ok(files) => (files, None),
        Err(error) => (Vec::new(), Some((path.to_owned(), Err(error)))),
    };
    let contents = files.into_iter().map(|file| (file.clone(), read(&file)));
    contents.chain(failure)
}

fn search(root: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut folders, mut seen) = (Vec::new(), vec![root.to_owned()], Vec::new());
    while let Some(folder) = folders.pop() {
        // Links can lead back to a folder that has been searched.
        let real = folder.canonicalize()?;
        let Err(place) = seen.binary_search(&real) else {
            continue;
        };
        seen.insert(place, real);
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            if path.is_dir() {
                folders.push(path);
            } else if path
                .extension()
                .is_some_and(|e| e.eq_ignore_ascii_case("pcert"))
            {
                files.push(path);
            }
        }
    }
    files.sort();
    if files.is_empty() {
        return Err(io::Error::other("the folder holds no .pcert file"));
    }
    Ok(files)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let (limit, mut bytes) = (MAX_FILE_BYTES as u64, Vec::new());
    if path == "-" {
        io::stdin().take(limit + 1).read_to_end(&mut bytes)?;
    } else if fs::metadata(path)?.len() <= limit {
        File::open(path)?.take(limit + 1).read_to_end(&mut bytes)?;
    } else {
        return Err(io::Error::other("the file is larger than 1 GiB"));
    }
    Ok(bytes)
}
