//! The trust boundary, as Cargo sees it.

use std::process::Command;

use serde_json::Value;

use crate::support::{files_below, root};

const TRUSTED: [&str; 7] = [
    "pascheck",
    "pasaudit",
    "pasver-certificates",
    "pasver-semantics",
    "pasver-smtlib",
    "pasver-syntax",
    "pasver-vcgen",
];

fn cargo(arguments: &str) -> String {
    let mut command = Command::new(env!("CARGO"));
    let output = command
        .args(arguments.split(' '))
        .arg("--offline")
        .current_dir(root())
        .output()
        .unwrap();
    String::from_utf8(output.stdout).unwrap()
}

fn workspace_packages() -> Vec<Value> {
    let metadata: Value =
        serde_json::from_str(&cargo("metadata --format-version 1 --no-deps")).unwrap();
    metadata["packages"].as_array().unwrap().clone()
}

fn dependencies(package: &Value) -> impl Iterator<Item = &Value> {
    package["dependencies"].as_array().unwrap().iter()
}

#[test]
fn no_trusted_crate_reaches_an_untrusted_one() {
    let packages = workspace_packages();
    for name in TRUSTED {
        let package = packages
            .iter()
            .find(|package| package["name"] == name)
            .expect(name);
        // If each direct edge stays among the trusted crates, so does every path.
        for dependency in
            dependencies(package).filter(|it| it["kind"] != "dev" && it["path"].is_string())
        {
            let used = dependency["name"].as_str().unwrap();
            assert!(TRUSTED.contains(&used), "{name} uses {used}");
        }
    }
}

#[test]
fn the_checker_stands_alone() {
    let packages = workspace_packages();
    let checker = packages
        .iter()
        .find(|package| package["name"] == "pascheck")
        .unwrap();
    assert!(dependencies(checker).all(|dependency| dependency["path"].is_null()));
    assert!(
        dependencies(checker)
            .filter(|dependency| dependency["kind"] != "dev")
            .count()
            <= 3
    );

    let tree = cargo("tree -p pascheck -e normal,build --prefix none");
    assert!(
        tree.contains("sha2") && !tree.contains("(proc-macro)"),
        "{tree}"
    );
}

#[test]
fn the_checker_is_within_its_line_budget() {
    let files = files_below(&root().join("checker/src"), "rs");
    let lines: usize = files
        .iter()
        .map(|file| std::fs::read_to_string(file).unwrap().lines().count())
        .sum();
    assert!((1000..=2000).contains(&lines), "{lines} lines");
}
