//! The kinds of file that the verifier writes. Each replaces only its own kind.

use std::fs;
use std::path::{Path, PathBuf};

use pasaudit::output::{self, Kind};

use crate::certify::Certified;
use crate::control::Control;
use crate::files::cause;
use crate::settings::Settings;
use crate::verdict::Stop;

/// A CBOR array of four, and the text `pcert`.
const CERTIFICATE_START: &[u8] = b"\x84\x65pcert";

pub const CERTIFICATE: Kind = Kind {
    name: "a certificate",
    examined_bytes: CERTIFICATE_START.len() as u64,
    // One that was cut short is still one.
    recognises: |start| CERTIFICATE_START.starts_with(start),
};

pub const GOALS: Kind = Kind {
    name: "a script of goals",
    examined_bytes: pascheck::MAX_FILE_BYTES as u64,
    // Scripts that people write start alike. In ours, each query follows the place of a goal.
    recognises: |bytes| {
        let text = String::from_utf8_lossy(bytes);
        let lines = Vec::from_iter(text.lines());
        let is_goal = |lines: &&[&str]| {
            matches!(lines, [place, "(push 1)", _, "(check-sat)", "(pop 1)"]
                if place.starts_with("; ") && place.contains(", column "))
        };
        let queries = text.matches("(check-sat)").count();
        matches!(lines[..], [name, "(set-logic ALL)", ..] if name.starts_with("; "))
            && lines.windows(5).filter(is_goal).count() == queries
    },
};

pub const LOG: Kind = Kind {
    name: "a log of goals",
    examined_bytes: 1 << 28,
    // A log starts with the text report, whose last line gives the verdict.
    recognises: |start| {
        let verdicts = [
            ": verified: ",
            ": failed: ",
            ": rejected: ",
            ": proved, not saved: ",
            "` is proved: ",
        ];
        let text = String::from_utf8_lossy(start);
        let mut rests = verdicts.iter().flat_map(|it| text.split(it).skip(1));
        rests.any(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    },
};

pub fn cannot_write(path: &Path, cause: &str) -> Stop {
    Stop::rejected("io", format!("cannot write `{}`: {cause}", path.display()))
}

/// An input is never replaced, even if it is empty or looks like this kind.
pub fn file(path: &Path, bytes: &[u8], kind: &Kind, inputs: &[PathBuf]) -> Result<(), Stop> {
    if path == "-" {
        let cause =
            "standard output is for the report; name a file, or write `./-` for one of that name";
        return Err(cannot_write(path, cause));
    }
    if path.exists() && inputs.iter().any(|input| output::is_same_file(input, path)) {
        return Err(cannot_write(path, "it is one of the sources"));
    }
    output::write(path, bytes, kind).map_err(|error| cannot_write(path, &cause(&error)))
}

pub fn make_folder(path: &Path) -> Result<(), Stop> {
    fs::create_dir_all(path).map_err(|error| cannot_write(path, &cause(&error)))
}

/// Saves a certificate if the settings ask for that. This is the last moment at which cancelling
/// has an effect.
pub fn certificate(
    mut certified: Certified,
    inputs: &[PathBuf],
    settings: &Settings,
    control: &Control,
) -> Result<Certified, Stop> {
    control.stop_if_cancelled()?;
    if let Some(path) = &settings.output {
        file(path, &certified.bytes, &CERTIFICATE, inputs)?;
        certified.path = Some(path.clone());
    }
    Ok(certified)
}
