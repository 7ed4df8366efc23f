//! Finding and reading the certificates that an argument names.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use pascheck::MAX_FILE_BYTES;

/// Yields at least one entry: a folder that is empty or cannot be listed is an error.
pub fn read_all(path: &Path) -> impl Iterator<Item = (PathBuf, io::Result<Vec<u8>>)> {
    let is_folder = path != "-" && path.is_dir();
    let found = if is_folder {
        search(path)
    } else {
        Ok(vec![path.to_owned()])
    };
    let (files, failure) = match found {
        Ok(files) => (files, None),
        Err(error) => (Vec::new(), Some((path.to_owned(), Err(error)))),
    };
    let contents = files.into_iter().map(move |file| {
        // A pipe or a device that nobody asked for could block for ever.
        let is_special = is_folder && file.exists() && !file.is_file();
        let refusal = is_special.then(|| Err(io::Error::other("this is not a regular file")));
        (file.clone(), refusal.unwrap_or_else(|| read(&file)))
    });
    contents.chain(failure)
}

fn search(root: &Path) -> io::Result<Vec<PathBuf>> {
    let (mut files, mut folders) = (Vec::new(), vec![root.to_owned()]);
    let mut seen = BTreeSet::new();
    while let Some(folder) = folders.pop() {
        // Links can lead back to a folder that has been searched.
        if !seen.insert(folder.canonicalize()?) {
            continue;
        }
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            let extension = path.extension().unwrap_or_default();
            if path.is_dir() {
                folders.push(path);
            } else if extension.eq_ignore_ascii_case("pcert") {
                files.push(path);
            }
        }
    }
    files.sort_unstable();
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
