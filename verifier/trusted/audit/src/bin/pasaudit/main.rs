//! The `pasaudit` command.

mod arguments;
mod files;

use std::io::{self, ErrorKind, Write};
use std::path::Path;
use std::process::ExitCode;

use arguments::{Arguments, Request};
use files::Files;
use pasaudit::{Given, Program, Report, render};
use pasver_certificates::Source;

fn main() -> ExitCode {
    let status = match arguments::parse(std::env::args_os().skip(1)) {
        Ok(Request::Print(text)) => print(&format!("{text}\n")).and(Ok(0)),
        Ok(Request::Audit(arguments)) => run(&arguments),
        Err(problem) => Err(format!("{problem} (see pasaudit --help)")),
    };
    ExitCode::from(status.unwrap_or_else(|problem| {
        complain(&problem);
        2
    }))
}

fn complain(problem: &str) {
    let _ = writeln!(io::stderr(), "pasaudit: {}", render::visible(problem));
}

/// A reader that has gone away does not change the verdict. A report that is lost does.
fn print(text: &str) -> Result<(), String> {
    match io::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write: {error}"))
        }
        _ => Ok(()),
    }
}

fn run(arguments: &Arguments) -> Result<u8, String> {
    let (files, name) = (
        &mut Files::default(),
        arguments.certificate.to_string_lossy(),
    );
    let report = audit(arguments, files);
    let is_read = report.is_ok();
    let report = report.unwrap_or_else(|problem| Report::unreadable(&problem));
    let render = if arguments.as_json {
        render::json
    } else {
        render::text
    };
    print(&render(&name, &report))?;
    // Unless every input was read, one of them might be overwritten.
    if !is_read {
        return Ok(report.verdict.status());
    }
    let mut write = |path: &Path, text: &str| {
        let written = files.write(path, text);
        written.map_err(|error| format!("cannot write {}: {error}", path.display()))
    };
    if let Some(path) = &arguments.html {
        write(
            path,
            &render::html(&file_name(&arguments.certificate), &report),
        )?;
    }
    if let Some(path) = &arguments.attestation {
        match render::attestation(&report) {
            Some(statement) => write(path, &statement)?,
            None => complain("no attestation is written, as the verdict is not valid"),
        }
    }
    Ok(report.verdict.status())
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

fn audit(arguments: &Arguments, files: &mut Files) -> Result<Report, String> {
    let mut read = |path: &Path, limit: usize| {
        let bytes = files.read(path, limit);
        bytes.map_err(|error| format!("cannot read {}: {error}", path.display()))
    };
    let certificate = read(&arguments.certificate, pascheck::MAX_FILE_BYTES)?;
    let mut rules = Vec::new();
    for path in &arguments.rules {
        let (role, name, content) = (
            "rules".to_owned(),
            file_name(path),
            read(path, pasver_syntax::limits::MAX_SOURCE_BYTES)?,
        );
        rules.push(Source {
            role,
            name,
            content,
        });
    }
    let Some(source) = &arguments.source else {
        let program = None;
        return Ok(pasaudit::audit(&certificate, Given { program, rules }));
    };
    // The language is not known yet, and a script may be larger than a program.
    let content = read(source, pasver_smtlib::MAX_SCRIPT_BYTES)?;
    let folder = source.parent().unwrap_or(source);
    let mut includes = |path: &str| {
        let bytes = files.read_include(&folder.join(path));
        bytes.map_err(|error| error.to_string())
    };
    let program = Some(Program {
        name: file_name(source),
        content,
        includes: &mut includes,
    });
    Ok(pasaudit::audit(&certificate, Given { program, rules }))
}
