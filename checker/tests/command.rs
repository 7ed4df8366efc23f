//! The `pascheck` command.

mod support;

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use sha2::{Digest, Sha256};
use support::certificate;
use support::encode::to_hex;

const VALID: &str = "(prove true)";

/// A folder that holds a certificate of each verdict.
struct Folder(PathBuf);

impl Folder {
    fn new(name: &str) -> Folder {
        let folder = Folder(
            [env!("CARGO_TARGET_TMPDIR"), "pascheck", name]
                .iter()
                .collect(),
        );
        let _ = fs::remove_dir_all(&folder.0);
        folder.write("valid.pcert", VALID);
        folder.write("invalid.pcert", "(prove false)");
        folder.write("incomplete.pcert", "(prove true) (open false)");
        folder.write("unreadable.pcert", "(prove true) (cut 1)");
        folder
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, certificate(text)).unwrap();
    }

    fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pascheck"));
        command.current_dir(&self.0).args(arguments);
        command
    }

    /// The exit status, and standard output followed by standard error.
    fn run(&self, arguments: &[&str]) -> (i32, String) {
        let output = self.command(arguments).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        (output.status.code().unwrap(), text)
    }
}

/// The claim follows `["pcert", 1,` and here precedes nine bytes of proofs.
fn valid_digest() -> String {
    let bytes = certificate(VALID);
    to_hex(&Sha256::digest(&bytes[8..bytes.len() - 9]))
}

#[test]
fn each_verdict_has_its_status_and_message() {
    let folder = Folder::new("verdicts");
    let valid = format!(
        "valid.pcert: valid: 1 of 1 goals proved\n  statement {}\n",
        valid_digest()
    );
    assert_eq!(folder.run(&["valid.pcert"]), (0, valid));
    for (file, status, message) in [
        (
            "invalid.pcert",
            1,
            "invalid: unit 1: item 1: the steps do not",
        ),
        (
            "incomplete.pcert",
            1,
            "incomplete: 1 of 2 goals open\n  open case:2:1: goal\n",
        ),
        ("unreadable.pcert", 2, "unreadable: the data ends too early"),
        ("missing.pcert", 2, "unreadable: "),
    ] {
        let (code, text) = folder.run(&[file]);
        assert_eq!(code, status, "{text}");
        assert!(text.starts_with(&format!("{file}: {message}")), "{text}");
    }
}

#[test]
fn every_file_is_reported_and_the_worst_status_wins() {
    let folder = Folder::new("many");
    assert_eq!(folder.run(&["valid.pcert", "valid.pcert"]).0, 0);
    assert_eq!(folder.run(&["invalid.pcert", "valid.pcert"]).0, 1);
    let (status, text) =
        folder.run(&["--json", "unreadable.pcert", "invalid.pcert", "valid.pcert"]);
    assert_eq!((status, text.lines().count()), (2, 3));
}

#[test]
fn a_folder_is_searched_in_order_and_must_hold_a_certificate() {
    let folder = Folder::new("search");
    for name in ["archive/b.PCERT", "archive/a/deep.pcert"] {
        folder.write(name, VALID);
    }
    folder.write("archive/notes/other.txt", "(prove false)");
    let (status, text) = folder.run(&["archive"]);
    assert_eq!(status, 0);
    assert!(text.find("deep.pcert: valid").unwrap() < text.find("b.PCERT: valid").unwrap());
    let (status, text) = folder.run(&["valid.pcert", "archive/notes"]);
    assert_eq!(status, 2);
    assert!(text.contains("holds no .pcert file"), "{text}");
    folder.write("archive/a/bad.pcert", "(prove false)");
    assert_eq!(folder.run(&["archive"]).0, 1);
}

#[cfg(unix)]
#[test]
fn links_and_pipes_in_a_folder_do_not_hang_or_hide() {
    use std::os::unix::fs::symlink;
    let folder = Folder::new("links");
    folder.write("archive/a.pcert", VALID);
    symlink(".", folder.0.join("archive/loop")).unwrap();
    let (status, text) = folder.run(&["--json", "archive"]);
    assert_eq!((status, text.lines().count()), (0, 1));
    symlink("gone", folder.0.join("archive/broken.pcert")).unwrap();
    let pipe = folder.0.join("archive/pipe.pcert");
    assert!(Command::new("mkfifo").arg(pipe).status().unwrap().success());
    let (status, text) = folder.run(&["archive"]);
    assert_eq!((status, text.matches(": unreadable: ").count()), (2, 2));
}

