//! The command line.

use std::ffi::OsString;
use std::path::PathBuf;

use pasaudit::folders::seen_from;
use pasaudit::{Demands, Mode, VERSION};

pub const USAGE: &str = "\
Checks a certificate's proofs, regenerates its statement from the source, and compares.

Usage: pasaudit [OPTIONS] CERTIFICATE [SOURCE]

  CERTIFICATE         a .pcert file, or - for standard input
  SOURCE              your copy of the program or script (default: the embedded text)
  --rules FILE        your copy of a rule file; repeat it, in the order given to pasver
  --no-other-rules    accept no rule file but those named with --rules, even if none is
  --mode MODE         for your copy of a Free Pascal program, as given to pasver; likewise
                      --define NAME, --unit-path DIR, --include-path DIR, --long-strings,
                      --termination and --leaks
  --json              print the report as one JSON object
  --html FILE         also write the report as a page, with the source annotated
  --attestation FILE  if the verdict is valid, write an in-toto Statement of it
  -h, --help          print this text
  -V, --version       print the version

An older page or attestation at FILE is removed first; any other file there is left alone.

Exit status: 0 if the certificate is valid, complete and the source's; 1 if it is invalid,
incomplete or not the source's; 2 if a file cannot be read or written, or if another version
made a statement that this one does not reproduce.

Example: pasaudit pump.pcert src/pump.pf --html pump.html";

pub enum Request {
    Print(&'static str),
    Audit(Box<Arguments>),
}

#[derive(Default)]
pub struct Arguments {
    pub certificate: PathBuf,
    pub source: Option<PathBuf>,
    pub rules: Vec<PathBuf>,
    pub demands: Demands,
    pub as_json: bool,
    /// A right command line has at most one of each.
    pub pages: Vec<PathBuf>,
    pub attestations: Vec<PathBuf>,
    /// The first thing that is wrong with the command line. The rest is still read, as even an
    /// audit that cannot start must leave no older report.
    pub problem: Option<String>,
}

pub fn parse(words: impl Iterator<Item = OsString>) -> Request {
    let (mut arguments, mut paths, mut problems) = (Arguments::default(), Vec::new(), Vec::new());
    let mut words = words.peekable();
    let [mut modes, mut defines, mut unit_paths, mut include_paths] =
        <[Vec<PathBuf>; 4]>::default();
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
        let add_file = |files: &mut Vec<PathBuf>| {
            let next = || words.next_if(|word| !word.as_encoded_bytes().starts_with(b"-"));
            match attached.or_else(next).filter(|value| !value.is_empty()) {
                Some(value) => files.push(value.into()),
                None => problems.push(format!("{flag} needs a name")),
            }
        };
        match flag {
            "--rules" => add_file(&mut arguments.rules),
            "--mode" => add_file(&mut modes),
            "--define" => add_file(&mut defines),
            "--unit-path" => add_file(&mut unit_paths),
            "--include-path" => add_file(&mut include_paths),
            "--html" => add_file(&mut arguments.pages),
            "--attestation" => add_file(&mut arguments.attestations),
            _ => match text {
                "-h" | "--help" if problems.is_empty() => return Request::Print(USAGE),
                "-V" | "--version" if problems.is_empty() => return Request::Print(VERSION),
                "--json" => arguments.as_json = true,
                "--no-other-rules" => arguments.demands.only_given_rules = true,
                "--long-strings" => arguments.demands.compiler.has_long_strings = true,
                "--leaks" => arguments.demands.compiler.forbids_leaks = true,
                "--termination" => arguments.demands.compiler.proves_termination = true,
                "--" => paths.extend(words.by_ref().map(PathBuf::from)),
                _ => problems.push(format!("unknown option {text}")),
            },
        }
    }
    for (flag, files) in [
        ("--html", &arguments.pages),
        ("--attestation", &arguments.attestations),
    ] {
        problems.extend((files.len() > 1).then(|| format!("{flag} is given twice")));
    }
    let mut paths = paths.into_iter();
    match paths.next() {
        Some(path) => arguments.certificate = path,
        None => problems.push("no certificate is named".to_owned()),
    }
    arguments.source = paths.next();
    arguments.demands.only_free_pascal = !modes.is_empty();
    let compiler = &mut arguments.demands.compiler;
    for name in modes.iter().map(|it| it.to_string_lossy()) {
        match Mode::named(&name) {
            Some(mode) => compiler.mode = mode,
            None => problems.push(format!("there is no mode {name}")),
        }
    }
    compiler.defines = defines
        .iter()
        .map(|it| it.to_string_lossy().into_owned())
        .collect();
    match &arguments.source {
        Some(main) => {
            [compiler.unit_paths, compiler.include_paths] = [unit_paths, include_paths]
                .map(|all| all.iter().map(|it| seen_from(main, it)).collect())
        }
        None if compiler.proves_termination
            || compiler.forbids_leaks
            || compiler.has_long_strings
            || [modes, defines, unit_paths, include_paths]
                .iter()
                .any(|it| !it.is_empty()) =>
        {
            problems.push("the compiler's options need your copy of the program".to_owned());
        }
        None => {}
    }
    problems.extend(paths.map(|path| format!("{} is one file too many", path.display())));
    arguments.problem = problems.into_iter().next();
    Request::Audit(arguments.into())
}
