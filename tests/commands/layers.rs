//! The files of the command, and those of the driver, form no circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::support::{files_below, root};

/// A module's path within its crate. The root's is empty.
type Module = Vec<String>;
type Uses = BTreeMap<Module, BTreeSet<Module>>;

/// The code of each module of a crate, without comments.
fn modules(folder: &Path) -> BTreeMap<Module, String> {
    let read = |file: std::path::PathBuf| {
        let stem = file.strip_prefix(folder).unwrap().with_extension("");
        let mut module: Module = stem.iter().map(|it| it.to_string_lossy().into()).collect();
        module.pop_if(|last| ["lib", "main", "mod"].contains(&last.as_str()));
        let text = std::fs::read_to_string(&file).unwrap();
        let code = text.split("#[cfg(test)]").next().unwrap().lines();
        (
            module,
            code.flat_map(|line| [line.split("//").next().unwrap(), "\n"])
                .collect(),
        )
    };
    files_below(folder, "rs").into_iter().map(read).collect()
}

/// The paths of the `use` tree or plain path that `text` starts with, and the text after it.
fn paths(text: &str) -> (Vec<Module>, &str) {
    let text = text.trim_start();
    if let Some(mut rest) = text.strip_prefix('{') {
        let mut all = Vec::new();
        while !rest.trim_start().starts_with('}') {
            let (some, after) = paths(rest);
            all.extend(some);
            rest = after[after.find([',', '}']).unwrap()..].trim_start_matches(',');
        }
        return (all, &rest.trim_start()[1..]);
    }
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    let word = text[..text.len() - rest.len()].to_owned();
    let (mut tails, rest) = rest
        .strip_prefix("::")
        .map_or((vec![Vec::new()], rest), paths);
    tails
        .iter_mut()
        .for_each(|tail| tail.insert(0, word.clone()));
    (tails, rest)
}

/// A module uses its children, and the file that each `crate::` or `super::` path leads to.
fn uses(modules: &BTreeMap<Module, String>) -> Uses {
    let mut uses = Uses::new();
    for (module, code) in modules {
        let parent = &module[..module.len().saturating_sub(1)];
        uses.entry(parent.to_vec())
            .or_default()
            .insert(module.clone());
        for (prefix, start) in [("crate::", &[][..]), ("super::", parent)] {
            for tail in code.split(prefix).skip(1).flat_map(|rest| paths(rest).0) {
                let mut used = [start, &tail].concat();
                while !modules.contains_key(&used) {
                    used.pop();
                }
                uses.entry(module.clone()).or_default().insert(used);
            }
        }
    }
    uses
}

/// The modules that lie on a circle or lead to one.
fn entangled(mut uses: Uses) -> Vec<String> {
    loop {
        let left: BTreeSet<Module> = uses.keys().cloned().collect();
        uses.retain(|module, used| used.iter().any(|it| it != module && left.contains(it)));
        if uses.len() == left.len() {
            return left.iter().map(|module| module.join("::")).collect();
        }
    }
}

#[test]
fn no_files_of_the_command_or_the_driver_form_a_circle() {
    for name in ["cli", "driver"] {
        let modules = modules(&root().join("verifier/untrusted").join(name).join("src"));
        assert!(modules.len() > 10, "{name}");
        assert_eq!(entangled(uses(&modules)), [""; 0], "{name}");
    }
}

#[test]
fn a_circle_is_found_however_it_is_written() {
    let circle = |code: &str| {
        let files = [
            ("", ""),
            ("a", "use crate::b::c::Thing;"),
            ("b", ""),
            ("b c", code),
            ("d", ""),
        ];
        let module = |name: &str| name.split_whitespace().map(String::from).collect();
        let modules = files.map(|(name, code)| (module(name), code.to_owned()));
        entangled(uses(&modules.into()))
    };
    assert_eq!(circle("use crate::d::{self, One as Other};"), [""; 0]);
    for code in [
        "use crate::{d, a::{f, g}};",
        "crate::a::f()",
        "use super::Item;",
        "use crate::Item;",
    ] {
        assert!(circle(code).contains(&"b::c".to_owned()), "{code}");
    }
}
