//! Sources from memory and from the disk.

use std::fs;
use std::path::Path;

use pasver_driver::{Control, Files, Program, Report, Settings, Verdict, verify};

const MAIN: &str = "program p; {$I:../shared/top.inc} begin assert(top > 0) end.";

fn report(main: impl AsRef<Path>, files: &Files) -> Report {
    let program = Program::new(main.as_ref(), files.clone());
    verify(&program, &Settings::default(), &Control::default())
}

#[test]
fn unsaved_text_hides_the_file_however_it_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let [main, include] = ["src/p.pf", "shared/top.inc"].map(|it| folder.path().join(it));
    for (path, text) in [(&main, MAIN), (&include, "const top = 1;")] {
        fs::create_dir(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let mut files = Files::disk();
    let saved = report(&main, &files);
    assert_eq!(saved.verdict, Verdict::Verified);
    assert!(!saved.snapshot.is_outdated(&files));

    files.insert(&include, "const top = 0;");
    assert!(saved.snapshot.is_outdated(&files));
    assert_eq!(report(&main, &files).verdict, Verdict::Failed);
    fs::remove_file(&include).unwrap();
    assert_eq!(report(&main, &files).verdict, Verdict::Failed);
    files.remove(&include);
    assert_eq!(report(&main, &files).findings[0].kind, "include");
}

#[test]
fn a_program_in_memory_has_includes_and_reads_no_disk() {
    let mut files = Files::memory();
    files.insert("src/p.pf", MAIN);
    files.insert("./shared/top.inc", "const top = 1;");
    assert_eq!(report("src/p.pf", &files).verdict, Verdict::Verified);

    let on_disk = tempfile::NamedTempFile::new().unwrap();
    let path = on_disk.path().display();
    files.insert("p.pf", format!("program p; {{$I:{path}}} begin end."));
    assert_eq!(report("p.pf", &files).findings[0].kind, "include");
}

#[test]
fn a_client_with_a_small_stack_verifies_a_deep_program() {
    let text = format!(
        "program p; begin assert({} true) end.",
        "not not ".repeat(900)
    );
    let client = std::thread::Builder::new().stack_size(128 << 10).spawn(|| {
        let program = Program::from_text("p.pf", text);
        verify(&program, &Settings::default(), &Control::default()).verdict
    });
    assert_eq!(client.unwrap().join().unwrap(), Verdict::Verified);
}

#[test]
fn inferred_clauses_never_put_an_unsaved_buffer_on_the_disk() {
    let folder = tempfile::tempdir().unwrap();
    let (path, saved) = (folder.path().join("p.pf"), "program p; begin end.");
    std::fs::write(&path, saved).unwrap();
    let mut files = Files::disk();
    files.insert(
        &path,
        "program p; var i: 0..9; begin i := 0; while i < 9 do i := i + 1 end.",
    );
    let (program, settings) = (Program::new(&path, files), Settings::default());
    let report =
        pasver_driver::write_inferred(&program, &settings, &Control::default()).unwrap_err();
    assert_eq!(report.findings[0].kind, "io");
    assert_eq!(std::fs::read_to_string(path).unwrap(), saved);
}
