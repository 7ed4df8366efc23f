//! Reads Free Pascal files, and prints for each its errors and caveats, or `ok`.
//!
//!     read [-Mmode] [-dNAME] [-FiFOLDER] [--tree] FILE…

use pasver_fpc_syntax::limits::STACK_BYTES;
use pasver_fpc_syntax::{Mode, Options, read};
use pasver_syntax::{Role, Sources, Span};
use std::path::Path;
use std::process::ExitCode;

fn main() -> ExitCode {
    let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
    let outcome = thread.spawn(run).expect("a thread").join();
    match outcome.expect("the reader does not panic") {
        Ok(true) => ExitCode::SUCCESS,
        Ok(false) => ExitCode::FAILURE,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}

/// Says whether every file was read without an error.
fn run() -> Result<bool, String> {
    let mut options = Options::default();
    let (mut shows_tree, mut is_all_read) = (false, true);
    for argument in std::env::args().skip(1) {
        if let Some(name) = argument.strip_prefix("-M") {
            options.mode = Mode::named(name).ok_or(format!("`{name}` is no mode"))?;
        } else if let Some(name) = argument.strip_prefix("-d") {
            options.defines.push(name.to_owned());
        } else if let Some(folder) = argument.strip_prefix("-Fi") {
            options.include_paths.push(folder.to_owned());
        } else if argument == "--tree" {
            shows_tree = true;
        } else {
            is_all_read &= report(Path::new(&argument), &options, shows_tree)?;
        }
    }
    Ok(is_all_read)
}

fn report(path: &Path, options: &Options, shows_tree: bool) -> Result<bool, String> {
    let shown = path.display();
    let bytes = std::fs::read(path).map_err(|error| format!("{shown}: {error}"))?;
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let mut sources = Sources::default();
    let file = sources.add(Role::Main, &name, bytes);
    let mut loader =
        |name: &str| std::fs::read(path.with_file_name(name)).map_err(|error| error.to_string());
    let reading = read(&mut sources, file, &mut loader, options);
    let place = |span: Span| {
        let at = sources.locate(span);
        format!(
            "{}:{}:{}",
            sources.files()[at.file].path,
            at.line,
            at.column
        )
    };
    for error in &reading.errors {
        println!("{shown}\terror\t{}\t{}", place(error.span), error.message);
    }
    for caveat in &reading.caveats {
        let (kind, name) = (caveat.kind, &caveat.name);
        println!("{shown}\tcaveat\t{}\t{kind:?} {name}", place(caveat.span));
    }
    if reading.errors.is_empty() {
        println!("{shown}\tok");
    }
    if shows_tree {
        println!("{:#?}", reading.module);
    }
    Ok(reading.errors.is_empty())
}
