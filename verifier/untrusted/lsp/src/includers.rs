//! Which program or unit is verified for an open file.

use std::path::{Path, PathBuf};

use crate::documents::{Document, Documents, FileId, read_saved};
use crate::options::Options;

/// Files with these endings are never verified by themselves.
const FRAGMENTS: [&str; 3] = ["inc", "rules", "events"];
const SOURCES: [&str; 7] = ["pas", "pp", "lpr", "dpr", "pf", "p", "inc"];
/// How far the search goes: through includes of includes, and in files and folders for each of those.
const DEEPEST: usize = 4;
const MOST_FILES: usize = 500;
const MOST_FOLDERS: usize = 50;

fn has_ending(path: &Path, endings: &[&str]) -> bool {
    let ending = path.extension().unwrap_or_default();
    endings.iter().any(|it| ending.eq_ignore_ascii_case(it))
}

/// Whether the first word outside comments starts a program or a unit.
pub fn has_heading(mut text: &str) -> bool {
    loop {
        text = text.trim_start();
        let mut comments = [("{", "}"), ("(*", "*)"), ("//", "\n")].into_iter();
        let Some((_, closer)) = comments.find(|it| text.starts_with(it.0)) else {
            let word = text
                .split(|it: char| !it.is_alphanumeric() && it != '_')
                .next();
            let is_word = |it| word.is_some_and(|word| word.eq_ignore_ascii_case(it));
            return ["program", "unit", "library"].into_iter().any(is_word);
        };
        text = text.split_once(closer).map_or("", |it| it.1);
    }
}

/// The document itself, or what includes it. For a fragment that nothing nearby includes, that is
/// taken to be the main file of its project, if it has one.
pub fn main_file(document: &Document, documents: &Documents, options: &Options) -> Option<PathBuf> {
    let mut path = document.path.clone();
    if has_heading(&document.text.plain) {
        return Some(path);
    }
    let mut rules = options.paths(&options.rules, &path).into_iter();
    if rules.any(|it| FileId::of(&it) == FileId::of(&path)) {
        return None;
    }
    for _ in 0..DEEPEST {
        match includer(&path, documents) {
            Some((outer, true)) => return Some(outer),
            Some((outer, false)) => path = outer,
            None => break,
        }
    }
    match has_ending(&path, &FRAGMENTS) {
        true => {
            options
                .program(&path, documents.files.clone())
                .ok()?
                .project?
                .main
        }
        // A Free Pascal program needs no heading.
        false => Some(path),
    }
}

/// An open file that includes this one, or else the nearest on the disk; and whether it has a heading.
fn includer(path: &Path, documents: &Documents) -> Option<(PathBuf, bool)> {
    let name = path.file_name()?.to_string_lossy().to_lowercase();
    let open = documents.all().map(|it| it.1.path.clone());
    let folders = folders_near(path).into_iter();
    let saved = folders
        .flat_map(|it| entries(&it))
        .filter(|it| has_ending(it, &SOURCES));
    let own = FileId::of(path);
    open.chain(saved.take(MOST_FILES)).find_map(|other| {
        let id = Some(FileId::of(&other)).filter(|it| *it != own)?;
        let text = match documents.get(&id) {
            Some(document) => document.text.plain.clone(),
            None => pasver_syntax::decode(&read_saved(&other)?),
        };
        includes(&text, &name).then(|| (other, has_heading(&text)))
    })
}

/// Its own, and for a fragment also the one above and those beside it.
fn folders_near(path: &Path) -> Vec<PathBuf> {
    let mut folders = Vec::from_iter(path.parent().map(Path::to_owned));
    if let Some(above) = path
        .ancestors()
        .nth(2)
        .filter(|_| has_ending(path, &FRAGMENTS))
    {
        folders.push(above.to_owned());
        let beside = entries(above)
            .into_iter()
            .filter(|it| it.is_dir() && !path.starts_with(it));
        folders.extend(beside.take(MOST_FOLDERS));
    }
    folders
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let found = folder.read_dir().into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(found.map(|it| it.path()));
    paths.sort();
    paths
}

/// Whether a directive names a file of this name, in whatever folder.
fn includes(text: &str, name: &str) -> bool {
    let names_it = |directive: &str| {
        let (word, argument) = directive.split_once([' ', '\t', ':'])?;
        let is_include = ["i", "include"]
            .iter()
            .any(|it| word.eq_ignore_ascii_case(it));
        let argument = argument
            .split(['}', '*', '\n'])
            .next()
            .filter(|_| is_include)?;
        let written = argument
            .trim()
            .trim_matches(['\'', '"'])
            .rsplit(['/', '\\'])
            .next()?;
        let rest = name.strip_prefix(&written.to_lowercase())?;
        Some(["", ".inc", ".pp", ".pas"].contains(&rest))
    };
    text.split('$').skip(1).any(|it| names_it(it) == Some(true))
}
