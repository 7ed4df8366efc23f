//! What each option of the compiler means for a proof. One that is not known here is refused.

use std::path::{Path, PathBuf};

use pasver_fpc::Mode;

use super::Build;
use crate::files::{Files, without_dots};

/// These choose messages, output, linking, debugging information or checks. Each is a prefix.
const HARMLESS: &str = "-a -A -b -B -Ch -Cs -D -e -E -FC -Fd -FD -Fe -Ff -FE -Fl \
    -FL -Fm -FM -Fo -Fr -FR -FU -g -k -l -n -o -O- -O1 -O2 -Oa -OoNO -Op -Os -R -s -Ur -v -W";
/// The proof is about code that is built without these.
const UNCOVERED: &str = "-O3 -O4 -Oo -Ow -OW -Cp -Cf -Ca -Ce -Cb -CT -pg -T -P -V";
const OUR_TARGET: [&str; 2] = ["-Tlinux", "-Px86_64"];
/// Letters after `-S` that decide only whether a text compiles.
const HARMLESS_SYNTAX: &str = "acgijs";

/// Where an option stands.
#[derive(Clone, Copy)]
pub struct Origin<'a> {
    pub file: &'a Path,
    pub line: usize,
    /// Where the compiler runs.
    pub folder: &'a Path,
    /// On a command line later folders are searched later, and in a configuration file earlier.
    pub is_command_line: bool,
}

impl Origin<'_> {
    pub fn says(&self, text: &str) -> String {
        format!("{}:{}: {text}", self.file.display(), self.line)
    }

    fn add(&self, known: &mut Vec<PathBuf>, folders: Vec<PathBuf>) {
        let at = if self.is_command_line { known.len() } else { 0 };
        known.splice(at..at, folders);
    }

    /// A path as a project writes it, perhaps on another system.
    pub fn path(&self, text: &str) -> PathBuf {
        without_dots(&self.folder.join(text.replace('\\', "/")))
    }
}

impl Build {
    pub(super) fn define(&mut self, name: &str) {
        self.undefine(name);
        self.defines.push(name.to_owned());
    }

    fn undefine(&mut self, name: &str) {
        self.defines.retain(|it| !it.eq_ignore_ascii_case(name));
    }

    fn set_mode(&mut self, mode: Mode) {
        (self.mode, self.has_long_strings) = (Some(mode), false);
    }

    pub(super) fn obey(&mut self, files: &Files, option: &str, at: Origin) -> Result<(), String> {
        let refusal = || at.says(&format!("the option `{option}` is not modelled"));
        let after = |prefix| option.strip_prefix(prefix);
        if let Some(list) = after("-Fu") {
            let folders = self.folders(files, list, at);
            at.add(&mut self.unit_paths, folders);
        } else if let Some(list) = after("-Fi").or(after("-I")) {
            let folders = self.folders(files, list, at);
            at.add(&mut self.include_paths, folders);
        } else if let Some(name) = after("-d").filter(|it| is_name(it)) {
            self.define(name);
        } else if let Some(name) = after("-u").filter(|it| is_name(it)) {
            if is_predefined(name) {
                return Err(refusal());
            }
            self.undefine(name);
        } else if let Some(name) = after("-M") {
            self.set_mode(Mode::named(&name.to_ascii_lowercase()).ok_or_else(refusal)?);
        } else if let Some(letters) = after("-S") {
            self.obey_syntax(letters).ok_or_else(refusal)?;
        } else if let Some(letters) = after("-C")
            .or(after("-fPIC").map(|_| "g"))
            .filter(|it| are_flags(it))
        {
            self.obey_flags(letters, at);
        } else if let Some(letters) = after("-X") {
            self.obey_linking(letters);
        } else if !is_harmless(option) {
            if !is_among(option, UNCOVERED) {
                return Err(refusal());
            }
            self.warn_of(&format!("`{option}`"), at);
        }
        Ok(())
    }

    pub(super) fn warn_of(&mut self, choice: &str, at: Origin) {
        self.warnings.push(at.says(&format!(
            "the proof does not cover {choice}: it is about x86-64 Linux, with I/O checks and at most -O2"
        )));
    }

