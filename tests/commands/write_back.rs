//! `--write-inferred` adds clauses to a source, and harms nothing.

use std::fs;
use std::process::Command;

use pasaudit::{Given, Verdict, audit};

use crate::contracts::SEARCH;
use crate::support::{Scratch, errors_of, root};

/// Headings and loops whose ends are easy to mistake.
const AWKWARD: &str = "{$mode objfpc}
var a: array [1..9] of Byte; i, j, total: LongInt; c: Char;
function Later(k: LongInt): Byte; forward;
function Item(k: LongInt; { ; begin } mark: Char = ';'): Byte; overload; register; // the item
const unused = 1;
begin Result := a[k] end;
function Later(k: LongInt): Byte; begin Result := a[k + 1] end;
procedure Scan(const s: ShortString; brace: Char);
var n: Byte;
begin
  Assert(brace = '}'); n := 0;
  for c in s do { do { nested } begin } if c = 'd' then n := 1;
  WriteLn(9 div (n + 1), a[n + 1])
end;
begin
  total := 0;
  for i := 1 to 9 do for j := 1 to 9 do total := total + 1;
  i := 0;
  if total > 0 then while i < 9 do i := i + 1 else i := 9;
  j := 0;
  while j < 9 do (* first *) BEGIN j := j + 1; if j = 3 then continue; a[j] := 1 // the end
  END;
  repeat // downward
    j := j - 1; a[j] := 2
  until j <= 1;
  j := 1;
  while j < 9 do begin a[j] := 3; j := j + 1; {@ state(j <= 9) } end;
  WriteLn(Item(9), Later(8), total); Scan('do', '}')
end.
";

/// Writes the clauses, and checks that they prove the program by themselves and for good.
fn written(name: &str, text: impl AsRef<[u8]>, options: &[&str]) -> Scratch {
    let scratch = Scratch::with(name, &text);
    let write = [&[name, "--write-inferred", "-o", "out"], options].concat();
    let (status, report) = scratch.outcome(&write);
    let edited = scratch.read(name);
    assert!(status == 0 && edited != text.as_ref(), "{report}");
    let audit = audit(&scratch.read("out"), Given::default());
    assert_eq!(
        (audit.verdict, audit.annotations.len()),
        (Verdict::Valid, 0),
        "{}",
        String::from_utf8_lossy(&edited)
    );
    assert_eq!((scratch.outcome(&write).0, scratch.read(name)), (0, edited));
    scratch
}

#[test]
fn written_clauses_prove_the_program_with_no_inference() {
    for text in [SEARCH, AWKWARD] {
        let report = written("p.pas", text, &[]).report(&["p.pas", "--modular"]);
        assert_eq!(report["verdict"], "verified");
    }
    let ending = "{$mode objfpc} var n: Byte; begin ReadLn(n); while n > 9 do n := n - 3 end.";
    let edited = written("p.pas", ending, &["--termination"]).read("p.pas");
    assert!(String::from_utf8(edited).unwrap().contains("measure("));
}

#[test]
fn pascal_f_gets_statements_and_the_exit_that_they_call_for() {
    let text = "program p; type row = array [1..9] of integer; var t: row;
procedure clear(var a: row; first: integer);
var i: integer;
begin i := 1; repeat a[i] := first; i := i + 1 { until } until i > 9 end;
begin clear(t, 0); assert(defined(t)) end.";
    let edited = written("p.pf", text, &[]).read("p.pf");
    assert!(
        String::from_utf8(edited)
            .unwrap()
            .contains("exit defined(a);")
    );
}

#[test]
fn a_second_writing_changes_nothing_even_if_some_units_fail() {
    let text = fs::read(root().join("tests/programs/inference/measures.pf")).unwrap();
    let scratch = Scratch::with("p.pf", &text);
    let errors = errors_of(&scratch.report(&["p.pf"])).len();
    let [first, second] = [(); 2].map(|()| {
        let report = scratch.report(&["p.pf", "--write-inferred"]);
        assert_eq!(errors_of(&report).len(), errors);
        scratch.read("p.pf")
    });
    assert!(errors > 0 && first != text && first == second);
}

