//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

pub const USAGE: &str = "\
Checks a certificate's proofs, regenerates its statement from the source, and compares.

Usage: pasaudit [OPTIONS] CERTIFICATE [SOURCE]

  CERTIFICATE         a .pcert file, or - for standard input
  SOURCE              your copy of the program or script (default: the embedded text)
  --rules FILE        your copy of a rule file; repeat it, in the order given to pasver
  --json              print the report as one JSON object
  --html FILE         also write the report as a page, with the source annotated
  --attestation FILE  if the verdict is valid, write an in-toto Statement of it
  -h, --help          print this text
  -V, --version       print the version

Exit status: 0 if the certificate is valid, complete and the source's; 1 if it is invalid,
incomplete or not the source's; 2 if a file cannot be read or written, or if another version
made a statement that this one does not reproduce.

Example: pasaudit pump.pcert src/pump.pf --html pump.html";

pub enum Request {
    Print(&'static str),
    Audit(Arguments),
}

#[derive(Default)]
pub struct Arguments {
    pub certificate: PathBuf,
    pub source: Option<PathBuf>,
    pub rules: Vec<PathBuf>,
    pub as_json: bool,
    pub html: Option<PathBuf>,
    pub attestation: Option<PathBuf>,
}

pub fn parse(mut words: impl Iterator<Item = OsString>) -> Result<Request, String> {
    let (mut arguments, mut paths) = (Arguments::default(), Vec::new());
    while let Some(word) = words.next() {
        let Some(text) = word
            .to_str()
            .filter(|text| text.starts_with('-') && *text != "-")
        else {
            paths.push(PathBuf::from(word));
            continue;
        };
        let (flag, attached) = match text.split_once('=') {
            Some((flag, value)) => (flag, Some(OsString::from(value))),
            None => (text, None),
        };
        let mut file = || {
            let next = || {
                words
                    .next()
                    .filter(|word| !word.as_encoded_bytes().starts_with(b"-"))
            };
            let value = attached
                .clone()
                .or_else(next)
                .filter(|value| !value.is_empty());
            value
                .map(PathBuf::from)
                .ok_or(format!("{flag} needs a file's name"))
        };
        match (flag, text) {
            (_, "-h" | "--help") => return Ok(Request::Print(USAGE)),
            (_, "-V" | "--version") => return Ok(Request::Print(pasaudit::VERSION)),
            (_, "--json") => arguments.as_json = true,
            (_, "--") => paths.extend(words.by_ref().map(PathBuf::from)),
            ("--rules", _) => arguments.rules.push(file()?),
            ("--html", _) if arguments.html.is_none() => arguments.html = Some(file()?),
            ("--attestation", _) if arguments.attestation.is_none() => {
                arguments.attestation = Some(file()?);
            }
            ("--html" | "--attestation", _) => return Err(format!("{flag} is given twice")),
            _ => return Err(format!("unknown option {text}")),
        }
    }
    let mut paths = paths.into_iter();
    arguments.certificate = paths.next().ok_or("no certificate is named")?;
    arguments.source = paths.next();
    match paths.next() {
        Some(path) => Err(format!("{} is one file too many", path.display())),
        None => Ok(Request::Audit(arguments)),
    }
}
