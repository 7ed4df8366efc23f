//! The trust boundary, as Cargo sees it.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::support::{files_below, root};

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

/// The crates in the folders that the architecture calls trusted.
fn trusted_packages() -> Vec<Value> {
    let folders = ["checker", "certificates", "verifier/trusted"];
    let folders = folders.map(|folder| root().join(folder).canonicalize().unwrap());
    let mut packages = workspace_packages();
    packages.retain(|package| {
        let manifest = Path::new(package["manifest_path"].as_str().unwrap());
        let manifest = manifest.canonicalize().unwrap();
        folders.iter().any(|folder| manifest.starts_with(folder))
    });
    assert!(packages.iter().any(|it| it["name"] == "pasver-vcgen"));
    packages
}

#[test]
fn no_trusted_crate_reaches_an_untrusted_one() {
    let trusted = trusted_packages();
    for package in &trusted {
        // If each direct edge stays among the trusted crates, so does every path.
        for used in dependencies(package).filter(|it| it["kind"] != "dev" && it["path"].is_string())
        {
            let is_trusted = trusted.iter().any(|it| it["name"] == used["name"]);
            assert!(is_trusted, "{} uses {}", package["name"], used["name"]);
        }
    }
}

#[test]
fn no_trusted_code_makes_a_node_without_its_checks() {
    let files = files_below(&root().join("verifier/trusted"), "rs");
    let names_it =
        |file: &&std::path::PathBuf| std::fs::read_to_string(file).unwrap().contains("unsealed");
    let naming: Vec<_> = files.iter().filter(names_it).collect();
    // The one that declares the module.
    assert!(
        matches!(naming[..], [only] if only.ends_with("semantics/src/tree/mod.rs")),
        "{naming:?}"
    );
}

#[test]
fn no_trusted_crate_opts_out_of_overflow_checks() {
    let manifest = std::fs::read_to_string(root().join("Cargo.toml")).unwrap();
    let section = |heading: &str| {
        let (_, rest) = manifest.split_once(&format!("[{heading}]\n"))?;
        rest.split("\n[").next()
    };
    let default = section("profile.release").unwrap();
    assert!(default.contains("overflow-checks = true"));
    for package in trusted_packages() {
        let name = package["name"].as_str().unwrap();
        let is_own = |line: &&str| line.starts_with(&format!("{name} ="));
        let mut own = section("profile.release.package")
            .unwrap()
            .lines()
            .filter(is_own);
        assert!(!own.any(|it| it.contains("overflow-checks")), "{name}");
        assert!(section(&format!("profile.release.package.{name}")).is_none());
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
