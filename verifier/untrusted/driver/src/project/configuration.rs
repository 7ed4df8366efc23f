//! A configuration file of the compiler: an option on each line, with directives that start with `#`.

use std::path::Path;

use super::options::{Origin, expanded, is_predefined};
use super::{Build, Reader, folder_of};

/// Includes, in all. It also ends a cycle.
const MAX_INCLUDES: usize = 64;

pub(super) fn read(reader: &mut Reader, path: &Path) -> Result<Build, String> {
    let mut build = Build::default();
    include(reader, path, folder_of(path), &mut build, &mut 0)?;
    Ok(build)
}

/// Obeys a file for a compiler that runs in `folder`.
pub(super) fn include(
    reader: &mut Reader,
    file: &Path,
    folder: &Path,
    build: &mut Build,
    includes: &mut usize,
) -> Result<(), String> {
    let text = reader.text(file)?;
    // Each open conditional, with its line and whether its present branch is taken.
    let (mut conditions, mut is_in_section) = (Vec::<(usize, bool)>::new(), true);
    let origin = |line| Origin {
        file,
        line,
        folder,
        is_command_line: false,
    };
    for (line, text) in (1..).zip(text.lines().map(str::trim)) {
        let at = origin(line);
        let is_active = is_in_section && conditions.iter().all(|it| it.1);
        let Some(directive) = text.strip_prefix('#') else {
            match text {
                _ if !is_active || text.is_empty() || text.starts_with(';') => {}
                _ if text.starts_with('-') => build.obey(reader.files, text, at)?,
                _ => return Err(at.says(&format!("`{text:.60}` is no option"))),
            }
            continue;
        };
        let (word, rest) = directive.split_once([' ', '\t']).unwrap_or((directive, ""));
        let name = rest.split_whitespace().next().unwrap_or_default();
        let is_defined =
            is_predefined(name) || build.defines.iter().any(|it| it.eq_ignore_ascii_case(name));
        let unopened = || at.says(&format!("`#{word}` has no `#IFDEF`"));
        match &*word.to_ascii_lowercase() {
            "ifdef" => conditions.push((line, is_defined)),
            "ifndef" => conditions.push((line, !is_defined)),
            "else" => conditions.last_mut().ok_or_else(unopened)?.1 ^= true,
            "endif" => drop(conditions.pop().ok_or_else(unopened)?),
            "section" => is_in_section = is_defined || name.eq_ignore_ascii_case("common"),
            _ if !is_active => {}
            "define" => build.obey(reader.files, &format!("-d{name}"), at)?,
            "undef" => build.obey(reader.files, &format!("-u{name}"), at)?,
            "include" => {
                *includes += 1;
                if *includes > MAX_INCLUDES {
                    return Err(at.says(&format!("there are over {MAX_INCLUDES} includes")));
                }
                let path = at.path(&expanded(rest.trim()));
                // The specification assumes the usual one, and a machine without a compiler has none.
                if path != Path::new("/etc/fpc.cfg") {
                    include(reader, &path, folder, build, includes)?;
                }
            }
            "cfgdir" if !rest.contains("$fpcversion") => {
                return Err(at.says("`#CFGDIR` is not followed; write an `#INCLUDE` for each file"));
            }
            _ => {}
        }
    }
    match conditions.pop() {
        Some((line, _)) => Err(origin(line).says("this has no `#ENDIF`")),
        None => Ok(()),
    }
}
