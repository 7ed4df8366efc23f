//! Running `pasver` in a folder of its own.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use serde_json::Value;

pub fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../..")
        .canonicalize()
        .unwrap()
}

pub fn pasver(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pasver"));
    command
        .current_dir(folder)
        .args(arguments)
        .env_remove("NO_COLOR")
        .env_remove("CLICOLOR_FORCE");
    command
}

/// The JSON report, after checking that the exit status agrees with it.
pub fn report_of(output: &Output) -> Value {
    let report: Value = serde_json::from_slice(&output.stdout)
        .unwrap_or_else(|_| panic!("no report: {}", String::from_utf8_lossy(&output.stderr)));
    let status = ["verified", "failed", "rejected"]
        .iter()
        .position(|&verdict| report["verdict"] == verdict);
    assert_eq!(
        output.status.code(),
        status.map(|status| status as i32),
        "{report}"
    );
    report
}

/// The files below a folder that have this extension, in order.
pub fn files_below(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        if path.is_dir() {
            found.extend(files_below(&path, extension));
        } else if path.extension().is_some_and(|own| own == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// A folder that is removed when the test ends.
pub struct Scratch(tempfile::TempDir);

impl Scratch {
    pub fn new() -> Scratch {
        Scratch(tempfile::tempdir().unwrap())
    }

    pub fn with(name: &str, content: impl AsRef<[u8]>) -> Scratch {
        let scratch = Scratch::new();
        scratch.write(name, content);
        scratch
    }

    pub fn folder(&self) -> &Path {
        self.0.path()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn run(&self, arguments: &[&str]) -> Output {
        pasver(self.folder(), arguments).output().unwrap()
    }

    /// Runs a command in this folder, on this standard input.
    pub fn feed(&self, command: &mut Command, input: &str) -> Output {
        self.write("stdin.txt", input);
        let input = File::open(self.path("stdin.txt")).unwrap();
        command
            .current_dir(self.folder())
            .stdin(input)
            .output()
            .unwrap()
    }

    /// Builds a file with Free Pascal, with the compiler's checks on and line numbers in backtraces.
    pub fn compile(&self, name: &str) {
        let mut fpc = Command::new("fpc");
        let output = self.feed(fpc.args(["-Cr", "-Co", "-Sa", "-gl", name]), "");
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stdout)
        );
    }

    /// The exit status, and standard output followed by standard error.
    pub fn outcome(&self, arguments: &[&str]) -> (i32, String) {
        let output = self.run(arguments);
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code().unwrap(), text)
    }

    pub fn text(&self, arguments: &[&str]) -> String {
        self.outcome(arguments).1
    }

    pub fn report(&self, arguments: &[&str]) -> Value {
        report_of(&self.run(&[arguments, &["--format", "json"]].concat()))
    }
}

/// The kind and line of each error in a report.
pub fn errors_of(report: &Value) -> Vec<(&str, u64)> {
    let errors = report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .filter(|it| it["severity"] == "error");
    errors
        .map(|it| (it["kind"].as_str().unwrap(), it["line"].as_u64().unwrap()))
        .collect()
}
