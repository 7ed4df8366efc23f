//! What paths on the command line mean, and the names of files that it leaves out.

use std::path::{Path, PathBuf};

use pasver_driver::{Files, Program, Stop, read_limited};

/// The file's name without its extension, then `suffix`, in the current folder.
pub fn named_after(source: &Path, suffix: &str) -> PathBuf {
    let mut name = source.file_stem().unwrap_or_default().to_owned();
    name.push(suffix);
    name.into()
}

pub fn program(main: &Path, rules: &[PathBuf]) -> Program {
    let mut program = Program::new(main, Files::disk());
    program.rules = rules.to_vec();
    program
}

/// The name for messages, and the content. `-` is standard input.
pub fn read(path: &Path, limit: usize) -> Result<(&Path, Vec<u8>), Stop> {
    let file = Some(path).filter(|&path| path != "-");
    let name = file.unwrap_or(Path::new("stdin"));
    let bytes = read_limited(file, limit).map_err(|cause| {
        Stop::rejected("io", format!("cannot read `{}`: {cause}", name.display()))
    })?;
    Ok((name, bytes))
}