#[test]
#[ignore = "needs fpc"]
fn the_compiler_builds_a_program_that_does_the_same() {
    for text in [SEARCH, AWKWARD] {
        let [before, after] =
            [Scratch::with("p.pas", text), written("p.pas", text, &[])].map(|it| {
                it.compile("p.pas");
                it.feed(&mut Command::new(it.path("p")), "49\n")
            });
        assert!(before.status.success() && !before.stdout.is_empty());
        assert_eq!(before, after);
    }
}

#[test]
fn the_encoding_and_the_line_ends_are_kept() {
    let plain = String::from_utf8(written("p.pas", SEARCH, &[]).read("p.pas")).unwrap();
    let forms: [(&[u8], &str, &[u8]); 5] = [
        (b"", "\r\n", b""),
        (b"\xEF\xBB\xBF{ caf\xC3\xA9 }", "\r\n", b""),
        (b"{ \xE2\x82\xAC }", "\n", b""),
        (b"{ \xCF\xF0\xE8\x81 }", "\r\n", b""),
        (b"{ caf\xE9 }", "\r", b"\x1A"),
    ];
    for (start, line_end, tail) in forms {
        let saved = |text: &str| [start, text.replace('\n', line_end).as_bytes(), tail].concat();
        assert_eq!(
            written("p.pas", saved(SEARCH), &[]).read("p.pas"),
            saved(&plain)
        );
    }
}

#[test]
fn what_cannot_be_edited_is_left_as_it_was() {
    let unchanged = |scratch: Scratch, words: &str| {
        let before = scratch.read("p.pas");
        let (status, text) = scratch.outcome(&["p.pas", "--write-inferred"]);
        assert!(status == 2 && text.contains(words), "{text}");
        assert_eq!(scratch.read("p.pas"), before);
    };
    let wide = "program p; var i: integer; begin i := 0; while i < 9 do i := i + 1 end.";
    let wide = Vec::from_iter(wide.encode_utf16().flat_map(u16::to_le_bytes));
    unchanged(Scratch::with("p.pas", wide), "UTF-8");
    unchanged(
        Scratch::with("p.pas", SEARCH.replace("then", "")),
        "error[syntax]",
    );

    let scratch = Scratch::with("p.pas", SEARCH);
    let mut permissions = fs::metadata(scratch.path("p.pas")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(scratch.path("p.pas"), permissions).unwrap();
    unchanged(scratch, "read-only");
}

#[cfg(unix)]
#[test]
fn a_link_and_the_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let scratch = Scratch::with("real/p.pas", SEARCH);
    let real = scratch.path("real/p.pas");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o600)).unwrap();
    symlink(&real, scratch.path("p.pas")).unwrap();
    assert_eq!(scratch.outcome(&["p.pas", "--write-inferred"]).0, 0);
    assert!(scratch.path("p.pas").is_symlink() && scratch.read("real/p.pas") != SEARCH.as_bytes());
    assert_eq!(
        fs::metadata(real).unwrap().permissions().mode() & 0o777,
        0o600
    );
}

#[cfg(unix)]
#[test]
fn a_write_that_fails_part_way_leaves_the_source_whole() {
    let text = format!("{{ {} }}{SEARCH}", "x".repeat(4096));
    let scratch = Scratch::with("p.pas", &text);
    let limited = "trap '' XFSZ; ulimit -f 1; exec \"$0\" p.pas --no-cache --write-inferred";
    let mut shell = Command::new("sh");
    shell.args(["-c", limited, env!("CARGO_BIN_EXE_pasver")]);
    let output = shell.current_dir(scratch.folder()).output().unwrap();
    assert!(
        String::from_utf8(output.stdout)
            .unwrap()
            .contains("cannot write `p.pas`")
    );
    assert_eq!(scratch.read("p.pas"), text.as_bytes());
    assert_eq!(fs::read_dir(scratch.folder()).unwrap().count(), 1);
}
