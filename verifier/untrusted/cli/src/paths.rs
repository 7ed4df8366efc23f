//! What paths on the command line mean, and the names of files that it leaves out.

use std::path::{Path, PathBuf};

use pasver_driver::{Files, Program, ProjectChoice, Report, Stop, read_limited};

use crate::arguments::Compiler;

/// The file's name without its extension, then `suffix`, in the current folder.
pub fn named_after(source: &Path, suffix: &str) -> PathBuf {
    let mut name = source.file_stem().unwrap_or_default().to_owned();
    name.push(suffix);
    name.into()
}

pub fn program(
    main: &Path,
    rules: &[PathBuf],
    compiler: &Compiler,
) -> Result<Program, Box<Report>> {
    let mut program = Program::new(main, Files::disk());
    program.rules = rules.to_vec();
    program.compiler.mode = compiler.mode;
    program.compiler.has_long_strings = compiler.long_strings;
    program.compiler.defines = compiler.define.clone();
    program.compiler.unit_paths = compiler.unit_path.clone();
    program.compiler.include_paths = compiler.include_path.clone();
    program.compiler.proves_termination = compiler.termination;
    program.compiler.forbids_leaks = compiler.leaks;
    if compiler.no_project {
        return Ok(program);
    }
    let mut choice = ProjectChoice::default();
    (choice.file, choice.build_mode) = (compiler.project.clone(), compiler.build_mode.clone());
    program.in_project(&choice)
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