    /// A symbol of the compiler's that is given as an option is contested: no condition on it is decided.
    fn obey_flags(&mut self, letters: &str, at: Origin) {
        if letters.contains('g') {
            ["FPC_PIC", "PIC"].iter().for_each(|it| self.define(it));
        }
        if letters.contains("i-") {
            self.warn_of("`-Ci-`", at);
        }
    }

    fn obey_linking(&mut self, letters: &str) {
        // The rest after one of these is a name or a path.
        let mut flags = letters.chars().take_while(|&it| !"LMpPrR".contains(it));
        if flags.any(|it| it == 'X' || it == 'D') {
            let symbols = ["FPC_LINK_DYNAMIC", "FPC_LINK_SMART", "FPC_LINK_STATIC"];
            symbols.iter().for_each(|it| self.define(it));
        }
    }

    fn obey_syntax(&mut self, letters: &str) -> Option<()> {
        let mut letters = letters.chars().peekable();
        while let Some(letter) = letters.next() {
            let is_on = letters.next_if(|&it| it == '+' || it == '-') != Some('-');
            match letter {
                '2' => self.set_mode(Mode::ObjFpc),
                'd' => self.set_mode(Mode::Delphi),
                'o' => self.set_mode(Mode::Tp),
                'h' if is_on || self.mode != Some(Mode::Delphi) => self.has_long_strings = is_on,
                // The rest is the argument: when to stop, or the style of interfaces.
                'e' | 'I' => break,
                _ if HARMLESS_SYNTAX.contains(letter) => {}
                _ => return None,
            }
        }
        Some(())
    }

    /// The folders of a search path. Those of the compiler's own units and of its output hold no source.
    fn folders(&mut self, files: &Files, list: &str, at: Origin) -> Vec<PathBuf> {
        let mut folders = Vec::new();
        let is_drive = |it: &str| matches!(it.as_bytes(), [_, b':', b'\\' | b'/', ..]);
        let parts = list.split(';').flat_map(|it| match is_drive(it) {
            true => vec![it],
            false => Vec::from_iter(it.split(':')),
        });
        for part in parts.map(str::trim).filter(|it| !it.is_empty()) {
            let lower = part.to_ascii_lowercase();
            if lower.contains("$fpcversion") || lower.contains("$(projoutdir)") {
                continue;
            }
            let text = expanded(part);
            if text.contains('$') || text.starts_with('~') || is_drive(&text) {
                let remark = format!("the folder `{part}` cannot be found from the project alone");
                self.warnings.push(at.says(&remark));
                continue;
            }
            let path = at.path(&text);
            match path.ends_with("*") {
                true => {
                    let all = files.list(super::folder_of(&path)).into_iter();
                    folders.extend(all.filter(|it| files.is_special(it)));
                }
                false => folders.push(path),
            }
        }
        folders
    }
}

fn is_name(text: &str) -> bool {
    !text.is_empty()
        && text
            .chars()
            .all(|it| it.is_ascii_alphanumeric() || it == '_')
}

fn is_among(option: &str, prefixes: &str) -> bool {
    prefixes.split_whitespace().any(|it| option.starts_with(it))
}

/// As in `-Crtoi`.
fn are_flags(letters: &str) -> bool {
    letters.chars().all(|it| "DgiNnOoRrtX+-".contains(it))
}

fn is_harmless(option: &str) -> bool {
    is_among(option, HARMLESS) || OUR_TARGET.iter().any(|it| it.eq_ignore_ascii_case(option))
}

pub fn is_predefined(name: &str) -> bool {
    let mut names = pasver_fpc::PREDEFINED
        .split(' ')
        .flat_map(|it| it.split('=').next());
    names.any(|it| it.eq_ignore_ascii_case(name))
}

/// Replaces the macros whose values are fixed by the target or by the project's place.
pub fn expanded(text: &str) -> String {
    let macros = [
        ("$fpctarget", "x86_64-linux"),
        ("$fpccpu", "x86_64"),
        ("$fpcos", "linux"),
        ("$(targetcpu)", "x86_64"),
        ("$(targetos)", "linux"),
        ("$(srcos)", "unix"),
        ("$(projpath)", "."),
        ("$projpath()", "."),
    ];
    macros
        .iter()
        .fold(text.to_owned(), |mut text, (name, value)| {
            while let Some(at) = text.to_ascii_lowercase().find(name) {
                text.replace_range(at..at + name.len(), value);
            }
            text
        })
}