#[test]
fn a_dash_is_standard_input() {
    let mut command = Folder::new("input").command(&["-"]);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(&certificate(VALID))
        .unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stdout.starts_with(b"-: valid"));
}

#[test]
fn expect_pins_the_digest() {
    let (folder, digest) = (Folder::new("expect"), valid_digest());
    assert_eq!(folder.run(&["--expect", &digest, "valid.pcert"]).0, 0);
    let upper_case = format!("--expect={}", digest.to_uppercase());
    assert_eq!(folder.run(&["valid.pcert", &upper_case]).0, 0);
    folder.write("other.pcert", "(prove true) (prove true)");
    let (status, text) = folder.run(&["--expect", &digest, "other.pcert"]);
    assert_eq!(status, 1);
    assert!(text.contains("not the expected one"), "{text}");
}

#[test]
fn bad_usage_is_never_a_success() {
    let (folder, digest) = (Folder::new("usage"), valid_digest());
    let cases: [&[&str]; 8] = [
        &[],
        &["--json"],
        &["--trust", "valid.pcert"],
        &["valid.pcert", "--expect"],
        &["--expect", "", "valid.pcert"],
        &["--expect", &digest[..8], "valid.pcert"],
        &["--expect", &"g".repeat(64), "valid.pcert"],
        &["--expect", &digest, "--expect", &digest, "valid.pcert"],
    ];
    for arguments in cases {
        let (status, text) = folder.run(arguments);
        assert!(
            status == 2 && text.starts_with("pascheck: "),
            "{arguments:?}: {text}"
        );
    }
    assert!(folder.run(&["--help"]).1.contains("Usage: pascheck"));
    assert!(folder.run(&["--version"]).1.starts_with("pascheck 0."));
    folder.write("--help", "(prove false)");
    assert_eq!(folder.run(&["--", "--help"]).0, 1);
}

#[test]
fn json_has_the_digest_and_the_open_goals() {
    let folder = Folder::new("json");
    let fields = r#""file":"valid.pcert","verdict":"valid","detail":"1 of 1 goals proved""#;
    let expected = format!(
        "{{{fields},\"digest\":\"{}\",\"goals\":1,\"open\":[]}}\n",
        valid_digest()
    );
    assert_eq!(folder.run(&["--json", "valid.pcert"]), (0, expected));
    let text = folder.run(&["--json", "incomplete.pcert"]).1;
    assert!(
        text.ends_with("\"goals\":2,\"open\":[\"case:2:1: goal\"]}\n"),
        "{text}"
    );
}

#[test]
fn a_name_in_a_certificate_cannot_forge_output() {
    let folder = Folder::new("escapes");
    // The source's name becomes a line feed, an escape, a quote, a backslash and U+202E.
    folder.write(
        "a.pcert",
        r#"(open true) (replace "64 63617365" "67 0a1b225ce280ae")"#,
    );
    let (text, json) = (
        folder.run(&["a.pcert"]).1,
        folder.run(&["--json", "a.pcert"]).1,
    );
    assert!(text.contains(r#"open \u000a\u001b"\\u202e:1:1"#), "{text}");
    assert!(json.contains(r#"["\u000a\u001b\"\\\u202e:1:1"#), "{json}");
}

#[test]
fn an_oversized_file_is_not_read() {
    let folder = Folder::new("oversized");
    let path = folder.0.join("huge.pcert");
    fs::File::create(&path)
        .unwrap()
        .set_len((1 << 30) + 1)
        .unwrap();
    let (status, text) = folder.run(&["huge.pcert"]);
    fs::remove_file(path).unwrap();
    assert!(status == 2 && text.contains("larger than 1 GiB"), "{text}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_lost_report_is_a_failure_and_a_closed_pipe_is_not() {
    let folder = Folder::new("output");
    let status = |output: Stdio| {
        let mut command = folder.command(&["valid.pcert"]);
        command.stdout(output).output().unwrap().status.code()
    };
    assert_eq!(
        status(fs::File::create("/dev/full").unwrap().into()),
        Some(2)
    );
    assert_eq!(status(fs::File::open("/dev/null").unwrap().into()), Some(2));
    assert_eq!(status(std::io::pipe().unwrap().1.into()), Some(0));
}
