//! The `pasaudit` command.

mod arguments;
mod files;

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use arguments::{Arguments, Request};
use files::Files;
use pasaudit::output::{self, Kind};
use pasaudit::{Audit, Given, Program, Report, audit_in_full, render};
use pasver_certificates::Source;
use pasver_syntax::ABSENT;

fn main() -> ExitCode {
    if !pasaudit::arithmetic::is_checked() {
        complain(pasaudit::arithmetic::WARNING);
    }
    let status = match arguments::parse(std::env::args_os().skip(1)) {
        Request::Print(text) => print(&format!("{text}\n")).and(Ok(0)),
        Request::Audit(arguments) => replace_reports(&arguments),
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
    match output::standard().and_then(|mut out| out.write_all(text.as_bytes())) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write to standard output: {error}"))
        }
        _ => Ok(()),
    }
}

/// Older reports go before the work starts, so that none outlasts even an audit that is killed.
fn replace_reports(arguments: &Arguments) -> Result<u8, String> {
    let older = withdraw_reports(arguments)?;
    let status = run(arguments);
    if status.is_err() {
        // The page may have been written before the attestation failed.
        withdraw_reports(arguments)?;
    }
    for path in older.into_iter().filter(|path| !path.exists()) {
        complain(&format!("the older {} is removed", path.display()));
    }
    status
}

/// Returns where there was a report. One that cannot be removed does not keep the others.
fn withdraw_reports(arguments: &Arguments) -> Result<Vec<&PathBuf>, String> {
    let (mut withdrawn, mut failure) = (Vec::new(), None);
    for (paths, kind) in [
        (&arguments.pages, &render::PAGE),
        (&arguments.attestations, &render::ATTESTATION),
    ] {
        for path in paths {
            match output::withdraw(path, kind) {
                Ok(was_there) => withdrawn.extend(was_there.then_some(path)),
                Err(error) => failure = Some(cannot_write(path, &error)),
            }
        }
    }
    failure.map_or(Ok(withdrawn), Err)
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}

fn run(arguments: &Arguments) -> Result<u8, String> {
    if let Some(problem) = &arguments.problem {
        return Err(format!("{problem} (see pasaudit --help)"));
    }
    let (files, name) = (
        &mut Files::default(),
        arguments.certificate.to_string_lossy(),
    );
    let audit = audit(arguments, files);
    let is_read = audit.is_ok();
    let audit = audit.unwrap_or_else(|problem| Report::unreadable(&problem).into());
    let status = audit.report().verdict.status();
    print(&match arguments.as_json {
        true => audit.json(&name),
        false => audit.text(&name),
    })?;
    // Unless every input was read, one of them might be overwritten.
    if !is_read {
        return Ok(status);
    }
    let mut write = |path: &Path, text: &str, kind: &Kind| {
        let written = files.write(path, text, kind);
        written.map_err(|error| cannot_write(path, &error))
    };
    if let Some(path) = arguments.pages.first() {
        let page = audit.html(&file_name(&arguments.certificate));
        write(path, &page, &render::PAGE)?;
    }
    if let Some(path) = arguments.attestations.first() {
        match audit.attestation() {
            Some(statement) => write(path, &statement, &render::ATTESTATION)?,
            None => complain("no attestation is written, as the verdict is not valid"),
        }
    }
    Ok(status)
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

fn audit(arguments: &Arguments, files: &mut Files) -> Result<Audit, String> {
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
    let audit = |given: Given| audit_in_full(&certificate, given, &arguments.demands);
    let Some(source) = &arguments.source else {
        let program = None;
        return Ok(audit(Given { program, rules }));
    };
    // The language is not known yet, and a script may be larger than a program.
    let content = read(source, pasver_smtlib::MAX_SCRIPT_BYTES)?;
    let folder = source.parent().unwrap_or(source);
    let mut includes = |path: &str| {
        let path = folder.join(path);
        files
            .read_include(&path)
            .map_err(|error| match error.kind() {
                io::ErrorKind::NotFound | io::ErrorKind::NotADirectory => ABSENT.to_owned(),
                _ if path.is_dir() => format!("{ABSENT}: {error}"),
                _ => error.to_string(),
            })
    };
    let program = Some(Program {
        name: file_name(source),
        content,
        includes: &mut includes,
    });
    Ok(audit(Given { program, rules }))
}
