//! The `pascheck` command. It reads its inputs and writes to standard output, and nothing else.

#![forbid(unsafe_code)]

mod inputs;
mod outcome;

use std::io::{ErrorKind, Write};
#[cfg(unix)]
use std::os::fd::AsFd;
use std::path::PathBuf;
use std::process::ExitCode;

use outcome::Outcome;

const USAGE: &str = "\
Checks the proofs in certificates, and prints the digest of each one's statement.

Usage: pascheck [--expect DIGEST] [--json] CERTIFICATE...

  CERTIFICATE      a file, a folder to search for .pcert files, or - for standard input
  --expect DIGEST  accept only the statement with this SHA-256, in hexadecimal
  --json           print one JSON object a line, for each certificate
  -h, --help       print this text
  -V, --version    print the version

Exit status: 0 if every certificate is valid and complete; 2 if one is unreadable, of an
unknown version or past a limit; otherwise 1.

Example: pascheck --expect \"$(cat pump.digest)\" pump.pcert";

fn main() -> ExitCode {
    ExitCode::from(run().unwrap_or_else(|problem| {
        let _ = writeln!(
            std::io::stderr(),
            "pascheck: {problem} (see pascheck --help)"
        );
        2
    }))
}

/// A reader that has gone away does not change the verdict. A report that is lost does.
fn print(line: &str) -> Result<(), String> {
    let out = std::io::Result::Ok(std::io::stdout());
    // That handle reports success if standard output is not open for writing.
    #[cfg(unix)]
    let out = out.and_then(|it| it.as_fd().try_clone_to_owned().map(std::fs::File::from));
    match out.and_then(|mut out| out.write_all(format!("{line}\n").as_bytes())) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(format!("cannot write: {error}"))
        }
        _ => Ok(()),
    }
}

fn run() -> Result<u8, String> {
    let (mut paths, mut expected, mut as_json) = (Vec::new(), None, false);
    let mut arguments = std::env::args_os().skip(1);
    while let Some(argument) = arguments.next() {
        match &*argument.to_string_lossy() {
            "-h" | "--help" => return print(USAGE).and(Ok(0)),
            "-V" | "--version" => return print(pascheck::VERSION).and(Ok(0)),
            "--json" => as_json = true,
            "--expect" => {
                let digest = arguments.next().unwrap_or_default();
                pin(&mut expected, &digest.to_string_lossy())?;
            }
            flag if let Some(digest) = flag.strip_prefix("--expect=") => {
                pin(&mut expected, digest)?
            }
            "--" => paths.extend(arguments.by_ref().map(PathBuf::from)),
            flag if flag.starts_with('-') && flag != "-" => {
                return Err(format!("unknown option {flag:?}"));
            }
            _ => paths.push(PathBuf::from(argument)),
        }
    }
    let mut worst = None;
    for (path, bytes) in paths.iter().flat_map(|path| inputs::read_all(path)) {
        let outcome = Outcome::of(&path, bytes, expected.as_deref());
        print(&if as_json {
            outcome.json()
        } else {
            outcome.text()
        })?;
        worst = worst.max(Some(outcome.status));
    }
    worst.ok_or("no certificate is named".to_owned())
}

fn pin(expected: &mut Option<String>, digest: &str) -> Result<(), String> {
    let is_digest = digest.len() == 64 && digest.bytes().all(|byte| byte.is_ascii_hexdigit());
    match expected.replace(digest.to_ascii_lowercase()) {
        None if is_digest => Ok(()),
        _ => Err("--expect takes one digest of 64 hexadecimal digits".to_owned()),
    }
}
