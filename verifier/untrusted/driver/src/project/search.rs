//! Finding the project that a source belongs to.

use std::path::{Path, PathBuf};

use super::{Build, CONFIGURATION, ProjectChoice, Reader, folder_of, has_extension};

const SOURCE_EXTENSIONS: [&str; 5] = ["pas", "pp", "lpr", "dpr", "inc"];

type Found = Result<Option<(PathBuf, Build)>, String>;

pub(super) fn project(reader: &mut Reader, source: &Path, choice: &ProjectChoice) -> Found {
    let build_mode = choice.build_mode.as_deref();
    if has_extension(source, "lpi") {
        if choice.file.as_ref().is_some_and(|it| it != source) {
            return Err(format!("`{}` is a project itself", source.display()));
        }
        let build = reader.build(source, build_mode)?;
        return match build.main {
            Some(_) => Ok(Some((source.to_owned(), build))),
            None => Err(format!("`{}` names no main file", source.display())),
        };
    }
    if has_extension(source, "pf") {
        return Ok(None);
    }
    if let Some(file) = &choice.file {
        return Ok(Some((file.clone(), reader.build(file, build_mode)?)));
    }
    let is_pascal = is_source(source);
    for folder in folders_above(reader, source)
        .into_iter()
        .filter(|_| is_pascal)
    {
        if let Some(file) = lazarus_project(reader, &folder, source)? {
            return Ok(Some((file.clone(), reader.build(&file, build_mode)?)));
        }
        let file = folder.join(CONFIGURATION);
        if reader.files.has(&file) {
            return Ok(Some((file.clone(), reader.build(&file, build_mode)?)));
        }
    }
    match build_mode {
        Some(_) => Err(format!("no Lazarus project holds `{}`", source.display())),
        None => Ok(None),
    }
}

pub(super) fn is_source(path: &Path) -> bool {
    SOURCE_EXTENSIONS.iter().any(|it| has_extension(path, it))
}

/// The source's folder and those above it, up to the top of its repository. Each is spelt from the
/// source's own path.
fn folders_above(reader: &Reader, source: &Path) -> Vec<PathBuf> {
    let mut folders = vec![folder_of(source).to_owned()];
    for _ in reader.files.key(folder_of(source)).ancestors().skip(1) {
        let last = &folders[folders.len() - 1];
        if reader.files.has(&last.join(".git")) {
            break;
        }
        folders.push(match last.file_name() {
            Some(_) => folder_of(last).to_owned(),
            None => last.join(".."),
        });
    }
    folders
}

/// The project in a folder that has the best claim to the source: as its main file, as a file that it
/// lists, or as one in a folder that it searches. The name decides between equal claims.
fn lazarus_project(
    reader: &mut Reader,
    folder: &Path,
    source: &Path,
) -> Result<Option<PathBuf>, String> {
    let files = reader.files;
    let (wanted, wanted_folder) = (files.key(source), files.key(folder_of(source)));
    let name = source.file_name().unwrap_or_default().to_string_lossy();
    let mut claims = Vec::new();
    for file in files.list(folder) {
        if !has_extension(&file, "lpi") {
            continue;
        }
        let build = match reader.build(&file, None) {
            Ok(build) => build,
            // A broken project of some other program is no concern of this one.
            Err(error) if reader.text(&file).is_ok_and(|it| it.contains(&*name)) => {
                return Err(error);
            }
            Err(_) => continue,
        };
        let mut searched = build.unit_paths.iter().chain(&build.include_paths);
        let grounds = [
            build.main.is_some_and(|it| files.key(&it) == wanted),
            build.members.iter().any(|it| files.key(it) == wanted),
            searched.any(|it| files.key(it) == wanted_folder),
        ];
        claims.extend(grounds.iter().position(|&it| it).map(|rank| (rank, file)));
    }
    Ok(claims.into_iter().min().map(|it| it.1))
}
