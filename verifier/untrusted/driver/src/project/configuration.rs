//! A configuration file of the compiler: an option on each line, with directives that start with `#`.

use std::path::Path;

use super::options::{Origin, expanded, is_predefined};
use super::{Build, Reader};

/// Includes, in all. It also ends a cycle.
const MAX_INCLUDES: usize = 64;
/// The compiler defines most of its symbols only after it has read its options, and these before.
const DEFINED_EARLY: &str =
    "cpu64 cpuamd64 cpux86_64 endian_little fpc hasunix linux unix ver3 ver3_2 ver3_2_2";

/// An open conditional.
struct Condition {
    line: usize,
    symbol: String,
    /// Whether its present branch is taken, if that is certain.
    is_taken: Option<bool>,
}

/// As the compiler ends a name.
fn split_name(text: &str) -> (&str, &str) {
    let is_in_name = |it: char| it.is_ascii_alphanumeric() || it == '_' || it == '-';
    text.split_at(text.find(|it| !is_in_name(it)).unwrap_or(text.len()))
}

fn is_defined(build: &Build, symbol: &str) -> Option<bool> {
    let symbol = symbol.to_ascii_lowercase();
    if DEFINED_EARLY.split(' ').any(|it| it == symbol) {
        return Some(true);
    }
    let is_the_compilers = is_predefined(&symbol) || symbol.starts_with("fpc_") || symbol == "pic";
    (!is_the_compilers).then(|| {
        build
            .defines
            .iter()
            .any(|it| it.eq_ignore_ascii_case(&symbol))
    })
}

/// Obeys a file for a compiler that runs in `folder`.
pub(super) fn obey(
    reader: &mut Reader,
    file: &Path,
    folder: &Path,
    build: &mut Build,
) -> Result<(), String> {
    let text = reader.text(file)?.replace("\r\n", "\n");
    let origin = |line| Origin {
        file,
        line,
        folder,
        is_command_line: false,
    };
    let mut conditions: Vec<Condition> = Vec::new();
    for (line, text) in (1..).zip(text.split(['\n', '\r']).map(str::trim)) {
        let at = origin(line);
        let (word, rest) = split_name(text.strip_prefix('#').unwrap_or_default());
        let (word, rest) = (
            word.to_ascii_lowercase(),
            rest.trim_start_matches([' ', '\t', ',']),
        );
        let symbol = split_name(rest).0;
        let unopened = || at.says(&format!("`{text:.60}` has no `#IFDEF`"));
        match &*word {
            "ifdef" | "ifndef" => conditions.push(Condition {
                line,
                symbol: symbol.to_owned(),
                is_taken: is_defined(build, symbol).map(|it| it == (word == "ifdef")),
            }),
            "else" => {
                let condition = conditions.last_mut().ok_or_else(unopened)?;
                condition.is_taken = condition.is_taken.map(|it| !it);
            }
            "endif" => drop(conditions.pop().ok_or_else(unopened)?),
            "section" => return Err(at.says("`#SECTION` is not read; write `#IFDEF`")),
            _ if conditions.iter().any(|it| it.is_taken == Some(false)) => {}
            _ => {
                let doubt = conditions.iter().find(|it| it.is_taken.is_none());
                let doubt = doubt.map(|it| (&it.symbol, build.clone()));
                obey_line(reader, text, (&word, rest), at, build)?;
                if let Some((symbol, _)) = doubt.filter(|it| it.1 != *build) {
                    let remark = format!("it is not certain whether `{symbol}` is defined here");
                    return Err(at.says(&remark));
                }
            }
        }
    }
    match conditions.pop() {
        Some(open) => Err(origin(open.line).says("this has no `#ENDIF`")),
        None => Ok(()),
    }
}

fn obey_line(
    reader: &mut Reader,
    text: &str,
    (directive, rest): (&str, &str),
    at: Origin,
    build: &mut Build,
) -> Result<(), String> {
    match directive {
        "define" => build.obey(reader.files, &format!("-d{}", split_name(rest).0), at),
        "undef" => build.obey(reader.files, &format!("-u{}", split_name(rest).0), at),
        "include" => {
            reader.includes += 1;
            if reader.includes > MAX_INCLUDES {
                return Err(at.says(&format!("there are over {MAX_INCLUDES} includes")));
            }
            match at.path(&expanded(rest)) {
                // The specification assumes the usual one, and a machine without a compiler has none.
                usual if usual == Path::new("/etc/fpc.cfg") => Ok(()),
                path => obey(reader, &path, at.folder, build),
            }
        }
        "cfgdir" if !rest.contains("$fpcversion") => {
            Err(at.says("`#CFGDIR` is not followed; write an `#INCLUDE` for each file"))
        }
        _ if text.is_empty() || text.starts_with(['#', ';']) => Ok(()),
        _ if text.starts_with('-') => build.obey(reader.files, text, at),
        _ => Err(at.says(&format!("`{text:.60}` is no option"))),
    }
}
