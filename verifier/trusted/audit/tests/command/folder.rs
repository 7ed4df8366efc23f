//! Running `pasaudit` in a folder of its own.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use crate::support::{LIMITS, PUMP, certify, claim_of};

/// Holds `pump.pcert`, and its sources under `src/`.
pub struct Folder(pub PathBuf);

impl Folder {
    pub fn new(name: &str) -> Folder {
        let folder = Folder(
            [env!("CARGO_TARGET_TMPDIR"), "pasaudit", name]
                .iter()
                .collect(),
        );
        let _ = fs::remove_dir_all(&folder.0);
        fs::create_dir_all(folder.0.join("src")).unwrap();
        folder.write("src/pump.pf", PUMP);
        folder.write("src/limits.inc", LIMITS[0].1);
        folder.write("pump.pcert", certify(&claim_of(PUMP.as_bytes())));
        folder
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.join(name)).unwrap()
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pasaudit"));
        command
            .current_dir(&self.0)
            .args(arguments.split_whitespace());
        command
    }

    /// The exit status, and standard output followed by standard error.
    pub fn run(&self, arguments: &str) -> (i32, String) {
        let output = self.command(arguments).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code().unwrap(), text)
    }

    pub fn json(&self, arguments: &str) -> (i32, Value) {
        let (status, text) = self.run(&format!("--json {arguments}"));
        (status, serde_json::from_str(&text).unwrap())
    }
}
